"""Per-node values, matched by label or, where there are none, taken in order."""

import io
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.io import savemat

from hetsync_lib import read_node_values
from hetsync_lib.systems.network import Network

NAMED = Network(nx.path_graph(["Zoë", "Bob", "Cy"]))
NUMBERED = Network(nx.path_graph(3))
CSV = "node,delta\nCy,3\nZoë,0.5\nBob,-2\n"
VALUES = np.array([0.5, -2, 3])
DATA = Path(__file__).parent / "data"


def written(write, *args, **kwargs):
    write(stream := io.BytesIO(), *args, **kwargs)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("network", "content"),
    [
        (NAMED, CSV),
        (NAMED, CSV.encode("utf-16")),
        (NAMED, "Cy 3\nZoe\u0308 0.5\nBob −2\n"),
        (NAMED, "Frequencies;\nExported;2024\n;\nName;Hz\nCy;3\nZoë;0,5\nBob;-2\n"),
        (NAMED, "DELTA,age,who\n3,1,Cy\n0.5,2,Zoë\n-2,3,Bob\n"),
        (NAMED, '"x"\n"Cy" 3\n"Zoë" 0.5\n"Bob" -2\n'),
        (NUMBERED, "2,3\n0,0.5\n1.0,-2\n"),
        (NUMBERED, ",0\n2,3\n0,0.5\n1,-2\n"),
        (NUMBERED, ",node,omega\n0,2,3\n1,0,0.5\n2,1,-2\n"),
        (NUMBERED, "0.5\n-2\n3\n"),
        (NUMBERED, "# in Hz\nomega\n0.5\n-2\n3\n"),
        (Network([(1, 2), (2, 3), (3, 1)]), "0.5\n-2\n3\n"),
        pytest.param(NUMBERED, written(np.save, VALUES), id="npy"),
        pytest.param(NUMBERED, written(np.save, VALUES[:, None]), id="npy column"),
        pytest.param(NUMBERED, written(np.savez, A=np.eye(3), omega=VALUES), id="npz"),
        pytest.param(NUMBERED, written(savemat, {"A": np.eye(3), "omega": VALUES, "n": 3}), id="mat"),
    ],
)
def test_values_follow_the_networks_order(save, network, content):
    assert read_node_values(save(content), network).tolist() == [0.5, -2, 3]


@pytest.mark.parametrize(
    ("network", "text", "options"),
    [
        (NAMED, "node,a,b\nCy,1,3\nZoë,1,0.5\nBob,1,-2\n", {"column": "B"}),
        (NAMED, "Cy,1,3\nZoë,1,0.5\nBob,1,-2\n", {"column": 3}),
        (NAMED, CSV + "Dee,n/a\n", {"ignore_surplus": "true"}),
        (NUMBERED, "old,new,delta\n0,2,3\n1,0,0.5\n2,1,-2\n", {"label_column": "new"}),
        pytest.param(NUMBERED, written(savemat, {"a": -VALUES, "b": VALUES}), {"variable": "b"}, id="mat"),
    ],
)
def test_a_refusal_names_the_argument_that_decides(save, network, text, options):
    with pytest.raises(ValueError, match=f" {next(iter(options))}="):
        read_node_values(save(text), network)
    assert read_node_values(save(text), network, **options).tolist() == [0.5, -2, 3]


@pytest.mark.parametrize(
    ("network", "text", "message"),
    [
        (NAMED, CSV.replace("Bob", "Rob"), "Missing nodes: 'Bob'.*Surplus.*'Rob'"),
        (NAMED, CSV + "Cy,4\n", "Repeated nodes: 'Cy'"),
        (NAMED, CSV.replace("-2", "NaN"), r"'NaN' \(line 4\)"),
        (NUMBERED, ",node,delta\n0,1,5\n1,2,5\n2,3,5\n", "numbered from 1"),
        (NUMBERED, "0,5\n1,5\n7,5\n", "Missing nodes: 2;.*Surplus.*: 7; mend or remove them.$"),
        (NAMED, "0.5\n-2\n3\n", "two columns"),
        (NUMBERED, "NA\n0.5\n-2\n", "Give 3 values; got 2 from line 2 on"),
        (NUMBERED, "0.5\nNA\n3\n", r"'NA' \(line 2\)"),
        (NUMBERED, written(np.save, np.ones((3, 3))), "save a vector"),
        (NUMBERED, written(np.save, [1, np.inf, 2]), "not a finite"),
        (NUMBERED, written(np.savez, a=[1, 2], b=[3]), "None of 'a', 'b' can be the values of 3 nodes"),
    ],
)
def test_faults_are_named(save, network, text, message):
    with pytest.raises(ValueError, match=message):
        read_node_values(save(text), network)


def test_a_bare_column_may_have_decimal_commas(save):
    assert read_node_values(save("0,5\n-2\n3,0\n"), NUMBERED, decimal=",", column=1).tolist() == [0.5, -2, 3]


@pytest.mark.parametrize("ignore_surplus", [False, True])
def test_numbering_from_one_is_named_with_a_line_that_mends_it(ignore_surplus):
    scope = {"network": Network(nx.path_graph(4)), "Network": Network}
    expected = read_node_values(DATA / "values-column.csv", scope["network"]).tolist()
    with pytest.raises(ValueError, match="numbered from 1") as refusal:
        read_node_values(DATA / "values-from-one.csv", scope["network"], ignore_surplus=ignore_surplus)
    exec(str(refusal.value).partition("first set ")[2].removesuffix("."), scope)
    assert read_node_values(DATA / "values-from-one.csv", scope["network"]).tolist() == expected
    assert expected == [1.1, 1.2, 1.3, 1.4]
