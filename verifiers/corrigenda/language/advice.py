"""What to say of a name that the language lacks, so that following the advice keeps the user's meaning.

The tables speak only where no function has the name, so an entry falls silent once its function exists.
"""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping

from corrigenda.language.claims import Model
from corrigenda.language.errors import suggest
from corrigenda.language.kinds import Kind
from corrigenda.language.names import GREEK, free_names
from corrigenda.language.shapes import Misfit
from corrigenda.language.signatures import Signature
from corrigenda.language.syntax import Call, Name, Number

NOT_HELD = (
    "The language does not hold time-dependent, stochastic or impulsive models, several delays, "
    "or partial differential equations."
)
_INSTEAD = {
    "a derivative in space": " For diffusion, write the reactions alone, and ask `turing(p, (d1, d2))`.",
    "a delay": " For one delay, write `delayed(x, tau)`.",
    "a fractional derivative": " Write `x' = ...`, and ask `fractional_sink(p, alpha)`.",
}
_SIGNS_OF_A_KIND = {
    "noise": r"d[WB]_?\w?|noise|wiener|brownian|randn?|random",
    "an impulse": r"dirac|dirac_?delta|impulse|pulse",
    "a derivative in space": r"laplacian|laplace|nabla|grad|div|\w+_(xx|yy|zz)",
    "a fractional derivative": r"caputo|fractional",
    "a delay": r"delay(ed)?|lag|lagged",
}
_SYNONYMS = {
    "ln": "log",
    "tr": "trace",
    "inv": "inverse",
    "subs": "at",
    "d": "diff",
    "derivative": "diff",
    "exists": "some",
    "forall": "every",
    "solve": "root",
    "center": "centre",
    "determinant": "det",
    "fixed_point": "equilibrium",
    "steady_state": "equilibrium",
    "asymptotically_stable": "attractor",
    "locally_asymptotically_stable": "attractor",
    "lyapunov_stable": "stable",
    "globally_asymptotically_stable": "globally_stable",
    "basic_reproduction_number": "reproduction_number",
    "uniformly_persistent": "persistent",
    "positively_invariant": "invariant",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
}
"""Only names of exactly the same meaning."""
_STABLE = (
    "If the paper means asymptotically stable, write `attractor(p)`; if it means that every eigenvalue has "
    "negative real part, `sink(p)`. `stable(p)` is stability in Lyapunov's sense, which a centre has."
)
_NEAREST = {
    "locally_stable": _STABLE,
    "stable_node": "Write `sink(p) and node(p)`.",
    "unstable_node": "Write `source(p) and node(p)`.",
    "stable_focus": "Write `sink(p) and focus(p)`.",
    "unstable_focus": "Write `source(p) and focus(p)`.",
    "hyperbolic": "Write `sink(p) or source(p) or saddle(p)`.",
    "unbounded": "`not bounded(R)` says that some orbit from the region is unbounded.",
    "limit_cycle": "Count them with `stable_cycles(p)` and `unstable_cycles(p)`.",
    "sign": "Away from zero, write `x/abs(x)`.",
    "cot": "Write `cos(x)/sin(x)`.",
    "coth": "Write `cosh(x)/sinh(x)`.",
    "sech": "Write `1/cosh(x)`.",
    "csch": "Write `1/sinh(x)`.",
    "sinc": "Write `sin(x)/x`.",
    "log2": "Write `log(x)/log(2)`.",
    "log10": "Write `log(x)/log(10)`.",
}
"""How near the language comes, and where that differs."""


def functions_for(kind: Kind, signatures: Mapping[str, Signature]) -> str:
    names = sorted(name for name, one in signatures.items() if one.needs_model and kind in one.kinds)
    return f"These have one: {', '.join(names)}."


def time_names(model: Model | None) -> set[str]:
    """`t`, and whatever the model's equations differentiate by."""
    heads = (equation.origin.text.partition("=")[0] for equation in model.equations) if model else ()
    written = {head.partition("/")[2].strip()[1:] for head in heads if "/" in head}
    spelt_out = {letter: name for name, letter in GREEK.items()}
    return {"t", "time", *written, *(GREEK.get(name) or spelt_out.get(name, name) for name in written)}


def refuse_other_kind(name: str, times: Collection[str]) -> None:
    """For an undeclared name in a model's equations, which as a parameter would make another model."""
    if name in times:
        remedy = f"As a parameter `{name}` would stand still, and the verdicts be about another model."
        raise Misfit(f"`{name}` is time, on which no equation can depend", f"{NOT_HELD} {remedy}")
    for meaning, pattern in _SIGNS_OF_A_KIND.items():
        if re.fullmatch(pattern, name) or re.fullmatch(pattern, name.lower()):
            remedy = NOT_HELD + _INSTEAD.get(meaning, "")
            remedy += " Declare it only if it is a constant or a plain formula."
            raise Misfit(f"`{name}` is not declared, and looks like {meaning}", remedy)


def refuse_function_of_time(call: Call, is_state: bool, times: Collection[str]) -> None:
    """For a variable with an argument: `x(t - tau)` is no product."""
    name, arguments = call.function, call.arguments
    if not any(free_names(argument).intersection(times) for argument in arguments):
        if is_state and len(arguments) == 1 and isinstance(arguments[0], Number):
            remedy = "Write initial values as a region: `enters(x == 1, x < 2)`. A product needs its `*`."
            raise Misfit(f"`{name}` cannot be taken at a given time", remedy)
        return
    if not is_state:
        raise Misfit(f"`{name}` is a constant, and cannot depend on time", NOT_HELD)
    if len(arguments) > 1:
        raise Misfit(f"`{name}` can depend on time only", NOT_HELD)
    if isinstance(arguments[0], Name):
        remedy = f"Write `{name}` alone. Claims about all times use `invariant`, `enters` or `attracts`."
        raise Misfit(f"`{name}` takes no argument for the time", remedy)
    remedy = f"For a delay, write `delayed({name}, tau)`."
    raise Misfit(f"`{name}` cannot be taken at another time", remedy)


def instead_of_function(name: str, defined: Iterable[str], functions: Collection[str]) -> str:
    word = name[:100].casefold()
    if (same := _SYNONYMS.get(word, word)) in functions:
        return f"Did you mean `{same}`?"
    if word in _NEAREST:
        return _NEAREST[word]
    # A longer name is another notion, and no slip: `asinh`, `semistable_cycles`, `saddle_focus`.
    slips = [
        known
        for known in functions
        if abs(len(known) - len(word)) <= 1
        and not word.endswith(known)
        and (len(known) > 4 or not word.startswith(known))
    ]
    if nearest := difflib.get_close_matches(word, slips, n=1, cutoff=0.75):
        return f"Did you mean `{nearest[0]}`?"
    return suggest(name, defined, f"Define it with `let`, as in `{name}(x) = ...`.")
