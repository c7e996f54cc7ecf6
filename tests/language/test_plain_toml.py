"""The shortcut for plain TOML gives what tomllib gives, or leaves the file to it."""

import random
import tomllib
from pathlib import Path

import pytest

from corrigenda.language.plain_toml import read_plain

FILES = sorted((Path(__file__).parents[2] / "claims").glob("*/*.toml"))
LINES = [
    *("[a]", "[b]", "[a.b]", "[a.a]", "[b.a]", "[[a]]", "[[b]]", "[[a.b]]", "", '# "c" \\'),
    *('a = "x # y"', 'b=""', "a = 0", "b = 12 # c", "a = true", "b = false", "a = []", 'b = [\n "x",\n]'),
    *('a = ["x", "],"]', 'b = """\nx "y" \\\n\n  z"""', 'a = """"x"""', 'b = """"""'),
]
SLIPS = [*"\"'\\#=,.[]{ \n\t\r0_-e\0\x7f\x85é", '""', "\\n", "\\ \n"]


def test_it_reads_nearly_all_shipped_files():
    texts = [path.read_text(encoding="utf-8") for path in FILES]
    read = [(table, text) for text in texts if (table := read_plain(text)) is not None]
    assert len(read) > 0.9 * len(texts)
    assert [table for table, _ in read] == [tomllib.loads(text) for _, text in read]


def test_it_never_accepts_what_tomllib_refuses_or_reads_otherwise():
    rng, accepted = random.Random(0), 0
    for _ in range(20_000):
        text = "\n".join(rng.choices(LINES, k=rng.randint(1, 5)))
        for _ in range(rng.randint(0, 2)):
            place = rng.randint(0, len(text))
            text = text[:place] + rng.choice(SLIPS) + text[place + rng.randint(0, 1) :]
        if (table := read_plain(text)) is not None:
            accepted += 1
            assert repr(table) == repr(tomllib.loads(text)), text
    assert accepted > 2_000


@pytest.mark.parametrize(
    "text", ['a = "x"\na = "y"', "[a]\n[a]", "a = []\n[[a]]", 'a = ["x" "y"]', 'a = "x" b = "y"', "a = 01"]
)
def test_it_leaves_faults_to_tomllib(text):
    assert read_plain(text) is None
