"""Transformations that keep the truth of every statement. Each takes a model and a `Random`."""

import re
from dataclasses import replace


def _in_coordinates(model, forward, backward, rates):
    """`forward` gives the new variables by the old, and `backward` the old, now definitions, by the new."""
    old = list(model.equations)

    def moved(point):
        values = dict(zip(old, point, strict=True))
        names = re.compile(rf"\b({'|'.join(old)})\b")
        return tuple(names.sub(lambda name: f"({values[name[0]]})", text) for text in forward.values())

    return replace(
        model,
        equations=dict(zip(forward, rates, strict=True)),
        points={name: moved(point) for name, point in model.points.items()},
        let=model.let | dict(zip(old, backward, strict=True)),
    )


def _unit(random):
    return f"{random.choice([1, 1, 3])}e{random.choice([-9, -6, -3, -1, 1, 3, 6, 9])}"


def bend(model, random):
    """x + y^2 in place of x. It leaves the origin, the x axis and the tangents there alone."""
    (x, f), *others = model.equations.items()
    if not others:
        return model
    y, g = others[0]
    k = random.choice(["1", "-1", "1/2"])
    forward = {f"{x}b": f"{x} + ({k})*{y}^2"} | {f"{name}b": name for name, _ in others}
    backward = [f"{x}b - ({k})*{y}b^2", *(f"{name}b" for name, _ in others)]
    return _in_coordinates(model, forward, backward, [f"{f} + 2*({k})*{y}*({g})", *(h for _, h in others)])


def mix(model, random):
    """A linear change: a multiple of one variable is added to another, twice."""
    for suffix in "mn" if len(model.equations) > 1 else "":
        x, y = random.sample(list(model.equations), 2)
        k = random.choice(["1", "-1", "2", "1/3", "-5"])
        forward = {name + suffix: name + f" + ({k})*{y}" * (name == x) for name in model.equations}
        backward = [name + suffix + f" - ({k})*{y}{suffix}" * (name == x) for name in model.equations]
        rates = [f + f" + ({k})*({model.equations[y]})" * (name == x) for name, f in model.equations.items()]
        model = _in_coordinates(model, forward, backward, rates)
    return model


def shift(model, random):
    offsets = {name: random.choice(["1", "-2", "1/3", "1000"]) for name in model.equations}
    forward = {f"{name}s": f"{name} + ({offset})" for name, offset in offsets.items()}
    backward = [f"{name}s - ({offset})" for name, offset in offsets.items()]
    return _in_coordinates(model, forward, backward, model.equations.values())


def state_units(model, random):
    """One unit for all variables, or one for each, perhaps with a reflection."""
    shared = random.random() < 0.5 and _unit(random)
    units = {name: random.choice(["", "", "-"]) + (shared or _unit(random)) for name in model.equations}
    forward = {f"{name}u": f"{unit}*{name}" for name, unit in units.items()}
    backward = [f"{name}u/({unit})" for name, unit in units.items()]
    rates = [f"{units[name]}*({f})" for name, f in model.equations.items()]
    return _in_coordinates(model, forward, backward, rates)


def time_unit(model, random):
    equations = {name: f"speed*({f})" for name, f in model.equations.items()}
    return replace(model, equations=equations, let=model.let | {"speed": _unit(random)})


def reorder(model, random):
    names = list(model.equations)
    order = random.sample(range(len(names)), len(names))
    return replace(
        model,
        equations={names[i]: model.equations[names[i]] for i in order},
        points={name: tuple(point[i] for i in order) for name, point in model.points.items()},
    )


def pace(model, random):
    """A positive factor that depends on the state keeps the orbits, and not their timing."""
    if "speed" in model.statement:
        return model
    x = random.choice(list(model.equations))
    factor = random.choice([f"(1 + {x}^2)", f"1/(1 + {x}^2)", f"exp({x})", f"(2 + cos({x}))"])
    return replace(model, equations={name: f"{factor}*({f})" for name, f in model.equations.items()})


def reword(model, random):
    """The same region by a formula with a flat or kinked edge, where Nagumo's condition says nothing."""
    form = random.choice(["({})^3", "({0})*abs({0})", "exp({}) - 1", "({0})*(1 + ({0})^2)", "tanh({})"])

    def reworded(found):
        return f"{form.format(f'{found[1]} - ({found[3]})')} {found[2]} 0"

    simple = r"(?:(?<=\()|(?<=, )|(?<=and ))([xyzsH]) ([<>=]=?) (-?[\d./]+|a)(?=[,)]| and)"
    return replace(model, statement=re.sub(simple, reworded, model.statement))


OF_FLOWS = {
    reword: 0.15,
    pace: 0.08,
    bend: 0.05,
    mix: 0.15,
    shift: 0.12,
    state_units: 0.35,
    time_unit: 0.35,
    reorder: 0.3,
}
"""Each with its chance, in the order in which they are applied."""
OF_MAPS = {change: OF_FLOWS[change] for change in (reword, mix, state_units, reorder)}
OF_DELAYS = {reorder: 0.5}
"""`delayed` takes a state variable, so the coordinates must stay."""
OF_DIFFUSION = {change: OF_FLOWS[change] for change in (bend, shift, state_units, time_unit)}
"""Those that leave a diagonal matrix as it is."""


def hints(model, random):
    """Junk, undefined and wrong ones, and the model's own: as they are, reversed, or with a hole."""
    x, y = random.choice(list(model.equations)), random.choice(list(model.equations))
    cut = f"({random.choice(model.thresholds)})"
    function = random.choice([*model.hints, " + ".join(f"{name}^2" for name in model.equations)])
    # Half are plausible but for their domain, since those are what a careless proof would accept.
    if random.random() < 0.5:
        hole = random.choice([f"1/(a - {cut})", f"1/({cut} - a)^2", f"sqrt(a - {cut})", f"sqrt({cut} - a)"])
        holes = [f"({function})*{hole}", f"{function} + {hole}*{x}^2", f"region = {function} <= {hole}"]
        return [random.choice([*holes, f"region = {hole} > 1", "region = sqrt(1 - sqrt(2)) > 1", function])]
    functions = [
        function,
        f"-({function})",
        f"({function})*log({cut} - a)",
        f"({function})*sqrt(-1 - {x}^2)",
        f"({function})*{x}/{x}",
        f"1/({function})",
        f"-1/({function})",
        f"abs({x}) + abs({y})",
        f"{x}^3 - 7*{x}*{y} + sin({y})",
        f"log({x}) - {y}",
        f"1/({x}*{y})",
        "0",
        "1",
    ]
    regions = [
        f"{function} <= {random.choice(['1', '100', '-1'])}",
        f"{x}^2 < 0",
        f"{x}^2 >= 0",
        f"{x} >= 0",
        f"log({x}) < 1",
    ]
    drawn = [random.choice(functions), f"region = {random.choice(regions)}", f"{x} = {_unit(random)}"]
    return random.sample(drawn, random.choice([1, 2, 3]))
