r"""Plain names for symbols: `\alpha_{xy}` is `alpha_xy`, and `\bar x_1^*` is `x_1_bar_star`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from corrigenda.manuscript.notation import ACCENTS, PROSE, VARIANTS, Unreadable, is_letter
from corrigenda.manuscript.tokens import Stream, Token, excerpt, joined

_MARKS = {"*": "star", "+": "plus", "-": "minus", "\\infty": "inf", "\\dagger": "dagger", "\\circ": "circ"}


@dataclass
class Symbol:
    """A letter with all that is attached to it."""

    name: str = ""
    look: str = ""
    """What tells it apart on the page from another symbol with the same name."""
    doubt: str = ""
    primes: int = 0
    dots: int = 0
    step: int | None = None
    """1 for `x_{n+1}`, and 0 for `x_n`."""
    powers: list[list[Token]] = field(default_factory=list)


def distinct_variants(tokens: Iterable[Token]) -> frozenset[str]:
    r"""Those such as `\varphi` that must keep their own name, because `\phi` occurs too."""
    used = {token.text for token in tokens}
    return frozenset(variant for variant, name in VARIANTS.items() if {variant, f"\\{name}"} <= used)


def read_symbol(stream: Stream, index: str, variants: frozenset[str]) -> Symbol:
    """`index` is the letter that counts the steps of a difference equation, if any."""
    letter = stream.stack.pop()
    symbol = Symbol(look="" if letter.font == "\\rm" else letter.font)
    lower: list[str] = []
    accents: list[str] = []
    upper: list[str] = []
    raised: list[list[Token]] = []
    while stream.peek() in ("_", "^", "'") or stream.peek() in ACCENTS:
        mark = stream.stack.pop()
        if mark.text == "'":
            symbol.primes += 1
        elif mark.text in ("\\dot", "\\ddot"):
            symbol.dots += mark.text.count("d")
        elif mark.text in ACCENTS:
            accents.append(mark.text[1:])
        elif mark.text == "_":
            lower += _label(_without_step(stream.argument(), index, symbol), variants)
        else:
            raised.append(stream.argument())
    for script in raised:
        # Kinds of reproduction number are told apart by raised letters.
        is_kind = (
            letter.text == "R" and lower == ["0"] and script and all(is_letter(one.text) for one in script)
        )
        if is_kind and re.fullmatch("[a-z]", joined(script)):
            symbol.doubt = f"the raised `{joined(script)}` is read as a label of `R_0`, but may be a power"
        upper += _label(script, variants) if is_kind else _raised(script, index, symbol, variants)
    symbol.name = "_".join((_word(letter, variants), *lower, *accents, *upper))
    if symbol.name in ("and", "or", "not"):
        raise Unreadable(letter.place, f"`{symbol.name}` is a word, not a name")
    return symbol


def _word(token: Token, variants: frozenset[str]) -> str:
    return token.text[1:] if token.text in variants else VARIANTS.get(token.text, token.text.lstrip("\\"))


def _without_step(script: list[Token], index: str, symbol: Symbol) -> list[Token]:
    found = index and re.fullmatch(rf"(?:.+,)?(\(?{re.escape(index)}([-+]\d)?\)?)", joined(script))
    if not found:
        return script
    symbol.step = int(found[2] or 0)
    return script[: -len(found[1])]


def _label(script: Sequence[Token], variants: frozenset[str]) -> list[str]:
    text = ""
    for position, token in enumerate(script):
        if token.text in _MARKS and (token.text not in "+-" or position in (0, len(script) - 1)):
            text += f"_{_MARKS[token.text]}_"
        elif token.text in (",", "_", "^", "{", "}", "(", ")", "."):
            text += "_"
        elif token.text in ACCENTS:
            text += f"_{token.text[1:]}_"
        elif token.text == PROSE and token.font:
            text += token.font
        elif is_letter(token.text) or token.text in list("0123456789"):
            text += _word(token, variants)
        else:
            raise Unreadable(token.place, f"the index `{excerpt(script)}` cannot be part of a name")
    return [piece for piece in text.split("_") if piece]


def _raised(script: list[Token], index: str, symbol: Symbol, variants: frozenset[str]) -> list[str]:
    """The part of a superscript that belongs to the name. The rest is a power."""
    text = joined(script)
    if text in _MARKS or text in ("0", "1") or re.fullmatch(r"\(\d+\)", text):
        # Nobody prints a power 0 or 1.
        symbol.look += "^" * (text != "*")
        return _label(script, variants)
    if len(script) == 1 and (script[0].text == PROSE or (len(text) > 1 and text.isalpha())):
        return _label(script, variants)
    # `x_n^n` would be a power, so a raised step counts only on a letter with no other.
    if index.startswith("^") and symbol.step is None and not _without_step(script, index[1:], symbol):
        return []
    marks = []
    while script and script[0].text in ("*", "'"):
        if script[0].text == "*":
            marks.append("star")
        else:
            symbol.primes += 1
        script = script[1:]
    if joined(script[:2]) == "^{" and script[-1].text == "}":
        script = script[2:-1]
    symbol.powers += [script] if script else []
    return marks


def is_symbol(tokens: Sequence[Token]) -> bool:
    """Whether they are one name, as an argument is and a bracketed factor hardly ever."""
    stream = Stream(tokens)
    if not is_letter(stream.peek()):
        return False
    try:
        symbol = read_symbol(stream, "", frozenset())
    except Unreadable:
        return True
    return not symbol.powers and re.fullmatch(r"(?:\([tn](?:-[^()]+)?\))?", joined(stream)) is not None
