"""Terms written in the claim language, for witnesses and messages."""

from flint import fmpq

from corrigenda.kernel.terms import Op, Term

_RELATIONS = {1: "<", 2: "==", 3: "<=", 4: ">", 5: "!=", 6: ">="}
_LOGIC, _SUM, _PRODUCT, _POWER, _ATOM = range(5)


def spell(term: Term) -> str:
    return _spell(term, _LOGIC)


def _spell(term: Term, at_least: int) -> str:
    text, binding = _bare(term)
    return text if binding >= at_least else f"({text})"


def _bare(term: Term) -> tuple[str, int]:
    args = term.args
    match term.op:
        case Op.CONSTANT:
            return str(term.data), _SUM if term.data < 0 else _ATOM if term.data.q == 1 else _PRODUCT
        case Op.VARIABLE:
            return _name(term.data), _ATOM
        case Op.SUM:
            summands = [_scaled(c, arg) for c, arg in zip(term.data[1], args, strict=True)]
            summands += [str(term.data[0])] if term.data[0] else []
            summands.sort(key=lambda text: text.startswith("-"))
            rest = "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in summands[1:])
            return summands[0] + rest, _SUM
        case Op.PRODUCT:
            factors = sorted((_spell(arg, _ATOM), n) for arg, n in zip(args, term.data, strict=True))
            above = "*".join(text if n == 1 else f"{text}^{n}" for text, n in factors if n > 0)
            below = "".join(f"/{text}" if n == -1 else f"/{text}^{-n}" for text, n in factors if n < 0)
            return (above or "1") + below, _PRODUCT
        case Op.POWER if args[1].op == Op.CONSTANT and args[1].data == fmpq(1, 2):
            return f"sqrt({spell(args[0])})", _ATOM
        case Op.POWER:
            return f"{_spell(args[0], _ATOM)}^{_spell(args[1], _ATOM)}", _POWER
        case Op.FUNCTION:
            return f"{term.data}({spell(args[0])})" if args else term.data, _ATOM
        case Op.SIGN:
            return f"{spell(args[0])} {_RELATIONS[term.data]} 0", _SUM
        case Op.AND | Op.OR if args:
            return (" and " if term.op == Op.AND else " or ").join(_spell(arg, _SUM) for arg in args), _LOGIC
        case Op.AND | Op.OR:
            return "0 == 0" if term.op == Op.AND else "0 == 1", _SUM
        case Op.NOT:
            return f"not {_spell(args[0], _SUM)}", _SUM
        case Op.ORACLE:
            return str(term.data) if " " in str(term.data) else f"{term.data}(...)", _ATOM
    names = ", ".join(map(_name, term.bound))
    bound = [f"({names})" if len(term.bound) > 1 else names] if names else []
    function = {Op.CHOICE: "choice", Op.EXISTS: "some", Op.COUNT: "count", Op.ROOT: "root"}[term.op]
    return f"{function}({', '.join([*bound, *map(spell, args)])})", _ATOM


def _name(name: str) -> str:
    return name.replace("'", "x_").replace("#", "_")


def _scaled(coefficient: fmpq, term: Term) -> str:
    above = {1: "", -1: "-"}.get(int(coefficient.p), f"{coefficient.p}*")
    text = _spell(term, _PRODUCT)
    text = f"{coefficient.p}{text[1:]}" if text.startswith("1/") else above + text
    return text + (f"/{coefficient.q}" if coefficient.q != 1 else "")
