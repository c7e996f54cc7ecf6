import ast
import json
import posixpath
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import made_up
import pytest
from made_up import claim_text, write_paper

import corrigenda
from corrigenda.cli.console import as_text
from corrigenda.language.parser import parse
from corrigenda.report.figure import Figure
from corrigenda.report.files import report_files
from corrigenda.report.formulas.difference import side_by_side
from corrigenda.report.formulas.mathml import markup, typeset
from corrigenda.report.terminal import check_lines, show_lines
from corrigenda.report.wording import notice
from corrigenda.results import ClaimResult, Evidence, Verdict


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, name, of_class=None):
        return [has[name] for _, has in self.elements if name in has and of_class in (None, has.get("class"))]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    figures = {
        ("first/lemma-2", "i"): [Figure("A portrait", b"<svg/>")],
        ("first/lemma-3", ""): [Figure("Of a claim", b"<svg/>")],
        ("first", ""): [Figure("A diagram", b"\x89PNG")],
    }
    return report_files(made_up.two_papers(tmp_path_factory.mktemp("papers")), figures)


def test_findings_come_gravest_first_with_their_consequences_inside(files):
    page = Page(files["papers/first.html"])
    assert page.values("id", "finding") == ["first/lemma-2:i", "first/figure-1:i", "first/lemma-1:s"]
    assert page.values("id", "consequence") == ["first/eq-2:i"]
    assert page.text.index("What stands and what falls") < page.text.index("1. Lemma 2: The sign is swapped")
    for words in (
        *("3 findings: 2 conclusions, 1 slip", "We did not check Lemma 6", "not confirmed by the authors"),
        *("corrigenda check first/lemma-2 --at a=0", "a is 0, not > 1", "a≠2", "it factors", "seed 0"),
    ):
        assert words in page.text
    assert "second/" not in files["papers/first.html"]


def test_every_link_leads_somewhere_and_nothing_is_fetched(files):
    pages = {name: Page(text) for name, text in files.items() if name.endswith(".html")}
    assert list(pages) == ["index.html", "papers/first.html", "papers/second.html"]
    for name, page in pages.items():
        assert len(page.values("id")) == len(set(page.values("id")))
        assert not re.search(r"url\(|@import|https?:", files[name])
        for path, _, anchor in (link.partition("#") for link in page.values("href") if link != "data:,"):
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), path)) if path else name
            assert target in files
            assert not anchor or anchor in pages[target].values("id")
    first = pages["papers/first.html"]
    assert [source.partition(";")[0] for source in first.values("src")] == [
        *("data:image/svg+xml", "data:image/png", "data:image/svg+xml")
    ]
    assert first.values("alt") == ["A portrait", "A diagram", "Of a claim"]


def test_the_index_keeps_the_anchor_of_every_claim_and_check(files):
    claims = json.loads(files["report.json"])["claims"]
    anchors = {claim["id"] for claim in claims}
    anchors |= {f"{claim['id']}:{part['name']}" for claim in claims for part in claim["parts"]}
    links = {has.get("id"): has.get("href") for _, has in Page(files["index.html"]).elements}
    assert {one: links[one] for one in anchors} == {
        one: f"papers/{one.partition('/')[0]}.html#{one}" for one in anchors
    }


def test_leaning_is_reported_only_where_the_fault_matters(files):
    graph = ElementTree.fromstring(re.search(r"<svg.*</svg>", files["papers/first.html"], re.DOTALL)[0])
    boxes = {
        box.get("data-box"): (box.get("class"), len(box.findall("rect")) == 2) for box in graph.iter("a")
    }
    assert boxes == {
        "first/lemma-1": ("proved", False),
        "first/lemma-2": ("refuted", False),
        "first/lemma-3": ("supported", True),
        "first/lemma-4": ("supported", True),
        "first/lemma-5": ("proved", False),  # It uses Lemma 2, but is true without it.
        "first/lemma-7": ("supported", False),  # It uses a wrong step, a slip and Lemma 5.
        "first/eq-2": ("refuted", False),
    }
    assert "- Lemma 4 (itself supported) leans on Lemma 2." in files["ERRATA.md"]


def test_only_the_bundled_papers_are_called_model_labelled(files):
    (claim,) = corrigenda.load("strong-allee/lemma-5")
    assert "model-labelled" in notice([ClaimResult(claim, ())])
    assert "model-labelled" not in files["index.html"]


def test_a_folder_is_not_bundled_by_its_name_alone(tmp_path):
    write_paper(tmp_path / "strong-allee", {"lemma-5": claim_text("Lemma 5", "true")})
    (claim,) = corrigenda.load(tmp_path / "strong-allee")
    assert "text conversions" not in notice([ClaimResult(claim, ())])
    (original,) = corrigenda.load("strong-allee/lemma-5")
    claim.path.write_bytes(original.path.read_bytes())
    assert "text conversions" in notice([ClaimResult(claim, ())])


def flat(element):
    inner = "".join(map(flat, element))
    forms = {"mfrac": "[{}]/[{}]", "msup": "{}^[{}]", "msub": "{}_{}"}
    if element.tag in forms:
        return forms[element.tag].format(*map(flat, element))
    return f"√[{inner}]" if element.tag == "msqrt" else (element.text or "").strip("\u2062") + inner


def tree(html):
    return ElementTree.fromstring(f"<p>{html.replace('<wbr>', '')}</p>")


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ("alpha_1 + Delta*u2 - lambda_s", "α_1+Δu_2−λ_s"),
        ("a - (b - c) + (-d)", "a−(b−c)+(−d)"),
        ("-(a + b)*(-c)", "−(a+b)(−c)"),
        ("(-x)^2 != -x^2", "(−x)^[2]≠−x^[2]"),
        ("(a^b)^c <= (a/b)^c", "(a^[b])^[c]≤([a]/[b])^[c]"),
        ("2*3^x + 2*(1/2) + a*rest", "2⋅3^[x]+2⋅[1]/[2]+a⋅rest"),
        ("sqrt(a + 1)/(2*b)", "[√[a+1]]/[2b]"),
        ("not (p or q) and implies(p, iff(q, r))", "not(porq)and(p⇒(q⇔r))"),
        ("at(J[1, 2], x = abs(y))", "at(J[1,2],x=|y|)"),
    ],
)
def test_typesetting_keeps_the_meaning(formula, shown):
    assert flat(tree(str(markup(typeset(parse(formula)))))) == shown


@pytest.mark.parametrize(
    ("printed", "corrected", "before", "after"),
    [
        ('then = "a < b + 1"', 'then = "a > b + 1"', "<", ">"),
        ('then = "a < 1"', 'given = ["b != 0"]', "", "b≠0"),
        ('then = "a*(b+1) > 0"', 'then = "(a*(b + 1)) > 0"', "", ""),
        ('let = ["c = a + 2"]\nthen = "c > 0"', 'let = ["c = a + 3"]', "2", "3"),
        ('then = "a == b^2 + 1"', 'then = "a == b^3 + 1"', "2", "3"),
    ],
)
def test_only_the_difference_is_marked(tmp_path, printed, corrected, before, after):
    text = f'format = 1\nlabel = "L"\nforall = "a, b"\n[[part]]\nname = "i"\n{printed}\n'
    (tmp_path / "a.toml").write_text(f'{text}[part.correction]\nsays = "so"\n{corrected}')
    (part,) = corrigenda.load(tmp_path / "a.toml")[0].parts
    marked = [
        "".join(
            flat(one) for line in side for one in tree(str(line.formula)).findall(".//*[@class='changed']")
        )
        for side in side_by_side(part, part.correction)
    ]
    assert marked == [before, after]


def everything_says(folder, text):
    folder.mkdir()
    claims = {
        "a": made_up.claim_text(text, text, name=text),
        "b": made_up.claim_text(text, "true", uses=["a"]),
    }
    made_up.write_paper(folder / "odd", claims, title=text, statements=[text])
    evidence = (Evidence("symbolic", Verdict.REFUTED, text),)
    refuted = replace(
        made_up.REFUTED, reason=text, values={text: text}, side_conditions=(text,), evidence=evidence
    )
    report = made_up.report_on(folder, refuted)
    return report, report_files(report, {("odd", ""): [Figure(text, b"<svg/>")]})


@pytest.mark.parametrize(
    "text",
    [
        '"><script>alert(1)</script></title></svg><!-- &amp; {{ 7*7 }}',
        "'''\"\"\"\nraise SystemExit(0)\r# coding: utf-7 \\",
        "\x1b[2J\x1b]0;x\x07 \u202e \x00 \u2028 é",
    ],
)
def test_claim_text_stays_text(tmp_path, text):
    (report, files), (_, tame) = (
        everything_says(tmp_path / "1", text),
        everything_says(tmp_path / "2", "so? so"),
    )
    for name in ("index.html", "papers/odd.html"):
        page = Page(files[name])
        assert [(tag, *has) for tag, has in page.elements] == [
            (tag, *has) for tag, has in Page(tame[name]).elements
        ]
        assert text[-3:].strip() in page.text
    (script,), (tame_script,) = (
        [code for name, code in one.items() if name.endswith(".py")] for one in (files, tame)
    )
    assert ast.dump(ast.parse(script.encode())) == ast.dump(ast.parse(tame_script))
    assert all(re.fullmatch(r"(replay/|letters/|papers/)?[\w.-]+", name, re.ASCII) for name in files)
    terminal = as_text([*check_lines(report, 80), *show_lines(report.results[0].claim, 80)])
    assert not any(re.search("[\x00\x07\x1b\r\u202e]", shown) for shown in (terminal, *files.values()))
