"""The compiled kernel. Private: its interface follows the Python code that it ships with."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from ._formula.instance import Instance

CHECKS: bool
PRESOLVE_RULES: tuple[str, ...]
#: For each method, its engine and whether it proves.
METHODS: dict[str, tuple[str, bool]]
#: Those that prove, and cannot write their steps into a proof.
UNLOGGED_METHODS: tuple[str, ...]

# The arguments of an Instance.
_Fields: TypeAlias = tuple[
    int, ClauseList, ClauseList, list[int], ClauseList, list[tuple[list[int], int, list[int]]]
]

# Both bounds, and the best model with its cost.
_Snapshot: TypeAlias = tuple[int, int, tuple[bytes, int] | None]
# Literals, a bound and positive coefficients.
_Row: TypeAlias = tuple[Sequence[int], int, Sequence[int]]
_Poll: TypeAlias = Callable[[bool], object]

def limit_vector_bytes(bytes: int, /) -> int:
    """Use vectors of at most 16, 32 or 64 bytes. Returns the width now in use."""

class ClauseList:
    """Clauses of DIMACS literals, stored flat. `role` names them in error messages."""

    def __init__(self) -> None: ...
    @staticmethod
    def copy_of(clauses: Iterable[Any], role: str = "clause") -> ClauseList: ...
    @staticmethod
    def from_bytes(numbers: bytes, /) -> ClauseList:
        """From 32-bit literals, with a 0 after each clause."""

    def append(self, clause: Any, role: str = "clause", numbered: bool = True) -> None: ...
    def extend(self, more: ClauseList, /) -> None: ...
    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> list[int]: ...
    def __iter__(self) -> Iterator[list[int]]: ...
    def rows(self, start: int = 0, stop: int = ...) -> list[list[int]]: ...
    @property
    def literal_count(self) -> int: ...
    def largest_variable(self) -> int: ...

class Parser:
    """The ordinary words of a CNF or WCNF file. See kernel/input/parser.hpp."""

    has_weights: bool
    def __init__(self, max_variable: int, keeps_comments: bool, /) -> None: ...
    def scan(self, text: bytes, position: int, weights: list[Any], /) -> int: ...
    def begin_clause(self, is_hard: bool, /) -> None: ...
    def add_literal(self, literal: int, /) -> None: ...
    def withdraw_clause(self) -> list[int]: ...
    def set_top(self, top: int, /) -> None: ...
    def comments(self) -> str: ...
    def switches(self) -> bytes: ...
    @property
    def hard(self) -> ClauseList: ...
    @property
    def soft(self) -> ClauseList: ...
    @property
    def in_clause(self) -> bool: ...
    @property
    def clause_is_hard(self) -> bool: ...
    @property
    def irregularities(self) -> int: ...
    @property
    def line(self) -> int: ...
    @property
    def clause_line(self) -> int: ...

class Numbering:
    """The caller's (outer) variables and the engines' dense (inner) ones."""

    def __init__(self, declared: int, lists: Sequence[ClauseList], /) -> None: ...
    @property
    def variables(self) -> int: ...
    @property
    def declared(self) -> int: ...
    def later(self) -> list[int]: ...
    def fresh(self) -> int: ...
    def find(self, literal: int, /) -> int: ...
    def inner(self, literals: Sequence[int], /) -> list[int]: ...
    def translate(self, source: ClauseList, start: int, target: ClauseList, /) -> None: ...
    def outer_model(self, values: bytes, /) -> list[int]: ...

class Valuation:
    def __init__(self, model: Sequence[int], /) -> None: ...
    def is_true(self, literal: int, /) -> bool: ...
    def falsified(self, clauses: ClauseList, /) -> list[int]: ...
    def crowds_any(self, groups: ClauseList, /) -> bool:
        """Whether two literals of some group are true."""

def in_common_unit(weights: list[Any], /) -> tuple[list[int], int, int] | None:
    """Whole multiples of `digits * 10**exponent`, and those two. None for any unusual number."""

# See kernel/graphs/. Items are numbered from 1, so a list of their gains begins with a 0.

def edges_of(
    adjacency: Iterable[Any], is_directed: bool, may_pair: bool, wants_data: bool, /
) -> tuple[list[Any], ClauseList, list[int], list[Any]]:
    """The nodes, the adjacent pairs, the nodes with a self-loop, and what each pair maps to.

    With `may_pair`, two entries that map to one object are the two directions of an edge.
    """

def link_edges(
    nodes: list[Any], neighbourhoods: list[Any], ends: list[int], weights: list[Any], /
) -> int:
    """Adds an edge for each two `ends`, which are positions of nodes, with its weight if any.

    Returns how many were repeats. If a repeat has another weight, it adds none and returns -1.
    """

def replace_by_values(mappings: list[Any], key: Any, otherwise: Any, /) -> bool:
    """Puts each mapping's value for the key in its place. Returns whether any has the key."""

def rivals_of(bundles: Iterable[Iterable[Any]], /) -> ClauseList:
    """For each good that is in several bundles, their numbers."""

def packing_formula(
    gains: list[int], rows: ClauseList, /
) -> tuple[ClauseList, ClauseList, ClauseList]:
    """Hard pairs, groups, and soft units."""

def packing_bound(gains: list[int], rows: ClauseList, /) -> int: ...
def greedy_packings(
    gains: list[int], rows: ClauseList, start: list[int], /
) -> tuple[list[int], list[int]]: ...
def cut_clauses(gains: list[int], edges: ClauseList, /) -> ClauseList: ...
def improved_cut(
    nodes: int, gains: list[int], edges: ClauseList, start: list[int], /
) -> list[tuple[list[int], list[int]]]: ...

class Neighbourhoods:
    def __init__(self, gains: list[int], edges: ClauseList, /) -> None: ...
    def greedy_clique(self, most_starts: int, /) -> list[int]: ...
    def dense_end(self, needed: int, missing_per_edge: int, /) -> list[int]: ...
    def next(self, needed: int, /) -> list[int]: ...
    @property
    def is_done(self) -> bool: ...
    def bound_on_rest(self) -> int: ...
    def bound_on_all(self) -> int: ...
    def apart(self, nodes: list[int], /) -> ClauseList: ...

class SatSolver:
    """See kernel/sat/solver.hpp. One thread at a time may use it."""

    ticks: int
    conflicts: int
    decisions: int
    propagations: int
    restarts: int
    clauses: int
    variables: int
    eliminated: int
    def grow(self, variables: int, /) -> None: ...
    def fresh(self) -> int: ...
    def add(self, clauses: Iterable[Iterable[int]], /) -> None: ...
    def add_row(self, literals: Iterable[int], bound: int, coefficients: Sequence[int], /) -> None:
        """The coefficients of the true literals add up to at most the bound."""
    def load(self, clauses: ClauseList, start: int, ticks: int, /) -> int:
        """Adds clauses from `start` on for about `ticks`, and returns where it stopped."""
    def prefer(self, literals: Iterable[int], /) -> None: ...
    def begin_simplifying(self) -> None: ...
    def assume(self, literals: Iterable[int], /) -> None: ...
    def search(self, ticks: int, conflicts: int, /) -> bool | None: ...
    def core(self) -> list[int]: ...
    def values(self, count: int, /) -> bytes: ...

class Refuter:
    """See kernel/solvers/branch_and_cut/refuter.hpp. One thread at a time may use it."""

    def add(self, row: _Row, /) -> None: ...
    def test(self, rows: Iterable[int], ticks: int, /) -> bool | None: ...
    def core(self) -> list[int]: ...

def falsified_by(values: bytes, clauses: ClauseList, /) -> list[int]: ...
def encode_at_most(
    row: _Row, variables: int, poll: Callable[[], object], /
) -> tuple[ClauseList, int]:
    """Clauses whose new variables follow the others, and the last one. See kernel/encodings/."""

def has_few_covers(row: _Row, /) -> bool: ...
def is_mostly_blocks(variables: int, hard: ClauseList, soft: ClauseList, /) -> bool:
    """See kernel/presolve/encoded.hpp."""

class Proof:
    """See kernel/binding/proof.cpp. A constraint is known by its number, and 0 is none."""

    has_failed: bool
    def begin(
        self,
        write: Callable[[bytes], object],
        state_top: Callable[[int], int],
        names: list[str],
        prefix: str,
        is_commented: bool,
        /,
    ) -> None: ...
    def write(self, text: str, constraints: int, /) -> None: ...
    def tighten(self, row: _Row, /) -> None: ...
    def bridge(
        self, soft: ClauseList, first: int, payers: list[str], weights: list[str], /
    ) -> None: ...
    def assume_below(self, value: str, unit: str, /) -> int: ...
    def conclude(self, top: int, /) -> None: ...
    def flush(self) -> None: ...
    def check(self) -> None:
        """Raises what `write` has raised, if anything."""

    def close(self) -> None: ...

class CoreSession:
    """See kernel/solvers/oll/session.hpp. Its weights add up to less than 2^123."""

    def begin(self, instance: Instance, factor: int, assumptions: Sequence[int], /) -> None:
        """`factor` is what the weights have been multiplied by since the last call."""

    def advance(
        self, ticks: int, upper: int, has_model: bool, poll: Callable[[], object], /
    ) -> tuple[int, int, tuple[bytes, int] | None]:
        """The ticks spent, the bound, and a better model with its cost."""

    def log_to(self, proof: Proof, below: Callable[[int], int], /) -> None: ...
    def counters(self) -> dict[str, int]: ...
    def size(self) -> tuple[int, int]: ...

class UnboundedCoreSession(CoreSession):
    """The same for any weights. It is no subclass at run time."""

class Environment:
    """See kernel/portfolio/environment.hpp."""

    ticks: int
    last_method: str | None
    def __init__(
        self,
        left_out: Sequence[str],
        rules: Sequence[str],
        seed: int,
        seconds: float | None,
        most_ticks: int | None,
        poll_interval: int | None,
        /,
    ) -> None: ...
    def log_to(self, proof: Proof, /) -> None:
        """With one that has not begun, the same methods run and nothing is written."""

    def accounts(self) -> list[tuple[str, int, float, int, int]]:
        """For each method that has run: its ticks, seconds, models and bounds."""

    def counters(self) -> dict[str, int]: ...

def first_model(
    problem: Instance,
    assumptions: Sequence[int],
    environment: Environment,
    poll: Callable[[bool], object],
    /,
) -> bytes | None:
    """See kernel/solvers/local_search/first_model.hpp."""

class Job:
    """See kernel/portfolio/job.hpp. Calls that take `poll` release the GIL."""

    portfolio: Portfolio
    @staticmethod
    def create(
        instance: Instance,
        assumptions: Sequence[int],
        environment: Environment,
        known_optimum: bytes | None,
        poll: _Poll,
        /,
    ) -> Job: ...
    def run(
        self,
        method: str | None,
        ticks: int,
        threads: int,
        remote: Callable[[Portfolio, str, int], object] | None,
        poll: _Poll,
        /,
    ) -> None: ...
    def restart(self, poll: _Poll, /) -> None: ...
    def offer(self, model: bytes, cost: int, /) -> None: ...
    def lower_top(self, cost: int, /) -> None: ...
    def raise_lower(self, bound: int, /) -> None: ...
    def snapshot(self, limit: int, /) -> _Snapshot: ...
    def restored(self, model: bytes, /) -> bytes: ...
    def presolved(self) -> dict[str, int]: ...

class Portfolio:
    """See kernel/portfolio/portfolio.hpp. Its models are over the presolved variables."""

    top: int
    lower: int
    is_over: bool
    ticks: int
    variables: int
    size: int
    known_optimum: bytes | None
    optimum_checks: int
    @staticmethod
    def from_image(image: bytes, known_optimum: bytes | None, poll: _Poll, /) -> Portfolio: ...
    def image(self) -> bytes: ...
    def fingerprint(self, method: str, poll: _Poll, /) -> int: ...
    def fits(self, method: str, poll: _Poll, /) -> bool: ...
    def forecast(self, method: str, ticks: int, poll: _Poll, /) -> dict[str, int]: ...
    def first_cube(self, method: str, poll: _Poll, /) -> tuple[Any, ...]: ...
    def explore(
        self, method: str, cube: tuple[Any, ...], ticks: int, poll: _Poll, /
    ) -> list[tuple[Any, ...]]: ...
    def offer(self, model: bytes, /) -> int | None:
        """Its cost, or None if it is no model."""

    def lower_top(self, cost: int, /) -> None: ...
    def raise_lower(self, bound: int, /) -> None: ...
    def snapshot(self, limit: int, /) -> _Snapshot: ...
    def formula(self) -> _Fields: ...
    def stats(self) -> dict[str, int]: ...
