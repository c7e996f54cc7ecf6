"""The figures and examples in the README and the manual are those of the product."""

import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
VERDICTS = ("proved", "supported", "refuted", "vacuous", "undecided")


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def counts(verdicts):
    tally = Counter(verdicts)
    return f"{tally.total()}: " + ", ".join(f"{tally[v]} {v}" for v in VERDICTS if tally[v])


def scoreboard(report):
    rows = ["| Paper | Numbered statements | Errata, of all parts and steps |", "|---|---|---|"]
    for paper in report["papers"]:
        claims = [claim for claim in report["claims"] if claim["paper"] == paper["id"]]
        numbered = counts(claim["verdict"] for claim in claims if claim["label"] in paper["statements"])
        errata = f"{paper['summary']['errata']} of {sum(len(claim['parts']) for claim in claims)}"
        rows.append(
            f"| `{paper['id']}`: {', '.join(paper['authors'])}, *{paper['title']}* | {numbered} | {errata} |"
        )
    return "\n".join(rows)


def rigour(report):
    parts = [part for claim in report["claims"] for part in claim["parts"]]
    rows = ["| Checked | Verdicts | Rigorous | Certified |", "|---|---|---|---|"]
    for name, group in (
        ("parts and steps", parts),
        ("corrections", [p["correction"] for p in parts if p["correction"]]),
    ):
        rigorous, certified = (sum(p[key] for p in group) for key in ("rigorous", "certified"))
        rows.append(f"| {name} | {counts(p['verdict'] for p in group)} | {rigorous} | {certified} |")
    return "\n".join(rows)


def test_the_tables_are_those_of_the_committed_report():
    report = json.loads(read("reports/report.json"))
    assert scoreboard(report) in read("README.md")
    assert rigour(report) in read("docs/trust.md")


def test_the_findings_are_those_of_the_committed_report():
    report = json.loads(read("reports/report.json"))
    for paper in report["papers"]:
        found = paper["summary"]["findings"].values()
        assert f"| `{paper['id']}` | {sum(found)} | {' | '.join(map(str, found))} |" in read("README.md")
        assert read(f"reports/letters/{paper['id']}.md").count("\n") <= 500


def test_the_readme_shows_real_output():
    command, *shown = read("README.md").split("```console\n")[1].split("```")[0].splitlines()
    words = [sys.executable, "-m", *command.removeprefix("$ ").split()]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, encoding="utf-8", timeout=300)
    assert done.returncode == 1
    assert [line for line in shown if line not in done.stdout.splitlines()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    broken = []
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else []
        anchors = {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
        if not target.exists() or (anchor and anchor not in anchors):
            broken.append(f"{path}#{anchor}")
    assert broken == []
