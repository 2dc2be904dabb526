"""Arrays and tables as the contents of files. rayfan's own readers then say what they mean."""
import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ._errors import InputError

NETCDF_DTYPES = ("i1", "i2", "i4", "f4", "f8")
TIME_UNITS = "milliseconds since 1970-01-01 00:00:00"
DATA = (xr.DataArray, xr.Dataset, pd.DataFrame, pd.Series, np.ndarray, bytes, bytearray)


def unmasked(array: Any, key: str) -> Any:
    """A plain array, with NaN for what is masked."""
    # From pandas 2 on, times have a `unit` too, which is only their resolution.
    if hasattr(array, "unit") and not isinstance(array, (pd.Index, pd.api.extensions.ExtensionArray)):
        raise InputError(f"{key}: a quantity's own unit would be lost; convert it, and give its plain numbers")
    if isinstance(array, np.ma.MaskedArray):
        return np.where(array.mask, np.float32(np.nan), np.asarray(array))
    return np.asarray(array)


def _numbers(values: Any) -> Any:
    """A copy in a type that netCDF has, or None for what is not real numbers."""
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        return None
    dtype = array.dtype.str[1:]
    return np.array(array, dtype if dtype in NETCDF_DTYPES else "f8", order="C")


def _attributes(attrs: Mapping[Any, Any]) -> dict[str, Any]:
    texts = {str(name): value for name, value in attrs.items() if isinstance(value, str)}
    numeric = {name: value for name, value in attrs.items() if isinstance(value, (int, float, np.number, np.ndarray))}
    numeric |= {name: value for name, value in attrs.items() if isinstance(value, (list, tuple))
                and all(isinstance(item, (int, float, np.number)) for item in value)}
    return texts | {str(name): array for name, value in numeric.items() if (array := _numbers(value)) is not None}


def _variable(name: str, variable: xr.Variable) -> dict[str, Any] | None:
    values, attributes = variable.values, _attributes(variable.attrs)
    if isinstance(variable, xr.IndexVariable) and isinstance(index := variable.to_index(), pd.DatetimeIndex):
        # Times with a zone are bare numbers in the variable's own values.
        values = index.values
    elif values.dtype == object and values.size and hasattr(values.flat[0], "isoformat"):
        values = np.array([pd.Timestamp(time.isoformat()).to_datetime64() for time in values.flat])
    if values.dtype.kind == "M":
        values = (values - np.datetime64(0, "ms")) / np.timedelta64(1, "ms")
        attributes |= {"units": TIME_UNITS, "calendar": "standard"}
    elif values.dtype.kind == "m":
        values = values / np.timedelta64(1, "s")
        attributes["units"] = "s"
    if {"scale_factor", "add_offset"} & variable.encoding.keys():
        # xarray unpacked the values, but not their range.
        attributes = {key: value for key, value in attributes.items() if not key.startswith("valid_")}
    numbers = _numbers(values)
    dimensions = [str(dimension) for dimension in variable.dims]
    return None if numbers is None else dict(name=name, dimensions=dimensions, values=numbers, attributes=attributes)


def name_of(array: xr.DataArray) -> str:
    return "density" if array.name is None else str(array.name)


def _netcdf(data: xr.DataArray | xr.Dataset, key: str) -> dict[str, Any]:
    """What the process writes a netCDF file from; xarray would need another package to write one."""
    if isinstance(data, xr.DataArray):
        if data.dtype.kind not in "iuf":
            raise InputError(f"{key}: the array holds {data.dtype}, and not real numbers")
        data = data.to_dataset(name=name_of(data), promote_attrs=True)
    variables = (_variable(str(name), variable) for name, variable in data.variables.items())
    return {
        "dimensions": {str(name): size for name, size in data.sizes.items()},
        "variables": [variable for variable in variables if variable],
        "attributes": _attributes(data.attrs),
    }


def content_of(data: Any, key: str) -> Any:
    """A snapshot, so that a result's figure shows what was traced even if the data change later."""
    if isinstance(data, (xr.DataArray, xr.Dataset)):
        return _netcdf(data, key)
    if isinstance(data, (pd.DataFrame, pd.Series)):
        table = pd.DataFrame(data).drop(columns="path", errors="ignore")
        is_index_data = any(name is not None and name not in table.columns for name in table.index.names)
        return table.to_csv(index=is_index_data).encode()
    if isinstance(data, np.ndarray):
        if data.dtype.hasobject:
            raise InputError(f"{key}: the array holds objects, and not real numbers")
        file = io.BytesIO()
        np.save(file, unmasked(data, key))
        return file.getvalue()
    if isinstance(data, (str, bytes, bytearray)):
        return data.encode() if isinstance(data, str) else bytes(data)
    raise InputError(f"{key}: give text, bytes, an array or a table, not {type(data).__name__}")


def grid(values: Any, *, units: str, axes: Mapping[str, Any], **keys: Any) -> dict[str, Any]:
    """A density from a bare array.

    `units` is such as "m-3", "cm-3" or "MHz". `axes` has each dimension's coordinates, in the array's order, under the
    names heightKm, latDeg, lonDeg, geomagColatDeg, rangeKm or time. `keys` are the model's others, such as floorKm.

    >>> grid(ne, units="m-3", axes={"latDeg": lat, "heightKm": height})
    """
    return {"model": "grid", "file": _labelled(values, axes, "density"), "units": units, **keys}


def factor(values: Any, *, axes: Mapping[str, Any], **keys: Any) -> dict[str, Any]:
    """A disturbance that multiplies the density by a bare array. `axes` is as for `grid`, but needs no heights.

    >>> factor(ratio, axes={"time": times, "latDeg": lat, "lonDeg": lon})
    """
    return {"model": "factor", "file": _labelled(values, axes, "factor").rename("factor"), **keys}


def _labelled(values: Any, axes: Mapping[str, Any], key: str) -> xr.DataArray:
    if not isinstance(axes, Mapping):
        raise InputError('axes: give each name with its coordinates, as in {"heightKm": heights}')
    array = unmasked(values, key)
    coordinates = {name: unmasked(axis, f"axes.{name}") for name, axis in axes.items()}
    if [axis.shape for axis in coordinates.values()] != [(length,) for length in array.shape]:
        shapes = ", ".join(f"{name} {axis.shape}" for name, axis in coordinates.items())
        raise InputError(f"axes: {shapes} do not fit an array of shape {array.shape}, in that order")
    return xr.DataArray(array, coordinates, list(coordinates))
