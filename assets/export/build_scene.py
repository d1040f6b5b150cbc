"""Builds a Farhills scene in Blender 3.4 or later, from the files beside this script.

    blender --python build_scene.py

Everything goes into a new collection, and nothing is deleted. The scene gets another camera, world and
view transform.
"""

import json
import math
from pathlib import Path
from typing import Any

import bpy
import numpy
from mathutils import Matrix

# The glTF importer of Blender 3.4 uses a name that some versions of NumPy lack.
if "bool" not in vars(numpy):
    numpy.bool = bool

# The viewport shows at most about this many of a tile's plants.
VIEWPORT_PLANTS = 5000
# What leaves are multiplied by, at a tint of 0 and of 1. It also undoes the shade that is painted on them.
COOL_TINT = (1.2, 1.35, 1.5, 1.0)
WARM_TINT = (2.0, 1.85, 1.7, 1.0)
LEAF_TRANSLUCENCY_TINT = (1.0, 1.0, 0.4, 1.0)
DEEP_WATER = (0.007, 0.036, 0.06, 1.0)
# Water takes the red out of its bed first.
BED_TINT = (0.1, 0.75, 0.8, 1.0)
# The optical depth of water that is as deep as the world's water clarity.
WATER_EXTINCTION = 3.0
RIPPLE_M = 2.5
# The coarsest noise on the ground, and the least and the most that it leaves of the colour.
MOTTLE_M, MOTTLE = 24.0, (0.3, 0.95)
HORIZON, ZENITH = (0.7, 0.78, 0.86, 1.0), (0.2, 0.36, 0.72, 1.0)
SUN_COLOUR = (1.0, 0.92, 0.8)
# The sun gives level ground this much light, unless it would have to be stronger than this.
GROUND_W_PER_M2, MAX_SUN_W_PER_M2 = 3.0, 11.0

Socket = bpy.types.NodeSocket


def script_folder() -> Path:
    """In the Text Editor, `__file__` does not name the file."""
    text = bpy.data.texts.get(Path(__file__).name)
    is_in_editor = text is not None and not Path(__file__).is_file()
    return Path(bpy.path.abspath(text.filepath) if is_in_editor else __file__).resolve().parent


FOLDER = script_folder()


def add_node(tree: bpy.types.NodeTree, kind: str, inputs: dict[Any, Any], **settings: Any) -> bpy.types.Node:
    """`inputs` holds values or sockets, by the name or the number of the input."""
    node = tree.nodes.new(kind)
    node.location = (-200 * len(tree.nodes), -300)
    for name, value in settings.items():
        setattr(node, name, value)
    for key, value in inputs.items():
        if isinstance(value, Socket):
            tree.links.new(value, node.inputs[key])
        else:
            node.inputs[key].default_value = value
    return node


def node_of(tree: bpy.types.NodeTree, kind: str) -> bpy.types.Node:
    return next(node for node in tree.nodes if node.bl_idname == kind)


def live_output(node: bpy.types.Node) -> Socket:
    """Before Blender 4, a node has an output for each type of data."""
    return next(socket for socket in node.outputs if socket.enabled)


def calculate(tree: bpy.types.NodeTree, operation: str, *values: Any) -> Socket:
    return add_node(tree, "ShaderNodeMath", dict(enumerate(values)), operation=operation).outputs[0]


def mix_colours(tree: bpy.types.NodeTree, blend: str, *share_and_colours: Any) -> Socket:
    return add_node(tree, "ShaderNodeMixRGB", dict(enumerate(share_and_colours)), blend_type=blend).outputs[0]


def import_meshes(name: str, collection: bpy.types.Collection) -> list[bpy.types.Object]:
    before = set(bpy.data.objects)
    bpy.ops.import_scene.gltf(filepath=str(FOLDER / name))
    meshes = []
    for thing in sorted(set(bpy.data.objects) - before, key=lambda thing: thing.name):
        if thing.type != "MESH":
            bpy.data.objects.remove(thing)
            continue
        for owner in list(thing.users_collection):
            owner.objects.unlink(thing)
        collection.objects.link(thing)
        for material in thing.data.materials:
            surface = node_of(material.node_tree, "ShaderNodeBsdfPrincipled")
            surface.inputs.get("Specular IOR Level", surface.inputs.get("Specular")).default_value = 0.0
        meshes.append(thing)
    return meshes


def roughen(thing: bpy.types.Object) -> None:
    """Adds noise for the detail that is finer than the ground's colours."""
    tree = thing.data.materials[0].node_tree
    surface = node_of(tree, "ShaderNodeBsdfPrincipled")
    place = add_node(tree, "ShaderNodeNewGeometry", {}).outputs["Position"]
    octaves = {"Vector": place, "Scale": 1 / MOTTLE_M, "Detail": 7.0, "Roughness": 0.85}
    noise = add_node(tree, "ShaderNodeTexNoise", octaves).outputs[0]
    brightness = add_node(tree, "ShaderNodeMapRange", {0: noise, 1: 0.3, 2: 0.7, 3: MOTTLE[0], 4: MOTTLE[1]}).outputs[0]
    colour = mix_colours(tree, "MULTIPLY", 1.0, surface.inputs["Base Color"].links[0].from_socket, brightness)
    tree.links.new(colour, surface.inputs["Base Color"])


def water_material(heights: str, cell_m: float, clarity_m: float) -> bpy.types.Material:
    """It clears toward its banks. The depth comes from the height map, so EEVEE and Cycles show the same."""
    material = bpy.data.materials.new("Water")
    material.use_nodes, material.blend_method = True, "HASHED"
    tree = material.node_tree
    image = bpy.data.images.load(str(FOLDER / heights))
    image.colorspace_settings.name, image.use_half_precision = "Non-Color", False
    width, height = image.size
    place = add_node(tree, "ShaderNodeTexCoord", {}).outputs["Object"]
    to_uv = {"Vector": place, "Location": (0.5 / width, 1 - 0.5 / height, 0)}
    uv = add_node(tree, "ShaderNodeMapping", to_uv | {"Scale": (1 / (width * cell_m), 1 / (height * cell_m), 0)})
    bed = add_node(tree, "ShaderNodeTexImage", {"Vector": uv.outputs[0]}, image=image, extension="EXTEND")
    level = add_node(tree, "ShaderNodeSeparateXYZ", {0: place}).outputs["Z"]
    depth = calculate(tree, "MAXIMUM", calculate(tree, "SUBTRACT", level, bed.outputs["Color"]), 0.0)
    clear = calculate(tree, "EXPONENT", calculate(tree, "MULTIPLY", depth, -WATER_EXTINCTION / clarity_m))
    ripples = add_node(tree, "ShaderNodeTexNoise", {"Vector": place, "Scale": 1 / RIPPLE_M}).outputs[0]
    normal = add_node(tree, "ShaderNodeBump", {"Height": ripples, "Distance": 0.08}).outputs[0]

    deep = add_node(tree, "ShaderNodeBsdfDiffuse", {"Color": DEEP_WATER}).outputs[0]
    tint = mix_colours(tree, "MIX", calculate(tree, "POWER", clear, 3.0), BED_TINT, (1, 1, 1, 1))
    bed_shows = add_node(tree, "ShaderNodeBsdfTransparent", {"Color": tint}).outputs[0]
    body = add_node(tree, "ShaderNodeMixShader", {0: clear, 1: deep, 2: bed_shows}).outputs[0]
    mirror = add_node(tree, "ShaderNodeBsdfGlossy", {"Roughness": 0.1, "Normal": normal}).outputs[0]
    fresnel = add_node(tree, "ShaderNodeFresnel", {"IOR": 1.33}).outputs[0]
    # From below it would be a mirror, and keep the sun from its bed.
    is_above = calculate(tree, "SUBTRACT", 1.0, add_node(tree, "ShaderNodeNewGeometry", {}).outputs["Backfacing"])
    reflected = calculate(tree, "MULTIPLY", fresnel, is_above)
    surface = add_node(tree, "ShaderNodeMixShader", {0: reflected, 1: body, 2: mirror})
    tree.links.new(surface.outputs[0], node_of(tree, "ShaderNodeOutputMaterial").inputs["Surface"])
    tree.nodes.remove(node_of(tree, "ShaderNodeBsdfPrincipled"))
    return material


def shade_as_leaves(material: bpy.types.Material) -> None:
    """Gives leaves their plant's tint, and lets light through them."""
    tree = material.node_tree
    plain = node_of(tree, "ShaderNodeBsdfPrincipled")
    colour = plain.inputs["Base Color"].links[0].from_socket
    # With the file's cutoff, EEVEE's mipmaps would strip distant trees bare.
    picture = next(node for node in tree.nodes if node.type == "TEX_IMAGE")
    alpha, material.blend_method = picture.outputs["Alpha"], "HASHED"
    tint = add_node(tree, "ShaderNodeAttribute", {}, attribute_type="INSTANCER", attribute_name="tint")
    colour = mix_colours(tree, "MULTIPLY", 1.0, colour, mix_colours(tree, "MIX", tint.outputs[2], COOL_TINT, WARM_TINT))
    # The normals are those of the whole crown, which a path tracer would take for a fault.
    normal = add_node(tree, "ShaderNodeNewGeometry", {}).outputs["True Normal"]
    front = add_node(tree, "ShaderNodeBsdfDiffuse", {"Color": colour, "Normal": normal})
    passed = mix_colours(tree, "MULTIPLY", 1.0, colour, LEAF_TRANSLUCENCY_TINT)
    back = add_node(tree, "ShaderNodeBsdfTranslucent", {"Color": passed, "Normal": normal})
    leaf = add_node(tree, "ShaderNodeAddShader", {0: front.outputs[0], 1: back.outputs[0]}).outputs[0]
    gap = add_node(tree, "ShaderNodeBsdfTransparent", {}).outputs[0]
    surface = add_node(tree, "ShaderNodeMixShader", {0: alpha, 1: gap, 2: leaf})
    tree.links.new(surface.outputs[0], node_of(tree, "ShaderNodeOutputMaterial").inputs["Surface"])
    tree.nodes.remove(plain)


def import_models() -> tuple[bpy.types.Collection, list[str]]:
    """The collection is in no scene. Geometry nodes number its models in the order of the names."""
    models = bpy.data.collections.new("Farhills plant models")
    names = sorted(path.stem for path in (FOLDER / "models").glob("*.glb") if not path.stem.endswith("_far"))
    for name in names:
        for material in import_meshes(f"models/{name}.glb", models)[0].data.materials:
            if material.name.startswith("Leaves"):
                shade_as_leaves(material)
    return models, names


def scattering(models: bpy.types.Collection, viewport_step: int) -> bpy.types.NodeTree:
    """Puts a model on each vertex. The viewport gets one plant in `viewport_step`."""
    tree = bpy.data.node_groups.new("Farhills plants", "GeometryNodeTree")
    if hasattr(tree, "interface"):
        for side in ["INPUT", "OUTPUT"]:
            tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    else:
        for sockets in [tree.inputs, tree.outputs]:
            sockets.new("NodeSocketGeometry", "Geometry")

    def attribute(name: str) -> Socket:
        return live_output(add_node(tree, "GeometryNodeInputNamedAttribute", {"Name": name}, data_type="FLOAT"))

    skipped = calculate(tree, "MODULO", add_node(tree, "GeometryNodeInputIndex", {}).outputs[0], viewport_step)
    hidden = calculate(tree, "MULTIPLY", skipped, add_node(tree, "GeometryNodeIsViewport", {}).outputs[0])
    each_model = {"Collection": models, "Separate Children": True, "Reset Children": True}
    plants = {
        "Points": add_node(tree, "NodeGroupInput", {}).outputs[0],
        "Selection": calculate(tree, "LESS_THAN", hidden, 0.5),
        "Instance": add_node(tree, "GeometryNodeCollectionInfo", each_model).outputs[0],
        "Pick Instance": True,
        "Instance Index": attribute("model"),
        "Rotation": add_node(tree, "ShaderNodeCombineXYZ", {"Z": attribute("turn")}).outputs[0],
        "Scale": attribute("height"),
    }
    add_node(tree, "NodeGroupOutput", {0: add_node(tree, "GeometryNodeInstanceOnPoints", plants).outputs[0]})
    return tree


def read_plants(name: str, models: bpy.types.Collection, model_names: list[str]) -> bpy.types.Object:
    numbers = {model: number for number, model in enumerate(model_names)}
    with open(FOLDER / name, encoding="utf-8") as lines:
        next(lines)
        rows = (line.rstrip().split(",") for line in lines)
        values = numpy.fromiter((value for row in rows for value in [*map(float, row[1:7]), numbers[row[7]]]), "f")
    east, up, south, height, turn_deg, tint, model = values.reshape(-1, 7).T
    mesh = bpy.data.meshes.new("Plants")
    mesh.vertices.add(len(east))
    mesh.vertices.foreach_set("co", numpy.column_stack([east, -south, up]).ravel())
    for title, column in {"height": height, "turn": -numpy.radians(turn_deg), "tint": tint, "model": model}.items():
        mesh.attributes.new(title, "FLOAT", "POINT").data.foreach_set("value", column.copy())
    plants = bpy.data.objects.new("Plants", mesh)
    plants.modifiers.new("Plants", "NODES").node_group = scattering(models, len(east) // VIEWPORT_PLANTS + 1)
    return plants


def add_land(figures: dict[str, Any], collection: bpy.types.Collection) -> None:
    models = import_models() if figures["tiles"][0]["plants"] else None
    for tile in figures["tiles"]:
        # A run that made only some of the tiles leaves the others out.
        if not (FOLDER / tile["terrain"]).is_file():
            continue
        ground, *waters = import_meshes(tile["terrain"], collection)
        for water in waters:
            water.data.materials[0] = water_material(tile["heights"], figures["cell_m"], figures["water_clarity_m"])
        roads = import_meshes(tile["roads"], collection) if tile["roads"] else []
        for thing in [ground, *roads]:
            roughen(thing)
        for road in roads:
            road.visible_shadow = False
        things = [ground, *waters, *roads]
        if models:
            things.append(read_plants(tile["plants"], *models))
            collection.objects.link(things[-1])
        for thing in things:
            thing.location = (tile["corner_m"][0], -tile["corner_m"][1], 0)


def facing(yaw_deg: float, pitch_deg: float, roll_deg: float = 0.0) -> Matrix:
    """Turns a camera or a lamp, which looks down at first. Yaw is clockwise from north."""
    turns = [(-yaw_deg, "Z"), (90 + pitch_deg, "X"), (-roll_deg, "Z")]
    yaw, pitch, roll = (Matrix.Rotation(math.radians(angle), 4, axis) for angle, axis in turns)
    return yaw @ pitch @ roll


def add_daylight(sun: dict[str, float], collection: bpy.types.Collection) -> None:
    lamp = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
    lamp.data.color = SUN_COLOUR
    lamp.data.energy = min(GROUND_W_PER_M2 / math.sin(math.radians(sun["elevation_deg"])), MAX_SUN_W_PER_M2)
    lamp.matrix_world = facing(sun["bearing_deg"] + 180, -sun["elevation_deg"])
    collection.objects.link(lamp)
    bpy.context.scene.world = bpy.data.worlds.new("Farhills sky")
    bpy.context.scene.world.use_nodes = True
    tree = bpy.context.scene.world.node_tree
    direction = add_node(tree, "ShaderNodeTexCoord", {}).outputs["Generated"]
    up = calculate(tree, "SQRT", add_node(tree, "ShaderNodeSeparateXYZ", {0: direction}).outputs["Z"])
    tree.links.new(mix_colours(tree, "MIX", up, HORIZON, ZENITH), node_of(tree, "ShaderNodeBackground").inputs["Color"])


def add_camera(view: dict[str, Any], collection: bpy.types.Collection) -> None:
    camera = bpy.data.objects.new("Farhills camera", bpy.data.cameras.new("Farhills camera"))
    east, up, south = view["position_m"]
    turn = facing(view["yaw_deg"], view["pitch_deg"], view["roll_deg"])
    camera.matrix_world = Matrix.Translation((east, -south, up)) @ turn
    camera.data.sensor_fit, camera.data.angle_y = "VERTICAL", math.radians(view["fov_deg"])
    camera.data.clip_start, camera.data.clip_end = 1.0, view["far_m"]
    collection.objects.link(camera)
    bpy.context.scene.camera = camera
    for space in (space for screen in bpy.data.screens for area in screen.areas for space in area.spaces):
        if space.type == "VIEW_3D":
            space.clip_start, space.clip_end = 1.0, view["far_m"]
            space.region_3d.view_perspective = "CAMERA"


def main() -> None:
    figures = json.loads((FOLDER / "scene.json").read_text(encoding="utf-8"))
    scene = bpy.context.scene
    collection = bpy.data.collections.new("Farhills")
    scene.collection.children.link(collection)
    add_land(figures, collection)
    add_daylight(figures["sun"], collection)
    add_camera(figures["camera"], collection)
    scene.view_settings.view_transform = "Standard"
    if hasattr(scene, "cycles"):
        # A ray through a forest passes many gaps between leaves, and turns black at this limit.
        scene.cycles.transparent_max_bounces = max(scene.cycles.transparent_max_bounces, 64)


main()
