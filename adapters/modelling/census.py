"""How a model uses each integer, from which its encoding is chosen."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from ...steps import STEP, Steps
from .expressions import AtLeast, Bit, Equal, Is, Linear, Maximum, NotAbove, View, Whole
from .integers import Integer, Position
from .traversal import Terms, excess_of

# With a variable for each value, comparisons are short clauses and bounds are tight. That pays for
# so many values if any is named, for more where a cost counts them, and where two integers meet.
_FEW_VALUES, _FEW_COUNTED_VALUES, _MOST_PAIRED_VALUES = 8, 32, 256
# It also pays where constraints name at least one in so many of the values.
_VALUES_PER_VIEW = 4


class Census:
    def __init__(self, excesses: dict[Linear, Terms]) -> None:
        """`excesses` has the comparisons that are multiplied out already, and gets the others."""
        #: The equations of one integer or of two small ones, each as its left side less its right.
        self.equations: dict[Linear, Terms] = {}
        self._excesses = excesses
        self._seen: set[Linear] = set()
        self._named: dict[Whole, set[tuple[type, int]]] = defaultdict(set)
        self._paired: dict[Whole, set[type]] = defaultdict(set)
        self._multiplied: set[Whole] = set()
        self._spaced: set[Linear] = set()

    def take(self, roots: Iterable[Linear]) -> Steps[None]:
        stack, visits = list(roots), 0
        while stack:
            visits += 1
            if not visits % STEP:
                yield STEP
            if (node := stack.pop()) in self._seen:
                continue
            self._seen.add(node)
            if isinstance(node, Equal | NotAbove):
                comparison = node._parts[0] if isinstance(node, Equal) else node
                if comparison not in self._excesses:
                    self._excesses[comparison] = yield from excess_of(comparison)
                excess = self._excesses[comparison]
                self._note_comparison(node, excess)
                if comparison is node and (spaced := spaced_pair(excess)):
                    self._spaced.update(spaced)
                else:
                    stack += excess.coefficients
                continue
            if isinstance(node, View):
                self._note_view(node)
            elif isinstance(node, Maximum):
                self._note_maximum(node)
            stack += node._parts

    def encoding_of(self, integer: Whole) -> type[View]:
        """The kind of view that is to stand for it in sums."""
        named, paired = self._named.get(integer, ()), self._paired.get(integer, ())
        if isinstance(integer, Maximum):
            is_counted = bool(named) or integer not in self._multiplied
            is_small = integer._size <= _FEW_COUNTED_VALUES and is_counted
        else:
            is_small = (integer._size <= _FEW_VALUES and bool(named)) or integer in self._spaced
        if isinstance(integer, Position):
            return Is
        if not (is_small or paired or integer._size <= _VALUES_PER_VIEW * len(named)):
            return Bit
        return Is if {kind for kind, _ in named}.union(paired) == {Is} else AtLeast

    def is_table(self, maximum: Maximum) -> bool:
        """Whether its values are named, and follow from those of one or two small integers."""
        is_named = any(kind is Is for kind, _ in self._named.get(maximum, ()))
        return is_named and _are_small(maximum._parts) and Maximum not in map(type, maximum._parts)

    def _note_view(self, view: View) -> None:
        (integer,) = view._parts
        if isinstance(view, Bit):
            self._multiplied.add(integer)
            return
        self._named[integer].add((type(view), view.value))
        if isinstance(integer, Maximum) and self.is_table(integer):
            self._pair([integer, *integer._parts], Is)

    def _note_maximum(self, maximum: Maximum) -> None:
        if len(maximum.operands) > 1 and maximum._size <= _MOST_PAIRED_VALUES:
            for operand in maximum.operands:
                if len(operand.coefficients) == 1 and _are_small(operand.coefficients):
                    self._pair([maximum, *operand.coefficients], AtLeast)

    def _note_comparison(self, node: Linear, excess: Terms) -> None:
        parts = excess.coefficients
        is_pair = len(parts) == 2 and _are_small(parts)
        if is_pair:
            self._pair(parts, Is if isinstance(node, Equal) else AtLeast)
        is_single = len(parts) == 1 and all(
            isinstance(part, Whole) and not isinstance(part, Maximum) for part in parts
        )
        if isinstance(node, Equal) and (is_pair or is_single):
            self.equations[node] = excess

    def _pair(self, integers: Iterable[Linear], kind: type) -> None:
        for integer in integers:
            assert isinstance(integer, Whole)
            self._paired[integer].add(kind)


def spaced_pair(excess: Terms) -> tuple[Linear, ...]:
    """The two integers of few values, if the comparison keeps them apart, as `abs(a - b) >= 2`."""
    if len(excess.coefficients) != 1:
        return ()
    ((part, coefficient),) = excess.coefficients.items()
    if not isinstance(part, Maximum) or coefficient > 0 or len(part._parts) != 2:
        return ()
    are_few = all(
        isinstance(each, Integer) and each._size <= _FEW_COUNTED_VALUES for each in part._parts
    )
    return part._parts if are_few else ()


def _are_small(parts: Collection[Linear]) -> bool:
    return len(parts) <= 2 and all(
        isinstance(part, Whole) and part._size <= _MOST_PAIRED_VALUES for part in parts
    )
