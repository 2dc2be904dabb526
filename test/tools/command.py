"""Runs the built command."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CLI = os.environ.get("RAYFAN_CLI", ROOT / "dist/cli.js")


def rayfan(folder, command, scenario, *flags):
    (folder / "s.json").write_text(json.dumps(scenario))
    subprocess.run(["node", CLI, command, "s.json", *flags], cwd=folder, check=True)
