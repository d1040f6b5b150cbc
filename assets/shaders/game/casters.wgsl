// Draws the land, its trees and the clouds into a shadow cascade of Bevy's, so that they shade a game's meshes.

#import farhills::bindings::{INPUT_GROUP, impostor_textures, trilinear_clamp, view}
#import farhills::cdlod::{GROUND_SURFACE, MeshVertex, PatchInstance, mesh_vertex, patch_vertex}
#import farhills::cloud_map::{cloud_shadow, sheet_height_m}
#import farhills::math::quad_corner
#import farhills::plant_instance::{PlantInstance, billboard_corner, place_plant}

// `CascadeUniform` in src/engine/render/game/casters.rs.
struct Cascade {
    clip_from_local: mat4x4f,
    local_from_clip: mat4x4f,
    to_light: vec3f,
}

@group(INPUT_GROUP) @binding(0) var<uniform> cascade: Cascade;

// A mountain may stand far outside the cascade. Where the adapter would clip it, it is flattened onto the near side.
fn to_cascade(local: vec3f) -> vec4f {
    var clip = cascade.clip_from_local * vec4f(local, 1.0);
#ifndef UNCLIPPED_DEPTH
    clip.z = min(clip.z, 1.0);
#endif
    return clip;
}

@vertex
fn ground_vertex(@builtin(vertex_index) index: u32, instance: PatchInstance) -> @builtin(position) vec4f {
    return to_cascade(patch_vertex(index, instance, GROUND_SURFACE).local);
}

@vertex
fn solid_vertex(instance: PatchInstance, vertex: MeshVertex) -> @builtin(position) vec4f {
    return to_cascade(mesh_vertex(instance, vertex).local);
}

@fragment
fn solid_fragment() {}

struct TreeVertex {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) layer: f32,
}

@vertex
fn tree_vertex(@builtin(vertex_index) index: u32, plant: PlantInstance) -> TreeVertex {
    let corner = billboard_corner(index, plant, place_plant(plant), cascade.to_light);
    return TreeVertex(to_cascade(corner.local), corner.uv, corner.layer);
}

@fragment
fn tree_fragment(in: TreeVertex) {
    if textureSample(impostor_textures, trilinear_clamp, in.uv, i32(in.layer)).a < 0.5 {
        discard;
    }
}

// Clouds are a grid of quads across the cascade, with this many along a side.
const CLOUD_QUADS: u32 = 32u;
// Keeps a level light's way to the clouds finite.
const MIN_LIGHT_SINE = 0.02;

struct CloudVertex {
    @builtin(position) clip: vec4f,
    @location(0) opacity: f32,
}

// The point in the middle of the cascade's depth at a corner of the grid.
fn grid_point(corner: vec2f) -> vec3f {
    return (cascade.local_from_clip * vec4f(corner / f32(CLOUD_QUADS) * 2.0 - 1.0, 0.5, 1.0)).xyz;
}

// Along the light; negative from above.
fn to_sheet_m(local: vec3f) -> f32 {
    return (sheet_height_m() - local.y) / max(cascade.to_light.y, MIN_LIGHT_SINE);
}

// An overcast has dimmed Bevy's light already.
fn cloud_opacity(corner: vec2f) -> f32 {
    let local = grid_point(corner);
    return (1.0 - cloud_shadow(local + cascade.to_light * min(to_sheet_m(local), 0.0))) * (1.0 - view.overcast);
}

@vertex
fn cloud_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) row: u32) -> CloudVertex {
    let quad = vec2f(f32(index / 4u), f32(row));
    var opacities = vec4f(0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        opacities[corner] = cloud_opacity(quad + quad_corner(corner));
    }
    let local = grid_point(quad + quad_corner(index));
    var clip = cascade.clip_from_local * vec4f(local + cascade.to_light * to_sheet_m(local), 1.0);
    clip = vec4f((quad + quad_corner(index)) / f32(CLOUD_QUADS) * 2.0 - 1.0, saturate(clip.z), 1.0);
    return CloudVertex(clip * f32(any(opacities > vec4f(0.0))), opacities[index % 4u]);
}

// A shadow map holds no shades. So this is a 4 x 4 Bayer pattern, which the map's filter evens out.
@fragment
fn cloud_fragment(in: CloudVertex) {
    let texel = vec2u(in.clip.xy);
    let fine = ((texel.x & 1u) * 2u) ^ ((texel.y & 1u) * 3u);
    let coarse = (texel.x & 2u) ^ (((texel.y >> 1u) & 1u) * 3u);
    if in.opacity <= (f32(4u * fine + coarse) + 0.5) / 16.0 {
        discard;
    }
}
