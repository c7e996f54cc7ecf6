"""A quick verdict on an edited part: it stops at the first verifier that decides, and explains little."""

from collections.abc import Callable

from corrigenda.arithmetic.numerals import exact_text
from corrigenda.arithmetic.oracles import Undecided
from corrigenda.arithmetic.terms import variable
from corrigenda.dynamics.conclusion import Conclusion, Contradiction
from corrigenda.dynamics.problem import Problem
from corrigenda.dynamics.questions import with_state_names
from corrigenda.language.claims import Part
from corrigenda.results import PartResult, Settings, Verdict
from corrigenda.verdict import accepted, verifier, weighed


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
    for name in settings.verifiers:
        try:
            conclusion = accepted(problem, verifier(name)(problem, settings), settings)
        except Undecided as reason:
            conclusion = Conclusion(Verdict.UNDECIDED, str(reason))
        conclusions[name] = conclusion
        if conclusion.verdict in (Verdict.PROVED, Verdict.VACUOUS):
            break
        if conclusion.verdict is Verdict.REFUTED:
            assert conclusion.failing is not None
            point, model = conclusion.failing.point, problem.part.model
            witness = {one: exact_text(point, variable(one)) for one in problem.variables}
            detail = with_state_names(conclusion.detail, model.state if model else ())
            return PartResult(Verdict.REFUTED, point.rigorous, detail, witness=witness or None)
    return weighed(problem, conclusions)
