"""The rules of the package's layout, checked on its source."""

import ast
import graphlib
import importlib.util
from pathlib import Path

import steadyrun as sr
from steadyrun.formats import _registry

ROOT = Path(sr.__file__).parent
FILES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in FILES.items()}


def imported_at_load(name):
    package = name if FILES[name].stem == "__init__" else name.rpartition(".")[0]
    found = set()
    for node in TREES[name].body:
        if isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            members = (f"{base}.{alias.name}" for alias in node.names)
            found |= {member if member in FILES else base for member in members}
    return found & FILES.keys() - {name}


GRAPH = {name: imported_at_load(name) for name in FILES}


def test_imports_have_no_cycle():
    assert "steadyrun._results" in GRAPH["steadyrun._show.estimates"]
    graphlib.TopologicalSorter(GRAPH).prepare()


def test_data_flows_one_way():
    later = {
        "adapters": {"_series", "_cli", "formats", "plot"},
        "formats": {"_series", "_show", "_cli", "_results"},
        "_series": {"_show", "_cli", "plot"},
        "_results": {"_show"},
        "_binning_results": {"_show"},
        "_show": {"_cli", "plot"},
    }
    for name, imports in GRAPH.items():
        layer, used = [*name.split("."), ""][1], {[*n.split("."), ""][1] for n in imports}
        assert not used & later.get(layer, set()), name


def test_only_a_format_s_own_file_knows_its_name():
    own = {n: kind for n, kind in _registry._own().formats.items() if _registry._is_builtin(kind)}
    assert len(own) > 10
    constants = {
        module: {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)}
        for module, tree in TREES.items()
    }
    for name, kind in own.items():
        if name not in ("csv", "log", "hdf5"):  # also a style of output, a scale, and an extra
            knowing = {module for module, values in constants.items() if name in values}
            # An adapter imports the program of that name, and its package lists it.
            knowing -= {"steadyrun.adapters", f"steadyrun.adapters.{name}"}
            assert knowing == {kind.__module__}, name
