"""What all checks of exports share: the land that they export, and how they report."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
WEST, NORTH, CELL = -3072, 1536, 32
WIDTH, HEIGHT = 129, 97
# Columns and rows with no symmetry, so that any flip or turn shows.
PROBES = [(0, 0), (31, 2), (5, 60), (100, 17), (126, 96)]
REGION = f"--origin {WEST},{NORTH} --cell {CELL}"
SIZED = f"{REGION} --size {WIDTH}x{HEIGHT}"

failures: list[str] = []


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check(name: str, holds: bool, detail: object = "") -> None:
    print(f"ok      {name}" if holds else f"FAILED  {name}: {detail}", flush=True)
    if not holds:
        failures.append(name)


def check_close(name: str, found: list[float], wanted: list[float], within: float) -> None:
    holds = len(found) == len(wanted) and all(abs(a - b) <= within for a, b in zip(found, wanted))
    check(name, holds, f"{found} is not {wanted}")


def sidecar(name: str) -> dict[str, Any]:
    return json.loads(Path(f"{name}.json").read_text())


def figure(folder: str, label: str) -> float:
    """The number that a bundle's instructions say to type."""
    return float(re.findall(rf"{label}\s+(-?[\d.]*\d)", Path(folder, "IMPORT.txt").read_text())[0])


class Land:
    """The binary, and what `farhills sample` says at the probes."""

    def __init__(self, binary: Path) -> None:
        self.binary = binary
        self.places = [(WEST + CELL * column, NORTH + CELL * row) for column, row in PROBES]
        samples = [json.loads(self.farhills(f"sample --at {x},{z} --cell {CELL}")) for x, z in self.places]
        self.heights = [sample["height_m"] for sample in samples]
        self.colours = [code for sample in samples for code in bytes.fromhex(sample["colour"][1:])]
        self.biomes = [sample["biome"] for sample in samples]

    def farhills(self, line: str) -> str:
        return run(self.binary, *line.split())


def road_world(land: Land) -> str:
    """Writes a world whose view looks down on a lake, a forest and a road, and returns its name."""
    view = {"x": -264800, "y": 2050, "z": -171000, "yaw": 150, "pitch": -65}
    settings = " ".join(f"--set view.{key}={value}" for key, value in view.items())
    road = "[[strokes]]\ntool = 'road'\npoints = [[-265600, -170300], [-264900, -170750], [-264500, -170300]]\n"
    Path("road.toml").write_text(land.farhills(f"show {settings} --set sky.time=14 --set sky.clouds=0") + road)
    return "road.toml"
