"""Running text as plain words, and the names on a title page."""

import logging
import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from pylatexenc.latex2text import LatexNodes2Text

from corrigenda.manuscript.tokens import Stream, Token, spelt

_LONGEST = 3_000
_ASIDES = re.compile(
    r"\\(?:thanks|footnote\w*|inst|orcid\w*|\w*ref|textsuperscript|affil\w*|address|institute|email|corres\w*"
    r"|IEEEauthorblockA|IEEEauthorrefmark|IEEEmembership|authormark|label|cite\w*"
    r"|[vh]space|includegraphics|tnote\w*)"
)
_INSTITUTION = re.compile(
    r"(?i)universi|department|institut|school of|college|faculty|laborator|cent(?:re|er) |@"
)


@cache
def _converter() -> LatexNodes2Text:
    # Its complaints about a title or a sentence would reach standard error.
    logging.getLogger("pylatexenc").addHandler(logging.NullHandler())
    return LatexNodes2Text(strict_latex_spaces=True)


def words(tokens: Sequence[Token]) -> str:
    """Without footnotes, citations and marks of affiliation."""
    return _as_text(spelt(_without_asides(tokens[:_LONGEST])))


def _as_text(latex: str) -> str:
    if re.search(r"[\\{}$~]|--", latex):
        latex = re.sub(r"\$\s*(?:\{\})?\^[^$]*\$", "", latex).replace("\\\\", " ")
        try:
            latex = _converter().latex_to_text(latex)
        except Exception:
            # pylatexenc fails in many ways on a command that lacks its arguments.
            latex = re.sub(r"\\[A-Za-z]+|[\\{}$]", "", latex)
    return unicodedata.normalize("NFC", " ".join(latex.split()))


def names(tokens: Sequence[Token]) -> list[str]:
    """The people in the argument of an `\\author`."""
    found: list[str] = []
    for block in re.split(r"\\(?:and|And|AND)\b", spelt(_without_asides(tokens[:_LONGEST]))):
        for latex in re.split(r"\\\\(?:\[[^\]]*\])?|\\par\b|\\newline\b", block):
            line = _as_text(re.sub(r"\\q?quad\b", ",", latex))
            for name in re.split(r"[,;&·]|\band\b", line):
                if _INSTITUTION.search(name):
                    break
                found.append(name.strip(" *†‡§0123456789"))
            # The lines under a name give an address, unless the list of names plainly runs on.
            if line and not re.search(r"(?:,|\band)$", line):
                break
    return list(filter(None, found))


def _without_asides(tokens: Sequence[Token]) -> list[Token]:
    stream, kept = Stream(tokens), []
    for token in stream:
        if _ASIDES.fullmatch(token.text):
            stream.accept("*")
            stream.option()
            if stream.peek() == "{":
                stream.argument()
        else:
            kept.append(token)
    return kept
