"""Every built-in function, loaded."""

# ruff: noqa: F401 (each of these modules registers its functions)
from corrigenda.kernel.meaning.functions import (
    algebra,
    bifurcations,
    branch_points,
    calculus,
    equilibria,
    field,
    orbits,
    quantifiers,
    spectra,
    stability,
)

# isort: split
# These give further meanings to the names above.
from corrigenda.kernel.meaning.functions import delays, diffusion, fractional, maps
from corrigenda.kernel.meaning.registry import FUNCTIONS
from corrigenda.language.claims import Part
from corrigenda.language.names import free_names

SIGNATURES = {name: function.signature for name, function in FUNCTIONS.items()}

__all__ = ["FUNCTIONS", "SIGNATURES", "expected_cost"]


def expected_cost(part: Part) -> int:
    """A rough guess. The functions that take hints, on orbits and stability, are by far the dearest."""
    used = (SIGNATURES.get(name) for name in free_names(part.then.expression))
    return 10 if any(signature and signature.hinted for signature in used) else 1
