"""Compares the verdicts of a run with those of an earlier `report.json`."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from corrigenda.language.errors import Fault, InputError

Verdicts = dict[tuple[str, str], str]
"""By claim id and place. The place is empty for the claim's own verdict."""


def read_baseline(path: Path) -> Verdicts:
    try:
        data = json.loads(path.read_bytes())
        if data["format"] == 1:
            return verdicts_in(data)
        message = f"the baseline has format {data['format']!r}, not 1"
    except OSError as error:
        message = f"cannot read the baseline: {error.strerror}"
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        message = "the baseline is not a report"
    remedy = "Give a report.json that `corrigenda report` wrote. Running without --baseline makes one."
    raise InputError(Fault(str(path), message=message, remedy=remedy))


def verdicts_in(document: dict[str, Any]) -> Verdicts:
    verdicts = {}
    for claim in document["claims"]:
        name = str(claim["id"])
        verdicts[name, ""] = claim["verdict"]
        for part in claim["parts"]:
            place = f"{part.get('role', 'part')} {part['name']}"
            verdicts[name, place] = part["verdict"]
            if part.get("correction"):
                verdicts[name, f"correction of {place}"] = part["correction"]["verdict"]
    return verdicts


def differences(before: Verdicts, after: Verdicts, targeted: Callable[[str], bool]) -> list[str]:
    """Changed, new and vanished verdicts, for the claim ids that are `targeted`."""
    return [
        f"{', '.join(filter(None, key))}: {before.get(key, 'absent')} -> {after.get(key, 'absent')}"
        for key in {**after, **before}
        if before.get(key) != after.get(key) and targeted(key[0])
    ]
