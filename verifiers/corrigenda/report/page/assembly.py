"""Gathers what the page's templates show."""

import platform
from base64 import b64encode
from collections import Counter
from hashlib import sha256
from importlib.resources import files
from itertools import groupby
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from corrigenda.language.errors import InputError
from corrigenda.language.parser import parse
from corrigenda.report import findings, leaning, scores
from corrigenda.report.definitions import definitions_used, shared_definitions
from corrigenda.report.document import versions
from corrigenda.report.escaping import plain
from corrigenda.report.figure import Figures
from corrigenda.report.page import difference, graph
from corrigenda.report.page.mathml import markup, typeset
from corrigenda.report.replay.collection import Replays
from corrigenda.report.report import Report
from corrigenda.results import Verdict
from corrigenda.run.status import faults


def index_html(report: Report, scripts: Replays, figures: Figures) -> str:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"math": _math, "counted": scores.counted}
    found = findings.findings(report.results)
    by_id = {checked.claim.id: checked for checked in report.results}
    supports = leaning.faulty_supports(report.results)
    script = _asset("page.js")
    environment.globals |= {
        "report": report,
        "scripts": scripts,
        "figures": figures,
        "by_id": by_id,
        "supports": supports,
        "groups": [(kind, list(group)) for kind, group in groupby(found, key=lambda one: one.kind)],
        "tallies": Counter((_paper_of(one), one.kind) for one in found),
        "graphs": {one.name: graph.uses_graph(one.results, by_id, supports) for one in report.sections},
        "faults": faults(report.results),
        "versions": versions() | {"Python": platform.python_version()},
        "style": _asset("page.css"),
        "script": script,
        "script_hash": b64encode(sha256(script.encode()).digest()).decode(),
        "anchor": _anchor,
        "definitions_used": definitions_used,
        "shared_definitions": shared_definitions,
        "Verdict": Verdict,
        "difference": difference,
        "findings": findings,
        "graph": graph,
        "leaning": leaning,
        "scores": scores,
    }
    return environment.get_template("index.html").render() + "\n"


def _paper_of(finding: findings.Finding) -> str:
    return finding.checked.claim.paper.id if finding.checked.claim.paper else ""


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
