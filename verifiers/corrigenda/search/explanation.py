"""A part at one point, in words: which comparison fails, the quantities in it, and the side conditions."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from corrigenda.kernel import matrices
from corrigenda.kernel.binding import occurrences, replace
from corrigenda.kernel.branch import Branch
from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.kernel.meaning.values import Value
from corrigenda.kernel.oracles import Undecided
from corrigenda.kernel.spelling import spell
from corrigenda.kernel.terms import TRUE, Op, Term, conjuncts, variable
from corrigenda.language.kinds import Kind, kind_of
from corrigenda.language.printer import show
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.signatures import Gives, Signature, Takes
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Name, Number, Unary
from corrigenda.language.walk import children
from corrigenda.numerics.numerals import brief_text
from corrigenda.search.conclusion import Sample
from corrigenda.search.problem import Problem

_LONGEST_FORMULA = 60
_LONGEST_CONDITION = 160
_OWN_SCOPE = {Takes.BOUND_NAME, Takes.BOUND_NAMES, Takes.MODEL}
"""After such a first argument, the others have no values of their own."""


class Explanation:
    def __init__(self, problem: Problem, sample: Sample, digits: int = 10) -> None:
        self.problem, self.case, self.point, self.digits = problem, sample.case, sample.point, digits

    def truth(self, node: Expression) -> bool | None:
        value = self.value(node)
        return None if value is None else self.point.truth(value.term)

    def text(self, node: Expression) -> str | None:
        """The value of a formula, if it has one at the point."""
        value = self.value(node)
        return None if value is None else self._text(value)

    def failure(self) -> str:
        """Why the assertion is false."""
        part = self.problem.part
        if part.exists:
            return f"no value of {', '.join(part.exists)} meets the assertion"
        return self._why(part.then.expression, wanted=True)

    def quantities(self, every: bool = False) -> dict[str, str]:
        """The definitions in use. With `every`, also the calls and the sides of each comparison."""
        part = self.problem.part
        formulas = [formula.expression for formula in (*part.given, part.then)]
        reached = definitions_reached(formulas, part.let)
        nodes: list[Expression] = [Name(d.name) for d in part.let if d.name in reached and not d.arguments]
        nodes += [node for formula in formulas for node in self._intermediate(formula)] if every else []
        texts = ((show(node), self.text(node)) for node in dict.fromkeys(nodes))
        return {name: text for name, text in texts if text not in (None, name) and text}

    def _signature(self, node: Expression) -> Signature | None:
        """Of the built-in function that is called, if one is."""
        if isinstance(node, Call) and node.function not in self.problem.elaborator.let:
            return SIGNATURES[node.function]
        return None

    def _intermediate(self, node: Expression) -> Iterator[Expression]:
        signature = self._signature(node)
        if signature is None or _OWN_SCOPE.isdisjoint(signature.takes[:1]):
            for child in children(node):
                yield from self._intermediate(child)
        if isinstance(node, Comparison):
            yield from (side for side in node.operands if not isinstance(side, Number))
        if isinstance(node, Call | Comparison):
            yield node

    def value(self, node: Expression) -> Value | None:
        """With its roots named as in the case, if it is defined at the point."""
        with suppress(Undecided):
            value = self.problem.elaborator.value(node)
            *entries, defined, present = self.case.naming(*value.entries, value.defined, value.present)
            lowered = Value(value.shaped(entries), defined, present, is_condition=value.is_condition)
            if lowered.free <= self.point.values.keys() and self.point.holds(defined):
                return lowered
        return None

    def _text(self, value: Value) -> str:
        if value.is_condition:
            return {True: "true", False: "false", None: "unknown"}[self.point.truth(value.term)]
        if self.point.truth(value.present) is False:
            return "missing"
        if value.rank == 2:
            return "[" + ", ".join(f"[{', '.join(map(self._number, row))}]" for row in value.matrix) + "]"
        numbers = ", ".join(map(self._number, value.vector))
        return f"({numbers})" if value.rank else numbers

    def _number(self, term: Term) -> str:
        return brief_text(self.point, term, self.digits)

    def _why(self, node: Expression, wanted: bool) -> str:
        """Why a condition does not have the truth value that is wanted."""
        let = self.problem.elaborator.let
        match node:
            case Name(name) if name in let:
                return self._why(let[name].body, wanted)
            case Unary("not", operand):
                return self._why(operand, not wanted)
            case Binary(operator, left, right):
                culprits = [side for side in (left, right) if self.truth(side) is (not wanted)]
                reasons = (
                    self._why(side, wanted) for side in culprits[: 1 if (operator == "and") == wanted else 2]
                )
                return ", and ".join(dict.fromkeys(reasons)) or f"{_short(node)} is {str(not wanted).lower()}"
            case Call("implies", (_, conclusion)) if wanted and "implies" not in let:
                return self._why(conclusion, wanted)
            case Call("iff", (left, right)) if wanted and "iff" not in let:
                holds, fails = (left, right) if self.truth(left) else (right, left)
                return f"{_short(holds)} holds, but {self._why(fails, wanted)}"
            case Comparison(operators, operands) if wanted:
                links = (
                    Comparison((o,), pair) for o, pair in zip(operators, pairwise(operands), strict=True)
                )
                return self._comparison(next((link for link in links if not self.truth(link)), node))
            case Call("approx", (quantity, literal)) if wanted and "approx" not in let:
                reason = f"{_short(quantity)} is {self.text(quantity)}, not {show(literal)}"
                return reason + self._hidden_difference(quantity, literal)
        return f"{_short(node)} is {str(not wanted).lower()}{self._about_point(node)}"

    def _comparison(self, link: Comparison) -> str:
        left, right = link.operands[:2]
        operator = link.operators[0]
        names = ["the left side", "the right side"]
        if self._is_literal(left) and not self._is_literal(right):
            left, right, operator = right, left, operator.translate(str.maketrans("<>", "><"))
            names.reverse()
        first, second = self.text(left), self.text(right)
        subject, other = _short(left, names[0]), _short(right, names[1])
        if "missing" in (first, second):
            return f"{subject if first == 'missing' else other} does not exist"
        if self._is_literal(left):
            return f"{show(link)} is false"
        if operator == "!=":
            return f"{subject} equals {other}" + ("" if self._is_literal(right) else f": both are {first}")
        if self._is_literal(right):
            reason = f"{subject} is {first}, not {'' if operator == '==' else operator + ' '}{show(right)}"
        elif self.truth(Comparison(("==",), (left, right))):
            return f"{subject} and {other} are both {first}, so {operator} fails"
        else:
            reason = f"{subject} is {first}, but {other} is {second}"
            reason += "" if operator == "==" else f", so {operator} fails"
        return reason + self._hidden_difference(left, right)

    def _is_literal(self, node: Expression) -> bool:
        """Whether it is written as its own value, such as -1, 0.5, 1/2 or (0, 0)."""
        bare = node.operand if isinstance(node, Unary) else node
        return isinstance(bare, Number) or self.text(node) == show(node)

    def _hidden_difference(self, left: Expression, right: Expression) -> str:
        """The difference of two numbers that agree in the digits shown."""
        first, second = self.value(left), self.value(right)
        if first is None or second is None or first.rank:
            return ""
        with suppress(Undecided):
            difference = first.term - second.term
            size = abs(self.point.tight_ball(difference))
            if 0 < size * 10 ** (self.digits - 1) < abs(self.point.tight_ball(first.term)):
                return f" (the difference is {self._number(difference)})"
        return ""

    def _about_point(self, node: Expression) -> str:
        """What the linearisation says, for a local predicate."""
        elaborator, signature = self.problem.elaborator, self._signature(node)
        if (
            not isinstance(node, Call)
            or signature is None
            or signature.takes[:1] != (Takes.POINT,)
            or signature.gives is not Gives.CONDITION
        ):
            return ""
        place = node.arguments[0]
        if self.text(place) == "missing":
            return f": {_short(place, 'the point')} does not exist"
        point = self.value(place)
        if point is None:
            return ""
        for words, requirement in elaborator.value(node).requirements:
            if self.point.truth(self.case.naming(requirement)[0]) is False:
                return f": {words}"
        jet, kind = elaborator.system.at(point.vector), elaborator.model and kind_of(elaborator.model)
        velocity, *rows = (self.case.naming(*vector) for vector in (jet.partial(), *jet.jacobian))
        if "equilibrium" not in elaborator.let and self.truth(Call("equilibrium", (place,))) is False:
            return (
                f": {'its image' if kind is Kind.MAP else 'the field there'} is {self._text(Value(velocity))}"
            )
        if (
            signature.hinted
            or kind is Kind.DELAY
            or not self.point.truth(self.case.naming(jet.up_to(1).defined)[0])
        ):
            return ""
        trace, determinant = matrices.trace(tuple(rows)), matrices.determinant(tuple(rows))
        spread = f", so trace^2 - 4*det is {self._number(trace**2 - 4 * determinant)}" * (
            node.function in ("node", "focus")
        )
        numbers = f"trace {self._number(trace)} and determinant {self._number(determinant)}"
        return f": the Jacobian has {numbers}{spread}"


def _short(node: Expression, otherwise: str = "") -> str:
    text = show(node)
    return text if len(text) <= _LONGEST_FORMULA else otherwise or f"{text[:_LONGEST_FORMULA]}..."


def side_conditions(problem: Problem) -> tuple[str, ...]:
    """Where the part is defined, less what the model's own conditions plainly give."""
    if problem.side_conditions is TRUE:
        return ()
    names: dict[Term, Term] = {}
    part = problem.part
    reached = definitions_reached([f.expression for f in (*part.given, part.then)], part.let)
    for name in sorted(reached):
        if not problem.elaborator.let[name].arguments:
            value = problem.elaborator.value(Name(name))
            if not value.rank and not value.is_condition and value.term.args:
                names[value.term] = variable(name)
    known = Branch(problem.given)
    texts = []
    for guard in conjuncts(problem.side_conditions):
        # A root's guard reads "it is missing, or ...": the first half goes without saying.
        guard = replace(guard, {o: TRUE for o in occurrences(guard, Op.ORACLE) if o.args[0].op == Op.ROOT})
        guard = guard if known.impossible else known.including(guard).simplified(guard)
        texts += [_guard_text(piece, names) for piece in conjuncts(guard)]
    return tuple(dict.fromkeys(texts))


def _guard_text(guard: Term, names: dict[Term, Term]) -> str:
    scaled = {
        term / term.data[1][0]: name / term.data[1][0] for term, name in names.items() if term.op == Op.SUM
    }
    text = spell(replace(guard, scaled | names))
    return text if len(text) <= _LONGEST_CONDITION else f"{text[:_LONGEST_CONDITION]}..."
