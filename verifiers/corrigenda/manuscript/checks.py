"""What the checks that need no reading have in common.

A check accuses the paper if it fails. So none is written on a doubtful reading, and each takes along the
equations that the text puts beside its formula.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from corrigenda.language.printer import show
from corrigenda.language.syntax import Comparison, Expression, Matrix, Name, Vector
from corrigenda.language.walk import walk
from corrigenda.manuscript.conversion import head_of
from corrigenda.manuscript.definitions import Closure, names_in, nearness
from corrigenda.manuscript.document import Passage, Sentence
from corrigenda.manuscript.models import PrintedModel
from corrigenda.manuscript.tokens import Location

_NEARBY = 50
_CONDITION = re.compile(
    r"\b(?:if|when|whenever|case|suppose|assum\w+|provided|let|setting|taking|at|for|under)\b"
)


@dataclass
class DraftPart:
    name: str
    says: str
    place: Location
    then: str
    closure: Closure
    given: list[str] = field(default_factory=list)
    forall: list[str] = field(default_factory=list)
    exists: list[str] = field(default_factory=list)
    point: str = ""
    """The point that it speaks of, as a formula."""


class Unchecked(Exception):
    """The reason why no check is written."""


def equations_beside(model: PrintedModel, passage: Passage, closure: Closure) -> list[Comparison]:
    """What the text sets equal there, other than to define a name: `Delta = 0`, or the equation of a root.

    Inequalities are left out, since the cases of one statement would contradict each other.
    """
    sentence = passage.sentence
    found: dict[str, Comparison] = {}
    middle = model.passages.index(passage)
    for other in model.passages[max(0, middle - _NEARBY) : middle + _NEARBY]:
        distance = nearness(other.sentence, sentence)
        is_stated = other.sentence.statement is not None and not other.sentence.in_proof
        if distance > 1 + is_stated:
            continue
        is_condition = other.sentence.position <= sentence.position and _CONDITION.search(
            other.sentence.words
        )
        for equation in model.conditions(other):
            left, right = equation.operands[0], equation.operands[-1]
            if equation.operators != ("==",) or any(
                isinstance(node, Vector | Matrix) for node in walk(equation)
            ):
                continue
            trial = model.close(
                equation, other.sentence, Closure(dict(closure.definitions), set(closure.unknown))
            )
            head, used = head_of(left), names_used(equation, trial)
            defines = head and head[0] in trial.definitions and trial.definitions[head[0]].body == right
            if defines or not used or trial.unknown - closure.unknown or used & set(model.state):
                continue
            # Of `a = 0` and `a = 1`, the last one before the formula stands.
            if (used & closure.unknown or is_condition) and (
                show(left) not in found or other.place <= passage.place
            ):
                found[show(left)] = equation
                closure.definitions = trial.definitions
    return list(found.values())


def names_used(formula: Expression, closure: Closure) -> set[str]:
    """Directly or through definitions."""
    pending, used = list(names_in(formula)), set()
    for name in pending:
        if name not in used:
            used.add(name)
            pending += closure.definitions[name].uses if name in closure.definitions else ()
    return used


def refuse_rival(model: PrintedModel, names: set[str], sentence: Sentence) -> None:
    rival = model.rivals.get(sentence)
    if rival and len(rival.state) == len(model.state) and names & model.variables <= rival.variables:
        raise Unchecked(f"it may belong to {model.system.label} or to {rival.system.label}")


def part_name(prefix: str, point: str) -> str:
    return re.sub(r"\W+", "-", f"{prefix}-{point}")[:40].strip("-")


def state_point(model: PrintedModel) -> str:
    return show(Vector(tuple(map(Name, model.state))))


def undefined(names: Sequence[str], model: PrintedModel) -> str:
    listed = ", ".join(f"`{name}`" for name in names)
    return f"neither {model.system.label} nor a readable formula nearby gives {listed}"


def beyond_doubt(check: DraftPart) -> DraftPart:
    if doubts := check.closure.doubts:
        raise Unchecked(f"at line {doubts[0].place.line}, {doubts[0].message}")
    return check
