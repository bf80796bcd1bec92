import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hetsync_lib as hs
from hetsync_lib.systems.system import node_values

PATH = nx.path_graph(4)
DELTA = [0.5, -0.5, 0.5, -0.5]


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.Graph([(0, 1), (2, 3)]), "disconnected"),
        (nx.DiGraph([(0, 1), (1, 0), (1, 2)]), "directed"),
        ([[0, 1], [2, 0]], "directed"),
        ([[0, -1], [-1, 0]], "negative"),
        ([[0, np.nan], [np.nan, 0]], "finite"),
        (nx.Graph([(0, 1, {"weight": np.inf})]), "finite"),
        (nx.Graph([(0, 1, {"weight": "heavy"})]), "real number"),
        ([[0, 1, 1], [1, 0, 1]], "square"),
        (nx.Graph(), "two nodes"),
        ("edges.csv", "read_network"),
    ],
)
def test_bad_networks_are_refused(graph, cause):
    with pytest.raises(ValueError, match=cause):
        hs.Network(graph)


def test_a_graph_keeps_its_order_and_weights():
    network = hs.Network(nx.Graph([("c", "a", {"weight": 2}), ("a", "b")]))
    assert network.labels == ["c", "a", "b"]
    assert network.laplacian.tolist() == [[2, -2, 0], [-2, 3, -1], [0, -1, 1]]


def test_small_unsigned_weights_do_not_wrap():
    assert hs.Network(np.array([[0, 200], [200, 0]], np.uint8)).eigenvalues == pytest.approx([400])


@pytest.mark.parametrize("nodes", [9, 1200])
def test_extreme_eigenvalues_of_a_path(nodes):
    network = hs.Network(nx.path_graph(nodes))
    assert network.extremes == pytest.approx(2 - 2 * np.cos(np.pi * np.array([1, nodes - 1]) / nodes))


@pytest.mark.parametrize("seed", range(5))
def test_the_eigenvalue_bound_is_a_bound(seed):
    graph = nx.barabasi_albert_graph(30, 2, seed=seed)
    largest = nx.laplacian_spectrum(graph)[-1]
    assert largest <= hs.Network(graph).eigenvalue_bound < 1.2 * largest


@pytest.mark.parametrize(
    ("delta", "mismatch", "cause"),
    [
        ([0.7071, -0.7071], "frequency", "length 2"),
        ([1, -1, 1, -1], "frequency", "not normalised"),
        ([0.5, 0.5, 0.5, -0.5], "frequency", "not normalised"),
        ([0.5, -0.5, 0.5, np.nan], "frequency", "finite"),
        (DELTA, "kapa", "Unknown mismatch parameter 'kapa'.*'kappa'"),
    ],
)
def test_bad_systems_are_refused(delta, mismatch, cause):
    with pytest.raises(ValueError, match=cause):
        hs.System(hs.chua(), PATH, delta, mismatch)


def test_rounding_in_delta_is_removed():
    delta = hs.System(hs.chua(), nx.path_graph(6), [-0.067, -0.518, -0.358, 0.712, 0.294, -0.062]).delta
    assert (delta.sum(), delta @ delta) == pytest.approx((0, 1), abs=1e-14)


@pytest.mark.parametrize("call", [hs.sweep, hs.simulate, hs.growth_rate, hs.transverse_matrix])
@pytest.mark.parametrize(
    ("sigma", "epsilon", "cause"),
    [(1, 2.0, "frequency"), (1, -2.5, "frequency"), ([], 0, "empty"), (1, [], "empty"), (-1, 0, "negative")],
)
def test_bad_points_are_refused(call, sigma, epsilon, cause):
    with pytest.raises(ValueError, match=cause):
        call(hs.System(hs.chua(), PATH, DELTA), sigma, epsilon)


def test_values_decompose_and_recompose():
    values = np.array([2.0, 2.5, 1.2, 2.3])
    nominal, epsilon, delta = hs.decompose_mismatch(values, "frequency")
    assert nominal * (1 + epsilon * delta) == pytest.approx(values)
    nominal, epsilon, delta = hs.decompose_mismatch(-values, "kappa")
    assert nominal + epsilon * delta == pytest.approx(-values)
    assert (nominal, delta.sum(), delta @ delta) == pytest.approx((-2, 0, 1))


@pytest.mark.parametrize(("values", "cause"), [([1, 1, 1], "same value"), ([1, -1, 2], "positive")])
def test_values_that_make_no_mismatch_are_refused(values, cause):
    with pytest.raises(ValueError, match=cause):
        hs.decompose_mismatch(values, "frequency")


@pytest.mark.parametrize("call", [hs.sweep, hs.simulate, hs.growth_rate, hs.expansion])
def test_a_model_is_not_a_system(call):
    with pytest.raises(ValueError, match="system must be a System; got a Model"):
        call(hs.chua(), 1, 1)


def test_very_uneven_weights_are_resolved_or_refused():
    graph = nx.path_graph(4)
    graph[0][1]["weight"] = 3e11  # ties two nodes into one of twice the mass
    assert hs.Network(graph).eigenvalues[:2] == pytest.approx((7 + np.array([-1, 1]) * 17**0.5) / 4, rel=2e-3)
    graph[0][1]["weight"] = 1e14
    with pytest.raises(ValueError, match="orders of magnitude"):
        hs.transitions(hs.chua(), graph)


LETTERS = nx.path_graph("abcd")
BY_LABEL = {"c": -0.4264, "a": 0.8528, "d": -0.2132, "b": -0.2132}


@pytest.mark.parametrize("labelled", [dict, pd.Series])
def test_a_labelled_delta_is_matched_by_label(labelled):
    system = hs.System(hs.chua(), LETTERS, labelled(BY_LABEL))
    assert system.delta == pytest.approx([0.8528, -0.2132, -0.4264, -0.2132], abs=1e-4)
    assert hs.stable_intervals(system, 0.3) == [pytest.approx((4.914, np.inf), abs=1e-3)]


@pytest.mark.parametrize("labelled", [dict, pd.Series])
def test_labels_survive_decomposition(labelled):
    nominal, epsilon, delta = hs.decompose_mismatch(labelled({"c": 3, "a": 1, "d": 8, "b": 2}), "frequency")
    assert isinstance(delta, labelled)
    assert nominal * (1 + epsilon * hs.System(hs.chua(), LETTERS, delta).delta) == pytest.approx([1, 2, 3, 8])


@pytest.mark.parametrize(
    ("delta", "cause"),
    [
        (pd.Series(DELTA), "Missing nodes: 'a'.*Surplus.*: 0, 1.*plain list"),
        (BY_LABEL | {"e": 0}, "Surplus.*'e'"),
        (pd.Series([*DELTA, 0], list("abcda")), "Repeated nodes: 'a'"),
    ],
)
def test_labels_that_do_not_match_are_never_dropped(delta, cause):
    with pytest.raises(ValueError, match=cause):
        hs.System(hs.chua(), LETTERS, delta)


def test_rows_of_values_are_matched_though_their_labels_are_text():
    rows = pd.DataFrame([[2, 20], [0, 0], [3, 30], [1, 10]], index=["2", "0", "3", "1"])
    assert node_values("initial", rows, hs.Network(PATH)).tolist() == [[0, 0], [1, 10], [2, 20], [3, 30]]


def test_new_labels_are_matched_by_label_or_else_in_order():
    assert hs.Network(LETTERS, {"d": 4, "b": 2, "a": 1, "c": 3}).labels == [1, 2, 3, 4]
    assert hs.Network(1 - np.eye(2), pd.Series(["x", "y"], [7, 5])).labels == ["x", "y"]
    assert hs.Network(nx.Graph(["xy", "ab", "bc"]), "XYABC", largest_component=True).labels == list("ABC")
    with pytest.raises(ValueError, match="3 labels for 4 nodes"):
        hs.Network(PATH, "abc")
