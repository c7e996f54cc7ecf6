import random
import re

import pytest
import sympy

import corrigenda
from corrigenda import cli
from corrigenda.language.parser import parse
from corrigenda.manuscript.conversion import convert
from corrigenda.manuscript.notation import Unreadable

SYMBOLS = {
    "x": "x",
    "y_star": "y^{*}",
    "alpha_xy": r"\alpha_{xy}",
    "r_1": "r_1",
    "epsilon": r"\varepsilon",
    "K_bar": r"\bar{K}",
    "d": "d",
    "R_1": r"\mathcal{R}_1",
    "S": "S",
}


@pytest.mark.parametrize(
    ("latex", "meant"),
    [
        (r"\alpha_{xy} + r_1 + \varepsilon + x^*", "alpha_xy + r_1 + epsilon + x_star"),
        (r"R_0 = \frac{\beta}{\gamma + \mu}", "R_0 = beta/(gamma + mu)"),
        (r"$E_1 = \left(K,\ 0\right).$", "E_1 = (K, 0)"),
        (r"\frac{dx}{dt} = \frac{dx}{d + y}", "x' = d*x/(d + y)"),
        (r"\dot V \leqslant -\frac{\partial f}{\partial x}", "rate(V) <= -diff(f, x)"),
        (r"{y^*}^2 + x^{*2} + S^0 + x_{\max}", "y_star^2 + x_star^2 + S_0 + x_max"),
        (r"\exp{(a + b)t} R_0^{H}", "exp((a + b)*t)*R_0_H"),
        (r"{a + b}c", "a + b*c"),
        (r"\sqrt[3]{x} + \log_2 x + |a||b|", "x^(1/3) + log(x)/log(2) + abs(a)*abs(b)"),
        (r"a \in [0, \infty) \land b \neq 1", "0 <= a and b != 1"),
        (r"S \approx 0.1480", "approx(S, 0.1480)"),
        (r"\Omega = \{(x, y) \in \mathbb R^2 \mid x, y > 0\}", "Omega = x > 0 and y > 0"),
        (r"\left|\begin{array}{cc} a & b \\ c & d \end{array}\right| = 0", "det([[a, b], [c, d]]) == 0"),
        (r"g(u) = u(1 - u)", "g(u) = u*(1 - u)"),
        (r"\newcommand{\half}[1]{\frac{#1}2} \half{a + b}", "(a + b)/2"),
    ],
)
def test_a_formula_is_converted(latex, meant):
    conversion = convert(latex)
    assert (conversion.formulas, conversion.doubts) == ([meant], [])


@pytest.mark.parametrize(
    "latex",
    [
        "a/bc",
        "1/2x",
        "R_0^n",
        "a = 0,5",
        r"\Delta u",
        r"\mu(S)",
        "f(x+1)",
        r"\sin ab",
        "x^23",
        r"2\frac12",
        "e^2",
        "beta x",
        r"\mathcal R + R",
    ],
)
def test_an_ambiguous_formula_is_reported(latex):
    assert convert(latex).doubts


@pytest.mark.parametrize(
    "latex", [r"a \pm b", r"\foo", "(a]", r"\sin^{-1} x", r"\overline{xy}", "", "x =", r"\def\a{\a}\a"]
)
def test_what_has_no_counterpart_is_refused(latex):
    with pytest.raises(Unreadable):
        convert(latex)


def test_the_command_tells_by_its_status_how_sure_it_is(capsys):
    answers = [
        (cli.main(["convert", latex]), *capsys.readouterr()) for latex in (r"-\frac{a}{b}", "a/bc", r"\foo")
    ]
    assert [(status, out) for status, out, _ in answers] == [(0, "-a/b\n"), (3, "a/(b*c)\n"), (2, "")]
    assert "ambiguous" in answers[1][2]
    assert r"`\foo`" in answers[2][2]


@pytest.mark.parametrize(
    ("line", "offer"),
    [
        (r"then = '\frac{x}{2} = \beta x'", "x/2 == beta*x"),
        (r'then = "\frac{x}{2} \leq \beta x"', "x/2 <= beta*x"),
        (r"then = 'x^{2} > 0 and sink(P) \land R0 > beta*x'", "x^2 > 0 and sink(P) and R0 > beta*x"),
        ("then = '0 < 1'\nlet = 'R_{0} = \\beta x'", "R_0 = beta*x"),
    ],
)
def test_latex_in_a_claim_file_is_offered_converted(tmp_path, line, offer):
    path = tmp_path / "a.toml"
    path.write_text(f'format = 1\nlabel = "A"\nforall = "x, beta"\n[[part]]\nname = "i"\n{line}\n')
    with pytest.raises(corrigenda.InputError) as raised:
        corrigenda.load(path)
    assert f"  Converted: {offer}" in str(raised.value).splitlines()


def random_formula(rng, depth):
    if depth == 0:
        return (
            sympy.Symbol(rng.choice(list(SYMBOLS)))
            if rng.random() < 0.8
            else sympy.Integer(rng.randint(2, 12))
        )
    a, b = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    function = rng.choice((sympy.exp, sympy.log, sympy.sqrt, sympy.sin, sympy.tanh, sympy.Abs))
    return rng.choice(
        (a + b, a - b, a * b, a * b, a / b, -a, a**2, a**-3, function(a), a ** sympy.Symbol("x"))
    )


def value(formula, point):
    return complex(formula.evalf(30, subs=point))


def survives(seed):
    """sympy typesets the formula, in one of its styles, and reads the converted text."""
    rng = random.Random(seed)
    formula = random_formula(rng, rng.randint(1, 4))
    if formula.has(sympy.zoo, sympy.nan, sympy.I, sympy.E, sympy.re, sympy.im, sympy.arg, sympy.pi):
        return True
    latex = sympy.latex(
        formula,
        symbol_names={sympy.Symbol(name): f"{{{text}}}" for name, text in SYMBOLS.items()},
        mul_symbol=rng.choice((None, None, "dot", "times")),
        ln_notation=rng.random() < 0.5,
        fold_frac_powers=rng.random() < 0.5,
        long_frac_ratio=rng.choice((None, 2)),
    )
    (text,) = convert(latex).formulas
    names = {name: sympy.Symbol(name) for name in SYMBOLS}
    point = {symbol: sympy.Rational(rng.randint(11, 99), 53) for symbol in names.values()}
    back = sympy.sympify(text, locals=names)
    return back == formula or value(back, point) == pytest.approx(value(formula, point), rel=1e-9)


def test_random_formulas_survive_the_trip_to_latex_and_back():
    assert [seed for seed in range(150) if not survives(seed)] == []


PIECES = re.findall(
    r"\\begin\{\w+\}|\\end\{\w+\}|\S+",
    r"""x y e d t n D 1 23 0.5 . , ; : + - * / = < ^ _ ' { } { } ( ) ( ) [ ] | & \\ $ # #1 % ~ α ² \
    \{ \} \[ \]
    \frac \sqrt \left \right \dot \bar \text \mathrm \sin \exp \log \partial \Delta \in \to \over \quad \infty
    \def \let \newcommand \a \a \iffalse \fi \ifthenelse \input \label \approx \land
    _{n+1} (t) (t-\tau) \frac{d}{dt}
    \begin{cases} \end{cases} \begin{pmatrix} \end{pmatrix} \begin{array} \end{array} \begin \end \overset""",
)


def ends_well(seed):
    rng = random.Random(seed)
    latex = rng.choice(("", " ")).join(rng.choices(PIECES, k=rng.choice((2, 3, 4, 6, 10, 30))))
    try:
        formulas = convert(latex, as_condition=True).formulas
    except Unreadable:
        return True
    return all(parse(formula) for formula in formulas)


def test_any_text_is_converted_to_the_language_or_refused():
    assert all(map(ends_well, range(1500)))


@pytest.mark.parametrize(
    "piece", ["{", "(", "x^{", r"\frac{1}{", r"\sin", "|", "-", "x", "x+", "'", r"\dot", "9"]
)
def test_size_and_depth_are_limited(piece):
    with pytest.raises(Unreadable):
        convert(piece * 2000 + "x")
