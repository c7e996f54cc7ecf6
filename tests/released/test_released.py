"""What version 0.1.0 (commit 80ce989) offered still works.

Its own code wrote the JSON files here, from the claims beside them. Add to these samples, and never edit one.
"""

import inspect
import json
import re
from pathlib import Path

import pytest

import corrigenda
from corrigenda import cli
from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.folders import bundled_folder, claim_files, claim_id
from corrigenda.run.status import Status

HERE = Path(__file__).parent
CLAIMS = HERE / "claims"
EQUATION, LEMMA = CLAIMS / "oscillators/eq-2.toml", CLAIMS / "oscillators/lemma-1.toml"
CHECK_FLAGS = "--json --verifier --at --digits --examples --seed --timeout --jobs"
FLAGS = {
    "check": CHECK_FLAGS,
    "report": f"{CHECK_FLAGS} --out --baseline --no-plots",
    "mutate": f"{CHECK_FLAGS} --sample --per-part --require --repairs",
    "plot": "--out --part --at --diagram --range --axes --timeout",
    "list": "--json",
    "show": "",
    "new": "--from",
}
FUNCTIONS = {
    1: """exp sin cos abs sinh cosh tanh sqrt log tan det trace inverse transpose at field jacobian rate
        equilibrium sink source saddle node focus saddle_node cusp lyapunov attractor repeller centre
        weak_focus lipschitz invariant bounded stable_cycles unstable_cycles period homoclinic""",
    2: """min max approx implies iff dot same_direction diff root count some every pullback field_of fold hopf
        lyapunov attractor repeller hyperbolic_sectors parabolic_sectors elliptic_sectors enters attracts
        heteroclinic saddle_connection""",
    3: "centre_manifold bogdanov_takens",
    4: "taylor",
}
"""By number of arguments."""
# The keys of these tables are data, such as the names of variables.
FREE_KEYS = {"witness", "values", "at", "by_kind", "by_key", "by_original"}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*words):
        return cli.main([str(word) for word in words]), capsys.readouterr().out

    return command


def released(name):
    return json.loads((HERE / name).read_text(encoding="utf-8"))


def shape(value, path=""):
    """The path and type of everything in a JSON document that is not null."""
    found = set() if value is None else {(path, type(value).__name__)}
    if isinstance(value, dict) and path.rpartition(".")[2] not in FREE_KEYS:
        found.update((f"{path}.{key}", "key") for key in value)
        found.update(*(shape(entry, f"{path}.{key}") for key, entry in value.items()))
    elif isinstance(value, list):
        found.update(*(shape(entry, f"{path}[]") for entry in value))
    return found


@pytest.mark.parametrize("name", FLAGS)
def test_every_flag_is_offered(command, name):
    status, out = command(name, "--help")
    assert status == 0
    assert set(FLAGS[name].split()) <= set(re.findall(r"--[a-z-]+", out))


def test_a_released_report_is_a_baseline_that_is_met_and_keeps_its_keys(command):
    words = ("report", CLAIMS, "--out", "out", "--no-plots", "--jobs", 1, "--json")
    status, out = command(*words, "--baseline", HERE / "report.json")
    assert status == 0
    assert shape(released("report.json")) - shape(json.loads(out)) == set()
    assert all(Path("out", name).exists() for name in ("index.html", "ERRATA.md", "report.json", "badge.svg"))


@pytest.mark.parametrize(
    ("sample", "words"),
    [
        ("list.json", ["list", CLAIMS]),
        ("mutate.json", ["mutate", EQUATION, "--sample", 3, "--per-part", 9, "--require", 0, "--jobs", 1]),
        ("repairs.json", ["mutate", LEMMA, "--repairs", "--jobs", 1]),
    ],
)
def test_other_json_keeps_its_keys(command, sample, words):
    status, out = command(*words, "--json")
    assert status == 0
    assert shape(released(sample)) - shape(json.loads(out)) == set()


@pytest.mark.parametrize(
    ("status", "target", "options"),
    [
        (0, CLAIMS / "windows-1252.toml", "--digits 20 --examples 5 --seed 1 --timeout 200"),
        (1, EQUATION, "--at k=1,y=1"),
        (2, CLAIMS / "absent.toml", ""),
        (3, CLAIMS / "empty.toml", "--at alpha=1"),
    ],
)
def test_exit_statuses(command, status, target, options):
    assert command("check", target, "--verifier", "symbolic", "--jobs", 1, *options.split())[0] == status


def test_the_rarer_exit_statuses():
    assert (Status.FAULT, Status.INTERRUPTED, Status.BROKEN_PIPE) == (4, 130, 141)


def test_every_function_takes_its_arguments():
    for count, names in FUNCTIONS.items():
        for name in names.split():
            takes, optional = SIGNATURES[name].takes, SIGNATURES[name].optional
            assert len(takes) - optional <= count <= len(takes), name


def test_every_bundled_claim_keeps_its_id():
    ids = {f"{paper}/{stem}" for paper, stems in released("ids.json").items() for stem in stems.split()}
    assert ids - set(map(claim_id, claim_files(bundled_folder()))) == set()


def test_the_api():
    keywords = "verifiers at digits examples seed timeout jobs"
    assert set(keywords.split()) <= set(inspect.signature(corrigenda.check).parameters)
    (claim,) = corrigenda.load(EQUATION)
    (checked,) = corrigenda.check(claim, verifiers=["symbolic"], at={"k": 1}, jobs=1)
    ((part, result),) = checked.errata
    for instance, name, attributes in (
        (claim, "Claim", "id label says reading path uses parts"),
        (part, "Part", "name role says reading damaged correction"),
        (checked, "ClaimResult", "claim verdict parts errata"),
        (result, "PartResult", "verdict rigorous reason extent witness values side_conditions evidence"),
        (result, "PartResult", "fault correction"),
        (result.evidence[0], "Evidence", "verifier verdict detail"),
    ):
        assert isinstance(instance, getattr(corrigenda, name))
        assert [one for one in attributes.split() if not hasattr(instance, one)] == []
    for name in ("proved", "supported", "refuted", "vacuous", "undecided"):
        assert corrigenda.Verdict[name.upper()] == name
    for name in ("everywhere", "partly", "exceptional"):
        assert corrigenda.Extent[name.upper()] == name
    with pytest.raises(corrigenda.InputError):
        corrigenda.load(CLAIMS / "absent.toml")
