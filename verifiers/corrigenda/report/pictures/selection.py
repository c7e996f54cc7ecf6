"""What to draw: which parts, at which values, and which diagram for a paper."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from corrigenda.judging.verdict import judge
from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.claims import Claim, Part
from corrigenda.language.kinds import Kind, kind_of
from corrigenda.language.printer import show
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.signatures import Takes
from corrigenda.language.syntax import Call, Name
from corrigenda.language.walk import walk
from corrigenda.report.pictures.values import (
    ValueTexts,
    exemplary_values,
    fixed_values,
    numbers_at,
    only_parameters,
    parameters_of,
)
from corrigenda.results import Settings

_FORMULAS = {
    "field",
    "field_of",
    "jacobian",
    "rate",
    "pullback",
    "centre_manifold",
    "lipschitz",
    "fractional_sink",
}
"""Functions of the model about which a portrait says nothing."""


@dataclass(frozen=True)
class DiagramPlan:
    claim: Claim
    part: Part
    parameters: tuple[str, ...]
    values: dict[str, str]
    printed: bool
    """Whether the claim fixes the values. If not, the part or its correction holds at them."""


def _calls(part: Part) -> Iterator[Call]:
    """Of the built-in functions of the model, in the assertion and the definitions that it uses."""
    reached = definitions_reached([part.then.expression], part.let)
    for formula in (part.then.expression, *(d.body for d in part.let if d.name in reached)):
        for node in walk(formula):
            if (
                isinstance(node, Call)
                and node.function not in reached
                and SIGNATURES[node.function].needs_model
            ):
                yield node


def is_dynamical(part: Part) -> bool:
    return any(call.function not in _FORMULAS for call in _calls(part))


def diffusion_in(part: Part) -> Call | None:
    return next((call for call in _calls(part) if call.function == "turing"), None)


def is_fractional(part: Part) -> bool:
    return any(call.function == "fractional_sink" for call in _calls(part))


def named_points(part: Part, values: ValueTexts) -> Iterator[list[float]]:
    """The states that the part speaks of, as far as they have values."""
    elaborator = Elaborator.of(part)
    for node in dict.fromkeys(
        c.arguments[0] for c in _calls(part) if SIGNATURES[c.function].takes[0] is Takes.POINT
    ):
        yield from numbers_at(part, values, [elaborator.value(node)]) or ()


def varied_parameter(part: Part, ranged: Collection[str] = ()) -> str | None:
    """For an orbit diagram: one with a range, else one that the part unfolds with, else the first."""
    parameters = parameters_of(part)
    return next(
        iter([*(n for n in parameters if n in ranged), *unfolding_parameters(part), *parameters]), None
    )


def unfolding_parameters(part: Part) -> list[str]:
    """Those that the part names in `fold`, `hopf` and their like."""
    places = (p for c in _calls(part) for p in zip(c.arguments, SIGNATURES[c.function].takes, strict=False))
    names = (node.name for node, takes in places if takes is Takes.PARAMETER and isinstance(node, Name))
    return list(dict.fromkeys(names))


def choose_values(
    parts: Sequence[Part], settings: Settings, free: Sequence[str] = ()
) -> tuple[Part, dict[str, str], str]:
    """The first part that `settings.at` and its hypotheses leave no parameter but `free`; else, with no pins,
    the first with a counterexample; else the one that comes closest. The text says which, to end a title.
    """
    pins = {name: show(value) for name, value in settings.at}
    needed = set(parameters_of(parts[0])).difference(free)
    if pins and needed.issubset(pins):
        return parts[0], only_parameters(parts[0], pins), ""
    parts = sorted(parts, key=lambda part: not is_dynamical(part))
    tried = []
    for part in parts:
        values = fixed_values(part) | pins
        if pins and not needed.issubset(values):
            values = fixed_values(part, pins) | values
        tried.append(
            (part, only_parameters(part, values), f", {part.role} {part.name}" * (not pins and bool(needed)))
        )
        if needed.issubset(values):
            return tried[-1]
    for part, values, origin in () if pins else tried:
        values = only_parameters(part, values | (judge(part, settings).witness or {}))
        if needed.issubset(values):
            return part, values, f"{origin}: a counterexample"
    return max(tried, key=lambda entry: len(entry[1]))


def can_have_diagram(part: Part) -> bool:
    return part.model is not None and kind_of(part.model) is Kind.FLOW


def _diagram_size(part: Part) -> int:
    """Its number of parameters. Curves in two are drawn in the plane only, and not of branch points."""
    is_planar = part.model is not None and len(part.model.state) == 2 and len(part.model.parameters) >= 2
    return 1 + (is_planar and any(c.function in ("fold", "hopf", "bogdanov_takens") for c in _calls(part)))


def plan_diagram(claims: Sequence[Claim]) -> DiagramPlan | None:
    """Values that a claim prints are preferred, and so is a part that names both parameters."""
    parts = [(claim, part) for claim in claims for part in claim.parts if can_have_diagram(part)]
    named = [(claim, part, names) for claim, part in parts if (names := unfolding_parameters(part))]
    if not named:
        return None
    named.sort(key=lambda entry: (-_diagram_size(entry[1]), -len(entry[2]), not entry[0].is_caption))
    first = named[0][1]
    unfolding = list(dict.fromkeys(n for _, part, names in named if part.model == first.model for n in names))
    sources = [(c, part) for c, part, _ in named if c.is_caption or part is first]
    sources += [(c, part) for c, part in parts if c.is_caption]
    for source, part in (pair for pair in sources if pair[1].model == first.model):
        fixed = fixed_values(part)
        free = [name for name in parameters_of(part) if name not in fixed]
        axes = tuple(dict.fromkeys([*unfolding, *free, *parameters_of(part)]))[: _diagram_size(first)]
        if set(axes).issuperset(free):
            others = {name: fixed[name] for name in parameters_of(part) if name not in axes}
            return DiagramPlan(source, part, axes, others, printed=True)
    axes = tuple(dict.fromkeys([*unfolding, *parameters_of(first)]))[: _diagram_size(first)]
    for claim, part, _ in (entry for entry in named if entry[1].model == first.model):
        for version in (v for v in (part.correction, part) if v and v.model == part.model):
            if (values := exemplary_values(version)) and {*axes, *values}.issuperset(parameters_of(part)):
                return DiagramPlan(claim, part, axes, values, printed=False)
    return None
