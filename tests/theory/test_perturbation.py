"""The expansion against finite differences of eigenvalues of a matrix built here, in another basis."""

import networkx as nx
import numpy as np
import pytest
import sympy as sp
from scipy.linalg import null_space

import hetsync_lib as hs

x, y, a = sp.symbols("x y a")
SPIRAL_MAP = hs.Model({x: a * x - 0.9 * y, y: 0.8 * x + 0.3 * y}, {x: x}, {a: 1.1}, (0, 0), discrete=True)
SUBJECTS = {
    "chua frequency": (hs.chua(), "frequency", 6.0),
    "chua kappa": (hs.chua(), "kappa", 6.0),
    "rossler a": (hs.rossler("y"), "a", 0.25),
    "bernoulli frequency": (hs.bernoulli(), "frequency", 0.4),
    "bernoulli a": (hs.bernoulli(), "a", 2.9),
    "optoelectronic": (hs.optoelectronic(), "frequency", 2.8),
    "complex map frequency": (SPIRAL_MAP, "frequency", 0.02),
    "complex map a": (SPIRAL_MAP, "a", 0.02),
}


def weighted(seed):
    graph, random = nx.connected_watts_strogatz_graph(7, 4, 0.5, seed=seed), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: random.uniform(0.5, 2) for edge in graph.edges}, "weight")
    return graph


GRAPHS = {
    **{f"random {seed}": weighted(seed) for seed in range(3)},
    "ring": nx.cycle_graph(7),
    "star": nx.star_graph(4),
    "complete": nx.complete_graph(5),
    "petersen": nx.petersen_graph(),
}


def brute_force(system, sigma, epsilon):
    frozen, n = hs.freeze(system.model, system.mismatch), len(system.network)
    one, delta = np.eye(len(frozen.F)), np.diag(system.delta)
    matrix = np.kron(np.eye(n), frozen.F) - sigma * np.kron(system.network.laplacian, frozen.H)
    matrix += epsilon * (np.kron(delta, one) @ matrix if frozen.B is None else np.kron(delta, frozen.B))
    basis = np.kron(null_space(np.ones((1, n))), one)
    values = np.linalg.eigvals(basis.T @ matrix @ basis)
    return (np.abs(values) if system.model.discrete else values.real).max()


def differences(system, sigma, direction, step):
    steps = direction * np.arange(5)
    fit = np.polynomial.polynomial.polyfit(steps, [brute_force(system, sigma, step * k) for k in steps], 4)
    return fit[:3] / step ** np.arange(3)


@pytest.mark.filterwarnings("ignore:.*nearly repeated")
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("subject", SUBJECTS)
def test_expansion_matches_finite_differences(subject, graph, direction):
    (model, mismatch, zeta), network = SUBJECTS[subject], hs.Network(GRAPHS[graph])
    system = hs.System(model, network, hs.random_mismatch(len(network), 3), mismatch)
    sigma = zeta / network.eigenvalues[0]
    terms = hs.expansion(system, sigma, direction)
    expected = differences(system, sigma, direction, 1e-3 if mismatch == "kappa" else 5e-5)
    assert (terms.c0, terms.c1, terms.c2) == pytest.approx(expected, rel=2e-3, abs=3e-5 * max(1, terms.c0))


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("subject", SUBJECTS)
def test_exact_growth_rate_matches_brute_force(subject, graph):
    (model, mismatch, zeta), network = SUBJECTS[subject], hs.Network(GRAPHS[graph])
    system = hs.System(model, network, hs.random_mismatch(len(network), 4), mismatch)
    sigma, sizes = zeta / network.eigenvalues[0], [-0.3, 0, 0.2]
    expected = hs.freeze(model).rate([brute_force(system, sigma, size) for size in sizes])
    assert hs.growth_rate(system, sigma, sizes) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("delta", [hs.random_mismatch(6, 1), np.array([1, -1] * 3) / 6**0.5])
def test_second_order_picks_the_branch_when_the_split_is_imaginary_or_absent(delta):
    system = hs.System(hs.chua(), nx.cycle_graph(6), delta)
    [(sigma, _)] = hs.stable_intervals(system, 0)
    for direction in (1, -1):
        terms = hs.expansion(system, sigma, direction)
        assert terms.c1 == pytest.approx(0, abs=1e-9)
        assert terms.c2 == pytest.approx(differences(system, sigma, direction, 1e-4)[2], rel=1e-3)


def test_growth_rate_follows_the_top_branch_after_branches_cross():
    system = hs.System(hs.chua(), nx.cycle_graph(6), hs.random_mismatch(6, 1))
    sizes = np.array([-4e-3, 4e-3])
    exact = [brute_force(system, 5.23, size) for size in sizes]
    assert hs.growth_rate(system, 5.23, sizes, "perturbation") == pytest.approx(exact, abs=2e-6)
    assert (
        max(abs(hs.expansion(system, 5.23, np.sign(e))(e) - c) for e, c in zip(sizes, exact, strict=True))
        > 4e-6
    )


@pytest.mark.parametrize("graph", ["ring", "star", "complete", "petersen"])
def test_answers_do_not_depend_on_the_order_of_the_nodes(graph):
    adjacency = nx.to_numpy_array(GRAPHS[graph])
    delta, order = hs.random_mismatch(len(adjacency), 5), np.random.default_rng(0).permutation(len(adjacency))
    first = hs.expansion(hs.System(hs.chua(), adjacency, delta, "kappa"), 2.0)
    second = hs.expansion(hs.System(hs.chua(), adjacency[order][:, order], delta[order], "kappa"), 2.0)
    assert (first.c1, first.c2, first.radius) == pytest.approx(
        (second.c1, second.c2, second.radius), abs=1e-10
    )


def test_uncoupled_nodes_expand_too():
    system = hs.System(hs.chua(), nx.path_graph(4), hs.random_mismatch(4), "kappa")
    terms = hs.expansion(system, 0.0)
    assert (terms.c0, terms.c1, terms.c2) == pytest.approx(differences(system, 0.0, 1, 1e-2), abs=1e-7)


def test_a_nearly_repeated_eigenvalue_is_announced():
    graph = nx.cycle_graph(6)
    graph[0][1]["weight"] = 1.001
    system = hs.System(hs.chua(), graph, hs.random_mismatch(6))
    with pytest.warns(UserWarning, match="nearly repeated"):
        assert hs.expansion(system, 5.3).radius < 0.01


def test_reference_values_for_chua():
    local = hs.curvature_contribution(hs.chua(), 6, [7, 10, 50], "kappa")
    assert local == pytest.approx([-0.191566, -0.066348, -0.028403], abs=1e-6)
    frequency = hs.curvature_contribution(hs.chua(kappa=-1 / 0.056), 6, [7, 10, 50])
    assert frequency == pytest.approx([-249.571, -83.5950, -33.2991], rel=1e-5)
    [verdict] = hs.verdicts(hs.paper_case("chua_local").system)
    assert (verdict.positive.c1, verdict.positive.c2) == pytest.approx((2.50e-4, -5.73e-3), rel=2e-3)
    assert "For ε > 0, synchrony is less stable up to |ε| ≈ 0.044, then more stable" in str(verdict)


def test_kappa_hinders_on_the_triangle():
    [verdict] = hs.verdicts(hs.paper_case("chua_local", network="complete:3").system)
    assert (verdict.positive.c1, verdict.negative.c1) == pytest.approx((0.0021, -0.0021), abs=5e-5)
    assert "For either sign of ε, synchrony is less stable" in str(verdict)


def test_bernoulli_curvature_has_its_closed_form():
    zeta = np.linspace(1.1, 2.9, 7)
    assert hs.curvature_contribution(hs.bernoulli(), 1, zeta) == pytest.approx((2 - zeta) / (zeta - 1))
    assert hs.curvature_contribution(hs.bernoulli(), 3, zeta) == pytest.approx((zeta - 2) / (3 - zeta))


def test_frequency_cannot_move_rosslers_upper_edge():
    system = hs.paper_case("rossler_x").system
    lower, upper = hs.verdicts(system)
    assert lower.positive.c2 < 0 and upper.positive.c2 == pytest.approx(0, abs=1e-10)
    assert hs.boundary(system, [-0.3, 0.3]).upper == pytest.approx(upper.sigma)


def test_optoelectronic_full_matrix_falls_where_the_projected_one_rises():
    system = hs.paper_case("optoelectronic").system
    full, projected = (
        [np.sort(np.linalg.eigvals(hs.transverse_matrix(system, 0.936, e, kind)))[at] for e in (-0.4, 0, 0.4)]
        for kind, at in ((False, -2), (True, -1))
    )
    assert full == pytest.approx([3.446, 3.475, 3.413], abs=6e-4)
    assert projected[1] < min(projected[0], projected[2])
