import re

import numpy as np
import pytest

from hetsync_lib.companion.paper.cases import EXAMPLES

SMALL = {"resolution": 8, "duration": 30, "seed": 2}


def test_assumptions_and_that_the_predicted_error_is_within_a_tenth_of_the_simulated_one(run):
    page = run("06", values=[2, 2.2, 1.8], resolution=6, seed=1)
    assert "The nominal frequency is 2, ε = 0.141" in page and "not trustworthy" in page
    for name in ("chua_local", "chua_frequency", "rossler_x", "rossler_y", "optoelectronic"):
        row = rf'{EXAMPLES[name].title}</td><td data-column="Points">(\d+)</td><td data-column="Median miss">(\d+)%'
        [(points, percent)] = re.findall(row, page)
        assert int(points) > 10 and int(percent) < 10, name


def test_designing(run, tmp_path):
    run("07", network="ring:5", draws=20, effort=0.05, **SMALL)
    data = np.load(tmp_path / "made/here/designed_mismatch.npz")
    assert len(data["curvatures"]) == 20 and data["designed"] < np.median(data["curvatures"])


def test_other_oscillators(run, tmp_path):
    arcs = "[[1, 2], [2, 3], [3, 1]]"
    page = run(
        "09", network="path:4", directed_network=arcs, dampings=[2, 2.5, 3], resolution=12, duration=60
    )
    points = np.load(tmp_path / "made/here/directed_stability.npz")["eigencouplings"]
    assert np.abs(np.angle(points)) == pytest.approx([np.pi / 6] * 2) and "best equal ones −1.217" in page
    states = np.load(tmp_path / "made/here/stuart_landau_states.npz")
    sigma, gap = np.meshgrid(states["sigma"], states["gap"])
    clear = (np.abs(sigma - 1) > 0.15) & (np.abs(sigma - (1 + gap**2) / 2) > 0.25)
    assert (states["at_rest"] == (sigma > 1) & (sigma < (1 + gap**2) / 2))[clear].all()


def test_phases_and_basins(run, tmp_path):
    changed = {"tree": "path:3", "frequencies": [1, 0, -1], "leaves": 4, "ring": 8, "network": "path:3"}
    page = run("10", **changed, starts=8, resolution=8, duration=100)
    assert re.search(r"locked for σ &gt; 0\.(600|599|601)", page) and "The closed form is 0.600" in page
    assert np.abs(np.load(tmp_path / "made/here/twisted_states.npz")["twists"]).max() <= 1
