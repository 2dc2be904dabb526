"""The Python package in a real Jupyter kernel."""
import os
import re
import time

import pytest
from jupyter_client.manager import start_new_kernel

from command import ROOT

CELLS = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.DOTALL | re.MULTILINE)
TIMEOUT_S = 200


@pytest.fixture
def kernel(tmp_path):
    manager, client = start_new_kernel(cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(ROOT / "python")})
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def shown_by(client, code):
    """Runs a cell, and gives what the notebook would show, by its media type."""
    shown = {}
    reply = client.execute_interactive(
        code, timeout=TIMEOUT_S, output_hook=lambda message: shown.update(message["content"].get("data", {}))
    )
    assert reply["content"]["status"] == "ok", reply["content"]
    return shown


def test_the_manual_runs_and_shows_its_tables_and_figures(kernel, tmp_path):
    _, client = kernel
    *_, last = [shown_by(client, cell) for cell in CELLS]
    assert "<th>frequencyMHz</th>" in last["text/html"]
    assert (tmp_path / "link.png").read_bytes()[1:4] == b"PNG"
    assert shown_by(client, "result.figure()")["image/svg+xml"].startswith("<svg")


def test_the_stop_button_ends_a_call_and_the_next_one_works(kernel, tmp_path):
    manager, client = kernel
    shown_by(client, """import pathlib, rayfan
fan = dict(field={"model": "none"}, density={"model": "chapman", "foMHz": 7, "hmKm": 300, "scaleKm": 50},
           tx={"latDeg": 0, "lonDeg": 0}, modes="O", frequencyMHz=9, azimuthDeg=0, backend="cpu")
long = dict(elevationDeg={"from": 5, "to": 85, "step": 1e-5}, onProgress=lambda _: pathlib.Path("begun").touch())""")
    client.execute("rayfan.fan(**fan, **long)", stop_on_error=False)
    deadline = time.monotonic() + TIMEOUT_S
    while not (tmp_path / "begun").exists():
        assert time.monotonic() < deadline
        time.sleep(0.05)
    manager.interrupt_kernel()
    assert client.get_shell_msg(timeout=TIMEOUT_S)["content"]["ename"] == "KeyboardInterrupt"
    assert shown_by(client, "len(rayfan.fan(**fan, elevationDeg=[10, 20]).rays)")["text/plain"] == "2"
