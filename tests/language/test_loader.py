import codecs
import pickle

import pytest

from corrigenda.language.errors import InputError
from corrigenda.language.loader import Loader, parse_claim
from corrigenda.language.papers import read_paper
from corrigenda.language.parser import parse

HEAD = 'format = 1\nlabel = "L"\n'
PART = '\n[[part]]\nname = "i"\nthen = "x > 0"\n'
CLEAN = """format = 1
label = "Poincaré–Bendixson"
forall = ["t"]
given = ["t >= 0"]

[model]
equations = ["x' = alpha*x - x^2*y", "y' = -y"]
parameters = ["alpha"]

[[part]]
name = "i"
then = "alpha*t^2 != -1"
"""
PAPER = """format = 1
title = "T"
authors = "A. Author"
year = 2019
[models.main]
equations = ["u' = g(u) - v", "dv/dt = S*v"]
parameters = ["S"]
given = "S > 0"
let = ["g(u) = k*u", "k = 2"]
[models.chart]
equations = ["r' = r"]
"""


def meaning(claim):
    part = claim.parts[0]
    formulas = (*part.model.equations, *part.given, part.then)
    return claim.label, part.variables, [formula.expression for formula in formulas]


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse_claim(text, "c.toml")
    return caught.value


def in_paper(folder, text):
    (folder / "paper.toml").write_text(PAPER)
    (folder / "lemma-1.toml").write_text(HEAD + 'model = "main"\n' + text)
    return Loader().claim(folder / "lemma-1.toml")


SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.replace("*", "·").replace("^2", "²").replace("\n", "\r\n").encode("cp1252"),
    "carriage returns": CLEAN.replace("\n", "\r").encode(),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "signs": CLEAN.replace("-", "−").replace("*", "×").replace(">=", "≥").replace("!=", "≠").encode(),
    "primes": CLEAN.replace("x'", "x′").replace("y'", "y’").encode(),
    "greek": CLEAN.replace("alpha*", "α*").encode(),
    "single strings": CLEAN.replace('["t"]', '"t"').replace('["t >= 0"]', '"t >= 0"').encode(),
    "single part": CLEAN.replace("[[part]]", "[part]").encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_means_the_same_however_it_is_saved(tmp_path, way):
    path = tmp_path / "my claim.toml"
    path.write_bytes(SAVED[way])
    assert meaning(Loader().claim(path)) == meaning(parse_claim(CLEAN, path))


@pytest.mark.parametrize("content", ["α".encode() + b" \xe9", codecs.BOM_UTF16_LE + b"a", b"\x81\x8d"])
def test_a_broken_encoding_is_not_guessed(tmp_path, content):
    (tmp_path / "c.toml").write_bytes(content)
    with pytest.raises(InputError, match="Save it as UTF-8"):
        Loader().claim(tmp_path / "c.toml")


def test_keys_add_up_and_a_correction_replaces_the_parts_own(tmp_path):
    claim = in_paper(
        tmp_path,
        """uses = ["eq-7", "other/eq-1"]
forall = ["a"]
given = ["a > 0"]
let = ["k = 3"]
[[step]]
name = "s"
then = "k == 3"
[[part]]
name = "i"
forall = "b, c"
exists = ["S"]
let = ["w = 1"]
given = ["b > a"]
then = "S > w"
[part.correction]
given = ["b < a"]
""",
    )
    part, step = claim.parts
    assert (claim.id, claim.uses) == (f"{tmp_path.name}/lemma-1", (f"{tmp_path.name}/eq-7", "other/eq-1"))
    assert (part.role, step.role) == ("part", "step")
    assert part.variables == ("S", "u", "v", "a", "b", "c")
    assert [one.text for one in part.let] == ["g(u) = k*u", "k = 3", "w = 1"]
    assert [one.text for one in part.given] == ["a > 0", "b > a"]
    assert [one.text for one in part.correction.given] == ["a > 0", "b < a"]
    assert (part.correction.then, part.correction.exists) == (part.then, ("S",))
    assert [one.text for one in part.model.equations] == ["g(u) - v", "S*v"]
    assert claim.paper == read_paper(tmp_path)[0]
    assert pickle.loads(pickle.dumps(claim)) == claim


def test_a_part_may_have_its_own_model(tmp_path):
    part = in_paper(tmp_path, 'let = ["r = u^2", "w = 1"]' + PART + 'model = "chart"').parts[0]
    assert (part.variables, [one.name for one in part.let]) == (("r",), ["w"])
    with pytest.raises(InputError, match="`r` is both a variable and a definition"):
        in_paper(tmp_path, 'let = ["r = u^2"]\ngiven = "r > 1"' + PART + 'model = "chart"')
    with pytest.raises(InputError, match="Did you mean `chart`"):
        in_paper(tmp_path, PART + 'model = "chrat"')


@pytest.mark.parametrize(
    "hint",
    [
        '["S = 0.148, u = -1", "u^2", "Box"]',
        '["S=0.148,u=-1", "dulac = u^2", "region = Box"]',
        '{ S = 0.148, u = -1, lyapunov = "u^2", region = ["Box"] }',
    ],
)
def test_hints(tmp_path, hint):
    hints = in_paper(tmp_path, f'let = "Box = 0 < u < 1"{PART}hint = {hint}').parts[0].hints
    assert hints.starts == (("S", parse("0.148")), ("u", parse("-1")))
    assert (hints.functions, hints.regions) == ((parse("u^2"),), (parse("Box"),))


@pytest.mark.parametrize(
    ("declared", "written", "read"),
    [
        ('"α"', "alpha + α", "α + α"),
        ('"mu", "phi"', "µ + μ + ϕ + π", "mu + mu + phi + pi"),
        ('"x_1"', "x₁ + x1", "x_1 + x1"),
        ('"α", "alpha"', "α - alpha", "α - alpha"),
        ('"alpha"', "root(α, α^2 == alpha)", "root(α, α^2 == alpha)"),
        ('"delta"', "Δ", "Δ"),
        ('"π"', "π - pi", "π - pi"),
    ],
)
def test_a_greek_letter_and_its_name_are_one_unless_both_are_declared(declared, written, read):
    claim = parse_claim(f"{HEAD}forall = [{declared}]" + PART.replace("x", written), "c.toml")
    assert claim.parts[0].then.expression == parse(f"{read} > 0")


def test_exists_takes_the_spelling_of_the_parameter():
    assert parse_claim(CLEAN + 'exists = ["α"]', "c.toml").parts[0].exists == ("alpha",)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (HEAD + PART + 'givne = ["x > 1"]', "Did you mean `given`"),
        (HEAD + 'assume = "x > 1"' + PART, "Did you mean `given`"),
        (HEAD + PART + '[part.correction]\ngiven_ = "x > 1"', "Did you mean `given`"),
        (HEAD + '[model]\nequations = "x\' = 1"\nforall = "y"' + PART, "above the first heading"),
        (HEAD, "no parts"),
        (HEAD + PART.replace("part", "step"), "no parts"),
        (HEAD + PART + PART, "duplicate name `i`"),
        (HEAD + '[[part]]\nname = "i"', "`then` is missing"),
        (HEAD + PART.replace("x > 0", ""), "`then` is empty"),
        (HEAD + PART + '[part.correction]\nthen = ""', "empty"),
        (HEAD + PART.replace('"x > 0"', '["x > 0"]'), "Join conditions"),
        (HEAD + PART + 'damaged = "no"', "true or false"),
        (HEAD.replace("1", "2") + PART, "newer format"),
        (HEAD.replace("1", "true") + PART, "format = 1"),
        ('label = "L"' + PART, "`format` is missing"),
        (HEAD + 'let = ["a = b", "b = f(1)", "f(x) = a"]' + PART, "circular: a -> b -> f -> a"),
        (HEAD + 'let = ["a = b", "b = 1"]' + PART + 'let = "b = a"', "circular: b -> a -> b"),
        (HEAD + 'let = ["a = 1", "a = 2"]' + PART, "defined twice"),
        (HEAD + 'let = ["a == 1"]' + PART, "name = formula"),
        (HEAD + 'let = "x = 1"' + PART + 'forall = "x"', "both a variable and a definition"),
        (HEAD + 'forall = "x"' + PART + 'exists = "x"', "both `forall` and `exists`"),
        (HEAD + 'forall = ["x > 0"]' + PART, "go under `given`"),
        (HEAD + 'model = "scaled"' + PART, "stand-alone"),
        (HEAD + "[model]\nequations = [\"x'' = -x\"]" + PART, "first order"),
        (HEAD + '[model]\nequations = ["x\' = 1", "x\' = 2"]' + PART, "two equations"),
        (HEAD + PART + 'hint = "barier = x"', "Did you mean `barrier`"),
        (HEAD + PART.replace("x", r"\alpha"), "Write `alpha`"),
        (HEAD + PART.replace("x", r"2*\nu"), "Write `nu`"),
        (HEAD + PART.replace("x", r"\beta"), "Write `beta`"),
        (HEAD + PART.replace('"x > 0"', "“x > 0”"), "straight quotes"),
        (HEAD + PART.replace('"x > 0"', "x > 0"), "between quotes"),
        (HEAD + PART + 'given = "x > 1"\ngiven = "x < 2"\n', "each key once"),
        (f"```toml\n{HEAD}{PART}```", "Markdown fence"),
        (HEAD + PART + "given = [", "not valid TOML"),
    ],
)
def test_faults_name_the_file_and_the_remedy(text, advice):
    message = str(refusal(text))
    assert message.startswith("c.toml: ")
    assert advice in message


def test_real_escapes_and_literal_strings_pass():
    text = HEAD + r"""says = 'For \beta small' # \nu""" + "\n" + r'''reading = "\\tau\n\"\u00e9"''' + PART
    claim = parse_claim(text, "c.toml")
    assert (claim.says, claim.reading) == (r"For \beta small", '\\tau\n"é')


def test_a_bound_name_makes_no_circle():
    claim = parse_claim(HEAD + 'let = ["H = root(H, H^3 == 2)", "f(f) = f"]' + PART, "c.toml")
    assert [one.name for one in claim.parts[0].let] == ["H", "f"]


def test_all_faults_come_at_once_and_once_each():
    text = HEAD + 'givn = []\ngiven = ["x > 0", "2x > 0"]' + PART + PART.replace("x > 0", "x = 0")
    assert [(fault.key, fault.column) for fault in refusal(text).faults] == [
        ("givn", 0),
        ("given[2]", 2),
        ('part "i".name', 0),
        ('part "i".then', 3),
    ]
