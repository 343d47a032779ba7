import geopandas as gpd
import pandas as pd
import pytest
from conftest import EXAMPLES

import muster

RELAYS = pd.read_csv(EXAMPLES / "relays.csv")
PLACES = gpd.GeoDataFrame(RELAYS[["name"]], geometry=gpd.points_from_xy(RELAYS.lon, RELAYS.lat), crs=4326)
IN_FEET = "+proj=utm +zone=32 +datum=WGS84 +units=ft"


@pytest.mark.parametrize("crs", [4326, 3857, 2056, 4807, IN_FEET])
def test_any_crs_agrees_with_the_binary(crs, agrees):
    places = PLACES.to_crs(crs)
    result = muster.solve(places, radius="9km", capacity=6)
    agrees(result, EXAMPLES / "relays.csv", "--radius", "9km", "--capacity", 6)
    lines, at = result.assignment, places.set_index("name").geometry
    assert isinstance(lines, gpd.GeoDataFrame) and lines.crs == places.crs
    for line in lines.itertuples():
        assert [*line.geometry.coords[0], *line.geometry.coords[1]] == pytest.approx([*at[line.performer].coords[0], *at[line.task].coords[0]])


def test_sites_may_have_another_crs(agrees, tmp_path):
    RELAYS[::2].to_csv(sites := tmp_path / "sites.csv", index=False)
    result = muster.solve(PLACES, sites=PLACES[::2].to_crs(3857), radius="min", max_team=4)
    agrees(result, EXAMPLES / "relays.csv", "--sites", sites, "--radius", "min", "--max-team", 4)


def test_a_bare_radius_is_on_the_projection_in_its_unit():
    places = PLACES.to_crs(IN_FEET).geometry
    lines = muster.solve(places, radius=30_000).assignment
    assert lines["distance"].tolist() == pytest.approx(lines.length.tolist())
    assert 20_000 < lines["distance"].max() <= 30_000 and set(lines.task) == set(places.index)


def test_a_small_plane_is_not_taken_for_degrees():
    places = gpd.GeoSeries.from_xy([0.5, 3.5], [0.5, 4.5], [0, 99])
    assert muster.solve(places, radius="min", max_team=1).objective == 5


def test_the_geometry_outranks_stale_coordinates_and_polygons_stand_at_their_centroid():
    areas = PLACES.to_crs(2056).assign(lat=0.0, lon=0.0).rename_geometry("shape")
    with pytest.warns(muster.ReadingWarning, match="'lat' and 'lon' not used"):
        result = muster.solve(areas.set_geometry(areas.buffer(300).rename("shape")), radius="9km", capacity=6)
    assert result.objective == muster.solve(PLACES, radius="9km", capacity=6).objective


@pytest.mark.parametrize(
    ("places", "keywords", "message"),
    [
        (PLACES.set_crs(None, allow_override=True), {"radius": "9km"}, "has no CRS"),
        (PLACES, {"radius": "9km", "sites": PLACES.set_crs(None, allow_override=True)}, "only one of the places and the sites has a CRS"),
        (PLACES, {"radius": 9000}, "needs a unit, as in radius='9000km'"),
        (PLACES.to_crs(3857).set_crs(4326, allow_override=True), {"radius": "9km"}, "row 0: the geometry is not on the earth"),
        (PLACES.set_geometry(PLACES.geometry.where(PLACES.index != 5)), {"radius": "9km"}, "row 5, column 'geometry'"),
    ],
)
def test_doubtful_places_are_refused(places, keywords, message):
    with pytest.raises(muster.InputError, match=message):
        muster.solve(places, **keywords)


def test_no_team_is_an_empty_map():
    assignment = muster.solve(PLACES, sites=PLACES[:1], radius="1km").assignment
    assert assignment.empty and assignment.crs == PLACES.crs
