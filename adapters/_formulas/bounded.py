"""A 0-1 program whose numbers are small enough for a solver with fixed-width arithmetic."""

from collections.abc import Callable
from typing import NamedTuple

from ..._formula.linear import LinearProgram, Row

_DIGIT = 2**10


class Precision(NamedTuple):
    """What a solver tells apart to the last unit."""

    largest_cost: int
    #: The sum of a row's coefficients, without their signs.
    heaviest_row: int
    #: If not, its bounds get a margin.
    is_exact: bool = False


class BoundedProgram:
    """Its columns are whole numbers from 0 to `uppers`. The first ones stand for `variables`.

    The costs are divided by `scale` and rounded down, which can only lower a bound.
    """

    def __init__(
        self, program: LinearProgram, scale: int, heaviest_row: int, poll: Callable[[], object]
    ) -> None:
        self.variables = program.used_variables()
        self.uppers = [1] * len(self.variables)
        self.rows: list[Row] = []
        column = {variable: at for at, variable in enumerate(self.variables)}
        for coefficients, bound in program.rows:
            poll()
            row = Row({column[variable]: each for variable, each in coefficients.items()}, bound)
            if sum(map(abs, coefficients.values())) <= heaviest_row:
                self.rows.append(row)
            else:
                self._add_by_digits(row)
        self.costs = [program.objective.get(variable, 0) // scale for variable in self.variables]
        self.costs += [0] * (len(self.uppers) - len(self.costs))

    def _add_by_digits(self, row: Row) -> None:
        """Long addition, with a row for each digit. Their weighted sum is the row itself."""
        signs = {column: 1 if each > 0 else -1 for column, each in row.coefficients.items()}
        weights = [abs(each) for each in row.coefficients.values()]
        bound = row.bound - sum(each for each in row.coefficients.values() if each < 0)
        carried: dict[int, int] = {}
        while any(weights):
            digits = zip(signs.items(), (weight % _DIGIT for weight in weights), strict=True)
            terms = {column: sign * digit for (column, sign), digit in digits if digit}
            shift = sum(each for each in terms.values() if each < 0)
            terms |= carried
            weights = [weight // _DIGIT for weight in weights]
            own = bound
            if any(weights):
                carried, terms[len(self.uppers)] = {len(self.uppers): 1}, -_DIGIT
                self.uppers.append(len(weights))
                bound, own = divmod(bound, _DIGIT)
            self.rows.append(Row(terms, own + shift))
