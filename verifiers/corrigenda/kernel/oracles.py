"""Properties that have no formula. Each is a node of a term, and only theorems say anything about it."""

from collections.abc import Sequence

from corrigenda.kernel.binding import binder
from corrigenda.kernel.terms import Op, Term


class Undecided(Exception):
    """A method gave up. The message is the reason, written for the user."""


class Meaning:
    """What an oracle node stands for. Each meaning is one object, shared by all its nodes."""

    name = "oracle"
    counts = False
    """Whether the value is a whole number, zero or more."""
    is_computable = False
    """Whether it sums its second argument over the solutions of its first, by `value(node, point)`."""

    @property
    def reason(self) -> str:
        """Why evaluation leaves it open."""
        return f"no theorem used here decides {self.name}"

    def __str__(self) -> str:
        return self.name

    def unfold(self, node: Term) -> Term | None:
        """An equal term, if there is one. It is large, and so is built only when it is needed."""
        return None

    def __call__(self, bound: Sequence[str], args: Sequence[Term]) -> Term:
        """The node. `bound` is bound in all of `args`, so rename it apart from names that must stay free."""
        return binder(Op.ORACLE, self, bound, args)


class Unsettled(Meaning):
    """A condition that no method here decides. Its arguments only tell one instance from another."""

    def __init__(self, name: str, reason: str) -> None:
        self.name, self._reason = name, reason

    @property
    def reason(self) -> str:
        return self._reason
