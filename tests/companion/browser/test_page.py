"""The book's explorer on a bare page opened as a file, used as a reader would use it."""

import base64
import io
import re
import shlex
from functools import partial

import networkx as nx
import numpy as np
import pytest
import sympy as sp
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from playwright.sync_api import expect

import hetsync_lib as hs
from hetsync_lib.companion.explorers.page import StaticExplorer
from hetsync_lib.companion.figures.style import AT_REST, ESCAPED


@pytest.fixture
def show(page, tmp_path):
    """Open an explorer, at rest unless it is ``moving``, and return a function that finds its parts."""

    def opened(explorer, moving=False):
        path = tmp_path / "explorer.html"
        path.write_text(f'<!doctype html><meta charset="utf-8">{explorer._repr_html_()}', encoding="utf-8")
        page.emulate_media(reduced_motion="no-preference" if moving else "reduce")
        page.goto(path.as_uri())
        expect(page.locator("[data-part=reading]")).to_contain_text("a long run")
        return lambda name: page.locator(f"[data-part={name}]")

    return opened


@pytest.fixture(scope="module")
def bernoulli():
    case = hs.paper_case("bernoulli", resolution=16, duration=300)
    measured = hs.Boundary(np.zeros(1), [[(0.2, 0.33)]], "simulation")
    return StaticExplorer(case, case.sweep(progress=False), {"simulation": measured})


@pytest.fixture
def part(show, bernoulli):
    return show(bernoulli)


def designed(view, **grid):
    chain = hs.paper_case("chua_frequency").system
    case = hs.paper_case("chua_frequency", delta=hs.optimal_mismatch(chain.model, chain.network), **grid)
    return case, StaticExplorer(case, None, {}, view)


def pixels(canvas):
    address = canvas.evaluate(
        "async (c) => { await new Promise(requestAnimationFrame); return c.toDataURL(); }"
    )
    return imread(io.BytesIO(base64.b64decode(address.partition(",")[2])))


def share_of(colour, canvas):
    return (np.abs(pixels(canvas)[..., :3] - to_rgb(colour)).max(axis=-1) < 0.01).mean()


def expect_redrawn(page, canvas, action):
    before = canvas.evaluate("(c) => c.toDataURL()")
    action()
    page.wait_for_function("([c, before]) => c.toDataURL() !== before", arg=[canvas.element_handle(), before])


def enter(page, label, value):
    page.get_by_label(label, exact=True).fill(value)
    page.get_by_label(label, exact=True).blur()


def sweep(part):
    part("rerun").click()
    expect(part("status")).to_contain_text("Done")


def commanded(part, name):
    """Return the case that the chapter would build from the command on show."""
    words = shlex.split(part("command").inner_text())[3:]
    return hs.paper_case(name, **dict(zip(words[1::3], words[2::3], strict=True)))


def test_pointing_previews_and_clicking_pins(page, part):
    opening = part("reading").inner_text()
    part("map").hover(position={"x": 120, "y": 40})
    expect(part("reading")).not_to_have_text(opening)
    page.mouse.move(0, 0)
    expect(part("reading")).to_have_text(opening)
    part("map").click(position={"x": 54.4, "y": 8.4})
    page.mouse.move(0, 0)
    expect(part("reading")).to_contain_text("At σ = 0.15 and ε = 0.3,")


def test_identical_nodes_fall_in_and_out_of_step_with_the_slider(part):
    part("epsilon").fill("0.5")
    for position, statement in (("0.5", "In step."), ("0", "Out of step.")):
        part("sigma").fill(position)
        expect(part("statement")).to_have_text(statement)


def test_the_network_moves_unless_it_is_paused_or_motion_is_unwanted(page, show, bernoulli):
    part = show(bernoulli, moving=True)
    expect(part("statement")).to_contain_text("step")
    expect_redrawn(page, part("network"), lambda: None)
    page.get_by_role("button", name="Pause").click()
    page.wait_for_timeout(300)
    still = pixels(part("nodes"))
    page.wait_for_timeout(600)
    assert np.array_equal(pixels(part("nodes")), still)
    expect_redrawn(page, part("nodes"), page.get_by_role("button", name="Play").click)
    page.emulate_media(reduced_motion="reduce")
    expect(part("pause")).to_have_text("Play")


def test_every_field_outdates_the_map_and_changes_the_next(page, part):
    fields = {
        "σ from": "0.2",
        "σ to": "0.5",
        "|ε| up to": "0.1",
        "Resolution": "9",
        "Duration": "5",
        "Seed": "7",
    }
    for label, value in fields.items():
        enter(page, label, value)
        expect(part("stale")).to_have_text(re.compile("Out of date"))
        expect(part("stale")).to_be_visible()
        sweep(part)
        expect(part("stale")).to_be_hidden()
    expect(part("status")).to_contain_text("9 × 7 points")
    case = commanded(part, "bernoulli")
    grid = case.sigma_min, case.sigma_max, case.epsilon_max, case.resolution, case.duration, case.seed
    assert grid == tuple(map(float, fields.values()))


def test_the_browsers_map_is_the_librarys_up_to_chaos(part):
    expect(part("legend")).to_contain_text("Eigenvalues")
    library = pixels(part("map"))[10:-42, 60:-60, :3]
    sweep(part)
    assert 0 < np.abs(pixels(part("map"))[10:-42, 60:-60, :3] - library).mean() < 0.15 * library[..., 0].std()


def test_dragging_delta_moves_the_theory_and_the_map_and_retires_the_chapters_edges(page, part):
    expect(part("legend")).to_contain_text("In step, measured")
    bar, verdict = page.get_by_label("δ of node 3"), part("verdict").inner_text()
    expect_redrawn(page, part("lowerU"), lambda: bar.drag_to(bar, target_position={"x": 15, "y": 20}))
    assert pixels(part("map"))[10:-42, 60:-60, 3].min() > 0  # the old map stays until the new one comes
    expect(part("status")).to_contain_text("Done")
    expect(part("stale")).to_be_hidden()
    expect(part("lapsed")).to_contain_text("In step, measured")
    expect(part("legend")).not_to_contain_text("In step, measured")
    assert share_of(ESCAPED, part("map")) < 0.01
    dragged = commanded(part, "bernoulli").system.delta
    bar.press("ArrowDown")
    system = commanded(part, "bernoulli").system
    assert dragged[2] - 0.04 < system.delta[2] < dragged[2] > 0.6
    assert part("verdict").locator("p").all_inner_texts() == list(map(str, hs.verdicts(system)))
    page.get_by_role("button", name="Reset").click()
    expect(part("stale")).to_be_hidden()
    expect(part("legend")).to_contain_text("In step, measured")
    assert (part("verdict").inner_text(), part("lapsed").inner_text()) == (verdict, "")


def test_the_full_matrix_governs_after_every_change_of_system(page, show):
    part, seen = show(StaticExplorer(hs.paper_case("optoelectronic"), None, {})), set()
    changes = [
        lambda: page.locator("[name=network]").select_option("random"),
        lambda: enter(page, "Graph seed", "5"),
        lambda: page.locator("[name=network]").select_option("complete"),
        lambda: enter(page, "Nodes", "4"),
        page.get_by_role("button", name="New random δ").click,
        lambda: enter(page, "δ =", "3, 3, 1, 0"),
    ]
    for change in changes:
        change()
        system = commanded(part, "optoelectronic").system
        seen.add((system.network.laplacian.tobytes(), system.delta.tobytes()))
        library = [str(verdict).replace("e-0", "e−") for verdict in hs.verdicts(system, projected=False)]
        expect(part("verdict")).to_contain_text("".join(library) or "cannot synchronize")
    assert len(seen) == len(changes)
    expect(part("remark")).to_contain_text("centred and scaled")
    expect(part("legend")).to_contain_text("Eigenvalues, full matrix")
    page.locator("[name=network]").select_option("path")
    expect(part("verdict")).to_contain_text("cannot synchronize")


def test_on_a_star_both_contours_are_drawn_and_the_verdict_says_that_they_disagree(page, show):
    part = show(StaticExplorer(hs.paper_case("chua_frequency"), None, {}))
    expect(part("verdict")).to_contain_text("more stable.")
    page.locator("[name=network]").select_option("star")
    expect(part("verdict")).to_contain_text("disagree in sign: the full matrix has c₂ = 0.138")
    expect(part("legend").locator("li")).to_have_text(
        ["Eigenvalues", "Eigenvalues, full matrix", "Second order"]
    )


def test_the_slider_of_the_modes_crosses_each_transition_of_a_known_curve(page, tmp_path):
    zeta = np.linspace(
        0, 6, 61
    )  # stable for 1 < ζ < 4; the path's eigenvalues are 1 and 3, so σ runs up to 2
    slider = hs.explore_modes(nx.path_graph(3), zeta, (zeta - 1) * (zeta - 4))
    (tmp_path / "modes.html").write_text(
        f'<!doctype html><meta charset="utf-8">{slider.data}', encoding="utf-8"
    )
    page.goto((tmp_path / "modes.html").as_uri())
    expected = {
        "0.1": "All modes grow",
        "0.49": "Mode 1 grows",
        "0.51": "Every mode",
        "0.68": "Mode 2 grows",
    }
    for position, words in expected.items():
        expect_redrawn(page, page.locator("canvas"), partial(page.get_by_label("Coupling σ").fill, position))
        expect(page.get_by_role("status")).to_contain_text(words)


def test_a_bad_setting_gets_a_sentence_and_no_sweep(page, part):
    faults = [
        ("σ from", "9", "range of σ"), ("|ε| up to", "5", "1 + εδ ≤ 0"), ("Resolution", "2.5", "whole number"),
        ("Duration", "", "duration must"), ("Seed", "-1", "seed must"), ("δ =", "1, 2", "each of the 9 nodes"),
        ("δ =", "<b>x</b>", "<b>x</b>"), ("δ =", "1 " * 9, "same value"), ("Duration", "1e12", "minutes"),
    ]  # fmt: skip
    for label, value, words in faults:
        enter(page, label, value)
        part("rerun").click()
        expect(part("problem")).to_contain_text(words)
        expect(part("progress")).to_be_hidden()
        page.get_by_role("button", name="Reset").click()
        expect(part("problem")).to_be_hidden()


def test_a_sweep_starts_coarse_and_can_be_stopped(page, part):
    enter(page, "Resolution", "160")
    enter(page, "Duration", "100000")
    part("rerun").click()
    page.wait_for_function("document.querySelector('progress').value > 0")
    part("stop").click()
    expect(part("status")).to_contain_text("Stopped")
    expect(part("progress")).to_be_hidden()
    assert pixels(part("map"))[-45, 60:75, 3].min() == 1


def test_stiffness_is_said_and_does_not_hang_the_page(page, show):
    part = show(StaticExplorer(hs.paper_case("chua_local"), None, {}))
    enter(page, "σ to", "1e8")
    expect(part("statement")).to_contain_text("Too slow")
    expect(part("reading")).to_contain_text("left out")


def test_death_has_its_mark_and_a_theory_that_does_not_apply_is_left_out(show):
    system = hs.System(hs.stuart_landau(3.0), nx.path_graph(2), hs.random_mismatch(2), "omega")
    case = hs.Case("mine", system, 1.2, 2, 14, 6, 40, 0)
    part = show(StaticExplorer(case, case.sweep(progress=False), {}))
    expect(part("verdict")).to_contain_text("The frozen theory is left out")
    expect(part("statement")).to_contain_text("At rest")
    expect(part("legend")).to_have_text("At rest")
    expect(part("curvature")).to_be_hidden()
    expect(part("rerunning")).to_be_hidden()
    assert share_of(AT_REST, part("map")) > 0.3


def test_a_directed_network_is_drawn_with_a_users_names_as_text(page, show):
    name = "</script><b>"
    model = hs.Model({sp.Symbol(name): 2 * sp.Symbol(name)}, {sp.Symbol(name): sp.Symbol(name)}, start=[0.3],
                     discrete=True, modulus=1)  # fmt: skip
    pictures = []
    for arcs, words in (
        ([(name, "b"), ("b", "c")], "is directed"),
        ([(name, "b"), ("c", "b")], "cannot synchronize"),
    ):
        system = hs.System(model, hs.Network(nx.DiGraph(arcs), directed=True), hs.random_mismatch(3))
        part = show(StaticExplorer(hs.Case("mine", system, 0.2, 1, 0.1, 8, 50, 0), None, {}))
        expect(part("verdict")).to_contain_text(words)
        expect(part("bars")).to_contain_text(name)
        expect(part("statement")).to_contain_text("step")
        pictures.append(np.abs(pixels(part("network")) - (*to_rgb("#888"), 1)).max(axis=-1) < 0.01)
        assert page.locator("b").count() == 0
    assert (pictures[0] != pictures[1]).sum() > 30  # an arrowhead has changed ends


def test_the_opening_slider_locks_the_circuits_and_parts_them_again(page, show):
    part = show(designed("opening", sigma_min=12, sigma_max=14, epsilon_max=0.35)[1], moving=True)
    assert page.locator("input:visible, select:visible").count() == 1
    expect(part("reading")).to_contain_text("At this setting, a long run escapes")
    for key, statement in (("End", "^In step[.,]"), ("Home", "^Out of step")):
        page.get_by_label("Mismatch ε").press(key)
        expect(part("statement")).to_have_text(re.compile(statement))


def test_the_game_scores_as_the_library_does_and_can_be_won(page, show):
    case, explorer = designed("game", epsilon_max=0.2)
    part = show(explorer)
    expect(part("lead")).to_have_text("The design is ahead.")
    [verdict], [(needed, _)] = hs.verdicts(case.system), hs.stable_intervals(case.system, 0.2, "simulation")
    expect(part("designCurvature")).to_have_text(f"−{-verdict.positive.c2:.3g}")
    assert float(part("designNeeded").inner_text()) == pytest.approx(needed, rel=0.1)
    page.get_by_role("button", name="Start from the design").click()
    expect(part("lead")).to_contain_text("level")
    for node, value in ((2, "0.6"), (3, "-0.6"), (4, "-0.5")):
        page.get_by_label(f"δ of node {node}").fill(value)
    expect(part("lead")).to_contain_text("You beat the design")


def test_it_fits_a_phone_and_follows_the_theme(page, part):
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.add_style_tag(content="[data-theme=dark] { --pst-color-text-base: #0f0 }")
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    for canvas in ("nodes", "lowerU"):
        assert share_of("#0f0", part(canvas)) > 0
    expect(part("map")).to_have_css("filter", re.compile("invert"))
