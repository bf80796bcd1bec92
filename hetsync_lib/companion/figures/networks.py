"""A network, with its nodes coloured by their mismatch."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy import sparse

from ...common.checks import BoolArray, FloatArray
from ...systems.network import Network
from ...systems.system import NodeValues, node_values
from .fonts import make_legible
from .style import BLACK, GREY


def draw_network(
    ax: Axes, network: Network, delta: NodeValues, *, limit: float | None = None, colourbar: bool = True
) -> None:
    """Draw the nodes from blue (negative δ) to red, up to ±``limit``. Labels are plain text, up to 40 nodes."""
    delta, count, xy = node_values("delta", delta, network), len(network), node_positions(network)
    _draw_links(ax, network, xy)
    limit, size = limit or float(np.abs(delta).max()), float(np.clip(3600 / count, 4, 300))
    nodes = ax.scatter(xy[:, 0], xy[:, 1], size, delta, edgecolors=BLACK, linewidths=0.5, zorder=2)
    nodes.set(cmap="RdBu_r", clim=(-limit, limit))
    if count <= 40:
        _label_nodes(ax, network, xy, size, dark=np.abs(delta) > 0.55 * limit)
    ax.set(xlim=(-1.25, 1.25), ylim=(-1.75 if colourbar else -1.25, 1.25))
    ax.set_aspect("equal", anchor="N")
    ax.set_axis_off()
    if colourbar:
        bar = ax.inset_axes((0.1, 0.04, 0.8, 0.04))
        ax.figure.colorbar(nodes, cax=bar, label="Mismatch $\\delta_i$", orientation="horizontal")


def _draw_links(ax: Axes, network: Network, xy: FloatArray) -> None:
    """Draw each link as thick as its weight. Up to 200 arcs get an arrowhead, pointing at the node that they drive."""
    links = (network.adjacency if network.directed else sparse.triu(network.adjacency)).tocoo()
    widths = (0.4 + 0.9 * links.data / links.data.max()) * min(1.0, 4 / len(network) ** 0.5)
    tails, heads = xy[links.row], xy[links.col]
    segments = list(np.stack([tails, heads], axis=1))
    ax.add_collection(LineCollection(segments, colors=GREY, linewidths=widths, zorder=1))
    if network.directed and links.nnz <= 200:
        for tail, head in zip(tails, heads, strict=True):
            arrow = {"arrowstyle": "-|>", "color": GREY, "linewidth": 0, "mutation_scale": 16}
            ax.annotate("", tail + 0.75 * (head - tail), tail, arrowprops=arrow, zorder=1)


def _label_nodes(ax: Axes, network: Network, xy: FloatArray, size: float, dark: BoolArray) -> None:
    """Write short labels inside their nodes, and longer ones above."""
    texts = []
    for (x, y), label, on_dark in zip(xy, map(str, network.labels), dark, strict=True):
        inside = len(label) <= 2
        text = ax.annotate(
            label if len(label) <= 14 else label[:13] + "…",
            xy=(x, y),
            xytext=(0, -0.5 if inside else 5 + size**0.5 / 2),
            textcoords="offset points",
            color="white" if inside and on_dark else BLACK,
            ha="center",
            va="center",
            fontsize=8.5 if len(network) <= 12 else 5.5,
            parse_math=False,
        )
        texts.append(text)
    make_legible(texts)


def node_positions(network: Network) -> FloatArray:
    """Place the nodes within ±1: a path in a line, a small ring or dense graph on a circle, others by distance."""
    count, graph = len(network), nx.from_scipy_sparse_array(network.adjacency + network.adjacency.T)
    links = graph.number_of_edges()
    ends = [node for node, degree in graph.degree if degree == 1]
    if links == count - 1 and len(ends) == 2 and count <= 12:
        order = np.argsort(nx.shortest_path(graph, *ends))
        return np.column_stack([np.zeros(count), np.linspace(1, -1, count)[order]])
    if count <= 12 and (links > 1.5 * count or (links == count and not ends)):
        angle = np.pi / 2 - 2 * np.pi * np.arange(count) / count
        return np.column_stack([np.cos(angle), np.sin(angle)])
    layout = nx.kamada_kawai_layout if count <= 120 else nx.spectral_layout  # the first is better, but slow
    places = layout(graph, weight=None)
    if 120 < count <= 400:
        places = nx.spring_layout(graph, pos=places, weight=None, seed=0)
    xy = np.array([*places.values()])
    return (2 * xy - xy.max(axis=0) - xy.min(axis=0)) / np.maximum(np.ptp(xy, axis=0), 0.2)
