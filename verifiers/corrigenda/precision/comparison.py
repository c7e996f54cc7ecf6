"""Each comparison worked out in mpmath, at rising precision, and held against its certified sign."""

from contextlib import suppress

import mpmath

from corrigenda.kernel.binding import occurrences
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import ZERO, Op, Term, sign_of
from corrigenda.numerics.point import Point
from corrigenda.precision.floats import Floats
from corrigenda.search.conclusion import Contradiction

DOUBLINGS = 5
AGREEING_DIGITS = 10


def cross_check(condition: Term, point: Point, digits: int) -> int:
    """Returns the digits that the hardest comparison took. Raises `Contradiction` if mpmath disagrees."""
    levels = [Floats(point) for _ in range(DOUBLINGS + 1)]
    needed = digits
    for comparison in occurrences(condition, Op.SIGN):
        (term,) = comparison.args
        if not term.has(Op.ORACLE, Op.COUNT):
            # An operand that is not needed need not be defined.
            with suppress(Undecided):
                needed = max(needed, _digits_to_settle(term, point.sign(term), levels, digits))
    return needed


def _digits_to_settle(term: Term, certified: int, levels: list[Floats], digits: int) -> int:
    previous, disagreements = None, 0
    tolerance = mpmath.mpf(10) ** -min(AGREEING_DIGITS, digits // 2)
    for doubling, floats in enumerate(levels):
        with mpmath.workdps(digits << doubling):
            value = floats.value(term)
            if previous is not None:
                # Rounding noise shrinks as the precision doubles; a true value stays.
                stays = value != 0 and mpmath.almosteq(value, previous, tolerance, 0)
                if (stays and sign_of(value) == certified) or (not stays and certified == ZERO):
                    return digits << (doubling - 1)
                disagreements = disagreements + 1 if stays else 0
        previous = value
    if disagreements >= DOUBLINGS - 1:
        raise Contradiction(
            f"mpmath gives {mpmath.nstr(previous, 10)} for {term}, against its certified sign"
        )
    return digits << DOUBLINGS
