"""The graphs of networkx and rustworkx."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from . import _labels, _native
from ._errors import InputError
from ._source import Source

# The attribute that holds a weight, unless the keyword `weight` names another.
USUAL_WEIGHT = "weight"


def from_networkx(graph: Any, options: dict[str, Any]) -> Source:
    """The nodes are the labels."""
    labels = _labels.in_order(graph.nodes)
    nodes = [graph.nodes[label] for label in labels]
    return _source(labels, nodes, list(graph.edges(data=True)), graph.is_directed(), options)


def from_rustworkx(graph: Any, directed: bool, options: dict[str, Any]) -> Source:
    """The nodes' indices are the labels, as in the results of rustworkx's own functions."""
    labels = list(graph.node_indices())
    # A bare number on a node is usually its name: `add_nodes_from(range(n))`.
    nodes = [payload if isinstance(payload, Mapping) else {} for payload in graph.nodes()]
    return _source(labels, nodes, list(graph.weighted_edge_list()), directed, options)


def _source(
    labels: Sequence[Hashable],
    nodes: list[Mapping[Any, Any]],
    edges: list[tuple[Hashable, Hashable, Any]],
    directed: bool,
    options: dict[str, Any],
) -> Source:
    notices: list[str] = []
    weights = _edge_weights(edges, options, notices)
    options.pop("weight", None)
    index = _labels.indices(labels)
    listed = [(index[u], index[v], weight) for (u, v, _), weight in zip(edges, weights, strict=True)]
    vertex_weights = None
    if any(USUAL_WEIGHT in node for node in nodes):
        pairs = zip(labels, nodes, strict=True)
        vertex_weights = [_number(node.get(USUAL_WEIGHT, 1), label) for label, node in pairs]
    return Source(_native.Source.graph(_labels.names(labels), listed, vertex_weights, directed), labels, notices)


def _edge_weights(
    edges: list[tuple[Hashable, Hashable, Any]], options: dict[str, Any], notices: list[str]
) -> list[float | None]:
    weight = options.get("weight", USUAL_WEIGHT)
    # In networkx, `weight=None` means that all edges weigh the same.
    if weight is None:
        return [None] * len(edges)
    if callable(weight):
        return [_number(weight(payload), (u, v)) for u, v, payload in edges]

    weights: list[float | None] = []
    for u, v, payload in edges:
        # An edge of rustworkx can hold a bare number.
        value = payload.get(weight) if isinstance(payload, Mapping) else payload
        weights.append(None if value is None else _number(value, (u, v)))
    if edges and all(value is None for value in weights):
        others = _numeric_attributes(payload for _, _, payload in edges)
        if weight != USUAL_WEIGHT:
            have = f"their numbers are {', '.join(map(repr, others))}" if others else "they have no numbers"
            raise InputError(f"`weight` is {weight!r}, which no edge has; {have}")
        if others:
            notices.append(
                f"every edge got the weight 1, and the attribute {others[0]!r} was not used; "
                f"give weight={others[0]!r} to use it, or weight=None"
            )
    return weights


def _numeric_attributes(payloads: Iterable[Any]) -> list[Any]:
    found: dict[Any, None] = {}
    for payload in payloads:
        if isinstance(payload, Mapping):
            found.update({key: None for key, value in payload.items() if isinstance(value, numbers.Real)})
    return list(found)


def _number(value: Any, owner: object) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"the weight of {owner!r} is {value!r:.80}, which is no real number; "
            "`weight` can name another attribute, or be a function of an edge's data"
        ) from None
