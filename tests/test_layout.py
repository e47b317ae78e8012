"""Folders and modules depend on each other in one direction, and no method's rule names another."""

import ast
import importlib.util
import re
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
KERNEL = ROOT / "maxdpll_backend" / "kernel"
PACKAGES = {
    "maxdpll_backend": ROOT / "maxdpll_backend",
    "maxdpll_backend.adapters": ROOT / "adapters",
}


def cycles(graph):
    """One cycle of each tangle, as its edges."""
    tangles = [nodes for nodes in nx.strongly_connected_components(graph) if len(nodes) > 1]
    return [nx.find_cycle(graph.subgraph(nodes)) for nodes in tangles]


def includes(kernel):
    """The graph of folders. The table in `solvers` is apart from each of that folder's methods."""
    graph = nx.DiGraph()
    for file in kernel.rglob("*.[ch]pp"):
        folder = file.parent.relative_to(kernel).as_posix()
        for header in re.findall(r'^#include "(.*)/', file.read_text("utf-8"), re.MULTILINE):
            graph.add_edge(folder, header)
    return graph


def imports(packages):
    """The graph of modules. Imports inside functions and for type checkers count too."""
    files = {}
    for package, folder in packages.items():
        for file in folder.rglob("*.py"):
            parts = file.relative_to(folder).with_suffix("").parts
            files[".".join([package, *parts]).removesuffix(".__init__")] = file
    graph = nx.DiGraph()
    for module, file in files.items():
        package = module if file.stem == "__init__" else module.rpartition(".")[0]
        for node in ast.walk(ast.parse(file.read_bytes())):
            targets = []
            if isinstance(node, ast.Import):
                targets = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                members = [f"{base}.{alias.name}" for alias in node.names]
                targets = [member if member in files else base for member in members]
            graph.add_edges_from((module, target) for target in targets if target in files)
    return graph


def between_siblings(modules):
    """An import counts between the two children of the package that holds both of its ends."""
    graph = nx.DiGraph()
    for edge in modules.edges:
        source, target = (name.split(".") for name in edge)
        for depth, (a, b) in enumerate(zip(source, target, strict=False), 1):
            if a != b:
                graph.add_edge(".".join(source[:depth]), ".".join(target[:depth]))
                break
    return graph


def methods_named(kernel):
    """Pairs of a file of the policy and a method of another folder that its code names."""
    table = (kernel / "solvers" / "methods.cpp").read_text("utf-8")
    aliases = dict(re.findall(r"namespace (\w+) = (\w+);", table))
    homes = {folder.name: folder.name for folder in kernel.glob("solvers/*/")}
    for name, folder in re.findall(r'\{\{"(\w+)".*?(\w+)::', table, re.DOTALL):
        homes[name] = aliases.get(folder, folder)
    found = set()
    for file in [*kernel.glob("solvers/*/bid.cpp"), *kernel.glob("portfolio/*.[ch]pp")]:
        code = re.sub(r"//.*", "", file.read_text("utf-8"))
        for name, home in homes.items():
            # As a namespace, a folder or a string. The bare word may be a formula's feature.
            mention = rf'\b{name}::|::{name};|solvers/{name}/|"{name}"'
            if home != file.parent.name and re.search(mention, code):
                found.add((file.relative_to(kernel).as_posix(), name))
    return found


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.fixture(scope="module")
def modules():
    return imports(PACKAGES)


def test_no_kernel_folders_include_each_other():
    graph = includes(KERNEL)
    assert graph.has_edge("solvers", "solvers/oll")
    assert cycles(graph) == []


def test_no_modules_import_each_other(modules):
    assert modules.has_edge("maxdpll_backend", "maxdpll_backend.solver")
    assert cycles(modules) == []


def test_no_packages_import_each_other(modules):
    assert cycles(between_siblings(modules)) == []


def test_the_policy_names_no_other_method():
    assert methods_named(KERNEL) == set()


def test_every_kernel_folder_has_a_readme():
    folders = {file.parent for file in KERNEL.rglob("*.[ch]pp")}
    assert [folder for folder in folders if not (folder / "README.md").exists()] == []


def test_a_cycle_of_folders_is_found(tmp_path):
    files = {"lp/a.hpp": '#include "solvers/x/b.hpp"', "solvers/x/c.cpp": '#include "lp/d.hpp"'}
    assert len(cycles(includes(write(tmp_path, files)))) == 1


@pytest.mark.parametrize(
    "back", ["from . import a", "from .a import x", "import p.a", "def f():\n  from p import a"]
)
def test_a_cycle_of_modules_is_found(tmp_path, back):
    files = {"__init__.py": "", "a.py": "from .b import y", "b.py": back}
    assert len(cycles(imports({"p": write(tmp_path, files)}))) == 1


def test_a_cycle_of_packages_is_found_where_no_modules_make_one(tmp_path):
    files = {"a/w.py": "from ..b import x", "b/x.py": "", "b/y.py": "from ..a import z"}
    graph = imports({"p": write(tmp_path, {**files, "a/z.py": ""})})
    assert cycles(graph) == []
    assert len(cycles(between_siblings(graph))) == 1


@pytest.mark.parametrize("file", ["solvers/a/bid.cpp", "portfolio/schedule.cpp"])
@pytest.mark.parametrize(
    "code", ["b::bid(now)", "using namespace params::b;", '#include "solvers/b/b.hpp"', '"walk"']
)
def test_a_named_rival_is_found(tmp_path, file, code):
    files = {"solvers/methods.cpp": '{{"walk", "dpll", b::bid}', "solvers/b/bid.cpp": code}
    assert [name for name, _ in methods_named(write(tmp_path, {**files, file: code}))] == [file]
