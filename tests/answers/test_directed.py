"""Directed networks, against closed forms, brute force and SciPy."""

import networkx as nx
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hetsync_lib as hs

RING = hs.Network(nx.cycle_graph(4, nx.DiGraph), directed=True)
CHAIN = hs.Network(nx.path_graph(12, nx.DiGraph), directed=True)


def tangled(seed=1, nodes=5):
    weights = np.random.default_rng(seed).uniform(0.2, 1, (nodes, nodes)) ** 2
    return hs.Network(weights - np.diag(weights.diagonal()), directed=True)


def test_an_arc_means_that_its_tail_drives_its_head(tmp_path):
    network = hs.Network(nx.DiGraph([("a", "b", {"weight": 2.0})]), directed=True)
    assert network.laplacian.tolist() == [[0, 0], [-2, 2]] and network.shares.tolist() == [1, 0]
    (tmp_path / "arcs.csv").write_text("source,target,weight\na,b,2\n")
    assert hs.read_network(tmp_path / "arcs.csv", directed=True).laplacian.tolist() == [[0, 0], [-2, 2]]
    assert (
        hs.Network(RING.laplacian, layout="laplacian", directed=True).laplacian.tolist()
        == RING.laplacian.tolist()
    )
    with pytest.raises(ValueError, match="directed=True"):
        hs.Network(nx.DiGraph([("a", "b")]))
    with pytest.raises(ValueError, match="only one"):
        hs.Network(RING.adjacency, directed=True, symmetrize=True)


def test_spectra():
    assert RING.eigenvalues.round(9).tolist() in ([1 - 1j, 1 + 1j, 2], [1 + 1j, 1 - 1j, 2])
    assert CHAIN.eigenvalues.tolist() == [1] * 11
    network = tangled()
    assert network.laplacian @ network.modes == pytest.approx(network.modes * network.eigenvalues)
    assert network.left_modes.T @ network.modes == pytest.approx(np.eye(4))
    assert network.shares @ network.laplacian == pytest.approx(0)


@pytest.mark.parametrize("network", [tangled(), CHAIN], ids=["tangled", "chain"])
def test_simulation_matches_solve_ivp_and_is_saved_with_its_arcs(network, tmp_path):
    nodes, weights = len(network), network.adjacency.toarray()
    system, start = (
        hs.System(hs.rossler("y"), network, hs.random_mismatch(nodes)),
        np.random.default_rng(0).normal(size=(nodes, 3)),
    )

    def field(_, state):
        x, y, z = state.reshape(3, -1)
        pull = weights.T @ y - weights.sum(axis=0) * y
        return (
            (1 + 0.2 * system.delta) * np.array([-y - z, x + 0.2 * y + 0.7 * pull, 0.2 + z * (x - 9)])
        ).ravel()

    exact = solve_ivp(field, (0, 3), start.T.ravel(), rtol=1e-10, atol=1e-10).y[:, -1].reshape(3, -1).T
    assert hs.simulate(system, 0.7, 0.2, 0, 3, initial=start).states[-1] == pytest.approx(exact, abs=1e-4)
    hs.sweep(system, 0.7, 0.2, 0, 1).save(tmp_path / "sweep.npz")
    saved = hs.load_result(tmp_path / "sweep.npz")
    assert saved.settings["directed"] and len(saved.edges) == network.edge_count


def test_complex_eigencouplings():
    zeta = np.array([1 + 0.5j, 2 - 0.3j, 3 + 1j])
    for method in ("lyapunov", "eigenvalue"):
        assert hs.master_stability(hs.bernoulli(), zeta, method) == pytest.approx(
            np.log(np.abs(2 - zeta)), abs=1e-4
        )
    system = hs.System(hs.rossler("x"), RING, hs.random_mismatch(4))
    by_modes = hs.master_stability(system.model, 0.8 * RING.eigenvalues).max()
    assert hs.growth_rate(system, 0.8, 0, "lyapunov") == pytest.approx(by_modes, abs=5e-3)


def test_all_methods_find_the_closed_form_range():
    """Each γ needs |2 - σγ| < 1, a quadratic in σ."""
    network = tangled(3, 7)
    system, gammas = (
        hs.System(hs.bernoulli(), network, hs.random_mismatch(7)),
        np.linalg.eigvals(network.laplacian),
    )
    roots = np.sort([np.roots([abs(g) ** 2, -4 * g.real, 3]) for g in gammas if abs(g) > 1e-9])
    expected = [pytest.approx((roots[:, 0].max(), roots[:, 1].min()), rel=0.01)]
    assert np.isreal(roots).all() and hs.can_synchronize(system.model, network).intervals == expected
    for method in ("eigenvalue", "perturbation", "lyapunov", "simulation"):
        assert hs.stable_intervals(system, 0, method, tolerance=0.02) == expected
    sigma = roots[:, 0].max() * 1.2
    rate = hs.growth_rate(system, sigma, [0, 0.2])
    assert hs.growth_rate(system, sigma, [0, 0.2], "lyapunov") == pytest.approx(rate, abs=1e-3)
    assert hs.growth_rate(system, sigma, 0, "network") == pytest.approx(rate[0], abs=0.01)


@pytest.mark.parametrize("projected", [True, False])
@pytest.mark.parametrize(
    ("model", "network"), [(hs.chua(), tangled()), (hs.bernoulli(), tangled(3, 7))], ids=["flow", "map"]
)
def test_second_order_matches_finite_differences_and_the_design_is_best(model, network, projected):
    nodes, sigma, sizes = len(network), hs.transitions(model, network)["lower"], np.linspace(-2e-4, 2e-4, 5)
    systems = [hs.System(model, network, hs.random_mismatch(nodes, seed)) for seed in range(30)]
    critical = hs.growth_rate(systems[0], sigma, sizes, projected=projected)
    _, c2, c1, _ = np.polyfit(sizes, np.exp(critical) if model.discrete else critical, 3)
    terms = [hs.expansion(system, sigma, projected=projected) for system in systems]
    assert (terms[0].c1, terms[0].c2) == pytest.approx((c1, c2), rel=1e-3, abs=1e-6)
    best = hs.System(model, network, hs.optimal_mismatch(model, network, projected=projected))
    assert hs.expansion(best, sigma, projected=projected).c2 < min(each.c2 for each in terms)


def test_the_error_is_predicted():
    system = hs.System(hs.chua(), tangled(), hs.random_mismatch(5))
    sigma = 2 * hs.transitions(system.model, system.network)["lower"]
    assert hs.predicted_error(system, sigma, 0.05) == pytest.approx(
        hs.sweep(system, sigma, 0.05, duration=1000).error, rel=0.1
    )


def test_a_defective_laplacian_is_refused_by_second_order_alone():
    system = hs.System(hs.bernoulli(), CHAIN, hs.random_mismatch(12))
    with pytest.raises(ValueError, match="defective"):
        hs.expansion(system, 1.0)
    fastest = 1 + 0.1 * system.delta[1:].max()
    assert hs.stable_intervals(system, 0.1) == [pytest.approx((2 - 1 / fastest, 2 + 1 / fastest), rel=1e-6)]


def test_two_masters_cannot_synchronize():
    network = hs.Network(nx.DiGraph([("a", "c"), ("b", "c")]), directed=True)
    answer = hs.can_synchronize(hs.bernoulli(), network)
    assert not answer and "no node reaches all others" in str(answer)
    system = hs.System(hs.bernoulli(), network, hs.random_mismatch(3))
    for method in ("eigenvalue", "lyapunov", "simulation"):
        with pytest.warns(UserWarning, match="no node reaches all others"):
            assert hs.stable_intervals(system, 0.01, method) == []
