"""Random models, each expression beside a plain function that gives its value."""

import itertools
import operator
from fractions import Fraction

from maxdpll_backend.adapters import Model
from maxdpll_backend.adapters.modelling import all_different, maximum, minimum, table

BACKENDS = ["maxdpll", "rc2", "scip", "highs", "cpsat", "sat"]
MISSES = {
    operator.le: lambda excess: max(excess, 0),
    operator.ge: lambda excess: max(-excess, 0),
    operator.eq: abs,
}
COMPARISONS = [*MISSES, operator.ne, operator.lt, operator.gt]


def combined(build, compute, *parts):
    return build(*(part[0] for part in parts)), lambda at: compute(*(p[1](at) for p in parts))


def constant(value):
    return value, lambda at: value


class RandomModel:
    """The sizes of its ranges call for each encoding."""

    def __init__(self, rng, sizes=(1, 2, 3, 5, 12, 40, 300)):
        self.rng, self.model = rng, Model()
        first = rng.choice(sizes)
        second = rng.choice([size for size in sizes if size * first <= 300])
        self.domains = {
            "b": [False, True],
            "shift": ["x", "y", "z"][: 1 + (first * second < 99) * 2],
        }
        self.model.var("b"), self.model.choice("shift", self.domains["shift"])
        for name, size in ("m", first), ("n", second):
            least = rng.randint(-4, 3)
            self.domains[name] = range(least, least + size)
            self.model.int_var(name, least, least + size - 1)
        self.domains["size"] = rng.sample(range(-3, 9), 2)
        self.model.choice("size", self.domains["size"])
        #: For each rule, its weight and by how much it is missed.
        self.rules = {}
        self.set_objective()
        for _ in range(rng.randint(0, 4)):
            self.add(rng.choice([None, self.weight(), self.weight()]))

    def weight(self):
        return self.rng.choice([1, 2, 7, 0, -3, Fraction(3, 2)])

    def set_objective(self):
        objective, self.objective = self.number(2)
        self.sense = self.rng.choice([1, -1])
        (self.model.minimize if self.sense > 0 else self.model.maximize)(objective)

    def add(self, weight):
        if weight is not None and self.rng.random() < 0.5:
            compare, miss = self.rng.choice(list(MISSES.items()))
            (left, one), (right, other) = self.number(1), self.operand(0)
            rule = self.model.add(compare(left, right), weight, per_unit=True)
            self.rules[rule] = weight, lambda at: miss(one(at) - other(at))
        else:
            constraint, holds = self.constraint(2)
            self.rules[self.model.add(constraint, weight)] = weight, lambda at: int(not holds(at))

    def variable(self, names):
        name = self.rng.choice(names)
        return self.model[name], operator.itemgetter(name)

    def operand(self, depth):
        return self.number(depth) if self.rng.random() < 0.5 else constant(self.rng.randint(-3, 9))

    def number(self, depth):
        rng = self.rng
        if not depth:
            if rng.random() < 0.25:
                return combined(
                    operator.mul, operator.mul, self.variable(["b", "size"]), constant(2)
                )
            return self.variable(["m", "n"])
        kind, part = rng.randrange(8), self.number(depth - 1)
        if kind == 0:
            return combined(abs, abs, part)
        if kind == 1:
            functions = rng.choice([(maximum, max), (minimum, min)])
            return combined(
                *functions, part, *(self.operand(depth - 1) for _ in range(rng.randint(1, 2)))
            )
        if kind == 2:
            return combined(operator.mul, operator.mul, self.number(0), self.number(0))
        if kind == 3:
            factor = constant(rng.choice([-2, 3, Fraction(1, 2)]))
            return combined(operator.mul, operator.mul, part, factor)
        other = self.constraint(depth - 1) if kind == 4 else self.operand(depth - 1)
        function = rng.choice([operator.add, operator.sub])
        return combined(function, function, part, other)

    def constraint(self, depth):
        rng = self.rng
        kind = rng.randrange(8 if depth else 5)
        if kind == 0:
            compare = rng.choice([operator.eq, operator.ne])
            value = constant(rng.choice(self.domains["shift"]))
            return combined(compare, compare, self.variable(["shift"]), value)
        if kind == 1:
            items = [self.operand(rng.randint(0, min(depth, 1))) for _ in range(rng.randint(2, 3))]
            return combined(all_different, lambda *values: len(set(values)) == len(values), *items)
        if kind == 2:
            names = rng.sample(["m", "n", "size", "shift"], rng.randint(1, 3))
            rows = [
                tuple(rng.choice(self.domains[n]) for n in names) for _ in range(rng.randrange(6))
            ]
            items = [self.model[name] for name in names]
            return table(items, rows), lambda at: tuple(at[name] for name in names) in rows
        if kind == 5:
            return combined(operator.invert, operator.not_, self.constraint(depth - 1))
        if kind == 6:
            join = rng.choice([operator.and_, operator.or_, operator.xor])
            return combined(join, join, self.constraint(depth - 1), self.constraint(depth - 1))
        compare = rng.choice(COMPARISONS)
        return combined(compare, compare, self.number(rng.randint(0, depth)), self.operand(0))

    def value(self, at):
        """None if it is no solution."""
        if any(miss(at) for weight, miss in self.rules.values() if weight is None):
            return None
        penalty = sum(weight * miss(at) for weight, miss in self.rules.values() if weight)
        return self.objective(at) + self.sense * penalty

    def objectives(self):
        """Of all solutions, the best first."""
        points = itertools.product(*self.domains.values())
        values = (self.value(dict(zip(self.domains, point, strict=True))) for point in points)
        return sorted((value for value in values if value is not None), reverse=self.sense < 0)

    def check(self, result):
        if not (objectives := self.objectives()):
            assert result.status == "unsatisfiable"
            return
        assert (result.status, result.objective) == ("optimal", objectives[0])
        assert self.value(result.values) == result.objective
        for rule, (_, miss) in self.rules.items():
            assert result[rule] == miss(result.values)
