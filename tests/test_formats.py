"""Graph, OPB, QUBO and bid files, and the slips that make a file read as another."""

import io
import itertools
import operator
import warnings
from decimal import Decimal

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maxdpll_backend import MaxDPLL, read
from maxdpll_backend.adapters import auctions, graphs
from maxdpll_backend.adapters._readers.graphs.builder import Builder
from maxdpll_backend.adapters.auctions import Bid
from maxdpll_backend.adapters.cli import main
from maxdpll_backend.reader.source import FormatError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def opened(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def binary_dimacs(n, edges):
    preamble = f"c made here\np edge {n} {len(edges)}\n".encode()
    rows = [bytearray(row // 8 + 1) for row in range(n)]
    for low, high, _ in edges:
        rows[high - 1][(low - 1) // 8] |= 0x80 >> (low - 1) % 8
    return b"%d\n" % len(preamble) + preamble + b"".join(rows)


def metis(n, edges):
    arcs = [*edges, *((v, u, w) for u, v, w in edges)]
    rows = [[x for u, v, w in arcs if u == node for x in (v, w)] for node in range(1, n + 1)]
    return lines([[n, len(edges), 1], *rows])


# Each format's writer, and whether it keeps weights.
WRITERS = {
    "dimacs": (lambda n, e: f"p edge {n} {len(e)}\n" + lines(("e", *x) for x in e), True),
    "binary dimacs": (binary_dimacs, False),
    "pace": (lambda n, e: f"c hi\np td {n} {len(e)}\n" + lines(x[:2] for x in e), False),
    "rudy": (lambda n, e: lines([(n, len(e)), *e]), True),
    "matrix-market": (
        lambda n, e: (
            "%%MatrixMarket matrix coordinate integer symmetric\n"
            + lines([(n, n, len(e)), *((v, u, w) for u, v, w in e)])
        ),
        True,
    ),
    "metis": (metis, True),
    "snap": (lambda n, e: "# Undirected\n" + "".join(f"{u}\t{v}\n" for u, v, _ in e), False),
    "csv": (
        lambda n, e: "Weight,Source,Target\n" + "".join(f"{w},{u},{v}\n" for u, v, w in e),
        True,
    ),
}
PAIRS = st.sampled_from(list(itertools.combinations(range(1, 12), 2)))
EDGES = st.dictionaries(PAIRS, st.integers(1, 30), min_size=3).map(
    lambda weights: [(*pair, weight) for pair, weight in sorted(weights.items())]
)


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=30)
@given(EDGES)
def test_a_graph_comes_back_from_each_format(name, edges):
    write, has_weights = WRITERS[name]
    for format in None, name.split()[-1]:
        graph = graphs.read(opened(write(11, edges)), format)
        found = sorted((min(u, v), max(u, v), w) for u, v, w in graph.edges(data="weight"))
        assert found == [(u, v, w if has_weights else None) for u, v, w in edges]


WORDS = st.sampled_from(["1", "2", "3", "03", "4", "4.0", "-1", "0", "1e1", "e", "#", ""])


@pytest.mark.kernel
@settings(max_examples=400)
@given(
    st.sampled_from(
        [("p edge 4 3", "e "), ("p td 4 3", ""), ("4 3", ""), ("", ""), ("from to", "")]
    ),
    st.sampled_from([2, 3]).flatmap(
        lambda width: st.lists(
            st.lists(st.sampled_from("123") | WORDS, min_size=width, max_size=width)
        )
    ),
    st.sampled_from(" ,"),
)
def test_reading_lines_in_bulk_changes_nothing(start, rows, gap):
    def outcome():
        with warnings.catch_warnings(record=True, action="always") as warned:
            try:
                graph = graphs.read(opened(text))
            except FormatError as error:
                return str(error)
        adjacency = [(node, list(neighbours.items())) for node, neighbours in graph.adjacency()]
        return adjacency, [str(each.message) for each in warned]

    header, mark = start
    text = f"{header}\n{''.join(mark + line for line in lines(rows).splitlines(True))}"
    text = text.replace(" ", gap)
    in_bulk = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Builder, "plain_edges", lambda *_: 0)
        assert in_bulk == outcome()


def test_named_nodes_and_other_columns():
    graph = graphs.read(opened('from;to;km\n"Le Mans";Paris;"185,5"\nParis;007;2\n'))
    assert list(graph.edges(data="km")) == [
        ("Le Mans", "Paris", Decimal("185.5")),
        ("Paris", "007", 2),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3 2\n1 2\n2 3\n", "Give the format"),
        ("p td 2 1\n0 1\n", "line 2: the header has nodes 1 to 2, not 0"),
        ("2 2\n1 2 3\n2 1 4\n", "line 3: .*two weights"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 0\n", "line 2: .*square"),
        ("p cnf 2 1\n1 2 0\n", "CNF or WCNF formula, not a graph"),
        ("<graphml></graphml>\n", "read_graphml"),
        (binary_dimacs(9, [])[:-1], "cut short"),
    ],
)
def test_a_graph_is_refused_with_its_cause(text, cause):
    with pytest.raises(FormatError, match=cause):
        graphs.read(opened(text))


RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq}
SUMS = st.lists(st.tuples(st.integers(-9, 9), st.integers(1, 4), st.booleans()), min_size=1)
ROWS = st.lists(st.tuples(SUMS, st.sampled_from(list(RELATIONS)), st.integers(-5, 5)), max_size=3)


@given(SUMS, ROWS, st.sampled_from(["{:+} {}x{}", "{:+}*{}item_{}"]))
def test_an_opb_file_costs_its_own_objective(objective, rows, term):
    def written(terms):
        return " ".join(term.format(factor, "~" * negated, v) for factor, v, negated in terms)

    def value(terms, point):
        return sum(factor * (point[v - 1] != negated) for factor, v, negated in terms)

    text = f"min: {written(objective)} ;\n"
    text += "".join(f"{written(terms)} {relation} {bound};\n" for terms, relation, bound in rows)
    values = [
        value(objective, point)
        for point in itertools.product([False, True], repeat=4)
        if all(RELATIONS[relation](value(terms, point), bound) for terms, relation, bound in rows)
    ]
    assert MaxDPLL(read(opened(text))).solve().cost == min(values, default=None)


@given(
    st.dictionaries(st.sampled_from([(1, 1), (1, 2), (1, 3), (2, 3), (3, 3)]), st.integers(-9, 9))
)
def test_both_kinds_of_qubo(entries):
    def least(off_diagonal):
        return min(
            sum(
                q * x[i - 1] * x[j - 1] * (off_diagonal if i < j else 1)
                for (i, j), q in entries.items()
            )
            for x in itertools.product([0, 1], repeat=3)
        )

    diagonals = sum(i == j for i, j in entries)
    qbsolv = f"c q\np qubo 0 3 {diagonals} {len(entries) - diagonals}\n"
    qbsolv += lines((i - 1, j - 1, q) for (i, j), q in entries.items())
    biqmac = lines([(3, len(entries)), *((*at, q) for at, q in entries.items())])
    assert MaxDPLL(read(opened(qbsolv))).solve().cost == least(1)
    assert MaxDPLL(read(opened(biqmac), "biqmac")).solve().cost == least(2)


BIDS = 'Spring sale\nBidder,Goods,Price,XOR\nAda,cpu:2; disk,"1,250.50",0\nAda,3 x cpu,9,\n'


def test_bids_from_a_spreadsheet():
    assert auctions.read_csv(opened(BIDS)) == [
        Bid("Ada", {"cpu": 2, "disk": 1}, Decimal("1250.50"), xor=0),
        Bid("Ada", {"cpu": 3}, 9),
    ]


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        (auctions.read_csv, "bidder,goods,price\nAda,vase,lots\n", "line 2: .*price"),
        (auctions.read_csv, "bidder,goods,price\nAda,vase,lamp,3\n", "line 2: expected 3 cells"),
        (auctions.read_csv, "who,what\nAda,vase\n", "bidder, goods and price"),
        (read, "min: +1 x1;\n+1 x1 >= 1\n", "line 2: .*cut short"),
        (read, "p qubo 0 2 1 0\n2 2 1\n", "line 2: .*0 to 1"),
        (read, "0 1\n1 2\n2 0\n", "edge list"),
    ],
)
def test_other_files_are_refused_with_their_cause(reader, text, cause):
    with pytest.raises(FormatError, match=cause):
        reader(opened(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("h 1 2 0\nh 0 1 0\n3 -1 0\n", "line 2 seems to number variables from 0"),
        ("5 1 2\n3 -1 0\n4 -2 0\n", "line 1 seems to lack its closing 0"),
        ("c\n1 -2 3 0\n-1 2 0\n-3 2 0\n2 3 0\n", "line 2 looks like a CNF"),
    ],
)
def test_a_likely_slip_is_warned_of(text, cause):
    with pytest.warns(UserWarning, match=cause):
        read(opened(text))


def test_names_that_look_alike_are_warned_of():
    with pytest.warns(UserWarning, match="'Ada' and 'ADA' are read as two nodes"):
        graphs.read(opened("from,to\nAda,Bo\nADA,Cy\n"))
    with pytest.warns(UserWarning, match="'vase' and 'Vase.' are read as two goods"):
        auctions.read_csv(opened("bidder,goods,price\nAda,vase,1\nBo,Vase.,2\n"))
    assert list(graphs.read(opened("1E+00 2\n1 3\n2 3\n"))) == [1, 2, 3]


SOME_EDGES = [(1, 2, 3), (1, 3, 4), (2, 3, 5), (3, 9, 1)]
SAMPLES = [(graphs.read, write(9, SOME_EDGES)) for write, _ in WRITERS.values()] + [
    (read, "* #variable= 2 #constraint= 1\nmin: +2 x1 -1 ~x2 ;\n+1 x1 +3 x2 >= 1 ;\n"),
    (read, "max: 2*tea - 1.5*milk;\n1*tea + 1*milk <= 1;\n"),
    (read, 'soft: 6 ;\n[2] +1 a-1 ~b != 1 ;\n[3] +1 "c d" +2 b = 2 ;\n'),
    (read, "* Obj. scale : -0.5\nmin: +2 x1 x2\n+1 x1 +3 x2 >= 1\n"),
    (read, "# vartype=SPIN\n0 0 -1.5\n0 1 2\n"),
    (read, "p qubo 0 2 1 1\n0 0 -1.5\n0 1 2\n"),
    (lambda file: read(file, "biqmac"), "2 2\n1 1 -3\n1 2 4\n"),
    (auctions.read_csv, BIDS),
]
PIECES = [
    *"0-+.,;:\"' \t\n\r#%*~=e{}\0",
    "1e999",
    "1e-9999",
    "nan",
    "inf",
    "9" * 5000,
    "é",
    "²",
    "٣",
    "p",
    "1/0",
]
DAMAGE = st.tuples(st.integers(0, 999), st.integers(0, 6), st.sampled_from(["", *PIECES]))


@settings(max_examples=1500)
@given(st.sampled_from(SAMPLES), st.lists(DAMAGE, min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_clearly_refused(sample, damages):
    reader, content = sample
    content = bytearray(opened(content).read())
    for at, length, piece in damages:
        at %= len(content) + 1
        content[at : at + length] = piece.encode()
    with warnings.catch_warnings(action="ignore"):
        try:
            found = reader(opened(bytes(content)))
        except FormatError as error:
            assert str(error).startswith("<stream>") and len(str(error)) < 500
        else:
            assert isinstance(found, nx.Graph | list) or len(found.soft) == len(found.wght)


@pytest.mark.parametrize(
    ("text", "options", "answer"),
    [
        (WRITERS["rudy"][0](9, SOME_EDGES), "--problem cut", ["o 10"]),
        ("3 2\n1 2\n2 3\n", "--problem cover --format rudy", ["o 1", "v 2"]),
        ("from,to,km\nA,B,2\nB,C,3\nA,C,1\n", "--problem cut --weight km", ["o 5"]),
        ("max: 2*tea + 3*milk;\n1*tea + 1*milk <= 1;\n", "", ["o 3", "v -tea milk"]),
        ("2 2\n1 1 -3\n1 2 4\n", "--problem qubo", ["o -3", "v 10"]),
        (BIDS, "--supply cpu=5", ["o 1259.50", "v 0 1"]),
    ],
)
def test_on_the_command_line(text, options, answer, tmp_path, capsys):
    (tmp_path / "input").write_text(text, encoding="utf-8")
    assert main([str(tmp_path / "input"), *options.split()]) == 30
    assert set(answer) <= set(capsys.readouterr().out.splitlines())


@pytest.mark.parametrize(
    ("name", "options", "value"),
    [
        ("inputs/pace.gr", "--problem cover", 2),
        ("inputs/rudy.txt", "--problem cut", 10),
        ("inputs/graph.mtx", "--problem clique", 3),
        ("native/g05_60.0.xz", "--problem cut", 536),
        ("native/bqp100-1.sparse.xz", "--problem qubo", -7970),
        ("native/lseu.opb.xz", "", 1120),
    ],
)
def test_public_files(name, options, value, shared, capsys):
    assert main([str(shared / "wild" / name), *options.split()]) == 30
    assert f"o {value}" in capsys.readouterr().out.splitlines()
