"""Certificate files: where each belongs, what it holds, and checking one. Nothing here loads the search."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from corrigenda.language.claims import Claim, Part
from corrigenda.language.errors import Fault, InputError
from corrigenda.results import ClaimResult

FORMAT = 1
MAX_BYTES = 20_000_000
WORK = 300_000
_LONGEST_STEM = 60


@dataclass(frozen=True)
class CertifiedPart:
    """What a certificate is about: a part, or its correction."""

    claim: str
    name: str
    is_correction: bool
    part: Part

    @property
    def path(self) -> str:
        """Below the folder of certificates. No two differ by case alone."""
        stem = re.sub(r"[^a-z0-9-]+", "-", self.name.lower())[:_LONGEST_STEM]
        if stem != self.name or re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem):
            stem += f"_{hashlib.sha256(self.name.encode()).hexdigest()[:8]}"
        return f"{self.claim}/{stem}{'.correction' * self.is_correction}.json"

    @property
    def heading(self) -> dict[str, Any]:
        return {"format": FORMAT, "claim": self.claim, "part": self.name, "correction": self.is_correction}


def subjects(claim: Claim) -> Iterator[CertifiedPart]:
    for part in claim.parts:
        yield CertifiedPart(claim.id, part.name, False, part)
        if part.correction:
            yield CertifiedPart(claim.id, part.name, True, part.correction)


def certificate_files(results: Sequence[ClaimResult]) -> dict[str, str]:
    """Contents by `CertifiedPart.path`, for each certified verdict."""
    files = {}
    for checked in results:
        outcomes = (
            one
            for part, result in checked.parts
            for one in (result, result.correction if part.correction else None)
            if one
        )
        for subject, outcome in zip(subjects(checked.claim), outcomes, strict=True):
            if outcome.certified:
                heading = json.dumps(subject.heading | {"verdict": outcome.verdict})
                files[subject.path] = f'{heading[:-1]},\n "entries": {outcome.certificate}}}\n'
    return files


def files_of(claim: Claim, folder: Path) -> list[Path]:
    """The claim's certificates, and any that were written for parts which it no longer has."""
    return sorted(path for path in (folder / claim.id).glob("*.json") if path.is_file())


def is_certificate(path: Path) -> bool:
    """Whether a report wrote the file, and so may remove it."""
    with path.open("rb") as file:
        return file.read(22) == b'{"format": 1, "claim":'


@dataclass(frozen=True)
class Verification:
    verdict: str = ""
    """The one that is established. It is empty if none is."""
    complaint: str = ""
    questions: tuple[str, ...] = ()
    """The solver's leaves in SMT-LIB, if they were asked for."""
    bad_input: Fault | None = None


def verified(task: tuple[CertifiedPart, Path, bool], _: Callable[[Verification], None]) -> Verification:
    """Check one file. The task's flag asks for the solver's leaves."""
    subject, path, wants_questions = task
    try:
        content = _read(path)
    except InputError as error:
        return Verification(bad_input=error.faults[0])
    except (ValueError, RecursionError):
        return Verification(complaint="it is not complete JSON")
    if not isinstance(content, dict) or any(
        content.get(key) != value for key, value in subject.heading.items()
    ):
        return Verification(complaint="it is not the certificate of this part")
    return established(subject.part, content.get("verdict"), content.get("entries"), wants_questions)


def _read(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            Fault(str(path), message=f"cannot read it: {error.strerror}", remedy=_WRITE_AGAIN)
        ) from None
    if len(data) > MAX_BYTES:
        raise InputError(
            Fault(str(path), message=f"it has more than {MAX_BYTES:,} bytes", remedy=_WRITE_AGAIN)
        )
    content = json.loads(data)
    if isinstance(content, dict) and type(version := content.get("format")) is int and version > FORMAT:
        message = f"it has format {version}, and this release reads format {FORMAT}"
        raise InputError(Fault(str(path), message=message, remedy="Upgrade corrigenda."))
    return content


_WRITE_AGAIN = "Write it again with `corrigenda report`."


def established(part: Part, verdict: Any, entries: Any, wants_questions: bool = False) -> Verification:
    """Whether the entries establish the verdict for the part."""
    from corrigenda.kernel.encoding import decoded
    from corrigenda.kernel.meaning.goals import Goals
    from corrigenda.kernel.oracles import Undecided
    from corrigenda.kernel.proof import Rejected
    from corrigenda.kernel.rules.solver import questions
    from corrigenda.kernel.work import at_most

    try:
        with at_most(WORK):
            certificate = decoded(entries)
            if certificate.verdict != verdict:
                return Verification(complaint="it argues for another verdict than it states")
            argument = certificate.check(Goals(part))
            proofs = [*argument.for_all, *argument.at_example] if wants_questions else []
            asked = (text for proof in proofs for step in proof.steps() for text in questions(step))
            return Verification(certificate.verdict, questions=tuple(asked))
    except (Rejected, Undecided) as complaint:
        return Verification(complaint=str(complaint))
    return Verification(complaint="checking it takes more work than is allowed")
