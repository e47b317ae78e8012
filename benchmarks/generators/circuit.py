"""Gates as clauses (Tseitin). A word is a list of literals, the lowest bit first."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

from maxdpll_backend.adapters._formulas.wcnf import wcnf_of

Word = list[int]
TRUE, FALSE = 1, -1


class Circuit:
    def __init__(self) -> None:
        self.clauses = [[TRUE]]
        self._variables = 1

    def wcnf(self) -> Any:
        return wcnf_of(self.clauses, [], [], variables=self._variables)

    def word(self, bits: int) -> Word:
        self._variables += bits
        return list(range(self._variables - bits + 1, self._variables + 1))

    def gate(self, function: Callable[..., int], *inputs: int) -> int:
        """One clause for each row of its table."""
        [output] = self.word(1)
        for row in itertools.product((0, 1), repeat=len(inputs)):
            differs = [-each if bit else each for each, bit in zip(inputs, row, strict=True)]
            self.clauses.append([*differs, output if function(*row) else -output])
        return output

    def all_of(self, *inputs: int) -> int:
        [output] = self.word(1)
        self.clauses += [[-output, each] for each in inputs]
        self.clauses.append([output, *(-each for each in inputs)])
        return output

    def any_of(self, *inputs: int) -> int:
        return -self.all_of(*(-each for each in inputs))

    def xor(self, a: int, b: int) -> int:
        return self.gate(int.__xor__, a, b)

    def add(self, a: Word, b: Word) -> Word:
        """With the last carry."""
        total, carry = [], FALSE
        for x, y in itertools.zip_longest(a, b, fillvalue=FALSE):
            half = self.xor(x, y)
            total.append(self.xor(half, carry))
            carry = self.any_of(self.all_of(x, y), self.all_of(half, carry))
        return [*total, carry]

    def multiply(self, a: Word, b: Word) -> Word:
        product: Word = []
        for shift, bit in enumerate(b):
            product[shift:] = self.add(product[shift:], [self.all_of(bit, each) for each in a])
        return product

    def sort(self, bits: Sequence[int]) -> Word:
        """By insertion, the true ones first."""
        ordered: Word = []
        for bit in bits:
            rising = bit
            for at, other in enumerate(ordered):
                ordered[at], rising = self.any_of(other, rising), self.all_of(other, rising)
            ordered.append(rising)
        return ordered

    def require_value(self, word: Word, value: int) -> None:
        self.clauses += [[bit if value >> at & 1 else -bit] for at, bit in enumerate(word)]

    def require_different(self, a: Word, b: Word) -> None:
        self.clauses.append([self.xor(x, y) for x, y in zip(a, b, strict=True)])
