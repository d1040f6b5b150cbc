// Draws the height field: ground and water.
//
// From the air they are one surface, whichever is higher, and each pixel chooses between them by
// the water's depth. So a distant shore has no z-fighting. Only a diver and terraces need them apart.
// The water's shader is costly, so it runs only in the blocks of a patch that have water, and there only on wet pixels.
// In a game a near shore is drawn twice: its ground before the meshes, with SHORE_PART 0, and its water after them, with 1.

#import farhills::atlas::{CHUNK_CELLS, GroundSample, NEAR_CAVE_M, unpack_ground}
#import farhills::atmosphere::daylight_optical_depth
#import farhills::bindings::{colour_atlas, shape_atlas, view}
#import farhills::camera::pixel_footprint
#import farhills::cdlod::{
    GROUND_SURFACE, PatchInstance, TOP_SURFACE, TerrainVertex, WATER_SURFACE, patch_vertex, sample_morphed,
    water_slope,
}
#import farhills::foam::swash_m
#import farhills::game_light::lamp_light
#import farhills::ground_noise::{in_middle, middle_detail}
#import farhills::lighting::shade
#import farhills::material::{bump_planar, matte}
#import farhills::math::{UP, fade_in, unit}
#import farhills::output::{Fragment, LIVELY, STEADY}
#import farhills::patterns::{FBM, NO_WARP, planar_pattern}
#import farhills::seabed::{bed_albedo, caustics}
#import farhills::style::{STYLE, STYLE_LOD}
#import farhills::terrain_shading::{
    CAVE_CUT_M, ShadingPoint, data_colour, ground_radiance, hazed_colour, in_terrace_light, is_cut_by_cave,
    land_fragment, onto_terrace_step, shading_point,
}
#import farhills::water::{WaterPoint, water_from_above, water_from_below}
#import farhills::waves::riffles

// A coarse mesh tilts a river that is level, so the surface's slope is gone by RAPIDS_MAX_LOD.
const RAPIDS_MAX_LOD = 5.0;
const RAPIDS_FADE_PER_LOD = 0.3;
// Water covers the ground over at least this depth.
const MIN_SHORE_BLEND_M = 0.06;

// The bed as a diver sees it: the cosine for its footprint, its grain, and the share of the
// water's extinction that its light has crossed.
const BED_COSINE = 0.5;
const BED_GRAIN_PERIOD_M: i32 = 16;
const BED_GRAIN_BUMP = 0.4;
const BED_DAYLIGHT_EXTINCTION = 0.5;

const CHUNK_OUTLINE_BRIGHTNESS = 0.3;

@vertex
fn ground_vertex(@builtin(vertex_index) index: u32, instance: PatchInstance) -> TerrainVertex {
    return patch_vertex(index, instance, GROUND_SURFACE);
}

@vertex
fn water_vertex(@builtin(vertex_index) index: u32, instance: PatchInstance) -> TerrainVertex {
    return patch_vertex(index, instance, WATER_SURFACE);
}

@vertex
fn top_vertex(@builtin(vertex_index) index: u32, instance: PatchInstance) -> TerrainVertex {
    return patch_vertex(index, instance, TOP_SURFACE);
}

fn water_radiance(in: TerrainVertex, at: ShadingPoint, face_slope: f32) -> vec3f {
    // At a bank the triangle climbs from the water to the land. The water's own slope keeps that
    // from counting as rapids.
    let slope = min(min(face_slope, length(at.ground.normal.xz)), water_slope(in))
        * saturate((RAPIDS_MAX_LOD - in.lod) * RAPIDS_FADE_PER_LOD);
    let surface = WaterPoint(in.local, at.sun, at.horizon.sky_visibility, slope, i32(in.lod + 0.5), in.clip.xy);
    return water_from_above(surface, at.ground);
}

// The sine of the triangle's slope. A skirt repeats its top edge, so it has none of its own and sets no bound.
fn face_slope(in: TerrainVertex) -> f32 {
    return select(length(unit(cross(dpdx(in.local), dpdy(in.local))).xz), 1.0, in.skirt > 0.0);
}

// Bars and boulders narrow a stream: its bed rises by the riffles' height and roughness, for each m/s.
const BAR_RISE_S = vec3f(0.3, 0.15, 0.15);
const MAX_BAR_M_PER_S = 2.0;
// A fall has none.
const BAR_NORMAL_Y = vec2f(0.75, 0.92);

fn bar_height_m(in: TerrainVertex, ground: GroundSample) -> f32 {
    let bed = in_middle(riffles(in.local.xz, distance(in.local, view.eye) * view.pixel_angle_rad), middle_detail(in.local));
    let is_stream = ground.fresh * fade_in(BAR_NORMAL_Y, ground.normal.y);
    return max(dot(BAR_RISE_S, bed.wxy), 0.0) * min(length(ground.flow_m_per_s), MAX_BAR_M_PER_S) * is_stream;
}

// A coarse grid widens a stream, and leaves it out below a third of a cell. So that it does not stop dead there, it
// fades over these shares of the root of the cell, by its depth, which goes as the root of its true width.
const FAINT_STREAM_DEPTHS = vec2f(0.03, 0.2);
const WIDENED_CELL_M = vec2f(3.0, 8.0);
const FLOWING_M_PER_S = vec2f(0.02, 0.2);

fn stream_opacity(in: TerrainVertex, ground: GroundSample) -> f32 {
    let cell_m = exp2(in.lod + in.morph);
    let is_widened = ground.fresh * fade_in(WIDENED_CELL_M, cell_m) * fade_in(FLOWING_M_PER_S, length(ground.flow_m_per_s));
    return mix(1.0, fade_in(FAINT_STREAM_DEPTHS, ground.depth_m * inverseSqrt(cell_m)), is_widened);
}

fn is_drawn(wet: f32) -> bool {
#ifdef SHORE_PART
    return (wet == 1.0) == bool(#{SHORE_PART});
#else
    return true;
#endif
}

fn shade_shore(in: TerrainVertex, still: ShadingPoint) -> Fragment {
    var at = still;
#ifdef CLOSE
    at.ground.depth_m += swash_m(in.local, at.ground);
#endif
    // The shore is blended over about a pixel. A derivative would read the next slot at a chunk's edge.
    let pixel_rise_m = distance(in.local, view.eye) * view.pixel_angle_rad * length(at.ground.normal.xz);
    let wet = fade_in(vec2f(0.0, max(MIN_SHORE_BLEND_M, pixel_rise_m)), at.ground.depth_m - bar_height_m(in, at.ground))
        * stream_opacity(in, at.ground);
    let slope = face_slope(in);
    var radiance = vec3f(0.0);
    if wet < 1.0 && is_drawn(wet) {
        radiance = ground_radiance(in, still);
    }
    if wet > 0.0 && is_drawn(wet) {
        radiance = mix(radiance, water_radiance(in, at, slope), wet);
    }
#ifdef SHORE_PART
    if !is_drawn(wet) {
        discard;
    }
#endif
    return land_fragment(hazed_colour(radiance, in), unit(mix(at.ground.normal, UP, wet)), mix(STEADY, LIVELY, wet), in);
}

@fragment
fn ground_fragment(in: TerrainVertex) -> Fragment {
    let at = shading_point(in);
    return land_fragment(hazed_colour(ground_radiance(in, at), in), at.ground.normal, STEADY, in);
}

@fragment
fn shore_fragment(in: TerrainVertex) -> Fragment {
    return shade_shore(in, shading_point(in));
}

@fragment
fn open_water_fragment(in: TerrainVertex) -> Fragment {
    return land_fragment(hazed_colour(water_radiance(in, shading_point(in), face_slope(in)), in), UP, LIVELY, in);
}

// As `shore_fragment`, with holes for the mouths of caves.
@fragment
fn cave_mouth_fragment(in: TerrainVertex) -> Fragment {
    let at = shading_point(in);
    let shaded = shade_shore(in, at);
    // A skirt would hang through the thin roof near a mouth, so it is cut further out.
    if is_cut_by_cave(in, at.ground, select(CAVE_CUT_M, NEAR_CAVE_M, in.skirt > 0.0)) {
        discard;
    }
    return shaded;
}

// Water alone, between the walls of terraces.
@fragment
fn terrace_water_fragment(in: TerrainVertex) -> Fragment {
    let radiance = water_radiance(in, in_terrace_light(shading_point(onto_terrace_step(in, -1.0)), in.local, in.lod), face_slope(in));
    return land_fragment(hazed_colour(radiance, in), UP, LIVELY, in);
}

@fragment
fn water_underside_fragment(in: TerrainVertex) -> Fragment {
    return land_fragment(hazed_colour(water_from_below(in.local), in), -UP, LIVELY, in);
}

// The ground while the eye is under water.
@fragment
fn seabed_fragment(in: TerrainVertex) -> Fragment {
    let at = shading_point(in);
    let footprint_m = pixel_footprint(distance(in.local, view.eye), BED_COSINE);
    let depth_m = max(at.ground.depth_m, 0.0);
    let grain = planar_pattern(FBM, in.local.xz, BED_GRAIN_PERIOD_M, NO_WARP, footprint_m);
    let albedo = bed_albedo(in.local.xz, at.ground, footprint_m) * exp(-daylight_optical_depth(depth_m) * BED_DAYLIGHT_EXTINCTION);
    let surface = matte(albedo, bump_planar(at.ground.normal, grain.xy * BED_GRAIN_BUMP));
    let sun = at.sun * caustics(in.local.xz, depth_m, footprint_m);
    let lit = shade(surface, -UP, sun, at.horizon.sky_visibility) + albedo * lamp_light(in.local, surface.normal, in.clip.xy);
    return land_fragment(hazed_colour(lit, in), at.ground.normal, LIVELY, in);
}

@fragment
fn data_fragment(in: TerrainVertex) -> Fragment {
    let land = unpack_ground(sample_morphed(shape_atlas, in), sample_morphed(colour_atlas, in), vec4f(0.0), vec4f(0.0));
    let to_border_px = min(in.cells, CHUNK_CELLS - in.cells) / (fwidth(in.cells) * view.samples_per_px + 1e-6);
    let outline = mix(CHUNK_OUTLINE_BRIGHTNESS, 1.0, saturate(min(to_border_px.x, to_border_px.y)));
    let colour = data_colour(land.colour, land.normal, in);
    return land_fragment(colour * select(1.0, outline, STYLE == STYLE_LOD), land.normal, STEADY, in);
}
