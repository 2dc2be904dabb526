"""The library's functions."""
import io
import os
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from . import _results as results
from ._connection import connection
from ._errors import InputError
from ._figure import Figure
from ._frames import decode
from ._job import Job, Scenario, read_scenario


def fan(scenario: Scenario = None, **keys: Any) -> results.FanResult:
    """Traces every combination of modes, frequencyMHz, elevationDeg and azimuthDeg, or the table `rays`.

    >>> fan(medium, frequencyMHz=10, elevationDeg=range(5, 60), azimuthDeg=180).rays
    """
    job = Job(scenario, keys)
    chunks: list[pd.DataFrame] = []
    reply = job.reply("fan", chunks.append)
    rays = pd.concat(chunks, ignore_index=True)
    rays.attrs = chunks[0].attrs
    return job.result(results.FanResult, reply, rays=rays)


def stream_fan(scenario: Scenario, consume: Callable[[pd.DataFrame], object], **keys: Any) -> results.Result:
    """Gives the rows of `fan` to `consume`, a DataFrame at a time, so a fan need not fit in memory.

    >>> stream_fan(link, lambda rays: nearest.append(rays.query("fate == 'ground'").groundRangeKm.min()))
    """
    job = Job(scenario, keys)
    return job.result(results.Result, job.reply("streamFan", consume))


def scan(scenario: Scenario = None, **keys: Any) -> results.ScanResult:
    """A dense fan over frequencyMHz and elevationDeg, along azimuthDeg or the bearing of rx.

    >>> scan(medium, azimuthDeg=180).arrays.groundRangeKm.sel(mode="O")
    """
    return Job(scenario, keys).run("scan", results.ScanResult)


def ionogram(scenario: Scenario = None, **keys: Any) -> results.IonogramResult:
    """Finds every echo from tx to rx; a vertical ionogram where there is no rx.

    >>> ionogram(medium, rx={"latDeg": 43, "lonDeg": 5}, hops=2).echoes
    """
    return Job(scenario, keys).run("ionogram", results.IonogramResult)


def signal(scenario: Scenario = None, **keys: Any) -> results.SignalResult:
    """Field strength, received power and signal-to-noise ratio at rx, for each frequency and moment.

    >>> signal(medium, rx={"locator": "JM77"}, frequencyMHz=[7, 14], powerW=100).signals
    """
    return Job(scenario, keys).run("signal", results.SignalResult)


def coverage(scenario: Scenario = None, **keys: Any) -> results.CoverageResult:
    """Field strength at `points`, or on a map about tx.

    >>> coverage(medium, frequencyMHz=14, hops=2).map
    """
    return Job(scenario, keys).run("coverage", results.CoverageResult)


def backscatter(scenario: Scenario = None, **keys: Any) -> results.BackscatterResult:
    """The power that the ground returns to tx along one beam, by frequency and group path.

    >>> backscatter(medium, azimuthDeg=0).receivedDbW
    """
    return Job(scenario, keys).run("backscatter", results.BackscatterResult)


def fit(scenario: Scenario = None, **keys: Any) -> results.FitResult:
    """The ionosphere that explains measured echoes, which may be a DataFrame.

    >>> fit(medium, fit={"file": echoes, "free": ["density.foMHz"]}).parameters
    """
    return Job(scenario, keys).run("fit", results.FitResult)


def sample(scenario: Scenario = None, **keys: Any) -> results.SampleResult:
    """Density and field at `points`, or the density on `grid`.

    >>> sample(medium, grid={"heightKm": range(80, 600, 5), "latDeg": range(40, 61)}).grid
    """
    return Job(scenario, keys).run("sample", results.SampleResult)


def tomography(scenario: Scenario = None, **keys: Any) -> results.TomographyResult:
    """Reconstructs a density grid from beacon phases, which may be a DataFrame. `density` is the first guess.

    >>> tomography(medium, tomography={"file": phases, "frequencyMHz": 150, "method": "sirt", **nodes}).grid
    """
    return Job(scenario, keys).run("tomography", results.TomographyResult)


def beacon_phases(scenario: Scenario = None, **keys: Any) -> pd.DataFrame:
    """Synthetic phases of the pass that `beacon` describes, as the table that `tomography` reads."""
    reply = Job(scenario, keys).reply("beaconPhases")
    phases = pd.read_csv(io.BytesIO(reply["csv"]), skiprows=1, converters={"station": str})
    has_dates = phases["time"].dtype.kind not in "iuf"
    if has_dates:
        phases["time"] = np.array([time.removesuffix("Z") for time in phases["time"]], "datetime64[ns]")
    reply["units"].pop("time", None)
    phases.attrs["units"] = reply["units"] | ({} if has_dates else {"time": "s"})
    return phases


def figure(result: results.Result, colorBy: str | None = None, *, color_by: str | None = None) -> Figure:
    """The same as `result.figure()`. An ionogram's shows its rays where it was made with paths=True."""
    if not isinstance(result, results.Result):
        raise InputError(f"figure takes a whole result, not a {type(result).__name__}")
    return result.figure(colorBy, color_by=color_by)


def parse_scenario(source: str | bytes | os.PathLike[str], name: str = "scenario") -> dict[str, Any]:
    """A checked scenario from JSON or YAML text, or from the file at a `pathlib.Path`."""
    if isinstance(source, os.PathLike):
        return read_scenario(source, os.getcwd(), [])
    if not isinstance(source, (str, bytes)):
        raise InputError(f"parse_scenario takes text, bytes or a Path, not a {type(source).__name__}")
    scenario: dict[str, Any] = connection.call({"call": "parseScenario", "source": source, "name": name})
    return scenario


def backends() -> pd.DataFrame:
    """Which back ends work here, fastest first."""
    return decode(connection.call({"call": "backends"}))


def close() -> None:
    """Ends the rayfan process, which frees its device and memory. A later call starts it again."""
    connection.close()
