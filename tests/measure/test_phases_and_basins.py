"""Phases, locked states and basins, against closed forms and published values."""

import networkx as nx
import numpy as np
import pytest
import sympy as sp
from literature import a, hodgkin_huxley, omega, theta, with_values, x, y, z
from scipy.integrate import solve_ivp

import hetsync_lib as hs

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:Still moving")
PAIR, PATH = nx.path_graph(2), nx.path_graph(3)
TREE = hs.Network(nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4), (4, 5)]))
OMEGA = np.array([0.9, 0.3, 0.6, -0.2, -0.7, -0.9])


def lowest(case, method, **options):
    return hs.stable_intervals(*case, method, **options)[-1][0]


def rossler_pair(**options):
    field = {x: -omega * y - z, y: omega * x + 0.165 * y, z: 0.2 + z * (x - 10)}
    return with_values(
        hs.Model(field, {x: x}, {omega: 0.97}, (1, 1, 0), **options), PAIR, [0.95, 0.99], "omega"
    )


def test_a_rossler_pair_locks_its_phases_long_before_it_is_in_step():
    case = rossler_pair(phase=sp.atan2(y, x))
    assert 0.038 < lowest(case, "phase") < 0.041
    assert lowest(case, "simulation", duration=3000) == pytest.approx(0.088, rel=0.05)


def test_counted_cycles_agree_with_the_phase():
    (system, epsilon), (counted, _) = rossler_pair(phase=sp.atan2(y, x)), rossler_pair()
    by_phase, by_count = (
        hs.sweep(each, [0, 0.02, 0.06], epsilon, 500, 4000, measures=["frequencies"]).frequencies
        for each in (system, counted)
    )
    assert by_count == pytest.approx(by_phase, abs=2 * np.pi / 4000)
    assert (np.ptp(by_count[0], axis=1) > 0.01).tolist() == [True, True, False]


def test_spikes_are_counted_as_scipy_counts_them():
    system, epsilon = with_values(hodgkin_huxley(), PAIR, [9, 11], "I")
    [[found]] = hs.sweep(system, 0, epsilon, 100, 300, measures="frequencies").frequencies
    slopes = sp.lambdify([list(system.model.field), sp.Symbol("I")], list(system.model.field.values()))
    for current, frequency in zip((9, 11), found, strict=True):
        run = solve_ivp(
            lambda t, u, i: slopes(u, i),
            (0, 150),
            system.model.start,
            "LSODA",
            events=lambda t, u, i: u[0],
            args=[current],
            rtol=1e-8,
        )
        times = run.t_events[0]
        assert frequency == pytest.approx(2 * np.pi / (times[-1] - times[-3]), rel=1e-3)


def test_a_double_scroll_has_no_mean_frequency():
    system = hs.System(hs.chua(), PAIR, [0.707, -0.707])
    with pytest.warns(UserWarning, match="ill defined"):
        assert np.isnan(hs.sweep(system, 5, 0.1, measures=["frequencies"]).frequencies).all()
    with pytest.raises(ValueError, match="ill defined"):
        hs.boundary(system, 0.1, "phase")
    with pytest.raises(ValueError, match="needs a phase"):
        hs.sweep(system, 5, 0.1, measures=["order"])


@pytest.mark.parametrize(
    "name", ["rossler", "lorenz", "stuart_landau", "van_der_pol", "fitzhugh_nagumo", "hindmarsh_rose"]
)
def test_an_uncoupled_nodes_frequency_follows_its_speed(name):
    system = hs.System(hs.BUILT_IN[name](), PAIR, [0.707, -0.707])
    [[[fast, slow]]] = hs.sweep(
        system, 0, 0.2 * 2**0.5, duration=10_000, measures=["frequencies"]
    ).frequencies
    assert slow > 0 and fast / slow == pytest.approx(1.5, rel=0.03)


def test_frequencies_are_given_in_the_frame_that_the_model_was_written_in():
    system, epsilon = with_values(hs.stuart_landau(0), PAIR, [-0.1, 0.1], "omega")
    found = hs.sweep(system, [0, 0.5], epsilon, measures=["frequencies"]).frequencies[0]
    assert found == pytest.approx(np.array([[-0.1, 0.1], [0, 0]]), abs=1e-4)


@pytest.mark.parametrize("pattern", ["given", "best"])
def test_kuramoto_on_a_tree_has_its_closed_forms(pattern):
    values = OMEGA if pattern == "given" else np.linalg.norm(OMEGA) * TREE.modes[:, -1]
    system, epsilon = case = with_values(hs.kuramoto(0), TREE, values, "omega")
    lags = np.linalg.pinv(TREE.laplacian) @ values
    locking = np.abs(lags[:, None] - lags)[TREE.laplacian < 0].max()
    assert (locking, np.mean(lags**2)) == pytest.approx(
        (1.8, 3.96556) if pattern == "given" else (0.474, 0.0244), rel=2e-3
    )
    assert lowest(case, "phase") == pytest.approx(locking, rel=0.005)
    result = hs.sweep(system, [0, 30], epsilon, measures=["order", "frequencies"])
    assert 1 - result.order[0, 1] == pytest.approx(np.mean(lags**2) / (2 * 30**2), rel=0.01)
    assert result.frequencies[0] == pytest.approx(np.array([values, 0 * values]), abs=1e-9)


def test_the_explosive_star_has_hysteresis():
    star = nx.star_graph(10)
    system, epsilon = case = with_values(hs.kuramoto(), star, [degree for _, degree in star.degree], "omega")
    assert lowest(case, "phase", start="follow", duration=800) == pytest.approx(9 / 11, rel=0.005)
    assert 1.2 < lowest(case, "phase", start="random", duration=800) < 1.95
    shares = hs.basin_stability(system, [1.2, 1.95], epsilon, 48, method="phase", duration=400).value
    assert (1 - shares[0]) ** 6 > 0.05 and shares[1] ** 6 > 0.05  # the reference saw 0 of 6, and 6 of 6


def test_half_of_a_rings_random_starts_twist():
    system = hs.System(hs.kuramoto(), nx.cycle_graph(20), hs.random_mismatch(20), "omega")
    share, error = hs.basin_stability(system, 1, 0, starts=600, duration=200)
    assert error == pytest.approx((share * (1 - share) / 600) ** 0.5)
    assert share == pytest.approx(0.49, abs=3 * np.hypot(error, 0.011))
    assert hs.basin_stability(system, 1, 0, 20, box={"theta": (-1, 1)}, duration=200).value == 1


def test_a_swing_pairs_locked_state_outlives_its_reach():
    system, epsilon = case = with_values(hs.swing(0.1), PAIR, [1, -1], "power")
    assert lowest(case, "phase") == pytest.approx(1.323, rel=0.005)
    for method in ("phase", "network"):
        assert lowest(case, method, start="follow", duration=1500) == pytest.approx(1, rel=0.005)
    rate = hs.growth_rate(system, 1.1, epsilon, "network", start="follow", stderr=True)
    assert tuple(rate) == (pytest.approx(-0.05, rel=1e-8), 0)
    kicked = hs.basin_stability(
        system, 1.2, epsilon, 64, {"theta": (-3.14, 3.14), "nu": (-8, 8)}, [0], method="phase"
    )
    assert 0 < kicked.value < 0.5


def test_a_rotating_locked_state_has_an_exact_rate():
    """With radii ρ² = 1 - σ + c and c = σ cos φ, the lag decays at 2c, and its tie to the radii is a 2 × 2 block."""
    system, epsilon = with_values(hs.stuart_landau(3), PAIR, [2.8, 3.2], "omega")
    c = (0.5**2 - 0.2**2) ** 0.5
    square = 1 - 0.5 + c
    rates = [-2 * square - 2 * c, *np.linalg.eigvals([[-2 * square, 0], [0, -2 * c]])]
    found = hs.growth_rate(system, 0.5, epsilon, "network", stderr=True)
    assert tuple(found) == (pytest.approx(max(rates), rel=1e-6), 0)


def inertial(**options):
    nu, mass = sp.symbols("nu M")
    pull = {nu: sp.sin(hs.neighbour(theta) - theta) / mass}
    return hs.Model(
        {theta: nu, nu: -a * nu / mass},
        None,
        {mass: 1, a: 1},
        (0, 0),
        pairwise=pull,
        angles=[theta],
        **options,
    )


def test_a_generators_inertia_divides_its_coupling_too():
    system, epsilon = with_values(inertial(own_coupling=True), PATH, [0.3, 1, 1.7], "M")
    assert hs.growth_rate(system, 1, [0, epsilon], "network") == pytest.approx([-0.5, -0.612], abs=1e-3)
    assert hs.network_exponents(system, 1, epsilon).value[1] == pytest.approx(-0.612, abs=0.01)
    with pytest.warns(UserWarning, match="own_coupling=True"):
        held, _ = with_values(inertial(), PATH, [0.3, 1, 1.7], "M")
    assert hs.growth_rate(held, 1, epsilon, "network") == pytest.approx(-0.456, abs=1e-3)


def test_molnars_grid_recovers_sooner_with_unequal_dampings():
    laplacian = np.array(
        [[24.1837, -13.5322, -10.6514], [-44.3537, 77.5840, -33.2302], [-78.3229, -73.9174, 152.2403]]
    )
    grid = hs.Network((np.diag(np.diag(laplacian)) - laplacian).T, directed=True)
    system, epsilon = with_values(hs.swing(17), grid, [17.090, 14.934, 24.044], "damping")
    assert hs.growth_rate(system, 1, epsilon, "network") == pytest.approx(-9.41, abs=0.01)
    critical = 2 * np.sort(np.linalg.eigvals(laplacian).real)[1] ** 0.5
    uniform = hs.System(hs.swing(critical - 1e-4), grid, system.delta, "damping")
    assert hs.growth_rate(uniform, 1, 0, "network") == pytest.approx(-8.690, abs=0.001)


@pytest.mark.parametrize("pairwise", [None, {y: a * sp.sin(hs.neighbour(x) - x)}])
def test_further_parameters_and_the_senders_signal_against_scipy(pairwise):
    field, values = {x: y, y: a * (1 - x**2) * y - omega * x}, {a: 1, omega: 1}
    model = hs.Model(field, {y: a * x}, values, (2, 0), 0.01, pairwise=pairwise, own_coupling=True)
    network = hs.Network(nx.Graph([("u", "v"), ("v", "w")]))
    system = hs.System(
        model, network, [0.707, 0, -0.707], "omega", node_parameters={"a": {"w": 1.4, "u": 0.6, "v": 1}}
    )
    gains, stiffness, links = np.array([0.6, 1, 1.4]), 1 + 0.2 * system.delta, network.adjacency.toarray()

    def slopes(_, state):
        u, v = state.reshape(3, 2).T
        pull = -network.laplacian @ (gains * u) + bool(pairwise) * gains * (
            links * np.sin(u - u[:, None])
        ).sum(axis=1)
        return np.column_stack([v, gains * (1 - u**2) * v - stiffness * u + 0.3 * pull]).ravel()

    start = np.array([[2, 0], [1, 1], [0, -1.0]])
    expected = solve_ivp(slopes, (0, 5), start.ravel(), rtol=1e-11, atol=1e-11).y[:, -1]
    assert hs.simulate(system, 0.3, 0.2, duration=5, initial=start).states[-1].ravel() == pytest.approx(
        expected, abs=1e-5
    )


def test_phases_and_node_parameters_are_saved_and_resumed(tmp_path):
    def run(dampings, **options):
        system = hs.System(
            hs.swing(), PATH, [0.707, 0, -0.707], "power", node_parameters={"damping": dampings}
        )
        return hs.sweep(system, np.linspace(0, 2, 16), 0.5, checkpoint=tmp_path / "tiles", **options)

    first = run([0.5, 1, 2], measures=["order", "frequencies"])
    assert first.frequencies[0, 0] == pytest.approx(0.5 * first.delta / [0.5, 1, 2])
    (tmp_path / "tiles" / "tile-000001.bin").unlink()
    run([0.5, 1, 2], measures=["frequencies", "order"]).save(tmp_path / "sweep.npz")
    loaded = hs.load_result(tmp_path / "sweep.npz")
    assert (loaded.order == first.order).all() and (loaded.frequencies == first.frequencies).all()
    assert loaded.settings["node_parameters"] == {"damping": [0.5, 1, 2]}
    with pytest.raises(ValueError, match="different inputs: node_parameters, measures"):
        run([0.5, 1, 3])


@pytest.mark.parametrize("method", ["eigenvalue", "perturbation", "lyapunov", "prediction"])
def test_linear_methods_refuse_further_parameters(method):
    system = hs.System(hs.chua(), PAIR, [0.707, -0.707], node_parameters={"kappa": [-17, -18]})
    with pytest.raises(ValueError, match='also differ in kappa.*method="network"'):
        hs.boundary(system, 0, method)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda s: hs.System(s.model, PAIR, s.delta, "power", node_parameters={"mass": [1, 2]}), "'mass'"),
        (
            lambda s: hs.System(s.model, PAIR, s.delta, "power", node_parameters={"damping": {0: 1}}),
            "damping.*1",
        ),
        (
            lambda s: hs.System(s.model, PAIR, s.delta, "power", node_parameters={"power": [1, 2]}),
            "is the mismatch",
        ),
        (lambda s: hs.basin_stability(s, 1, 0, box={"phi": (0, 1)}), "'phi'"),
        (lambda s: hs.basin_stability(s, 1, 0, box={"nu": (1, 0)}), "low, high"),
        (lambda s: hs.basin_stability(s, 1, 0, nodes=[7]), r"\[7\]"),
        (lambda s: hs.boundary(s, 0, "lyapunov", start="follow"), "only close to synchrony"),
        (lambda s: hs.boundary(s, 0, "phase", start="far"), "'far'"),
        (lambda s: hs.sweep(s, 1, 0, measures=["phase"]), "'phase'"),
    ],
)
def test_bad_input_is_refused_by_name(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(hs.System(hs.swing(), PAIR, [0.707, -0.707], "power"))


def circle_maps(omega, reduce=lambda update: update):
    theta, turn = sp.symbols("theta Omega")
    update, pull = reduce(theta + turn - 0.5 * sp.sin(theta)), sp.sin(hs.neighbour(theta) - theta)
    options = {"parameters": {turn: omega}, "start": [0.3], "angles": [theta], "discrete": True}
    model = hs.Model({theta: update}, pairwise={theta: pull}, **options)
    return hs.System(model, nx.path_graph(3), [-(0.5**0.5), 0, 0.5**0.5], "Omega")


@pytest.mark.parametrize(("omega", "sigma"), [(1.0, 1.0), (3.1, 0.02), (3.1, 0.5)])
def test_a_circle_maps_steps_of_over_half_a_turn_are_counted(omega, sigma):
    system = circle_maps(omega)
    found = hs.sweep(system, sigma, 0.1, 2000, 20_000, measures=["frequencies"], progress=False)
    angles, links = np.full(3, 0.3), nx.to_numpy_array(nx.path_graph(3))
    for _ in range(20_000):
        pulls = (links * np.sin(angles - angles[:, None])).sum(axis=1)
        angles = angles + omega + 0.1 * system.delta - 0.5 * np.sin(angles) + sigma * pulls
    assert found.frequencies.ravel() == pytest.approx(angles / 20_000, abs=0.002)


def test_a_map_that_reduces_its_own_angle_is_told_of_that_limit():
    system = circle_maps(1.0, lambda update: sp.Mod(update, 2 * sp.pi))
    assert "whole turns" in " ".join(hs.boundary(system, 0.1, "phase", duration=500).remarks)
