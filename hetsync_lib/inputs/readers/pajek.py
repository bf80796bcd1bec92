"""Pajek files. networkx's reader runs ``*Arcs`` and ``*Edges`` together, and misreads the list forms."""

from ..shapes.cells import label_key
from ..shapes.graphs import best_labels
from ..shapes.links import Links
from ..shapes.options import Options
from ..shapes.weights import to_weights
from .files import check_entries, check_nodes
from .text import words

_SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(text: str, options: Options) -> Links:
    """Read the vertices and every section of edges, arcs, lists or matrix rows."""
    names: list[str] = []
    entries: list[tuple[int, int, str, bool, int]] = []  # source, target, weight, directed, line
    section, row = "*network", 0
    options.ignore("Pajek", "layout", "header", "source", "target", "weight")
    check_entries(len(text) // 4)

    def vertex(word: str) -> int:
        if not isinstance(key := label_key(word), int) or not 1 <= key <= len(names):
            raise ValueError(f"Line {line}: {word!r:.60} is not a vertex from 1 to {len(names)}; mend it.")
        return key - 1

    for line, content in enumerate(text.split("\n"), 1):
        cells = words(content)
        if not cells or cells[0].startswith(("%", "#")):
            continue
        if cells[0].startswith("*"):
            section, row = cells[0].lower(), 0
            if section not in _SECTIONS or (names and section in ("*network", "*vertices")):
                raise ValueError(f"Line {line} starts {section}; export a single network as a .net file.")
            if section == "*vertices":
                if len(cells) < 2 or not cells[1].isdecimal():
                    raise ValueError(f"Line {line} must give the number of vertices, as in *Vertices 10.")
                check_nodes(float(cells[1]))
                names = [str(i + 1) for i in range(int(cells[1]))]
        elif section == "*vertices":
            names[vertex(cells[0])] = cells[:2][-1]
        elif section in ("*edgeslist", "*arcslist"):
            entries += [
                (vertex(cells[0]), vertex(end), "1", section == "*arcslist", line) for end in cells[1:]
            ]
        elif section == "*matrix":
            if len(cells) != len(names) or row >= len(names):
                raise ValueError(f"Line {line} does not fit a square matrix of {len(names)} rows; mend it.")
            entries += [(row, i, cell, True, line) for i, cell in enumerate(cells) if cell != "0"]
            row += 1
        elif section != "*network":
            source, target, weight, *styles = [*cells, "", ""]
            if not weight or (weight.isalpha() and any(styles)):  # "1 2 c Red" has a colour but no weight
                weight = "1"
            entries.append((vertex(source), vertex(target), weight, section == "*arcs", line))
    if not entries:
        raise ValueError("The file holds no edges; check how it was exported.")
    sources, targets, written, directed, lines = zip(*entries, strict=True)
    weights = to_weights(written, sources, targets, lambda i: f"line {lines[i]}", options)
    labels = best_labels(range(1, len(names) + 1), [{"name": name} for name in names])
    return Links(labels, sources, targets, weights, directed)
