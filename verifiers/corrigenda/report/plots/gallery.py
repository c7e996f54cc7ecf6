"""The pictures of a report. Each is a job with a time limit, and one that fails costs only itself."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby

from corrigenda.language.claims import Claim, Part, check_id
from corrigenda.report.figure import Figure
from corrigenda.report.pictures.selection import DiagramPlan, diffusion_in, is_dynamical, plan_diagram
from corrigenda.report.pictures.values import ValueTexts, fixed_values, only_parameters, parameters_of
from corrigenda.report.plots.request import Request, fulfil
from corrigenda.report.report import Report
from corrigenda.results import Verdict
from corrigenda.run.runner import Progress
from corrigenda.run.store import Store, mathematics
from corrigenda.run.workers import available_cores, map_batches

TIME_LIMIT = 60.0
MAX_BYTES = 800_000
"""Of the images on one paper's page, each counted as often as it is shown. Base64 adds a third."""
_DPI = 105
_BATCH = 8


@dataclass
class Gallery:
    figures: dict[tuple[str, str], list[Figure]] = field(default_factory=dict)
    omissions: list[str] = field(default_factory=list)
    """For each picture that was wanted and is missing, its place and the reason."""


@dataclass(frozen=True)
class _Candidate:
    claim: Claim
    part: Part
    rank: int | None
    """The place of its finding, if it shows one."""
    known: ValueTexts
    certificate: str


@dataclass
class _Wish:
    request: Request
    places: list[tuple[str, str]]
    remark: str = ""


def gallery(
    report: Report, jobs: int | None = None, progress: Progress = None, store: Store | None = None
) -> Gallery:
    jobs, timeout, result = jobs or available_cores(), min(report.settings.timeout, TIME_LIMIT), Gallery()
    wishes = [*_diagrams(report, jobs, timeout, result), *_portraits(report, jobs, timeout, result)]
    batches = [[wish.request for wish in wishes[k : k + _BATCH]] for k in range(0, len(wishes), _BATCH)]
    pages = {
        owner: section.name
        for section in report.sections
        for owner in (section.name, *(checked.claim.id for checked in section.results))
    }
    room = dict.fromkeys(pages.values(), MAX_BYTES)
    outcomes = map_batches(partial(_drawn, store), batches, jobs=jobs, timeout=timeout, progress=progress)
    for wish, outcome in zip(wishes, outcomes, strict=True):
        for place in wish.places:
            if not isinstance(figure := outcome.value, Figure):
                result.omissions.append(f"{' '.join(place).strip()}: {figure or outcome.detail}")
            elif len(figure.image) > room[pages[place[0]]]:
                result.omissions.append(f"{' '.join(place).strip()}: the page has no room for more pictures")
            else:
                room[pages[place[0]]] -= len(figure.image)
                result.figures[place] = [replace(figure, caption=f"{figure.caption} {wish.remark}".strip())]
    return result


def _drawn(store: Store | None, request: Request, announce: Callable[[Figure | str], None]) -> Figure | str:
    key = mathematics(request.part), {name: value for name, value in vars(request).items() if name != "part"}
    if store is not None and (stored := store.read(*key)):
        return Figure(stored["caption"], bytes.fromhex(stored["image"]))
    figure = fulfil(request, announce)
    if store is not None and isinstance(figure, Figure):
        store.write({"caption": figure.caption, "image": figure.image.hex()}, *key)
    return figure


def _diagrams(report: Report, jobs: int, timeout: float, result: Gallery) -> Iterator[_Wish]:
    """One for each paper, and one for each claim that stands alone."""
    groups: dict[str, list[Claim]] = {}
    for claim in (checked.claim for checked in report.results):
        groups.setdefault(claim.paper.id if claim.paper else claim.id, []).append(claim)
    outcomes = map_batches(_plan, [[claims] for claims in groups.values()], jobs=jobs, timeout=timeout)
    for owner, outcome in zip(groups, outcomes, strict=True):
        if outcome.failure:
            result.omissions.append(f"{owner}: {outcome.detail}")
        elif plan := outcome.value:
            request = Request(plan.part, plan.values, _title(plan.part), plan.parameters, dpi=_DPI)
            source = "are those of" if plan.printed else "were chosen to illustrate"
            yield _Wish(
                request, [(owner, "")], f"The values {source} {plan.claim.label}." * bool(plan.values)
            )


def _portraits(report: Report, jobs: int, timeout: float, result: Gallery) -> list[_Wish]:
    """Findings first, the gravest first. A caption gets a portrait for each further set of its values."""
    ranks = {
        check.id: rank
        for rank, finding in enumerate(report.findings)
        for check in (finding.root, finding.gravest)
        if check.result.verdict is Verdict.REFUTED
    }
    candidates = [
        _Candidate(
            checked.claim,
            part,
            rank,
            only_parameters(part, report.at | (found.witness or {})),
            found.certificate,
        )
        for checked in report.results
        for part, found in checked.parts
        if (rank := ranks.get(check_id(checked.claim.id, part.name))) is not None or checked.claim.is_caption
        if is_dynamical(part)
    ]
    batches = [list(group) for _, group in groupby(candidates, key=lambda c: c.claim.id)]
    outcomes = map_batches(_values, batches, jobs=jobs, timeout=timeout)
    wishes: dict[tuple[object, ...], _Wish] = {}
    pairs = zip(candidates, outcomes, strict=True)
    for candidate, outcome in sorted(pairs, key=lambda p: (p[0].rank is None, p[0].rank)):
        claim, part, values = candidate.claim, candidate.part, outcome.value
        if outcome.failure:
            result.omissions.append(f"{claim.id} {part.name}: {outcome.detail}")
        elif values is not None:
            is_large = part.model is not None and len(part.model.state) > 3 and not diffusion_in(part)
            shown = candidate.certificate if candidate.rank is not None else ""
            request = Request(part, values, _title(part), dpi=_DPI, is_series=is_large, certificate=shown)
            wish = wishes.setdefault((part.model, diffusion_in(part), *values.values()), _Wish(request, []))
            if candidate.rank is not None or all(owner != claim.id for owner, _ in wish.places):
                wish.places.append((claim.id, part.name))
    return list(wishes.values())


def _title(part: Part) -> str:
    return (part.model and part.model.label) or "The model"


def _plan(claims: Sequence[Claim], announce: Callable[[DiagramPlan | None], None]) -> DiagramPlan | None:
    return plan_diagram(claims)


def _values(candidate: _Candidate, announce: Callable[[ValueTexts | None], None]) -> ValueTexts | None:
    """None unless every parameter has one."""
    part, values = candidate.part, candidate.known
    if len(values) < len(parameters_of(part)):
        values = only_parameters(part, fixed_values(part, values) | dict(values))
    return values if len(values) == len(parameters_of(part)) else None
