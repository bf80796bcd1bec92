"""Tell a network file's format from its content, and read it."""

import os
import re
from collections import Counter

import numpy as np

from ..network import Network
from ..shapes.cells import some
from ..shapes.links import Links, settle
from ..shapes.options import Options
from .arrays import read_matrix_market, read_npy, read_npz
from .files import check_entries, check_nodes, decode, opened
from .graphs import read_gml, read_json, read_xml
from .matlab import MATPOWER, is_mat, read_mat
from .pajek import read_pajek
from .text import read_table_links
from .workbooks import is_workbook, sheet_text

#: How text formats that are not read begin, and what to say of each.
_UNREAD = {
    r"(?m)^\s*mpc\.(bus|branch)\s*=": MATPOWER,
    r"\A\s*(strict )?(di)?graph\b[^\n,;]*\{": "DOT is not read. Export the network as GraphML.",
    r"\A(>>(graph|sparse)6<<|LEDA\.GRAPH|(?i:dl[\s,]+n\s*=))": (
        "graph6, sparse6, LEDA and UCINET files are not read. Export the network as GraphML or Pajek."
    ),
    r"\A(\\documentclass|\s*\\begin\{|[╙╟]── )": "This is LaTeX or a drawing. Export the network as GraphML.",
    r"\A.*\n[ \d]+\n[RPI][SU]A +\d": "Harwell–Boeing is not read. Pass scipy.io.hb_read(path) to Network().",
    r"(?m)^# GMT .*\n#.*\n.* \d+\n.* \{.*\}$": (
        "A multiline adjacency list is not read. Pass networkx.read_multiline_adjlist(path) to Network()."
    ),
}


def read_network(
    path: str | os.PathLike[str],
    symmetrize: bool = False,
    largest_component: bool = False,
    weighted: bool = True,
    *,
    layout: str | None = None,
    header: bool | None = None,
    source: str | None = None,
    target: str | None = None,
    weight: str | None = None,
    repeats: str | None = None,
    variable: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    comments: str = "#%",
    sheet: str | None = None,
    directed: bool = False,
) -> Network:
    r"""Read a table (text or workbook), an array (NumPy, MATLAB, MatrixMarket) or a graph file.

    Graph files are GraphML, GML, GEXF, Pajek and node-link JSON.

    Nodes keep the file's order, except that an edge list of integers is sorted. Labels are integers if
    all of them are, else strings; a matrix without labels gets 0, 1, …. The keyword arguments are needed
    only where a file can be read in two ways, and the message then names the one that decides.

    Args:
        path: The file, which may be gzipped. Its content tells the format.
        symmetrize: Read a directed network as :math:`(A + A^\top)/2`, so a one-way arc gets half its weight.
        largest_component: Keep only the connected component with the most nodes.
        weighted: If false, every edge has weight 1, also after symmetrizing.
        layout: What a table or array holds: ``"edges"``, ``"matrix"``, ``"laplacian"`` or
            ``"adjacency_list"``.
        header: Whether a table's first row holds names.
        source: The column of each edge's first node, by name or, without a header, by number from 1.
        target: The column of each edge's second node.
        weight: The column or edge attribute that holds the weights.
        repeats: How to merge an edge listed more than once: ``"sum"``, ``"mean"`` or ``"max"``.
            By default, equal repeats count once and unequal ones are refused.
        variable: The matrix to take from a MATLAB or ``.npz`` file, such as ``"A"`` or ``"SC.A"``.
        decimal: The decimal mark, ``"."`` or ``","``.
        encoding: The code page of text that is not Unicode, such as ``"cp1251"``.
        comments: The characters that start a comment line in a table.
        sheet: The name of the sheet to take from a workbook.
        directed: Keep the direction of the links. An arc from u to v, or the entry in row u and column v, means
            that u drives v. The rows of a list that does not state its direction are then arcs.

    Raises:
        ValueError: If the file is missing, too large, damaged or ambiguous, or its network is disconnected,
            or directed without ``directed`` or ``symmetrize``.
    """
    arguments = locals()
    options = Options(**{name: arguments[name] for name in Options.__annotations__})
    with opened(path) as data:
        links = _read_links(data, options)
        check_nodes(len(links.labels))
        check_entries(np.size(links.weights))
        if repeated := [label for label, count in Counter(links.labels).items() if count > 1]:
            raise ValueError(f"Several nodes share a label: {some(repeated)}. Give each its own.")
        return Network(*settle(links, options), directed=options.directed)


def _read_links(data: bytes, options: Options) -> Links:
    if is_workbook(data):
        options.ignore("a workbook, which has sheet=", "variable")
        return read_table_links(sheet_text(data, options), options)
    options.ignore("a file that is no workbook", "sheet")
    if data.startswith(b"PK\x03\x04"):
        return read_npz(data, options)
    if is_mat(data):
        return read_mat(data, options)
    options.ignore("a file without variables", "variable")
    if data.startswith(b"\x93NUMPY"):
        return read_npy(data, options)
    return _text_links(decode(data, options.encoding), options)


def _text_links(text: str, options: Options) -> Links:
    start = text[:100_000]
    for signature, refusal in _UNREAD.items():
        if re.search(signature, start):
            raise ValueError(refusal)
    if re.match(r"\s*%+ ?MatrixMarket", start, re.IGNORECASE):
        return read_matrix_market(text, options)
    if re.match(r"\s*<(\?xml|!|(\w+:)?(graphml|gexf|html|table)\b)", start, re.IGNORECASE):
        return read_xml(text, options)
    if re.match(r'\s*(\{\s*"|\[\s*[\[{])', start):
        return read_json(text, options)
    if re.search(r"(?im)^[ \t]*\*vertices\b", start):
        return read_pajek(text, options)
    if re.search(r"(?m)^[^#%\n]*\bgraph\s*\[", start) and re.search(r"\bnode\s*\[", text):
        return read_gml(text, options)
    return read_table_links(text, options)
