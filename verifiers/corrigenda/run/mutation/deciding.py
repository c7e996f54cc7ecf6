"""A quick verdict on an edited part: it stops at the first verifier that decides, and explains little."""

from collections.abc import Callable
from dataclasses import replace

from corrigenda.arithmetic.numerals import exact_text
from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.terms import variable
from corrigenda.dynamics.conclusion import Conclusion, Contradiction
from corrigenda.dynamics.problem import Problem
from corrigenda.language.claims import Part
from corrigenda.results import PartResult, Settings, Verdict
from corrigenda.verdict import concluded, verifier, weighed

FIRST_EXAMPLES = 5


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
    order = settings.verifiers
    if any(case.asks_about_orbits for case in problem.cases):
        # A few orbits expose most faults long before the search for a proof would give up.
        order = tuple(sorted(order, key=lambda name: name != "precision"))
        if "properties" in order:
            few = replace(settings, examples=min(settings.examples, FIRST_EXAMPLES))
            if (glance := concluded(verifier("properties"), problem, few)).verdict is Verdict.REFUTED:
                return _caught(problem, glance)
    for name in order:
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
