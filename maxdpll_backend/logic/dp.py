"""Max-VarElim and Max-DP (the paper's section 4.4). With ⊤ = 1 this is Davis and Putnam's DP."""

from collections.abc import Iterable

from .._formula.original import checked_literals
from .clauses import Clause, is_tautology, without
from .dpll import Solution
from .formula import Formula, Step, checked_formula, restored
from .graphs import checked_ordering, good_ordering, interaction_graph
from .rules import max_res
from .simplification import aggregations, simplify


def max_var_elim(formula: Formula, variable: int) -> Step:
    """Replaces the clauses that mention a variable by what Max-RES derives from them without it.

    It keeps only the optimum. The step's `parts` are its uses of Max-RES and of aggregation.
    """
    x = abs(checked_literals([variable], "Max-VarElim")[0])
    bucket = checked_formula(formula).bucket(x)
    # Of the other clauses only hard ones on the same variables matter: they absorb resolvents.
    near = {abs(literal) for clause, _ in bucket for literal in clause} - {x}
    hard = {c for c, w in formula if w == formula.top and near.issuperset(map(abs, c))}
    local = Formula(bucket, formula.top)
    parts: list[Step] = []

    def aggregated(current: Formula) -> Formula:
        while step := next(aggregations(current), None):
            parts.append(step)
            current = current.apply(step)
        hard.update(c for c, w in current if w == current.top and near.issuperset(map(abs, c)))
        return current

    def clashes(x_a: Clause, x_b: Clause) -> bool:
        resolvent = without(x_a, x) + without(x_b, -x)
        return not is_tautology(resolvent) and not any(map(set(resolvent).issuperset, hard))

    local = aggregated(local)
    saturated: set[Clause] = set()
    while waiting := [c for c, _ in local if x in c and c not in saturated]:
        x_a = min(waiting, key=len)
        while any(c == x_a for c, _ in local) and (
            x_b := next((c for c, _ in local if -x in c and clashes(x_a, c)), None)
        ):
            parts.append(max_res(local, x_a, x_b))
            local = aggregated(local.apply(parts[-1]))
        saturated.add(x_a)
    # No two clauses that still mention x clash, so one of its values satisfies them all.
    resolvents = tuple(each for each in local if x not in map(abs, each.clause))
    return Step("Max-VarElim", bucket, resolvents, formula.top, (x,), tuple(parts))


def max_dp(formula: Formula, ordering: Iterable[int] | None = None) -> Solution:
    """Eliminates the variables from the last of `ordering` to the first, with no search.

    Without an ordering it takes `good_ordering`. The work grows as 9 to the induced width.

    >>> max_dp(Formula([([1, 2], None), ([-1], 2), ([-2], 3)]))
    Solution(cost=2, model=[1, -2])
    """
    graph = interaction_graph(formula)
    waiting = good_ordering(graph) if ordering is None else checked_ordering(ordering, graph)
    formula, steps = simplify(formula, level=1)
    while formula.lower_bound < formula.top and waiting:
        elimination = max_var_elim(formula, waiting.pop())
        formula, simplifications = simplify(formula.apply(elimination), level=1)
        steps += [elimination, *simplifications]
    if formula.lower_bound == formula.top:
        return Solution(formula.top, None)
    return Solution(formula.lower_bound, restored(steps, range(1, formula.nv + 1)))
