"""Python's values as a scenario. Checking it is left to rayfan."""
import datetime
import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ._errors import InputError
from ._files import DATA, content_of, name_of, unmasked

ARRAYS = (np.ndarray, xr.DataArray, pd.Series, pd.Index)


class Attachment(str):
    """The name that data in memory has in a scenario. It brings the data along to any later call."""

    content: Any


def _scalar(value: Any, key: str) -> Any:
    if isinstance(value, (datetime.date, np.datetime64)):
        # rayfan reads a time with no offset as UTC.
        return str(value) if isinstance(value, np.datetime64) else value.isoformat()
    if isinstance(value, (datetime.timedelta, np.timedelta64)) and re.search(r"S(\[\d+])?$", key):
        return _scalar(pd.Timedelta(value) / pd.Timedelta(seconds=1), key)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, np.floating):
        value = float(value)
    elif isinstance(value, np.generic) and not isinstance(value, np.timedelta64):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        # JSON has no such number, and rayfan refuses the word.
        return str(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    raise InputError(f"{key}: a scenario cannot hold this {type(value).__name__}")


def _grid_model(value: Any, key: str) -> Any:
    """A density may be given as just its data, or its file."""
    if isinstance(value, np.ndarray):
        raise InputError(
            f"{key}: a bare array has no unit or axes; give "
            'rayfan.grid(array, units="m-3", axes={"heightKm": heights})'
        )
    # A word such as "iri" is no file's name, and rayfan says what it expects there.
    if isinstance(value, (*DATA, os.PathLike)) or (isinstance(value, str) and "." in value):
        value = {"model": "grid", "file": value}
    if isinstance(value, Mapping) and isinstance(value.get("file"), xr.DataArray):
        return {"variable": name_of(value["file"]), **value}
    return value


def _columns(table: pd.DataFrame, key: str) -> dict[str, Any]:
    columns, words = {}, {}
    for name, column in table.items():
        if column.dtype.kind in "iuf":
            columns[str(name)] = np.array(column.to_numpy(np.float64, na_value=np.nan))
        elif not column.map(pd.api.types.is_hashable).astype(bool).all():
            raise InputError(f"{key}.{name}: a cell holds a number or a word, and these do not")
        else:
            codes, kinds = pd.factorize(column)
            columns[str(name)] = codes.astype(np.int32)
            words[str(name)] = [_scalar(kind, f"{key}.{name}") for kind in kinds]
    return {"columns": columns, "words": words}


class Setting:
    """A scenario as it is sent: JSON, the lists that may be long as raw arrays, and data in memory as files."""

    def __init__(self, scenario: Mapping[str, Any], files: Mapping[str, Any]) -> None:
        self.files = {name: content_of(data, f"files[{name!r}]") for name, data in files.items()}
        self.lists: dict[str, Any] = {}
        self.scenario: dict[str, Any] = {}
        self._attachments: dict[str, Attachment] = {}
        for key, value in scenario.items():
            if key == "density" and isinstance(value, (list, tuple)):
                value = [_grid_model(each, f"{key}[{i}]") for i, each in enumerate(value)]
            elif key == "density":
                value = _grid_model(value, key)
            if isinstance(value, range):
                value = np.arange(value.start, value.stop, value.step)
            if isinstance(value, pd.DataFrame):
                self.lists[key] = _columns(value, key)
            elif isinstance(value, ARRAYS) and value.ndim == 1 and value.dtype.kind in "iuf":
                self.lists[key] = unmasked(value, key).astype(np.float64)
            elif value is not None:
                self.scenario[str(key)] = self._plain(value, str(key))

    def _plain(self, value: Any, key: str) -> Any:
        if isinstance(value, Mapping):
            return {
                str(name): self._attach(each, key) if name == "file" and isinstance(each, (*DATA, Attachment))
                else self._plain(each, f"{key}.{name}")
                for name, each in value.items() if each is not None
            }
        if isinstance(value, pd.DataFrame):
            value = value.to_dict("records")
        elif isinstance(value, ARRAYS):
            value = unmasked(value, key)[()]
        if isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
            return [self._plain(each, f"{key}[{i}]") for i, each in enumerate(value)]
        return _scalar(value, key)

    def _attach(self, data: Any, key: str) -> str:
        name = Attachment(f"<{key}>")
        name.content = self.files[name] = data.content if isinstance(data, Attachment) else content_of(data, key)
        self._attachments[name] = name
        return name

    def restore(self, value: Any) -> Any:
        """A copy of a scenario that came back, whose names bring their data along again."""
        if isinstance(value, dict):
            return {key: self.restore(each) for key, each in value.items()}
        if isinstance(value, list):
            return [self.restore(each) for each in value]
        return self._attachments.get(value, value) if isinstance(value, str) else value
