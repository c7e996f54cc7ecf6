"""A checked certificate as a short argument that a person can read."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from itertools import chain, islice
from typing import Any

from corrigenda.kernel.branch import Branch
from corrigenda.kernel.certificate import (
    Argument,
    Certificate,
    Counterexample,
    Impossibility,
    Vacuity,
    Validity,
)
from corrigenda.kernel.meaning.goals import Goals
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.proof import Checked, Evident, Record, Rule
from corrigenda.kernel.rules import (
    cases,
    elimination,
    enclosure,
    equations,
    interior,
    quantifiers,
    remainders,
    roots,
)
from corrigenda.kernel.rules.application import Apply
from corrigenda.kernel.rules.bracket import Shoot
from corrigenda.kernel.rules.solver import Solver
from corrigenda.kernel.rules.sums import Sum
from corrigenda.kernel.spelling import spell
from corrigenda.kernel.terms import (
    ANY,
    FALSE,
    NEGATIVE,
    ONE,
    POSITIVE,
    TRUE,
    ZERO,
    Op,
    Term,
    all_of,
    conjuncts,
    has_sign,
    monomial,
    negation,
    product,
)
from corrigenda.kernel.theorems.hypotheses import Theorem
from corrigenda.language.syntax import Call

MAX_LINES = 24
MAX_FORMULA = 110
MAX_SUBJECT = 40
MAX_WEIGHT = 400
MAX_WITNESSES = 6
_SIGNS = {1: "< 0", 2: "= 0", 3: "<= 0", 4: "> 0", 5: "!= 0", 6: ">= 0"}
_INTERNAL = re.compile(r"\b(root|state)_\d+")
_OPENINGS: dict[type[Certificate], str] = {
    Validity: "Suppose that the hypotheses hold and the assertion fails.",
    Impossibility: "Suppose that the hypotheses and the assertion both hold.",
    Vacuity: "Suppose that the hypotheses hold.",
}
_PLAIN_STEPS: dict[type[Rule], str] = {
    remainders.Reduce: "Dividing by the equations leaves no remainder, so those comparisons are settled.",
    remainders.Evaluate: "At each of the equations' few solutions, the rest is evaluated exactly.",
    enclosure.Enclose: "The numbers that the hypotheses fix are replaced by close bounds on them.",
    elimination.Eliminate: "The equation under the quantifier is factored, or solved by a formula.",
    interior.Cover: "A cylindrical covering shows that the inequalities leave no open set.",
    roots.Bolzano: "The polynomial changes sign across an interval, and so has a root there (Bolzano).",
    roots.IntermediateValue: "The function is continuous and changes sign, so it has a root (Bolzano).",
    roots.Descartes: "The signs of the coefficients bound the number of roots (Descartes).",
    roots.Rolle: "The derivative keeps its sign, so there is at most one root (Rolle).",
}

IndentedLine = tuple[int, str]
"""A depth of indentation, and a sentence."""


def written(part: Goals, certificate: Certificate, argument: Argument) -> tuple[str, ...]:
    """Each line is indented by two spaces for each case that it lies in."""
    lines = list(islice(_whole(certificate, argument), MAX_LINES + 1))
    if len(lines) > MAX_LINES:
        lines[-1] = (0, "The remaining cases are in the certificate.")
    names = _familiar_names(part)
    return tuple("  " * depth + _INTERNAL.sub(lambda m: names.get(m[0], m[0]), text) for depth, text in lines)


def _familiar_names(part: Goals) -> dict[str, str]:
    """The model's names for the state, and for each root that a definition names in every case alike."""
    names = {f"state_{k}": name for k, name in enumerate(part.part.model.state if part.part.model else ())}
    rooted = [
        d for d in part.part.let if isinstance(d.body, Call) and d.body.function == "root" and not d.arguments
    ]
    meanings: dict[str, set[str]] = {}
    for definition, goal in ((d, goal) for d in rooted for goal in part.goals):
        with suppress(Undecided):
            (term,) = goal.naming(part.elaborator.value(definition.body).term)
            if term.op == Op.VARIABLE:
                meanings.setdefault(spell(term), set()).add(definition.name)
    return names | {root: min(found) for root, found in meanings.items() if len(found) == 1}


def _whole(certificate: Certificate, argument: Argument) -> Iterator[IndentedLine]:
    if isinstance(certificate, Counterexample):
        yield (
            0,
            "At the counterexample the hypotheses hold and the assertion fails, by exact evaluation"
            + (" and this argument. Suppose not." if argument.at_example else "."),
        )
        for step in argument.at_example:
            yield from _lines(step, 0)
        return
    yield 0, _OPENINGS[type(certificate)]
    headings = [f"Way {k} for the roots to exist or be missing:" for k in range(1, len(argument.for_all) + 1)]
    yield from _cases(headings, argument.for_all, 0)


def _cases(headings: Sequence[str], steps: Sequence[Checked], depth: int) -> Iterator[IndentedLine]:
    if len(steps) == 1:
        yield from _lines(steps[0], depth)
        return
    for heading, step in zip(headings, steps, strict=True):
        yield depth, heading
        yield from _lines(step, depth + 1)


def _lines(step: Checked, depth: int) -> Iterator[IndentedLine]:
    branch, rule, premises = step.branch, step.rule, step.premises
    if isinstance(rule, Evident):
        yield from ((depth, text) for text in _contradiction(branch.as_given))
    elif isinstance(rule, Apply | Shoot):
        yield from _application(rule, step, depth)
    elif isinstance(rule, roots.Bolzano | roots.Descartes | roots.Rolle | roots.IntermediateValue):
        yield depth, _PLAIN_STEPS[type(rule)]
        for last in [] if isinstance(rule, roots.IntermediateValue) else premises[-1:]:
            yield from _lines(last, depth)
    else:
        if sentence := _sentence(step):
            yield depth, sentence
        # That the cases of a split leave nothing over is seldom worth a line.
        if isinstance(rule, cases.Split) and len(premises) > 2 and premises[-1].branch.impossible:
            premises = premises[:-1]
        yield from _cases([_heading(branch, premise.branch) for premise in premises], premises, depth)


def _sentence(step: Checked) -> str:
    branch, rule = step.branch, step.rule
    if isinstance(rule, equations.Solve | equations.Numbers | equations.Shift):
        solved = step.premises[0].branch.solved
        values = ", ".join(
            f"{name.replace('#', '_')} = {_shown(solved[name])}"
            for name in solved
            if name not in branch.solved
        )
        if isinstance(rule, equations.Shift):
            return (
                f"With {rule.coordinate.replace('#', '_')} = {_shown(rule.form)} as a coordinate, {values}."
            )
        return f"The equations give {values}{', unless the denominator vanishes' * (len(step.premises) > 1)}."
    if isinstance(rule, equations.Name):
        return f"Let {rule.name.replace('#', '_')} = {_shown(rule.value)}."
    if isinstance(rule, equations.NameRadical):
        return f"The root gets a name: {_shown(all_of(conjuncts(step.premises[0].branch.as_given)[:2]))}."
    if isinstance(rule, Solver):
        return _by_solver(rule, branch, is_final=not step.premises)
    if isinstance(rule, Sum):
        summands = " + ".join(f"({_shown(product(factors))})" for factors in rule.products[:MAX_WITNESSES])
        more = " + ..." * (len(rule.products) > MAX_WITNESSES)
        return f"{summands}{more} is 0 identically, yet no summand is negative and one is positive."
    if isinstance(rule, quantifiers.Instantiate):
        tried = dict.fromkeys(_shown(value) for instance in rule.instances for _, value in instance.values)
        return f"What holds of no value does not hold of {', '.join(islice(tried, MAX_WITNESSES))}."
    return _PLAIN_STEPS.get(type(rule), "")


def _by_solver(rule: Solver, branch: Branch, is_final: bool) -> str:
    if not is_final:
        facts = all_of(negation(query.goal) for query in rule.queries)
        return f"The solver for real arithmetic shows that {_shown(facts)}."
    used = [branch.conjuncts[k - 1] for k in rule.queries[-1].clauses if 0 < k <= len(branch.conjuncts)]
    heaviest = " and ".join(_shown(_in_short(c, branch)) for c in sorted(used, key=lambda c: -c.weight)[:2])
    return (
        f"The solver for real arithmetic finds no solution of {heaviest}{' with the rest' * (len(used) > 2)}."
    )


def _heading(branch: Branch, case: Branch) -> str:
    if case.solved.keys() != branch.solved.keys():
        return "If it does not vanish:"
    new = [c for c in conjuncts(case.as_given) if c not in branch.conjuncts]
    return f"If {_shown(all_of(new[:2]))}:" if new else "Otherwise:"


def _contradiction(condition: Term) -> Iterator[str]:
    """The comparison that the others deny, with its factors and their signs."""
    parts = conjuncts(condition)
    for culprit in parts[:-4:-1] if condition is not FALSE else ():
        rest = Branch(all_of(c for c in parts if c is not culprit), also=(culprit,))
        if not rest.impossible and rest.simplified(culprit) is FALSE:
            options = culprit.args if culprit.op == Op.OR else (culprit,)
            denied = (
                c
                for o in options
                for c in [next((c for c in conjuncts(o) if rest.simplified(c) is FALSE), o)]
            )
            yield from dict.fromkeys(_by_factors(comparison, rest) for comparison in islice(denied, 4))
            return
    yield "That is contradictory as it stands, once both sides are expanded."


def _in_short(comparison: Term, known: Branch) -> Term:
    """Factored, and without the factors whose signs are known, unless that is much longer."""
    if comparison.op != Op.SIGN or (factored := known.factored(comparison.args[0])) is None:
        return comparison
    signs = {NEGATIVE: -ONE, POSITIVE: ONE}
    open_ = [(signs.get(known.signs(f)) or known.ring.term(f.polynomial), n) for f, n in factored.factors]
    short = has_sign(factored.scale * monomial(open_), comparison.data)
    return short if short.op == Op.SIGN and short.weight < 2 * comparison.weight else comparison


def _by_factors(comparison: Term, known: Branch) -> str:
    factored = known.factored(comparison.args[0]) if comparison.op == Op.SIGN else None
    if factored is None or not comparison.free:
        return f"But {_shown(comparison)} is false."
    term, whole = comparison.args[0], known.ring.factored_term(factored)
    subject = _shown(term) if term.weight < MAX_SUBJECT else "the quantity in question"
    if not factored.factors:
        return f"But {subject} is {_shown(whole)} identically."
    signs = [(known.ring.term(f.polynomial), known.signs(f)) for f, _ in factored.factors]
    if vanishing := [factor for factor, s in signs if s == ZERO]:
        return f"But {subject} has the factor {_shown(vanishing[0])}, which is 0."
    reasons = ", ".join(f"{_shown(factor)} {_SIGNS[s]}" for factor, s in signs if s != ANY and len(signs) > 1)
    factors = f" equals {_shown(whole)}, which" * (_shown(whole) != subject)
    sign = _SIGNS.get(known.signs_of(term), "not so")
    return f"But {subject}{factors} is {sign}{f', since {reasons}' if reasons else ' by the hypotheses'}."


def _application(rule: Apply | Shoot, step: Checked, depth: int) -> Iterator[IndentedLine]:
    obligations, conclusion = rule.instance(step.branch)
    cited = dict.fromkeys(_citations(rule.theorem))
    yield from ((depth, citation) for citation in cited)
    for obligation in (o for o in obligations if o.why):
        statement, on = obligation.gist
        place = "" if on is TRUE else f" where {_shown(on)}"
        yield (
            depth + 1,
            f"{obligation.why[0].upper()}{obligation.why[1:]}: {_shown(statement)}{place}.",
        )
    yield depth, f"So {_shown(conclusion)}{f' wherever {_shown(rule.premise)}' * (rule.premise is not TRUE)}."
    if not step.premises[-1].branch.impossible:
        yield from _lines(step.premises[-1], depth)


def _citations(witness: Any) -> Iterator[str]:
    """The theorems in a witness, each after those that it builds on."""
    if isinstance(witness, tuple):
        yield from chain.from_iterable(map(_citations, witness))
    elif isinstance(witness, Record):
        values = {field.name: getattr(witness, field.name) for field in fields(witness)}  # type: ignore[arg-type]
        yield from _citations(tuple(values.values()))
        if isinstance(witness, Theorem):
            terms = ", ".join(
                f"the {k.replace('_', ' ')} {_shown(v)}" for k, v in values.items() if isinstance(v, Term)
            )
            yield f"Use {witness.title}{f', with {terms}' if terms else ''}."


def _shown(term: Term) -> str:
    """A long formula is of no help to a reader."""
    if term.weight > MAX_WEIGHT:
        return "[a long formula]"
    text = spell(term)
    return text if len(text) <= MAX_FORMULA else f"{text[:MAX_FORMULA].rpartition(' ')[0]} ..."
