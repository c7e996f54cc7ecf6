"""The largest real part and the largest modulus of an eigenvalue, as exact terms.

Each is the largest real root of a polynomial none of whose roots lies further right. A root of a monic
polynomial is such a one if and only if no derivative is negative there: shifted to it, the polynomial is a
product of factors with no negative coefficient; and conversely it then has no larger real root.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import combinations

from corrigenda.kernel.binding import fresh_names
from corrigenda.kernel.matrices import determinant, identity, resolvent, trace
from corrigenda.kernel.meaning.local.imaginary import slope_of
from corrigenda.kernel.meaning.local.spectrum import mirrored
from corrigenda.kernel.meaning.local.structure import Deferred, blocks, is_metzler
from corrigenda.kernel.meaning.roots import certain_root
from corrigenda.kernel.terms import (
    Matrix,
    Term,
    Vector,
    all_of,
    both,
    choice,
    either,
    function,
    is_zero,
    negation,
    nonnegative,
    polynomial_at,
    product,
    sqrt,
    total,
    variable,
)


def abscissa(matrix: Matrix, defined: Term) -> Term:
    """`defined` is where the entries have values."""

    def of_block(block: Matrix) -> Term:
        if len(block) == 2:
            return (trace(block) + sqrt((_spread(block) + function("abs", _spread(block))) / 2)) / 2
        return _largest(block, defined, is_metzler(block), _IS_ABSCISSA)

    return _greatest(map(of_block, blocks(matrix)))


def radius(matrix: Matrix, defined: Term) -> Term:
    def of_block(block: Matrix) -> Term:
        if len(block) == 1:
            return function("abs", block[0][0])
        if len(block) == 2:
            size, spread = function("abs", trace(block)), _spread(block)
            return choice(nonnegative(spread), (size + sqrt(spread)) / 2, sqrt(determinant(block)))
        return _largest(block, defined, all_of(nonnegative(x) for row in block for x in row), _IS_RADIUS)

    return _greatest(map(of_block, blocks(matrix)))


def perron_root(matrix: Matrix, defined: Term) -> Term:
    """Of a matrix with no negative entry. It is an eigenvalue, and both the radius and the abscissa."""

    def of_block(block: Matrix) -> Term:
        if len(block) == 2:
            return (trace(block) + sqrt(_spread(block))) / 2
        return _root(block, defined, lambda x: _tops((resolvent(block)[0], x)))

    return _greatest(map(of_block, blocks(matrix)))


def _spread(block: Matrix) -> Term:
    """The discriminant, in the plane."""
    (a, b), (c, d) = block
    return (a - d) ** 2 + 4 * b * c


def _greatest(terms: Iterable[Term]) -> Term:
    return reduce(lambda a, b: (a + b + function("abs", a - b)) / 2, dict.fromkeys(terms))


def _root(block: Matrix, defined: Term, condition: Callable[[Term], Term]) -> Term:
    if len(block) == 1:
        return block[0][0]
    (name,) = fresh_names("top", 1, defined.free.union(*(x.free for row in block for x in row)))
    return certain_root(name, condition(variable(name)), defined)


def _largest(block: Matrix, defined: Term, is_eigenvalue: Term, general: Deferred) -> Term:
    """`is_eigenvalue` is the hypothesis of Perron and Frobenius, which spares the pairs of eigenvalues."""
    return _root(
        block,
        defined,
        lambda x: either(
            both(is_eigenvalue, _tops((resolvent(block)[0], x))),
            both(negation(is_eigenvalue), general.of(block, x)),
        ),
    )


def _tops(*places: tuple[Vector, Term]) -> Term:
    """One of the polynomials vanishes at its place, and none has a negative derivative at its own."""
    values, signs = [polynomial_at(p[::-1], x) for p, x in places], []
    for polynomial, x in places:
        while len(polynomial := tuple(slope_of(polynomial))) > 1:
            signs.append(polynomial_at(polynomial[::-1], x))
    return both(is_zero(product(values)), *map(nonnegative, (*values, *signs)))


def _pairs(left: Matrix, right: Matrix) -> Vector:
    """The polynomial of the bialternate product: for A and A its roots are λᵢλⱼ, for A and 1 (λᵢ + λⱼ)/2."""
    pairs, orders = list(combinations(range(len(left)), 2)), ((left, right), (right, left))
    rows = (
        tuple(total(a[i][k] * b[j][m] - a[i][m] * b[j][k] for a, b in orders) / 2 for k, m in pairs)
        for i, j in pairs
    )
    return resolvent(tuple(rows))[0]


def _is_abscissa(block: Matrix, x: Term) -> Term:
    return _tops((resolvent(block)[0], x), (_pairs(block, identity(len(block))), x))


def _is_radius(block: Matrix, x: Term) -> Term:
    polynomial = resolvent(block)[0]
    tops = _tops((polynomial, x), (mirrored(polynomial), x), (_pairs(block, block), x**2))
    return both(nonnegative(x), tops)


_IS_ABSCISSA, _IS_RADIUS = Deferred(_is_abscissa, largest=4), Deferred(_is_radius, largest=4)
