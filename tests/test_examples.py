"""Claims with known answers, on systems outside the five papers. A part's name begins with its verdict."""

from pathlib import Path

import pytest

import corrigenda
from corrigenda.judging.verdict import judge
from corrigenda.results import Settings

PARTS = {
    f"{claim.id}/{part.name}": part
    for claim in corrigenda.load(Path(__file__).parent / "examples")
    for part in claim.parts
}


@pytest.mark.parametrize("name", PARTS)
def test_a_part_gets_the_verdict_in_its_name(name):
    expected = PARTS[name].name.split("-")[0]
    result = judge(PARTS[name], Settings())
    assert not result.fault
    assert result.verdict in (("proved", "supported") if expected == "holds" else (expected,)), result.reason
