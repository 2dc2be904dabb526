"""One call with a scenario: from its keywords to a request, and from the reply to a result."""
import os
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any, TypeVar

import pandas as pd

from ._connection import connection
from ._errors import InputError
from ._frames import decode
from ._results import Result
from ._scenario import Setting
from ._wire import Message

Scenario = Mapping[str, Any] | str | os.PathLike[str] | None
SomeResult = TypeVar("SomeResult", bound=Result)

ENGINE_OPTIONS = ("backend", "integrator", "threads", "paths")
ALIASES = {"base_dir": "baseDir", "on_progress": "onProgress"}


def read_scenario(path: str | os.PathLike[str], base_dir: str, in_memory: list[str]) -> dict[str, Any]:
    whole_path = os.path.join(base_dir, os.path.expanduser(path))
    scenario: dict[str, Any] = connection.call({"call": "readScenario", "path": whole_path, "inMemory": in_memory})
    return scenario


class Job:
    def __init__(self, scenario: Scenario, keywords: Mapping[str, Any]) -> None:
        keys = {ALIASES.get(name, name): value for name, value in keywords.items()}
        # The option is a word, and the scenario's key of the same name is a mapping.
        names = (*ENGINE_OPTIONS, "homing") if isinstance(keys.get("homing"), str) else ENGINE_OPTIONS
        options = Setting({name: keys.pop(name, None) for name in names}, {}).scenario
        files = {os.fspath(name): data for name, data in (keys.pop("files", None) or {}).items()}
        base_dir = os.path.abspath(os.path.expanduser(keys.pop("baseDir", None) or "."))
        self._on_progress = keys.pop("onProgress", None)
        if isinstance(scenario, (str, os.PathLike)):
            scenario = read_scenario(scenario, base_dir, list(files))
        elif not isinstance(scenario, Mapping | None):
            raise InputError(f"a scenario is a dict, keywords or a file's path, not {type(scenario).__name__}")
        self._given = {**(scenario or {}), **keys}
        self._setting = setting = Setting(self._given, files)
        self._request = dict(
            scenario=setting.scenario, lists=setting.lists, files=setting.files, baseDir=base_dir, options=options
        )

    def reply(self, name: str, consume: Callable[[pd.DataFrame], object] = lambda chunk: None) -> Any:
        def listen(message: Message) -> None:
            if "chunk" in message:
                consume(decode(message["chunk"]))
            elif self._on_progress:
                self._on_progress(message["progress"])

        return connection.call({"call": "job", "job": name, **self._request}, listen)

    def result(self, kind: type[SomeResult], reply: Message, **more: Any) -> SomeResult:
        # A later rayfan may give members that this package does not know.
        known = {each.name for each in fields(kind)}
        members = {name: decode(value) for name, value in reply["members"].items() if name in known}
        if "fitted" in members:
            members["fitted"] = self._setting.restore(members["fitted"])
        # Long lists do not come back.
        ran = self._setting.scenario | reply["scenario"]
        unsent = {key: self._given[key] for key in self._setting.lists if key not in ran}
        drawing = {**self._request, "scenario": ran, "drawable": reply["drawable"]}
        return kind(**members, **more, scenario=self._setting.restore(ran) | unsent, _drawing=drawing)

    def run(self, name: str, kind: type[SomeResult]) -> SomeResult:
        return self.result(kind, self.reply(name))
