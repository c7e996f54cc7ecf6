"""How much one failing check matters, from its role, its extent and what its correction changes."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.claims import Claim, Part, check_id
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Name, Number
from corrigenda.language.walk import children, walk, with_children
from corrigenda.report.scores import is_numbered
from corrigenda.results import ClaimResult, Extent, PartResult, Verdict

_STATEMENT = re.compile(r"(theorem|thm|lemma|proposition|prop|corollary|conjecture)\b", re.IGNORECASE)
_EQUATION = re.compile(r"(eq|eqn|equation|formula)s?\b", re.IGNORECASE)
_SHAPES = ("node", "focus")
_LAST_DIGITS = 0.01
"""A printed value that is off by less than this share of itself is miscopied or badly rounded."""


class Severity(StrEnum):
    """The gravest first."""

    CONCLUSION = "conclusion"
    SLIP = "slip"
    BOUNDARY = "boundary"
    QUERY = "query"

    @property
    def rank(self) -> int:
        return list(Severity).index(self)


@dataclass(frozen=True, eq=False)
class Check:
    """A part or step with its result."""

    checked: ClaimResult
    part: Part
    result: PartResult

    @property
    def claim(self) -> Claim:
        return self.checked.claim

    @property
    def id(self) -> str:
        return check_id(self.claim.id, self.part.name)

    @property
    def where(self) -> str:
        return self.part.where or self.claim.where

    @property
    def says(self) -> str:
        return self.part.says or self.claim.says

    @property
    def correction(self) -> Part | None:
        """The claim file's, if it was found to hold."""
        result = self.result.correction
        holds = result is not None and result.verdict in (Verdict.PROVED, Verdict.SUPPORTED)
        return self.part.correction if holds else None

    @property
    def remedies(self) -> tuple[Part, ...]:
        """The versions of the part that hold: its correction, or else the suggested repairs."""
        return (self.correction,) if self.correction else tuple(one.part for one in self.result.repairs)

    @property
    def doubt(self) -> str:
        """Why the failure is not asserted, if it is not."""
        if self.part.damaged:
            return "the text that we read may be damaged here"
        if self.part.harsher:
            return "this is the stricter of two readings"
        if self.result.suspected or (self.result.verdict is Verdict.REFUTED and not self.result.rigorous):
            return "the evidence is numerical only"
        return ""

    @property
    def is_loose(self) -> bool:
        """Whether it holds once a word is taken loosely."""
        if self.part.loose and self.correction:
            return True
        return any(_only_node_or_focus(self.part, remedy) for remedy in self.remedies)

    @cached_property
    def severity(self) -> Severity:
        if self.doubt:
            return Severity.QUERY
        if self.result.extent is Extent.EXCEPTIONAL or self.is_loose:
            return Severity.BOUNDARY
        keeps = self.correction is not None and _keeps_the_conclusion(self.part, self.correction)
        return Severity.CONCLUSION if _is_result(self.claim, self.part) and not keeps else Severity.SLIP


def is_statement(claim: Claim) -> bool:
    """A theorem, lemma or the like: listed as one by its paper, or labelled as one."""
    return is_numbered(claim) or bool(_STATEMENT.match(claim.label))


def _is_result(claim: Claim, part: Part) -> bool:
    """As opposed to a step, or a formula on the way to a result."""
    if part.role == "step":
        return False
    if is_statement(claim):
        return True
    if _EQUATION.match(claim.label) or claim.path.stem.startswith("eq-"):
        return False
    if part.model is None and part.other_models:
        return False
    return not all(_is_formula(part, piece) for piece in _conjuncts(part, part.then.expression))


def _keeps_the_conclusion(part: Part, correction: Part) -> bool:
    """Whether the correction mends only a formula beside the conclusion, or the last digits of a value."""
    if not _same_setting(part, correction):
        return False
    before, after = (_conjuncts(version, version.then.expression) for version in (part, correction))
    lost = [piece for piece in before if piece not in after]
    if all(any(_nearly_the_same(piece, other) for other in after) for piece in lost):
        return bool(lost)
    has_conclusion = not all(_is_formula(part, piece) for piece in before)
    return has_conclusion and all(isinstance(one, Comparison) and _is_formula(part, one) for one in lost)


def _only_node_or_focus(part: Part, remedy: Part) -> bool:
    """Whether all that the remedy gives up is that a sink or source is a node, or that it is a focus."""
    after = _conjuncts(remedy, remedy.then.expression)
    typed = {
        call.arguments
        for piece in after
        for call in _alternatives(piece)
        if all(_calls(one, *_SHAPES, "sink", "source") for one in _alternatives(piece))
        if isinstance(call, Call)
    }
    lost = [piece for piece in _conjuncts(part, part.then.expression) if piece not in after]
    shapes = [
        one for one in lost if isinstance(one, Call) and _calls(one, *_SHAPES) and one.arguments in typed
    ]
    return bool(lost) and shapes == lost and _same_setting(part, remedy)


def _same_setting(part: Part, other: Part) -> bool:
    def setting(version: Part) -> object:
        return version.model, version.exists, {formula.expression for formula in version.given}

    bodies = {one.name: one.body for one in other.let}
    return setting(part) == setting(other) and all(bodies.get(d.name, d.body) == d.body for d in part.let)


def _nearly_the_same(old: Expression, new: Expression) -> bool:
    """Two `approx` of one quantity, whose literals differ in their last digits."""

    def shape(node: Expression) -> Expression:
        return Name("") if isinstance(node, Number) else with_children(node, [*map(shape, children(node))])

    if not (isinstance(old, Call) and isinstance(new, Call) and old.function == new.function == "approx"):
        return False
    if old.arguments[0] != new.arguments[0] or shape(old) != shape(new):
        return False
    first, second = (next(n.value for n in walk(c.arguments[1]) if isinstance(n, Number)) for c in (old, new))
    return abs(first - second) < _LAST_DIGITS * first


def _is_formula(part: Part, condition: Expression) -> bool:
    """An identity, as opposed to a count or an assertion about what the solutions do."""
    if not isinstance(condition, Comparison):
        return _calls(condition, "approx", "same_direction")
    sides = (_written_out(part, side) for side in condition.operands)
    called = (SIGNATURES.get(side.function) for side in sides if isinstance(side, Call))
    counts = any(one and (one.name == "count" or one.hinted) for one in called)
    return set(condition.operators) == {"=="} and not counts


def _conjuncts(part: Part, condition: Expression) -> list[Expression]:
    found, pending = [], [condition]
    while pending:
        match _written_out(part, pending.pop()):
            case Binary("and", left, right):
                pending += [right, left]
            case piece:
                found.append(piece)
    return found


def _alternatives(condition: Expression) -> list[Expression]:
    if isinstance(condition, Binary) and condition.operator == "or":
        return [*_alternatives(condition.left), *_alternatives(condition.right)]
    return [condition]


def _written_out(part: Part, node: Expression) -> Expression:
    """The body of the definition that a bare name stands for."""
    bodies = {one.name: one.body for one in part.let if not one.arguments}
    while isinstance(node, Name) and node.name in bodies:
        node = bodies.pop(node.name)
    return node


def _calls(node: Expression, *functions: str) -> bool:
    return isinstance(node, Call) and node.function in functions
