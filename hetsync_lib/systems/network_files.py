"""Read a network from a file."""

import os
from collections import Counter

import numpy as np

from ..inputs.readers.files import check_entries, check_nodes, opened
from ..inputs.readers.formats import read_links
from ..inputs.shapes.cells import some
from ..inputs.shapes.links import settle
from ..inputs.shapes.options import Options
from .network import Network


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

    Graph files are GraphML, GML, GEXF, Pajek and node-link JSON. Nodes keep the file's order, except that an
    edge list of integers is sorted. Labels are integers if all of them are, else strings; a matrix without
    labels gets 0, 1, …. The keyword arguments are needed only where a file can be read in two ways, and the
    message then names the one that decides. Whatever else bears on the links is named in a warning.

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
            By default, equal repeats count once, with a warning, and unequal ones are refused.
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
        links = read_links(data, options)
        check_nodes(len(links.labels))
        check_entries(np.size(links.weights))
        if repeated := [label for label, count in Counter(links.labels).items() if count > 1]:
            raise ValueError(f"Several nodes share a label: {some(repeated)}. Give each its own.")
        adjacency, labels = settle(links, options)
    del data, links  # the network needs their memory
    return Network(adjacency, labels, directed=options.directed)
