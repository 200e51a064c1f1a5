"""Each folder imports only from the folders before it, however the import is written."""

import ast

import pytest
from support import ROOT

from netgen.public_names import EVERYDAY, MOVED

PACKAGE = ROOT / "netgen"
LAYERS = [
    "netlist",
    "logic",
    "arithmetic",
    "lang",
    "simulation",
    "lowering",
    "lifting",
    "synthesis",
    "passes",
    "optimiser",
    "formats",
    "verify",
    "analysis",
    "drawing",
    "schumacher",
    "compression",
    "jobs",
    "cli",
]
ENTRY_POINTS = ("__init__.py", "__main__.py", "public_names.py")
IMPORTS_BY_NAME = ("importlib", "import_module", "__import__", "modules", "runpy", "pkgutil")
MOST_FILES = 14


def defining_folder(dotted_name):
    """A name that a folder offers on behalf of another counts as the other's."""
    for package, table in {"netgen": EVERYDAY, **MOVED}.items():
        for folder, names in table.items():
            if dotted_name in [f"{package}.{name}" for name in names]:
                return folder.split(".")[0]
    return dotted_name.split(".")[1] if dotted_name.startswith("netgen.") else None


def names_used(tree):
    """Every imported name, and every attribute taken from one."""
    bound = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
            bound |= {alias.asname or alias.name: alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            names = {alias.asname or alias.name: f"{module}.{alias.name}" for alias in node.names}
            yield from names.values()
            bound |= names
        elif isinstance(node, ast.Name) and node.id == "__import__":
            yield node.id
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in bound:
            yield f"{bound[ast.unparse(node.value)]}.{node.attr}"


def upward_imports(source, folder):
    """The files directly in the package, whose folder is None, may import no folder at all."""
    forbidden = LAYERS[LAYERS.index(folder) + 1 :] if folder else LAYERS
    return [
        name
        for name in names_used(ast.parse(source))
        if defining_folder(name) in forbidden
        or name.startswith(".")
        or (not name.startswith("netgen.") and set(name.split(".")) & set(IMPORTS_BY_NAME))
    ]


def test_no_import_goes_upward():
    for path in PACKAGE.glob("**/*.py"):
        first, *rest = path.relative_to(PACKAGE).parts
        if first not in (*ENTRY_POINTS, LAYERS[-1]):  # Nothing is above these.
            source = path.read_text(encoding="utf-8")
            assert not upward_imports(source, first if rest else None), path


@pytest.mark.parametrize(
    "source",
    [
        "from netgen.jobs.sweeps import sweep",
        "from netgen import jobs",
        "import netgen.drawing.svg",
        "def late():\n    from netgen.drawing import report",
        "from ..jobs import build",
        "from netgen import convert",
        "from netgen.verify import export",
        "from netgen import verify\nverify.export",
        "import netgen\nnetgen.stats",
        "from importlib import import_module",
        "__import__('netgen.jobs')",
        "import sys\nsys.modules['netgen.jobs']",
    ],
)
def test_a_hidden_upward_import_would_be_noticed(source):
    assert upward_imports(source, "verify")


def test_folders_stay_small_and_have_tests_of_their_own():
    for marker in PACKAGE.glob("**/__init__.py"):
        modules = list(marker.parent.glob("[!_]*.py"))
        assert len(modules) <= MOST_FILES, marker.parent
        if marker.parent.parent == PACKAGE:
            assert list((ROOT / "tests" / marker.parent.name).glob("**/test_*.py")), marker.parent
