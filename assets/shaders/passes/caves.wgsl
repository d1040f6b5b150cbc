// Draws cave meshes. Near a mouth they are shaded as the ground outside, and further in as rock
// that is lit by daylight from the mouth and by the headlamp.

#import farhills::atlas::NEAR_CAVE_M
#import farhills::atmosphere::apply_aerial_perspective
#import farhills::bindings::scene
#import farhills::cdlod::{MeshVertex, MeshVertexOutput, PatchInstance, as_terrain_vertex, mesh_vertex}
#import farhills::game_light::{camera_occlusion, lamp_light}
#import farhills::lighting::headlamp_light
#import farhills::material::Material
#import farhills::math::{fade_in, unit}
#import farhills::output::{Fragment, STEADY}
#import farhills::rock::wall_material
#import farhills::terrain_shading::{ground_radiance, land_fragment, mesh_shading_point}
#import farhills::tone_mapping::tone_map

// The shares of daylight over which the sun reaches a vertex, and over which it counts as outside.
const SUNLIT_DAYLIGHT = vec2f(0.75, 1.0);
const OUTSIDE_DAYLIGHT = vec2f(0.6, 0.95);

// Silt lies where the normal's y passes this range. That normal has this share of the rock's bumps.
const SILT_NORMAL_Y = vec2f(0.8, 0.95);
const SILT_BUMP_SHARE = 0.3;
const SILT_TINT = vec3f(1.1, 0.92, 0.68);
const MAX_SILT_COVER = 0.65;
// The share of the rock's bumps that water has worn away, on a wall and under silt.
const SMOOTHING = vec2f(0.25, 0.7);

// Light from the mouth has this share of the direct light, and falls as this power of the daylight.
const MOUTH_DIRECT_SHARE = 0.2;
const MOUTH_FALLOFF = 0.7;
// That light on a wall, and what facing up adds.
const MOUTH_LIGHT_WEIGHTS = vec2f(0.8, 0.3);
// Keeps the rock beyond the headlamp from being black.
const MIN_LIGHT = 0.025;
// The share of the rock's occlusion that the headlamp ignores.
const HEADLAMP_OCCLUSION_RELIEF = 0.3;

@vertex
fn cave_vertex(instance: PatchInstance, vertex: MeshVertex) -> MeshVertexOutput {
    return mesh_vertex(instance, vertex);
}

fn cave_material(local: vec3f, normal: vec3f) -> Material {
    var wall = wall_material(local, normal, scene.rock_albedo);
    let silt = fade_in(SILT_NORMAL_Y, mix(normal.y, wall.normal.y, SILT_BUMP_SHARE));
    wall.normal = unit(mix(wall.normal, normal, mix(SMOOTHING.x, SMOOTHING.y, silt)));
    wall.albedo = mix(wall.albedo, scene.rock_albedo * SILT_TINT, silt * MAX_SILT_COVER);
    return wall;
}

@fragment
fn cave_fragment(mesh: MeshVertexOutput) -> Fragment {
    let in = as_terrain_vertex(mesh);
    let daylight = saturate(mesh.daylight);

    var at = mesh_shading_point(mesh, in);
    // Turns off the dark paint that stands for a distant mouth.
    at.ground.to_cave_m = NEAR_CAVE_M;
    let sunlit = fade_in(SUNLIT_DAYLIGHT, daylight);
    at.sun *= sunlit;
    at.treetop_sun *= sunlit;
    let outside = apply_aerial_perspective(ground_radiance(in, at), in.local);

    let wall = cave_material(in.local, at.ground.normal);
    let from_mouth = (scene.ambient + scene.light * scene.light_direction.y * MOUTH_DIRECT_SHARE)
        * pow(daylight, MOUTH_FALLOFF) * (MOUTH_LIGHT_WEIGHTS.x + MOUTH_LIGHT_WEIGHTS.y * wall.normal.y);
    let from_lamp = (headlamp_light(in.local, wall.normal) + lamp_light(in.local, wall.normal, in.clip.xy))
        * mix(wall.occlusion, 1.0, HEADLAMP_OCCLUSION_RELIEF);
    let inside = wall.albedo * ((from_mouth + MIN_LIGHT) * wall.occlusion * camera_occlusion(in.clip.xy) + from_lamp);
    return land_fragment(tone_map(mix(inside, outside, fade_in(OUTSIDE_DAYLIGHT, daylight)), in.clip.xy), at.ground.normal, STEADY, in);
}
