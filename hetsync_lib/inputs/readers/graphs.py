"""GraphML, GEXF, GML and node-link JSON. Of their attributes, only names and weights are interpreted."""

import json
import re
from xml.etree import ElementTree

import networkx as nx

from ..shapes.graphs import best_labels, graph_links
from ..shapes.links import Links
from ..shapes.options import Options
from .files import check_nodes, parsing


def read_xml(text: str, options: Options) -> Links:
    """Read GraphML or GEXF, of any version. networkx would refuse types that it does not know."""
    if "<!ENTITY" in text or "<!ATTLIST" in text:
        raise ValueError(
            "The XML declares entities or defaults, which are never expanded. Remove its DOCTYPE."
        )
    check_nodes(len(re.findall(r"<(?:\w+:)?node\s", text)))
    with parsing("XML"):
        root = ElementTree.fromstring(text.strip())
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("graphml", "gexf"):
        raise ValueError(f"This is <{root.tag}> markup; export the network as GraphML, GEXF or CSV.")
    graphs, nodes, edges = (list(root.iter(tag)) for tag in ("graph", "node", "edge"))
    if len(graphs) != 1:
        raise ValueError(f"The file holds {len(graphs)} graphs, nested or side by side; export exactly one.")
    if root.find(".//hyperedge") is not None:
        raise ValueError("The file holds hyperedges; replace each by edges between pairs of nodes.")
    if root.tag == "graphml":
        read, default, own = _graphml_attributes, graphs[0].get("edgedefault"), "directed"
    else:
        read, default, own = _gexf_attributes, graphs[0].get("defaultedgetype"), "type"
    ids = [node.get("id") for node in nodes]
    ends = [(edge.get("source"), edge.get("target")) for edge in edges]
    listed = [(*pair, data) for pair, data in zip(ends, read(root, "edge"), strict=True)]
    directed = [edge.get(own, default) in ("directed", "true", "1") for edge in edges]
    return graph_links(ids, best_labels(ids, read(root, "node")), listed, directed, options)


def read_gml(text: str, options: Options) -> Links:
    """Read GML, with or without labels and repeated edges."""
    check_nodes(len(re.findall(r"\bnode\s*\[", text)))
    text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    for pattern, mended in (
        (r"\bdirected\b", "arcs"),
        (r"\bgraph\s*\[", "graph [ multigraph 1 directed 1 "),  # keeps every edge as it is written
        (r"\bNP\.FLOAT\d+\(([^)]*)\)", r"\1"),  # as networkx writes NumPy's numbers
        (r"(?<![\w.])(\d+)(?=[eE][+-]?\d)", r"\1.0"),  # networkx reads 1e-05 as 1 and an attribute named e
    ):
        parts = re.split(r'("[^"]*")', text)
        parts[::2] = [re.sub(pattern, mended, unquoted) for unquoted in parts[::2]]
        text = "".join(parts)
    with parsing("GML"):
        graph = nx.parse_gml(text, label="id")
    labels = best_labels(list(graph), list(graph.nodes.values()))
    return graph_links(list(graph), labels, graph.edges(data=True), bool(graph.graph.get("arcs")), options)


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
        nodes, edges = (list(map(_json_attributes, content[key])) for key in ("nodes", keys[0]))
        listed = [(str(edge.pop("source")), str(edge.pop("target")), edge) for edge in edges]
    check_nodes(len(nodes))
    ends = {end for edge in listed for end in edge[:2]}
    columns = {key: [str(node.get(key)) for node in nodes] for key in ("id", "key", "name", "label")}
    ids = next((names for names in columns.values() if ends <= set(names)), columns["id"])
    if not all("id" in node for node in nodes) and not ends <= set(ids):
        ids = [str(i) for i in range(len(nodes))]  # D3 refers to nodes by position
    return graph_links(ids, best_labels(ids, nodes), listed, content.get("directed"), options)


def _graphml_attributes(root: ElementTree.Element, tag: str) -> list[dict[str, object]]:
    keys = [key for key in root.iter("key") if key.get("for", "all") in (tag, "all")]
    names = {key.get("id"): key.get("attr.name", key.get("id", "")) for key in keys}
    defaults = {names[key.get("id")]: key.findtext("default") or None for key in keys}
    found = []
    for element in root.iter(tag):
        data: dict[str, object] = {
            names.get(item.get("key"), ""): item.text for item in element.findall("data")
        }
        if drawn := element.findtext(f".//{tag.title()}Label", "").strip():  # by yEd
            data.setdefault("label", drawn)
        found.append(defaults | data)
    return found


def _gexf_attributes(root: ElementTree.Element, tag: str) -> list[dict[str, object]]:
    keys = root.findall(f".//attributes[@class='{tag}']/attribute")
    names = {key.get("id"): key.get("title", "") for key in keys}
    defaults: dict[str, object] = {key.get("title", ""): key.findtext("default") for key in keys}
    if any("weight" in element.attrib for element in root.iter(tag)):
        defaults["weight"] = "1"  # Gephi leaves out a weight of 1
    found = []
    for element in root.iter(tag):
        values: dict[str, set[str]] = {}
        for item in element.findall("attvalues/attvalue"):
            name = item.get("for") or item.get("id", "")
            values.setdefault(names.get(name, name), set()).add(item.get("value", ""))
        data = {name: " or ".join(sorted(over_time)) for name, over_time in values.items()}
        own = {name: element.attrib[name] for name in ("label", "weight") if name in element.attrib}
        found.append(defaults | data | own)
    return found


def _json_attributes(item: object) -> dict[str, object]:
    """A node's or an edge's attributes, also where they are nested one level down."""
    if not isinstance(item, dict):
        return {"id": item}
    nested = [item[key] for key in ("attributes", "data", "metadata") if isinstance(item.get(key), dict)]
    return {name: value for part in (*nested, item) for name, value in part.items()}
