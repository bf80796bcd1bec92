"""Which column or attribute holds the weights, and what they are."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .cells import find_name, is_index, is_number, plain, some, to_cell, to_number, to_numbers, warn
from .options import Options

_SURE = ("weight", "weights", "edgeweight")
WEIGHT_NAMES = (*_SURE, "value", "w", "strength")
_ROW_NAMES = ("id", "key", "name", "networkxkey")
_ZERO = re.compile(r"-?0([.,]0*)?([eE][+-]?0+)?")
TRUTH = {"true": "1", "false": "0", "np.true_": "1", "np.false_": "0"}


def weight_name(samples: Mapping[str, Sequence[str]], options: Options) -> str | None:
    """Choose among columns, given the first cells of each. ``None`` makes every weight 1."""
    if options.weight is not None:
        return find_name(samples, options.weight, "weight")
    found = [name for name in samples if plain(name) in _SURE]
    found = found or [name for name in samples if plain(name) in WEIGHT_NAMES]
    if len(found) > 1 and options.weighted:
        raise ValueError(f"Any of {some(found)} may hold the weights. Choose with weight=.")
    if found:
        return found[0]
    others = [name for name in samples if plain(name) not in _ROW_NAMES and not is_index(name)]
    numeric = [name for name in others if any(map(is_number, samples[name]))]
    if numeric and options.weighted:
        choices = " or ".join(f"weight={name!r}" for name in numeric[:10])
        warn(
            f"Read every weight as 1, though the edges carry numbers. Pass {choices} to use them, "
            "or weighted=False to confirm."
        )
    return None


def attribute_cells(edges: Sequence[Mapping[str, object]], options: Options) -> list[str]:
    """Each edge's weight among its attributes. As in networkx, an edge without one has weight 1."""
    examples = {name: value for edge in edges for name, value in edge.items() if value is not None}
    name = weight_name({name: [to_cell(value)] for name, value in examples.items()}, options)
    if name is None:
        return ["1"] * len(edges)
    values = [edge.get(name) for edge in edges]
    if options.weighted and (missing := sum(value is None for value in values)):
        warn(f"{missing} of {len(edges)} edges have no {name!r}, and were given weight 1.")
    return [_weight_cell(value, options) for value in values]


def to_weights(
    cells: Sequence[str],
    sources: Sequence[int],
    targets: Sequence[int],
    place: Callable[[int], str],
    options: Options,
    usual: str = ".",
) -> list[float]:
    """Read the weights of the links from ``sources`` to ``targets``. A loop's need not be a number."""
    cells = [TRUTH.get(cell.lower(), cell) for cell in cells]
    for i in np.flatnonzero(np.equal(sources, targets)):
        cells[i] = "1" if to_number(cells[i]) or to_number(cells[i], ",") else "0"
    if options.weighted:
        return to_numbers(
            cells, place, options.decimal, usual, ", or pass weighted=False to make every edge 1"
        )
    return [0.0 if _ZERO.fullmatch(cell) else 1.0 for cell in cells]


def _weight_cell(value: Any, options: Options) -> str:
    if value is None:
        return "1"
    if not isinstance(value, str | np.complexfloating):
        with suppress(TypeError, ValueError, OverflowError):
            value = float(value)  # such as a Fraction or SymPy's sqrt(2)
    return to_cell(value, options.decimal or ".")
