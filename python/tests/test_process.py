"""The life of the rayfan process. These read /proc, and so need Linux."""
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rayfan
from closed_forms import FAN, PATH_KM, ROOT, hop

NODE = shutil.which("node")
ENDLESS = {**FAN, "elevationDeg": {"from": 5, "to": 45, "step": 1e-4}, "azimuthDeg": list(range(70)), "backend": "cpu"}
# Only a failing test waits so long.
PATIENCE_S = 60


@pytest.fixture(autouse=True)
def fresh_process():
    rayfan.close()
    yield
    rayfan.close()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def rayfan_pids(parent=None):
    found = []
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            is_child = f"\nPPid:\t{parent or os.getpid()}\n" in (folder / "status").read_text()
            if is_child and b"\0pipe\0" in (folder / "cmdline").read_bytes():
                found.append(int(folder.name))
        except (FileNotFoundError, ProcessLookupError):
            continue
    return found


def assert_ends(pid):
    deadline_s = time.monotonic() + PATIENCE_S
    while is_running(pid) and time.monotonic() < deadline_s:
        time.sleep(0.02)
    if is_running(pid):
        os.kill(pid, signal.SIGKILL)
        pytest.fail("rayfan kept running")


def path_km(elevation_deg=25):
    return rayfan.fan(FAN, elevationDeg=elevation_deg, backend="cpu").rays.groupPathKm[0]


def assert_works():
    assert path_km() == pytest.approx(PATH_KM, abs=0.01)


def start_python(program):
    """In a group of its own, as a terminal's job or a notebook's kernel is."""
    head = f"import os, signal, sys, rayfan\nFAN, ENDLESS = {FAN!r}, {ENDLESS!r}\n"
    head += "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    return subprocess.Popen(
        [sys.executable, "-u", "-c", head + program],
        cwd=ROOT / "python", stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, start_new_session=True,
    )


def use_script(monkeypatch, path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    monkeypatch.setenv("RAYFAN_CLI", str(path))


def test_one_process_serves_all_calls_and_outlives_bad_input():
    assert_works()
    [pid] = rayfan_pids()
    with pytest.raises(rayfan.InputError):
        rayfan.fan(FAN, hops=0)
    assert_works()
    assert rayfan_pids() == [pid]
    rayfan.close()
    assert not is_running(pid)


def test_it_starts_again_after_being_killed():
    assert_works()
    os.kill(*rayfan_pids(), signal.SIGKILL)
    assert_works()
    [pid] = rayfan_pids()
    with pytest.raises(rayfan.RayfanError, match="died during the call.*signal 9"):
        rayfan.fan(**ENDLESS, onProgress=lambda _: os.kill(pid, signal.SIGKILL))
    assert_works()


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(6) as pool:
        assert_allclose(list(pool.map(path_km, range(10, 40))), hop(9, range(10, 40))[1], atol=0.01)
        assert len(rayfan_pids()) == 1
    # The thread that started it has ended.
    assert_works()


def test_forked_processes_get_their_own():
    assert_works()
    before = rayfan_pids()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        paths_km = pool.map_async(path_km, range(10, 20)).get(PATIENCE_S)
    assert_allclose(paths_km, hop(9, range(10, 20))[1], atol=0.01)
    assert_works()
    assert rayfan_pids() == before


def test_a_callback_that_fails_or_calls_back_stops_the_work():
    with pytest.raises(ZeroDivisionError):
        rayfan.stream_fan(None, lambda rays: 1 / 0, **ENDLESS)
    assert rayfan_pids() == []
    with pytest.raises(rayfan.RayfanError, match="a callback cannot call it"):
        rayfan.stream_fan(FAN, lambda rays: path_km())
    assert_works()


def test_ctrl_c_stops_the_work_and_spares_an_idle_process():
    with start_python("""
reports = iter(["working"])
for wait in (lambda: rayfan.fan(**ENDLESS, onProgress=lambda _: [print(word) for word in reports]),
             lambda: (print("idle"), signal.pause())):
    try:
        wait()
    except KeyboardInterrupt:
        print(rayfan.fan(FAN, backend="cpu").rays.groupPathKm[0])
input()
""") as python:
        try:
            pids = []
            for word in ("working", "idle"):
                assert python.stdout.readline() == f"{word}\n"
                pids += rayfan_pids(python.pid)
                os.killpg(python.pid, signal.SIGINT)
                assert float(python.stdout.readline()) == pytest.approx(PATH_KM, abs=0.01)
            assert not is_running(pids[0]) and rayfan_pids(python.pid) == [pids[1]]
        finally:
            python.kill()


@pytest.mark.parametrize("work", [
    "print('ready'); input()",
    "rayfan.fan(**ENDLESS, onProgress=lambda _: print('ready'))",
    # The forked process lives on until the test ends.
    "os.fork() and print('ready'); input()",
])
def test_it_ends_when_its_parent_is_killed(work):
    with start_python(f"rayfan.fan(FAN, backend='cpu')\n{work}") as python:
        assert python.stdout.readline() == "ready\n"
        [pid] = rayfan_pids(python.pid)
        python.kill()
        assert_ends(pid)
        os.killpg(python.pid, signal.SIGKILL)


def test_other_output_does_no_harm(tmp_path, monkeypatch):
    (tmp_path / "noise.cjs").write_text("""
        const { writeSync } = require('node:fs');
        writeSync(2, 'x'.repeat(1e6));
        setInterval(() => { console.log('noise'); writeSync(1, 'more'); writeSync(2, 'x'.repeat(1e4)); }, 1).unref();
    """)
    command = f'"{NODE}" --require "{tmp_path}/noise.cjs" "{ROOT}/dist/cli.js" "$@"'
    use_script(monkeypatch, tmp_path / "wrapper", f"printf 'Welcome\\nto rayfan'; {command}")
    elevations_deg = np.linspace(10, 40, 100_000)
    assert_allclose(rayfan.fan(FAN, elevationDeg=elevations_deg).rays.groupPathKm, hop(9, elevations_deg)[1], atol=2)


def test_its_first_folder_may_be_removed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_works()
    monkeypatch.chdir(ROOT)
    tmp_path.rmdir()
    # A worker that fails to start would give a warning.
    assert len(rayfan.fan(FAN, elevationDeg=np.linspace(10, 40, 100_000), backend="cpu", threads=2).rays) == 100_000


@pytest.mark.parametrize("script, message", [
    ("echo \"rayfan: unknown command 'pipe'\" >&2; exit 2", "not of a version.*unknown command.*run:\n  npm"),
    (f'exec "{NODE}" "{ROOT}/dist/cli.js" pipe --protocol 0', "not of a version that works.*speaks protocol 1"),
    ("echo broken >&2; exit 1", "did not start: it ended with status 1\nbroken"),
])
def test_a_rayfan_that_does_not_fit(script, message, tmp_path, monkeypatch):
    use_script(monkeypatch, tmp_path / "other", script)
    with pytest.raises(rayfan.RayfanError, match=f"(?s){message}"):
        rayfan.backends()


def test_another_version_with_the_same_protocol_works_with_a_warning(monkeypatch):
    monkeypatch.setattr("rayfan._process.VERSION", "9.9.9")
    with pytest.warns(rayfan.RayfanWarning, match=f"is rayfan {rayfan.__version__}, and this Python package is 9.9.9"):
        assert_works()


def test_a_missing_or_old_node_gets_the_line_to_run(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(rayfan.RayfanError, match=r"20\.19 or later, and there is no node on the PATH.*\n  \w+ install"):
        rayfan.backends()
    use_script(monkeypatch, tmp_path / "node", "echo v18.19.0")
    with pytest.raises(rayfan.RayfanError, match=r"node is v18\.19.*\n  \w+ install"):
        rayfan.backends()
