"""The kernels against equations typed out here and integrated by SciPy, or iterated by NumPy."""

import networkx as nx
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import hetsync_lib as hs

ADJACENCY = np.array([[0, 1, 0, 2], [1, 0, 0.5, 0], [0, 0.5, 0, 1], [2, 0, 1, 0]])
LAPLACIAN = np.diag(ADJACENCY.sum(axis=1)) - ADJACENCY
DELTA = hs.random_mismatch(4, 1)


def chua(x, y, z, sigma, kappa=-17.85):
    diode = -0.72 * x + 0.36 * (abs(x - 1) - abs(x + 1))
    return np.array([10 * (y - x - diode) - sigma * LAPLACIAN @ x, x - y + z, kappa * y])


def rossler_y(x, y, z, sigma):
    return np.array([-y - z, x + 0.2 * y - sigma * LAPLACIAN @ y, 0.2 + z * (x - 9)])


FLOWS = {
    "chua frequency": (hs.chua(), "frequency", lambda u, s, e: (1 + e * DELTA) * chua(*u, s)),
    "chua kappa": (hs.chua(), "kappa", lambda u, s, e: chua(*u, s, -17.85 + e * DELTA)),
    "rossler": (hs.rossler("y"), "frequency", lambda u, s, e: (1 + e * DELTA) * rossler_y(*u, s)),
}


@pytest.mark.parametrize("name", FLOWS)
def test_flows_match_solve_ivp(name):
    model, mismatch, field = FLOWS[name]
    system, initial = (
        hs.System(model, ADJACENCY, DELTA, mismatch),
        np.random.default_rng(0).normal(size=(4, 3)),
    )
    sigmas, epsilons, time = [0.5, 1.0, 3.0], [-0.2, 0.3], np.arange(1, 3001) * 1e-3
    result = hs.sweep(system, sigmas, epsilons, transient=1, duration=2, dt=1e-3, initial=initial)
    for (row, column), error in np.ndenumerate(result.error):
        point = sigmas[column], epsilons[row]
        solution = solve_ivp(
            lambda _, u, s, e: field(u.reshape(3, 4), s, e).ravel(),
            (0, 3), initial.T.ravel(), t_eval=time, args=point, rtol=1e-10, atol=1e-10,
        ).y  # fmt: skip
        assert error == pytest.approx(solution[:4, 1000:].std(axis=0).mean(), rel=1e-4)
    run = hs.simulate(system, *point, duration=3, dt=1e-3, initial=initial)
    assert run.time[-1] == pytest.approx(3)
    assert run.states[-1] == pytest.approx(solution[:, -1].reshape(3, 4).T, abs=1e-4)


def test_the_step_is_fourth_order():
    system, initial = (
        hs.System(hs.rossler("y"), ADJACENCY, DELTA),
        np.random.default_rng(0).normal(size=(4, 3)),
    )
    coarse, fine, exact = (
        hs.simulate(system, 1, 0.2, duration=2, dt=dt, initial=initial).states[-1]
        for dt in (0.02, 0.01, 0.001)
    )
    assert np.abs(coarse - exact).max() / np.abs(fine - exact).max() == pytest.approx(16, rel=0.2)


@pytest.mark.parametrize(
    ("model", "sent", "gain", "offset", "modulus"),
    [
        (hs.bernoulli(), lambda x: x, 2, 0, 1),
        (hs.optoelectronic(), lambda x: (1 - np.cos(x)) / 2, 2 * np.pi, 0.525, 2 * np.pi),
    ],
)
def test_maps_match_numpy(model, sent, gain, offset, modulus):
    x = np.random.default_rng(1).random(4)
    run = hs.simulate(hs.System(model, ADJACENCY, DELTA), 0.7, 0.2, duration=10, initial=x[:, None])
    for _ in range(10):
        x = (1 + 0.2 * DELTA) * (gain * sent(x) - 0.7 * LAPLACIAN @ sent(x) + offset) % modulus
    assert run.states[-1, :, 0] == pytest.approx(x, abs=1e-6)


def test_every_supported_function_matches_sympy():
    x, y, p = sp.symbols("x y p", real=True)
    smooth = [
        sp.sin,
        sp.cos,
        sp.tan,
        sp.asin,
        sp.acos,
        sp.atan,
        sp.sinh,
        sp.cosh,
        sp.tanh,
        sp.asinh,
        sp.atanh,
    ]
    terms = [f(x) for f in (*smooth, sp.exp, sp.erf, sp.Abs, sp.sign, sp.Heaviside)]
    terms += [sp.log(2 + x), sp.acosh(2 + x), sp.sqrt(1 + x), (2 + x) ** -1.5, x**3 / p, p**x, sp.atan2(x, y)]
    terms += [
        sp.floor(5 * x),
        sp.ceiling(5 * x),
        sp.Mod(x, 0.3),
        sp.Max(x, y, 0.1),
        sp.Min(x, y),
        sp.exp(p) * sp.pi,
    ]
    terms += [
        sp.Piecewise((1, (x > 0) & (y <= 0)), (x, (x < -0.5) | (y >= 0.2)), (2, True)),
        sp.Abs(sp.log(1 + x)),
    ]
    right = sum((k + 1) * term for k, term in enumerate(terms))
    model = hs.Model({x: right, y: y}, {y: y}, {p: 1.5}, (0, 0), discrete=True)
    initial = np.array([[-0.7, -0.3], [0.35, -0.1], [0.45, 0.6], [-0.25, 0.05]])
    run = hs.simulate(hs.System(model, nx.path_graph(4), DELTA), 0, 0, duration=1, initial=initial)
    exact = [[float(right.subs({x: a + h, y: b, p: 1.5})) for a, b in initial] for h in (0, 1e-6, -1e-6)]
    assert run.states[-1, :, 0] == pytest.approx(exact[0], rel=1e-12)
    assert model.jacobians(initial)[0][:, 0, 0] == pytest.approx(np.subtract(*exact[1:]) / 2e-6, rel=1e-6)
