"""Bids with a row for each of their goods."""

import itertools
from collections import Counter, defaultdict

from ....errors import shown
from ..names import MISSING
from .bundles import Doubt, Entry

_ADVICE = "Give each bid one row, or a bid_id of its own."


def rows_of_bids(
    rows: list[dict[str, str]], bundles: list[list[Entry]], doubt: Doubt
) -> list[list[int]]:
    """The positions of each bid's rows. They have one bidder, one name and one price."""
    singles = [[position] for position in range(len(rows))]
    groups = defaultdict(list)
    for position, row in enumerate(rows):
        name = row["bid"] if row["bid"] not in MISSING else row["label"]
        groups[position if name in MISSING else (row["bidder"], name)].append(position)
    shared = [group for group in groups.values() if len(group) > 1]
    has_lists = any(len(bundle) > 1 for bundle in bundles)
    if not shared:
        if not has_lists:
            _check_equal_prices(rows, bundles, doubt)
        return singles
    row = rows[shared[0][1]]
    rows_named = f"the rows of {shown(row['bidder'])} named {shown(row['bid'] or row['label'])}"
    if all(
        _is_one_bid([rows[at] for at in group], [bundles[at] for at in group]) for group in shared
    ):
        if has_lists or not row["bid"]:
            doubt(shared[0][1], f"{rows_named} are read as one bid, not several. {_ADVICE}")
        return list(groups.values())
    if not has_lists and not all(rows[at]["xor"] for group in shared for at in group):
        doubt(shared[0][1], f"{rows_named} are read as several bids, not one. {_ADVICE}")
    return singles


def _is_one_bid(rows: list[dict[str, str]], bundles: list[list[Entry]]) -> bool:
    goods = [entry.good for bundle in bundles for entry in bundle]
    if len(set(goods)) < len(goods) or (rows[0]["xor"] and not rows[0]["bid"]):
        return False
    return all(len({row[role] for row in rows} - MISSING) <= 1 for role in ("price", "xor"))


def _check_equal_prices(
    rows: list[dict[str, str]], bundles: list[list[Entry]], doubt: Doubt
) -> None:
    """Where no row has several goods, a bidder's rows with one price may be a bundle."""
    offers = defaultdict(list)
    for position, row in enumerate(rows):
        if all(row[role] in MISSING for role in ("bid", "label", "xor")):
            offers[row["bidder"], row["price"]].append(position)
    alike = [
        group
        for group in offers.values()
        if len({entry.good for at in group for entry in bundles[at]}) > 1
    ]
    # Among many bids of one bidder, a few prices are equal by chance.
    counts = Counter(row["bidder"] for row in rows)
    repeated = sum(count for count in counts.values() if count > 1)
    if alike and 2 * len(list(itertools.chain(*alike))) > repeated:
        row = rows[alike[0][1]]
        doubt(
            alike[0][1],
            f"the rows of {shown(row['bidder'])} at {shown(row['price'])} are read as several "
            f"bids, not one bid for all their goods. {_ADVICE}",
        )
