"""Common constraints on small integers, straight to clauses.

CPMpy's own way makes an expression for each literal, which takes far longer than solving most
puzzles, and its rows propagate less than these clauses do.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from cpmpy.expressions.core import Comparison
from cpmpy.expressions.globalconstraints import AllDifferent, Circuit, Cumulative
from cpmpy.expressions.globalfunctions import Element, Maximum, Minimum

from ...steps import Steps
from ..modelling.digits import ladder_clauses
from .shapes import Form, form_of, function_of, is_whole, summands
from .views import Views
from .whole_numbers import COMPARE

# A function of two integers becomes a table while they have so many pairs of values.
_MOST_PAIRS = 2500
# A circuit takes a clause for each arc and position.
_MOST_NODES = 60
# CPMpy makes a variable for each, which takes as long as writing so many clauses.
_WORK_PER_VALUE = 16

#: Weighted literals, and a constant.
Sum = tuple[list[tuple[int, int]], int]


class Direct:
    def __init__(self, views: Views) -> None:
        self._views, self._rows = views, views.rows

    def posting(self, constraint: Any) -> Steps[list[Any]]:
        """Gives what is left for CPMpy, which is the constraint itself if it has another shape."""
        kind = type(constraint)
        args: Sequence[Any] = getattr(constraint, "_args", ())
        if kind is Comparison and self._posted_comparison(constraint.name, *args):
            return []
        if kind is AllDifferent and (forms := self._small_forms(args)) is not None:
            yield from self._all_different(forms)
            return []
        if kind is Circuit and 2 <= len(args) <= _MOST_NODES and self._are_small(args):
            yield from self._circuit(args)
            return []
        if kind is Cumulative and self._has_fixed_tasks(args):
            starts, durations, *ends, demands, capacity = args
            yield from self._cumulative(starts, durations, demands, int(capacity))
            tasks = zip(starts, durations, *ends, strict=True) if ends else ()
            return [
                start + duration == end
                for start, duration, end in tasks
                if form_of((1, start), (1, duration), (-1, end)) != Form([], 0)
            ]
        return [constraint]

    def summand(self, part: Any) -> Sum | None:
        """A part of an objective: a constant that an integer picks, or an extreme of integers."""
        if type(part) is Element and self._views.is_small(index := part.args[1]):
            table = part.args[0]
            if index.lb >= 0 and index.ub < len(table) and all(map(is_whole, table)):
                least = min(map(int, table[index.lb : index.ub + 1]))
                cases = self._views.cases(index).items()
                return [(int(table[at]) - least, case) for at, case in cases], least
        if type(part) in (Maximum, Minimum) and self._are_small(part.args):
            return self._extreme(part.args, 1 if type(part) is Maximum else -1)
        return None

    def _are_small(self, variables: Iterable[Any]) -> bool:
        return all(map(self._views.is_small, variables))

    def _small_forms(self, expressions: Sequence[Any]) -> list[Form] | None:
        """If each is a constant, or linear in one small integer."""
        forms = [form for each in expressions if (form := form_of((1, each))) is not None]
        is_small = all(len(f.terms) <= 1 and self._are_small(x for x, _ in f.terms) for f in forms)
        return forms if is_small and len(forms) == len(expressions) else None

    def _cases(self, form: Form) -> dict[int, int]:
        ((variable, factor),), constant = form
        return {factor * value + constant: x for value, x in self._views.cases(variable).items()}

    def _all_different(self, forms: list[Form]) -> Steps[None]:
        takers: dict[int, list[int]] = defaultdict(list)
        taken: dict[int, int] = defaultdict(int)
        for form in forms:
            if not form.terms:
                taken[form.constant] += 1
                takers.setdefault(form.constant, [])
                continue
            for value, case in (cases := self._cases(form)).items():
                takers[value].append(case)
            yield _WORK_PER_VALUE * len(cases)
        for value, own in takers.items():
            self._rows.add_at_most(own, [1] * len(own), 1 - taken[value])
            if len(takers) == len(forms) and not taken[value]:  # No value is left over.
                self._rows.clauses.append(own)
            yield len(own)

    def _posted_comparison(self, name: str, left: Any, right: Any) -> bool:
        if (form := form_of((1, left), (-1, right))) is not None:
            is_pair = len(form.terms) == 2 and self._are_small(x for x, _ in form.terms)
            if is_pair:
                (self._equation if name in ("==", "!=") else self._inequality)(name, form)
            return is_pair
        if name == "==":
            for one, other in (left, right), (right, left):
                if self._posted_element(one, other) or self._posted_function(one, other):
                    return True
        scope: dict[str, Any] = {}
        first, second = function_of(left, scope), function_of(right, scope)
        if first is None or second is None or not self._are_few_pairs(scope.values()):
            return False
        columns = list(map(self._views.cases, scope.values()))
        pairs = itertools.product(*columns)
        self._table(columns, [pair for pair in pairs if COMPARE[name](first(pair), second(pair))])
        return True

    def _are_few_pairs(self, variables: Iterable[Any]) -> bool:
        sizes = [each.ub - each.lb + 1 for each in variables]
        return len(sizes) == 2 and math.prod(sizes) <= _MOST_PAIRS and self._are_small(variables)

    def _inequality(self, name: str, form: Form) -> None:
        sign = 1 if name in ("<", "<=") else -1
        least = form.constant + sum(factor * variable.lb for variable, factor in form.terms)
        ladders = [(sign * factor, self._views.rungs(variable)) for variable, factor in form.terms]
        self._rows.clauses += ladder_clauses(ladders, -sign * least - (name in ("<", ">")))

    def _equation(self, name: str, form: Form) -> None:
        (first, (second, factor)), constant = form
        one, other = self._cases(Form([first], constant)), self._cases(Form([(second, -factor)], 0))
        if name == "!=":
            self._rows.clauses += [[-case, -other[v]] for v, case in one.items() if v in other]
        else:
            self._equal(one, other, [])

    def _equal(self, one: dict[int, int], other: dict[int, int], unless: list[int]) -> None:
        for own, rest in (one, other), (other, one):
            self._rows.clauses += [
                [*unless, -case, *([rest[value]] if value in rest else [])]
                for value, case in own.items()
            ]

    def _posted_element(self, element: Any, value: Any) -> bool:
        if type(element) is not Element or not self._views.is_small(index := element.args[1]):
            return False
        if (forms := self._small_forms([value, *element.args[0][: max(index.ub + 1, 0)]])) is None:
            return False
        (true,) = self._views.new_literals(1)
        self._rows.clauses.append([true])
        wanted, *items = (
            self._cases(form) if form.terms else {form.constant: true} for form in forms
        )
        supports: dict[int, list[int]] = {each: [] for each in wanted}
        for at, case in self._views.cases(index).items():
            if not 0 <= at < len(items):
                self._rows.clauses.append([-case])
                continue
            if len(wanted) == 1 or len(items[at]) == 1:
                sole, rest = sorted([wanted, items[at]], key=len)
                self._rows.clauses.append([-case, *(rest[each] for each in sole if each in rest)])
            else:
                self._equal(wanted, items[at], [-case])
            for each in items[at].keys() & wanted.keys():
                supports[each].append(case)
        self._rows.clauses += [[-wanted[each], *cases] for each, cases in supports.items()]
        return True

    def _posted_function(self, expression: Any, result: Any) -> bool:
        scope: dict[str, Any] = {}
        if not self._views.is_small(result) or (function := function_of(expression, scope)) is None:
            return False
        if result.name in scope or not self._are_few_pairs(scope.values()):
            return False
        columns = list(map(self._views.cases, [*scope.values(), result]))
        triples = ((*pair, function(pair)) for pair in itertools.product(*columns[:2]))
        self._table(columns, [triple for triple in triples if triple[2] in columns[2]])
        return True

    def _table(self, columns: list[dict[int, int]], allowed: Sequence[Sequence[int]]) -> None:
        """The values of all columns but one leave that one only what the rows have with them."""
        for free, own in enumerate(columns):
            others = columns[:free] + columns[free + 1 :]
            if free < len(columns) - 1 and math.prod(map(len, others)) > _MOST_PAIRS:
                continue  # Those for the last column say it all.
            clauses = {
                values: [-column[value] for column, value in zip(others, values, strict=True)]
                for values in itertools.product(*others)
            }
            for row in allowed:
                clauses[*row[:free], *row[free + 1 :]].append(own[row[free]])
            self._rows.clauses += [c for c in clauses.values() if len(c) < len(others) + len(own)]

    def _circuit(self, successors: Sequence[Any]) -> Steps[None]:
        """Each node but the first has a position that is above its predecessor's."""
        count, clauses = len(successors), self._rows.clauses
        arcs = list(map(self._views.cases, successors))
        for node, own in enumerate(arcs):
            clauses += [[-arc] for to, arc in own.items() if to == node or not 0 <= to < count]
        for to in range(count):
            incoming = [own[to] for own in arcs if to in own]
            clauses.append(incoming)
            self._rows.add_at_most(incoming, [1] * len(incoming), 1)
        ladders = [[], *(self._views.new_ladder(count - 2) for _ in range(count - 1))]
        for node, to in itertools.permutations(range(count), 2):
            if (arc := arcs[node].get(to)) is None:
                continue
            if node < to and count > 2 and node in arcs[to]:
                clauses.append([-arc, -arcs[to][node]])
            if node and to:
                steps = ladder_clauses([(1, ladders[node]), (-1, ladders[to])], -1)
                clauses += [[-arc, *step] for step in steps]
            yield count

    def _has_fixed_tasks(self, args: Sequence[Any]) -> bool:
        starts, durations, *_, demands, capacity = args
        numbers = [*durations, *demands, capacity]
        return self._are_small(starts) and all(is_whole(each) and each >= 0 for each in numbers)

    def _cumulative(
        self, starts: Sequence[Any], durations: Sequence[Any], demands: Sequence[Any], capacity: int
    ) -> Steps[None]:
        """A row for each time at which a task can start (Schutt and others, 2009)."""
        tasks = zip(starts, map(int, durations), map(int, demands), strict=True)
        busy = [
            (x, self._views.rungs(x), length, use) for x, length, use in tasks if length and use
        ]
        for time in sorted({time for start, *_ in busy for time in range(start.lb, start.ub + 1)}):
            possible = [task for task in busy if task[0].lb <= time < task[0].ub + task[2]]
            if sum(use for *_, use in possible) <= capacity:
                continue
            running = self._views.new_literals(len(possible))
            for is_running, (start, rungs, length, _) in zip(running, possible, strict=True):
                earliest, later = time - length - start.lb, time - start.lb
                facts = [rungs[earliest]] if earliest >= 0 else []
                facts += [-rungs[later]] if later < len(rungs) else []
                self._rows.clauses.append([is_running, *(-fact for fact in facts)])
                self._rows.clauses += [[-is_running, fact] for fact in facts]
            self._rows.add_at_most(running, [use for *_, use in possible], capacity)
            yield len(busy)

    def _extreme(self, variables: Sequence[Any], sign: int) -> Sum:
        pick = max if sign > 0 else min
        least, most = pick(x.lb for x in variables), pick(x.ub for x in variables)
        ladder = self._views.new_ladder(most - least)
        for value, rung in enumerate(ladder, least + 1):
            inside = [x for x in variables if x.lb < value <= x.ub]
            reasons = [sign * self._views.rungs(x)[value - x.lb - 1] for x in inside]
            self._rows.clauses += [[-reason, sign * rung] for reason in reasons]
            self._rows.clauses.append([-sign * rung, *reasons])
        return [(1, rung) for rung in ladder], least


def splitting_objective(
    objective: Any, direct: Direct
) -> Steps[tuple[Sum, list[tuple[Any, Any]] | None]]:
    """Its parts that have literals, and the other weighted parts. None if that is all of it."""
    terms: list[tuple[int, int]] = []
    constant, rest, parts = 0, [], summands(objective) or [(1, objective)]
    for weight, part in parts:
        yield 1
        if not is_whole(weight) or (found := direct.summand(part)) is None:
            rest.append((weight, part))
            continue
        terms += [(int(weight) * each, literal) for each, literal in found[0] if each]
        constant += int(weight) * found[1]
        yield len(found[0])
    return (terms, constant), rest if len(rest) < len(parts) else None
