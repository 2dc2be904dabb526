"""Coverage contours, as GEOS judges them."""
import json
import random
import subprocess
from itertools import pairwise

import pytest
import shapely
from shapely.geometry import shape

from command import ROOT, rayfan

WORLD = shapely.box(-180, -90, 180, 90)
RANDOM = random.Random(1)
PLACES = [(65, 178), (-89, 0), *((RANDOM.uniform(-90, 90), RANDOM.uniform(-180, 180)) for _ in range(2))]


def check(collection):
    areas = [shape(feature["geometry"]) for feature in collection["features"]]
    assert len(areas) > 1
    for area in areas:
        assert shapely.is_valid_reason(area) == "Valid Geometry"
        assert WORLD.covers(area)
        for polygon in area.geoms:
            # RFC 7946 has the area on a ring's left.
            assert polygon.exterior.is_ccw and not any(hole.is_ccw for hole in polygon.interiors)
            assert all(a != b for ring in shapely.get_rings(polygon) for a, b in pairwise(ring.coords))
    assert all(weaker.covers(stronger) for weaker, stronger in pairwise(areas))


@pytest.mark.parametrize("lat, lon", PLACES)
def test_a_traced_map(tmp_path, lat, lon):
    medium = {"time": "2024-03-20T12:00Z", "density": {"model": "iri", "maps": "built-in"}}
    scenario = {**medium, "tx": {"latDeg": lat, "lonDeg": lon}, "frequencyMHz": 10, "hops": 2}
    rayfan(tmp_path, "coverage", scenario, "-o", "map.geojson")
    check(json.loads((tmp_path / "map.geojson").read_text()))


def test_maps_of_noise():
    maps = subprocess.check_output(["node", "scripts/run.mjs", "test/tools/noisy-maps.ts"], cwd=ROOT).splitlines()
    assert len(maps) == 40
    for text in maps:
        check(json.loads(text))
