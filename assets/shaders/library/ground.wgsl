// The ground's material, by texture splatting: soil, sand, scrub, forest, rock, scree, snow and shingle
// are laid over one another by their shares of cover, with noise to give each a ragged edge. A layer
// with no cover is skipped.
#define_import_path farhills::ground

#import farhills::atlas::{GroundSample, tree_cover}
#import farhills::bindings::{scene, view}
#import farhills::ground_detail::{Detail, detail_at, textured}
#import farhills::ground_noise::{GroundNoise, sample_ground_noise}
#import farhills::material::{Material, bump_planar, compress_albedo, matte, mix_materials}
#import farhills::math::{fade_in, fade_out, luminance, unit}
#import farhills::patterns::{CELLULAR, planar_pattern}
#import farhills::quality::{HIGH, IS_DISTANT, LOW, QUALITY}
#import farhills::rock::rock_material
#import farhills::sand::{looseness, sand_material, snow_material}
#import farhills::scrub::{hanging_bushes, with_scrub, with_tussocks}
#import farhills::season::{BARE, leaf_fall, seasonal_leaves}
#import farhills::soil::{
    GRAVEL_TEXTURE, fertility, grassiness, greenness, heathiness, rubble_material, soil_colour, soil_material,
    with_litter,
}
#import farhills::washes::with_washes

// The noise on every edge is a sum of the broad, middle and fine noise.
const EDGE_NOISE_WEIGHTS = vec3f(0.3, 0.34, 0.16);
// It fades out within this share of no cover and of full cover, so that both stay exact.
const EDGE_NOISE_MARGIN = 0.2;
// Half the width of each layer's edge, as a share of cover.
const SAND_EDGE = 0.3;
const CANOPY_EDGE = 0.35;
// On a cliff, and on level ground.
const ROCK_EDGES = vec2f(0.06, 0.3);
const SNOW_EDGE = 0.17;

// Close by, a soft edge would look like paint. Over these footprints it narrows to this share, and grit makes it ragged.
const CRISP_FOOTPRINT_M = vec2f(0.1, 3.0);
const CRISP_EDGE_SHARE = 0.3;
const EDGE_GRIT = vec2f(0.2, 0.12);

fn edge_width(footprint_m: f32) -> f32 {
    return mix(CRISP_EDGE_SHARE, 1.0, saturate((footprint_m - CRISP_FOOTPRINT_M.x) / CRISP_FOOTPRINT_M.y));
}

// Thresholds a share of cover into patches.
fn splat_mask(cover: f32, edge_noise: f32, edge: f32) -> f32 {
    let noise_share = saturate(cover / EDGE_NOISE_MARGIN) * saturate((1.0 - cover) / EDGE_NOISE_MARGIN);
    return fade_in(0.5 + vec2f(-edge, edge), cover + edge_noise * noise_share);
}

const MAX_LITTER_COVER = 0.9;
// Litter is washed away over this range of water depths, which are negative on the bank.
const LITTER_DEPTH_M = vec2f(-1.6, -0.6);
// It lies where the normal's y has passed this range.
const LITTER_NORMAL_Y = vec2f(0.7, 0.82);
const FOREST_FLOOR_OCCLUSION = 0.2;
// Low quality has no shadow maps, so it darkens the forest floor by this share.
const UNSHADOWED_FLOOR_DARKENING = 0.5;

// The shares of `view.tree_range_m` over which painted crowns replace the forest floor.
const CANOPY_FADE = vec2f(0.08, 0.8);
const CANOPY_EDGE_NOISE = 0.8;
const CROWN_PERIOD_M: i32 = 512;
const CROWN_WARP = 0.04;
// The canopy's albedo is this, plus a share of the biome's colour.
const CANOPY_ALBEDO = vec3f(0.021, 0.035, 0.011);
const CANOPY_BIOME_SHARE = 0.2;
// From a crown's edge to its top, from crown to crown, and by the broad noise.
const CANOPY_STOPS = vec3f(1.1, 0.6, 0.5);
const CROWN_BUMP = 1.1;
const CANOPY_OCCLUSION = 0.8;
// Conifers give way to broadleaves over this range about the warmth at which the mild biomes begin.
const BROADLEAF_C = vec2f(-3.0, 5.0);
const BROADLEAF_SHARES = vec2f(0.13, 0.87);
const BARE_CANOPY_ALBEDO = vec3f(0.055, 0.042, 0.032);

// A forest that is too far away for its trees to be drawn.
fn canopy_material(local: vec2f, ground: GroundSample, broad: vec4f, footprint_m: f32) -> Material {
    let crowns = planar_pattern(CELLULAR, local, CROWN_PERIOD_M, broad.zw * CROWN_WARP, footprint_m);
    let summer = (CANOPY_ALBEDO + ground.colour * CANOPY_BIOME_SHARE) * exp2(dot(CANOPY_STOPS, vec3f(crowns.zw, broad.z)));
    var albedo = summer;
    let fall = leaf_fall(ground.warmth_c, 0.5 + broad.z);
    if fall > 0.0 {
        let leaves = mix(seasonal_leaves(summer, fall, 0.4 + broad.w), BARE_CANOPY_ALBEDO, fade_in(BARE, fall));
        albedo = mix(summer, leaves, mix(BROADLEAF_SHARES.x, BROADLEAF_SHARES.y, fade_in(BROADLEAF_C, ground.warmth_c - scene.bands_c.y)));
    }
    return Material(albedo, bump_planar(ground.normal, crowns.xy * CROWN_BUMP), CANOPY_OCCLUSION, 0.0);
}

// Gentle slopes show this share of their rock cover, and cliffs all of it.
const GENTLE_ROCK_SHARE = 0.86;
const CLIFF_NORMAL_Y = vec2f(0.55, 0.7);
// Below this footprint they show up to this many times as much, or the soil at their foot would be blended up them.
const CLOSE_CLIFF_FOOTPRINT_M = 0.4;
const CLOSE_CLIFF_GAIN = 1.9;
// Rock's edge moves by a sum of the edge noise, convexity, ledges and the fine noise.
const ROCK_EDGE_WEIGHTS = vec4f(1.4, 0.8, -1.5, 0.2);
// Low quality has no rock to form ledges, so it takes them from the middle noise's gradient.
const NOISE_LEDGE = 0.3;
const CLOSE_LEDGE_SHARE = 0.3;
// Dust has no edge as turf has, so it meets the rock as if the footprint were this much larger.
const DUST_BLUR_M = 1.0;

// `ledge` is how much flatter than the slope the rock lies. Soil holds there.
fn rock_mask(ground: GroundSample, noise: GroundNoise, edge_noise: f32, convexity: f32, ledge: f32, footprint_m: f32) -> f32 {
    let cliff_share = mix(CLOSE_CLIFF_GAIN, 1.0, saturate(footprint_m / CLOSE_CLIFF_FOOTPRINT_M));
    let cover = saturate(ground.rock * mix(GENTLE_ROCK_SHARE, cliff_share, fade_out(CLIFF_NORMAL_Y, ground.normal.y)));
    let rock_noise = dot(ROCK_EDGE_WEIGHTS, vec4f(edge_noise, convexity, ledge, noise.fine.w));
    let dust_m = DUST_BLUR_M * (1.0 - greenness(soil_colour(ground)));
    return splat_mask(cover, rock_noise, mix(ROCK_EDGES.x, ROCK_EDGES.y, ground.normal.y * ground.normal.y) * edge_width(footprint_m + dust_m));
}

// Snow's edge moves by a sum of the edge noise, the middle noise's gradient, convexity and
// ledges. So it fills hollows and ledges first. On soil the fine noise stands for those.
const SNOW_EDGE_WEIGHTS = vec4f(0.5, 0.22, -1.7, 1.1);
// Close by it covers this much more, since real stones stand out of it.
const CLOSE_SNOW = 0.1;
// On rock, up to these footprints, its cover is spread towards this share, so that the rock shapes more of its edge.
const CRAGGY_SNOW_FOOTPRINT_M = vec2f(1.0, 5.0);
const CRAGGY_SNOW_COVER = 0.58;
// It lodges in dark clefts: by a constant, and the rock's brightness over its mean. It keeps this share of the rock's relief.
const CLEFT_WEIGHTS = vec2f(0.62, -0.8);
const CRAGGY_SNOW_RELIEF = 0.5;
// Far trees hide this share of the snow under them.
const SNOW_HIDDEN_BY_CROWNS = 0.62;

// Rock lies as scree where a sum of the normal's y, the convexity and the edge noise passes this range. Below a cliff it
// spreads over this many times the rock's own cover.
const SCREE_WEIGHTS = vec3f(1.0, -0.35, 0.12);
const SCREE_ONSET = vec2f(0.8, 0.86);
const SCREE_SPREAD = 2.0;
// From afar its stones blur away, so it keeps some of the solid rock's pattern.
const FAR_SCREE_SHARE = 0.55;
const SCREE_CONVEXITY = vec2f(-0.06, 0.03);

// Shingle lines rivers and lakes, and wet ground lines all water. Each begins over a range of
// water depths, which noise moves, and fades out as a pixel grows from half of a footprint to all of it.
const SHINGLE_DEPTH_M = vec2f(-0.25, -0.05);
const SHINGLE_NOISE_M = vec3f(0.6, 0.25, 0.2);
const SHINGLE_MAX_FOOTPRINT_M = 4.0;
const WET_DEPTH_M = vec2f(-0.75, -0.2);
const WET_NOISE_M = 0.3;
const WET_MAX_FOOTPRINT_M = 5.0;
const WET_DARKENING = 0.42;
const WET_SPECULAR = 0.7;

fn shoreline_visibility(footprint_m: f32, max_footprint_m: f32) -> f32 {
    return saturate(2.0 - 2.0 * footprint_m / max_footprint_m);
}

fn with_shoreline(inland: Material, ground: GroundSample, noise: GroundNoise, at: Detail) -> Material {
    let cobbles = at.grit * 1.3;
    let shingle_depth_m = ground.depth_m + dot(SHINGLE_NOISE_M, vec3f(noise.middle.z, noise.fine.z, cobbles.z));
    let shingle = ground.fresh * fade_in(SHINGLE_DEPTH_M, shingle_depth_m) * (1.0 - ground.snow)
        * shoreline_visibility(at.footprint_m, SHINGLE_MAX_FOOTPRINT_M);
    let stones = textured(matte(rock_colour(ground) * exp2(noise.fine.w + noise.middle.w), ground.normal), cobbles, GRAVEL_TEXTURE.x, GRAVEL_TEXTURE.y);
    var layers = mix_materials(inland, stones, shingle);

    let wet = fade_in(WET_DEPTH_M, ground.depth_m + WET_NOISE_M * noise.middle.z)
        * shoreline_visibility(at.footprint_m, WET_MAX_FOOTPRINT_M) * (1.0 - ground.snow);
    layers.albedo *= 1.0 - WET_DARKENING * wet;
    layers.specular = mix(layers.specular, WET_SPECULAR, wet * max(ground.sand, shingle));
    return layers;
}

fn edge_noise_of(noise: GroundNoise) -> f32 {
    return dot(EDGE_NOISE_WEIGHTS, vec3f(noise.broad.z, noise.middle.z, noise.fine.z));
}

// Where little rock shows through green ground, moss and lichen have darkened it.
const OVERGROWN_TINT = vec3f(0.56, 0.6, 0.52);

// The colour of the bare rock at a place.
fn rock_colour(ground: GroundSample) -> vec3f {
    let bareness = ground.rock * ground.rock;
    let overgrown = mix(OVERGROWN_TINT, vec3f(1.0), saturate(bareness + 1.0 - greenness(soil_colour(ground))));
    return mix(scene.rock_albedo, ground.colour, bareness) * overgrown;
}

// Around rock the soil is thin and its grass dry: by the rock's cover and the edge noise, up to this times
// its luminance.
const THIN_SOIL_WEIGHTS = vec2f(3.0, 5.0);
const THIN_SOIL_TINT = vec3f(1.14, 1.0, 0.5);
// Close by, the turf's edge shades the rock by this much.
const TURF_EDGE_SHADE = 0.4;

// Hanging bushes take the soil's place from this cover of rock, and meet the rock as if the footprint were this share.
const BUSH_ROCK_COVER = 0.25;
const BUSH_EDGE_SHARE = 0.3;

// Closed grassland has this share of the scrub of dry ground.
const MEADOW_SCRUB = 0.5;
// It has up to this share of a forest's thicket.
const MEADOW_THICKET = 0.45;
// And this share of dry ground's washes.
const MEADOW_WASHES = 0.45;

fn ground_material(local: vec3f, ground: GroundSample, convexity: f32, distance_m: f32, footprint_m: f32) -> Material {
    let noise = sample_ground_noise(local, ground.normal, footprint_m);
    let at = detail_at(local, ground.normal, noise, distance_m, footprint_m);
    let edge_noise = edge_noise_of(noise) + dot(EDGE_GRIT, at.grit.zw);
    let green = greenness(soil_colour(ground));

    var layers = soil_material(ground, noise, convexity, at);
    let sandy = splat_mask(ground.sand, edge_noise, SAND_EDGE);
    if sandy > 0.0 {
        layers = mix_materials(layers, sand_material(local.y, ground, noise, at), sandy);
    }

    let trees = tree_cover(ground);
    let litter = trees * MAX_LITTER_COVER * fade_out(LITTER_DEPTH_M, ground.depth_m) * fade_in(LITTER_NORMAL_Y, ground.normal.y);
    if !IS_DISTANT && litter > 0.0 {
        layers = with_litter(layers, ground, noise, litter * at.middle, at);
    }
    if QUALITY > LOW {
        let is_wild = saturate(ground.forest + ground.rock * 3.0 + 1.0 - green + fade_out(LITTER_NORMAL_Y, ground.normal.y));
        let scrub = mix(MEADOW_SCRUB, 1.0, is_wild) * (1.0 - looseness(ground)) * fertility(soil_colour(ground)) * scene.ground_cover;
        let thicket = max(trees, MEADOW_THICKET * green * saturate(0.5 + 2.0 * noise.broad.w));
        let dissected = mix(1.0, MEADOW_WASHES, green) * (1.0 - looseness(ground)) * (1.0 - trees) * (1.0 - ground.wetness);
        layers = with_washes(layers, noise, dissected, saturate(ground.crust), at);
        if QUALITY == HIGH {
            layers = with_tussocks(layers, local, grassiness(soil_colour(ground)) * (1.0 - ground.sand) * scene.ground_cover, distance_m, at);
        }
        layers = with_scrub(layers, local, noise, convexity, vec3f(scrub, thicket, heathiness(ground)), distance_m, at);
    }
    layers.occlusion *= 1.0 - FOREST_FLOOR_OCCLUSION * trees;
    let is_distant = fade_in(CANOPY_FADE, distance_m / view.tree_range_m);
    let crowns = splat_mask(trees, edge_noise * CANOPY_EDGE_NOISE, CANOPY_EDGE) * is_distant;
    if crowns > 0.0 {
        layers = mix_materials(layers, canopy_material(local.xz, ground, noise.broad, footprint_m), crowns);
    }

    var ledge = NOISE_LEDGE * noise.middle.y;
    var cleft = 0.0;
    if QUALITY == LOW {
        layers.albedo *= 1.0 - UNSHADOWED_FLOOR_DARKENING * trees * (1.0 - is_distant);
    } else if ground.rock > 0.0 || (ground.snow > 0.0 && ground.snow < 1.0) {
        let is_thin = saturate(ground.rock * dot(THIN_SOIL_WEIGHTS, vec2f(1.0, edge_noise))) * green * (1.0 - trees) * at.middle;
        layers.albedo = mix(layers.albedo, THIN_SOIL_TINT * luminance(layers.albedo), 0.7 * is_thin);
        let bushes = hanging_bushes(local, ground.normal, green, at);
        layers = mix_materials(layers, bushes.material, bushes.share * saturate(ground.rock / BUSH_ROCK_COVER));
        // The edge of the snow follows the rock's ledges too.
        let bare = rock_material(local, ground.normal, rock_colour(ground), noise, at);
        cleft = dot(CLEFT_WEIGHTS, vec2f(1.0, luminance(bare.albedo) / (luminance(compress_albedo(rock_colour(ground))) + 1e-4)));
        // Close by, its cracks would draw lines in the edges.
        ledge = (bare.normal.y - ground.normal.y) * mix(1.0, CLOSE_LEDGE_SHARE, at.closeness);
        let is_scree = fade_in(SCREE_ONSET, dot(SCREE_WEIGHTS, vec3f(ground.normal.y, convexity, edge_noise)));
        let scree = rubble_material(rock_colour(ground), ground.normal, noise, at);
        var spread = ground;
        spread.rock = saturate(ground.rock * mix(1.0, SCREE_SPREAD, is_scree * fade_out(SCREE_CONVEXITY, convexity)));
        let foothold = mix(ledge, ground.normal.y - scree.normal.y, is_scree) + bushes.edge;
        let mask = rock_mask(spread, noise, edge_noise, convexity, foothold, footprint_m * mix(1.0, BUSH_EDGE_SHARE, bushes.share));
        layers = mix_materials(layers, mix_materials(bare, scree, is_scree * mix(FAR_SCREE_SHARE, 1.0, at.closeness)), mask);
        layers.albedo *= 1.0 - TURF_EDGE_SHADE * 4.0 * mask * (1.0 - mask) * green * at.closeness;
    }

    let holding = mix(ledge, noise.fine.w * NOISE_LEDGE, at.closeness * (1.0 - ground.rock));
    let snow_noise = dot(SNOW_EDGE_WEIGHTS, vec4f(edge_noise, noise.middle.x, convexity, holding));
    let is_craggy = ground.rock * fade_out(CRAGGY_SNOW_FOOTPRINT_M, footprint_m) * at.middle * f32(QUALITY > LOW);
    let cover = mix(ground.snow, sqrt(ground.snow) * CRAGGY_SNOW_COVER, is_craggy * (1.0 - ground.snow * ground.snow));
    let snow = splat_mask(cover, snow_noise + is_craggy * cleft + CLOSE_SNOW * at.closeness, SNOW_EDGE * edge_width(footprint_m))
        * (1.0 - SNOW_HIDDEN_BY_CROWNS * crowns);
    // Thin snow takes the shape of what is under it.
    if snow > 0.0 {
        let normal = unit(mix(layers.normal, ground.normal, ground.snow * (1.0 - CRAGGY_SNOW_RELIEF * is_craggy)));
        layers = mix_materials(layers, snow_material(normal, noise, at), snow);
    }

    // A stream that ice has buried leaves no wetness, and has no shore.
    if !IS_DISTANT && footprint_m < WET_MAX_FOOTPRINT_M && ground.depth_m > WET_DEPTH_M.x - WET_NOISE_M {
        let has_shore = saturate(4.0 * ground.wetness + 1.0 - ground.fresh);
        layers = mix_materials(layers, with_shoreline(layers, ground, noise, at), at.middle * has_shore);
    }
    layers.normal = unit(layers.normal);
    return layers;
}
