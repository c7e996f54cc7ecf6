"""The formulas of a manuscript as they read for one system, and which definition a name has where."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from corrigenda.language.names import free_names
from corrigenda.language.printer import show
from corrigenda.language.syntax import Call, Expression, Name, Vector
from corrigenda.manuscript.clauses import PrintedClause, split
from corrigenda.manuscript.context import Findings, FormulaContext
from corrigenda.manuscript.conversion import BUILT_IN, EQUALS, attempt, head_of, is_number
from corrigenda.manuscript.document import Passage, Sentence
from corrigenda.manuscript.tokens import Location, Note, Token, joined

_ANYWHERE = 5
_LONGEST_CHAIN = 30
_MOST_MEANINGS = 100


@dataclass(frozen=True, eq=False)
class PrintedDefinition:
    name: str
    arguments: tuple[str, ...]
    body: Expression
    passage: Passage
    place: Location
    doubts: Sequence[Note] = ()

    @property
    def sentence(self) -> Sentence:
        return self.passage.sentence

    @property
    def is_point(self) -> bool:
        return isinstance(self.body, Vector)

    @cached_property
    def is_value(self) -> bool:
        """Whether it is a number, or a point in decimals."""
        return is_number(self.body) or (self.is_point and not self.uses and "." in show(self.body))

    @cached_property
    def uses(self) -> set[str]:
        return names_in(self.body).difference(self.arguments)

    @cached_property
    def text(self) -> str:
        head = f"{self.name}({', '.join(self.arguments)})" if self.arguments else self.name
        return f"{head} = {show(self.body)}"


@dataclass
class Closure:
    """The definitions that a formula needs, and the names that are left without one."""

    definitions: dict[str, PrintedDefinition] = field(default_factory=dict)
    unknown: set[str] = field(default_factory=set)

    @property
    def doubts(self) -> list[Note]:
        return [doubt for definition in self.definitions.values() for doubt in definition.doubts]


def names_in(expression: Expression) -> set[str]:
    return free_names(expression) - BUILT_IN


def nearness(one: Sentence, other: Sentence) -> int:
    """From 0 for the same sentence to 4 for no bond. A statement with its proof stands apart."""
    if one is other:
        return 0
    if one.statement or other.statement:
        return (1 if one.in_proof == other.in_proof else 2) if one.statement is other.statement else 4
    return 1 if one.paragraph == other.paragraph else 2 if one.subsection == other.subsection else 3


class Glossary:
    """Every `name = formula` in some passages."""

    def __init__(self, passages: Iterable[Passage], context: FormulaContext) -> None:
        self.entries: dict[str, list[PrintedDefinition]] = defaultdict(list)
        self.points_with: dict[str, set[str]] = defaultdict(set)
        for passage in passages:
            for clause in passage.clauses:
                for definition in _definitions(clause, passage, context):
                    if definition.name not in context.state and definition.name not in definition.uses:
                        self.add(definition)

    def add(self, definition: PrintedDefinition) -> None:
        if len(self.entries[definition.name]) < _MOST_MEANINGS:
            self.entries[definition.name].append(definition)
        if isinstance(definition.body, Vector):
            for entry in definition.body.entries:
                self.points_with[show(entry)].add(show(definition.body))

    def meaning(self, name: str, sentence: Sentence, reach: int = _ANYWHERE) -> PrintedDefinition | None:
        """The nearest definition, unless others as near differ. A point is the one that was printed last."""
        by_nearness: dict[int, list[PrintedDefinition]] = defaultdict(list)
        entries = self.entries.get(name, ())
        has_formula = not self.points_with[name] and not all(one.is_value for one in entries)
        for one in entries:
            distance = nearness(one.sentence, sentence)
            if distance == 4 and one.sentence.in_proof:
                distance = _ANYWHERE + one.is_point
            elif distance == 4 and (one.is_point or not one.sentence.statement):
                distance = 3
            # A value holds in its own sentence only, and `Delta = 0` is a condition if `Delta` has a formula.
            if distance <= reach and not (one.is_value and (distance or has_formula)):
                by_nearness[distance].append(one)
        nearest = by_nearness[min(by_nearness)] if by_nearness else []
        earlier = [one for one in nearest if one.is_point and one.sentence.position < sentence.position]
        if len({one.text for one in nearest}) == 1:
            return nearest[0]
        return earlier[-1] if earlier else None

    def reach(self, name: str, user: Expression) -> int:
        """Points share names such as `x_star` for their coordinates, so those are looked up nearby only."""
        if len(self.points_with[name]) < 2:
            return _ANYWHERE
        return 1 if isinstance(user, Vector) else 2

    def close(
        self, formula: Expression, sentence: Sentence, known: Collection[str], closure: Closure
    ) -> Closure:
        """Adds what the formula needs to the closure. Names already in it keep their meaning."""

        def visit(name: str, sentence: Sentence, chain: tuple[str, ...], reach: int) -> None:
            if name in known or name in closure.definitions or name in closure.unknown:
                return
            definition = self.meaning(name, sentence, reach)
            if definition is None or name in chain or len(chain) > _LONGEST_CHAIN:
                closure.unknown.add(name)
                return
            for used in sorted(definition.uses):
                visit(used, definition.sentence, (*chain, name), self.reach(used, definition.body))
            if name not in closure.unknown:
                closure.definitions[name] = definition

        for name in sorted(names_in(formula)):
            visit(name, sentence, (), self.reach(name, formula))
        return closure


def _is_list(side: Sequence[Token]) -> bool:
    r"""`\{0, 1\}` is no point."""
    return (
        joined(side[:1]) == "\\{"
        and len(split(side[1:-1], (",",))) > 1
        and len(split(side[1:-1], (":", "|"))) == 1
    )


def _definitions(
    clause: PrintedClause, passage: Passage, context: FormulaContext
) -> Iterator[PrintedDefinition]:
    relations = clause.relations
    equal = next((k for k, relation in enumerate(relations) if relation not in EQUALS), len(relations))
    sides = clause.sides[: equal + 1]
    if relations[:1] == ["=:"] or (relations == [":="] and len(sides[1]) < len(sides[0]) / 2):
        sides.reverse()
    if not sides[0] or len(sides[0]) > 100 or _is_list(sides[-1]):
        return
    left = attempt(sides[0], replace(context, variables=context.state), Findings())
    is_point = (
        isinstance(left, Call)
        and left.function[0] in "ABCEOPQ"
        and len(left.arguments) == len(context.state) > 1
    )
    head = head_of(left) if left else None
    if isinstance(left, Call) and head and not is_point:
        context = replace(context, variables=context.variables.union(head[1]))
    findings = [Findings(list(clause.doubts)) for _ in sides[1:]]
    values = [
        (attempt(side, context, found), found.doubts) for side, found in zip(sides[1:], findings, strict=True)
    ]
    # Of `R_0 = \\rho(K) = \\beta/\\gamma = 2.5`, the last form that is no mere number.
    value, doubts = next(
        (one for one in reversed(values) if not (one[0] and is_number(one[0]))),
        values[0] if values else (None, []),
    )
    if isinstance(left, Call) and is_point and (not values or isinstance(value, Vector)):
        # `E_1(K, 0)` names a point too.
        head, left = (left.function, ()), Vector(left.arguments)
        value = value or left
    if isinstance(value, Name) and values[-1][0] and is_number(values[-1][0]):
        value = values[-1][0]
    if value is None:
        return
    # In `J(E) = ...` the bracket holds no argument.
    if head and (not head[1] or names_in(value).intersection(head[1])):
        yield PrintedDefinition(*head, value, passage, clause.place, doubts)
    for other in (left, *(one for one, _ in values)):
        if isinstance(other, Vector) and isinstance(value, Vector) and other is not value:
            for entry, coordinate in zip(other.entries, value.entries, strict=False):
                if isinstance(entry, Name) and entry != coordinate:
                    yield PrintedDefinition(entry.name, (), coordinate, passage, clause.place, doubts)
