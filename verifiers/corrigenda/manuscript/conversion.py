"""Whole equations and conditions in the claim language."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

from corrigenda.language.errors import InputError
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Name, Number, Unary, Vector
from corrigenda.manuscript.clauses import PrintedClause, clauses, split
from corrigenda.manuscript.context import Findings, FormulaContext
from corrigenda.manuscript.formulas import read_expression
from corrigenda.manuscript.macros import expand
from corrigenda.manuscript.notation import FUNCTIONS, Unreadable, plain_notation
from corrigenda.manuscript.symbols import distinct_variants
from corrigenda.manuscript.tokens import Location, Note, Token, joined, tokenize

EQUALS = ("=", ":=", "=:")
BUILT_IN = frozenset(("rate", "next", "diff", "delayed", "abs", "transpose", "approx", *FUNCTIONS.values()))
_LONGEST = 100_000


@dataclass(frozen=True)
class Conversion:
    formulas: Sequence[str]
    doubts: Sequence[str]


def convert(latex: str, as_condition: bool = False) -> Conversion:
    """Each formula in a piece of LaTeX, which may begin with macros. Raises Unreadable."""
    if len(latex) > _LONGEST:
        raise Unreadable(Location("", 1), f"it is longer than the limit of {_LONGEST:,} characters")
    notes: list[Note] = []
    tokens = [
        one for one in expand(tokenize(latex, ""), notes) if one.text not in ("\\[", "\\]", "\\(", "\\)")
    ]
    if notes:
        raise Unreadable(*notes[0])
    found = with_lists_spread(clauses(plain_notation(tokens)))
    if not found:
        raise Unreadable(Location("", 1), "there is no formula")
    context = context_of(found, FormulaContext(variants=distinct_variants(tokens)))
    findings = Findings()
    trees = [read_clause(clause, context, findings) for clause in found]
    doubts = [note.message for note in findings.doubts]
    doubts += [
        f"the derivative of order `{show(order)}` is written as one of order 1" for order in findings.orders
    ]
    return Conversion(
        [show(tree) if as_condition else as_text(tree) for tree in trees], list(dict.fromkeys(doubts))
    )


def as_text(tree: Expression) -> str:
    """An equation of a model or a definition in its own form, and anything else as a formula."""
    match tree:
        case Comparison(("==",), (Call("rate", (Name(name),)), right)):
            return f"{name}' = {show(right)}"
        case Comparison(("==",), (left, right)) if head_of(left) and not is_number(right):
            return f"{show(left)} = {show(right)}"
        case Comparison(("==",), (Call("next", _) as left, right)):
            return f"{show(left)} = {show(right)}"
    return show(tree)


def head_of(left: Expression) -> tuple[str, tuple[str, ...]] | None:
    """The name and arguments that the left side of an equation could define."""
    if isinstance(left, Name):
        return left.name, ()
    if isinstance(left, Call) and left.function not in BUILT_IN:
        names = tuple(one.name for one in left.arguments if isinstance(one, Name))
        return (left.function, names) if len(set(names)) == len(left.arguments) else None
    return None


def is_number(expression: Expression) -> bool:
    """Whether it is made of literals alone."""
    return not isinstance(expression, Vector) and not re.search(r"[A-Za-z\[]", show(expression))


def context_of(found: Sequence[PrintedClause], context: FormulaContext) -> FormulaContext:
    """The context with what the formulas themselves show: steps, space, and which names are numbers."""
    lefts = [joined(clause.sides[0]) for clause in found]
    for left in lefts:
        if step := re.fullmatch(r"[^-+]*?(?:(\^)\{\(?|[{(\[,])([ntkmij])\+1\)?[})\]]", left):
            context = replace(context, index=(step[1] or "") + step[2])
    whole = "".join(joined(clause.tokens) for clause in found)
    has_diffusion = re.search(r"\\Delta|\\nabla|_\{xx\}|\\partial\^\{2\}", whole)
    if has_diffusion and any(re.search(r"\\partialt|_\{t\}", left) for left in lefts):
        context = replace(context, spatial=True)
    trial, state, functions = Findings(), set(), set()
    for clause in found:
        for position, side in enumerate(clause.sides):
            match attempt(side, context, trial):
                case Call("rate" | "next", (Name(name),)) if position == 0:
                    state.add(name)
                case Call() as call if position == 0 and clause.relations and (head := head_of(call)):
                    functions.add(head[0])
            context = replace(context, time=trial.time or context.time)
    variables = context.variables | trial.bare | state
    return replace(
        context,
        state=context.state | state,
        variables=variables,
        functions=(context.functions | functions) - variables,
    )


def attempt(side: Sequence[Token], context: FormulaContext, findings: Findings) -> Expression | None:
    try:
        return read_side(side, context, findings) if side else None
    except Unreadable:
        return None


def read_side(side: Sequence[Token], context: FormulaContext, findings: Findings) -> Expression:
    """A number, point or matrix; or the condition of a set such as `\\{(x, y) : x > 0\\}`."""
    is_set = side[0].text == "\\{" and side[-1].text == "\\}"
    pieces = split(side[1:-1], (":", "|")) if is_set else []
    if len(pieces) != 2 or not pieces[0] or any(token.text == "\\{" for token in side[1:]):
        return _within_limits(read_expression(side, context, findings), side[0].place)
    conditions = [read_clause(one, context, findings) for one in with_lists_spread(clauses(pieces[1]))]
    member, *space = split(pieces[0], ("\\in",))
    if space and not re.fullmatch(r"R(?:\^\{\w\})?", joined(space[0])):
        conditions[:0] = _in_set(member, space[0], context, findings)
    return _all_of(conditions, side[0].place)


def read_clause(clause: PrintedClause, context: FormulaContext, findings: Findings) -> Expression:
    findings.doubts += clause.doubts
    for word, operator in (("\\lor", "or"), ("\\land", "and")):
        if len(pieces := split(clause.tokens, (word,))) > 1 and all(pieces):
            return _all_of(
                [read_clause(PrintedClause(one), context, findings) for one in pieces], clause.place, operator
            )
    sides, relations = clause.sides, clause.relations
    if not all(sides):
        raise Unreadable(clause.place, "a side of the relation is missing")
    if relations == ["\\in"]:
        return _all_of(_in_set(sides[0], sides[1], context, findings), clause.place)
    operands = tuple(read_side(side, context, findings) for side in sides)
    match relations, operands:
        case [], _:
            return operands[0]
        case ["\\approx"], (_, Number() | Unary("-", Number())):
            return Call("approx", operands)
        case ["=:"], _:
            return Comparison(("==",), operands[::-1])
    if other := {"\\approx", "\\in", "\\to"}.intersection(relations):
        raise Unreadable(clause.place, f"the claim language has no such use of `{min(other)}`")
    return Comparison(tuple("==" if relation in EQUALS else relation for relation in relations), operands)


def with_lists_spread(found: Sequence[PrintedClause]) -> list[PrintedClause]:
    """`a, b > 0` as `a > 0` and `b > 0`; `0 < a, b < 1` is left, as it may mean either."""
    spread: list[PrintedClause] = []
    tail: Sequence[Token] = ()
    for clause in reversed(found):
        is_name = isinstance(attempt(clause.sides[0], FormulaContext(), Findings()), Name)
        if is_name and not clause.relations and tail:
            clause = PrintedClause([*clause.tokens, *tail])
        elif is_name and len(clause.relations) == 1 and clause.relations[0] not in EQUALS:
            tail = clause.tokens[len(clause.sides[0]) :][:100]
            tail = tail if len(tail) < 100 else ()
        else:
            tail = ()
        spread.append(clause)
    return spread[::-1]


def _in_set(
    member: Sequence[Token], space: Sequence[Token], context: FormulaContext, findings: Findings
) -> list[Expression]:
    if not member or not space:
        raise Unreadable(
            (*member, *space, Token("", Location("", 1)))[0].place, "a side of `\\in` is missing"
        )
    element, text = read_expression(member, context, findings), joined(space)
    if re.fullmatch(r"R(?:\^\{\w\})?[_^]\{\+\}(?:\^\{\w\})?", text):
        findings.doubts.append(Note(space[0].place, "`R_+` may or may not hold 0; it is read as holding it"))
        entries = element.entries if isinstance(element, Vector) else (element,)
        return [Comparison((">=",), (entry, parse("0"))) for entry in entries]
    ends = split(space[1:-1], (",",))
    if text[0] not in "([" or text[-1] not in ")]" or len(ends) != 2 or not all(ends):
        raise Unreadable(space[0].place, "the set after `\\in` is no interval")
    operators, operands = [], [element]
    if joined(ends[0]) != "-\\infty":
        operators.append("<" if text[0] == "(" else "<=")
        operands.insert(0, read_expression(ends[0], context, findings))
    if joined(ends[1]).lstrip("+") != "\\infty":
        operators.append("<" if text[-1] == ")" else "<=")
        operands.append(read_expression(ends[1], context, findings))
    return [Comparison(tuple(operators), tuple(operands))] if operators else []


def _all_of(conditions: Sequence[Expression], place: Location, operator: str = "and") -> Expression:
    if not 0 < len(conditions) <= 50:
        raise Unreadable(place, "it has too many conditions" if conditions else "it states no condition")
    return reduce(lambda left, right: Binary(operator, left, right), conditions)


def _within_limits(expression: Expression, place: Location) -> Expression:
    try:
        parse(show(expression))
    except InputError as error:
        raise Unreadable(place, error.faults[0].message) from None
    except RecursionError:
        raise Unreadable(place, "it is nested too deeply") from None
    return expression
