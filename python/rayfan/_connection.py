"""The one process that all calls share, and their turns with it."""
import atexit
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from . import _wire
from ._errors import InputError, RayfanError, warn
from ._process import Process

Listener = Callable[[_wire.Message], None]


class Connection:
    def __init__(self) -> None:
        self._process: Process | None = None
        self._turn = threading.RLock()
        self._is_busy = False
        # A fork waits for this, so that it copies no pipe that it does not know to close.
        self._starting = threading.RLock()

    def call(self, request: _wire.Message, listen: Listener = lambda message: None) -> Any:
        """`listen` gets the messages that come before the answer."""
        pieces = _wire.encode(request)
        notes: list[str] = []
        with self._take_turn():
            try:
                answer = self._exchange(pieces, listen, notes)
            except BaseException:
                # That stops the work at once, and leaves no half answer for the next call to read.
                self._end()
                raise
        for text in notes + answer["warnings"]:
            warn(text)
        if "error" in answer:
            raise (InputError if answer["isInput"] else RayfanError)(answer["error"])
        return answer.get("result")

    def close(self) -> None:
        with self._take_turn():
            self._end()

    @contextmanager
    def _take_turn(self) -> Iterator[None]:
        with self._turn:
            if self._is_busy:
                raise RayfanError("rayfan does one thing at a time, so a callback cannot call it")
            try:
                self._is_busy = True
                yield
            finally:
                self._is_busy = False

    def _exchange(self, pieces: list[memoryview], listen: Listener, notes: list[str]) -> _wire.Message:
        process = self._begin(pieces, notes)
        while True:
            try:
                message = process.receive()
            except EOFError:
                raise _died(process) from None
            if "warnings" in message:
                return message
            listen(message)

    def _begin(self, pieces: list[memoryview], notes: list[str]) -> Process:
        """Hands the request over. One that a kept process does not acknowledge goes to a new one."""
        while True:
            is_new = self._process is None
            with self._starting:
                process = self._process = self._process or Process()
            if is_new and (note := process.greet()):
                notes.append(note)
            try:
                process.send(pieces)
                process.receive()
                return process
            except EOFError:
                if is_new:
                    raise _died(process) from None
                self._end()

    def _end(self) -> None:
        with self._starting:
            process, self._process = self._process, None
            if process:
                process.kill()

    def _after_fork(self) -> None:
        if self._process:
            self._process.forget()
        self._process, self._turn, self._is_busy = None, threading.RLock(), False
        self._starting = threading.RLock()

    def register(self) -> None:
        """Ties the process to this one's exit and forks."""
        atexit.register(self._end)
        if sys.platform != "win32":
            os.register_at_fork(
                before=lambda: self._starting.acquire(),
                after_in_parent=lambda: self._starting.release(),
                after_in_child=self._after_fork,
            )


def _died(process: Process) -> RayfanError:
    return RayfanError(f"rayfan died during the call, and the next one starts it again: {process.describe_end()}")


connection = Connection()
connection.register()
