"""Whatever bears on the links is used or named, each message's advice works, and the rest of a file is silent."""

import io
import json
import tracemalloc
import zipfile
from pathlib import Path

import h5py
import hdf5storage
import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from odf import opendocument, style, table
from scipy import sparse
from scipy.io import savemat

from hetsync_lib import Network, read_network
from hetsync_lib.inputs.readers import files

pytestmark = pytest.mark.filterwarnings("error")

DATA = Path(__file__).parent / "data"
PATH = {(1, 2): 7, (2, 3): 3}
RING = PATH | {(1, 3): 2}
MATRIX = np.array([[0, 4, 1], [4, 0, 2], [1, 2, 0.0]])


def edges(network):
    matrix = (network.adjacency if network.directed else sparse.triu(network.adjacency)).todok()
    pairs = {(network.labels[i], network.labels[j]): weight for (i, j), weight in matrix.items()}
    return pairs if network.directed else {tuple(sorted(pair)): weight for pair, weight in pairs.items()}


def written(write, *args, **kwargs):
    write(stream := io.BytesIO(), *args, **kwargs)
    return stream.getvalue()


def lines(**columns):
    return pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 1], "weight": [7, 3, 2], **columns})


def graph(frame):
    return nx.from_pandas_edgelist(frame, edge_attr=True)


def by_networkx(write):
    return lambda frame: written(lambda stream: write(graph(frame), stream))


ROUTES = {
    "csv": lambda frame: frame.to_csv(index=False),
    "xlsx": lambda frame: written(frame.to_excel),
    "edge list with dicts": by_networkx(nx.write_edgelist),
    "graphml": by_networkx(nx.write_graphml),
    "gexf": by_networkx(nx.write_gexf),
    "gml": by_networkx(nx.write_gml),
    "json": lambda frame: json.dumps(nx.node_link_data(graph(frame), edges="edges")),
    "frame": lambda frame: frame,
    "networkx": graph,
    "igraph": lambda frame: igraph.Graph.from_networkx(graph(frame), vertex_attr_hashable="name"),
}


@pytest.fixture(params=ROUTES)
def read(request, save):
    """Read a table of lines after it has gone through one format or kind of object."""

    def through(frame, **options):
        source = ROUTES[request.param](frame)
        if isinstance(source, str | bytes):
            return edges(read_network(save(source), **options))
        return edges(Network(source, **options))

    return through


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("in_service", [True, True, False]),
        ("BR_STATUS", [1, 1, 0]),
        ("u", [1, 1, 0]),
        ("en_servicio", [1, 1, 0]),
        ("outage", [0, 0, 1]),
        ("Betrieb", ["yes", "yes", "no"]),
        ("breaker", ["closed", "closed", "open"]),
        ("layer", ["cable", "cable", "road"]),
        ("sign", [1, 1, -1]),
        ("valid_to", [2030, 2030, 1999]),
    ],
)
def test_what_tells_links_apart_is_named_by_every_route(read, name, values):
    frame = lines(**{name: values})
    with pytest.warns(UserWarning, match=f"Ignored '{name}'.*Remove those that do not belong, or remove"):
        assert read(frame) == RING
    assert read(frame[:2]) == PATH
    assert read(frame.drop(columns=name)) == RING
    assert read(frame.assign(weight=[7, 3, 0])) == PATH


def test_ordinary_columns_stay_quiet(read):
    plain = {"km": [5, 6, 7], "tap": [0, 1, 0], "colour": ["red", "blue", "red"], "year": [1990, 2000, 2010]}
    assert (
        read(lines(**plain, in_service=True, outage=False, layer="cable", parallel=1, value=[7, 3, 2]))
        == RING
    )


def test_lines_that_are_all_switched_off_are_named(read):
    with pytest.warns(UserWarning, match="Ignored 'status'"):
        read(lines(status=0), weighted=False)


def test_what_may_change_the_weights_is_named(read):
    with pytest.warns(UserWarning, match="Ignored 'value'.*weight='weight' or weight='value'"):
        assert read(lines(value=[1, 2, 3])) == RING
    assert read(lines(value=[1, 2, 3]), weight="weight") == RING
    assert read(lines(value=[1, 2, 3]), weight="value") == {(1, 2): 1, (2, 3): 2, (1, 3): 3}
    with pytest.warns(UserWarning, match="Ignored 'num_parallel'.*Multiply the weights by it"):
        assert read(lines(num_parallel=[2, 1, 1])) == RING
    assert read(lines(weight=[14, 3, 2])) == RING | {(1, 2): 14}
    assert read(lines(num_parallel=[2, 1, 1]), weighted=False) == dict.fromkeys(RING, 1)


ONE_ARC = {(1, 2): 7, (2, 1): 7, (2, 3): 3, (3, 2): 3, (3, 1): 2}
JSON = {"nodes": [1, 2, 3], "edges": lines().to_dict("records")}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (lines(directed=[False, False, True]).to_csv(), ONE_ARC),
        (lines(oneway=["no", "no", "yes"]).to_csv(), ONE_ARC),
        (lines(bidirectional=[1, 1, 0]).to_csv(), ONE_ARC),
        (lines(Type=["", "Undirected", "Directed"]).to_csv(), ONE_ARC),
        (json.dumps(JSON | {"edges": lines(directed=[0, 0, 1]).to_dict("records")}), ONE_ARC),
        (json.dumps(JSON | {"options": {"type": "directed"}}), {(1, 2): 7, (2, 3): 3, (3, 1): 2}),
    ],
)
def test_a_stated_direction_is_used(save, content, expected):
    with pytest.raises(ValueError, match="directed=True"):
        read_network(save(content))
    assert edges(read_network(save(content), directed=True)) == expected


def test_direction_in_a_comment_is_used(save):
    assert edges(read_network(save("# directed: false\n1 2 7\n2 3 3\n"))) == PATH
    assert not read_network(save("# directed\na b Undirected\nb c Undirected\n"), weighted=False).directed
    with pytest.raises(ValueError, match="directed=True"):
        read_network(save("# directed\n1 2 3\n2 3\n"), layout="adjacency_list")


def test_a_direction_that_cannot_be_used_is_named():
    with pytest.warns(UserWarning, match='Ignored \'direction\'.*"directed" or "undirected"'):
        Network(lines(direction=["both", "both", "forward"]))
    assert edges(Network(lines(direction=["undirected", "undirected", "directed"]), directed=True)) == ONE_ARC
    with pytest.warns(UserWarning, match="Ignored 'directed', which contradicts"):
        Network(graph(lines(directed=[False, False, True])))
    assert edges(Network(graph(lines(directed=False)))) == RING


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_the_bare_arcs_of_a_directed_graph_are_named(kind):
    arcs = kind([(1, 2), (3, 2)])
    for view in (arcs.edges, arcs.in_edges, arcs.edges(data=True)):
        with pytest.warns(UserWarning, match="directed=True, or symmetrize=True"):
            Network(view)
        assert edges(Network(view, directed=True)) == {(1, 2): 1, (3, 2): 1}
        assert edges(Network(view, symmetrize=True)) == {(1, 2): 1, (2, 3): 1}
    assert not Network(arcs.to_undirected().edges).directed


def gexf(node="/>", edge=None):
    last = f'<edge source="3" target="1" weight="2" {edge}' if edge else ""
    return (
        f'<gexf><graph><nodes><node id="1"/><node id="2"/><node id="3" {node}</nodes><edges>'
        f'<edge source="1" target="2" weight="7"/><edge source="2" target="3" weight="3"/>{last}</edges></graph></gexf>'
    )


PAJEK = "*Vertices 3\n*Edges\n1 2 7\n2 3 3\n"
NODES = [{"id": 1}, {"id": 2}, {"id": 3, "in_service": False}]
MENDED = {
    "grid table": ((DATA / "out-of-service.csv").read_text(), "'in_service'", "3,1,2,False\n", PATH),
    "pajek relations": (
        (DATA / "relations.net").read_text(),
        "'relation'.*':1', ':2'",
        '*Edges :2 "kilometres"\n1 3 90\n',
        {(1, 2): 2, (2, 3): 2},
    ),
    "pajek times": (PAJEK + "3 1 2 [5-9]\n", "'interval'", "3 1 2 [5-9]\n", PATH),
    "pajek vertex": (PAJEK.replace("*E", '3 "3" [1-4]\n*E'), "'node interval'", "[1-4]", PATH),
    "pajek attribute": (PAJEK + "3 1 2 status off\n", "'status'", " status off", RING),
    "gexf lifetime": (gexf(edge='end="1999"/>'), "'interval'.*1999", 'end="1999"', RING),
    "gexf spells": (
        gexf(edge='><spells><spell start="4"/></spells></edge>'),
        "'interval'",
        'start="4"',
        RING,
    ),
    "gexf kind": (gexf(edge='kind="road"/>'), "'kind'", 'kind="road"', RING),
    "gexf node": (gexf(node='start="4"/>'), "'node interval'", 'start="4"', PATH),
    "dead bus": (json.dumps(JSON | {"nodes": NODES}), "'node in_service'", ', "in_service": false', RING),
    "hyperedges": (
        json.dumps(JSON | {"hyperedges": [[1, 2, 3]]}),
        "'hyperedges'",
        ', "hyperedges": [[1, 2, 3]]',
        RING,
    ),
    "unnamed switch": ("% sym posweighted\n1 2 7 1\n2 3 3 1\n3 1 2 0\n", "'4'", "3 1 2 0\n", PATH),
}


@pytest.mark.parametrize("name", MENDED)
def test_each_formats_own_marks_are_named_until_removed(save, name):
    content, message, removed, expected = MENDED[name]
    with pytest.warns(UserWarning, match=f"Ignored {message}.*[Rr]emove"):
        read_network(save(content))
    assert edges(read_network(save(content.replace(removed, "")))) == expected


def test_removals_in_a_konect_file_are_named(save):
    with pytest.warns(UserWarning, match="'-1', '1'"):
        read_network(save("% sym dynamic\n1 2 1 10\n2 3 1 11\n2 3 -1 12\n"), weighted=False)


@pytest.mark.parametrize(
    "content",
    [
        PAJEK.replace("*Edges", '*Edges :1 "cables"').replace("2 3 3", '*Edges :1\n2 3 3 w 5 l "[1-2]"'),
        PAJEK.replace("*Edges", "*Arcs 0\n*Edges 2"),
        f"*Network grid\n{PAJEK}\n*Partition zone\n*Vertices 3\n1\n1\n2\n*Vector kV\n*Vertices 3\n.4\n.4\n20\n",
        f"*Partition zone\n*Vertices 3\n1\n1\n2\n*Network grid\n{PAJEK}",
        "% sym posweighted\n1 2 7 100\n2 3 3 200\n" * 2,
        "1 2 7\n2 1 7\n2 3 3\n3 2 3\n",
    ],
)
def test_harmless_marks_stay_quiet(save, content):
    assert edges(read_network(save(content))) == PATH


def test_graphml_weights_are_used_however_they_are_declared(save):
    text = (DATA / "node-key.graphml").read_text()
    as_xml_attribute = text.replace('><data key="weight">6</data>', ' weight="6">')
    for content in (text, as_xml_attribute, text.replace('id="weight"', 'id="other"')):
        assert edges(read_network(save(content))) == {("a", "b"): 1.5, ("b", "c"): 6}


@pytest.mark.parametrize(
    "content",
    [
        (DATA / "double-circuit.csv").read_text(),
        "from to weight\n1 2 7\n1 2 7\n2 3 3\n",
        "from to weight\n1 2 7\n2 1 7\n2 3 3\n",
        PAJEK + "2 1 7\n",
    ],
)
def test_a_double_circuit_is_named_and_can_be_added_up(save, content):
    with pytest.warns(UserWarning, match='repeats="sum"'):
        assert edges(read_network(save(content))) == PATH
    assert edges(read_network(save(content), repeats="sum")) == PATH | {(1, 2): 14}
    assert edges(read_network(save(content), repeats="max")) == PATH


def test_weights_saved_beside_the_edges_are_named(save):
    pairs = np.array([[1, 2], [2, 3], [3, 1]])
    path = save(written(np.savez, edges=pairs, weights=[7, 3, 2]))
    with pytest.warns(UserWarning, match="Ignored 'weights'.*third column.*variable="):
        read_network(path)
    assert edges(read_network(path, variable="edges")) == dict.fromkeys(RING, 1)
    assert edges(read_network(save(written(np.savez, np.c_[pairs, [7, 3, 2]])), layout="edges")) == RING


def test_a_kind_between_the_ends_is_named(save):
    ring = dict.fromkeys([("p", "q"), ("q", "r"), ("r", "s"), ("p", "s")], 1)
    with pytest.raises(ValueError, match="source=1, target=3") as refusal:
        read_network(DATA / "ring.sif")
    assert "weighted=False" not in str(refusal.value)
    with pytest.warns(UserWarning, match="source=1, target=3"):
        read_network(DATA / "ring.sif", weighted=False)
    assert edges(read_network(DATA / "ring.sif", source=1, target=3)) == ring
    numbered = save("1 pp 2\n2 pp 3\n3 pp 4\n4 pp 1\n")
    with pytest.warns(UserWarning, match='source=1, target=3.*layout="edges"'):
        read_network(numbered)
    assert edges(read_network(numbered, source=1, target=3)) == dict.fromkeys(
        [(1, 2), (2, 3), (3, 4), (1, 4)], 1
    )
    assert len(read_network(numbered, layout="edges")) == 5
    with pytest.warns(UserWarning, match="Ignored '2', which holds 'pd', 'pp'"):
        read_network(save("a pp b\nb pp c\nc pd a\na pp d\n"), source=1, target=3)


TOTALS = (DATA / "totals.csv").read_text()


@pytest.mark.parametrize(
    "content",
    [
        TOTALS,
        TOTALS.replace("Total", "Gesamt"),
        TOTALS.replace(",14", ","),
        "0 4 1 5\n4 0 2 6\n1 2 0 3\n5 6 3 14",
    ],
)
def test_a_margin_of_totals_is_named(save, content):
    with pytest.warns(UserWarning) as caught:  # the grand total is also a self-loop
        read_network(save(content))
    assert "totals, remove its row and column" in str(caught[0].message)
    mended = "\n".join(row[: max(row.rfind(","), row.rfind(" "))] for row in content.splitlines()[:-1])
    assert read_network(save(mended), layout="matrix").adjacency.toarray().tolist() == MATRIX.tolist()


def test_a_hub_is_no_margin():
    assert len(Network(nx.to_numpy_array(nx.windmill_graph(2, 3)))) == 5


@pytest.mark.parametrize(
    "content",
    [
        (DATA / "group-headings.csv").read_text(),
        ",Front,,Back\n,a,b,c\na,0,2,1\nb,2,0,3\nc,1,3,0\n",
        ",,X,Y,Z\n,,a,b,c\nX,a,0,2,1\nY,b,2,0,3\nZ,c,1,3,0\n",
    ],
)
def test_group_headings_are_passed_over(save, content):
    assert edges(read_network(save(content))) == {("a", "b"): 2, ("a", "c"): 1, ("b", "c"): 3}


def edited(data, old, new):
    """A workbook with ``old`` replaced once in each part of its markup."""
    with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        assert any(old in book.read(name) for name in book.namelist())
        for name in book.namelist():
            copy.writestr(name, new.join(book.read(name).rsplit(old, 1)))
    return stream.getvalue()


def test_a_formulas_placeholder_is_named_until_it_is_computed(save):
    data = (DATA / "uncomputed-formula.xlsx").read_bytes()
    with pytest.warns(UserWarning, match="never computed.*recalculate"):
        read_network(save(data))
    assert read_network(save(edited(data, b"</f><v>0<", b"</f><v>0.25<"))).edge_count == 3
    assert read_network(save(edited(data, b' fullCalcOnLoad="1"', b""))).edge_count == 2  # a computed 0


def test_hidden_rows_are_named_until_deleted_or_shown(save):
    book = openpyxl.load_workbook(io.BytesIO(written(lines().to_excel)))
    book.active.row_dimensions[4].hidden = True
    ods = written(lines().to_excel, engine="odf")
    filtered = edited(ods, b"<table:table-row>", b'<table:table-row table:visibility="filter">')
    for content in (written(book.save), filtered):
        with pytest.warns(UserWarning, match="hidden or filtered rows.*Delete or show"):
            assert edges(read_network(save(content))) == RING
    assert edges(read_network(save(ods))) == RING
    book.active.delete_rows(4)
    assert edges(read_network(save(written(book.save)))) == PATH


def as_xlsx(rows, struck=None, merged=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["H9"].font = openpyxl.styles.Font(strike=True)  # an empty cell does not count
    if struck:
        book.active.cell(struck[0] + 1, struck[1] + 1).font = openpyxl.styles.Font(strike=True, bold=True)
    if merged:
        book.active.merge_cells(None, merged[0] + 1, merged[1] + 1, merged[0] + 1, merged[1] + 2)
    return written(book.save)


def as_xls(rows, struck=None, merged=None, hidden=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("lines")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if value == "#N/A":
                sheet.row(i).set_cell_error(j, "#N/A!")
            elif value is not None:
                sheet.write(i, j, value, xlwt.easyxf(f"font: struck_out {int((i, j) == struck)}"))
        sheet.row(i).hidden = i == hidden
    if merged:
        sheet.merge(merged[0], merged[0], merged[1], merged[1] + 1)
    return written(book.save)


def as_ods(rows, struck=None, merged=None):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, line in (("ce1", "none"), ("ce2", "solid")):
        book.automaticstyles.addElement(look := style.Style(name=name, family="table-cell"))
        look.addElement(style.TextProperties(textlinethroughstyle=line))
    book.spreadsheet.addElement(sheet := table.Table(name="lines"))
    for i, row in enumerate(rows):
        sheet.addElement(cells := table.TableRow())
        for j, value in enumerate(row):
            content = {"valuetype": "float", "value": value} if isinstance(value, int) else {}
            if isinstance(value, str):
                content = {"valuetype": "string", "stringvalue": value}
            look, span = "ce2" if (i, j) == struck else "ce1", 2 if (i, j) == merged else 1
            cells.addElement(table.TableCell(stylename=look, numbercolumnsspanned=span, **content))
    return written(book.write)


LISTED = [["from", "to", "weight"], [1, 2, 7], [2, 3, 3], [3, 1, 2]]


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_struck_out_cells_are_named_until_deleted_or_restored(save, write):
    with pytest.warns(UserWarning, match="struck-out cells.*Delete them, or remove the line"):
        assert edges(read_network(save(write(LISTED, struck=(3, 2))))) == RING
    assert edges(read_network(save(write(LISTED)))) == RING
    assert edges(read_network(save(write(LISTED[:3])))) == PATH


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_a_merged_number_is_named_and_a_merged_title_is_not(save, write):
    rows = [[None, "a", "b", "c"], ["a", 0, 5, None], ["b", 0, 0, 1], ["c", 0, 0, 0]]
    with pytest.warns(UserWarning, match="merged cells.*fill in each"):
        assert len(edges(read_network(save(write(rows, merged=(1, 2))), directed=True))) == 2
    rows[1][3] = 5
    assert len(edges(read_network(save(write(rows)), directed=True))) == 3
    assert edges(read_network(save(write([["Our grid"], *LISTED], merged=(0, 0))))) == RING


def test_an_old_workbooks_hidden_rows_are_named(save):
    with pytest.warns(UserWarning, match="hidden or filtered rows"):
        assert edges(read_network(save(as_xls(LISTED, hidden=3)))) == RING


@pytest.mark.parametrize("write", [as_xlsx, as_xls])
def test_an_error_counts_only_where_it_bears_on_the_links(save, write):
    remarks = [[*row, remark] for row, remark in zip(LISTED, ["owner", "A", "#N/A", "B"], strict=True)]
    assert edges(read_network(save(write(remarks)))) == RING
    with pytest.raises(ValueError, match=r"line 4\) is not a finite"):
        read_network(save(write([*LISTED[:3], [3, 1, "#N/A"]])))
    with pytest.warns(UserWarning, match="errors such as #N/A"):
        matrix = [[None, "a", "b", "c"], ["a", 0, 5, "#N/A"], ["b", 5, 0, 1], ["c", "#N/A", 1, 0]]
        assert edges(read_network(save(write(matrix)))) == {("a", "b"): 5, ("b", "c"): 1}


def test_other_sheets_neither_block_nor_warn(save, monkeypatch):
    assert read_network(DATA / "error-on-other-sheet.xlsx", sheet="E").edge_count == 3
    with pytest.raises(ValueError, match="'edges', 'notes'.*sheet="):
        read_network(DATA / "other-sheet-too-large.xlsx")
    assert read_network(DATA / "other-sheet-too-large.xlsx", sheet="edges").edge_count == 10
    for engine in ("odf", "openpyxl"):
        with pd.ExcelWriter(stream := io.BytesIO(), engine=engine) as book:
            lines().to_excel(book, sheet_name="R&D")
            pd.DataFrame(np.ones((300 if engine == "openpyxl" else 2, 20))).to_excel(book, sheet_name="notes")
        content = stream.getvalue()
        if engine == "odf":
            huge = b'<table:table-row table:number-rows-repeated="1000000" table:visibility="filter">'
            content = edited(content, b"<table:table-row>", huge)
        else:
            monkeypatch.setattr(files, "MAX_BYTES", 50_000)
        assert edges(read_network(save(content), sheet="R&D")) == RING
        with pytest.raises(ValueError, match="over the limit"):
            read_network(save(content), sheet="notes")


def test_other_variables_neither_block_nor_warn(save, tmp_path, monkeypatch):
    variables = {"A": MATRIX, "large": np.zeros((300, 300))}
    hdf5storage.savemat(str(hdf5 := tmp_path / "hdf5.mat"), variables, store_python_metadata=False)
    with h5py.File(hdf5, "a") as file:
        file["odd"] = h5py.SoftLink("/nowhere")
    classic = written(savemat, variables, do_compression=True)
    odd = bytearray(written(savemat, {"odd": MATRIX})[128:])
    odd[16] = 99  # a class that does not exist
    with zipfile.ZipFile(npz := io.BytesIO(written(np.savez_compressed, **variables)), "a") as archive:
        archive.writestr("odd.npy", "damaged")
        archive.writestr("notes.txt", "no array")
    monkeypatch.setattr(files, "MAX_BYTES", 100_000)
    for content in (classic + odd, hdf5.read_bytes(), npz.getvalue()):
        assert read_network(save(content), variable="A").adjacency.toarray().tolist() == MATRIX.tolist()
        with pytest.raises(ValueError, match="over the limit"):
            read_network(save(content), variable="large")
        with pytest.raises(ValueError, match="exactly one of 'A', 'large'"):
            read_network(save(content), variable="typo")


@pytest.mark.parametrize(
    ("skew", "options"), [(0, {}), (1e-8, {}), (1, {"directed": True}), (1, {"symmetrize": True})]
)
def test_a_dense_matrix_is_read_within_the_memory_that_it_is_charged(save, monkeypatch, skew, options):
    random = np.random.default_rng(0).random((400, 400)) * (1 - np.eye(400))
    path = save(written(savemat, {"A": random + random.T + skew * random}))
    monkeypatch.setenv("HETSYNC_MEMORY_GB", "0.0205")
    tracemalloc.start()
    try:
        read_network(path, **options)
        assert tracemalloc.get_traced_memory()[1] < 20.5e6
    finally:
        tracemalloc.stop()
    monkeypatch.setenv("HETSYNC_MEMORY_GB", "0.02")
    with pytest.raises(ValueError, match="HETSYNC_MEMORY_GB"):
        read_network(path, **options)


def test_a_matrix_with_the_receiver_in_the_row_is_turned_as_the_manual_says(save):
    network = read_network(save(",a,b,c\na,0,0,0\nb,2,0,0\nc,0,3,0\n"), directed=True)
    turned = Network(network.adjacency.T, network.labels, directed=True)
    assert edges(turned) == {("a", "b"): 2, ("b", "c"): 3}
