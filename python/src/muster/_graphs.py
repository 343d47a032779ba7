"""Converts a graph, in which each node is a task, and a performer for itself and its neighbours."""

from typing import Any

from ._errors import InputError, warn
from ._instance import ATTRIBUTES, labels_given, values_field
from ._keywords import gives_amounts, several
from ._labels import Label, listed
from ._sets import from_sets
from ._source import Source


def from_graph(graph: Any, keywords: dict[str, Any]) -> Source:
    """Convert a networkx graph. Along a directed edge, only the tail serves the head."""
    performers, tasks = _nodes(graph, keywords, "performers"), _nodes(graph, keywords, "tasks")
    _take_attributes(graph, {"performer": performers, "task": tasks}, keywords)
    wanted = set(tasks)
    return _from_reach({node: [task for task in (node, *graph.adj[node]) if task in wanted] for node in performers}, tasks, keywords)


def from_edges(frame: Any, keywords: dict[str, Any]) -> Source:
    """Convert a DataFrame with a row for each edge."""
    ends = frame.drop(columns=several(keywords.pop("ignore", [])), errors="ignore")
    if ends.shape[1] != 2:
        raise InputError(
            f"edges have two columns, and the DataFrame has {listed(ends.columns)!r}; select the two, or leave the others out with ignore="
        )
    for label in listed(ends.index[ends.isna().any(axis=1)]):
        raise InputError(f"row {label!r}: the edge lacks an end; give it one, or delete the row")
    reach: dict[Label, list[Label]] = {}
    for one, other in zip(listed(ends.iloc[:, 0]), listed(ends.iloc[:, 1]), strict=True):
        reach.setdefault(one, [one]).append(other)
        reach.setdefault(other, [other]).append(one)
    return _from_reach(reach, keywords.pop("tasks", list(reach)), keywords)


def _from_reach(reach: dict[Label, list[Label]], tasks: list[Label], keywords: dict[str, Any]) -> Source:
    if values_field(keywords):
        raise InputError(
            "a node reaches only its neighbours, so radius= and accept= do not apply. "
            "For distances along a graph, pass dict(networkx.all_pairs_dijkstra_path_length(graph, cutoff))"
        )
    if keywords.get("format") == "edges":
        del keywords["format"]
    keywords["tasks"] = tasks
    return from_sets(reach, keywords, "graph")


def _nodes(graph: Any, keywords: dict[str, Any], keyword: str) -> list[Label]:
    nodes = labels_given(keywords, keyword)
    for node in nodes or []:
        if node not in graph:
            raise InputError(f"{keyword}= has {node!r}, which is not a node of the graph; correct it")
    return list(graph) if nodes is None else nodes


def _take_attributes(graph: Any, nodes: dict[str, list[Label]], keywords: dict[str, Any]) -> None:
    """Move the nodes' attributes into the keywords, by their own names or those in columns=."""
    columns = dict(keywords.pop("columns", {}))
    present = {attribute for _, attributes in graph.nodes(data=True) for attribute in attributes}
    unused = present - set(several(keywords.pop("ignore", [])))
    for kind, roles in ATTRIBUTES.items():
        for role in roles:
            attribute = columns.pop(role, role)
            if attribute not in (role, None) and attribute not in present:
                raise InputError(f"columns= names {attribute!r}, but the nodes' attributes are {listed(present)!r}")
            if attribute in unused and not gives_amounts(keywords, role):
                unused.remove(attribute)
                default = keywords.get(role)
                keywords[role] = [graph.nodes[node].get(attribute, default) for node in nodes[kind]]
    for role in columns:
        raise InputError(f"columns= has the role {role!r}; a graph's are {', '.join(sum(ATTRIBUTES.values(), ()))}")
    if unused:
        warn(f"the nodes' attributes {listed(unused)!r} are not used. Give one its role with columns=, or leave it out with ignore=")
