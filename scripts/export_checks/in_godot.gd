extends Node
## The half of check-exports that runs inside Godot. It opens the bundle's scene, measures it and takes a picture.

## The collider is probed from this far above and below zero.
const RAY_M: float = 10000.0


func _ready() -> void:
	var question: Dictionary = JSON.parse_string(FileAccess.get_file_as_string("res://question.json"))
	var started_ms := Time.get_ticks_msec()
	var scene: Node3D = load("res://some/folder/terrain.tscn").instantiate()
	add_child(scene)
	var answer := {"version": Engine.get_version_info().string, "opening_ms": Time.get_ticks_msec() - started_ms}
	await RenderingServer.frame_post_draw
	answer.picture = Marshalls.raw_to_base64(get_viewport().get_texture().get_image().save_png_to_buffer())
	scene.hide()
	await get_tree().physics_frame
	await get_tree().physics_frame
	answer.heights = question.places.map(_ground_at.bind(scene))
	answer.parts = scene.find_children("*", "Node3D", true, false).map(func(node: Node) -> String: return node.name)
	answer.plants = 0
	for plants: MultiMeshInstance3D in scene.find_children("*", "MultiMeshInstance3D", true, false):
		if plants.multimesh.mesh.surface_get_material(0).get_shader_parameter("range_m").x == 0.0:
			answer.plants += plants.multimesh.instance_count
	print("ANSWER ", JSON.stringify(answer))
	print("END")


## Null if the ray meets nothing.
func _ground_at(place: Array, scene: Node3D) -> Variant:
	var ray := PhysicsRayQueryParameters3D.create(Vector3(place[0], RAY_M, place[1]), Vector3(place[0], -RAY_M, place[1]))
	var hit := scene.get_world_3d().direct_space_state.intersect_ray(ray)
	return hit.position.y if hit else null
