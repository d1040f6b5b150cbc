// Loose stones and blocks of bedrock, on the places of library/rings.wgsl. Each is a billboard in which a ray meets
// a solid: an ellipsoid that random planes have cut.
#define_import_path farhills::stone

#import farhills::bindings::view
#import farhills::ground::{edge_noise_of, rock_mask}
#import farhills::math::{GOLDEN_ANGLE_RAD, UP, fade_in, fade_out, quad_corner, unit}
#import farhills::plant_instance::billboard_right
#import farhills::rings::RingPlace
#import farhills::sand::looseness
#import farhills::soil::{greenness, soil_colour}

// Gives them other places than the tufts'.
const STONE_SALT: i32 = 16;
// The least and the greatest radius, as shares of the spacing.
const RADIUS_SHARES = vec2f(0.06, 0.3);
// The share of the places that have one: on scree, on dry ground, in turf, and along fresh water.
const STONE_SHARES = vec4f(0.85, 0.2, 0.012, 0.75);
// They gather by this much of the middle and the fine noise.
const GATHERING = vec2f(2.0, 1.0);
// They rest on ground whose normal's y has passed this range.
const RESTING_NORMAL_Y = vec2f(0.62, 0.76);
// Steeper rock is broken into blocks of its own instead: the share of the places that have one, their radii, and how far
// they are raised.
const BLOCK_SHARE = 0.62;
const BLOCK_RADIUS_SHARES = vec2f(0.25, 0.8);
const BLOCK_RAISED = -0.1;
const BLOCK_NORMAL_Y = vec2f(0.74, 0.9);
// A billboard holds its stone only from some way off.
const MAX_RADIUS_BY_DISTANCE = 0.22;
// The depths of water over which they line a bank, and over which they end.
const BANK_STONES_M = vec4f(-0.4, -0.15, 0.1, 0.45);
// The sea leaves this share of as many along its strand line, which begins and ends over these depths.
const STRAND_SHARE = 0.2;
const STRAND_M = vec4f(-2.2, -1.0, -0.7, -0.3);
// A stone's height over its width, at the least and at the most, and the share of that by which its centre is above the ground.
const FLATNESS = vec2f(0.45, 0.85);
const RAISED = 0.3;
const SNOWED_IN_RAISED = -0.3;
const CUTS = 10;
// How far from the centre a cut lies, in an angular stone and in one that water has rounded.
const CUT_DEPTHS = vec2f(0.5, 0.72);
// Neighbouring faces blend within about 1 / this of the radius.
const EDGE_SHARPNESS = 32.0;

struct Stone {
    centre: vec3f,
    // Across, and up.
    radii_m: vec2f,
    // Its random turn in radians, and how rounded it is.
    shape: vec2f,
    // The plane under which it is hidden: n · p = w, about its centre.
    base: vec4f,
    // 1 if it is a block of the bedrock.
    is_block: f32,
}

fn stone_at(place: RingPlace) -> Stone {
    let ground = place.ground;
    let on_beach = STRAND_SHARE * fade_in(STRAND_M.xy, ground.depth_m) * fade_out(STRAND_M.zw, ground.depth_m) * (1.0 - ground.fresh);
    let on_bank = ground.fresh * step(0.2, ground.wetness) * fade_in(BANK_STONES_M.xy, ground.depth_m) + on_beach;
    let green = greenness(soil_colour(ground));
    let kinds = vec4f(saturate(1.6 * ground.rock), (1.0 - green) * (1.0 - looseness(ground)), green, on_bank);
    let share = dot(STONE_SHARES, kinds) * max(1.0 + dot(GATHERING, vec2f(place.noise.middle.z, place.noise.fine.w)), 0.15)
        * fade_in(RESTING_NORMAL_Y, ground.normal.y) * fade_out(BANK_STONES_M.zw, ground.depth_m) * saturate(1.0 - 1.4 * ground.snow);
    // Large ones are rare away from rock and rivers.
    let is_there = place.random.x < share / (1.0 + place.ring * (1.0 - max(kinds.x, on_bank)));
    let bedrock = rock_mask(ground, place.noise, edge_noise_of(place.noise), 0.0, 0.0, 0.0) * fade_out(BLOCK_NORMAL_Y, ground.normal.y);
    let is_block = !is_there && ground.depth_m < 0.0 && 1.0 - place.random.x < BLOCK_SHARE * bedrock * saturate(1.0 - 6.0 * ground.snow);
    let radii = select(RADIUS_SHARES, BLOCK_RADIUS_SHARES, is_block);
    let full_m = f32(is_there || is_block) * place.size * place.spacing_m * mix(radii.x, radii.y, place.random.y * place.random.y);
    let radius_m = min(full_m, MAX_RADIUS_BY_DISTANCE * distance(place.foot, view.eye));
    let height_m = radius_m * mix(FLATNESS.x, FLATNESS.y, place.random.z);
    let raised_m = mix(select(RAISED, BLOCK_RAISED, is_block), SNOWED_IN_RAISED, saturate(3.0 * ground.snow)) * height_m;
    let base = select(vec4f(ground.normal, -raised_m), vec4f(UP, ground.depth_m - raised_m), ground.depth_m > 0.0);
    return Stone(place.foot + ground.normal * raised_m, vec2f(radius_m, height_m),
        vec2f(place.more_random.x * 40.0, saturate(on_bank / STRAND_SHARE)), base, f32(is_block));
}

// From its centre to a corner of its billboard, which stands in front of it.
fn stone_corner(stone: Stone, index: u32, to_viewer: vec3f) -> vec3f {
    let corner = quad_corner(index) * 2.0 - 1.0;
    let right = billboard_right(to_viewer);
    let tall_m = mix(stone.radii_m.y, stone.radii_m.x, abs(to_viewer.y));
    return (right * corner.x + to_viewer * 0.8) * stone.radii_m.x + cross(to_viewer, right) * corner.y * tall_m * 1.2;
}

// In the space where the ellipsoid is the unit sphere.
fn cut_plane(index: i32, shape: vec2f) -> vec4f {
    let random = fract(shape.x * vec2f(1.37, 2.11) * f32(index + 1));
    let angle = shape.x + f32(index) * GOLDEN_ANGLE_RAD + random.x;
    let up = 0.9 - (f32(index) + 0.8 * random.y) * 1.65 / f32(CUTS);
    let out = sqrt(1.0 - up * up);
    return vec4f(cos(angle) * out, up, sin(angle) * out, mix(CUT_DEPTHS.x, CUT_DEPTHS.y, shape.y) + 0.25 * random.x);
}

struct StoneHit {
    is_hit: bool,
    // From the centre.
    offset: vec3f,
    normal: vec3f,
}

// `start` is from the stone's centre.
fn hit_stone(radii_m: vec2f, shape: vec2f, base: vec4f, start: vec3f, ray: vec3f) -> StoneHit {
    let scale = 1.0 / radii_m.xyx;
    let origin = start * scale;
    let way = unit(ray * scale);
    let middle = -dot(origin, way);
    let half_chord_squared = 1.0 - dot(origin, origin) + middle * middle;
    var span = middle + vec2f(-1.0, 1.0) * sqrt(max(half_chord_squared, 0.0));
    for (var index = 0; index < CUTS; index++) {
        let plane = cut_plane(index, shape);
        let closing = dot(plane.xyz, way);
        let along = (plane.w - dot(plane.xyz, origin)) / select(closing, 1e-5, abs(closing) < 1e-5);
        span = select(vec2f(span.x, min(span.y, along)), vec2f(max(span.x, along), span.y), closing < -1e-5);
    }
    let point = origin + way * span.x;
    var normal = point * (0.15 + exp(EDGE_SHARPNESS * (length(point) - 1.0)));
    for (var index = 0; index < CUTS; index++) {
        let plane = cut_plane(index, shape);
        normal += plane.xyz * exp(EDGE_SHARPNESS * min(dot(plane.xyz, point) - plane.w, 0.0));
    }
    let offset = point / scale;
    return StoneHit(span.x < span.y && dot(base.xyz, offset) > base.w, offset, unit(normal * scale));
}
