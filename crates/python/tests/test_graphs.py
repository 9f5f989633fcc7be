"""Independent sets, cliques and their numbers, from each kind of graph."""

import itertools
import math
import random
from decimal import Decimal

import fracopt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse


def random_graph(seed):
    """Its nodes are tuples and strings, and some have no edge."""
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(draw.randint(3, 10), draw.random(), seed)
    graph = nx.relabel_nodes(graph, lambda v: (v, "a") if v % 2 else f"node {v}")
    nx.set_node_attributes(graph, {v: draw.choice([0.1, 0.2, 0.3, 1]) for v in graph}, "worth")
    return graph


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("is_clique", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_each_kind_of_graph_agrees_with_enumeration(seed, is_clique, weighted):
    graph = random_graph(seed)
    nodes, weights = list(graph), dict(graph.nodes(data="worth"))
    compatible = graph if is_clique else nx.complement(graph)
    totals = {
        frozenset(it): sum(Decimal(str(weights[v])) if weighted else 1 for v in it)
        for it in nx.enumerate_all_cliques(compatible)
    }
    best = {it for it, total in totals.items() if total == max(totals.values())}
    solve = fracopt.clique if is_clique else fracopt.independent_set
    count = fracopt.count_cliques if is_clique else fracopt.count_independent_sets
    upper = scipy.sparse.triu(nx.to_scipy_sparse_array(graph))
    for form, weight, vertices in [
        (graph, "worth", None),
        (nx.MultiGraph(graph), weights.get, None),
        (upper, np.array(list(weights.values())), nodes),
        (nx.to_numpy_array(graph), pd.Series(weights), nodes),
        (nx.to_pandas_adjacency(graph), graph.nodes(data="worth"), None),
        (nx.to_pandas_edgelist(graph), weights, nodes),
        (graph.edges, weights, None if weighted else nodes),
    ]:
        weight = weight if weighted else None
        result = solve(form, weight, vertices=vertices)
        assert result.status == "optimal" and frozenset(result.vertices) in best
        assert result.objective == result.bound == float(max(totals.values()))
        assert count(form, weight, vertices=vertices).count == len(best)
    assert count(graph, maximal=True).count == len(list(nx.find_cliques(compatible)))


def test_each_method_runs_on_each_back_end(solver):
    for method in ["search", "milp", "fp-milp", "rfp", "edge-tree"]:
        result = fracopt.independent_set(nx.petersen_graph(), method=method, solver=solver)
        assert (result.status, result.objective) == ("optimal", 4)


def test_edges_come_in_any_iterable():
    assert fracopt.independent_set([]).vertices == []
    assert fracopt.independent_set(np.array([[5, 7], [7, 9], [5, 7]])).vertices == [5, 9]
    assert fracopt.clique(itertools.combinations("abc", 2)).vertices == ["a", "b", "c"]
    assert fracopt.independent_set([(0, 1)], [1, 2, 10**20]).objective == 10**20 + 2


def test_a_stored_zero_is_no_edge():
    matrix = scipy.sparse.coo_array(([0, 1, -1], ([0, 1, 1], [1, 2, 2])), shape=(3, 3))
    assert fracopt.independent_set(matrix).vertices == [0, 1, 2]


def test_a_count_can_be_huge():
    result = fracopt.count_independent_sets([(v, -v) for v in range(1, 20_001)])
    assert result.count == 2**20_000 and "e+6020" in repr(result)


def test_loops_and_directions_get_a_warning(caplog):
    graph = nx.DiGraph([("a", "a"), ("a", "b"), ("b", "c")])
    assert fracopt.independent_set(graph).vertices == ["a", "c"]
    assert "directed" in caplog.text and "self-loops, such as the one at 'a'" in caplog.text
    assert fracopt.independent_set(graph, loops="exclude").objective == 1


def test_a_stopped_solve_is_not_optimal():
    graph = nx.gnp_random_graph(600, 0.05, 1)
    result = fracopt.independent_set(graph, time_limit=0.2)
    assert result.status == "feasible" and len(result.vertices) == result.objective < result.bound
    counted = fracopt.count_independent_sets(graph, time_limit=0.2)
    assert (counted.status, counted.count) == ("feasible", None)
    assert fracopt.count_independent_sets(graph, maximal=True, time_limit=0.2).status == "unknown"


@pytest.mark.parametrize(
    ("graph", "keywords", "words"),
    [
        ([(0, 1), (1, 2, 3)], {}, r"edge 1 is \(1, 2, 3\)"),
        (["ab"], {}, "edge 0 is 'ab'"),
        ([(0, [1])], {}, "must be a pair of vertices"),
        ([(0, math.nan)], {}, "NaN in place of a vertex"),
        ("graph.col", {}, "expected a networkx graph"),
        ({(0, 0): [(0, 1)]}, {}, "and got dict"),
        (pd.DataFrame([[0, 1]]), {}, "two named columns"),
        ([(0, 1)], {"weight": pd.Series([1, 2, 3], [0, 1, 0])}, "a vertex twice"),
        (np.eye(2), {}, "2 by 2"),
        (np.full((3, 3), np.nan), {}, "no NaN"),
        (scipy.sparse.eye(3, 4), {}, "must be square"),
        (np.eye(3), {"vertices": "ab"}, "3 rows"),
        (np.eye(3), {"weight": [1, 2]}, "2 weights for 3 vertices"),
        ([(0, 1)], {"vertices": [0]}, "the vertex 1 is not among"),
        ([(1, 2)], {"weight": [1, 1]}, "the vertex 2 has no weight"),
        ([(0, 1)], {"weight": "worth"}, "only a networkx graph"),
        ([(0, 1)], {"weight": {0: 1, 1: math.inf}}, "the vertex 1 is inf"),
        ([(0, 1)], {"weight": [1e-30, 1e30]}, "round them"),
        (nx.path_graph(2), {"weight": "worth"}, "the node 0 has no attribute 'worth'"),
        (nx.path_graph(2), {"weight": [1, 2], "method": "rfp"}, "take no weights"),
        (nx.path_graph(2), {"loops": True}, "`loops` is True"),
    ],
)
def test_bad_input_names_its_cause(graph, keywords, words):
    with pytest.raises((fracopt.InputError, TypeError), match=words):
        fracopt.independent_set(graph, **keywords)
