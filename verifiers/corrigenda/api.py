"""Loading and checking claims from Python. The command line goes through the same steps."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from corrigenda.language.claims import Claim
from corrigenda.language.errors import Fault, InputError, suggest
from corrigenda.language.syntax import Expression
from corrigenda.results import VERIFIERS, ClaimResult, Settings

_DIGITS = range(5, 10_001)


def load(*targets: str | os.PathLike[str]) -> tuple[Claim, ...]:
    """The claims that ids, files or folders name, read and type-checked.

    With no target it takes `./claims` if that exists, else the papers that ship in the package.
    Raises InputError with every fault that it finds.
    """
    from corrigenda.kernel.meaning.library import SIGNATURES
    from corrigenda.language.targets import resolve

    try:
        return resolve([os.fspath(target) for target in targets], SIGNATURES)
    except InputError as error:
        raise InputError(*map(_with_converted_latex, error.faults)) from None


def _with_converted_latex(fault: Fault) -> Fault:
    if "not LaTeX" not in fault.message + fault.remedy:
        return fault
    from corrigenda.manuscript.offers import with_offer

    return with_offer(fault)


def check(
    *targets: str | os.PathLike[str] | Claim,
    verifiers: Iterable[str] = VERIFIERS,
    at: str | Mapping[str, str | int | Fraction] = "",
    digits: int = Settings.digits,
    examples: int = Settings.examples,
    seed: int = Settings.seed,
    timeout: float = Settings.timeout,
    jobs: int | None = None,
    cache: bool = True,
) -> tuple[ClaimResult, ...]:
    """Check claims in worker processes, with the options of `corrigenda check`.

    A result that is not refuted has not thereby passed: look for `Verdict.UNDECIDED`, and at `fault`.
    """
    from corrigenda.run.runner import run

    claims = [
        claim
        for target in targets or load()
        for claim in ((target,) if isinstance(target, Claim) else load(target))
    ]
    settings = make_settings(
        claims,
        verifiers=[verifiers] if isinstance(verifiers, str) else list(verifiers),
        at=at if isinstance(at, str) else ",".join(f"{name}={value}" for name, value in at.items()),
        digits=digits,
        examples=examples,
        seed=seed,
        timeout=timeout,
        jobs=jobs,
    )
    return run(claims, settings, jobs=jobs, cache=cache)


def make_settings(
    claims: Sequence[Claim],
    *,
    verifiers: Sequence[str] = VERIFIERS,
    at: str = "",
    digits: int = Settings.digits,
    examples: int = Settings.examples,
    seed: int = Settings.seed,
    timeout: float = Settings.timeout,
    jobs: int | None = None,
) -> Settings:
    """Validate the options of a run. `jobs` is no setting, since it cannot change a result."""
    known = bool(verifiers) and set(verifiers) <= set(VERIFIERS)
    rules = (
        ("verifier", ", ".join(verifiers), known, f"one or more of {', '.join(VERIFIERS)}"),
        ("digits", digits, digits in _DIGITS, f"a whole number from {_DIGITS[0]} to {_DIGITS[-1]}"),
        ("examples", examples, examples >= 1, "1 or more"),
        ("timeout", timeout, 0 < timeout < math.inf, "a positive number of seconds"),
        ("jobs", jobs, jobs is None or jobs >= 1, "1 or more"),
    )
    faults = [
        Fault(f"--{name}", message=f"`{value}` is not allowed", remedy=f"Give {allowed}.")
        for name, value, valid, allowed in rules
        if not valid
    ]
    if faults:
        raise InputError(*faults)
    return Settings(
        verifiers=tuple(name for name in VERIFIERS if name in verifiers),
        digits=digits,
        examples=examples,
        seed=seed,
        timeout=float(timeout),
        at=_pinned(at, claims) if at else (),
    )


def _pinned(text: str, claims: Sequence[Claim]) -> tuple[tuple[str, Expression], ...]:
    from corrigenda.kernel.meaning.library import SIGNATURES
    from corrigenda.language.checker import check_assignments
    from corrigenda.language.names import declared_spelling, respelled
    from corrigenda.language.parser import parse_assignments

    try:
        written = parse_assignments(text)
    except InputError as error:
        raise InputError(*(replace(fault, file="--at") for fault in error.faults)) from None
    written = tuple((name, respelled(value, frozenset(["pi"]), frozenset())) for name, value in written)
    check_assignments(written, SIGNATURES)
    parts = (part for claim in claims for part in claim.parts_and_corrections)
    declared = dict.fromkeys(name for part in parts for name in part.variables)
    at = tuple((declared_spelling(name, declared), value) for name, value in written)
    listing = f"The variables are {', '.join(declared)}." if declared else "They have no variables."
    unknown = [
        Fault(
            file="--at",
            message=f"`{name}` is not a variable of the claims to be checked",
            remedy=f"{suggest(name, declared)} {listing}".strip(),
        )
        for name, _ in at
        if name not in declared
    ]
    if unknown:
        raise InputError(*unknown)
    if len(dict(at)) < len(at):
        message = "a variable is given a value twice, in two spellings"
        raise InputError(Fault("--at", message=message, remedy="Keep one of the two."))
    return at
