"""What a formula stands for: its terms, where they are defined, and whether the objects in it exist."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

from corrigenda.kernel.binding import occurrences, substitute_all
from corrigenda.kernel.calculus import corners_on_edges, differentiate
from corrigenda.kernel.differentiability import jointly_differentiable
from corrigenda.kernel.oracles import Unsettled
from corrigenda.kernel.terms import (
    FALSE,
    TRUE,
    Matrix,
    Op,
    Term,
    Vector,
    all_of,
    any_of,
    both,
    conjuncts,
    either,
    implies,
    negation,
    variable,
)

Data = Term | Vector | Matrix

_ROUGH = "a derivative is taken where the rules used here cannot tell whether it exists"
_MAY_EXIST = Unsettled("the existence of a derivative at a kink", _ROUGH)


@dataclass(frozen=True)
class Value:
    data: Data
    defined: Term = TRUE
    """The side conditions. Elsewhere the formula says nothing."""
    present: Term = TRUE
    """Where its roots, cycles and the like exist. Elsewhere a comparison with it is false."""
    doubt: Term = FALSE
    """Where `data` may not be its value."""
    is_condition: bool = False
    requirements: tuple[tuple[str, Term], ...] = ()
    """Some of a predicate's conditions, each after the words for its failure."""

    @property
    def term(self) -> Term:
        return cast(Term, self.data)

    @property
    def vector(self) -> Vector:
        """A number counts as a point in one dimension."""
        return (self.data,) if isinstance(self.data, Term) else cast(Vector, self.data)

    @property
    def matrix(self) -> Matrix:
        return cast(Matrix, self.data)

    @property
    def rank(self) -> int:
        return 0 if isinstance(self.data, Term) else 1 if isinstance(self.data[0], Term) else 2

    @property
    def entries(self) -> Vector:
        return tuple(entry for row in self.matrix for entry in row) if self.rank == 2 else self.vector

    @property
    def free(self) -> frozenset[str]:
        return frozenset().union(*(t.free for t in (*self.entries, self.defined, self.present, self.doubt)))

    def shaped(self, entries: Iterable[Term]) -> Data:
        """Other entries, in this value's shape."""
        stream = iter(entries)
        if self.rank == 2:
            return tuple(tuple(next(stream) for _ in row) for row in self.matrix)
        return tuple(stream) if self.rank else next(stream)

    def mapped(self, operation: Callable[[Term], Term]) -> "Value":
        return replace(self, data=self.shaped(map(operation, self.entries)))

    def requiring(self, guard: Term) -> "Value":
        """With one more side condition, which counts only where the value is present."""
        return replace(self, defined=both(self.defined, implies(self.present, guard)))

    def only_where(self, existing: "Value") -> "Value":
        """Missing unless a condition holds; only then need it be defined."""
        defined = _in_turn(existing.defined, existing.term, self.defined)
        return replace(self, defined=defined, present=both(existing.term, self.present))

    def renamed(self, terms: Mapping[str, Term]) -> "Value":
        if not terms:
            return self
        *entries, defined, present, doubt = substitute_all(
            (*self.entries, self.defined, self.present, self.doubt), terms
        )
        return Value(self.shaped(entries), defined, present, doubt, self.is_condition)

    def at(self, values: Mapping[str, "Value"]) -> "Value":
        """Simultaneous substitution."""
        used = {name: value for name, value in values.items() if name in self.free}
        terms = {name: value.term for name, value in used.items()}
        guards = conjuncts(self.defined)
        defined = all_of(
            implies(all_of(v.present for name, v in used.items() if name in old.free), new)
            for old, new in zip(guards, substitute_all(guards, terms), strict=True)
        )
        moved = replace(replace(self, defined=TRUE).renamed(terms), defined=defined)
        return (predicate if self.is_condition else built)(moved.data, *values.values(), moved)

    def differentiated(self, name: str) -> "Value":
        derivatives = [differentiate(entry, name) for entry in self.entries]
        result = replace(self, data=self.shaped(d.value for d in derivatives))
        for entry, d in zip(self.entries, derivatives, strict=True):
            if d.exists is not TRUE:
                one_sided = both(corners_on_edges(entry, name, self.defined), negation(d.exists))
                doubtful = either(d.doubtful, one_sided)
                place = (d.value, *map(variable, sorted(entry.free)))
                may_exist = either(d.exists, both(doubtful, _MAY_EXIST((), place)))
                result = replace(result.requiring(may_exist), doubt=either(result.doubt, doubtful))
        return result

    def differentiable(self, names: Sequence[str], order: int = 1) -> "Value":
        """In doubt wherever its partial derivatives might not give its Taylor polynomial of this order."""
        known = all_of(jointly_differentiable(entry, tuple(names), order) for entry in self.entries)
        return replace(self, doubt=either(self.doubt, negation(known)))


def built(data: Data, *operands: Value) -> Value:
    """A quantity that needs all of its operands."""
    defined, present = all_of(v.defined for v in operands), all_of(v.present for v in operands)
    return Value(data, defined, present, any_of(v.doubt for v in operands))


def predicate(condition: Data, *operands: Value) -> Value:
    """A comparison or predicate on its operands: false where one of them is missing."""
    whole = built(condition, *operands)
    truth = whole.term
    if whole.doubt is not FALSE:
        entries = [entry for operand in operands if not operand.is_condition for entry in operand.entries]
        # A meaning of its own: f′ > 0 and g′ < 0 are two questions, even if both formulas give 0.
        may_hold = Unsettled("the value of a derivative at a kink", f"{_ROUGH}, or what it is")
        places = (node for node in occurrences(whole.defined, Op.ORACLE) if node.data is _MAY_EXIST)
        unknown = both(whole.doubt, may_hold((), (truth, *entries, *places)))
        truth = either(both(negation(whole.doubt), truth), unknown)
    return Value(both(whole.present, truth), whole.defined, is_condition=True)


def _in_turn(first: Term, needed: Term, second: Term) -> Term:
    known = conjuncts(first)
    return both(first, *(implies(needed, guard) for guard in conjuncts(second) if guard not in known))


def conjunction(*conditions: Value) -> Value:
    """Read left to right: an operand after a false one need not be defined."""
    truth = defined = TRUE
    for condition in conditions:
        truth, defined = both(truth, condition.term), _in_turn(defined, truth, condition.defined)
    return Value(truth, defined, is_condition=True)


def denial(condition: Value) -> Value:
    return replace(condition, data=negation(condition.term))


def disjunction(*conditions: Value) -> Value:
    return denial(conjunction(*map(denial, conditions)))


def apart(condition: Value, names: Sequence[str]) -> tuple[Term, Term]:
    """The condition as one on `names`, false where they make it undefined; and the other side conditions."""
    guards = conjuncts(condition.defined)
    inside = all_of(guard for guard in guards if not guard.free.isdisjoint(names))
    return both(inside, condition.term), all_of(guard for guard in guards if guard.free.isdisjoint(names))
