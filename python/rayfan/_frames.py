"""The tables and arrays of a reply, as pandas and xarray."""
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ._files import TIME_UNITS
from ._wire import Message


def _column(name: str, cells: Any, table: Message) -> Any:
    if name in table.get("words", ()):
        return pd.Categorical.from_codes(cells.view(np.int8), table["words"][name])
    if name in table.get("flags", ()):
        return cells.view(bool)
    if table["units"].get(name) == TIME_UNITS:
        return pd.to_datetime(cells, utc=True)
    # Sums of bytes would wrap around.
    return cells.astype(np.int64) if getattr(cells, "dtype", None) == np.uint8 else cells


def _table(table: Message) -> pd.DataFrame:
    frame = pd.DataFrame({name: _column(name, cells, table) for name, cells in table["columns"].items()}, copy=False)
    if paths := table.get("paths"):
        spans = pairwise([0, *paths["ends"].tolist()])
        frame["path"] = [{name: values[start:end] for name, values in paths["points"].items()} for start, end in spans]
    if "first" in table:
        frame.index += table["first"]
    if "index" in table:
        frame = frame.set_index(table["index"])
    frame.attrs["units"] = table["units"]
    return frame


def _dataset(dataset: Message) -> xr.Dataset:
    def variable(dims: list[str], data: Any, attrs: Message) -> tuple[list[str], Any, Message]:
        values = np.reshape(data, [dataset["sizes"][name] for name in dims])
        if attrs.get("units") == TIME_UNITS:
            return dims, values.astype(np.int64).astype("datetime64[ms]").astype("datetime64[ns]"), {}
        return dims, values, attrs

    return xr.Dataset(
        {name: variable(**each) for name, each in dataset["variables"].items()},
        {name: variable(**each) for name, each in dataset["coords"].items()},
    )


def decode(value: Any) -> Any:
    """Anything that is no table or array stays as it is."""
    match value:
        case {"$table": table}:
            return _table(table)
        case {"$dataset": dataset}:
            return _dataset(dataset)
        case {"$array": dataset}:
            [array] = _dataset(dataset).values()
            return array
    return value
