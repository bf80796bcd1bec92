"""Chebyshev steps against SciPy's BDF, and the dense product against the sparse sum."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import hetsync_lib as hs
from hetsync_lib.engine import stepping
from hetsync_lib.engine.kernels import chebyshev

#: Three circuits tied tightly and a fourth loosely, so the spectrum is 2,250 wide.
WEIGHTS = np.array([[0, 300, 300, 0], [300, 0, 300, 0], [300, 300, 0, 0.3], [0, 0, 0.3, 0]])
STIFF = hs.System(hs.chua(), WEIGHTS, hs.random_mismatch(4))
THRESHOLD = 5.99 / STIFF.network.eigenvalues[0]
CHEBYSHEV = "Runge–Kutta–Chebyshev"


def by_bdf(sigma, epsilon, start, times):
    def field(_, state):
        x, y, z = state.reshape(3, 4)
        diode = -0.72 * x - 0.72 * np.clip(x, -1, 1)
        slopes = [10 * (y - x - diode) - sigma * laplacian @ x, x - y + z, -17.85 * y]
        return (clocks * np.array(slopes)).ravel()

    laplacian, clocks = STIFF.network.laplacian, 1 + epsilon * STIFF.delta
    return (
        solve_ivp(field, (0, times[-1]), start.T.ravel(), "BDF", times, rtol=1e-7, atol=1e-9)
        .y[:4]
        .std(axis=0)
    )


@pytest.mark.parametrize("stages", [2, 5, 40, 400])
def test_the_recurrence_is_second_order_and_stable_over_its_reach(stages):
    def factor(z):
        rows = chebyshev.recurrence(stages).reshape(-1, 4)
        older, last = 1.0, 1 + rows[0, 2] * z
        for mu, nu, reach, back in rows[1:]:
            older, last = last, 1 + mu * (last - 1) + nu * (older - 1) + reach * z * last + back * z
        return last

    small, reach = np.array([-0.02, 0.01j]), ((stages - 1) ** 2 - 1) / 1.54
    assert (np.abs(factor(small) - np.exp(small)) < np.abs(small) ** 3 / 5).all()
    z = np.linspace(-reach, 0, 2000)
    assert np.abs(factor(z)).max() <= 1 + 1e-9 and chebyshev.stages_for(0.999 * reach) <= stages
    assert chebyshev.amplification(stages, z) == pytest.approx(np.abs(factor(z)), abs=1e-6)


def test_the_error_matches_bdf():
    result = hs.sweep(STIFF, 1.5 * THRESHOLD, 0.1, 0, 10)
    assert result.settings["integrator"] == CHEBYSHEV and result.settings["stages"] > 10
    exact = by_bdf(1.5 * THRESHOLD, 0.1, result.initial, np.arange(1, 1001) / 100).mean()
    assert result.error[0, 0] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize(("share", "parts"), [(0.7, True), (1.3, False)])
def test_both_sides_of_an_edge_agree_with_bdf(share, parts):
    run = hs.simulate(STIFF, share * THRESHOLD, 0, duration=40)
    theirs = by_bdf(share * THRESHOLD, 0, run.states[0], run.time)
    ours, theirs = (spread[-1000:].mean() / spread[:1000].mean() for spread in (run.spread, theirs))
    assert run.integrator == CHEBYSHEV and (ours > 1) == (theirs > 1) == parts


def test_exponents_predictions_and_edges_use_it_and_are_right():
    rate = hs.growth_rate(STIFF, 1.5 * THRESHOLD, 0, "lyapunov", stderr=True)
    assert CHEBYSHEV in repr(rate) and rate.value == pytest.approx(
        hs.master_stability(STIFF.model, 1.5 * 5.99), abs=0.01
    )
    result = hs.sweep(STIFF, [0.8 * THRESHOLD, 1.6 * THRESHOLD], [0, 0.05], duration=1000)
    assert result.escaped.tolist() == [[True, False]] * 2 and result.error[0, 1] < 1e-9
    assert hs.predicted_error(STIFF, 1.6 * THRESHOLD, 0.05)[0, 0] == pytest.approx(
        result.error[1, 1], rel=0.1
    )
    found = hs.boundary(STIFF, 0, "lyapunov", duration=2000)
    assert found.integrator == CHEBYSHEV and found.lower == pytest.approx(THRESHOLD, rel=0.03)


def test_a_given_step_stays_classical():
    assert hs.sweep(STIFF, THRESHOLD, 0, 0, 0.1, dt=1e-4).settings["integrator"] == "Runge–Kutta"


def test_an_oscillatory_coupling_stays_classical():
    x, y = sp.symbols("x y")
    springs = hs.Model({x: y, y: -x - y}, {y: x}, start=(1, 0))
    for model in (springs, hs.stuart_landau(c1=1)):
        assert stepping.mode_stepping(model, 1e5, model.start[None]).stages == 0


def test_a_checkpoint_keeps_the_method_that_began_it(tmp_path, monkeypatch):
    call = (STIFF, THRESHOLD * np.linspace(1, 2, 16), 0.1, 0, 0.5)
    with monkeypatch.context() as patch:
        patch.setattr(stepping, "_chebyshev_stepping", lambda *_: None)
        begun = hs.sweep(*call, checkpoint=tmp_path)
    assert json.loads((tmp_path / "manifest.json").read_text())["choices"]["stages"] == 0
    (tmp_path / "tile-000001.bin").unlink()
    resumed = hs.sweep(*call, checkpoint=tmp_path)
    assert (
        resumed.settings["integrator"] == "Runge–Kutta" and resumed.error.tobytes() == begun.error.tobytes()
    )


def test_the_dense_product_is_the_sparse_sum(monkeypatch):
    weights = np.random.default_rng(0).random((27, 27)) * (1 - np.eye(27))
    system = hs.System(hs.stuart_landau(c1=0.5), hs.Network(weights, directed=True), hs.random_mismatch(27))
    assert stepping.network_stepping(system, 0.1, 0, system.model.start[None]).dense

    def answers():
        return hs.simulate(system, 0.1, 0.5, duration=3).states[-1], hs.predicted_error(
            system, 0.1, 0.1, duration=10
        )

    together = hs.simulate(system, 0.1, 0, duration=3, initial=np.ones((27, 2))).states
    assert (together == together[:, :1]).all()
    dense, choose = answers(), stepping.network_stepping
    for module in ("measure.trajectory", "theory.along_orbit.deviations"):
        monkeypatch.setattr(
            f"hetsync_lib.{module}.network_stepping",
            lambda *given, **options: replace(choose(*given, **options), dense=False),
        )
    for ours, theirs in zip(dense, answers(), strict=True):
        assert ours == pytest.approx(theirs, abs=1e-11)


def test_extreme_eigenvalues_of_a_large_ring_need_no_spectrum():
    network = hs.Network(nx.cycle_graph(2000))
    assert network.extremes == pytest.approx((2 - 2 * np.cos(np.pi / 1000), 4))
    assert "_spectrum" not in vars(network)
