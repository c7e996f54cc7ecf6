"""The checks that need no reading: printed equilibria are equilibria, and printed Jacobians are Jacobians.

A check accuses the paper if it fails. So none is written on a doubtful reading, and each takes along the
equations that the text puts beside its formula.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from corrigenda.language.printer import show
from corrigenda.language.syntax import Call, Comparison, Expression, Matrix, Name, Vector
from corrigenda.language.walk import children, walk
from corrigenda.manuscript.clauses import Clause
from corrigenda.manuscript.context import Findings
from corrigenda.manuscript.conversion import EQUALS, attempt, head_of, is_number, read_side
from corrigenda.manuscript.definitions import Closure, Definition, names_in, nearness
from corrigenda.manuscript.document import Passage, Sentence
from corrigenda.manuscript.models import Model
from corrigenda.manuscript.notation import MATRIX, Unreadable
from corrigenda.manuscript.tokens import Note, Place, Token, joined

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
_CONDITION = re.compile(
    r"\b(?:if|when|whenever|case|suppose|assum\w+|provided|let|setting|taking|at|for|under)\b"
)
_AT_EQUILIBRIUM = re.compile(r"\b(?:at|around|about|near) (?:[\w-]+ ){0,4}(?:equilibri|steady|fixed|station)")
_JACOBIAN = re.compile(r"jacobi|(?:variational|community) matrix")
_OTHER_MATRIX = re.compile(
    r"next[- ]generation|new infection|compound|transform|sub-?matrix|block|diffusion|delay"
)


@dataclass
class Check:
    name: str
    says: str
    place: Place
    then: str
    closure: Closure
    given: list[str] = field(default_factory=list)
    forall: list[str] = field(default_factory=list)
    exists: list[str] = field(default_factory=list)
    point: str = ""
    """The point that it speaks of, as a formula."""


class _Unchecked(Exception):
    """The reason why no check is written."""


def equilibrium_checks(model: Model, notes: list[Note]) -> Iterator[Check]:
    seen: set[tuple[str, ...]] = set()
    for name, point, passage, place, doubts in _printed_points(model):
        try:
            if doubts:
                raise _Unchecked(doubts[0].message)
            check = _equilibrium_check(model, name, point, passage, place)
        except _Unchecked as reason:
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


def _printed_points(model: Model) -> Iterator[tuple[str, Expression, Passage, Place, Sequence[Note]]]:
    named: dict[Passage, list[Definition]] = {}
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


def _equilibrium_check(model: Model, name: str, point: Expression, passage: Passage, place: Place) -> Check:
    sentence = passage.sentence
    closure = model.close(point, sentence)
    if name:
        closure.definitions[name] = Definition(name, (), point, passage, place)
    subject = name or show(point)
    check = Check(
        name or _part_name("point", subject),
        f"{subject} is an equilibrium.",
        place,
        f"equilibrium({subject})",
        closure,
        point=show(point),
    )
    if _names_used(point, closure) & set(model.state):
        raise _Unchecked("its coordinates are given by state variables")
    _refuse_rival(model, _names_used(point, closure), sentence)
    if isinstance(point, Vector) and all(map(is_number, point.entries)) and "." in show(point):
        return _rounded_check(model, check, point, passage)
    free = sorted(closure.unknown)
    equations = _equations_beside(model, passage, closure)
    if len([one for one in equations if _names_used(one, closure).intersection(free)]) < len(free):
        raise _Unchecked(_undefined(free, model))
    check.forall, check.given = free, [*map(show, equations), *(f"{one} > 0" for one in free)]
    return _beyond_doubt(check)


def _rounded_check(model: Model, check: Check, point: Vector, passage: Passage) -> Check:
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
            raise _Unchecked(f"it is rounded, and the text before it gives no single value of `{name}`")
        check.given.append(f"{name} == {latest.pop()}")
        first = min(first, values[-1].sentence.position)
    for other in model.passages:
        is_bare = any(
            not one.relations and re.fullmatch(r"[\d.]+", joined(one.tokens)) for one in other.clauses
        )
        if first <= other.sentence.position <= last and (
            is_bare or re.search(r"\d\.\d", other.sentence.words)
        ):
            raise _Unchecked("it is rounded, and the text may change a value in words")
    digits = [
        f"approx({name}, {show(entry)})"
        if re.fullmatch(r"-?\d*\.\d+", show(entry))
        else f"{name} == {show(entry)}"
        for name, entry in zip(model.state, point.entries, strict=True)
    ]
    check.then = " and ".join((f"equilibrium({_state(model)})", *digits))
    check.says = f"{show(point)} is an equilibrium, to the digits printed."
    check.name, check.exists, check.closure = f"{check.name}-rounded", model.state, Closure()
    return check


def jacobian_checks(model: Model, notes: list[Note]) -> Iterator[Check]:
    for passage in model.passages:
        for clause in passage.clauses:
            if not _is_jacobian(clause, passage):
                continue
            try:
                yield _jacobian_check(model, clause, passage, notes)
            except (_Unchecked, Unreadable) as reason:
                notes.append(Note(clause.place, f"no check of this Jacobian: {reason}"))


def _is_jacobian(clause: Clause, passage: Passage) -> bool:
    if (
        not any(token.text == MATRIX for token in clause.sides[-1][:2])
        or clause.sides[-1][0].text == "\\lvert"
    ):
        return False
    left = joined(clause.sides[0]) if clause.relations else ""
    if _OTHER_MATRIX.search(passage.lead) or re.search(
        r"lambda|\^\{(?:\[2\]|-1|T)\}|^[FV]|^[^({]*[-+]", left
    ):
        return False
    is_announced = (
        _JACOBIAN.search(passage.sentence.words)
        and sum(
            token.text == MATRIX
            for one in passage.sentence.passages
            for other in one.clauses
            for token in other.sides[-1][:2]
        )
        == 1
    )
    return bool(
        is_announced
        or re.match(r"J(?:$|[(|]|\\rvert|_\{[EP(]|\^\{\*)", left)
        or (left[:1] == "J" and _JACOBIAN.search(passage.sentence.words))
    )


def _jacobian_check(model: Model, clause: Clause, passage: Passage, notes: list[Note]) -> Check:
    findings, sentence, size = Findings(list(clause.doubts)), passage.sentence, len(model.state)
    if "delayed(" in "".join(model.system.texts()):
        raise _Unchecked("a system with a delay has more than one")
    matrix = read_side(clause.sides[-1], model.context, findings)
    if findings.doubts:
        raise _Unchecked(findings.doubts[0].message)
    if not isinstance(matrix, Matrix) or {len(matrix.rows), len(matrix.rows[0])} != {size}:
        raise _Unchecked(f"it is not a plain {size} by {size} matrix, as that of {model.system.label} is")
    point = _point_of(model, clause.sides[0] if clause.relations else [], passage)
    written = _names_used(matrix, model.close(matrix, sentence))
    closure = model.close(point, sentence) if point else Closure()
    title = show(point) if point else ""
    if point is None or (isinstance(point, Name) and point.name in closure.unknown):
        point, closure = _generic_point(model, point, written, passage), Closure()
        closure.unknown |= names_in(point) - model.variables
        title = title or show(point)
    coordinates = closure.definitions[point.name].body if isinstance(point, Name) else point
    if not isinstance(coordinates, Vector) or len(coordinates.entries) != size:
        raise _Unchecked(f"`{title}` is no point of {model.system.label}")
    free = sorted(closure.unknown)
    check = Check(
        _part_name("at", title),
        f"This is the Jacobian at {title}.",
        clause.place,
        "",
        closure,
        forall=free,
        point=show(coordinates),
    )
    _refuse_rival(model, written | _names_used(point, closure), sentence)
    is_general = show(coordinates) == _state(model)
    varying = [*free, *sorted(_names_used(point, closure).intersection(model.state))]
    is_anywhere = is_general and title in ("E", "X", _state(model))
    if is_anywhere and not _AT_EQUILIBRIUM.search(sentence.words):
        check.name, check.says = "general", "This is the Jacobian."
    elif varying:
        # The entries may have been simplified with the equations of the equilibrium.
        check.given.append(f"equilibrium({show(point)})")
        if not is_anywhere or re.search("positive|interior|endemic|coexist|trivial", sentence.words):
            check.given += [f"{name} > 0" for name in varying]
    if not is_general and written.intersection(model.state):
        check.given.append(f"{_state(model)} == {show(point)}")
    entries = _readable_entries(model, matrix, check, sentence, notes)
    check.given += [
        show(one)
        for one in _equations_beside(model, passage, closure)
        if not _names_used(one, closure).intersection(free)
    ]
    # Entry by entry, so that a failure names the one that is wrong.
    taken = {*model.variables, *model.let, *closure.definitions, *free}
    name = next(name for name in ("J" + "_" * k for k in range(len(taken) + 1)) if name not in taken)
    closure.definitions[name] = Definition(name, (), Call("jacobian", (point,)), passage, clause.place)
    check.then = " and ".join(f"{name}[{i}, {j}] == {show(entry)}" for i, j, entry in entries)
    return _beyond_doubt(check)


def _readable_entries(
    model: Model, matrix: Matrix, check: Check, sentence: Sentence, notes: list[Note]
) -> list[tuple[int, int, Expression]]:
    """Those whose names all have a meaning. Their definitions go into the check."""
    entries, missing = [], set()
    for i, row in enumerate(matrix.rows, 1):
        for j, entry in enumerate(row, 1):
            trial = model.close(entry, sentence, Closure(dict(check.closure.definitions), set(check.forall)))
            unknown = trial.unknown.difference(check.forall)
            if "diff" in show(entry) or unknown:
                missing |= unknown
            else:
                entries.append((i, j, entry))
                check.closure.definitions = trial.definitions
    if all(is_number(entry) for _, _, entry in entries) and len(entries) < len(matrix.rows) ** 2:
        raise _Unchecked(_undefined(sorted(missing), model) if missing else "its entries are not written out")
    if any("." in show(entry) for _, _, entry in entries) and "." not in "".join(model.system.texts()):
        raise _Unchecked("its entries are rounded")
    if missing:
        notes.append(
            Note(
                check.place,
                f"some entries of this Jacobian are not checked: {_undefined(sorted(missing), model)}",
            )
        )
    return entries


def _point_of(model: Model, left: Sequence[Token], passage: Passage) -> Expression | None:
    """The point in `J(E_1)`, `J|_{E_1}` or `J(K, 0)`, or else the one that the sentence names."""
    for start, token in enumerate(left):
        if token.text in ("(", "{"):
            inside = [*left[start:]] if token.text == "(" else list(left[start + 1 : -1])
            found = attempt(inside, model.context, Findings())
            if isinstance(found, Call) and len(found.arguments) == len(model.state):
                return Vector(found.arguments)
            if isinstance(found, Vector) or (
                isinstance(found, Name) and (token.text == "(" or found.name[0].isupper())
            ):
                return found
    mentioned: dict[str, Expression] = {}
    before = passage.sentence.passages[: passage.sentence.passages.index(passage)]
    for clause in (clause for other in before[-20:] for clause in other.clauses):
        found = attempt(clause.sides[0], model.context, Findings())
        found = Name(found.function) if isinstance(found, Call) else found
        is_named = isinstance(found, Name) and (
            (found.name[0] in "EP" and found.name not in model.variables)
            or any(isinstance(one.body, Vector) for one in model.glossary.entries.get(found.name, ()))
        )
        if found and (is_named or isinstance(found, Vector)):
            mentioned[show(found)] = found
    if len(mentioned) > 1:
        raise _Unchecked("its sentence names several points")
    return next(iter(mentioned.values()), None)


def _generic_point(model: Model, named: Expression | None, written: set[str], passage: Passage) -> Vector:
    """The point of a Jacobian that is printed in terms of its coordinates."""
    if named and not re.fullmatch(r"[A-Z](?:_star|_bar)?", show(named)):
        raise _Unchecked(f"`{show(named)}` has no single definition")
    for suffix in ("_star", "_bar", ""):
        if written.intersection(name + suffix for name in model.state):
            return Vector(tuple(Name(name + suffix) for name in model.state))
    raise _Unchecked("the point at which it is taken is not plain from the text")


def _equations_beside(model: Model, passage: Passage, closure: Closure) -> list[Comparison]:
    """What the text sets equal there, other than to define a name: `Delta = 0`, or the equation of a root.

    Inequalities are left out, since the cases of one statement would contradict each other.
    """
    sentence = passage.sentence
    found: dict[str, Comparison] = {}
    for other in model.passages:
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
            head, used = head_of(left), _names_used(equation, trial)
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


def _names_used(formula: Expression, closure: Closure) -> set[str]:
    """Directly or through definitions."""
    pending, used = list(names_in(formula)), set()
    for name in pending:
        if name not in used:
            used.add(name)
            pending += closure.definitions[name].uses if name in closure.definitions else ()
    return used


def _refuse_rival(model: Model, names: set[str], sentence: Sentence) -> None:
    rival = model.rivals.get(sentence)
    if rival and len(rival.state) == len(model.state) and names & model.variables <= rival.variables:
        raise _Unchecked(f"it may belong to {model.system.label} or to {rival.system.label}")


def _part_name(prefix: str, point: str) -> str:
    return re.sub(r"\W+", "-", f"{prefix}-{point}")[:40].strip("-")


def _state(model: Model) -> str:
    return show(Vector(tuple(map(Name, model.state))))


def _undefined(names: Sequence[str], model: Model) -> str:
    listed = ", ".join(f"`{name}`" for name in names)
    return f"neither {model.system.label} nor a readable formula nearby gives {listed}"


def _beyond_doubt(check: Check) -> Check:
    if doubts := check.closure.doubts:
        raise _Unchecked(f"at line {doubts[0].place.line}, {doubts[0].message}")
    return check
