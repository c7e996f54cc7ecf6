"""Imports point one way, between folders and inside them, and the package names no paper."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import corrigenda

PACKAGE = Path(corrigenda.__file__).parent
LAYERS = [
    {"language"},
    {"kernel", "manuscript", "results"},
    {"numerics"},
    {"search"},
    {"symbolic", "precision", "properties"},
    {"judging"},
    {"run"},
    {"report"},
]
"""Lowest first. Names in one set may not import each other. All else is the interface, and lies on top."""
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def level(module):
    return next((k for k, layer in enumerate(LAYERS) if module.split(".")[0] in layer), len(LAYERS))


def imported(path):
    """Those inside functions and those for the type checker too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for name in (name.removeprefix("corrigenda.") for name in names if name.startswith("corrigenda.")):
            if (module := name if name in MODULES else name.rpartition(".")[0]) in MODULES:
                yield module


IMPORTS = {module: set(imported(path)) for module, path in MODULES.items()}


def test_imports_point_to_lower_layers_only():
    wrong = [
        (module, other)
        for module, others in IMPORTS.items()
        for other in others
        if other.split(".")[0] != module.split(".")[0] and level(module) <= level(other)
        if level(module) < len(LAYERS)
    ]
    assert wrong == []


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


def test_the_kernel_and_the_search_import_nothing_by_a_string():
    lower = (path for module, path in MODULES.items() if level(module) <= level("search"))
    assert [path.name for path in lower if "import_module" in path.read_text(encoding="utf-8")] == []


def test_the_package_names_no_paper():
    papers = [folder.name for folder in (Path(__file__).parents[1] / "claims").iterdir()]
    sources = {path.name: path.read_text(encoding="utf-8").lower() for path in PACKAGE.rglob("*.py")}
    assert papers
    assert [(name, paper) for name, text in sources.items() for paper in papers if paper in text] == []
