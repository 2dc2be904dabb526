"""The manual's own lines for installing, on the oldest Node that is promised, and on the newest Node and npm."""
import json
import os
import re
import subprocess
import sys

import pytest

from command import ROOT

URL = ROOT.as_uri()
README = (ROOT / "README.md").read_text()


def line_of(page, start):
    [line] = re.findall(rf"^{start}\b.*", page, re.MULTILINE)
    return line.replace("URL", URL)


def shell_in(folder, node):
    """A user's shell, with a folder of its own for what npm installs globally."""
    env = {name: value for name, value in os.environ.items() if not re.match("npm_(?!config)|npm_config_local", name)}
    path = [str(folder / "global/bin"), os.environ[f"{node}_NODE_PATH"], env["PATH"]]
    env |= {"PATH": os.pathsep.join(path), "npm_config_prefix": str(folder / "global")}

    def shell(line):
        return subprocess.check_output(["bash", "-ec", line], cwd=folder, env=env, text=True)

    print(shell("node --version; npm --version"))
    return shell


def check_ionogram(shell, command):
    scenario = ROOT / "examples/tutorial.yaml"
    result = json.loads(shell(f"{command} ionogram '{scenario}' --format json --plot link.png"))
    assert result["backend"] == "webgpu" and len(result["echoes"]) > 9


@pytest.mark.parametrize("node", ["OLDEST", "NEWEST"])
def test_a_clone_starts_and_is_linked(tmp_path, node):
    shell = shell_in(tmp_path, node)
    start, link = line_of(README, "npm start"), line_of(README, "npm link")
    shell(f"git clone --quiet {URL} clone\ncd clone\n{start}\n{link}")
    assert (tmp_path / "clone/out/rome.png").read_bytes()[1:4] == b"PNG"
    check_ionogram(shell, "global/bin/rayfan")


@pytest.mark.parametrize("node", ["OLDEST", "NEWEST"])
def test_a_project_installs_from_git(tmp_path, node):
    shell = shell_in(tmp_path, node)
    (tmp_path / "package.json").write_text("{}")
    shell(line_of(README, "npm install"))
    check_ionogram(shell, "node_modules/.bin/rayfan")


def test_the_line_that_python_prints_installs_what_it_lacks(tmp_path):
    shell = shell_in(tmp_path, "NEWEST")
    pip = line_of((ROOT / "docs/python.md").read_text(), "pip install")
    shell(f"'{sys.executable}' -m {pip} --quiet --target site --no-deps --no-index --no-build-isolation")
    # This PATH has no rayfan that was installed before.
    call = "HOME=$PWD PATH=$NEWEST_NODE_PATH PYTHONPATH=site python -c 'import rayfan; print(rayfan.backends())'"
    shell(line_of(shell(f"! {call} 2>&1").replace("  npm", "npm"), "npm install"))
    assert re.search("webgpu +True", shell(call))
