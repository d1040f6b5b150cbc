// Draws the cutaway: a square pit in the land, and the caves in it without their roofs.

#import farhills::atlas::{AtlasPoint, ground_height, sample_ground}
#import farhills::bindings::{scene, view}
#import farhills::camera::{cutaway_inset, to_clip}
#import farhills::cdlod::{
    MeshVertex, MeshVertexOutput, PatchInstance, TOP_SURFACE, TerrainVertex, as_terrain_vertex, is_skirt_vertex,
    mesh_vertex, own_texel, patch_vertex,
}
#import farhills::material::Material
#import farhills::math::{UP, luminance, unit}
#import farhills::output::{Fragment, STEADY}
#import farhills::patterns::{FBM, sample_pattern}
#import farhills::rock::wall_material
#import farhills::terrain_shading::land_fragment
#import farhills::tone_mapping::tone_map

// The cutaway has a light of its own, at any hour: from above, behind and the right.
const KEY_LIGHT_DIRECTION = vec3f(0.9, 0.5, 0.6);
const KEY_LIGHT = 1.5;
const FILL_LIGHT = 0.35;

// Passages are coloured by depth.
const SHALLOW_ALBEDO = vec3f(0.62, 0.46, 0.16);
const MIDDLE_ALBEDO = vec3f(0.7, 0.26, 0.06);
const DEEP_ALBEDO = vec3f(0.34, 0.05, 0.05);
// The share of the rock's texture that shows through that colour.
const PASSAGE_TEXTURE = 0.5;
// A mesh's collar of ground around a mouth is in this much daylight, and no deeper than this.
const COLLAR_DAYLIGHT = 0.99;
const COLLAR_DEPTH_M = 1.6;

// A skirt vertex this near the pit's edge is the top of a wall.
const RIM_INSET_M = 0.1;
// A wall leans in by this much, which keeps it in front of the skirts of the land around.
const WALL_LEAN_M = 0.2;
// A wall ends within this distance of the pit's edge.
const WALL_INSET_M = 0.3;
const FLOOR_SKIRT_M = 8.0;
// A skirt may stand this far above the floor.
const FLOOR_TOLERANCE_M = 1.0;
const FLOOR_TINT = vec3f(0.13, 0.15, 0.19);
const WALL_TINT = vec3f(0.75, 0.6, 0.45);
// The walls' strata are one column of the fBm pattern. The blur is in periods.
const STRATA_PERIOD_M = 256.0;
const STRATA_COLUMN = 0.2;
const STRATA_BLUR = 0.004;
const STRATA_CONTRAST = 0.6;

fn shade_cutaway(surface: Material, in: TerrainVertex) -> Fragment {
    let to_light = unit(mat3x3f(UP, -view.forward, cross(view.forward, UP)) * KEY_LIGHT_DIRECTION);
    let light = FILL_LIGHT * surface.occlusion + KEY_LIGHT * saturate(dot(surface.normal, to_light));
    return land_fragment(tone_map(surface.albedo * light / view.exposure, in.clip.xy), surface.normal, STEADY, in);
}

@vertex
fn passage_vertex(instance: PatchInstance, vertex: MeshVertex) -> MeshVertexOutput {
    return mesh_vertex(instance, vertex);
}

// Back-face culling removes the roofs, so each passage shows its floor.
@fragment
fn passage_fragment(in: MeshVertexOutput) -> Fragment {
    var wall = wall_material(in.local, unit(in.normal), scene.rock_albedo);
    let depth_m = ground_height(AtlasPoint(own_texel(as_terrain_vertex(in)), 0)) - in.local.y;
    let share = 2.0 * saturate(depth_m / scene.cutaway_depth_m);
    let colour = mix(mix(SHALLOW_ALBEDO, MIDDLE_ALBEDO, saturate(share)), DEEP_ALBEDO, saturate(share - 1.0));
    wall.albedo = colour * mix(1.0, luminance(wall.albedo) / (luminance(scene.rock_albedo) + 1e-3), PASSAGE_TEXTURE);
    // The ground that a collar joins has been dug away.
    if in.daylight > COLLAR_DAYLIGHT && depth_m < COLLAR_DEPTH_M {
        discard;
    }
    return shade_cutaway(wall, as_terrain_vertex(in));
}

// The pit's floor is the grid, lowered. Its walls are the skirts along its edge, whose far ends
// stay up at the land.
@vertex
fn pit_vertex(@builtin(vertex_index) index: u32, instance: PatchInstance) -> TerrainVertex {
    var out = patch_vertex(index, instance, TOP_SURFACE);
    let is_skirt = is_skirt_vertex(index);
    let is_rim = is_skirt && cutaway_inset(out.local.xz) < RIM_INSET_M;
    let xz = clamp(out.local.xz, view.cutaway.xy + WALL_LEAN_M, view.cutaway.zw - WALL_LEAN_M);
    let lowered = vec3f(xz.x, out.local.y - scene.cutaway_depth_m - FLOOR_SKIRT_M * f32(is_skirt), xz.y);
    out.local = select(lowered, out.local, is_rim);
    out.clip = to_clip(out.local);
    return out;
}

@fragment
fn pit_fragment(in: TerrainVertex) -> Fragment {
    let face_normal = unit(cross(dpdy(in.local), dpdx(in.local)));
    let is_wall = in.skirt > 0.0;
    var surface = wall_material(in.local, select(sample_ground(own_texel(in)).normal, face_normal, is_wall), scene.rock_albedo);
    let strata = sample_pattern(FBM, vec2f(STRATA_COLUMN, in.local.y / STRATA_PERIOD_M), STRATA_BLUR).z;
    surface.albedo *= select(FLOOR_TINT, WALL_TINT * (1.0 + STRATA_CONTRAST * strata), is_wall);
    // A skirt between two patches shares a rim vertex with the wall, which lifts it into a fin.
    let floor_m = ground_height(AtlasPoint(own_texel(in), 0)) - scene.cutaway_depth_m;
    if is_wall && in.local.y > floor_m + FLOOR_TOLERANCE_M && cutaway_inset(in.local.xz) > WALL_INSET_M {
        discard;
    }
    return shade_cutaway(surface, in);
}
