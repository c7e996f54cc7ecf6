"""The many ways to typeset a formula, brought to one.

Spacing, sizes and braces that only group are dropped, since a reader of the page does not see them. Each
argument is put between braces, an accent comes after its letter, and an upright word becomes one token.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import accumulate

from corrigenda.language.names import GREEK
from corrigenda.manuscript.tokens import PARAGRAPH, Location, Stream, Token, joined, spelt

GAP, ROW, PROSE = "\\quad", "\\\\", "\\text"
MATRIX, END_MATRIX = "\\begin{matrix}", "\\end{matrix}"
RELATIONS = frozenset(("=", ":=", "=:", "<", ">", "<=", ">=", "!=", "\\approx", "\\in", "\\to"))
OPENING = {"(": ")", "[": "]", "\\{": "\\}", "{": "}", "\\lvert": "\\rvert", MATRIX: END_MATRIX}
CLOSING = frozenset(OPENING.values())
ACCENTS = frozenset(("\\bar", "\\hat", "\\tilde", "\\check", "\\breve", "\\underline", "\\dot", "\\ddot"))
FUNCTIONS = {
    **{name: name for name in ("exp", "log", "sqrt", "min", "max", "det", "trace")},
    **{name: name for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "ln": "log",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "Det": "det",
    "Exp": "exp",
    **dict.fromkeys(("tr", "Tr", "Trace"), "trace"),
}
VARIANTS = {f"\\var{name}": name for name in ("epsilon", "phi", "theta", "rho", "sigma", "kappa", "pi")}
_DEEPEST = 40


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


_SAME = {
    spelling: plain
    for plain, spellings in {
        "\\frac": r"\dfrac \tfrac \cfrac",
        "*": r"\cdot \times \ast \star \bullet \cdotp · × ⋅ ∗",
        "/": r"\div \slash ÷",
        "-": "− –",
        "<=": r"\le \leq \leqslant \leqq ≤ ⩽",
        ">=": r"\ge \geq \geqslant \geqq ≥ ⩾",
        "!=": r"\ne \neq ≠",
        "<": r"\lt",
        ">": r"\gt",
        ":=": r"\coloneqq \coloneq \triangleq \equiv \doteq \defeq ≡",
        "=:": r"\eqqcolon",
        "\\approx": r"\simeq \cong ≈",
        "\\to": r"\mapsto \rightarrow \longrightarrow \longmapsto →",
        "\\in": "∈",
        "\\infty": "∞",
        "\\partial": "∂",
        "'": r"\prime ′ ’",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "\\{": r"\lbrace",
        "\\}": r"\rbrace",
        "|": r"\vert",
        ":": r"\colon \mid",
        "\\land": r"\wedge",
        "\\lor": r"\vee",
        "\\bar": r"\overline",
        "\\hat": r"\widehat",
        "\\tilde": r"\widetilde",
        "\\dot": r"\Dot",
        "\\epsilon": "ϵ",
        "\\phi": "ϕ",
        "\\mu": "µ",
        "R": r"\Re",
        "_": r"\sb",
        "^": r"\sp",
        GAP: r"\qquad \hfill &",
        ROW: r"\cr \newline",
    }.items()
    for spelling in spellings.split()
}
_SAME |= {letter: f"\\{name}" for name, letter in GREEK.items()}
_SAME |= {
    f"\\{prefix}{name}": f"\\{name}" for name in GREEK for prefix in ("up", "var"[: 3 * name.istitle()])
}
_UNSEEN = _commands(
    ", ; : ! > / displaystyle textstyle scriptstyle scriptscriptstyle nonumber notag limits nolimits "
    "thinspace smallskip medskip "
    "medspace thickspace enspace enskip negthinspace allowbreak nobreak displaybreak mathstrut strut small "
    "footnotesize scriptsize normalsize large Large tiny rm it bf cal sf mit boldmath hline "
    "bigskip noindent centering qedhere qed fi mathop mathrel mathbin mathord boxed smash lefteqn shoveleft "
    "shoveright mathclap ignorespaces unskip IEEEyesnumber IEEEnonumber IEEEyessubnumber"
) | {"\\ ", "~", "$", PARAGRAPH, "\u200b"}
_WITH_UNSEEN_ARGUMENT = _commands(
    "label tag vspace phantom hphantom vphantom color textcolor noalign footnote cite mspace"
)
_SIZES = re.compile(r"\\(?:left|right|middle|[bB]igg?[lrm]?)")
_FONTS = _commands("mathcal mathscr mathfrak mathbb mathbf boldsymbol bm pmb mathds mathsf")
_UPRIGHT = _commands("mathrm operatorname mathit mathtt mathnormal")
_TEXT = _commands(
    "text textrm textit textbf textnormal textup textsf mbox hbox emph intertext shortintertext"
)
_WORDS = re.compile(
    r"(?i)and|or|if|for|with|where|when|in|on|as|at|all|then|so|is|let|else|thus|hence|otherwise"
)
_COLUMNS = re.compile(r"\\begin\{(?:array|alignat|alignedat|subarray|IEEEeqnarray|empheq|tabular)\*?\}")
_MATRICES = re.compile(r"\\begin\{(?:([pbBv]?)(?:small)?matrix\*?|array)\}")


class Unreadable(Exception):
    """A formula that has no counterpart in the claim language."""

    def __init__(self, place: Location, reason: str) -> None:
        super().__init__(reason)
        self.place, self.reason = place, reason


def is_letter(text: str) -> bool:
    """Whether a token can begin a name."""
    if text.startswith("\\"):
        return text[1:] in GREEK or text in VARIANTS or text in ("\\ell", "\\hbar")
    return text.isascii() and text[:1].isalpha()


def plain_notation(tokens: Sequence[Token]) -> list[Token]:
    written = _plain(tokens, 0)
    result: list[Token] = []
    for token in written:
        pair = result[-1].text + token.text if result else ""
        if pair in (":=", "=:", "<=", ">=", "!=", "==", "\\not="):
            result[-1] = result[-1]._replace(text={"==": "=", "\\not=": "!="}.get(pair, pair))
        else:
            result.append(token)
    return result


def _plain(tokens: Sequence[Token], depth: int) -> list[Token]:
    if depth > _DEEPEST and tokens:
        raise Unreadable(tokens[0].place, f"it is nested more than {_DEEPEST} levels deep")
    stream = Stream(tokens)
    written: list[Token] = []

    def argument() -> list[Token]:
        taken = stream.argument()
        # `x_\mathrm{max}` and `e^\frac12` need no braces.
        for _ in range(_arity(joined(taken)) if len(taken) == 1 else 0):
            taken += _between("{", stream.argument(), "}", taken[0])
        return _plain(taken, depth + 1)

    for token in stream:
        text = _SAME.get(token.text, token.text)
        column = token.text == "&"
        token = token._replace(text=text, font="&" if column else token.font)
        if text in _UNSEEN:
            continue
        if text in _WITH_UNSEEN_ARGUMENT or text == "\\hspace":
            stream.accept("*")
            stream.option()
            stream.argument()
            written += [token._replace(text=GAP)] * (text == "\\hspace")
        elif text in ("\\eqno", "\\leqno"):
            break
        elif _SIZES.fullmatch(text):
            if _SAME.get(stream.peek(), stream.peek()) == "|" and text in ("\\left", "\\right"):
                stream.argument()
                written.append(token._replace(text="\\lvert" if text == "\\left" else "\\rvert"))
            else:
                stream.accept(".")
        elif text == ROW:
            stream.accept("*")
            if re.match(r"\[-?[\d.]*(?:pt|[cm]m|e[xm]|in|\\\w+)\]", "".join(map(stream.peek, range(12)))):
                stream.option()
            written.append(token)
        elif text == "{":
            inner = _plain(stream.until("}"), depth + 1)
            is_argument = written and written[-1].text in FUNCTIONS and inner and not _is_bracket(inner)
            written += _between("(", inner, ")", token) if is_argument else inner
        elif text == "\\over":
            below = _plain(list(stream), depth + 1)
            written = [token._replace(text="\\frac"), *_between("{", written, "}", token)]
            written += _between("{", below, "}", token)
        elif text in ("^", "_", "\\frac", "\\sqrt"):
            index = stream.option() if text == "\\sqrt" else None
            written += [token, *(_between("[", _plain(index, depth + 1), "]", token) if index else ())]
            for _ in range(1 + (text == "\\frac")):
                written += _between("{", argument(), "}", token)
        elif text in ACCENTS:
            written += _accented(argument(), token)
        elif text in ("\\overset", "\\stackrel"):
            above, below = argument(), argument()
            if joined(below) == "=":
                written += below
            else:
                accent = {".": "\\dot", "*": "\\dot", "\\sim": "\\tilde", "-": "\\bar"}.get(
                    joined(above), text
                )
                written += _accented(below, token._replace(text=accent))
        elif text in ("\\underbrace", "\\overbrace"):
            written += argument()
            if stream.accept("_") or stream.accept("^"):
                argument()
        elif text in _FONTS:
            written += [one._replace(font=text) for one in argument()]
        elif text in _UPRIGHT or text in _TEXT:
            stream.accept("*")
            written += _upright(stream.argument(), token, depth)
        elif text[1:] in FUNCTIONS and text[0] == "\\":
            written.append(token._replace(text=text[1:]))
        elif text.startswith("\\begin{"):
            _environment(stream, token, written, depth)
        elif text in "⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉":
            digit = [token._replace(text=str(unicodedata.digit(text)))]
            written += [
                token._replace(text="_" if text in "₀₁₂₃₄₅₆₇₈₉" else "^"),
                *_between("{", digit, "}", token),
            ]
        elif not text.startswith("\\end{"):
            if text == "(":
                _join_function_name(written)
            written.append(token)
    return written


def _is_bracket(tokens: Sequence[Token]) -> bool:
    depths = list(accumulate((token.text in OPENING) - (token.text in CLOSING) for token in tokens))
    return len(tokens) > 1 and min(depths[:-1]) > 0


def _arity(command: str) -> int:
    takes_one = command in _FONTS or command in _UPRIGHT or command in _TEXT or command in ACCENTS
    return 2 if _SAME.get(command, command) == "\\frac" else int(takes_one or command == "\\sqrt")


def _between(opening: str, tokens: Sequence[Token], closing: str, near: Token) -> list[Token]:
    return [Token(opening, near.place), *tokens, Token(closing, tokens[-1].place if tokens else near.place)]


def _accented(tokens: list[Token], accent: Token) -> list[Token]:
    if tokens and is_letter(tokens[0].text) and joined(tokens[1:2]) in ("", "_", "^", "(", *ACCENTS):
        return [tokens[0], accent, *tokens[1:]]
    return [accent._replace(text=f"{accent.text}{{...}}")]


def _join_function_name(written: list[Token]) -> None:
    """`exp(x)` and `tr(J)` typed with no backslash."""
    for length in (6, 5, 4, 3, 2):
        letters = written[-length:]
        if len(letters) == length and joined(letters) in FUNCTIONS:
            if not any(letter.spaced for letter in letters[1:]):
                written[-length:] = [letters[0]._replace(text=joined(letters))]
            return


def _upright(tokens: list[Token], command: Token, depth: int) -> list[Token]:
    """A word is a name, unless it is prose."""
    seen = [token for token in tokens if token.text not in _UNSEEN]
    word = joined(seen)
    if not re.fullmatch(
        r"[A-Za-z]+|[A-Za-z]+[0-9]+|[A-Za-z]{2,}(?:_[A-Za-z0-9]+)+|[A-Za-z]_[A-Za-z0-9]{2,}", word
    ):
        is_prose = command.text in _TEXT and re.search(r"(?<![\\A-Za-z])[A-Za-z]{2}|\..*\.", spelt(tokens))
        return [command._replace(text=PROSE)] if is_prose else _plain(tokens, depth + 1)
    if command.text in _TEXT and (_WORDS.fullmatch(word) or any(token.spaced for token in seen[1:])):
        return [command._replace(text=PROSE, font=word)]
    if word[0] == "d" and len(word) == 2:
        return seen
    return [
        command._replace(text=word, font="\\operatorname" if command.text == "\\operatorname" else "\\rm")
    ]


def _environment(stream: Stream, begin: Token, written: list[Token], depth: int) -> None:
    """Appends a matrix, or the rows of an environment that only lays out equations."""
    if _COLUMNS.fullmatch(begin.text) or begin.text == "\\begin{numcases}":
        stream.option()
        stream.argument()
    elif joined(stream.stack[-3:]) in ("]t[", "]b[", "]c[", "]r[", "]l["):
        stream.option()
    raw, level = [], 1
    for token in stream:
        level += token.text.startswith("\\begin{") - token.text.startswith("\\end{")
        if level == 0:
            break
        raw.append(token)
    inner = _plain(raw, depth + 1)
    matrix = _MATRICES.fullmatch(begin.text)
    is_braced = joined(written[-1:]) == "\\{"
    if matrix and not is_braced and not any(token.text in RELATIONS for token in inner):
        entries = _between(MATRIX, inner, END_MATRIX, begin)
        written += _between("\\lvert", entries, "\\rvert", begin) if matrix[1] == "v" else entries
        return
    if is_braced:
        written.pop()
    if stream.peek() == "\\right" and stream.peek(1) in ("\\}", "\\rbrace"):
        del stream.stack[-2:]
    if (is_braced or "cases" in begin.text) and joined(written[-1:]) in ("=", "+", "-", "*", ":="):
        written.append(begin._replace(text="\\begin{cases}"))
    else:
        written += _between(GAP, inner, GAP, begin)
