"""Lemmas on stability in Lyapunov's sense within a region, where the linear part alone does not decide it.

A proof of attraction is one of stability. A proof against it is one of instability only if orbits leave.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from corrigenda.kernel.binding import replace, substitute
from corrigenda.kernel.meaning.functions.stability import ATTRACTOR
from corrigenda.kernel.meaning.local import spectrum, structure
from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    TRUE,
    Term,
    any_of,
    both,
    either,
    implies,
    negation,
    negative,
    positive,
)
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate import attraction
from corrigenda.search.dynamics.degenerate.attraction import along_a_ray, by_blow_up, in_a_hyperplane
from corrigenda.search.dynamics.degenerate.cases import Case, by_cases, explore, is_possible
from corrigenda.search.dynamics.degenerate.centre_manifold import by_centre_manifold
from corrigenda.search.dynamics.degenerate.centres import focal_values, seeks_centre
from corrigenda.search.dynamics.degenerate.charts import chart_of
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.integrability import centre_lemmas
from corrigenda.search.dynamics.degenerate.lyapunov import candidates, is_positive
from corrigenda.search.dynamics.degenerate.portrait import pieces
from corrigenda.search.dynamics.hints import Posed, posed


def theorems(asked: Posed, assumptions: Assumptions, wanted: bool | None) -> Iterator[Lemma]:
    germ, node = Germ(asked.system, asked.points[0], asked.regions[0]), asked.node
    matrix, size = germ.linear.jet.jacobian, len(germ.state)
    thick = any_of(condition for condition, found in explore(assumptions, germ.is_thick) if found)
    decays = both(germ.regular, structure.is_stable(matrix))
    if is_possible(assumptions, decays):
        yield Lemma(implies(decays, node), "All eigenvalues have negative real part (Lyapunov).")
    grows = both(germ.regular, structure.grows(matrix), thick)
    if is_possible(assumptions, grows):
        yield Lemma(implies(grows, negation(node)), "An eigenvalue has positive real part (Lyapunov).")
    remaining = both(germ.equilibrium, negation(grows), negation(decays))
    regular = both(germ.smooth, remaining)
    yield from _on_a_manifold_of_equilibria(germ, node, assumptions)
    zero = both(germ.regular, structure.has_one_zero(matrix, others_stable=True))
    yield from by_cases(assumptions, zero, partial(by_centre_manifold, germ, node))
    for order, (premise, value) in enumerate(focal_values(germ, assumptions) if size > 1 else (), 1):
        falls, rises = both(premise, negative(value)), both(premise, positive(value), thick)
        argument = f"The sign of focal value {order}, the first that is not zero, decides."
        yield Lemma(both(implies(falls, node), implies(rises, negation(node))), argument)
        if size == 2 and seeks_centre(order, value, assumptions, premise):
            yield from centre_lemmas(germ, asked, assumptions, premise, node)
    yield from by_cases(assumptions, remaining, partial(along_a_ray, germ, node))
    yield from by_cases(assumptions, regular, partial(_by_lyapunov, germ, asked.hinted_functions, node))
    if size == 2:
        yield from by_cases(assumptions, remaining, partial(_by_sectors, germ, node))
    if size > 1 and germ.region is not TRUE:
        yield from in_a_hyperplane(germ, asked, assumptions, theorems)
    if wanted is not False:
        attracts = ATTRACTOR.of(asked.system, asked.points, asked.regions, asked.hints)
        yield from _following(attracts, node, assumptions)
    if wanted is not True:
        repels = ATTRACTOR.of(asked.system.reversed(), asked.points, [TRUE], asked.hints)
        for lemma in _following(repels, implies(both(germ.regular, thick), negation(node)), assumptions):
            yield Lemma(lemma.statement, f"In reversed time: {lemma.argument}")


def _following(attracts: Term, conclusion: Term, assumptions: Assumptions) -> Iterator[Lemma]:
    """The conclusion, wherever a lemma on attraction leaves no room for that to fail."""
    for lemma in attraction.theorems(posed(attracts, assumptions), assumptions, True):
        if (otherwise := replace(lemma.statement, {attracts: FALSE})) is not TRUE:
            yield Lemma(either(otherwise, conclusion), lemma.argument)


def _by_sectors(germ: Germ, node: Term, case: Case) -> Lemma | None:
    """Unless orbits circle the point, a sector that does not attract holds an orbit that leaves."""
    return None if pieces(chart_of(germ, case)) is None else by_blow_up(germ, node, case)


def _by_lyapunov(germ: Germ, hints: Sequence[Term], node: Term, case: Case) -> Lemma | None:
    for function, name, hard in candidates(germ, hints, case):
        if is_positive(germ, -germ.rate(function), case, strictly=False, hard=hard):
            return Lemma(node, f"V, {name}, has a strict minimum at the point and never rises (Lyapunov).")
    return None


def _on_a_manifold_of_equilibria(germ: Germ, node: Term, assumptions: Assumptions) -> Iterator[Lemma]:
    """A point on a k-dimensional manifold of equilibria is stable if n - k eigenvalues have negative real
    part, since that manifold is then a centre manifold (Lyapunov–Malkin).

    With k linear conservation laws the implicit function theorem gives one: an equilibrium in each class.
    """
    matrix = germ.linear.jet.jacobian
    moving = [j for j in range(len(matrix)) if any(row[j] is not NOUGHT for row in matrix)]
    subspace = {germ.state[j]: germ.point[j] for j in moving}
    if len(moving) < len(matrix):
        resting = germ.vanishes_identically(*(substitute(f, subspace) for f in germ.field))
        premise = both(germ.regular, resting, structure.is_stable(structure.submatrix(matrix, moving)))
        if is_possible(assumptions, premise):
            argument = "The point lies on a subspace of equilibria that attracts across (Lyapunov–Malkin)."
            yield Lemma(implies(premise, node), argument)
    if laws := germ.conservation_laws:
        premise = both(germ.regular, spectrum.is_stable(germ.linear.polynomial[:-laws]))
        if is_possible(assumptions, premise):
            argument = "Linear conservation laws account for all eigenvalues that are not stable."
            yield Lemma(implies(premise, node), argument)
