"""Random graphs, saved by every writer or handed over as objects, give one network or the true reason why not."""

import json
import pickle
import warnings
from functools import cache

import hdf5storage
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

from hetsync_lib import read_network
from hetsync_lib.systems.network import Network

SEEDS = range(8)
DTYPES = [np.float64, np.float32, np.int64, np.uint8, np.bool_, float]
WORDS = ["Ada", "Bob", "Cy", "Dee", "Émile", "Fay", "Gus", "Hal", "Ivy", "Jo", "Kit", "Lu", "Mo", "Ned"]


@cache
def draw(seed):
    """A connected graph, with each kind of label and of weight in turn, and its matrix."""
    random = np.random.default_rng(seed)
    size, dtype = int(random.integers(5, 13)), DTYPES[seed % 6]
    labels = [
        list(range(size)),
        random.permutation(WORDS)[:size].tolist(),
        (1 + random.permutation(size)).tolist(),
        (10 + random.permutation(900)[:size]).tolist(),
    ][seed % 4]
    shape = nx.compose(nx.random_labeled_tree(size, seed=seed), nx.gnp_random_graph(size, 0.3, seed=seed))
    graph = nx.empty_graph(labels)
    for i, j in shape.edges:
        graph.add_edge(labels[i], labels[j], weight=dtype(random.uniform(1, 200)))
    return graph, nx.to_numpy_array(graph).astype(dtype)


def bare_edge_frame(graph):
    return pd.DataFrame(list(graph.edges(data="weight")))


def matrix_frame(graph):
    dtype = type(next(iter(graph.edges(data="weight")))[2])
    return nx.to_pandas_adjacency(graph).astype(dtype)


def typed_records(graph):
    return np.rec.fromrecords(list(graph.edges(data="weight")), names="source,target,weight")


def without_bools(graph):
    """networkx cannot write NumPy's booleans as GraphML."""
    graph = graph.copy()
    for *_, data in graph.edges(data=True):
        if isinstance(data["weight"], np.bool_):
            data["weight"] = True
    return graph


def as_igraph(graph):
    return igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph), default=np.generic.item))


def by_pandas(make, method, **options):
    return lambda graph, path: getattr(make(graph), method)(path, **options)


def assert_same(network, graph, weighted=True):
    assert sorted(network.labels) == sorted(graph)
    expected = nx.to_numpy_array(graph, network.labels, weight="weight" if weighted else None)
    np.testing.assert_allclose(network.adjacency.toarray(), expected, rtol=1e-6)


FRAMES = {"edges": nx.to_pandas_edgelist, "bare edges": bare_edge_frame, "matrix": matrix_frame}
GRAPH_WRITERS = {
    "edgelist.txt": nx.write_edgelist,
    "edgelist.gz": nx.write_edgelist,
    "comma edgelist.csv": lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
    "weighted edgelist.txt": nx.write_weighted_edgelist,
    "gml.gml": lambda graph, path: nx.write_gml(graph, path, stringizer=str),
    "graphml.graphml": lambda graph, path: nx.write_graphml(without_bools(graph), path),
    "gexf.gexf": nx.write_gexf,
    "pajek.net": lambda graph, path: nx.write_pajek(graph, path),
    "node-link.json": as_json(nx.node_link_data),
    "node-link with links.json": as_json(lambda graph: nx.node_link_data(graph, edges="links")),
    "records.npy": lambda graph, path: np.save(path, typed_records(graph)),
    **{f"{name}.csv": by_pandas(make, "to_csv") for name, make in FRAMES.items()},
    **{f"{name}.tsv": by_pandas(make, "to_csv", sep="\t") for name, make in FRAMES.items()},
    **{f"{name}.xlsx": by_pandas(make, "to_excel") for name, make in FRAMES.items()},
    **{f"{name}.ods": by_pandas(make, "to_excel") for name, make in FRAMES.items()},
    **{f"{name}.txt": by_pandas(make, "to_string", float_format=str) for name, make in FRAMES.items()},
    "edges without index.csv": by_pandas(nx.to_pandas_edgelist, "to_csv", index=False),
    "matrix without index.csv": by_pandas(matrix_frame, "to_csv", index=False),
}
MATRIX_WRITERS = {
    "save.npy": np.save,
    "savez.npz": np.savez,
    "savez_compressed.npz": np.savez_compressed,
    "savetxt.txt": np.savetxt,
    "savemat.mat": lambda path, matrix: io.savemat(path, {"A": matrix}),
    "sparse savemat.mat": lambda path, matrix: io.savemat(path, {"A": sparse.csc_array(matrix)}),
    "version 7.3.mat": lambda path, matrix: hdf5storage.savemat(str(path), {"A": matrix}),
    "mmwrite.mtx": lambda path, matrix: io.mmwrite(path, 1 * matrix),
    "sparse mmwrite.mtx": lambda path, matrix: io.mmwrite(path, sparse.coo_array(1 * matrix)),
    **{
        f"{form}.npz": lambda path, matrix, form=form: sparse.save_npz(
            path, sparse.coo_array(matrix).asformat(form)
        )
        for form in ("csr", "csc", "coo", "bsr", "dia")
    },
}
OBJECTS = {
    "graph": lambda graph: graph,
    "arcs both ways": nx.DiGraph,
    "multigraph": nx.MultiGraph,
    "igraph": as_igraph,
    "triples": lambda graph: list(graph.edges(data="weight")),
    "edges with attributes": lambda graph: graph.edges(data=True),
    "shuffled matrix": lambda graph: matrix_frame(graph).iloc[:, ::-1],
    "indexed edges": lambda graph: nx.to_pandas_edgelist(graph).set_index(["source", "target"]),
    "matrix with a column of names": lambda graph: matrix_frame(graph).reset_index(),
    **FRAMES,
}
UNREAD = {
    "edgelist.bz2": (nx.write_edgelist, "archive"),
    "multiline.txt": (nx.write_multiline_adjlist, "multiline adjacency list"),
    "graph6.g6": (nx.write_graph6, "graph6"),
    "sparse6.s6": (nx.write_sparse6, "sparse6"),
    "latex.tex": (lambda graph, path: nx.write_latex(graph, path), "LaTeX"),
    "drawing.txt": (nx.write_network_text, "drawing"),
    "adjacency.json": (as_json(nx.adjacency_data), "node-link"),
    "cytoscape.json": (as_json(nx.cytoscape_data), "node-link"),
    "graph.pickle": (lambda graph, path: path.write_bytes(pickle.dumps(graph)), "pickle"),
    "frame.pickle": (by_pandas(nx.to_pandas_edgelist, "to_pickle"), "pickle"),
    "frame.json": (by_pandas(matrix_frame, "to_json"), "node-link"),
    "frame.html": (by_pandas(nx.to_pandas_edgelist, "to_html"), "<table> markup"),
    "frame.xml": (by_pandas(nx.to_pandas_edgelist, "to_xml", parser="etree"), "<data> markup"),
    "frame.dta": (by_pandas(nx.to_pandas_edgelist, "to_stata", version=118), "binary format"),
    "frame.zip": (by_pandas(nx.to_pandas_edgelist, "to_csv"), "Zip archives"),
    "frame.tar.gz": (by_pandas(nx.to_pandas_edgelist, "to_csv"), "archive"),
    "frame.xz": (by_pandas(nx.to_pandas_edgelist, "to_csv"), "archive"),
    "harwell-boeing.hb": (
        lambda graph, path: io.hb_write(str(path), nx.to_scipy_sparse_array(graph, dtype=float)),
        "Harwell",
    ),
}


def write_quietly(write, *arguments):
    with warnings.catch_warnings(action="ignore"):
        write(*arguments)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", GRAPH_WRITERS)
def test_labelled_files(tmp_path, name):
    for seed in SEEDS:
        graph, _ = draw(seed)
        write_quietly(GRAPH_WRITERS[name], graph, tmp_path / name)
        assert_same(read_network(tmp_path / name), graph)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", MATRIX_WRITERS)
def test_files_of_bare_matrices(tmp_path, name):
    for seed in SEEDS:
        graph, matrix = draw(seed)
        write_quietly(MATRIX_WRITERS[name], tmp_path / f"{seed} {name}", matrix)
        assert_same(read_network(tmp_path / f"{seed} {name}"), nx.convert_node_labels_to_integers(graph))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", OBJECTS)
def test_objects(name):
    for seed in SEEDS:
        graph, _ = draw(seed)
        assert_same(Network(OBJECTS[name](graph)), graph)


@pytest.mark.filterwarnings("error")
def test_adjacency_lists_are_named_and_then_read(tmp_path):
    for seed in SEEDS:
        graph, _ = draw(seed)
        nx.write_adjlist(graph, path := tmp_path / "list")
        with pytest.raises(ValueError, match='layout="adjacency_list"'):
            read_network(path)
        assert_same(read_network(path, layout="adjacency_list"), graph, weighted=False)


@pytest.mark.parametrize("name", UNREAD)
def test_other_formats_are_named(tmp_path, name):
    write, cause = UNREAD[name]
    for seed in SEEDS[:4]:
        write_quietly(write, draw(seed)[0], path := tmp_path / f"{seed}{name[name.index('.') :]}")
        with pytest.raises(ValueError, match=f": .*{cause}"):
            read_network(path)
