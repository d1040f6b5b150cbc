"""The half of check-exports that runs inside Blender. It measures, and leaves answers.json."""

import json
import runpy
import sys
from pathlib import Path
from typing import Any

import bpy
import numpy

# As a Python module, Blender has this one only once bpy is imported.
import bmesh

# Blender 3.4's glTF importer uses a name that Debian's NumPy has dropped.
numpy.bool = bool

QUESTION = json.loads(sys.argv[-1])
CELL, (WIDTH, HEIGHT) = QUESTION.get("cell", 0), QUESTION.get("size", [0, 0])
RENDER_SAMPLES = 16
RAY_M = 10000


def clear() -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)


def texture_at(land: bpy.types.Object, vertex: int) -> list[int]:
    """The 8-bit colour of the material's picture at a vertex, or nothing if it has none."""
    nodes = [node for material in land.data.materials for node in material.node_tree.nodes]
    for image in (node.image for node in nodes if node.type == "TEX_IMAGE"):
        corner = next(corner for corner in land.data.loops if corner.vertex_index == vertex)
        column, row = (
            int(share * side) for share, side in zip(land.data.uv_layers[0].data[corner.index].uv, image.size)
        )
        first = 4 * (row * image.size[0] + column)
        return [round(255 * share) for share in image.pixels[first : first + 3]]
    return []


def measure(land: bpy.types.Object) -> dict[str, Any]:
    """X is east and Y north, so the first sample is at the least X and the greatest Y."""
    mesh = land.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    points = [land.matrix_world @ vertex.co for vertex in mesh.vertices]
    west, north = min(point.x for point in points), max(point.y for point in points)

    def top(column: int, row: int) -> int:
        x, y = west + CELL * column, north - CELL * row
        return max((point.z, index) for index, point in enumerate(points) if abs(point.x - x) + abs(point.y - y) < 0.1)[
            1
        ]

    probed = [top(column, row) for column, row in QUESTION["probes"]]
    solid = bmesh.new()
    solid.from_mesh(mesh)
    return {
        "extent": [max(point.x for point in points) - west, north - min(point.y for point in points)],
        "heights": [points[index].z for index in probed],
        "colours": [code for index in probed for code in texture_at(land, index)],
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


def measure_meshes() -> dict[str, Any]:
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
    return answers


def measure_scene() -> dict[str, Any]:
    """Runs the bundle's script, and renders to render.png."""
    runpy.run_path(f"{QUESTION['scene']}/build_scene.py")
    scene, graph = bpy.context.scene, bpy.context.evaluated_depsgraph_get()
    grounds = [thing for thing in scene.objects if thing.name.startswith("Terrain")]

    def ground_at(x: float, z: float) -> float | None:
        rays = (
            ground.ray_cast((x - ground.location.x, -z - ground.location.y, RAY_M), (0, 0, -1)) for ground in grounds
        )
        return next((place.z for is_hit, place, _, _ in rays if is_hit), None)

    answers = {"heights": [ground_at(x, z) for x, z in QUESTION["places"]], "parts": scene.objects.keys()}
    scene.render.engine, scene.render.filepath = "CYCLES", str(Path("render.png").resolve())
    scene.render.resolution_x, scene.render.resolution_y = QUESTION["picture_size"]
    # Debian's build has no denoiser.
    scene.cycles.samples, scene.cycles.use_denoising = RENDER_SAMPLES, False
    bpy.ops.render.render(write_still=True)

    # The viewport's graph is the one that can be counted, so it is made to hold every plant.
    for node in (node for tree in bpy.data.node_groups for node in tree.nodes):
        if getattr(node, "operation", None) == "MODULO":
            node.inputs[1].default_value = 1
    graph.update()
    return answers | {"plants": sum(instance.is_instance for instance in graph.object_instances)}


ANSWERS = measure_scene() if "scene" in QUESTION else measure_meshes()
Path("answers.json").write_text(json.dumps(ANSWERS | {"program": f"Blender {bpy.app.version_string}"}))
