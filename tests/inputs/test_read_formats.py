"""Graph formats, array formats, and the limits on what is loaded."""

import gzip
import io
import pickle
import zipfile

import networkx as nx
import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

from hetsync_lib import read_network
from hetsync_lib.inputs.readers import files

pytestmark = pytest.mark.filterwarnings("error")

A = np.array([[0, 200, 0, 0], [200, 0, 100, 0], [0, 100, 0, 1], [0, 0, 1, 0]], dtype=np.uint8)
NAMES = ["d", "a b", "c$", "<b>"]
GRAPH = nx.relabel_nodes(nx.from_numpy_array(A.astype(float)), dict(enumerate(NAMES)))
BANNER = "%%MatrixMarket matrix coordinate real symmetric\n"


def written(write, *args, **kwargs):
    write(stream := io.BytesIO(), *args, **kwargs)
    return stream.getvalue()


ARRAYS = {
    "npy": written(np.save, A),
    "npy of edges": written(np.save, [[0, 1, 200.0], [1, 2, 100], [2, 3, 1], [0, 3, 0]]),
    "npz": written(np.savez_compressed, positions=np.ones((4, 2)), coupling=A),
    "sparse npz": written(sparse.save_npz, sparse.csr_array(A)),
    "mat": written(scipy_io.savemat, {"A": A, "n": 4, "note": "text"}, do_compression=True),
    "sparse mat": written(scipy_io.savemat, {"A": sparse.csc_array(A.astype(float))}),
    "struct": written(scipy_io.savemat, {"Problem": {"A": A, "name": "text"}}),
    "mat version 4": written(scipy_io.savemat, {"A": A.astype(float)}, format="4"),
    "mtx": (BANNER + "% note\n4 4 3\n2 1 2e2\n\n3 2 100\n4 3 1\n").encode("utf-16"),
    "dense mtx": written(scipy_io.mmwrite, A.astype(float)),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_arrays(save, name):
    network = read_network(save(ARRAYS[name]))
    assert network.labels == [0, 1, 2, 3]
    assert network.laplacian.tolist() == (np.diag([200, 300, 101, 1]) - A).tolist()


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
def test_graph_formats(save, write):
    network = read_network(save(written(lambda stream: write(GRAPH, stream))))
    assert (network.labels, network.adjacency.toarray().tolist()) == (NAMES, A.tolist())


GRAPHML = """<graphml><key id="v" for="edge" attr.name="value" attr.type="double"><default>2</default></key>
<graph edgedefault="undirected"><node id="1"/><node id="2"/><node id="3"/>
<edge source="1" target="2"/><edge source="1" target="3"><data key="v">0.5</data></edge></graph></graphml>"""
GEXF = """<gexf xmlns="http://gexf.net/1.2"><graph defaultedgetype="directed"><nodes>
<node id="1" label="x"/><node id="2" label="x"/><node id="3" label="y"/></nodes><edges>
<edge source="1" target="2" type="undirected"/><edge source="1" target="3" type="undirected" weight="3"/>
</edges></graph></gexf>"""
GML = """graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 value 1e-05 ]
edge [ source 3 target 1 value 2 ] ]"""


@pytest.mark.parametrize(
    ("text", "first_row"),
    [
        (GRAPHML, [0, 2, 0.5]),
        (GEXF, [0, 1, 3]),
        (GML, [0, 1e-5, 2]),
        ("*Vertices 3\n*Arcs\n*Edges\n1 2 0.5\n1 3 c Red\n", [0, 0.5, 1]),
        ("*Vertices 3\n*Edges\n1 2 4\n*Arcs\n1 3 2\n3 1 2\n", [0, 4, 2]),
        ("*vertices 3\n*edgeslist\n1 2 3\n", [0, 1, 1]),
        ("*Vertices 3\n*Matrix\n0 1.5 2\n1.5 0 0\n2 0 0\n", [0, 1.5, 2]),
    ],
)
def test_quirks_of_graph_formats(save, text, first_row):
    network = read_network(save(text))
    assert (network.labels, network.adjacency.toarray()[0].tolist()) == ([1, 2, 3], first_row)


@pytest.mark.parametrize("write", [np.savez, lambda stream, **named: scipy_io.savemat(stream, named)])
def test_one_of_several_matrices_is_chosen_by_name(save, write):
    path = save(written(write, fibres=A, lengths=A / 2))
    with pytest.raises(ValueError, match="'fibres', 'lengths'.*variable="):
        read_network(path)
    assert read_network(path, variable="lengths").adjacency.max() == 100


def zipped(name, content):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return stream.getvalue()


HUGE = written(
    np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 2}
)
REFUSED = {
    "pickle": (pickle.dumps(GRAPH), "pickle"),
    "pickle in npy": (written(np.save, np.array([[None] * 4] * 4)), "pickle"),
    "pickle in npz": (written(np.savez, a=np.array([[None] * 4] * 4)), "pickle"),
    "entity": ('<!DOCTYPE graphml [<!ENTITY a "b">]>' + GRAPHML, "entities"),
    "cut xml": (GRAPHML[:-5], "not valid XML"),
    "cut npy": (ARRAYS["npy"][:-3], "not valid NumPy"),
    "cut mat": (ARRAYS["sparse mat"][:-9], "not valid MATLAB"),
    "cut mtx": (BANNER + "4 4 3\n2 1 1\n", "not valid MatrixMarket"),
    "decimal comma in mtx": (BANNER + "2 2 1\n2 1 1,5\n", "'2 1 1,5'"),
    "undeclared node": (GRAPHML.replace('target="2"', 'target="9"'), "'9'"),
    "undeclared vertex": ("*Vertices 2\n*Edges\n1 3\n", "Line 3: '3'"),
    "directed graphml": (GRAPHML.replace("undirected", "directed"), "symmetrize=True"),
    "asymmetric npy": (written(np.save, np.triu(A)), "symmetrize=True"),
    "small npy": (written(np.save, [[1, 2, 5], [2, 3, 6], [3, 1, 7]]), "layout="),
    "complex npy": (written(np.save, A * 1j), "real numbers"),
    "cut hdf5": (b"MATLAB 7.3 MAT-file", "not valid MATLAB"),
    "cut workbook": (zipped("xl/workbook.xml", ""), "not valid workbook"),
    "huge npy": (HUGE, "limit"),
    "huge npz": (zipped("a.npy", HUGE), "limit"),
    "huge sparse npz": (written(sparse.save_npz, sparse.coo_array((10**11, 10**11))), "100,000 nodes"),
    "huge mat": (written(scipy_io.savemat, {"A": sparse.csc_array((100_001, 100_001))}), "100,000 nodes"),
    "huge mtx": (BANNER + "9000000000 9000000000 1\n2 1 1\n", "100,000 nodes"),
    "long mtx": (BANNER + "4 4 9000000000\n2 1 1\n", "limit"),
    "huge pajek": ("*Vertices 9000000000\n", "100,000 nodes"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(save, name):
    content, message = REFUSED[name]
    with pytest.raises(ValueError, match=f"input: .*{message}"):
        read_network(save(content))


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(ValueError, match="absent.csv: There is no such file"):
        read_network(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="This is a folder"):
        read_network(tmp_path)


@pytest.mark.parametrize(
    "content",
    [
        b"a b\n" + b"\n" * 4000,
        gzip.compress(b"a b\n" + b"\n" * 4000),
        written(np.savez_compressed, a=A, b=np.zeros(1000)),
        written(scipy_io.savemat, {"a": A, "b": np.zeros(1000)}, do_compression=True),
    ],
    ids=["plain", "gzip", "npz", "mat"],
)
def test_size_is_limited_after_unpacking(save, monkeypatch, content):
    assert len(read_network(save(content))) in (2, 4)
    monkeypatch.setattr(files, "MAX_BYTES", 2000)
    with pytest.raises(ValueError, match="limit of 2,000 bytes"):
        read_network(save(content))
