"""One whole replay script."""

import ast
import json
import re
import textwrap
from collections.abc import Iterator
from functools import cache, lru_cache, reduce
from importlib.resources import files

from corrigenda.language.claims import Claim, Part
from corrigenda.language.errors import InputError
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.syntax import Binary, Call, Expression, Name
from corrigenda.report.escaping import plain
from corrigenda.report.replay.code import NoReplay
from corrigenda.report.replay.translation import Translator
from corrigenda.results import PartResult, Verdict

_OWN_NAMES = ("sp", "point", "compared", "replay", "STATE", "FIELD", "hypotheses", "assertion", "unknowns")

_SOLVING = (
    *("root", "count", "solutions", "lyapunov", "has_eigenvalues", "spectral_radius", "spectral_abscissa"),
    *("reproduction_number", "transcritical", "pitchfork", "forward", "backward"),
)
"""The helpers that may bring in irrational numbers."""

_NO_THEOREM = re.compile(r"[^;]* is (true|false)(: [^;]*)?")
"""A verdict that needed a theorem about orbits cites it in its reason, after a semicolon."""

_SCRIPT = '''\
"""Recomputes one counterexample in exact arithmetic, with sympy alone. Exits 0 only if it is confirmed."""

{about}

import sympy as sp

point = {{}}  # the value of each name
compared = []  # the comparisons made so far


def replay():
{body}


# What the formulas above call.


{helpers}


if __name__ == "__main__":
    raise SystemExit(0 if replay() else 1)
'''


def script(claim: Claim, part: Part, result: PartResult) -> str:
    """Raises NoReplay where a script could not recompute the failure."""
    if result.verdict is not Verdict.REFUTED:
        raise NoReplay("it rests on a proof, not on a counterexample")
    if not result.rigorous:
        raise NoReplay("the evidence is numerical")
    body = textwrap.indent("\n".join(_body(part, result)), "    ")
    about = [f"{claim.id} ({claim.label}), {part.role} {part.name}", part.says or claim.says]
    comments = (f"# {line}" for text in about for line in textwrap.wrap(plain(text), 100))
    helpers = _helpers_called(f"def replay():\n{body}")
    return _SCRIPT.format(about="\n".join(comments), body=body, helpers="\n\n\n".join(helpers))


def _body(part: Part, result: PartResult) -> Iterator[str]:
    witness = result.witness or {}
    translator = Translator(part, (*_OWN_NAMES, *_helpers()), bool(_NO_THEOREM.fullmatch(result.reason)))
    for name in witness:
        translator.symbol(name)
    of_model = [formula.expression for formula in (part.model.given if part.model else ())]
    carried = [one for one in of_model if translator.code(one).free.intersection(part.exists)]
    given = [
        *(one for one in of_model if one not in carried),
        *(formula.expression for formula in part.given),
    ]
    hypotheses = {show(one): translator.code(one) for one in given}
    body: Expression = reduce(lambda rest, first: Binary("and", first, rest), carried, part.then.expression)
    words, assertion = show(body), translator.code(body)
    if part.exists:
        words = f"for some {', '.join(part.exists)}, {words}"
        assertion = translator.solving("solutions", part.exists, assertion)
    unset = assertion.free.union(*(one.free for one in hypotheses.values())).difference(witness)
    if stray := unset.difference(part.variables):
        raise NoReplay(f"the counterexample gives no value for {min(stray)}")
    closed = translator.apart()
    values = [
        line
        for name, text in witness.items()
        for line in _assignment(closed, translator.symbol(name).text, text)
    ]
    values += [
        f"point[{translator.symbol(name).text}] = sp.Integer(1)  # it drops out" for name in sorted(unset)
    ]
    if any(statement.startswith("FIELD =") for statement in translator.statements):
        yield "global STATE, FIELD"
    if translator.symbols:
        yield f'{", ".join(translator.symbols)} = sp.symbols("{" ".join(translator.symbols)}", real=True)'
    if values:
        yield from ("", "# The counterexample.", *values)
    if translator.statements:
        yield from ("", "# The paper's model and definitions.", *translator.statements)
    if translator.unknowns:
        yield from ("", "# Numbers that are solved for. The claim must hold for each of their values.")
        yield from (
            "unknowns = [",
            *(f"    ({name}, lambda: {values})," for name, values in translator.unknowns),
            "]",
        )
    yield from ("", "hypotheses = [")
    yield from (f"    ({_string(text)}, lambda: {code.text})," for text, code in hypotheses.items())
    yield from ("]", "assertion = (", f"    {_string(words)},", f"    lambda: {assertion.text},", ")")
    yield f"return confirm(hypotheses, assertion{', unknowns' * bool(translator.unknowns)})"


def _assignment(closed: Translator, target: str, text: str) -> Iterator[str]:
    """A value is a fraction, one root of a polynomial, or a formula in those."""
    try:
        node = parse(text)
    except InputError:
        raise NoReplay("the counterexample is too long to be read back") from None
    match node:
        case Call("root", (Name(name), condition)):
            yield f"[point[{target}]] = {closed.solving('root', (name,), closed.code(condition)).text}"
        case _:
            known, code = len(closed.unknowns), closed.code(node)
            yield from (f"[point[{symbol}]] = {values}" for symbol, values in closed.unknowns[known:])
            number = code.exact if code.is_int else code.text
            yield f"point[{target}] = {f'value({number})' if closed.unknowns else number}"


def _string(text: str) -> str:
    """A literal that prints on any terminal."""
    return json.dumps(plain(text).encode("ascii", "backslashreplace").decode())


@cache
def _helpers() -> dict[str, str]:
    source = files(__package__).joinpath("helpers.py.in").read_text(encoding="utf-8")
    blocks = (block.strip() for block in source.split("\n\n\n"))
    return {match[1]: block for block in blocks if (match := re.search(r"(?m)^(?:def|class) (\w+)", block))}


def _helpers_called(source: str) -> list[str]:
    helpers, needed, pending = dict(_helpers()), set[str](), [source]
    if not any(map(_may_be_irrational, ast.walk(ast.parse(source)))):
        helpers["sign"] = "sign = sp.sign  # every number here is a fraction"
    while pending:
        new = _names_in(pending.pop()).intersection(helpers) - needed
        needed |= new
        pending += [helpers[name] for name in new]
    return [text for name, text in helpers.items() if name in needed]


@lru_cache(maxsize=128)
def _names_in(source: str) -> frozenset[str]:
    return frozenset(node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name))


def _may_be_irrational(node: ast.AST) -> bool:
    match node:
        case ast.Attribute(ast.Name("sp"), name):
            return name not in ("Rational", "Integer", "symbols", "Lambda", "diff", "ImmutableMatrix")
        case ast.BinOp(_, ast.Pow(), exponent):
            return not isinstance(exponent, ast.Constant)
    return isinstance(node, ast.Name) and node.id in _SOLVING
