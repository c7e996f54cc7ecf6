"""From evidence to a verdict. This is the one place that accepts a counterexample."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from corrigenda.judging.certification import certified
from corrigenda.judging.extent import extent
from corrigenda.judging.witness import better_witnesses
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import variable
from corrigenda.kernel.work import at_most
from corrigenda.language.claims import Part
from corrigenda.numerics.numerals import brief_text, complexity, exact_text
from corrigenda.numerics.observations import Effort
from corrigenda.properties.verifier import cross_check
from corrigenda.results import VERIFIERS, Evidence, PartResult, Settings, Verdict, in_turn
from corrigenda.search.conclusion import Conclusion, Contradiction, Sample
from corrigenda.search.dynamics.methods import ModelPoint, with_state_names
from corrigenda.search.explanation import Explanation, side_conditions
from corrigenda.search.problem import Problem

VERIFIER_WORK = 30_000
"""For all that a verifier does outside the allowances of its own."""
EXTENT_WORK = 8_000
WITNESSES = 2
"""How many better counterexamples are evaluated again before the first one is kept."""
_STRENGTH = (Verdict.REFUTED, Verdict.VACUOUS, Verdict.PROVED, Verdict.SUPPORTED, Verdict.UNDECIDED)
Verifier = Callable[[Problem, Settings], Conclusion]


def verifier(name: str) -> Verifier:
    """Each is imported when its turn comes."""
    match name:
        case "symbolic":
            from corrigenda.symbolic.verifier import verify
        case "precision":
            from corrigenda.precision.verifier import verify
        case _:
            from corrigenda.properties.verifier import verify
    return verify


def judge(part: Part, settings: Settings, progress: Callable[[PartResult], None] | None = None) -> PartResult:
    """Check a part, but not its correction. `progress` hears the verdict as it stands after each verifier."""
    try:
        problem = Problem(part, settings.at)
    except Undecided as reason:
        return PartResult(Verdict.UNDECIDED, reason=str(reason))
    conclusions: dict[str, Conclusion] = {}
    result = PartResult(Verdict.UNDECIDED)
    for name in in_turn(settings.verifiers):
        if name == "symbolic" and result.verdict is Verdict.PROVED and _locates_in_space(part):
            continue
        verify = cross_check if name == "properties" and result.rigorous else verifier(name)
        try:
            conclusions[name] = concluded(verify, problem, settings)
        except Contradiction as fault:
            return _faulty(result, "the verifiers disagree", fault)
        conclusions = {name: conclusions[name] for name in VERIFIERS if name in conclusions}
        result = weighed(problem, conclusions)
        if progress is not None:
            progress(result)
    with suppress(Undecided):
        result = replace(result, side_conditions=side_conditions(problem))
    with suppress(Undecided), at_most(EXTENT_WORK):
        if result.verdict is Verdict.REFUTED:
            result = replace(result, extent=extent(problem, list(conclusions.values())))
    best = _chosen(problem, conclusions)
    if result.verdict is Verdict.REFUTED:
        if progress is not None:
            progress(result)
        best = _most_convincing(problem, best, settings)
        result = replace(
            _refutation(problem, best, conclusions),
            evidence=result.evidence,
            side_conditions=result.side_conditions,
            extent=result.extent,
        )
    try:
        result = certified(result, problem, best) if result.rigorous else result
    except Contradiction as fault:
        return _faulty(result, "the kernel does not accept the proof", fault)
    sample = best.failing or next((c.holding for c in conclusions.values() if c.holding), None)
    result = replace(result, outside_hypotheses=bool(settings.at) and result.verdict is Verdict.VACUOUS)
    if settings.at and sample is not None:
        result = replace(result, values=Explanation(problem, sample, settings.digits).quantities(every=True))
    return result


def _locates_in_space(part: Part) -> bool:
    """Whether it asks for a bifurcation point in three or more dimensions.

    Interval Newton encloses one in a second. Its number field can take minutes, and adds only a certificate.
    """
    return part.model is not None and 3 <= len(part.model.state) < len(part.exists)


def _faulty(result: PartResult, reason: str, fault: Contradiction) -> PartResult:
    return replace(
        result, verdict=Verdict.UNDECIDED, rigorous=False, witness=None, reason=reason, fault=str(fault)
    )


def concluded(verify: Verifier, problem: Problem, settings: Settings) -> Conclusion:
    """What one verifier finds within its budget, and `accepted` lets stand. May raise `Contradiction`."""
    conclusion, model = Conclusion(Verdict.UNDECIDED, "it used up its budget of work"), problem.part.model
    try:
        with at_most(VERIFIER_WORK):
            conclusion = accepted(problem, verify(problem, settings), settings)
    except Undecided as reason:
        conclusion = Conclusion(Verdict.UNDECIDED, str(reason))
    return replace(conclusion, detail=with_state_names(conclusion.detail, model.state if model else ()))


def accepted(problem: Problem, conclusion: Conclusion, settings: Settings) -> Conclusion:
    """The conclusion, with its counterexample evaluated afresh in the hypotheses and assertion as written."""
    if conclusion.verdict is not Verdict.REFUTED:
        return conclusion
    assert conclusion.failing is not None
    case, offered = conclusion.failing.case, conclusion.failing.point
    point = ModelPoint(
        offered.values, Effort.EXACT if conclusion.holds_nowhere else Effort.CONFIRMED, settings.digits
    )
    admissible = point.truth(case.hypothesis)
    truth = case.truth(point) if admissible else None
    if admissible is False or truth:
        if offered.rigorous and point.rigorous:
            raise Contradiction("a counterexample did not stand a second evaluation")
        return Conclusion(
            Verdict.UNDECIDED, "a numerical failure was not confirmed", failing=conclusion.failing
        )
    if not admissible or (truth is None and not conclusion.holds_nowhere):
        return Conclusion(
            Verdict.UNDECIDED, f"a failure could not be confirmed: {point.doubts[-1]}", conclusion.failing
        )
    sample = Sample(case, point)
    if truth is None:
        return replace(conclusion, failing=sample)
    reasons = (
        Explanation(problem, sample).failure(),
        *(observation.detail for observation in point.observations),
    )
    detail = "; ".join(dict.fromkeys(reasons))
    if case.failure_is_shown_at(point):
        return replace(conclusion, detail=detail, failing=sample)
    values = ", ".join(f"{name} = {exact_text(point, variable(name))}" for name in problem.variables)
    lead = f"numerics speak against it{' at ' * bool(values)}{values}, but exhibit no counterexample"
    detail = "; ".join(filter(None, (f"{lead}: {detail}", conclusion.remark)))
    return Conclusion(Verdict.UNDECIDED, detail, sample, conclusion.holding, suspected=True)


def weighed(problem: Problem, conclusions: Mapping[str, Conclusion]) -> PartResult:
    evidence = tuple(Evidence(name, c.verdict, c.detail) for name, c in conclusions.items())
    if fault := _contradiction(conclusions):
        return PartResult(Verdict.UNDECIDED, reason="the verifiers disagree", evidence=evidence, fault=fault)
    best = _chosen(problem, conclusions)
    if best.verdict is Verdict.REFUTED:
        return replace(_refutation(problem, best, conclusions), evidence=evidence)
    if best.verdict in (Verdict.PROVED, Verdict.VACUOUS):
        return PartResult(best.verdict, True, best.detail, evidence=evidence)
    # A failure that was neither confirmed nor explained outweighs any number of agreeing samples.
    suspicious = [c for c in conclusions.values() if c.failing or c.suspected]
    if best.verdict is Verdict.SUPPORTED and not suspicious:
        return PartResult(best.verdict, False, best.detail, evidence=evidence)
    suspecting = [c for c in conclusions.values() if c.suspected]
    open_ends = suspecting[:1] or suspicious or [c for c in conclusions.values() if c.applies] or [best]
    reason = "; ".join(dict.fromkeys(c.detail for c in open_ends))
    return PartResult(Verdict.UNDECIDED, False, reason, evidence=evidence, suspected=bool(suspecting))


def _refutation(problem: Problem, best: Conclusion, conclusions: Mapping[str, Conclusion]) -> PartResult:
    assert best.failing is not None
    point = best.failing.point
    witness = {name: exact_text(point, variable(name)) for name in problem.variables}
    brief = {name: brief_text(point, variable(name)) for name in problem.variables}
    decimals = {name: text for name, text in brief.items() if text != witness[name]}
    values = decimals | Explanation(problem, best.failing).quantities()
    reason = "; ".join(dict.fromkeys((best.detail, *(c.remark for c in conclusions.values() if c.remark))))
    return PartResult(Verdict.REFUTED, point.rigorous, reason, None, witness or None, values)


def _most_convincing(problem: Problem, known: Conclusion, settings: Settings) -> Conclusion:
    """The refutation at a better counterexample, if one is accepted with no loss of rigour."""
    assert known.failing is not None
    for sample in islice(better_witnesses(problem, known.failing, known.holds_nowhere), WITNESSES):
        # These were proposed on quick evidence, so one that does not stand is no fault.
        with suppress(Contradiction):
            other = concluded(lambda *_, at=sample: replace(known, failing=at), problem, settings)
            found = other.failing if other.verdict is Verdict.REFUTED else None
            if found is not None and found.point.rigorous >= known.failing.point.rigorous:
                return other
    return known


def _chosen(problem: Problem, conclusions: Mapping[str, Conclusion]) -> Conclusion:
    """The strongest conclusion. Of refutations, a rigorous one with the simplest counterexample."""

    def rank(conclusion: Conclusion) -> tuple[int, bool, int]:
        point = conclusion.failing.point if conclusion.failing else None
        size = complexity(point, problem.variables) if point else 0
        return _STRENGTH.index(conclusion.verdict), bool(point and not point.rigorous), size

    return min(conclusions.values(), key=rank)


def _contradiction(conclusions: Mapping[str, Conclusion]) -> str:
    for name, proof in conclusions.items():
        for other, observation in conclusions.items():
            refutes = observation.verdict is Verdict.REFUTED
            if proof.verdict is Verdict.PROVED and refutes:
                return f"{name} proves what {other} refutes ({observation.detail})"
            # Floats that saw too little contradict no proof.
            holds = observation.holding is not None and observation.holding.point.rigorous
            if proof.verdict is Verdict.VACUOUS and (refutes or holds):
                return f"{name} proves that nothing meets the hypotheses, but {other} found values that do"
            if proof.holds_nowhere and holds:
                return f"{name} proves that it holds nowhere, but {other} found values at which it does"
    return ""
