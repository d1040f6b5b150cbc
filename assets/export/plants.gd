@tool
extends Node3D
## The plants of a Farhills list, as a MultiMesh for each model in each square of the land.

const SHADER := preload("plants.gdshader")
## The squares of whole models, and those of the cards that stand for far trees.
const NEAR_SQUARE_M: float = 256.0
const FAR_SQUARE_M: float = 1024.0
## What a plant's colour is multiplied by, at a tint of 0 and of 1.
const COOL_TINT := Color(0.75, 0.85, 0.93)
const WARM_TINT := Color(1.25, 1.15, 1.07)
const UNDERGROWTH: PackedStringArray = ["shrub", "boulder"]
## A transform and a colour.
const FLOATS_PER_PLANT: int = 16

enum Column { KIND, X, Y, Z, HEIGHT_M, TURN_DEG, TINT, MODEL }


## `load_mesh` takes the name of a model's file, and a shader.
func grow(list: String, load_mesh: Callable, model_range_m: float, tree_range_m: float) -> void:
	var models := _read(list)
	for model: String in models:
		var squares: Dictionary = models[model]
		var near: ArrayMesh = load_mesh.call("models/%s.glb" % model, SHADER)
		_add_squares(squares, near, Vector2(0.0, model_range_m))
		if model.get_slice("_", 0) not in UNDERGROWTH:
			var far: ArrayMesh = load_mesh.call("models/%s_far.glb" % model, SHADER)
			_add_squares(_merged(squares), far, Vector2(model_range_m, tree_range_m))


## For each model and each near square, a MultiMesh's buffer.
func _read(list: String) -> Dictionary:
	var models := {}
	var file := FileAccess.open(list, FileAccess.READ)
	if not file:
		push_error("Farhills cannot read %s" % list)
		return models
	file.get_line()
	while file.get_position() < file.get_length():
		var row := file.get_line().split(",")
		var foot := Vector3(float(row[Column.X]), float(row[Column.Y]), float(row[Column.Z]))
		var height := float(row[Column.HEIGHT_M])
		var turn := Vector2.from_angle(deg_to_rad(float(row[Column.TURN_DEG]))) * height
		var tint := COOL_TINT.lerp(WARM_TINT, float(row[Column.TINT]))
		var square := Vector2i(Vector2(foot.x, foot.z) / NEAR_SQUARE_M)
		var squares: Dictionary = models.get_or_add(row[Column.MODEL], {})
		var buffer: PackedFloat32Array = squares.get_or_add(square, PackedFloat32Array())
		buffer.append_array([
			turn.x, 0.0, -turn.y, foot.x,
			0.0, height, 0.0, foot.y,
			turn.y, 0.0, turn.x, foot.z,
			tint.r, tint.g, tint.b, 1.0,
		])
	return models


func _merged(near_squares: Dictionary) -> Dictionary:
	var far_squares := {}
	for square: Vector2i in near_squares:
		var far := Vector2i(square * (NEAR_SQUARE_M / FAR_SQUARE_M))
		var buffer: PackedFloat32Array = far_squares.get_or_add(far, PackedFloat32Array())
		buffer.append_array(near_squares[square])
	return far_squares


## Each plant shows while its own distance is within `range_m`.
func _add_squares(squares: Dictionary, mesh: ArrayMesh, range_m: Vector2) -> void:
	if not mesh:
		return
	for surface in mesh.get_surface_count():
		(mesh.surface_get_material(surface) as ShaderMaterial).set_shader_parameter("range_m", range_m)
	for buffer: PackedFloat32Array in squares.values():
		var plants := MultiMesh.new()
		plants.transform_format = MultiMesh.TRANSFORM_3D
		plants.use_colors = true
		plants.mesh = mesh
		@warning_ignore("integer_division")
		plants.instance_count = buffer.size() / FLOATS_PER_PLANT
		plants.buffer = buffer
		var instance := MultiMeshInstance3D.new()
		instance.multimesh = plants
		instance.visibility_range_end = range_m.y + plants.get_aabb().size.length() / 2.0
		add_child(instance)
