"""Imports point one way, and the package names no paper."""

import ast
from pathlib import Path

import corrigenda

PACKAGE = Path(corrigenda.__file__).parent
LAYERS = [
    {"language"},
    {"manuscript", "results"},
    {"arithmetic"},
    {"logic"},
    {"dynamics"},
    {"symbolic", "precision", "properties"},
    {"extent", "witness"},
    {"verdict"},
    {"run"},
    {"report"},
]
"""Lowest first. Names in one set may not import each other. All else is the interface, and lies on top."""


def level(name):
    return next((k for k, layer in enumerate(LAYERS) if name in layer), len(LAYERS))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            modules = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (module.split(".")[1] for module in modules if module.startswith("corrigenda."))


def test_imports_point_to_lower_layers_only():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if level(own) < len(LAYERS):
            others = {name for name in imported(path) if name != own and not name.startswith("__")}
            wrong += [(str(path.relative_to(PACKAGE)), name) for name in others if level(name) >= level(own)]
    assert wrong == []


def test_the_package_names_no_paper():
    papers = [folder.name for folder in (Path(__file__).parents[1] / "claims").iterdir()]
    sources = {path.name: path.read_text(encoding="utf-8").lower() for path in PACKAGE.rglob("*.py")}
    assert papers
    assert [(name, paper) for name, text in sources.items() for paper in papers if paper in text] == []
