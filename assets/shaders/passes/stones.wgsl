// Draws the stones of library/stone.wgsl.

#import farhills::atlas::tree_cover
#import farhills::atmosphere::apply_aerial_perspective
#import farhills::bindings::{scene, view}
#import farhills::camera::{eye_for, to_clip}
#import farhills::cloud_map::cloud_shadow
#import farhills::game_light::{lamp_light, past_meshes}
#import farhills::ground::rock_colour
#import farhills::lighting::{leaf_scattered_light, light_off_snow, shade}
#import farhills::material::{Material, bump, compress_albedo}
#import farhills::math::{UP, fade_in, fade_out, unit}
#import farhills::output::{STEADY, motion_at, opaque_fragment}
#import farhills::patterns::CRAG
#import farhills::rings::ring_place
#import farhills::rock::{MOSS_ALBEDO, rock_tint, triplanar_rock}
#import farhills::sand::SNOW_BRIGHTNESS
#import farhills::shadows::{plant_shadow, sample_horizon, terrain_shadow}
#import farhills::soil::{fertility, greenness, soil_colour}
#import farhills::stone::{STONE_SALT, hit_stone, stone_at, stone_corner}
#import farhills::tone_mapping::tone_map

// A stone takes this share of the soil's colour, though none of ice's, and varies by this many stops.
const SOIL_SHARE = 0.7;
const TONE_STOPS = vec2f(-0.35, 0.45);
// Blocks of bedrock vary less.
const BLOCK_STOPS = vec2f(-0.35, 0.0);
// Snow lies where the normal's y passes this range, and under trees moss does.
const CAP_NORMAL_Y = vec2f(0.6, 0.85);
// Snow also drifts against it, up to this range of shares of its height.
const DRIFT_HEIGHT = vec2f(0.05, 0.2);
const GRAIN_PERIOD_M: i32 = 2;
const GRAIN_TEXTURE = vec2f(1.15, 0.7);
// It is wet to this height above the water, and then this dark and this glossy.
const WET_HEIGHT_M = vec2f(0.06, 0.25);
const WET_STONE = vec2f(0.45, 0.9);
// Its share of the light at its foot, which rises to all of it at this share of its height.
const FOOT_OCCLUSION = 0.45;
const OPEN_HEIGHT = 0.8;
// The sunlit ground at its foot gives it this share of the direct light, on every side.
const GROUND_BOUNCE = 0.14;
// The shadow maps are read this far off its surface, and this many footprints more.
const SHADOW_OFFSET_M = vec2f(0.09, 1.0);
// A depth that a fragment works out may round differently from that in the prepass.
const DEPTH_TOLERANCE = 1.0001;

struct StoneVertex {
    @builtin(position) clip: vec4f,
    // From its centre.
    @location(0) offset: vec3f,
    // And its height above the water.
    @location(1) @interpolate(flat) centre: vec4f,
    // Its radii, and its shape.
    @location(2) @interpolate(flat) form: vec4f,
    @location(3) @interpolate(flat) base: vec4f,
    @location(4) @interpolate(flat) albedo: vec3f,
    // The shares of the direct light and of the sky that reach it, and that of the snow around it.
    @location(5) @interpolate(flat) light: vec3f,
    @location(6) motion: vec2f,
    // The albedo of its snow or moss, and their share.
    @location(7) @interpolate(flat) cap: vec4f,
}

// Its own depth lets stones lie in one another, and in the ground.
struct StoneFragment {
    @location(0) colour: vec4f,
#ifdef TEMPORAL
    @location(1) motion: vec4f,
#endif
    @builtin(frag_depth) depth: f32,
}

@vertex
fn stone_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) row: u32) -> StoneVertex {
    let place = ring_place(index, row, STONE_SALT);
    let stone = stone_at(place);
    let offset = stone_corner(stone, index, unit(eye_for(stone.centre) - stone.centre));
    let horizon = sample_horizon(place.texel, 1.0);
    let soil_share = SOIL_SHARE * (1.0 - greenness(soil_colour(place.ground))) * (1.0 - place.ground.rock)
        * fertility(place.ground.colour);
    let colour = mix(rock_colour(place.ground), place.ground.colour, soil_share);
    let stops = mix(TONE_STOPS, BLOCK_STOPS, stone.is_block);
    let snow = saturate(4.0 * place.ground.snow);
    return StoneVertex(
        to_clip(stone.centre + offset) * f32(stone.radii_m.x > 0.0),
        offset,
        vec4f(stone.centre, stone.centre.y - place.foot.y - place.ground.depth_m),
        vec4f(stone.radii_m, stone.shape),
        stone.base,
        compress_albedo(colour) * mix(vec3f(1.0), rock_tint(place.noise, 0.0), stone.is_block) * exp2(mix(stops.x, stops.y, place.more_random.y)),
        vec3f(terrain_shadow(horizon, 0.0) * cloud_shadow(stone.centre), horizon.sky_visibility, place.ground.snow),
        motion_at(stone.centre + offset, UP * place.rise_m),
        vec4f(mix(MOSS_ALBEDO, scene.snow_albedo * SNOW_BRIGHTNESS, snow), max(snow, 0.7 * tree_cover(place.ground))),
    );
}

@fragment
fn stone_fragment(in: StoneVertex) -> StoneFragment {
    let ray = unit(in.centre.xyz + in.offset - eye_for(in.centre.xyz + in.offset));
    let hit = hit_stone(in.form.xy, in.form.zw, in.base, in.offset, ray);
    if !hit.is_hit {
        discard;
    }
    let local = in.centre.xyz + hit.offset;
    let footprint_m = distance(local, view.eye) * view.pixel_angle_rad;
    let grain = triplanar_rock(CRAG, hit.offset, hit.normal, GRAIN_PERIOD_M, in.form.zz, footprint_m);
    let wet = fade_out(WET_HEIGHT_M, in.centre.w + hit.offset.y);
    let height_share = (dot(in.base.xyz, hit.offset) - in.base.w) / in.form.y;
    let drifted = f32(in.light.z > 0.0) * fade_out(DRIFT_HEIGHT, height_share + 0.35 * grain.height);
    let capped = in.cap.a * max(fade_in(CAP_NORMAL_Y, hit.normal.y - 0.35 * grain.height), drifted) * (1.0 - wet);
    let surface = Material(
        mix(in.albedo * exp2(grain.tone * GRAIN_TEXTURE.x) * mix(1.0, WET_STONE.x, wet), in.cap.rgb, capped),
        bump(hit.normal, grain.gradient * GRAIN_TEXTURE.y * (1.0 - 0.6 * in.form.w)),
        mix(FOOT_OCCLUSION, 1.0, saturate(height_share / OPEN_HEIGHT + drifted * in.cap.a)),
        WET_STONE.y * wet,
    );
    let open_sun = past_meshes(in.light.x, local, in.clip.xy);
    let sun = open_sun * plant_shadow(local + (hit.normal + scene.light_direction) * (SHADOW_OFFSET_M.x + SHADOW_OFFSET_M.y * footprint_m));
    let lit = shade(surface, ray, sun, in.light.y)
        + surface.albedo * (leaf_scattered_light(open_sun - sun) + scene.light * sun * GROUND_BOUNCE + light_off_snow(in.light.z))
        + surface.albedo * lamp_light(local, surface.normal, in.clip.xy);
    let shaded = opaque_fragment(tone_map(apply_aerial_perspective(lit, local), in.clip.xy), hit.normal, 1.0, STEADY, in.motion);
    let clip = to_clip(local);
#ifdef TEMPORAL
    return StoneFragment(shaded.colour, shaded.motion, clip.z / clip.w);
#else ifdef OVER_DEPTH
    return StoneFragment(shaded.colour, clip.z / clip.w * DEPTH_TOLERANCE);
#else
    return StoneFragment(shaded.colour, clip.z / clip.w);
#endif
}
