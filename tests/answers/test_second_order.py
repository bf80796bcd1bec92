"""The path through the mean, the curvature without freezing, and the verdicts' words."""

import itertools
import re

import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs


@pytest.mark.parametrize(
    ("name", "projected", "full"), [("chua_frequency", -0.936, -0.578), ("chua_local", -0.00573, -0.00490)]
)
def test_the_path_through_the_mean(name, projected, full):
    system = hs.paper_case(name).system
    sigma, size = hs.transitions(system.model, system.network)["lower"], 1e-3 * system.epsilon_for(1)
    assert hs.expansion(system, sigma).c2 == pytest.approx(projected, rel=2e-3)
    terms = hs.expansion(system, sigma, projected=False)
    assert terms.c2 == pytest.approx(full, rel=2e-3)
    # By brute force: after the common motion's complex pair comes the critical one.
    sizes = np.array([-size, 0, size])
    third = [
        np.sort(np.linalg.eigvals(hs.transverse_matrix(system, sigma, e, False)).real)[-3] for e in sizes
    ]
    assert hs.growth_rate(system, sigma, sizes, projected=False) == pytest.approx(third, abs=1e-12)
    assert np.polyfit(sizes, third, 2)[0] == pytest.approx(terms.c2, rel=1e-3)
    edges = [
        hs.boundary(system, 5 * size, method, projected=False).lower
        for method in ("eigenvalue", "perturbation")
    ]
    assert edges[0] == pytest.approx(edges[1], rel=1e-5) and edges[0] > hs.boundary(system, 5 * size).lower


def test_the_unprojected_design_beats_the_projected_one_on_the_full_matrix():
    model, network = hs.chua(), hs.Network(nx.lollipop_graph(3, 3))
    sigma = hs.transitions(model, network)["lower"]
    patterns = [hs.optimal_mismatch(model, network, projected=choice) for choice in (False, True)]
    patterns += [hs.random_mismatch(6, seed) for seed in range(50)]
    best, *others = (hs.expansion(hs.System(model, network, d), sigma, projected=False).c2 for d in patterns)
    assert best < min(others)


def test_lyapunov_exponents_cannot_keep_the_mean():
    with pytest.raises(ValueError, match='method="network"'):
        hs.growth_rate(hs.paper_case("bernoulli").system, 0.3, 0.1, "lyapunov", projected=False)


@pytest.mark.parametrize(
    ("model", "zeta_i", "zeta_k", "reference", "error"),
    [
        (hs.chua(kappa=-1 / 0.056), 6, [20, 50], [-36, -29], [2, 1]),
        (hs.lorenz(), 7.83, [28, 54], [26.2, 9.0], [0.7, 0.5]),
    ],
)
def test_the_unfrozen_contribution_has_its_reference_values(model, zeta_i, zeta_k, reference, error):
    value, stderr = hs.curvature_contribution(model, zeta_i, zeta_k, method="lyapunov", stderr=True)
    assert (np.abs(value - reference) < 3 * np.hypot(stderr, error)).all() and (stderr < 2.5).all()


def test_a_constant_jacobian_gives_the_closed_form():
    zeta_k = np.array([1.5, 1.8, 2.5])
    found = hs.curvature_contribution(hs.bernoulli(), 1, zeta_k, method="lyapunov", duration=2000)
    assert found == pytest.approx((2 - zeta_k) / (zeta_k - 1), rel=2e-3)


@pytest.mark.parametrize("model", [hs.chua(), hs.lorenz()], ids=str)
def test_the_sum_over_modes_is_the_whole_networks_curvature(model):
    odd = np.array([2, -1, 0, 1, -2]) / 10**0.5  # so that no mode has a mismatch of its own
    system = hs.System(model, nx.path_graph(5), odd)
    sigma, sizes = hs.transitions(model, system.network, "lyapunov")["lower"], np.array([-0.05, 0, 0.05])
    terms = hs.expansion(system, sigma, method="lyapunov")
    whole = np.polyfit(sizes, hs.growth_rate(system, sigma, sizes, "lyapunov", duration=10_000), 2)[0]
    assert abs(terms.c2) > 3 * terms.stderr[2] > abs(terms.c2 - whole)


def test_a_curvature_that_rests_on_the_modes_own_mismatch_is_doubted():
    """For this pattern the sum over modes is 5.8, and the whole network's curvature is 2.6 to 3.9, by ε."""
    system = hs.System(hs.lorenz(), nx.path_graph(5), hs.random_mismatch(5))
    with pytest.warns(UserWarning, match="own mismatch"):
        hs.expansion(system, 20.5, method="lyapunov")


@pytest.mark.filterwarnings("ignore:Still moving")
def test_the_unfrozen_design_lowers_the_real_networks_edge():
    model, network = hs.chua(), hs.Network(nx.path_graph(4))
    delta = hs.optimal_mismatch(model, network, method="lyapunov")
    assert abs(delta @ hs.optimal_mismatch(model, network)) > 0.95
    identical, designed = hs.boundary(
        hs.System(model, network, delta), [0, 0.1], "simulation", duration=1000
    ).lower
    assert designed < 0.9 * identical


@pytest.mark.parametrize(
    ("model", "zetas", "message"),
    [
        (hs.rossler("y"), (0.17, 3.0), "cannot be told from zero"),
        (hs.chua(), (6, 6.3), "changes with the strength of the tie"),
        (hs.chua(), (6, 3), "NaN, because that mode is less stable"),
        (hs.stuart_landau(), (1, 3), "is not chaotic"),
    ],
)
def test_the_unfrozen_contribution_says_where_it_fails(model, zetas, message):
    with pytest.warns(UserWarning) as caught:
        hs.curvature_contribution(model, *zetas, method="lyapunov")
    assert any(message in str(warning.message) for warning in caught)


def test_the_unfrozen_expansion_refuses_a_repeated_eigenvalue():
    with pytest.raises(ValueError, match="repeated.*growth_rate"):
        hs.expansion(hs.System(hs.chua(), nx.cycle_graph(5), hs.random_mismatch(5)), 5, method="lyapunov")


def test_every_form_of_a_verdict_is_plain_and_stays_within_its_range():
    forms = set()
    for c1, kink, c2, radius in itertools.product((-1, 0, 1), (1, -1), (-8, -0.1, 0, 0.1, 8), (0.5, np.inf)):
        up, down = (hs.Expansion(0, slope, c2, 1, radius) for slope in (c1, kink * c1))
        said = str(hs.Verdict("lower", 2, up, down, limit=1.2))
        assert all(float(size) <= min(radius, 1.2) for size in re.findall(r"(?:≈|below) (\d\.?\d*)", said))
        assert not re.search("help|hinder", said)
        forms |= set(re.findall(r"(?:synchrony|it) is (.*?)\. ", said))
    assert forms == {
        "more stable",
        "less stable",
        "unchanged to second order",
        "more stable up to |ε| ≈ 0.12, then less stable",
        "less stable up to |ε| ≈ 0.12, then more stable",
    }


@pytest.mark.parametrize(
    ("name", "network", "projected", "full"),
    [
        ("rossler_x", None, -0.037, 0.351),
        ("rossler_y", None, -0.046, 0.366),
        ("chua_frequency", "star:6", -0.076, 0.138),
    ],
)
def test_a_verdict_says_where_the_two_matrices_disagree(name, network, projected, full):
    system = hs.paper_case(name, network).system
    by_paper, by_full = hs.verdicts(system)[0], hs.verdicts(system, projected=False)[0]
    assert (by_full.dissent, by_paper.dissent) == pytest.approx((projected, full), abs=1e-3)
    assert "more stable, according to the paper's projected matrix" in str(by_paper)
    assert f"disagree in sign: the full matrix has c₂ = {full}" in str(by_paper)
    assert "less stable, according to the full matrix" in str(by_full)


def test_a_verdict_names_no_matrix_where_they_agree():
    [verdict] = hs.verdicts(hs.paper_case("chua_frequency").system)
    assert verdict.dissent is None and "matri" not in str(verdict)
