"""The symbolic verifier beside z3 alone, on the parts that are polynomial once square roots have names."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import z3

import corrigenda
from benchmarks.commands import CLAIMS, Row
from corrigenda.judging.verdict import verifier
from corrigenda.kernel.binding import subterms
from corrigenda.kernel.terms import NEGATIVE, POSITIVE, ZERO, Op, Term, both, negation
from corrigenda.language.claims import Part
from corrigenda.results import Settings, Verdict
from corrigenda.run.workers import map_batches
from corrigenda.search.problem import Problem

Z3_SECONDS = 10
Answer = tuple[bool | None, float]
"""Whether there is a counterexample, and the seconds that it took to say."""


def denials(part: Part) -> list[Term]:
    return [both(case.hypothesis, negation(case.assertion)) for case in Problem(part).cases]


def is_polynomial(term: Term) -> bool:
    def allowed(sub: Term) -> bool:
        if sub.op == Op.POWER:
            return sub.args[1].op == Op.CONSTANT and sub.args[1].data.q == 2
        if sub.op == Op.EXISTS:
            return not sub.has(Op.POWER)
        return sub.op not in (Op.COUNT, Op.ORACLE, Op.ROOT) and (sub.op != Op.FUNCTION or sub.data == "abs")

    return all(map(allowed, subterms(term)))


def for_z3(condition: Term) -> list[Any]:
    """The formula as it stands: nothing is eliminated, expanded or factored."""
    done: dict[Term, Any] = {}
    definitions = []
    for term in subterms(condition):
        args = [done[arg] for arg in term.args]
        match term.op:
            case Op.CONSTANT:
                value = z3.RealVal(str(term.data))
            case Op.VARIABLE:
                value = z3.Real(term.data)
            case Op.SUM:
                scaled = (z3.RealVal(str(c)) * arg for c, arg in zip(term.data[1], args, strict=True))
                value = z3.Sum(z3.RealVal(str(term.data[0])), *scaled)
            case Op.PRODUCT:
                value = z3.RealVal(1)
                for arg, exponent in zip(args, term.data, strict=True):
                    value = _times_power(value, arg, exponent)
            case Op.POWER:
                root = z3.Real(f"sqrt {term.args[0].key}")
                definitions.append(z3.Implies(args[0] >= 0, z3.And(root >= 0, root * root == args[0])))
                value = _times_power(z3.RealVal(1), root, int(term.args[1].data.p))
            case Op.FUNCTION:
                value = z3.If(args[0] >= 0, args[0], -args[0])
            case Op.SIGN:
                x = args[0]
                value = {NEGATIVE: x < 0, ZERO: x == 0, POSITIVE: x > 0, 3: x <= 0, 5: x != 0, 6: x >= 0}[
                    term.data
                ]
            case Op.EXISTS:
                value = z3.Exists([z3.Real(name) for name in term.bound], args[0])
            case _:
                value = {Op.AND: z3.And, Op.OR: z3.Or, Op.NOT: z3.Not, Op.CHOICE: z3.If}[term.op](*args)
        done[term] = value
    return [*definitions, done[condition]]


def _times_power(value: Any, base: Any, exponent: int) -> Any:
    for _ in range(abs(exponent)):
        value = value * base if exponent > 0 else value / base
    return value


def by_z3(part: Part, _: Callable[[Answer], None]) -> Answer:
    formulas = [for_z3(denial) for denial in denials(part)]
    start, results = time.perf_counter(), []
    for assertions in formulas:
        solver = z3.Solver()
        solver.add(assertions)
        results.append(solver.check())
        if results[-1] == z3.sat:
            break
    found = True if z3.sat in results else None if z3.unknown in results else False
    return found, time.perf_counter() - start


def by_us(part: Part, _: Callable[[Answer], None]) -> Answer:
    start = time.perf_counter()
    verdict = verifier("symbolic")(Problem(part), Settings()).verdict
    return None if verdict is Verdict.UNDECIDED else verdict is Verdict.REFUTED, time.perf_counter() - start


def beside_z3(every: int) -> Iterator[Row]:
    claims = corrigenda.load(CLAIMS)
    parts = [(f"{c.id}:{p.name}", one) for c in claims for p in c.parts for one in (p, p.correction) if one]
    parts = [(name, part) for name, part in parts if all(map(is_polynomial, denials(part)))][::every]
    verifier("symbolic")
    sides = []
    for method, seconds in ((by_z3, Z3_SECONDS), (by_us, Settings.timeout)):
        outcomes = map_batches(method, [[part] for _, part in parts], jobs=2, timeout=seconds)
        sides.append([outcome.value or (None, seconds) for outcome in outcomes])
    pairs = [(name, theirs, ours) for (name, _), (theirs, _), (ours, _) in zip(parts, *sides, strict=True)]
    if wrong := [name for name, theirs, ours in pairs if {theirs, ours} == {True, False}]:
        raise SystemExit(f"z3 and the symbolic verifier disagree on {', '.join(wrong)}")
    missed = [name for name, theirs, ours in pairs if theirs is not None and ours is None]
    z3_decided, decided = (sum(answer is not None for answer, _ in side) for side in sides)
    z3_total, total = (sum(seconds for _, seconds in side) for side in sides)
    result = f"decides {decided} in {total / z3_total:.2g} of the time; missed: {', '.join(missed) or 0}"
    yield f"{len(parts)} polynomial parts", f"z3 alone: decides {z3_decided} in {z3_total:.0f} s", result
