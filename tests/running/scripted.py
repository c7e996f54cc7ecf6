"""A judge that does what a part's `says` tells it to, for testing everything around the verifiers.

Run as a script, this is the command line with that judge.
"""

import ctypes
import os
import signal
import sys
from functools import partial
from pathlib import Path

from corrigenda import cli
from corrigenda.results import Evidence, Extent, PartResult, Verdict, in_turn
from corrigenda.run import runner

calls = 0


def hang():
    """Inside C, holding the interpreter's lock, and deaf to polite signals."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    while True:
        ctypes.PyDLL(None).sleep(1000)


def in_turns(settings, progress, stuck):
    """One verifier hangs. Of the others only the last decides."""
    result = PartResult(Verdict.UNDECIDED)
    for name in in_turn(settings.verifiers):
        if name == stuck:
            hang()
        found = Verdict.SUPPORTED if name == "properties" else Verdict.UNDECIDED
        result = PartResult(found, evidence=(*result.evidence, Evidence(name, found, "heard")))
        progress(result)
    return result


def judge(part, settings, progress):
    global calls
    calls += 1
    result = PartResult(Verdict.UNDECIDED, reason="no method applies")
    for order in part.says.split(";")[0].split():
        if order in set(Verdict):
            evidence = (Evidence("symbolic", Verdict(order), "as scripted"),)
            result = PartResult(
                Verdict(order), order != "supported", f"scripted as {order}", evidence=evidence
            )
        elif order in set(Extent):
            values = {"a": "1/6", "gap": "-5/6"}
            result = PartResult(Verdict.REFUTED, True, "1/6 is not > 1", Extent(order), {"a": "1/6"}, values)
        elif order == "count":
            result = PartResult(Verdict.PROVED, reason=f"call {calls}")
        elif order == "contradiction":
            result = PartResult(Verdict.UNDECIDED, fault="a proof beside a counterexample")
        elif order == "announce":
            progress(result)
        elif order == "sign":
            Path(f"worker-{os.getpid()}").touch()
        elif order.startswith("stuck-"):
            return in_turns(settings, progress, stuck=order.removeprefix("stuck-"))
        elif order == "hang":
            hang()
        elif order == "chatter":
            while True:
                progress(result)
        elif order == "print":
            os.write(1, b"noise from a library\n")
        elif order == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        elif order == "allocate":
            bytes(16 * 2**30)
        elif order == "raise":
            raise ZeroDivisionError("oops")
    return result


def claim_text(*scripts, label="Lemma 1", steps=(), extra=""):
    """A claim with parts p1, p2, ... and steps s1, s2, ...; `extra` goes after the last of them."""
    text = f'format = 1\nlabel = "{label}"\nforall = ["a"]\nlet = ["gap = a - 1", "unused = 2"]\n'
    for role, group in (("part", scripts), ("step", steps)):
        for number, script in enumerate(group, 1):
            text += f'[[{role}]]\nname = "{role[0]}{number}"\nsays = "{script}"\nthen = "gap > 0"\n'
    return text + extra


if __name__ == "__main__":
    runner.run = partial(runner.run, judge=judge)
    sys.exit(cli.main())
