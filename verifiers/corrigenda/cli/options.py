"""The arguments that commands share, and the run that they ask for."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from corrigenda.cli import console
from corrigenda.language.claims import Claim

if TYPE_CHECKING:
    from corrigenda.report.report import Report
    from corrigenda.results import Settings


def add_targets(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="TARGET",
        help="a claim id, a paper id, a file or a folder (default: ./claims, else the papers that ship)",
    )


def add_check_options(parser: argparse.ArgumentParser) -> None:
    from corrigenda.results import VERIFIERS, Settings

    add = parser.add_argument
    add("--json", action="store_true", help="print the results as JSON")
    add("--verifier", action="append", choices=VERIFIERS, help="use only this verifier; may be repeated")
    add("--at", action="append", metavar="A=1/6,M=0.1", help="pin variables, and print the values there")
    for name, meaning in (
        ("digits", "decimal digits of the precision verifier"),
        ("examples", "random points a part"),
        ("seed", "seed of the random points"),
    ):
        default = getattr(Settings, name)
        add(f"--{name}", type=int, default=default, metavar="N", help=f"{meaning} (default: {default})")
    limit = f"hard limit for each part (default: {Settings.timeout:g})"
    add("--timeout", type=float, default=Settings.timeout, metavar="SECONDS", help=limit)
    add("--jobs", type=int, metavar="N", help="worker processes (default: one a core)")
    add("--no-cache", action="store_true", help="neither read nor write stored results")


def settings_from(arguments: argparse.Namespace, claims: Sequence[Claim]) -> "Settings":
    from corrigenda.api import make_settings
    from corrigenda.results import VERIFIERS

    return make_settings(
        claims,
        verifiers=arguments.verifier or VERIFIERS,
        at=pinned_text(arguments),
        digits=arguments.digits,
        examples=arguments.examples,
        seed=arguments.seed,
        timeout=arguments.timeout,
        jobs=arguments.jobs,
    )


def pinned_text(arguments: argparse.Namespace) -> str:
    """Every `--at` as one text. An empty one becomes a space, so that it is refused and not ignored."""
    joined = ",".join(text or " " for text in arguments.at or ())
    # In an ASCII locale, a pasted Greek letter arrives as the undecoded bytes of its UTF-8.
    return joined.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def run_checks(claims: Sequence[Claim], settings: "Settings", arguments: argparse.Namespace) -> "Report":
    from corrigenda.language.targets import found_by_id
    from corrigenda.report.report import Report
    from corrigenda.run import runner

    with console.progress_bar("Checking") as progress:
        results = runner.run(
            claims, settings, jobs=arguments.jobs, progress=progress, cache=not arguments.no_cache
        )
    failing = [checked.claim for checked in results if any(result.fails for result in checked.results)]
    found = found_by_id(failing)
    targets = {claim.id: _path_to(claim) for claim in failing if claim.id not in found}
    return Report(results, settings, statements_not_encoded(claims), targets)


def statements_not_encoded(claims: Sequence[Claim]) -> dict[str, tuple[str, ...]]:
    """By paper id, for each paper all of whose files are among the claims, or are drafts."""
    from corrigenda.language.files import written_key
    from corrigenda.language.folders import claim_files
    from corrigenda.language.targets import not_encoded

    by_folder: dict[Path, list[Claim]] = {}
    for claim in claims:
        by_folder.setdefault(claim.path.parent, []).append(claim)
    return {
        group[0].paper.id: not_encoded(group[0].paper, group)
        for folder, group in by_folder.items()
        if group[0].paper
        and all(written_key(path, "draft") for path in set(claim_files(folder)) - {one.path for one in group})
    }


def _path_to(claim: Claim) -> str:
    """From here, and saying nothing about this machine."""
    path, here = claim.path.resolve(), Path.cwd().resolve()
    return path.relative_to(here).as_posix() if path.is_relative_to(here) else f"{claim.id}.toml"
