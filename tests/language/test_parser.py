import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corrigenda.language import limits
from corrigenda.language.errors import InputError
from corrigenda.language.parser import parse, parse_assignments
from corrigenda.language.printer import show
from corrigenda.language.syntax import Binary, Call, Comparison, Index, Matrix, Name, Number, Unary, Vector
from corrigenda.language.walk import children, walk, with_children

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


def value(node):
    match node:
        case Number():
            return node.value
        case Unary("-", operand):
            return -value(operand)
    left, right = value(node.left), value(node.right)
    operations = {"+": left.__add__, "-": left.__sub__, "*": left.__mul__, "/": left.__truediv__}
    return operations.get(node.operator, left.__pow__)(right)


def depth(node):
    return 1 + max(map(depth, children(node)), default=0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-3^2", -9),
        ("2^3^2", 512),
        ("2**3**2", 512),
        ("2^-1*4", 2),
        ("2^-1^2", Fraction(1, 2)),
        ("8/4/2", 1),
        ("1/2*4", 2),
        ("8 - 4 - 2", 2),
        ("2*-3 + +1", -5),
        ("0.1 + 0.2", Fraction(3, 10)),
        ("1e-3 + .5 + 2.", Fraction(2501, 1000)),
        ("−2²", -4),
        ("2⁻¹·6", 3),
        ("(1 + 1)¹⁰", 1024),
    ],
)
def test_precedence(text, expected):
    assert value(parse(text)) == expected


@pytest.mark.parametrize(
    ("text", "unit"), [("0.148", "1/1000"), ("0.1480", "1/10000"), ("120", "1"), ("1.5e-3", "1/10000")]
)
def test_a_literal_knows_its_last_digit(text, unit):
    assert parse(text).unit == Fraction(unit)


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("not a < b and c or d", "((not (a < b)) and c) or d"),
        ("0 ≤ x ≠ 1 ∧ y ≥ 2", "0 <= x != 1 and y >= 2"),
        ("a × b – c ÷ d", "a*b - c/d"),
        ("x\u00a0+\u202fy\u200b \n", "x + y"),
        ("1e−3", "0.001"),
        ("[x, y]", "(x, y)"),
        ("(0,5)", "(0, 5)"),
        ("[[1,0], [0,1]]", "[[1, 0], [0, 1]]"),
        ("∆ + e\u0301", "Δ + é"),
    ],
)
def test_other_spellings(written, plain):
    assert parse(written) == parse(plain)


def test_chains_keywords_and_columns():
    x = Name("x")
    assert parse("0 < x <= 1") == Comparison(("<", "<="), (parse("0"), x, parse("1")))
    assert parse("at(J[1, 2], x = x)") == Call("at", (Index(Name("J"), (1, 2)),), ((x, x),))
    assert [node.column for node in walk(parse("a ≤  b²·c")) if isinstance(node, Name)] == [1, 6, 9]


@pytest.mark.parametrize(
    ("text", "column", "advice"),
    [
        ("x > 0,5", 6, "`0.5`"),
        ("max(x, 0,5)", 9, "`0.5`"),
        ("(0,05)*x", 3, "`0.05`"),
        ("2x", 2, "`2*x`"),
        ("2(x + 1)", 2, "`2*(`"),
        ("(a)(b)", 4, "*"),
        ("sin x", 5, "`sin(x)`"),
        ("x = 1", 3, "`==`"),
        (r"\frac{a}{b}", 1, "(a)/(b)"),
        (r"2*\alpha", 3, "`alpha`"),
        ("x^{2}", 3, "LaTeX"),
        ("|x|", 1, "abs(x)"),
        ("a && b", 3, "`and`"),
        ("a => b", 3, "implies"),
        ("a AND b", 3, "lower case"),
        ("x²^3", 3, "(x^2)^3"),
        ("xⁿ", 2, "x^n"),
        ("½*x", 1, "1/2"),
        ("f'(x)", 2, "diff"),
        ("a*(b + c", 3, "never closed"),
        ("a + b)", 6, "closes nothing"),
        ("a +", 4, "text ends"),
        ("p[i]", 3, "whole number"),
        ("[[1, 2], [3]]", 1, "rows"),
        ("__import__('os').system('x')", 17, "not part of the language"),
        (" ", 0, "empty"),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_right_spelling(text, column, advice):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert caught.value.faults[0].column == column
    assert advice in str(caught.value)


def test_the_caret_stands_under_the_fault_in_a_long_formula():
    with pytest.raises(InputError) as caught:
        parse("x + " * 200 + "y ? z" + " + x" * 200)
    _, excerpt, caret, *_ = str(pickle.loads(pickle.dumps(caught.value))).splitlines()
    assert excerpt[caret.index("^")] == "?"
    assert len(excerpt) < 120


def test_assignments():
    root = "root(x, x^2 == 2 and x > 0)"
    assert parse_assignments(f"A=1/6,M={root}") == (("A", parse("1/6")), ("M", parse(root)))


@pytest.mark.parametrize(
    ("text", "advice"),
    [("A=0,5", "`0.5`"), ("A=1,A=2", "twice"), ("A==1", "A=1/6"), ("A", "A=1/6"), ("", "A=1/6")],
)
def test_bad_assignments(text, advice):
    with pytest.raises(InputError, match=advice):
        parse_assignments(text)


@pytest.mark.parametrize("terms", [41, 42, 700, 9000])
def test_a_long_sum_keeps_its_value_in_a_shallow_tree(terms):
    signed = [(-1) ** (k * k // 3) * k for k in range(1, terms + 1)]
    tree = parse("".join(f"{term:+}" for term in signed))
    assert value(tree) == sum(signed)
    assert depth(tree) <= limits.DEPTH
    assert pickle.loads(pickle.dumps(tree)) == tree == parse(show(tree))


def test_a_long_conjunction_keeps_its_order():
    names = [f"c{k}" for k in range(500)]
    assert [node.name for node in walk(parse(" and ".join(names))) if isinstance(node, Name)] == names


names = st.sampled_from(["x", "E", "lambda", "α", "k_1", "android"]).map(Name)
literals = st.sampled_from(["0", "2", "0.50", "1e-3", "10"]).map(parse)


def compounds(inner):
    def several(entries, least=1):
        return st.lists(entries, min_size=least, max_size=3).map(tuple)

    signs = st.sampled_from(["==", "!=", "<", "<=", ">", ">="])
    links = several(st.tuples(signs, inner)).map(lambda pairs: tuple(zip(*pairs, strict=True)))
    binaries = st.builds(Binary, st.sampled_from([*"+-*/^", "and", "or"]), inner, inner)
    return binaries | st.one_of(
        st.builds(Unary, st.sampled_from(["-", "not"]), inner),
        st.builds(lambda first, rest: Comparison(rest[0], (first, *rest[1])), inner, links),
        st.builds(Call, st.just("f"), several(inner, 0), several(st.tuples(names, inner), 0)),
        st.builds(Vector, several(inner)),
        st.builds(Matrix, several(st.tuples(inner, inner))),
        st.builds(Index, inner, several(st.integers(1, 3))),
    )


trees = st.recursive(names | literals, compounds, max_leaves=12)


@seeded
@given(trees)
def test_printing_and_parsing_round_trip(tree):
    assert parse(show(tree)) == tree
    assert with_children(tree, children(tree)) == tree


@seeded
@given(trees)
def test_no_printed_parentheses_can_be_spared(tree):
    text, opened = show(tree), []
    for position, character in enumerate(text):
        if character == "(":
            opened.append(position)
        elif character == ")":
            start = opened.pop()
            try:
                assert parse(f"{text[:start]} {text[start + 1 : position]} {text[position + 1 :]}") != tree
            except InputError:
                continue


def test_with_children_fills_each_place():
    a, b, c, d = map(Name, "abcd")
    assert with_children(parse("[[1, 2], [3, 4]]"), (a, b, c, d)) == parse("[[a, b], [c, d]]")
    assert with_children(parse("at(1, x = 2, y = 3)"), (a, b, c)) == parse("at(a, x = b, y = c)")


@seeded
@given(st.text("x1.e,=<-^*()[] ²⁻₁½\u0301\u200b\\'", max_size=12))
def test_any_text_round_trips_or_is_refused_with_a_remedy(text):
    try:
        tree = parse(text)
    except InputError as error:
        assert error.faults[0].remedy
    else:
        assert parse(show(tree)) == tree
