import pytest

from corrigenda.language import targets
from corrigenda.language.errors import InputError
from corrigenda.language.targets import not_encoded, resolve

PAPER = 'format = 1\ntitle = "T"\nauthors = ["A"]\nstatements = ["Lemma 2", "Lemma 3", "Theorem 3.1"]'


def write(path, label="L", uses=()):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f'format = 1\nlabel = "{label}"\nuses = {list(uses)}\n[[part]]\nname = "i"\nthen = "1 > 0"'
    )


def ids(*given):
    return [claim.id for claim in resolve(given)]


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(targets, "bundled_folder", lambda: tmp_path / "bundled")
    write(tmp_path / "claims/prey/lemma-10.toml", "Lemma 10", ["lemma-2", "waves/lemma-2"])
    write(tmp_path / "claims/prey/lemma-2.toml", "Lemma 2")
    write(tmp_path / "claims/prey/main.toml", "Theorem 3.1")
    write(tmp_path / "claims/waves/lemma-2.toml", "Lemma 2")
    write(tmp_path / "bundled/shipped/eq-1.toml", "Equation (1)")
    write(tmp_path / "my notes/one claim.toml")
    for folder in ("claims/prey", "claims/waves", "bundled/shipped"):
        (tmp_path / folder / "paper.toml").write_text(PAPER)
    return tmp_path


def test_no_target_takes_the_local_claims_and_else_the_bundled(monkeypatch):
    assert ids() == ["prey/lemma-2", "prey/lemma-10", "prey/main", "waves/lemma-2"]
    monkeypatch.chdir("my notes")
    assert ids() == ["shipped/eq-1"]


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("prey/lemma-2", "prey/lemma-2"),
        ("prey/Lemma 2", "prey/lemma-2"),
        ("prey Lemma 2", "prey/lemma-2"),
        ("prey\\lemma-2", "prey/lemma-2"),
        ("claims/prey/lemma-2.toml", "prey/lemma-2"),
        ("Lemma 10", "prey/lemma-10"),
        ("lemma-10", "prey/lemma-10"),
        ("Thm. 3.1", "prey/main"),
        ("waves", "waves/lemma-2"),
        ("Waves", "waves/lemma-2"),
        ("claims/waves/paper.toml", "waves/lemma-2"),
        ("shipped", "shipped/eq-1"),
        ("shipped/Equation (1)", "shipped/eq-1"),
        ("my notes", "one claim"),
        ("my notes/one claim.toml", "one claim"),
    ],
)
def test_ways_to_name_a_claim(target, expected):
    assert ids(target) == [expected]


def test_inside_a_papers_folder(monkeypatch):
    monkeypatch.chdir("claims/prey")
    assert ids("lemma-10.toml", ".") == ["prey/lemma-10", "prey/lemma-2", "prey/main"]


def test_a_claim_named_twice_comes_once(project):
    assert ids("waves", str(project / "claims/waves/lemma-2.toml")) == ["waves/lemma-2"]


@pytest.mark.parametrize(
    ("target", "advice"),
    [
        ("Lemma 2", r"prey/lemma-2\s+waves/lemma-2"),
        ("pray/lemma-10", "Did you mean `prey/lemma-10`"),
        ("wavse", "Did you mean `waves`"),
        ("my notes/one clam.toml", r"Did you mean `my notes.one claim.toml`"),
        ("", "empty"),
        ("x" * 5000, "no such claim"),
        ("a\0b", "no such claim"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_a_wrong_target_gets_advice(target, advice):
    with pytest.raises(InputError, match=advice):
        resolve([target])


def test_an_empty_folder_is_no_success(project):
    (project / "empty").mkdir()
    with pytest.raises(InputError, match="no claim files"):
        resolve(["empty"])


def test_only_what_is_asked_for_is_loaded(project):
    for name in ("prey/broken", "waves/broken"):
        (project / f"claims/{name}.toml").write_text("[")
    assert ids("prey/lemma-10", "Theorem 3.1") == ["prey/lemma-10", "prey/main"]
    with pytest.raises(InputError) as caught:
        resolve([])
    assert len(caught.value.faults) == 2


def test_two_files_cannot_share_an_id(project):
    write(project / "other/one claim.toml")
    with pytest.raises(InputError, match="has the id `one claim`"):
        resolve(["my notes", "other"])


def test_unknown_uses(project):
    write(project / "claims/prey/main.toml", uses=["lema-10"])
    with pytest.raises(InputError, match=r"no claim `prey/lema-10`\s+Did you mean `prey/lemma-10`"):
        resolve(["prey/main"])


def test_uses_that_are_circular_through_files_not_asked_for(project):
    write(project / "claims/waves/lemma-2.toml", uses=["prey/lemma-10"])
    with pytest.raises(InputError, match="circular: prey/lemma-10 -> waves/lemma-2 -> prey/lemma-10"):
        resolve(["prey/lemma-10"])


def test_not_encoded():
    claims = resolve([])
    assert not_encoded(claims[0].paper, claims) == ("Lemma 3",)
    assert not_encoded(claims[-1].paper, claims) == ("Lemma 3", "Theorem 3.1")
