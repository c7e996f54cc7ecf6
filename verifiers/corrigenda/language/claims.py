"""Papers, models, claims and their parts, as immutable data that can be sent to a worker process."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from corrigenda.language.syntax import Expression


def check_id(claim_id: str, name: str) -> str:
    """The id of a part or step, such as `notes/lemma-5:i`."""
    return f"{claim_id}:{name}"


class Origin(NamedTuple):
    """Where something was written, for error messages. Columns count in `text`, the whole string."""

    file: str = ""
    key: str = ""
    text: str = ""


@dataclass(frozen=True)
class Formula:
    """An expression with the text it was read from."""

    text: str
    expression: Expression
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Definition:
    """`name = body`, or `name(arguments) = body`."""

    name: str
    arguments: tuple[str, ...]
    body: Expression
    text: str
    origin: Origin = field(default=Origin(), compare=False, repr=False)


@dataclass(frozen=True)
class Model:
    """An autonomous system: `state[i]' = equations[i]`, or for a map `next(state[i]) = equations[i]`."""

    name: str
    label: str
    state: tuple[str, ...]
    equations: tuple[Formula, ...]
    parameters: tuple[str, ...]
    given: tuple[Formula, ...] = ()
    let: tuple[Definition, ...] = ()
    says: str = ""
    reading: str = ""
    is_map: bool = False

    def head(self, variable: str) -> str:
        """The left side of a state variable's equation."""
        return f"next({variable})" if self.is_map else f"{variable}'"


@dataclass(frozen=True)
class Hints:
    """Help for a search. Checked, never trusted."""

    starts: tuple[tuple[str, Expression], ...] = ()
    functions: tuple[Expression, ...] = ()
    regions: tuple[Expression, ...] = ()
    origins: tuple[Origin, ...] = field(default=(), compare=False, repr=False)
    """Of the starts, the functions and the regions, in that order."""


@dataclass(frozen=True)
class Part:
    """One checkable assertion, complete in itself.

    `forall` and `given` hold the claim's entries and then the part's. `let` holds every definition in scope,
    the model's too, each name once. The model's own conditions stay in `model.given`.
    """

    name: str
    role: Literal["part", "step"]
    then: Formula
    model: Model | None = None
    other_models: tuple[Model, ...] = ()
    """All models of the paper, for `field_of`."""
    let: tuple[Definition, ...] = ()
    forall: tuple[str, ...] = ()
    exists: tuple[str, ...] = ()
    given: tuple[Formula, ...] = ()
    hints: Hints = Hints()
    says: str = ""
    reading: str = ""
    damaged: bool = False
    correction: "Part | None" = None
    where: str = ""
    """Its own place in the paper. If it has none, the claim's holds."""
    follows: str = ""
    """The id of the check whose mistake this one inherits, if both fail."""
    harsher: bool = False
    """It reads the text more strictly than the text demands, so its failure accuses nobody."""
    loose: bool = False
    """It takes strictly a word that the text uses loosely. The correction has the loose sense."""
    title: str = ""
    """Of a correction: the mistake that it mends, in a few words."""

    @property
    def variables(self) -> tuple[str, ...]:
        """Every declared variable once: parameters, state variables, `forall` names, `exists` names."""
        of_model = (*self.model.parameters, *self.model.state) if self.model else ()
        return tuple(dict.fromkeys((*of_model, *self.forall, *self.exists)))


@dataclass(frozen=True)
class Paper:
    """What `paper.toml` holds. Its id is the name of its folder."""

    id: str
    title: str
    authors: tuple[str, ...]
    year: int | None = None
    doi: str = ""
    journal: str = ""
    reading: str = ""
    statements: tuple[str, ...] = ()
    models: tuple[Model, ...] = ()


@dataclass(frozen=True)
class Claim:
    """One claim file: a theorem, lemma, equation or figure."""

    id: str
    label: str
    path: Path
    parts: tuple[Part, ...]
    """The parts, then the steps."""
    paper: Paper | None = None
    model: Model | None = None
    says: str = ""
    reading: str = ""
    uses: tuple[str, ...] = ()
    """Full ids."""
    where: str = ""

    @property
    def parts_and_corrections(self) -> tuple[Part, ...]:
        return tuple(version for part in self.parts for version in (part, part.correction) if version)

    @property
    def is_caption(self) -> bool:
        return self.path.stem.startswith("figure-") or self.label.lower().startswith(("figure", "fig."))
