"""`report.json` and `check --json`. The same results give the same bytes: no times, and no paths."""

import json
from importlib.metadata import version
from typing import Any

from corrigenda import __version__
from corrigenda.language.claims import Model, Part
from corrigenda.report.definitions import definitions_used, equations
from corrigenda.report.findings import Finding, severity_counts
from corrigenda.report.report import Report, ReportSection
from corrigenda.report.scores import score
from corrigenda.report.shared_causes import shared_causes
from corrigenda.results import ClaimResult, PartResult, Repair, Verdict

FORMAT = 1
_LIBRARIES = ("hypothesis", "mpmath", "numpy", "python-flint", "scipy", "sympy", "z3-solver")


def versions() -> dict[str, str]:
    """Of the code that verdicts rest on."""
    return {"corrigenda": __version__} | {name: version(name) for name in _LIBRARIES}


def document(report: Report) -> dict[str, Any]:
    settings = report.settings
    return {
        "format": FORMAT,
        "versions": versions(),
        "settings": {
            "verifiers": list(settings.verifiers),
            "digits": settings.digits,
            "examples": settings.examples,
            "seed": settings.seed,
            "timeout": settings.timeout,
            "at": report.at,
        },
        "summary": _summary(report.results, report.findings),
        "findings": [_finding(finding) for finding in report.findings],
        "suggested_follows": [
            {"check": one.check.id, "follows": one.cause.id, "why": one.why}
            for one in shared_causes(report.findings)
        ],
        "papers": [paper for section in report.sections if (paper := _paper(section))],
        "claims": [_claim(checked) for checked in report.results],
    }


def as_json(data: object) -> str:
    """ASCII only, so that it survives any terminal and any reader's default encoding."""
    return json.dumps(data, indent=2) + "\n"


def same_results(text: str, earlier: bytes) -> bool:
    """Whether two reports differ at most in the versions of libraries."""
    try:
        old, new = json.loads(earlier), json.loads(text)
        new["versions"] |= {name: old["versions"][name] for name in _LIBRARIES}
    except (ValueError, LookupError, TypeError, RecursionError):
        return False
    return as_json(new).encode() == earlier


def _finding(finding: Finding) -> dict[str, Any]:
    return {
        "id": finding.id,
        "paper": finding.paper or None,
        "severity": finding.severity.value,
        "title": finding.title,
        "where": finding.root.where,
        "checks": [check.id for check in finding.checks],
    }


def _summary(results: tuple[ClaimResult, ...], found: tuple[Finding, ...]) -> dict[str, Any]:
    counts = score(results)
    return {
        "claims": {verdict.value: counts.claims[verdict] for verdict in Verdict},
        "parts": {verdict.value: counts.parts[verdict] for verdict in Verdict},
        "errata": counts.errata,
        "damaged": counts.damaged,
        "findings": {severity.value: count for severity, count in severity_counts(found).items()},
    }


def _paper(section: ReportSection) -> dict[str, Any] | None:
    paper = section.paper
    if paper is None:
        return None
    return {
        "id": paper.id,
        "title": paper.title,
        "authors": list(paper.authors),
        "year": paper.year,
        "journal": paper.journal,
        "doi": paper.doi,
        "reading": paper.reading,
        "statements": list(paper.statements),
        "not_encoded": None if section.not_encoded is None else list(section.not_encoded),
        "models": [_model(model) for model in paper.models],
        "summary": _summary(section.results, section.findings),
    }


def _model(model: Model) -> dict[str, Any]:
    return {
        "name": model.name,
        "label": model.label,
        "equations": equations(model),
        "parameters": list(model.parameters),
        "given": [formula.text for formula in model.given],
    }


def _claim(checked: ClaimResult) -> dict[str, Any]:
    claim = checked.claim
    return {
        "id": claim.id,
        "label": claim.label,
        "verdict": checked.verdict.value,
        "paper": claim.paper and claim.paper.id,
        "says": claim.says,
        "reading": claim.reading,
        "where": claim.where,
        "uses": list(claim.uses),
        "parts": [
            {"name": part.name, "role": part.role, "damaged": part.damaged}
            | {"harsher": part.harsher, "loose": part.loose}
            | {"where": part.where or claim.where, "follows": part.follows or None}
            | _part(part, result)
            | {
                "correction": part.correction
                and result.correction
                and _part(part.correction, result.correction),
                "repairs": [_repair(repair) for repair in result.repairs],
                "repairs_cut_short": result.repairs_cut_short or None,
            }
            for part, result in checked.parts
        ],
    }


def _repair(repair: Repair) -> dict[str, Any]:
    return {
        "kind": repair.kind,
        "says": repair.says,
        "let": [definition.text for definition in definitions_used(repair.part)],
        "given": [formula.text for formula in repair.part.given],
        "then": repair.part.then.text,
    }


def _part(part: Part, result: PartResult) -> dict[str, Any]:
    return {
        "verdict": result.verdict.value,
        "rigorous": result.rigorous,
        "suspected": result.suspected,
        "certified": result.certified,
        "outside_kernel": list(result.outside_kernel),
        "extent": result.extent and result.extent.value,
        "reason": result.reason,
        "witness": result.witness,
        "values": result.values,
        "side_conditions": list(result.side_conditions),
        "evidence": [
            {"verifier": one.verifier, "verdict": one.verdict.value, "detail": one.detail}
            for one in result.evidence
        ],
        "fault": result.fault or None,
        "says": part.says,
        "reading": part.reading,
        "model": part.model and part.model.name,
        "let": [definition.text for definition in definitions_used(part)],
        "forall": list(part.forall),
        "exists": list(part.exists),
        "given": [formula.text for formula in part.given],
        "then": part.then.text,
    }
