"""What a source says about its links besides their ends, in a table's columns or a graph's attributes.

One rule holds for all sources: whatever bears on which links exist, their direction or their weight is used,
or is named in a warning. A reader passes on what its format says under the names below, and judges nothing.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import compress, islice
from operator import ne
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .cells import find_name, is_index, is_number, plain, some, to_cell, to_labels, to_numbers, warn
from .links import Links
from .options import Options
from .tables import Table

Attributes = Mapping[str, object]
Node = tuple[Any, Any]  #: an id and its ``Attributes``
Edge = tuple[Any, Any, Any]  #: two ids and their ``Attributes``
Columns = dict[str, Sequence[Any]]  #: one value for each link, or ``None`` where it has none

_SURE = ("weight", "weights", "edgeweight")
WEIGHT_NAMES = (*_SURE, "value", "w", "strength")
TRUTH = {"true": "1", "false": "0", "np.true_": "1", "np.false_": "0"}
_ROW_NAMES = ("id", "key", "name", "networkxkey")
_ZERO = re.compile(r"-?0([.,]0*)?([eE][+-]?0+)?")
_YES = {"1", "true", "yes", "y", "on", "closed", "active", "enabled", "in service"}
_NO = {"0", "false", "no", "n", "off", "open", "inactive", "disabled", "out of service"}
_SWITCH = r".*(status|inservice|enabled)|(is)?(active|closed|online|connected|energi[sz]ed|available)|on"
_SELECTOR = (
    r"(is)?(outofservice|outage|open|offline|inactive|disabled|deleted|removed)|state|sign"
    r"|(edge|link|interaction|relation)?(type|kind|layer)|relation(ship)?|interaction"
    r"|(node|time)?interval|timeset|spells|(start|end)(date|time|year)?|valid(from|to|until)"
)
_MULTIPLIER = r"(n|num|numberof)?(parallel|circuits)|multiplicity"


def attribute_links(links: Links, columns: Columns, options: Options, table: Table | None = None) -> Links:
    """Give ``links`` the weights and directions that ``columns`` hold, and name what else bears on them."""
    weight = _weight_name(columns, options)
    values = ["1"] * len(links.sources) if weight is None else columns[weight]
    if options.weighted and (missing := sum(value is None for value in values)):
        warn(f"{missing} of {len(values)} edges have no {weight!r}, and were given weight 1.")
    links.weights = _weights(links, values, options, table)
    coupling = np.not_equal(links.weights, 0) & np.not_equal(links.sources, links.targets)
    for name, values in columns.items():
        arcs = _directions(name, values)
        if not arcs and name != weight:
            _name_if_it_bears(name, list(compress(values, coupling)), options.weighted and bool(weight))
        elif arcs and links.directed is None:
            links.directed = arcs
        elif arcs and np.any(np.array(arcs) != links.directed):
            _ignored(name, "contradicts the graph's own direction", "Declare each link's direction there")
    return links


def graph_links(nodes: list[Node], edges: list[Edge], directed: ArrayLike | None, options: Options) -> Links:
    """Read edges between the ids of ``nodes``."""
    options.ignore("a graph", "layout", "header", "source", "target")
    position = {node: i for i, (node, _) in enumerate(nodes)}
    if len(position) < len(nodes):
        raise ValueError("Several nodes share an id; give each its own.")
    if strays := [end for edge in edges for end in edge[:2] if end not in position]:
        raise ValueError(f"An edge ends at {strays[0]!r}, which is not a node; declare it or mend the edge.")
    sources = [position[edge[0]] for edge in edges]
    targets = [position[edge[1]] for edge in edges]
    for name, values in to_columns([data for _, data in nodes]).items():
        if plain(name) in ("inservice", "enabled", "interval"):  # a node takes its links with it
            _name_if_it_bears(f"node {name}", values)
    links = Links(_best_labels(nodes), sources, targets, 1.0, directed)
    return attribute_links(links, to_columns([edge[2] for edge in edges]), options)


def to_columns(items: Sequence[Attributes]) -> Columns:
    """Sort the attributes of ``items`` by name."""
    names = dict.fromkeys(name for item in items for name, value in item.items() if value is not None)
    return {name: [item.get(name) for item in items] for name in names}


def _name_if_it_bears(name: str, values: Sequence[object], scalable: bool = False) -> None:
    """Judge a column that is not used, by its name or, if it holds words such as yes and no, by those."""
    key, words = plain(name), Counter(_words(values))
    if scalable and re.fullmatch(_MULTIPLIER, key) and words.keys() - {"1", ""}:
        _ignored(name, "counts parallel links", "Multiply the weights by it")
    if key == "direction" and words.keys() - {"both", ""}:
        _ignored(name, "may make links one-way", 'List each from its driver, as "directed" or "undirected"')
    flags = words.keys() <= {*_YES, *_NO, ""}
    if re.fullmatch(r"v?\d+|u", key):  # a column without a name, or ANDES's switch
        selects = flags or (key != "u" and not any(map(is_number, words)))
    else:  # under a name, 0 and 1 are more likely to be numbers, unless most links have 1
        selects = flags and (not words["0"] + words["1"] or 2 * words["1"] > len(values))
    switch = re.fullmatch(_SWITCH, key)
    tells_apart = len(words) > 1 and (selects or switch or re.fullmatch(_SELECTOR, key))
    if tells_apart or (switch and _NO.intersection(words)):
        meaning = f"holds {some(sorted(words))}, and read all links alike"
        _ignored(name, meaning, "Remove those that do not belong")


def _ignored(name: str, meaning: str, way_out: str) -> None:
    warn(f"Ignored {name!r}, which {meaning}. {way_out}, or remove {name!r} if it does not matter.")


def _words(values: Iterable[object]) -> Iterator[str]:
    return (to_cell(value).lower() for value in values)


def _directions(name: str, values: Sequence[object]) -> list[bool]:
    """Whether each link is an arc, if this column says so, as Gephi's Type does."""
    if plain(name) in ("directed", "isdirected", "oneway"):
        return [word in _YES or word == "directed" for word in _words(values)]
    if plain(name) in ("undirected", "bidirectional"):
        return [word not in _YES for word in _words(values)]
    if next(filter(None, _words(values)), "") in ("directed", "undirected", "mutual"):
        return [word == "directed" for word in _words(values)]
    return []


def _weight_name(columns: Columns, options: Options) -> str | None:
    """The column of weights. ``None`` makes every weight 1."""
    if options.weight is not None:
        return find_name(columns, options.weight, "weight")
    likely = [name for name in columns if plain(name) in WEIGHT_NAMES]
    found = [name for name in likely if plain(name) in _SURE] or likely
    if len(found) > 1 and options.weighted:
        raise ValueError(f"Any of {some(found)} may hold the weights. Choose with weight=.")
    for name in sorted(set(likely) - set(found)):
        if options.weighted and any(map(ne, _words(columns[name]), _words(columns[found[0]]))):
            _ignored(name, "may hold the weights", f"Pass weight={found[0]!r} or weight={name!r}")
    if found or not options.weighted:
        return next(iter(found), None)
    others = [name for name in columns if plain(name) not in _ROW_NAMES and not is_index(name)]
    samples = {name: islice((value for value in columns[name] if value is not None), 100) for name in others}
    if numeric := [name for name in others if any(map(is_number, _words(samples[name])))]:
        choices = " or ".join(f"weight={name!r}" for name in numeric[:10])
        warn(f"Read every weight as 1. Pass {choices} to use those numbers, or weighted=False to confirm.")
    return None


def _weights(links: Links, values: Sequence[Any], options: Options, table: Table | None) -> list[float]:
    """As in networkx, an edge without the attribute has weight 1. A loop's need not be a number."""
    cells = [_weight_cell(value, options) for value in values]
    for i in np.flatnonzero(np.equal(links.sources, links.targets)):
        cells[i] = "1" if is_number(cells[i]) and not _ZERO.fullmatch(cells[i]) else "0"
    if not options.weighted:
        return [0.0 if _ZERO.fullmatch(cell) else 1.0 for cell in cells]
    advice = ", or pass weighted=False to make every edge 1"
    if table is None:
        return to_numbers(cells, links.place, options.decimal, ".", advice)
    return to_numbers(cells, table.place, options.decimal, table.decimal, advice)


def _weight_cell(value: Any, options: Options) -> str:
    if not isinstance(value, str | np.complexfloating):
        with suppress(TypeError, ValueError, OverflowError):
            value = 1 if value is None else float(value)  # such as a Fraction or SymPy's sqrt(2)
    cell = to_cell(value, options.decimal or ".")
    return TRUTH.get(cell.lower(), cell)


def _best_labels(nodes: list[Node]) -> list[Hashable]:
    """The nodes' ``label`` or else ``name``, if every node has its own, and else their ids."""
    for key in ("label", "name"):
        names = [next((data[name] for name in data if plain(name) == key), None) for _, data in nodes]
        labels = to_labels("" if name is None else name for name in names)
        if "" not in labels and len(set(labels)) == len(nodes):
            return labels
    return to_labels(node for node, _ in nodes)
