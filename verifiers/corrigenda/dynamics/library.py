"""Every built-in function, loaded."""

from importlib import import_module

from corrigenda.dynamics.registry import FUNCTIONS
from corrigenda.language.claims import Part
from corrigenda.language.names import free_names

for _topic in (
    "algebra",
    "calculus",
    "quantifiers",
    "field",
    "equilibria",
    "bifurcations",
    "stability",
    "orbits",
    "diffusion",
    "fractional",
    "maps",
    "delays",
):
    import_module(f"corrigenda.dynamics.functions.{_topic}")

SIGNATURES = {name: function.signature for name, function in FUNCTIONS.items()}

__all__ = ["FUNCTIONS", "SIGNATURES", "expected_cost"]


def expected_cost(part: Part) -> int:
    """A rough guess. The functions that take hints, on orbits and stability, are by far the dearest."""
    used = (SIGNATURES.get(name) for name in free_names(part.then.expression))
    return 10 if any(signature and signature.hinted for signature in used) else 1
