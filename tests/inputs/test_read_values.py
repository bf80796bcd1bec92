"""Per-node values, matched by label."""

import networkx as nx
import pytest

from hetsync_lib import read_node_values
from hetsync_lib.systems.network import Network

NAMED = Network(nx.path_graph(["Zoë", "Bob", "Cy"]))
NUMBERED = Network(nx.path_graph(3))
CSV = "node,delta\nCy,3\nZoë,0.5\nBob,-2\n"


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
        (NUMBERED, ",node,delta\n0,1,5\n1,2,5\n2,3,5\n", "Missing nodes: 0;.*Surplus.*: 3;"),
        (NUMBERED, "0.5\n-2\n3\n", "two columns"),
    ],
)
def test_faults_are_named(save, network, text, message):
    with pytest.raises(ValueError, match=message):
        read_node_values(save(text), network)
