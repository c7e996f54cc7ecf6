"""The five papers are encoded, and the committed report covers them. `tox -e report` checks its verdicts."""

import json
from fractions import Fraction
from pathlib import Path

import corrigenda
from corrigenda.language.targets import not_encoded

ROOT = Path(__file__).parents[1]
CLAIMS = corrigenda.load(ROOT / "claims")


def report():
    return json.loads((ROOT / "reports" / "report.json").read_text(encoding="utf-8"))["claims"]


def test_every_numbered_statement_has_a_file():
    papers = {claim.paper.id: claim.paper for claim in CLAIMS}
    assert sum(len(paper.statements) for paper in papers.values()) == 52
    assert not any(not_encoded(paper, CLAIMS) for paper in papers.values())


def test_the_committed_report_has_every_part():
    reported = {(claim["id"], part["name"]) for claim in report() for part in claim["parts"]}
    assert reported == {(claim.id, part.name) for claim in CLAIMS for part in claim.parts}


def test_every_erratum_has_a_correction_that_holds():
    errata = [p for claim in report() for p in claim["parts"] if p["verdict"] in ("refuted", "vacuous")]
    assert errata
    assert {(p.get("correction") or {}).get("verdict") for p in errata} <= {"proved", "supported"}


def test_a_swapped_stability_condition_is_refuted_with_fractions():
    (checked,) = corrigenda.check(ROOT / "claims" / "strong-allee" / "lemma-5.toml", jobs=1)
    part, result = checked.parts[0]
    assert (part.name, result.verdict, result.rigorous, result.extent) == ("i", "refuted", True, "everywhere")
    assert result.correction.verdict == "proved"
    # Independently: the cubic of equilibria is (u - e)^2 (u + h), and the trace at (e, e) is positive.
    a, m, q, s = (Fraction(result.witness[name]) for name in "AMQS")
    e = Fraction(result.values["E"])
    slope = (1 - e) * (e - m) - (e + a) * (e - m) + (e + a) * (1 - e)
    assert ((e + a) * (1 - e) * (e - m), slope) == (q * e, q)
    assert e**2 * slope - s * (e + a) * e > 0


def test_true_theorems_are_proved_from_their_printed_hypotheses():
    paths = [
        ROOT / "claims" / f"{name}.toml" for name in ("strong-allee/lemma-3", "generalist-allee/theorem-3.1")
    ]
    assert [checked.verdict for checked in corrigenda.check(*paths, jobs=1)] == ["proved", "proved"]
