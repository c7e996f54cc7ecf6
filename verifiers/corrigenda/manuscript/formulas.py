"""A formula in plain notation becomes a syntax tree of the claim language."""

import re
from collections.abc import Sequence
from functools import reduce

from corrigenda.language.errors import InputError
from corrigenda.language.names import GREEK
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.syntax import Binary, Call, Expression, Matrix, Name, Number, Unary, Vector
from corrigenda.manuscript.clauses import split, with_depths
from corrigenda.manuscript.context import Findings, FormulaContext
from corrigenda.manuscript.derivatives import DIFFUSION, read_derivative
from corrigenda.manuscript.notation import (
    CLOSING,
    FUNCTIONS,
    GAP,
    MATRIX,
    OPENING,
    PROSE,
    RELATIONS,
    ROW,
    Unreadable,
    is_letter,
)
from corrigenda.manuscript.reader import Reader
from corrigenda.manuscript.symbols import Symbol, is_symbol, read_symbol
from corrigenda.manuscript.tokens import Token, excerpt, joined
from corrigenda.manuscript.trees import minus, terms, times, total

_LIKE_A_FUNCTION = re.compile(r"(?:[fghFGH]|phi|psi|Phi|Psi|varphi)(?:_\w+)?")
_DIGITS = frozenset("0123456789")
_DEEPEST = 40
_MOST_TOKENS = 10_000
_MOST_OPERANDS = 200
_REASONS = {
    "\\pm": "`\\pm` stands for two formulas",
    "\\mp": "`\\mp` stands for two formulas",
    "\\begin{cases}": "it is defined by cases",
    PROSE: "it has words inside",
}
_FOREIGN = re.compile(r"\\(?:o?int|sum|prod|lim\w*|sup|inf|infty|[lc]?dots|to|nabla|partial)")


def read_expression(tokens: Sequence[Token], context: FormulaContext, findings: Findings) -> Expression:
    """A number, point or matrix, from tokens of which there is at least one. Raises Unreadable."""
    if len(tokens) > _MOST_TOKENS:
        raise Unreadable(tokens[0].place, f"it is longer than the limit of {_MOST_TOKENS:,} tokens")
    return _Reader([], tokens[0], context, findings, 0).inner(tokens)


class _Reader(Reader):
    bars = 0
    """How many `|` are open."""

    def unexpected(self) -> Unreadable:
        text = self.stream.peek()
        if text in _REASONS:
            return self.refuse(_REASONS[text])
        if _FOREIGN.fullmatch(text):
            return self.refuse(f"the claim language has no `{text}`")
        if re.match(r"\\[A-Za-z]", text) and text not in RELATIONS | CLOSING:
            return self.refuse(f"`{text}` is no macro that can be expanded, and no known symbol")
        return self.refuse(f"`{text}` cannot stand here" if text else "an operand is missing")

    def inner(self, tokens: Sequence[Token]) -> Expression:
        if self.depth > _DEEPEST:
            raise self.refuse(f"it is nested more than {_DEEPEST} levels deep")
        kept, matrices = [], 0
        for token in tokens:
            matrices += (token.text == MATRIX) - (token.text == OPENING[MATRIX])
            if matrices or token.text not in (GAP, ROW):
                kept.append(token)
        reader = _Reader(kept, tokens[0] if tokens else self.near, self.context, self.found, self.depth + 1)
        expression = reader.sum()
        if reader.stream.stack:
            raise reader.unexpected()
        return expression

    def sum(self) -> Expression:
        signed: list[tuple[str, Expression]] = []
        while not signed or self.stream.peek() in ("+", "-"):
            sign = self.take().text if self.stream.peek() in ("+", "-") else "+"
            term = minus(self.product()) if self.stream.accept("-") else self.product()
            signed.append((sign, term))
            if len(signed) > _MOST_OPERANDS:
                raise self.refuse(f"it has more than {_MOST_OPERANDS} terms")
        return total(signed)

    def begins_factor(self) -> bool:
        text = self.stream.peek()
        if text == "|":
            return not self.bars
        return (
            is_letter(text) or text in _DIGITS or text in OPENING or text in ("\\frac", "\\sqrt", "\\nabla")
        )

    def product(self) -> Expression:
        result = last = self.factor()
        for _ in range(_DEEPEST):
            # Some authors type a full stop for the dot of a product.
            if self.stream.peek() in ("*", "/") or (self.stream.peek() == "." and self.stream.peek(1)):
                operator = self.take().text
                if operator == "." and self.stream.peek() in _DIGITS:
                    raise self.refuse("`.` cannot stand here")
                last = Unary("-", self.factor()) if self.stream.accept("-") else self.factor()
                if operator == "/" and self.begins_factor():
                    last = self.denominator(result, last)
                result = Binary("/", result, last) if operator == "/" else times(result, last)
            elif self.begins_factor():
                before, is_digit, is_spaced = (
                    last,
                    self.stream.peek() in _DIGITS,
                    self.stream.stack[-1].spaced,
                )
                is_fraction = self.stream.peek() == "\\frac"
                if is_digit and isinstance(before, Number):
                    raise self.refuse("two numbers have no operator between them")
                last = self.factor()
                is_mixed = is_fraction and isinstance(before, Number) and re.fullmatch(r"\d+/\d+", show(last))
                if is_mixed or (is_digit and not is_spaced):
                    self.doubt(f"`{show(last)}` directly after `{show(before)}` is read as a factor")
                result = times(result, last)
            else:
                return result
        raise self.refuse(f"a product has more than {_DEEPEST} factors")

    def denominator(self, above: Expression, first: Expression) -> Expression:
        """`a/bc`."""
        factors = [first]
        while self.begins_factor() and len(factors) < _DEEPEST:
            factors.append(self.factor())
        below = reduce(times, factors)
        other = reduce(times, [Binary("/", above, first), *factors[1:]])
        chosen = Binary("/", above, below)
        self.doubt(f"`/` before a product is ambiguous: read as `{show(chosen)}`, not `{show(other)}`")
        return below

    def factor(self) -> Expression:
        self.depth += 1
        if self.depth > 2 * _DEEPEST:
            raise self.refuse(f"it is nested more than {_DEEPEST} levels deep")
        result = read_derivative(self) or self.atom()
        for _ in range(_DEEPEST):
            if not self.stream.accept("^"):
                break
            result = self.raised(result, self.stream.argument())
        self.depth -= 1
        return result

    def raised(self, base: Expression, script: Sequence[Token]) -> Expression:
        if isinstance(base, Vector | Matrix) and joined(script) in ("T", "t", "\\top", "\\intercal"):
            return base if isinstance(base, Vector) else Call("transpose", (base,))
        return Binary("^", base, self.inner(script))

    def atom(self) -> Expression:
        text = self.stream.peek()
        if text in _DIGITS or (text == "." and self.stream.peek(1) in _DIGITS):
            return self.number()
        if text in FUNCTIONS:
            return self.function()
        if is_letter(text):
            return self.named()
        if text == "\\frac":
            self.take()
            return Binary("/", self.inner(self.stream.argument()), self.inner(self.stream.argument()))
        if text == "\\sqrt":
            self.take()
            index, radicand = self.stream.option(), self.inner(self.stream.argument())
            if index:
                return Binary("^", radicand, Binary("/", parse("1"), self.inner(index)))
            return Call("sqrt", (radicand,))
        if text == MATRIX:
            return self.matrix(self.bracketed())
        if text in ("|", "\\lvert"):
            inside = self.between_bars() if text == "|" else self.inner(self.bracketed())
            return Call("det" if isinstance(inside, Matrix) else "abs", (inside,))
        if text in OPENING:
            entries = self.arguments()
            return entries[0] if len(entries) == 1 else Vector(entries)
        raise self.unexpected()

    def between_bars(self) -> Expression:
        self.take()
        self.bars += 1
        inside = self.sum()
        self.bars -= 1
        if not self.stream.accept("|"):
            raise self.refuse("`|` is not closed")
        return inside

    def number(self) -> Expression:
        text = self.take().text
        while self.stream.peek() in _DIGITS or (
            self.stream.peek() == "." and "." not in text and self.stream.peek(1) in _DIGITS
        ):
            text += self.take().text
        try:
            return parse(text)
        except InputError as error:
            raise self.refuse(error.faults[0].message) from None

    def arguments(self) -> tuple[Expression, ...]:
        return tuple(map(self.inner, split(self.bracketed(), (",", ";"))))

    def matrix(self, tokens: Sequence[Token]) -> Expression:
        marked = [
            token._replace(text="&") if token.font == "&" and not depth else token
            for token, depth in with_depths(tokens)
        ]
        rows = tuple(
            tuple(map(self.inner, split(row, ("&",))))
            for row in split(marked, (ROW,))
            if any(t.text not in ("&", GAP) for t in row)
        )
        if len({len(row) for row in rows}) != 1:
            raise self.refuse("the rows of the matrix differ in length")
        return Vector(tuple(row[0] for row in rows)) if len(rows[0]) == 1 else Matrix(rows)

    def function(self) -> Expression:
        name = FUNCTIONS[self.take().text]
        scripts = {}
        while self.stream.peek() in ("^", "_"):
            mark = self.take().text
            scripts[mark] = self.inner(self.stream.argument())
        if isinstance(scripts.get("^"), Unary) or ("_" in scripts and name != "log"):
            raise self.refuse(f"what is attached to `{name}` could mean several things")
        if self.stream.peek() in ("(", "[", "\\{"):
            arguments = self.arguments()
        else:
            factors = [self.factor()]
            while self.begins_factor() and self.stream.peek() not in FUNCTIONS and len(factors) < _DEEPEST:
                factors.append(self.factor())
            arguments = (reduce(times, factors),)
            if len(factors) > 1 + isinstance(factors[0], Number) or self.stream.peek() == "/":
                self.doubt(f"`{name}` has no brackets: read as `{show(Call(name, arguments))}`")
        result: Expression = Call(name, arguments)
        if "_" in scripts:
            result = Binary("/", result, Call("log", (scripts["_"],)))
        return Binary("^", result, scripts["^"]) if "^" in scripts else result

    def named(self) -> Expression:
        self.near = letter = self.stream.stack[-1]
        self.doubt_word()
        symbol = read_symbol(self.stream, self.context.index, self.context.variants)
        if len(symbol.powers) + symbol.primes + symbol.dots > _DEEPEST:
            raise self.refuse(f"it is nested more than {_DEEPEST} levels deep")
        if (
            symbol.name == "Delta"
            and not symbol.powers
            and self.stream.peek() == "t"
            and self.stream.accept("t")
        ):
            symbol.name = "Delta_t"
        if symbol.doubt:
            self.doubt(symbol.doubt)
        if self.found.looks.setdefault(symbol.name, symbol.look) != symbol.look:
            self.doubt(f"two symbols that look different are both read as `{symbol.name}`")
        if symbol.name == "Delta" and is_letter(self.stream.peek()) and not symbol.powers:
            self.doubt("`\\Delta` is read as a factor, but may be an operator")
        if (
            letter.font == "\\operatorname"
            and len(symbol.name) > 1
            and self.begins_factor()
            and self.stream.peek() != "("
        ):
            raise self.refuse(f"the claim language has no `{symbol.name}`")
        if symbol.name == "d" and (
            self.stream.peek() == "t" or (letter.font == "\\rm" and self.begins_factor())
        ):
            raise self.refuse("it holds a differential")
        if symbol.name == "e" and (exponential := self.exponential(symbol, letter)):
            return exponential
        if self.context.spatial and (found := re.fullmatch(r"(\w+)_(t|xx|yy)", symbol.name)):
            symbol.name = found[1]
            return Call("rate" if found[2] == "t" else DIFFUSION, (self.applied(symbol, letter),))
        if (
            symbol.primes
            and self.context.state
            and symbol.name not in self.context.state
            and self.stream.peek() != "("
        ):
            symbol.name, symbol.primes = symbol.name + "_prime" * symbol.primes, 0
        result = self.applied(symbol, letter)
        for _ in range(symbol.primes + symbol.dots):
            if isinstance(result, Call) and result.function == symbol.name:
                if (
                    len(result.arguments) > 1
                    or not isinstance(result.arguments[0], Name)
                    or symbol.primes > 1
                ):
                    raise self.refuse(f"write the derivative of `{symbol.name}` with `diff` and `at`")
                result = Call("diff", (result, *result.arguments))
            else:
                result = Call("rate", (result,))
        return reduce(self.raised, symbol.powers, result)

    def doubt_word(self) -> None:
        letters = self.stream.stack[:-9:-1]
        run = re.match(
            r"[A-Za-z]*", "".join(" " * (k > 0 and one.spaced) + one.text for k, one in enumerate(letters))
        )
        word = run[0] if run and len(letters[0].text) == 1 else ""
        if len(word) > 2 and (word in GREEK or word in FUNCTIONS or word in ("and", "for", "where", "with")):
            self.doubt(f"`{word}` has no backslash, and is read as a product of letters")

    def exponential(self, symbol: Symbol, letter: Token) -> Expression | None:
        if not symbol.powers:
            return parse("exp(1)") if letter.font == "\\rm" else None
        exponent = self.inner(symbol.powers[0])
        is_constant = bool(re.fullmatch(r"-?\d+", show(exponent)))
        if letter.font != "\\rm" and "e" in self.context.variables:
            if is_constant:
                return None
            self.doubt(f"`e` is also a variable; its power is read as `exp({show(exponent)})`")
        elif letter.font != "\\rm" and is_constant:
            self.doubt(f"`e` may be a variable; its power is read as `exp({show(exponent)})`")
        result: Expression = Call("exp", (exponent,))
        return reduce(self.raised, symbol.powers[1:], result)

    def applied(self, symbol: Symbol, letter: Token) -> Expression:
        """The name, with the bracket after it if that is no factor."""
        name, context = symbol.name, self.context
        if symbol.step is not None:
            return self.stepped(name, symbol.step)
        if self.stream.peek() != "(" and not (self.stream.peek() == "[" and context.index):
            self.found.bare.add(name)
            return Name(name)
        opening = self.stream.stack[-1]
        inside = self.bracketed()
        text = joined(inside).replace("\\", "")
        if context.index and (step := re.fullmatch(rf"{context.index[-1]}([-+]\d)?", text)):
            return self.stepped(name, int(step[1] or 0))
        time = re.escape(context.time)
        if re.fullmatch(rf"{time}|t" + (r"|[xy,]+,t|t,[xy,]+" if context.spatial else ""), text):
            self.found.timed.add(name)
            return Name(name)
        if re.match(rf"{time}-", text) and (name in context.state or name not in context.variables):
            lags = [("+" if sign == "-" else "-", term) for sign, term in terms(self.inner(inside))[1:]]
            return Call("delayed", (Name(name), total(lags)))
        pieces = split(inside, (",", ";"))
        is_single = bool(re.fullmatch(r"[\d.]+", text)) or is_symbol(inside)
        # `x(y^*)^2` is a product: the bracket is there for the power.
        is_single &= self.stream.peek() != "^" or not any(token.text == "^" for token in inside)
        if name in context.state and is_single and text not in context.variables:
            raise self.refuse(f"`{name}({excerpt(inside)})` is a value at one time")
        is_function = name in context.functions or letter.font == "\\operatorname" or len(pieces) > 1
        if is_function or (is_single and name not in context.variables):
            if not is_function and name[0].islower() and not _LIKE_A_FUNCTION.fullmatch(name):
                self.doubt(
                    f"`{name}({excerpt(inside)})` is read as the value of a function, but may be a product"
                )
            return Call(name, tuple(map(self.inner, pieces)))
        if is_single or (_LIKE_A_FUNCTION.fullmatch(name) and name not in context.variables):
            self.doubt(
                f"`{name}({excerpt(inside)})` is ambiguous: read as a product, but `{name}` may be a function"
            )
        self.stream.push([opening, *inside, opening._replace(text=OPENING[opening.text])])
        return Name(name)

    def stepped(self, name: str, step: int) -> Expression:
        if step not in (0, 1):
            raise self.refuse(
                f"`{name}` is taken at step {step:+}, and a map knows only this step and the next"
            )
        self.found.timed.add(name)
        return Call("next", (Name(name),)) if step else Name(name)
