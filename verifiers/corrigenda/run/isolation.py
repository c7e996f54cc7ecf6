"""Keeps a part's verdict from depending on the parts that its process checked before.

Budgets count work, and work that a cache spares is not counted. So each part starts with empty caches.
"""

import sys


def forget() -> None:
    """Empty the package's bounded caches. The unbounded ones hold tables that depend on no part."""
    for name, module in list(sys.modules.items()):
        if name.startswith("corrigenda."):
            for value in list(vars(module).values()):
                if hasattr(type(value), "cache_clear") and value.cache_info().maxsize is not None:
                    value.cache_clear()
