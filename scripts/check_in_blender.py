"""The half of check-exports that runs inside Blender. It measures, and leaves answers.json."""

import json
import sys
from pathlib import Path
from typing import Any

import bmesh
import bpy
import numpy

# Blender 3.4's glTF importer uses a name that Debian's NumPy has dropped.
numpy.bool = bool

QUESTION = json.loads(sys.argv[-1])
CELL, (WIDTH, HEIGHT) = QUESTION["cell"], QUESTION["size"]


def clear() -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)


def measure(land: bpy.types.Object) -> dict[str, Any]:
    """X is east and Y north, so the first sample is at the least X and the greatest Y."""
    mesh = land.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    points = [land.matrix_world @ vertex.co for vertex in mesh.vertices]
    west, north = min(point.x for point in points), max(point.y for point in points)

    def top(column: int, row: int) -> float:
        x, y = west + CELL * column, north - CELL * row
        return max(point.z for point in points if abs(point.x - x) + abs(point.y - y) < 0.1)

    solid = bmesh.new()
    solid.from_mesh(mesh)
    return {
        "extent": [max(point.x for point in points) - west, north - min(point.y for point in points)],
        "heights": [top(column, row) for column, row in QUESTION["probes"]],
        "has_colours": len(mesh.color_attributes) > 0,
        "open_edges": sum(not edge.is_manifold for edge in solid.edges),
        "volume": solid.calc_volume(signed=True),
    }


def load_image(name: str) -> bpy.types.Image:
    image = bpy.data.images.load(str(Path(name).resolve()))
    image.colorspace_settings.name = "Non-Color"
    return image


def displaced_grid() -> bpy.types.Object:
    """Follows the bundle's IMPORT.txt step by step."""
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=WIDTH - 1, y_subdivisions=HEIGHT - 1)
    grid = bpy.context.object
    grid.dimensions = (CELL * (WIDTH - 1), CELL * (HEIGHT - 1), 0)
    bpy.ops.object.transform_apply(scale=True)
    texture = bpy.data.textures.new("height", "IMAGE")
    texture.image = load_image("blender/height.exr")
    texture.extension, texture.use_clamp, texture.use_interpolation = "EXTEND", False, False
    modifier = grid.modifiers.new("height", "DISPLACE")
    modifier.texture, modifier.texture_coords, modifier.direction = texture, "UV", "Z"
    modifier.strength, modifier.mid_level = QUESTION["Strength"], QUESTION["Midlevel"]
    return grid


def main() -> None:
    answers: dict[str, Any] = {}
    for name, importer, path in [
        ("GLB", bpy.ops.import_scene.gltf, "blender/terrain.glb"),
        ("OBJ", bpy.ops.wm.obj_import, "a.obj"),
        ("STL", bpy.ops.wm.stl_import, "a.stl"),
    ]:
        clear()
        importer(filepath=str(Path(path).resolve()))
        answers[name] = measure(next(thing for thing in bpy.data.objects if thing.name != "Water"))
    clear()
    answers["displacement"] = measure(displaced_grid())

    image = load_image("godot/height.exr")
    # Blender keeps the bottom row first.
    rows = numpy.array(image.pixels[:]).reshape(image.size[1], image.size[0], -1)[::-1]
    answers["godot"] = [float(rows[row, column, part]) for part in range(3) for column, row in QUESTION["probes"]]
    Path("answers.json").write_text(json.dumps(answers))


main()
