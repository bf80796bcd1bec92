"""Read notebook parameters, which papermill often hands over as text. Text is parsed, never evaluated."""

import json
import os
import re
from typing import Any

import networkx as nx
import numpy as np

from ...common.checks import FloatArray, finite_array, require_memory, whole
from ...inputs.shapes.labelled import is_labelled
from ...inputs.shapes.options import flag
from ...systems.network import Network
from ...systems.network_files import read_network
from ...systems.system import decompose_mismatch, node_values, random_mismatch
from ...systems.value_files import read_node_values

FAMILIES = ("path", "ring", "star", "complete", "random")
_FILE_OPTIONS = {"header", "variable", "decimal", "encoding", "comments", "sheet"}


def unset(value: Any) -> bool:
    """Tell whether a parameter was left at, or set back to, its default."""
    return value is None or (isinstance(value, str) and value.strip().lower() in ("", "none", "null"))


def is_file(value: Any) -> bool:
    """Tell whether a parameter names an existing file."""
    return isinstance(value, str | os.PathLike) and os.path.isfile(value)


def parse_numbers(name: str, value: Any) -> FloatArray:
    """Read a list of numbers, or text such as ``[1, -2e-1]`` or ``1 -0.2``."""
    if is_labelled(value):
        raise ValueError(f"{name} is taken in order here, and its labels would be lost. Give a plain list.")
    if isinstance(value, str):
        value = re.findall(r"[^\s,;]+", value.strip().strip("[]()").replace("−", "-"))
    return finite_array(name, value)


def parse_node_values(name: str, value: Any, network: Network) -> FloatArray:
    """Read numbers as :func:`parse_numbers` does, or by label from a Series, a dict or its JSON text."""
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = _json(name, value)
    return node_values(name, value, network) if is_labelled(value) else parse_numbers(name, value)


def parse_options(name: str, value: Any) -> dict[str, Any]:
    """Read a dict, or its JSON text."""
    if unset(value):
        return {}
    options = _json(name, value) if isinstance(value, str) else value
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
    ``random:N:SEED``. ``read_options`` are keyword arguments for :func:`read_network`, or for
    :class:`Network` if there is no file.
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
    options = parse_options("read_options", read_options)
    try:
        if isinstance(value, str | os.PathLike):
            return read_network(value, **options)
        if isinstance(value, Network) and flag("weighted", options.get("weighted", True)):
            return value  # with its cached spectrum
        if _is_pairs(value) and options.get("layout") is None:
            graph = nx.MultiGraph() if options.get("repeats") else nx.Graph()
            directed = flag("directed", options.get("directed", False))
            value = _sorted_graph(value, graph.to_directed() if directed else graph)
        return Network(value, **{name: options[name] for name in options.keys() - _FILE_OPTIONS})
    except (TypeError, ValueError) as error:
        hint = """In a notebook, arguments go in read_options, such as '{"symmetrize": true}'."""
        raise ValueError(f"{error} {hint}") from None


def parse_delta(value: Any, network: Network, seed: int) -> FloatArray:
    """Read δ from a list, a dict, ``random``, ``random:SEED``, or a file of node values, whose pattern is taken."""
    if is_file(value):
        return decompose_mismatch(read_node_values(value, network)).delta
    if isinstance(value, str) and (drawn := re.fullmatch(r"random(?::(\d+))?", value.strip())):
        return random_mismatch(len(network), int(drawn[1] or seed))
    return parse_node_values("delta, unless it is 'random' or an existing file,", value, network)


def _is_pairs(value: Any) -> bool:
    """Whether ``value`` is a list of pairs, and not the matrix of two nodes."""
    if not isinstance(value, list) or not all(
        isinstance(row, list | tuple) and len(row) == 2 for row in value
    ):
        return False
    return not (len(value) == 2 and value[0][0] == value[1][1] == 0 and value[0][1] == value[1][0])


def _sorted_graph(pairs: list[Any], graph: nx.Graph) -> nx.Graph:
    """Fill ``graph`` with typed pairs. Its nodes are sorted, numbers first, since a typed δ goes by their order."""
    graph.add_nodes_from(
        sorted({node for pair in pairs for node in pair}, key=lambda n: (isinstance(n, str), n))
    )
    graph.add_edges_from(pairs)
    return graph


def _json(name: str, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"{name} is not valid JSON ({error}); got {text!r:.80}.") from None
