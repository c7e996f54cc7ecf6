import pytest

from corrigenda.search.dynamics import methods


@pytest.fixture(autouse=True)
def without_theorems(monkeypatch):
    """The numerics check the theorems, so they must stand without them."""
    monkeypatch.setattr(methods, "_theorems", dict)
