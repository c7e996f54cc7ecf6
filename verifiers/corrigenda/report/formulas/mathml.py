"""Formulas as MathML, built as a tree so that no text of theirs can become markup."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, tostring

from markupsafe import Markup

from corrigenda.language.names import GREEK
from corrigenda.language.printer import binding_of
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
from corrigenda.language.tokens import BINDING, Binding
from corrigenda.report.escaping import plain

Row = list[Element]
"""Elements side by side."""

_SUBSCRIPTED = re.compile(rf"([^\W\d_]|{'|'.join(GREEK)})(?:_([^\W_]+)|(\d+))")
_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "-": "−"}
_CONNECTIVES = {"implies": "⇒", "iff": "⇔"}
_INFIX_CALLS = {"approx": Binding.COMPARISON, "implies": Binding.OR - 1, "iff": Binding.OR - 1}
_BREAK_AFTER = frozenset(("=", "≠", "<", ">", "≤", "≥", "≈", "+", "−", ",", ":", "⇒", "⇔", "and", "or"))
_TIMES = "\u2062"
_LONGEST_PIECE = 16


def markup(row: Row) -> Markup:
    """Browsers do not break a formula into lines, so each piece between operators is a formula of its own."""
    pieces: list[Row] = [[]]
    for element in row:
        if element.text == "(" and len(pieces[-1]) > _LONGEST_PIECE:
            pieces.append([])
        pieces[-1].append(element)
        if element.tag == "mo" and element.text in _BREAK_AFTER and element.get("form") != "prefix":
            pieces.append([])
    formulas = (_with_marks_joined(_element("math", piece)) for piece in pieces if piece)
    return Markup("<wbr>".join(tostring(one, encoding="unicode", method="html") for one in formulas))


def _with_marks_joined(element: Element) -> Element:
    """Marked symbols that stand side by side become one mark."""
    children = [_with_marks_joined(child) for child in element]
    if element.tag not in ("math", "mrow", "msqrt", "mtd"):
        return element
    element[:] = []
    for marked, group in groupby(children, key=lambda child: child.get("class") == "changed"):
        run = list(group)
        if marked and len(run) > 1:
            for child in run:
                del child.attrib["class"]
            run = [_element("mrow", run, **{"class": "changed"})]
        element.extend(run)
    return element


def typeset(node: Expression) -> Row:
    match node:
        case Number():
            return [_leaf("mn", node.text)]
        case Name(text):
            return [name(text)]
        case Unary("not", operand):
            return [_leaf("mo", "not", lspace="0", rspace="0.35em"), *_operand(operand, Binding.NOT)]
        case Unary(_, operand):
            least = Binding.SIGN + 1 if isinstance(operand, Unary) else Binding.PRODUCT
            return [_leaf("mo", "−", form="prefix"), *_operand(operand, least)]
        case Binary("/", top, bottom):
            return [_element("mfrac", [_group(typeset(top)), _group(typeset(bottom))])]
        case Binary("^", base, exponent):
            return [_element("msup", [_group(_operand(base, Binding.ATOM)), _group(typeset(exponent))])]
        case Binary("*", left, right):
            first, second = _operand(left, Binding.PRODUCT), _factor(right)
            return [*first, _times(first[-1], second[0]), *second]
        case Binary("+" | "-" as operator, left, right):
            signed = isinstance(right, Unary)
            second = _operand(right, Binding.ATOM if signed else Binding.PRODUCT)
            return [*_operand(left, Binding.SUM), sign(operator), *second]
        case Binary(operator, left, right):
            # An "and" within an "or" gets the parentheses that the language lets it go without.
            sides = [_operand(side, Binding.NOT) for side in (left, right)]
            if binding_of(left) == BINDING[operator]:
                sides[0] = typeset(left)
            return [*sides[0], _leaf("mo", operator, lspace="0.5em", rspace="0.5em"), *sides[1]]
        case Comparison(operators, operands):
            row = _operand(operands[0], Binding.SUM)
            for operator, operand in zip(operators, operands[1:], strict=True):
                row += [sign(operator), *_operand(operand, Binding.SUM)]
            return row
        case Vector(entries):
            return _fenced(listed(map(typeset, entries)))
        case Matrix(rows):
            lines = [_element("mtr", [_element("mtd", typeset(entry)) for entry in row]) for row in rows]
            return _fenced([_element("mtable", lines)])
        case Index(operand, indices):
            place = listed([_leaf("mn", str(index))] for index in indices)
            return [*_operand(operand, Binding.ATOM), *_fenced(place, "[]")]
    assert isinstance(node, Call)
    return _call(node)


def name(text: str) -> Element:
    if match := _SUBSCRIPTED.fullmatch(text):
        below = match[2] or match[3]
        index = _leaf("mn", below) if below.isdigit() else _leaf("mi", GREEK.get(below, below))
        return _element("msub", [name(match[1]), index])
    return _leaf("mi", GREEK.get(text, text))


def sign(operator: str) -> Element:
    return _leaf("mo", _SIGNS.get(operator, operator), form="infix")


def derivative(variable: str) -> Row:
    return [_element("mover", [name(variable), _leaf("mo", "˙")], accent="true")]


def listed(rows: Iterable[Row]) -> Row:
    return [element for row in rows for element in (sign(","), *row)][1:]


def _call(node: Call) -> Row:
    match node.function, node.arguments:
        case "sqrt", (operand,):
            return [_element("msqrt", typeset(operand))]
        case "abs", (operand,):
            return _fenced(typeset(operand), "||")
        case "implies" | "iff", (left, right):
            first, second = (_operand(side, Binding.OR) for side in (left, right))
            return [*first, sign(_CONNECTIVES[node.function]), *second]
        case "approx", (quantity, literal):
            return [*typeset(quantity), sign("≈"), *typeset(literal)]
    arguments = [typeset(argument) for argument in node.arguments]
    settings = [[name(key.name), sign("="), *typeset(value)] for key, value in node.keywords]
    return [name(node.function), *_fenced(listed((*arguments, *settings)))]


def _operand(node: Expression, least: int) -> Row:
    row = typeset(node)
    binding = _INFIX_CALLS.get(node.function, Binding.ATOM) if isinstance(node, Call) else binding_of(node)
    return row if binding >= least else _fenced(row)


def _factor(node: Expression) -> Row:
    """A fraction bar is bracket enough; a leading minus is not."""
    is_fraction = isinstance(node, Binary) and node.operator == "/"
    return typeset(node) if is_fraction else _operand(node, Binding.SIGN + 1)


def _times(before: Element, after: Element) -> Element:
    """A dot where setting two factors side by side would read as one number or one word."""
    first = next(leaf for leaf in after.iter() if leaf.text)
    words = any(leaf.tag == "mi" and len(leaf.text or "") > 1 for leaf in (before, first))
    if words or first.tag == "mn" or (before.tag == "mn" and after.tag == "mfrac"):
        return _leaf("mo", "⋅", form="infix")
    return _leaf("mo", _TIMES, lspace="0.08em", rspace="0")


def _fenced(row: Row, pair: str = "()") -> Row:
    if any(inner.tag in ("mfrac", "mtable") for element in row for inner in element.iter()):
        return [_element("mrow", [_leaf("mo", pair[0]), *row, _leaf("mo", pair[1])])]
    opening, closing = (_leaf("mo", fence, stretchy="false", lspace="0", rspace="0") for fence in pair)
    return [opening, *row, closing]


def _group(row: Row) -> Element:
    return _element("mrow", row)


def _leaf(tag: str, text: str, **attributes: str) -> Element:
    leaf = Element(tag, attributes)
    leaf.text = plain(text)
    return leaf


def _element(tag: str, children: Sequence[Element], **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(children)
    return element
