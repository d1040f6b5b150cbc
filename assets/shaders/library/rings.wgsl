// Places for tufts and stones: nested jittered grids around the eye, like the rings of a clipmap. Each ring has twice
// the spacing of the last. There is no vertex buffer: an instance is one row of one ring, and each place has four vertices.
#define_import_path farhills::rings

#import farhills::atlas::{GroundSample, WITH_HORIZON, find_in_atlas, ground_height, growth_rise, sample_ground}
#import farhills::bindings::{scene, view}
#import farhills::ground_noise::{GroundNoise, sample_ground_noise}
#import farhills::math::{fade_out, hash}

// Places along the side of a ring.
const GRASS_SIDE: u32 = 96u;
// In the innermost ring.
const PLACES_PER_M = 4;
// The jitter repeats at this distance, which keeps its integers small.
const JITTER_PERIOD_M = 4096;
// The shares of a ring's radius over which what stands in it shrinks away.
const RING_FADE = vec2f(0.55, 1.0);
// Coarser ground is too far from what is drawn for anything to stand on it.
const MAX_LOD = 1;
const MIN_CAVE_DISTANCE_M = 3.5;
const NOISE_FOOTPRINT_M = 0.1;

struct RingPlace {
    foot: vec3f,
    ring: f32,
    spacing_m: f32,
    // From 0 to 1.
    random: vec3f,
    more_random: vec3f,
    // Multiplies the size of what stands there. It is 0 where nothing can.
    size: f32,
    texel: vec2f,
    ground: GroundSample,
    noise: GroundNoise,
    // Since the last frame, as new land grows.
    rise_m: f32,
}

// Each `salt` gives other places.
fn ring_place(index: u32, row: u32, salt: i32) -> RingPlace {
    let ring = row / GRASS_SIDE;
    let spacing_m = exp2(f32(ring)) / f32(PLACES_PER_M);
    let cell = vec2i(floor(view.eye.xz / spacing_m)) + vec2i(vec2u(index / 4u, row % GRASS_SIDE)) - i32(GRASS_SIDE / 2u);
    // Counted from the world's origin, so that a place stays put when the local origin moves.
    let origin_cell = (view.local_origin & vec2i(JITTER_PERIOD_M - 1)) * PLACES_PER_M / (1 << ring);
    let world_cell = (cell + origin_cell) & vec2i(((JITTER_PERIOD_M * PLACES_PER_M) >> ring) - 1);
    let jitter = hash(vec3i(world_cell, i32(ring) + salt));
    let xz = (vec2f(cell) + jitter.xy) * spacing_m;

    let found = find_in_atlas(xz, 0, WITH_HORIZON);
    let ground = sample_ground(found.texel);
    let risen_m = growth_rise(xz, ground_height(found), found.lod);
    let foot = vec3f(xz.x, ground_height(found) + risen_m.x, xz.y);
    let can_stand = found.lod <= MAX_LOD && ground.to_cave_m >= MIN_CAVE_DISTANCE_M && jitter.z < scene.ground_cover;
    let size = f32(can_stand) * fade_out(RING_FADE, distance(foot, view.eye) / (spacing_m * f32(GRASS_SIDE / 2u)));
    // The lower digits give more numbers.
    let random = fract(jitter * vec3f(131.0, 117.0, 153.0));
    let noise = sample_ground_noise(foot, ground.normal, NOISE_FOOTPRINT_M);
    return RingPlace(foot, f32(ring), spacing_m, random, fract(random * vec3f(31.0, 17.0, 53.0)), size, found.texel, ground, noise,
        risen_m.y);
}
