"""One number per node, from a table or an array."""

import os
from collections.abc import Collection
from typing import Any

import numpy as np

from ..common.checks import FloatArray
from ..inputs.readers.arrays import choose
from ..inputs.readers.files import opened
from ..inputs.readers.formats import load
from ..inputs.readers.text import Text
from ..inputs.shapes.cells import find_name, is_index, is_number, is_numbering, label_key, plain, to_numbers
from ..inputs.shapes.labelled import find_nodes
from ..inputs.shapes.layouts import could_name_nodes
from ..inputs.shapes.options import Options, flag
from ..inputs.shapes.tables import Table
from .network import Network

_LABEL_NAMES = ("node", "label", "name", "id", "nodeid", "vertex")
_VALUE_NAMES = ("delta", "δ", "mismatch", "value")


def read_node_values(
    path: str | os.PathLike[str],
    network: Network,
    *,
    column: str | None = None,
    label_column: str | None = None,
    ignore_surplus: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    comments: str = "#%",
    sheet: str | None = None,
    variable: str | None = None,
) -> FloatArray:
    """Read a table of labels and numbers, and return the numbers in the order of ``network.labels``.

    The arguments from ``decimal`` on are those of :func:`read_network`.

    Args:
        path: Text or a workbook with one row per node, in any order, with or without a header. If the
            nodes are only numbered, a bare column or a NumPy or MATLAB vector in their order will do.
        network: The network whose labels the rows are matched to.
        column: The column of values, by name or, without a header, by number from 1. The default is the
            one named delta, δ, mismatch or value, or else the only other column of numbers.
        label_column: The column of labels. The default is the one that names the most nodes.
        ignore_surplus: Skip rows of nodes that the network lacks, as after ``largest_component=True``.

    Raises:
        ValueError: If nodes are missing, surplus or repeated, which it names, or the file is unreadable.
    """
    options = Options(decimal=decimal, encoding=encoding, comments=comments, sheet=sheet, variable=variable)
    ignore_surplus = flag("ignore_surplus", ignore_surplus)
    if not isinstance(network, Network):
        raise ValueError("network must be a Network; wrap a graph or a matrix in Network().")
    nodes = set(map(label_key, network.labels))
    with opened(path) as data:
        table = _table(data, len(network), options)
        if all(len(row) == 1 for row in table.rows):
            _label_in_order(table, network)
            column = None  # there is only one
        for row in table.rows:
            if row[0].startswith("'") and label_key(row[0][1:]) in nodes:  # as as_text() wrote it
                row[0] = row[0][1:]
        header = _header(table, nodes)
        names = header or [str(i + 1) for i in range(len(table.rows[-1]))]
        columns = dict(zip(names, table.columns(len(names)), strict=True))
        if label_column is None:
            label_column = "1" if names == ["1", "2"] else _label_column(columns, nodes, column)
        labels = columns.pop(find_name(names, label_column, "label_column"))
        rows = find_nodes(labels, network.labels, ignore_surplus)
        cells = columns[_value_column(columns) if column is None else find_name(columns, column, "column")]
        cells = [cells[row] for row in rows]
        return np.array(to_numbers(cells, lambda i: table.place(rows[i]), options.decimal, table.decimal))


def column_names(path: str | os.PathLike[str], network: Network, **options: Any) -> list[str]:
    """Return the header of a table of node values, if it has one. The options are :func:`read_node_values`'s."""
    about_file = {name: value for name, value in options.items() if name in Options.__annotations__}
    with opened(path) as data:
        table = _table(data, len(network), Options(**about_file))
        return _header(table, set(map(label_key, network.labels))) if len(table.rows[-1]) > 1 else []


def _table(data: bytes, size: int, options: Options) -> Table:
    content = load(data, options)
    if isinstance(content, str):
        text = Text(content, options.comments)
        if options.decimal == "," and all(map(is_number, filter(None, text.lines[1:]))):
            text.separator = ";"  # a bare column, whose commas separate nothing
        return text.table()
    vectors = [name for name in content if np.size(content[name]) == size]
    array = np.squeeze(choose(content, options.variable, vectors, f"the values of {size} nodes"))
    if array.ndim != 1:
        raise ValueError(f"The array has shape {array.shape}; save a vector with one value for each node.")
    return Table.of([value] for value in array)


def _label_in_order(table: Table, network: Network) -> None:
    """Put the nodes' labels before a bare column."""
    if not is_number(table.rows[0][0]):
        table.take_header()
    if not is_numbering(network.labels):
        raise ValueError("The nodes have labels, so give two columns: a node's label and its value.")
    if len(table.rows) != len(network):
        raise ValueError(f"Give {len(network)} values; got {len(table.rows)} from {table.place(0)} on.")
    table.rows = [[str(label), *row] for label, row in zip(network.labels, table.rows, strict=True)]


def _header(table: Table, nodes: Collection[int | str]) -> list[str]:
    """Remove and return the header, which is sought among the rows above the first that names a node."""
    found: list[tuple[bool, int]] = []
    for i, row in enumerate(table.rows[:30]):
        named = any(plain(cell) in _LABEL_NAMES + _VALUE_NAMES and cell not in nodes for cell in row)
        numbers = any(map(is_number, row))
        if label_key(row[0]) in nodes or (numbers and row[0] and not named and found):
            break
        if named or not numbers or not row[0]:
            found.append((named, i))
    if not found:
        return []
    table.start_at(max(found)[1])
    return table.take_header()


def _label_column(columns: dict[str, list[str]], nodes: Collection[int | str], column: str | None) -> str:
    taken = _VALUE_NAMES if column is None else (plain(column),)
    keys = {name: list(map(label_key, cells)) for name, cells in columns.items() if plain(name) not in taken}
    # A row count must not stand in for labels that fail to match.
    if any(plain(name) in _LABEL_NAMES for name in keys):
        keys = {name: labels for name, labels in keys.items() if not is_index(name)}
    matches = {name: len(set(labels).intersection(nodes)) for name, labels in keys.items()}
    best = [name for name in keys if matches[name] == max(matches.values())]
    if best and is_index(best[0]) and is_numbering(keys[best[0]]) and len(columns) > 2:
        best += [name for name in keys if could_name_nodes(columns[name])]
    if not best or (matches[best[0]] and any(keys[name] != keys[best[0]] for name in best)):
        raise ValueError(f"Which of {list(columns)} holds the labels? Name it with label_column=.")
    return best[0]


def _value_column(columns: dict[str, list[str]]) -> str:
    others = [name for name in columns if plain(name) not in _LABEL_NAMES and not is_index(name)]
    found = [name for name in others if plain(name) in _VALUE_NAMES]
    found = found or [name for name in others if any(map(is_number, columns[name]))]
    if len(found) != 1:
        raise ValueError(f"Which of {found or list(columns)} holds the values? Name it with column=.")
    return found[0]
