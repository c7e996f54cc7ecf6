"""From a seed to a claim file and its truth."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from generated import changes
from generated.families import FAMILIES
from generated.model import representatives

# These rest on the most theorems and numerics, so they are drawn most often.
_BY_THEOREMS = r"attract|repeller|bounded|enters|\w*stable_cycles|hetero"


@dataclass(frozen=True)
class Case:
    name: str
    family: str
    text: str
    true: bool
    holds_at: Callable[[Fraction], bool | None]
    """The assertion's truth at one value of `a`."""
    holds_somewhere: bool


def case(seed, number, families=tuple(FAMILIES)):
    """It depends on its arguments alone, so one of a long run can be made again."""
    random = Random(f"{seed}-{number}")
    family = families[number % len(families)]
    draw, transformations = FAMILIES[family]
    model = draw(random)
    wanted = random.random() < 0.5
    for attempt in range(1000):
        hypothesis, values = _hypothesis(model, random)
        statements = list(model.facts(values[0]))
        weights = [4 if re.match(_BY_THEOREMS, one) else 1 for one in statements]
        (statement,) = random.choices(statements, weights)
        # A rate holds the state, so its denial would be asserted at every state, which is another fact.
        denied = random.random() < 0.2 and not statement.startswith("rate(")
        exists = len(values) > 1 and random.random() < 0.1

        def holds_at(a, facts=model.facts, statement=statement, denied=denied):
            return None if (fact := facts(a)[statement]) is None else fact != denied

        truths = [holds_at(a) for a in values]
        true = any(truths) if exists else all(truths)
        # Most statements drawn at random are plainly false. Those that hold in places are the hard ones.
        hard = true or any(truths) or attempt > 3
        if None not in truths and true == wanted and hard:
            break
    else:
        raise ValueError(f"the family {family} has no statement that is {wanted}")
    model = replace(model, statement=statement)
    applied = [change for change, chance in transformations.items() if random.random() < chance]
    for change in applied:
        model = change(model, random)
    then = f"not ({model.statement})" if denied else model.statement
    part = {"name": str(true).lower(), "says": ", ".join(change.__name__ for change in applied)}
    if exists:
        part |= {"exists": ["a"], "then": f"{hypothesis} and ({then})"}
    else:
        part |= {"given": [hypothesis], "then": then}
    if random.random() < 0.4:
        part["hint"] = changes.hints(model, random)
    # A literal takes other paths than a parameter that an equation fixes.
    literal = len(values) == 1 and not re.search(r", a\b", then) and random.random() < 0.5
    if literal:
        del part["given"]
    name = f"{family}-{seed}-{number}"
    return Case(
        name, family, _text(name, model, part, values[0] if literal else None), true, holds_at, any(truths)
    )


def _hypothesis(model, random):
    """A condition on `a`, and values that stand for all that meet it."""
    near = Fraction(1, random.choice([2, 10, 1000, 10**6]))
    marks = {cut + step for cut in model.thresholds for step in (-1, -near, near, 1)}
    marks = [mark for mark in (*sorted(marks), *model.thresholds * 3) if mark > 0 or not model.positive]
    low, high = sorted((random.choice(marks), random.choice(marks)))
    if low == high or random.random() < 0.5:
        value = random.choice((low, high))
        return f"a == {value}", [value]
    left, right = random.choice(["<", "<="]), random.choice(["<", "<="])
    hypothesis = f"{low} {left} a {right} {high}"
    if random.random() < 0.25:
        hypothesis, high, right = f"{low} {left} a", max(marks) + 1, "<="
    values = representatives(low, high, model.thresholds)
    return hypothesis, values[left == "<" : len(values) - (right == "<")]


def _text(name, model, part, literal):
    def spelt(point):
        return f"({', '.join(point)})"

    let = {"speed": 1} | model.let | {key: spelt(point) for key, point in model.points.items()}
    let |= {} if literal is None else {"a": literal}
    tables = {
        "": {"format": 1, "label": name},
        "[model]": {
            "equations": [f"{model.head.format(x)} = {f}" for x, f in model.equations.items()],
            "parameters": [*(["a"] if literal is None else []), *model.constants],
            "given": [f"{key} == {value}" for key, value in model.constants.items()],
            "let": [f"{key} = {value}" for key, value in let.items()],
        },
        "[[part]]": part | {"then": part["then"].replace("STATE", spelt(model.equations))},
        # Without a correction, most of the time would go into the search for repairs.
        "[part.correction]": {"then": "0 == 0"},
    }
    blocks = (
        [heading, *(f"{key} = {json.dumps(value)}" for key, value in table.items() if value)]
        for heading, table in tables.items()
    )
    return "\n\n".join("\n".join(block) for block in blocks).lstrip() + "\n"
