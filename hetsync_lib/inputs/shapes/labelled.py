"""Values that carry their nodes' labels, which then decide their order."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from .cells import label_key, some

#: What a spreadsheet would take for a formula, a number, a date or a truth value, and we for a comment.
_NOT_TEXT = re.compile(
    r"[\W\d_]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W?\d", re.I
)


def as_text(label: Hashable) -> int | str:
    """Spell a label for a CSV file. An apostrophe keeps it text in a spreadsheet, and is dropped on reading."""
    if isinstance(key := label_key(label), int) and abs(key) < 10**15:
        return key
    return f"'{label}" if _NOT_TEXT.match(str(label)) else str(label)


def is_labelled(values: object) -> bool:
    """Whether ``values`` is a dict, or a pandas Series or DataFrame."""
    return isinstance(values, Mapping) or hasattr(values, "iloc")


def split_labels(values: Any) -> tuple[list[Hashable], list[Any]]:
    """The labels of labelled ``values``, and the value or row of each."""
    if isinstance(values, Mapping):
        return list(values), list(values.values())
    return values.index.tolist(), values.to_numpy().tolist()


def in_node_order(name: str, values: Any, labels: Sequence[Hashable]) -> Any:
    """Return labelled ``values`` as a list in the order of ``labels``, and any others as they are."""
    if not is_labelled(values):
        return values
    names, items = split_labels(values)
    try:
        return [items[i] for i in find_nodes(names, labels)]
    except ValueError as error:
        raise ValueError(
            f"{name} is matched to the nodes by its labels. {error} If its labels mean nothing and it is in "
            "the order of network.labels, pass a plain list of its values."
        ) from None


def find_nodes(names: Sequence[Any], labels: Sequence[Any], ignore_surplus: bool | None = None) -> list[int]:
    """The position in ``names`` of each of a network's ``labels``. ``None`` offers no way to ignore a surplus."""
    if set(names) != set(labels):
        names = list(map(label_key, names))
        labels = list(map(label_key, labels))
    nodes = set(labels)
    counts = Counter(names)
    if len(nodes) < len(labels):
        raise ValueError("Some of the network's labels read the same as text; give each node its own.")
    for step in (1, -1):
        if set(names) == {node + step if isinstance(node, int) else None for node in nodes}:
            raise ValueError(
                f"The values are numbered from {min(names)}, one off from the nodes. If they "
                f"are the same, first set network = Network(network, labels=[n{step:+} for n in network.labels])."
            )
    faults = []
    if missing := [node for node in labels if node not in counts]:
        faults.append(f"Missing nodes: {some(missing)}; add a value for each.")
    if repeated := [node for node in labels if counts[node] > 1]:
        faults.append(f"Repeated nodes: {some(repeated)}; keep one value for each.")
    if not ignore_surplus and (surplus := [name for name in counts if name not in nodes]):
        option = "" if ignore_surplus is None or missing else ", or pass ignore_surplus=True"
        faults.append(f"Surplus nodes, not in the network: {some(surplus)}; mend or remove them{option}.")
    if faults:
        raise ValueError(" ".join(faults))
    position = {name: i for i, name in enumerate(names)}
    return [position[node] for node in labels]
