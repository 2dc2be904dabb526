import datetime as dt
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import rayfan
from closed_forms import FAN, MEDIUM, RX, hop

POINT = {"latDeg": 0, "lonDeg": 0, "heightKm": 200}


@pytest.mark.parametrize("series", [
    range(10, 31, 10), (10, 20, 30), [np.int8(10), np.float32(20), np.array(30.0)], np.array([10, 20, 30], ">u2"),
    np.arange(10, 31, 5.0)[::2], pd.Series([10, 20, 30], dtype="Int64"), pd.Index([10, 20, 30]),
    xr.DataArray([10, 20, 30]), {"from": np.int64(10), "to": 30, "step": 10},
])
def test_series(series):
    assert rayfan.fan(FAN, elevationDeg=series, backend="cpu").rays.elevationDeg.tolist() == [10, 20, 30]


@pytest.mark.parametrize("time", [
    dt.datetime(2024, 3, 20), dt.date(2024, 3, 20), pd.Timestamp("2024-03-20"), np.datetime64("2024-03-20"),
    dt.datetime(2024, 3, 20, 5, 30, tzinfo=dt.timezone(dt.timedelta(hours=5.5))), np.datetime64("2024-03-20", "ns"),
    pd.Timestamp("2024-03-19 20:00", tz="America/New_York"), xr.DataArray(np.datetime64("2024-03-20", "ns")),
])
def test_times_are_utc_unless_they_say(time):
    assert rayfan.sample(MEDIUM, time=time, grid={"heightKm": [200, 300]}).grid.time == np.datetime64("2024-03-20")


@pytest.mark.parametrize("spans", [
    pd.timedelta_range(0, periods=2, freq="2min"), pd.Series(pd.to_timedelta([0, 2], "min")),
    pd.to_timedelta([0, 2], "min").array, [dt.timedelta(0), np.timedelta64(2, "m")],
])
def test_time_spans(spans):
    assert rayfan.ionogram(MEDIUM, modes="O", frequencyMHz=3, elapsedS=spans).echoes.elapsedS.tolist() == [0, 120]


def test_rays_as_a_table():
    table = pd.DataFrame({"mode": ["X", "O"], "frequencyMHz": [9, 10], "elevationDeg": [25.0, 15.0], "azimuthDeg": 0})
    for given in (table, table.astype({"mode": "category"})):
        rays = rayfan.fan(MEDIUM, rays=given, backend="cpu").rays
        assert rays["mode"].tolist() == ["X", "O"]
        assert_allclose(rays.groupPathKm, hop([9, 10], [25, 15])[1], atol=0.01)


def test_an_empty_cell_is_no_key():
    table = pd.DataFrame([POINT, {"locator": "JJ00"}])
    assert rayfan.sample(MEDIUM, points=table).scenario["points"] == [POINT, {"locator": "JJ00"}]


def test_keywords_replace_keys_and_none_removes_one():
    link = {**MEDIUM, "rx": RX, "frequencyMHz": 9}
    result = rayfan.ionogram(link, rx=None, frequencyMHz=3, homing={"targetM": 2}, threads=np.int64(1))
    assert result.scenario == {**MEDIUM, "frequencyMHz": 3, "homing": {"targetM": 2}}
    assert link["rx"] is RX


def test_files_are_relative_to_their_scenario_or_else_to_the_current_folder(tmp_path, monkeypatch):
    for name, mhz in {"a": 3, "b": 4}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "ne.csv").write_text(f"height_km,plasma_mhz\n100,1\n200,{mhz}\n300,6\n")
    scenario = {**MEDIUM, "density": {"model": "grid", "file": "ne.csv"}, "points": [POINT]}
    (tmp_path / "a/s.json").write_text(json.dumps(scenario))

    def found_mhz(*scenario, **keys):
        return round(rayfan.sample(*scenario, **keys).points.plasmaMHz[0], 3)

    monkeypatch.chdir(tmp_path / "a")
    assert found_mhz(scenario) == 3
    monkeypatch.chdir(tmp_path / "b")
    assert found_mhz(scenario) == 4
    assert found_mhz("../a/s.json") == found_mhz(scenario, base_dir=tmp_path / "a") == 3
    assert found_mhz(Path("../a/s.json"), density=Path("ne.csv")) == found_mhz(scenario, density="ne.csv") == 4
    assert found_mhz("../a/s.json", files={"ne.csv": "height_km,plasma_mhz\n100,1\n200,5\n300,6\n"}) == 5


@pytest.mark.parametrize("keys, message", [
    ({"elevatonDeg": 3}, 'elevatonDeg: unknown key; did you mean "elevationDeg"'),
    ({"frequencyMHz": 5e6}, "if that is in Hz, write 5"),
    ({"frequencyMHz": np.nan}, "frequencyMHz: .*not a number"),
    ({"frequencyMHz": np.ma.array([5, 6], mask=[0, 1])}, r"frequencyMHz\[1\]: NaN"),
    ({"frequencyMHz": np.ones((2, 2))}, "frequencyMHz"),
    ({"frequencyMHz": dt.timedelta(1)}, "frequencyMHz: a scenario cannot hold this timedelta"),
    ({"frequencyMHz": np.ones(2).view(type("Quantity", (np.ndarray,), {"unit": "kHz"}))}, "unit would be lost"),
    ({"tx": {"latDeg": 1j, "lonDeg": 0}}, "tx.latDeg: a scenario cannot hold this complex"),
    ({"rays": pd.DataFrame({"path": [{}]})}, "rays.path: a cell holds"),
    ({"backend": "gpu"}, 'backend: "gpu" is not one of'),
    ({"density": Path("absent.nc")}, "absent.nc: no such file"),
])
def test_bad_input(keys, message):
    with pytest.raises(rayfan.InputError, match=message):
        rayfan.fan(FAN, **keys)


def test_progress():
    reports = []
    rayfan.fan(FAN, on_progress=reports.append)
    assert reports[-1] == {"stage": "trace", "fraction": 1}
