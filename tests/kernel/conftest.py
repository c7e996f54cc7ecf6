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
