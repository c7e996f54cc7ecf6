"""Checks mathematics papers by machine and reports their errata.

The names in `__all__` are the public API. Each is imported when it is first used.
"""

from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = [
    "Claim",
    "ClaimResult",
    "Evidence",
    "Extent",
    "InputError",
    "Part",
    "PartResult",
    "Verdict",
    "check",
    "load",
]

if TYPE_CHECKING:
    from corrigenda.api import check, load
    from corrigenda.language.claims import Claim, Part
    from corrigenda.language.errors import InputError
    from corrigenda.results import ClaimResult, Evidence, Extent, PartResult, Verdict
else:

    def __getattr__(name: str) -> object:
        if name in __all__:
            from corrigenda import results

            if hasattr(results, name):
                return getattr(results, name)
            from corrigenda import api

            return getattr(api, name)
        raise AttributeError(f"module 'corrigenda' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
