"""Read notebook parameters, which papermill often hands over as text. Text is parsed, never evaluated."""

import json
import os
import re
from typing import Any

import networkx as nx
import numpy as np

from ..checks import FloatArray, finite_array, require_memory, whole
from ..network import Network, as_network
from ..readers import read_network, read_node_values
from ..system import decompose_mismatch, random_mismatch

FAMILIES = ("path", "ring", "star", "complete", "random")


def unset(value: Any) -> bool:
    """Tell whether a parameter was left at, or set back to, its default."""
    return value is None or (isinstance(value, str) and value.strip().lower() in ("", "none", "null"))


def is_file(value: Any) -> bool:
    """Tell whether a parameter names an existing file."""
    return isinstance(value, str | os.PathLike) and os.path.isfile(value)


def parse_numbers(name: str, value: Any) -> FloatArray:
    """Read a list of numbers, or text such as ``[1, -2e-1]`` or ``1 -0.2``."""
    if isinstance(value, str):
        value = re.findall(r"[^\s,;]+", value.strip().strip("[]()").replace("−", "-"))
    return finite_array(name, value)


def parse_options(name: str, value: Any) -> dict[str, Any]:
    """Read a dict, or its JSON text."""
    options = {} if unset(value) else _json(name, value) if isinstance(value, str) else value
    if not isinstance(options, dict):
        raise ValueError(f'{name} must be a mapping such as {{"name": 1}}; got {value!r}.')
    return options


def named_network(family: str, nodes: int, seed: int = 0) -> Network:
    """Build a path, ring, star, complete or random network.

    A random one is the first connected Erdős–Rényi draw, with edge probability 0.7 or, beyond 28
    nodes, a mean degree of 20.
    """
    nodes = whole("The number of nodes", nodes, 2)
    require_memory(
        30 * nodes * (nodes if family == "complete" else 20), f"{family}:{nodes}", "Use fewer nodes"
    )
    if family == "random":
        generator = np.random.default_rng(seed)
        while not nx.is_connected(graph := nx.fast_gnp_random_graph(nodes, min(0.7, 20 / nodes), generator)):
            pass
        return Network(graph)
    builders = {
        "path": nx.path_graph,
        "ring": nx.cycle_graph,
        "star": nx.star_graph,
        "complete": nx.complete_graph,
    }
    return Network(builders[family](range(nodes)))


def parse_network(value: Any, read_options: Any = None) -> Network:
    """Read a network from a file's path, a name, or a list of edges or of matrix rows.

    Names are ``karate`` and ``path:N``, ``ring:N``, ``star:N``, ``complete:N``, ``random:N`` or
    ``random:N:SEED``. ``read_options`` are keyword arguments for :func:`read_network`.
    """
    if isinstance(value, str) and not is_file(value):
        if named := re.fullmatch(rf"({'|'.join(FAMILIES)}):(\d+)(?::(\d+))?", value.strip()):
            return named_network(named[1], int(named[2]), int(named[3] or 0))
        if value == "karate":
            return Network(nx.to_numpy_array(nx.karate_club_graph(), weight=None))
        if not value.lstrip().startswith("["):
            names = ", ".join(f"{family}:6" for family in FAMILIES)
            raise ValueError(
                f"network {value!r} is no file here and no known name. Names look like {names}, karate."
            )
        value = _json("network", value)
    if isinstance(value, str | os.PathLike):
        try:
            return read_network(value, **parse_options("read_options", read_options))
        except (TypeError, ValueError) as error:
            hint = """In a notebook, arguments go in read_options, such as '{"symmetrize": true}'."""
            raise ValueError(f"{error} {hint}") from None
    pairs = isinstance(value, list) and all(isinstance(row, list | tuple) and len(row) == 2 for row in value)
    if pairs and not (len(value) == 2 and value[0][0] == value[1][1] == 0 and value[0][1] == value[1][0]):
        graph = nx.Graph()
        graph.add_nodes_from(
            sorted({node for edge in value for node in edge}, key=lambda n: (isinstance(n, str), n))
        )
        graph.add_edges_from(value)
        value = graph
    return as_network(value)


def parse_delta(value: Any, network: Network, seed: int) -> FloatArray:
    """Read δ from a list, ``random``, ``random:SEED``, or a file of node values, whose pattern is taken."""
    if is_file(value):
        return decompose_mismatch(read_node_values(value, network)).delta
    if isinstance(value, str) and (drawn := re.fullmatch(r"random(?::(\d+))?", value.strip())):
        return random_mismatch(len(network), int(drawn[1] or seed))
    return parse_numbers("delta, unless it is 'random' or an existing file,", value)


def _json(name: str, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"{name} is not valid JSON ({error}); got {text!r:.80}.") from None
