"""Tell a network file's format from its content."""

import re

from ..shapes.links import Links
from ..shapes.options import Options
from .arrays import read_matrix_market, read_npy, read_npz
from .files import decode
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


def read_links(data: bytes, options: Options) -> Links:
    """Return the links in a file's content."""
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
