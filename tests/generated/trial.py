"""Checking generated cases as a user would, and comparing each result with the truth."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction

import corrigenda

VERDICTS = ("proved", "supported", "undecided", "refuted", "vacuous")


def checked(cases, folder, **options):
    paths = [folder / f"{case.name}.toml" for case in cases]
    for case, path in zip(cases, paths, strict=True):
        path.write_text(case.text, encoding="utf-8")
    return [claim.parts[0][1] for claim in corrigenda.check(*paths, **options)]


def mistake(case, result):
    """What is wrong with the result, or nothing. Every case has values that meet its hypotheses."""
    if fault := result.fault or (result.correction and result.correction.fault):
        return f"a fault: {fault}"
    if result.verdict in ("vacuous", "refuted" if case.true else "proved"):
        return f"{str(case.true).lower()}, but {result.verdict}: {result.reason}"
    if result.extent == "everywhere" and case.holds_somewhere:
        return "said to fail everywhere, but holds somewhere"
    # A witness that is no fraction is not compared.
    with suppress(KeyError, ValueError):
        if result.verdict == "refuted" and case.holds_at(a := Fraction((result.witness or {})["a"])):
            return f"holds at its counterexample a = {a}: {result.reason}"
    return ""


def tally(pairs):
    """A table of the verdicts on each family's true and false cases."""
    counts = Counter()
    for case, result in pairs:
        for family in (case.family, "all"):
            counts[family, case.true, result.verdict] += 1
            counts[family, case.true, "wrong"] += bool(mistake(case, result))
    columns = (*VERDICTS, "wrong")
    lines = [" " * 22 + "".join(f"{column:>11}" for column in columns)]
    for family in [*sorted({case.family for case, _ in pairs}), "all"]:
        for true in (True, False):
            numbers = "".join(f"{counts[family, true, column]:11}" for column in columns)
            lines.append(f"{family:16}{str(true).lower():6}{numbers}")
    return "\n".join(lines)
