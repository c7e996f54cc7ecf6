"""The slips that authors and encoders make, as single edits. Most are their own reverse."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.claims import Part
from corrigenda.language.kinds import kind_of
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Name, Number, Unary, Vector
from corrigenda.run.mutation.edits import (
    Edit,
    EditSite,
    equation_sites,
    is_and,
    is_defined,
    negated,
    scaled,
    sites,
)

STRONGER, WEAKER = 1, -1

_FLIPPED = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "!=": "=="}
_STRICT = {"<=": "<", ">=": ">"}
_WEAK = {strict: weak for weak, strict in _STRICT.items()}
_PAIRS = (
    ("attractor", "repeller"),
    ("forward", "backward"),
    ("transcritical", "pitchfork"),
    ("spectral_radius", "spectral_abscissa"),
    ("asin", "acos"),
    ("sink", "source"),
    ("node", "focus"),
    ("centre", "weak_focus"),
    ("hopf", "fold"),
    ("stable_cycles", "unstable_cycles"),
    ("hyperbolic_sectors", "parabolic_sectors"),
    ("det", "trace"),
    ("min", "max"),
    ("sin", "cos"),
    ("sinh", "cosh"),
)
_CONFUSED = {
    **dict(_PAIRS),
    **{second: first for first, second in _PAIRS},
    "saddle": "sink",
    "saddle_node": "saddle",
    "cusp": "saddle_node",
    "elliptic_sectors": "hyperbolic_sectors",
}
"""Each replacement is allowed wherever the original is, so that a mutant needs no new type check."""
_DIRECTED = ("heteroclinic", "saddle_connection")


def mutants(part: Part) -> list[Edit]:
    """Every planted fault, the assertion's first. None is a weakening by its form, such as <= for <."""
    found = [edit for site in sites(part) for edit in _planted(site)]
    for index, hypothesis in enumerate(part.given):
        rest = replace(part, given=(*part.given[:index], *part.given[index + 1 :]), correction=None)
        found.append(Edit("hypothesis", "given", f"without the hypothesis {hypothesis.text}", rest, ""))
    return list(distinct(found))


def model_mutants(part: Part) -> list[Edit]:
    """Faults in the model, for a part such as `equilibrium(P)`, which has little of its own to get wrong."""
    if (model := part.model) is None:
        return []
    found = [edit for site in equation_sites(part) for edit in (*signs(site), *_lost_factors(site))]
    for index, condition in enumerate(model.given):
        wider = replace(model, given=(*model.given[:index], *model.given[index + 1 :]))
        says = f"without the model's condition {condition.text}"
        found.append(Edit("hypothesis", "model", says, replace(part, model=wider, correction=None), ""))
    return list(distinct(found))


def distinct(edits: Iterable[Edit]) -> Iterator[Edit]:
    seen = set()
    for edit in edits:
        if (entry := (edit.key, edit.text or edit.says)) not in seen:
            seen.add(entry)
            yield edit


def relations(site: EditSite, direction: int) -> Iterator[Edit]:
    """Flipped inequalities; and changes of strictness or connective that can move the part this way."""
    node, effect = site.node, site.polarity * direction
    if isinstance(node, Comparison):
        tables = [("inequality", _FLIPPED)]
        tables += [("strictness", _STRICT)] * (effect >= 0) + [("strictness", _WEAK)] * (effect <= 0)
        for kind, table in tables:
            for position, old in enumerate(node.operators):
                if new := table.get(old):
                    operators = (*node.operators[:position], new, *node.operators[position + 1 :])
                    yield site.edit(kind, replace(node, operators=operators), f"with {new} in place of {old}")
    elif isinstance(node, Binary) and node.operator == "or" and effect >= 0:
        yield site.edit("connective", replace(node, operator="and"), "with `and` in place of `or`")


def _can_call(part: Part, name: str) -> bool:
    signature = SIGNATURES[name]
    has_meaning = not signature.needs_model or (part.model and kind_of(part.model) in signature.kinds)
    return bool(has_meaning) and not is_defined(part, name)


def words(site: EditSite) -> Iterator[Edit]:
    node = site.node
    if not isinstance(node, Call) or not site.calls(node.function):
        return
    if (other := _CONFUSED.get(node.function)) and _can_call(site.part, other):
        yield site.edit("word", replace(node, function=other), f"with {other} in place of {node.function}")
    if node.function in _DIRECTED and node.arguments[0] != node.arguments[1]:
        yield site.edit("direction", replace(node, arguments=node.arguments[::-1]))


def signs(site: EditSite) -> Iterator[Edit]:
    match node := site.node:
        case Binary("+" | "-" as old, _, right):
            new = "-" if old == "+" else "+"
            says = f"with {new} in place of {old} before {show(right)}"
            yield site.edit("sign", replace(node, operator=new), says)
        case Unary("-", operand):
            yield site.edit("sign", operand)
        case _ if is_last_side(site) and not is_nought(node):
            yield site.edit("sign", negated(node), "with the opposite sign on the right-hand side")


def whole_numbers(site: EditSite, step: int) -> Iterator[Edit]:
    node, parent = site.node, site.parent
    if isinstance(node, Number) and node.unit == 1 and node.value + step >= 0:
        operator = parent.operator if isinstance(parent, Binary) else ""
        is_exponent = operator == "^" and site.path[-1] == 1
        kind = "exponent" if is_exponent else "coefficient" if operator in ("*", "/") else "literal"
        new = parse(str(node.value + step))
        if not (is_nought(new) and operator in ("*", "/", "^")):
            yield site.edit(
                kind, new, f"with {'the exponent ' * is_exponent}{show(new)} in place of {node.text}"
            )


def with_literal(site: EditSite, value: Fraction) -> Edit:
    """The call of `approx` at this site with another value, rounded to as many digits as are printed."""
    assert isinstance(site.node, Call)
    quantity, literal = site.node.arguments
    unit = _unsigned(literal).unit
    places = Decimal(unit.numerator).adjusted() - Decimal(unit.denominator).adjusted()
    new = parse(str(Decimal(f"{round(value / unit)}e{places}")).lower())
    says = f"with {show(new)} in place of {show(literal)}"
    return site.edit("digit", replace(site.node, arguments=(quantity, new)), says)


def is_last_side(site: EditSite) -> bool:
    return isinstance(site.parent, Comparison) and site.path[-1] == len(site.parent.operators)


def is_nought(node: Expression) -> bool:
    return isinstance(node, Number) and not node.value


def _planted(site: EditSite) -> Iterator[Edit]:
    node = site.node
    yield from (*relations(site, STRONGER), *words(site), *signs(site), *whole_numbers(site, 1))
    if isinstance(node, Number):
        if node.unit != 1 and node.value:
            yield site.edit("literal", parse(str(2 * Decimal(node.text)).lower()))
    elif is_last_side(site):
        yield site.edit("coefficient", scaled("2", node), "with a factor 2 on the right-hand side")
    elif isinstance(node, Name) and isinstance(site.parent, Vector) and site.key == "then":
        yield site.edit("coefficient", scaled("2", node))
    if isinstance(node, Call) and site.calls("approx"):
        literal = _unsigned(node.arguments[1])
        # Two units is the least shift that no value can meet together with the printed one.
        shifted = literal.value + 2 * literal.unit
        yield with_literal(site, shifted if literal is node.arguments[1] else -shifted)
    if isinstance(node, Binary) and is_and(node) and site.polarity < 0:
        for kept, lost in ((node.left, node.right), (node.right, node.left)):
            if not is_and(lost):
                yield site.edit("hypothesis", kept, f"without {show(lost)}")


def _lost_factors(site: EditSite) -> Iterator[Edit]:
    if isinstance(node := site.node, Binary) and node.operator == "*":
        yield site.edit("coefficient", node.left, f"without the factor {show(node.right)}")


def _unsigned(literal: Expression) -> Number:
    number = literal.operand if isinstance(literal, Unary) else literal
    assert isinstance(number, Number)
    return number
