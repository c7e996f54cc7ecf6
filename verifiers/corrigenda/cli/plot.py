"""`corrigenda plot`."""

import argparse
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from corrigenda import api
from corrigenda.cli import console, options
from corrigenda.language.claims import Claim, Model, Part
from corrigenda.language.errors import Fault, InputError, suggest
from corrigenda.language.kinds import Kind, kind_of
from corrigenda.language.names import declared_spelling
from corrigenda.results import Settings
from corrigenda.run.status import Status

if TYPE_CHECKING:
    from corrigenda.report.figure import Figure
    from corrigenda.report.pictures.scene import Range
    from corrigenda.report.plots.request import Request

SUMMARY = "draw a phase portrait, a time series, a bifurcation diagram or a dispersion relation"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("target", metavar="TARGET", help="a claim id or a file")
    add("--out", type=Path, required=True, metavar="FILE", help="where to write: a .png or .svg file")
    add("--part", metavar="NAME", help="the part or step whose model and values to take")
    add("--at", action="append", metavar="A=1/6,M=0.1", help="parameter values, in place of the part's")
    add("--diagram", metavar="Q,S", help="draw the equilibria in one parameter, or their bifurcations in two")
    add("--series", action="store_true", help="draw one solution against time")
    add("--start", metavar="S=0.9,I=0.1", help="the initial values of a time series")
    add("--range", action="append", metavar="u=0:1,v=0:2", help="the window, for one axis or both")
    add("--axes", metavar="x,z", help="the state variables to draw: two to project on, or those of a series")
    limit = f"hard limit for the picture (default: {Settings.timeout:g})"
    add("--timeout", type=float, default=Settings.timeout, metavar="SECONDS", help=limit)


def run(arguments: argparse.Namespace) -> int:
    from corrigenda.report.escaping import printable
    from corrigenda.report.pictures.selection import diffusion_in
    from corrigenda.report.plots.request import Request
    from corrigenda.report.writing import write_files
    from corrigenda.run.workers import Failure, map_batches

    out, kind = arguments.out, arguments.out.suffix.lower().removeprefix(".")
    _require_writable(out, kind)
    claim = _one_claim(arguments.target)
    settings = api.make_settings([claim], at=options.pinned_text(arguments), timeout=arguments.timeout)
    parts = _parts(claim, arguments.part)
    model = parts[0].model
    assert model is not None
    _require_known("--at", [name for name, _ in settings.at], model.parameters, "parameter")
    diagram, axes = _plane(arguments, model)
    is_series = arguments.series or kind_of(model) is Kind.DELAY
    if not (diagram or is_series) and diffusion_in(parts[0]):
        parts = [part for part in parts if diffusion_in(part)]
        names: Sequence[str] = ("k", "growth")
    else:
        parts = [part for part in parts if diagram or not diffusion_in(part)] or parts
        names = diagram or axes or model.state[:2]
        if is_series or model.is_map or (diagram and len(diagram) == 1):
            names = (*(["t"] if is_series else diagram or model.parameters), *(axes or model.state))
    ranges = _ranges(arguments.range or (), names)
    if diagram and len(diagram) == 1:
        axes = axes or tuple(name for name in ranges if name in model.state)[:1]
    request = Request(parts[0], {}, claim.label, diagram, ranges, axes or (), kind, is_series=is_series)
    request = replace(request, initial=_initial_values(arguments.start, model, is_series))
    (outcome,) = map_batches(_draw, [[(request, parts, settings)]], jobs=1, timeout=settings.timeout)
    if outcome.value is None:
        console.complain(f"No picture was drawn: {outcome.detail}")
        return Status.FAULT if outcome.failure is Failure.CRASH else Status.UNDECIDED
    if isinstance(outcome.value, Fault):
        raise InputError(replace(outcome.value, file=claim.id))
    try:
        write_files({out: outcome.value.image})
    except OSError as error:
        _refuse(str(out), f"cannot write the picture: {error.strerror}", "Choose another file with --out.")
    console.write([[(printable(outcome.value.caption), "")], [(printable(f"Wrote {out}."), "")]])
    return Status.OK


def _refuse(place: str, message: str, remedy: str) -> NoReturn:
    raise InputError(Fault(place, message=message, remedy=remedy))


def _require_writable(out: Path, kind: str) -> None:
    if kind not in ("png", "svg"):
        _refuse("--out", f"`{out}` is not the name of a picture", "End it with .png or .svg.")
    nearest = next(place for place in out.absolute().parents if os.path.lexists(place))
    if os.path.isdir(out) or not os.path.isdir(nearest) or not os.access(nearest, os.W_OK | os.X_OK):
        cause = "it is a folder" if os.path.isdir(out) else f"{nearest} is not a writable folder"
        _refuse(str(out), f"cannot write the picture: {cause}", "Choose another file with --out.")


def _one_claim(target: str) -> Claim:
    claims = api.load(target)
    if len(claims) != 1:
        _refuse(target, f"this names {len(claims)} claims", "Name one; `corrigenda list` prints their ids.")
    return claims[0]


def _parts(claim: Claim, name: str | None) -> list[Part]:
    """Those that may supply the values. They share a model."""
    names = [part.name for part in claim.parts]
    if name is not None and name not in names:
        remedy = f"{suggest(name, names)} Its parts and steps are {', '.join(names)}."
        _refuse("--part", f"{claim.id} has no part `{name}`", remedy.strip())
    parts = [part for part in claim.parts if part.model and name in (None, part.name)]
    if not parts:
        _refuse(claim.id, "there is no model to draw", "Choose a claim or part that has a `model`.")
    return [part for part in parts if part.model == parts[0].model]


def _plane(
    arguments: argparse.Namespace, model: Model
) -> tuple[tuple[str, ...] | None, tuple[str, ...] | None]:
    """The parameters of `--diagram`, and the variables of `--axes`."""
    size, kind = len(model.state), kind_of(model)
    for option, value in (("--diagram", arguments.diagram), ("--axes", arguments.axes)):
        if value is not None and kind is not Kind.FLOW:
            _refuse(option, f"this is not drawn for {kind.value}", "Choose the variables with --range.")
    if arguments.series and (model.is_map or arguments.diagram is not None):
        _refuse("--series", "this does not go with a map or a diagram", "Leave it out.")
    diagram = _names("--diagram", arguments.diagram, model.parameters, "parameter", (1, 2))
    if diagram and len(diagram) == 2 and size != 2:
        message = f"a diagram in two parameters needs two state variables, and the model has {size}"
        _refuse("--diagram", message, "Name one parameter.")
    counts = (1, 4) if arguments.series else (1, 1) if diagram and len(diagram) == 1 else (2, 2)
    if arguments.axes is not None and size < 3 and counts == (2, 2):
        _refuse("--axes", "the model has fewer than three state variables", "Leave it out.")
    return diagram, _names("--axes", arguments.axes, model.state, "state variable", counts)


def _initial_values(text: str | None, model: Model, is_series: bool) -> dict[str, float]:
    if text is not None and not is_series:
        _refuse("--start", "only a time series has a start", "Add --series.")
    values = {}
    for entry in () if text is None else text.split(","):
        name, _, number = (word.strip() for word in entry.replace("−", "-").partition("="))
        if not abs(value := _number(number)) < 1e100:
            _refuse("--start", f"`{entry}` is not an initial value", f"Write {model.state[0]}=0.5.")
        values[declared_spelling(name, model.state)] = value
    _require_known("--start", list(values), model.state, "state variable")
    return values


def _number(text: str) -> float:
    """NaN if the text is none."""
    try:
        return float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        return math.nan


def _require_known(option: str, names: Sequence[str], known: Sequence[str], what: str) -> None:
    listing = f"Its {what}s are {', '.join(known)}." if known else "It has none."
    for name in names:
        if name not in known:
            _refuse(
                option, f"`{name}` is not a {what} of the model", f"{suggest(name, known)} {listing}".strip()
            )


def _names(
    option: str, text: str | None, known: Sequence[str], what: str, counts: tuple[int, int]
) -> tuple[str, ...] | None:
    """`counts` are the fewest and the most."""
    if text is None:
        return None
    names = tuple(declared_spelling(name.strip(), known) for name in text.split(","))
    _require_known(option, names, known, what)
    if not counts[0] <= len(names) == len(set(names)) <= counts[1]:
        wanted = f"{' to '.join(map(str, dict.fromkeys(counts)))} different {what}s, with commas between"
        _refuse(option, f"`{text}` does not fit this picture", f"Give {wanted if counts[1] > 1 else 'one'}.")
    return names


def _ranges(texts: Sequence[str], axes: Sequence[str]) -> dict[str, "Range"]:
    ranges = {}
    for entry in (entry for text in texts for entry in text.split(",")):
        name, _, ends = (word.strip() for word in entry.replace("−", "-").partition("="))
        low, high = map(_number, ends.partition(":")[::2])
        if not (-1e100 < low < high < 1e100 and high - low > 1e-12 * max(-low, high, 1e-88)):
            _refuse("--range", f"`{entry}` is not a range", f"Write {axes[0]}=0:1.5, the lower end first.")
        name = declared_spelling(name, axes)
        if name not in axes:
            _refuse("--range", f"`{name}` is not an axis of the picture", f"Use {' or '.join(axes)}.")
        ranges[name] = (low, high)
    return ranges


def _draw(
    task: tuple["Request", list[Part], Settings], announce: Callable[["Figure | Fault"], None]
) -> "Figure | Fault":
    """The worker's job: finding the values may mean checking the claim, which needs the time limit too."""
    from corrigenda.report.pictures.selection import choose_values, varied_parameter
    from corrigenda.report.pictures.values import parameters_of
    from corrigenda.report.plots.request import fulfil

    request, parts, settings = task
    free: Sequence[str] = request.diagram or ()
    is_map = request.part.model is not None and request.part.model.is_map
    if is_map and (varied := varied_parameter(request.part, request.ranges)):
        free, parts = [varied], [part for part in parts if varied_parameter(part, request.ranges) == varied]
    part, values, origin = choose_values(parts, settings, free)
    if missing := [name for name in parameters_of(part) if name not in (*values, *free)]:
        example = ",".join(f"{name}=..." for name in missing)
        return Fault(message=f"there is no value for {', '.join(missing)}", remedy=f"Add --at {example}")
    figure = fulfil(replace(request, part=part, values=values, title=f"{request.title}{origin}"))
    if isinstance(figure, str):
        return Fault(message=f"nothing can be drawn: {figure}", remedy="Try other values with --at.")
    return figure
