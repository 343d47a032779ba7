"""Converts a NumPy or SciPy matrix, which has a row for each performer."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ._errors import InputError
from ._instance import instance, labels_given, refuse_value, values_field
from ._labels import Label
from ._source import Source


def from_matrix(matrix: Any, keywords: dict[str, Any]) -> Source:
    import numpy as np

    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"the matrix has the shape {matrix.shape} and the type {matrix.dtype}; give two dimensions of numbers, or a DataFrame")
    transposed, field = bool(keywords.pop("transpose", False)), values_field(keywords)
    if transposed:
        matrix = matrix.T
    performers, tasks = (_labels(keywords, keyword, count) for keyword, count in zip(("performers", "tasks"), matrix.shape, strict=True))
    starts, places, values = _sparse_entries(matrix, field) if hasattr(matrix, "tocsr") else _dense_entries(matrix, field)
    counts, is_sound = _judged(values, field)
    if not is_sound.all():
        k = int(is_sound.argmin())
        cell = [int(np.searchsorted(starts, k, side="right")) - 1, int(places[k])]
        raise refuse_value(f"matrix{cell[::-1] if transposed else cell}", values[k].item(), field)
    if not counts.all():
        kept = np.flatnonzero(counts)
        starts, places, values = np.searchsorted(kept, starts), places[kept], values[kept]
    packed_places = np.ascontiguousarray(places, dtype="<u4").data
    packed_values = np.ascontiguousarray(_widened(values) if field else [], dtype="<f8").data
    rows = ((packed_places[start:end], packed_values[start:end]) for start, end in pairwise(starts.tolist()))
    return instance("matrix", performers, tasks, rows, keywords)


def _labels(keywords: dict[str, Any], keyword: str, count: int) -> Sequence[Label]:
    labels = labels_given(keywords, keyword)
    if labels is not None and len(labels) != count:
        raise InputError(f"{keyword}= has {len(labels)} labels, and the matrix {count} {keyword}; its rows are the performers, unless transpose=True")
    return range(count) if labels is None else labels


def _sparse_entries(matrix: Any, field: str | None) -> tuple[Any, Any, Any]:
    """Return where each row starts, and the columns and values of what is stored. A stored 0 is a distance of 0."""
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    if field and matrix.format in ("coo", "csr", "csc") and rows.nnz < matrix.nnz:
        raise InputError("the matrix stores some pair twice, and SciPy would add up its values; keep one, or call sum_duplicates() if that is meant")
    if field and matrix.format in ("bsr", "dia"):
        raise InputError(f"a {matrix.format} matrix pads with zeros, which cannot be told from values of 0; give it as csr")
    return rows.indptr, rows.indices[: rows.nnz], rows.data[: rows.nnz]


def _dense_entries(matrix: Any, field: str | None) -> tuple[Any, Any, Any]:
    import numpy as np

    cells = np.asarray(matrix)
    present = ~np.ma.getmaskarray(matrix) if field else np.asarray(np.ma.filled(matrix != 0, False))
    return np.concatenate([[0], np.asarray(present).sum(axis=1).cumsum()]), np.nonzero(present)[1], cells[present]


def _judged(values: Any, field: str | None) -> tuple[Any, Any]:
    """Return which values make a pair, and which are allowed. The binary applies the radius, and what is accepted."""
    import numpy as np

    if field == "distances":
        counts = np.isfinite(values) & (values >= 0)
        return counts, ~(values < 0) | (values == -1)
    if field == "scores":
        return np.isfinite(values), ~np.isinf(values)
    counts = values == 1
    return counts, counts | (values == 0) | np.isnan(values)


def _widened(values: Any) -> Any:
    """Let a short float stand for the decimal that it prints as, so that 0.1 is within a radius of 0.1."""
    import numpy as np

    if values.dtype.kind != "f" or values.itemsize >= 8:
        return values
    wide = values.astype(float)
    with np.errstate(divide="ignore"):
        decimals = np.finfo(values.dtype).precision - 1 - np.floor(np.log10(np.abs(wide)))
    scale = (10.0 ** np.arange(23))[np.clip(decimals, 0, 22).astype(np.intp)]
    rounded = np.rint(wide * scale) / scale
    return np.where(rounded.astype(values.dtype) == values, rounded, wide)
