"""A seeded sample of the generated claims. `tox -e generated` checks thousands."""

from dataclasses import replace

import pytest

from corrigenda import Extent, PartResult, Verdict
from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.loader import parse_claim
from generated.cases import case
from generated.families import FAMILIES
from generated.trial import checked, mistake


def test_no_result_on_a_sample_is_wrong(tmp_path):
    cases = [case(0, number) for number in range(len(FAMILIES))]
    pairs = list(zip(cases, checked(cases, tmp_path, jobs=1, timeout=2), strict=True))
    assert [(one.text, wrong) for one, result in pairs if (wrong := mistake(one, result))] == []
    # Answering `undecided` to everything would never be wrong.
    assert {"proved", "refuted"} <= {result.verdict for _, result in pairs}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_gives_true_and_false_claims_that_load(family):
    cases = [case(0, number, (family,)) for number in range(12)]
    assert {one.true for one in cases} == {True, False}
    assert cases[0].text == case(0, 0, (family,)).text
    for one in cases:
        parse_claim(one.text, f"{one.name}.toml", SIGNATURES)


@pytest.mark.parametrize(
    ("true", "result", "wrong"),
    [
        (True, PartResult(Verdict.REFUTED), True),
        (True, PartResult(Verdict.VACUOUS), True),
        (True, PartResult(Verdict.PROVED, fault="a crash"), True),
        (True, PartResult(Verdict.UNDECIDED), False),
        (False, PartResult(Verdict.PROVED), True),
        (False, PartResult(Verdict.VACUOUS), True),
        (False, PartResult(Verdict.SUPPORTED), False),
        (False, PartResult(Verdict.REFUTED, witness={"a": "-1/2"}), False),
        (False, PartResult(Verdict.REFUTED, witness={"a": "1/2"}), True),
        (False, PartResult(Verdict.REFUTED, extent=Extent.EVERYWHERE), True),
    ],
)
def test_a_wrong_result_is_seen(true, result, wrong):
    one = replace(case(0, 0), true=true, holds_at=lambda a: a > 0, holds_somewhere=True)
    assert bool(mistake(one, result)) == wrong
