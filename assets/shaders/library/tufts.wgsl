// What grows at a place, as its ground decides: which kind of tuft, how large and in what colour.
#define_import_path farhills::tufts

#import farhills::atlas::tree_cover
#import farhills::bindings::{scene, view}
#import farhills::ground::{edge_noise_of, rock_mask}
#import farhills::math::{fade_in, fade_out, luminance}
#import farhills::patterns::{FBM, NO_WARP, rotated_pattern}
#import farhills::rings::RingPlace
#import farhills::sand::looseness
#import farhills::season::seasonal_grass
#import farhills::soil::{fertility, grassiness, greenness, heathiness, soil_albedo, soil_colour}

// The kinds, in the order of their layers in `plant_textures`.
const FIRST_TUFT_LAYER: i32 = 8;
const GRASS: i32 = 0;
const TUSSOCK: i32 = 1;
const FERN: i32 = 2;
const HEATHER: i32 = 3;
const REEDS: i32 = 4;
const HERBS: i32 = 5;
const SAGE: i32 = 6;
const NOTHING: i32 = 7;

const CLUMP_PERIOD_M: i32 = 64;

// The noise by which plants of a kind gather.
fn clumps_at(place: RingPlace) -> f32 {
    return rotated_pattern(FBM, place.foot.xz, CLUMP_PERIOD_M, NO_WARP, 0.0).w + place.noise.middle.z;
}

// Nothing but reeds grows in deeper water than this. They stand in this range of depths, in water that is slower than
// this, where the clumps' noise is above REED_ONSET.
const MAX_WATER_DEPTH_M = -0.12;
const REED_DEPTH_M = vec2f(-0.3, 0.5);
const REED_MAX_M_PER_S = 1.6;
const REED_ONSET = 0.12;
// The share of the places in each ring that have a plant of its own: a constant, and what each ring adds. Outer rings
// have more, since they are sparser.
const CLUMP_SHARES = vec2f(0.025, 0.16);
// Ferns, heather and tussocks gather by these weights of the clumps' noise.
const FERN_CLUMPING = vec2f(0.35, 2.6);
const HEATHER_CLUMPING = vec2f(1.2, 6.0);
const TUSSOCK_CLUMPING = vec2f(0.45, 1.1);
// Trees thin the grass by this, and by the clumps' noise. They do not on a bank, above this range of water depths.
const SHADE_THINNING = vec2f(0.8, 1.1);
const BANK_DEPTH_M = vec2f(-2.0, -0.8);
// On ground steeper than this range of the normal's y, a sward breaks up into tussocks.
const SWARD_NORMAL_Y = vec2f(0.68, 0.84);
// Herbs take this share of the places that are left, under trees and on a steep green slope, and gather by the noise.
const HERB_SHARES = vec2f(0.42, 0.5);
const HERB_CLUMPING = 2.2;
// The share of the tussocks on dry ground that are grey-green shrubs.
const SAGE_SHARE = 0.4;
// For each ring.
const SNOW_TUSSOCK_SHARE = 0.06;

fn kind_at(place: RingPlace, clumps: f32) -> i32 {
    let ground = place.ground;
    let edge_noise = edge_noise_of(place.noise);
    // A few hold on in cracks.
    let soil = (1.0 - 0.96 * rock_mask(ground, place.noise, edge_noise, 0.0, 0.0, 0.0))
        * (1.0 - looseness(ground)) * max(fertility(soil_colour(ground)), ground.snow) * fade_in(vec2f(0.3, 0.5), ground.normal.y);
    let green = greenness(soil_colour(ground));
    let trees = tree_cover(ground) * fade_out(BANK_DEPTH_M, ground.depth_m);
    let chance = place.random.x / max(soil, 1e-4);
    if ground.fresh > 0.5 && ground.wetness > 0.3 && ground.depth_m > REED_DEPTH_M.x && ground.depth_m < REED_DEPTH_M.y && place.ring < 2.5
        && length(ground.flow_m_per_s) < REED_MAX_M_PER_S && chance < 2.0 * (clumps - REED_ONSET) {
        return REEDS;
    }
    let is_steep = fade_out(SWARD_NORMAL_Y, ground.normal.y);
    let shares = dot(CLUMP_SHARES, vec2f(1.0, place.ring)) * max(vec3f(
        trees * dot(FERN_CLUMPING, vec2f(1.0, place.noise.middle.w - clumps * 0.3)),
        heathiness(ground) * (1.0 - 0.7 * trees) * dot(HEATHER_CLUMPING, vec2f(1.0, clumps)),
        (1.0 - 0.8 * green) * dot(TUSSOCK_CLUMPING, vec2f(1.0, -clumps)) * (1.0 - 0.8 * ground.sand) + 8.0 * is_steep * green,
    ), vec3f(0.0));
    let sward = fade_in(vec2f(0.05, 0.55), grassiness(soil_colour(ground)) + 0.3 * place.noise.fine.z) * (1.0 - is_steep)
        * (1.0 - 1.7 * ground.sand)
        - trees * dot(SHADE_THINNING, vec2f(1.0, clumps));
    let herbs = dot(HERB_SHARES, vec2f(trees, is_steep * green)) * saturate(1.0 + HERB_CLUMPING * (place.noise.fine.w + 0.5 * clumps))
        * (1.0 - scene.season.x);
    var kind = select(NOTHING, HERBS, place.more_random.z < herbs * soil);
    kind = select(kind, GRASS, chance < sward);
    kind = select(kind, select(TUSSOCK, SAGE, place.random.y < SAGE_SHARE * (1.0 - green)), chance < shares.x + shares.y + shares.z);
    kind = select(kind, HEATHER, chance < shares.x + shares.y);
    kind = select(kind, FERN, chance < shares.x);
    // Only dry tussocks stand out of the snow, and none out of the lasting snow.
    let in_snow = select(NOTHING, TUSSOCK, kind != NOTHING && place.more_random.y < SNOW_TUSSOCK_SHARE
        * place.ring && ground.warmth_c > 0.0);
    kind = select(kind, in_snow, place.random.z > 1.0 - 2.5 * ground.snow);
    return select(kind, NOTHING, ground.depth_m > MAX_WATER_DEPTH_M);
}

struct Tuft {
    // The least and the greatest.
    heights_m: vec2f,
    // Over its height.
    width: f32,
    // Its own albedo, and the share of that against the sward's.
    albedo: vec4f,
    // Their albedo, and the share of the tufts that have them.
    flowers: vec4f,
}

fn tuft_of(kind: i32) -> Tuft {
    switch kind {
        case GRASS: { return Tuft(vec2f(0.25, 0.55), 1.0, vec4f(0.0), vec4f(0.7, 0.7, 0.66, 0.03)); }
        case TUSSOCK: { return Tuft(vec2f(0.25, 0.7), 1.4, vec4f(0.24, 0.195, 0.09, 0.9), vec4f(0.0)); }
        case FERN: { return Tuft(vec2f(0.5, 1.05), 1.5, vec4f(0.058, 0.083, 0.022, 1.0), vec4f(0.0)); }
        case HEATHER: { return Tuft(vec2f(0.25, 0.55), 1.8, vec4f(0.062, 0.066, 0.033, 0.9), vec4f(0.14, 0.06, 0.12, 0.6)); }
        case REEDS: { return Tuft(vec2f(1.0, 1.9), 0.55, vec4f(0.14, 0.18, 0.05, 1.0), vec4f(0.09, 0.055, 0.03, 1.0)); }
        case HERBS: { return Tuft(vec2f(0.12, 0.34), 1.7, vec4f(0.044, 0.07, 0.022, 0.8), vec4f(0.6, 0.6, 0.62, 0.04)); }
        case SAGE: { return Tuft(vec2f(0.25, 0.75), 1.5, vec4f(0.115, 0.12, 0.07, 1.0), vec4f(0.0)); }
        default: { return Tuft(); }
    }
}

const HEIGHT_GAIN_PER_RING = 0.12;
// They shrink within these distances of the eye, which they would blind.
const EYE_CLEARANCE_M = vec2f(1.2, 3.2);

fn tuft_height_m(place: RingPlace, tuft: Tuft) -> f32 {
    return place.size * mix(tuft.heights_m.x, tuft.heights_m.y, place.more_random.x) * (1.0 + HEIGHT_GAIN_PER_RING * place.ring)
        * fade_in(EYE_CLEARANCE_M, distance(view.eye, place.foot) / max(tuft.heights_m.y, 0.1));
}

// A forest's ground has the colour of its crowns, so grass there turns this far towards its own.
const FOREST_GRASS_ALBEDO = vec3f(0.085, 0.105, 0.03);
const FOREST_GRASS_SHARE = 0.7;
// On bare ground it is straw, whatever the ground's hue.
const DRY_GRASS_HUE = vec3f(1.08, 1.02, 0.4);
const FRESH_TINT = vec3f(0.82, 0.83, 0.8);
const WITHERED_TINT = vec3f(1.55, 1.25, 1.25);
const WITHERING_BY_CLUMPS = 0.8;
// From tuft to tuft. Those with a colour of their own vary more.
const TUFT_STOPS = 0.9;
// Over these distances they take this share of the sward's albedo, so that the last ring has no edge.
const BLENDING_M = vec2f(10.0, 110.0);
const FAR_SWARD_SHARE = 0.8;

fn tuft_albedo(place: RingPlace, kind: i32, own: vec4f, convexity: f32, clumps: f32) -> vec3f {
    let ground = place.ground;
    let green = greenness(soil_colour(ground));
    let soil = soil_albedo(ground, place.noise, convexity);
    let sward = mix(mix(DRY_GRASS_HUE * luminance(soil), soil, green), seasonal_grass(FOREST_GRASS_ALBEDO, ground.warmth_c),
        tree_cover(ground) * FOREST_GRASS_SHARE);
    let own_share = own.a * (1.0 - 0.85 * f32(kind == TUSSOCK) * green);
    let withered = saturate(place.more_random.y * place.more_random.y + clumps * WITHERING_BY_CLUMPS) * (1.0 - 0.6 * own_share);
    let albedo = mix(sward, seasonal_grass(own.rgb, ground.warmth_c), own_share) * mix(FRESH_TINT, WITHERED_TINT, withered)
        * exp2(TUFT_STOPS * (1.0 + 0.6 * own.a) * (place.random.z - 0.5));
    return mix(albedo, sward * FAR_SWARD_SHARE, green * fade_in(BLENDING_M, distance(place.foot, view.eye)));
}
