"""Interval Newton steps in Krawczyk's form, and the certified roots that they give."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat, ctx, fmpq

from corrigenda.kernel.binding import binder, exists, substitute
from corrigenda.kernel.calculus import derivative
from corrigenda.kernel.exact.algebraic import Algebraic, endpoints, simplest_between
from corrigenda.kernel.exact.valuation import Valuation, Value
from corrigenda.kernel.terms import Op, Term, all_of, both, is_zero, positive, variable
from corrigenda.numerics.intervals.intervals import Box, Empty, Interval
from corrigenda.numerics.intervals.ranges import Constants, Ranges
from corrigenda.numerics.numerals import as_closed_term

BITS = 128
INFLATIONS = 3
MAX_REFINEMENTS = 200


def centre(box: Box) -> Box:
    return {name: Interval(side.middle, side.middle) for name, side in box.items()}


def inflated(box: Box) -> Box:
    """A little larger, so that a root on a face of the box is inside."""
    result = {}
    for name, side in box.items():
        scale = 1 if side.ball.contains(0) else abs(side).high
        result[name] = side + Interval.of(arb(0, side.width / 8 + scale * 2.0**-80))
    return result


def between(x: Term, side: Interval) -> Term:
    """That x is strictly inside a bounded interval."""
    return both(positive(x - endpoints(side.low)[0]), positive(endpoints(side.high)[0] - x))


class Square:
    """As many equations as unknowns."""

    def __init__(self, names: Sequence[str], equations: Sequence[Term], constants: Constants) -> None:
        self.names, self.equations, self.constants = tuple(names), tuple(equations), constants

    def image(self, box: Box) -> Box | None:
        """A box that holds every root in this bounded one, if the equations are smooth and regular there."""
        ranges, middle = Ranges(box, self.constants), Ranges(centre(box), self.constants)
        if not all(map(ranges.is_smooth, self.equations)):
            return None
        try:
            slopes = [[ranges.of(derivative(f, name)).ball for name in self.names] for f in self.equations]
            residuals = arb_mat([[middle.of(f).ball] for f in self.equations])
            inverse = arb_mat(slopes).mid().inv().mid()
        except (ZeroDivisionError, Empty):
            return None
        offsets = arb_mat([[(box[name] - middle.box[name]).ball] for name in self.names])
        size = range(len(self.names))
        identity = arb_mat([[int(i == j) for j in size] for i in size])
        shift = (identity - inverse * arb_mat(slopes)) * offsets - inverse * residuals
        return {name: middle.box[name] + Interval.of(shift[i, 0]) for i, name in enumerate(self.names)}

    def examined(self, box: Box) -> "IsolatedRoot | Box":
        """The only root in a neighbourhood of the box, or else the part of it that may hold roots.

        Raises `Empty` if it holds none.
        """
        trial = inflated(box)
        for _ in range(INFLATIONS):
            image = self.image(trial)
            if image is None:
                break
            box = {name: side & image[name] for name, side in box.items()}
            # Krawczyk–Moore: a box that is mapped into its interior holds exactly one root, a regular one.
            if all(trial[n].low < image[n].low and image[n].high < trial[n].high for n in self.names):
                return IsolatedRoot(self, trial)
            if not any(2 * image[name].width < trial[name].width for name in self.names):
                break
            trial = inflated(image)
            if not all(side.is_bounded for side in trial.values()):
                break
        return box


class IsolatedRoot:
    """The one solution of a square system in the box `alone`."""

    def __init__(self, system: Square, alone: Box) -> None:
        self.system, self.alone = system, alone
        self._tight, self._bits = alone, 0

    def tight(self) -> Box:
        """About as small as the working precision allows."""
        if self._bits < ctx.prec:
            self._bits = ctx.prec
            with ctx.workprec(ctx.prec + 32):
                for _ in range(MAX_REFINEMENTS):
                    old, image = self._tight, self.system.image(self._tight)
                    self._tight = {name: side & (image or old)[name] for name, side in old.items()}
                    widths = [sum(side.width for side in box.values()) for box in (self._tight, old)]
                    size = sum(abs(side).high for side in old.values())
                    if not widths[0] < 0.999 * widths[1] or widths[0] < (size + 1) * arb(4) ** -ctx.prec:
                        break
        return self._tight

    def values(self) -> dict[str, Value]:
        return {name: Coordinate(self, name) for name in self.system.names}

    @cached_property
    def relations(self) -> tuple[Term, ...]:
        """Its equations, and those of the enclosed numbers in them."""
        values, found = self.system.constants.point.values, list(self.system.equations)
        pending = sorted(frozenset().union(*(f.free for f in found)).difference(self.system.names))
        for name in pending:
            value = values[name]
            if isinstance(value, Term):
                pending += sorted(value.free.difference(pending))
            elif not isinstance(value, fmpq | Algebraic):
                found += value.relations
        return tuple(dict.fromkeys(found))

    @cached_property
    def definition(self) -> Term:
        """A condition in the unknowns alone, with short fractions as bounds, that only this root meets."""
        point, bounds = self.system.constants.point, []
        with ctx.workprec(BITS):
            tight, wide = self.tight(), self._widest()
        for name in self.system.names:
            a, b, c, d = (
                endpoints(end)[0]
                for end in (wide[name].low, tight[name].low, tight[name].high, wide[name].high)
            )
            x = variable(name)
            bounds += [positive(x - simplest_between(a, b)), positive(simplest_between(c, d) - x)]
        equations = all_of(map(is_zero, self.system.equations))
        others = equations.free.difference(self.system.names)
        return both(substitute(equations, {n: as_closed_term(point, variable(n)) for n in others}), *bounds)

    def _widest(self) -> Box:
        for halvings in range(2, 60, 2):
            box = {
                n: s + Interval.of(arb(0, (abs(s).high + 1) / 2**halvings)) for n, s in self.tight().items()
            }
            image = self.system.image(box)
            if image and all(box[n].low < image[n].low and image[n].high < box[n].high for n in box):
                return box
        return self.alone


@dataclass(frozen=True)
class Coordinate:
    """One unknown of a root. It implements `point.Enclosure`."""

    root: IsolatedRoot
    name: str

    @property
    def relations(self) -> tuple[Term, ...]:
        return self.root.relations

    def ball(self) -> arb:
        return self.root.tight()[self.name].ball

    def closed_term(self) -> Term:
        others = [name for name in self.root.system.names if name != self.name]
        return binder(Op.ROOT, None, (self.name,), (exists(others, self.root.definition),))


def certified(
    names: Sequence[str], equations: Sequence[Term], point: Valuation, guess: Sequence[arb]
) -> IsolatedRoot | None:
    """The regular root of which `guess` has at least about 25 digits, if there is one."""
    with ctx.workprec(BITS):
        box = {name: Interval.of(x + arb(0, 2.0**-80)) for name, x in zip(names, guess, strict=True)}
        try:
            found = Square(names, equations, Constants(point)).examined(box)
        except Empty:
            return None
    return found if isinstance(found, IsolatedRoot) else None
