import json

import pytest

import corrigenda
from corrigenda.judging.verdict import judge
from corrigenda.results import Settings


@pytest.fixture(scope="module")
def stated(tmp_path_factory):
    """A part from its formulas, through a claim file."""
    folder = tmp_path_factory.mktemp("claims")

    def load(then, given="0 == 0", exists=()):
        text = (
            f'format = 1\nlabel = "L"\nforall = ["a", "b", "c"]\n[[part]]\nname = "p"\ngiven = ["{given}"]\n'
        )
        (folder / "claim.toml").write_text(f'{text}exists = {json.dumps(exists)}\nthen = "{then}"\n')
        return corrigenda.load(folder / "claim.toml")[0].parts[0]

    return load


@pytest.fixture(scope="module")
def proved():
    return lambda part: judge(part, Settings(verifiers=("symbolic",)))


@pytest.fixture
def modelled(tmp_path):
    """A part about a flow with the parameters a and c."""

    def load(equations, then, given="0 == 0"):
        (tmp_path / "claim.toml").write_text(
            f'format = 1\nlabel = "L"\nmodel = {{ equations = {equations}, parameters = ["a", "c"] }}\n'
            f'[[part]]\nname = "p"\ngiven = ["{given}"]\nthen = "{then}"\n'
        )
        return corrigenda.load(tmp_path / "claim.toml")[0].parts[0]

    return load
