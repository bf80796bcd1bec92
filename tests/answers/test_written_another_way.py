"""Systems whose answers once depended on their units, frame or start. The values are from an independent prototype."""

import literature as lit
import networkx as nx
import numpy as np
import pytest
import sympy as sp
from literature import with_values

import hetsync_lib as hs
from hetsync_lib.engine.profile import profile
from hetsync_lib.engine.starts import distant_state, starting_state

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:Still moving")
PAIR, PATH = nx.path_graph(2), nx.path_graph(3)


def threshold(model, network, values, mismatch, method="simulation"):
    [(low, high)] = hs.stable_intervals(*with_values(model, network, values, mismatch), method)
    assert high == np.inf
    return low


@pytest.mark.parametrize("hertz", [0, 50, 60, 1e6])
@pytest.mark.parametrize("dt", [None, 0.02])
def test_a_grid_locks_at_the_same_coupling_at_any_frequency(hertz, dt):
    grid = (
        hs.kuramoto(2 * np.pi * hertz, dt=dt),
        PATH,
        2 * np.pi * (hertz + np.array([-0.1, 0, 0.1])),
        "omega",
    )
    assert threshold(*grid) == pytest.approx(2.060, rel=0.01)
    assert threshold(*grid, "network") == pytest.approx(0.6283, rel=0.01)


def test_fast_phases_slip_until_they_lock():
    system, epsilon = with_values(hs.kuramoto(20 * np.pi), PATH, 2 * np.pi * np.array([8, 10, 12]), "omega")
    assert hs.growth_rate(system, [9, 10, 11, 12], epsilon, "network") == pytest.approx(0, abs=0.1)
    assert hs.stable_intervals(system, epsilon, "network")[0][0] == pytest.approx(4 * np.pi, rel=0.01)


@pytest.mark.parametrize("millivolt", [1, 1e-3])
def test_hodgkin_huxley_neurons_in_volts_and_millivolts(millivolt):
    assert threshold(lit.hodgkin_huxley(millivolt), PAIR, [9, 11], "I") == pytest.approx(0.132, rel=0.03)


def test_the_first_variable_that_moves_is_observed_and_named():
    ranges = hs.stable_intervals(
        *with_values(lit.polar_stuart_landau(), PAIR, [0.9, 1.1], "omega"), "simulation"
    )
    assert ranges[0][0] == pytest.approx(0.2066, rel=0.01)
    assert "measured in theta" in repr(ranges)


def test_an_idle_variable_fails_the_control():
    system, epsilon = with_values(lit.polar_stuart_landau(observe="r"), PAIR, [0.9, 1.1], "omega")
    with pytest.warns(UserWarning) as caught:
        hs.stable_intervals(system, epsilon, "simulation")
    assert any("Even uncoupled" in str(each.message) and "idle" in str(each.message) for each in caught)


def test_runs_too_short_for_the_nodes_to_part_fail_the_control():
    system, epsilon = with_values(hs.kuramoto(), PAIR, [0.999, 1.001], "omega")
    with pytest.warns(UserWarning, match="Even uncoupled.*too short"):
        hs.stable_intervals(system, epsilon, "simulation", duration=20)
    assert threshold(hs.kuramoto(), PAIR, [0.999, 1.001], "omega", "network") == pytest.approx(
        0.001, rel=0.01
    )


def test_a_common_drive_is_named_as_what_holds_the_nodes_together():
    t = lit.sp.Symbol("t")
    forced = hs.Model(
        {lit.x: lit.y, lit.y: lit.sp.cos(t) - lit.a * lit.x - lit.y}, {lit.y: lit.y}, {"a": 2}, (0, 0), time=t
    )
    with pytest.warns(UserWarning, match="common drive"):
        hs.stable_intervals(*with_values(forced, PAIR, [1.9, 2.1], "a"), "simulation")


@pytest.mark.parametrize(
    ("model", "exponent"),
    [
        (lit.van_der_pol(start=(0, 0)), 0),
        (lit.lorenz(start=(0, 0, 1)), 0.906),
        (lit.lorenz(1e-10, [1e-10] * 3), 0.906),
        (lit.lorenz(1e6), 0.906),
    ],
)
def test_the_exponent_is_the_attractors_from_any_start_and_in_any_units(model, exponent):
    check = hs.check_assumptions(model)
    assert check.exponent.value == pytest.approx(exponent, abs=0.015)
    assert check.chaotic == (exponent > 0)
    if exponent:
        assert check.true_window[0][0] == pytest.approx(hs.stable_window(hs.lorenz())[0][0], rel=0.05)


def test_a_slow_rossler_network_has_the_usual_answers_divided_by_sixty():
    def edge(slowed):
        system = hs.System(lit.rossler(slowed), nx.path_graph(8), hs.random_mismatch(8))
        assert hs.check_assumptions(system.model).chaotic
        return hs.stable_intervals(system, 0, "simulation")[0][0]

    assert 60 * edge(60) == pytest.approx(edge(1), rel=0.05)


@pytest.mark.parametrize("omega", [0, 251])
def test_stuart_landau_oscillators_in_any_turning_frame(omega):
    usual = threshold(hs.stuart_landau(), PAIR, [0.9, 1.1], "omega")
    turned = threshold(hs.stuart_landau(omega), PAIR, [omega - 0.1, omega + 0.1], "omega")
    assert turned == pytest.approx(usual, rel=0.01)


@pytest.mark.parametrize("name", hs.BUILT_IN)
def test_every_built_in_model_takes_a_step(name):
    usual = hs.BUILT_IN[name]()
    step = 1 if usual.discrete else usual.dt / 2
    assert hs.BUILT_IN[name](dt=step).dt == step


def test_hopf_nodes_rest_beyond_their_threshold_although_the_mean_node_rests_too():
    system, epsilon = with_values(lit.hopf(), PATH, [0.03, -0.12, 0.03], "a")
    result = hs.sweep(system, [0.03, 0.1], epsilon)
    assert result.at_rest.tolist() == [[False, True]]
    assert not hs.synchronized(result, system.model)[0, 1]
    found = hs.boundary(system, epsilon, "simulation")
    [[(low, high)]] = found.at_rest
    assert (low, high) == (pytest.approx(0.06, rel=0.13), np.inf)
    assert not found.upper[0] > 0.06


def test_bistable_nodes_rest_or_oscillate_by_their_start():
    ranges = hs.stable_intervals(*with_values(lit.bistable(0.3), PAIR, [0.9, 1.1], "omega"), "simulation")
    assert ranges == [] and "at rest" in repr(ranges)
    assert threshold(lit.bistable(1.3), PAIR, [0.9, 1.1], "omega") == pytest.approx(0.186, rel=0.02)


def test_exponents_across_a_jump_warn_and_kinks_do_not():
    system = hs.System(lit.relay(), PAIR, [0.71, -0.71])
    for call in (
        lambda: hs.master_stability(system.model, 0),
        lambda: hs.network_exponents(system, 0.1, 0, duration=10),
        lambda: hs.predicted_error(system, 1, 0.01, duration=10),
    ):
        with pytest.warns(UserWarning, match="jump"):
            call()
    kinked = lit.sp.Piecewise((1, lit.y > 1), (-1, lit.y < -1), (lit.y, True))
    model = hs.Model({lit.x: lit.y, lit.y: kinked - lit.x - lit.y / 2}, {lit.y: lit.y}, start=(1, 1))
    assert hs.master_stability(model, 0) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("written", ["exp", "tanh"])
def test_a_steep_sigmoids_jacobian_does_not_overflow(written):
    assert hs.master_stability(lit.steep_sigmoid(written), [0, 0.5]) == pytest.approx([0, -0.147], abs=0.002)


def test_a_predicted_spread_that_wraps_round_the_circle_is_not_in_step():
    star = nx.star_graph(10)
    degrees = [degree for _, degree in star.degree]
    gap = 2 * np.arcsin(0.25 * 11 / 10**0.5 / 2)  # between the hub and its leaves, when E is at the tolerance
    case = hs.kuramoto(), star, degrees, "omega"
    assert threshold(*case, "prediction") == pytest.approx(9 / 11 / gap, rel=0.01)
    assert threshold(*case) == pytest.approx(9 / 11 / np.sin(gap), rel=0.01)


def test_a_very_negative_exponent_is_resolved():
    """With all variables coupled, the exponent falls exactly as the eigencoupling rises."""
    zeta = np.array([3, 30, 300])
    assert hs.master_stability(lit.brusselator(), zeta, duration=200) == pytest.approx(-zeta, rel=0.01)


def test_a_rate_that_is_no_number_comes_with_its_cause():
    system = hs.System(hs.chua(), PAIR, [0.71, -0.71])
    with pytest.warns(UserWarning, match="NaN at 1 of 1 points: there the orbit escapes"):
        assert np.isnan(hs.growth_rate(system, 1.5, 0, "network"))
    with pytest.warns(UserWarning, match="−∞.*superstable"):
        hs.master_stability(hs.bernoulli(), 2.0)


def test_a_mismatched_parameter_in_the_coupling_warns():
    with pytest.warns(UserWarning, match="'tau' also stands in the coupling"):
        hs.System(hs.fitzhugh_nagumo(), PAIR, [0.71, -0.71], "tau")
    assert not hs.System(hs.fitzhugh_nagumo(), PAIR, [0.71, -0.71], "a").held_in_coupling


def test_the_window_is_sought_further_while_the_exponent_falls():
    """By Floquet multipliers from SciPy, the exponent is +0.015 at 6e5 and −0.025 at 1e6."""
    [(low, high)] = hs.stable_window(lit.jansen_rit())
    assert 6e5 < low < 1e6 and high == np.inf


def test_measles_in_two_towns_has_no_sharp_threshold():
    """By an independent integration, about half of the close starts part at any σ up to 0.6, and none from 0.7."""
    system, epsilon = with_values(lit.seasonal_measles(), PAIR, [1700, 1900], "beta0")
    with pytest.warns(UserWarning) as said:
        hs.stable_intervals(system, epsilon, "simulation", duration=280)
    assert any("no sharp threshold" in str(each.message) for each in said)


def test_the_error_is_predicted_for_a_parameter_inside_a_sigmoid():
    system, epsilon = with_values(lit.leech_interneuron(), PAIR, [-0.02201, -0.02199], "shift")
    simulated = hs.sweep(system, 30, epsilon, 60, 60, progress=False).error.item()
    assert hs.predicted_error(system, 30, epsilon, duration=60) == pytest.approx(simulated, rel=0.1)


def test_a_cycles_faint_instability_at_weak_coupling_is_seen():
    """By SciPy, an identical pair drifts apart at σ = 0.0015 and stays equal at 0.002."""
    [(low, high)] = hs.stable_window(lit.glycolysis())
    assert 0.003 < low < 0.004 and high == np.inf


def test_the_scan_goes_far_past_that_faint_threshold_if_the_mismatch_needs_it():
    system, epsilon = with_values(lit.glycolysis(), PAIR, [0.34, 0.38], "a")
    [(low, _)] = hs.stable_intervals(system, epsilon, "simulation", tolerance=0.03, duration=5000)
    swept = hs.sweep(system, [0.9 * low, 1.1 * low], epsilon, progress=False)
    assert low > 0.05 and hs.synchronized(swept, system.model, 0.03).tolist() == [[False, True]]


def test_no_disturbance_makes_a_nearly_extinct_population_negative():
    system, _ = with_values(lit.tumour(), PAIR, [0.019, 0.021], "c")
    assert hs.attractor(system.model).min() > 0
    for seed in range(20):
        assert min(starting_state(system, seed).min(), distant_state(system, seed).min()) > 0


def test_a_slow_death_is_found_to_its_ends():
    """Averaged over a cycle, the origin is stable from σ = 20 up to σ² − Δω² = (σ − 20)²."""
    system, epsilon = with_values(lit.combustor(), PAIR, [115, 125], "a")
    [[ends]] = hs.boundary(system, epsilon, "simulation").at_rest
    assert ends == pytest.approx((20, 10 + (20 * np.pi) ** 2 / 40), rel=0.13)


@pytest.mark.parametrize("r", [3.2, 3.5, 3.56, 3.6, 3.63, 3.74, 3.845])
def test_a_maps_short_period_or_bands_are_not_taken_for_rest(r):
    orbit = [0.3]
    for _ in range(20_000):
        orbit.append(r * orbit[-1] * (1 - orbit[-1]))
    late = np.array(orbit[5000:])
    assert hs.attractor_size(hs.logistic(r)) == pytest.approx([late.std()], rel=0.05)
    exponent = np.log(np.abs(r * (1 - 2 * late))).mean()
    assert hs.master_stability(hs.logistic(r), 0.0) == pytest.approx(exponent, abs=0.01)


def test_a_drive_with_a_round_period_is_sampled_at_all_its_phases():
    time, frequency = sp.Symbol("t"), 2 * np.pi / 3.2
    filtered = hs.Model({lit.x: sp.sin(frequency * time) - lit.x}, {lit.x: lit.x}, start=[0], time=time)
    assert profile(filtered).size[0] == pytest.approx((2 + 2 * frequency**2) ** -0.5, rel=0.01)


def test_a_variable_that_has_died_out_does_not_set_the_scales():
    """The two rates at rest are 0.02 and 0.0675, and the path's eigenvalues 1 and 3."""
    model = lit.spent_reactor()
    low, high = hs.sigma_range(model, PATH)
    assert 0.02 / 3 / 10 < low < high < 0.0675 * 10
    assert hs.master_stability(model, [0.01, 1.0]) == pytest.approx([-0.03, -0.0675], rel=0.01)
