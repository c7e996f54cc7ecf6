"""Where a claim file holds LaTeX, the fault gains the converted text."""

import re
from dataclasses import replace

from corrigenda.language.errors import Fault
from corrigenda.language.names import GREEK
from corrigenda.manuscript.conversion import convert
from corrigenda.manuscript.notation import Unreadable

_PROSE_KEY = re.compile(r"\s*(?:says|reading|title|label|where|authors|journal)\s*=")
_WORD = re.compile(
    r"\\(?:text\w*|math\w+|operatorname|begin|end)\{[^{}]*\}|\\[A-Za-z]+|_\{[^{}]*\}|([A-Za-z]\w*)(\(?)"
)


def with_offer(fault: Fault) -> Fault:
    latex, key = fault.text, fault.key
    if re.fullmatch(r"line \d+", key):
        strings = re.finditer(r'"([^"]*)"', fault.text)
        string = next((one for one in strings if one.start() < fault.column <= one.end()), None)
        if string is None or _PROSE_KEY.match(fault.text):
            return fault
        latex, key = string[1], fault.text[: string.start()]
    try:
        conversion = convert(_as_latex(latex), as_condition=bool(re.search(r"\b(?:then|given)\b", key)))
    except Unreadable:
        return fault
    if len(conversion.formulas) != 1:
        return fault
    lines = (f"Converted: {conversion.formulas[0]}", *(f"Check: {doubt}" for doubt in conversion.doubts))
    return replace(fault, remedy="\n".join((fault.remedy, *lines)))


def _as_latex(text: str) -> str:
    """Half of a formula may be in the claim language already. Its words are then no products of letters."""
    is_mixed = bool(re.search(r"(?<![\^{_])\*|==", text))

    def word(found: re.Match[str]) -> str:
        name, bracket = found[1], found[2]
        if name in ("and", "or"):
            return f"\\l{name} {bracket}"
        if name in GREEK:
            return f"\\{name} {bracket}"
        if name and bracket and len(name) > 3 and re.fullmatch(r"[a-z]{2,}(?:_[a-z]{2,})*", name):
            return f"\\operatorname{{{name}}}{bracket}"
        if (
            name
            and not name.endswith("_")
            and (is_mixed or re.fullmatch(r"[A-Za-z]\d+|[A-Z]?[a-z]{4,}|[A-Za-z]_\w{2,}", name))
        ):
            return f"\\mathrm{{{name}}}{bracket}"
        return found[0]

    return _WORD.sub(word, text)
