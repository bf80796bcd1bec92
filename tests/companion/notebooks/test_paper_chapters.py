import json
import re

import pytest

import hetsync_lib as hs

SMALL = {"resolution": 8, "duration": 30, "seed": 2}


def test_primer_and_its_exponent_by_hand(run):
    page = run("00", seed=1)
    [by_hand] = re.findall(r"By hand it is (\d\.\d+)", page)
    assert "the pair needs σ &gt; 3.9" in page and float(by_hand) == pytest.approx(0.9056, abs=0.05)


@pytest.mark.parametrize(
    ("number", "network", "figure"),
    [
        ("01", "ring:4", "figure_2"),
        ("02", "star:4", "figure_4"),
        ("03", "complete:4", "figure_5"),
        ("03", "path:4", "figure_5"),  # cannot synchronize
        ("04", "ring:4", "figure_7"),
        ("05", "path:4", "rossler_y_map"),
    ],
)
def test_chapters_follow_their_parameters(run, tmp_path, number, network, figure):
    delta = [0.7, -0.1, -0.7, 0.1]
    run(number, network=network, delta=delta, epsilon_max=0.1, checkpoint="tiles", **SMALL)
    result = hs.load_result(tmp_path / f"made/here/{figure}_sweep.npz")
    assert result.delta == pytest.approx(delta) and result.error.shape == (7, 8) and result.epsilon[-1] == 0.1
    assert (result.settings["seed"], result.settings["duration"]) == (2, pytest.approx(30))
    assert json.loads((tmp_path / f"made/here/{figure}.json").read_text())["parameters"]["network"] == network
    assert list((tmp_path / "tiles").glob("*/manifest.json"))
