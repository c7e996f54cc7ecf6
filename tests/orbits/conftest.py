import pytest

from corrigenda.dynamics.functions import orbits
from corrigenda.dynamics.questions import Question


@pytest.fixture(autouse=True)
def without_theorems(monkeypatch):
    """The numerics check the theorems, so they must stand without them."""
    for question in vars(orbits).values():
        if isinstance(question, Question):
            monkeypatch.setattr(question, "theorems", "")
