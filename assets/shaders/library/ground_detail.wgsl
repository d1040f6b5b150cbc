// The finest patterns of the ground. Only CLOSE pipelines have them, and they fade out within those patches.
#define_import_path farhills::ground_detail

#import farhills::ground_noise::{GroundNoise, middle_detail}
#import farhills::material::Material
#import farhills::math::fade_out
#import farhills::patterns::{GRAVEL, planar_pattern}

const CLOSE_RANGE_M: f32 = 110.0;
// In periods, by the middle noise.
const DETAIL_WARP = 0.35;
const COBBLE_PERIOD_M: i32 = 4;

// Where a pixel lies, for those patterns.
struct Detail {
    local: vec2f,
    // The same for the finest patterns, which lie on a steep slope as seen from the side.
    face: vec2f,
    warp: vec2f,
    footprint_m: f32,
    // 1 beside the eye, falling to 0.
    closeness: f32,
    // From `middle_detail`.
    middle: f32,
    // Cobbles, which also make the edges of layers ragged.
    grit: vec4f,
}

// Noise moves the change from one projection to the next by this much of the normal, which hides it.
const FACE_RAGGEDNESS = 0.25;

// Height takes the place of the axis along which the ground is steep.
fn face_of(local: vec3f, normal: vec3f, noise: vec2f) -> vec2f {
    let lean = abs(normal.xz) + FACE_RAGGEDNESS * noise;
    return select(local.xz, -sign(normal.xz) * local.y, lean > max(lean.yx, vec2f(normal.y)));
}

fn detail_at(local: vec3f, normal: vec3f, noise: GroundNoise, distance_m: f32, footprint_m: f32) -> Detail {
#ifdef CLOSE
    let closeness = fade_out(CLOSE_RANGE_M * vec2f(0.4, 1.0), distance_m);
#else
    let closeness = 0.0;
#endif
    let warp = noise.middle.zw * DETAIL_WARP;
    var at = Detail(local.xz, face_of(local, normal, noise.fine.zw), warp, footprint_m, closeness, middle_detail(local), vec4f(0.0));
    at.grit = close_pattern(GRAVEL, COBBLE_PERIOD_M, at);
    return at;
}

fn close_pattern(layer: i32, period_m: i32, at: Detail) -> vec4f {
#ifdef CLOSE
    return planar_pattern(layer, at.face, period_m, at.warp, at.footprint_m) * at.closeness;
#else
    return vec4f(0.0);
#endif
}

// A facet that leans sees less sky, which keeps the relief in the shade. This is the loss for each unit of its slope.
const FACET_OCCLUSION = 0.7;

// Lays a sample of a pattern on a material: its tone, in stops, and its relief.
fn textured(surface: Material, sample: vec4f, stops: f32, relief: f32) -> Material {
    let normal = surface.normal - vec3f(sample.x, 0.0, sample.y) * relief;
    let openness = 1.0 / (1.0 + FACET_OCCLUSION * abs(relief) * (abs(sample.x) + abs(sample.y)));
    return Material(surface.albedo * exp2(sample.w * stops), normal, surface.occlusion * openness, surface.specular);
}
