// The materials of dry and smooth ground: loose sand, stony desert, salt, ice and snow.
#define_import_path farhills::sand

#import farhills::atlas::GroundSample
#import farhills::bindings::scene
#import farhills::ground_detail::{Detail, close_pattern, textured}
#import farhills::ground_noise::{GroundNoise, in_middle}
#import farhills::material::{Material, bump_planar, compress_albedo, mix_materials}
#import farhills::math::{fade_in, fade_out}
#import farhills::patterns::{
    CRACKS, CRAG, FBM, GRAVEL, RIPPLES, WAVES, pattern_uv, planar_pattern, sample_pattern, unrotate_gradient,
}
#import farhills::quality::{IS_DISTANT, LOW, QUALITY}
#import farhills::soil::{gravelled, undulation_gradient}

// The heights above the sea over which a smooth beach becomes wind-blown sand.
const BEACH_TOP_M = vec2f(2.0, 14.0);
// Gradients of the middle and the fine noise.
const SAND_BUMP = vec2f(0.035, 0.06);
// By the broad, the middle and the fine noise.
const SAND_MOTTLE_STOPS = vec3f(0.16, 0.13, 0.1);
const SAND_SPECULAR = 0.02;
// Ground is stony below this range of its share of sand, and loose above it.
const LOOSE_SAND = vec2f(0.8, 0.95);

// Dunes are painted on only in a world without landforms.
const DUNE_PERIOD_M: i32 = 1024;
const DUNE_WARP = 0.03;
const DUNE_BUMP = 0.2;
// They come in fields: their strength is this mean, varied by the broad noise.
const DUNE_FIELD = vec2f(0.4, 2.0);

const RIPPLE_PERIOD_M: i32 = 4;
const RIPPLE_TEXTURE = vec2f(0.16, 0.36);
// They lie in patches, by a constant and by the middle and the fine noise. A slip face has none.
const RIPPLE_WEIGHTS = vec3f(0.65, 1.6, 0.5);
const RIPPLE_NORMAL_Y = vec2f(0.84, 0.93);
const BEACH_RIPPLE_SHARE = 0.3;

// Mud dries and cracks on level ground, where the middle noise is below this range.
const MUD_ONSET = vec2f(-0.42, -0.3);
const MUD_NORMAL_Y = vec2f(0.99, 0.997);
const MUD_PERIOD_M: i32 = 4;
const MUD_TEXTURE = vec2f(0.6, 0.4);
const SALT_PERIOD_M: i32 = 16;
const SALT_TEXTURE = vec2f(-0.14, -0.35);
// Ice has the joints of rock: from afar, and from close by. Its low parts are this much bluer.
const ICE_PERIODS_M = vec2i(256, 8);
const ICE_FOOTPRINT_M = vec2f(0.8, 4.0);
// The wide ones open in patches, by a constant and by the broad and the middle noise. The sun roughens the rest, by the
// middle noise and by the finer ones.
const BROKEN_ICE_WEIGHTS = vec3f(0.15, 1.4, 0.9);
const ICE_WEATHERING = vec2f(0.3, 0.4);
const ICE_TEXTURE = vec2f(0.22, 0.3);
const ICE_BLUE_STOPS = vec3f(0.35, 0.17, 0.07);
const ICE_SPECULAR = 0.2;

fn looseness(ground: GroundSample) -> f32 {
    return fade_in(LOOSE_SAND, ground.sand);
}

fn with_crust(plain: Material, crust: f32, noise: GroundNoise, at: Detail) -> Material {
    let wide_joints = in_middle(planar_pattern(CRAG, at.local, ICE_PERIODS_M.x, at.warp * 0.03, at.footprint_m), at.middle);
    let is_broken = saturate(dot(BROKEN_ICE_WEIGHTS, vec3f(1.0, noise.broad.x, noise.middle.w))) * fade_out(ICE_FOOTPRINT_M, at.footprint_m);
    let weathering = noise.middle * ICE_WEATHERING.x + (noise.fine + at.grit) * ICE_WEATHERING.y;
    let joints = (wide_joints * is_broken + close_pattern(CRAG, ICE_PERIODS_M.y, at) + weathering) * saturate(crust);
    let rims = (close_pattern(CRACKS, SALT_PERIOD_M, at) - 0.4 * close_pattern(GRAVEL, 1, at)) * saturate(-crust);
    var crusted = textured(textured(plain, joints, ICE_TEXTURE.x, ICE_TEXTURE.y), rims, SALT_TEXTURE.x, SALT_TEXTURE.y);
    crusted.albedo *= exp2(ICE_BLUE_STOPS * joints.w);
    crusted.specular += ICE_SPECULAR * saturate(crust) * at.middle;
    return crusted;
}

// Sand runs down a slip face in tongues. Their noise is this much longer than wide, and has this tone and this relief.
const GRAINFLOW_PERIOD_M: i32 = 128;
const GRAINFLOW_STRETCH = 5.0;
const GRAINFLOW_TEXTURE = vec2f(0.24, 0.08);

// Projected from both sides, so that it follows the slope.
fn with_grainflow(sand: Material, height_m: f32, normal: vec3f, share: f32, at: Detail) -> Material {
    let across = pattern_uv(at.local, GRAINFLOW_PERIOD_M) + at.warp * 0.01;
    let down = height_m / (f32(GRAINFLOW_PERIOD_M) * GRAINFLOW_STRETCH);
    let footprint = at.footprint_m / f32(GRAINFLOW_PERIOD_M);
    let facing = normal.xz * normal.xz * normal.xz * normal.xz;
    let weights = facing / (facing.x + facing.y + 1e-6) * share;
    let along_x = sample_pattern(FBM, vec2f(across.y, down), footprint) * weights.x;
    let along_z = sample_pattern(FBM, vec2f(across.x, down), footprint) * weights.y;
    return textured(sand, vec4f(along_z.x, along_x.x, 0.0, along_x.z + along_z.z), GRAINFLOW_TEXTURE.x, GRAINFLOW_TEXTURE.y);
}

fn sand_material(height_m: f32, ground: GroundSample, noise: GroundNoise, at: Detail) -> Material {
    let inland = fade_in(BEACH_TOP_M, height_m - scene.sea_level_m) * (1.0 - ground.wetness);
    let albedo = compress_albedo(ground.colour) * exp2(dot(SAND_MOTTLE_STOPS, vec3f(noise.broad.z, noise.middle.w, noise.fine.w)));
    var gradient = noise.middle.xy * SAND_BUMP.x + unrotate_gradient(noise.fine.xy) * SAND_BUMP.y;
    if QUALITY == LOW {
        return Material(albedo, bump_planar(ground.normal, gradient), 1.0, SAND_SPECULAR);
    }
    let dune_field = inland * (1.0 - scene.has_landforms) * saturate(dot(DUNE_FIELD, vec2f(1.0, noise.broad.w)));
    if dune_field > 0.0 {
        gradient += planar_pattern(WAVES, at.local, DUNE_PERIOD_M, noise.broad.zw * DUNE_WARP, at.footprint_m).xy * DUNE_BUMP * dune_field;
    }
    var sand = Material(albedo, bump_planar(ground.normal, gradient), 1.0, SAND_SPECULAR);
    if !IS_DISTANT && abs(ground.crust) > 0.1 {
        sand = with_crust(sand, ground.crust, noise, at);
    }
    let is_slip_face = fade_out(RIPPLE_NORMAL_Y, ground.normal.y) * looseness(ground) * (1.0 - saturate(abs(ground.crust))) * at.middle;
    if !IS_DISTANT && is_slip_face > 0.0 {
        sand = with_grainflow(sand, height_m, ground.normal, is_slip_face, at);
    }
#ifdef CLOSE
    let open = 1.0 - saturate(abs(ground.crust));
    let rippled = saturate(dot(RIPPLE_WEIGHTS, vec3f(1.0, noise.middle.w, noise.fine.z))) * fade_in(RIPPLE_NORMAL_Y, ground.normal.y);
    let ripples = close_pattern(RIPPLES, RIPPLE_PERIOD_M, at) * vec4f(vec2f(rippled * mix(BEACH_RIPPLE_SHARE, 1.0, inland)), 1.0, 1.0);
    let is_mud = fade_out(MUD_ONSET, noise.middle.w + 0.25 * noise.fine.z) * fade_in(MUD_NORMAL_Y, ground.normal.y) * inland;
    let mud = textured(sand, close_pattern(CRACKS, MUD_PERIOD_M, at), MUD_TEXTURE.x, MUD_TEXTURE.y);
    let stony = mix_materials(gravelled(sand, noise, 0.2, at), mud, is_mud);
    let loose = textured(gravelled(sand, noise, -3.0, at), ripples, RIPPLE_TEXTURE.x, RIPPLE_TEXTURE.y);
    sand = mix_materials(sand, mix_materials(stony, loose, looseness(ground)), open);
#endif
    return sand;
}

// Darkens the palette's snow, to keep its detail at an exposure that suits dark land.
const SNOW_BRIGHTNESS: f32 = 0.72;
// Gradients of the soil's undulations, and of the fine noise.
const SNOW_BUMP = vec2f(1.1, 0.2);
const SNOW_SPECULAR = 0.1;
// The wind leaves drifts, which are the ripples' pattern, and carves steps.
const DRIFT_PERIOD_M: i32 = 128;
const DRIFT_BUMP = 0.2;
// From afar their even rows would show.
const DRIFT_FOOTPRINT_M = vec2f(0.04, 0.2);
const CARVING_PERIODS_M = vec2i(32, 8);
const CARVED_LAYERS = 5.0;
const CARVING_BUMP = 0.5;
const SNOW_RIPPLE_PERIOD_M: i32 = 8;
const SNOW_RIPPLE_BUMP = 0.2;
const SNOW_GRAIN_BUMP = 0.2;
// Snow's hollows follow the fine and the middle noise, and their gradients.
const SNOW_HEIGHT_WEIGHTS = vec4f(0.6, 0.25, 0.7, 0.45);
// Of drifts, sastrugi, ripples and grain.
const CARVED_HEIGHT_WEIGHTS = vec4f(1.4, 2.2, 0.8, 0.8);
// A facet counts as this much higher for each unit of its slope towards the light, whose side of the sky is the brighter.
const SUNWARD_HEIGHT = 3.0;
// Light that comes out of a hollow is bluer. A rise is only brighter.
const HOLLOW_STOPS = vec3f(0.42, 0.31, 0.16);

// The wind wears snow into layers, whose edges are the contours of a noise that is drawn out along it. Gives a gradient,
// and a height that is lowest under an edge.
fn sastrugi(noise: GroundNoise, at: Detail) -> vec3f {
#ifdef CLOSE
    let uv = vec2f(pattern_uv(at.local, CARVING_PERIODS_M.x).x, pattern_uv(at.local, CARVING_PERIODS_M.y).y) + 0.1 * at.warp;
    let worn = sample_pattern(FBM, uv, (at.footprint_m + 0.02) / f32(CARVING_PERIODS_M.y));
    let within = fract(worn.z * CARVED_LAYERS);
    let edge = within * within * within * saturate((1.0 - within) * 7.0);
    return vec3f(worn.xy * (0.2 + 3.0 * edge), 0.2 - 1.2 * edge) * clamp(0.7 - 1.2 * noise.middle.z + 1.5 * noise.fine.z, 0.1, 1.1) * at.closeness;
#else
    return vec3f(0.0);
#endif
}

fn snow_material(normal: vec3f, noise: GroundNoise, at: Detail) -> Material {
    var gradient = undulation_gradient(noise) * SNOW_BUMP.x + unrotate_gradient(noise.fine.xy) * SNOW_BUMP.y;
    var height = dot(SNOW_HEIGHT_WEIGHTS, vec4f(noise.fine.zx, noise.middle.zx));
    if QUALITY > LOW {
        let drifted = saturate(0.5 + 1.5 * noise.middle.z) * fade_out(DRIFT_FOOTPRINT_M, at.footprint_m);
        let drifts = in_middle(planar_pattern(RIPPLES, at.local, DRIFT_PERIOD_M, at.warp * 0.22, at.footprint_m) * drifted, at.middle);
        let carving = sastrugi(noise, at);
        let ripples = close_pattern(RIPPLES, SNOW_RIPPLE_PERIOD_M, at) * saturate(0.3 + noise.middle.z + 1.5 * noise.fine.w);
        let grain = close_pattern(GRAVEL, 1, at);
        gradient += drifts.xy * DRIFT_BUMP + carving.xy * CARVING_BUMP + ripples.xy * SNOW_RIPPLE_BUMP + grain.xy * SNOW_GRAIN_BUMP;
        height += dot(CARVED_HEIGHT_WEIGHTS, vec4f(drifts.z, carving.z, ripples.z, grain.w));
    }
    height += SUNWARD_HEIGHT * dot(gradient, -scene.light_direction.xz);
    let stops = select(HOLLOW_STOPS * height, vec3f(HOLLOW_STOPS.y * height / (1.0 + abs(height))), height > 0.0);
    return Material(scene.snow_albedo * SNOW_BRIGHTNESS * exp2(stops), bump_planar(normal, gradient), 1.0, SNOW_SPECULAR);
}
