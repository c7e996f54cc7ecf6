"""No centre, because its closed orbits would have nowhere to end.

The closed orbits around an analytic centre fill an open annulus. If that is not the whole quadrant, an orbit
of its rim tends to an equilibrium, a polycycle or a cycle. A cycle of the rim has an analytic return map that
is the identity on one side, so it would lie inside the annulus.
"""

from collections.abc import Iterator

from corrigenda.kernel.terms import (
    FALSE,
    NOUGHT,
    TRUE,
    Term,
    all_of,
    both,
    either,
    implies,
    negation,
    positive,
)
from corrigenda.kernel.theorems.focal_values import critical_pair
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.cases import is_possible
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.series import normal
from corrigenda.search.dynamics.hints import Posed
from corrigenda.search.dynamics.proofs.cells import analytic, at, differs
from corrigenda.search.dynamics.proofs.convergence import avoids
from corrigenda.search.dynamics.proofs.flow import Flow, flow_of
from corrigenda.search.dynamics.proofs.poincare_bendixson import one_way_line
from corrigenda.search.dynamics.proofs.rescaling import semiflow
from corrigenda.search.dynamics.proofs.rest_points import holds_at, rest_points


def attracts_or_repels(asked: Posed, other: Posed, assumptions: Assumptions) -> Iterator[Lemma]:
    """For two questions on attraction, if they are about one point in the two directions of time."""
    fields = zip(asked.system.field.vector, other.system.field.vector, strict=True)
    if asked.system.state != other.system.state or asked.points != other.points:
        return
    if asked.system.field.defined is other.system.field.defined and all(
        normal(f + g) is NOUGHT for f, g in fields
    ):
        yield from no_centre(asked, assumptions, either(asked.node, other.node))


def no_centre(asked: Posed, assumptions: Assumptions, conclusion: Term) -> Iterator[Lemma]:
    """The conclusion, where the eigenvalues are imaginary and nearby orbits are proved to spiral."""
    if len(asked.system.state) != 2:
        return
    germ = Germ(asked.system, asked.points[0], TRUE)
    premise = both(germ.regular, critical_pair(germ.linear.polynomial)[0])
    if not is_possible(assumptions, premise):
        return
    for system in (asked.system, asked.system.reversed()):
        if reasons := _reasons(flow_of(system, assumptions), asked):
            yield Lemma(implies(premise, conclusion), "; ".join(dict.fromkeys(reasons)))
            return


def _reasons(flow: Flow, asked: Posed) -> list[str] | None:
    (point,), region = asked.points, all_of(map(positive, flow.coordinates))
    if not (flow.proves(at(flow, region, point)) and flow.proves(analytic(flow), region)):
        return None
    others = rest_points(flow, both(region, differs(flow.coordinates, point)))
    if not all(holds_at(flow, site, FALSE) for site in others):
        return None
    orbits = semiflow(flow, region)
    if orbits is None or not flow.proves(region, orbits.known.region):
        return None
    if (bounded := orbits.bounded(asked.hinted_functions)) is None:
        return None
    on_edge = rest_points(orbits.flow, both(flow.closure(region), negation(region)))
    edge = [site for site in on_edge if not holds_at(flow, site, FALSE)]
    checks = [*(avoids(orbits, site, almost=False) for site in edge), one_way_line(flow, region, point, edge)]
    if None in checks:
        return None
    return [
        "the point is the only equilibrium of the open quadrant",
        *bounded.reasons,
        *filter(None, checks),
        "so an annulus of closed orbits could have no rim (Poincaré–Bendixson), and the point is a focus",
    ]
