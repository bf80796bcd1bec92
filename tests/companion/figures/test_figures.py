import json
import warnings

import matplotlib
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib import font_manager

import hetsync_lib as hs
from hetsync_lib import figures
from hetsync_lib.companion.figures import fonts

LABELS = [r"$\nope{$", "<b>&", 'it\'s "x"']


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_a_figure_is_saved_with_what_redraws_it(tmp_path):
    case = hs.paper_case("chua_local", nx.path_graph(LABELS), resolution=6)
    result, boundaries = case.sweep(), case.boundaries(["eigenvalue", "perturbation"])
    figure = figures.case_figure(case.system, result, boundaries)
    figures.Gallery(tmp_path / "new", case.parameters).save(figure, "map", sweep=result, **boundaries)

    assert [text.get_text() for text in figure.legends[0].texts] == ["Eigenvalues", "Second order", "Escaped"]
    assert [text.get_text() for text in figure.axes[1].texts] == LABELS
    assert (tmp_path / "new/map.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "new/map.pdf").read_bytes().startswith(b"%PDF")
    assert np.array_equal(hs.load_result(tmp_path / "new/map_sweep.npz").error, result.error)
    assert np.array_equal(
        np.load(tmp_path / "new/map.npz")["eigenvalue"][:, 1], boundaries["eigenvalue"].lower
    )
    record = json.loads((tmp_path / "new/map.json").read_text())
    assert record["parameters"]["seed"] == 0 and record["versions"]["numpy"] == np.__version__


@pytest.fixture
def draw_twice(monkeypatch, tmp_path):
    """Draw labels with only the fonts that come with matplotlib, and return the texts and the warnings."""
    manager = font_manager.fontManager
    bundled = [font for font in manager.ttflist if font.fname.startswith(matplotlib.get_data_path())]
    monkeypatch.setattr(manager, "ttflist", bundled)
    fonts._fonts_with.cache_clear()

    def draw(labels):
        figure, axes = plt.subplots(1, 2)
        with warnings.catch_warnings(record=True, action="always") as caught:
            for ax in axes:
                figures.draw_network(ax, hs.Network(nx.path_graph(labels)), [1, 0, -1])
            figures.Gallery(tmp_path, {}).save(figure, "network")
        return [text.get_text() for text in axes[1].texts], [str(warning.message) for warning in caught]

    return draw


def test_a_label_gets_another_font_if_the_usual_one_lacks_its_script(draw_twice):
    assert not font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_char_index(ord("の"))
    assert draw_twice(["の", "Köln", "Київ"]) == (["の", "Köln", "Київ"], [])


def test_a_script_that_no_font_has_is_named_once(draw_twice):
    texts, [warning] = draw_twice(["北京", "京の", "Köln"])
    assert texts == ["��", "�の", "Köln"] and "No installed font has '京北'" in warning


def test_sentences_and_tables_escape_markup(monkeypatch):
    shown = []
    monkeypatch.setattr(figures.text, "display", lambda bundle, raw: shown.append(bundle["text/html"]))
    figures.say(*LABELS)
    figures.table(LABELS, [LABELS])
    assert len(shown) == 2
    for markup in shown:
        assert "<b>" not in markup and "&lt;b&gt;&amp;" in markup and "$\\" not in markup
