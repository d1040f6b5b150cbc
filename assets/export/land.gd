@tool
extends StaticBody3D
## One tile of Farhills land: its ground and collider, water, roads and plants.
##
## The children are built from the files each time that the scene opens, and are not saved with it.
## Names count from this script's folder, and an empty one leaves that part out.

const Plants := preload("plants.gd")
const GROUND_SHADER := preload("ground.gdshader")
const WATER_SHADER := preload("water.gdshader")

@export var terrain_file: String = ""
@export var water_file: String = ""
@export var roads_file: String = ""
@export var plants_file: String = ""
## Between the ground's vertices. With 0 they form no grid, and the collider is made of their triangles.
@export var cell_m: float = 0.0
@export var water_clarity_m: float = 10.0
## Beyond this a tree is three cards, and shrubs and boulders are left out.
@export var model_range_m: float = 200.0
## Beyond this trees are left out too.
@export var tree_range_m: float = 6000.0


func _ready() -> void:
	var ground := _add_mesh("Ground", terrain_file, GROUND_SHADER)
	if ground:
		add_child(_collider(ground.mesh))
	var water := _add_mesh("Water", water_file, WATER_SHADER)
	if water:
		(water.get_active_material(0) as ShaderMaterial).set_shader_parameter("clarity_m", water_clarity_m)
		water.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	var roads := _add_mesh("Roads", roads_file, GROUND_SHADER)
	if roads:
		roads.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	if plants_file:
		var plants := Plants.new()
		plants.name = "Plants"
		plants.grow(_path(plants_file), _load_mesh, model_range_m, tree_range_m)
		add_child(plants)


func _path(file: String) -> String:
	return (get_script() as Script).resource_path.get_base_dir().path_join(file)


## Null if the file holds no mesh, as that of a dry tile's water does.
func _load_mesh(file: String, shader: Shader) -> ArrayMesh:
	var state := GLTFState.new()
	state.handle_binary_image = GLTFState.HANDLE_BINARY_EMBED_AS_UNCOMPRESSED
	if GLTFDocument.new().append_from_file(_path(file), state) != OK:
		push_error("Farhills cannot read %s" % _path(file))
		return null
	if state.get_meshes().is_empty():
		return null
	var mesh := state.get_meshes()[0].mesh.get_mesh()
	for surface in mesh.get_surface_count():
		var plain := mesh.surface_get_material(surface) as BaseMaterial3D
		var material := ShaderMaterial.new()
		material.shader = shader
		material.set_shader_parameter("base_colour", plain.albedo_color)
		if plain.albedo_texture:
			var picture := plain.albedo_texture.get_image()
			picture.generate_mipmaps()
			material.set_shader_parameter("picture", ImageTexture.create_from_image(picture))
		mesh.surface_set_material(surface, material)
	return mesh


func _add_mesh(title: String, file: String, shader: Shader) -> MeshInstance3D:
	var mesh: ArrayMesh = _load_mesh(file, shader) if file else null
	if not mesh:
		return null
	var instance := MeshInstance3D.new()
	instance.name = title
	instance.mesh = mesh
	add_child(instance)
	return instance


func _collider(ground: Mesh) -> CollisionShape3D:
	var collider := CollisionShape3D.new()
	collider.name = "Collider"
	if cell_m == 0.0:
		collider.shape = ground.create_trimesh_shape()
		return collider
	var extent := ground.get_aabb().end
	var shape := HeightMapShape3D.new()
	shape.map_width = roundi(extent.x / cell_m) + 1
	shape.map_depth = roundi(extent.z / cell_m) + 1
	var width := shape.map_width
	var heights := shape.map_data
	# The shape's samples are one unit apart, and physics wants it scaled alike along every axis.
	for vertex: Vector3 in ground.surface_get_arrays(0)[Mesh.ARRAY_VERTEX]:
		heights[roundi(vertex.z / cell_m) * width + roundi(vertex.x / cell_m)] = vertex.y / cell_m
	shape.map_data = heights
	collider.shape = shape
	collider.scale = Vector3.ONE * cell_m
	collider.position = Vector3(extent.x, 0.0, extent.z) / 2.0
	return collider
