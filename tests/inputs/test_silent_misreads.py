"""Inputs that look like something they are not. Each is read rightly, or the advice given leads there."""

import io
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from hetsync_lib import read_network, read_node_values
from hetsync_lib.inputs.readers import files, text
from hetsync_lib.systems.network import Network

pytestmark = pytest.mark.filterwarnings("error")

DATA = Path(__file__).parent / "data"
PATH = np.diag([1.0, 2, 3], 1) + np.diag([1.0, 2, 3], -1)


def edges(network):
    upper = sparse.triu(network.adjacency).todok()
    return {(network.labels[i], network.labels[j]): weight for (i, j), weight in upper.items()}


def chain(labels, weights):
    return dict(zip(zip(labels, labels[1:], strict=False), weights, strict=True))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("pandas-edges.csv", chain([1, 2, 3, 4, 5, 6], [3, 1, 2, 1, 2]) | {(1, 6): 4}),
        ("dict-weights.csv", chain([1, 2, 3, 4, 5], [3, 5, 7, 7])),
        ("yed.graphml", chain(["north", "centre", "south"], [1, 1])),
        ("positions.graphml", chain(["n0", "n1", "n2"], [1, 1])),
        ("r-matrix.csv", chain([1, 2, 3, 4], [1, 2, 3])),
        ("nan-diagonal.csv", chain([0, 1, 2, 3, 4], [1, 2, 3, 4])),
    ],
)
def test_samples_that_load(name, expected):
    assert edges(read_network(DATA / name)) == expected


@pytest.mark.parametrize(
    ("name", "advice", "options", "expected"),
    [
        ("struct-and-distances.mat", "'SC.A'.*variable=", {"variable": "SC.A"}, chain(range(5), [1] * 4)),
        (
            "repeated-arcs.csv",
            'repeats="sum".*symmetrize=True',
            {"symmetrize": True, "repeats": "sum"},
            chain("abc", [2, 2]),
        ),
        (
            "adjacency-list.txt",
            'an adjacency list, pass layout="adjacency_list"',
            {"layout": "adjacency_list"},
            chain(range(4), [1] * 3) | {(0, 3): 1},
        ),
    ],
)
def test_samples_that_ask(name, advice, options, expected):
    with pytest.raises(ValueError, match=advice):
        read_network(DATA / name)
    assert edges(read_network(DATA / name, **options)) == expected


def test_a_matpower_case_is_named_with_the_way_out():
    with pytest.raises(ValueError, match="MATPOWER.*writematrix"):
        read_network(DATA / "matpower.m")


def test_a_rows_id_is_not_offered_as_its_weight():
    path, ends = DATA / "grid-lines.csv", {"source": "bus0", "target": "bus1"}
    with pytest.warns(UserWarning, match="Pass weight='x' to use"):
        read_network(path, **ends)
    assert edges(read_network(path, weight="x", **ends))[1, 2] == 0.5


ROWS = ["0,1,0,0", "1,0,2,0", "0,2,0,3", "0,0,3,0"]


def labelled(heads, stubs):
    return heads + "".join(f"\n{stub},{row}" for stub, row in zip(stubs, ROWS, strict=True))


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ('"","V1","V2","V3"\n"1",1,2,1\n"2",2,3,2\n"3",3,4,3\n"4",4,1,0\n', [1, 2, 3, 4]),
        ("Unnamed: 0,u,v,weight\n0,5,6,1\n1,6,7,2\n2,7,8,3\n", [5, 6, 7, 8]),
        ("0,1,2\na,b,1\nb,c,2\nc,d,3\nd,a,0\n", list("abcd")),
        ("a,b,weight\na,b,1\nb,c,2\nc,d,3\n", list("abcd")),
        (
            "a b {'c': 'x, y', 'Weight': 1}\nb c {'in': {'Weight': 9}, 'Weight':2}\nc d {\"Weight\": 3}",
            list("abcd"),
        ),
        ("u,v,data\na,b,\"{'weight': 1, 'n': 5}\"\nb,c,{'weight': 2}\nc,d,{'weight': 3}", list("abcd")),
        ("from,to,weight\na,b,1\nb,b,NA\nb,c,2\nc,d,3\n", list("abcd")),
        (labelled(",V1,V2,V3,V4", "abcd"), list("abcd")),
        (labelled(",a,b,c,d", "1234"), list("abcd")),
        (labelled(",X10,X20,X30,X40", [10, 20, 30, 40]), [10, 20, 30, 40]),
        (labelled(",a.b,c.d,e,f", ["a b", "c-d", "e", "f"]), ["a b", "c-d", "e", "f"]),
        (labelled(",01,02,03,04", ["01", "02", "03", "04"]), ["01", "02", "03", "04"]),
        (labelled(",name,a,b,c,d", ["0,a", "1,b", "2,c", "3,d"]), list("abcd")),
        (",a,b,c,d\na,-,1,0,0\nb,1,NA,2,0\nc,0,2,Inf,3\nd,0,0,3,x\n", list("abcd")),
    ],
)
def test_indexes_default_names_and_diagonals_do_no_harm(save, content, labels):
    assert edges(read_network(save(content))) == chain(labels, [1, 2, 3])


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("u,v,value,strength\na,b,1,5\nb,c,2,6\n", {"weight": "strength"}, chain("abc", [5, 6])),
        (
            "u,v,t1,t2\n1,2,5,6\n2,3,6,7\n",
            {"source": "u", "target": "v", "weighted": False},
            chain([1, 2, 3], [1, 1]),
        ),
        (
            "0,a,b\n1,b,c\n2,c,d\n3,d,e\n",
            {"source": 2, "target": 3, "weighted": False},
            chain("abcde", [1] * 4),
        ),
        ("0,a,b,5\n1,b,c,6\n", {"source": 2, "target": 3, "weight": 4}, chain("abc", [5, 6])),
        (",0,1,2\n0,1,2,5\n1,2,3,6\n2,3,4,7\n", {"layout": "edges"}, chain([1, 2, 3, 4], [5, 6, 7])),
        ("1 2 5 9\n2 3 6 9\n3 4 7 9\n4 5 8 9\n", {"layout": "edges"}, chain([1, 2, 3, 4, 5], [5, 6, 7, 8])),
        (
            "0 1 3\n1 0 2\n2 1 3\n3 2 0\n",
            {"layout": "adjacency_list"},
            chain(range(4), [1] * 3) | {(0, 3): 1},
        ),
        ("a: b\nb: a, c\nc: b, d\nd: c\n", {"layout": "adjacency_list"}, chain("abcd", [1] * 3)),
        (labelled("", [5, 6, 7, 8]), {"layout": "matrix"}, chain([5, 6, 7, 8], [1, 2, 3])),
    ],
)
def test_other_readings_are_asked_about(save, content, options, expected):
    with pytest.raises(ValueError, match=f"{next(iter(options))}="):
        read_network(save(content))
    assert edges(read_network(save(content), **options)) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0,1,2\n1,2,5\n2,3,6\n3,4,7\n4,5,8\n", {}, "header=True if pandas"),
        ("0,1\n1,2\n2,3\n3,1\n", {}, "header=True if pandas"),
        ("from,to\na,NA\nb,NA\n", {}, "'NA' was read as a node"),
        ("from,to\na,n/a\nb,n/a\n", {}, "'n/a' was read as a node"),
        ("0,a,b,5\n1,b,c,6\n", {"source": 2, "target": 3}, "Pass weight='4' to use"),
        ("a b {'km': 7}\n", {}, "weight='km'"),
        ("a b {'weight': 7}\nb c {}\n", {}, "1 of 2 edges have no 'weight'"),
        ("a b 1\nb a 1\n", {"repeats": "sum"}, "both were added"),
        ("Ann Lee Bob\nBob\n", {"layout": "adjacency_list"}, "quotes"),
        ("\n".join(ROWS), {"weight": "km"}, "Ignored weight='km'"),
        ("a b\nb c\n", {"sheet": "A"}, "Ignored sheet='A'"),
        ("a b\nb c\n", {"variable": "A"}, "Ignored variable='A'"),
    ],
)
def test_doubts_are_spoken(save, content, options, message):
    with pytest.warns(UserWarning, match=message):
        read_network(save(content), **options)


@pytest.mark.parametrize("repeats", [None, "sum", "mean", "max"])
@pytest.mark.parametrize(("back", "expected"), [(1, [1, 8]), (3, [2, 4])])
def test_repeats_does_not_change_what_symmetrize_means(save, repeats, back, expected):
    network = read_network(save(f"a b 1\nb a {back}\nb c 8\n"), symmetrize=True, repeats=repeats)
    assert edges(network) == chain("abc", expected)


def test_naming_the_ends_does_not_lose_the_third_column(save):
    assert edges(read_network(save("a b 5\nb c 6\n"), source=1, target=2)) == chain("abc", [5, 6])


def test_a_gap_in_a_matrix_never_becomes_an_edge():
    with pytest.raises(ValueError, match="Put 0 where there is no edge"):
        Network(np.where(PATH, PATH, np.nan), weighted=False)
    with pytest.raises(ValueError, match="Put 0 where there is no edge"):
        Network(np.ma.masked_greater(PATH, 2))


@pytest.mark.parametrize("diagonal", [-1, np.inf, -PATH.sum(axis=1)])
def test_any_diagonal_is_dropped(diagonal):
    matrix = PATH.copy()
    np.fill_diagonal(matrix, diagonal)
    with pytest.warns(UserWarning, match="4 self-loops"):
        assert edges(Network(matrix, layout="matrix")) == chain(range(4), [1, 2, 3])


def as_object(graph, save, **options):
    return Network(graph, **options)


def as_graphml(graph, save, **options):
    nx.write_graphml(graph, stream := io.BytesIO())
    return read_network(save(stream.getvalue()), **options)


@pytest.mark.parametrize("route", [as_object, as_graphml])
def test_objects_and_files_follow_the_same_rules(save, route):
    assert edges(route(nx.Graph([("a", "b", {"Weight": 2.5})]), save)) == {("a", "b"): 2.5}
    assert edges(route(nx.DiGraph(["ab", "ba"]), save)) == {("a", "b"): 1}
    assert edges(route(nx.DiGraph(["ab"]), save, symmetrize=True)) == {("a", "b"): 0.5}
    assert route(nx.Graph(["xy", "ab", "bc"]), save, largest_component=True).labels == ["a", "b", "c"]
    doubled = nx.MultiGraph(["ab", "ab", "bc"])
    with pytest.warns(UserWarning, match='1 parallel edges.*repeats="sum"'):
        assert edges(route(doubled, save)) == chain("abc", [1, 1])
    assert edges(route(doubled, save, repeats="sum")) == chain("abc", [2, 1])
    with pytest.warns(UserWarning, match="1 of 2 edges have no"):
        assert edges(route(nx.Graph([("a", "b", {"weight": 2}), ("b", "c")]), save)) == chain("abc", [2, 1])


def test_single_precision_rounding_is_no_direction_but_a_weak_arc_is():
    signals = np.random.default_rng(0).normal(size=(30, 50))
    matrix = abs(np.corrcoef(signals, dtype=np.float32)) * (1 - np.eye(30, dtype=np.float32))
    assert (matrix != matrix.T).any()
    np.testing.assert_allclose(Network(matrix).adjacency.toarray(), matrix, rtol=1e-6)
    with pytest.raises(ValueError, match="directed"):
        Network(1e7 * PATH + np.eye(4, k=3))


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        ([("c", "a"), ("a", "b")], chain("cab", [1, 1])),
        ([(0, 1), (1, 2)], chain(range(3), [1, 1])),
        ([[7, 5], [5, 6], [7, 8]], {(5, 6): 1, (5, 7): 1, (7, 8): 1}),
        (zip("ab", "bc", [0.1, 1.125], strict=True), chain("abc", [0.1, 1.125])),
        (nx.grid_2d_graph(1, 3).edges, chain([(0, 0), (0, 1), (0, 2)], [1, 1])),
        (nx.MultiGraph(["ab", "bc"]).edges, chain("abc", [1, 1])),
        (((0, 2), (2, 0)), {(0, 1): 2}),
        (np.array([["a", "b"], ["b", "c"]]), chain("abc", [1, 1])),
        (igraph.Graph.TupleList([("c", "a", 2), ("a", "b", 3)], weights=True), chain("cab", [2, 3])),
        (pd.DataFrame(PATH, list("dcba"), list("dcba")), chain("dcba", [1, 2, 3])),
        (pd.DataFrame(PATH, columns=list("dcba")), chain("dcba", [1, 2, 3])),
        (
            pd.DataFrame({"weight": [5, 6, 7], "to": [2, 3, 4], "from": [1, 2, 3]}),
            chain([1, 2, 3, 4], [5, 6, 7]),
        ),
        (sparse.coo_array((np.full(4, 200, np.uint8), ([0, 0, 1, 1], [1, 1, 0, 0]))), {(0, 1): 400}),
    ],
)
def test_objects_keep_their_labels(graph, expected):
    assert edges(Network(graph)) == expected


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        ([(0, 1, 2), (1, 2, 3), (2, 3, 4)], 'layout="edges"'),
        (np.array([[0, 1, 2], [1, 2, 3]]), "transpose"),
        (pd.DataFrame(PATH, list("abcd"), list("abce")), "fails for 'd', 'e'"),
        ({"a": ["b"]}, "networkx.Graph"),
        (None, "A network is a graph"),
    ],
)
def test_objects_that_can_be_misread_are_refused(graph, cause):
    with pytest.raises(ValueError, match=cause):
        Network(graph)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (",bus,delta\n0,2,3.5\n1,0,0.5\n2,1,-2\n", {"label_column": "bus"}),
        ("0,2,3.5\n1,0,0.5\n2,1,-2\n", {"label_column": 2, "column": 3}),
        (",region,delta\n0,x,0.5\n1,y,-2\n2,z,3.5\n", {"label_column": ""}),
    ],
)
def test_a_row_count_does_not_stand_in_for_labels_unasked(save, content, options):
    network = Network(nx.path_graph(3))
    with pytest.raises(ValueError, match="label_column="):
        read_node_values(save(content), network)
    assert read_node_values(save(content), network, **options).tolist() == [0.5, -2, 3.5]


@pytest.mark.parametrize("head", ["", "id,to,from\n"])
def test_too_many_named_nodes_are_refused_before_the_rows_are_kept(save, head):
    rows = (f"{i},a{i},b{i}\n" if head else f"a{i},b{i}\n" for i in range(50_002))
    with pytest.raises(ValueError, match="100,000 nodes"):
        read_network(save(head + "".join(rows) + '"an open quote'))


def test_only_the_ends_of_edges_count_as_nodes(save, monkeypatch):
    for module in (text, files):
        monkeypatch.setattr(module, "MAX_NODES", 10)
    rows = (f"e{i},n{i % 9},n{i % 9 + 1}\n" for i in range(90))
    assert len(read_network(save("id,from,to\n" + "".join(rows)), repeats="max")) == 10
