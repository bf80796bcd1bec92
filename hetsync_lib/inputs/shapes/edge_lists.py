"""A table with one edge in each row: SNAP, KONECT, Gephi, networkx, pandas, R and spreadsheets."""

import re
import unicodedata
from collections.abc import Hashable, Iterable

from .cells import is_fraction, is_index, is_number, is_numbering, label_key, plain, to_labels, warn
from .headers import KONECT, end_columns, take_names
from .links import Links
from .options import Options
from .tables import Table
from .weights import WEIGHT_NAMES, attribute_cells, to_weights, weight_name

_ATTRIBUTE = re.compile(r"'([^']*)'\s*:\s*(?:np\.\w+\()?(?:'([^']*)'|([^,)}]*))")
_ADJACENCY_LIST = (
    ' If each row is a node and its neighbours, an adjacency list, pass layout="adjacency_list".'
)


def edge_list_links(table: Table, options: Options) -> Links:
    """Read one edge from each row."""
    header = take_names(table, options)
    columns = table.columns(len(header)) if header else table.columns(len(table.rows[-1]), _ADJACENCY_LIST)
    if len(columns) < 2:
        raise ValueError("An edge list needs two columns, set apart by commas, semicolons, tabs or spaces.")
    names = header or [str(i + 1) for i in range(len(columns))]
    first, second = end_columns(names, table.rows, options)
    notes = "\n".join(table.comments).lower()
    konect = KONECT.match(notes)
    if is_numbering([name for name in names if not is_index(name)]):
        if not (options.layout or options.source or options.weight or konect):
            _check_unnamed(columns[first:])
        names = _with_weight_name(names, {first, second}, options)
    sources, targets = columns[first], columns[second]
    for row, (source, target) in enumerate(zip(sources, targets, strict=True)):
        if not source or not target:
            raise ValueError(f"Line {table.lines[row]} lacks a source or a target; complete or remove it.")
    if konect and konect[1] == "bip":  # each side numbers its nodes from 1
        sources, targets = [f"L{node}" for node in sources], [f"R{node}" for node in targets]
    rest = {name: columns[i] for i, name in enumerate(names) if i not in (first, second)}
    if options.weight is None and plain(names[0]) not in WEIGHT_NAMES and is_numbering(columns[0]):
        rest.pop(names[0], None)  # it only counts the rows
    labels, position = number_nodes(name for pair in zip(sources, targets, strict=True) for name in pair)
    starts, ends = [position[name] for name in sources], [position[name] for name in targets]
    cells = _weight_cells(rest, options) or ["1"] * len(starts)
    weights = to_weights(cells, starts, ends, table.place, options, table.decimal)
    return Links(labels, starts, ends, weights, _stated_direction(notes, rest), repeats_are_usual=True)


def number_nodes(mentions: Iterable[str]) -> tuple[list[Hashable], dict[str, int]]:
    """The labels, ascending if they are integers and else by first mention, and each name's position."""
    names = dict.fromkeys(mentions)
    label_of = dict(zip(names, to_labels(names), strict=True))
    labels = list(dict.fromkeys(label_of.values()))
    if isinstance(labels[0], int):
        labels.sort(key=label_key)
    if gaps := [name for name in ("NA", "NaN", "nan", "None", "NULL", "#N/A") if name in names]:
        warn(f"{gaps[0]!r} was read as a node. If it marks a missing one, remove its rows.")
    spelled: dict[str, object] = {}
    for label in labels:
        spelling = " ".join(unicodedata.normalize("NFKC", str(label)).casefold().rstrip(".").split())
        if (other := spelled.setdefault(spelling, label)) != label:
            warn(f"{other!r} and {label!r} were read as two nodes; respell one if not.")
            break
    position = {label: i for i, label in enumerate(labels)}
    return labels, {name: position[label] for name, label in label_of.items()}


def _check_unnamed(columns: list[list[str]]) -> None:
    """Refuse columns without names, unless they are plainly source, target and perhaps weight."""
    counted = len(columns) == 3 and is_numbering(columns[0])
    index_first = counted and any(not is_number(cell) for cell in set(columns[1]) & set(columns[2]))
    if len(columns) > 3 or index_first or any(map(is_fraction, columns[0][:100])):
        raise ValueError(
            f"This table of {len(columns[0])} rows and {len(columns)} columns is neither a square matrix nor a "
            'plain edge list. Pass layout="edges" if its rows start with source, target and weight, or else '
            "name the columns, as in source=2, target=3. Put quotes around labels that contain blanks."
            + _ADJACENCY_LIST
        )


def _with_weight_name(names: list[str], ends: set[int], options: Options) -> list[str]:
    """Of columns without names, the third holds the weights if the first two hold the ends."""
    data = [i for i, name in enumerate(names) if not is_index(name)]
    if options.weight is not None or len(data) < 3 or ends != set(data[:2]):
        return names
    return ["weight" if i == data[2] else name for i, name in enumerate(names)]


def _weight_cells(columns: dict[str, list[str]], options: Options) -> list[str]:
    """The weights, from a column of their own or from networkx's ``{'weight': 2}``; none if there are none."""
    dicts = [name for name, cells in columns.items() if all(cell.startswith("{") for cell in cells)]
    named = [name for name in columns if plain(name) in WEIGHT_NAMES or name == options.weight]
    if dicts and set(named) <= set(dicts):
        return attribute_cells([_attributes(cell) for cell in columns[dicts[-1]]], options)
    name = weight_name({name: cells[:100] for name, cells in columns.items()}, options)
    return [] if name is None else columns[name]


def _attributes(cell: str) -> dict[str, str]:
    outermost = re.sub(r"\{[^{}]*\}", "", cell[1:].replace('"', "'"))
    return {name: text or number.strip() for name, text, number in _ATTRIBUTE.findall(outermost)}


def _stated_direction(notes: str, columns: dict[str, list[str]]) -> bool | list[bool] | None:
    """What Gephi's Type column or a comment says about direction."""
    for cells in columns.values():
        if plain(cells[0]) in ("directed", "undirected", "mutual"):
            return [plain(cell) == "directed" for cell in cells]
    stated = re.search(r"(?m)^[#%]\s*(sym|asym|bip|directed|undirected)\b", notes)
    return stated[1] in ("asym", "directed") if stated else None
