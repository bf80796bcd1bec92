"""GraphML, GEXF, GML, node-link JSON and Pajek, as nodes and edges with attributes."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, fromstring

import networkx as nx

from ..shapes.attributes import Attributes, Edge, graph_links
from ..shapes.cells import label_key, warn
from ..shapes.links import Links
from ..shapes.options import Options
from .files import check_entries, check_nodes, parsing
from .text import words

_GEXF_TIMES = ("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals")
_PAJEK_SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_PAJEK_TIMES = re.compile(r'"[^"]*"|(\[[\d*, -]+\])')
_PAJEK_EXTRAS = re.compile(r"(?ims)^\*(partition|vector|cluster|permutation|hierarchy)\b.*?(?=^\*network|\Z)")


def read_xml(text: str, options: Options) -> Links:
    """Read GraphML or GEXF, of any version. networkx would refuse types that it does not know."""
    if "<!ENTITY" in text or "<!ATTLIST" in text:
        raise ValueError("XML entities and defaults are never expanded. Remove the DOCTYPE.")
    check_nodes(len(re.findall(r"<(?:\w+:)?node\s", text)))
    with parsing("XML"):
        root = fromstring(text.strip())
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("graphml", "gexf"):
        raise ValueError(f"This is <{root.tag}> markup; export the network as GraphML, GEXF or CSV.")
    graphs = list(root.iter("graph"))
    if len(graphs) != 1:
        raise ValueError(f"The file holds {len(graphs)} graphs, nested or side by side; export exactly one.")
    if root.find(".//hyperedge") is not None:
        raise ValueError("The file holds hyperedges; replace each by edges between pairs of nodes.")
    nodes = [(node.get("id"), data) for node, data in _xml_attributes(root, "node")]
    edges = [(edge.get("source"), edge.get("target"), data) for edge, data in _xml_attributes(root, "edge")]
    default = graphs[0].get("edgedefault") or graphs[0].get("defaultedgetype", "")
    own = "directed" if root.tag == "graphml" else "type"
    directed = [edge.get(own, default).lower() in ("directed", "true", "1") for edge in root.iter("edge")]
    return graph_links(nodes, edges, directed, options)


def read_gml(text: str, options: Options) -> Links:
    """Read GML, with or without labels and repeated edges."""
    check_nodes(len(re.findall(r"\bnode\s*\[", text)))
    text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    for pattern, mended in (
        (r"\bdirected\b", "Directed"),  # hides it from networkx
        (r"\bgraph\s*\[", "graph [ multigraph 1 directed 1 "),  # keeps every edge as it is written
        (r"\bNP\.FLOAT\d+\(([^)]*)\)", r"\1"),  # as networkx writes NumPy's numbers
        (r"(?<![\w.])(\d+)(?=[eE][+-]?\d)", r"\1.0"),  # networkx reads 1e-05 as 1 and an attribute named e
    ):
        parts = re.split(r'("[^"]*")', text)
        parts[::2] = [re.sub(pattern, mended, unquoted) for unquoted in parts[::2]]
        text = "".join(parts)
    with parsing("GML"):
        graph = nx.parse_gml(text, label="id")
    directed = bool(graph.graph.get("Directed"))
    return graph_links(list(graph.nodes(data=True)), list(graph.edges(data=True)), directed, options)


def read_json(text: str, options: Options) -> Links:
    """Read node-link JSON, as networkx and D3 write it."""
    with parsing("JSON"):
        content = json.loads(text)
    keys = [key for key in ("links", "edges") if isinstance(content, dict) and content.get(key)]
    if len(keys) != 1 or "nodes" not in content:
        raise ValueError(
            'Only node-link JSON is read, with "nodes" and either "links" or "edges". Save it with '
            "networkx.node_link_data, or load it yourself and pass the graph or DataFrame to Network()."
        )
    with parsing("node-link JSON"):
        nodes = list(map(_json_attributes, content["nodes"]))
        edges = map(_json_attributes, content[keys[0]])
        listed = [(str(edge.pop("source")), str(edge.pop("target")), edge) for edge in edges]
    ends = {end for edge in listed for end in edge[:2]}
    columns = {key: [str(node.get(key)) for node in nodes] for key in ("id", "key", "name", "label")}
    ids = next((names for names in columns.values() if ends <= set(names)), columns["id"])
    if not all("id" in node for node in nodes) and not ends <= set(ids):
        ids = [str(i) for i in range(len(nodes))]  # D3 refers to nodes by position
    if content.get("hyperedges"):
        warn("Ignored 'hyperedges'. Replace each by edges between pairs of nodes, or remove them.")
    directed = _json_attributes(content).get("type") == "directed" or content.get("directed")
    return graph_links(list(zip(ids, nodes, strict=True)), listed, directed, options)


def read_pajek(text: str, options: Options) -> Links:
    """Read every section of links. networkx runs ``*Arcs`` and ``*Edges`` together, and misreads the lists."""
    nodes: dict[int, Attributes] = {}
    edges: list[Edge] = []
    directed: list[bool] = []
    section = "*network"
    options.ignore("Pajek", "weight")
    check_entries(len(text) // 4)
    text = _PAJEK_EXTRAS.sub(lambda extra: "\n" * extra[0].count("\n"), text)

    def vertex(word: str) -> int:
        if not isinstance(key := label_key(word), int) or key not in nodes:
            raise ValueError(f"Line {line}: {word!r:.60} is not a vertex from 1 to {len(nodes)}; mend it.")
        return key

    for line, content in enumerate(text.split("\n"), 1):
        cells = words(content)
        if not cells or cells[0].startswith(("%", "#")):
            continue
        interval = "".join(_PAJEK_TIMES.findall(content)) or None
        if cells[0].startswith("*"):
            section = cells[0].lower()
            marks = {
                "weight": "1",
                "relation": "".join(re.findall(r":\s*\d+", content)[:1]) or None,
            }  # *Edges :2
            row = 0
            if section not in _PAJEK_SECTIONS or (nodes and section in ("*network", "*vertices")):
                raise ValueError(f"Line {line} starts {section}; export a single network as a .net file.")
            if section == "*vertices":
                if len(cells) < 2 or not cells[1].isdecimal():
                    raise ValueError(f"Line {line} must give the number of vertices, as in *Vertices 10.")
                check_nodes(float(cells[1]))
                nodes = {i: {"name": i} for i in range(1, int(cells[1]) + 1)}
        elif section == "*vertices":
            nodes[vertex(cells[0])] = {"name": cells[:2][-1], "interval": interval}
        elif section == "*matrix":
            row += 1
            if len(cells) != len(nodes) or row > len(nodes):
                raise ValueError(f"Line {line} does not fit a square matrix of {len(nodes)} rows; mend it.")
            edges += [(row, i, marks | {"weight": cell}) for i, cell in enumerate(cells, 1) if cell != "0"]
        elif section.endswith("list"):
            edges += [(vertex(cells[0]), vertex(end), marks) for end in cells[1:]]
        elif section != "*network":
            source, target, *styles = [*cells, "", ""]
            if styles[0] and not (styles[0].isalpha() and styles[1]):  # "1 2 c Red" has no weight
                styles.insert(0, "weight")
            data = dict(zip(styles[::2], styles[1::2], strict=False))
            data.pop("w", None)  # a drawn width
            edges.append((vertex(source), vertex(target), marks | data | {"interval": interval}))
        directed += [not section.startswith("*edges")] * (len(edges) - len(directed))
    return graph_links(list(nodes.items()), edges, directed, replace(options, weight=None))


def _xml_attributes(root: Element, tag: str) -> Iterator[tuple[Element, Attributes]]:
    """Each node or edge with its attributes, even those declared for something else or not at all."""
    keys = [key for key in root.iter("key") if key.get("for", "all") in (tag, "all")]
    keys += root.findall(f".//attributes[@class='{tag}']/attribute")
    declared = [*root.iter("key"), *keys]
    names = {key.get("id"): key.get("attr.name") or key.get("title") or key.get("id", "") for key in declared}
    defaults = {names[key.get("id")]: key.findtext("default") or None for key in keys}
    if any("weight" in element.attrib for element in root.iter(tag)):
        defaults["weight"] = defaults.get("weight") or "1"  # Gephi leaves out a weight of 1
    for element in root.iter(tag):
        values: dict[str, set[str]] = {}
        for item in element.findall("data") + element.findall("attvalues/attvalue"):
            name = item.get("key") or item.get("for") or item.get("id", "")
            values.setdefault(names.get(name, name), set()).add(item.get("value", item.text or ""))
        data = {name: " or ".join(sorted(over_time)) or None for name, over_time in values.items()}
        if drawn := element.findtext(f".//{tag.title()}Label", "").strip():  # by yEd
            data.setdefault("label", drawn)
        own = {name: element.attrib[name] for name in ("label", "weight", "kind") if name in element.attrib}
        spells = [element, *element.findall("spells/spell")]
        times = [spell.attrib[name] for spell in spells for name in _GEXF_TIMES if name in spell.attrib]
        yield element, {"interval": str(times) if times else None} | defaults | data | own


def _json_attributes(item: object) -> dict[str, object]:
    """A node's or an edge's attributes, also where they are nested one level down."""
    if not isinstance(item, dict):
        return {"id": item}
    nests = ("attributes", "data", "metadata", "properties", "options")
    nested = [item[key] for key in nests if isinstance(item.get(key), dict)]
    return {name: value for part in (*nested, item) for name, value in part.items()}
