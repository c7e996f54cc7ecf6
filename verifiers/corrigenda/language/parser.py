"""Text becomes a syntax tree, by precedence climbing. Nothing is evaluated."""

from fractions import Fraction
from functools import lru_cache
from typing import NoReturn

from corrigenda.language import limits, slips
from corrigenda.language.syntax import (
    Binary,
    Call,
    Comparison,
    Expression,
    Index,
    Matrix,
    Name,
    Number,
    Unary,
    Vector,
)
from corrigenda.language.tokens import BINDING, Binding, refuse, tokenize
from corrigenda.language.walk import children

_LONGEST_RUN = 40
"""Longer sums, conjunctions and disjunctions are bracketed in blocks, which keeps their trees shallow."""
_BLOCK = 16
_CLOSING = {"(": ")", "[": "]"}

_Run = list[tuple[str, Expression]]


@lru_cache(maxsize=4096)
def parse(text: str) -> Expression:
    """The tree of a formula. Raises InputError, with the column and the right spelling."""
    return _Parser(text).rest()


def parse_assignments(text: str) -> tuple[tuple[str, Expression], ...]:
    """The names and values of `A=1/6, M=root(x, x^2 == 2 and x > 0)`."""
    parser = _Parser(text)
    values: dict[str, Expression] = {}
    form = "Write values as `A=1/6,M=0.1`."
    while True:
        name = parser.name(form)
        if name.name in values:
            refuse(text, name.column, f"`{name.name}` is given a value twice", "Keep one of the two.")
        parser.expect("=", form)
        values[name.name] = parser.shallow(parser.expression())
        if parser.kind == "end":
            return tuple(values.items())
        if parser.kind != "," or slips.is_between_digits(text, parser.tokens, parser.position):
            parser.unexpected()
        parser.advance()


@lru_cache(maxsize=4096)
def parse_definition(text: str) -> tuple[str, tuple[str, ...], Expression]:
    """The name, arguments and body of `g(u) = u*(1 - u)`."""
    parser = _Parser(text)
    form = "Write a definition as `name = formula` or `name(x, y) = formula`."
    name = parser.name(form).name
    arguments: list[str] = []
    if parser.kind == "(":
        while not arguments or parser.kind == ",":
            parser.advance()
            argument = parser.name(form)
            if argument.name in arguments:
                refuse(text, argument.column, f"the argument `{argument.name}` is named twice", form)
            arguments.append(argument.name)
        parser.expect(")", form)
    parser.expect("=", form)
    return name, tuple(arguments), parser.rest()


def parse_equation(text: str) -> tuple[str, str, Expression, bool]:
    """Of `u' = -u`, `du/dt = -u` or `next(u) = -u`: u, the right side as text and tree, whether a map."""
    parser = _Parser(text)
    form = (
        "Write each equation in first order, as `x' = formula`, or for a map as `next(x) = formula`. "
        "The language does not hold stochastic, impulsive or partial differential equations."
    )
    name = parser.name(form).name
    if is_map := name == "next" and parser.kind == "(":
        parser.advance()
        name = parser.name(form).name
        parser.expect(")", form)
    elif parser.kind == "/" and name.startswith("d") and name[1:2].isalpha():
        parser.advance()
        if not (time := parser.name(form)).name.startswith("d"):
            refuse(text, time.column, "expected `dt`", form)
        name = name[1:]
    else:
        parser.expect("'", form)
    parser.expect("=", form)
    return name, text[parser.column - 1 :].strip(), parser.rest(), is_map


def parse_names(text: str) -> tuple[str, ...]:
    """The names in `x` or `x, y`."""
    if text.isascii() and text.isidentifier() and text not in ("and", "or", "not"):
        return (text,)
    parser = _Parser(text)
    form = 'List names only, as in ["x", "k_1"]. Conditions on them go under `given`.'
    names = [parser.name(form).name]
    while parser.kind != "end":
        parser.expect(",", form)
        names.append(parser.name(form).name)
    return tuple(names)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = tokenize(text)
        self.position = 0
        self.kind, self.word, self.column = self.tokens[0]
        self.depth = 0

    def advance(self) -> None:
        self.position += 1
        self.kind, self.word, self.column = self.tokens[self.position]

    def expect(self, kind: str, remedy: str) -> None:
        if self.kind != kind:
            self.expected(f"`{kind}`", remedy)
        self.advance()

    def name(self, remedy: str) -> Name:
        if self.kind != "name":
            self.expected("a name", remedy)
        name = Name(self.word, column=self.column)
        self.advance()
        return name

    def rest(self) -> Expression:
        """All the remaining text, as one formula."""
        expression = self.expression()
        if self.kind != "end":
            self.unexpected()
        return self.shallow(expression)

    def expression(self, least: int = Binding.OR) -> Expression:
        """The longest formula from here whose operators bind at least as tightly as `least`."""
        self.depth += 1
        if self.depth > limits.DEPTH:
            self.too_deep(self.column)
        left = self.operand(least)
        while (binding := BINDING.get(self.kind, 0)) >= least:
            run: _Run = []
            tighter = binding + (binding != Binding.POWER)
            while BINDING.get(operator := self.kind) == binding:
                self.position += 1  # `advance`, written out in the two places that see most tokens
                self.kind, self.word, self.column = self.tokens[self.position]
                run.append((operator, self.expression(tighter)))
            if binding == Binding.COMPARISON:
                operators, operands = zip(*run, strict=True)
                left = Comparison(operators, (left, *operands), column=left.column)
            else:
                left = _joined(left, run)
        self.depth -= 1
        return left

    def operand(self, least: int) -> Expression:
        kind, word, column = self.kind, self.word, self.column
        node: Expression
        if kind == "name":
            self.position += 1
            self.kind, self.word, self.column = self.tokens[self.position]
            node = self.call(word, column) if self.kind == "(" else Name(word, column=column)
        elif kind == "number":
            node = self.number(word)
        elif kind in _CLOSING:
            node = self.bracketed()
        elif kind in ("-", "+") or (kind == "not" and least <= Binding.NOT):
            self.advance()
            node = self.expression(Binding.NOT if kind == "not" else Binding.SIGN)
            return node if kind == "+" else Unary(kind, node, column=column)
        elif len(self.tokens) == 1:
            refuse(self.text, 0, "the formula is empty", "Write a formula, or remove the entry.")
        else:
            self.expected("a number, a name or `(`", "An operator or a comma needs a formula on each side.")
        while self.kind == "[":
            node = self.indexed(node)
        return self.raised(node) if self.kind == "superscript" else node

    def number(self, word: str) -> Number:
        if not (exact := _value_and_unit(word)):
            message = f"the number exceeds the limit of {limits.LITERAL_DIGITS:,} digits"
            refuse(self.text, self.column, message, "Round it, or rescale the variable.")
        number = Number(exact[0], exact[1], word, column=self.column)
        self.advance()
        return number

    def raised(self, base: Expression) -> Expression:
        word, column = self.word, self.column
        exponent: Expression = self.number(word.lstrip("+-"))
        if self.kind in ("^", "superscript"):
            refuse(self.text, self.column, "a power of a power is ambiguous", "Write `(x^2)^3` or `x^(2^3)`.")
        if word.startswith("-"):
            exponent = Unary("-", exponent, column=column)
        return Binary("^", base, exponent, column=base.column)

    def indexed(self, operand: Expression) -> Index:
        indices: list[int] = []
        form = "Write an entry as `p[1]` or `J[1, 2]`, and a product as `a*(b + c)`."
        while not indices or self.kind == ",":
            self.advance()
            if self.kind != "number" or not self.word.isdigit():
                self.expected("a whole number as index", form)
            indices.append(int(self.number(self.word).value))
        self.expect("]", form)
        return Index(operand, tuple(indices), column=operand.column)

    def call(self, function: str, column: int) -> Call:
        arguments, keywords, _ = self.entries(in_call=True)
        return Call(function, tuple(arguments), tuple(keywords), column=column)

    def bracketed(self) -> Expression:
        opening, column = self.kind, self.column
        entries, _, has_comma = self.entries(in_call=False)
        if opening == "(" and not has_comma:
            return entries[0]
        rows = tuple(entry.entries for entry in entries if isinstance(entry, Vector))
        if opening == "(" or len(rows) < len(entries):
            return Vector(tuple(entries), column=column)
        if len(set(map(len, rows))) > 1:
            refuse(self.text, column, "the rows of this matrix differ in length", "Write `[[a, b], [c, d]]`.")
        return Matrix(rows, column=column)

    def entries(self, *, in_call: bool) -> tuple[list[Expression], list[tuple[Name, Expression]], bool]:
        """What stands between two brackets: plain entries, keywords, and whether there is a comma."""
        opening, column = self.kind, self.column
        closing = _CLOSING[opening]
        plain: list[Expression] = []
        keywords: list[tuple[Name, Expression]] = []
        commas: list[int] = []
        self.advance()
        while not (self.kind == closing and (commas or in_call)):
            if in_call and self.kind == "name" and self.tokens[self.position + 1][0] == "=":
                name = self.name("")
                self.advance()
                keywords.append((name, self.expression()))
            elif keywords and self.kind != "end":
                self.expected("`name = value`", "Settings come last. To compare, write `==`.")
            else:
                plain.append(self.expression())
            if self.kind != ",":
                break
            commas.append(self.position)
            self.advance()
        if self.kind in ("end", ")", "]") and self.kind != closing:
            refuse(self.text, column, f"this `{opening}` is never closed", f"Add the missing `{closing}`.")
        if self.kind != closing:
            self.unexpected()
        self.advance()
        if commas:
            slips.refuse_decimal_commas(self.text, self.tokens, commas)
        return plain, keywords, bool(commas)

    def shallow(self, expression: Expression) -> Expression:
        if len(self.tokens) > limits.DEPTH:
            level = [expression]
            for _ in range(limits.DEPTH):
                level = [child for node in level for child in children(node)]
            if level:
                self.too_deep(level[0].column)
        return expression

    def too_deep(self, column: int) -> NoReturn:
        message = f"the formula is nested deeper than the limit of {limits.DEPTH} levels"
        refuse(self.text, column, message, "Remove needless parentheses, or split it up.")

    def expected(self, what: str, remedy: str) -> NoReturn:
        found = "the text ends" if self.kind == "end" else f"found `{self.word}`"
        refuse(self.text, self.column, f"expected {what}, but {found}", remedy)

    def unexpected(self) -> NoReturn:
        slips.refuse_token(self.text, self.tokens, self.position)


@lru_cache(maxsize=1024)
def _value_and_unit(literal: str) -> tuple[Fraction, Fraction] | None:
    """None past the limit on digits."""
    mantissa, _, exponent = literal.lower().partition("e")
    if len(literal) > limits.LITERAL_DIGITS or abs(int(exponent or 0)) > limits.LITERAL_DIGITS:
        return None
    whole, _, decimals = mantissa.partition(".")
    shift = int(exponent or 0) - len(decimals)
    above, below = 10 ** max(shift, 0), 10 ** max(-shift, 0)
    return Fraction(int(whole + decimals) * above, below), Fraction(above, below)


def _joined(first: Expression, run: _Run) -> Expression:
    """`first`, followed by operators of one strength and their operands, bracketed from the left."""
    while len(run) > _LONGEST_RUN and BINDING[run[0][0]] != Binding.PRODUCT:
        blocks: _Run = []
        for start in range(0, len(run), _BLOCK):
            (operator, head), *tail = run[start : start + _BLOCK]
            if operator == "-":
                operator, head = "+", Unary("-", head, column=head.column)
            blocks.append((operator, _joined(head, tail)))
        run = blocks
    for operator, operand in run:
        first = Binary(operator, first, operand, column=first.column)
    return first
