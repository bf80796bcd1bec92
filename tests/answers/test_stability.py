import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs


@pytest.mark.parametrize(
    ("method", "rel"), [("eigenvalue", 1e-9), ("perturbation", 1e-9), ("lyapunov", 2e-3)]
)
def test_bernoulli_synchronizes_between_one_and_three_over_gamma(method, rel):
    system = hs.System(hs.bernoulli(), hs.Network(nx.complete_graph(4)), [0.5, 0.5, -0.5, -0.5])
    assert hs.stable_intervals(system, 0, method) == [pytest.approx((1 / 4, 3 / 4), rel=rel)]
    # The projected mismatch has the eigenvalues 0 and ±1/2, and the fastest clock narrows the range.
    half = 1 / (1 + 0.4 / 2)
    assert hs.stable_intervals(system, 0.4, method) == [
        pytest.approx(((2 - half) / 4, (2 + half) / 4), rel=rel)
    ]


@pytest.mark.parametrize("method", ["eigenvalue", "perturbation", "lyapunov"])
def test_an_uneven_network_has_no_stable_range(method):
    system = hs.System(hs.bernoulli(), nx.path_graph(5), hs.random_mismatch(5))
    assert hs.stable_intervals(system, 0.1, method) == []


def test_a_window_narrower_than_the_scan_is_found():
    graph = nx.complete_graph(3)
    graph[0][1]["weight"] = 3.97  # eigenvalues 3 and 8.94, a ratio of 2.98
    system = hs.System(hs.bernoulli(), graph, hs.random_mismatch(3))
    for epsilon in np.linspace(-0.02, 0.02, 9):
        sigma = np.linspace(0.32, 0.35, 3001)
        stable = sigma[hs.growth_rate(system, sigma, epsilon) < 0]
        expected = [pytest.approx((stable[0], stable[-1]), abs=2e-5)] if stable.size else []
        assert hs.stable_intervals(system, epsilon) == expected


@pytest.mark.parametrize(
    ("model", "frozen", "true"),
    [
        (hs.chua(), (5.2214, np.inf), (5.99, np.inf)),
        (hs.chua(kappa=-1 / 0.056), (5.2203, np.inf), (5.99, np.inf)),
        (hs.rossler("x"), (0.1975, 4.9975), (0.185, 4.61)),
        (hs.rossler("y"), (0.1976, np.inf), (0.155, np.inf)),
    ],
)
def test_reference_thresholds(model, frozen, true):
    assert hs.stable_window(model, "eigenvalue") == [pytest.approx(frozen, abs=6e-5)]
    assert hs.stable_window(model) == [pytest.approx(true, rel=0.015, abs=0.015)]


def test_psi_is_the_log_of_s_plus_a_constant():
    model, s = hs.optoelectronic(), np.array([-3.457, -1, 0.5, 3.457])
    for method in ("eigenvalue", "lyapunov"):
        psi = hs.master_stability(model, 2 * np.pi - s, method)
        assert psi == pytest.approx(np.log(np.abs(s) / 3.457), abs=5e-3)


@pytest.mark.parametrize("method", ["eigenvalue", "perturbation"])
@pytest.mark.parametrize("name", ["chua_local", "chua_frequency", "bernoulli", "optoelectronic", "rossler_x"])
def test_edges_are_sign_changes_of_the_growth_rate(name, method):
    case = hs.paper_case(name)
    epsilon = case.epsilon_max / 3
    [(low, high)] = hs.stable_intervals(case.system, epsilon, method)
    probes = [0.9999 * low, 1.0001 * low] + [0.9999 * high, 1.0001 * high] * (high < np.inf)
    assert (
        np.sign(hs.growth_rate(case.system, probes, epsilon, method)).tolist()
        == [1, -1, -1, 1][: len(probes)]
    )


@pytest.mark.parametrize("method", ["eigenvalue", "perturbation", "lyapunov"])
def test_growth_rate_broadcasts(method):
    system = hs.paper_case("bernoulli").system
    grid = hs.growth_rate(system, [0.2, 0.25, 0.3], [[0], [0.1]], method, duration=500)
    assert grid.shape == (2, 3)
    assert hs.growth_rate(system, 0.3, 0.1, method, duration=500) == pytest.approx(grid[1, 2])


def test_lyapunov_edge_of_identical_chua_circuits_has_an_honest_error():
    system = hs.paper_case("chua_frequency").system
    [(low, high)], [(error, _)] = hs.stable_intervals(system, 0, "lyapunov", stderr=True)
    gamma = 2 - 2 * np.cos(np.pi / 6)
    assert high == np.inf and 0 < error < 0.02 * low
    assert abs(low - 5.99 / gamma) < min(4 * error, 0.02 * low)


def test_a_matrix_too_large_is_refused_before_the_spectrum():
    system = hs.System(hs.chua(), nx.path_graph(5000), hs.random_mismatch(5000))
    for request in (lambda: hs.growth_rate(system, 1, 0.1), lambda: hs.stable_intervals(system, 0.1)):
        with pytest.raises(ValueError, match='method="perturbation" or "lyapunov"'):
            request()
    assert "_spectrum" not in vars(system.network)


def test_an_unknown_method_lists_the_real_ones():
    with pytest.raises(ValueError, match="'eigenvalue', 'perturbation', 'lyapunov'"):
        hs.growth_rate(hs.paper_case("bernoulli").system, 0.3, 0, "exact")
