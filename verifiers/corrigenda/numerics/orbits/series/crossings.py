"""Where a polynomial changes sign during one step."""

from collections.abc import Iterator

from flint import arb, arb_poly, ctx

from corrigenda.kernel.oracles import Undecided

MAX_PIECES = 3000


def side_of(value: arb) -> int:
    """1 or -1, or 0 if the ball holds zero."""
    return 1 if value > 0 else -1 if value < 0 else 0


def sign_changes(polynomial: arb_poly, length: arb, side: int) -> Iterator[tuple[arb, int]]:
    """Each time in [0, length] at which the sign departs from the last one, with the new sign.

    `side` is the sign so far. If it is 0, the first sign that the polynomial takes is reported at time 0.
    """
    if side and side_of(polynomial(length.union(0))) == side:
        return
    start = arb(0)
    for end in _piece_ends(polynomial, length):
        new = side_of(polynomial(end))
        if new and new != side:
            yield _zero(polynomial, start, end, new) if side else arb(0), new
            side = new
        start = end


def _piece_ends(polynomial: arb_poly, length: arb) -> Iterator[arb]:
    """Cut the step into pieces on which it has one sign, is monotone, or that are too short to matter."""
    stack = [(arb(0), length, 0)]
    for _ in range(MAX_PIECES):
        if not stack:
            return
        start, end, depth = stack.pop()
        local = polynomial(arb_poly([start, end - start])).coeffs()
        if len(local) < 2 or depth > ctx.prec // 2 or _is_plain(local):
            yield end
        else:
            middle = ((start + end) / 2).mid()
            stack += [(middle, end, depth + 1), (start, middle, depth + 1)]
    raise Undecided("an orbit runs along a section, so its crossings cannot be told")


def _is_plain(coefficients: list[arb]) -> bool:
    """On [0, 1]: the constant term outweighs the rest, there or in the derivative, or all is rounding."""
    sizes = [abs(c) for c in coefficients]
    return (
        sizes[0] > sum(sizes[1:])
        or sizes[1] > sum(k * size for k, size in enumerate(sizes[2:], 2))
        or all(c.contains(0) for c in coefficients[1:])
    )


def _zero(polynomial: arb_poly, low: arb, high: arb, side_at_high: int) -> arb:
    """By Newton's method, kept inside the bracket."""
    if side_of(polynomial(low)) != -side_at_high:
        return low
    slope, time = polynomial.derivative(), ((low + high) / 2).mid()
    for _ in range(2 * ctx.prec):
        value = polynomial(time)
        if not (side := side_of(value)):
            break
        low, high = (low, time) if side == side_at_high else (time, high)
        guess = (time - value / slope(time)).mid()
        if guess == time:
            break
        time = guess if low < guess < high else ((low + high) / 2).mid()
    return time
