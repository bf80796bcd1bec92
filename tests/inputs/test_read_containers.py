"""Files that hold several things: workbooks, MATLAB and NumPy variables, and JSON."""

import gzip
import io
import json
import struct
import subprocess
import sys
import zipfile

import h5py
import hdf5storage
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import io as scipy_io

from hetsync_lib import read_network, read_node_values
from hetsync_lib.inputs.readers import files

pytestmark = pytest.mark.filterwarnings("error")

A = np.diag([1.5, 1.125, 3], 1) + np.diag([1.5, 1.125, 3], -1)
EDGES = np.array([[0, 1, 1.5], [1, 2, 1.125], [2, 3, 3]])
PAIRS = np.array([[0, 1], [1, 2], [2, 3]])
LINES = pd.DataFrame({"from": list("abc"), "to": list("bcd"), "weight": EDGES[:, 2]})


def weights(network):
    return network.adjacency.toarray().tolist()


def workbook(*rows, **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    book.create_sheet("empty")
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("name", ["book.xlsx", "book.ods"])
def test_one_of_several_sheets_is_chosen_by_name(tmp_path, name):
    with pd.ExcelWriter(path := tmp_path / name) as book:
        LINES.to_excel(book, sheet_name="Lines", startrow=2, startcol=1)
        pd.Series({"d": 4, "b": 2.5, "a": 1.125, "c": -3}).to_excel(book, sheet_name="Hz")
    with pytest.raises(ValueError, match="'Lines', 'Hz'.*sheet="):
        read_network(path)
    network = read_network(path, sheet="lines")
    assert (network.labels, weights(network)) == (list("abcd"), A.tolist())
    assert read_node_values(path, network, sheet="Hz").tolist() == [1.125, 2.5, -3, 4]


def test_a_sheets_numbers_and_its_text_share_one_decimal_mark(save):
    path = save(workbook(["My survey"], ["from", "to", "weight"], [1, 2, "1,5"], [2, 3, 1.125], [3, 4, 3]))
    with pytest.raises(ValueError, match=r"\(line \d\).*decimal="):
        read_network(path)
    assert weights(read_network(path, decimal=",")) == A.tolist()


@pytest.mark.parametrize("cell", ["#N/A", "=1+1"])
def test_cells_without_a_value_are_pointed_out(save, cell):
    with pytest.warns(UserWarning, match="read as blanks"):
        read_network(save(workbook(*A.tolist(), D1=cell, A4=cell)))


def test_a_sheet_too_large_for_memory_is_refused_unread(save):
    with pytest.raises(ValueError, match="10,000,000 cells"):
        read_network(save(workbook(*A.tolist(), Z1000000="a stray note")))
    LINES.to_excel(stream := io.BytesIO(), engine="odf")
    with zipfile.ZipFile(stream) as small, zipfile.ZipFile(large := io.BytesIO(), "w") as archive:
        for name in small.namelist():
            repeated = b'<table:table-row table:number-rows-repeated="1000000">'
            archive.writestr(name, small.read(name).replace(b"<table:table-row>", repeated))
    with pytest.raises(ValueError, match="10,000,000 cells"):
        read_network(save(large.getvalue()))


def save_classic(path, variables):
    scipy_io.savemat(path, variables, appendmat=False, do_compression=True)


def save_hdf5(path, variables):
    hdf5storage.savemat(str(path), variables, appendmat=False, store_python_metadata=False)


def save_npz(path, variables):
    with path.open("wb") as file:
        np.savez(file, **variables)


def cell(*items):
    array = np.empty(len(items), object)
    array[:] = items
    return array


@pytest.mark.parametrize("write", [save_classic, save_hdf5])
@pytest.mark.parametrize(
    "variables",
    [
        {"SC": {"inner": {"A": A}, "note": "text", "n": 4.0}},
        {"subjects": cell(A, "text")},
        {"A": A, "names": cell("a", "b", "c", "d"), "xyz": np.full((4, 3), 0.5)},
    ],
)
def test_the_only_matrix_of_a_matlab_file_is_found(tmp_path, write, variables):
    write(path := tmp_path / "file", variables)
    assert weights(read_network(path)) == A.tolist()
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert weights(read_network(path)) == A.tolist()


@pytest.mark.parametrize("write", [save_classic, save_hdf5, save_npz])
@pytest.mark.parametrize("other", [PAIRS, PAIRS.T, np.stack([A, A, A])], ids=["pairs", "columns", "stack"])
def test_whatever_else_may_be_the_network_is_asked_about(tmp_path, write, other):
    write(path := tmp_path / "file", {"A": A, "other": other})
    with pytest.raises(ValueError, match="'A', 'other'.*variable="):
        read_network(path)
    assert weights(read_network(path, variable="A")) == A.tolist()


@pytest.mark.parametrize("write", [save_classic, save_hdf5])
def test_a_cells_matrices_are_chosen_by_number(tmp_path, write):
    write(path := tmp_path / "file", {"C": cell(np.triu(A), A)})
    with pytest.raises(ValueError, match=r"'C\{1\}', 'C\{2\}'"):
        read_network(path)
    assert weights(read_network(path, variable="C{2}")) == A.tolist()
    with pytest.raises(ValueError, match="3 from 2 to 3 but 0 back"):
        read_network(path, variable="C{1}")


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


def matlab_object(name, kind):
    """The bytes of a variable that only MATLAB can write, of class 17."""
    ids = element(6, struct.pack("<II", 13, 0)) + element(5, struct.pack("<ii", 6, 1)) + element(1, b"")
    head = element(6, struct.pack("<II", 17, 0)) + element(1, name) + element(1, b"MCOS") + element(1, kind)
    return element(14, head + element(14, ids + element(6, bytes(24))))


def test_a_graph_object_is_asked_about_and_other_objects_are_passed_over(tmp_path, save):
    save_classic(path := tmp_path / "file", {"A": A})
    matrix, names = path.read_bytes(), matlab_object(b"names", b"string")
    assert weights(read_network(save(matrix + names))) == A.tolist()
    with pytest.raises(ValueError, match="'A', 'G'.*variable="):
        read_network(save(matrix + matlab_object(b"G", b"graph") + names))


def test_a_matpower_struct_is_named(tmp_path):
    save_classic(path := tmp_path / "file", {"mpc": {"bus": np.ones((3, 13)), "branch": np.ones((2, 13))}})
    with pytest.raises(ValueError, match="MATPOWER"):
        read_network(path)


def test_sparse_matrices_and_graph_objects_of_version_7_3(tmp_path):
    save_hdf5(path := tmp_path / "file", {"n": 4.0})
    with h5py.File(path, "a") as file:
        group = file.create_group("A")
        group.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=4)
        group.update(data=A[A > 0], ir=np.uint64([1, 0, 2, 1, 3, 2]), jc=np.uint64([0, 1, 3, 5, 6]))
        file.create_dataset("G", data=np.ones((1, 6), np.uint32)).attrs["MATLAB_class"] = np.bytes_("graph")
    with pytest.raises(ValueError, match="'A', 'G'.*variable="):
        read_network(path)
    with pytest.raises(ValueError, match=r"adjacency\(G"):
        read_network(path, variable="G")
    assert weights(read_network(path, variable="A")) == A.tolist()


def test_version_7_3_is_measured_before_it_is_loaded_and_opens_no_other_file(tmp_path):
    save_hdf5(path := tmp_path / "file", {"A": A})
    with h5py.File(path, "a") as file:
        file.create_dataset("huge", (10**5, 10**5), float, chunks=(10, 10))
    with pytest.raises(ValueError, match="limit of 250,000,000 bytes"):
        read_network(path)
    with h5py.File(path, "a") as file:
        del file["huge"]
        file["link"] = h5py.ExternalLink(tmp_path / "other", "A")
    with pytest.raises(ValueError, match="data elsewhere"):
        read_network(path)


def test_a_workbook_is_limited_after_unpacking(save, monkeypatch):
    content = workbook(*A.tolist())
    monkeypatch.setattr(files, "MAX_BYTES", len(content))
    with pytest.raises(ValueError, match="bytes unpacked"):
        read_network(save(content))


@pytest.mark.parametrize(
    "content",
    [
        {"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 0, "target": 1, "value": 2}]},
        {"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": "a", "target": "b", "value": 2}]},
        {
            "nodes": [{"id": 5, "label": "b"}, {"id": 0, "label": "a"}],
            "edges": [{"source": 0, "target": 5, "w": 2}],
        },
        {
            "nodes": [{"key": "b"}, {"key": "a"}],
            "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}],
        },
    ],
)
def test_dialects_of_node_link_json(save, content):
    network = read_network(save(json.dumps(content)))
    assert (network.labels, weights(network)) == (["b", "a"], [[0, 2], [2, 0]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"directed": True}, "symmetrize=True"),
        ({"edges": [{"source": 0, "target": 7}]}, "'7', which is not a node"),
        ({"edges": [{"from": 0, "to": 1}]}, "not valid node-link JSON.*'source'"),
        ({"links": [{"source": 0, "target": 2}]}, 'either "links" or "edges"'),
    ],
)
def test_faults_of_node_link_json(save, change, cause):
    with pytest.raises(ValueError, match=cause):
        read_network(save(json.dumps(nx.node_link_data(nx.path_graph(3), edges="edges") | change)))


def test_heavy_readers_load_only_when_needed():
    script = "import sys, hetsync_lib.systems.network_files; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"python_calamine", "pymatreader", "h5py", "pandas", "igraph", "scipy.io"} & set(
        loaded.split()
    )
