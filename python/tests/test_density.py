import json
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import rayfan
from closed_forms import FAN, MEDIUM

HEIGHTS_KM, LATS_DEG, LONS_DEG = np.arange(100, 501, 10), np.array([-10, -4, 0, 10]), np.arange(-10, 11, 5)
PLACES = [{"latDeg": 0, "lonDeg": 5, "heightKm": 250}, {"latDeg": -4, "lonDeg": -5, "heightKm": 320}]


def synthetic_m3(latDeg, lonDeg, heightKm):
    return 5e11 * np.exp(-(((heightKm - 300) / 80) ** 2)) * (1 + latDeg / 40) * (1 + lonDeg / 100)


def axis(name, values, units):
    return xr.DataArray(values, {name: (name, values, {"units": units})}, [name])


VOLUME = synthetic_m3(
    axis("lat", LATS_DEG, "degrees_north"), axis("lon", LONS_DEG, "degrees_east"), axis("alt", HEIGHTS_KM, "km")
).transpose("lat", "lon", "alt").assign_attrs(units="m-3")
TRUE_M3 = np.array([synthetic_m3(**place) for place in PLACES])


def sampled_m3(density, **keys):
    return rayfan.sample(MEDIUM, density=density, points=PLACES, **keys).points.densityM3


def without_units(array):
    """Arithmetic drops the attributes in older releases of xarray, and keeps them in newer ones."""
    return xr.DataArray(array.values, array.coords, array.dims)


def packed():
    """As xarray gives a variable that was stored as scaled integers."""
    volume = VOLUME.assign_attrs(valid_range=np.array([0, 32767], np.int16))
    volume.encoding["scale_factor"] = 1e8
    return volume


@pytest.mark.parametrize("density", [
    VOLUME,
    VOLUME.transpose("alt", "lon", "lat"),
    VOLUME.isel(alt=slice(None, None, -1), lat=[2, 0, 3, 1]),
    VOLUME.astype(">f4"),
    VOLUME.astype(np.int64).rename("whatever"),
    (VOLUME / 1e6).astype(np.uint32).assign_attrs(units="cm^-3"),
    VOLUME.assign_coords(alt=("alt", HEIGHTS_KM * 1000, {"units": "m"})),
    VOLUME.expand_dims(run=["a"]).assign_attrs(history=["x", 1], nested={"a": None}, flag=True),
    packed(),
    xr.Dataset({"Ne": VOLUME, "Te": (VOLUME * 0 + 1000).assign_attrs(units="K")}),
    {"model": "grid", "file": without_units(VOLUME * 2), "units": "0.5 m-3"},
    [(VOLUME / 4).assign_attrs(units="m-3"), (VOLUME * 0.75).assign_attrs(units="m-3")],
    VOLUME.rename(lat="latDeg", lon="lonDeg", alt="heightKm").to_dataframe("ne_m3"),
    rayfan.grid(VOLUME.values.T, units="m-3", axes={"heightKm": HEIGHTS_KM, "lonDeg": LONS_DEG, "latDeg": LATS_DEG}),
])
def test_forms_of_one_volume(density):
    assert_allclose(sampled_m3(density), TRUE_M3, rtol=1e-5)


def test_a_bare_array_with_the_axes_of_a_scenario():
    axes = [{"name": "heightKm", "from": 100, "step": 10}]
    density = {"model": "grid", "file": synthetic_m3(0, 5, HEIGHTS_KM), "units": "m-3", "axes": axes}
    assert sampled_m3(density)[0] == pytest.approx(TRUE_M3[0], rel=1e-5)


@pytest.mark.parametrize("is_masked", [False, True])
def test_a_hole_is_mended_with_a_warning_at_the_callers_line(is_masked):
    holed = VOLUME.where(VOLUME.alt != 250)
    if is_masked:
        values = np.ma.masked_equal(holed.fillna(7).values, 7)
        holed = rayfan.grid(values, units="m-3", axes={"latDeg": LATS_DEG, "lonDeg": LONS_DEG, "heightKm": HEIGHTS_KM})
    with pytest.warns(rayfan.RayfanWarning, match="<density>: mended") as caught:
        assert_allclose(sampled_m3(holed), TRUE_M3, rtol=1e-3)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("times", [
    np.array(["2024-03-20T12", "2024-03-20T13"], "datetime64[ns]"),
    pd.date_range("2024-03-20 12:00", periods=2, freq="60min"),
    pd.date_range("2024-03-20 12:00", periods=2, freq="60min").array,
    pd.date_range("2024-03-20 13:00", periods=2, freq="60min", tz="Europe/Berlin"),
    pd.date_range("2024-03-20 13:00", periods=2, freq="60min", tz="Europe/Berlin").to_pydatetime(),
])
def test_a_time_axis(times):
    moving = (VOLUME * xr.DataArray([1, 2], {"time": times})).assign_attrs(units="m-3")
    axes = {"latDeg": LATS_DEG, "lonDeg": LONS_DEG, "heightKm": HEIGHTS_KM, "time": times}
    for density in (moving, rayfan.grid(moving.values, units="m-3", axes=axes)):
        assert_allclose(sampled_m3(density, time="2024-03-20T12:15"), 1.25 * TRUE_M3, rtol=1e-5)


def test_one_moment_gives_the_scenario_its_time():
    density = VOLUME.assign_coords(time=np.datetime64("2024-03-20T13", "ns"))
    assert rayfan.sample(MEDIUM, density=density, points=PLACES).scenario["time"] == "2024-03-20T13:00:00Z"


def test_a_factor_with_times_multiplies_the_density_and_echoes_have_their_times():
    times = np.array(["2024-03-20T12:00", "2024-03-20T13:00"], "datetime64[ns]")
    halving = rayfan.factor([[1, 1], [0.5, 0.5]], axes={"time": times, "latDeg": [-20, 20]})
    scenario = {**MEDIUM, "time": times[0], "density": VOLUME, "disturbances": [halving], "elapsedS": [0, 1800]}
    assert_allclose(rayfan.sample(scenario, points=PLACES).points.densityM3, np.outer([1, 0.75], TRUE_M3).ravel(), 1e-5)
    echoes = rayfan.ionogram(scenario, tx={"latDeg": 0, "lonDeg": 0}, frequencyMHz=4, modes="O").echoes
    assert list(echoes.time) == [pd.Timestamp("2024-03-20T12:00Z"), pd.Timestamp("2024-03-20T12:30Z")]


def test_changed_values_are_read_again_and_a_result_keeps_its_own():
    volume = VOLUME.copy()
    before = rayfan.fan(FAN, density=volume, frequencyMHz=5, elevationDeg=60)
    figure = before.figure()
    volume.values *= 2
    assert_allclose(sampled_m3(volume), 2 * TRUE_M3, rtol=1e-5)
    assert before.figure() == figure
    assert_allclose(sampled_m3(pickle.loads(pickle.dumps(before)).scenario["density"]), TRUE_M3, rtol=1e-5)
    assert json.loads(json.dumps(before.scenario))["density"]["file"] == "<density>"


@pytest.mark.parametrize("make, message", [
    (lambda: without_units(VOLUME), "has no unit"),
    (lambda: VOLUME.values, "a bare array has no unit or axes"),
    (lambda: VOLUME.drop_vars("lat"), "does not say what dimension"),
    (lambda: VOLUME.astype(complex), "not real numbers"),
    (lambda: rayfan.grid(VOLUME.values[0], units="m-3", axes={"heightKm": HEIGHTS_KM, "lonDeg": LONS_DEG}), "not fit"),
])
def test_nothing_is_guessed(make, message):
    with pytest.raises(rayfan.InputError, match=message):
        sampled_m3(make())
