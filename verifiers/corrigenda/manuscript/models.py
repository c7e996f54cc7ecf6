"""A system becomes a model: with parameters, conditions on them, and the formulas that the paper names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from corrigenda.language.printer import show
from corrigenda.language.syntax import Binary, Call, Comparison, Expression, Matrix, Name, Vector
from corrigenda.language.walk import children, walk, with_children
from corrigenda.manuscript.context import Findings, FormulaContext
from corrigenda.manuscript.conversion import EQUALS, is_number, read_clause
from corrigenda.manuscript.definitions import Closure, Glossary, PrintedDefinition, names_in
from corrigenda.manuscript.document import Manuscript, Passage, Sentence
from corrigenda.manuscript.notation import Unreadable
from corrigenda.manuscript.subjects import subjects
from corrigenda.manuscript.systems import PrintedSystem, find_systems
from corrigenda.manuscript.tokens import Location, Note

_NEARBY = 200
_MOST_NAMES = 300
_CASE = re.compile(r"\b(?:if|when|whenever|case|suppose|provided|otherwise|for)\b")


@dataclass(eq=False)
class PrintedModel:
    system: PrintedSystem
    parameters: list[str] = field(default_factory=list)
    given: dict[str, Location | None] = field(default_factory=dict)
    """Each condition with its place in the paper, or None if it is assumed."""
    let: dict[str, PrintedDefinition] = field(default_factory=dict)
    needed: frozenset[str] = frozenset()
    """The definitions that the equations use."""
    passages: list[Passage] = field(default_factory=list)
    """Those that speak of this model."""
    rivals: dict[Sentence, "PrintedModel"] = field(default_factory=dict)
    """For a sentence that may speak of another model, that one."""
    context: FormulaContext = field(default_factory=FormulaContext)
    glossary: Glossary = field(default_factory=lambda: Glossary((), FormulaContext()))
    refusal: str = ""
    """Why it cannot be loaded."""
    _conditions: dict[Passage, list[Comparison]] = field(default_factory=dict)

    @property
    def state(self) -> list[str]:
        return list(self.system.equations)

    @property
    def variables(self) -> set[str]:
        return {*self.state, *self.parameters}

    def close(self, formula: Expression, sentence: Sentence, earlier: Closure | None = None) -> Closure:
        return self.glossary.close(formula, sentence, self.variables, earlier or Closure())

    def conditions(self, passage: Passage) -> list[Comparison]:
        """Those of a passage that are read beyond doubt."""
        if passage not in self._conditions:
            self._conditions[passage] = list(self._read_conditions(passage))
        return self._conditions[passage]

    def _read_conditions(self, passage: Passage) -> Iterator[Comparison]:
        for clause in passage.clauses:
            findings = Findings()
            try:
                condition = read_clause(clause, self.context, findings) if clause.relations else None
            except Unreadable:
                continue
            if isinstance(condition, Comparison) and not findings.doubts:
                yield condition


def find_models(manuscript: Manuscript) -> tuple[list[PrintedModel], dict[Sentence, PrintedModel]]:
    """The models, and the one that each sentence speaks of."""
    systems = find_systems(manuscript)
    models = {system: PrintedModel(system) for system in systems}
    about: dict[Sentence, PrintedModel] = {}
    for sentence, subject in subjects(manuscript.sentences, systems):
        model = about[sentence] = models[subject.system]
        model.passages += sentence.passages
        if subject.rival:
            model.rivals[sentence] = models[subject.rival]
    # A system in a proof that cannot be read, such as a Taylor expansion, only draws the subject to itself.
    written = [
        model for model in models.values() if not (model.system.faults and model.system.sentence.in_proof)
    ]
    for position, model in enumerate(written):
        _declare(model, written[:position])
        _bound(model, manuscript)
        _name_formulas(model)
    return written, {sentence: model for sentence, model in about.items() if model in written}


def _declare(model: PrintedModel, earlier: Sequence[PrintedModel]) -> None:
    """Sorts the names in the equations into parameters and definitions."""
    system = model.system
    model.context = replace(system.context, variables=system.context.variables.union(system.names))
    scope = list(dict.fromkeys((*system.passages, *model.passages)))
    glossary = Glossary(scope, model.context)
    foreign = {name for other in earlier for name in other.variables}.difference(system.names)
    pending = [name for right in system.equations.values() for name in _in_order(right)]
    pending += [name for order in system.findings.orders for name in _in_order(order)]
    called = {
        node.function for right in system.equations.values() for node in walk(right) if isinstance(node, Call)
    }
    for name in pending:
        if name in model.variables or name in model.let:
            continue
        definition = glossary.meaning(name, system.sentence, reach=3)
        if definition and _belongs(definition, model, foreign):
            model.let[name] = definition
            system.findings.doubts += definition.doubts
            pending += [used for used in _in_order(definition.body) if used not in definition.arguments]
            called |= {node.function for node in walk(definition.body) if isinstance(node, Call)}
        elif name in called:
            system.faults.append(Note(system.place, f"the function `{name}` has no formula near the system"))
        elif name == system.context.time:
            system.faults.append(
                Note(system.place, f"it depends on the time `{name}`, and models are autonomous")
            )
        elif not (name == "pi" and called & {"sin", "cos", "tan"}):
            model.parameters.append(name)
    model.needed = frozenset(model.let)
    _note_doubtful_parameters(model)
    functions = {name for name, entries in glossary.entries.items() if any(one.arguments for one in entries)}
    variables = model.variables.union(name for name in glossary.entries if name not in functions)
    model.context = replace(
        model.context, variables=frozenset(variables), functions=frozenset(functions - variables)
    )
    model.glossary = Glossary(scope, model.context)


def _in_order(expression: Expression) -> list[str]:
    names = names_in(expression)
    found = (
        node.name if isinstance(node, Name) else node.function
        for node in walk(expression)
        if isinstance(node, Name | Call)
    )
    return [name for name in found if name in names]


def _belongs(definition: PrintedDefinition, model: PrintedModel, foreign: set[str]) -> bool:
    """Whether a formula is part of the system, and no example, or the origin of a scaled parameter."""
    system = model.system
    if isinstance(definition.body, Vector | Matrix) or is_number(definition.body):
        return False
    if definition.arguments:
        return True
    if definition.uses.intersection(model.state):
        if (
            re.search(r"(?<!non-)(?<!not )\bconstant\b", definition.sentence.words)
            and definition.name not in system.findings.timed
        ):
            system.remarks.append(
                Note(definition.place, f"`{definition.name}` is called constant, and is a parameter")
            )
            return False
        return True
    is_attached = definition.sentence is system.sentence and not _CASE.search(definition.passage.lead)
    return is_attached and definition.place >= system.place and not definition.uses & foreign


def _note_doubtful_parameters(model: PrintedModel) -> None:
    system = model.system
    nodes = [
        node
        for right in (*system.equations.values(), *(one.body for one in model.let.values()))
        for node in walk(right)
    ]
    raised = [
        node.right
        for node in nodes
        if isinstance(node, Binary)
        and node.operator == "^"
        and isinstance(node.left, Name)
        and node.left.name in model.parameters
    ]
    for name in model.parameters:
        if name in system.findings.timed:
            message = f"`{name}` varies in time but has no equation; it is read as a parameter"
            system.findings.doubts.append(Note(system.place, message))
        elif raised and raised.count(Name(name)) == nodes.count(Name(name)) > 0:
            system.findings.doubts.append(
                Note(system.place, f"the raised `{name}` is read as a power, but may be a label")
            )
    if "pi" in model.parameters:
        system.remarks.append(Note(system.place, "`pi` is read as a parameter, not as 3.14..."))
    for order in dict.fromkeys(map(show, system.findings.orders)):
        message = (
            f"the derivatives have order `{order}`, and are written as of order 1. Equilibria and "
            f"Jacobians are the same; for stability use `fractional_sink(p, {order})`"
        )
        system.remarks.append(Note(system.place, message))


def _bound(model: PrintedModel, manuscript: Manuscript) -> None:
    """The sign or range that the system's section prints for each parameter, or else that it is positive."""
    printed: dict[str, dict[str, Location]] = {name: {} for name in model.parameters}
    middle = manuscript.passages.index(model.system.passages[0])
    for passage in manuscript.passages[max(0, middle - _NEARBY) : middle + _NEARBY]:
        sentence = passage.sentence
        if all(set(clause.relations) <= set(EQUALS) for clause in passage.clauses):
            continue
        if (
            sentence.section != model.system.sentence.section
            or sentence.statement
            or _CASE.search(sentence.words)
        ):
            continue
        for condition in model.conditions(passage):
            named = [operand for operand in condition.operands if not is_number(operand)]
            is_sign = len(condition.operands) == 2 and "0" in map(show, condition.operands)
            is_range = len(condition.operands) == 3 and named == [condition.operands[1]]
            if (
                (is_sign or is_range)
                and len(named) == 1
                and show(named[0]) in printed
                and "==" not in condition.operators
            ):
                printed[show(named[0])].setdefault(show(condition), passage.place)
    for name, conditions in printed.items():
        model.given |= conditions if len(conditions) == 1 else {f"{name} > 0": None}


def _name_formulas(model: PrintedModel) -> None:
    """Adds the names that have one meaning throughout, in terms of the model's own."""
    candidates: dict[str, tuple[PrintedDefinition, Closure]] = {}
    for name, entries in list(model.glossary.entries.items())[:_MOST_NAMES]:
        stated = [one for one in entries if not is_number(one.body)]
        # A name in a proof is local to it, but a threshold is often first computed there.
        stated = [one for one in stated if not one.sentence.in_proof] or stated * name.startswith("R_")
        if name in model.variables or name in model.let or name == model.context.time or not stated:
            continue
        closures = [(one, model.close(Name(name), one.sentence)) for one in stated]
        if all(isinstance(one.body, Vector) for one in stated):
            # A point is often printed again with numbers, or with coordinates yet to be found.
            closures = [
                (one, closure) for one, closure in closures if not closure.unknown and "." not in one.text
            ]
        if len({one.text for one, _ in closures}) == 1 and not (
            closures[0][1].unknown or closures[0][1].doubts
        ):
            candidates[name] = closures[0]
    for name, (definition, closure) in candidates.items():
        shared = {
            *model.let,
            *(
                used
                for used, one in closure.definitions.items()
                if used in candidates and candidates[used][0].text == one.text
            ),
        }
        local = {used: one for used, one in closure.definitions.items() if used not in shared}
        if not any(one.arguments or local.keys() & one.uses for one in local.values()):
            model.let[name] = replace(definition, body=_written_out(definition.body, local))
    while broken := [
        name
        for name, one in model.let.items()
        if name in candidates and one.uses - model.variables - model.let.keys()
    ]:
        del model.let[broken[0]]


def _written_out(expression: Expression, definitions: dict[str, PrintedDefinition]) -> Expression:
    if isinstance(expression, Name) and expression.name in definitions:
        return definitions[expression.name].body
    return with_children(expression, [_written_out(child, definitions) for child in children(expression)])
