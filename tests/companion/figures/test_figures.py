import json

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs
from hetsync_lib import figures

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


def test_sentences_and_tables_escape_markup(monkeypatch):
    shown = []
    monkeypatch.setattr(figures.text, "display", lambda bundle, raw: shown.append(bundle["text/html"]))
    figures.say(*LABELS)
    figures.table(LABELS, [LABELS])
    assert len(shown) == 2
    for markup in shown:
        assert "<b>" not in markup and "&lt;b&gt;&amp;" in markup and "$\\" not in markup
