"""Keeps the text of a claim file from acting as anything but text."""

import re

# Control codes, overrides of the writing direction, and what XML or UTF-8 cannot hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_MARKUP = re.compile(r"[\\`*_\[\]<>|~$&#]|:(?=//|\w+:)|(?<=www)\.|^[-+=]", re.IGNORECASE)


def printable(line: str) -> str:
    return _UNSAFE.sub("\ufffd", line.expandtabs())


def plain(text: str) -> str:
    """One line, with nothing that a terminal would obey."""
    return printable(" ".join(text.split()))


def markdown(text: str) -> str:
    escaped = _MARKUP.sub(lambda match: "\\" + match[0], plain(text))
    return re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", escaped)


def code(text: str) -> str:
    """A Markdown code span. Not for a table cell, where `|` would end it."""
    text = plain(text)
    fence, padding = _fence(text, 1), " " * ("`" in text)
    return f"{fence}{padding}{text}{padding}{fence}"


def _fence(text: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", text))])
