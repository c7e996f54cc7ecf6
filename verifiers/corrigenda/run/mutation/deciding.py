"""A quick verdict on an edited part: it stops at the first verifier that decides, and explains little."""

from collections.abc import Callable

from corrigenda.judging.verdict import concluded, verifier, weighed
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import variable
from corrigenda.language.claims import Part
from corrigenda.numerics.numerals import exact_text
from corrigenda.properties.verifier import cross_check
from corrigenda.results import PartResult, Settings, Verdict, in_turn
from corrigenda.search.conclusion import Conclusion, Contradiction
from corrigenda.search.problem import Problem


def decide(part: Part, settings: Settings) -> PartResult:
    try:
        return _decided(Problem(part, settings.at), settings)
    except Undecided as reason:
        return PartResult(Verdict.UNDECIDED, reason=str(reason))
    except Contradiction as fault:
        return PartResult(Verdict.UNDECIDED, reason="the verifiers disagree", fault=str(fault))


def decide_task(task: tuple[Part, Settings], _announce: Callable[[PartResult], None]) -> PartResult:
    return decide(*task)


def _decided(problem: Problem, settings: Settings) -> PartResult:
    conclusions: dict[str, Conclusion] = {}
    has_orbits = any(case.asks_about_orbits for case in problem.cases)
    if has_orbits and "properties" in settings.verifiers:
        # A few orbits expose most faults long before the search for a proof would give up.
        glance = concluded(cross_check, problem, settings)
        if glance.verdict is Verdict.REFUTED:
            return _caught(problem, glance)
    # Without orbits, the symbolic verifier's first probes catch most faults, and in small fractions.
    for name in in_turn(settings.verifiers) if has_orbits else settings.verifiers:
        conclusion = conclusions[name] = concluded(verifier(name), problem, settings)
        if conclusion.verdict is Verdict.REFUTED:
            return _caught(problem, conclusion)
        if conclusion.verdict in (Verdict.PROVED, Verdict.VACUOUS):
            break
    return weighed(problem, conclusions)


def _caught(problem: Problem, conclusion: Conclusion) -> PartResult:
    assert conclusion.failing is not None
    point = conclusion.failing.point
    witness = {name: exact_text(point, variable(name)) for name in problem.variables}
    return PartResult(Verdict.REFUTED, point.rigorous, conclusion.detail, witness=witness or None)
