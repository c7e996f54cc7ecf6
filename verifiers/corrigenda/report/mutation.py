"""The results of `corrigenda mutate`, as JSON and as lines for a terminal."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from corrigenda.language.claims import Claim
from corrigenda.report.escaping import plain
from corrigenda.report.scores import counted
from corrigenda.report.terminal import StyledLine
from corrigenda.report.wording import changes
from corrigenda.results import PartResult, Verdict
from corrigenda.run.mutation.trials import MutantFate, Rediscovery, Subject, Tally, Trial


def planting_document(subjects: Sequence[Subject]) -> dict[str, Any]:
    def by(group: Callable[[Subject, Trial], str]) -> dict[str, Any]:
        groups: dict[str, list[Trial]] = {}
        for subject in subjects:
            for trial in subject.trials:
                groups.setdefault(group(subject, trial), []).append(trial)
        return {name: _counts(trials) for name, trials in sorted(groups.items())}

    return {
        "summary": _counts(_trials(subjects))
        | {
            "parts": sum(subject.holds for subject in subjects),
            "parts_that_do_not_hold": sum(not subject.holds for subject in subjects),
            "none_caught": [subject.name for subject in subjects if subject.none_caught],
            "by_paper": by(lambda subject, _: _paper(subject.claim)),
            "by_kind": by(lambda _, trial: trial.kind),
            "by_key": by(lambda _, trial: trial.key),
            "by_original": by(lambda subject, _: subject.original.verdict if subject.original else ""),
        },
        "parts": [
            {
                "claim": subject.claim.id,
                "name": subject.part.name,
                "role": subject.part.role,
                "correction": subject.is_correction,
                **_verdict(subject.original),
                "possible": subject.possible,
                "summary": _counts(subject.trials),
                "none_caught": subject.none_caught,
                "mutants": list(map(_trial, subject.trials)),
                "further": list(map(_trial, subject.further)),
            }
            for subject in subjects
            if subject.original
        ],
    }


def planting_lines(subjects: Sequence[Subject]) -> Iterator[StyledLine]:
    holding = [subject for subject in subjects if subject.holds]
    for subject in holding:
        yield ((plain(subject.name), "bold"), (f": {_breakdown(Tally.of(subject.trials))}", ""))
        for trial in (trial for trial in subject.trials if trial.fate is MutantFate.SLIPPED):
            text = f": {trial.key} {trial.text}" if trial.text else ""
            yield ((f"    {trial.result.verdict} ", "yellow"), (plain(trial.says + text), ""))
    for subject in (subject for subject in holding if subject.none_caught):
        tried = f"{len(subject.trials) + len(subject.further)} of {subject.possible} tried"
        yield ((f"No mutant is caught ({tried}): {plain(subject.name)}", "bold red"),)
    total, others = Tally.of(_trials(subjects)), len(subjects) - len(holding)
    left_out = f" Left out: {counted(others, 'check')} neither proved nor supported." if others else ""
    yield ((f"{counted(len(holding), 'check')}, {_breakdown(total)}.{left_out}", ""),)
    if total.rate is None:
        yield (("There is no catch rate: no mutant is left once those proved true are set aside.", "bold"),)
    else:
        # Rounded down, so that 94.96 does not read as 95.
        rate = 1000 * total.caught // total.not_proved_true / 10
        yield ((f"Catch rate: {total.caught} of {total.not_proved_true} not proved true, {rate}%.", "bold"),)


def rediscovery_document(rows: Sequence[Rediscovery]) -> dict[str, Any]:
    papers = dict.fromkeys(_paper(row.claim) for row in rows)
    return {
        "summary": _found(rows)
        | {
            "by_paper": {name: _found([row for row in rows if _paper(row.claim) == name]) for name in papers},
            "first_by_kind": Counter(row.result.repairs[0].kind for row in rows if row.result.repairs),
        },
        "parts": [
            {
                "claim": row.claim.id,
                "name": row.part.name,
                **_verdict(row.result),
                "correction": row.part.correction and changes(row.part, row.part.correction)[1],
                "repairs": [
                    {
                        "kind": one.kind,
                        "says": one.says,
                        "adds": changes(row.part, one.part)[1],
                        "matches": same,
                    }
                    for one, same in zip(row.result.repairs, row.matches, strict=True)
                ],
                "repairs_cut_short": row.result.repairs_cut_short or None,
            }
            for row in rows
        ],
    }


def rediscovery_lines(rows: Sequence[Rediscovery]) -> Iterator[StyledLine]:
    for row in rows:
        note = ", no repair" * (not row.matches)
        note += f" ({row.result.repairs_cut_short})" * bool(row.result.repairs_cut_short)
        yield (
            (plain(f"{row.claim.id} [{row.part.name}]"), "bold"),
            (plain(f": {row.result.verdict}{note}"), ""),
        )
        for repair, same in zip(row.result.repairs, row.matches, strict=True):
            yield ((f"    {plain(repair.says)}", ""), (" (as our correction)" * same, "green"))
    found = _found(rows)
    summary = (
        f"{counted(found['corrections'], 'correction')}, {found['refuted']} of refuted checks. "
        f"A proved repair is offered for {found['repaired']}; "
        f"for {found['matched']} one matches the correction."
    )
    yield ((summary, "bold"),)


def _found(rows: Sequence[Rediscovery]) -> dict[str, Any]:
    return {
        "corrections": len(rows),
        "refuted": sum(row.result.verdict is Verdict.REFUTED for row in rows),
        "repaired": sum(bool(row.matches) for row in rows),
        "matched": sum(any(row.matches) for row in rows),
        "matched_first": sum(any(row.matches[:1]) for row in rows),
    }


def _paper(claim: Claim) -> str:
    return claim.paper.id if claim.paper else "stand-alone"


def _trials(subjects: Sequence[Subject]) -> list[Trial]:
    return [trial for subject in subjects for trial in subject.trials]


def _breakdown(tally: Tally) -> str:
    fates = f"{tally.caught} caught, {tally.still_true} proved true, {tally.slipped} slipped through"
    return f"{counted(tally.mutants, 'mutant')}: {fates}"


def _counts(trials: Sequence[Trial]) -> dict[str, Any]:
    tally = Tally.of(trials)
    names = ("mutants", "caught", "still_true", "slipped", "not_proved_true", "rate")
    return {name: getattr(tally, name) for name in names}


def _verdict(result: PartResult) -> dict[str, Any]:
    return {
        "verdict": result.verdict.value,
        "rigorous": result.rigorous,
        "reason": result.reason,
        "witness": result.witness,
        "fault": result.fault or None,
    }


def _trial(trial: Trial) -> dict[str, Any]:
    edit = {"kind": trial.kind, "key": trial.key, "says": trial.says, "text": trial.text or None}
    return {**edit, "fate": trial.fate.value, **_verdict(trial.result)}
