"""Checking the names, types and sizes of claims, before any mathematics is done."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat

from corrigenda.language.advice import NOT_HELD
from corrigenda.language.calls import Checker
from corrigenda.language.claims import Claim, Definition, Formula, Model, Origin, Part
from corrigenda.language.errors import Fault, InputError
from corrigenda.language.inference import Type
from corrigenda.language.names import bound_names
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.shapes import CONDITION, NUMBER, UNKNOWN
from corrigenda.language.signatures import Signature
from corrigenda.language.syntax import Call, Expression
from corrigenda.language.walk import walk


def check_claim(claim: Claim, signatures: Mapping[str, Signature]) -> None:
    """Raises InputError with every fault in the claim's parts, steps, corrections and definitions."""
    review = _Review(signatures)
    parts = claim.parts_and_corrections
    for part in parts:
        review.part(part)
    review.unused_definitions(claim, parts)
    review.finish()


def check_part(part: Part, signatures: Mapping[str, Signature]) -> None:
    """Raises InputError with every fault in the part and its correction."""
    review = _Review(signatures)
    for version in filter(None, (part, part.correction)):
        review.part(version)
    review.finish()


def check_assignments(
    at: Iterable[tuple[str, Expression]] | Mapping[str, Expression], signatures: Mapping[str, Signature]
) -> None:
    """Raises InputError unless every value is a number that depends on no name."""
    review = _Review(signatures)
    checker = Checker(signatures, review.faults)
    checker.declare = checker.no_model = (
        "A value is a constant, such as `1/6` or `root(x, x^2 == 2 and x > 0)`."
    )
    for name, value in dict(at).items():
        # Printed and read again, so that columns count in the text that the message shows.
        text = show(value)
        checker.formula(parse(text), Origin("--at", name, text), NUMBER)
    review.finish()


class _Review:
    def __init__(self, signatures: Mapping[str, Signature]) -> None:
        self.signatures = signatures
        self.faults: list[Fault] = []
        self.models: set[int] = set()
        self.used: set[Origin] = set()

    def finish(self) -> None:
        if self.faults:
            raise InputError(*self.faults)

    def checker(self, part: Part) -> Checker:
        return Checker(
            self.signatures, self.faults, part.variables, part.let, part.exists, part.model, part.other_models
        )

    def note_uses(self, checker: Checker) -> None:
        self.used.update(checker.let[name].origin for name in checker.used)

    def part(self, part: Part) -> None:
        checker = self.checker(part)
        if part.model:
            self.model(part.model)
            redefines = any(checker.let.get(one.name, one).origin != one.origin for one in part.model.let)
            if redefines or any(name in self.signatures for name in checker.let):
                self.equations(part.model, self.checker(part))
            for formula in part.model.given:
                checker.formula(formula.expression, _origin(formula), CONDITION)
        for formula in part.given:
            if names := checker.formula(formula.expression, _origin(formula), CONDITION).existential:
                listed = ", ".join(f"`{name}`" for name in sorted(names))
                message = f'`given` depends on {listed}, which {part.role} "{part.name}" has under `exists`'
                remedy = (
                    "Move the condition into `then`. Uses through definitions and the vector field count."
                )
                checker.fault(formula.expression, message, remedy)
        checker.formula(part.then.expression, _origin(part.then), CONDITION)
        hints = part.hints
        wanted = chain(
            ((value, NUMBER) for _, value in hints.starts),
            zip(hints.functions, repeat(NUMBER)),
            zip(hints.regions, repeat(CONDITION)),
        )
        for (hint, shape), origin in zip(
            wanted, chain(hints.origins, repeat(Origin(key="hint"))), strict=False
        ):
            checker.formula(hint, origin, shape)
        for model in checker.models_called:
            self.model(model)
        self.note_uses(checker)

    def model(self, model: Model) -> None:
        if id(model) not in self.models:
            self.models.add(id(model))
            checker = Checker(self.signatures, self.faults, (*model.parameters, *model.state), model.let)
            checker.declare = (
                "If it is a constant, list it under the model's `parameters`, or define it in its `let`. "
                + NOT_HELD
            )
            self.equations(model, checker)

    def equations(self, model: Model, checker: Checker) -> None:
        checker.equations_of = model
        for equation in model.equations:
            checker.formula(equation.expression, _origin(equation), NUMBER)
        self.note_uses(checker)

    def unused_definitions(self, claim: Claim, parts: Sequence[Part]) -> None:
        """A definition that nothing uses may mention only names that some use could supply."""
        supplied: set[str] | None = None
        for part in parts:
            unused = [
                one for one in part.let if one.origin.file == str(claim.path) and one.origin not in self.used
            ]
            if not unused or part.model is not claim.model:
                continue
            checker = self.checker(part)
            checker.tolerated = supplied = supplied or _all_names(parts)
            for definition in unused:
                arguments = dict.fromkeys(definition.arguments, Type(UNKNOWN))
                checker.formula(definition.body, definition.origin, UNKNOWN, arguments)
                self.used.add(definition.origin)


def _origin(formula: Formula) -> Origin:
    return formula.origin if formula.origin.text else Origin(text=formula.text)


def _all_names(parts: Sequence[Part]) -> set[str]:
    """Every name that is declared or bound anywhere in the parts."""
    definitions: dict[int, Definition] = {id(one): one for part in parts for one in part.let}
    formulas = [formula.expression for part in parts for formula in (*part.given, part.then)]
    names = {name for part in parts for name in part.variables}
    for definition in definitions.values():
        names.update((definition.name, *definition.arguments))
        formulas.append(definition.body)
    calls = (node for formula in formulas for node in walk(formula) if isinstance(node, Call))
    return names.union(*map(bound_names, calls))
