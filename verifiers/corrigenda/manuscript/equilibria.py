"""Checks that each point which a paper calls an equilibrium is one."""

import re
from collections.abc import Iterator, Sequence

from corrigenda.language.printer import show
from corrigenda.language.syntax import Expression, Name, Vector
from corrigenda.language.walk import children
from corrigenda.manuscript.checks import (
    DraftPart,
    Unchecked,
    beyond_doubt,
    equations_beside,
    names_used,
    part_name,
    refuse_rival,
    state_point,
    undefined,
)
from corrigenda.manuscript.context import Findings
from corrigenda.manuscript.conversion import EQUALS, attempt, is_number
from corrigenda.manuscript.definitions import Closure, PrintedDefinition, nearness
from corrigenda.manuscript.document import Passage
from corrigenda.manuscript.models import PrintedModel
from corrigenda.manuscript.tokens import Location, Note, joined

_EQUILIBRIUM = re.compile(
    r"equilibri|steady[- ]state|(?:fixed|stationary|critical|rest|singular) point|\b[de]fe\b|singularit"
)
_DENIAL = re.compile(
    r"\b(?:not|no longer|never) (?:an? |be an? )?(?:equilibri|steady|fixed|defined)|at infinity"
)
_NO_POINT = re.compile(
    r"vector|eigen|initial|starting|parameter|interval|\bfrom\b|\bthrough\b|\bin\s*$|\blet\b"
)
_INTRODUCES = re.compile(
    r"(?:equilibri\w+|states?|points?|origin|namely|singularit\w+)(?:.*\b(?:is|are|at|by))?[\s,:]*$"
)


def equilibrium_checks(model: PrintedModel, notes: list[Note]) -> Iterator[DraftPart]:
    seen: set[tuple[str, ...]] = set()
    for name, point, passage, place, doubts in _printed_points(model):
        try:
            if doubts:
                raise Unchecked(doubts[0].message)
            check = _equilibrium_check(model, name, point, passage, place)
        except Unchecked as reason:
            if (name, show(point)) not in seen:
                notes.append(
                    Note(place, f"no check that `{name or show(point)}` is an equilibrium: {reason}")
                )
            seen.add((name, show(point)))
            continue
        used = sorted(one.text for one in check.closure.definitions.values() if one.name != name)
        key = ("", check.point, *check.given, *used)
        # A proof repeats the point of its statement, often before it has found the coordinates.
        if key not in seen and not (passage.sentence.in_proof and (name, show(point)) in seen):
            yield check
        seen |= {key, (name, show(point))}


def _printed_points(
    model: PrintedModel,
) -> Iterator[tuple[str, Expression, Passage, Location, Sequence[Note]]]:
    named: dict[Passage, list[PrintedDefinition]] = {}
    for entries in model.glossary.entries.values():
        for one in entries:
            if (
                isinstance(one.body, Vector)
                and len(one.body.entries) == len(model.state)
                and not one.arguments
            ):
                named.setdefault(one.passage, []).append(one)
    announced, was_point = None, False
    for passage in model.passages:
        sentence = passage.sentence
        is_called = bool(_EQUILIBRIUM.search(sentence.words))
        announced = sentence if is_called else announced
        if _DENIAL.search(sentence.words) or _NO_POINT.search(passage.lead[-40:].rpartition("equilibri")[2]):
            was_point = False
            continue
        # The items of a list often leave the word to the sentence that opens it.
        is_listed = announced is not None and nearness(announced, sentence) <= 1
        for one in named.get(passage, ()):
            is_point = is_called and re.match(r"[A-Z]|.*_(?:star|bar)", one.name)
            is_unknown = all(isinstance(entry, Name) for entry in children(one.body)) and (
                sentence.in_proof or one.uses <= {*model.state, *model.close(one.body, sentence).unknown}
            )
            if (is_point or (is_listed and one.name[0] == "E")) and not is_unknown:
                yield one.name, one.body, passage, one.place, one.doubts
        goes_on = was_point and re.fullmatch(r"[\s,]*(?:and)?\s*", passage.lead)
        was_point = False
        for clause in passage.clauses if is_called and (goes_on or _INTRODUCES.search(passage.lead)) else ():
            findings = Findings()
            sides = [attempt(side, model.context, findings) for side in clause.sides]
            point = sides[-1]
            if (
                isinstance(point, Vector)
                and len(point.entries) == len(model.state)
                and set(clause.relations) <= set(EQUALS)
            ):
                was_point = True
                if all(isinstance(side, Vector) for side in sides):
                    yield "", point, passage, clause.place, findings.doubts


def _equilibrium_check(
    model: PrintedModel, name: str, point: Expression, passage: Passage, place: Location
) -> DraftPart:
    sentence = passage.sentence
    closure = model.close(point, sentence)
    if name:
        closure.definitions[name] = PrintedDefinition(name, (), point, passage, place)
    subject = name or show(point)
    check = DraftPart(
        name or part_name("point", subject),
        f"{subject} is an equilibrium.",
        place,
        f"equilibrium({subject})",
        closure,
        point=show(point),
    )
    if names_used(point, closure) & set(model.state):
        raise Unchecked("its coordinates are given by state variables")
    refuse_rival(model, names_used(point, closure), sentence)
    if isinstance(point, Vector) and all(map(is_number, point.entries)) and "." in show(point):
        return _rounded_check(model, check, point, passage)
    free = sorted(closure.unknown)
    equations = equations_beside(model, passage, closure)
    if len([one for one in equations if names_used(one, closure).intersection(free)]) < len(free):
        raise Unchecked(undefined(free, model))
    check.forall, check.given = free, [*map(show, equations), *(f"{one} > 0" for one in free)]
    return beyond_doubt(check)


def _rounded_check(model: PrintedModel, check: DraftPart, point: Vector, passage: Passage) -> DraftPart:
    """Some equilibrium has the printed digits, at the values that the subsection last gave."""
    first = last = passage.sentence.position
    for name in model.parameters:
        values = [
            one
            for one in model.glossary.entries.get(name, ())
            if is_number(one.body)
            and nearness(one.sentence, passage.sentence) <= 2
            and one.sentence.position <= passage.sentence.position
        ]
        latest = {show(one.body) for one in values if one.sentence is values[-1].sentence}
        if len(latest) != 1:
            raise Unchecked(f"it is rounded, and the text before it gives no single value of `{name}`")
        check.given.append(f"{name} == {latest.pop()}")
        first = min(first, values[-1].sentence.position)
    for other in model.passages:
        is_bare = any(
            not one.relations and re.fullmatch(r"[\d.]+", joined(one.tokens)) for one in other.clauses
        )
        if first <= other.sentence.position <= last and (
            is_bare or re.search(r"\d\.\d", other.sentence.words)
        ):
            raise Unchecked("it is rounded, and the text may change a value in words")
    digits = [
        f"approx({name}, {show(entry)})"
        if re.fullmatch(r"-?\d*\.\d+", show(entry))
        else f"{name} == {show(entry)}"
        for name, entry in zip(model.state, point.entries, strict=True)
    ]
    check.then = " and ".join((f"equilibrium({state_point(model)})", *digits))
    check.says = f"{show(point)} is an equilibrium, to the digits printed."
    check.name, check.exists, check.closure = f"{check.name}-rounded", model.state, Closure()
    return check
