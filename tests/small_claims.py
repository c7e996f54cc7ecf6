"""Claims of one part, written in a line and judged in this process."""

import json

from corrigenda.judging.verdict import judge
from corrigenda.kernel.meaning.elaboration import Elaborator
from corrigenda.kernel.meaning.library import SIGNATURES
from corrigenda.kernel.terms import both
from corrigenda.language.loader import parse_claim
from corrigenda.language.parser import parse, parse_assignments
from corrigenda.results import VERIFIERS, Settings


def term(text):
    """A number as a term, or a condition as one that is false where it is undefined."""
    value = Elaborator().value(parse(text))
    return both(value.defined, value.term) if value.is_condition else value.term


def part(then, model=None, **keys):
    lines = ["format = 1", 'label = "Small"']
    if model:
        lines += ["[model]", *(f"{key} = {json.dumps(value)}" for key, value in model.items())]
    keys = {"name": "only", "then": then} | {key: value for key, value in keys.items() if value}
    lines += ["[[part]]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items())]
    return parse_claim("\n".join(lines), "small.toml", SIGNATURES).parts[0]


def judged(then, *, at="", verifiers=VERIFIERS, **keys):
    pins = parse_assignments(at) if at else ()
    result = judge(part(then, **keys), Settings(verifiers=verifiers, examples=8, at=pins))
    assert not result.fault
    return result


def pins_of(witness):
    return ", ".join(f"{name} = {value}" for name, value in (witness or {}).items())


def check(verdict, then, **keys):
    """Assert the verdict, and that a counterexample fails again when it goes back in through `--at`."""
    result = judged(then, **keys)
    assert result.verdict == verdict, result.reason
    if result.witness:
        assert judged(then, **keys | {"at": pins_of(result.witness)}).verdict == "refuted"
    return result
