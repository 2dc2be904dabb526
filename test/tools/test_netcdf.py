"""Each kind of netCDF file, as Iris, UDUNITS, PROJ and xarray read it. Iris has CF's table of standard names."""
import json
import re

import cf_units
import iris
import netCDF4
import numpy as np
import pyproj
import pytest
import xarray as xr
from iris.std_names import STD_NAMES
from numpy.testing import assert_allclose, assert_array_equal

from command import ROOT, rayfan

# Iris only warns of what it cannot make sense of.
pytestmark = pytest.mark.filterwarnings("error:::iris", "ignore:Not all file objects were parsed")
# Iris lacks the map's projection, and so drops its axes; PROJ checks both below. Iris also trips over decoded text.
BEYOND_IRIS = re.compile("unhandled type azimuthal_equidistant|non-projected cs|1-dimensional, but 2 were indexed")
iris.FUTURE.date_microseconds = iris.FUTURE.datum_support = True

NOON = np.datetime64("2024-03-20T12:00")
TIMELESS = {
    "field": {"model": "none"},
    "density": {"model": "chapman", "foMHz": 7, "hmKm": 280, "scaleKm": 50},
    "collisions": {"model": "atmosphere"},
    "tx": {"latDeg": 65, "lonDeg": 178},
    "rx": {"latDeg": 55, "lonDeg": 170},
    "hops": 1,
    "frequencyMHz": 10,
}
LINK = {**TIMELESS, "time": f"{NOON}Z"}
SERIES = {**LINK, "elapsedS": [0, 90], "frequencyMHz": [8, 10]}
FAN = {**LINK, "elevationDeg": [10, 20], "azimuthDeg": 0, "hops": 2}
RAY = {"mode": "O", "frequencyMHz": 9, "elevationDeg": 20, "azimuthDeg": 0}
MONTHLY = {"statistics": "monthly", "requiredSnrDb": 10}
FILES = {
    "links.csv": "rx lat,rx lon,time\n55,170,2024-03-20T12:01:30Z\n56,171,2024-03-20T12:00Z\n",
    "dated.csv": f"# time: {NOON}Z\nheight_km,plasma_mhz\n100,1\n200,4\n300,7\n400,5\n",
}
DATED_BY_FILE = {**FAN, "time": None, "density": {"model": "grid", "file": "dated.csv"}}
HEIGHTS = {"heightKm": [200, 300]}
# The command, the scenario, and the seconds after noon of the file's times.
CASES = {
    "fan": ("fan", {**FAN, "elapsedS": 90}, [90]),
    "fan-dated-by-file": ("fan", DATED_BY_FILE, [0]),
    "rays": ("fan", {**LINK, "frequencyMHz": None, "rays": [RAY, {**RAY, "mode": "X"}]}, [0]),
    "scan": ("scan", {**DATED_BY_FILE, "frequencyMHz": [12, 10, 8]}, [0]),
    "ionogram": ("ionogram", LINK, [0]),
    "ionograms": ("ionogram", SERIES, [0, 90]),
    "timeless-ionogram": ("ionogram", TIMELESS, None),
    "no-echo": ("ionogram", {**LINK, "frequencyMHz": 45}, []),
    "merged": ("batch", SERIES, [0, 90]),
    "signal": ("signal", {**SERIES, **MONTHLY}, [0, 90]),
    "timeless-signal": ("signal", TIMELESS, None),
    "links": ("signal", {**TIMELESS, "rx": None, "links": {"file": "links.csv"}}, [0, 90]),
    "map": ("coverage", {**LINK, **MONTHLY, "coverage": {"rangeKm": 2000, "cellKm": 250}}, [0]),
    "world": ("coverage", {**TIMELESS, "coverage": {"rangeKm": 20000, "cellKm": 1000}}, None),
    "points": ("coverage", {**LINK, "points": [LINK["rx"], LINK["tx"]]}, [0]),
    "backscatter": ("backscatter", SERIES, [0, 90]),
    "volume": ("sample", {**LINK, "grid": {"latDeg": [51, 50], "lonDeg": [0, 5], **HEIGHTS}}, [0]),
    "profile": ("sample", {**LINK, "grid": HEIGHTS}, [0]),
    "geomagnetic": ("sample", {**LINK, "field": None, "grid": {"geomagColatDeg": [30, 40], **HEIGHTS}}, [0]),
}


def write(folder, command, scenario):
    for name, text in FILES.items():
        (folder / name).write_text(text)
    flags = ["-o", "results", "--merge"] if command == "batch" else ["-o"]
    rayfan(folder, command, {key: value for key, value in scenario.items() if value is not None}, *flags, "out.nc")
    return folder / "out.nc"


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    return {name: write(tmp_path_factory.mktemp(name), *case[:2]) for name, case in CASES.items()}


@pytest.mark.parametrize("case", CASES)
def test_names_and_units(paths, case):
    with netCDF4.Dataset(paths[case]) as file:
        assert file.Conventions == "CF-1.8" and file.title and file.history
        for name, variable in file.variables.items():
            assert variable.long_name, name
            unit = cf_units.Unit(getattr(variable, "units", "1"))
            assert unit.is_udunits(), name
            if "standard_name" in variable.ncattrs():
                canonical = STD_NAMES[variable.standard_name]["canonical_units"]
                assert unit.is_time_reference() if variable.standard_name == "time" else unit.is_convertible(canonical)


@pytest.mark.parametrize("case", [case for case in CASES if case != "no-echo"])
def test_iris_finds_the_axes_and_the_time_of_each_variable(paths, case):
    seconds = CASES[case][2]
    iris.loading.LOAD_PROBLEMS.reset()
    cubes = iris.load_raw(paths[case])
    problems = [str(problem.stack_trace) for problem in iris.loading.LOAD_PROBLEMS.problems]
    assert [problem for problem in problems if not BEYOND_IRIS.search(problem)] == []
    with netCDF4.Dataset(paths[case]) as file:
        axes = {name for name, variable in file.variables.items() if variable.dimensions == (name,)}
    assert {axis.var_name for cube in cubes for axis in cube.dim_coords} == axes - {"eastKm", "northKm"}
    for cube in cubes:
        times = {np.datetime64(cell.point.isoformat()) for time in cube.coords("time") for cell in time.cells()}
        assert times == {NOON + np.timedelta64(each, "s") for each in seconds or []}, cube.var_name


@pytest.mark.parametrize("case", CASES)
def test_every_released_name_is_kept(paths, case):
    released = json.loads((ROOT / "test/fixtures/release/netcdf-names.json").read_text())[case]
    with netCDF4.Dataset(paths[case]) as file:
        names = [f"{name}({','.join(variable.dimensions)})" for name, variable in file.variables.items()]
        assert set(released.split()) <= {*names, *file.ncattrs()}


def test_xarray_gives_each_row_its_time(paths):
    assert_array_equal(xr.load_dataset(paths["links"]).snrDb.time, NOON + np.array([90, 0], "m8[s]"))
    assert xr.load_dataset(paths["no-echo"]).groupPathKm.time.size == 0
    assert xr.load_dataset(paths["fan"]).groupPathKm.sel(mode="X").time == NOON + np.timedelta64(90, "s")


@pytest.mark.parametrize("name, decibels, linear, unit", [
    ("snrDb", 20, 100, "1"), ("receivedDbW", -30, 1, "mW"), ("fieldStrengthDbuVm", 60, 1, "mV/m"),
])
def test_udunits_converts_decibels(paths, name, decibels, linear, unit):
    assert cf_units.Unit(xr.load_dataset(paths["signal"])[name].units).convert(decibels, unit) == pytest.approx(linear)


@pytest.mark.parametrize("case", ["map", "world"])
def test_proj_puts_each_cell_where_the_file_says(paths, case):
    file = xr.load_dataset(paths[case])
    crs = pyproj.CRS.from_cf(file[file.snrDb.grid_mapping].attrs)
    lat, lon = (file[name].values[file.latDeg.notnull()] for name in ("latDeg", "lonDeg"))
    offsets_km = np.array(np.meshgrid(file.eastKm, file.northKm))[:, file.latDeg.notnull()]
    found_lon, found_lat = pyproj.Proj(crs)(*1000 * offsets_km, inverse=True)
    # Results round a place to 0.0001°, which moves it by 8 m at most.
    assert_allclose(crs.get_geod().inv(lon, lat, found_lon, found_lat)[2], 0, atol=8)


@pytest.mark.parametrize("frequencies", [[10, 8, 12], [8, 8]])
def test_an_axis_out_of_order_keeps_its_order_and_claims_no_cf(tmp_path, frequencies):
    file = xr.load_dataset(write(tmp_path, "fan", {**FAN, "frequencyMHz": frequencies}))
    assert file.frequencyMHz.values.tolist() == frequencies
    assert "Conventions" not in file.attrs
