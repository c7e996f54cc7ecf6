"""Stability in Lyapunov's sense for maps and delay equations, as far as a few derivatives decide it."""

from collections.abc import Callable
from typing import Any, TypeVar

from corrigenda.kernel.binding import substitute
from corrigenda.kernel.meaning.registry import meaning_for
from corrigenda.kernel.meaning.system import DelaySystem, System
from corrigenda.kernel.meaning.values import Value, apart, conjunction, denial, predicate
from corrigenda.kernel.oracles import Unsettled
from corrigenda.kernel.regularity import interior
from corrigenda.kernel.terms import TRUE, ZERO, Op, Term, all_of, both, conjuncts, either, negation, variable
from corrigenda.language.kinds import Kind

_REASON = "the first terms of the Taylor series do not decide stability here"
_STABLE, _ATTRACTIVE = Unsettled("stability", _REASON), Unsettled("attraction", _REASON)
_EVERYWHERE = Value(TRUE, is_condition=True)
_Criterion = TypeVar("_Criterion", bound=Callable[[Any, Value], tuple[Value, Value, Value]])


def unsettled(meaning: Unsettled, system: System, point: Value, *others: Term) -> Term:
    """An open question about the point, which changes with all that the answer may depend on."""
    names = system.field.free.difference(system.state)
    if isinstance(system, DelaySystem):
        names = system.whole.field.free.difference(system.whole.state) | system.delay.free
    return meaning((), (*point.vector, *map(variable, sorted(names)), *others))


def by_first_approximation(kind: Kind) -> Callable[[_Criterion], _Criterion]:
    """Defines `attractor`, `stable` and `unstable` from three conditions, and leaves all else open.

    They say that the point is an equilibrium; asymptotically stable; unstable if there is room around it.
    """

    def register(criterion: _Criterion) -> _Criterion:
        def holds(meanings: tuple[Unsettled, ...], system: System, point: Value, region: Value) -> Value:
            equilibrium, *tests = criterion(system, point)
            attracts, repels = (both(test.defined, test.term) for test in tests)
            inside, defined = apart(region, system.state)
            whole = system.whole if isinstance(system, DelaySystem) else system
            edges = all_of(c for c in conjuncts(whole.field.defined) if c.op != Op.SIGN or c.data & ZERO)
            there = dict(zip(whole.state, point.vector * 2, strict=False))
            has_room = substitute(interior(both(edges, inside), whole.state), there)
            asked = (unsettled(m, system, point, m(system.state, (inside,))) for m in meanings)
            truth = either(attracts, both(negation(both(repels, has_room)), *asked))
            return conjunction(equilibrium, predicate(truth, point, Value(inside, defined)))

        def attractor(system: System, point: Value, region: Value = _EVERYWHERE, **_: Any) -> Value:
            return holds((_STABLE, _ATTRACTIVE), system, point, region)

        def stable(system: System, point: Value, region: Value = _EVERYWHERE, **_: Any) -> Value:
            return holds((_STABLE,), system, point, region)

        def unstable(system: System, point: Value, **_: Any) -> Value:
            return conjunction(criterion(system, point)[0], denial(stable(system, point)))

        for meaning in (attractor, stable, unstable):
            meaning_for(kind)(meaning)
        return criterion

    return register
