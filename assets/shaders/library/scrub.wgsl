// Bushes and thickets that are too far away to be drawn one by one, as part of the ground's material.
#define_import_path farhills::scrub

#import farhills::bindings::scene
#import farhills::camera::eye_for
#import farhills::ground_detail::{Detail, face_of}
#import farhills::ground_noise::{GroundNoise, in_middle}
#import farhills::material::{Material, bump_planar}
#import farhills::math::{UP, fade_in, fade_out, luminance, unit}
#import farhills::patterns::{CELLULAR, SCRUB, planar_pattern, rotated_pattern}
#import farhills::quality::IS_DISTANT

const SCRUB_PERIOD_M: i32 = 256;
const SCRUB_WARP = 0.1;
// A ray meets a bush where the pattern is above these: on the ground, halfway up, at the top, and towards the light.
const SCRUB_ONSETS = vec4f(0.2, 0.15, 0.3, 0.2);
const SCRUB_EDGE = 0.5;
const SCRUB_HEIGHT_M = 0.9;
const MIN_SCRUB_SINE = 0.25;
const SCRUB_SHADOW = 0.4;
// They have this albedo, and a share of the ground's.
const SCRUB_ALBEDO = vec3f(0.018, 0.028, 0.009);
const SCRUB_GROUND_SHARE = 0.17;
// Their opacity is their density times this, less that, so that few are faint.
const SCRUB_GATHERING = vec2f(3.0, 1.0);
// They come in drifts: a constant, and the weights of the broad noise, the middle noise and the convexity.
const SCRUB_WEIGHTS = vec4f(0.7, 0.8, -0.6, -1.2);
// Over these distances they take the place of the tufts and stones.
const SCRUB_FADE_M = vec2f(50.0, 130.0);

// Low growth darkens the ground in patches, where a sum of the broad noise, its gradient, the middle noise and the
// convexity passes this range. So hollows have the most.
const PATCH_WEIGHTS = vec4f(0.6, 0.3, 0.6, -0.42);
// Half of its effect comes with this much, so that the shallow washes of a plain show too.
const FAINT_CONVEXITY = 0.006;
const PATCH_EDGE = vec2f(-0.12, 0.3);
const PATCH_STOPS = vec3f(-0.55, -0.36, -0.45);
// On a heath they are brown: this times their luminance.
const HEATH_TINT = vec3f(1.1, 0.86, 0.48);

// Under trees they are closer together and greener.
const THICKET_PERIOD_M: i32 = 128;
const THICKET_ALBEDO = vec3f(0.035, 0.053, 0.017);
const THICKET_COVER = vec2f(0.5, 1.4);
const THICKET_STOPS = 0.7;
const THICKET_BUMP = 0.9;

// The share of thickets that the season leaves green.
fn in_leaf() -> f32 {
    return 1.0 - 0.7 * scene.season.x;
}

fn scrub_at(at: Detail, warp: vec2f, offset: vec2f) -> f32 {
    return rotated_pattern(SCRUB, at.local + offset, SCRUB_PERIOD_M, warp, at.footprint_m).z;
}

// How far over the map a ray runs while it rises one metre from a plane.
fn parallax(ray: vec3f, normal: vec3f) -> vec2f {
    return ray.xz / max(dot(ray, normal), MIN_SCRUB_SINE);
}

// Tussocks carry a meadow's grain on past its last tufts, at high quality: from these distances, and up to these footprints.
const TUSSOCK_PERIOD_M: i32 = 64;
const TUSSOCK_FADE_M = vec2f(15.0, 50.0);
const TUSSOCK_FOOTPRINT_M = vec2f(0.5, 1.5);
const TUSSOCK_HEIGHT_M = 0.3;
// Their shaded feet, and their pale tips.
const TUSSOCK_FOOT_STOPS = vec3f(-0.95, -0.8, -0.9);
const TUSSOCK_TIP_STOPS = vec3f(0.55, 0.35, 0.35);

fn with_tussocks(sward: Material, local: vec3f, share: f32, distance_m: f32, at: Detail) -> Material {
    let sight = parallax(unit(eye_for(local) - local), sward.normal) * TUSSOCK_HEIGHT_M;
    let foot = planar_pattern(SCRUB, at.local, TUSSOCK_PERIOD_M, 0.1 * at.warp, 0.5 * at.footprint_m).z;
    let tip = planar_pattern(SCRUB, at.local + sight, TUSSOCK_PERIOD_M, 0.1 * at.warp, 0.5 * at.footprint_m).z;
    let shown = share * fade_in(TUSSOCK_FADE_M, distance_m) * fade_out(TUSSOCK_FOOTPRINT_M, at.footprint_m);
    var tussocks = sward;
    tussocks.albedo *= exp2((TUSSOCK_FOOT_STOPS * foot + TUSSOCK_TIP_STOPS * tip) * shown);
    return tussocks;
}

// `shares` are those of scrub, of thicket and of heath.
fn with_scrub(open: Material, local: vec3f, noise: GroundNoise, convexity: f32, shares: vec3f, distance_m: f32, at: Detail) -> Material {
    let is_far = select(fade_in(SCRUB_FADE_M, distance_m), 1.0, IS_DISTANT);
    let warp = noise.broad.zw * SCRUB_WARP;
    let density = shares.x * saturate(dot(SCRUB_WEIGHTS, vec4f(1.0, noise.broad.z, noise.middle.w, convexity))) * is_far;
    // Parallax gives them their height: a ray is also tried where it passes above the ground, towards the eye and the light.
    let sight = parallax(unit(eye_for(local) - local), open.normal) * SCRUB_HEIGHT_M;
    let shadow = parallax(scene.light_direction, UP) * SCRUB_HEIGHT_M * 0.5;
    let heights = in_middle(vec4f(
        scrub_at(at, warp, vec2f(0.0)), scrub_at(at, warp, 0.5 * sight), scrub_at(at, warp, sight), scrub_at(at, warp, shadow),
    ), at.middle);
    let covers = saturate((heights - SCRUB_ONSETS) / SCRUB_EDGE) * saturate(density * SCRUB_GATHERING.x - SCRUB_GATHERING.y * at.middle);
    var gradient = vec2f(0.0);
    var albedo = open.albedo * (1.0 - SCRUB_SHADOW * max(covers.x, covers.w));
    albedo = mix(albedo, (SCRUB_ALBEDO + SCRUB_GROUND_SHARE * open.albedo) * (0.85 + 0.4 * covers.z), max(covers.y, covers.z));
    let ridge = convexity / (abs(convexity) + FAINT_CONVEXITY);
    let denser = fade_in(PATCH_EDGE, dot(PATCH_WEIGHTS, vec4f(noise.broad.z, noise.broad.x, noise.middle.z, ridge))) - 0.4;
    albedo *= exp2(PATCH_STOPS * denser * sqrt(shares.x));
    albedo = mix(albedo, HEATH_TINT * luminance(albedo), shares.z * saturate(denser + 0.3) * scene.ground_cover);
    if shares.y > 0.0 {
        let thicket = in_middle(planar_pattern(CELLULAR, at.local, THICKET_PERIOD_M, at.warp * 0.03, at.footprint_m), at.middle);
        let hidden = shares.y * is_far * saturate(dot(THICKET_COVER, vec2f(1.0, thicket.z + noise.middle.z))) * in_leaf();
        albedo = mix(albedo, THICKET_ALBEDO * exp2(THICKET_STOPS * (thicket.z + 0.5 * thicket.w)), hidden);
        gradient += thicket.xy * THICKET_BUMP * hidden;
    }
    return Material(albedo, open.normal - vec3f(gradient.x, 0.0, gradient.y), open.occlusion, open.specular);
}

// Between the rocks of a steep slope, growth is bushes that are seen from the side. They begin over this range of the
// normal's y, and past these footprints, since from nearer there are tufts.
const HANGING_NORMAL_Y = vec2f(0.66, 0.84);
const HANGING_FOOTPRINT_M = vec2f(0.03, 0.14);
const HANGING_PERIOD_M: i32 = 64;
const HANGING_ALBEDO = vec3f(0.062, 0.08, 0.024);
// From bush to bush, from a bush's edge to its middle, and from its underside to its top.
const HANGING_STOPS = vec3f(0.6, 0.9, 0.9);
const HANGING_BUMP = 0.6;
// A bush hides as much rock as a ledge of this much would.
const HANGING_EDGE = 0.22;

struct Bushes {
    material: Material,
    share: f32,
    // Added to the rock's ledge, which makes its edge leafy.
    edge: f32,
}

fn hanging_bushes(local: vec3f, normal: vec3f, green: f32, at: Detail) -> Bushes {
    let share = green * fade_out(HANGING_NORMAL_Y, normal.y) * fade_in(HANGING_FOOTPRINT_M, at.footprint_m) * at.middle
        * scene.ground_cover * in_leaf();
    // Keeping `at.face` until here would take the shore's shader past a step in its count of registers.
    let face = face_of(local, normal, at.warp);
    let domes = in_middle(planar_pattern(CELLULAR, face, HANGING_PERIOD_M, 0.05 * at.warp, at.footprint_m), at.middle);
    let albedo = HANGING_ALBEDO * exp2(dot(HANGING_STOPS, vec3f(domes.wz, dot(domes.xy, normal.xz))));
    return Bushes(Material(albedo, bump_planar(normal, domes.xy * HANGING_BUMP), 1.0, 0.0), share, HANGING_EDGE * domes.z * share);
}
