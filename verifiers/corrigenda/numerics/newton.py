"""Newton's method for as many equations as unknowns: in floats from afar, then in many digits.

What it returns is a guess, since it converges on functions that have no root, too. The interval form in
`intervals/krawczyk.py` certifies one.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
from flint import arb, arb_mat, ctx
from numpy.typing import NDArray

from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import endpoints
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.terms import Term
from corrigenda.numerics.orbits.compiled import FloatFunction, State, compiled
from corrigenda.numerics.point import Point

Array = NDArray[np.float64]

ROUGH_STEPS, HALVINGS = 40, 12
POLISHING_STEPS, POLISHING_BITS = 250, 512


def is_near(first: State, second: State, share: float) -> bool:
    return all(abs(a - b) <= share * (1 + abs(a)) for a, b in zip(first, second, strict=True))


class Newton:
    """`point` gives all other names."""

    def __init__(self, names: Sequence[str], equations: Sequence[Term], point: Point) -> None:
        self._names, self._equations, self._point = names, equations, point
        self._slopes = [derivative(equation, name) for equation in equations for name in names]

    def rough(self, start: State) -> list[float] | None:
        """A step is halved until the next would be shorter, a test that ignores the equations' scales."""
        residuals, slopes = self._compiled
        at = np.array(start, dtype=float)

        def correction(inverse: Array, place: Array) -> Array:
            return inverse @ (residuals(place.tolist()) or np.full(len(at), np.nan))

        def length(step: Array) -> float:
            return float(np.sum(np.abs(step) / (1 + np.abs(at))))

        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            for _ in range(ROUGH_STEPS):
                if (entries := slopes(at.tolist())) is None:
                    break
                inverse = np.linalg.inv(np.reshape(entries, (len(at), -1)))
                if (size := length(step := correction(inverse, at))) < 1e-10:
                    return list(map(float, at - step))
                for moved in (at - step / 2**k for k in range(HALVINGS)):
                    if length(correction(inverse, moved)) < size:
                        break
                else:
                    break
                at = moved
        return None

    @cached_property
    def _compiled(self) -> list[FloatFunction]:
        return [compiled(terms, self._names, self._point) for terms in (self._equations, self._slopes)]

    def polished(self, start: State) -> tuple[list[arb] | None, int]:
        """Where the steps settle, if they do so nearby, and how many they were.

        A simple root gets over 30 digits. Raises `Undecided` at a kink, at an edge, or on a line of roots.
        """
        size = len(start)
        with ctx.workprec(POLISHING_BITS):
            at = [arb(z) for z in start]
            for steps in range(1, POLISHING_STEPS + 1):
                point = self._point.extended(
                    {x: endpoints(z)[0] for x, z in zip(self._names, at, strict=True)}
                )
                residuals = arb_mat(size, 1, list(map(point.ball, self._equations)))
                if all(residual.is_zero() for residual in residuals.entries()):
                    return at, steps
                jacobian = arb_mat(size, size, list(map(point.ball, self._slopes)))
                step = jacobian.solve(residuals, nonstop=True).entries()
                if not all(dz.is_finite() for dz in step):
                    raise Undecided("the equations have no regular derivative at a root")
                at = [(z - dz).mid() for z, dz in zip(at, step, strict=True)]
                place = list(map(float, at))
                if all(abs(float(dz)) < 1e-17 * (1e-3 + abs(z)) for z, dz in zip(place, step, strict=True)):
                    return at, steps
                if not is_near(place, start, 0.05):
                    break
        return None, steps
