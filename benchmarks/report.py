"""The Markdown report and the cactus plot, drawn from the table of runs alone."""

from collections.abc import Iterator
from fractions import Fraction

from . import plots
from .goals import Goals
from .reference import Reference
from .results import Results, Row, folder_of, geometric_mean, markdown_table
from .solvers import BUILD, OURS, is_ours


def write_report(results: Results, reference: Reference) -> bool:
    """Prints all but the long table. Returns whether our solver had no fault."""
    if not results.rows:
        raise ValueError(f"{results.path} has no runs")
    faults = list(find_faults(results, reference))
    sections = ["## By family", _by_family(results), *fault_sections(faults)]
    sections += _beside_other_builds(results) + Goals(results).sections()
    print("\n\n".join(sections))
    sections += ["## By instance", _by_instance(results), "![Cactus plot](cactus.svg)"]
    results.path.with_name("report.md").write_text("\n\n".join(sections) + "\n", "utf-8")
    plots.cactus(results, results.path.with_name("cactus"))
    return not any(is_ours(row.solver) for row, _ in faults)


def find_faults(results: Results, reference: Reference) -> Iterator[tuple[Row, str]]:
    """Marks refuted runs as wrong, in memory, so that they do not count as finished."""
    least: dict[str, int | Fraction] = dict(reference.optima)
    for row in results.rows.values():
        if row.cost is not None:
            least[row.instance] = min(row.cost, least.get(row.instance, row.cost))
    for key, row in results.rows.items():
        best, optimum = least.get(row.instance), reference.optima.get(row.instance)
        is_proof = row.status in ("optimal", "unsatisfiable")
        if row.status in ("wrong", "crashed"):
            yield row, "it crashed" if row.status == "crashed" else "its model is not as it claims"
        elif is_proof and best is not None and row.cost != best:
            results.rows[key] = row._replace(status="wrong")
            claim = row.status if row.cost is None else f"the optimum is {row.cost}"
            yield row, f"it says {claim}, but {best} can be reached"
        elif row.cost is not None and optimum is not None and row.cost < optimum:
            yield row, f"its model costs {row.cost}, below the reference's optimum of {optimum}"


def fault_sections(faults: list[tuple[Row, str]]) -> list[str]:
    if not faults:
        return ["Every model was checked, and no answer contradicts another."]
    lines = (f"- `{row.instance}`, {row.solver}: {fault}" for row, fault in faults)
    return ["## Faults", "\n".join(lines)]


def _by_family(results: Results) -> str:
    def cell(rows: list[Row]) -> str:
        if not rows:
            return ""
        mean = geometric_mean(row.counted_seconds for row in rows)
        return f"{mean:.3g} s, {sum(row.is_finished for row in rows)} of {len(rows)}"

    folders = [*dict.fromkeys(map(folder_of, results.instances())), None]
    solvers = results.solvers()
    lines = (
        [folder or "all", *(cell(results.of(solver, folder)) for solver in solvers)]
        for folder in folders
    )
    return markdown_table(["Geometric mean, proven", *solvers], lines)


def _beside_other_builds(results: Results) -> list[str]:
    lines = []
    for build in (name for name in results.solvers() if name.startswith(f"{BUILD}:")):
        for folder in dict.fromkeys(map(folder_of, results.instances())):
            pairs = [
                (ours, theirs)
                for ours in results.of(OURS, folder)
                if (theirs := results.rows.get((ours.instance, build)))
            ]
            if pairs:
                ratio = geometric_mean(a.counted_seconds / b.counted_seconds for a, b in pairs)
                lost = sum(b.is_finished and not a.is_finished for a, b in pairs)
                lines.append([folder, build, ratio, lost])
    header = ["Folder", "Build", "Our time over its time", "Proofs lost"]
    return ["## Beside other builds", markdown_table(header, lines)] if lines else []


def _by_instance(results: Results) -> str:
    header = ["Instance", "Solver", "Status", "Seconds", "Nodes", "Cost", "Peak MB"]
    lines = (
        [row.instance, row.solver, row.status, row.seconds, row.nodes, row.cost, row.megabytes]
        for _, row in sorted(results.rows.items())
    )
    return markdown_table(header, lines)
