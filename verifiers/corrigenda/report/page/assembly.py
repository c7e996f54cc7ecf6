"""Gathers what the pages' templates show."""

import platform
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from corrigenda.language.claims import Claim, Model
from corrigenda.language.errors import InputError
from corrigenda.language.parser import parse
from corrigenda.report import findings, leaning, scores, standing, wording
from corrigenda.report.definitions import definitions_used, shared_definitions
from corrigenda.report.document import versions
from corrigenda.report.escaping import plain
from corrigenda.report.figure import Figures
from corrigenda.report.formulas import difference
from corrigenda.report.formulas.mathml import markup, typeset
from corrigenda.report.page import graph
from corrigenda.report.replay.collection import Replays
from corrigenda.report.report import Report, ReportSection
from corrigenda.report.severity import Severity
from corrigenda.results import Verdict
from corrigenda.run.status import faults

_MOST_LISTED = 1500
"""Checks that the index can link one by one, and stay small."""


def pages(report: Report, scripts: Replays, figures: Figures) -> dict[str, str]:
    """The index and a page for each paper, by relative path."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"math": _math, "counted": scores.counted}
    by_id = {checked.claim.id: checked for checked in report.results}
    models = dict.fromkeys(model for section in report.sections for model in _models_of(section))
    environment.globals |= {
        "models": {model: number for number, model in enumerate(models, 1)},
        "models_of": _models_of,
        "report": report,
        "scripts": scripts,
        "figures": figures,
        "by_id": by_id,
        "supports": report.supports,
        "faults": faults,
        "versions": versions() | {"Python": platform.python_version()},
        "style": _asset("page.css"),
        "anchor": _anchor,
        "definitions_used": definitions_used,
        "shared_definitions": shared_definitions,
        "Severity": Severity,
        "Verdict": Verdict,
        "difference": difference,
        "findings": findings,
        "graph": graph,
        "leaning": leaning,
        "scores": scores,
        "standing": standing,
        "wording": wording,
    }

    def page(name: str, **context: object) -> str:
        script = _asset(f"{name}.js")
        script_hash = b64encode(sha256(script.encode()).digest()).decode()
        template = environment.get_template(f"{name}.html")
        return template.render(script=script, script_hash=script_hash, **context) + "\n"

    listed = sum(len(checked.results) for checked in report.results) <= _MOST_LISTED
    return {"index.html": page("index", listed=listed)} | {
        section.page: page(
            "paper", section=section, drawing=graph.uses_graph(section.results, by_id, report.supports)
        )
        for section in report.sections
    }


def _models_of(section: ReportSection) -> dict[Model, Claim]:
    """Each with the first claim that uses it."""
    found: dict[Model, Claim] = {}
    for claim in (checked.claim for checked in section.results):
        for model in filter(None, (claim.model, *(part.model for part in claim.parts_and_corrections))):
            found.setdefault(model, claim)
    return found


def _asset(name: str) -> Markup:
    return Markup(files(__package__).joinpath("templates", name).read_text(encoding="utf-8"))


def _as_text(value: object) -> object:
    """Escaping leaves control codes and overrides of the writing direction in place."""
    return plain(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _anchor(*names: str) -> str:
    """`paper/claim`, or `paper/claim:part`. The page's own anchors start with a colon, so none can clash."""
    return ":".join(quote(name, errors="replace") for name in names)


def _math(text: str) -> Markup:
    """A value or condition that a verifier wrote. What is no formula, as a rounded decimal, stays text."""
    try:
        return markup(typeset(parse(text)))
    except InputError:
        return Markup('<span class="number">{}</span>').format(escape(plain(text)))
