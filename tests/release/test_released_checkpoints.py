"""A checkpoint of a model without dt, which 81b75f0 stepped by 0.01 and measured in its first variable."""

import shutil
from pathlib import Path

import literature as lit
import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs

DATA = Path(__file__).parent / "data"


@pytest.mark.filterwarnings("ignore:The error is measured in 'r'")
@pytest.mark.parametrize(
    ("name", "model", "mismatch"),
    [("brusselator", lit.brusselator(), "a"), ("polar", lit.polar_stuart_landau(), "omega")],
)
def test_it_resumes_with_the_step_durations_and_variable_that_began_it(name, model, mismatch, tmp_path):
    folder = shutil.copytree(DATA / f"checkpoint-{name}", tmp_path / "checkpoint")
    system = hs.System(model, nx.path_graph(2), [0.707, -0.707], mismatch)
    resumed = hs.sweep(system, np.linspace(0.05, 0.8, 16), 0.2, checkpoint=folder)
    released = hs.load_result(DATA / f"sweep-{name}.npz")
    assert [resumed.settings[key] for key in ("dt", "transient", "duration")] == [0.01, 200, 200]
    assert resumed.observed == released.observed == model.variables[0]
    assert resumed.error == pytest.approx(released.error, rel=1e-6, abs=1e-12)
