import pytest

import hetsync_lib as hs

SMALL = {"resolution": 8, "duration": 30, "seed": 2, "effort": 0}
ODD_LABELS = ["$\\nope{$", "<b>bold</b>", "it's", 'say "x"']
PHASES = """\
import hetsync_lib as hs


def model(lag=0.0):
    return hs.kuramoto(lag=lag).changed(name="My phases")
"""


def test_a_model_file_on_a_directed_network(run, tmp_path):
    (tmp_path / "mine.py").write_text(PHASES)
    network = {
        "network": "[[1, 2], [2, 3], [3, 1]]",
        "directed": True,
        "values": [0.9, 1, 1.1],
        "mismatch": "omega",
    }
    page = run("08", model="mine.py", model_options='{"lag": 0.3}', sigma=1, **network, **SMALL)
    assert (
        "My phases on 3 nodes and 3 arcs" in page and "At your σ = 1, with the mismatch the error is" in page
    )
    assert page.count("G(x, x) ≠ 0") == 1


def test_own_files_with_odd_labels(run, tmp_path):
    quoted = ['"' + label.replace('"', '""') + '"' for label in ODD_LABELS]
    edges = [f"{a},{b}" for a, b in zip(quoted, quoted[1:], strict=False)]
    (tmp_path / "edges.csv").write_text("\n".join(["source,target", *edges]))
    values = [f"{label},{value}" for label, value in zip(quoted, (1.0, 1.1, 0.9, 1.04), strict=True)]
    (tmp_path / "values.csv").write_text("\n".join(["node,frequency", *values]))
    page = run("08", network="edges.csv", values="values.csv", **SMALL | {"effort": 0.1})
    network = hs.read_network(tmp_path / "edges.csv")
    assert sorted(hs.read_node_values(tmp_path / "made/here/own_design.csv", network)) == [
        0.9,
        1.0,
        1.04,
        1.1,
    ]
    assert (
        "judged at ε = 0.144" in page
        and "the best pattern has" in page
        and "your pattern is in step for" in page
    )
    assert "&lt;b&gt;bold" in page and "<b>" not in page


@pytest.mark.parametrize(
    ("parameters", "answer"),
    [
        ({"model": "rossler"}, "cannot synchronize with this model, because every mode"),
        (
            {"model": "hindmarsh_rose", "mismatch": "s", "network": "path:3"},
            "These values come from Lyapunov exponents",
        ),
        ({"network": "complete:4", "values": [1, 1, 1, 3.5]}, "judged at ε = 1.33.</p><p>This heterogeneity"),
        ({"network": "path:300", "minutes": 0.01}, "Even short runs would need"),
    ],
)
def test_own_system_answers_instead_of_failing(run, parameters, answer):
    assert answer in run("08", **SMALL | parameters)
