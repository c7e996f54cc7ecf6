"""Edits that are worked out from a counterexample: lost factors, true values, and missing hypotheses.

Nothing here is trusted. Each edit is text in the claim language, and is proved before it is offered.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from flint import fmpq

from corrigenda.kernel import binding
from corrigenda.kernel.exact.ring import Ring
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.spelling import spell
from corrigenda.kernel.terms import ZERO, Op, Term, constant, sqrt, variable
from corrigenda.language.errors import InputError
from corrigenda.language.names import free_names
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Matrix, Name, Vector
from corrigenda.language.walk import walk
from corrigenda.numerics.point import Point
from corrigenda.run.mutation import faults
from corrigenda.run.mutation.edits import Edit, EditSite, conjunct_sites, formula, negated, scaled
from corrigenda.run.mutation.tidying import HEAVIEST, factored, ordered
from corrigenda.search.conclusion import Sample
from corrigenda.search.problem import Problem

LONGEST_SIDE = 400
LONGEST_HYPOTHESIS = 80
LONGEST_FACTOR = 12
"""In characters. Anything longer would not help a reader."""


class Derivations:
    def __init__(self, problem: Problem, failing: Sample) -> None:
        self.problem, self.part = problem, problem.part
        self.case, self.point = failing.case, self._completed(failing.point)

    def factors(self) -> Iterator[Edit]:
        """The ratio of the two sides of a false identity, if it is simple."""
        for site, left, right in self._false_identities:
            with suppress(Undecided):
                pairs = zip(self._entries(left), self._entries(right), strict=True)
                ratio = next((a / b for a, b in pairs if self.point.sign(b) != ZERO), None)
                if ratio is None or self.point.sign(ratio) == ZERO:
                    continue
                for form in self._forms(ratio):
                    # A symbolic factor as long as the side would only cancel it.
                    longest = len(show(right)) - 1 if free_names(form) else LONGEST_FACTOR
                    if len(text := show(form)) <= min(longest, LONGEST_FACTOR):
                        change = "the opposite sign" if text == "-1" else f"a factor {text}"
                        says = f"with {change} on the right-hand side"
                        yield site.edit("factor", _with_right(site, _times(form, right)), says)

    def right_hand_sides(self) -> Iterator[Edit]:
        """The assertion with what the left-hand side comes to in each of its false identities."""
        options = [self._true_sides(left) for _, left, _ in self._false_identities]
        if not options or not all(options):
            return
        for choice in range(max(map(len, options))):
            sides = [forms[min(choice, len(forms) - 1)] for forms in options]
            says = f"with the right-hand side{'s' * (len(sides) > 1)} {' and '.join(map(show, sides))}"
            part = self.part
            for (old, _, _), side in zip(self._false_identities, sides, strict=True):
                site = next(one for one in conjunct_sites(part) if one.path == old.path)
                part = site.edit("right-hand side", _with_right(site, side)).part
            yield Edit("right-hand side", "then", says, part, part.then.text)

    def digits(self) -> Iterator[Edit]:
        for site in self._failing:
            if isinstance(site.node, Call) and site.calls("approx"):
                with suppress(Undecided):
                    ball = self.point.tight_ball(self._entries(site.node.arguments[0])[0], 200)
                    mantissa, exponent = ball.mid().man_exp()
                    yield faults.with_literal(site, int(mantissa) * Fraction(2) ** int(exponent))

    def hypotheses(self) -> Iterator[Edit]:
        """That a factor does not vanish, for each one of the assertion that does at the counterexample."""
        for term in _compared(self.case.assertion):
            with suppress(Undecided):
                if term.weight > HEAVIEST or self.point.sign(term) != ZERO:
                    continue
                ring = Ring([term])
                for factor, exponent in ring.factored(term).factors:
                    piece = ring.term(factor.polynomial)
                    side = exponent > 0 and self.point.sign(piece) == ZERO and self._written(piece)
                    if side and len(show(side)) <= LONGEST_HYPOTHESIS:
                        added = formula(Comparison(("!=",), (side, parse("0"))))
                        part = replace(self.part, given=(*self.part.given, added))
                        says = f"with the further hypothesis {added.text}"
                        yield Edit("hypothesis", "given", says, part, added.text)

    @cached_property
    def _failing(self) -> list[EditSite]:
        found = []
        for site in conjunct_sites(self.part) if not self.part.exists else ():
            if isinstance(site.node, Comparison) or site.calls("approx"):
                (condition,) = self._entries(site.node)
                if condition.free <= self.point.values.keys() and self.point.truth(condition) is False:
                    found.append(site)
        return found

    @cached_property
    def _false_identities(self) -> list[tuple[EditSite, Expression, Expression]]:
        return [
            (site, site.node.operands[0], site.node.operands[-1])
            for site in self._failing
            if isinstance(site.node, Comparison) and set(site.node.operators) == {"=="}
        ]

    def _entries(self, node: Expression) -> tuple[Term, ...]:
        return self.case.naming(*self.problem.elaborator.value(node).entries)

    def _true_sides(self, left: Expression) -> list[Expression]:
        value = self.problem.elaborator.value(left)
        forms = [self._forms(entry) for entry in self._entries(left)]
        if not all(forms):
            return []
        # Each entry's first form is the boldest, and its last one the safest.
        choices = ([one[max(-len(one), back)] for one in forms] for back in (-3, -2, -1))
        sides = dict.fromkeys(_shaped(value, entries) for entries in choices)
        return [side for side in sides if len(show(side)) <= LONGEST_SIDE]

    def _forms(self, term: Term) -> list[Expression]:
        """Its value, if that seems constant; then it factored, with and without the hypotheses' help."""
        if not term.free <= self.point.values.keys():
            return []
        terms = []
        with suppress(Undecided):
            if isinstance(value := self.point.exact(term), fmpq) and self._is_steady(term, value):
                terms.append(constant(value))
        if not term.has(Op.CHOICE, Op.ROOT, Op.COUNT, Op.ORACLE):
            solved = self.case.charts[0].branch.solved if self.case.charts else {}
            reduced = term
            while reduced.free & solved.keys():
                reduced = binding.substitute(reduced, solved)
            forms = [one for one in map(factored, dict.fromkeys((reduced, term))) if one is not None]
            terms += forms if forms and forms[0].weight < forms[-1].weight else forms[-1:]
        return [form for form in map(self._written, dict.fromkeys(terms)) if form is not None]

    def _is_steady(self, term: Term, value: fmpq) -> bool:
        points = (point for point in self.case.probes(2, generic=True) if point.truth(self.case.hypothesis))
        return all(self._completed(point).sign(term - value) == ZERO for point in points)

    def _completed(self, point: Point) -> Point:
        """A variable that cancels between the two sides has no value yet. Any will do."""
        missing = [name for name in self.part.variables if name not in point.values]
        return point.extended({name: fmpq(7 + 4 * i, 5) for i, name in enumerate(missing)})

    def _written(self, term: Term) -> Expression | None:
        """In the claim language, with the part's own names for roots and radicands."""
        term = binding.replace(term, self._abbreviations)
        if term.weight > LONGEST_SIDE or not term.free <= {
            *self.part.variables,
            *self.problem.elaborator.let,
        }:
            return None
        try:
            return ordered(parse(spell(term)))
        except InputError:
            return None

    @cached_property
    def _abbreviations(self) -> dict[Term, Term]:
        part, table = self.part, dict[Term, Term]()
        used = definitions_reached([one.expression for one in (*part.given, part.then)], part.let)
        reached = [one for one in part.let if one.name in used]
        bodies = (*(one.body for one in reached), *(one.expression for one in (*part.given, part.then)))
        radicands = {name for body in bodies for name in _radicands(body)}
        known = {*part.variables, *used, "root"}
        for definition in reached:
            is_root = isinstance(definition.body, Call) and definition.body.function == "root"
            closed = not definition.arguments and free_names(definition.body) <= known
            if closed and (is_root or definition.name in radicands):
                (term,), name = self._entries(Name(definition.name)), variable(definition.name)
                if is_root and term.op == Op.VARIABLE:
                    table[term] = name
                elif (radicand := factored(term)) is not None and radicand.free:
                    table[sqrt(radicand)] = sqrt(name)
        return table


def _radicands(node: Expression) -> Iterator[str]:
    for inner in walk(node):
        match inner:
            case Call("sqrt", (Name(name),)):
                yield name


def _compared(condition: Term) -> Iterator[Term]:
    """The quantities whose signs a condition asks about."""
    if condition.op == Op.SIGN:
        yield condition.args[0]
    elif condition.op in (Op.AND, Op.OR, Op.NOT):
        for argument in condition.args:
            yield from _compared(argument)
    elif condition.op == Op.ORACLE and (unfolded := condition.data.unfold(condition)) is not None:
        yield from _compared(unfolded)


def _times(factor: Expression, side: Expression) -> Expression:
    text = show(factor)
    if text.startswith("-") and not (isinstance(factor, Binary) and factor.operator in ("+", "-")):
        return negated(_times(negated(factor), side))
    if isinstance(factor, Binary) and factor.operator == "/":
        return Binary("/", _times(factor.left, side), factor.right)
    return side if text == "1" else scaled(text, side)


def _with_right(site: EditSite, side: Expression) -> Comparison:
    assert isinstance(site.node, Comparison)
    return Comparison(site.node.operators, (*site.node.operands[:-1], side))


def _shaped(value: Value, entries: list[Expression]) -> Expression:
    if value.rank == 2:
        width = len(value.matrix[0])
        return Matrix(tuple(tuple(entries[i : i + width]) for i in range(0, len(entries), width)))
    return Vector(tuple(entries)) if value.rank else entries[0]
