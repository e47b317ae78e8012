"""Hard clauses alone: circuits, plans, puzzles and random formulas, with and without a model."""

import functools
import itertools
import math
from random import Random
from typing import Any

from maxdpll_backend.adapters._formulas.wcnf import wcnf_of
from maxdpll_backend.adapters._generators.families import Weigh, random_clauses, random_edges

from .circuit import FALSE, TRUE, Circuit
from .core_guided import exactly_one


def random_sat(rng: Random, _: Weigh, variables: int, clauses: int, length: int) -> Any:
    return wcnf_of(random_clauses(rng, variables, clauses, length), [], [])


def commuted_product(rng: Random, _: Weigh, bits: int, other_bits: int) -> Any:
    """Two numbers whose product depends on their order."""
    circuit = Circuit()
    a, b = circuit.word(bits), circuit.word(other_bits)
    circuit.require_different(circuit.multiply(a, b), circuit.multiply(b, a))
    return circuit.wcnf()


def reordered_sum(rng: Random, _: Weigh, terms: int, bits: int) -> Any:
    """Numbers whose sum depends on their order."""
    circuit = Circuit()
    words = [circuit.word(bits) for _ in range(terms)]
    orders = words, rng.sample(words[1:], terms - 1) + words[:1]
    circuit.require_different(*(functools.reduce(circuit.add, each)[:bits] for each in orders))
    return circuit.wcnf()


def reordered_parity(rng: Random, _: Weigh, bits: int) -> Any:
    circuit = Circuit()
    word = circuit.word(bits)
    orders = word, rng.sample(word, bits)
    circuit.require_different(*([functools.reduce(circuit.xor, each)] for each in orders))
    return circuit.wcnf()


def reordered_sort(rng: Random, _: Weigh, bits: int) -> Any:
    circuit = Circuit()
    word = circuit.word(bits)
    circuit.require_different(circuit.sort(word), circuit.sort(rng.sample(word, bits)))
    return circuit.wcnf()


def factors(rng: Random, _: Weigh, bits: int, primes: int) -> Any:
    """Two factors of so many bits, for a number that is a prime or a product of two."""

    def prime(length: int) -> int:
        odd = itertools.count(rng.randrange(2 << length - 2, 3 << length - 2) | 1, 2)
        return next(n for n in odd if all(n % d for d in range(3, math.isqrt(n) + 1, 2)))

    circuit = Circuit()
    number = prime(bits) * prime(bits) if primes == 2 else prime(2 * bits - 1)
    circuit.require_value(circuit.multiply(circuit.word(bits), circuit.word(bits)), number)
    return circuit.wcnf()


def preimage(rng: Random, _: Weigh, rounds: int, zeros: int) -> Any:
    """An input on which rounds of adding, rotating and mixing four words end in many zeros."""
    circuit, bits = Circuit(), 16
    words = start = [circuit.word(bits) for _ in range(4)]
    for _round in range(rounds):
        a, b, c, d = words
        salt = [rng.choice((TRUE, FALSE)) for _ in range(bits)]
        total, turn = circuit.add(circuit.add(a, b)[:bits], salt)[:bits], rng.randrange(1, bits)
        words = [b, c, list(map(circuit.xor, d, total[turn:] + total[:turn])), total]
    mixed = map(circuit.xor, itertools.chain(*words), itertools.chain(*start))
    circuit.require_value(list(mixed)[-zeros:], 0)
    return circuit.wcnf()


def sliding_puzzle(rng: Random, _: Weigh, side: int, steps: int) -> Any:
    """A plan of at most so many moves, for a board that a few more have scrambled."""
    circuit, cells = Circuit(), range(side * side)
    near = [
        [b for b in cells if abs(a // side - b // side) + abs(a % side - b % side) == 1]
        for a in cells
    ]
    board, gap, before = list(cells), 0, 0
    for _step in range(steps + 4):
        before, gap = gap, rng.choice([each for each in near[gap] if each != before])
        board[before], board[gap] = board[gap], 0
    states = [[circuit.word(len(cells)) for _ in cells] for _ in range(steps + 1)]
    circuit.clauses += [[states[0][cell][tile]] for cell, tile in enumerate(board)]
    circuit.clauses += [[states[-1][cell][cell]] for cell in cells]
    for cell in itertools.chain(*states):
        circuit.clauses += exactly_one(range(cell[0], cell[-1] + 1))
    for now, then in itertools.pairwise(states):
        for a in cells:
            circuit.clauses.append([-now[a][0], then[a][0], *(then[b][0] for b in near[a])])
            circuit.clauses.append([-then[a][0], now[a][0], *(now[b][0] for b in near[a])])
            for tile in cells[1:]:
                circuit.clauses.append([-now[a][tile], then[a][0], then[a][tile]])
                circuit.clauses += [
                    [-now[a][tile], -then[a][0], -now[b][0], then[b][tile]] for b in near[a]
                ]
    return circuit.wcnf()


def job_shop(rng: Random, _: Weigh, jobs: int, machines: int, horizon: int) -> Any:
    """Each job visits each machine. A start is a literal for each time that it is not before."""
    circuit = Circuit()

    def precede(first: list[int], length: int, second: list[int], condition: int) -> None:
        later = second[length:] + [FALSE] * length
        circuit.clauses += [[-condition, -a, b] for a, b in zip(first, later, strict=True)]

    tasks: list[list[tuple[list[int], int]]] = [[] for _ in range(machines)]
    for _job in range(jobs):
        starts = [[TRUE, *circuit.word(horizon)] for _ in range(machines + 1)]
        route = rng.sample(tasks, machines)
        for machine, (start, following) in zip(route, itertools.pairwise(starts), strict=True):
            circuit.clauses += [[a, -b] for a, b in itertools.pairwise(start)]
            machine.append((start, rng.randint(1, 19)))
            precede(*machine[-1], following, TRUE)
    for machine in tasks:
        for a, b in itertools.combinations(machine, 2):
            [is_a_first] = circuit.word(1)
            precede(*a, b[0], is_a_first)
            precede(*b, a[0], -is_a_first)
    return circuit.wcnf()


def proper_colouring(rng: Random, _: Weigh, nodes: int, edges: int, colours: int) -> Any:
    choices = [range(node * colours + 1, (node + 1) * colours + 1) for node in range(nodes)]
    hard = [clause for choice in choices for clause in exactly_one(choice)]
    for a, b in random_edges(rng, nodes, edges):
        hard += [[-x, -y] for x, y in zip(choices[a - 1], choices[b - 1], strict=True)]
    return wcnf_of(hard, [], [])


def latin_square(rng: Random, _: Weigh, side: int, holes: int) -> Any:
    """A shuffled cyclic square with so many holes in each row and column (Kautz and others)."""
    places = range(side)
    rows, columns, shifts = (rng.sample(places, side) for _ in range(3))
    open_shifts = set(shifts[:holes])
    hard = [
        [(row * side + column) * side + (rows[row] + columns[column]) % side + 1]
        for row in places
        for column in places
        if (row - column) % side not in open_shifts
    ]
    for along, *across in ((1, side, side**2), (side, 1, side**2), (side**2, 1, side)):
        for a, b in itertools.product(places, repeat=2):
            first = 1 + a * across[0] + b * across[1]
            hard += exactly_one(range(first, first + side * along, along))
    return wcnf_of(hard, [], [])


def progressions(rng: Random, _: Weigh, numbers: int, red: int, blue: int) -> Any:
    """Two colours for the numbers, with no long arithmetic progression in either."""
    hard = [
        [sign * (first + step * at) for at in range(length)]
        for sign, length in ((1, red), (-1, blue))
        for step in range(1, numbers)
        for first in range(1, numbers - step * (length - 1) + 1)
    ]
    return wcnf_of(hard, [], [])


def life(rng: Random, _: Weigh, side: int, generations: int) -> Any:
    """An ancestor of a random board in Conway's game, on a torus."""
    circuit, cells = Circuit(), list(itertools.product(range(side), repeat=2))
    steps = [step for step in itertools.product((-1, 0, 1), repeat=2) if any(step)]
    near = {(x, y): [((x + a) % side, (y + b) % side) for a, b in steps] for x, y in cells}
    board = dict(zip(cells, circuit.word(len(cells)), strict=True))
    alive = {cell for cell in cells if rng.random() < 0.4}
    for _generation in range(generations):
        counts = {cell: circuit.sort([board[each] for each in near[cell]]) for cell in cells}
        board = {
            cell: circuit.all_of(more[1], -more[3], circuit.any_of(more[2], board[cell]))
            for cell, more in counts.items()
        }
        crowds = {cell: len(alive.intersection(near[cell])) for cell in cells}
        alive = {
            cell for cell in cells if crowds[cell] == 3 or (crowds[cell] == 2 and cell in alive)
        }
    circuit.clauses += [[board[cell] if cell in alive else -board[cell]] for cell in cells]
    return circuit.wcnf()
