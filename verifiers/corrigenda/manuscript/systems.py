"""Finding the systems of differential and difference equations that a manuscript displays."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from corrigenda.language.names import free_names
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.syntax import Binary, Call, Expression, Name, Unary, Vector
from corrigenda.language.walk import walk
from corrigenda.manuscript.clauses import PrintedClause
from corrigenda.manuscript.context import Findings, FormulaContext
from corrigenda.manuscript.conversion import BUILT_IN, EQUALS, attempt, context_of, head_of, read_side
from corrigenda.manuscript.derivatives import DIFFUSION
from corrigenda.manuscript.document import Manuscript, Passage, Sentence
from corrigenda.manuscript.notation import Unreadable
from corrigenda.manuscript.tokens import Location, Note, Token, excerpt, joined
from corrigenda.manuscript.trees import terms, total

_LIKE_A_DERIVATIVE = re.compile(
    r"\\frac\{(?:d|\\partial).*\}\{(?:d|\\partial)(?:t|\\tau)|\\d?dot(?![a-z])|^d[A-Za-z][^/]{0,8}$"
)
_BOLD = ("\\mathbf", "\\boldsymbol", "\\bm")
_MOST_SYSTEMS = 100


@dataclass(eq=False)
class PrintedSystem:
    passages: Sequence[Passage]
    context: FormulaContext
    findings: Findings
    place: Location
    equations: dict[str, Expression] = field(default_factory=dict)
    faults: list[Note] = field(default_factory=list)
    """Why equations are missing from it."""
    remarks: list[Note] = field(default_factory=list)
    """How it differs from what is printed, where that leaves no doubt."""
    is_map: bool = False
    name: str = ""

    @property
    def sentence(self) -> Sentence:
        return self.passages[0].sentence

    @property
    def labels(self) -> list[str]:
        return [label for passage in self.passages for label in passage.labels]

    @property
    def label(self) -> str:
        numbers = list(dict.fromkeys(number for passage in self.passages for number in passage.numbers))
        if not numbers:
            return f"System at {self.place}"
        return f"System ({numbers[0]})" + (f"–({numbers[-1]})" if numbers[1:] else "")

    @property
    def names(self) -> list[str]:
        """Of the variables on the right, in the order of the text."""
        nodes = (node for right in self.equations.values() for node in walk(right))
        return list(dict.fromkeys(node.name for node in nodes if isinstance(node, Name)))

    def texts(self) -> list[str]:
        left = "next({})" if self.is_map else "{}'"
        return [f"{left.format(name)} = {show(right)}" for name, right in self.equations.items()]


def find_systems(manuscript: Manuscript) -> list[PrintedSystem]:
    functions = _defined_functions(manuscript)
    systems: list[PrintedSystem] = []
    for passages in _adjacent_displays(manuscript.passages):
        nearby = functions.get(passages[0].sentence.section, frozenset())
        for system in _systems_in(passages, FormulaContext(functions=nearby, variants=manuscript.variants)):
            if not _is_new(system, systems):
                continue
            if len(systems) == _MOST_SYSTEMS:
                manuscript.notes.append(
                    Note(system.place, f"only the first {_MOST_SYSTEMS} systems are read")
                )
                return systems
            system.name = _name(system, {other.name for other in systems})
            systems.append(system)
    return systems


def _defined_functions(manuscript: Manuscript) -> dict[int, frozenset[str]]:
    """Those that each section defines outside its proofs."""
    found: dict[int, frozenset[str]] = {}
    context = FormulaContext(variants=manuscript.variants)
    for passage in manuscript.passages:
        for clause in passage.clauses:
            if clause.relations[:1] and clause.relations[0] in EQUALS and not passage.sentence.in_proof:
                left = attempt(clause.sides[0], context, Findings())
                if isinstance(left, Call) and head_of(left):
                    section = passage.sentence.section
                    found[section] = found.get(section, frozenset()) | {left.function}
    return found


def _adjacent_displays(passages: Sequence[Passage]) -> Iterator[list[Passage]]:
    """Displays with no words between them are one system, however many environments they take."""
    run: list[Passage] = []
    for passage in passages:
        follows = (
            run and passage.sentence is run[-1].sentence and re.fullmatch(r"[\s,;]*(?:and)?\s*", passage.lead)
        )
        if run and not (follows and passage.is_display):
            yield run
            run = []
        if passage.is_display:
            run.append(passage)
    if run:
        yield run


def _systems_in(passages: Sequence[Passage], context: FormulaContext) -> Iterator[PrintedSystem]:
    found = [clause for passage in passages for clause in passage.clauses]
    context = context_of(found, context)
    system: PrintedSystem | None = None
    for clause in found:
        if system and (reason := _spoils(clause, system)):
            system.faults.append(Note(clause.place, reason))
        if not clause.relations or clause.relations[0] not in (*EQUALS, "\\to"):
            continue
        findings = Findings()
        left = attempt(clause.sides[0], context, findings)
        if clause.relations == ["\\to"] and isinstance(left, Vector | Name):
            left = (
                Call("next", (left,))
                if isinstance(left, Vector) or re.search("map|discrete", passages[0].sentence.words)
                else None
            )
        elif clause.relations[0] == "\\to":
            continue
        changes = _changes(left) if left else []
        if re.fullmatch(r"d[^/=]{1,10}=.*dt.*", joined(clause.tokens[:2000])) and not changes:
            left = None
        if not changes and not (
            _is_higher_order(left) or (not left and _LIKE_A_DERIVATIVE.search(joined(clause.sides[0])))
        ):
            if system and any(
                _changes(attempt(side, context, Findings()) or Expression()) for side in clause.sides[1:]
            ):
                system.faults.append(Note(clause.place, "an equation has its derivative on the right"))
            continue
        if system is None or system.equations.keys() & changes:
            if system:
                yield system
            system = PrintedSystem(passages, context, Findings(), clause.place)
        system.findings.doubts += [*clause.doubts, *findings.doubts]
        system.findings.orders += findings.orders
        try:
            if not (left and changes):
                raise Unreadable(clause.place, "its left side is no first derivative of one variable")
            if any(token.font in _BOLD for token in clause.sides[0]) and len(changes) == 1:
                raise Unreadable(clause.place, "a vector must be written out entry by entry")
            _add(system, left, clause)
        except Unreadable as error:
            system.faults.append(
                Note(
                    error.place, f"the equation for `{excerpt(clause.sides[0])}` is not read: {error.reason}"
                )
            )
    if system:
        yield system


def _spoils(clause: PrintedClause, system: PrintedSystem) -> str:
    """Why a clause that is no equation of the system shows that those before it are not the whole story."""
    left = joined(clause.sides[0])
    if not clause.relations and left[0] in "+-*/":
        return f"`{excerpt(clause.tokens)}` is cut off from its equation by words or a comma"
    if left in ("\\vdots", "\\dots", "\\cdots", "\\ldots") or (
        left in list("ijk") and any(name.endswith(f"_{left}") for name in system.equations)
    ):
        return "it is a family of equations, which must be written out one by one"
    if left == "t" and clause.relations == ["!="]:
        return "it has impulses"
    if (
        left in system.equations
        and clause.relations[:1] in (["<"], [">"])
        and joined(clause.sides[-1]) != "0"
    ):
        return f"it holds only where `{excerpt(clause.tokens)}`"
    return ""


def _is_change(node: Expression) -> bool:
    return isinstance(node, Call) and node.function in ("rate", "next")


def _is_higher_order(left: Expression | None) -> bool:
    return bool(left) and any(
        _is_change(node) and show(node).startswith("rate(rate(") for node in walk(left or Expression())
    )


def _changes(left: Expression) -> list[str]:
    """The variables whose rates or next values the left side of an equation gives."""
    found = [node for node in walk(left) if isinstance(node, Call) and _is_change(node)]
    operands = [node.arguments[0] for node in found]
    if len(found) == 1 and found[0] is left and isinstance(operands[0], Vector):
        operands = list(operands[0].entries)
    elif len(found) != (len(left.entries) if isinstance(left, Vector) else 1):
        return []
    names = [operand.name for operand in operands if isinstance(operand, Name)]
    return names if len(names) == len(operands) else []


def _add(system: PrintedSystem, left: Expression, clause: PrintedClause) -> None:
    side = max(clause.sides[1:], key=lambda one: (_is_written_out(one, system.context), len(one)))
    if not side or any(relation not in (*EQUALS, "\\to") for relation in clause.relations):
        raise Unreadable(clause.place, "it is no plain equation")
    right = read_side(side, system.context, system.findings)
    names = _changes(left)
    system.is_map |= "next" in free_names(left)
    if len(names) == 1:
        rights: Sequence[Expression] = [_solved(left, right, clause.place)]
    elif isinstance(right, Vector) and len(right.entries) == len(names):
        rights = (
            [
                _solved(one, other, clause.place)
                for one, other in zip(left.entries, right.entries, strict=True)
            ]
            if isinstance(left, Vector)
            else right.entries
        )
    else:
        raise Unreadable(clause.place, "its right side is not given entry by entry")
    for name, value in zip(names, rights, strict=True):
        if DIFFUSION in free_names(value):
            value = total([term for term in terms(value) if DIFFUSION not in free_names(term[1])])
            system.remarks.append(
                Note(system.place, "diffusion is left out; `turing` takes its coefficients")
            )
        system.equations[name] = value


def _is_written_out(side: Sequence[Token], context: FormulaContext) -> bool:
    """False for the abbreviations in `x' = x f(x, y) = x(1 - x - y) =: F_1`."""
    found = attempt(side, context, Findings())
    if isinstance(found, Name):
        return found.name in context.state
    return not found or all(node.function in BUILT_IN for node in walk(found) if isinstance(node, Call))


def _solved(left: Expression, right: Expression, place: Location) -> Expression:
    """The derivative in `epsilon*x' + a*x = right`."""
    while not _is_change(left):
        match left:
            case Unary("-", operand):
                left, right = operand, Unary("-", right)
            case Binary(operator, first, second) if operator != "^" and _changes(first):
                left, right = first, Binary({"+": "-", "-": "+", "*": "/", "/": "*"}[operator], right, second)
            case Binary("+" | "*" as operator, first, second):
                left, right = second, Binary("-" if operator == "+" else "/", right, first)
                if (
                    isinstance(first, Binary)
                    and operator == "*"
                    and first.operator == "/"
                    and first.left == parse("1")
                ):
                    right = Binary("*", first.right, right.left)
            case _:
                raise Unreadable(place, "it cannot be solved for the derivative")
    return right


def _is_new(system: PrintedSystem, earlier: Sequence[PrintedSystem]) -> bool:
    """One equation alone is mostly a step of an argument, such as the rate of a Lyapunov function."""
    if (
        any(other.equations == system.equations and not other.faults for other in earlier)
        and not system.faults
    ):
        return False
    if len(system.equations) + len(system.faults) > 1:
        return not _is_about(system, earlier)
    if system.sentence.in_proof:
        return False
    borrowed = {name for other in earlier for name in other.equations} - set(system.equations)
    return not earlier or (
        bool(system.labels and system.equations) and not borrowed.intersection(system.names)
    )


def _is_about(system: PrintedSystem, earlier: Sequence[PrintedSystem]) -> bool:
    """Whether it gives the rates of new quantities along the orbits of an earlier system."""
    return any(
        other.equations.keys().isdisjoint(system.equations)
        and other.equations.keys() & system.names
        and system.equations.keys().isdisjoint(system.names)
        for other in earlier
    )


def _name(system: PrintedSystem, taken: set[str]) -> str:
    label = next(iter(system.labels), "")
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", re.sub(r"^[A-Za-z]+:(?=[A-Za-z])", "", label)).strip("-")[:60]
    stem = f"system-{stem}" if stem[:1].isdigit() else stem
    choices = [stem] * bool(stem) + [f"{stem or 'system'}-{k}" for k in range(1 + bool(stem), len(taken) + 3)]
    return next(name for name in choices if name not in taken)
