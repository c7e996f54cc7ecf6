"""Lemmas that deny a property of all orbits by the existence of one starting point."""

from collections.abc import Callable, Iterator, Sequence

from flint import fmpq

from corrigenda.kernel.binding import exists, occurrences, substitute
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    Op,
    Term,
    Vector,
    both,
    conjuncts,
    constant,
    implies,
    negation,
    variable,
)
from corrigenda.kernel.theorems.hypotheses import Answer
from corrigenda.numerics.numerals import exact_text
from corrigenda.numerics.point import Point
from corrigenda.search.algebra.lemmas import Lemma
from corrigenda.search.algebra.prover import find_point
from corrigenda.search.algebra.search import QUICK
from corrigenda.search.dynamics.proofs.flow import Flow, listed


def denials(
    flow: Flow,
    node: Term,
    witness: Term,
    why: str,
    further: Sequence[str] = (),
    theorem: Callable[[Vector], Answer | None] = lambda _: None,
) -> Iterator[Lemma]:
    """`node` is false if some state, with some values of the `further` names, meets `witness`.

    `why` has a place `{at}` for the state. `theorem` gives the kernel's, for a state or for () if any will
    do.
    """
    names, condition = (*flow.state, *further), both(flow.assumed, witness)
    if witness is FALSE:
        return
    if (point := find_point(condition, sorted(condition.free.union(names)), QUICK).point) is None:
        return
    values = _rational(names, point)
    instance = substitute(witness, dict(zip(names, values, strict=True))) if values else FALSE
    equations = (c for c in conjuncts(witness) if c.is_equation)
    there = why.replace("{at}", _place(flow, point))
    if witness.free.issubset(names) or flow.proves(instance):
        yield Lemma(negation(node), there, theorem(values))
    elif not further and (corner := _corner(flow, witness)) is not None:
        yield Lemma(negation(node), why.replace("{at}", f"({listed(corner)})"), theorem(corner))
    elif not any(_is_tangled(flow, equation) for equation in equations):
        somewhere = exists(names, witness)
        yield Lemma(implies(somewhere, negation(node)), why.replace("{at}", "some point"), theorem(()))
    elif instance is not FALSE:
        yield Lemma(implies(instance, negation(node)), there, theorem(values))


def _rational(names: Sequence[str], point: Point) -> Vector:
    """The point's values, or none unless they are all rational."""
    try:
        values = [point.exact(variable(name)) for name in names]
    except Undecided:
        return ()
    fractions = tuple(constant(value) for value in values if isinstance(value, fmpq))
    return fractions if len(fractions) == len(names) else ()


def _corner(flow: Flow, witness: Term) -> Vector | None:
    """A point where a flat face meets an axis, which is a witness for all parameter values."""
    origin = dict.fromkeys(flow.state, NOUGHT)
    faces = [c.args[0] for c in conjuncts(witness) if c.op == Op.SIGN and flow.is_affine(c.args[0])]
    for face in faces:
        for name, slope in zip(flow.state, flow.gradient(face), strict=True):
            corner = origin | {name: -substitute(face, origin) / slope}
            if corner[name] is not NOUGHT and flow.proves(
                both(flow.continuous(corner[name]), substitute(witness, corner))
            ):
                return tuple(corner.values())
    return None


def _place(flow: Flow, point: Point) -> str:
    return f"({', '.join(exact_text(point, x) for x in flow.coordinates)})"


def _is_tangled(flow: Flow, equation: Term) -> bool:
    """No method here solves a transcendental equation for the state, for all parameter values."""
    atoms = occurrences(equation, Op.POWER, Op.FUNCTION)
    return any(flow.varies(a) and not (a.op == Op.POWER and a.args[1].op == Op.CONSTANT) for a in atoms)
