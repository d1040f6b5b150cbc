// Draws the tufts of library/tufts.wgsl as billboards, on the places of library/rings.wgsl.

#import farhills::alpha_test::{alpha_coverage, mip_bias}
#import farhills::atmosphere::apply_aerial_perspective
#import farhills::bindings::{plant_textures, scene, trilinear_repeat}
#import farhills::camera::{eye_for, to_clip}
#import farhills::cloud_map::cloud_shadow
#import farhills::game_light::{ANY_NORMAL, lamp_light, past_meshes}
#import farhills::lighting::{ambient_light, blade_light, leaf_scattered_light}
#import farhills::material::compress_albedo
#import farhills::math::{UP, fade_in, quad_corner, unit, unit_on_map}
#import farhills::output::{Fragment, LIVELY, motion_at, opaque_fragment}
#import farhills::plant_instance::{GRASS_SWAY_RAD_PER_S, gust}
#import farhills::rings::ring_place
#import farhills::shadows::{plant_shadow, sample_horizon, terrain_shadow}
#import farhills::tone_mapping::tone_map
#import farhills::tufts::{FIRST_TUFT_LAYER, GRASS, REEDS, clumps_at, kind_at, tuft_albedo, tuft_height_m, tuft_of}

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
    @location(6) @interpolate(flat) layer: i32,
    // Across the billboard from -1 to 1, or 0 if its picture has an outline of its own (x), and how far its feet are seen (y).
    @location(7) outline: vec2f,
#ifdef BEVY_VIEW
    // For a game's lamps.
    @location(8) @interpolate(flat) albedo: vec3f,
#endif
}

// Hides the foot of the billboard.
const SINK_M = 0.03;
// Grass is taller by 1 plus a sum of the middle noise and the clumps, down to a limit. In the cold it is this much of that.
const HEIGHT_NOISE_WEIGHTS = vec2f(0.6, -0.8);
const MIN_HEIGHT_SHARE = 0.3;
const COLD_HEIGHT_SHARE = 0.45;
// A shorter tuft is not drawn.
const MIN_HEIGHT_M = 0.02;
// From above, wide grass would look like fences. Over this range of the cosine between the ground's normal and the way
// to the eye, its greatest width falls from the first of these many times its height to the second.
const OVERHEAD_COSINE = vec2f(0.1, 0.35);
const MAX_WIDTHS = vec2f(2.6, 1.3);
// Its width is a fixed part and a share of the spacing.
const WIDTH_M = 0.34;
const WIDTH_BY_SPACING = 0.36;
// How far it may turn from facing the eye, and lean from upright. Other tufts do so by this share. All lean back from
// an eye above them.
const FACING_JITTER = 1.6;
const LEAN = 0.6;
const CLUMP_JITTER_SHARE = 0.4;
const LEAN_BACK = 0.7;
// The lean in the strongest breeze.
const WIND_LEAN = 0.4;

// The land's shadow is taken this many cells above the ground.
const SHADOW_HEIGHT_CELLS = 0.3;

// A clump is round, so its side towards the light is this much brighter.
const CLUMP_SIDE_STOPS = 0.6;

const YELLOW_PETALS = vec3f(0.75, 0.6, 0.05);
const FLOWER_SHARE_BY_NOISE = 0.3;

// The part of the grass's texture that a tuft shows, and its change with each ring: outer tufts show
// more blades, and less of their feet.
const TEXTURE_WIDTH = 0.5;
const TEXTURE_WIDTH_PER_RING = 0.15;
const TEXTURE_TOP_AND_FOOT = vec2f(0.02, 0.98);
const TEXTURE_FOOT_PER_RING = -0.12;

@vertex
fn grass_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) row: u32) -> GrassVertex {
    let place = ring_place(index, row, 0);
    let land = place.ground;
    let horizon = sample_horizon(place.texel, 1.0);
    let to_eye = unit(eye_for(place.foot) - place.foot);
    let clumps = clumps_at(place);
    let kind = kind_at(place, clumps);
    let tuft = tuft_of(kind);
    let is_grass = f32(kind == GRASS);

    let overhead = fade_in(OVERHEAD_COSINE, dot(to_eye, land.normal));
    let as_grass = max(1.0 + dot(HEIGHT_NOISE_WEIGHTS, vec2f(place.noise.middle.w, clumps)), MIN_HEIGHT_SHARE)
        * mix(COLD_HEIGHT_SHARE, 1.0, saturate(land.warmth_c / max(scene.bands_c.y, 1.0)));
    let height_m = tuft_height_m(place, tuft) * mix(1.0, as_grass, is_grass);
    let grass_width_m = min(WIDTH_M + place.spacing_m * WIDTH_BY_SPACING, height_m * mix(MAX_WIDTHS.x, MAX_WIDTHS.y, overhead));
    let width_m = mix(height_m * tuft.width, grass_width_m, is_grass);

    let corner = quad_corner(index);
    let jitter = (place.random.yz - 0.5) * mix(CLUMP_JITTER_SHARE, 1.0, is_grass);
    let facing = unit_on_map(unit_on_map(to_eye.xz) + jitter * FACING_JITTER);
    // Along the slope, so that both corners of the foot touch the ground.
    let across = vec3f(facing.y, -dot(land.normal.xz, vec2f(facing.y, -facing.x)) * 0.6, -facing.x);
    let lean = jitter.yx * LEAN - facing * LEAN_BACK * max(to_eye.y, 0.0);
    let wind = gust(place.foot.xz, place.noise.middle.z, GRASS_SWAY_RAD_PER_S) * WIND_LEAN * mix(CLUMP_JITTER_SHARE, 1.0, is_grass);
    let rise_m = height_m * (1.0 - corner.y);
    let local = place.foot - UP * SINK_M + across * (corner.x - 0.5) * width_m + vec3f(lean.x + wind.x, 1.0, lean.y) * rise_m;

    let sunward = dot(across, scene.light_direction) * (2.0 * corner.x - 1.0);
    let albedo = tuft_albedo(place, kind, tuft.albedo, horizon.convexity, clumps) * exp2(CLUMP_SIDE_STOPS * sunward * (1.0 - is_grass));
    let cosine = dot(land.normal, scene.light_direction);
    let diffuse = saturate(cosine) + blade_light(cosine, -to_eye) * (0.6 + 0.4 * is_grass);
    let sun = terrain_shadow(horizon, SHADOW_HEIGHT_CELLS) * cloud_shadow(place.foot);
    let direct = scene.light * diffuse * sun;
    let indirect = ambient_light(land.normal, horizon.sky_visibility, compress_albedo(land.colour)) + leaf_scattered_light(sun);

    let petals = select(tuft.flowers.rgb, YELLOW_PETALS, kind == GRASS && place.noise.broad.z + place.noise.middle.w < 0.0);
    let flower_share = tuft.flowers.a + is_grass * (FLOWER_SHARE_BY_NOISE * place.noise.middle.z - land.forest)
        - 2.0 * scene.season.x * f32(kind != REEDS);
    let of_grass = vec2f(
        corner.x * (TEXTURE_WIDTH + TEXTURE_WIDTH_PER_RING * place.ring) + place.random.y,
        mix(TEXTURE_TOP_AND_FOOT.x, TEXTURE_TOP_AND_FOOT.y + TEXTURE_FOOT_PER_RING * place.ring, corner.y),
    );
    let whole = mix(TEXTURE_TOP_AND_FOOT.xx, TEXTURE_TOP_AND_FOOT.yy, vec2f(abs(corner.x - step(0.5, place.more_random.z)), corner.y));
    return GrassVertex(
        to_clip(local) * f32(height_m > MIN_HEIGHT_M),
        local,
        mix(whole, of_grass, is_grass),
        direct * albedo,
        indirect * albedo,
        vec4f(petals / max(albedo, vec3f(1e-4)), f32(place.more_random.z < flower_share)),
        motion_at(local, vec3f((wind.x - wind.y) * rise_m, place.rise_m, 0.0)),
        FIRST_TUFT_LAYER + kind,
        vec2f((2.0 * corner.x - 1.0) * is_grass, overhead),
#ifdef BEVY_VIEW
        albedo,
#endif
    );
}

// The texture marks petals with green above this range.
const PETAL_GREEN = vec2f(0.55, 0.8);
// Blades shade one another: the share of the direct light at the tips and at the feet, before it is clamped to 1.
const SELF_SHADOW = vec2f(1.35, 0.05);
// The same for the rest of the light.
const SELF_OCCLUSION = vec2f(1.3, 0.12);
// Towards the light, so that a clump is clear of its own billboard in the shadow map.
const SHADOW_BIAS_M = 0.7;
// Mipmaps thin out fine blades, which this makes up for.
const ALPHA_GAIN = 1.3;
// The share of its height.
const RAGGED_FOOT = 0.25;

struct Blade {
    brightness: f32,
    // 1 on a petal.
    petal: f32,
    coverage: f32,
}

fn cut_out_blade(in: GrassVertex) -> Blade {
    let texel = textureSampleBias(plant_textures, trilinear_repeat, in.uv, in.layer, mip_bias());
    let detail = texel.rgb / max(texel.a, 0.01);
    let petal = fade_in(PETAL_GREEN, detail.g);
    // Each blade ends at a height of its own, so that the billboard has no straight edge.
    let aside = in.outline.x * in.outline.x;
    let ragged = fract(detail.r * 9.0 + in.uv.x * 23.0);
    let is_inside = in.uv.y > aside * ragged && in.uv.y < 1.0 - RAGGED_FOOT * ragged * (aside + in.outline.y);
    // Seen from above, its foot is as bright as the turf.
    let brightness = mix(detail.r * 2.0, 1.0, 0.5 * in.outline.y * in.uv.y);
    return Blade(brightness, petal * in.flower.w, alpha_coverage(ALPHA_GAIN * texel.a * (1.0 - petal * (1.0 - in.flower.w)), is_inside));
}

@fragment
fn grass_depth_fragment(in: GrassVertex) {
    cut_out_blade(in);
}

@fragment
fn grass_fragment(in: GrassVertex) -> Fragment {
    let blade = cut_out_blade(in);
    let depth = in.uv.y * (1.0 - 0.4 * in.outline.y);
    let bias_m = select(SHADOW_BIAS_M, 0.0, in.layer == FIRST_TUFT_LAYER + GRASS);
    let sun = past_meshes(plant_shadow(in.local + scene.light_direction * bias_m), in.local, in.clip.xy)
        * saturate(mix(SELF_SHADOW.x, SELF_SHADOW.y, depth));
    var indirect = in.indirect;
#ifdef BEVY_VIEW
    indirect += in.albedo * lamp_light(in.local, ANY_NORMAL, in.clip.xy);
#endif
    let radiance = (in.direct * sun + indirect * mix(SELF_OCCLUSION.x, SELF_OCCLUSION.y, depth))
        * mix(vec3f(blade.brightness), in.flower.rgb, blade.petal);
    let colour = tone_map(apply_aerial_perspective(radiance, in.local), in.clip.xy);
    return opaque_fragment(colour, UP, blade.coverage, LIVELY, in.motion);
}
