"""Lemmas that deny a property of all orbits by the existence of one starting point."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from corrigenda.arithmetic.binding import exists, substitute
from corrigenda.arithmetic.numerals import exact_text
from corrigenda.arithmetic.oracles import Lemma
from corrigenda.arithmetic.terms import FALSE, Term, both, constant, implies, negation
from corrigenda.dynamics.proofs.flow import Flow
from corrigenda.logic.prover import QUICK, find_point


def denials(flow: Flow, node: Term, witness: Term, why: str, further: Sequence[str] = ()) -> Iterator[Lemma]:
    """`node` is false if some state, with some values of the `further` names, meets `witness`.

    `why` has a place `{at}` for the state.
    """
    names, condition = (*flow.state, *further), both(flow.assumed, witness)
    if witness is FALSE:
        return
    outcome = find_point(condition, sorted(condition.free.union(names)), QUICK)
    if outcome.impossible:
        return
    if (point := outcome.point) is not None:
        values = {n: constant(v) for n in names if isinstance(v := point.values[n], fmpq)}
        if witness.free.issubset(names) or (
            len(values) == len(names) and flow.proves(substitute(witness, values))
        ):
            place = ", ".join(exact_text(point, x) for x in flow.coordinates)
            yield Lemma(negation(node), why.replace("{at}", f"({place})"))
            return
    yield Lemma(implies(exists(names, witness), negation(node)), why.replace("{at}", "some point"))
