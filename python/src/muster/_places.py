"""Brings GeoDataFrames into coordinates in which the radius means what it says."""

from typing import Any

from ._errors import InputError
from ._labels import is_a, name_of

_LONGITUDE_AND_LATITUDE = "EPSG:4326"


def is_geo(value: object) -> bool:
    return is_a(value, "geopandas", "GeoDataFrame", "GeoSeries")


def locate(frames: dict[str, Any], keywords: dict[str, Any]) -> Any:
    """Replace the places' geometries by text, tell the binary so in the keywords, and return the caller's CRS.

    A radius with a unit, or the least one, is measured over the earth, since a projection may stretch lengths by any
    factor. A bare number is measured on the plane of the first frame's projection, in its unit.
    """
    columns = dict(keywords.get("columns", {}))
    if keywords.get("format", "points") != "points" or any(columns.get(role) for role in ("task", "tasks", "lat", "lon", "x", "y")):
        return None
    located = {side: _active(frames[side], side, columns) for side in ("", "sites") if is_geo(frames.get(side))}
    if not located:
        return None
    crs = next(iter(located.values())).crs
    if any((frame.crs is None) != (crs is None) for frame in located.values()):
        raise InputError("only one of the places and the sites has a CRS; give the other its own with set_crs")
    radius = name_of(keywords.get("radius", "min")).strip()
    has_unit = radius[-1:].isalpha()
    if crs is None and has_unit and radius.lower() != "min":
        raise InputError(
            f"the GeoDataFrame has no CRS, so a radius of {radius} cannot be measured; give it one with set_crs, or give radius as a bare number"
        )
    on_earth = crs is not None and (has_unit or crs.is_geographic)
    for side, frame in located.items():
        frames[side] = _with_text(frame, _LONGITUDE_AND_LATITUDE if on_earth else crs)
    columns |= dict.fromkeys(["geometry"] if on_earth else ["geometry", "x", "y"], "geometry")
    keywords |= {"columns": columns, "format": "points"}
    return crs


def _active(frame: Any, side: str, columns: dict[str, Any]) -> Any:
    if frame.ndim == 1:
        return frame.to_frame("geometry").set_geometry("geometry")
    if "geometry" in columns and columns["geometry"] in frame.columns:
        return frame.set_geometry(columns["geometry"])
    if not hasattr(frame, "geometry") or not is_geo(frame.geometry):
        raise InputError(f"{side or 'the GeoDataFrame'} has no active geometry; choose one with set_geometry")
    return frame


def _with_text(frame: Any, crs: Any) -> Any:
    import numpy as np
    import pandas as pd
    import shapely
    from pyproj.exceptions import ProjError

    try:
        moved = frame.geometry if crs is None else frame.geometry.to_crs(crs)
    except ProjError as error:
        raise InputError(
            f"places in {frame.crs.name} cannot be put on the earth or in another CRS; give all one CRS, and radius as a bare number"
        ) from error
    shapes = shapely.force_2d(moved.to_numpy())
    # The binary would take coordinates out of these bounds for those of a plane.
    astray = (np.abs(shapely.bounds(shapes)) > (360, 90, 360, 90)).any(axis=1)
    if crs == _LONGITUDE_AND_LATITUDE and astray.any():
        raise InputError(
            f"row {frame.index[astray].tolist()[0]!r}: the geometry is not on the earth in {frame.crs.name}; correct it, or the CRS with set_crs"
        )
    table = pd.DataFrame(frame).drop(columns=frame.geometry.name).rename(columns={"geometry": "other geometry"})
    return table.assign(geometry=shapely.to_wkt(shapes, rounding_precision=-1))


def with_lines(table: Any, ends: list[list[float]], geographic: bool, crs: Any) -> Any:
    """Return an assignment with a line from each performer to its task, or as it is without GeoPandas."""
    try:
        import geopandas
        import numpy as np
        import shapely
    except ImportError:
        return table
    lines = shapely.linestrings(np.reshape(ends, (-1, 2, 2)))
    located = geopandas.GeoDataFrame(table, geometry=lines, crs=_LONGITUDE_AND_LATITUDE if geographic else crs)
    return located.to_crs(crs) if geographic and crs is not None else located
