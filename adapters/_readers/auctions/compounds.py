"""Names of goods that hold other goods of the same file: with a second separator, or a count."""

import re
from collections import Counter, defaultdict

from ....errors import shown
from .bundles import Doubt, Entry, entry_of

_MARKS = [
    re.compile(mark)
    for mark in (
        r"[;|,，；、]",  # noqa: RUF001
        r"\+",
        r"(?i)(?<!\S)(?:and|plus|with)\s|&",
        r"(?<!\d)/|/(?!\d)",
    )
]
# These are so usual within names that only a whole set of known parts raises a doubt.
_WEAK_MARKS = re.compile(r"(?i)\sor\s|[-\s/:.]")
_WORD = re.compile(r"[^\W_]++")
_PUNCTUATION = re.compile(r"[^\w\s]|_")
_COUNT_WORD = re.compile(r"(?i)x?\d{1,3}x?")
_COUNTED = [
    re.compile(r"(?P<count>\d{1,3})(?:\s*+[xX]\s*+|\s++)(?P<good>\D.*)"),
    re.compile(r"(?P<good>.*\S)\s?(?:\sX\s?|[x(\[])(?P<count>\d{1,3})[)\]]?"),
]
_NUMBER_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_GRAMMAR = re.compile(r"(?i)^(?:an?|the)\s+|(?<=\w{3})s$")
_IF_ONE = "If it is one name, write it in single quotes."


def resolved(bundles: list[list[Entry]], doubt: Doubt) -> list[list[Entry]]:
    """Splits or counts a name where the rest of the file bears that out, and says so."""
    names = "\n".join({entry.good for bundle in bundles for entry in bundle})
    for mark in _MARKS:
        if mark.search(names):
            bundles = _split(bundles, mark, doubt)
    bundles = _counted(bundles, doubt)
    _check_names_within(bundles, doubt)
    return bundles


def _names(bundles: list[list[Entry]]) -> tuple[set[str], dict[str, int]]:
    """All of them, and for those that are open to doubt, the first cell of each."""
    places: dict[str, int] = {}
    quoted = set()
    for position, bundle in enumerate(bundles):
        for entry in bundle:
            if entry.is_quoted:
                quoted.add(entry.good)
            elif entry.good not in places:
                places[entry.good] = position
    return quoted.union(places), places


def _parts(name: str, mark: re.Pattern[str]) -> list[Entry]:
    return [entry_of(text) for part in mark.split(name) if (text := part.strip())]


def _split(bundles: list[list[Entry]], mark: re.Pattern[str], doubt: Doubt) -> list[list[Entry]]:
    known, places = _names(bundles)
    compounds = {
        name: _parts(name, mark)
        for name in places
        if mark.search(name) and not re.search(r"[(\[]|\+$", name)
    }
    if not compounds:
        return bundles
    clear = [n for n, parts in compounds.items() if parts and all(p.good in known for p in parts)]
    if clear:
        goods = [part.good for part in compounds[clear[0]]]
        doubt(places[clear[0]], f"{shown(clear[0])} is read as the goods {shown(goods)}. {_IF_ONE}")
        return [
            [new for entry in bundle for new in _pieces(entry, compounds, mark)]
            for bundle in bundles
        ]
    uses = Counter(part.good for parts in compounds.values() for part in parts)
    # Beside the file's separator, as in `Austin, TX; Waco, TX`, a shared part is no sign.
    is_nested = any(len(b) > 1 and sum(e.good in compounds for e in b) > 1 for b in bundles)
    for name, parts in compounds.items():
        # Initials, as in `R&D lab`, are often shared.
        shared = [p for p in parts if uses[p.good] > 1 and (len(p.good) > 1 or " " not in name)]
        if any(part.good in known or part.units for part in parts) or (shared and not is_nested):
            goods = [part.good for part in parts]
            doubt(
                places[name],
                f"{shown(name)} is read as one good. If it means {shown(goods)}, part all goods "
                f"with `;`. {_IF_ONE}",
            )
            break
    return bundles


def _pieces(entry: Entry, compounds: dict[str, list[Entry]], mark: re.Pattern[str]) -> list[Entry]:
    if entry.is_quoted or entry.good not in compounds:
        return [entry]
    return _parts(entry.text, mark)


def _counted(bundles: list[list[Entry]], doubt: Doubt) -> list[list[Entry]]:
    known, places = _names(bundles)
    readings = {}
    for name in places:
        if match := _COUNTED[0].fullmatch(name) or _COUNTED[1].fullmatch(name):
            good = match["good"]
            singular = good.removesuffix("s")
            readings[name] = Entry(singular if singular in known else good, match["count"])
    spellings = defaultdict(list)
    for name, entry in readings.items():
        spellings[entry.good.removesuffix("s")].append(name)
    clear = {name: entry for name, entry in readings.items() if entry.good in known}
    for name, (good, count, *_) in clear.items():
        doubt(places[name], f"{shown(name)} is read as {count} units of {shown(good)}. {_IF_ONE}")
        break
    for name, *others in spellings.values():
        if others and name not in clear and name[0].isdigit():
            good, count, *_ = readings[name]
            doubt(
                places[name],
                f"{shown(name)} is read as one good. For units, write {shown(f'{good}:{count}')}. "
                + _IF_ONE,
            )
            break
    if not clear:
        return bundles
    return [
        [entry if entry.units or entry.is_quoted else clear.get(entry.good, entry) for entry in b]
        for b in bundles
    ]


def _check_names_within(bundles: list[list[Entry]], doubt: Doubt) -> None:
    known, places = _names(bundles)
    for name, position in places.items():
        if goods := (
            _goods_between_weak_marks(name, known)
            or _goods_among_words(name, known)
            or _good_without_grammar(name, known)
        ):
            doubt(
                position,
                f"{shown(name)} is read as one good, apart from {shown(goods)}. Part goods with "
                f"`;`, and write units as in `cpu:2`. {_IF_ONE}",
            )
            return


def _goods_between_weak_marks(name: str, known: set[str]) -> list[str]:
    parts = [part.good for part in _parts(name, _WEAK_MARKS)]
    if len(parts) == 1 and name.isalpha() and len(set(name)) == len(name):
        parts = list(name)  # As in AB, for A and B.
    if parts and parts[0].lower() in _NUMBER_WORDS:
        parts = ["1", *(part.removesuffix("s") for part in parts[1:])]
    goods = [part for part in parts if part in known or not part.isdigit()]
    is_choice = " or " in name and any(good in known for good in goods)
    return goods if len(parts) > 1 and (is_choice or known.issuperset(goods)) else []


def _goods_among_words(name: str, known: set[str]) -> list[str]:
    """Whatever joins them: two other goods of the file, or one and a count."""
    words = _WORD.findall(re.sub(r"^\d++", r"\g<0> ", name))
    pieces = dict.fromkeys([*words, *map(str.strip, _PUNCTUATION.split(name))])
    goods = [piece for piece in pieces if piece in known and piece != name]
    own = {word for good in goods for word in good.split()}
    is_counted = any(_COUNT_WORD.fullmatch(word) for word in words if word not in own)
    return goods if len(goods) > 1 or (is_counted and not "".join(goods).isdigit()) else []


def _good_without_grammar(name: str, known: set[str]) -> list[str]:
    """`the desk` and `desks` may be `desk`."""
    bare = _GRAMMAR.sub("", name)
    return [bare] if bare != name and bare in known else []
