"""The browser's integrator against the library's, from the same start over a short horizon."""

import networkx as nx
import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.explorers.javascript import model_source
from hetsync_lib.explorers.offers import graph_data
from hetsync_lib.explorers.page import model_data, web_source
from hetsync_lib.simulation.setup import starting_state
from hetsync_lib.stepping import network_stepping

x, y, z, a = sp.symbols("x y z a")


def users_flow():
    """Every kind of expression that needs care in print, and a coupling that skips a variable."""
    kink = sp.Piecewise((a * x**2, (x > 0) & (y < 0.5)), (-x / 3, ~(y > 0) | (x < -1)))
    field = {
        x: y - x**3 / 3 + x + sp.Heaviside(y - 0.2) / 10 + sp.sign(x) / 7 + sp.Mod(x, 0.7) / 5,
        y: -a * x + sp.erf(2 * x) / 4 + sp.Piecewise((kink, x < -1), (sp.Max(x, y, 0) / 9, True)),
        z: -z + sp.atan2(y, 2) * sp.exp(-(x**2)) + sp.EulerGamma / sp.sqrt(1 + y**2) + (2 + sp.cos(x)) ** 1.5,
    }
    return hs.Model(field, {x: a * sp.tanh(y), z: z}, {a: 1.1}, (1, 0, 0), dt=0.005)


def users_map():
    return hs.Model({x: 1 - a * x**2 + y, y: 0.3 * x}, {x: 1 - a * x**2}, {a: 1.4}, (0, 0), discrete=True)


#: A model, its mismatch, σ, ε and half of the horizon.
CASES = {
    "chua, κ": (hs.chua, "kappa", 3.0, 2.0, 4),
    "chua, frequency": (hs.chua, "frequency", 3.0, 0.2, 4),
    "chua, stiff": (hs.chua, "frequency", 400.0, 0.2, 2),
    "rossler, x": (hs.rossler, "frequency", 0.3, -0.2, 8),
    "rossler, y": (lambda: hs.rossler("y"), "c", 0.3, 1.0, 8),
    "lorenz": (hs.lorenz, "rho", 2.0, 1.0, 2),
    "bernoulli": (hs.bernoulli, "frequency", 0.2, 0.1, 5),
    "optoelectronic": (hs.optoelectronic, "frequency", 1.0, 0.1, 4),
    "user's flow": (users_flow, "a", 0.2, 0.3, 8),
    "user's map": (users_map, "a", 0.1, 0.02, 6),
}


def system_of(model, mismatch="frequency"):
    graph = nx.Graph([(0, 1, {"weight": 0.5}), (1, 2, {"weight": 1.5}), (2, 3), (3, 1)])
    return hs.System(model, graph, hs.random_mismatch(4, 1), mismatch)


def in_browser(page, system, sigma, epsilon, duration, start=None, seed=0):
    case = hs.Case("test", system, 0, sigma, 0.1, 2, duration, 0)
    bound = system.network.eigenvalue_bound
    setup = {
        "model": model_data(case, 3 * sigma * bound), "graph": graph_data(system.network), "bound": bound,
        "delta": system.delta.tolist(), "duration": duration, "seed": seed,
        "start": None if start is None else start.ravel().tolist(),
    }  # fmt: skip
    script = f"""(given) => {{
        {model_source(system)}{web_source("integrator.js")}
        const {{ error, dt, state }} = simulate(...given);
        return {{ error, dt, state: Array.from(state ?? []) }};
    }}"""
    return page.evaluate(script, [setup, sigma, epsilon])


@pytest.mark.parametrize("name", CASES)
def test_the_browser_follows_the_librarys_orbit(page, name):
    model, mismatch, sigma, epsilon, duration = CASES[name]
    system = system_of(model(), mismatch)
    start = starting_state(system, 0)
    found = in_browser(page, system, sigma, epsilon, duration, start)

    assert found["dt"] == network_stepping(system, sigma, epsilon, start).dt
    assert (found["dt"] < system.model.dt) == ("stiff" in name)
    run = hs.simulate(system, sigma, epsilon, duration, duration, samples=1)
    assert found["state"] == pytest.approx(run.states[-1].ravel(), abs=1e-8)
    swept = hs.sweep(system, sigma, epsilon, duration, duration, progress=False)
    assert found["error"] == pytest.approx(swept.error.item(), rel=1e-6)


def test_an_unsynchronized_chua_network_escapes_in_both(page):
    system = system_of(hs.chua())
    assert hs.sweep(system, 2.0, 0.1, progress=False).escaped.item()
    assert in_browser(page, system, 2.0, 0.1, 200)["error"] == np.inf


def test_the_dither_keeps_bernoulli_maps_from_faking_synchrony(page):
    system = hs.System(hs.bernoulli(), nx.path_graph(4), hs.random_mismatch(4))
    assert in_browser(page, system, 1e-300, 0, 500)["state"][0] > 0


def test_the_seed_picks_the_browsers_start(page):
    errors = [in_browser(page, system_of(hs.lorenz()), 1.0, 0.1, 1, seed=seed)["error"] for seed in (1, 1, 2)]
    assert errors[0] == errors[1] != errors[2]


def test_a_stopped_clock_is_refused(page):
    with pytest.raises(Exception, match="frequency 1 \\+ εδ ≤ 0"):
        in_browser(page, system_of(hs.lorenz()), 1.0, 5.0, 1)
