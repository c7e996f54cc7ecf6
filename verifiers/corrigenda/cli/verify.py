"""`corrigenda verify`."""

import argparse
import json
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from corrigenda import api
from corrigenda.cli import console, options
from corrigenda.language.claims import Claim
from corrigenda.language.errors import Fault, InputError
from corrigenda.run.status import Status

if TYPE_CHECKING:
    from corrigenda.run.certificates import Verification

SUMMARY = "check a report's certificates, and search for nothing"
TIMEOUT = 60.0
_BATCH = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_targets(parser)
    add = parser.add_argument
    add("--certificates", type=Path, required=True, metavar="DIR", help="such as reports/certificates")
    add("--second-solver", action="store_true", help="ask cvc5 each question that z3 answered")
    add("--json", action="store_true", help="print the results as JSON")
    limit = f"hard limit for each certificate (default: {TIMEOUT:g})"
    add("--timeout", type=float, default=TIMEOUT, metavar="SECONDS", help=limit)
    add("--jobs", type=int, metavar="N", help="worker processes (default: one a core)")


def run(arguments: argparse.Namespace) -> int:
    from corrigenda.run.certificates import FORMAT
    from corrigenda.run.workers import available_cores

    claims = api.load(*arguments.targets)
    api.make_settings(claims, timeout=arguments.timeout, jobs=arguments.jobs)
    if arguments.second_solver and find_spec("cvc5") is None:
        remedy = "Install it with `pip install 'corrigenda[second-solver]'`."
        raise InputError(Fault("--second-solver", message="cvc5 is not installed", remedy=remedy))
    jobs = arguments.jobs or available_cores()
    found, missing = _verifications(claims, arguments, jobs)
    rows = [
        {
            "file": name,
            "established": bool(one.verdict),
            "verdict": one.verdict or None,
            "reason": one.complaint,
        }
        for name, one in found.items()
    ]
    established = sum(bool(one.verdict) for one in found.values())
    summary: dict[str, Any] = {
        "checked": len(found),
        "established": established,
        "without_certificate": missing,
    }
    lines = [f"{name}: not established: {one.complaint}" for name, one in found.items() if not one.verdict]
    lines.append(f"{established} of {len(found)} certificates establish their verdicts.")
    lines += [f"Checks that have no certificate here: {missing}."] * bool(missing)
    disputed: list[str] = []
    if arguments.second_solver:
        second = summary["second_solver"] = _second_opinion(found, jobs)
        disputed = second["disputed"]
        lines += [f"{name}: cvc5 finds a solution where z3 finds none" for name in disputed]
        share = f" ({second['confirmed'] / second['asked']:.0%})" if second["asked"] else ""
        lines.append(f"cvc5 confirms {second['confirmed']} of {second['asked']} answers of z3{share}.")
    if arguments.json:
        sys.stdout.write(
            json.dumps({"format": FORMAT, "summary": summary, "certificates": rows}, indent=1) + "\n"
        )
    else:
        from corrigenda.report.escaping import printable

        console.write([(printable(line), "")] for line in lines)
    return Status.FAULT if disputed else Status.OK if established == len(found) else Status.ERRATUM


def _verifications(
    claims: Sequence[Claim], arguments: argparse.Namespace, jobs: int
) -> tuple[dict[str, "Verification"], int]:
    """By file; and how many checks have no file."""
    from corrigenda.run.certificates import Verification, files_of, subjects, verified
    from corrigenda.run.workers import in_batches, map_batches

    folder = arguments.certificates
    expected = {folder / subject.path: subject for claim in claims for subject in subjects(claim)}
    present = [path for claim in claims for path in files_of(claim, folder)]
    if not present:
        message = "it holds no certificate of these claims" if folder.is_dir() else "there is no such folder"
        remedy = "Give the folder `certificates` that `corrigenda report` wrote for them."
        raise InputError(Fault(str(folder), message=message, remedy=remedy))
    tasks = [(expected[path], path, arguments.second_solver) for path in present if path in expected]
    import corrigenda.kernel.encoding  # noqa: F401 (before the workers are forked)

    with console.progress_bar("Verifying") as progress:
        batches = in_batches(tasks, _BATCH)
        outcomes = map_batches(verified, batches, jobs=jobs, timeout=arguments.timeout, progress=progress)
    found = dict.fromkeys(present, Verification(complaint="the claim has no such part"))
    for (_, path, _), outcome in zip(tasks, outcomes, strict=True):
        found[path] = outcome.value or Verification(complaint=f"its check did not end: {outcome.detail}")
    if faults := [one.bad_input for one in found.values() if one.bad_input]:
        raise InputError(*faults)
    return {path.relative_to(folder).as_posix(): one for path, one in found.items()}, len(expected) - len(
        tasks
    )


def _second_opinion(found: dict[str, "Verification"], jobs: int) -> dict[str, Any]:
    from corrigenda.run.second_solver import opinions

    answers = opinions([question for one in found.values() for question in one.questions], jobs)
    disputed = [name for name, one in found.items() if any(answers[q] == "sat" for q in one.questions)]
    return {"asked": len(answers), "confirmed": list(answers.values()).count("unsat"), "disputed": disputed}
