"""The reference page against the code."""

import re
from pathlib import Path

from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language import limits
from corrigenda.language.loader import parse_claim
from corrigenda.language.names import BINDERS
from corrigenda.language.papers import read_paper
from corrigenda.language.signatures import Takes

PAGE = (Path(__file__).parents[2] / "docs" / "language.md").read_text(encoding="utf-8")


def test_the_examples_load(tmp_path):
    claim, paper = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
    assert len(parse_claim(claim, "c.toml", SIGNATURES).parts) == 3
    (tmp_path / "paper.toml").write_text(paper, encoding="utf-8")
    assert read_paper(tmp_path)[0].models[0].state == ("u", "v")


def test_every_function_is_described_and_planar_ones_are_marked():
    assert [name for name in SIGNATURES if f"`{name}(" not in PAGE] == []
    planar = {name for name, one in SIGNATURES.items() if one.planar}
    assert set(re.findall(r"`(\w+)\([^`]*` †", PAGE)) == planar


def test_every_limit_is_stated():
    table = PAGE.partition("## Limits")[2]
    assert [
        name for name, limit in vars(limits).items() if name.isupper() and f" {limit:,} " not in table
    ] == []


def test_the_loader_knows_the_functions_that_bind_names():
    binding = (Takes.BOUND_NAME, Takes.BOUND_NAMES)
    assert {name for name, one in SIGNATURES.items() if set(one.takes).intersection(binding)} == BINDERS
