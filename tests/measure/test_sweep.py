import threading

import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs

CHUA = hs.paper_case("chua_frequency").system


@pytest.mark.filterwarnings("error")
def test_escapes_are_marked_without_warnings():
    result = hs.sweep(CHUA, [5, 30], [0, 0.1])
    assert result.escaped.tolist() == [[True, False]] * 2
    assert np.isposinf(result.error[:, 0]).all() and result.error[0, 1] < 1e-6 < result.error[1, 1] < 0.2
    run = hs.simulate(CHUA, 5, 0.1)
    assert run.escaped and np.isfinite(run.states).all()


def test_a_point_does_not_depend_on_its_neighbours():
    sigma = np.linspace(5, 30, 23)
    row = hs.sweep(CHUA, sigma, 0.2).error[0]
    assert np.isinf(row[0]) and row[-1] == hs.sweep(CHUA, 30, 0.2).error[0, 0]
    assert row[-1] != hs.sweep(CHUA, 30, 0.2, seed=1).error[0, 0]


@pytest.mark.parametrize("sigma", [0, 0.0625, 0.1])
def test_binary_digits_do_not_fake_bernoulli_synchrony(sigma):
    system = hs.System(hs.bernoulli(), nx.complete_graph(4), [0.5, 0.5, -0.5, -0.5])
    apart, together = hs.sweep(system, [sigma, 0.5], 0).error[0]
    assert apart > 0.1 and together < 1e-12
    assert hs.simulate(system, 0.5, 0, transient=500).states[:, 0].std() == pytest.approx(12**-0.5, rel=0.05)


def test_stiff_coupling_changes_the_step_instead_of_faking_an_escape():
    result = hs.sweep(CHUA, 200, 0, 20, 20)
    assert result.error[0, 0] < 1e-4 and result.settings["dt"] < 2.8 / (200 * 3.73)
    result = hs.sweep(CHUA, 500, 0, 20, 20)
    assert result.error[0, 0] < 1e-4 and result.settings["stages"] > 0
    with pytest.raises(ValueError, match="dt = 0.01 is too large"):
        hs.sweep(CHUA, 500, 0, dt=0.01)


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ({"initial": np.zeros((3, 6))}, r"shape \(6, 3\)"),
        ({"duration": 0}, "duration must be positive"),
        ({"transient": -1}, "transient"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_options_are_refused(option, cause):
    with pytest.raises(ValueError, match=cause):
        hs.sweep(CHUA, 20, 0, **option)


def test_progress_is_reported_and_stop_is_obeyed():
    seen, stop = [], threading.Event()
    hs.sweep(CHUA, np.linspace(20, 30, 20), 0, 1, 1, progress=lambda *counts: seen.append(counts))
    assert seen == sorted(seen) and len(seen) > 1 and seen[-1] == (20, 20)
    stop.set()
    with pytest.raises(hs.Stopped):
        hs.sweep(CHUA, 30, 0, duration=1e7, stop=stop)
