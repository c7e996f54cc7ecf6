"""Models with known orbits, and ways to ask the numerics about them with no help from the theorems."""

from fractions import Fraction

from flint import fmpq

from corrigenda.kernel.meaning.system import System
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.terms import TRUE, as_term, both, positive, variable
from corrigenda.numerics.observations import Effort
from corrigenda.search.dynamics.methods import ModelPoint, numerics

x, y, z, a, b = map(variable, "xyzab")
ORIGIN = (0, 0)
QUADRANT = both(positive(x), positive(y))


def number(text):
    return fmpq(*Fraction(text).as_integer_ratio())


def system(*field, domain=TRUE):
    return System(tuple("xyz"[: len(field)]), Value(tuple(map(as_term, field)), domain))


def at(effort=Effort.CONFIRMED, digits=25, **values):
    return ModelPoint({name: number(value) for name, value in values.items()}, effort, digits)


def node(question, model, points=(), regions=()):
    return question.of(model, [tuple(map(as_term, p)) for p in points], regions)


def ask(question, model, points=(), regions=(), **values):
    point = at(**values)
    asked = question.read(node(question, model, points, regions), sorted(point.values))
    return numerics()[question](asked, point)


def radial(growth):
    """r' = r·growth(r²), and one turn in the time 2π."""
    k = growth(x**2 + y**2)
    return system(k * x - y, x + k * y)


VAN_DER_POL = system(y, a * (1 - x**2) * y - x)
LOTKA_VOLTERRA = system(x * (1 - y), y * (x - 1))
FOLD = radial(lambda s: a - s + number("0.3") * s**2)
"""Two cycles merge at a = 5/6."""
NAGUMO = system(y, -a * y - x * (1 - x) * (x - number("1/4")))
"""The front from (1, 0) to (0, 0) exists for a = sqrt(2)/4 alone."""
_ENERGY = y**2 / 2 - x**2 / 2 + x**4 / 4
LOOP = system(y, x - x**3 - y * (_ENERGY - a))
"""The level a of the energy attracts: two small cycles for a < 0, a figure of eight, then one large cycle."""
