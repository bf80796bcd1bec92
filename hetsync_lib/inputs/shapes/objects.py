"""The objects that stand for a network. pandas and igraph are known by their methods, and never imported."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from .attributes import graph_links
from .cells import is_numbering, warn
from .edge_lists import edge_list_links, named_ends
from .layouts import table_links
from .links import Links
from .matrices import array_links, check_not_edges, match_sides, matrix_links
from .options import Options
from .tables import Table


def object_links(graph: Any, options: Options) -> Links:
    """Read a graph of networkx or igraph, a DataFrame, a list of edges or a matrix."""
    if isinstance(graph, str | os.PathLike):
        raise ValueError("Network() takes a graph or a matrix; use read_network() for a file.")
    if isinstance(graph, nx.Graph):
        nodes = list(graph.nodes(data=True))
        links = graph_links(nodes, list(graph.edges(data=True)), graph.is_directed(), options)
        return replace(links, labels=list(graph))
    if hasattr(graph, "get_edgelist"):
        nodes = [(node.index, node.attributes()) for node in graph.vs]
        edges = [(edge.source, edge.target, edge.attributes()) for edge in graph.es]
        return graph_links(nodes, edges, graph.is_directed(), options)
    if hasattr(graph, "itertuples"):
        return _frame_links(graph, options)
    if sparse.issparse(graph):
        return array_links(graph, options)
    of_digraph = re.fullmatch(r"(Out|In)(Multi)?Edge(Data)?View", type(graph).__name__)
    if of_digraph and not (options.directed or options.symmetrize):
        warn("Read a directed graph's arcs as edges. Pass directed=True, or symmetrize=True to confirm.")
    if isinstance(graph, nx.reportviews.OutEdgeView):
        graph = list(graph(data=True))  # without a multigraph's keys, which would pass for weights
    if isinstance(graph, Mapping) or hasattr(graph, "to_frame"):
        raise ValueError("A dict or a Series is no network yet. Pass networkx.Graph(a_dict), or a DataFrame.")
    if isinstance(graph, Iterable) and not hasattr(graph, "shape"):
        graph = list(graph)
        if _lists_edges(graph, options):
            links = edge_list_links(Table.of(graph), options)
            ends = {str(end): end for row in graph for end in row[:2] if isinstance(end, tuple | frozenset)}
            return replace(links, labels=[ends.get(str(label), label) for label in links.labels])
    array = _numbers(graph)
    if array is None and isinstance(graph, np.ndarray):
        array = graph
    if array is None or not array.ndim:
        raise ValueError(f"A network is a graph, a list of edges or a real matrix; got {graph!r:.80}.")
    if array.shape == (2, 3) and not options.layout:  # as likely three edges in columns, or part of a matrix
        return matrix_links(array, options)
    return array_links(array, options)


def _frame_links(frame: Any, options: Options) -> Links:
    """Read a DataFrame as its CSV file would be read, but without making text of a matrix."""
    heads = frame.columns.tolist()
    stubs = frame.index.tolist()
    edges = options.layout == "edges" or options.source is not None or (named_ends(heads) and heads != stubs)
    if len(heads) == len(stubs) and not edges and (matrix := _numbers(frame)) is not None:
        labels, order = match_sides(heads, stubs)
        if is_numbering(stubs):
            check_not_edges(matrix[:, order], options)
        return matrix_links(matrix[:, order], options, labels)
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    return table_links(Table.of([frame.columns, *rows]), replace(options, header=True))


def _lists_edges(rows: list[Any], options: Options) -> bool:
    """Whether a list holds pairs or triples that are not the rows of a small matrix."""
    if not rows or not all(isinstance(row, list | tuple) and len(row) in (2, 3) for row in rows):
        return False
    if options.layout:
        return options.layout == "edges"
    array = _numbers(rows)
    if array is None or len(rows) > len(rows[0]):
        return True
    like_a_matrix = array[0, 0] == array[-1, -1] and np.array_equal(array, array.T)
    return isinstance(rows[0], tuple) and array.shape != (3, 3) and not like_a_matrix


def _numbers(values: Any) -> np.ndarray | None:
    """``values`` as an array of real numbers, if it is one. A masked entry is NaN."""
    try:
        array = np.asarray(values)
        if np.ma.is_masked(values):
            return values.astype(float).filled(np.nan)
        return array if array.dtype.kind in "biufc" or array.dtype.names else array.astype(float)
    except (TypeError, ValueError):
        return None
