"""Graphs as people type them, and as pandas, R, networkx and SciPy save them."""

import io
from decimal import Decimal

import networkx as nx
import pytest

from maxdpll_backend.adapters import graphs
from maxdpll_backend.adapters.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NAMES = {("kim", "lou"): 6, ("kim", "max"): 7, ("lou", "max"): 8, ("max", "ned"): 9}
NUMBERS = {(4, 7): 6, (4, 5): 7, (5, 7): 8, (5, 9): 9}
MATRIX = "%%MatrixMarket matrix coordinate real general\n"


def read(text):
    return graphs.read(io.StringIO(text))


def edges_of(graph):
    return {tuple(sorted(ends)): weight for *ends, weight in graph.edges(data="weight")}


@pytest.mark.parametrize("edges", [NAMES, NUMBERS], ids=["names", "numbers"])
@pytest.mark.parametrize("gap", ",;\t ")
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{u},{v},{w}"),
        ("u,v,weight", "{u},{v},{w}"),
        ("Weight,From,To", "{w},{u},{v}"),
        ("weight,boss,worker", "{w},{u},{v}"),
        ("weight,source_id,target_id", "{w},{u},{v}"),
        ("id,boss,worker,weight", "{i},{u},{v},{w}"),
        (",boss,worker,weight", "{i},{u},{v},{w}"),
        (",0,1,2", "{i},{u},{v},{w}"),
        ("0,1,2", "{u},{v},{w}.0"),
        ("", "{i},{u},{v},{w}"),
        ('"from","to","weight"', '"{r}","{u}","{v}",{w}'),
        ('"","V1","V2","weight"', '"{r}","{u}","{v}",{w}'),
        ("", "({u},{v},{w})"),
        ("", "{u},->,{v},{w}"),
        ("", "{u},{v},{{'weight': {w}}}"),
        ("", "{u},{v},{{'weight': np.int64({w})}}"),
    ],
)
def test_each_layout_gives_the_same_graph(header, row, gap, edges):
    rows = [row.format(i=i, r=i + 1, u=u, v=v, w=w) for i, ((u, v), w) in enumerate(edges.items())]
    text = "\n".join([header] * bool(header) + rows).replace(",", gap)
    assert edges_of(read(text)) == edges


@pytest.mark.parametrize("gap", " \t,;|")
@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_adjlist])
@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.les_miserables_graph()])
def test_what_networkx_writes(graph, write, gap):
    file = io.BytesIO()
    write(graph, file, delimiter=gap)
    assert edges_of(read(file.getvalue().decode())).keys() == edges_of(graph).keys()


@pytest.mark.parametrize("name", ["({0}, 7)", "Town {0}, TX"])
def test_names_between_tabs_may_hold_commas(name):
    graph = nx.relabel_nodes(nx.petersen_graph(), name.format)
    text = "\n".join(nx.generate_edgelist(graph, "\t", data=False))
    assert edges_of(read(text)) == edges_of(graph)


def test_numbers_that_are_padded_alike_raise_no_doubt():
    assert edges_of(read("007 010\n010 100\n")).keys() == {(7, 10), (10, 100)}


def test_tuples_are_names_before_a_dict():
    graph = read("\n".join(nx.generate_edgelist(nx.grid_2d_graph(2, 3))))
    assert (len(graph), graph.number_of_edges(), "(1, 2)" in graph) == (6, 7, True)


@pytest.mark.parametrize(
    ("text", "edges", "alone"),
    [
        ("u v\n5 6\n6 7\n", [(5, 6), (6, 7)], []),
        ("u v\nv w\n", [("u", "v"), ("v", "w")], []),
        ("node1,node2\nnode2,node3\n", [("node1", "node2"), ("node2", "node3")], []),
        ("V1,V2\nkim,lou\n", [("kim", "lou")], []),
        ("0,1\nkim,lou\n", [("kim", "lou")], []),
        ("0,1\n1,2\n2,3\n", [(0, 1), (1, 2), (2, 3)], []),
        ("1 2 3\n2 3 1\n3 1 2\n", [(1, 2), (1, 3), (2, 3)], []),
        ("a,b\nstart,end\nb,c\n", [("a", "b"), ("b", "c"), ("end", "start")], []),
        ("from,to\na,b\nfrom,to\nb,c\n", [("a", "b"), ("b", "c")], []),
        ("from,to\nEU,NA\nNA,SA\n", [("EU", "NA"), ("NA", "SA")], []),
        ("4\n2\n1,2\n2,3\n", [(1, 2), (2, 3)], [4]),
        ("3\n2\n0,1\n1,2\n", [(0, 1), (1, 2)], []),
        ("5\n0 2\n2 3\n", [(0, 2), (2, 3)], [1, 4]),
        ("a: b, c\nb: c\nd:\n", [("a", "b"), ("a", "c"), ("b", "c")], ["d"]),
        (",a,b,c\na,0,2,0\nb,2,0,0\nc,0,0,0\n", [("a", "b")], ["c"]),
        ("Our roads\n,a,b,\na,0,2,\nb,2,0,\n", [("a", "b")], []),
        ("a b c\n0 1 1\n1 0 0\n1 0 0\n", [("a", "b"), ("a", "c")], []),
        ("0 1 1\n1 0 0\n1 0 0\n", [(0, 1), (0, 2)], []),
    ],
)
def test_a_plain_file_is_read_without_a_word(text, edges, alone):
    graph = read(text)
    assert (sorted(edges_of(graph)), sorted(nx.isolates(graph))) == (edges, alone)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("0,1,2\n3,4,5\n4,6,1\n", "line 1: .*an edge. If it is a header"),
        ("1 10\n1 11\n0 01\n", "line 3: '01' and '1' are read as one node"),
        ("1 10 {}\n0 01 {}\n", "line 2: '01' and '1' are read as one node"),
        ('source,target\nkim,lou\nmax,"kim\nned"\n', "read as one node, but may be several"),
        ("source,target,weight\n", "the file has no edges"),
        ("0,1\n1,2\n1,3\n2,3\n", "line 1: .*an edge. If it is a header"),
        ("boss worker\nkim lou\nlou max\n", "line 1: .*an edge. If it is a header"),
        ("0,4,7\n1,4,5\n2,5,7\n", "line 1: .*numbers the rows"),
        ("6,2\n1,3\n3,4\n", "line 1: .*counts the nodes and edges"),
        ("day,boss,worker,n\nmo,a,b,1\ntu,b,c,2\n", "line 1: .*from 'boss' to 'worker'"),
        ("a b\nb,c\nc,d\nb,d\n", "line 1: 'a b' is read as a title"),
        ("from,to\na,b\nb;c\n", "line 3: 'b;c' .*may be several"),
        ("from,to\na,\"['b', 'c']\"\n", "line 2: .*may be several"),
        ("from,to\na,b\nb,'a'\n", "line 3: .*two nodes, not one"),
        ("from,to\na,b\nb,<i>a</i>\n", "line 3: .*two nodes, not one"),
        ("1,2\n2,3\n3,NA\n", "line 3: 'NA' .*empty cell"),
        ("1 2\n2 3\n3 l\n", "line 3: 'l' .*all others are whole numbers"),
        (MATRIX + "3 3 2\n1 2 1\n2 2 1\n", "line 4: .*self-loop"),
        (MATRIX + "3 3 2\n1 2 1\n2 3 0\n", "line 4: an entry of 0"),
    ],
)
def test_a_second_reading_is_named(text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5\t6\tNaN\n5\t7\t1\n6\t7\t2\n", "line 1: .*no weight, only 'NaN'"),
        ("5 6 NA\n5 7 1\n6 7 2\n", "line 1: .*'NA'"),
        ("1\t2\t\n1\t7\t1\n6\t7\t2\n", "line 1: expected 3 columns"),
        ("a,b,?\nc,d,1\nd,e,2\n", r"line 1: .*'\?'"),
        ("a,b,one\na,c,1\nb,c,2\n", "line 1: .*a header, or an edge"),
        (",a,b,c\na,0,NA,1\nb,1,0,1\nc,1,1,0\n", "line 2: expected a matrix entry"),
        (",x,y\na,1,0\nb,1,1\nc,0,1\n", "line 1: this seems to be a matrix"),
        ("3\n9\n1,2\n2,3\n", "line 1: .*counts that fit"),
        ("p edge 5000001 0\n", "line 1: .*limit of 5,000,000 nodes"),
        ("5000001\n1,2\n2,3\n", "line 1: .*limit of 5,000,000 nodes"),
        pytest.param("a,b\nb," + "c" * 200_000, "line 2: a cell is past the limit", id="huge"),
        pytest.param('a,b\nb,"c\n' + "d,e\n" * 50_000, "line 2: .*quotes", id="open quote"),
    ],
)
def test_a_refusal_names_the_line_and_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_a_full_diagonal_makes_no_loops():
    with pytest.warns(UserWarning, match="line 3: the diagonal is full"):
        graph = read(MATRIX + "3 3 5\n1 1 1\n1 3 -1\n2 2 1\n2 3 -1\n3 3 2\n")
    assert graphs.max_independent_set(graph).nodes == {1, 2}


def test_an_asymmetric_matrix_has_edges_but_no_weights_to_cut():
    graph = read(MATRIX + "3 3 4\n1 2 3\n2 1 4\n1 3 1.5\n3 2 1\n")
    assert graph.edges[1, 3]["weight"] == Decimal("1.5")
    assert graphs.max_clique(graph).value == 3
    with pytest.raises((TypeError, ValueError), match="3 one way and 4 the other"):
        graphs.max_cut(graph, weight="weight")


@pytest.mark.parametrize(
    "text",
    [
        MATRIX + "3 3 4\n1 2 3\n2 1 4\n1 3 1\n3 2 1\n",
        "from,to,weight\na,b,1\nb,a,2\nb,c,1\nc,a,1\n",
        "a b NaN\nb c 1\nc a 1\n",
    ],
)
def test_only_a_cut_needs_sound_weights(text, tmp_path, capsys):
    (tmp_path / "graph").write_text(text)
    assert main([str(tmp_path / "graph"), "--problem", "clique"]) == 30
    output = capsys.readouterr()
    assert "o 3" in output.out.splitlines() and not output.err
    assert main([str(tmp_path / "graph"), "--problem", "cut"]) == 2
    assert ", line " in capsys.readouterr().err


@pytest.mark.parametrize("code", ["\x1b[2J", "\x9b2J", "\u202e", "\x07"])
@pytest.mark.parametrize(
    "text",
    [
        "from,to,weight\na@,b,1\na@,b,2\n",
        "from,to,k@\na,b,x@\na,b,y\n",
        "a b {'k': 'x@'}\na b {'k': ['@']}\n",
        "from,to\na,b\na;x@\n",
        "t@t\na,b\nb,c\n",
        "p edge 2 1\ne 1 2@\n",
    ],
)
def test_control_codes_are_escaped(text, code):
    with pytest.raises((ValueError, UserWarning)) as caught:
        read(text.replace("@", code))
    assert str(caught.value).isprintable()
