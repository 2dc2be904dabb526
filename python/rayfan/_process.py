"""One running `rayfan pipe`."""
import contextlib
import os
import signal
import subprocess
import sys
import tempfile

from . import _wire
from ._errors import RayfanError
from ._install import VERSION, find_command, rayfan_line

# Enough for a stack trace.
LAST_WORDS_BYTES = 4000
# A process that has closed its output is as good as ended, and this is only to learn its exit status.
EXIT_WAIT_S = 2
USAGE_STATUS = 2


class Process:
    """It ends when its input closes, and so with this process, however that ends."""

    def __init__(self) -> None:
        self.command = find_command()
        # A file never fills up as a pipe does, so nothing has to read it meanwhile.
        self._log = tempfile.TemporaryFile(buffering=0)
        try:
            self._child = subprocess.Popen(
                [*self.command, "pipe", "--protocol", str(_wire.PROTOCOL)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if os.environ.get("RAYFAN_DEBUG") else self._log,
                # A buffer would have a lock, and bytes that a forked process might write again.
                bufsize=0,
                # Ctrl-C at an idle prompt must not reach it.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as cause:
            self._log.close()
            raise RayfanError(f"cannot start {self.command[-1]}: {cause.strerror}") from None
        assert self._child.stdin and self._child.stdout
        self._input, self._output = self._child.stdin, self._child.stdout

    def greet(self) -> str | None:
        """Waits for it to start. Gives a warning where its version is another, but one that works."""
        try:
            version = self.receive()["rayfanVersion"]
        except EOFError:
            ending = self.describe_end()
            if self._child.returncode != USAGE_STATUS:
                raise RayfanError(f"{self.command[-1]} did not start: {ending}") from None
            raise RayfanError(
                f"{self.command[-1]} is not of a version that works with this Python package, {VERSION}: {ending}\n"
                f"For one that does, run:\n  {rayfan_line()}"
            ) from None
        if version == VERSION:
            return None
        return (
            f"{self.command[-1]} is rayfan {version}, and this Python package is {VERSION}. "
            f"To match them, run:\n  {rayfan_line()}"
        )

    def send(self, pieces: list[memoryview]) -> None:
        self._log.seek(0)
        self._log.truncate()
        try:
            _wire.write(self._input, pieces)
        except OSError:
            raise EOFError from None

    def receive(self) -> _wire.Message:
        return _wire.read(self._output)

    def describe_end(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(EXIT_WAIT_S)
        status = self._child.returncode or 0
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - LAST_WORDS_BYTES, 0))
        last_words = self._log.read().decode(errors="replace").strip()
        cause = f"it was ended by signal {-status}" if status < 0 else f"it ended with status {status}"
        if status == -9:
            cause += ", as happens when memory runs out"
        return f"{cause}\n{last_words}".strip()

    def kill(self) -> None:
        """At once, whatever it is doing. Its group has the real process where the command is a wrapper."""
        if self._child.returncode is None:
            if sys.platform == "win32":
                self._child.kill()
            else:
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._child.pid, signal.SIGKILL)
        self._child.wait()
        self.forget()

    def forget(self) -> None:
        """Closes this process's ends of the pipes. After a fork, that leaves rayfan to the process that started it."""
        for stream in (self._input, self._output, self._log):
            stream.close()
        # Popen would otherwise warn of a child that is still running.
        self._child.returncode = self._child.returncode or 0
