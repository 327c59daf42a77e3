"""Rules for the whole package. `lint-imports` checks the layers; these are the rules that it cannot see."""

import ast
from collections import defaultdict
from pathlib import Path

import networkx as nx
import pytest

PACKAGE = Path(__file__).parents[1] / "netpump"


@pytest.fixture(scope="module")
def modules():
    """Each module's syntax tree, by its dotted name."""
    trees = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
        trees[name] = ast.parse(path.read_text(encoding="utf-8"))
    assert "netpump.cli" in trees
    return trees


def repeated_classes(modules):
    homes = defaultdict(list)
    for name, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(name)
    return {name: places for name, places in homes.items() if len(places) > 1}


def imports_by_name(modules):
    return [
        name
        for name, tree in modules.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.alias | ast.Name | ast.Attribute)
        and ast.unparse(node).split(" as ")[0].rpartition(".")[2] in ("import_module", "__import__")
    ]


def import_circles(modules):
    """Every import counts, whether in a function or under TYPE_CHECKING."""
    graph = nx.DiGraph()
    for name, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                graph.add_edges_from((name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{name} has a relative import"
                for alias in node.names:
                    submodule = f"{node.module}.{alias.name}"
                    graph.add_edge(name, submodule if submodule in modules else node.module)
    return [sorted(group) for group in nx.strongly_connected_components(graph) if len(group) > 1]


def test_no_class_name_is_defined_twice(modules):
    assert repeated_classes(modules) == {}


def test_nothing_is_imported_by_name(modules):
    assert imports_by_name(modules) == []


def test_no_files_import_each_other_in_a_circle(modules):
    assert import_circles(modules) == []


def test_each_rule_finds_its_fault():
    modules = {
        "p.a": ast.parse("from p import b\nclass Row: ..."),
        "p.b": ast.parse("def f():\n    from p.a import Row\n    importlib.import_module('x')\nclass Row: ..."),
    }
    assert repeated_classes(modules) == {"Row": ["p.a", "p.b"]}
    assert imports_by_name(modules) == ["p.b"]
    assert import_circles(modules) == [["p.a", "p.b"]]
