import networkx as nx
import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.companion import first_report as report


def test_rings_of_bernoulli_maps_synchronize_up_to_five_nodes():
    answers = [hs.can_synchronize(hs.bernoulli(), hs.Network(nx.cycle_graph(n))) for n in range(3, 8)]
    assert list(map(bool, answers)) == [True, True, True, False, False]
    assert "cannot synchronize with this model, because" in str(answers[3]) and "ratio of 4:" in str(
        answers[3]
    )


def test_a_coupling_that_never_stabilizes_is_an_answer():
    rossler, z = hs.rossler(), sp.Symbol("z")
    in_z = hs.Model(rossler.field, {z: z}, rossler.parameters, rossler.start, rossler.dt)
    assert "negative nowhere" in str(hs.can_synchronize(in_z, hs.Network(nx.path_graph(3))))


@pytest.mark.parametrize(
    ("model", "grade"),
    [(hs.optoelectronic(), "exact"), (hs.chua(), "a fair guide"), (hs.lorenz(), "not trustworthy")],
)
def test_freezing_is_graded(model, grade):
    check = hs.check_assumptions(model)
    assert check.grade == grade and f"is {grade} here" in str(check)


def test_deviations_grow_in_proportion_to_the_mismatch():
    check = hs.check_assumptions(hs.paper_case("chua_frequency").system)
    assert np.polyfit(np.log(check.epsilon[:6]), np.log(check.deviation[:6]), 1)[0] == pytest.approx(
        1, abs=0.2
    )


def test_the_simulated_edge_is_the_longest_run():
    error = np.array([[1, 0, 1, 0, 0, 1], [np.inf, 1, 1, 0, 0, 0], [1, 1, 1, 1, 1, 1]])
    result = hs.SweepResult(np.arange(1.0, 7), np.array([0, 0.1, 0.2]), error, *[np.empty(0)] * 3, {})
    edge = hs.simulated_edge(result, hs.bernoulli())
    assert edge.intervals == [[(3.5, 5.5)], [(3.5, np.inf)], []]
    predicted = hs.Boundary(np.array([0.1, 0.0, 0.2]), [[], [(4.2, 5.5)], [(1, 2)]], "eigenvalue")
    assert hs.edge_distance(predicted, edge) == pytest.approx([1, 0.2])
    assert hs.edge_distance(predicted, edge, "upper") == pytest.approx([0])


def test_a_shift_within_its_error_is_not_called():
    edges = hs.Boundary(np.array([0, 0.1]), [[(1, 2)], [(0.99, 1.8)]], "lyapunov", [[(0.01, 0.01)]] * 2)
    lower, upper = report.edge_shifts(edges, 0.1)
    assert "no clear effect" in lower and "hinders" in upper


def test_a_limit_cycle_has_no_threshold_made_of_noise():
    x, y = sp.symbols("x y")
    field = {x: x - y - x * (x**2 + y**2), y: x + y - y * (x**2 + y**2)}
    cycle = hs.Model(field, {x: x, y: y}, start=(1, 0))
    assert hs.can_synchronize(cycle, nx.path_graph(3)).intervals == [(0, np.inf)]
    assert hs.stable_intervals(hs.System(cycle, nx.path_graph(3), hs.random_mismatch(3)), 0, "lyapunov") == [
        (0, np.inf)
    ]
    assert hs.check_assumptions(cycle).grade == "untested"


def test_a_mismatch_that_the_jacobian_misses_is_announced():
    system = hs.System(hs.optoelectronic(), nx.complete_graph(3), hs.random_mismatch(3), "alpha")
    with pytest.warns(UserWarning, match="'alpha' does not appear in the Jacobian"):
        assert hs.stable_intervals(system, 1.0) == [pytest.approx((2.826 / 3, 9.74 / 3), rel=3e-3)]
