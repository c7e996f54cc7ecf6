"""Reading `paper.toml`, and the table of a model."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from corrigenda.language.claims import Formula, Model, Paper
from corrigenda.language.errors import InputError
from corrigenda.language.files import read_text
from corrigenda.language.parser import parse_equation
from corrigenda.language.scopes import Scope
from corrigenda.language.tables import UNREADABLE, Table

PAPER_FILE = "paper.toml"

_PAPER_KEYS = ("format", "title", "authors", "year", "doi", "journal", "reading", "statements", "models")
_MODEL_KEYS = ("label", "equations", "parameters", "given", "let", "says", "reading")
_NOT_IN_MODEL = {
    **dict.fromkeys(
        ("forall", "uses", "format"), "It belongs to the claim: move it above the first heading."
    ),
    **dict.fromkeys(("state", "variables"), "Remove it: the equations name the state variables."),
    **dict.fromkeys(("then", "exists"), "It belongs to a part: put it under a `[[part]]` heading."),
}


@dataclass(frozen=True)
class ScopedModel:
    """A model, or none for plain algebra, with the names that it declares."""

    model: Model | None
    scope: Scope


def read_paper(folder: Path) -> tuple[Paper, dict[str, ScopedModel]]:
    path = folder / PAPER_FILE
    return _parse_paper(read_text(path), path, paper_id(folder))


def paper_id(folder: Path) -> str:
    return folder.name if folder.name not in ("", "..") else folder.resolve().name


@lru_cache(maxsize=64)
def _parse_paper(text: str, path: Path, identifier: str) -> tuple[Paper, dict[str, ScopedModel]]:
    table = Table.of_file(text, path)
    table.allow(_PAPER_KEYS, {"model": "A paper names its models: write `[models.name]`."})
    table.require("title", '"The title of the paper"')
    table.require("authors", '["A. Author"]')
    year = table.text("year")
    is_year = year.isdecimal() and len(year) == 4
    if year and not is_year:
        table.fault("year", "this is not a year", "Write four digits, as in `year = 2019`.")
    models = {}
    if listed := table.table("models"):
        for name in listed.entries:
            if inner := listed.table(name):
                models[name] = read_model(inner, name)
    paper = Paper(
        id=identifier,
        title=table.text("title"),
        authors=tuple(origin.text for origin in table.strings("authors")),
        year=int(year) if is_year else None,
        doi=table.text("doi"),
        journal=table.text("journal"),
        reading=table.text("reading"),
        statements=tuple(origin.text for origin in table.strings("statements")),
        models=tuple(scoped.model for scoped in models.values() if scoped.model),
    )
    if table.faults:
        raise InputError(*table.faults)
    settable = frozenset(name for model in paper.models for name in model.parameters)
    return paper, {
        name: ScopedModel(one.model, Scope(one.scope.variables, one.scope.let, one.scope.uses, settable))
        for name, one in models.items()
    }


def read_model(table: Table, name: str) -> ScopedModel:
    table.allow(_MODEL_KEYS, _NOT_IN_MODEL)
    table.require("equations", """["x' = y", "y' = -x"]""")
    parameters = table.names("parameters")
    equations: dict[str, Formula] = {}
    is_map = False
    for origin in table.strings("equations"):
        head = origin.text.partition("=")[0].strip().rstrip("'′’")
        unread = (head.removeprefix("next(").removesuffix(")"), "", UNREADABLE, is_map)
        variable, text, expression, steps = table.parsed(origin, parse_equation) or unread
        if text and steps != is_map and any(equation.text for equation in equations.values()):
            remedy = "Write all equations alike. The language does not hold impulsive or hybrid models."
            table.fault_at(origin, "a model cannot mix `next(x) = ...` with `x' = ...`", remedy)
        elif text:
            is_map = steps
        if variable in equations:
            table.fault_at(origin, f"`{variable}` has two equations", "Give each state variable one.")
        if variable in parameters:
            message = f"`{variable}` is both a state variable and a parameter"
            table.fault_at(origin, message, "Remove it from `parameters`.")
        equations[variable] = Formula(text, expression, origin)
    scope = Scope().extended(table, (*parameters, *equations), table.definitions())
    model = Model(
        name=name,
        label=table.text("label"),
        state=tuple(equations),
        equations=tuple(map(scope.formula, equations.values())),
        parameters=parameters,
        given=tuple(map(scope.formula, table.formulas("given"))),
        let=tuple(scope.let.values()),
        says=table.text("says"),
        reading=table.text("reading"),
        is_map=is_map,
    )
    return ScopedModel(model, scope)
