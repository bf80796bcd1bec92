"""Designs against closed forms, brute force and an independent prototype's figures."""

import csv
import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs
from hetsync_lib.measure.edges import Trials

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:Still moving")
TREE = hs.Network(nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4), (4, 5)]))
OMEGA = np.array([0.9, 0.3, 0.6, -0.2, -0.7, -0.9])
TRIANGLES = hs.Network(nx.Graph([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6), (6, 7)]))
PHASES, PATH = hs.kuramoto(0), nx.path_graph(3)
QUICK = {"goal": "error", "sigma": 2, "effort": 0.1}


def largest_flow(values):
    lags = np.linalg.pinv(TREE.laplacian) @ values
    return np.abs(lags[:, None] - lags)[TREE.laplacian < 0].max()


def test_a_search_on_the_real_network_beats_the_lowest_curvature():
    best = hs.design_mismatch(hs.chua(), TRIANGLES, "frequency", epsilon=0.2)
    # The published 6.0 is a measured edge. A design's own score is stricter, since any rare escape raises it.
    threshold, _ = hs.stable_intervals(best.system, best.epsilon, "simulation")[-1]
    assert threshold < 1.05 * 6.0 and best.helps
    assert best.identical == pytest.approx(17.4, rel=0.03)
    assert best.scores["The lowest c₂"].value == pytest.approx(13.2, rel=0.05)
    assert best.values == pytest.approx(
        1 + best.epsilon * best.system.delta
    ) and best.epsilon == pytest.approx(0.2)
    again = hs.sweep(best.system, np.geomspace(1.15 * best.score, 34, 16), best.epsilon, 1000, 1000, seed=9)
    assert hs.synchronized(again, hs.chua()).all()
    assert "of that gain is left" in repr(best) and "<img" in best._repr_html_()


def test_the_least_error_on_a_tree_lies_along_the_top_mode():
    size = np.linalg.norm(OMEGA)
    best = hs.design_mismatch(PHASES, TREE, "omega", size, goal="error", sigma=10, effort=0.5)
    assert best.score == pytest.approx(size / TREE.eigenvalues[-1] / 6**0.5 / 10, rel=0.002)
    assert not best.helps and "Nothing that the search found beats identical nodes" in repr(best)


def test_a_placement_is_the_best_of_all():
    best = hs.design_mismatch(PHASES, TREE, "omega", values=OMEGA, goal="phase")
    least = min(largest_flow(np.array(order)) for order in itertools.permutations(OMEGA))
    assert sorted(best.values) == sorted(OMEGA) and largest_flow(best.values) == pytest.approx(least)
    assert best.score == pytest.approx(least, rel=0.01)


def test_dampings_within_bounds_reach_molnars_rate():
    laplacian = np.array(
        [[24.1837, -13.5322, -10.6514], [-44.3537, 77.5840, -33.2302], [-78.3229, -73.9174, 152.2403]]
    )
    grid = hs.Network((np.diag(np.diag(laplacian)) - laplacian).T, directed=True)
    best = hs.design_mismatch(hs.swing(), grid, "damping", bounds=(5, 30), goal="rate", sigma=1)
    jacobian = np.block([[np.zeros((3, 3)), np.eye(3)], [-grid.laplacian, -np.diag(best.values)]])
    assert best.score == pytest.approx(np.sort(np.linalg.eigvals(jacobian).real)[-2], rel=1e-4)
    assert best.score <= -9.40 and best.identical == pytest.approx(-8.690, abs=0.005)


def test_a_design_never_wins_by_stopping_the_oscillators():
    """Frequencies that differ by over 2 √3 stop a pair at this coupling, with no error at all."""
    best = hs.design_mismatch(
        hs.stuart_landau(5), nx.path_graph(2), "omega", bounds=([1, 6], [4, 9]), **QUICK
    )
    assert np.ptp(best.values) < 2 * 3**0.5
    assert hs.sweep(best.system, 2, best.epsilon).motion > 0.49 and best.score > 0.1


def test_the_design_depends_on_the_seed_alone_and_resumes(tmp_path):
    def design(**options):
        further = {"frequency": [1, 1.2, 0.9]}
        return hs.design_mismatch(PHASES, PATH, "omega", 1, node_parameters=further, **QUICK | options)

    first = design(threads=1, checkpoint=tmp_path)
    for tile in sorted(tmp_path.glob("tile-*"))[5:]:
        tile.unlink()
    counts = []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        others = [
            design(threads=3),
            design(executor=pool),
            design(checkpoint=tmp_path, progress=lambda *c: counts.append(c)),
        ]
    assert all((other.values == first.values).all() and other.score == first.score for other in others)
    assert counts == sorted(counts) and len(counts) > 5
    with pytest.raises(ValueError, match="different inputs: effort"):
        design(checkpoint=tmp_path, effort=0.2)


def test_saved_values_read_back_and_their_labels_stay_text(tmp_path):
    labels = ["=1+1", "007", "SEPT2", "#a", 'say "x", é', "-b", "'quoted"]
    network = hs.Network(nx.path_graph(labels))
    best = hs.design_mismatch(PHASES, network, "omega", 1, **QUICK)
    best.save(tmp_path / "design.csv")
    assert (hs.read_node_values(tmp_path / "design.csv", network) == best.values).all()
    with open(tmp_path / "design.csv", encoding="utf-8-sig", newline="") as file:
        assert all(row[0][0] == "'" or row[0].startswith(("node", "say")) for row in csv.reader(file))


def test_random_parts_in_two_parameters_follow_the_linear_closed_form():
    """A swing pair's angles settle (P₁/b₁ − P₂/b₂) b₁b₂ / (b₁ + b₂) / σ apart, which is |P₁ − P₂| / 2σ for equal b."""
    found = hs.random_disorder(
        hs.swing(), nx.path_graph(2), {"power": 0.1, "damping": 1e-4}, 400, goal="error", sigma=1
    )
    assert np.sqrt(np.mean(found.scores**2)) == pytest.approx(0.1 * 2**0.5 / 4, rel=0.12)
    assert found.identical < 1e-9 and found.helped == 0 and "400 random draws" in repr(found)


@pytest.mark.parametrize(
    ("network", "least", "most"), [(nx.path_graph(6), 0.8, 1), (nx.star_graph(5), 0, 0.15)]
)
def test_random_speeds_help_chua_on_a_path_and_not_on_a_star(network, least, most):
    assert least <= hs.random_disorder(hs.chua(), network, {"frequency": 0.05}, 48).helped <= most


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "exactly one of"),
        ({"epsilon": 0.1, "values": [1, 2, 3]}, "exactly one of"),
        ({"epsilon": 2}, "Keep epsilon below 1.22"),
        ({"values": [1, 2]}, "each of the 3 nodes"),
        ({"values": [1, 1, 1]}, "nothing to place"),
        ({"values": [-1, 1, 2]}, "must be positive"),
        ({"bounds": (2, 1)}, "low must be below high"),
        ({"bounds": 2}, "a pair"),
        ({"epsilon": 0.1, "goal": "error"}, "give sigma"),
        ({"epsilon": 0.1, "sigma": 1}, "Leave sigma out"),
        ({"epsilon": 0.1, "goal": "best"}, "'best'"),
        ({"epsilon": 0.1, "effort": 0}, "effort"),
    ],
)
def test_impossible_questions_are_refused_before_any_run(options, cause, monkeypatch):
    monkeypatch.setattr("hetsync_lib.answers.design.questions.Contest", None)
    with pytest.raises(ValueError, match=cause):
        hs.design_mismatch(hs.chua(), PATH, **options)


@pytest.mark.parametrize("sigma", [6, 13, 25])
def test_runs_that_rank_are_cheaper_and_measure_the_same_error(sigma):
    club = hs.Network(nx.karate_club_graph(), weighted=False)
    system = hs.System(hs.chua(), club, hs.random_mismatch(34))
    usual, ranking = (Trials(system, np.array([0.2]), 0, 0.25, ranking=flag) for flag in (False, True))
    assert ranking.stepping(sigma).evaluations < usual.stepping(sigma).evaluations
    assert usual.stepping(sigma).dt <= system.model.dt
    exact = hs.sweep(system, sigma, 0.2, 4, 4, initial=usual.close[0], dt=0.001, progress=False).error
    for trials in (usual, ranking):
        readings = trials.readings(np.array([sigma], float), np.array([0]), trials.close[:1], 4)
        assert readings["error"] == pytest.approx(exact[0], rel=0.03)
