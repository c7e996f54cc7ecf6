"""`corrigenda list`."""

import argparse
import sys
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from corrigenda.cli import console, options
from corrigenda.language.claims import Claim
from corrigenda.report.escaping import plain
from corrigenda.run.status import Status

SUMMARY = "list claims, without checking them"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_targets(parser)
    parser.add_argument("--json", action="store_true", help="print the list as JSON")


def run(arguments: argparse.Namespace) -> int:
    from corrigenda.api import load

    claims = load(*arguments.targets)
    missing = options.statements_not_encoded(claims)
    if arguments.json:
        import json

        listed = [
            {
                "id": claim.id,
                "label": claim.label,
                "says": claim.says,
                "parts": [{"name": part.name, "role": part.role} for part in claim.parts],
            }
            for claim in claims
        ]
        sys.stdout.write(json.dumps({"format": 1, "claims": listed, "not_encoded": missing}, indent=2) + "\n")
    else:
        console.write([(line, "")] for line in _lines(claims, missing))
    return Status.OK


def _lines(claims: Sequence[Claim], missing: Mapping[str, tuple[str, ...]]) -> Iterator[str]:
    for paper_id, members in groupby(claims, key=lambda claim: claim.paper.id if claim.paper else ""):
        group = list(members)
        if paper := group[0].paper:
            yield plain(f"{paper.id}: {paper.title}")
        rows = [(plain(claim.id), _size(claim), plain(claim.label)) for claim in group]
        rows += [("-", "not encoded", plain(label)) for label in missing.get(paper_id, ())]
        id_width, size_width = (max(len(row[column]) for row in rows) for column in (0, 1))
        for claim_id, size, label in rows:
            yield f"{'  ' if paper else ''}{claim_id:{id_width}}  {size:{size_width}}  {label}"


def _size(claim: Claim) -> str:
    counts = {role: sum(part.role == role for part in claim.parts) for role in ("part", "step")}
    return ", ".join(f"{count} {role}{'s' * (count > 1)}" for role, count in counts.items() if count)
