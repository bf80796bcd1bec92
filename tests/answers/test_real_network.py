"""Systems on which linearizing about the nominal orbit misleads: each answer is right, or plainly warned of."""

import networkx as nx
import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs

PAIR, APART, ROOT_TWO = nx.path_graph(2), [0.5**0.5, -(0.5**0.5)], 2**0.5
SHEARED = hs.stuart_landau(0, c1=-1.8, c2=4)
CYCLES = hs.System(hs.stuart_landau(3), PAIR, APART, "omega")
NOT_CHAOTIC = 'is not chaotic.*method="network"'
x, y = sp.symbols("x y")


def test_a_sheared_limit_cycle_cannot_be_frozen():
    system = hs.System(SHEARED, nx.complete_graph(4), hs.random_mismatch(4), "omega")
    with pytest.warns(UserWarning, match='cannot be frozen.*method="lyapunov"'):
        hs.stable_intervals(system, 0)
    assert hs.stable_intervals(system, 0, "lyapunov") == [pytest.approx((0.73113, np.inf), rel=1e-3)]
    zeta = np.array([0.5, 2, 5, 9])
    formula = (-zeta - 1 + np.sqrt(1 + 2 * 1.8 * 4 * zeta - 1.8**2 * zeta**2 + 0j)).real
    assert hs.master_stability(SHEARED, zeta) == pytest.approx(formula, abs=2e-3)


def test_the_networks_own_rate_finds_where_the_locked_state_loses_stability():
    system = hs.System(SHEARED, nx.path_graph(3), np.array([1, -2, 1]) / 6**0.5, "omega")
    with pytest.warns(UserWarning, match=NOT_CHAOTIC):
        ranges, _ = hs.stable_intervals(system, 0.1, "lyapunov", stderr=True, duration=500)
    assert "covers sampling only" in repr(ranges)
    sigma = np.array([2.91, 2.92, 2.93])
    rates = hs.growth_rate(system, sigma, 0.1, "network", duration=500)
    assert np.polyval(np.polyfit(rates, sigma, 2), 0) == pytest.approx(2.8964, abs=1e-3)


def test_phases_slip_and_then_lock():
    with pytest.warns(UserWarning, match=NOT_CHAOTIC):
        hs.growth_rate(CYCLES, 0.1, 0.2 * ROOT_TWO, "lyapunov", duration=50)
    rates = hs.growth_rate(CYCLES, [0.1, 0.25, 0.5], 0.2 * ROOT_TWO, "network", duration=1000)
    assert rates == pytest.approx([0, -0.3, -2 * 0.21**0.5], abs=3e-3)


def test_dead_oscillators_are_at_rest_and_not_in_step():
    sigma = [0.5, 0.95, 1.1, 2, 2.4, 2.6, 4]
    result = hs.sweep(CYCLES, sigma, 2 * ROOT_TWO)
    assert result.at_rest[0].tolist() == [1 < value < 2.5 for value in sigma]
    # At 0.95 the two still slip, but so faintly that their error is small.
    assert result.error[0, 1] < 0.25 * hs.attractor_size(CYCLES.model)[0]
    assert hs.synchronized(result, CYCLES.model)[0].tolist() == [value > 2.5 for value in sigma]
    found = hs.stable_intervals(CYCLES, 2 * ROOT_TWO, "simulation", duration=1000)
    assert found == [pytest.approx((2.5, np.inf), rel=0.01)]


def test_lorenz_is_warned_of_and_the_named_method_is_right():
    system = hs.System(hs.lorenz(), nx.path_graph(4), hs.random_mismatch(4))
    for call in (
        lambda: hs.stable_intervals(system, 0),
        lambda: hs.growth_rate(system, 20, 0.1, "perturbation"),
        lambda: hs.expansion(system, 20),
        lambda: hs.verdicts(system),
        lambda: hs.transitions(system.model, system.network),
        lambda: hs.optimal_mismatch(system.model, system.network),
        lambda: hs.curvature_contribution(system.model, 8, 20),
        lambda: hs.stable_window(system.model, "eigenvalue"),
        lambda: hs.master_stability(system.model, 8, "eigenvalue"),
    ):
        with pytest.warns(UserWarning, match='cannot be frozen.*method="lyapunov"') as caught:
            call()
        assert caught[0].filename == __file__
    assert hs.stable_intervals(system, 0, "lyapunov") == [pytest.approx((13.4, np.inf), rel=0.02)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", ["chua_local", "chua_frequency", "bernoulli", "optoelectronic", "rossler_x", "rossler_y"]
)
def test_the_papers_models_are_quiet_without_a_check_and_would_pass_it(name, monkeypatch):
    system = hs.paper_case(name).system
    assert hs.check_assumptions(system.model).trustworthy and hs.master_stability(system.model, 0) > 0.05
    monkeypatch.setattr("hetsync_lib.answers.caveats.lyapunov_window", None)
    assert hs.stable_intervals(system, 0.02) and hs.verdicts(system)


def test_other_parameters_are_not_vouched_for():
    assert hs.chua().freezable and not hs.chua(beta=9).freezable and not hs.rossler(c=5.7).freezable


def test_more_stable_is_not_called_help():
    _, epsilon, delta = hs.decompose_mismatch([0.97, 1.02, 1.03, 0.98], "frequency")
    system = hs.System(hs.rossler("x"), nx.path_graph(4), delta)
    said = str(hs.verdicts(system)[0])
    assert "more stable" in said and "helps" not in said
    identical, mismatched = hs.sweep(system, 0.35, [0, epsilon]).error[:, 0]
    assert identical < 0.1 and mismatched > 0.5


def test_unequal_dampings_beat_the_best_equal_one():
    weights = np.array([[0, 0.3136, 0.7962], [0.3136, 0, 0.9376], [0.7962, 0.9376, 0]])
    mean, epsilon, delta = hs.decompose_mismatch([2.33, 2.563, 4.295])
    grid = hs.System(hs.swing(mean), weights, delta, "damping")
    with pytest.warns(UserWarning, match=NOT_CHAOTIC):
        assert hs.growth_rate(grid, 1, epsilon) == pytest.approx(-0.931, abs=1e-3)
    assert hs.growth_rate(grid, 1, epsilon, projected=False) == pytest.approx(-1.279, abs=1e-3)
    assert hs.growth_rate(grid, 1, epsilon, "network") == pytest.approx(-1.279, abs=2e-3)


def test_narrow_and_repeated_bands_are_found():
    model = hs.Model({x: y, y: 3.5 * (1 - x**2) * y - x}, {x: y}, start=(2, 0))
    window = hs.stable_window(model)
    zeros = [0, 0.078, 1, 1.19, 2.86, 3.13, 5.17, 5.50, 7.72, 8.10, 10.45, 10.83]
    assert np.ravel(window)[:12] == pytest.approx(zeros, abs=0.006)
    assert "in steps of 1." in repr(window) and "in steps of 1." in str(hs.can_synchronize(model, PAIR))
    found = hs.stable_intervals(hs.System(model, PAIR, APART), 0, "lyapunov", duration=1000)
    assert 2 * np.ravel(found)[:12] == pytest.approx(zeros, abs=0.02)


def test_a_rate_pinned_at_zero_makes_no_edge():
    """The coupling cannot reach the phase of the second, separate oscillator."""
    u, v = sp.symbols("u v")
    field = {x: -x, u: u - v - u * (u**2 + 2 * v**2), v: u + v - v * (u**2 + v**2)}
    window = hs.stable_window(hs.Model(field, {x: x}, start=(1, 1, 0), dt=0.05))
    assert window == [] and "cannot be told from zero" in repr(window)


@pytest.mark.parametrize(
    ("model", "zero", "rel"),
    [
        (hs.fitzhugh_nagumo(), 0.20383, 0.01),
        (hs.van_der_pol(), 1.21308, 0.01),
        (hs.hindmarsh_rose(), 0.955, 0.02),
    ],
)
def test_known_thresholds(model, zero, rel):
    assert hs.stable_window(model) == [pytest.approx((zero, np.inf), rel=rel)]
