"""Maps a function over tasks in worker processes, so that a task that hangs or dies costs only itself.

Tasks come in batches, and every batch gets a new process. Solvers keep state between calls, so this is what
makes a result independent of the number of workers and of what else is being run.
"""

import contextlib
import gc
import importlib
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, Generic, TypeVar

Task = TypeVar("Task")
Value = TypeVar("Value")

MEMORY_LIMIT = 4 * 2**30
"""Bytes that a worker may allocate, on Linux."""
_START_UP_SECONDS = 120.0
_TICK_SECONDS = 0.25
_MESSAGES_AT_ONCE = 100
"""A bound, so that a task cannot outlive its deadline by announcing without end."""
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_TOO_FEW_TO_SPLIT = 3
_PR_SET_PDEATHSIG = 1

_libraries_to_import: list[str] = []
"""What workers imported lazily. We import it before the next fork, so that it is paid for once."""


class Failure(Enum):
    TIMEOUT = auto()
    MEMORY = auto()
    LOST = auto()
    CRASH = auto()


@dataclass(frozen=True)
class JobOutcome(Generic[Value]):
    value: Value | None = None
    """What the function returned or, after a failure, the last value that it announced."""
    failure: Failure | None = None
    detail: str = ""
    seconds: float = field(default=0.0, compare=False)
    """How much of its time limit the task has used."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_batches(
    function: Callable[[Task, Callable[[Value], None]], Value],
    batches: Sequence[Sequence[Task]],
    *,
    jobs: int,
    timeout: float | Callable[[Task, Value | None, float], float],
    progress: Callable[[int, int], None] | None = None,
    start_method: str | None = None,
    cost: Callable[[Task], float] | None = None,
) -> list[JobOutcome[Value]]:
    """Call `function(task, announce)` for every task, and return the outcomes in the order of the tasks.

    `function` must be defined at the top of a module. It may `announce` its best value so far, which survives
    if the task is stopped after `timeout` seconds. A function `timeout(task, announced, seconds used)` sets
    that limit anew at each announcement. `progress(done, total)` is called a few times a second.
    The batches with the greatest estimated `cost` start first, so that no long one runs alone at the end.
    """
    waiting: deque[list[tuple[int, Task]]] = deque()
    total = 0
    for batch in filter(None, batches):
        waiting.append(list(enumerate(batch, total)))
        total += len(batch)
    if cost is not None:
        waiting = deque(sorted(waiting, key=lambda batch: -sum(cost(task) for _, task in batch)))
    outcomes: dict[int, JobOutcome[Value]] = {}
    workers: list[_Worker[Task, Value]] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < jobs:
                method = start_method or _safe_start_method()
                if method == "fork":
                    _import_libraries()
                with _interrupts_held():
                    workers.append(_Worker(function, waiting.popleft(), timeout, method))
            pause = min(worker.deadline for worker in workers) - time.monotonic()
            wait([worker.connection for worker in workers], max(0.0, min(pause, _TICK_SECONDS)))
            for worker in list(workers):
                outcomes.update(worker.collect())
                if worker.finished:
                    worker.stop()
                    workers.remove(worker)
                    if worker.tasks:
                        waiting.appendleft(list(worker.tasks))
            if progress:
                progress(len(outcomes), total)
    finally:
        with _interrupts_held():
            for worker in workers:
                worker.stop()
    return [outcomes[index] for index in range(total)]


def in_batches(tasks: Sequence[Task], longest: int) -> list[Sequence[Task]]:
    """Runs of about equal length. Their number is even, to fill two cores, unless the tasks are very few."""
    number = 2 * math.ceil(len(tasks) / (2 * longest)) if len(tasks) > _TOO_FEW_TO_SPLIT else 1
    return [tasks[k * len(tasks) // number : (k + 1) * len(tasks) // number] for k in range(number)]


def describe_crash(error: BaseException) -> str:
    """The exception and its innermost frames on one line, without this machine's paths."""
    frames = traceback.extract_tb(error.__traceback__)[-3:]
    places = ", from ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in reversed(frames))
    return f"{type(error).__name__}: {str(error)[:500]} (in {places})"


class _Worker(Generic[Task, Value]):
    """The parent's view of one process and of the tasks that it has yet to finish."""

    def __init__(
        self,
        function: Callable[[Task, Callable[[Value], None]], Value],
        tasks: list[tuple[int, Task]],
        timeout: float | Callable[[Task, Value | None, float], float],
        start_method: str,
    ) -> None:
        context: Any = multiprocessing.get_context(start_method)
        self.connection, sender = context.Pipe(duplex=False)
        arguments = (function, [task for _, task in tasks], sender, os.getpid())
        self.process = context.Process(target=_serve, args=arguments, daemon=True)
        self.process.start()
        sender.close()
        self.tasks = deque(tasks)
        self.timeout = timeout
        self.started, self.limit = time.monotonic(), _START_UP_SECONDS
        self.ready = False
        self.finished = False
        self.latest: JobOutcome[Value] = JobOutcome()

    @property
    def deadline(self) -> float:
        return self.started + self.limit

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def collect(self) -> Iterator[tuple[int, JobOutcome[Value]]]:
        """The outcomes that have become known. A failure finishes the worker."""
        for _ in range(_MESSAGES_AT_ONCE):
            try:
                # On Windows it is `poll` that raises when the process has died.
                if self.finished or not self.connection.poll():
                    break
                kind, content = self.connection.recv()
            except (EOFError, OSError):
                yield self._fail(*self._cause_of_death())
                return
            if kind == "failed":
                yield self._fail(*content)
            elif kind == "imported":
                _libraries_to_import.extend(content)
            elif kind == "announced":
                self.latest = JobOutcome(content)
                self._set_limit()
            elif kind == "ready":
                self.ready = True
                self._start_clock()
            else:
                yield self.tasks.popleft()[0], JobOutcome(content, seconds=self.seconds)
                self.finished = not self.tasks
                if self.tasks:
                    self._start_clock()
        if not self.finished and self.seconds > self.limit:
            yield self._fail(Failure.TIMEOUT, f"stopped at the time limit of {self.limit:g} s")

    def _start_clock(self) -> None:
        self.started, self.latest = time.monotonic(), JobOutcome()
        self._set_limit()

    def _set_limit(self) -> None:
        limit = self.timeout
        self.limit = limit(self.tasks[0][1], self.latest.value, self.seconds) if callable(limit) else limit

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()

    def _fail(self, failure: Failure, detail: str) -> tuple[int, JobOutcome[Value]]:
        self.finished = True
        outcome = replace(self.latest, failure=failure, detail=detail, seconds=self.seconds)
        return self.tasks.popleft()[0], outcome

    def _cause_of_death(self) -> tuple[Failure, str]:
        self.process.join(1.0)
        status = self.process.exitcode
        if status is not None and status < 0:
            hint = ", perhaps for lack of memory" if -status in (signal.SIGABRT, signal.SIGKILL) else ""
            return Failure.LOST, f"the worker process was killed by signal {-status}{hint}"
        if not self.ready:
            return Failure.CRASH, f"the worker process could not start (exit status {status})"
        return Failure.LOST, f"the worker process ended unexpectedly (exit status {status})"


def _safe_start_method() -> str:
    """Forking saves importing the solvers again, but is unsafe on macOS and beside other threads."""
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"


def _import_libraries() -> None:
    while _libraries_to_import:
        # Some entries of sys.modules are aliases that cannot be imported by name.
        with contextlib.suppress(Exception):
            importlib.import_module(_libraries_to_import.pop())


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Delay Ctrl-C, so that no process is lost track of. A new worker inherits the block."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(
    function: Callable[[Task, Callable[[Value], None]], Value], tasks: list[Task], sender: Any, parent: int
) -> None:
    """The life of a worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _end_with_parent(parent)
    _limit_memory()
    # C libraries print their complaints to standard output, which is for results.
    with contextlib.suppress(OSError):
        os.dup2(2, 1)
    sys.stdout = sys.stderr
    # Terms are many and short-lived, and what was inherited need never be scanned.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    known = set(sys.modules)
    sender.send(("ready", None))
    for task in tasks:
        try:
            value = function(task, lambda best: sender.send(("announced", best)))
            imported = [name for name in sys.modules if name not in known]
            known.update(imported)
            sender.send(("imported", imported))
            sender.send(("returned", value))
            continue
        except MemoryError:
            failure = (Failure.MEMORY, "ran out of memory")
        except BaseException as error:
            failure = (Failure.CRASH, describe_crash(error))
        # Sent out here, where the exception no longer keeps the task's memory alive.
        sender.send(("failed", failure))
        return


def _end_with_parent(parent: int) -> None:
    if sys.platform == "linux":
        import ctypes

        # The kernel does it, so it works even while C code holds the interpreter's lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
    else:

        def watch() -> None:
            process = multiprocessing.parent_process()
            if process:
                process.join()
                os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(OSError):
            inherited = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
            soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
            if soft == resource.RLIM_INFINITY or soft > inherited + MEMORY_LIMIT:
                resource.setrlimit(resource.RLIMIT_DATA, (inherited + MEMORY_LIMIT, hard))
