import pytest

from corrigenda import api
from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.language.checker import check_part
from corrigenda.language.parser import parse
from corrigenda.run.mutation.faults import mutants


def texts(part, key="then"):
    return {edit.text for edit in mutants(part) if edit.key == key}


def test_each_mutant_has_one_fault(part):
    square = part(given=["x > 1"], then="3*x^2 - y >= y")
    assert texts(square) == {
        *("3*x^2 - y <= y", "3*x^2 - y > y", "3*x^2 + y >= y", "4*x^2 - y >= y", "3*x^3 - y >= y"),
        *("3*x^2 - y >= -y", "3*x^2 - y >= 2*y"),
    }
    assert texts(square, "given") == {"x < 1", "x >= 1", "x > -1", "x > 2", ""}


def test_a_premise_is_weakened_and_a_conclusion_is_not(part):
    found = texts(part(then="implies(x > 0 and y > 0, x*y > 0)"))
    assert {"implies(x >= 0 and y > 0, x*y > 0)", "implies(y > 0, x*y > 0)"} <= found
    assert "implies(x > 0 and y > 0, x*y >= 0)" not in found


def test_words_and_definitions_are_changed(part):
    stable = part(model=True, let=["t = 1 + a^2"], given=["b < t"], then="attractor(P) and node(P)")
    assert texts(stable) == {"repeller(P) and node(P)", "attractor(P) and focus(P)"}
    assert texts(stable, "let") == {"t = 1 - a^2", "t = 2 + a^2", "t = 1 + a^3"}


def test_a_bare_point_is_moved(part):
    moved = texts(part(model=True, then="equilibrium((a, b/a))"))
    assert moved == {"equilibrium((2*a, b/a))"}


def test_a_definition_that_hides_a_word_is_no_word(part):
    assert texts(part(model=True, let=["sink(p) = saddle(p)"], then="sink(P) and source(P)")) == set()


@pytest.mark.parametrize(
    ("printed", "moved"), [("0.148", "0.150"), ("-0.10", "-0.12"), ("1.5e-9", "1.7e-9"), ("12", "14")]
)
def test_a_printed_value_moves_by_two_units_and_keeps_its_digits(part, printed, moved):
    (mutant,) = mutants(part(then=f"approx(x, {printed})"))
    assert mutant.part.then.expression == parse(f"approx(x, {moved})")


def test_mutants_of_a_paper_are_well_typed_and_read_back():
    parts = [part for claim in api.load("ratio-dependent") for part in claim.parts]
    edits = [(part, edit) for part in parts[::4] for edit in mutants(part)[::7]]
    assert len(edits) > 50
    for part, edit in edits:
        check_part(edit.part, SIGNATURES)
        assert (edit.part.then, edit.part.given, edit.part.let) != (part.then, part.given, part.let)
        assert parse(edit.part.then.text) == edit.part.then.expression


def test_fates_and_rate(claim_file, command):
    path = claim_file({"given": ["x > 1"], "then": "x^2 > 1"}, {"then": "x > 0"})
    status, found = command("mutate", path, "--json")
    holding, false = found["parts"]
    fates = {one["text"]: one["fate"] for one in holding["mutants"]}
    assert {text for text, fate in fates.items() if fate == "still_true"} == {"x^3 > 1", "x^2 > -1", "x > 2"}
    assert (false["verdict"], false["mutants"]) == ("refuted", [])
    summary = found["summary"]
    assert (summary["mutants"], summary["caught"], summary["not_proved_true"]) == (9, 6, 6)
    assert (status, summary["rate"]) == (0, 1)


def test_true_mutants_slip_through_a_verifier_that_cannot_prove(claim_file, command):
    words = ("mutate", claim_file({"then": "x^2 + 1 > 0"}), "--verifier", "properties", "--examples", 10)
    status, text = command(*words)
    assert status == 3
    assert "supported with 2 in place of 1: then x^2 + 2 > 0" in text
    assert command(*words, "--require", 10)[0] == 0


def test_a_part_that_asserts_nothing_is_named_even_from_a_sample(claim_file, command):
    empty = {"then": "implies(x < x and y < y and x < x, x < y)"}
    path = claim_file(empty, {"given": ["x > 1"], "then": "x^2 > 1"})
    status, found = command("mutate", path, "--json", "--per-part", 1)
    assert (status, found["summary"]["none_caught"]) == (1, ["lemma [p0]"])
    first = found["parts"][0]
    assert 1 + len(first["further"]) == first["possible"] > 1
    assert found["summary"]["mutants"] == 2


def test_a_part_with_nothing_of_its_own_to_change_is_tried_on_a_faulty_model(claim_file, command):
    path = claim_file({"then": "equilibrium(P)"}, {"then": "iff(equilibrium(P), equilibrium(P))"}, model=True)
    status, found = command("mutate", path, "--json")
    assert (status, found["summary"]["none_caught"], found["summary"]["mutants"]) == (1, ["lemma [p1]"], 0)
    (caught,) = found["parts"][0]["further"]
    assert (caught["key"], caught["fate"], caught["text"]) == (
        "model",
        "caught",
        "x' = a - (b + 1)*x - x^2*y",
    )


def test_corrections_are_mutated_and_the_seed_chooses(claim_file, command):
    path = claim_file({"then": "(x + y)^2 == x^2", "correction": {"then": "(x + y)^2 == x^2 + 2*x*y + y^2"}})

    def drawn(seed):
        parts = command("mutate", path, "--json", "--sample", 4, "--seed", seed)[1]["parts"]
        return [(one["correction"], mutant["text"]) for one in parts for mutant in one["mutants"]]

    assert [is_correction for is_correction, _ in drawn(1)] == [True] * 4
    assert drawn(1) == drawn(1) != drawn(2)


def test_nothing_to_mutate_is_no_success(claim_file, command):
    status, text = command("mutate", claim_file({"then": "x > 0"}))
    assert status == 3
    assert "no catch rate" in text


@pytest.mark.parametrize(
    "words", [("--sample", 0), ("--per-part", -1), ("--require", 101), ("--sample", 3, "--repairs")]
)
def test_bad_options(claim_file, command, words):
    status, text = command("mutate", claim_file({"then": "x > 0"}), *words)
    assert status == 2
    assert words[0] in text


def test_a_seeded_sample_of_the_papers(command):
    targets = ("strong-allee/lemma-3", "strong-allee/lemma-5", "ratio-dependent/eq-12", "weak-allee/eq-19")
    status, found = command("mutate", *targets, "--json", "--sample", 30, "--require", 95)
    assert (status, found["summary"]["mutants"]) == (0, 30)
    assert found["summary"]["caught"] >= 10
