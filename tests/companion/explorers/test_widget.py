"""What an explorer is told, and the kernel's answers to the view's messages."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs
from hetsync_lib.companion.explorers.data import map_data

GRID = {"sigma_min": 0.2, "sigma_max": 0.5, "epsilon_max": 0.1, "resolution": 6, "duration": 50, "seed": 4}


@pytest.fixture(autouse=True)
def live(monkeypatch):
    monkeypatch.delenv("HETSYNC_STATIC", raising=False)


def ask(explorer, parameters, heard=lambda message: None):
    """Request a sweep as the view does, and return the replies."""
    replies = []
    explorer.send = lambda message: (replies.append(message), heard(message))
    explorer._handle_custom_msg({"id": "a", "parameters": parameters}, [])
    explorer.wait()
    return replies


@pytest.mark.parametrize(
    "system",
    [{}, {"network": "ring:4", "delta": "[0.5,-0.5,0.5,-0.5]"},
     {"network": "paper", "delta": "[0.7071,-0.7071,0,0,0]"}]
)  # fmt: skip
def test_the_kernel_sweeps_the_case_that_the_parameters_describe(system):
    explorer = hs.explore(hs.paper_case("optoelectronic", "complete:3", "random:1"))
    last = ask(explorer, GRID | system)[-1]
    expected = hs.paper_case(
        "optoelectronic", **{"network": "complete:3", "delta": "random:1"} | GRID | system
    )
    assert last == {"id": "a", "map": map_data(expected.sweep(progress=False)), "finished": True}
    assert explorer.case.projected is False


def test_a_sweep_refines_and_keeps_the_coarse_map_when_stopped():
    explorer = hs.explore(hs.paper_case("bernoulli"))

    def stop_at_the_first_map(message):
        if "map" in message:
            explorer._handle_custom_msg({"id": "a"}, [])

    replies = ask(explorer, GRID | {"resolution": 160}, stop_at_the_first_map)
    assert [(len(reply["map"]["sigma"]), reply["finished"]) for reply in replies if "map" in reply] == [
        (16, False)
    ]
    assert len(explorer.result.sigma) == 16


@pytest.mark.parametrize("closer", ["kernel", "browser"])
def test_closing_stops_the_sweep(closer):
    explorer = hs.explore(hs.paper_case("bernoulli"))

    def close_at_the_first_map(message):
        if "map" in message and closer == "kernel":
            explorer.close()
        elif "map" in message and explorer.comm:
            explorer.comm.handle_close({})

    ask(explorer, GRID | {"resolution": 160, "duration": 5000}, close_at_the_first_map)
    assert len(explorer.result.sigma) < 160


def test_the_widget_knows_the_controls_case_and_its_theory():
    explorer = hs.explore(hs.paper_case("bernoulli"))
    ask(explorer, GRID)
    assert not explorer.stale
    moved = GRID | {"network": "complete:4", "delta": "[0.5,-0.5,0.5,-0.5]"}
    explorer._handle_custom_msg({"settings": moved}, [])
    assert explorer.stale and len(explorer.case.system.network) == 4
    assert [verdict.sigma for verdict in explorer.theory.verdicts] == pytest.approx([1 / 4, 3 / 4])
    assert set(explorer.theory.boundaries) == {"eigenvalue", "perturbation"}


def test_a_refusal_reaches_the_view():
    [reply] = ask(hs.explore(hs.paper_case("bernoulli")), GRID | {"epsilon_max": 9})
    assert "1 + εδ ≤ 0" in reply["problem"]


def test_a_frozen_boundary_is_passed_on_only_where_the_page_can_draw_it_again():
    edge = hs.Boundary(np.zeros(1), [[(1.0, np.inf)]], "eigenvalue")
    given = {name: replace(edge, method=name) for name in ("eigenvalue", "perturbation", "simulation")}
    lagging = hs.System(hs.kuramoto(lag=0.3), nx.path_graph(3), hs.random_mismatch(3), "omega")
    cases = (
        hs.paper_case("bernoulli"),
        hs.paper_case("optoelectronic"),
        hs.Case("mine", lagging, 0, 1, 1, 4, 9, 0),
    )
    data = [hs.explore(case, None, given).data for case in cases]
    assert [list(one["boundaries"]) for one in data] == [
        list(given),
        ["eigenvalue", "simulation"],
        ["simulation"],
    ]
    assert (data[2]["frozen"], "no common orbit" in data[2]["fault"]) == (None, True)


def test_the_book_gets_html_and_an_unknown_view_is_refused(monkeypatch):
    monkeypatch.setenv("HETSYNC_STATIC", "1")
    assert "browserEngine);" in hs.explore(hs.paper_case("bernoulli"))._repr_html_()
    with pytest.raises(ValueError, match="opening"):
        hs.explore(hs.paper_case("bernoulli"), view="front")
