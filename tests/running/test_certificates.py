"""`report` writes certificates, `verify` checks them, and results are kept between runs."""

import json
import subprocess
import sys

import pytest

import corrigenda
from corrigenda.cli import main
from corrigenda.run import second_solver, store

CLAIM = """format = 1
label = "Means"
forall = ["a", "b", "c"]
[[part]]
name = "squares"
says = "As printed."
then = "a^2 + b^2 + c^2 >= a*b + b*c + a*c"
[[part]]
name = "Strict/1"
then = "a^3 - a > 0"
given = ["a >= 1"]
correction = { given = ["a > 1", "a > 0"] }
"""
VERIFY = ["verify", "means.toml", "--certificates", "out/certificates", "--jobs", "1"]
REPORT = ["report", "means.toml", "--out", "out", "--no-plots", "--verifier", "symbolic"]


@pytest.fixture
def claim(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "means.toml").write_text(CLAIM)
    return tmp_path / "means.toml"


@pytest.fixture
def files(claim):
    assert main(REPORT) == 0
    return sorted(claim.parent.glob("out/certificates/means/*.json"))


def test_verify_loads_no_search_and_ignores_the_words(claim, files):
    claim.write_text(CLAIM.replace("As printed.", "In other words."))
    blocked = "import sys; sys.modules['corrigenda.search'] = sys.modules['corrigenda.numerics'] = None"
    program = f"{blocked}; from corrigenda.cli import main; sys.exit(main({[*VERIFY, '--json']}))"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert [one["verdict"] for one in json.loads(done.stdout)["certificates"]] == [
        "proved",
        "proved",
        "refuted",
    ]


def test_changed_swapped_and_truncated_certificates_fail(claim, files, capsys):
    claim.write_text(CLAIM.replace("+ a*c", "+ 2*a*c"))
    assert main(VERIFY) == 1
    assert "means/squares.json: not established" in capsys.readouterr().out
    claim.write_text(CLAIM)
    original = files[0].read_text()
    for text, status in ((files[1].read_text(), 1), (original[:-9], 1), ("[" * 10**5, 1), (original, 0)):
        files[0].write_text(text)
        assert main(VERIFY) == status
    files[0].write_text(original.replace('"format": 1', '"format": 2'))
    assert main(VERIFY) == 2
    assert "Upgrade" in capsys.readouterr().err


def test_a_report_removes_its_own_stale_certificates_only(claim, files):
    claim.write_text(CLAIM.replace("squares", "renamed"))
    assert main(VERIFY) == 1
    notes = files[0].with_name("notes.json")
    notes.write_text("{}")
    assert main(REPORT) == 0
    assert notes.exists() and not files[0].exists()


def test_nothing_to_verify_is_bad_input(claim, capsys):
    assert main(VERIFY) == 2
    assert "no such folder" in capsys.readouterr().err


def test_the_second_solver_confirms_or_disputes(files, capsys, monkeypatch):
    pytest.importorskip("cvc5")
    assert main([*VERIFY, "--second-solver"]) == 0
    assert "(100%)" in capsys.readouterr().out
    satisfiable = "(declare-const x Real)(assert (> (* x x) 2.0))"
    assert second_solver.opinions([satisfiable], 1) == {satisfiable: "sat"}
    monkeypatch.setattr(second_solver, "opinions", lambda questions, _: dict.fromkeys(questions, "sat"))
    assert main([*VERIFY, "--second-solver"]) == 4


def test_the_argument_gives_the_factors_and_their_signs(claim, capsys):
    main(["check", "means.toml", "--explain", "--verifier", "symbolic"])
    text = " ".join(capsys.readouterr().out.split())
    assert all(piece in text for piece in ("(a + 1)*(a - 1)*a", "a - 1 > 0", "Take a = 1"))


@pytest.fixture
def stored(claim, monkeypatch):
    """The first results, and the files that hold them."""
    monkeypatch.delenv("CORRIGENDA_NO_CACHE")
    return results(), [path for path in (claim.parent / store.FOLDER).iterdir() if path.name != ".gitignore"]


def results(**options):
    return corrigenda.check("means.toml", verifiers="symbolic", jobs=1, **options)[0].results


def rewrite(path, change):
    """As one who knows the format would, with a new seal."""
    body = json.dumps(change(json.loads(path.read_bytes().partition(b"\n")[2]))).encode()
    path.write_bytes(store._seal(path, body) + b"\n" + body)


def test_a_stored_result_is_used_until_the_mathematics_or_the_settings_change(claim, stored):
    first, paths = stored
    assert results() == first
    for path in paths:
        rewrite(path, lambda result: result | {"reason": "stored"})
    claim.write_text(CLAIM.replace("As printed.", "In other words.").replace("a >= 1", "a >= 0"))
    assert [result.reason == "stored" for result in results()] == [True, False]
    assert "stored" not in (results(seed=1)[0].reason, results(cache=False)[0].reason)


def test_a_damaged_or_forged_store_changes_no_result(claim, stored):
    first, paths = stored
    for path in paths:
        rewrite(path, lambda result: result | {"verdict": "vacuous"})
    assert results() == first
    paths[0].write_bytes(paths[0].read_bytes().replace(b'"reason": "', b'"reason": "x'))
    paths[1].write_bytes(b"\xff")
    paths[2].unlink()
    paths[2].mkdir()
    assert results() == first


def test_no_cache_writes_nothing_and_an_unwritable_store_is_no_fault(claim, monkeypatch):
    monkeypatch.delenv("CORRIGENDA_NO_CACHE")
    assert main(["check", "means.toml", "--no-cache", "--verifier", "symbolic"]) == 1
    assert not (claim.parent / store.FOLDER).exists()
    (claim.parent / store.FOLDER).write_text("in the way")
    assert [result.verdict for result in results()] == ["proved", "refuted"]
