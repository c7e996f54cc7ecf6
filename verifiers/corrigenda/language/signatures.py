"""How a built-in function may be called. Each signature stands beside the function's meaning."""

from dataclasses import dataclass
from enum import Enum, auto

from corrigenda.language.kinds import Kind


class Takes(Enum):
    """What may stand in one argument place."""

    NUMBER = auto()
    CONDITION = auto()
    NUMBERS = auto()
    """A number, or a vector of any length."""
    VECTOR = auto()
    """Any length, but the same for all vectors of one call."""
    SQUARE = auto()
    ARRAY = auto()
    """A vector or a matrix."""
    QUANTITY = auto()
    """A number, a vector or a matrix."""
    ANYTHING = auto()
    POINT = auto()
    """A vector as long as the model's state; a number will do in one dimension."""
    DIFFUSION = auto()
    """A POINT, or a square matrix as large as the model's state."""
    PARAMETER = auto()
    """The name of one of the model's parameters."""
    VARIABLE = auto()
    """The name of a variable in scope: declared, bound, or an argument of the enclosing definition."""
    VARIABLES = auto()
    """One such name, or a tuple of distinct ones."""
    STATE_VARIABLES = auto()
    """Likewise, of the model's state. The later arguments are functions of the state."""
    COORDINATES = auto()
    """A number or a vector with one entry for each of the call's VARIABLES."""
    ORDERS = auto()
    """Literal non-negative integers, one for each of the call's VARIABLES."""
    ORDER = auto()
    """A literal integer within the signature's `orders`."""
    BOUND_NAME = auto()
    """A name that the call binds in its later arguments."""
    BOUND_NAMES = auto()
    """One such name, or a tuple of distinct ones."""
    LITERAL = auto()
    """A decimal literal, perhaps negative."""
    MODEL = auto()
    """The name of a model of the same paper. The call's POINT and keywords are then that model's."""


class Gives(Enum):
    NUMBER = auto()
    CONDITION = auto()
    POINT = auto()
    JACOBIAN = auto()
    """A square matrix as large as the model's state."""
    LIKE_FIRST = auto()
    TRANSPOSED = auto()


@dataclass(frozen=True)
class Signature:
    name: str
    takes: tuple[Takes, ...]
    gives: Gives
    optional: int = 0
    """How many of the last arguments may be left out."""
    repeats_last: bool = False
    keywords: bool = False
    """Whether `name = number` may follow: variables in scope, or the parameters of the call's MODEL."""
    needs_model: bool = False
    kinds: tuple[Kind, ...] = (Kind.FLOW,)
    """If it needs a model, the kinds for which it has a meaning."""
    hinted: bool = False
    """Whether its meaning is also given the functions and regions under the part's `hint`."""
    planar: bool = False
    order_needs_flow: bool = False
    """Whether the optional ORDER is for ordinary differential equations only."""
    orders: tuple[int, int] = (0, 0)
    """The least and the greatest ORDER."""
