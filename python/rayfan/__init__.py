"""HF ray tracing and ionograms in the ionosphere, with pandas and xarray.

Each function takes a scenario as a dict, as a file's path, or as keywords, which replace the keys of either:

>>> link = dict(time="2024-03-20T12:00", density={"model": "iri", "maps": "built-in"}, tx={"locator": "JO22"})
>>> result = rayfan.ionogram(link, rx={"latDeg": 43, "lonDeg": 5}, hops=2)
>>> result.echoes, result.muf, result.figure()

The other keywords are options: backend, integrator, homing, threads, paths, files, baseDir and onProgress.
"""
from ._errors import InputError, RayfanError, RayfanWarning
from ._figure import Figure
from ._files import factor, grid
from ._functions import (
    backends, backscatter, beacon_phases, close, coverage, fan, figure, fit, ionogram, parse_scenario, sample, scan,
    signal, stream_fan, tomography,
)
from ._install import VERSION
from ._results import (
    BackscatterResult, CoverageResult, FanResult, FitResult, IonogramResult, Result, SampleResult, ScanResult,
    SignalResult, TomographyResult,
)

__version__ = VERSION
beaconPhases, parseScenario, streamFan = beacon_phases, parse_scenario, stream_fan

__all__ = [
    "BackscatterResult", "CoverageResult", "FanResult", "Figure", "FitResult", "InputError", "IonogramResult",
    "RayfanError", "RayfanWarning", "Result", "SampleResult", "ScanResult", "SignalResult", "TomographyResult",
    "backends", "backscatter", "beaconPhases", "beacon_phases", "close", "coverage", "factor", "fan", "figure", "fit",
    "grid", "ionogram", "parseScenario", "parse_scenario", "sample", "scan", "signal", "streamFan", "stream_fan",
    "tomography",
]
