"""From failing checks to findings: their grouping, severity and wording."""

import json
import re
from dataclasses import replace

import pytest
from made_up import PROVED, REFUTED, write_paper

import corrigenda
from corrigenda.cli.console import as_text
from corrigenda.language.loader import parse_claim
from corrigenda.language.parser import parse
from corrigenda.report.document import document
from corrigenda.report.files import report_files
from corrigenda.report.formulas.latex import latex
from corrigenda.report.formulas.mathml import typeset
from corrigenda.report.letters.mathematics import reason
from corrigenda.report.report import Report
from corrigenda.report.standing import standings
from corrigenda.report.terminal import check_lines
from corrigenda.results import ClaimResult, Extent, PartResult, Verdict
from corrigenda.run.status import Status, status_of

MODEL = """model = { equations = ["x' = y", "y' = -x - k*y"], parameters = ["k"] }\nlet = ["P = (0, 0)"]\n"""
EXCEPTIONAL = replace(REFUTED, extent=Extent.EXCEPTIONAL)
NUMERICAL = replace(REFUTED, rigorous=False)
SUSPECTED = PartResult(Verdict.UNDECIDED, reason="the return map moves by 0.0123", suspected=True)
UNMENDED = replace(REFUTED, correction=replace(REFUTED, correction=None))


def table(name, then="sink(P)", more="", role="part"):
    return f'[[{role}]]\nname = "{name}"\nthen = "{then}"\n{more}\n'


def corrected(then, more=""):
    return f'[part.correction]\nthen = "{then}"\n{more}'


def report_of(label, *tables, results):
    claim = parse_claim(f'format = 1\nlabel = "{label}"\n{MODEL}{"".join(tables)}', "c.toml")
    return Report((ClaimResult(claim, tuple(results)),))


@pytest.mark.parametrize(
    ("label", "then", "more", "result", "severity"),
    [
        ("Theorem 1", "sink(P)", "", REFUTED, "conclusion"),
        ("Theorem 1", "sink(P)", "", PartResult(Verdict.VACUOUS, True), "conclusion"),
        ("Theorem 1", "sink(P)", "", EXCEPTIONAL, "boundary"),
        ("Theorem 1", "sink(P)", "", NUMERICAL, "query"),
        ("Theorem 1", "sink(P)", "", SUSPECTED, "query"),
        ("Theorem 1", "sink(P)", "damaged = true", REFUTED, "query"),
        ("Theorem 1", "trace(jacobian(P)) == k", "", REFUTED, "conclusion"),
        ("Section 2", "trace(jacobian(P)) == k", "", REFUTED, "slip"),
        ("Section 2", "count(z, z^2 == k) == 2", "", REFUTED, "conclusion"),
        ("Section 2", "stable_cycles(P) == 1", "", REFUTED, "conclusion"),
        ("Equation (3)", "rate(x) <= k", "", REFUTED, "slip"),
        # A loose word, and corrections that give up more than the word.
        ("Theorem 1", "sink(P) and node(P)", corrected("sink(P)"), REFUTED, "boundary"),
        ("Theorem 1", "node(P)", corrected("node(P) or focus(P)"), REFUTED, "boundary"),
        ("Theorem 1", "sink(P) and node(P)", corrected("sink(P)"), UNMENDED, "conclusion"),
        ("Theorem 1", "sink(P) and node(P)", corrected("source(P)"), REFUTED, "conclusion"),
        (
            "Theorem 1",
            "sink(P) and node(P)",
            corrected("sink(P)", 'given = ["k > 0"]'),
            REFUTED,
            "conclusion",
        ),
        ("Theorem 1", "node(P)", corrected("saddle(P)"), REFUTED, "conclusion"),
        ("Theorem 1", "centre(P)", "loose = true\n" + corrected("weak_focus(P)"), REFUTED, "boundary"),
        ("Theorem 1", "centre(P)", "loose = true\n" + corrected("weak_focus(P)"), UNMENDED, "conclusion"),
        # Corrections that keep the conclusion, and their near misses.
        ("Theorem 1", "sink(P) and k == 1", corrected("sink(P) and k == 2"), REFUTED, "slip"),
        ("Theorem 1", "sink(P) and k == 1", corrected("saddle(P) and k == 2"), REFUTED, "conclusion"),
        (
            "Figure 1",
            "approx(k, 0.2011) and sink(P)",
            corrected("approx(k, 0.2013) and sink(P)"),
            REFUTED,
            "slip",
        ),
        (
            "Figure 1",
            "approx(k, 0.20) and sink(P)",
            corrected("approx(k, 0.15) and sink(P)"),
            REFUTED,
            "conclusion",
        ),
        (
            "Figure 1",
            "approx(k, 0.2) and sink(P)",
            corrected("approx(k, -0.2) and sink(P)"),
            REFUTED,
            "conclusion",
        ),
    ],
)
def test_severity(label, then, more, result, severity):
    (finding,) = report_of(label, table("i", then, more), results=[result]).findings
    assert finding.severity == severity


@pytest.mark.parametrize(
    ("root", "of_root", "of_part", "expected"),
    [
        ("", REFUTED, PROVED, {"c:s": "slip"}),
        ("", REFUTED, REFUTED, {"c:s c:i": "conclusion"}),
        ("", REFUTED, SUSPECTED, {"c:s c:i": "slip"}),
        ("", NUMERICAL, REFUTED, {"c:s c:i": "conclusion"}),
        ("damaged = true", REFUTED, REFUTED, {"c:s c:i": "query"}),
        ("", PROVED, REFUTED, {"c:i": "conclusion"}),
        ("", SUSPECTED, REFUTED, {"c:i": "conclusion", "c:s": "query"}),
    ],
)
def test_a_part_that_follows_a_step(root, of_root, of_part, expected):
    tables = table("i", more='follows = "s"'), table("s", more=root, role="step")
    report = report_of("Lemma 1", *tables, results=[of_part, of_root])
    assert {" ".join(one["checks"]): one["severity"] for one in document(report)["findings"]} == expected
    assert "letters/stand-alone.md" in report_files(report)


def test_a_chain_is_one_finding_and_the_counts_of_errata_stay():
    tables = table("a", more='follows = "b"'), table("b", more='follows = "c"')
    mended = table("c", more=corrected("saddle(P)", 'title = "P is a saddle"'))
    report = report_of("Lemma 1", *tables, mended, results=[REFUTED] * 3)
    data = document(report)
    assert [(one["id"], one["title"], one["checks"]) for one in data["findings"]] == [
        ("c:c", "P is a saddle", ["c:c", "c:a", "c:b"])
    ]
    assert data["summary"]["errata"] == 3
    assert "part a: refuted, through the mistake in c\n" in as_text(check_lines(report, 100))


def test_a_title_is_not_used_if_its_correction_fails():
    mended = table("i", more=corrected("saddle(P)", 'title = "P is a saddle"'))
    assert "saddle" not in report_of("Lemma 1", mended, results=[UNMENDED]).findings[0].title


def test_a_harsher_reading_leaves_the_statement_proved_as_read():
    report = report_of(
        "Lemma 1", table("kind"), table("harsh", more="harsher = true"), results=[PROVED, REFUTED]
    )
    (checked,), (finding,) = report.results, report.findings
    assert (checked.verdict, checked.errata, finding.severity) == ("proved", (), "query")
    assert status_of(report.results) is Status.OK
    assert standings(report.sections[0])[0].words == "Proved as read"


def test_a_suspicion_keeps_its_numbers_and_accuses_nobody():
    report = report_of("Lemma 1", table("i"), results=[SUSPECTED])
    files = report_files(report)
    assert "Lemma 1 is left open. We found no mistake, and have 1 query." in files["ERRATA.md"]
    for text in (
        files["letters/stand-alone.md"],
        files["papers/stand-alone.html"],
        as_text(check_lines(report, 99)),
    ):
        assert "0.0123" in text


def test_one_edited_definition_suggests_follows(tmp_path):
    def claim(then, more=""):
        return f'format = 1\nlabel = "L"\nforall = "a"\nlet = ["D = a^2 - a"]\n{table("i", then, more)}'

    mend = '[part.correction]\nlet = ["D = a^2 + 1"]'
    claims = {"a": claim("D > 0", mend), "b": claim("D >= 2*a"), "c": claim("D < -5")}
    write_paper(tmp_path / "notes", claims)
    results = corrigenda.check(tmp_path / "notes", verifiers="symbolic", jobs=1)
    assert [checked.verdict for checked in results] == ["refuted"] * 3
    suggested = json.loads(report_files(Report(results))["report.json"])["suggested_follows"]
    assert [(one["check"], one["follows"]) for one in suggested] == [("notes/b:i", "notes/a:i")]
    assert 'follows = "a:i"' in as_text(check_lines(Report(results), 200))


@pytest.mark.parametrize(("second", "suggested"), [("D >= 2*a", 1), ("D < -5", 0)])
def test_a_definition_is_edited_only_if_that_mends_several_checks(second, suggested):
    model = """model = { equations = ["x' = a"], parameters = ["a"], let = ["D = a^2 - 1"] }\n"""
    text = f'format = 1\nlabel = "L"\n{model}{table("i", "D > 0")}{table("ii", second)}'
    report = Report(corrigenda.check(parse_claim(text, "c.toml"), verifiers="symbolic", jobs=1))
    assert len(document(report)["suggested_follows"]) == suggested
    edited = [repair.part.let[0].text for repair in report.results[0].results[0].repairs]
    assert ("D = a^2 + 1" in edited) == bool(suggested)


def test_a_flipped_sign_alone_suggests_nothing():
    tables = table("a", "k > 0", corrected("k < 0")), table("b", "x > 1", corrected("x < 1"))
    assert document(report_of("Lemma 1", *tables, results=[REFUTED] * 2))["suggested_follows"] == []


@pytest.mark.parametrize(("value", "suggested"), [(1, 1), (3, 0)])
def test_one_name_for_another_is_the_same_edit_only_if_they_mean_the_same(value, suggested):
    def swapping(name, printed):
        let = f'let = ["printed = {printed}", "right = 2"]\n'
        return table(name, f"{name} > printed", let + corrected(f"{name} > right"))

    report = report_of("Lemma 1", swapping("x", 1), swapping("y", value), results=[REFUTED] * 2)
    assert len(document(report)["suggested_follows"]) == suggested


def test_a_letter_repeats_a_definition_whose_meaning_has_changed():
    tables = (
        table(name, "t > 0", f'let = ["s = {s}", "t = s + k"]') for name, s in zip("abc", "112", strict=True)
    )
    letter = report_files(report_of("Lemma 1", *tables, results=[REFUTED] * 3))["letters/stand-alone.md"]
    assert ["t=s+k" in finding for finding in letter.split("###")[1:]] == [True, False, True]


def test_a_witness_that_is_no_fraction_has_decimals_everywhere():
    text = 'format = 1\nlabel = "Lemma 1"\nforall = "a"\ngiven = "a^3 == a + 1"\n' + table("i", "a < 1")
    report = Report(corrigenda.check(parse_claim(text, "c.toml"), verifiers="symbolic", jobs=1))
    files = report_files(report)
    for shown in (files["letters/stand-alone.md"], files["papers/stand-alone.html"]):
        assert re.search(r"(approx|≈) (<span class=.number.>)?1\.32471", shown)
    assert "(≈ 1.32471" in as_text(check_lines(report, 100))


def test_a_root_in_a_reason_is_rounded_only_if_it_is_a_number():
    assert reason("it tends to root(x, x^3 == 2 and 1 < x < 2)") == "it tends to 1.25992"
    assert "root" in reason("root(x, x^2 == a) is 1")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("alpha_1 <= abs(x)/2", r"\alpha _{1}\le \frac{\vert x\vert }{2}"),
        ("(a/b)^2 != -x^2", r"\left(\frac{a}{b}\right)^{2}\ne -x^{2}"),
        ("(a^b)^c < 1e-05", r"(a^{b})^{c}\lt 1\times 10^{-5}"),
        ("1e3^2 > 2*3", r"(1\times 10^{3})^{2}\gt 2\cdot 3"),
        ("not saddle_node(P)", r"\text{not }\mathrm{saddle\text{-}node}(P)"),
        ("[[a, b], [c, d]]", r"\left(\begin{matrix}a & b\cr c & d\end{matrix}\right)"),
    ],
)
def test_latex_keeps_the_meaning(formula, expected):
    assert latex(typeset(parse(formula))) == expected


def test_only_the_formulas_of_a_reason_are_typeset():
    text = "sink(P) is false: the Jacobian has trace -1/2 and determinant -3, so x is 2, not > 3"
    assert reason(text) == (
        r"$`\mathrm{sink}(P)`$ is false: the Jacobian has trace -1/2 and determinant -3, "
        r"so $`x`$ is $`2`$, not $`\gt 3`$"
    )
