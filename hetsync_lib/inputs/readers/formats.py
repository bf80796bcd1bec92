"""Tell a network file's format from its content."""

import re

from ..shapes.links import Links
from ..shapes.options import Options
from .arrays import MATPOWER, Variables, load_mat, load_npy, load_npz, read_matrix_market, variable_links
from .files import decode
from .graphs import read_gml, read_json, read_pajek, read_xml
from .text import read_table_links
from .workbooks import is_workbook, sheet_text

#: How text formats that are not read begin, and what to say of each.
_UNREAD = {
    r"(?m)^\s*mpc\.(bus|branch)\s*=": MATPOWER,
    r"\A\s*(strict )?(di)?graph\b[^\n,;]*\{": "DOT is not read. Export the network as GraphML.",
    r"\A>>(graph|sparse)6<<": "graph6 and sparse6 are not read. Export the network as GraphML.",
    r"\A(LEDA\.GRAPH|(?i:dl[\s,]+n\s*=))": "LEDA and UCINET are not read. Export the network as Pajek.",
    r"\A(\\documentclass|\s*\\begin\{|[╙╟]── )": "This is LaTeX or a drawing. Export the network as GraphML.",
    r"\A.*\n[ \d]+\n[RPI][SU]A +\d": "Harwell–Boeing is not read. Pass scipy.io.hb_read(path) to Network().",
    r"(?m)^# GMT .*\n#.*\n.* \d+\n.* \{.*\}$": "A multiline adjacency list is not read. Save it as GraphML.",
}


def load(data: bytes, options: Options) -> str | Variables:
    """Return the part of a file that is asked for, as text or as arrays."""
    if is_workbook(data):
        options.ignore("a workbook, which has sheet=", "variable")
        return sheet_text(data, options)
    options.ignore("a file that is no workbook", "sheet")
    if data.startswith(b"PK\x03\x04"):
        return load_npz(data, options.variable)
    # MATLAB's version 4 has no signature, and starts with a small type code.
    if re.match(rb"MATLAB \d\.\d MAT-file|[\0-\x34]\0\0\0.{8}[\0\1]\0\0\0", data, re.DOTALL):
        return load_mat(data, options.variable)
    options.ignore("a file without variables", "variable")
    if data.startswith(b"\x93NUMPY"):
        return {options.variable or "": load_npy(data)}
    return decode(data, options.encoding)


def read_links(data: bytes, options: Options) -> Links:
    """Return the links in a file's content."""
    text = load(data, options)
    if not isinstance(text, str):
        return variable_links(text, options)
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
