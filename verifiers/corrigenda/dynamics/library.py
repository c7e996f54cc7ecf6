"""Every built-in function, loaded."""

from importlib import import_module

from corrigenda.dynamics.registry import FUNCTIONS

for _topic in (
    "algebra",
    "calculus",
    "quantifiers",
    "field",
    "equilibria",
    "bifurcations",
    "stability",
    "orbits",
):
    import_module(f"corrigenda.dynamics.functions.{_topic}")

SIGNATURES = {name: function.signature for name, function in FUNCTIONS.items()}

__all__ = ["FUNCTIONS", "SIGNATURES"]
