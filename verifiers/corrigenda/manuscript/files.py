"""The text of the files in a new paper's folder."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from corrigenda.manuscript.checks import DraftPart
from corrigenda.manuscript.definitions import PrintedDefinition
from corrigenda.manuscript.models import PrintedModel

_WIDTH = 110

SAMPLE_MODEL = """\
label = "System (1)"
equations = ["x' = x*(1 - x - y)", "y' = y*(b*x - d)"]
parameters = ["b", "d"]
given = ["b > 0", "d > 0"]
let = ["P = (d/b, 1 - d/b)"]
"""
MAIN_MODEL = f"# An example: replace it with the paper's system.\n[models.main]\n{SAMPLE_MODEL}"

_SAMPLE_CLAIM = """\
# One file like this for each theorem, lemma, equation or figure. Write what the paper prints.
format = 1
label = "{label}"
says = "If d < b, predator and prey coexist at a stable equilibrium."
given = ["d < b"]
{model}
# A part is a piece of the statement.
[[part]]
name = "stable"
says = "P is a sink in the first quadrant."
then = "P[1] > 0 and P[2] > 0 and sink(P)"

# A step is a formula from its proof.
[[step]]
name = "trace"
then = "trace(jacobian(P)) == -d/b"
"""


def sample_claim(label: str, with_model: bool = False) -> str:
    return _SAMPLE_CLAIM.format(
        label=label, model=f"\n[model]\n{SAMPLE_MODEL}" if with_model else 'model = "main"\n'
    )


def paper_file(title: str, authors: Sequence[str], statements: Iterable[str], models: Iterable[str]) -> str:
    head = f"""\
format = 1
title = {quoted(title or "The paper's title")}
{listed("authors", authors or ["The paper's authors"])}
# Every numbered statement. One that no claim file has as its `label` is reported as "not encoded".
statements = [
{"".join(map(_entry, statements))}]
"""
    return "\n".join((head, *models))


def model_table(model: PrintedModel) -> str:
    system = model.system
    assumed = [condition for condition, place in model.given.items() if not place]
    reading = [
        f"Line {note.place.line}: {note.message}."
        for note in dict.fromkeys((*system.remarks, *system.findings.doubts))
    ]
    reading += [f"Assumed, not read from the text: {', '.join(assumed)}."] * bool(assumed)
    return "".join(
        (
            f"[models.{system.name}]\nlabel = {quoted(system.label)}\n",
            f"reading = {quoted(' '.join(reading))}\n" * bool(reading),
            remarked("equations", [(text, "") for text in system.texts()]),
            listed("parameters", model.parameters),
            remarked(
                "given", [(condition, str(place or "assumed")) for condition, place in model.given.items()]
            ),
            definitions(model.let.values()),
        )
    )


def checks_file(label: str, model: PrintedModel, checks: Sequence[DraftPart], follows: dict[str, str]) -> str:
    """`follows` has, for a point, the check that it is an equilibrium."""
    text = comment(
        "Converted from the manuscript. Before you report a failure, compare the part with its line there."
    )
    text += f"format = 1\nlabel = {quoted(label)}\nmodel = {quoted(model.system.name)}\n"
    for check in checks:
        own = [
            one
            for one in check.closure.definitions.values()
            if one.name not in model.let or model.let[one.name].text != one.text
        ]
        text += "".join(
            (
                f"\n[[part]]\nname = {quoted(check.name)}\nsays = {quoted(check.says)}\n",
                f"where = {quoted(str(check.place))}\n",
                f"follows = {quoted(follows[check.point])}\n" if check.point in follows else "",
                definitions(own),
                listed("forall", check.forall),
                listed("given", list(dict.fromkeys(check.given))),
                listed("exists", check.exists),
                f"then = {quoted(check.then)}\n",
            )
        )
    return text


def definitions(entries: Iterable[PrintedDefinition]) -> str:
    return remarked("let", [(one.text, str(one.place)) for one in entries])


def listed(key: str, entries: Sequence[str]) -> str:
    line = f"{key} = [{', '.join(map(quoted, entries))}]\n"
    if len(line) <= _WIDTH:
        return line * bool(entries)
    rows = [" "]
    for entry in map(quoted, entries):
        rows += [" "] * (len(rows[-1]) + len(entry) + 2 > _WIDTH and rows[-1] != " ")
        rows[-1] += f" {entry},"
    return "\n".join((f"{key} = [", *rows, "]\n"))


def remarked(key: str, entries: Sequence[tuple[str, str]]) -> str:
    """A list with one entry and its comment to a line."""
    return f"{key} = [\n{''.join(_entry(*entry) for entry in entries)}]\n" * bool(entries)


def _entry(text: str, remark: str = "") -> str:
    return f"  {quoted(text)},{f'  # {one_line(remark)}' if remark else ''}\n"


def comment(text: str) -> str:
    lines = textwrap.wrap(one_line(text), _WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    return "".join(f"# {line}\n" for line in lines)


def commented_out(text: str) -> str:
    return re.sub(r"(?m)^(?=.)", "# ", text)


def quoted(text: str) -> str:
    return '"' + one_line(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def one_line(text: str) -> str:
    return "".join(character for character in " ".join(text.split()) if character.isprintable())
