"""Bids as people type them, and as pandas and R save them."""

import csv
import io

import pytest

from maxdpll_backend.adapters import auctions
from maxdpll_backend.adapters.auctions import Bid
from maxdpll_backend.adapters.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def read(text, **options):
    return auctions.read_csv(io.StringIO(text), **options)


def first_bundle(*cells, **options):
    file = io.StringIO()
    rows = [(f"B{at}", cell, 5 + at) for at, cell in enumerate(cells)]
    csv.writer(file).writerows([("bidder", "goods", "price"), *rows])
    return read(file.getvalue(), **options)[0].quantities


@pytest.mark.parametrize(
    "cell",
    [
        "['oak', 'elm']",
        "('oak', 'elm')",
        "{'oak', 'elm'}",
        "frozenset({'oak', 'elm'})",
        "{'oak': 1, 'elm': 1}",
        "['oak' 'elm']",
        "[np.str_('oak'), np.str_('elm')]",
        '["oak","elm"]',
        "dict_keys(['oak', 'elm'])",
        "Index(['oak', 'elm'], dtype='object')",
        "array(['oak', 'elm'], dtype=object)",
        'c("oak", "elm")',
        "{oak, elm}",
        "'oak'; 'elm'",
        "oak + elm",
        "oak elm",
    ],
)
def test_a_list_in_any_spelling(cell):
    assert first_bundle(cell, "oak", "elm") == {"oak": 1, "elm": 1}


@pytest.mark.parametrize(
    "cell", ["oak x2; elm", "oak (x2), elm", "oak x 2 elm", "oak:2 elm:1", "{'oak': 2, 'elm': 1}"]
)
def test_units_in_any_spelling(cell):
    assert first_bundle(cell, "oak", "elm") == {"oak": 2, "elm": 1}


@pytest.mark.parametrize(
    ("cells", "goods"),
    [
        (["Austin, TX; Waco, TX", "Waco, TX"], ["Austin, TX", "Waco, TX"]),
        (["fish and chips; tea", "tea"], ["fish and chips", "tea"]),
        (["'oak and elm'", "oak", "elm"], ["oak and elm"]),
        (["bed (oak, wide)", "cot (elm, wide)"], ["bed (oak, wide)"]),
        (["2019 Rioja; 2020 Rioja"], ["2019 Rioja", "2020 Rioja"]),
        (["C++", "C"], ["C++"]),
        (["lot_1; lot_2", "lot_2"], ["lot_1", "lot_2"]),
        (["oak table; elm", "oak"], ["oak table", "elm"]),
        (["x1 x2", "x2 x3"], ["x1", "x2"]),
        (["[1 2]", "[2]"], ["1", "2"]),
    ],
)
def test_names_stay_whole(cells, goods):
    assert first_bundle(*cells) == dict.fromkeys(goods, 1)


@pytest.mark.parametrize(
    ("cells", "bundle"),
    [
        (["oak and elm", "oak", "elm"], {"oak": 1, "elm": 1}),
        (["oak & elm", "oak", "elm"], {"oak": 1, "elm": 1}),
        (["oak/elm", "oak", "elm"], {"oak": 1, "elm": 1}),
        (["oak, elm", "oak; ash", "elm"], {"oak": 1, "elm": 1}),
        (["2 oaks", "oak"], {"oak": 2}),
        (["oak (2)", "oak"], {"oak": 2}),
        (["oak and elm", "elm and ash"], {"oak and elm": 1}),
        (["oak elm", "oak; elm"], {"oak elm": 1}),
        (["oak or elm", "oak"], {"oak or elm": 1}),
        (["2 oak", "3 oak"], {"2 oak": 1}),
        (["oak、elm", "oak", "elm"], {"oak": 1, "elm": 1}),
        (["oak_elm", "oak", "elm"], {"oak_elm": 1}),
        (["[oak][elm]", "oak", "elm"], {"[oak][elm]": 1}),
        (["oak und elm", "oak; elm"], {"oak und elm": 1}),
        (["lot 1 • lot 2", "lot 1; lot 2"], {"lot 1 • lot 2": 1}),
        (["2 units of oak", "oak; elm"], {"2 units of oak": 1}),
        (["oak (2x)", "oak"], {"oak (2x)": 1}),
        (["the oak; elm", "oak"], {"the oak": 1, "elm": 1}),
        (["oaks", "oak"], {"oaks": 1}),
        (["2oak", "oak"], {"2oak": 1}),
        (["AB", "A", "B"], {"AB": 1}),
        (["NA", "oak"], {"NA": 1}),
        (["[oak; elm", "ash"], {"[oak": 1, "elm": 1}),
    ],
)
def test_a_name_with_two_readings_gets_a_warning(cells, bundle):
    with pytest.warns(UserWarning, match="line 2: .* is read as "):
        assert first_bundle(*cells) == bundle


def test_a_given_separator_is_the_only_one():
    assert first_bundle("oak and elm", "oak", "elm", separator=";") == {"oak and elm": 1}


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["oak", "[('oak', 2)]"], "line 3: expected a list of names"),
        (["c(1, 5)", "1:3"], "line 3: .*range of goods, or a good and its units"),
        (["oak", "red oak"], "line 3: .*one good or several"),
        (["oak", "e" * 200_000], "line 3: a cell is past the limit"),
    ],
)
def test_a_cell_is_refused_with_its_line(cells, cause):
    with pytest.raises(ValueError, match=cause):
        first_bundle(*cells)


@pytest.mark.parametrize(
    "text",
    [
        "buyer,package,value\nKim,oak;elm,9\nLou,oak,6\nMax,elm,2\n",
        "buyer\tlots\toffer\nKim\toak;elm\t9\nLou\toak\t6\nMax\telm\t2\n",
        ",bidder,goods,price\n0,Kim,oak;elm,9\n1,Lou,oak,6\n2,Max,elm,2\n",
        '"bidder" "goods" "price"\n"1" "Kim" "oak;elm" 9\n"2" "Lou" "oak" 6\n"3" "Max" "elm" 2\n',
        "bidder goods price\nKim oak,elm 9\nLou oak 6\nMax elm 2\n",
        "bid_id,bidder,item,price\n1,Kim,oak,9\n2,Lou,oak,6\n1,Kim,elm,9\n3,Max,elm,2\n",
        "bid,bidder,item,price\n1,Kim,oak,9\n1,Kim,elm,\n2,Lou,oak,6\n3,Max,elm,2\n",
        "bidder,bundle,item,price\nKim,p,oak,9\nKim,p,elm,9\nLou,p,oak,6\nMax,p,elm,2\n",
    ],
)
def test_each_layout_gives_the_same_auction(text, tmp_path, capsys):
    assert [(bid.bidder, bid.goods, bid.price) for bid in read(text)] == [
        ("Kim", {"oak", "elm"}, 9),
        ("Lou", {"oak"}, 6),
        ("Max", {"elm"}, 2),
    ]
    (tmp_path / "bids").write_text(text)
    assert main([str(tmp_path / "bids")]) == 30
    assert "o 9" in capsys.readouterr().out.splitlines()


@pytest.mark.parametrize(
    ("text", "doubt", "count"),
    [
        ("bidder,item,price\nKim,oak,9\nKim,elm,9\n", "line 3: .*several bids, not one", 2),
        ("bid_id,bidder,item,price\n1,Kim,oak,9\n1,Kim,elm,4\n", "line 3: .*several bids", 2),
        ("id,bidder,item,price\n1,Kim,oak,9\n1,Kim,elm,9\n", "line 3: .*one bid, not several", 1),
        ("bidder,item,amount,price\nKim,oak,2,9\n", "line 1: the column 'amount' is not read", 1),
        ("bidder,price,goods,\nKim,9,oak,elm\nLou,6,elm,\n", "line 1: column 4 .*'elm' is not", 2),
        ("bidder,goods,price,Unnamed: 3\nKim,oak,1,200\n", "line 1: column 4 .*'200' is not", 1),
        ("bidder,goods,price\nKim,oak,$9\nLou,oak,8 €\n", "line 3: .*read as one currency", 2),
        ("bidder,goods,price\nKim,oak,9\nLou,elm,6\nTotal,2,15\n", "line 4: 'Total' is read", 3),
        ("bidder,goods,price\n", "the file has no bids", 0),
        ("bidder,goods,price\nKim,01;02,9\nLou,1,6\n", "'01' and '1' are read as two goods", 2),
    ],
)
def test_a_doubtful_layout_gets_a_warning(text, doubt, count):
    with pytest.warns(UserWarning, match=doubt):
        assert len(read(text)) == count


def test_alternatives_at_one_price_stay_apart():
    assert read("bidder,item,price,xor\nKim,oak,9,yes\nKim,elm,9,yes\n") == [
        Bid("Kim", ["oak"], 9, xor=True),
        Bid("Kim", ["elm"], 9, xor=True),
    ]


def test_a_long_run_of_spaces_is_part_of_a_name():
    name = "oak" + " " * 120_000 + "elm"
    assert first_bundle(name + "; ash") == {name: 1, "ash": 1}


@pytest.mark.parametrize("code", ["\x1b[2J", "\x9b2J", "\u202e", "\x07"])
@pytest.mark.parametrize("cells", [["a@;a@"], ["a@ and b", "a@", "b"], ["2 a@", "3 a@"]])
def test_control_codes_are_escaped(cells, code):
    with pytest.raises((ValueError, UserWarning)) as caught:
        first_bundle(*(cell.replace("@", code) for cell in cells))
    assert str(caught.value).isprintable()
