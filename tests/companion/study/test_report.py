"""The report's sentences, its budget, and models in files."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import literature as lit
import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs
from hetsync_lib.answers.methods import Simulation
from hetsync_lib.companion.study import answer, beyond, budget, expectation
from hetsync_lib.companion.study.model_files import BUILT_IN

UNSET = ("model_options", "values", "delta", "read_options", "values_options", "epsilon_max", "duration")
DEFAULTS = dict.fromkeys(UNSET) | {"network": "complete:4", "model": "bernoulli", "mismatch": "frequency"}
FLAGS = {"symmetrize": False, "largest_component": False, "weighted": True, "resolution": 12, "seed": 0}
LOGISTIC = """\
import sympy as sp

import hetsync_lib as hs


def model(gain=3.9):
    x, r = sp.symbols("x r")
    return hs.Model({x: r * x * (1 - x)}, {x: r * x * (1 - x)}, {r: gain}, [0.3], discrete=True)
"""


def own(**changes):
    return hs.own_case(BUILT_IN, DEFAULTS | FLAGS | changes)


def measured(before, after, drift=0.0):
    rows = [before, after]
    errors, moves = ([[(value, value)] * len(row) for row in rows] for value in (0.01, drift))
    return hs.Boundary(
        np.array([0, 0.1]), rows, "simulation", errors, moves, remarks=("σ was scanned from 1 to 9.",)
    )


@pytest.mark.parametrize(
    ("before", "after", "drift", "words"),
    [
        (
            [(2, np.inf)],
            [(1.5, np.inf)],
            0,
            "helps. To be in step, identical nodes need σ > 2.00 ± 0.01, and these need σ > 1.50 ± "
            "0.01, which is (25.0 ± 0.6)% less.",
        ),
        ([(2, np.inf)], [(3, np.inf)], 0, "hurts. To be"),
        ([(2, np.inf)], [(2.02, np.inf)], 0, "has no clear effect"),
        ([(2, np.inf)], [(1.9, np.inf)], 0.06, "has no clear effect"),
        ([(2, np.inf)], [(1, np.inf)], 0.06, "the first threshold was still rising by 6% and the second"),
        (
            [(2, 5)],
            [(1, 4)],
            0,
            "At strong coupling it hurts: identical nodes fall out of step above σ = 5.00",
        ),
        ([(2, 5)], [(1, np.inf)], 0, "At strong coupling it helps"),
        ([(2, np.inf)], [(1, 4)], 0, "identical ones are still in step at the strongest"),
        ([(0, np.inf)], [(1, np.inf)], 0, "identical ones are in step at the weakest"),
        ([(1, np.inf)], [(0, np.inf)], 0, "while these are in step at the weakest"),
        ([(0, np.inf)], [(0, np.inf)], 0, "With or without the mismatch, the nodes are in step"),
        ([(2, 5)], [], 0, "destroys synchrony"),
        ([], [(2, 5)], 0, "creates synchrony"),
        ([], [], 0, "not in step at any coupling, with or without the mismatch. σ was scanned"),
        ([(1, 9)], [(1, 2), (4, 9)], 0, "The range has gaps: the mismatched"),
        ([(1, 1.2), (4, 9)], [(3, 9)], 0, "helps. To be in step, identical nodes need σ > 4.00"),
        ([(1, 1.2), (4, 9)], [(3, 9)], 0, "The range has gaps: identical"),
    ],
)
def test_every_form_of_the_answer(before, after, drift, words):
    assert words in " ".join(answer.verdict(measured(before, after, drift), 0.1))


@pytest.mark.parametrize(
    ("stable", "words"),
    [
        ([(3, np.inf)], "below about σ = 3."),
        ([(2, 4)], "except for about 2 < σ < 4."),
        ([], "at every coupling scanned."),
        ([(2.1, 4.8)], None),
    ],
)
def test_nodes_in_step_outside_their_stable_range_are_doubted(stable, words):
    said = answer.close_but_unstable(measured([(2, 5)], [(2, 5)], 0), stable)
    assert words in said[0] if words else not said


def test_the_map_frames_the_edges_and_nothing_is_said_twice():
    report = hs.Report(*own(epsilon_max=0.05), sigma=0.9)
    result, boundaries, left_out = report.error_map()
    edges = np.ravel(report.measured.intervals)
    assert result.sigma[0] < edges.min() and result.sigma[-1] > 0.9 > edges.max()
    assert set(boundaries) == {"simulation", "prediction"} and not left_out.paragraphs
    said = [
        line
        for part in (report.answer, report.stability, report.curvature, report.design)
        for line in part.paragraphs
    ]
    assert (
        "hurts" in said[1] and len(set(said)) == len(said) and any("At your σ = 0.9" in line for line in said)
    )


def test_dead_oscillators_are_not_reported_in_step():
    case, epsilon = own(model="stuart_landau", network="path:2", mismatch="omega", values=[1, 5], duration=50)
    report = hs.Report(case, epsilon, sigma=1.8)
    assert float(re.search(r"need σ > ([\d.]+)", repr(report.answer))[1]) == pytest.approx(2.5, rel=0.005)
    assert "the nodes are at rest in 4 of 4 runs" in repr(report.answer)
    assert re.search(r"mismatched nodes are at rest for (1|1\.1) < σ < 2\.[3-6]", repr(report.answer))
    assert "no transition" in repr(report.curvature)


def test_the_report_states_its_equation_and_what_may_have_been_meant():
    given = {"model": "kuramoto", "network": "path:3", "values": [8, 10, 12]}
    scaled, meant = (
        repr(hs.Report(*own(**given, mismatch=name), sigma=3).answer) for name in ("frequency", "omega")
    )
    assert "dtheta/dt = (1 + εδᵢ) [omega + σ Σⱼ Aⱼᵢ" in scaled and 'may have meant mismatch="omega"' in scaled
    assert (
        "dtheta/dt = omegaᵢ + σ Σⱼ Aⱼᵢ" in meant and "from 8 to 12" in meant and "may have meant" not in meant
    )
    errors = [float(re.search(r"E = ([\d.]+)", text)[1]) for text in (scaled, meant)]
    assert errors == pytest.approx([0.055, 0.557], rel=0.01)
    assert "error in theta" in meant and "half the time step confirm every threshold" in meant
    assert re.search(r"still in step at the strongest coupling scanned, σ = \d", meant)


def test_an_edge_that_half_the_step_does_not_confirm_is_named():
    system = hs.System(hs.kuramoto(), nx.path_graph(2), [0.707, -0.707], "omega")
    method = Simulation(400)
    found = method.boundary(system, [0.5])
    assert method.step_check(system, found) == []
    misplaced = replace(found, intervals=[[(1.1 * found.lower[0], np.inf)]])
    assert "Do not trust every threshold" in answer.step_check(method.step_check(system, misplaced))


@pytest.fixture
def pace(monkeypatch):
    """Set the machine's speed, as the seconds that a block of points takes for one step."""
    monkeypatch.setattr(budget, "LANES", 8)
    monkeypatch.setattr(budget, "core_count", lambda: 2)
    return lambda seconds: monkeypatch.setattr(budget, "_seconds_per_time", lambda *_: seconds)


def small_report(**options):
    return hs.Report(*own(resolution=24, epsilon_max=0.05), minutes=1.5, **options)


@pytest.mark.parametrize(
    ("seconds", "length", "columns"), [(1e-6, 10, 24), (2e-4, 4, 24), (1e-3, 0.5, 16), (2.5e-3, 0.25, 8)]
)
def test_edges_come_before_maps_and_coarse_before_fine(pace, seconds, length, columns):
    pace(seconds)
    report = small_report()
    said = repr(report.answer)
    assert f"time of {2000 * length:g}." in said and ("more minutes" in said) == (length < 10)
    result, _, left_out = report.error_map()
    assert len(result.sigma) == columns and ("24 would take" in repr(left_out)) == (columns < 24)


def test_a_report_without_time_says_so_and_leaves_no_plan_behind(pace, tmp_path):
    pace(0.1)
    report = small_report(checkpoint=tmp_path)
    assert "no measured answer" in repr(report.answer) and "raise it" in repr(report.answer)
    assert report.error_map()[0] is None and not list(tmp_path.iterdir())


@pytest.mark.parametrize("way", ["checkpoint", "saved parameters", "checkpoint named late"])
def test_a_slower_machine_repeats_the_report(pace, tmp_path, way):
    pace(2e-4)
    first = small_report(checkpoint=tmp_path)
    first_map = first.error_map()[0]
    saved = json.dumps(first.case.parameters["plan"])
    pace(1e-3)
    assert small_report().plan != first.plan
    options = {"checkpoint": {"checkpoint": tmp_path}, "saved parameters": {"plan": saved}}
    second = small_report(**options.get(way, {}))
    assert second.answer
    second_map = second.error_map(None, tmp_path)[0]
    assert second.answer.paragraphs[1] == first.answer.paragraphs[1] and second.plan == first.plan
    assert second_map.error.tobytes() == first_map.error.tobytes()


@pytest.mark.parametrize(
    "plan", ["{", '{"length": 1}', {"length": -1, "columns": 8, "contour": 0, "designs": 0}]
)
def test_a_bad_plan_is_refused_at_once(plan):
    with pytest.raises(ValueError, match="plan"):
        small_report(plan=plan)


def test_a_report_loads_neither_matplotlib_nor_the_ledger():
    script = "import sys, hetsync_lib; hetsync_lib.Report; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"matplotlib", "hetsync_lib.companion.paper"} & set(loaded.split())


def test_a_model_file_takes_options_and_the_nodes_mean(tmp_path):
    (path := tmp_path / "my model.py").write_text(LOGISTIC)
    assert own(model=str(path), model_options='{"gain": 3.8}')[0].system.model.parameters == {"r": 3.8}
    case, _ = own(model=str(path), mismatch="r", values={3: 3.7, 2: 3.8, 1: 3.8, 0: 3.9})
    assert case.system.model.parameters["r"] == pytest.approx(3.8) and case.system.delta[0] > 0


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (LOGISTIC.replace("(gain=3.9):", "(gain=3.9)"), None, r"m\.py, line 6: expected ':'"),
        (LOGISTIC.replace("sp.symbols", "symbols"), None, r"m\.py, line 7: NameError"),
        (LOGISTIC.replace("{r: gain}", "{}"), None, r"m\.py, line 8: ValueError.*unbound symbol 'r'"),
        ("import sys\nsys.exit(3)", None, r"line 2: SystemExit"),
        ("x = 1", None, "must define a function model"),
        ("def model(): return 3", None, "must return an hs.Model"),
        (LOGISTIC, {"nope": 1}, "model_options does not fit"),
    ],
)
def test_a_faulty_file_gives_its_line_and_cause(tmp_path, text, options, cause):
    (tmp_path / "m.py").write_text(text)
    with pytest.raises(ValueError, match=cause):
        own(model=str(tmp_path / "m.py"), model_options=options)


def test_an_unknown_model_says_how_to_add_one():
    with pytest.raises(ValueError, match="kuramoto.*-p model my_model.py"):
        own(model="hodgkin")
    with pytest.raises(ValueError, match="no model file"):
        own(model="missing.py")


def test_labelled_values_are_matched_wherever_they_go_in():
    system = own(network=[["a", "b"], ["b", "c"]], delta={"c": 0.5**0.5, "b": 0, "a": -(0.5**0.5)})[0].system
    backwards = dict(zip("cba", system.delta[::-1], strict=True))
    assert hs.project_mismatch(system.network, backwards) == pytest.approx(
        hs.project_mismatch(system.network, system.delta)
    )
    assert hs.sweep(
        system, 0.3, 0, 0, 1, initial={"c": 0.3, "a": 0.1, "b": 0.2}
    ).initial.ravel().tolist() == [0.1, 0.2, 0.3]


def test_further_columns_become_node_parameters_and_the_report_gives_locking_and_basins(tmp_path):
    (tmp_path / "buses.csv").write_text("bus,damping,power,town\n1,0.1,-1,Ely\n0,0.1,1,Rye\n")
    given = {
        "model": "swing",
        "network": "path:2",
        "mismatch": "power",
        "values": str(tmp_path / "buses.csv"),
    }
    case, epsilon = own(**given, duration=100)
    assert case.system.node_parameters["damping"].tolist() == [0.1, 0.1] and case.system.delta[0] > 0
    assert not own(**given, node_parameters="[]")[0].system.node_parameters
    report = hs.Report(case, epsilon, sigma=2.2)
    text = repr(report.answer)
    assert re.search(r"frequencies agree, for σ > 1\.32.*stay so down to σ = (1\.00|0\.99)", text)
    assert "of 32 distant starts" in text and "dampingᵢ·nu" in text
    assert "also differ in damping" in repr(report.curvature)


def test_locking_is_not_said_to_last_across_a_gap():
    """By SciPy, with σ lowered slowly, the lasers slip at 0.0135 and 0.0104, and are locked again at 0.009."""
    system, epsilon = lit.with_values(lit.injected_laser(), nx.path_graph(3), [0.28, 0.32, 0.3], "omega")
    [text] = beyond.phases(system, epsilon, beyond.phase_methods(system.model, 6000, seed=0))
    assert "comes and goes" in text and "stay so" not in text


def test_nodes_that_part_are_not_said_to_stop_because_they_rest_further_up():
    """By NumPy, they lose step near σ = 0.57 while moving more than a lone one, and rest only from 0.72."""
    system, epsilon = lit.with_values(lit.dispersing_population(), nx.path_graph(3), [4.7, 5, 5.3], "r")
    text = " ".join(answer.verdict(hs.boundary(system, [0, epsilon], "simulation"), epsilon))
    assert re.search(r"mismatched nodes fall out of step above σ = 0\.5[67].*are at rest for 0\.[67]", text)


def test_nodes_that_stop_at_their_upper_edge_are_said_to():
    """A pair of Stuart–Landau oscillators whose coupling is a plain loss dies when that outweighs their growth."""
    x, y, omega = lit.x, lit.y, lit.omega
    growth = 1 - x**2 - y**2
    field = {x: growth * x - omega * y, y: growth * y + omega * x}
    loss = {x: hs.neighbour(x) - 2 * x, y: hs.neighbour(y) - 2 * y}
    model = hs.Model(field, {}, {omega: 2}, (1, 0), pairwise=loss)
    system, epsilon = lit.with_values(model, nx.path_graph(2), [1.99, 2.01], "omega")
    text = " ".join(answer.verdict(hs.boundary(system, [0, epsilon], "simulation"), epsilon))
    assert re.search(r"mismatched nodes come to rest above σ = (0\.99|1\.00)", text)


def test_synchrony_that_many_starts_miss_is_said_to_depend_on_the_start(monkeypatch):
    monkeypatch.setattr(beyond, "basin_stability", lambda *_, **__: (17 / 32, 0.09))
    [sentence] = beyond.distant_starts(None, 5, 0.1, Simulation(100), 32)
    assert "the start matters" in sentence and "only 17 of 32" in sentence


def test_synchrony_that_is_stable_but_seldom_reached_is_called_so():
    case, epsilon = own(model="kuramoto", network="ring:60", mismatch="omega", epsilon_max=0.01, duration=50)
    [sentence] = beyond.distant_starts(case.system, 5, epsilon, Simulation(100), 32)
    assert "stable but seldom reached" in sentence


def test_an_error_that_rounding_wiped_out_is_named(monkeypatch):
    """By SciPy, the identical pair is unstable at this coupling, with an error of 4%. The window is slow to find."""
    monkeypatch.setattr(expectation, "identical_ranges", lambda *_: [(1.65, 2.84)])
    system, epsilon = lit.with_values(lit.peroxidase(), nx.path_graph(2), [0.345, 0.355], "k1")
    unstable, stable = (expectation.error_sentences(system, at, epsilon, 1500, 0, 0.25) for at in (0.624, 2))
    assert "rounding" in unstable and "rounding" not in stable


def test_rest_is_claimed_only_as_far_as_the_scan_went():
    found = replace(measured([], []), at_rest=[[(0, np.inf)], [(2, 108)]], scanned=(1, 900))
    identical, mismatched = answer.verdict(found, 0.1)[-2:]
    assert "strongest coupling scanned, σ = 900" in identical and "lone one does not oscillate" in identical
    assert mismatched == "The mismatched nodes are at rest for 2 < σ < 110, to within the scan's step."
