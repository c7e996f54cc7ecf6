"""Typeset formulas as LaTeX, within what GitHub renders. No text of a claim file can become a command."""

import re
from xml.etree.ElementTree import Element

from corrigenda.language.names import GREEK
from corrigenda.report.formulas.mathml import Row

_LATIN_LOOKING = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_SYMBOLS = {
    **{letter: _LATIN_LOOKING.get(letter, rf"\{name} ") for name, letter in GREEK.items()},
    # Markdown has uses of its own for < and |.
    "<": r"\lt ",
    ">": r"\gt ",
    "|": r"\vert ",
    "≤": r"\le ",
    "≥": r"\ge ",
    "≠": r"\ne ",
    "≈": r"\approx ",
    "−": "-",
    "⋅": r"\cdot ",
    "⇒": r"\Rightarrow ",
    "⇔": r"\Leftrightarrow ",
    "≔": "=",
    "\u2062": " ",
    "and": r"\text{ and }",
    "or": r"\text{ or }",
    "not": r"\text{not }",
    "′": "'",
}


def latex(row: Row) -> str:
    return re.sub(" +", " ", "".join(map(_latex, row))).strip()


def _latex(element: Element) -> str:
    inner = [_latex(child) for child in element]
    match element.tag:
        case "mfrac":
            return rf"\frac{{{inner[0]}}}{{{inner[1]}}}"
        case "msqrt":
            return rf"\sqrt{{{''.join(inner)}}}"
        case "msup":
            base = f"({inner[0]})" if element[0][0].tag == "mn" and "^" in inner[0] else inner[0]
            return f"{base}^{{{inner[1]}}}"
        case "msub":
            return f"{inner[0]}_{{{inner[1]}}}"
        case "mover":
            return rf"\dot{{{inner[0]}}}"
        case "mtable":
            return r"\begin{matrix}" + r"\cr ".join(inner) + r"\end{matrix}"
        case "mtr":
            return " & ".join(inner)
        case "mrow" if _is_fenced(element):
            return rf"\left{inner[0]}{''.join(inner[1:-1])}\right{inner[-1]}"
    text = element.text or ""
    if not text or text in _SYMBOLS:
        return _SYMBOLS.get(text, "".join(inner))
    if element.tag == "mn":
        return re.sub(r"[eE]\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", text)
    if element.tag == "mi" and len(text) > 1:
        return r"\mathrm{" + re.sub(r"[\W_]", r"\\text{-}", text) + "}"
    return text


def _is_fenced(element: Element) -> bool:
    """Whether its ends are the brackets that grow with their contents."""
    first = element[0] if len(element) else element
    return first.tag == "mo" and first.text in ("(", "[", "|") and "stretchy" not in first.attrib
