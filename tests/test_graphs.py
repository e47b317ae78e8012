import copy
import itertools
import random
import subprocess
import sys
import warnings
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maxdpll_backend import Result, Status
from maxdpll_backend.adapters import WrongAnswer, graphs, solve
from maxdpll_backend.adapters.graphs import clique

pytestmark = pytest.mark.filterwarnings("ignore:no (node|edge) has the attribute 'w'")

PROBLEMS = [graphs.min_vertex_cover, graphs.max_independent_set, graphs.max_clique, graphs.max_cut]
NODES = [0, "a", (1, 2), frozenset([3]), 2.5, -1, b"x"]
WEIGHTS = [
    st.integers(-3, 9),
    st.sampled_from([0.1, 0.2, 0.3, -0.7, 0.0, 2]),
    st.decimals(-2, 9, places=2),
    st.fractions(-1, 3, max_denominator=7),
]


@st.composite
def small_graphs(draw, weights=WEIGHTS):
    attributes = st.fixed_dictionaries({}, optional={"w": draw(st.sampled_from(weights))})
    graph = draw(st.sampled_from([nx.Graph, nx.MultiGraph]))()
    nodes = NODES[: draw(st.integers(0, len(NODES)))]
    graph.add_nodes_from((node, draw(attributes)) for node in nodes)
    for _ in range(draw(st.integers(0, 3 * len(nodes)))):
        graph.add_edge(*(draw(st.sampled_from(nodes)) for _ in "uv"), **draw(attributes))
    return graph


def value_of(problem, graph, nodes):
    """By the definition, or None if the nodes are no answer."""
    if problem is graphs.max_cut:
        edges = graph.edges(data="w", default=1)
        return sum(Fraction(str(w)) for u, v, w in edges if (u in nodes) != (v in nodes))
    if problem is graphs.min_vertex_cover:
        is_valid = all(u in nodes or v in nodes for u, v in graph.edges())
    elif problem is graphs.max_independent_set:
        is_valid = not any(u in nodes and v in nodes for u, v in graph.edges())
    else:
        is_valid = all(graph.has_edge(*pair) for pair in itertools.combinations(nodes, 2))
    return sum(Fraction(str(graph.nodes[v].get("w", 1))) for v in nodes) if is_valid else None


def best_value(problem, graph):
    subsets = (set(s) for k in range(len(graph) + 1) for s in itertools.combinations(graph, k))
    values = [value for s in subsets if (value := value_of(problem, graph, s)) is not None]
    return min(values) if problem is graphs.min_vertex_cover else max(values)


def check_optimal(problem, graph, backend):
    before = copy.deepcopy(graph)
    result = problem(graph, weight="w", backend=backend)
    best = best_value(problem, graph)
    assert result.status == "optimal"
    assert value_of(problem, graph, result.nodes) == best
    assert result.value == (float(best) if isinstance(result.value, float) else best)
    assert result.bound == result.value
    assert nx.utils.graphs_equal(graph, before)


def gives_up(wcnf):
    return Result(Status.UNKNOWN, lower_bound=0)


@pytest.mark.kernel
@pytest.mark.parametrize("problem", PROBLEMS)
@settings(max_examples=50)
@given(small_graphs([*WEIGHTS, st.integers(2**90, 2**90 + 5), st.floats(-1e300, 1e300)]))
def test_against_brute_force(problem, graph):
    check_optimal(problem, graph, "maxdpll")


@pytest.mark.parametrize("backend", ["rc2", "scip", "sat"])
@settings(max_examples=12)
@given(small_graphs())
def test_on_other_backends(backend, graph):
    for problem in PROBLEMS:
        check_optimal(problem, graph, backend)


@pytest.mark.parametrize("limits", [{"time_limit": 0}, {"backend": gives_up}], ids=["0s", "none"])
@settings(max_examples=30)
@given(small_graphs())
def test_a_search_cut_short_gives_a_valid_answer_and_bound(limits, graph):
    for problem in PROBLEMS:
        result = problem(graph, weight="w", **limits)
        value, bound = Fraction(str(result.value)), Fraction(str(result.bound))
        assert value_of(problem, graph, result.nodes) == value
        low, high = (bound, value) if problem is graphs.min_vertex_cover else (value, bound)
        assert low <= best_value(problem, graph) <= high
        assert result.status == ("optimal" if value == bound else "satisfiable")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_time_limit_stops_a_hard_graph(problem):
    graph = nx.gnp_random_graph(400, 0.9 if problem is graphs.max_clique else 0.1, seed=1)
    result = problem(graph, time_limit=0.1)
    assert result.status == "satisfiable"
    assert 0 < result.value == value_of(problem, graph, result.nodes) != result.bound


@pytest.mark.parametrize("missing_per_edge", [0, 1])
def test_clique_by_parts_agrees_with_networkx(missing_per_edge, monkeypatch):
    monkeypatch.setattr(clique, "_MISSING_PER_EDGE", missing_per_edge)
    monkeypatch.setattr(clique, "_GREEDY_STARTS", missing_per_edge)
    for seed in range(30):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(30, rng.choice([0.05, 0.2, 0.5]), seed=seed)
        nx.set_node_attributes(graph, {v: rng.randint(1, 1 + seed % 3 * 20) for v in graph}, "w")
        best = nx.max_weight_clique(graph, "w")[1]
        result = graphs.max_clique(graph, "w")
        assert value_of(graphs.max_clique, graph, result.nodes) == result.bound == best
        for limits in ({"time_limit": 0}, {"backend": gives_up}):
            hurried = graphs.max_clique(graph, "w", **limits)
            assert hurried.value <= best <= hurried.bound


def test_clique_in_a_large_sparse_graph_builds_no_complement():
    graph = nx.gnm_random_graph(20_000, 60_000, seed=2)
    planted = set(range(0, 7000, 1000))
    graph.add_edges_from(itertools.combinations(planted, 2))
    graph.add_edges_from(itertools.product(range(1, 11), range(11, 21)))  # a denser decoy
    clauses = []

    def counting(wcnf):
        clauses.append(len(wcnf.hard))
        return solve(wcnf)

    result = graphs.max_clique(graph, backend=counting)
    assert (result.status, result.nodes) == ("optimal", planted)
    assert sum(clauses) < graph.number_of_edges()


def test_values_keep_their_kind_and_weights_are_opt_in():
    graph = nx.Graph([(1, 2, {"weight": 0.1}), (2, 3, {"weight": 0.2})])
    assert graphs.max_cut(graph, "weight").value == 0.3
    assert graphs.max_cut(graph).value == 2
    graph.nodes[2]["cost"] = Decimal("1.25")
    assert repr(graphs.min_vertex_cover(graph, "cost").value) == "Decimal('1.25')"


def test_a_cover_has_no_needless_node_of_weight_zero():
    graph = nx.empty_graph(3)
    nx.set_node_attributes(graph, 0, "w")
    assert graphs.min_vertex_cover(graph, "w").nodes == set()


@pytest.mark.kernel
def test_views_and_graphs_whose_edges_share_one_dict():
    class Thin(nx.Graph):
        edge_attr_dict_factory = staticmethod(lambda shared={}: shared)

    assert graphs.max_independent_set(Thin([(1, 1), (2, 2), (3, 4)])).value == 1
    graph = nx.grid_2d_graph(4, 4)
    shared = {}
    for neighbours in graph._adj.values():
        neighbours.update(dict.fromkeys(neighbours, shared))
    for kind in (
        graph,
        Thin(graph),
        nx.MultiGraph(graph),
        nx.DiGraph(graph).to_undirected(as_view=True),
    ):
        assert graphs.max_cut(kind).value == 24
        assert graphs.max_cut(kind.subgraph(list(kind)[:8])).value == 10


def test_directed_graphs():
    graph = nx.MultiDiGraph([(1, 2), (2, 1), (3, 2)])
    assert graphs.min_vertex_cover(graph).nodes == {2}
    assert graphs.max_independent_set(graph).nodes == {1, 3}
    for problem in (graphs.max_clique, graphs.max_cut):
        with pytest.raises(ValueError, match="to_undirected"):
            problem(graph)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("bad", [float("nan"), float("inf"), "3", None])
def test_a_bad_weight_is_named(problem, bad):
    graph = nx.Graph([("a", "b"), ("b", "c", {"w": bad})])
    graph.nodes["c"]["w"] = bad
    with pytest.raises((TypeError, ValueError), match=r"node 'c'|edge \('b', 'c'\)"):
        problem(graph, "w")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_weight_that_nothing_has_is_warned_of(problem):
    graph = nx.Graph([(1, 2, {"km": 3})])
    graph.nodes[1]["cost"] = 2
    with pytest.warns(UserWarning, match="'price'.* nodes have 'cost', and the edges have 'km'"):
        problem(graph, "price")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_bad_arguments(problem):
    with pytest.raises(TypeError, match=rf"^{problem.__name__}\(\) .* 'timeout'"):
        problem(nx.Graph(), timeout=1)
    with pytest.raises(TypeError, match=r"graphs\.read"):
        problem("graph.clq")
    with pytest.raises(TypeError, match="name of an attribute"):
        problem(nx.path_graph(2), weight=len)
    with pytest.raises(ValueError, match="backend"):
        problem(nx.Graph(), backend="gurobi")
    with pytest.raises(WrongAnswer):
        problem(nx.cycle_graph(5), backend=lambda wcnf: None)


def test_networkx_dispatches_to_us_and_sees_changed_weights():
    graph = nx.gnp_random_graph(25, 0.5, seed=3)
    nx.set_node_attributes(graph, {v: v % 7 + 1 for v in graph}, "weight")
    with warnings.catch_warnings(action="error"):
        for node in range(3):
            graph.nodes[node]["weight"] += 10 * node
            nodes, weight = nx.max_weight_clique(graph, backend="maxdpll")
            assert weight == nx.max_weight_clique(graph)[1]
            assert weight == sum(graph.nodes[v]["weight"] for v in nodes)
    assert nx.max_weight_clique(nx.Graph(), backend="maxdpll") == ([], 0)
    assert nx.max_weight_clique(nx.complete_graph(3), None, backend="maxdpll") == ([0, 1, 2], 3)
    with pytest.raises(KeyError, match="cost"):
        nx.max_weight_clique(graph, "cost", backend="maxdpll")


def test_networkx_approximations_become_exact():
    graph = nx.petersen_graph()
    assert len(nx.approximation.min_weighted_vertex_cover(graph, backend="maxdpll")) == 6
    graph.add_edges_from((v, v) for v in range(10))
    assert len(nx.approximation.maximum_independent_set(graph, backend="maxdpll")) == 4
    assert len(nx.approximation.max_clique(graph, backend="maxdpll")) == 2
    assert nx.approximation.large_clique_size(nx.karate_club_graph(), backend="maxdpll") == 5


def test_networkx_lists_just_the_functions_that_we_answer():
    from maxdpll_backend.adapters.graphs import networkx_backend

    functions = nx.utils.backends._registered_algorithms
    listed = {name for name, function in functions.items() if "maxdpll" in function.backends}
    assert listed == functions.keys() & vars(networkx_backend)
    assert "maxdpll" in nx.max_weight_clique.backends and "maxdpll" in nx.max_weight_clique.__doc__


def test_importing_networkx_does_not_load_us(tmp_path):
    code = "import sys, networkx; assert 'maxdpll_backend' not in sys.modules"
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code], cwd=tmp_path, capture_output=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_a_cover_cut_short_is_bounded_by_a_matching():
    graph = nx.gnm_random_graph(500, 1500, seed=1)
    result = graphs.min_vertex_cover(graph, backend=gives_up)
    assert result.value > result.bound >= len(nx.maximal_matching(graph))
