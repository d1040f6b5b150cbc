// Draws grass as billboards on nested jittered grids around the eye, like the rings of a clipmap.
// Each ring has twice the spacing of the last.
//
// There is no vertex buffer. An instance is one row of one ring, and the ground under each tuft
// decides whether it grows and in what colour.

#import farhills::alpha_test::{alpha_coverage, mip_bias}
#import farhills::atlas::{
    GroundSample, WITH_HORIZON, find_in_atlas, ground_height, growth_rise, sample_ground, tree_cover,
}
#import farhills::atmosphere::apply_aerial_perspective
#import farhills::bindings::{plant_textures, scene, trilinear_repeat, view}
#import farhills::camera::to_clip
#import farhills::cloud_map::cloud_shadow
#import farhills::ground_noise::{GroundNoise, coarse_ground_noise}
#import farhills::lighting::{ambient_light, leaf_scattered_light}
#import farhills::math::{UP, fade_in, fade_out, hash, quad_corner, unit, unit_on_map}
#import farhills::output::{Fragment, LIVELY, motion_at, opaque_fragment}
#import farhills::patterns::{FBM, NO_WARP, rotated_pattern}
#import farhills::shadows::{plant_shadow, sample_horizon, terrain_shadow}
#import farhills::soil::soil_albedo
#import farhills::tone_mapping::tone_map

// Tufts along the side of a ring.
const GRASS_SIDE: u32 = 96u;
// In `plant_textures`.
const GRASS_LAYER: i32 = 6;
// In the innermost ring.
const TUFTS_PER_M = 4;
// The jitter repeats at this distance, which keeps its integers small.
const JITTER_PERIOD_M = 4096;

struct GrassVertex {
    @builtin(position) @invariant clip: vec4f,
    @location(0) local: vec3f,
    @location(1) uv: vec2f,
    // The albedo times the direct light, and times the indirect light.
    @location(2) direct: vec3f,
    @location(3) indirect: vec3f,
    // The petals' albedo over the blades', and 1 if the tuft is in flower.
    @location(4) @interpolate(flat) flower: vec4f,
    @location(5) motion: vec2f,
}

// How strongly snow, rock and sand keep grass away.
const BARREN_WEIGHTS = vec3f(2.5, 2.2, 1.7);
// How strongly trees do, and what the clump noise adds. They do not on a bank, above this range of water depths.
const SHADE_BARRENNESS = vec2f(0.55, 0.7);
const BANK_DEPTH_M = vec2f(-2.0, -0.8);
// A tuft grows if the barrenness, plus a random part and the middle noise by these weights, is within the limit.
const BARREN_JITTER = vec2f(0.7, -0.3);
const MAX_BARRENNESS = 0.85;
const MAX_WATER_DEPTH_M = -0.12;
const MIN_CAVE_DISTANCE_M = 3.5;
// Coarser ground is too far from what is drawn for a tuft to stand on it.
const MAX_LOD = 1;
// Grass needs ground at least this green.
const MIN_GREEN_OVER_RED = 0.85;

fn grass_grows(ground: GroundSample, noise: GroundNoise, clumps: f32, random: f32) -> bool {
    let shade = tree_cover(ground) * (SHADE_BARRENNESS.x + clumps * SHADE_BARRENNESS.y) * fade_out(BANK_DEPTH_M, ground.depth_m);
    let barrenness = dot(BARREN_WEIGHTS, vec3f(ground.snow, ground.rock, ground.sand)) + shade;
    return barrenness + dot(BARREN_JITTER, vec2f(random, noise.middle.z)) <= MAX_BARRENNESS
        && ground.depth_m <= MAX_WATER_DEPTH_M
        && ground.to_cave_m >= MIN_CAVE_DISTANCE_M
        && ground.colour.g >= MIN_GREEN_OVER_RED * ground.colour.r;
}

// A forest's ground has the colour of its crowns, so grass there turns this far towards its own.
const FOREST_GRASS_ALBEDO = vec3f(0.1, 0.135, 0.03);
const FOREST_GRASS_SHARE = 0.7;
const FRESH_TINT = vec3f(0.72, 0.88, 0.8);
const WITHERED_TINT = vec3f(1.55, 1.25, 1.25);
const WITHERING_BY_CLUMPS = 0.7;

fn grass_albedo(ground: GroundSample, noise: GroundNoise, convexity: f32, clumps: f32, random: f32) -> vec3f {
    let base = mix(soil_albedo(ground, noise, convexity), FOREST_GRASS_ALBEDO, tree_cover(ground) * FOREST_GRASS_SHARE);
    return base * mix(FRESH_TINT, WITHERED_TINT, saturate(random * random + clumps * WITHERING_BY_CLUMPS));
}

const NOISE_FOOTPRINT_M = 0.1;
const CLUMP_PERIOD_M: i32 = 64;
// Hides the foot of the billboard.
const SINK_M = 0.03;

const HEIGHT_RANGE_M = vec2f(0.3, 0.55);
// The height is multiplied by 1 plus a sum of the middle noise and the clumps, down to a limit.
const HEIGHT_NOISE_WEIGHTS = vec2f(0.6, -0.7);
const MIN_HEIGHT_SHARE = 0.3;
const HEIGHT_GAIN_PER_RING = 0.12;
// A shorter tuft is not drawn.
const MIN_HEIGHT_M = 0.02;
// The shares of a ring's radius over which its tufts shrink away.
const RING_FADE = vec2f(0.55, 1.0);
// From above, the wide tufts of outer rings would look like fences. They shrink away over this
// range of the cosine between the ground's normal and the way to the eye.
const OVERHEAD_COSINE = vec2f(0.15, 0.4);

// The width is a fixed part and a share of the spacing.
const WIDTH_M = 0.34;
const WIDTH_BY_SPACING = 0.36;
// How far a tuft may turn from facing the eye, and lean from upright.
const FACING_JITTER = 1.6;
const LEAN = 0.6;
// Wind adds to the lean. Its phase follows the middle noise, so gusts roll across a field.
const WIND_LEAN = 0.12;
const WIND_RAD_PER_S = 1.7;
const WIND_RAD_BY_NOISE = 9.0;

// Blades face every way, so this share of the direct light ignores the slope.
const DIFFUSE_FLOOR = 0.2;
const TRANSLUCENCY = 0.4;
const TRANSLUCENCY_EXPONENT = 3.0;
// The land's shadow is taken this many cells above the ground.
const SHADOW_HEIGHT_CELLS = 0.3;

const YELLOW_PETALS = vec3f(0.75, 0.6, 0.05);
const WHITE_PETALS = vec3f(0.7, 0.7, 0.68);
// The share of tufts that flower in the open, and what the middle noise adds.
const FLOWER_SHARE = 0.03;
const FLOWER_SHARE_BY_NOISE = 0.3;

// The part of the texture that a tuft shows, and its change with each ring: outer tufts show
// more blades, and less of their feet.
const TEXTURE_WIDTH = 0.5;
const TEXTURE_WIDTH_PER_RING = 0.15;
const TEXTURE_TOP_AND_FOOT = vec2f(0.02, 0.98);
const TEXTURE_FOOT_PER_RING = -0.12;

@vertex
fn grass_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) row: u32) -> GrassVertex {
    let ring = row / GRASS_SIDE;
    let spacing_m = exp2(f32(ring)) / f32(TUFTS_PER_M);
    let cell = vec2i(floor(view.eye.xz / spacing_m)) + vec2i(vec2u(index / 4u, row % GRASS_SIDE)) - i32(GRASS_SIDE / 2u);
    // Counted from the world's origin, so that a tuft stays put when the local origin moves.
    let origin_cell = (view.local_origin & vec2i(JITTER_PERIOD_M - 1)) * TUFTS_PER_M / (1 << ring);
    let random = hash(vec3i((cell + origin_cell) & vec2i(((JITTER_PERIOD_M * TUFTS_PER_M) >> ring) - 1), i32(ring)));
    // The lower digits give three more numbers.
    let more_random = fract(random * vec3f(31.0, 17.0, 53.0));
    let xz = (vec2f(cell) + random.xy) * spacing_m;

    let found = find_in_atlas(xz, 0, WITH_HORIZON);
    let land = sample_ground(found.texel);
    let horizon = sample_horizon(found.texel, 1.0);
    let risen_m = growth_rise(xz, ground_height(found), found.lod);
    let foot = vec3f(xz.x, ground_height(found) + risen_m.x - SINK_M, xz.y);
    let to_eye = unit(view.eye - foot);
    let noise = coarse_ground_noise(xz, NOISE_FOOTPRINT_M);
    let clumps = rotated_pattern(FBM, xz, CLUMP_PERIOD_M, NO_WARP, 0.0).w + noise.middle.z;

    let visibility = f32(found.lod <= MAX_LOD && grass_grows(land, noise, clumps, random.z))
        * fade_out(RING_FADE, distance(foot, view.eye) / (spacing_m * f32(GRASS_SIDE / 2u)))
        * (1.0 - fade_in(OVERHEAD_COSINE, dot(to_eye, land.normal)) * saturate(f32(ring) - 0.5));
    let height_m = visibility * mix(HEIGHT_RANGE_M.x, HEIGHT_RANGE_M.y, more_random.x)
        * max(1.0 + dot(HEIGHT_NOISE_WEIGHTS, vec2f(noise.middle.w, clumps)), MIN_HEIGHT_SHARE)
        * (1.0 + HEIGHT_GAIN_PER_RING * f32(ring));

    let corner = quad_corner(index);
    let facing = unit_on_map(view.eye.xz - xz + (random.yz - 0.5) * distance(view.eye.xz, xz) * FACING_JITTER);
    // Along the slope, so that both corners of the foot touch the ground.
    let across = vec3f(facing.y, -dot(land.normal.xz, vec2f(facing.y, -facing.x)), -facing.x);
    // In this frame and in the last.
    let wind = sin((view.time_s - vec2f(0.0, view.time_step_s)) * WIND_RAD_PER_S + noise.middle.z * WIND_RAD_BY_NOISE) * WIND_LEAN;
    let rise = (UP + vec3f(random.z - 0.5 + wind.x, 0.0, random.x - 0.5) * LEAN) * height_m * (1.0 - corner.y);
    let local = foot + across * (corner.x - 0.5) * (WIDTH_M + spacing_m * WIDTH_BY_SPACING) + rise;

    let albedo = grass_albedo(land, noise, horizon.convexity, clumps, more_random.y);
    let diffuse = mix(saturate(dot(land.normal, scene.light_direction)), 1.0, DIFFUSE_FLOOR)
        + TRANSLUCENCY * pow(saturate(-dot(to_eye, scene.light_direction)), TRANSLUCENCY_EXPONENT);
    let sun = terrain_shadow(horizon, SHADOW_HEIGHT_CELLS) * cloud_shadow(foot);
    let direct = scene.light * diffuse * sun;
    let indirect = ambient_light(land.normal, horizon.sky_visibility) + leaf_scattered_light(sun);

    let petals = select(YELLOW_PETALS, WHITE_PETALS, noise.broad.z + noise.middle.w > 0.0);
    let is_in_flower = step(1.0 - FLOWER_SHARE - FLOWER_SHARE_BY_NOISE * noise.middle.z + land.forest, more_random.z);
    let uv = vec2f(
        corner.x * (TEXTURE_WIDTH + TEXTURE_WIDTH_PER_RING * f32(ring)) + random.x,
        mix(TEXTURE_TOP_AND_FOOT.x, TEXTURE_TOP_AND_FOOT.y + TEXTURE_FOOT_PER_RING * f32(ring), corner.y),
    );
    let clip = to_clip(local) * f32(height_m > MIN_HEIGHT_M);
    let motion = motion_at(local, vec3f((wind.x - wind.y) * LEAN * height_m * (1.0 - corner.y), risen_m.y, 0.0));
    return GrassVertex(clip, local, uv, direct * albedo, indirect * albedo, vec4f(petals / max(albedo, vec3f(1e-4)), is_in_flower), motion);
}

// The texture marks petals with green above this range.
const PETAL_GREEN = vec2f(0.55, 0.8);
// Blades shade one another: the share of the direct light at the tips and at the feet, before it is clamped to 1.
const SELF_SHADOW = vec2f(1.5, 0.25);

struct Blade {
    brightness: f32,
    // 1 on a petal.
    petal: f32,
    coverage: f32,
}

fn cut_out_blade(in: GrassVertex) -> Blade {
    let texel = textureSampleBias(plant_textures, trilinear_repeat, in.uv, GRASS_LAYER, mip_bias());
    let detail = texel.rgb / max(texel.a, 0.01);
    let petal = fade_in(PETAL_GREEN, detail.g);
    return Blade(detail.r * 2.0, petal * in.flower.w, alpha_coverage(texel.a * (1.0 - petal * (1.0 - in.flower.w)), true));
}

@fragment
fn grass_depth_fragment(in: GrassVertex) {
    cut_out_blade(in);
}

@fragment
fn grass_fragment(in: GrassVertex) -> Fragment {
    let blade = cut_out_blade(in);
    let sun = plant_shadow(in.local) * saturate(mix(SELF_SHADOW.x, SELF_SHADOW.y, in.uv.y));
    let radiance = (in.direct * sun + in.indirect) * mix(vec3f(blade.brightness), in.flower.rgb, blade.petal);
    let colour = tone_map(apply_aerial_perspective(radiance, in.local), in.clip.xy);
    return opaque_fragment(colour, blade.coverage, LIVELY, in.motion);
}
