"""From a rigorous conclusion to a certificate that the kernel has checked."""

import json
from dataclasses import replace

from flint import fmpq

from corrigenda.judging.argument import written
from corrigenda.kernel.certificate import (
    Certificate,
    Counterexample,
    Example,
    Impossibility,
    Root,
    Vacuity,
    Validity,
)
from corrigenda.kernel.encoding import decoded, encoded
from corrigenda.kernel.exact.algebraic import Algebraic
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Outside, Proof, Rejected
from corrigenda.kernel.terms import FALSE, Term, constant
from corrigenda.kernel.work import at_most
from corrigenda.results import PartResult, Verdict
from corrigenda.search.algebra.applications import completed
from corrigenda.search.algebra.search import MODERATE
from corrigenda.search.conclusion import Conclusion, Contradiction, Sample
from corrigenda.search.problem import Problem
from corrigenda.search.prover import search

WORK = 30_000
WORK_AT_THE_EXAMPLE = 4_000


class _Uncertified(Exception):
    """Its arguments name the steps outside the kernel."""


def certified(result: PartResult, problem: Problem, conclusion: Conclusion) -> PartResult:
    """The result with its certificate, or else with the steps that the kernel could not check.

    Raises `Contradiction` if the kernel finds fault with a proof that the search took for sound.
    """
    try:
        with at_most(WORK):
            entries = _entries(_certificate(problem, conclusion))
            # What is checked is what a reader of the file will get.
            certificate = decoded(entries)
            lines = written(problem, certificate, certificate.check(problem))
            return replace(result, certificate=json.dumps(entries, separators=(",", ":")), argument=lines)
    except _Uncertified as steps:
        return replace(result, outside_kernel=steps.args)
    except Undecided as reason:
        return replace(result, outside_kernel=(f"a step that the kernel gave up on: {reason}",))
    except Rejected as complaint:
        raise Contradiction(f"the kernel rejects the proof: {complaint}") from None
    return replace(result, outside_kernel=("a proof that is too long for the kernel's budget",))


def _entries(certificate: Certificate) -> list[object]:
    try:
        return encoded(certificate)
    except Rejected as complaint:
        raise _Uncertified(f"a step that no certificate can hold: {complaint}") from None


def _certificate(problem: Problem, conclusion: Conclusion) -> Certificate:
    proofs = _within_the_kernel(*conclusion.proofs)
    if conclusion.verdict is not Verdict.REFUTED and len(proofs) < len(problem.cases):
        raise _Uncertified("precision.verifier")
    if conclusion.verdict is Verdict.VACUOUS:
        return Vacuity(proofs)
    sample = conclusion.failing or conclusion.holding
    assert sample is not None
    if conclusion.verdict is Verdict.REFUTED and not conclusion.holds_nowhere:
        return Counterexample(_example(problem, sample, sample.case.denial()))
    example = _example(problem, sample, sample.case.hypothesis)
    if conclusion.holds_nowhere:
        return Impossibility(proofs, example)
    return Validity(proofs, example, conclusion.hinted)


def _within_the_kernel(*proofs: Proof) -> tuple[Proof, ...]:
    if not any(type(rule) is Outside for proof in proofs for rule in proof.rules()):
        proofs = tuple(map(completed, proofs))
        outside = [rule.module for proof in proofs for rule in proof.rules() if isinstance(rule, Outside)]
    else:
        outside = [rule.module for proof in proofs for rule in proof.rules() if type(rule) is Outside]
    if outside:
        raise _Uncertified(*dict.fromkeys(outside))
    return proofs


def _example(problem: Problem, sample: Sample, condition: Term) -> Example:
    values = sample.point.values
    example = Example(problem.cases.index(sample.case), tuple((n, _plain(values[n])) for n in sorted(values)))
    if (denial := example.denial(condition)) is FALSE:
        return example
    with at_most(WORK_AT_THE_EXAMPLE):
        if proof := search(denial, (), MODERATE).proof:
            return replace(example, rest=_within_the_kernel(proof)[0])
    raise _Uncertified("theorems or interval methods at the point")


def _plain(value: object) -> Term | Root:
    if isinstance(value, Algebraic):
        field = value.field
        return Root(tuple(value.polynomial.coeffs()), tuple(field.modulus.coeffs()), field.index)
    if isinstance(value, fmpq | Term):
        return value if isinstance(value, Term) else constant(value)
    raise _Uncertified("a root that interval methods enclose")
