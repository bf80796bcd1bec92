"""The browser's orbits and theory against the library's."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.common.smooth_edges import negative_intervals
from hetsync_lib.companion.explorers.data import frozen_data, model_data, network_data
from hetsync_lib.companion.explorers.javascript import VIEW, web_source
from hetsync_lib.engine.starts import starting_state
from hetsync_lib.engine.stepping import network_stepping
from hetsync_lib.theory.boundaries import exact_scan, scan_near

x, y, z, a = sp.symbols("x y z a")
KITE = nx.Graph(np.array([[0, 0.5, 0, 0], [0.5, 0, 1.5, 1], [0, 1.5, 0, 1], [0, 1, 1, 0]]))
ARCS = nx.DiGraph(np.array([[0, 0.5, 0, 0], [0, 0, 1, 0], [0, 0, 0, 2], [0, 1, 0, 0]]))
SIMULATE = """([model, rows, setup, sigma, epsilon, runs]) => {
    const source = stepperSource(model, rows);
    const { error, motion, run } = new Function(`${source}${runs}; return simulate`)()(model, setup, sigma, epsilon);
    const verdict = judge(model, error, motion);
    return { error, verdict, dt: run.dt, state: Array.from(run.state), looped: source.includes("Int32Array") };
}"""
THEORY = """([frozen, network, delta, epsilon, model]) => {
    const system = theorySystem(frozen, network, delta);
    const found = verdicts(system);
    return {
        found, sentences: theorySentences({ model }, { network, delta }, system, found),
        eigenvalue: exactIntervals(system, epsilon), perturbation: secondOrderIntervals(system, epsilon),
        scan: exactScan(system), near: scanNear(3),
        range: sigmaRange({ frozen, networks: [] }, network),
    };
}"""


@pytest.fixture(scope="module")
def scripts(browser):
    """Evaluate an expression among the explorer's scripts."""
    page = browser.new_page()
    page.add_script_tag(content=web_source(*VIEW, "contours.js"))
    yield page.evaluate
    page.close()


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


def tent():
    image = 1 - abs(1 - 2 * x)
    return hs.Model({x: image}, {x: image}, start=[0.3], discrete=True)


def own_clock():
    return hs.Model({x: y, y: sp.cos(z) - x - y / 5, z: 1}, {x: x}, start=(0.5, 0, 0), dt=0.04)


def forced_circle_map():
    pull = {x: sp.sin(hs.neighbour(x) - x)}
    field = {x: x + a + sp.cos(z) / 5}
    return hs.Model(field, None, {a: 0.9}, [0.1], discrete=True, time=z, pairwise=pull, angles=[x])


#: A model, its network and mismatch, σ, ε and half of the horizon.
ORBITS = {
    "chua, κ": (hs.chua, KITE, "kappa", 3.0, 2.0, 4),
    "chua, stiff": (hs.chua, KITE, "frequency", 120.0, 0.2, 2),
    "chua, directed": (hs.chua, ARCS, "frequency", 3.0, 0.2, 4),
    "chua, looped": (hs.chua, nx.wheel_graph(45), "frequency", 3.0, 0.2, 2),
    "rossler": (lambda: hs.rossler("y"), KITE, "frequency", 0.3, -0.2, 8),
    "bernoulli": (hs.bernoulli, KITE, "frequency", 0.2, 0.1, 5),
    "optoelectronic": (hs.optoelectronic, KITE, "frequency", 1.0, 0.1, 4),
    "user's flow": (users_flow, KITE, "a", 0.2, 0.3, 8),
    "user's map": (users_map, KITE, "a", 0.1, 0.02, 6),
    "time": (hs.duffing, KITE, "frequency", 0.2, 0.3, 8),
    "clock": (own_clock, KITE, "frequency", 0.2, 0.3, 8),
    "pairwise, directed": (lambda: hs.kuramoto(lag=0.3), ARCS, "omega", 0.2, 1.0, 8),
    "pairwise, looped": (hs.swing, nx.cycle_graph(45), "power", 0.5, 3.0, 4),
    "forced angle map": (forced_circle_map, KITE, "frequency", 0.1, 0.1, 12),
    "tent": (tent, KITE, "frequency", 0.1, 0.001, 5),
}


def system_of(model, graph, mismatch="frequency"):
    network = hs.Network(graph, directed=graph.is_directed())
    return hs.System(model, network, hs.random_mismatch(len(graph), 1), mismatch)


def simulated(scripts, system, sigma, epsilon, duration, start=None, seed=0):
    network = network_data(system.network)
    setup = {"bound": network["bound"], "delta": system.delta.tolist(), "duration": duration, "seed": seed}
    if start is not None:
        setup["start"] = start.ravel().tolist()
    model = model_data(hs.Case("test", system, 0, sigma or 1, abs(epsilon) or 0.1, 2, duration, 0))
    rows = [list(map(list, row)) for row in network["rows"]]
    return scripts(SIMULATE, [model, rows, setup, sigma, epsilon, web_source("algebra.js", "runs.js")])


@pytest.mark.parametrize("name", ORBITS)
def test_the_browser_follows_the_librarys_orbit(scripts, name):
    model, graph, mismatch, sigma, epsilon, duration = ORBITS[name]
    system = system_of(model(), graph, mismatch)
    start = starting_state(system, 0)
    found = simulated(scripts, system, sigma, epsilon, duration, start)

    assert found["dt"] == pytest.approx(network_stepping(system, sigma, epsilon, start).dt, rel=1e-12)
    assert (found["dt"] < system.model.dt, found["looped"]) == ("stiff" in name, "looped" in name)
    dt = None if system.model.fixed_dt else found["dt"]  # which the library would shorten for so short a run
    last = hs.simulate(system, sigma, epsilon, duration, duration, dt=dt, samples=1).states[-1]
    assert np.reshape(found["state"], start.shape)[:, : last.shape[1]] == pytest.approx(last, abs=1e-8)
    swept = hs.sweep(system, sigma, epsilon, duration, duration, dt=dt, progress=False)
    assert found["error"] == pytest.approx(swept.error.item(), rel=1e-6)


@pytest.mark.parametrize(
    ("sigma", "epsilon", "verdict"),
    [(0.1, 0.5, "out of step"), (2.0, 0.3, "in step"), (1.8, 2.83, "at rest")],
)
def test_slipping_locking_and_death_are_told_apart_as_in_the_library(scripts, sigma, epsilon, verdict):
    system = system_of(hs.stuart_landau(3.0), nx.path_graph(2), "omega")
    swept = hs.sweep(system, sigma, epsilon, 100, 100, progress=False)
    states = hs.synchronized(swept, system.model).item(), swept.at_rest.item()
    assert states == (verdict == "in step", verdict == "at rest")
    assert simulated(scripts, system, sigma, epsilon, 100)["verdict"] == verdict


def test_an_unsynchronized_chua_network_escapes_in_both(scripts):
    system = system_of(hs.chua(), KITE)
    assert hs.sweep(system, 2.0, 0.1, progress=False).escaped.item()
    assert simulated(scripts, system, 2.0, 0.1, 200)["verdict"] == "escaped"


@pytest.mark.parametrize("model", [hs.bernoulli, tent])
def test_a_map_that_would_run_out_of_digits_does_not_fake_synchrony(scripts, model):
    assert simulated(scripts, system_of(model(), KITE), 0, 0, 500)["verdict"] == "out of step"


def test_the_seed_picks_the_browsers_start(scripts):
    system = system_of(hs.chua(), KITE)
    errors = [simulated(scripts, system, 1.0, 0.1, 1, seed=seed)["error"] for seed in (1, 1, 2)]
    assert errors[0] == errors[1] != errors[2]


@pytest.mark.parametrize(
    ("name", "network", "projected"),
    [("chua_local", None, True), ("chua_frequency", None, False), ("chua_frequency", "ring:5", True),
     ("chua_frequency", "star:6", True), ("chua_frequency", "complete:4", True),
     ("chua_local", "star:5", True), ("bernoulli", None, True), ("bernoulli", "complete:4", True),
     ("optoelectronic", None, False), ("optoelectronic", None, True), ("rossler_x", None, True)],
)  # fmt: skip
def test_the_browsers_theory_is_the_librarys(scripts, name, network, projected):
    case = replace(hs.paper_case(name, network), projected=projected)
    system, epsilon = case.system, [-case.epsilon_max / 2, 0, case.epsilon_max / 3]
    graph = network_data(system.network)
    graph["rows"] = [list(map(list, row)) for row in graph["rows"]]
    nominal = {"nominal": system.model.nominal_size(system.mismatch)}
    page = scripts(THEORY, [frozen_data(case), graph, system.delta.tolist(), epsilon, nominal])

    verdicts = hs.verdicts(system, projected=projected)
    assert page["sentences"] == [str(verdict).replace("e-0", "e−") for verdict in verdicts]
    for ours, theirs in zip(page["found"], verdicts, strict=True):
        assert ours["positive"]["c2"] == pytest.approx(theirs.positive.c2, rel=1e-6)
        zetas, values = np.transpose([(level["zeta"], level["U"]) for level in ours["levels"]])
        library = hs.curvature_contribution(system.model, ours["zeta"], zetas, system.mismatch)
        assert values == pytest.approx(library, rel=1e-6, abs=1e-8)
        if theirs.positive.multiplicity == 1:
            weights = [level["weight"] for level in ours["levels"]]
            assert values @ weights == pytest.approx(theirs.positive.c2, rel=1e-6, abs=1e-8)
    for method in ("eigenvalue", "perturbation"):
        library = hs.boundary(system, epsilon, method, projected=projected).intervals
        for ours, theirs in zip(page[method], library, strict=True):
            assert np.ravel(ours) == pytest.approx(np.ravel(theirs), rel=1e-4)
    assert page["scan"] == pytest.approx(exact_scan(system)) and page["near"] == pytest.approx(scan_near(3))
    assert page["range"] == pytest.approx([case.sigma_min, case.sigma_max], rel=0.01)


def test_both_find_a_window_that_is_narrower_than_the_scan(scripts):
    scan = [1, 2, 4, 8]
    [library] = negative_intervals(
        lambda sigma, _: (sigma - 3.3) ** 2 - 0.01, np.array(scan, float), np.zeros(1), 1e-9
    )
    page = scripts("(scan) => negativeIntervals((sigma) => (sigma - 3.3) ** 2 - 0.01, scan)", scan)
    assert np.ravel(page) == pytest.approx([3.2, 3.4], rel=1e-4) == np.ravel(library)


@pytest.mark.parametrize("family", ["path", "ring", "star", "complete", "random"])
def test_a_familys_name_gives_the_library_the_same_network(scripts, family):
    built = scripts("(family) => familyNetwork(family, 7, 3)", family)
    library = network_data(hs.paper_case("bernoulli", built["name"]).system.network)
    assert [sorted(map(tuple, row)) for row in built["rows"]] == library["rows"]


def test_the_browsers_grid_is_the_librarys(scripts):
    case = hs.paper_case("bernoulli")
    rows = scripts("() => range(159).map((i) => sweepGrid({ resolution: i + 2 }).epsilon.length)")
    assert rows == [len(replace(case, resolution=count).epsilon) for count in range(2, 161)]
