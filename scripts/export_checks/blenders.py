"""Runs in_blender.py in Debian's Blender, and in the one from PyPI."""

import json
import shutil
from pathlib import Path
from typing import Any

from .common import HERE, run

BPY_FOLDER = Path("bpy")


def blenders() -> list[list[str]]:
    """The commands that run a script, up to its arguments."""
    script, blender = str(HERE / "in_blender.py"), Path(shutil.which("blender") or "blender")
    # Debian's Blender takes its libraries from the first Python on the PATH, which must be Debian's.
    debian = ["env", f"PATH={blender.parent}", "blender", "-b", "--factory-startup", "--python-exit-code", "1"]
    return [[*debian, "-P", script, "--"], [str(BPY_FOLDER / "bin" / "python"), script]]


def ask_blender(program: list[str], question: dict[str, Any]) -> dict[str, Any]:
    run(*program, json.dumps(question))
    return json.loads(Path("answers.json").read_text())
