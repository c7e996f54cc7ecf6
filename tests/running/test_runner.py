import sys
import time
from dataclasses import replace
from multiprocessing.connection import Connection

import pytest
from scripted import claim_text, judge

from corrigenda.language.loader import parse_claim
from corrigenda.results import VERIFIERS, Settings, Verdict
from corrigenda.run import runner, workers
from corrigenda.run.turns import Job

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the scripted faults use POSIX signals")


def results_of(*scripts, timeout=60, jobs=1, extra=""):
    claim = parse_claim(claim_text(*scripts, extra=extra), "claim.toml")
    return runner.run([claim], Settings(timeout=timeout), jobs=jobs, judge=judge)[0].results


@pytest.fixture(params=["fork", "spawn"])
def start_method(request, monkeypatch):
    if request.param == "fork" and sys.platform != "linux":
        pytest.skip("workers are forked on Linux only")
    monkeypatch.setattr(workers, "_safe_start_method", lambda: request.param)


def test_a_solver_stuck_in_c_costs_one_part(start_method):
    before, stuck, after = results_of("proved", "hang", "refuted", timeout=1)
    assert (before.verdict, stuck.verdict, after.verdict) == ("proved", "undecided", "refuted")
    assert "time limit of 1 s" in stuck.reason
    assert not stuck.fault


@pytest.mark.parametrize("stuck", ["precision", "symbolic"])
def test_a_stuck_verifier_starves_no_other(stuck):
    (result,) = results_of(f"stuck-{stuck}", timeout=2)
    assert result.verdict == "supported"
    assert [one.verifier for one in result.evidence] == list(VERIFIERS)
    assert [one.verifier for one in result.evidence if one.detail != "heard"] == [stuck]


def test_the_attempts_and_the_repairs_share_one_time_limit():
    job = Job(None, Settings(timeout=100), VERIFIERS)
    for _ in VERIFIERS:
        seconds = job.limit(None, 0.0)
        assert seconds > 15
        job = job.after(workers.JobOutcome(failure=workers.Failure.TIMEOUT, seconds=seconds))
    assert (job.waiting, job.seconds_left) == ((), pytest.approx(0))


def test_a_part_that_has_used_its_time_gets_no_search_for_repairs(monkeypatch):
    claim = parse_claim('format = 1\nlabel = "c"\npart = [{ name = "p", then = "1 > 2" }]', "c.toml")
    assert runner.run([claim], Settings(), jobs=1)[0].results[0].repairs
    after = Job.after
    monkeypatch.setattr(Job, "after", lambda job, outcome: after(job, replace(outcome, seconds=300.0)))
    (result,) = runner.run([claim], Settings(), jobs=1)[0].results
    assert (result.verdict, result.repairs) == ("refuted", ())
    assert "time limit of 300 s" in result.repairs_cut_short


def test_a_pipe_that_raises_when_polled_is_a_lost_worker(monkeypatch):
    def poll(_connection):
        raise BrokenPipeError

    monkeypatch.setattr(Connection, "poll", poll)
    (outcome,) = workers.map_batches(square, [[2]], jobs=1, timeout=60)
    assert "worker process" in outcome.detail


def test_a_killed_worker_costs_one_part(start_method):
    before, lost, after = results_of("proved", "die", "refuted")
    assert (before.verdict, lost.verdict, after.verdict) == ("proved", "undecided", "refuted")
    assert "killed by signal 9" in lost.reason
    assert not lost.fault


@pytest.mark.skipif(sys.platform != "linux", reason="memory is capped on Linux only")
def test_running_out_of_memory_costs_one_part():
    greedy, after = results_of("proved allocate", "proved")
    assert (greedy.verdict, greedy.reason, greedy.fault) == ("undecided", "ran out of memory", "")
    assert after.verdict is Verdict.PROVED


def test_announcing_does_not_put_off_the_time_limit():
    assert "time limit" in results_of("chatter", timeout=0.2)[0].reason


def test_a_verdict_reached_before_the_end_stands():
    (result,) = results_of("supported announce die")
    assert result.verdict is Verdict.SUPPORTED
    assert [(one.verifier, "cut short" in one.detail) for one in result.evidence] == [
        ("symbolic", False),
        ("precision", True),
        ("properties", True),
    ]


def test_an_announcement_does_not_leak_into_the_next_part():
    assert results_of("proved announce", "die")[1].verdict is Verdict.UNDECIDED


def test_an_exception_is_our_fault_and_names_no_path():
    crashed, after = results_of("raise", "proved")
    assert crashed.verdict is Verdict.UNDECIDED
    assert crashed.fault.startswith("ZeroDivisionError: oops (in scripted.py:")
    assert "/" not in crashed.fault
    assert after.verdict is Verdict.PROVED


def test_a_correction_is_a_job_of_its_own():
    (result,) = results_of("die", extra='[part.correction]\nsays = "proved"\ngiven = ["a > 1"]\n')
    assert (result.verdict, result.correction.verdict) == ("undecided", "proved")


def test_results_do_not_depend_on_jobs_or_company_even_if_the_judge_keeps_state():
    claims = [parse_claim(claim_text(*["count"] * size), f"c{size}.toml") for size in (3, 20, 1)]
    serial = runner.run(claims, Settings(), jobs=1, judge=judge)
    assert serial == runner.run(claims, Settings(), jobs=3, judge=judge)
    assert serial[2:] == runner.run(claims[2:], Settings(), jobs=3, judge=judge)


def square(number, announce):
    return number * number


def test_the_pool_maps_any_function_in_order_and_reports_progress():
    seen = []
    outcomes = workers.map_batches(
        square, [[1, 2], [], [3], [4, 5]], jobs=2, timeout=60, progress=lambda *counts: seen.append(counts)
    )
    assert [outcome.value for outcome in outcomes] == [1, 4, 9, 16, 25]
    assert seen == sorted(seen)
    assert seen[-1] == (5, 5)


def start_time(_task, announce):
    return time.monotonic()


def test_the_dearest_batch_starts_first_and_keeps_its_place_in_the_results():
    outcomes = workers.map_batches(start_time, [[1, 1], [5], [3]], jobs=1, timeout=60, cost=float)
    assert sorted(range(4), key=lambda k: outcomes[k].value) == [2, 3, 0, 1]


@pytest.mark.parametrize(("tasks", "lengths"), [(3, [3]), (4, [2, 2]), (9, [4, 5]), (13, [3, 3, 3, 4])])
def test_batches_are_even_and_lose_no_task(tasks, lengths):
    batches = workers.in_batches(range(tasks), 6)
    assert list(map(len, batches)) == lengths
    assert [task for batch in batches for task in batch] == list(range(tasks))
