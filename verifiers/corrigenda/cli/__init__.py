"""The `corrigenda` command.

Each command is a module here, with `SUMMARY`, `add_arguments(parser)` and `run(arguments)`. All of them are
imported for `--help`, so they import anything heavy inside `run`.
"""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module

from corrigenda import __version__
from corrigenda.cli import console
from corrigenda.language.errors import InputError
from corrigenda.run.status import Status

_COMMANDS = {
    "check": "check",
    "report": "report",
    "verify": "verify",
    "list": "listing",
    "show": "show",
    "plot": "plot",
    "mutate": "mutate",
    "new": "new",
    "convert": "convert",
}
"""The module of each."""
_OBJECTS_BETWEEN_COLLECTIONS = 200_000

_STATUSES = """\
exit status:
  0  nothing wrong         1  an erratum            2  bad input or usage
  3  something undecided   4  a fault of the checker"""


def main(argv: Sequence[str] | None = None) -> int:
    console.tolerate_any_encoding()
    # Work is spread over processes; threads in each would only compete, and would make forking unsafe.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules and claims live until the end, so searching them for garbage is wasted, above all at exit.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        status = _dispatch(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except InputError as error:
        console.complain(str(error))
        return Status.BAD_INPUT
    except KeyboardInterrupt:
        console.complain("Interrupted.")
        return Status.INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.BROKEN_PIPE
    except Exception:
        import traceback

        console.complain(f"{traceback.format_exc()}corrigenda failed. This is no verdict on any claim.")
        return Status.FAULT
    return status


def _parser(names: Iterable[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="corrigenda",
        description="Check mathematics papers by machine, and report their errata.",
        epilog=_STATUSES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"corrigenda {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    for name in names:
        module = import_module(f"corrigenda.cli.{_COMMANDS[name]}")
        command = commands.add_parser(
            name, help=module.SUMMARY, description=module.SUMMARY, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _dispatch(words: list[str]) -> int:
    # A formula may begin with a minus, and is then no option.
    if words[:1] == ["convert"] and len(words) == 2 and words[1] not in ("-h", "--help"):
        words.insert(1, "--")
    # Only the overall help and its errors need every command.
    parser = _parser(words[:1] if words and words[0] in _COMMANDS else _COMMANDS)
    try:
        arguments, left_over = parser.parse_known_args(words)
        # argparse alone would refuse a target that follows an option which follows a target.
        if left_over and (not hasattr(arguments, "targets") or any(w.startswith("-") for w in left_over)):
            parser.error(f"unrecognized arguments: {' '.join(left_over)}")
    except SystemExit as ending:
        return Status.BAD_INPUT if ending.code else Status.OK
    if left_over:
        arguments.targets += left_over
    if arguments.command is None:
        parser.print_help(sys.stderr)
        return Status.BAD_INPUT
    status: int = arguments.run(arguments)
    return status
