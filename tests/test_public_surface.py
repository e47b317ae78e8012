"""What users may rely on. A release may add to `public_surface.txt`, but never take from it.

After an addition: python tests/test_public_surface.py > tests/public_surface.txt
"""

import ast
import dataclasses
import enum
import importlib
import inspect
import itertools
import pkgutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from pysat.formula import WCNF

from _maxdpll_networkx import backend_info
from maxdpll_backend import MaxDPLL, adapters
from maxdpll_backend.adapters.cli import check, explain, options
from maxdpll_backend.adapters.graphs import networkx_backend
from maxdpll_backend.rc2 import RC2

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "maxdpll_backend"
ADAPTERS = (
    "auctions",
    "checking",
    "cpmpy",
    "dimod",
    "graphs",
    "modelling",
    "pulp",
    "pyomo",
    "strategies",
)
PUBLIC = [
    PACKAGE,
    *(f"{PACKAGE}.{name}" for name in ("rc2", "logic", "adapters")),
    *(f"{PACKAGE}.adapters.{name}" for name in ADAPTERS),
]
HEAVY = ["concurrent.futures", "cpmpy", "distributed", "hypothesis", "matplotlib", "networkx"]
HEAVY += ["dimod", "numpy", "highspy", "ortools", "pulp", "pyomo", "pyscipopt"]
NEVER_BUILT_BY_USERS = ("Boolean", "Choice", "Explanation", "Integer", "Linear", "Rule", "Variable")


def signature(function):
    """Without annotations, whose spelling differs between versions of Python."""
    given = inspect.signature(function).parameters.values()
    return inspect.Signature([each.replace(annotation=each.empty) for each in given])


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith(PACKAGE)


def is_private(kind):
    modules = map(importlib.import_module, PUBLIC)
    return is_ours(kind) and not any(kind.__name__ in module.__all__ for module in modules)


def members(kind):
    """Those that a public base class does not list already."""
    bases = list(itertools.takewhile(lambda base: base is kind or is_private(base), kind.__mro__))
    found = {name: member for base in reversed(bases) for name, member in vars(base).items()}
    if kind.__name__ in NEVER_BUILT_BY_USERS:
        found.pop("__init__", None)
    for name, member in sorted(found.items()):
        function = inspect.unwrap(member) if callable(member) else getattr(member, "__func__", None)
        if inspect.isfunction(function):
            is_written = function.__code__.co_filename in map(inspect.getfile, bases)
            if not name.startswith("_") or (name.endswith("__") and is_written):
                yield f"{name}{signature(function)}"
        elif not name.startswith("_") and name not in fields(kind):
            yield name


def fields(kind):
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
    return list(getattr(kind, "_fields", ()))


def described(name, thing):
    if inspect.isfunction(thing):
        yield f"{name}{signature(thing)}"
    elif isinstance(thing, enum.EnumType):
        yield f"{name}: {', '.join(f'{each.name}={each.value}' for each in thing)}"
    elif inspect.isclass(thing) and is_ours(thing):
        bases = [base.__name__ for base in thing.__bases__ if not is_private(base)]
        yield f"class {name}({', '.join(bases)}): {', '.join(fields(thing))}".rstrip()
        yield from (f"  .{member}" for member in members(thing))
    else:
        yield name


def public_classes():
    for module in map(importlib.import_module, PUBLIC):
        things = (getattr(module, name) for name in module.__all__)
        yield from filter(inspect.isclass, things)


def entry_points():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for group, entries in {"scripts": project["scripts"], **project["entry-points"]}.items():
        for name, target in entries.items():
            pkgutil.resolve_name(target)
            yield f"{group}: {name} = {target}"


def surface():
    for name in PUBLIC:
        module = importlib.import_module(name)
        yield f"[{name}]"
        for public in sorted(module.__all__):
            yield from described(public, getattr(module, public))
    yield "[outside __all__]"
    yield f"adapters.{adapters.CPM_maxdpll.__name__}"
    yield "[where pickles find the classes]"
    yield from sorted({f"{kind.__module__}.{kind.__name__}" for kind in public_classes()})
    yield "[entry points]"
    yield from entry_points()
    yield "[networkx functions]"
    for name in backend_info()["functions"]:
        yield from described(name, getattr(networkx_backend, name))
    yield "[attributes]"
    for solver in (MaxDPLL(), RC2(WCNF())):
        yield " ".join(
            [f"{type(solver).__name__}:", *sorted(n for n in vars(solver) if n[0] != "_")]
        )
    for parser in (options._parser(), check._parser(), explain._parser()):
        yield f"[{parser.prog}]"
        for action in parser._actions:
            choices = [str(choice) for choice in action.choices or ()]
            yield " ".join([*(action.option_strings or [action.metavar]), *choices])


def test_names_signatures_and_flags_are_as_promised():
    promised = (ROOT / "tests/public_surface.txt").read_text(encoding="utf-8")
    assert list(surface()) == promised.splitlines()


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from (f"{getattr(node, 'module', '')}.{each.name}" for each in node.names)


def test_only_the_entry_point_imports_adapters():
    sources = (ROOT / PACKAGE).rglob("*.py")
    importers = [path for path in sources if any("adapters" in name for name in imports(path))]
    assert importers == [ROOT / PACKAGE / "__main__.py"]


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        (f"import {PACKAGE}.adapters", HEAVY),
        (
            f"import {PACKAGE}.rc2, pysat.formula as f\n"
            f"{PACKAGE}.MaxDPLL(f.WCNF(from_string='h 1 2 0\\n1 -1 0\\n')).solve()",
            [f"{PACKAGE}.adapters", "pysat.examples.rc2", *HEAVY],
        ),
    ],
    ids=["importing", "solving"],
)
def test_nothing_heavy_is_loaded(code, unwanted, tmp_path):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert PACKAGE in loaded.split()
    assert set(loaded.split()) & set(unwanted) == set()


def test_the_docs_and_examples_import_only_public_names():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*.py")]:
        for line in page.read_text(encoding="utf-8").splitlines():
            if line.startswith(f"from {PACKAGE}"):
                (node,) = ast.parse(line).body
                assert node.module in PUBLIC, line
                public = importlib.import_module(node.module).__all__
                for each in node.names:
                    assert each.name in public or f"{node.module}.{each.name}" in PUBLIC, line


if __name__ == "__main__":
    print(*surface(), sep="\n")
