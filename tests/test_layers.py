"""The rules of the layout, as the architecture page gives them."""

import ast
import graphlib
import pkgutil
import re

from stabcalc.engine import registry
from tests.examples import ROOT

# A package imports only from its own row and from those below it.
LAYERS = [
    ("__main__", "__init__"),
    ("cli", "api"),
    ("report",),
    ("studies",),
    ("engine",),
    ("problems",),
    ("model",),
    ("inputs",),
    ("result",),
    ("physics",),
    ("dynamics",),
    ("expr",),
    ("numerics", "caveats", "errors", "phrases"),
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
# Where YAML, sympy, JSON or a deferred import come in, and the type of an array.
UNTYPED = {"api.frames", "model.analysis", "model.derivation", "inputs.schema", "inputs.tree", "numerics.arrays"}
TREES = {
    ".".join(path.relative_to(ROOT / "stabcalc").with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in (ROOT / "stabcalc").rglob("*.py")
}


DEFERRED = re.compile(r"stabcalc\.([\w.]+):\w+")
# A declaration only names its Analysis. The registry is what imports it.
DECLARATIONS = {module for module in TREES if module.endswith(".__init__")}


def imports(module):
    """Each module of stabcalc that it names, wherever in the file."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("stabcalc"):
            for name in (f"{node.module}.{each.name}".removeprefix("stabcalc.") for each in node.names):
                is_module = name in TREES or f"{name}.__init__" in TREES
                yield name if is_module else name.rpartition(".")[0]
        elif (
            isinstance(node, ast.Constant)
            and (named := DEFERRED.fullmatch(str(node.value)))
            and module not in DECLARATIONS
        ):
            yield named[1]


EDGES = {(module, imported) for module in TREES for imported in imports(module) if imported}


def test_imports_point_down():
    top = {edge: [name.partition(".")[0] for name in edge] for edge in EDGES}
    assert {edge for edge, (own, other) in top.items() if DEPTH[other] < DEPTH[own]} == set()
    assert not [edge for edge, names in top.items() if set(names) == {"cli", "api"}]


def test_there_is_no_import_cycle_even_among_deferred_imports():
    graph = {module: set() for module in TREES}
    for module, imported in EDGES:
        graph[module].add(imported if imported in TREES else f"{imported}.__init__")
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(TREES)


def test_every_deferred_name_exists():
    constants = (node.value for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.Constant))
    names = {text for text in constants if DEFERRED.fullmatch(str(text))}
    assert names and all(map(pkgutil.resolve_name, names))


def test_nothing_outside_a_problem_knows_it():
    packages = [registry.package(name).removeprefix("stabcalc.") for name in registry.PROBLEMS]
    assert not [
        edge for edge in EDGES for each in packages if edge[1].startswith(each) and not edge[0].startswith(each)
    ]


def test_problems_holds_only_the_problems_and_what_they_share():
    packages = {module.split(".")[1] for module in TREES if module.startswith("problems.")}
    assert packages == {"__init__", "common", *(name.replace("-", "_") for name in registry.PROBLEMS)}


def test_any_stands_only_at_the_edges():
    using = {module for module, tree in TREES.items() for node in ast.walk(tree) if getattr(node, "id", "") == "Any"}
    assert using == UNTYPED
