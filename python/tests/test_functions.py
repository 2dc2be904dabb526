import json
import pickle
import re
import struct
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rayfan
from closed_forms import (
    DENSITY_M3_PER_MHZ2, FAN, HM_KM, LAYER, MEDIUM, PATH_KM, RADIUS_KM, RANGE_KM, ROOT, RX, hop, plasma_mhz,
)


def words_in(figure):
    return " ".join(ElementTree.fromstring(figure._repr_svg_()).itertext())


def test_it_has_the_functions_and_the_version_of_the_library():
    names = re.findall(r"^  (\w+)\(", (ROOT / "src/api/library-types.ts").read_text(), re.MULTILINE)
    assert len(names) > 10 and {*names, "parseScenario", "InputError"} <= set(rayfan.__all__)
    assert all(hasattr(rayfan, name) for name in rayfan.__all__)
    assert rayfan.__version__ == json.loads((ROOT / "package.json").read_text())["version"]


def test_fan():
    result = rayfan.fan(FAN, elevationDeg=[20, 30, 80], hops=2, backend="cpu")
    rays = result.rays
    assert rays.hop.tolist() == [1, 2, 1, 2, 1]
    assert rays.fate.tolist() == ["ground"] * 4 + ["escaped"]
    assert set(rays["mode"]) == {"O"} and set(rays.integrator) == {"dopri"} and rays.leftGrid.dtype == bool
    assert_allclose(rays.groupPathKm[:4], rays.hop[:4] * hop(9, rays.elevationDeg[:4])[1], atol=0.01)
    assert rays.attrs["units"]["groupPathKm"] == "km"
    assert (result.backend, result.scenario["hops"], result.formatVersion) == ("cpu", 2, 1)
    assert "Ground range" in words_in(rayfan.figure(result))


def test_paths_end_where_their_rows_do():
    rays = rayfan.fan(FAN, elevationDeg=[20, 30], paths=True, backend="cpu").rays
    ends_deg = [path["latDeg"][-1] for path in rays.path]
    assert_allclose(np.radians(ends_deg) * RADIUS_KM, hop(9, [20, 30])[0], atol=0.01)


def test_a_large_fan_comes_whole_and_in_order():
    elevations_deg = np.linspace(10, 40, 200_000)
    result = rayfan.fan(FAN, elevationDeg=elevations_deg)
    assert np.array_equal(result.rays.elevationDeg, elevations_deg)
    assert np.array_equal(result.scenario["elevationDeg"], elevations_deg)
    assert_allclose(result.rays.groundRangeKm, hop(9, elevations_deg)[0], atol=2)
    chunks = []
    assert rayfan.streamFan(result.scenario, chunks.append).backend == result.backend
    assert len(chunks) > 1
    pd.testing.assert_frame_equal(pd.concat(chunks), result.rays)
    assert "Ground range" in words_in(result.figure())


def test_a_fan_too_large_to_keep_is_refused():
    with pytest.raises(rayfan.InputError, match="72000000 rows.*stream_fan"):
        rayfan.fan(FAN, elevationDeg=np.linspace(1, 80, 100_000), azimuthDeg=range(360), hops=2)


def test_scan():
    result = rayfan.scan(FAN, frequencyMHz=[9, 12], elevationDeg=[15, 25, 60], backend="cpu")
    ranges = result.arrays.groundRangeKm
    assert ranges.dims == ("mode", "frequencyMHz", "elevationDeg")
    assert_allclose(ranges.sel(mode="O"), hop([[9], [12]], [15, 25, 60])[0], atol=0.01)
    assert (ranges.units, ranges.frequencyMHz.units) == ("km", "MHz")
    fate = result.arrays.fate
    assert dict(zip(fate.flag_values, fate.flag_meanings.split()))[fate.values[0, 0, 2]] == "escaped"
    assert "Apex" in words_in(result.figure(color_by="apexKm"))


def test_ionogram():
    result = rayfan.ionogram(MEDIUM, rx=RX, modes="O", frequencyMHz=np.arange(9, 15), homing="auto", paths=True)
    assert result.echoes.groupPathKm[0] == pytest.approx(PATH_KM, abs=0.01)
    assert result.echoes.path[0]["latDeg"][-1] == pytest.approx(RX["latDeg"], abs=1e-4)
    frequencies_mhz = np.arange(9, 15, 0.005)
    skips_km = np.nanmin(hop(frequencies_mhz[:, None], np.arange(5, 50, 0.02))[0], axis=1)
    assert result.muf.frequencyMHz[0] == pytest.approx(frequencies_mhz[skips_km < RANGE_KM].max(), abs=0.01)
    assert "1F low" in words_in(result.figure())
    assert ".muf" in repr(result) and result._repr_html_().count("<table") == 3


def test_a_table_with_no_row_has_its_columns():
    result = rayfan.ionogram(MEDIUM, frequencyMHz=30)
    assert result.echoes.groupPathKm.size == result.muf.frequencyMHz.size == 0
    assert rayfan.fan(MEDIUM, rays=[]).rays.groupPathKm.size == 0


def test_signal_and_coverage():
    # 1 kW has 104.77 dB(µV/m) at 1 km, where a steradian has 1 km².
    km_per_rad = abs(hop(9, 25.001)[0] - RANGE_KM) / np.radians(0.001)
    tube_km2 = RADIUS_KM * np.sin(RANGE_KM / RADIUS_KM) * km_per_rad * np.tan(np.radians(25))
    field_db = pytest.approx(104.77 - 10 * np.log10(tube_km2), abs=1)
    signal = rayfan.signal(MEDIUM, rx=RX, modes="O", frequencyMHz=[9, 40])
    assert signal.signals.fieldStrengthDbuVm[0] == field_db and np.isnan(signal.signals.snrDb[1])
    assert signal.echoes.powerShare.sum() == pytest.approx(1)
    cells = {"cellKm": RANGE_KM / 10, "rangeKm": 2000}
    with pytest.warns(rayfan.RayfanWarning, match="the ground wave is left out"):
        coverage = rayfan.coverage(MEDIUM, modes="O", frequencyMHz=9, coverage=cells)
    cell = coverage.map.sel(northKm=RANGE_KM, eastKm=0, method="nearest")
    assert float(cell) == field_db and cell.units == "dB(uV/m)"
    assert float(cell.latDeg) == pytest.approx(RX["latDeg"], abs=1e-3)
    snr_db = coverage.maps.snrDb.sel(northKm=RANGE_KM, eastKm=0, method="nearest")
    assert float(snr_db) == pytest.approx(signal.signals.snrDb[0], abs=1)
    assert rayfan.coverage(MEDIUM, frequencyMHz=9, points=[RX]).map is None
    assert "1000 W" in words_in(signal.figure()) and "9 MHz" in words_in(coverage.figure())


def test_backscatter():
    result = rayfan.backscatter(MEDIUM, modes="O", frequencyMHz=[9, 12], azimuthDeg=0)
    edges_km = np.nanmin(hop([[9], [12]], np.arange(5, 50, 0.01))[1], axis=1)
    assert_allclose(result.edges.groupPathKm, edges_km, atol=1)
    first_gates_km = result.receivedDbW.notnull().idxmax("groupPathKm").squeeze()
    assert_allclose(first_gates_km, edges_km, atol=2 * np.diff(result.receivedDbW.groupPathKm)[0])
    assert "Group path" in words_in(result.figure())


@pytest.mark.parametrize("index", [None, "frequencyMHz"])
def test_fit(index):
    echoes = pd.DataFrame({"mode": "O", "frequencyMHz": np.arange(2, 6.9, 0.4)})
    echoes["virtualHeightKm"] = hop(echoes.frequencyMHz, 90)[1] / 2
    table = echoes.set_index(index) if index else echoes
    wanted = {"file": table, "free": ["density.hmKm"], "sigma": {"groupPathKm": 1}}
    result = rayfan.fit(MEDIUM, density={**LAYER, "hmKm": 270}, fit=wanted)
    assert result.parameters.value["density.hmKm"] == pytest.approx(HM_KM, abs=0.05)
    assert result.correlations.to_numpy().tolist() == [[1]]
    assert_allclose(result.residuals["lessModel.groupPathKm"], np.zeros(len(echoes)), atol=0.1)
    rays = rayfan.fan(result.fitted, frequencyMHz=9, elevationDeg=25, azimuthDeg=0, backend="cpu").rays
    assert rays.groupPathKm[0] == pytest.approx(PATH_KM, abs=0.3)
    assert "Plasma frequency" in words_in(result.figure())


def test_each_moment_is_fitted_and_one_that_fails_is_nan():
    echoes = pd.DataFrame({"elapsedS": [0, 0, 0, 60], "mode": "O", "frequencyMHz": [3.0, 4, 5, 6]})
    echoes["virtualHeightKm"] = hop(echoes.frequencyMHz, 90)[1] / 2
    with pytest.warns(rayfan.RayfanWarning, match="no fit"):
        result = rayfan.fit(MEDIUM, fit={"file": echoes, "free": ["density.hmKm"], "each": True})
    assert list(result.parameters.elapsedS) == [0, 60]
    assert_allclose(result.parameters.value, [HM_KM, np.nan], atol=0.05)


def test_sample():
    heights_km = np.arange(200, 400, 10)
    points = rayfan.sample(MEDIUM, points=pd.DataFrame({"latDeg": 0, "lonDeg": 0, "heightKm": heights_km})).points
    assert_allclose(points.plasmaMHz, plasma_mhz(heights_km), atol=1e-6)
    assert [points.attrs["units"][key] for key in ("densityM3", "downNT")] == ["m-3", "nT"]
    result = rayfan.sample(MEDIUM, time="2024-03-20", grid={"heightKm": heights_km, "latDeg": range(3)})
    assert_allclose(result.grid.sel(latDeg=2), DENSITY_M3_PER_MHZ2 * plasma_mhz(heights_km) ** 2, atol=1e4)
    assert result.grid.time == np.datetime64("2024-03-20")
    assert "Latitude" in words_in(result.figure())


def test_phases_tomography_and_sampling_chain():
    truth = ROOT / "examples/tomography/pass.json"
    chain = rayfan.parse_scenario(ROOT / "examples/tomography/chain.json")
    phases = rayfan.beacon_phases(truth)
    assert phases.time.min() == pd.Timestamp("2024-03-20 12:00") and phases.attrs["units"]["phase_rad"] == "rad"
    result = rayfan.tomography(chain, tomography={**chain["tomography"], "file": phases})
    assert result.summary["rays"] == len(phases)
    points = [{"latDeg": lat, "lonDeg": 10, "heightKm": 300} for lat in (48, 49.5, 51)]
    found, true = rayfan.sample(density=result.grid, points=points), rayfan.sample(truth, points=points)
    assert_allclose(found.points.densityM3, true.points.densityM3, rtol=0.15)
    assert "Ray coverage" in words_in(result.figure())


def test_parse_scenario_and_backends():
    assert rayfan.parseScenario(b"density: {model: IRI}\nmodes: o") == {"density": {"model": "iri"}, "modes": ["O"]}
    with pytest.raises(rayfan.InputError, match="link.yaml, line 2: hop: unknown key"):
        rayfan.parse_scenario("density: {model: iri}\nhop: 2", "link.yaml")
    assert rayfan.backends().set_index("name").works["cpu"]


def test_a_stored_result_is_drawn_by_another_process(tmp_path, monkeypatch):
    stored = pickle.dumps(rayfan.ionogram(MEDIUM, title="Tromsø", frequencyMHz=[3, 4]))
    rayfan.close()
    figure = pickle.loads(stored).figure()
    monkeypatch.chdir(tmp_path)
    figure.save("a.svg")
    figure.save(tmp_path / "new/a.png")
    assert "Tromsø" in (tmp_path / "a.svg").read_text()
    png = (tmp_path / "new/a.png").read_bytes()
    assert png[1:4] == b"PNG" and struct.unpack(">I", png[16:20])[0] > 1000
    with pytest.raises(rayfan.InputError, match=r"\.svg or \.png"):
        figure.save("a.pdf")
