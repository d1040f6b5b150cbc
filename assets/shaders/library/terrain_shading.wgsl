// Shades one pixel of terrain. The grid, terraces and caves all use this, so they match where they meet.
#define_import_path farhills::terrain_shading

#import farhills::atlas::{CHUNK_CELLS, GroundSample, atlas_uv, unpack_ground}
#import farhills::atmosphere::{apply_aerial_perspective, sky_colour}
#import farhills::bindings::{
    bilinear_clamp, climate_atlas, colour_atlas, cover_atlas, horizon_atlas, scene, shape_atlas, view,
}
#import farhills::camera::{curved_offset, eye_for, far_fade, pixel_footprint}
#import farhills::cdlod::{MeshVertexOutput, TerrainVertex, own_texel, sample_blended, sample_morphed}
#import farhills::cloud_map::cloud_shadow
#import farhills::game_light::{camera_occlusion, lamp_light, past_meshes}
#import farhills::ground::ground_material
#import farhills::lighting::{blade_light, leaf_scattered_light, light_off_snow, shade}
#import farhills::material::{compress_albedo, matte}
#import farhills::math::{UP, fade_in, luminance, unit}
#import farhills::output::{Fragment, motion_at, opaque_fragment}
#import farhills::shadows::{Horizon, plant_shadow, terrain_shadow, unpack_horizon}
#import farhills::soil::{greenness, soil_colour}
#import farhills::style::{STYLE, STYLE_NATURAL}
#import farhills::terrace_shadows::{terrace_shadow, terrace_sky_visibility}
#import farhills::tone_mapping::tone_map

// The grid is cut away within this distance of a cave, where the cave's mesh replaces it.
const CAVE_CUT_M: f32 = 1.5;
// The LOD of the chunks that hold caves.
const CAVE_LOD: f32 = 1.0;
// Holes close once those chunks have morphed this far, well before the caves are unloaded.
const MAX_CUT_MORPH = 0.05;
// Where no hole is cut, a cave's mouth is painted: its brightness, and the distances to the cave
// over which that returns to 1.
const PAINTED_MOUTH_BRIGHTNESS = 0.1;
const PAINTED_MOUTH_EDGE_M = vec2f(-4.5, 1.0);

// Turf is lit as blades are by this share, so that it matches the tufts.
const SWARD_BLADES = 0.6;

// A share below this has some of the other kind in it.
const NEARLY_ONE = 0.99;

// How far a lookup moves off a terrace's wall, in cells for each unit of the normal.
const TERRACE_SHIFT_CELLS = 1.8;

// The hill shade of a data view: its light, its contrast, and the cosine that leaves a colour as it is.
const HILLSHADE_LIGHT = vec3f(-1.0, 1.4, -1.0);
const HILLSHADE_CONTRAST = 0.55;
const HILLSHADE_NEUTRAL = 0.7;

// What the ground and the water both need for one pixel.
struct ShadingPoint {
    ground: GroundSample,
    horizon: Horizon,
    // The share of the direct light that reaches the ground, and that reaches the treetops.
    sun: f32,
    treetop_sun: f32,
    // The share that a game's meshes let past.
    mesh_sun: f32,
}

fn shading_point(in: TerrainVertex) -> ShadingPoint {
    var ground = unpack_ground(
        sample_morphed(shape_atlas, in),
        sample_morphed(colour_atlas, in),
        sample_morphed(cover_atlas, in),
        textureSampleLevel(climate_atlas, bilinear_clamp, atlas_uv(own_texel(in)), 0.0),
    );
    // While new land grows, the sea's shore is where the blended ground meets it.
    ground.depth_m = select(ground.depth_m, scene.sea_level_m - in.ground_m, in.second.z > 0.0 && ground.fresh < NEARLY_ONE);
    // The cell only matters above the ground.
    let horizon = unpack_horizon(sample_blended(horizon_atlas, in, in.morph * in.second.y), 1.0);
    let treetop_sun = terrain_shadow(horizon, 0.0) * cloud_shadow(in.local);
    let mesh_sun = past_meshes(1.0, in.local, in.clip.xy);
    return ShadingPoint(ground, horizon, min(treetop_sun * plant_shadow(in.local), mesh_sun), min(treetop_sun, mesh_sun), mesh_sun);
}

// The grid's shading point at `lookup`, with a mesh's normal, and at least its share of rock.
fn mesh_shading_point(in: MeshVertexOutput, lookup: TerrainVertex) -> ShadingPoint {
    var at = shading_point(lookup);
    at.ground.normal = unit(in.normal);
    let exposed = saturate((in.min_rock - at.ground.rock) / (1.001 - at.ground.rock));
    at.ground.snow *= 1.0 - exposed;
    at.ground.rock = mix(at.ground.rock, 1.0, exposed);
    at.ground.sand *= 1.0 - exposed;
    at.ground.forest *= 1.0 - exposed;
    at.ground.colour = select(in.colour, mix(at.ground.colour, scene.rock_albedo, exposed), STYLE == STYLE_NATURAL);
    return at;
}

// The same point on a hard terrace, whose shadows the horizon map is too coarse for.
fn in_terrace_light(coarse: ShadingPoint, local: vec3f, lod: f32) -> ShadingPoint {
    var at = coarse;
    at.horizon = Horizon(0.0, 0.0, terrace_sky_visibility(local, i32(lod)), 0.0);
    at.treetop_sun = min(terrace_shadow(local, i32(lod)) * cloud_shadow(local), at.mesh_sun);
    at.sun = at.treetop_sun * plant_shadow(local);
    at.ground.flow_m_per_s = vec2f(0.0);
    return at;
}

// Where a terrace has a wall, the atlas has a ramp one cell wide. This moves a lookup off the
// ramp: onto the step above if `side` is 1, and onto the one below if it is -1.
fn onto_terrace_step(in: TerrainVertex, side: f32) -> TerrainVertex {
    let downhill = sample_morphed(shape_atlas, in).xy * (1.0 + in.morph) * TERRACE_SHIFT_CELLS;
    var moved = in;
    moved.cells = clamp(in.cells - downhill * side, vec2f(0.0), vec2f(CHUNK_CELLS));
    return moved;
}

fn is_cut_by_cave(in: TerrainVertex, ground: GroundSample, within_m: f32) -> bool {
    return ground.to_cave_m < within_m && in.lod + in.morph < CAVE_LOD + MAX_CUT_MORPH;
}

fn ground_radiance(in: TerrainVertex, at: ShadingPoint) -> vec3f {
    let offset = in.local - eye_for(in.local);
    let distance_m = length(offset);
    let ray = offset / distance_m;
    let footprint_m = pixel_footprint(distance_m, dot(ray, at.ground.normal));
    var surface = matte(compress_albedo(at.ground.colour), at.ground.normal);
    if STYLE == STYLE_NATURAL {
        surface = ground_material(in.local, at.ground, at.horizon.convexity, distance_m, footprint_m);
    }
    let sward = greenness(soil_colour(at.ground)) * saturate(1.0 - at.ground.snow - at.ground.rock - at.ground.sand - at.ground.forest)
        * f32(STYLE == STYLE_NATURAL);
    let on_blades = scene.light * at.sun * sward * SWARD_BLADES * blade_light(dot(surface.normal, scene.light_direction), ray);
    let off_snow = light_off_snow(at.ground.snow) * (1.0 - luminance(surface.albedo)) * f32(STYLE == STYLE_NATURAL);
    let lamps = lamp_light(in.local, surface.normal, in.clip.xy) * surface.occlusion;
    let lit = shade(surface, ray, at.sun, at.horizon.sky_visibility * camera_occlusion(in.clip.xy))
        + surface.albedo * (leaf_scattered_light(at.treetop_sun - at.sun) + on_blades + off_snow + lamps);
    return lit * mix(PAINTED_MOUTH_BRIGHTNESS, 1.0, fade_in(PAINTED_MOUTH_EDGE_M, at.ground.to_cave_m));
}

// `colour` has had any tone mapping.
fn land_fragment(colour: vec3f, normal: vec3f, liveliness: f32, in: TerrainVertex) -> Fragment {
    return opaque_fragment(colour, normal, 1.0, liveliness, motion_at(in.local, UP * in.rise_m));
}

fn hazed_colour(radiance: vec3f, in: TerrainVertex) -> vec3f {
    return tone_map(apply_aerial_perspective(radiance, in.local), in.clip.xy);
}

// A data view must match its legend, so it gets only a hill shade and the fade at the land's edge.
fn data_colour(colour: vec3f, normal: vec3f, in: TerrainVertex) -> vec3f {
    let hillshade = 1.0 + HILLSHADE_CONTRAST * (dot(normal, unit(HILLSHADE_LIGHT)) - HILLSHADE_NEUTRAL);
    let offset = curved_offset(in.local);
    return mix(colour * hillshade, tone_map(sky_colour(unit(offset)), in.clip.xy), far_fade(offset));
}
