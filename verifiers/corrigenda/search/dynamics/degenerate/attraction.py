"""Lemmas on asymptotic stability within a region, where the linear part alone does not prove it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations, islice, product

from corrigenda.kernel import matrices
from corrigenda.kernel.binding import replace as replace_term
from corrigenda.kernel.binding import substitute, substitute_all
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.meaning.local import spectrum, structure
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.spelling import spell
from corrigenda.kernel.terms import (
    NOUGHT,
    ONE,
    TRUE,
    Op,
    Term,
    Vector,
    any_of,
    both,
    conjuncts,
    either,
    implies,
    is_zero,
    negation,
    negative,
    nonzero,
    positive,
    variable,
)
from corrigenda.kernel.theorems.focal_values import FocalValues
from corrigenda.kernel.theorems.linearisation import FirstApproximation
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.at_point import AtPoint
from corrigenda.search.dynamics.degenerate.cases import Case, by_cases, explore, is_possible
from corrigenda.search.dynamics.degenerate.centre_manifold import by_centre_manifold
from corrigenda.search.dynamics.degenerate.centres import focal_values, seeks_centre
from corrigenda.search.dynamics.degenerate.charts import chart_of
from corrigenda.search.dynamics.degenerate.eigenvalues import critical_zero
from corrigenda.search.dynamics.degenerate.germs import MAX_DIRECTIONS, Germ, truth
from corrigenda.search.dynamics.degenerate.integrability import centre_lemmas
from corrigenda.search.dynamics.degenerate.lyapunov import by_lyapunov, is_positive
from corrigenda.search.dynamics.degenerate.portrait import Kind, described, pieces
from corrigenda.search.dynamics.degenerate.series import expand, factors, leading, sign_near_origin
from corrigenda.search.dynamics.hints import Posed, Theorems, posed

MAX_PARAMETERS = 2


def theorems(asked: Posed, assumptions: Assumptions, _wanted: bool | None) -> Iterator[Lemma]:
    germ, node = Germ(asked.system, asked.points[0], asked.regions[0]), asked.node
    polynomial, size = germ.linear.polynomial, len(germ.state)
    cases = list(explore(assumptions, lambda case: next(germ.cones(case), None)))
    thick = any_of(condition for condition, direction in cases if direction)
    cones = tuple(dict.fromkeys(direction for _, direction in cases if direction))
    stable = both(germ.regular, structure.is_stable(germ.linear.jet.jacobian))
    unstable = both(germ.regular, structure.grows(germ.linear.jet.jacobian), thick)
    if is_possible(assumptions, stable):
        yield Lemma(
            implies(stable, node), "All eigenvalues have negative real part (Lyapunov).", FirstApproximation()
        )
    if is_possible(assumptions, unstable):
        argument = "An eigenvalue has positive real part, so almost all nearby orbits leave (Lyapunov)."
        yield Lemma(implies(unstable, negation(node)), argument, FirstApproximation(cones))
    # With many symbolic parameters, splitting on the signs of high coefficients costs much and finds little.
    is_large = len(node.free) > MAX_PARAMETERS and not isinstance(assumptions, AtPoint)
    remaining = both(germ.equilibrium, negation(stable), negation(unstable))
    regular = both(germ.smooth, remaining)
    focal = _by_focal_values(germ, asked, assumptions, thick, cones) if size > 1 else iter(())
    if (first := next(focal, None)) is not None:
        yield first
    zero = both(germ.regular, critical_zero(polynomial))
    yield from by_cases(assumptions, zero, partial(by_centre_manifold, germ, node))
    if size == 1:
        yield from by_cases(assumptions, remaining, partial(_on_a_line, germ, node))
    if size == 2:
        skipped = both(germ.smooth, is_zero(polynomial[1]), positive(polynomial[2]))
        if is_large and germ.region is TRUE:
            quadratic = germ.linear.varies_along_kernel(germ.linear.gradient(-1))
            cusp = both(germ.regular, spectrum.has_zeros(polynomial, 2), quadratic)
            yield Lemma(implies(cusp, negation(node)), "A cusp has two hyperbolic sectors (Andreev).")
            entries = (entry for row in germ.linear.jet.jacobian for entry in row)
            skipped = both(germ.smooth, any_of(map(nonzero, entries)))
        yield from by_cases(assumptions, both(remaining, negation(skipped)), partial(by_blow_up, germ, node))
    if size > 1:
        rough = both(germ.equilibrium, negation(germ.smooth))
        if size > 2 and not is_large:
            rough = either(rough, both(regular, is_zero(polynomial[-1])))
        yield from by_cases(assumptions, rough, partial(along_a_ray, germ, node))
    if size > 1 and germ.region is not TRUE:
        yield from in_a_hyperplane(germ, asked, assumptions, theorems)
    if germ.conservation_laws:
        argument = "A linear function of the state is conserved, and nearby orbits have other values of it."
        yield Lemma(implies(both(germ.regular, thick), negation(node)), argument)
    singular = both(regular, is_zero(polynomial[-1]))
    yield from by_cases(assumptions, singular, partial(_not_isolated, germ, node))
    yield from focal
    if is_large and not asked.hinted_functions:
        regular = both(regular, *map(is_zero, polynomial[1:]))
    yield from by_cases(assumptions, regular, partial(_by_volume, germ, node))
    yield from by_cases(assumptions, regular, partial(by_lyapunov, germ, asked.hinted_functions, node))


def _by_focal_values(
    germ: Germ, asked: Posed, assumptions: Assumptions, thick: Term, cones: tuple[Vector, ...]
) -> Iterator[Lemma]:
    node, planar = asked.node, len(germ.state) == 2
    values: Vector = ()
    for order, (premise, value) in enumerate(focal_values(germ, assumptions), 1):
        values += (value,)
        falls, rises = both(premise, negative(value)), both(premise, positive(value))
        statements = [implies(falls, node), implies(both(rises, thick), negation(node))]
        argument = (
            f"At an imaginary pair, the sign of focal value {order}, the first that is not zero, decides."
        )
        yield Lemma(both(*statements), argument, FocalValues(values, cones))
        if planar and seeks_centre(order, value, assumptions, premise):
            yield from centre_lemmas(germ, asked, assumptions, both(premise, thick), negation(node))


def _on_a_line(germ: Germ, node: Term, case: Case) -> Lemma | None:
    """The sign of the field decides. A leading power below 1 joins a side to the point in finite time."""
    domain = germ.system.field.defined
    inside, beyond = [], []
    for way in (ONE, -ONE):
        if _holds_on_ray(germ, both(domain, germ.region), [way], case):
            inside.append(_radial_term(germ, [way], case))
        elif _holds_on_ray(germ, domain, [way], case):
            beyond.append(way)
    if not inside:
        return None
    argument = "The leading term of the field gives its sign on each side of the point."
    if any(sign >= 0 for sign, _ in inside):
        return Lemma(negation(node), argument)
    if not beyond or case.holds(germ.unique):
        return Lemma(node, argument)
    arrives = any(case.sign(power - 1) < 0 for _, power in inside)
    if arrives or truth(germ.region, germ.state, case, lambda q: case.sign(germ.at_point(q))):
        sign, power = _radial_term(germ, beyond, case)
        if sign > 0 and case.sign(power - 1) < 0:
            why = "On the far side its power is below 1, so a solution leaves the point itself (Peano)."
            return Lemma(negation(node), f"{argument} {why}")
    return Lemma(node, argument)


def _holds_on_ray(germ: Germ, condition: Term, direction: Sequence[Term], case: Case) -> bool:
    return truth(
        condition, germ.state, case, lambda q: sign_near_origin(germ.along(q, direction, case), case)
    )


def _radial_term(germ: Germ, direction: Sequence[Term], case: Case) -> tuple[int, Term]:
    """The sign and the power of the leading term of the field's outward component on a ray."""
    speed = germ.along(matrices.dot(direction, germ.field), direction, case)
    if not (sign := sign_near_origin(speed, case)):
        return 0, ONE
    ((above,),), ((below,),) = (leading(series, case) for series in speed)
    return sign, above - below


def along_a_ray(germ: Germ, node: Term, case: Case) -> Lemma | None:
    """A ray that the field points along holds a solution, however rough the field is beside it."""
    within = replace(germ, region=both(germ.system.field.defined, germ.region))
    axes = [tuple(way * d for d in axis) for axis in matrices.identity(len(germ.state)) for way in (1, -1)]
    others = () if case.holds(germ.smooth) else product((ONE, NOUGHT, -ONE), repeat=len(germ.state))
    for direction in dict.fromkeys((*axes, *islice(others, MAX_DIRECTIONS))):
        if all(d is NOUGHT for d in direction) or not within.contains_ray(direction, case):
            continue
        pairs = combinations(zip(direction, germ.field, strict=True), 2)
        across = (germ.along(a * g - b * f, direction, case) for (a, f), (b, g) in pairs)
        with suppress(Undecided):
            is_orbit = not any(leading(above, case) for above, _ in across)
            if is_orbit and _radial_term(germ, direction, case)[0] > 0:
                ray = f"({', '.join(map(str, direction))})"
                return Lemma(negation(node), f"The field points outwards along the ray in direction {ray}.")
    return None


def by_blow_up(germ: Germ, node: Term, case: Case) -> Lemma | None:
    chart = chart_of(germ, case)
    around = pieces(chart)
    if around is None:
        return _by_divergence(germ, node, case)
    inside = [piece for piece in around if piece]
    lone = [
        k for k in range(4) if chart.has_axis[k] and not (chart.has_quadrant[k - 1] or chart.has_quadrant[k])
    ]
    rays = [chart.axis(k) for k in lone]
    argument = (
        described(around) if inside else "The region is an orbit, and the field's leading term on it decides."
    )
    # Orbits from the returning part of an elliptic sector stay near the point.
    leaves = any(p.kind is not Kind.ATTRACTING and (p.whole or p.kind is not Kind.ELLIPTIC) for p in inside)
    if leaves or any(ray and ray.radial > 0 for ray in rays):
        return Lemma(negation(node), argument)
    if not ((inside or rays) and all(rays) and all(piece.kind is Kind.ATTRACTING for piece in inside)):
        return None
    # Where solutions are not unique, one might pass through the point and leave outside the region.
    return Lemma(node, argument) if case.holds(germ.unique) or chart.keeps_orbits_apart() else None


def _by_divergence(germ: Germ, node: Term, case: Case) -> Lemma | None:
    """Where orbits circle the point, the area inside one turn shrinks or grows with the divergence."""
    if not case.holds(germ.smooth):
        return None
    start = "Blow-up shows that orbits circle the point, and the divergence nearby is"
    if is_positive(germ, germ.divergence, case, strictly=False, hard=True):
        return Lemma(negation(node), f"{start} never negative (Bendixson).")
    if is_positive(germ, -germ.divergence, case, strictly=False, hard=True):
        above, _ = expand(germ.displaced(germ.divergence, list(map(variable, germ.state))), germ.state, case)
        if leading(above, case):
            return Lemma(node, f"{start} negative almost everywhere (Bendixson).")
    return None


def _by_volume(germ: Germ, node: Term, case: Case) -> Lemma | None:
    if germ.is_interior(case) and is_positive(germ, germ.divergence, case, strictly=False, hard=False):
        return Lemma(
            negation(node), "The divergence is never negative nearby, so volumes do not shrink (Liouville)."
        )
    return None


def _not_isolated(germ: Germ, node: Term, case: Case) -> Lemma | None:
    lemma = Lemma(negation(node), "Other equilibria of the region lie arbitrarily near the point.")
    distance = variable(germ.state[0])
    for direction in (*matrices.identity(len(germ.state)), *matrices.transpose(germ.linear.adjugate)):
        if not case.holds(any_of(map(nonzero, direction))):
            continue
        along = [germ.displaced(f, [distance * d for d in direction]) for f in germ.field]
        sides = (direction, [-d for d in direction])
        if case.holds(germ.vanishes_identically(*along)) and any(germ.contains_ray(d, case) for d in sides):
            return lemma
    if len(germ.state) > 1 and germ.is_interior(case):
        for factor in _common_factors(germ.field):
            slopes = any_of(nonzero(germ.at_point(derivative(factor, name))) for name in germ.state)
            if case.holds(both(germ.is_analytic(factor), is_zero(germ.at_point(factor)), slopes)):
                return lemma
    return None


def _common_factors(field: Sequence[Term]) -> list[Term]:
    each = [[factor for factor, n in factors(f) if n > 0] for f in field if f is not NOUGHT]
    return [factor for factor in (each[0] if each else []) if all(factor in others for others in each)]


def in_a_hyperplane(germ: Germ, asked: Posed, assumptions: Assumptions, own: Theorems) -> Iterator[Lemma]:
    """A region within an invariant hyperplane through the point is a question in one dimension fewer."""
    for wall in (*germ.offsets, *(c.args[0] for c in conjuncts(germ.region) if c.is_equation)):
        slopes = [derivative(wall, name) for name in germ.state]
        k = next((k for k, s in enumerate(slopes) if s.op == Op.CONSTANT and s is not NOUGHT), None)
        if k is None or (height := variable(germ.state[k]) - wall / slopes[k]).free & {germ.state[k]}:
            continue
        if not wall.is_rational_function or any(s.free.intersection(germ.state) for s in slopes):
            continue
        plane, through = {germ.state[k]: height}, is_zero(germ.at_point(wall))
        invariant = both(germ.regular, through, germ.vanishes_identically(substitute(germ.rate(wall), plane)))
        if assumptions.proves(implies(germ.region, is_zero(wall))) and is_possible(assumptions, invariant):
            *field, defined, region = substitute_all(
                (*germ.field, germ.system.field.defined, germ.region), plane
            )
            del field[k]
            system = System(germ.state[:k] + germ.state[k + 1 :], Value(tuple(field), defined))
            smaller = asked.node.data.of(system, [germ.point[:k] + germ.point[k + 1 :]], [region])
            for lemma in own(posed(smaller, assumptions), assumptions, None):
                argument = f"The region lies in the invariant plane {spell(wall)} = 0. {lemma.argument}"
                yield Lemma(
                    implies(invariant, replace_term(lemma.statement, {smaller: asked.node})), argument
                )
            return
