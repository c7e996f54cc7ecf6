"""What the reader of a formula is told about its names, and what it finds out."""

from dataclasses import dataclass, field

from corrigenda.language.syntax import Expression
from corrigenda.manuscript.tokens import Note


@dataclass(frozen=True)
class FormulaContext:
    """What is known of the names in a formula."""

    functions: frozenset[str] = frozenset()
    variables: frozenset[str] = frozenset()
    """Names that are numbers, so that a bracket after one is a factor."""
    state: frozenset[str] = frozenset()
    time: str = "t"
    index: str = ""
    """The letter that counts the steps of a difference equation, after `^` if it is raised."""
    spatial: bool = False
    variants: frozenset[str] = frozenset()


@dataclass
class Findings:
    """What reading has shown beside the tree."""

    doubts: list[Note] = field(default_factory=list)
    bare: set[str] = field(default_factory=set)
    """Names with no bracket after them."""
    timed: set[str] = field(default_factory=set)
    """Names written as functions of time."""
    time: str = ""
    orders: list[Expression] = field(default_factory=list)
    """Of fractional derivatives."""
    looks: dict[str, str] = field(default_factory=dict)
