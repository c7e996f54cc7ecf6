"""Edits that might mend a part, from its text alone: planted faults in reverse, the likeliest first."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace

from corrigenda.language.claims import Part
from corrigenda.language.parser import parse
from corrigenda.language.printer import show
from corrigenda.language.syntax import Binary, Expression, Name, Number, Unary
from corrigenda.run.mutation import faults
from corrigenda.run.mutation.edits import Edit, EditSite, conjunct_sites, negated, scaled, sites


def rewordings(part: Part) -> Iterator[Edit]:
    """Another relation or another word, in the hypotheses or the assertion."""
    for site in _own_sites(part):
        yield from faults.relations(site, faults.WEAKER)
        yield from faults.words(site)


def recalculations(part: Part) -> Iterator[Edit]:
    """Another sign, number or symbol. Printed formulas stand on the right, so sites are taken from there."""
    everywhere = _own_sites(part)[::-1]
    own = [site for key in ("then", "given") for site in everywhere if site.key == key]
    defined = [site for site in everywhere if site.key == "let"]
    rules: tuple[tuple[Callable[[EditSite], Iterable[Edit]], list[EditSite]], ...] = (
        (_signs, own),
        (_numbers, own),
        (_signs, defined),
        (_numbers, defined),
        (_lost_factors, own + defined),
        (_symbols, own),
    )
    for rule, places in rules:
        for site in places:
            yield from rule(site)


def redefinitions(part: Part, names: Collection[str]) -> Iterator[Edit]:
    """Another sign or number in one of these definitions, which may be the model's."""
    places = [site for site in sites(part) if site.key == "let" and part.let[site.index].name in names]
    for rule in (_signs, _numbers, _lost_factors):
        for site in reversed(places):
            yield from rule(site)


def omissions(part: Part) -> Iterator[Edit]:
    """The assertion without one of its conditions. Under `exists`, what is left may be a mere range."""
    for site in conjunct_sites(part) if not part.exists else ():
        if isinstance(parent := site.parent, Binary):
            above = replace(site, trail=site.trail[:-1], path=site.path[:-1])
            kept = parent.left if site.path[-1] else parent.right
            yield above.edit("omission", kept, f"without {show(site.node)}")


def _own_sites(part: Part) -> list[EditSite]:
    """Not those in the model's definitions, on which the paper's other claims rest too."""
    shared = part.model.let if part.model else ()
    return [site for site in sites(part) if site.key != "let" or part.let[site.index] not in shared]


def _signs(site: EditSite) -> Iterator[Edit]:
    yield from faults.signs(site)
    node = site.node
    if isinstance(node, Binary) and node.operator == "-" and _operator(site.parent) in ("*", "/"):
        yield site.edit("sign", Binary("-", node.right, node.left))
    elif _is_summand(site) and site.path[-1] == 0:
        yield site.edit("sign", negated(node))
    elif site.key == "let" and not site.path and _operator(node) in ("+", "-", "*", "/"):
        yield site.edit("sign", negated(node), "with the opposite sign")


def _numbers(site: EditSite) -> Iterator[Edit]:
    node = site.node
    if isinstance(node, Binary) and node.operator in ("*", "/", "^"):
        if isinstance(node.right, Number) and node.right.value == 2:
            yield site.edit("exponent" if node.operator == "^" else "coefficient", node.left)
        if node.operator == "*" and isinstance(node.left, Number):
            yield site.edit("coefficient", node.right)
    yield from faults.whole_numbers(site, 1)
    if not (isinstance(node, Number) and node.value == 2 and _operator(site.parent) in ("*", "/", "^")):
        yield from faults.whole_numbers(site, -1)


def _lost_factors(site: EditSite) -> Iterator[Edit]:
    node = site.node
    is_whole = site.key == "let" and not site.path and _operator(node) in ("+", "-", "*", "/")
    if (_is_summand(site) or faults.is_last_side(site) or is_whole) and not isinstance(node, Number):
        yield site.edit("coefficient", scaled("2", node), f"with a factor 2 on {show(node)}")
        yield site.edit("coefficient", Binary("/", node, parse("2")), f"with a factor 1/2 on {show(node)}")
    if is_whole and site.part.model:
        for name in site.part.model.parameters:
            yield site.edit("factor", scaled(name, node), f"with a factor {name}")
    if _is_variable(site) and _operator(site.parent) != "^":
        yield site.edit("exponent", Binary("^", node, parse("2")))


def _symbols(site: EditSite) -> Iterator[Edit]:
    if site.key == "then" and _is_variable(site):
        model = site.part.model
        for group in (model.parameters, model.state) if model else (site.part.forall,):
            if show(site.node) in group:
                yield from (site.edit("symbol", Name(name)) for name in group if name != show(site.node))


def _operator(node: Expression | None) -> str:
    return node.operator if isinstance(node, Binary) else ""


def _is_summand(site: EditSite) -> bool:
    is_leaf = _operator(site.node) not in ("+", "-") and not isinstance(site.node, Unary)
    return is_leaf and _operator(site.parent) in ("+", "-")


def _is_variable(site: EditSite) -> bool:
    arguments = site.part.let[site.index].arguments if site.key == "let" else ()
    node = site.node
    return isinstance(node, Name) and node.name in site.part.variables and node.name not in arguments
