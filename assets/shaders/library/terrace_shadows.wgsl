// The shadows of hard terraces. A wall stands where the unterraced land crosses a level, so its place is known far
// more finely than a cell. A ray to the light is stopped by a level if it crosses that contour while still below it.
#define_import_path farhills::terrace_shadows

#import farhills::atlas::{LOADED, ROOT_LOD, find_in_atlas}
#import farhills::bindings::{climate_atlas, nearest_clamp, scene, view}
#import farhills::math::{fade_out, gather_weights}
#import farhills::quality::QUALITY

// By quality: how many of the levels above a point are tried, ever further apart, and at how many places each.
const TRIED_LEVELS = array(4, 7, 8)[QUALITY];
const LEVEL_SKIP = 1.45;
const TRIED_PLACES = array(2, 3, 5)[QUALITY];
const LAST_LEVEL = 55;
// Half a shadow's edge, as a share of its distance from the wall, and in pixels.
const EDGE_WIDTH = vec2f(0.012, 1.0);
// The share of the sky that a wall hides from its foot. That falls by e over this share of its height.
const WALL_OCCLUSION = 0.35;
const OCCLUSION_REACH = 0.6;

fn level_m(index: i32) -> f32 {
    return scene.terrace_levels_m[min(index, LAST_LEVEL) / 4][min(index, LAST_LEVEL) % 4];
}

fn first_level_above(height_m: f32) -> i32 {
    var index = 0;
    for (var stride = 32; stride > 0; stride /= 2) {
        index += select(0, stride, level_m(index + stride - 1) <= height_m + 0.01);
    }
    return index;
}

// About how far a place on the map lies inside a level's contour; negative outside it.
fn inside_contour_m(local: vec2f, lod: i32, level: f32) -> f32 {
    let found = find_in_atlas(local, lod, LOADED);
    let corner = floor(found.texel);
    let uv = (corner + 1.0) * scene.atlas_texel;
    // `pack_climate` in src/engine/streaming/chunk_climate.rs.
    let four = (textureGather(2, climate_atlas, nearest_clamp, uv) * 256.0 + textureGather(3, climate_atlas, nearest_clamp, uv))
        / 257.0 * scene.summit_m;
    let grade = length(vec2f(four.y + four.z - four.x - four.w, four.x + four.y - four.z - four.w)) * 0.5 * exp2(-f32(found.lod));
    return select((dot(gather_weights(found.texel - corner), four) - level) / max(grade, 0.02), -1e6, found.lod > ROOT_LOD);
}

// The share of the direct light that clears the terraces.
fn terrace_shadow(local: vec3f, lod: i32) -> f32 {
    let run = scene.light_direction.xz / max(scene.light_direction.y, 0.02);
    let pixel_m = distance(local, view.eye) * view.pixel_angle_rad;
    let first = first_level_above(local.y);
    var lit = f32(scene.light_direction.y > 0.0);
    var passed_m = 0.0;
    var ahead = 0;
    for (var tried = 0; tried < TRIED_LEVELS; tried++) {
        let level = level_m(first + ahead);
        let rise_m = min(level, scene.summit_m) - local.y;
        for (var place = 1; place <= TRIED_PLACES; place++) {
            let way = run * mix(passed_m, rise_m, f32(place) / f32(TRIED_PLACES));
            let edge_m = dot(EDGE_WIDTH, vec2f(length(way), pixel_m));
            lit = min(lit, fade_out(vec2f(-edge_m, edge_m), inside_contour_m(local.xz + way, lod, level)));
        }
        passed_m = rise_m;
        ahead = max(ahead + 1, i32(f32(ahead + 1) * LEVEL_SKIP) - 1);
    }
    return lit;
}

fn terrace_sky_visibility(local: vec3f, lod: i32) -> f32 {
    let next = first_level_above(local.y);
    let wall_m = min(level_m(next), scene.summit_m) - level_m(max(next - 1, 0));
    let to_wall_m = max(-inside_contour_m(local.xz, lod, level_m(next)), 0.0) + local.y - level_m(max(next - 1, 0));
    return 1.0 - WALL_OCCLUSION * exp(-max(to_wall_m, 0.0) / (OCCLUSION_REACH * wall_m + 0.01));
}
