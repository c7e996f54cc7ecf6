import json

import pytest

import corrigenda


@pytest.fixture
def part(tmp_path):
    """Builds a part from the keys of a claim file."""

    def build(then, model=None, **keys):
        lines = ["format = 1", 'label = "Test"']
        if model:
            lines += ["[model]", *(f"{key} = {json.dumps(value)}" for key, value in model.items())]
        keys |= {"name": "only", "then": then}
        lines += ["[[part]]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items())]
        path = tmp_path / "claim.toml"
        path.write_text("\n".join(lines))
        return corrigenda.load(str(path))[0].parts[0]

    return build
