"""Meshes, read by the Khronos glTF validator, Blender and PrusaSlicer."""

import json
import re
from pathlib import Path
from typing import Any

from .blenders import ask_blender, blenders
from .common import CELL, HEIGHT, PROBES, REGION, SIZED, WIDTH, Land
from .common import check, check_close, figure, road_world, run, sidecar


def validate(name: str) -> None:
    script = (
        "require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))"
        ".then(report => console.log(JSON.stringify(report.issues)))"
    )
    issues = json.loads(run("node", "-e", script, name))
    is_clean = issues["numErrors"] + issues["numWarnings"] == 0
    check(f"glTF validator: {name} has no errors or warnings", is_clean, issues["messages"][:3])


def gltf(land: Land) -> None:
    for name, options in {
        "plain.glb": SIZED,
        "simple.glb": f"{SIZED} --simplify 2",
        "water.glb": f"{SIZED} --set water.level=0.5",
        "terraces.glb": f"{SIZED} --set terraces.mode=even --set terraces.hardness=1",
        "caves.glb": "caverns --size 161 --cell 2",
    }.items():
        land.farhills(f"export {options} -o {name}")
        validate(name)
    land.farhills(f"export {SIZED} --set water.level=0 --set erosion.strength=0 --layer water -o dry.glb")
    validate("dry.glb")
    land.farhills(f"export {road_world(land)} --for godot --size 128 -o bundle")
    for path in sorted(Path("bundle").rglob("*.glb")):
        validate(str(path))


def blender(land: Land) -> None:
    for options in ["-o blender --for blender", "-o a.obj", "-o a.stl"]:
        land.farhills(f"export {SIZED} {options}")
    land.farhills(f"export {REGION} --size 128 -o godot --for godot")
    question = {"probes": PROBES, "cell": CELL, "size": [WIDTH, HEIGHT]}
    question |= {label: figure("blender", label) for label in ["Strength", "Midlevel"]}
    for program in blenders():
        compare_in_blender(land, ask_blender(program, question))


def compare_in_blender(land: Land, answers: dict[str, Any]) -> None:
    program = answers["program"]
    extent = [CELL * (WIDTH - 1), CELL * (HEIGHT - 1)]
    for name in ["GLB", "OBJ", "displacement"]:
        check_close(f"{program}: the {name} has its size", answers[name]["extent"], extent, 0.01)
        check_close(f"{program}: the {name} has the heights, north up", answers[name]["heights"], land.heights, 0.05)
    for name in ["GLB", "OBJ"]:
        check_close(
            f"{program}: the {name}'s texture has the ground's colours", answers[name]["colours"], land.colours, 1
        )
    solid = answers["STL"]
    check(f"{program}: the STL is closed and faces out", solid["open_edges"] == 0 and solid["volume"] > 0, solid)
    lift = land.heights[0] - solid["heights"][0]
    check_close(
        f"{program}: the STL has the relief, north up", [z + lift for z in solid["heights"]], land.heights, 0.01
    )
    check_close(f"{program}: Godot's EXR has real heights in R, G and B", answers["godot"], land.heights * 3, 1e-3)


def slicer(land: Land) -> None:
    land.farhills(f"export {SIZED} -o print.stl --print-size 128 --exaggeration 2 --base-thickness 3")
    info = dict(re.findall(r"(\w+) = +(\S+)", run("prusa-slicer", "--info", "print.stl")))
    relief_mm = 2 * (sidecar("print.stl")["max_m"] - sidecar("print.stl")["min_m"]) / CELL
    size_mm = [float(info[f"size_{axis}"]) for axis in "xyz"]
    check_close("PrusaSlicer: the print has its size", size_mm, [128, 96, 3 + relief_mm], 0.01)
    check("PrusaSlicer: it is one manifold part", (info["manifold"], info["number_of_parts"]) == ("yes", "1"), info)
    run("prusa-slicer", "--export-gcode", "--layer-height", "0.3", "--output", "print.gcode", "print.stl")
    layers = Path("print.gcode").read_text().count(";LAYER_CHANGE")
    check_close("PrusaSlicer: it is sliced up to its summit", [0.3 * layers], [size_mm[2]], 1.0)


GROUPS = [gltf, blender, slicer]
