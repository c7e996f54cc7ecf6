"""`corrigenda mutate`."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from corrigenda import api
from corrigenda.cli import console, options
from corrigenda.language.claims import Claim
from corrigenda.language.errors import Fault, InputError
from corrigenda.results import PartResult, Settings
from corrigenda.run.status import Status

SUMMARY = "plant faults in the parts that hold, and count how many the check catches"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_targets(parser)
    add = parser.add_argument
    add("--sample", type=int, metavar="N", help="check N mutants in all, drawn with --seed")
    add("--per-part", type=int, metavar="N", help="check at most N mutants of each part, drawn with --seed")
    add("--require", type=float, metavar="PERCENT", help="exit 3 below this catch rate (default: 100)")
    add("--repairs", action="store_true", help="plant nothing: count the corrections that are found unaided")
    options.add_check_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from corrigenda.run.workers import available_cores

    _validate(arguments)
    claims = api.load(*arguments.targets)
    settings = options.settings_from(arguments, claims)
    measure = _rediscover if arguments.repairs else _plant
    return measure(arguments, claims, settings, arguments.jobs or available_cores())


def _validate(arguments: argparse.Namespace) -> None:
    counts = {"--sample": arguments.sample, "--per-part": arguments.per_part}
    faults = [
        Fault(option, message=f"`{value}` is not allowed", remedy="Give 1 or more.")
        for option, value in counts.items()
        if value is not None and value < 1
    ]
    if arguments.require is not None and not 0 <= arguments.require <= 100:
        message = f"`{arguments.require:g}` is not allowed"
        faults.append(Fault("--require", message=message, remedy="Give a percentage from 0 to 100."))
    if arguments.repairs:
        faults += [
            Fault(option, message="it has no meaning with --repairs", remedy="Leave out one of the two.")
            for option, value in {**counts, "--require": arguments.require, "--at": arguments.at}.items()
            if value is not None
        ]
    if faults:
        raise InputError(*faults)


def _plant(arguments: argparse.Namespace, claims: Sequence[Claim], settings: Settings, jobs: int) -> Status:
    from corrigenda.report.mutation import planting_document, planting_lines
    from corrigenda.run.mutation.planting import Planting
    from corrigenda.run.mutation.trials import Tally

    with console.progress_bar("Checking") as progress:
        subjects = Planting(settings, jobs, arguments.sample, arguments.per_part, progress).run(claims)
    if arguments.json:
        _write_json(
            planting_document(subjects), settings, sample=arguments.sample, per_part=arguments.per_part
        )
    else:
        console.write(planting_lines(subjects))
    results = [(subject.name, subject.original) for subject in subjects if subject.original]
    results += [(f"{s.name} {t.says}", t.result) for s in subjects for t in (*s.trials, *s.further)]
    if _complain_of_faults(results):
        return Status.FAULT
    if any(subject.none_caught for subject in subjects):
        return Status.ERRATUM
    tally = Tally.of(trial for subject in subjects for trial in subject.trials)
    required = 100 if arguments.require is None else arguments.require
    enough = tally.mutants and 100 * tally.caught >= required * tally.not_proved_true
    return Status.OK if enough else Status.UNDECIDED


def _rediscover(
    arguments: argparse.Namespace, claims: Sequence[Claim], settings: Settings, jobs: int
) -> Status:
    from corrigenda.report.mutation import rediscovery_document, rediscovery_lines
    from corrigenda.run import runner
    from corrigenda.run.mutation.rediscovery import compare, corrected, stripped

    claims = corrected(claims)
    with console.progress_bar("Checking") as progress:
        unaided = runner.run(list(map(stripped, claims)), settings, jobs=jobs, progress=progress)
    rows = compare(claims, unaided, jobs, settings.timeout)
    if arguments.json:
        _write_json(rediscovery_document(rows), settings)
    else:
        console.write(rediscovery_lines(rows))
    results = ((f"{row.claim.id} [{row.part.name}]", row.result) for row in rows)
    return Status.FAULT if _complain_of_faults(results) else Status.OK


def _write_json(body: dict[str, Any], settings: Settings, **more: int | None) -> None:
    from corrigenda.report.document import as_json, document
    from corrigenda.report.report import Report

    empty = document(Report((), settings))
    head = {"format": empty["format"], "versions": empty["versions"], "settings": empty["settings"] | more}
    sys.stdout.write(as_json(head | body))


def _complain_of_faults(results: Iterable[tuple[str, PartResult]]) -> bool:
    problems = [f"Checker fault in {place}: {result.fault}" for place, result in results if result.fault]
    for problem in problems:
        console.complain(problem)
    return bool(problems)
