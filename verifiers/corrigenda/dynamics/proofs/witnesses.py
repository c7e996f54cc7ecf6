"""Lemmas that deny a property of all orbits by the existence of one starting point."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from corrigenda.arithmetic.binding import exists, occurrences, substitute
from corrigenda.arithmetic.numerals import exact_text
from corrigenda.arithmetic.oracles import Lemma
from corrigenda.arithmetic.terms import FALSE, ZERO, Op, Term, both, conjuncts, constant, implies, negation
from corrigenda.dynamics.proofs.flow import Flow
from corrigenda.logic.prover import QUICK, find_point


def denials(flow: Flow, node: Term, witness: Term, why: str, further: Sequence[str] = ()) -> Iterator[Lemma]:
    """`node` is false if some state, with some values of the `further` names, meets `witness`.

    `why` has a place `{at}` for the state.
    """
    names, condition = (*flow.state, *further), both(flow.assumed, witness)
    is_general = not witness.free.issubset(names)
    equations = (c for c in conjuncts(witness) if c.op == Op.SIGN and c.data == ZERO)
    if witness is FALSE or (is_general and any(_is_tangled(flow, c) for c in equations)):
        return
    if (point := find_point(condition, sorted(condition.free.union(names)), QUICK).point) is None:
        return
    values = {n: constant(v) for n in names if isinstance(v := point.values[n], fmpq)}
    if not is_general or (len(values) == len(names) and flow.proves(substitute(witness, values))):
        place = ", ".join(exact_text(point, x) for x in flow.coordinates)
        yield Lemma(negation(node), why.replace("{at}", f"({place})"))
    else:
        yield Lemma(implies(exists(names, witness), negation(node)), why.replace("{at}", "some point"))


def _is_tangled(flow: Flow, equation: Term) -> bool:
    """A transcendental equation in the state is solved only where the parameters have values."""
    atoms = occurrences(equation, Op.POWER, Op.FUNCTION)
    return any(flow.varies(a) and not (a.op == Op.POWER and a.args[1].op == Op.CONSTANT) for a in atoms)
