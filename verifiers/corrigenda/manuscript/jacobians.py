"""Checks that each printed Jacobian is the Jacobian."""

import re
from collections.abc import Iterator, Sequence

from corrigenda.language.printer import show
from corrigenda.language.syntax import Call, Expression, Matrix, Name, Vector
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
from corrigenda.manuscript.clauses import PrintedClause
from corrigenda.manuscript.context import Findings
from corrigenda.manuscript.conversion import attempt, is_number, read_side
from corrigenda.manuscript.definitions import Closure, PrintedDefinition, names_in
from corrigenda.manuscript.document import Passage, Sentence
from corrigenda.manuscript.models import PrintedModel
from corrigenda.manuscript.notation import MATRIX, Unreadable
from corrigenda.manuscript.tokens import Note, Token, joined

_AT_EQUILIBRIUM = re.compile(r"\b(?:at|around|about|near) (?:[\w-]+ ){0,4}(?:equilibri|steady|fixed|station)")
_JACOBIAN = re.compile(r"jacobi|(?:variational|community) matrix")
_OTHER_MATRIX = re.compile(
    r"next[- ]generation|new infection|compound|transform|sub-?matrix|block|diffusion|delay"
)


def jacobian_checks(model: PrintedModel, notes: list[Note]) -> Iterator[DraftPart]:
    for passage in model.passages:
        for clause in passage.clauses:
            if not _is_jacobian(clause, passage):
                continue
            try:
                yield _jacobian_check(model, clause, passage, notes)
            except (Unchecked, Unreadable) as reason:
                notes.append(Note(clause.place, f"no check of this Jacobian: {reason}"))


def _is_jacobian(clause: PrintedClause, passage: Passage) -> bool:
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


def _jacobian_check(
    model: PrintedModel, clause: PrintedClause, passage: Passage, notes: list[Note]
) -> DraftPart:
    findings, sentence, size = Findings(list(clause.doubts)), passage.sentence, len(model.state)
    if "delayed(" in "".join(model.system.texts()):
        raise Unchecked("a system with a delay has more than one")
    matrix = read_side(clause.sides[-1], model.context, findings)
    if findings.doubts:
        raise Unchecked(findings.doubts[0].message)
    if not isinstance(matrix, Matrix) or {len(matrix.rows), len(matrix.rows[0])} != {size}:
        raise Unchecked(f"it is not a plain {size} by {size} matrix, as that of {model.system.label} is")
    point = _point_of(model, clause.sides[0] if clause.relations else [], passage)
    written = names_used(matrix, model.close(matrix, sentence))
    closure = model.close(point, sentence) if point else Closure()
    title = show(point) if point else ""
    if point is None or (isinstance(point, Name) and point.name in closure.unknown):
        point, closure = _generic_point(model, point, written, passage), Closure()
        closure.unknown |= names_in(point) - model.variables
        title = title or show(point)
    coordinates = closure.definitions[point.name].body if isinstance(point, Name) else point
    if not isinstance(coordinates, Vector) or len(coordinates.entries) != size:
        raise Unchecked(f"`{title}` is no point of {model.system.label}")
    free = sorted(closure.unknown)
    check = DraftPart(
        part_name("at", title),
        f"This is the Jacobian at {title}.",
        clause.place,
        "",
        closure,
        forall=free,
        point=show(coordinates),
    )
    refuse_rival(model, written | names_used(point, closure), sentence)
    is_general = show(coordinates) == state_point(model)
    varying = [*free, *sorted(names_used(point, closure).intersection(model.state))]
    is_anywhere = is_general and title in ("E", "X", state_point(model))
    if is_anywhere and not _AT_EQUILIBRIUM.search(sentence.words):
        check.name, check.says = "general", "This is the Jacobian."
    elif varying:
        # The entries may have been simplified with the equations of the equilibrium.
        check.given.append(f"equilibrium({show(point)})")
        if not is_anywhere or re.search("positive|interior|endemic|coexist|trivial", sentence.words):
            check.given += [f"{name} > 0" for name in varying]
    if not is_general and written.intersection(model.state):
        check.given.append(f"{state_point(model)} == {show(point)}")
    entries = _readable_entries(model, matrix, check, sentence, notes)
    check.given += [
        show(one)
        for one in equations_beside(model, passage, closure)
        if not names_used(one, closure).intersection(free)
    ]
    # Entry by entry, so that a failure names the one that is wrong.
    taken = {*model.variables, *model.let, *closure.definitions, *free}
    name = next(name for name in ("J" + "_" * k for k in range(len(taken) + 1)) if name not in taken)
    closure.definitions[name] = PrintedDefinition(name, (), Call("jacobian", (point,)), passage, clause.place)
    check.then = " and ".join(f"{name}[{i}, {j}] == {show(entry)}" for i, j, entry in entries)
    return beyond_doubt(check)


def _readable_entries(
    model: PrintedModel, matrix: Matrix, check: DraftPart, sentence: Sentence, notes: list[Note]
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
        raise Unchecked(undefined(sorted(missing), model) if missing else "its entries are not written out")
    if any("." in show(entry) for _, _, entry in entries) and "." not in "".join(model.system.texts()):
        raise Unchecked("its entries are rounded")
    if missing:
        notes.append(
            Note(
                check.place,
                f"some entries of this Jacobian are not checked: {undefined(sorted(missing), model)}",
            )
        )
    return entries


def _point_of(model: PrintedModel, left: Sequence[Token], passage: Passage) -> Expression | None:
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
        raise Unchecked("its sentence names several points")
    return next(iter(mentioned.values()), None)


def _generic_point(
    model: PrintedModel, named: Expression | None, written: set[str], passage: Passage
) -> Vector:
    """The point of a Jacobian that is printed in terms of its coordinates."""
    if named and not re.fullmatch(r"[A-Z](?:_star|_bar)?", show(named)):
        raise Unchecked(f"`{show(named)}` has no single definition")
    for suffix in ("_star", "_bar", ""):
        if written.intersection(name + suffix for name in model.state):
            return Vector(tuple(Name(name + suffix) for name in model.state))
    raise Unchecked("the point at which it is taken is not plain from the text")
