"""The predicted error, and edges measured on the nonlinear network."""

import networkx as nx
import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.common.noisy_edges import RESOLUTION, locate

x, r = sp.symbols("x r")


def test_an_additive_parameter_has_its_closed_form():
    """Nodes that relax to r settle at (1 + σL)⁻¹ εδ."""
    system = hs.System(
        hs.Model({x: r - x}, {x: x}, {r: 1.0}, 0.0), nx.lollipop_graph(3, 2), hs.random_mismatch(5), "r"
    )
    sigma, epsilon = [0.0, 0.5, 3.0], [0.1, -0.4]
    rests = [np.linalg.solve(np.eye(5) + s * system.network.laplacian, system.delta).std() for s in sigma]
    assert hs.predicted_error(system, sigma, epsilon, duration=100) == pytest.approx(
        np.outer([0.1, 0.4], rests)
    )
    result = hs.sweep(system, sigma, epsilon, 40, 5)
    assert result.at_rest.all() and not hs.synchronized(result, system.model).any()


def test_the_prediction_is_infinite_where_unstable_and_zero_without_mismatch():
    system = hs.paper_case("chua_frequency").system
    error = hs.predicted_error(system, [15, 30], [0, 0.05])
    assert np.isposinf(error[:, 0]).all() and error[0, 1] < 1e-14 < error[1, 1] < 0.1


def test_identical_chua_circuits_come_out_at_their_threshold():
    system = hs.paper_case("chua_frequency").system
    with pytest.warns(UserWarning, match="Still moving.*lower edge at ε = 0"):
        [(low, high)], [(error, _)] = hs.stable_intervals(system, 0, "simulation", stderr=True)
    assert low == pytest.approx(5.99 / (2 - 3**0.5), rel=0.03) and high == np.inf and 0 < error < 0.01 * low


@pytest.mark.filterwarnings("ignore:Still moving")
def test_short_runs_do_not_find_chaotic_nodes_in_step_without_coupling():
    system = hs.paper_case("chua_frequency").system
    assert hs.boundary(system, 0, "simulation", duration=50).lower > 10
    with pytest.warns(UserWarning, match="too short"):
        hs.boundary(system, 0, "simulation", duration=2)


@pytest.mark.filterwarnings("error")
def test_bernoullis_measured_edges_are_its_closed_forms_and_have_settled():
    system = hs.System(hs.bernoulli(), nx.complete_graph(4), hs.random_mismatch(4))
    found = hs.boundary(system, [0, 0.6], "simulation", tolerance=0.02)
    assert found.intervals == [[pytest.approx((1 / 4, 3 / 4), rel=0.005)], []]
    assert found.describe(0.6) == "no σ" and "±" in found.describe(0)


@pytest.mark.parametrize("tolerance", [0.05, 0.25])
@pytest.mark.parametrize("method", ["simulation", "prediction"])
def test_the_tolerance_sets_the_edge(tolerance, method):
    """A Kuramoto pair lags by asin(0.2 / σ), to first order by 0.2 / σ. Its error is the sine of half that."""
    system = hs.System(hs.kuramoto(), nx.path_graph(2), [0.5**0.5, -(0.5**0.5)], "omega")
    lag = 2 * np.arcsin(tolerance)
    edge = 0.2 / (np.sin(lag) if method == "simulation" else lag)
    found = hs.stable_intervals(system, 0.2 * 2**0.5, method, duration=200, tolerance=tolerance)
    assert found == [pytest.approx((edge, np.inf), rel=0.005)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"tolerance": 0}, "positive"), ({"tolerance": 1}, "below 1"), ({"duration": -1}, "duration")],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        hs.boundary(hs.paper_case("bernoulli").system, 0, "simulation", **options)


def test_scattered_edges_take_fewer_runs_and_keep_their_mean():
    edges = 3 * np.exp(0.05 * np.random.default_rng(0).standard_normal((50, 8)))
    asked = []

    def holds(sigma, at):
        asked.append(len(at))
        return sigma > edges.flat[at]

    def search(repeats):
        asked.clear()
        guess, inner, outer = (np.full(edges.size, value) for value in (3.5, 9.0, 1.0))
        return locate(holds, guess, 0.1, inner, outer, repeats).reshape(edges.shape), sum(asked)

    (_, runs_alone), (found, runs_together) = search(1), search(8)
    assert runs_together < 0.7 * runs_alone
    standard_error = edges.std(axis=1, ddof=1) / 8**0.5
    assert (abs(found.mean(axis=1) - edges.mean(axis=1)) < standard_error).all()


def test_bisection_finds_edges_on_either_side_and_reports_those_that_are_missing():
    edges, inner, outer = np.array([3.0, 3.0, 0.01, 50]), np.array([9.0, 1, 9, 9]), np.array([1.0, 9, 1, 1])

    def holds(sigma, at):
        return (sigma > edges[at]) == (inner[at] > outer[at])

    found = locate(holds, np.full(4, 5.0), 0.01, inner, outer, repeats=1)
    assert found == pytest.approx([3, 3, 0, np.nan], rel=RESOLUTION, nan_ok=True)
