"""The command that an explorer shows, given to a real shell and to papermill."""

import json
import os
import shlex
import subprocess
import sysconfig
from pathlib import Path

import nbformat
import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs
from hetsync_lib.companion.cli.parameters import declared_parameters
from hetsync_lib.companion.explorers.command import command_parts
from hetsync_lib.companion.paper.cases import EXAMPLES

ROOT = Path(__file__).parents[3]


def papermill_command(case):
    """The command without the grid's numbers, which the view adds."""
    parts = command_parts(case)
    return " ".join([parts["start"], *parts["options"].values()])


def options(case):
    words = shlex.split(papermill_command(case))
    return dict(zip(words[4::3], words[5::3], strict=True))


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_command_names_only_the_chapters_parameters(name):
    case = hs.paper_case(name, network="ring:5", delta="random:2", read_options="{}")
    notebook = ROOT / shlex.split(papermill_command(case))[1]
    renamed = command_parts(case)["renamed"]
    grid = ("sigma_min", "sigma_max", "epsilon_max", "resolution", "duration", "seed")
    assert {*options(case), *(renamed.get(key, key) for key in grid)} <= declared_parameters(notebook).keys()
    assert ("sigma_min" in renamed) == (name == "rossler_y")


@pytest.mark.parametrize("file", ['it\'s $(a) "ring"; `b`.csv', "1e3"])
def test_a_shell_and_papermill_hand_the_notebook_the_same_case(tmp_path, monkeypatch, file):
    monkeypatch.chdir(tmp_path)
    Path(file).write_text("a b\nb c\nc a\n")
    case = hs.paper_case("bernoulli", file, np.array([-1, 0, 1]) / 2**0.5, read_options={"weighted": False})
    Path("notebooks").symlink_to(ROOT / "notebooks")
    path = f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(
        f"{papermill_command(case)} --prepare-only", shell=True, check=True, env=os.environ | {"PATH": path}
    )

    [cell] = [c for c in nbformat.read("out.ipynb", 4).cells if "injected-parameters" in c.metadata["tags"]]
    exec(cell.source, {}, values := {})
    again = hs.paper_case("bernoulli", **values)
    assert again.given["network"] == file
    assert json.loads(again.given["read_options"]) == {"weighted": False}
    assert again.system.delta == pytest.approx(case.system.delta)


def test_a_graph_is_written_out_unless_it_is_large():
    graph = nx.Graph([(0, 1, {"weight": 2.5}), (1, 2, {"weight": 1})])
    again = hs.paper_case("bernoulli", options(hs.paper_case("bernoulli", graph))["network"])
    assert again.system.network.laplacian.diagonal().tolist() == [2.5, 3.5, 1]
    assert command_parts(hs.paper_case("bernoulli", nx.path_graph(99))) is None


def test_a_directed_graph_and_a_drawn_delta_survive_another_seed():
    case = hs.paper_case("bernoulli", hs.Network(nx.cycle_graph(4, nx.DiGraph), directed=True), seed=3)
    again = hs.paper_case("bernoulli", **options(case), seed=8)
    assert np.array_equal(again.system.network.laplacian, case.system.network.laplacian)
    assert np.array_equal(again.system.delta, case.system.delta)
