"""Node-link JSON, as networkx, D3, vis.js and Cytoscape write it.

networkx's reader adds a vertex for each end that is no id, as D3's positions are.
"""

import re
from typing import Any

import numpy as np

from kcolorlab.graph import Graph
from kcolorlab.io.text import FormatError


def is_node_link(text: str) -> bool:
    is_object = re.match(r'\s*+\{\s*+"', text)
    return bool(is_object and re.search(r'"nodes"\s*:', text) and '"Feature' not in text)


def parse(data: Any, path: str, name: str) -> Graph:
    try:
        data = data if "nodes" in data else data.get("elements") or data["graph"]
        labels = [_label(node, i) for i, node in enumerate(data["nodes"])]
        (links,) = [data[key] for key in ("links", "edges") if key in data]
        ends = [_label(end, None) for link in links for end in _ends(link)]
    except (LookupError, TypeError, ValueError, AttributeError):
        message = "expected 'nodes', and 'links' or 'edges' with a 'source' and a 'target'"
        raise FormatError(f"{path} is not node-link JSON: {message}") from None
    if len(vertex := {str(label): i for i, label in enumerate(labels)}) < len(labels):
        raise FormatError(f"{path}: two nodes have the same id")
    if all(type(end) is int for end in ends) and not any(map(str.isdigit, vertex)):
        vertex = {str(i): i for i in range(len(labels))}
    if strangers := [end for end in ends if str(end) not in vertex]:
        raise FormatError(f"{path}: a link names {strangers[0]!r}, which is not among the nodes")
    pairs = np.array([vertex[str(end)] for end in ends]).reshape(-1, 2)
    return Graph.from_edges(pairs, labels=labels, name=name)


def _label(node: Any, position: int | None) -> Any:
    if isinstance(node, dict):
        fields = node.get("data", node) if "id" not in node else node
        node = next((fields[key] for key in ("id", "key", "name") if key in fields), position)
    return tuple(_label(part, None) for part in node) if isinstance(node, list) else node


def _ends(link: Any) -> tuple[Any, Any]:
    if isinstance(link, list):
        return link[0], link[1]
    link = link if "source" in link else link.get("data", link)
    return (link["source"], link["target"]) if "source" in link else (link["from"], link["to"])
