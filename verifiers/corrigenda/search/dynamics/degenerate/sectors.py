"""Lemmas on the numbers of hyperbolic, parabolic and elliptic sectors."""

from collections.abc import Iterator

from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Term, all_of, has_sign, sign_of
from corrigenda.search.algebra.lemmas import Assumptions, Lemma
from corrigenda.search.dynamics.degenerate.cases import Case, by_cases
from corrigenda.search.dynamics.degenerate.charts import chart_of
from corrigenda.search.dynamics.degenerate.germs import Germ
from corrigenda.search.dynamics.degenerate.portrait import (
    Kind,
    count_range,
    described,
    parabolic_range,
    pieces,
)
from corrigenda.search.dynamics.hints import Posed


def hyperbolic(asked: Posed, assumptions: Assumptions, _wanted: bool | None) -> Iterator[Lemma]:
    return _counted(asked, assumptions, Kind.HYPERBOLIC)


def elliptic(asked: Posed, assumptions: Assumptions, _wanted: bool | None) -> Iterator[Lemma]:
    return _counted(asked, assumptions, Kind.ELLIPTIC)


def parabolic(asked: Posed, assumptions: Assumptions, _wanted: bool | None) -> Iterator[Lemma]:
    return _counted(asked, assumptions, None)


def _between(count: Term, low: int, high: int) -> Term:
    """As a comparison with each small number, so that a clash with a claim shows without a solver."""
    signs = [{sign_of(n - k) for n in range(low, high + 1)} for k in range(max(high + 2, 7))]
    return all_of(has_sign(count - k, sum(possible)) for k, possible in enumerate(signs))


def _counted(asked: Posed, assumptions: Assumptions, kind: Kind | None) -> Iterator[Lemma]:
    germ = Germ(asked.system, asked.points[0], asked.regions[0])

    def rule(case: Case) -> Lemma:
        chart = chart_of(germ, case)
        if any(
            chart.has_quadrant[k - 1] and chart.has_quadrant[k] and not chart.has_axis[k] for k in range(4)
        ):
            raise Undecided("the region has a slit")
        around = pieces(chart)
        if around is None:
            # Whether a focus counts as one parabolic sector is a matter of convention.
            argument = (
                "Blow-up along the Newton polygon finds no characteristic orbit: orbits circle the point."
            )
            return Lemma(_between(asked.node, 0, int(kind is None)), argument)
        bounds = parabolic_range(around) if kind is None else count_range(around, kind)
        return Lemma(_between(asked.node, *bounds), described(around))

    return by_cases(assumptions, germ.equilibrium, rule)
