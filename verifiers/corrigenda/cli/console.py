"""The standard streams: encodings, colour, and the progress bar. rich is imported only to draw those."""

import codecs
import contextlib
import io
import shutil
import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator

from corrigenda.report.escaping import printable

_PATIENCE = 0.7
"""Seconds before the progress bar appears."""
_IN_ASCII = {
    "–": "-",
    "—": "--",
    "−": "-",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "·": "*",
    "×": "*",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "±": "+/-",
    "→": "->",
    "∞": "infinity",
    "²": "^2",
    "³": "^3",
}


def tolerate_any_encoding() -> None:
    """Spell out what the terminal cannot show, in place of failing on it."""
    codecs.register_error("corrigenda", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="corrigenda")


def width() -> int:
    return min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else 110


def write(lines: Iterable[Iterable[tuple[str, str]]]) -> None:
    """Print lines of (text, style) pieces. The text is never read as markup."""
    pieces = [tuple(line) for line in lines]
    if not (sys.stdout.isatty() and any(style for line in pieces for _, style in line)):
        sys.stdout.write(as_text(pieces))
        return
    from rich.console import Console
    from rich.text import Text

    Console(soft_wrap=True).print(Text("\n").join(Text.assemble(*line) for line in pieces))


def as_text(lines: Iterable[Iterable[tuple[str, str]]]) -> str:
    return "".join("".join(text for text, _ in line) + "\n" for line in lines)


def complain(message: str) -> None:
    print("\n".join(printable(line) for line in message.split("\n")), file=sys.stderr)


@contextlib.contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None] | None]:
    """A callback that takes (done, total), or None if standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    with contextlib.ExitStack() as stack:
        draw = None

        def update(done: int, total: int) -> None:
            nonlocal draw
            if draw is None and done < total and time.monotonic() - started > _PATIENCE:
                draw = stack.enter_context(_bar(description))
            if draw:
                draw(done, total)

        yield update


@contextlib.contextmanager
def _bar(description: str) -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    # No refreshing thread and no captured streams: workers are forked while the bar is up.
    with Progress(
        *(description, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()),
        console=Console(stderr=True),
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
        transient=True,
    ) as progress:
        task = progress.add_task(description)
        drawn = 0.0

        def draw(done: int, total: int) -> None:
            nonlocal drawn
            if time.monotonic() - drawn > 0.1:
                progress.update(task, completed=done, total=total, refresh=True)
                drawn = time.monotonic()

        yield draw


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    if character in _IN_ASCII:
        return _IN_ASCII[character]
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA")
    if name.startswith("GREEK") and " LETTER " in name:
        letter = name.partition(" WITH ")[0].split()[-1]
        return letter.capitalize() if "CAPITAL" in name else letter.lower()
    base = unicodedata.normalize("NFD", character)[0]
    return base if base.isascii() else character.encode("ascii", "backslashreplace").decode()
