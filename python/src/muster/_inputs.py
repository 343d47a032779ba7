"""Chooses how to convert the caller's data."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ._errors import InputError
from ._graphs import from_edges, from_graph
from ._keywords import Question, gives_amounts
from ._labels import is_a, is_many, items, listed, name_in_cell, name_of
from ._matrices import from_matrix
from ._places import is_geo, locate
from ._plans import plan_file
from ._process import File
from ._sets import from_document, from_sets, is_document
from ._source import Source
from ._tables import Table

_AMOUNTS = {"performers": ("capacity", "cost"), "tasks": ("demand", "copies", "weight")}


def convert(data: Any, keywords: dict[str, Any]) -> Source:
    """Return the data as a source, which takes from the keywords those about reading and the question."""
    source = _source(data, {name: keywords.pop(name) for name in list(keywords) if name in Question.__annotations__})
    for keyword in ("require", "exclude"):
        if isinstance(given := source.keywords.get(keyword), tuple) and source.has_label(given):  # or else it lists labels
            source.keywords[keyword] = [given]
    if "keep" in source.keywords:
        source.keywords["keep"], earlier = plan_file("keep", source.keywords["keep"], source.spell)
        source.performers = earlier | source.performers  # some may have left the instance
    if "start" in keywords:
        keywords["start"], _ = plan_file("start", keywords["start"], source.spell)
    if (name := keywords.pop("name", None)) is not None:
        if not isinstance(source.main, File):
            raise InputError("a job from a file is named after the file; leave name= out")
        source.main = replace(source.main, name=_file_name(name))
    return source


def _file_name(name: str) -> str:
    if not name.strip(". ") or len(name.encode()) > 200 or not name.isprintable() or set(name) & set('/\\:*?"<>|'):
        raise InputError(f"name is {name!r}; use up to 200 bytes of printable text without / \\ : * ? \" < > or |, as in name='north 06.00'")
    return name


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _source(data: Any, keywords: dict[str, Any]) -> Source:
    if is_a(data, "pandas", "DataFrame") and keywords.get("format") == "edges":
        return from_edges(data, keywords)
    if _is_path(data) or is_a(data, "pandas", "DataFrame") or is_geo(data):
        return _from_tables(data, keywords)
    if is_a(data, "numpy", "ndarray") or hasattr(data, "tocsr"):
        return from_matrix(data, keywords)
    if is_a(data, "networkx", "Graph"):
        return from_graph(data, keywords)
    if is_a(data, "pandas", "Series") and data.index.is_unique:
        return from_sets(data.to_dict(), keywords)
    if isinstance(data, Mapping):
        return from_document(data, keywords) if is_document(data) else from_sets(data, keywords)
    raise TypeError(
        f"muster cannot read this {type(data).__module__}.{type(data).__name__}; give a pandas DataFrame, a GeoDataFrame, "
        "a NumPy or SciPy matrix, a networkx graph, a dict of sets, or a path"
    )


def _from_tables(data: Any, keywords: dict[str, Any]) -> Source:
    """Convert a DataFrame or a path, with its side tables, each of which may be either."""
    if "unit" in keywords:
        raise InputError("a table gives its unit in a header, as in 'time (min)' or the name of its index; leave unit= out")
    if keywords.get("no_header") and not _is_path(data):
        raise InputError("a DataFrame's columns are its header; leave no_header= out")
    frames = {"": data} | {side: keywords.pop(side) for side in ("sites", "performers", "tasks") if side in keywords}
    for side in _AMOUNTS:
        _add_amounts(frames, side, keywords)
    crs = locate(frames, keywords)
    source = Source("", keywords, crs=crs, spell=name_of if _is_path(data) else name_in_cell)
    for side, frame in frames.items():
        if _is_path(frame):
            argument: str | File = os.path.abspath(frame)  # the result is saved later, perhaps from another folder
        else:
            source.tables[side] = Table(_as_frame(frame, side), side or "DataFrame", keywords, is_main=not side)
            argument = source.tables[side].file()
        if side:
            keywords[side] = argument
        else:
            source.main = argument
    return source


def _as_frame(given: Any, side: str) -> Any:
    import pandas as pd

    if is_a(given, "pandas", "DataFrame"):
        return given
    if side != "tasks" or not is_many(given) or isinstance(given, Mapping):
        raise InputError(f"{side}= takes a DataFrame or a path here, not a {type(given).__name__}")
    return pd.DataFrame(index=pd.Index(listed(given), name="task", tupleize_cols=False))


def _add_amounts(frames: dict[str, Any], side: str, keywords: dict[str, Any]) -> None:
    """Make a side table of the amounts that are given by label."""
    names = [name for name in _AMOUNTS[side] if gives_amounts(keywords, name)]
    if not names:
        return
    import pandas as pd

    for name in names:
        if side in frames or not hasattr(keywords[name], "keys"):
            raise InputError(f"beside a table, {name}= takes a dict or a Series by label, and no {side}=; or else put it in a column")
    # A row for each amount: the binary joins the rows of one label.
    rows = [(label, {name: amount}) for name in names for label, amount in items(keywords.pop(name))]
    index = pd.Index([label for label, _ in rows], name=side.removesuffix("s"), tupleize_cols=False)
    frames[side] = pd.DataFrame([row for _, row in rows], index=index, columns=names, dtype=object)
