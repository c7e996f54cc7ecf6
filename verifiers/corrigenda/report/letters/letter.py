"""`letters/<paper>.md`: the findings on one paper, for its authors, who have the paper and nothing else."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from corrigenda.language.claims import Definition, Model, Part
from corrigenda.language.names import free_names
from corrigenda.language.scopes import definitions_reached
from corrigenda.language.syntax import Name
from corrigenda.report.definitions import definitions_used
from corrigenda.report.escaping import code, markdown
from corrigenda.report.findings import EXPLANATIONS, HEADINGS, Finding, name_of
from corrigenda.report.formulas import difference
from corrigenda.report.letters.blocks import citation, joined, table, warnings
from corrigenda.report.letters.mathematics import defined, display, inline, point, reason
from corrigenda.report.report import Report, ReportSection
from corrigenda.report.severity import Check, Severity, is_statement
from corrigenda.report.standing import Standing, standings, summary
from corrigenda.report.wording import EXTENTS, new_words, notice
from corrigenda.results import Verdict

_NOTATION = {
    "approx": "≈ means to the last digit shown",
    "at": "at(e, x = a) is e with a put for x",
    "attractor": "an attractor is asymptotically stable",
    "stable": "stable is meant in Lyapunov's sense",
    "globally_stable": "globally_stable(p, R) says that p is stable and attracts all of R",
    "attracts": "attracts(p, R) says that almost every orbit from R tends to p",
    "persistent": "persistent(R, e) says that on all orbits from R, e ends up above one positive number",
    "count": "count(x, C) is the number of solutions of C",
    "diff": "diff(e, x) is the derivative of e in x",
    "field": "field(p) is the vector field at p",
    "heteroclinic": "heteroclinic(p, q) says that an orbit runs from p to q",
    "hopf": "hopf(p, S) says that a pair of eigenvalues crosses the imaginary axis as S varies",
    "lyapunov": "lyapunov(p) is the first Lyapunov coefficient, negative for a supercritical bifurcation",
    "rate": "rate(e) is the derivative of e along the flow",
    "root": "root(x, C) is a solution of C",
}
"""The functions whose names do not explain them."""
_LONGEST_IN_TABLE = 90
"""Characters of a formula that a table's cell can hold."""

Numbered = Sequence[tuple[int, Finding]]


def letter(report: Report, section: ReportSection) -> str:
    return joined(_Letter(report, section).blocks())


class _Letter:
    """Remembers the models, names and readings that it has explained, so as to explain each once."""

    def __init__(self, report: Report, section: ReportSection) -> None:
        self.report, self.section = report, section
        self.models: set[Model] = set()
        self.definitions: dict[str, set[Definition]] = {}
        """By name, the definition that the reader last saw, with those that it rested on."""
        self.functions: set[str] = set()
        self.readings: set[str] = set()

    def blocks(self) -> Iterator[str]:
        section, paper = self.section, self.section.paper
        yield f"# Notes on “{markdown(section.title)}”" if paper else "# Notes on stand-alone claims"
        yield citation(paper)
        yield markdown(summary(section))
        yield from warnings(self.report, section.results)
        rows = [[markdown(row.checked.claim.label), row.words, _numbers(row)] for row in standings(section)]
        rows += [[markdown(label), "Not checked", ""] for label in section.not_encoded or ()]
        yield table(["Statement", "As we read it", "See no."], rows)
        yield notice(section.results)
        yield _entry("How we read the paper", markdown(paper.reading if paper else ""))
        for severity, group in groupby(enumerate(section.findings, 1), key=lambda pair: pair[1].severity):
            found = list(group)
            yield f"## {HEADINGS[severity]}"
            if severity is Severity.CONCLUSION:
                yield from (block for numbered in found for block in self.grave(*numbered))
            else:
                yield EXPLANATIONS[severity]
                yield _queries(found) if severity is Severity.QUERY else _minor(found)

    def grave(self, number: int, finding: Finding) -> Iterator[str]:
        yield f"### {number}. {markdown(finding.title)}"
        yield from self.in_full(finding.root)
        if finding.gravest is not finding.root:
            yield "This carries into a result."
            yield from self.in_full(finding.gravest)
        if others := [check for check in finding.consequences if check is not finding.gravest]:
            yield "<details><summary>The same mistake elsewhere</summary>"
            yield "\n".join(_consequences(others))
            yield "</details>"

    def in_full(self, check: Check) -> Iterator[str]:
        part, result = check.part, check.result
        yield _entry("Place", markdown(_place(check)))
        yield _entry("Our reading", f"{markdown(check.says)} {self.setting(part)}".strip() or "As a formula:")
        yield display(difference.clauses(part))
        yield self.names(part)
        notes = [
            one for one in dict.fromkeys((check.claim.reading, part.reading)) if one not in self.readings
        ]
        self.readings.update(notes)
        yield _entry("On this reading", markdown(" ".join(notes)))
        evidence = " ".join(filter(None, (_at(check), _reach(check))))
        yield _entry("Counterexample" if result.witness else "Why it fails", evidence)
        if part.correction and result.correction and not check.correction:
            yield _entry("Correction", f"We tried one, which is {result.correction.verdict}.")
        for remedy in check.remedies[:1]:
            yield _entry("Correction" if check.correction else "Suggestion", _remedy(check))
            changed = difference.changed_clauses(part, remedy)
            yield display(changed if changed else difference.clauses(remedy))
            yield self.names(remedy, [clause.subject for clause in changed if clause.keyword == "let"])

    def setting(self, part: Part) -> str:
        if (model := part.model) is None:
            return ""
        name = markdown(
            re.sub(r"^(System|Model|The)\b", lambda word: word[0].lower(), model.label or "the model")
        )
        if model in self.models:
            return f"For {name}:"
        self.models.add(model)
        equations = ", ".join(inline(clause.row) for clause in difference.equations(model))
        given = ", ".join(inline(difference.condition(formula).row) for formula in model.given)
        return f"We write {name} as {equations}{f', with {given}' * bool(given)}. The assertion is:"

    def names(self, part: Part, shown: Sequence[str] = ()) -> str:
        """The definitions and functions of the part that the reader has not met in this meaning."""
        used = definitions_used(part)
        reached = {one.name: definitions_reached([Name(one.name)], used) for one in used}
        meanings = {name: {one for one in used if one.name in names} for name, names in reached.items()}
        changed = {name for name in meanings if self.definitions.get(name) != meanings[name]}
        new = [one for one in used if one.name in changed and one.name not in shown]
        self.definitions |= meanings
        formulas = (*(one.body for one in used), *(one.expression for one in (*part.given, part.then)))
        called = {name for formula in formulas for name in free_names(formula)}
        called -= {*part.variables, *(one.name for one in part.let), *self.functions}
        self.functions |= called
        here = ", ".join(defined(one) for one in new)
        notation = "; ".join(words for name, words in _NOTATION.items() if name in called)
        sentences = (f"Here {here}." * bool(here), f"In our notation, {notation}." * bool(notation))
        return " ".join(filter(None, sentences))


def _minor(found: Numbered) -> str:
    rows = [
        [
            str(number),
            f"{markdown(_place(finding.root))}. {_also(finding)}".strip(),
            markdown(finding.root.says) or _formula(finding.root.part),
            " ".join(filter(None, (_remedy(finding.root), _edit(finding.root)))),
            (finding.root.remedies and point(finding.root.result, brief=True)) or _at(finding.root),
        ]
        for number, finding in found
    ]
    return table(["No.", "Place", "Our reading", "Correction", "Fails at"], rows)


def _queries(found: Numbered) -> str:
    entries = []
    for number, finding in found:
        check = finding.root
        reading = f"{markdown(check.says) or _formula(check.part)} {markdown(check.part.reading)}"
        facts = (
            ("Our reading", reading.strip()),
            ("What we find", _at(check)),
            ("Perhaps", _remedy(check)),
            ("Why we only ask", f"{check.doubt.capitalize()}. {_also(finding)}".strip()),
        )
        entries.append(f"**{number}. {markdown(_place(check))}**")
        entries.append("\n".join(f"- *{name}.* {text}" for name, text in facts if text))
    return "\n\n".join(entries)


def _consequences(checks: Iterable[Check]) -> Iterator[str]:
    places: dict[str, list[str]] = {}
    for check in checks:
        doubt = f" (Not asserted: {check.doubt}.)" * bool(check.doubt)
        places.setdefault(_place(check), []).append(f"{markdown(check.says)}{doubt}")
    for place, readings in places.items():
        yield f"- **{markdown(place)}.** {' '.join(dict.fromkeys(readings))}".strip()


def _also(finding: Finding) -> str:
    root = finding.root.claim
    labels = dict.fromkeys(check.claim.label for check in finding.consequences if check.claim is not root)
    return f"Also affects: {markdown('; '.join(labels))}." * bool(labels)


def _place(check: Check) -> str:
    """Its `where`, after the name of the theorem or figure if that does not say it."""
    label, where = check.claim.label, check.where
    if not where:
        return name_of(check)
    is_named = is_statement(check.claim) or check.claim.is_caption
    return f"{label} ({where})" if is_named and label.casefold() not in where.casefold() else where


def _at(check: Check) -> str:
    """The counterexample, and what goes wrong there."""
    # The sentences that follow the reason tell of our methods, which the author has no use for.
    why = re.split(r"; (?=[A-Z][a-z-]+ [a-z])", check.result.reason)[0].strip().removesuffix(".")
    if check.result.witness:
        where = point(check.result, brief=check.severity is not Severity.CONCLUSION)
        return f"At {where}{f': {reason(why)}' * bool(why)}."
    first_word = why.partition(" ")[0]
    is_prose = first_word.isalpha() and len(first_word) > 1
    return f"{reason(why[0].upper() + why[1:] if is_prose else why)}." if why else ""


def _reach(check: Check) -> str:
    if check.doubt:
        return f"We do not assert this, since {check.doubt}."
    return f"The assertion {EXTENTS[check.result.extent]}." if check.result.extent else ""


def _remedy(check: Check) -> str:
    """In words, with how far it was checked."""
    if check.correction and check.result.correction:
        is_proved = check.result.correction.verdict is Verdict.PROVED
        firmness = "(Proved.)" if is_proved else "(Supported by numerics or samples, not proved.)"
        return f"{markdown(new_words(check.part, check.correction))} {firmness}".strip()
    return f"It {markdown(check.result.repairs[0].says)}. (Proved.)" if check.result.repairs else ""


def _edit(check: Check) -> str:
    """What a correction that has no words of its own puts in."""
    if not check.correction or new_words(check.part, check.correction):
        return ""
    changed = difference.changed_clauses(check.part, check.correction)
    return ", ".join(f"{clause.keyword} {inline(clause.row)}" for clause in changed)


def _formula(part: Part) -> str:
    if len(part.then.text) > _LONGEST_IN_TABLE:
        return code(part.then.text)
    return inline(difference.condition(part.then).row)


def _numbers(row: Standing) -> str:
    in_proof = f"in the proof: {', '.join(map(str, row.numbers_in_proof))}" * bool(row.numbers_in_proof)
    return "; ".join(filter(None, (", ".join(map(str, row.numbers)), in_proof)))


def _entry(name: str, text: str) -> str:
    return f"**{name}.** {text}" if text else ""
