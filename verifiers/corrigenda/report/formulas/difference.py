"""A part beside its correction, typeset, with what differs marked."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from xml.etree.ElementTree import Element

from markupsafe import Markup

from corrigenda.language.claims import Definition, Formula, Model, Part
from corrigenda.language.syntax import Call, Name
from corrigenda.report.definitions import definitions_used
from corrigenda.report.formulas.mathml import Row, derivative, listed, markup, name, sign, typeset

_STRUCTURES = ("mfrac", "msqrt", "msup", "mtd")
_MOST_DROPPED = 2
_SHORTEST_MATCH = 3
"""Fewer symbols than this, between two changes, agree by chance."""


@dataclass(frozen=True)
class FormulaLine:
    keyword: str
    formula: Markup
    changed: bool = False


@dataclass
class ShownClause:
    keyword: str
    row: Row
    subject: str = ""
    """The name that it defines."""
    changed: bool = False

    @property
    def symbols(self) -> list[str]:
        return [symbol for symbol, _ in _symbols(self.row)]

    @property
    def line(self) -> FormulaLine:
        return FormulaLine(self.keyword, markup(self.row), self.changed)


def lines(part: Part) -> list[FormulaLine]:
    return [clause.line for clause in clauses(part)]


def definition_lines(definitions: list[Definition]) -> list[FormulaLine]:
    return [definition(one).line for one in definitions]


def model_lines(model: Model) -> list[FormulaLine]:
    given = listed(typeset(formula.expression) for formula in model.given)
    return [clause.line for clause in (*equations(model), ShownClause("given", given)) if clause.row]


def side_by_side(part: Part, correction: Part) -> tuple[list[FormulaLine], list[FormulaLine]]:
    """Each side also has the definitions and equations that the other lacks."""
    before, after = _beside(part, correction), _beside(correction, part)
    removed, added = _only_in(before, after), _only_in(after, before)
    for clause in (*removed, *added):
        clause.changed = True
    for old in removed:
        alike = [new for new in added if (new.keyword, new.subject) == (old.keyword, old.subject)]
        if alike:
            new = max(alike, key=lambda one: _matcher(old, one).ratio())
            added.remove(new)
            _mark_changes(old, new)
        else:
            _mark(list(_symbols(old.row)))
    for new in added:
        _mark(list(_symbols(new.row)))
    return [clause.line for clause in before], [clause.line for clause in after]


def changed_clauses(part: Part, correction: Part) -> list[ShownClause]:
    """What the correction puts in, and the hypotheses that it takes out. If much differs, all of it."""
    before, after = _beside(part, correction), _beside(correction, part)
    removed, added = _only_in(before, after), _only_in(after, before)
    dropped = [clause.row for clause in removed if clause.keyword == "given"]
    if (part.forall, part.exists) != (correction.forall, correction.exists) or len(dropped) > _MOST_DROPPED:
        return after
    gained = [clause.row for clause in added if clause.keyword == "given"]
    return [
        *(clause for clause in added if clause.keyword in ("model", "let")),
        *(ShownClause("assume" if dropped else "assume also", row) for row in gained),
        *(ShownClause("in place of" if gained else "do not assume", row) for row in dropped),
        *(clause for clause in added if clause.keyword == "then"),
    ]


def _beside(this: Part, other: Part) -> list[ShownClause]:
    own = [definition(one) for one in definitions_used(this) if one not in other.let]
    return [
        *(equations(this.model) if this.model and this.model != other.model else ()),
        *own,
        *clauses(this),
    ]


def clauses(part: Part) -> list[ShownClause]:
    found = [
        ShownClause("for all", listed([name(one)] for one in part.forall)),
        *map(condition, part.given),
        ShownClause("for some", listed([name(one)] for one in part.exists)),
        condition(part.then, "then"),
    ]
    return [clause for clause in found if clause.row]


def condition(formula: Formula, keyword: str = "given") -> ShownClause:
    return ShownClause(keyword, typeset(formula.expression))


def definition(defined: Definition) -> ShownClause:
    arguments = tuple(map(Name, defined.arguments))
    head = Call(defined.name, arguments) if arguments else Name(defined.name)
    return ShownClause("let", [*typeset(head), sign("≔"), *typeset(defined.body)], defined.name)


def equations(model: Model) -> list[ShownClause]:
    def head(variable: str) -> Row:
        return typeset(Call("next", (Name(variable),))) if model.is_map else derivative(variable)

    return [
        ShownClause("model", [*head(variable), sign("="), *typeset(rate.expression)], variable)
        for variable, rate in zip(model.state, model.equations, strict=True)
    ]


def _only_in(these: list[ShownClause], others: list[ShownClause]) -> list[ShownClause]:
    known = [(other.keyword, other.symbols) for other in others]
    return [clause for clause in these if (clause.keyword, clause.symbols) not in known]


def _symbols(row: Row) -> Iterator[tuple[str, Element]]:
    """In reading order. A structure stands at each of its ends and joints, so that its extent counts."""
    for element in row:
        if element.tag == "msub":
            yield "_".join(element.itertext()), element
        elif element.text:
            yield element.text, element
        elif element.tag in _STRUCTURES:
            for piece in (
                [[child] for child in element] if element.tag in ("mfrac", "msup") else [list(element)]
            ):
                yield f"<{element.tag}", element
                yield from _symbols(piece)
            yield f"{element.tag}>", element
        else:
            yield from _symbols(list(element))


def _matcher(old: ShownClause, new: ShownClause) -> SequenceMatcher[str]:
    return SequenceMatcher(None, old.symbols, new.symbols, autojunk=len(new.symbols) > 2000)


def _mark_changes(old: ShownClause, new: ShownClause) -> None:
    before, after = list(_symbols(old.row)), list(_symbols(new.row))
    edits = _matcher(old, new).get_opcodes()
    for position, (edit, start, end, new_start, new_end) in enumerate(edits):
        if edit != "equal" or (0 < position < len(edits) - 1 and end - start < _SHORTEST_MATCH):
            _mark(before[start:end] + after[new_start:new_end])


def _mark(symbols: list[tuple[str, Element]]) -> None:
    for _, element in symbols:
        element.set("class", "reshaped" if element.tag in _STRUCTURES else "changed")
