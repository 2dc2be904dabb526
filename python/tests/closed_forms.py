"""A synthetic medium, and answers for it that owe nothing to the code under test."""
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
RADIUS_KM = 6371
DENSITY_M3_PER_MHZ2 = 1.24044261e10
FO_MHZ, HM_KM, YM_KM = 7, 300, 90
LAYER = {"model": "quasi-parabolic", "foMHz": FO_MHZ, "hmKm": HM_KM, "ymKm": YM_KM}
MEDIUM = {
    "earth": {"shape": "sphere", "radiusKm": RADIUS_KM},
    "field": {"model": "none"},
    "collisions": {"model": "none"},
    "density": LAYER,
    "tx": {"latDeg": 0, "lonDeg": 0},
}
FAN = {**MEDIUM, "modes": ["O"], "frequencyMHz": 9, "elevationDeg": 25, "azimuthDeg": 0}


def hop(frequency_mhz, elevation_deg):
    """Ground range and group path in km, by Croft and Hoogasian (1968). NaN where the ray escapes."""
    r0, rm, rb = RADIUS_KM, RADIUS_KM + HM_KM, RADIUS_KM + HM_KM - YM_KM
    ratio, beta = np.asarray(frequency_mhz, float) / FO_MHZ, np.radians(np.asarray(elevation_deg, float))
    a = 1 - 1 / ratio**2 + (rb / (ratio * YM_KM)) ** 2
    b = -2 * rm * rb**2 / (ratio * YM_KM) ** 2
    c = (rb * rm / (ratio * YM_KM)) ** 2 - (r0 * np.cos(beta)) ** 2
    discriminant = np.where(b * b > 4 * a * c, b * b - 4 * a * c, np.nan)
    gamma = np.arccos(r0 * np.cos(beta) / rb)
    sin = np.sin(gamma)
    range_log = np.log(discriminant / (4 * c * (sin + np.sqrt(c) / rb + b / (2 * np.sqrt(c))) ** 2))
    path_log = np.log(discriminant / (2 * a * rb + b + 2 * rb * np.sqrt(a) * sin) ** 2)
    return (
        2 * r0 * (gamma - beta - r0 * np.cos(beta) / (2 * np.sqrt(c)) * range_log),
        2 * (rb * sin - r0 * np.sin(beta) + (-rb * sin - b / (4 * np.sqrt(a)) * path_log) / a),
    )


def plasma_mhz(height_km):
    r, rm, rb = RADIUS_KM + np.asarray(height_km), RADIUS_KM + HM_KM, RADIUS_KM + HM_KM - YM_KM
    return FO_MHZ * np.sqrt(np.maximum(1 - ((r - rm) / YM_KM * rb / r) ** 2, 0))


RANGE_KM, PATH_KM = map(float, hop(9, 25))
RX = {"latDeg": np.degrees(RANGE_KM / RADIUS_KM), "lonDeg": 0}
