// The land's reflection in water, by ray marching the height field in the chunk atlas. Steps grow
// geometrically and read coarser chunks as they go. The ray is a cone, so edges come out soft.
#define_import_path farhills::reflection

#import farhills::atlas::{LOADED, ROOT_LOD, WITH_HORIZON, find_in_atlas, ground_height, sample_ground, tree_cover}
#import farhills::atmosphere::{air_transmittance, sky_colour}
#import farhills::bindings::{scene, view}
#import farhills::dither::stratified_noise
#import farhills::lighting::shade
#import farhills::material::{compress_albedo, matte}
#import farhills::math::{fade_in, fade_out}
#import farhills::quality::QUALITY
#import farhills::sand::SNOW_BRIGHTNESS
#import farhills::shadows::{sample_horizon, terrain_shadow}

// Each step's distance over the last one's, by quality. Low quality does not reflect land.
const STEP_GROWTH = array(0.0, 1.5, 1.3)[QUALITY];
const FIRST_STEP_CELLS = 2.0;
const MIN_FIRST_STEP_M = 4.0;
const MAX_DISTANCE_M = 14000.0;
// The cell that is read is 2⁻ⁿ of the distance: while marching, and at the hit.
const MARCH_LOD_BIAS = 5.0;
const HIT_LOD_BIAS = 6.0;
// Land counts only if it stands above the water by this slope. That excludes the bed and flat banks.
const MIN_LAND_SLOPE = 0.01;

// A forest is a slab on the ground, which rises over a range of cover, where that stands
// FOREST_FREEBOARD_M above the water.
const FOREST_HEIGHT_M = 15.0;
// Within this range of the eye the mirror pass draws the trees, and the slab is only the dark behind their trunks.
const MIRROR_RANGE_M: f32 = 640.0;
const MIRRORED_FOREST_SHARE = 0.4;
const FOREST_COVER = vec2f(0.3, 0.7);
const FOREST_FREEBOARD_M = 0.6;
const FOREST_ALBEDO = vec3f(0.032, 0.052, 0.015);
// Matches the mean darkening of the ground's detail, which a reflection leaves out.
const GROUND_BRIGHTNESS = 0.72;
// A wide cone takes its colour from the summit that it grazes, so over these angles it leaves out the summit's snow.
const SNOW_CONE_RAD = vec2f(0.04, 0.16);

struct MarchResult {
    // Where the ray met the land, or came closest to it.
    distance_m: f32,
    // The least angle by which it cleared the land; negative if it hit.
    clearance_rad: f32,
}

fn march_height_field(start: vec3f, ray: vec3f, cone_rad: f32, lod: i32, pixel: vec2f) -> MarchResult {
    let first_step_m = max(exp2(f32(lod)) * FIRST_STEP_CELLS, MIN_FIRST_STEP_M);
    var along_m = first_step_m * mix(1.0, STEP_GROWTH, stratified_noise(pixel, 1.0));
    let is_unmirrored = fade_in(MIRROR_RANGE_M * vec2f(0.4, 0.9), distance(start, view.eye));
    let forest_height_m = scene.forest_density * FOREST_HEIGHT_M * mix(MIRRORED_FOREST_SHARE, 1.0, is_unmirrored);
    var last_along_m = 0.0;
    var last_clearance_m = 0.0;
    var result = MarchResult(0.0, 1.0);
    loop {
        let at = start + ray * along_m;
        let found = find_in_atlas(at.xz, max(lod, i32(log2(along_m) - MARCH_LOD_BIAS)), LOADED);
        let ground_m = ground_height(found);
        let forest = sample_ground(found.texel).forest * f32(ground_m > start.y + FOREST_FREEBOARD_M);
        let top_m = ground_m + fade_in(FOREST_COVER, forest) * forest_height_m;
        let clearance_m = at.y - top_m;
        let is_closer = top_m > start.y + along_m * MIN_LAND_SLOPE && clearance_m < result.clearance_rad * along_m;
        if is_closer && result.clearance_rad > 0.0 {
            // A hit is interpolated between two steps, unless it is on a forest's vertical edge.
            let above_m = max(last_clearance_m, 0.01);
            let crossing_m = mix(last_along_m, along_m, above_m / (above_m - clearance_m));
            result.distance_m = select(along_m, crossing_m, clearance_m < 0.0 && forest < FOREST_COVER.x);
        }
        result.clearance_rad = select(result.clearance_rad, clearance_m / along_m, is_closer);
        last_along_m = along_m;
        last_clearance_m = clearance_m;
        along_m *= STEP_GROWTH;
        continuing {
            break if result.clearance_rad < -cone_rad || along_m > MAX_DISTANCE_M || at.y > scene.summit_m;
        }
    }
    return result;
}

// With premultiplied alpha. `cone_rad` is the half angle by which unresolved waves spread the ray.
fn reflected_land(start: vec3f, ray: vec3f, cone_rad: f32, lod: i32, pixel: vec2f) -> vec4f {
    let hit = march_height_field(start, ray, cone_rad, lod, pixel);
    let at = start + ray * hit.distance_m;
    let found = find_in_atlas(at.xz, max(lod, i32(log2(hit.distance_m + 1.0) - HIT_LOD_BIAS)), WITH_HORIZON);
    let land = sample_ground(found.texel);
    let horizon = sample_horizon(found.texel, 1.0);
    let under_snow = mix(compress_albedo(land.colour) * GROUND_BRIGHTNESS, FOREST_ALBEDO, tree_cover(land));
    let albedo = mix(under_snow, scene.snow_albedo * SNOW_BRIGHTNESS, land.snow * fade_out(SNOW_CONE_RAD, cone_rad));
    let lit = shade(matte(albedo, land.normal), ray, terrain_shadow(horizon, 0.0), horizon.sky_visibility);
    let colour = mix(sky_colour(ray), lit, air_transmittance(at.y, hit.distance_m));
    let coverage = fade_out(vec2f(-cone_rad, cone_rad), hit.clearance_rad);
    return vec4f(colour, 1.0) * coverage * f32(found.lod <= ROOT_LOD);
}
