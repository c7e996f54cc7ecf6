"""Arithmetic and comparison of numbers, vectors and matrices, with the side conditions that they add."""

from flint import fmpq

from corrigenda.kernel import matrices
from corrigenda.kernel.meaning.values import Data, Value, built, predicate
from corrigenda.kernel.terms import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    Op,
    Term,
    all_of,
    both,
    either,
    function,
    has_sign,
    is_zero,
    negation,
    negative,
    nonnegative,
    nonzero,
    positive,
    power,
)

_ORDERINGS = {"<": NEGATIVE, "<=": NONPOSITIVE, ">": POSITIVE, ">=": NONNEGATIVE}


def compared(operator: str, left: Value, right: Value) -> Value:
    differences = [a - b for a, b in zip(left.entries, right.entries, strict=True)]
    if operator in _ORDERINGS:
        return predicate(has_sign(differences[0], _ORDERINGS[operator]), left, right)
    equal = all_of(map(is_zero, differences))
    return predicate(equal if operator == "==" else negation(equal), left, right)


def combined(operator: str, left: Value, right: Value) -> Value:
    if operator in "+-":
        pairs = zip(left.entries, right.entries, strict=True)
        return built(left.shaped(a + b if operator == "+" else a - b for a, b in pairs), left, right)
    if operator == "*":
        return built(_product(left, right), left, right)
    if operator == "/":
        quotient = left.shaped(entry / right.term for entry in left.entries)
        return built(quotient, left, right.requiring(nonzero(right.term)))
    if left.rank == 2:
        result = matrices.identity(len(left.matrix))
        for bit in bin(int(right.term.data.p))[2:]:
            result = matrices.multiply(result, result)
            result = matrices.multiply(result, left.matrix) if bit == "1" else result
        return built(result, left)
    return built(power(left.term, right.term), left, right).requiring(_power_is_real(left.term, right.term))


def _power_is_real(base: Term, exponent: Term) -> Term:
    if exponent.op == Op.CONSTANT:
        order: fmpq = exponent.data
        if order.q == 1:
            return either(nonnegative(exponent), nonzero(base))
        return nonnegative(base) if order > 0 else positive(base)
    is_whole = is_zero(exponent - function("floor", exponent))
    return either(positive(base), both(is_zero(base), nonnegative(exponent)), both(negative(base), is_whole))


def _product(left: Value, right: Value) -> Data:
    if not left.rank or not right.rank:
        scalar, other = (right, left) if left.rank else (left, right)
        return other.shaped(scalar.term * entry for entry in other.entries)
    if left.rank == 1:
        return matrices.apply(matrices.transpose(right.matrix), left.vector)
    if right.rank == 2:
        return matrices.multiply(left.matrix, right.matrix)
    image = matrices.apply(left.matrix, right.vector)
    return image[0] if len(image) == 1 else image
