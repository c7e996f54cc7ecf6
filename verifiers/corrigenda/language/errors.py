"""Bad input, with its place and its remedy."""

from collections.abc import Iterable
from dataclasses import dataclass

_FAULTS_SHOWN = 50
_EXCERPT_WIDTH = 100
_LINE_WIDTH = 600


@dataclass(frozen=True)
class Fault:
    """One mistake. `column` counts from 1 in `text`, the formula or line at fault; 0 means none."""

    file: str = ""
    key: str = ""
    column: int = 0
    message: str = ""
    remedy: str = ""
    text: str = ""

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.key, f"column {self.column}" if self.column else "")))
        lines = [_one_line(": ".join(filter(None, (self.file, place, self.message))))]
        if self.text:
            lines += [f"    {line}" for line in _excerpt(self.text, self.column)]
        lines += [f"  {_one_line(line)}" for line in self.remedy.splitlines()]
        return "\n".join(lines)


class InputError(Exception):
    """Everything that is wrong with some input. `str()` gives the finished message."""

    def __init__(self, *faults: Fault) -> None:
        self.faults = tuple(dict.fromkeys(faults))
        super().__init__(*self.faults)

    def __str__(self) -> str:
        shown = [str(fault) for fault in self.faults[:_FAULTS_SHOWN]]
        if len(self.faults) > _FAULTS_SHOWN:
            shown.append(f"... and {len(self.faults) - _FAULTS_SHOWN} more faults")
        return "\n".join(shown)


def suggest(word: str, candidates: Iterable[str], otherwise: str = "") -> str:
    """A question that names the candidates nearest to a mistyped word, or `otherwise` if none is near."""
    import difflib

    spellings: dict[str, list[str]] = {}
    for candidate in candidates:
        spellings.setdefault(candidate.casefold(), []).append(candidate)
    word = word[:100].casefold()
    near = [word] if word in spellings else difflib.get_close_matches(word, spellings, n=3, cutoff=0.65)
    choices = " or ".join(f"`{name}`" for key in near for name in spellings[key])
    return f"Did you mean {choices}?" if choices else otherwise


def _one_line(text: str) -> str:
    if len(text) > _LINE_WIDTH:
        text = f"{text[: _LINE_WIDTH // 2]} ... {text[-_LINE_WIDTH // 2 :]}"
    return "".join(character if character.isprintable() else " " for character in text)


def _excerpt(text: str, column: int) -> list[str]:
    start = 0 if len(text) <= _EXCERPT_WIDTH else max(0, column - 1 - _EXCERPT_WIDTH // 2)
    before = "... " if start else ""
    after = " ..." if start + _EXCERPT_WIDTH < len(text) else ""
    line = before + _one_line(text[start : start + _EXCERPT_WIDTH]) + after
    return [line, " " * (len(before) + column - 1 - start) + "^"] if column else [line]
