from collections import namedtuple
from functools import partial

import pytest
import scripted

from corrigenda import cli
from corrigenda.run import runner

Ran = namedtuple("Ran", "status out err")


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes files in an empty working folder that has a space in its name."""
    folder = tmp_path / "my work"
    folder.mkdir()
    monkeypatch.chdir(folder)

    def write(name, text):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def command(write, capsys):
    def command(*words):
        return Ran(cli.main([str(word) for word in words]), *capsys.readouterr())

    return command


@pytest.fixture
def scripted_judge(monkeypatch):
    monkeypatch.setattr(runner, "run", partial(runner.run, judge=scripted.judge))


@pytest.fixture
def paper(write, scripted_judge):
    """A paper with one finding of every kind, in files whose order is not that of seriousness."""
    text = scripted.claim_text
    correction = '[part.correction]\nsays = "proved; it needs a > 1"\ngiven = ["a > 1"]\n'
    statements = ", ".join(f'"Lemma {number}"' for number in range(1, 7))
    write(
        "claims/demo/paper.toml",
        f'format = 1\ntitle = "A Demo"\nauthors = ["A. Author"]\nyear = 2020\nstatements = [{statements}]\n',
    )
    write("claims/demo/eq-1.toml", text("partly", label="Equation (1)"))
    write("claims/demo/eq-2.toml", text("partly", label="Equation (2)", extra="damaged = true\n"))
    write("claims/demo/figure-1.toml", text("refuted", label="Figure 1"))
    write("claims/demo/lemma-1.toml", text("proved", steps=["partly"]))
    write("claims/demo/lemma-2.toml", text("exceptional", label="Lemma 2"))
    write("claims/demo/lemma-3.toml", text("supported", "vacuous", label="Lemma 3"))
    write("claims/demo/lemma-4.toml", text("proved", "everywhere", label="Lemma 4", extra=correction))
    write("claims/demo/lemma-5.toml", text("undecided", label="Lemma 5"))
