"""The keys that tie checks to the paper and to each other."""

import pytest

from corrigenda.language.errors import InputError
from corrigenda.language.loader import parse_claim
from corrigenda.language.targets import resolve


def claim(*parts, head=""):
    tables = (f'[[part]]\nname = "{name}"\nthen = "1 > 0"\n{more}\n' for name, more in parts)
    return f'format = 1\nlabel = "L"\n{head}\n' + "".join(tables)


@pytest.fixture
def paper(tmp_path):
    folder = tmp_path / "notes"
    folder.mkdir()
    (folder / "paper.toml").write_text('format = 1\ntitle = "T"\nauthors = ["A"]\n')

    def write(**files):
        for stem, text in files.items():
            (folder / f"{stem}.toml").write_text(text)
        return resolve([str(folder / f"{next(iter(files))}.toml")])

    return write


def test_one_claim_loads_alone_with_full_ids(paper):
    (one,) = paper(
        a=claim(("i", 'follows = "b:root"'), ("ii", 'follows = "i"\nwhere = "p. 3"'), head='where = "§2"'),
        b=claim(("root", "misspelt = 1")),
    )
    assert [part.follows for part in one.parts] == ["notes/b:root", "notes/a:i"]
    assert (one.where, one.parts[1].where) == ("§2", "p. 3")


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("b:rot", "Did you mean `root`"),
        ("c:root", "there is no claim `notes/c`"),
        ("paper:root", "there is no claim"),
        ("b", "has no part or step `b`"),
        ("other/b:root", "another paper"),
        ("i", "circular: notes/a:i -> notes/a:i"),
        ("b:back", "circular: notes/a:i -> notes/b:back -> notes/a:i"),
    ],
)
def test_a_bad_target_is_named(paper, target, message):
    with pytest.raises(InputError, match=message) as error:
        paper(a=claim(("i", f'follows = "{target}"')), b=claim(("root", ""), ("back", 'follows = "a:i"')))
    assert error.value.faults[0].key == 'part "i".follows'


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('where = "x > 0"', "Did you mean `given`"),
        ("harsher = true", "every part is a harsher reading"),
        ("loose = true", "the loose sense is not given"),
        ('title = "Wrong"', "part.correction"),
        ('[part.correction]\nfollows = "i"', "move it above"),
    ],
)
def test_a_misused_key_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        parse_claim(claim(("i", keys)), "a.toml")


def test_a_place_may_hold_a_comparison():
    assert parse_claim(claim(("i", 'where = "Section 3, case M > 0"')), "a.toml").parts[0].where
