import json

import pytest

from corrigenda import api, cli

BRUSSELATOR = """
[model]
equations = ["x' = a - (b + 1)*x + x^2*y", "y' = b*x - x^2*y"]
parameters = ["a", "b"]
given = ["a > 0", "b > 0"]
let = ["P = (a, b/a)"]
"""


@pytest.fixture
def claim_file(tmp_path):
    """Writes a claim with one part for each dictionary of keys."""

    def write(*parts, model=False):
        text = 'format = 1\nlabel = "Lemma"\n' + (BRUSSELATOR if model else 'forall = ["x", "y"]\n')
        for number, part in enumerate(parts):
            keys = {"name": f"p{number}", **part}
            correction = keys.pop("correction", None)
            for table, entries in (("[[part]]", keys), ("[part.correction]", correction)):
                if entries:
                    text += "\n".join([table, *(f"{k} = {json.dumps(v)}" for k, v in entries.items()), ""])
        path = tmp_path / "lemma.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def part(claim_file):
    return lambda model=False, **keys: api.load(claim_file(keys, model=model))[0].parts[0]


@pytest.fixture
def command(capsys):
    def run(*words):
        status = cli.main([*map(str, words), "--jobs", "1"])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in words else out + err

    return run
