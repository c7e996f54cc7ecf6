"""Formulas, values and reasons in Markdown, with mathematics as GitHub renders it."""

import re
from collections.abc import Sequence
from contextlib import suppress

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.kernel.oracles import Undecided
from corrigenda.language.claims import Definition
from corrigenda.language.errors import InputError
from corrigenda.language.names import GREEK, free_names
from corrigenda.language.parser import parse
from corrigenda.language.syntax import Comparison
from corrigenda.report.escaping import code, markdown, plain
from corrigenda.report.formulas import difference
from corrigenda.report.formulas.difference import ShownClause
from corrigenda.report.formulas.latex import latex
from corrigenda.report.formulas.mathml import Row, typeset
from corrigenda.report.pictures import values
from corrigenda.report.wording import decimals
from corrigenda.results import PartResult

_LEADS = {"given": "if", "let": "with", "model": "with"}
_JOINTS = re.compile(
    r",? but |, not (?=[-\d(\[<>])|, so |, and | and (?=\S+ are )|[;:] |"
    r" (?:is|are|has|equals|holds|fails)\b ?"
)
_RELATION = re.compile(r"(<=|>=|<|>)(?: (.+))?")
_PROSE = re.compile(r"(not )?[a-z]{2,}($| -\d)")
"""Words that would pass for a formula, as "trace -1/2" would for a difference."""
_LONGEST_LINE = 160
_LONGEST_VALUE = 40


def inline(row: Row) -> str:
    return f"$`{latex(row)}`$"


def display(clauses: Sequence[ShownClause]) -> str:
    """Each kind of clause on a line of its own, after its keyword. A bare assertion needs none."""
    lines: list[tuple[str, str]] = []
    last = ""
    for clause in clauses:
        text, lead = latex(clause.row), _LEADS.get(clause.keyword, clause.keyword)
        if clause.keyword == last and len(lines[-1][1] + text) <= _LONGEST_LINE:
            lines[-1] = lines[-1][0], rf"{lines[-1][1]},\quad {text}"
        else:
            lines.append(
                ("and" if clause.keyword == last else "we have" if last == "for some" else lead, text)
            )
        last = clause.keyword
    if [lead for lead, _ in lines] == ["then"]:
        return f"```math\n{lines[0][1]}\n```"
    rows = r" \\ ".join(rf"&\text{{{lead}}} && {text}" for lead, text in lines)
    return f"```math\n\\begin{{aligned}} {rows} \\end{{aligned}}\n```"


def defined(definition: Definition) -> str:
    body = definition.body
    is_condition = isinstance(body, Comparison) or getattr(body, "operator", "") in ("and", "or", "not")
    row = difference.definition(definition).row
    cut = next(place for place, element in enumerate(row) if element.text == "≔")
    return f"{inline(row[:cut])} means {inline(row[cut + 1 :])}" if is_condition else inline(row)


def point(result: PartResult, brief: bool = False) -> str:
    """The counterexample. A value that is no short fraction has decimals too, or only those if `brief`."""
    rounded = decimals(result)
    return ", ".join(
        _assignment(name, value, rounded.get(name, ""), brief)
        for name, value in (result.witness or {}).items()
    )


def reason(text: str) -> str:
    """A verifier's sentence, with the formulas in it typeset."""
    text, start, typeset_so_far = _rounded_roots(plain(text)), 0, ""
    for joint in _JOINTS.finditer(text):
        piece = text[start : joint.start()]
        if piece.count("(") <= piece.count(")"):
            typeset_so_far, start = typeset_so_far + _piece(piece) + joint[0], joint.end()
    return typeset_so_far + _piece(text[start:])


def _rounded_roots(text: str) -> str:
    """Algebraic numbers as decimals."""
    for root in dict.fromkeys(re.findall(r"\broot\((?:[^()]|\([^()]*\))*\)", text)):
        with suppress(InputError, Undecided):
            if set(free_names(parse(root))) <= SIGNATURES.keys():
                text = text.replace(root, f"{values.decimals({'value': root})['value']:.6g}")
    return text


def _assignment(name: str, value: str, rounded: str, brief: bool) -> str:
    left, right = _formula(name), _formula(value)
    if not left or not right:
        return code(f"{name} = {value}")
    if not rounded:
        return f"$`{left} = {value if re.fullmatch(r'[-/0-9]+', value) else right}`$"
    if brief or len(value) > _LONGEST_VALUE or value.startswith("root("):
        return rf"$`{left} \approx {_formula(rounded)}`$" + ("" if brief else f" (exactly {code(value)})")
    return rf"$`{left} = {right} \approx {_formula(rounded)}`$"


def _piece(text: str) -> str:
    bare = text.strip()
    if (relation := _RELATION.fullmatch(bare)) and (
        formula := _formula(f"x {relation[1]} {relation[2] or 'x'}")
    ):
        formula = formula[1 : None if relation[2] else -1].strip()
    elif _PROSE.match(bare) and bare not in GREEK:
        formula = ""
    else:
        formula = _formula(bare)
    return text.replace(bare, f"$`{formula}`$" if formula else markdown(bare))


def _formula(text: str) -> str:
    """Empty if the text is none. Cut-off decimals keep their dots."""
    number = re.fullmatch(r"(-?[\d.]*\d(?:e-?\d+)?)\.\.\.", text)
    try:
        node = parse(number[1] if number else text)
    except InputError:
        return ""
    if re.fullmatch(r"-?\d+/\d+", text):
        return text
    return latex(typeset(node)) + (r"\ldots" if number and "e" not in text else "")
