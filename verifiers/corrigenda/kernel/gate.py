"""The gate that every term from a proof passes before a rule uses it.

Terms cancel wherever they are put, so an undefined one could prove anything: 1/x > 0 and 1/x <= 0 cover no
point with x = 0.
"""

from collections.abc import Container

from corrigenda.kernel.binding import subterms
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.proof import demand
from corrigenda.kernel.terms import (
    FALSE,
    NEGATIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    any_of,
    both,
    either,
    nonnegative,
    nonzero,
    positive,
)


def defined(term: Term, known: Container[Term] = ()) -> Term:
    """A condition, true or false at every point, under which a number is defined. The `known` ones are."""
    demand(term.op < Op.SIGN, "a condition stands where a number belongs")
    parts = subterms(term, lambda t: t not in known and t.op < Op.CHOICE)
    return all_of(_needs(part, known) for part in parts if part not in known)


def _needs(term: Term, known: Container[Term]) -> Term:
    if term.op == Op.PRODUCT:
        return all_of(nonzero(arg) for arg, n in zip(term.args, term.data, strict=True) if n < 0)
    if term.op == Op.POWER:
        base, exponent = term.args  # 0^e is 0 for e < 0, but turns into 1/0 once e is known
        return both(nonnegative(base), either(positive(base), nonnegative(exponent)))
    if term.op == Op.FUNCTION and term.data == "log":
        return positive(term.args[0])
    if term.op == Op.CHOICE and term.args[0].op == Op.SIGN:
        return all_of(defined(part, known) for part in (*term.args[0].args, *term.args[1:]))
    return TRUE if term.op < Op.CHOICE else FALSE


def guarded(condition: Term, known: Container[Term] = ()) -> Term:
    """The condition with each comparison false where it is undefined, so that it or its negation holds."""
    if condition.op in (Op.AND, Op.OR):
        return (all_of if condition.op == Op.AND else any_of)(guarded(arg, known) for arg in condition.args)
    demand(condition.op == Op.SIGN, "a witness is no plain condition")
    return both(defined(condition.args[0], known), condition)


def known_defined(branch: Branch) -> set[Term]:
    """Terms that have a value at every solution of the branch."""
    known = set(branch.needed(*range(Op.SIGN)))
    for literal in branch.literals:
        if (factored := branch.factored(literal.args[0])) is not None:
            known.update(branch.ring.generators[i] for factor, _ in factored.factors for i in factor.degrees)
    # A derivative holds e·b^(e - 1), which has a value at b = e = 0 only thanks to its factor.
    powers = (t for t in known if t.op == Op.POWER and t.args[1].free)
    poles = {t for t in powers if branch.signs_of(t.args[0]) & ZERO and branch.signs_of(t.args[1]) & NEGATIVE}
    return {t for t in known if poles.isdisjoint(subterms(t))} if poles else known


def admitted(condition: Term, branch: Branch) -> Term:
    """`guarded`, less the guards that hold at every solution of the branch."""
    return condition if guarded(condition) is condition else guarded(condition, known_defined(branch))
