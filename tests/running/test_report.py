import json
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from scripted import claim_text

pytestmark = pytest.mark.usefixtures("paper")


def contents(folder="reports"):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def test_a_rerun_changes_nothing_and_deletes_nothing(command, write):
    write("reports/notes.txt", "mine")
    assert command("report", "--jobs", "1").status == 0
    first = contents()
    assert {"report.json", "ERRATA.md", "badge.svg", "badge.json", "index.html", "notes.txt"} <= set(first)
    assert command("report", Path("claims").absolute(), "--jobs", "2").status == 0
    assert contents() == first
    assert not any("my work" in text for text in first.values())
    assert command("check", "--json").out == first["report.json"]


def test_only_its_own_untouched_scripts_are_cleared_away(command, write):
    command("report")
    stale, edited = "replay/demo-eq-1--p1.py", "replay/demo-lemma-2--p1.py"
    first = contents()
    assert f'href="../{stale}"' in first["papers/demo.html"]
    assert "There is no replay script: it rests on a proof" in first["papers/demo.html"]
    write("reports/replay/copy.py", first[stale])
    write("reports/replay/empty.py", "")
    write(f"reports/{edited}", "# my note\n" + first[edited])
    command("report", "demo/lemma-4")
    scripts = {name for name in contents() if name.startswith("replay/")}
    assert scripts == {"replay/copy.py", "replay/empty.py", edited, "replay/demo-lemma-4--p2.py"}


def test_a_new_library_alone_changes_no_committed_file(command, monkeypatch):
    command("report")
    first = contents()
    monkeypatch.setattr("corrigenda.report.document.version", lambda name: "99.9")
    command("report")
    assert sorted(name for name, text in contents().items() if text != first[name]) == [
        "index.html",
        "papers/demo.html",
    ]
    command("report", "--seed", "1")
    assert json.loads(contents()["report.json"])["versions"]["sympy"] == "99.9"


@pytest.mark.parametrize("fault", ["gap > ", "gap + 1", "gaps > 0", "sqr(gap) > 0"])
def test_every_command_reports_a_bad_file_alike(command, write, fault):
    write("claims/demo/lemma-5.toml", claim_text("proved").replace("gap > 0", fault))
    checked = command("check")
    assert checked.status == 2
    assert command("list") == command("show") == command("report") == checked


def test_the_letter_opens_with_what_stands_and_ends_with_queries(command):
    command("report")
    text = contents()["letters/demo.md"]
    assert re.findall(r"^###? (.*)", text, re.MULTILINE) == [
        "Findings that change a conclusion",
        "1. Lemma 3, part p2: no values meet the hypotheses",
        "2. Lemma 4: proved; it needs a \\> 1",
        "3. Figure 1: fails as we read it",
        *("Slips", "Boundary cases and loose words", "Queries"),
    ]
    assert "Lemma 1 is proved. Lemma 2 fails only in a detail. Lemma 4 does not hold as printed." in text
    assert "| Lemma 1 | Proved | in the proof: 5 |" in text
    assert "| Lemma 6 | Not checked |  |" in text
    assert r"&\text{assume also} && a\gt 1" in text
    assert not re.search(r"\.(toml|py|json|html|md)\b|paper says", text)
    assert "(letters/demo.md)" in contents()["ERRATA.md"]


def test_the_badge_counts_every_check(command):
    command("report")
    files = contents()
    message = "7 findings (3 conclusions); 11 checks: 6 errata, 2 proved, 1 supported, 2 undecided"
    assert json.loads(files["badge.json"])["message"] == message
    assert message in ElementTree.fromstring(files["badge.svg"]).itertext()


@pytest.mark.parametrize(
    "text", ["<script>x</script> &amp; ![a](b) *u*v* _a_ `c` ~~d~~ | \\", "# a", "1. a", "- a", "> a", "```"]
)
def test_claim_text_stays_text_in_markdown(command, write, text):
    quoted = json.dumps(text)
    write("odd/paper.toml", f"format = 1\ntitle = {quoted}\nauthors = [{quoted}]\n")
    write("odd/a.toml", claim_text("partly", extra=f"reading = {quoted}").replace('"Lemma 1"', quoted))
    assert command("report", "odd").status == 0
    # The title, the authors, the finding's heading; and in the letter its place and its reading too.
    for name, times in (("ERRATA.md", 3), ("letters/odd.md", 5)):
        tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(contents()[name])
        shown = [child.content for token in tokens for child in token.children or () if child.type == "text"]
        assert sum(text in piece for piece in shown) == times


def test_a_baseline_in_the_output_folder_is_compared_and_left_alone(command, write):
    command("report")
    committed = contents()["report.json"]
    baseline = ["--baseline", "reports/../reports/report.json"]
    assert command("report", *baseline, "--seed", "1").status == 0
    write("claims/demo/lemma-5.toml", claim_text("proved", label="Lemma 5"))
    for _ in range(2):
        ran = command("report", *baseline)
        assert ran.status == 1
        assert "demo/lemma-5, part p1: undecided -> proved" in ran.out
        assert contents()["report.json"] == committed
    assert command("report").status == 0
    assert command("report", *baseline).status == 0


def test_a_baseline_notices_corrections_and_vanished_claims(command):
    command("report", "--out", "old")
    baseline = ["--baseline", "old/report.json"]
    assert command("report", "demo/lemma-1", *baseline).status == 0
    lemma = Path("claims/demo/lemma-4.toml")
    lemma.write_text(lemma.read_text().replace("proved; it", "supported; it"))
    assert "correction of part p2: proved -> supported" in command("report", lemma, *baseline).out
    lemma.unlink()
    for targets in ([], ["demo"]):
        assert "demo/lemma-4: refuted -> absent" in command("report", *targets, *baseline).out


@pytest.mark.parametrize(
    "text", [None, "", "[]", '{"format": 2, "claims": []}', '{"format": 1, "claims": [1]}']
)
def test_a_bad_baseline_stops_the_run(command, write, text):
    if text is not None:
        write("old.json", text)
    ran = command("report", "--baseline", "old.json")
    assert ran.status == 2
    assert "old.json" in ran.err
    assert not Path("reports").exists()


def test_a_file_in_place_of_the_folder(command, write):
    write("taken", "mine")
    ran = command("report", "--out", "taken/inside")
    assert ran.status == 2
    assert "is not a folder" in ran.err


def test_a_full_disk_spoils_nothing(command, write, monkeypatch):
    command("report")
    good = contents()
    write("claims/demo/lemma-5.toml", claim_text("proved", label="Lemma 5"))
    written = []

    def fill_up(descriptor):
        written.append(descriptor)
        if len(written) == 2:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_up)
    ran = command("report")
    assert ran.status == 2
    assert "No space left" in ran.err
    assert contents() == good


def test_a_fault_is_exit_4_and_shows_in_the_report(command, write):
    write("claims/demo/lemma-5.toml", claim_text("raise", label="Lemma 5"))
    assert command("report").status == 4
    assert "The checker itself failed" in contents()["ERRATA.md"]
    assert "checker fault" in contents()["badge.json"]
