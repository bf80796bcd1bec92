"""Common drives, pairwise coupling, angles, and maps that shed their digits."""

import networkx as nx
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import hetsync_lib as hs
from hetsync_lib.companion.study.model_files import BUILT_IN

x, y, t, theta = sp.symbols("x y t theta")
PAIR, APART = nx.path_graph(2), [0.5**0.5, -(0.5**0.5)]
WELL = {x: y, y: 0.3 * sp.cos(t) + x - x**3 - 0.2 * y}
FORCED = hs.Model(WELL, {x: x}, start=(0.5, 0), dt=0.04, time=t)
CLOCKED = hs.Model(WELL | {t: 1}, {x: x}, start=(0.5, 0, 0), dt=0.04)
TENT = 1 - abs(1 - 2 * x)


def test_a_clock_variable_is_a_common_drive():
    for model in (FORCED, CLOCKED):
        assert hs.stable_window(model) == [pytest.approx((0.31, np.inf), abs=0.02)]
    assert hs.stable_window(hs.duffing()) == [pytest.approx((0.16, np.inf), abs=0.01)]


@pytest.mark.parametrize("model", [FORCED, CLOCKED], ids=["time", "clock"])
def test_a_frequency_mismatch_leaves_the_drive_alone(model):
    system, start = (
        hs.System(model, PAIR, APART),
        np.array([[0.3, 0, 0], [-0.4, 0.1, 0]])[:, : model.written_size],
    )

    def field(time, state):
        u, v = state.reshape(2, 2)
        slopes = [v - 0.5 * (u - u[::-1]), 0.3 * np.cos(time) + u - u**3 - 0.2 * v]
        return ((1 + 0.3 * system.delta) * np.array(slopes)).ravel()

    exact = solve_ivp(field, (0, 8), start[:, :2].T.ravel(), rtol=1e-10, atol=1e-10).y[:, -1].reshape(2, 2).T
    end = hs.simulate(system, 0.5, 0.3, 0, 8, initial=start).states[-1]
    assert end.shape == start.shape and end[:, :2] == pytest.approx(exact, abs=1e-5)


def test_the_other_methods_set_the_clock_aside():
    system = hs.System(FORCED, PAIR, APART)
    assert hs.freeze(FORCED).F.shape == (2, 2)
    assert hs.growth_rate(system, 0.5, 0, "network") == pytest.approx(
        hs.master_stability(FORCED, 1), abs=0.01
    )
    assert hs.predicted_error(system, 0.5, 0.01) == pytest.approx(
        hs.sweep(system, 0.5, 0.01, duration=4000).error, rel=0.15
    )


def test_a_kuramoto_tree_locks_where_its_most_loaded_edge_can_carry_the_flow():
    """An edge must carry the summed detuning of the nodes beyond it."""
    tree, detunings = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)]), np.array([0.1, -0.25, -0.15, 0.1, 0.2])
    _, epsilon, delta = hs.decompose_mismatch(detunings)
    system = hs.System(hs.kuramoto(), tree, delta, "omega")
    found = hs.stable_intervals(system, epsilon, "network", duration=400)
    assert found == [pytest.approx((0.3, np.inf), rel=0.02)]


def test_spread_and_size_are_taken_on_the_circle():
    system = hs.System(hs.kuramoto(), PAIR, APART, "omega")
    assert hs.attractor_size(system.model) == pytest.approx([1], abs=1e-3)
    turns_apart = [0.0, 0.2 + 6 * np.pi]
    assert hs.sweep(system, 0, 0, 0, 5, initial=turns_apart).error == pytest.approx(np.sin(0.1))
    assert hs.simulate(system, 0, 0, 0, 5, initial=turns_apart).spread == pytest.approx(np.sin(0.1))
    assert not hs.sweep(hs.System(hs.kuramoto(1e5), PAIR, APART, "omega"), 1, 0, initial=[0, 0]).escaped.any()


def test_the_swing_equation_carries_power_up_to_its_limit():
    system = hs.System(hs.swing(), PAIR, APART, "power")
    end = hs.simulate(system, 1, 0.5 * 2**0.5, duration=100).states[-1]
    assert end[0, 0] - end[1, 0] == pytest.approx(np.pi / 6)
    result = hs.sweep(system, [0.45, 0.55], 0.5 * 2**0.5)
    assert (result.motion < 0.01).tolist() == [[False, True]]
    assert not result.at_rest.any()  # the angles stand still only in the grid's own turning frame


def test_a_phase_lag_is_simulated_but_not_linearized():
    system = hs.System(hs.kuramoto(lag=0.5), PAIR, APART, "omega")
    for call in (hs.growth_rate, hs.predicted_error, lambda *given: hs.growth_rate(*given, "lyapunov")):
        with pytest.raises(ValueError, match=r"G\(x, x\) ≠ 0.*sweep"):
            call(system, 1, 0.1)
    rate = hs.growth_rate(system, 0.5, 0.2 * 2**0.5, "network", duration=200)
    assert rate == pytest.approx(-2 * np.sqrt((0.5 * np.cos(0.5)) ** 2 - 0.04), rel=1e-3)


def test_an_angle_that_was_not_declared_is_pointed_out():
    model = hs.Model({theta: 1}, pairwise={theta: sp.sin(hs.neighbour(theta) - theta)}, start=[0])
    with pytest.warns(UserWarning, match="angles="):
        hs.synchronized(hs.sweep(hs.System(model, PAIR, APART), 1, 0.1, 1, 1), model)


@pytest.mark.parametrize("image", [TENT, sp.Mod(2 * x, 1)], ids=["tent", "shift"])
def test_a_map_that_sheds_digits_is_kept_alive(image):
    system = hs.System(hs.Model({x: image}, {x: image}, start=[0.3], discrete=True), PAIR, APART)
    assert hs.attractor_size(system.model) == pytest.approx(12**-0.5, rel=0.02)
    apart, weak, together = hs.sweep(system, [0, 0.2, 0.3], 0).error[0]
    assert apart > 0.1 and weak > 0.01 and together < 1e-12


def test_one_that_may_not_be_kept_alive_is_refused():
    system = hs.System(hs.Model({x: TENT}, {x: TENT}, start=[0.3], discrete=True, dither=0), PAIR, APART)
    for initial in (None, [0.3, 0.4]):
        with pytest.raises(ValueError, match="runs out of binary digits"):
            hs.sweep(system, 0, 0, initial=initial)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"field": {x: hs.neighbour(x)}, "coupling": {x: x}}, "belongs in pairwise="),
        ({"field": {x: -x}, "pairwise": {x: x}}, "never looks at the other node"),
        ({"field": {x: -x}, "pairwise": {y: hs.neighbour(x)}}, "pairwise names"),
        ({"field": {x: -x}, "coupling": {x: x}, "angles": [y]}, "angles names"),
        ({"field": {x: -x}, "coupling": {x: x}, "time": x}, "no equation in field"),
        ({"field": {x: -x}, "coupling": {x: x}, "time": "t"}, "SymPy symbol"),
        ({"field": {t: 1, x: -x}, "coupling": {x: x}, "start": (0, 0), "observe": t}, "variable to observe"),
    ],
)
def test_bad_models_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        hs.Model(**{"start": [0]} | arguments)


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_models_are_public_typeset_and_can_be_copied(name):
    model = getattr(hs, name)()
    assert model.changed() == model and r"\begin{aligned}" in model._repr_latex_()
    assert "neighbour" not in model._repr_latex_()
