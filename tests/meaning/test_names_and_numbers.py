"""Names are plain, definitions are macros that capture nothing, and numbers are exact."""

import pytest

from corrigenda.language.errors import InputError
from small_claims import check, part


@pytest.mark.parametrize(
    ("verdict", "then"),
    [
        ("proved", "approx(0.1489, 0.148) and approx(0.1471, 0.148)"),
        ("refuted", "approx(0.149, 0.148)"),
        ("refuted", "approx(0.147, 0.148)"),
        ("proved", "approx(-0.1489, -0.148)"),
        ("refuted", "approx(0.148, -0.148)"),
        ("proved", "approx(0.1002, 0.1)"),
        ("refuted", "approx(0.1002, 0.1000)"),
        ("proved", "approx(100.9, 100)"),
        ("refuted", "approx(101, 100)"),
        ("proved", "approx(0.0019, 1e-3)"),
        ("refuted", "approx(0.0019, 1.0e-3)"),
        ("refuted", "approx(sqrt(2)^2 + 0.001, 2.000)"),
    ],
)
def test_approx_allows_less_than_one_unit_of_the_last_digit(verdict, then):
    check(verdict, then)


@pytest.mark.parametrize(
    ("then", "keys"),
    [
        ("sin(pi) != 0", {"forall": "pi", "given": "pi == 3"}),
        ("pi == 3", {"let": "pi = 3"}),
        ("trace == 2", {"let": "trace = 2"}),
        ("exp(2) == 4", {"let": "exp(x) = 2*x"}),
        ("count(pi, pi^2 == 4) == 2", {}),
        ("f(y, x) == y - x", {"forall": "x, y", "let": "f(x, y) = x - y"}),
        ("at(x - y, x = y, y = x) == y - x", {"forall": "x, y"}),
        ("n(x) == 2", {"forall": "x", "given": "x > 0", "let": "n(c) = count(x, x^2 == c)"}),
        ("n(x) == 2", {"forall": "x, c", "given": "x > 0", "let": "n(c) = count(x, x^2 == c)"}),
        ("at(count(x, x^2 == c), c = x) == 2", {"forall": "x, c", "given": "x > 0"}),
        ("every(x, some(y, y > x and some(x, x > y)))", {}),
        ("at(D, q = 3) == 8 and root(q, D == 0)^2 == 1", {"forall": "q", "let": "D = q^2 - 1"}),
        ("dg(3*u) == 6*u", {"forall": "u", "let": ["g(u) = u^2", "dg(u) = diff(g(u), u)"]}),
        ("D(x^2) == 2*x", {"forall": "x", "let": "D(e) = diff(e, x)"}),
    ],
)
def test_names(then, keys):
    check("proved", then, **keys)
    check("refuted", f"not ({then})", **keys)


@pytest.mark.parametrize(
    ("then", "keys", "message"),
    [
        ("f(5) == 7", {"let": ["E = 1", "D = E + 1", "f(E) = E + D"]}, "both a definition and a bound name"),
        ("sink(0)", {"let": "exp = 3", "model": {"equations": ["x' = 1 - exp(x)"]}}, "is not a function"),
    ],
)
def test_a_name_that_would_be_captured_is_refused(then, keys, message):
    with pytest.raises(InputError, match=message):
        part(then, **keys)
