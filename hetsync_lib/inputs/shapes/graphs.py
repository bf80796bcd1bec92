"""Nodes and edges that carry attributes, as in graph libraries and their file formats."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

from numpy.typing import ArrayLike

from .cells import plain, to_labels
from .links import Links
from .options import Options
from .weights import attribute_cells, to_weights

Attributes = Mapping[str, object]


def graph_links(
    ids: Sequence[Hashable],
    labels: Sequence[Hashable],
    edges: Iterable[tuple[Hashable, Hashable, Attributes]],
    directed: ArrayLike | None,
    options: Options,
) -> Links:
    """Read edges whose ends are among ``ids``."""
    options.ignore("a graph", "layout", "header", "source", "target")
    position = {node: i for i, node in enumerate(ids)}
    if len(position) < len(ids):
        raise ValueError("Several nodes share an id; give each its own.")
    sources, targets, attributes = [], [], []
    for source, target, data in edges:
        for end in (source, target):
            if end not in position:
                raise ValueError(
                    f"An edge ends at {end!r}, which is not a node; declare it or mend the edge."
                )
        sources.append(position[source])
        targets.append(position[target])
        attributes.append(data)

    def place(i: int) -> str:
        return f"the edge from {labels[sources[i]]!r} to {labels[targets[i]]!r}"

    cells = attribute_cells(attributes, options)
    return Links(
        list(labels), sources, targets, to_weights(cells, sources, targets, place, options), directed
    )


def best_labels(ids: Sequence[Hashable], nodes: Sequence[Attributes]) -> list[Hashable]:
    """The nodes' ``label`` or else ``name``, if every node has its own, and else their ids."""
    for key in ("label", "name"):
        names = [next((node[name] for name in node if plain(name) == key), None) for node in nodes]
        labels = to_labels("" if name is None else name for name in names)
        if "" not in labels and len(set(labels)) == len(ids):
            return labels
    return to_labels(ids)
