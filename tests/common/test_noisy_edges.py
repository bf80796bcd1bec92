import numpy as np
import pytest

from hetsync_lib.common import noisy_edges
from hetsync_lib.common.ranges import Edge

SCAN = np.geomspace(0.1, 10, 38)


def test_a_gap_that_only_long_runs_show_is_found():
    def test(sigma, row, start, time):
        return (sigma > 0.5) & ~((row == 1) & (sigma > 2) & (sigma < 3) & (time > 20))

    found = noisy_edges.passing_intervals(test, SCAN, 0, np.ones(2, bool), 100)
    assert [row[0][0].sigma for row in found.rows] == pytest.approx([0.5, 0.5], rel=0.004)
    gaps = noisy_edges.gaps(test, found, 50)
    assert gaps and all(row == 1 and 2 < sigma < 3 for row, sigma in gaps)


def test_the_scan_goes_on_downwards_until_the_nodes_part():
    found = noisy_edges.passing_intervals(lambda sigma, *_: sigma > 1e-3, SCAN, 0, np.ones(1, bool), 100)
    assert found.rows[0][0][0].sigma == pytest.approx(1e-3, rel=0.004)


def test_an_edge_that_depends_on_the_start_is_blurred_even_if_most_starts_never_fail():
    def test(sigma, row, start, time):
        return sigma > np.choose(row, [0.5 + start / 50, 0.5 + start / 4, 3.0 * (start > 4)])

    found = noisy_edges.passing_intervals(test, SCAN, 0, np.zeros(3, bool), 100)
    assert np.ravel(found.blurred) == pytest.approx([1, 0.5, 2.25, 2, SCAN[0], 3], rel=0.25)


def test_the_scan_reaches_past_an_edge_that_long_runs_move_beyond_its_end():
    def test(sigma, row, start, time):
        return (sigma > (12 if time > 20 else 5)) & (sigma < 16)

    found = noisy_edges.with_room(noisy_edges.passing_intervals(test, SCAN, 1, np.ones(1, bool), 100))
    assert found.rows[0][0][0].sigma == pytest.approx(12, rel=0.004)
    assert min(sigma for _, sigma in noisy_edges.gaps(test, found, 50)) == pytest.approx(16, rel=0.06)


def test_the_ends_of_a_marked_range_are_those_of_full_runs():
    def test(sigma, row, start, time):
        return (row == 1) & ((sigma > 0.5) & (sigma < 2) if time == 100 else (sigma > 1) & (sigma < 4))

    marks = noisy_edges.marked(test, SCAN, 2, 100)
    assert not marks[0].any() and marks[1].tolist() == ((SCAN > 0.5) & (SCAN < 2)).tolist()


def test_a_gap_is_sought_within_the_scatter_that_it_causes():
    def test(sigma, row, start, time):
        return (sigma > 1) & ~((sigma > 1.2) & (sigma < 1.45))

    found = noisy_edges.Found([[(Edge(1, stderr=0.1), Edge(np.inf))]], np.array([0.1, 3]), [], [])
    [(_, sigma)] = noisy_edges.gaps(test, found, 50)
    assert 1.2 < sigma < 1.45
