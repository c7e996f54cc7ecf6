"""One budget for a whole attempt, however its searches nest. It counts work, so load cannot change it.

A unit is roughly a millisecond's work. Each costly step says what it is about to spend.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


class OutOfWork(Exception):
    """Not an `Undecided`: no method may catch this and remember the attempt as a failure of its own."""


@dataclass
class Allowance:
    left: float


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


def spend(units: float) -> None:
    if (allowance := _current.get()) is not None:
        allowance.left -= units
        if allowance.left < 0:
            raise OutOfWork


@contextmanager
def at_most(units: float) -> Iterator[Allowance]:
    """Run the block, and leave it early once it has spent this much. An inner one stands apart."""
    allowance = Allowance(units)
    token = _current.set(allowance)
    try:
        yield allowance
    except OutOfWork:
        pass
    finally:
        _current.reset(token)
