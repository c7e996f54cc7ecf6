"""Each theorem on flows is offered a right witness, and a near miss for each hypothesis, with no search."""

import pytest

from corrigenda.kernel.binding import replace
from corrigenda.kernel.meaning.functions import orbits, stability
from corrigenda.kernel.meaning.local.normal_forms import focal_value
from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.proof import Rejected, refuted
from corrigenda.kernel.terms import (
    ANY,
    FALSE,
    NOUGHT,
    ONE,
    POSITIVE,
    TRUE,
    ZERO,
    as_term,
    both,
    conjuncts,
    either,
    function,
    is_zero,
    monomial,
    negative,
    nonnegative,
    nonpositive,
    nonzero,
    positive,
    sqrt,
    total,
    variable,
)
from corrigenda.kernel.theorems.absorption import Absorption, Neighbourhood, Receding
from corrigenda.kernel.theorems.attraction import Attraction
from corrigenda.kernel.theorems.comparison import Boundedness, Coercive, Comparison, Trap
from corrigenda.kernel.theorems.confinement import Invariance, Union
from corrigenda.kernel.theorems.crossing import AFTER, BEFORE, Exit, NoCrossing, Rates
from corrigenda.kernel.theorems.darboux import Darboux
from corrigenda.kernel.theorems.focal_values import FocalValues
from corrigenda.kernel.theorems.hypotheses import Hypotheses
from corrigenda.kernel.theorems.lasalle import Extremes, LaSalle
from corrigenda.kernel.theorems.leading_form import LeadingForm
from corrigenda.kernel.theorems.limit_sets import BoundedOrbits, Entering, LimitPoint, RestingOutside, Tail
from corrigenda.kernel.theorems.linearisation import FirstApproximation, RivalSink
from corrigenda.kernel.theorems.lyapunov import Lyapunov
from corrigenda.kernel.theorems.monotony import Monotony
from corrigenda.kernel.theorems.nagumo import Nagumo
from corrigenda.kernel.theorems.persistence import Extinction, Persistence, Repeller
from corrigenda.kernel.theorems.repulsion import (
    Apart,
    Avoiding,
    NoAttraction,
    NoAttractor,
    NoConnection,
    Repulsion,
)
from corrigenda.kernel.theorems.segments import Radial, Segment
from corrigenda.kernel.theorems.winding import OneSignedDivergence, OnlySaddles
from corrigenda.search.algebra.search import Context

x, y = variable("state#0"), variable("state#1")
ORIGIN, QUADRANT = (NOUGHT, NOUGHT), both(positive(x), positive(y))


def answer(theorem, question, field, points=(), regions=(), domain=TRUE, hints=()):
    """The truth value that the kernel gives the question by this theorem, or None."""
    system = System(("state#0", "state#1")[: len(field)], Value(tuple(map(as_term, field)), domain))
    node = question.of(system, [tuple(map(as_term, point)) for point in points], regions, hints)
    asked = question.read(node)
    given = Hypotheses(asked.system)

    def is_impossible(condition):
        proof = Context().refutation(condition)
        return proof is not None and refuted(condition, proof)

    try:
        conclusion = theorem.conclusion(given, asked)
    except Rejected:
        return None
    if not all(is_impossible(obligation.denial) for obligation in given.obligations):
        return None
    denied = {True: replace(conclusion, {node: FALSE}), False: replace(conclusion, {node: TRUE})}
    return next((value for value, denial in denied.items() if is_impossible(denial)), None)


def is_kept(barrier, region, *field, domain=TRUE):
    return answer(Invariance((barrier,)), orbits.INVARIANT, field, (), [region], domain)


def test_nagumo():
    half, disc, cusp = nonnegative(x), nonpositive(x**2 + y**2 - 1), nonpositive(x**3)
    assert is_kept(Nagumo(half), half, y**2 - x, 1)
    assert is_kept(Nagumo(disc), disc, -y, x)
    assert not is_kept(Nagumo(half), half, y - x, 1), "it points outwards"
    assert not is_kept(Nagumo(half), half, -sqrt(function("abs", x))), "not Lipschitz"
    assert not is_kept(Nagumo(cusp), cusp, 1), "the gradient vanishes"
    assert not is_kept(Nagumo(nonzero(x)), nonzero(x), 1), "no faces"
    assert not is_kept(Nagumo(half), nonnegative(x - 1), -x), "the set is not the region"
    assert not is_kept(Nagumo(nonnegative(x - 1)), half, 1), "the orbits do not start in it"


def test_monotony_and_union():
    half, right = nonnegative(x), nonnegative(x - 1)
    assert is_kept(Monotony(half), half, sqrt(function("abs", x)))
    assert not is_kept(Monotony(half), half, -sqrt(function("abs", x))), "orbits move away"
    assert not is_kept(Monotony(positive(x)), positive(x), -x / sqrt(function("abs", x)), domain=nonzero(x))
    assert not is_kept(Monotony(nonpositive(1 / x)), negative(x), 1), "the function jumps"
    outer = either(nonpositive(x), right)
    assert not is_kept(Union((Monotony(nonpositive(x)), Monotony(right))), outer, 1), "one part is left"
    assert is_kept(Union((Nagumo(nonpositive(x)), Nagumo(right))), outer, x)


def test_crossings():
    upper, wall = nonnegative(y), nonzero(x)
    assert is_kept(NoCrossing(upper, Rates(3)), upper, 1, x**2)
    assert not is_kept(NoCrossing(upper, Rates(2)), upper, 1, x**2), "the order is too low"
    assert not is_kept(NoCrossing(upper, Rates(3)), upper, 1, -(x**2)), "it sets off outwards"
    assert not is_kept(NoCrossing(wall, Rates(1)), wall, 1), "it arrives outside"
    assert is_kept(NoCrossing(upper, Rates(1, ((y, y, x),))), upper, 1, x * y)
    assert not is_kept(NoCrossing(upper, Rates(1, ((y, y, x),))), upper, 1, x * y - 1), "a wrong cofactor"
    assert not is_kept(NoCrossing(upper, Rates(1, ((y, NOUGHT, x),))), upper, 1, -1), "no factor"


def test_exits():
    def leaves(theorem, region, speed, domain=TRUE):
        return answer(theorem, orbits.INVARIANT, [speed], (), [region], domain) is False

    half = nonnegative(x)
    assert leaves(Exit(Rates(1), AFTER, half), half, -1)
    assert leaves(Exit(Rates(1), BEFORE, positive(x), (NOUGHT,)), positive(x), -1)
    assert not leaves(Exit(Rates(1), AFTER, half), half, 1)
    assert not leaves(Exit(Rates(1), AFTER, half, (ONE,)), half, -1), "not at this point"
    assert not leaves(Exit(Rates(1), AFTER, half), half, -1, half), "the domain ends there"
    assert not leaves(Exit(Rates(1), AFTER, half), nonpositive(x), -1), "another region"


def test_the_linear_part():
    def attracts(field, region=TRUE, point=ORIGIN):
        return answer(FirstApproximation(((ONE, ONE),)), stability.ATTRACTOR, field, [point], [region])

    assert attracts([-x, -y]) is True
    assert attracts([x, -y], QUADRANT) is False
    assert attracts([x, -y], is_zero(x)) is None, "the region is the stable manifold"
    assert attracts([-x, y**3]) is None
    assert attracts([-x, -y], point=(1, 0)) is None, "no equilibrium"
    assert attracts([-x + 2 * function("abs", x), -y]) is None, "not smooth"


@pytest.mark.parametrize("cubic", [-1, 1])
def test_focal_values(cubic):
    def decided(question, trace=0, factor=1, region=TRUE):
        field = (trace * x - y + cubic * x * (x**2 + y**2), x + cubic * y * (x**2 + y**2))
        value = focal_value(System(("state#0", "state#1"), Value(field)).at(ORIGIN), ONE, 1)
        theorem = FocalValues((factor * value,), ((ONE, ONE),))
        return answer(theorem, question, field, [ORIGIN], [region] * question.regions)

    # In polar coordinates r' = cubic·r³.
    assert decided(stability.ATTRACTOR) is (cubic < 0)
    assert decided(stability.CENTRE) is False
    assert decided(stability.ATTRACTOR, factor=-1) is None
    assert decided(stability.ATTRACTOR, trace=-cubic) is None
    assert decided(stability.ATTRACTOR, region=both(is_zero(x), is_zero(y))) is (True if cubic < 0 else None)


def form(scale, *summands, signs=(POSITIVE, POSITIVE)):
    rows, origin = tuple((p, as_term(a), as_term(b)) for p, a, b in summands), {x: NOUGHT, y: NOUGHT}
    monomials = [monomial(zip((x, y), row[0], strict=False)) for row in rows]
    forms = tuple(
        total(replace(row[k], origin) * m for row, m in zip(rows, monomials, strict=True)) for k in (1, 2)
    )
    return LeadingForm(as_term(scale), signs, rows, forms)


def test_lyapunov():
    axes = (Darboux(positive(x), -x), Darboux(positive(y), x - y))
    summands = [((2, 0), 1, 0), ((1, 1), 0, -1), ((0, 2), 0, 1)]

    def is_stable(shape, barriers=axes, functions=(x, y), region=QUADRANT, field=(-(x**2), y * (x - y))):
        return answer(Lyapunov(barriers, functions, shape), stability.ATTRACTOR, field, [ORIGIN], [region])

    assert is_stable(form(1, *summands))
    assert not is_stable(form(1, *summands), (), region=TRUE), "a saddle-node outside the quadrant"
    assert not is_stable(form(1, *summands[:2])), "the form is not the rate"
    assert not is_stable(form(1, *summands), functions=(x + 1, y)), "V does not vanish"
    growing = {"barriers": (axes[0], Darboux(positive(y), y)), "field": (-(x**2), y**2)}
    assert not is_stable(form(1, summands[0], ((0, 2), 0, -1)), **growing), "V rises"
    assert not is_stable(form(-1, ((2, 0), -1, 0), ((0, 2), 0, 1)), **growing), "a negative scale"
    assert not is_stable(form(1, summands[0], summands[2]), functions=(x, -y), **growing), "V is indefinite"
    assert not is_stable(form(1, summands[0]), functions=(x, NOUGHT), **growing), "V is semidefinite"
    resting = {"barriers": (axes[0], Darboux(positive(y), NOUGHT)), "field": (-(x**2), 0)}
    assert not is_stable(form(1, summands[0]), **resting), "V' vanishes on an axis"


# Near the origin x falls where y is much larger, yet no orbit of the quadrant tends to it.
PASSING = (x * (x - y**2), y * (2 * x - y))
AXES = (Darboux(positive(x), x - y**2), Darboux(positive(y), 2 * x - y))
SHARE = form(x + y, ((2, 0), 1, 0), ((1, 1), 1 - y, -1), ((0, 2), -y, 1 - y))
AVOIDING = Avoiding(QUADRANT, AXES, Repulsion(x, x / (x + y), SHARE))


def test_repulsion():
    def avoids(repulsion, field=PASSING, barriers=AXES):
        theorem = NoAttraction(Avoiding(QUADRANT, barriers, repulsion))
        return answer(theorem, orbits.ATTRACTS, field, [ORIGIN], [QUADRANT]) is False

    assert avoids(AVOIDING.avoidance)
    assert not avoids(Apart())
    assert not avoids(Repulsion(x, ONE, form(1, ((1, 0), 1, 0), ((0, 1), -y, 0)))), "x alone may fall"
    assert not avoids(Repulsion(x, ONE, form(1, ((1, 0), 1 - y**2 / x, 0)))), "a coefficient jumps"
    assert not avoids(Repulsion(x, ONE, form(1, ((1, 0), 1, 0), ((0, 2), -1, 0)))), "not homogeneous"
    sink = {"field": (-x, -y), "barriers": (Darboux(positive(x), -ONE), Darboux(positive(y), -ONE))}
    assert not avoids(Repulsion(1 / x, ONE, form(1, ((0, 0), 1, 0))), **sink), "f does not vanish"
    assert not avoids(Repulsion(x, ONE, form(1, ((0, 0), -1, 0))), **sink), "f falls"
    slow = {"field": (0 * x, -y), "barriers": (Darboux(positive(x), NOUGHT), sink["barriers"][1])}
    assert not avoids(Repulsion(x, 1 / y, form(1, ((0, 0), 0, 1))), **slow), "the ratio is unbounded"


def test_what_avoiding_orbits_deny():
    def attracts(region, question=orbits.ATTRACTS, orbits_=AVOIDING, hypersurface=None):
        return answer(NoAttraction(orbits_, hypersurface), question, PASSING, [ORIGIN], [region])

    line = is_zero(x - y)
    thin = Avoiding(both(QUADRANT, line), AXES, AVOIDING.avoidance)
    assert attracts(line, hypersurface=x - y) is False
    assert attracts(QUADRANT, orbits.ATTRACTS_ALL, thin) is False
    assert attracts(QUADRANT, orbits_=thin) is None, "a null set"
    assert attracts(QUADRANT, orbits_=thin, hypersurface=NOUGHT) is None, "no hypersurface"
    assert attracts(is_zero(x), hypersurface=x) is None, "no such orbit is in the region"
    beside = NoAttractor(AVOIDING, (ONE, ONE))
    assert answer(beside, stability.ATTRACTOR, PASSING, [ORIGIN], [QUADRANT]) is False
    assert answer(beside, stability.ATTRACTOR, PASSING, [ORIGIN], [is_zero(x)]) is None


def test_connections():
    def joins(theorem, speed, start, end):
        return answer(theorem, orbits.CONNECTION, [speed], [(start,), (end,)])

    logistic = x * (1 - x)
    assert joins(Segment(), logistic, 0, 1) is True
    assert joins(Segment(), logistic, 1, 0) is None
    assert joins(Segment(), logistic * (2 * x - 1) ** 2, 0, 1) is None, "an equilibrium between"
    assert answer(Segment(), orbits.CONNECTION, [logistic, logistic], [ORIGIN, (1, 0)]) is None, (
        "not parallel"
    )
    growth = form(1, ((0,), 1 - x, 0), signs=(ANY,))
    right, left = (
        Avoiding(positive(side), (Darboux(positive(side), 1 - x),), Repulsion(side, ONE, growth))
        for side in (x, -x)
    )
    assert joins(NoConnection((right, left), ()), logistic, 1, 0) is False
    assert joins(NoConnection((left,), ()), logistic, 1, 0) is None, "a case is missing"
    assert joins(NoConnection((), (right, left)), logistic, 0, 1) is None, "the wrong direction of time"


def test_radial_orbits():
    def attracts(field, start=TRUE, question=orbits.ATTRACTS, excepted=()):
        return answer(Attraction((Radial(start),), excepted), question, field, [ORIGIN], [TRUE])

    assert attracts([-x, -y])
    assert not attracts([-x, y])
    assert not attracts([-x * (1 - x), -y * (1 - x)]), "it turns round"
    assert not attracts([-x, -y], nonzero(x)), "the region is not covered"
    assert attracts([-x, -y], nonzero(x), excepted=(x,))
    assert not attracts([-x, -y], nonzero(x), orbits.ATTRACTS_ALL, (x,))
    assert not attracts([-x, -y], FALSE, excepted=(NOUGHT,)), "no null set"


def power_of_x(degree, *lower, sign=POSITIVE):
    return Coercive((degree,), (sign,), (((degree,), ONE), *(((k,), as_term(c)) for k, c in lower)))


def trap(cofactor, function=x, minorant=None, far=None):
    comparison = Comparison(function, (), minorant or power_of_x(1), far or (power_of_x(1, (0, -1)),))
    return Trap(positive(x), (Darboux(positive(x), cofactor),), (comparison,))


def test_comparison():
    def is_bounded(witness, cofactor, region=None):
        return answer(Boundedness((witness,)), orbits.BOUNDED, [x * cofactor], (), [region or positive(x)])

    assert is_bounded(trap(1 - x), 1 - x)
    assert not is_bounded(trap(1 - x), 1 - x, nonzero(x)), "the region is not covered"
    assert not is_bounded(trap(x), x), "it rises"
    assert not is_bounded(trap(x, -x), x), "the function does not grow"
    assert not is_bounded(trap(x, -x, Coercive((1,), (POSITIVE,), (((1,), -ONE),))), x), "nor its minorant"
    assert not is_bounded(trap(x, -x, power_of_x(1, (2, -1), (0, -9))), x), "a term is too high"
    assert not is_bounded(trap(x, far=(Coercive((1,), (POSITIVE,), (((1,), -x),)),)), x), (
        "a coefficient grows"
    )
    assert not is_bounded(trap(x, far=(Coercive((1,), (ZERO,), (((1,), -ONE),)),)), x), "a wrong cone"
    assert not is_bounded(trap(x, far=(Coercive((0,), (ANY,), (((0,), -ONE),)),)), x), "it is never far"
    assert not is_bounded(Trap(positive(x), (Darboux(positive(x), x),), ()), x), "no comparison"


def enters(target, *steps, cofactor=1 - x, domain=TRUE, **timing):
    theorem = Entering((), (BoundedOrbits(trap(cofactor), (), steps, **timing),))
    return answer(theorem, orbits.ENTERS, [x * cofactor], (), [positive(x), target], domain)


def test_limit_sets():
    below, near, above = nonpositive(x - 1), negative(x - 2), positive(2 * x - 1)
    assert enters(near, Extremes(below), Neighbourhood(near))
    assert not enters(below, Extremes(below), Neighbourhood(below)), "the limit is on its edge"
    assert not enters(near, Extremes(below))
    assert not enters(negative(x - 1), Extremes(negative(x - 1)), Neighbourhood(negative(x - 1)))
    assert not enters(near, Extremes(below), Neighbourhood(near), domain=positive(x)), "it may not last"
    assert not enters(near, LaSalle(x), Neighbourhood(near)), "x is not monotone"
    rising = (LaSalle(-x), Receding(x, 1 - x))
    assert enters(above, Absorption(Nagumo(above), rising))
    assert not enters(above, Absorption(Nagumo(above), rising[:1])), "the origin is left"
    assert not enters(above, Absorption(Nagumo(above), (LaSalle(x), Receding(x))), cofactor=-x), "x falls"
    assert not enters(above, Absorption(Nagumo(above), (LaSalle(x), Receding(x, -ONE))), cofactor=-x)
    assert not enters(FALSE, Receding(x, ONE), Neighbourhood(FALSE)), "x does not vanish on the limit set"


def test_a_change_of_time():
    def ends_small(speed, field):
        steps = (LaSalle(x), Neighbourhood(negative(x - 1)))
        theorem = Entering((), (BoundedOrbits(trap(-ONE), (), steps, speed, (field,)),))
        return lambda rate: answer(
            theorem, orbits.ENTERS, [rate], (), [positive(x), negative(x - 1)], nonzero(x)
        )

    assert ends_small(x**2, -x)(-1 / x)
    assert not ends_small(x**2, -x)(1 / x), "another field"
    assert not ends_small(-(x**2), -x)(1 / x), "time is reversed"


def test_an_equilibrium_outside_the_target():
    def denied(speed, target):
        return answer(RestingOutside(), orbits.ENTERS, [speed], (), [positive(x), target]) is False

    assert denied(1 - x, positive(x - 1))
    assert not denied(1 - x, positive(x))
    assert not denied(-1 - x, positive(x - 1))


def test_a_limit_point():
    def tends_to(point, *others, weight=1):
        volterra = LaSalle(x - function("log", x), 1, ((as_term(weight), x),), x)
        steps = (volterra,)
        theorem = Attraction((LimitPoint(BoundedOrbits(trap(1 - x), (), steps), others),))
        return answer(theorem, orbits.ATTRACTS_ALL, [x * (1 - x)], [(point,)], [positive(x)])

    assert tends_to(1)
    assert not tends_to(0)
    assert not tends_to(1, weight=2), "the logarithm is not the function's"
    assert not tends_to(0, ((ONE,), Apart())), "the other point is not avoided"


def test_only_saddles():
    def limit(field, polygon):
        given = Hypotheses(System(("state#0", "state#1"), Value(field)))
        try:
            OnlySaddles(polygon).after(given, Tail(polygon, TRUE))
        except Rejected:
            return False
        return all(Context().refutation(obligation.denial) for obligation in given.obligations)

    assert limit((x, -y), TRUE)
    assert limit((-y, x), positive(x))
    assert not limit((-y, x), positive(x + 1)), "a centre is inside"
    assert not limit((-y, x), positive(x**2 + y**2 - 1)), "a ring is not convex"
    assert not limit((-y, x), nonzero(x))
    assert not limit((-y / (x**2 + y**2), x / (x**2 + y**2)), TRUE), "a pole is inside"


def test_persistence():
    def persists(cofactor, quantity=x, rate=None, start=nonnegative, region=None, faces=1, domain=TRUE):
        comparison = Comparison(x, (), power_of_x(1), (power_of_x(1, (0, -2)),))
        witness = Trap(start(x), (Darboux(start(x), cofactor),), (comparison,))
        repeller = Repeller(((x, rate or cofactor),), ())
        theorem = Persistence(witness, (repeller,) * faces, ())
        regions = [region or positive(x), positive(quantity)]
        return answer(theorem, orbits.PERSISTENT, [x * cofactor], (), regions, domain, [quantity])

    assert persists(1 - x)
    assert not persists((1 - x) * (2 * x - 1)), "the boundary attracts"
    assert not persists(-x), "its rate is zero"
    assert not persists(-x, rate=ONE), "a wrong rate"
    assert not persists(1 - x, region=nonnegative(x)), "an orbit starts on the boundary"
    assert not persists(1 - x, x - 1), "the quantity is not positive"
    assert not persists(NOUGHT, faces=0, start=positive), "the set is not closed"
    assert not persists(-x, faces=0, start=positive), "the set is not closed"
    assert not persists(NOUGHT, 1 / (1 + x), faces=0), "bounded orbits, with no common bound"


def test_extinction():
    def dies(theorem, speed, quantity):
        regions = [positive(x), positive(quantity)]
        return answer(theorem, orbits.PERSISTENT, [speed], (), regions, hints=[quantity]) is False

    decay = Extinction((NOUGHT,), Radial(positive(x)))
    assert dies(decay, -x, x)
    assert not dies(decay, -x, x + 1)
    assert not dies(decay, -x, 1 / x), "the quantity is not continuous"
    assert not dies(decay, x, x)
    assert dies(Extinction((), None), 1 - x, x - 1)
    assert not dies(Extinction((), None), -x * (x - 1), x), "the equilibrium is outside the region"


def test_dulac():
    def limit(field, function=ONE, polygon=TRUE):
        given = Hypotheses(System(("state#0", "state#1"), Value(field)))
        theorem = OneSignedDivergence(polygon, conjuncts(polygon), function, (), ORIGIN)
        try:
            theorem.after(given, Tail(polygon, TRUE))
        except Rejected:
            return False
        return all(Context().refutation(obligation.denial) for obligation in given.obligations)

    assert limit((y, -x - y**3))
    assert limit((x * (2 - x - y), y * (x - 1)), 1 / (x * y), QUADRANT)
    assert not limit((y, -x)), "the divergence vanishes"
    assert not limit((y, -x + y * (1 - x**2))), "it changes sign"
    shrink = 1 - x**2 - y**2
    assert not limit((-y + x * shrink, x + y * shrink), 1 / (x**2 + y**2)), "B has a pole inside"
    assert not limit((x * (2 - x - y), y * (x - 1)), 1 / (x * y), both(QUADRANT, negative(x + y - 9))), (
        "three faces"
    )
    assert not limit((-x, 0 * y)), "a line of equilibria"


def test_a_rival_sink():
    def denied(point, region, rival, direction=NOUGHT):
        theorem = RivalSink((direction,), (as_term(rival),))
        return answer(theorem, orbits.ATTRACTS, [x - x**3], [(point,)], [region]) is False

    assert denied(1, TRUE, -1)
    assert denied(1, negative(x + 1), -1, -ONE)
    assert not denied(1, positive(x), -1), "it is outside"
    assert not denied(1, positive(x), 1), "it is the point"
    assert not denied(1, nonnegative(x), 0, ONE), "it is no sink"
