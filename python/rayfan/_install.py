"""Finds Node and rayfan, or says how to get them."""
import json
import os
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from ._errors import RayfanError

VERSION = "0.1.0"
LEAST_NODE = (20, 19)
NODE_LINES = {"darwin": "brew install node", "win32": "winget install OpenJS.NodeJS.LTS"}
# npm cannot build a package from git for --global, so it gets a folder of its own.
OWN_FOLDER = "~/.rayfan"


def _node_line() -> str:
    if Path(sys.prefix, "conda-meta").is_dir():
        return "conda install -c conda-forge nodejs"
    # The Node of Debian 12 and of Ubuntu 24.04 is too old.
    return NODE_LINES.get(sys.platform, "nvm install 22")


def rayfan_line() -> str:
    """Installs rayfan from the very commit that this package came from, where pip recorded that."""
    try:
        origin = json.loads(metadata.distribution("rayfan").read_text("direct_url.json") or "{}")
        source = f"git+{origin['url']}#{origin['vcs_info']['commit_id']}"
    except (metadata.PackageNotFoundError, KeyError):
        return "npm ci && npm link    # in a clone of rayfan's repository"
    # npm 12 installs from git only where it is allowed to, and earlier ones take the flag too.
    return f'npm install --allow-git=root --prefix "{os.path.expanduser(OWN_FOLDER)}" "{source}"'


def _find_node() -> str:
    node = shutil.which("node")
    found = "there is no node on the PATH"
    if node:
        version = subprocess.run([node, "--version"], stdin=subprocess.DEVNULL, capture_output=True).stdout
        number = re.search(rb"^v(\d+)\.(\d+)", version, re.MULTILINE)
        if not number or (int(number[1]), int(number[2])) >= LEAST_NODE:
            return node
        found = f"{node} is {number[0].decode()}"
    raise RayfanError(
        f"rayfan needs Node.js {LEAST_NODE[0]}.{LEAST_NODE[1]} or later, and {found}. "
        f"Install it, for example with:\n  {_node_line()}"
    )


def _find_rayfan() -> Path:
    if named := os.environ.get("RAYFAN_CLI"):
        if not Path(named).is_file():
            raise RayfanError(f"RAYFAN_CLI is {named}, which is no file; it names rayfan's command or its dist/cli.js")
        return Path(named)
    here, source = Path.cwd(), Path(__file__).resolve().parents[1]
    on_path = shutil.which("rayfan")
    places = [
        # A clone's own build, for a package that is run from its source.
        *([source.parent / "dist/cli.js"] if source.name == "python" and (source / "pyproject.toml").exists() else []),
        *(folder / "node_modules/rayfan/dist/cli.js" for folder in (here, *here.parents)),
        Path(os.path.expanduser(OWN_FOLDER), "node_modules/rayfan/dist/cli.js"),
        *([Path(on_path)] if on_path else []),
    ]
    for place in places:
        if place.is_file():
            return place
    raise RayfanError(f"This package needs the rayfan command, and found none. Run:\n  {rayfan_line()}")


def find_command() -> list[str]:
    node = _find_node()
    rayfan = _find_rayfan().resolve()
    return [node, str(rayfan)] if rayfan.suffix in (".js", ".mjs") else [str(rayfan)]
