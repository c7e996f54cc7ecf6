"""The command as a process: signals, pipes, terminals and encodings."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import scripted
from scripted import claim_text

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")

COMMAND = [sys.executable, scripted.__file__]


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.fixture
def stuck(write):
    """A `report` whose two workers hang, and their process ids."""
    write("claims/one.toml", claim_text("sign hang"))
    write("claims/two.toml", claim_text("sign hang"))
    write("reports/report.json", "the last good report")
    with subprocess.Popen(
        [*COMMAND, "report", "--jobs", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            eventually(lambda: len(list(Path().glob("worker-*"))) == 2)
            yield process, [path.name.removeprefix("worker-") for path in Path().glob("worker-*")]
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def test_ctrl_c_leaves_no_process_and_no_damage(stuck):
    process, workers = stuck
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=60)[1] == "Interrupted.\n"
    assert process.returncode == 130
    assert not any(map(is_running, workers))
    assert [path.read_text() for path in Path("reports").iterdir()] == ["the last good report"]


def test_workers_die_with_a_killed_parent(stuck):
    process, workers = stuck
    assert all(map(is_running, workers))
    process.kill()
    eventually(lambda: not any(map(is_running, workers)))


def test_noise_from_a_solver_stays_out_of_the_json(write):
    write("a.toml", claim_text("print proved"))
    done = subprocess.run([*COMMAND, "check", "a.toml", "--json"], capture_output=True, timeout=60)
    assert json.loads(done.stdout)["claims"][0]["verdict"] == "proved"


def test_a_terminal_that_is_not_utf_8(write):
    write("a.toml", claim_text("partly; Δ ≤ λ – Poincaré 猫"))
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "check", "a.toml"], capture_output=True, env=environment, timeout=60)
    assert done.returncode == 1
    assert rb"Delta <= lambda - Poincare \u732b" in done.stdout


def test_a_closed_pipe_is_quiet(write):
    write("a.toml", claim_text("proved"))
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "show", "a.toml"], stdout=writer, stderr=subprocess.PIPE, timeout=60)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_terminal_gets_progress_and_colour_but_obeys_no_claim(write):
    write("a.toml", claim_text(r"partly; [bold]x[/bold] \u001b]0;title\u0007", "hang"))
    screen, terminal = os.openpty()
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {
        "TERM": "xterm"
    }
    words = [*COMMAND, "check", "a.toml", "--timeout", "1.5"]
    shown = b""
    with subprocess.Popen(words, stdout=terminal, stderr=terminal, env=environment):
        os.close(terminal)
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert b"Checking" in shown
    assert b"\x1b[1;31mrefuted" in shown
    assert b"[bold]x[/bold]" in shown
    assert b"\x1b]" not in shown


@pytest.mark.parametrize(
    ("words", "needed"),
    [(["--help"], set()), (["list", "strong-allee"], {"flint", "corrigenda.kernel.meaning"})],
)
def test_light_commands_import_no_more_than_the_type_check_needs(write, words, needed):
    code = f"import sys; from corrigenda.cli import main; assert main({words}) == 0; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, timeout=60
    )
    heavy = {
        "sympy",
        "flint",
        "z3",
        "mpmath",
        "numpy",
        "hypothesis",
        "rich",
        "corrigenda.kernel.meaning",
        "jinja2",
    }
    assert heavy & set(done.stdout.splitlines()[-1].split()) == needed
