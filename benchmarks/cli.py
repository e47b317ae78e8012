"""The command line."""

import argparse
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .anytime import DEFAULT_SOLVERS, Contest
from .anytime_report import anytime_sections, plot_scores
from .generators import FAMILIES, FORMS, GROUPS
from .incremental import compare_workloads
from .levels import compare_levels
from .methods import PROVERS, compare_methods
from .modelling import compare_changes, compare_encodings
from .proofs import certify_all
from .reference import Reference, best_known_costs
from .report import fault_sections, find_faults, write_report
from .results import Results, Row
from .runner import Runner, files_of
from .scores import Scores
from .solvers import ALONE, BUILD, OURS, PEERS, is_ours, solver_named

Arguments = argparse.Namespace


def main(argv: list[str]) -> int:
    """Exits with 1 if our solver is wrong or crashes, and with 2 on bad input."""
    arguments = _parser().parse_args(argv)
    try:
        return 0 if arguments.command(arguments) else 1
    except (ValueError, TypeError, OSError, ImportError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        return 2


def _generate(arguments: Arguments) -> bool:
    """Write seeded instances as WCNF files."""
    print(*_files(arguments).values(), sep="\n")
    return True


def _run(arguments: Arguments) -> bool:
    """Time solvers on generated instances or on files, and report."""
    if arguments.skip_hopeless and not arguments.reference:
        raise ValueError("--skip-hopeless needs --reference")
    solvers = arguments.solver or [OURS, *PEERS]
    _check_solvers(solvers)
    reference = Reference(arguments.reference)
    results = Results(arguments.out / "results.tsv")
    runner = Runner(results, repeats=arguments.repeat, again=arguments.again)
    for instance, path in _files(arguments).items():
        for solver in solvers:
            if not (arguments.skip_hopeless and reference.is_hopeless(instance, solver)):
                runner.run(instance, path, solver, arguments.limit)
            elif (instance, solver) not in results.rows:
                results.add(Row(instance, solver, arguments.limit, "skipped"))
    return write_report(results, reference)


def _report(arguments: Arguments) -> bool:
    """Redraw the report from the runs made so far."""
    results = Results(arguments.out / "results.tsv")
    return write_report(results, Reference(arguments.reference))


def _levels(arguments: Arguments) -> bool:
    """Redraw the paper's experiment on levels 1 to 4."""
    runner = Runner(Results(arguments.out / "levels.tsv"), again=arguments.again)
    sections = compare_levels(runner, _seeds(arguments), arguments.limit, arguments.out)
    return _publish_checked(sections, runner.results)


def _anytime(arguments: Arguments) -> bool:
    """Compare the best models that solvers find within the limit, and how soon they come."""
    solvers = arguments.solver or DEFAULT_SOLVERS
    _check_solvers(solvers)
    best_known = best_known_costs(arguments.reference)
    contest = Contest(
        _files(arguments), solvers, arguments.limit, arguments.solver_seeds, arguments.threads
    )
    results = Results(arguments.out / "anytime.tsv")
    contest.run(Runner(results, again=arguments.again, is_traced=True), arguments.jobs)
    scores = Scores(contest.rows_in(results), best_known)
    is_sound = _publish_checked(anytime_sections(contest, scores), results)
    plot_scores(scores, contest.limit, arguments.out / "anytime")
    return is_sound


def _methods(arguments: Arguments) -> bool:
    """Time the portfolio beside each of its methods alone."""
    methods = arguments.method or PROVERS
    for method in methods:
        solver_named(f"{ALONE}:{method}")
    runner = Runner(Results(arguments.out / "methods.tsv"), again=arguments.again)
    sections = compare_methods(runner, _files(arguments), methods, arguments.limit)
    return _publish_checked(sections, runner.results)


def _incremental(arguments: Arguments) -> bool:
    """Time many small solves, enumeration, added clauses and Hitman against RC2."""
    table, all_agree = compare_workloads(
        arguments.count, arguments.seed, arguments.repeat, arguments.limit
    )
    _publish([table], arguments.out / "incremental.md")
    return all_agree


def _modelling(arguments: Arguments) -> bool:
    """Time the library's integers against hand-made ones, and solves after a small change."""
    seeds = _seeds(arguments)
    compared = [compare(seeds, arguments.limit) for compare in (compare_encodings, compare_changes)]
    _publish([table for table, _ in compared], arguments.out / "modelling.md")
    return all(agree for _, agree in compared)


def _proofs(arguments: Arguments) -> bool:
    """Write proofs, have VeriPB check them, and time the same methods without one."""
    tables, is_sound = certify_all(_files(arguments), arguments.limit, arguments.jobs)
    _publish(tables, arguments.out / "proofs.md")
    return is_sound


def _check_solvers(solvers: list[str]) -> None:
    for solver in solvers:
        if not solver.startswith(f"{BUILD}:"):
            solver_named(solver)


def _publish_checked(sections: list[str], results: Results) -> bool:
    faults = list(find_faults(results, Reference()))
    _publish(sections + fault_sections(faults), results.path.with_suffix(".md"))
    return not any(is_ours(row.solver) for row, _ in faults)


def _publish(sections: list[str], path: Path) -> None:
    print(text := "\n\n".join(sections))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text + "\n", "utf-8")


def _seeds(arguments: Arguments) -> range:
    return range(arguments.seed, arguments.seed + arguments.seeds)


def _files(arguments: Arguments) -> dict[str, Path]:
    return files_of(
        arguments.targets,
        _seeds(arguments),
        arguments.shuffle,
        arguments.rewrite or (),
        arguments.out,
    )


def _positive(kind: type) -> Callable[[str], Any]:
    def positive_number(text: str) -> Any:
        if not 0 < kind(text) < math.inf:
            raise ValueError(text)
        return kind(text)

    return positive_number


_SIZES = ", ".join(
    f"{name}:{','.join(each.size_names()).upper()}" for name, each in FAMILIES.items()
)
_OPTIONS: dict[str, dict[str, Any]] = {
    "targets": {
        "nargs": "*",
        "default": ["paper"],
        "help": f"files, folders, {', '.join(GROUPS)}, or families, sized or not: {_SIZES}",
    },
    "--out": {"type": Path, "default": Path("benchmarks/out"), "help": "the folder for all output"},
    "--seed": {"type": int, "default": 1, "help": "the first seed"},
    "--seeds": {"type": _positive(int), "default": 1, "help": "instances of each size"},
    "--shuffle": {"action": "store_true", "help": "reorder generated instances and flip signs"},
    "--rewrite": {
        "action": "append",
        "metavar": "FORM",
        "help": f"also write generated instances in this form: {', '.join(FORMS)}; join forms "
        "with + for a mixture, and repeat it for several",
    },
    "--solver": {
        "action": "append",
        "help": f"{OURS}, {OURS}:engine=dpll,threads=2 and the like, {ALONE}:METHOD, "
        f"{BUILD}:PYTHON, {', '.join(PEERS)}, cpsat:threads=2, cadical; repeat it for several, or "
        f"leave it out for all (in anytime, for {', '.join(DEFAULT_SOLVERS)})",
    },
    "--solver-seeds": {
        "type": _positive(int),
        "default": 3,
        "help": "runs of our solver on each instance, of which the median counts",
    },
    "--threads": {"type": _positive(int), "default": 1, "help": "ours, and CP-SAT's workers"},
    "--jobs": {"type": _positive(int), "default": 1, "help": "runs at a time"},
    "--limit": {"type": _positive(float), "default": 15.0, "help": "seconds for each run"},
    "--repeat": {"type": _positive(int), "default": 1, "help": "keep the best of this many runs"},
    "--again": {"action": "store_true", "help": "repeat runs that the table already has"},
    "--reference": {
        "type": Path,
        "help": "a TSV of optima, and of the peers that finish (in anytime, of best known costs)",
    },
    "--method": {
        "action": "append",
        "help": f"a method to run alone; repeat it, or leave it out for {', '.join(PROVERS)}",
    },
    "--skip-hopeless": {"action": "store_true", "help": "skip peers that fail in the reference"},
    "--count": {"type": _positive(int), "default": 1000, "help": "solves in each workload"},
}
_INSTANCES = ["targets", "--seed", "--seeds", "--shuffle", "--rewrite"]
_RUNS = ["--solver", "--limit", "--repeat", "--again", "--skip-hopeless"]
_CONTEST = ["--solver", "--limit", "--solver-seeds", "--threads", "--jobs", "--again"]
_COMMANDS: list[tuple[Callable[[Arguments], bool], list[str], dict[str, Any]]] = [
    (_generate, _INSTANCES, {}),
    (_run, [*_INSTANCES, *_RUNS, "--reference"], {}),
    (_report, ["--reference"], {}),
    (_levels, ["--seed", "--seeds", "--limit", "--again"], {"seeds": 3, "limit": 1.5}),
    (_methods, [*_INSTANCES, "--method", "--limit", "--again"], {"limit": 10.0}),
    (_incremental, ["--seed", "--count", "--repeat", "--limit"], {"repeat": 3}),
    (_modelling, ["--seed", "--seeds", "--limit"], {"seeds": 3, "limit": 10.0}),
    (_proofs, [*_INSTANCES, "--limit", "--jobs"], {"limit": 60.0}),
    (_anytime, [*_INSTANCES, *_CONTEST, "--reference"], {"targets": ["anytime"], "limit": 5.0}),
]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="The benchmark.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command, options, defaults in _COMMANDS:
        each = commands.add_parser(
            command.__name__.lstrip("_"),
            help=command.__doc__,
            description=command.__doc__,
            formatter_class=argparse.ArgumentDefaultsHelpFormatter,
        )
        for option in [*options, "--out"]:
            each.add_argument(option, **_OPTIONS[option])
        each.set_defaults(command=command, **defaults)
    return parser
