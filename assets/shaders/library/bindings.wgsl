// The uniforms, textures and samplers of every pass. src/engine/render/bindings.rs lists the same.
//
// Positions named `local` have x and z in metres from `view.local_origin`, and y as the true height.
// Colours and light are linear RGB.
#define_import_path farhills::bindings

// What differs between cameras: `ViewUniform` in src/engine/render/uniforms.rs.
struct View {
    // Takes an offset from the eye along the world's axes. Both have this frame's jitter.
    clip_from_eye: mat4x4f,
    ray_from_clip: mat4x4f,
    // The first without jitter, in this frame and in the last. Both take offsets from this frame's eye.
    steady_clip_from_eye: mat4x4f,
    last_clip_from_eye: mat4x4f,
    // For each shadow cascade, nearest first.
    shadow_from_local: array<mat4x4f, 2>,
    // A local position.
    eye: vec3f,
    time_s: f32,
    forward: vec3f,
    // The finest detail that is wanted. Under temporal anti-aliasing it is half a pixel.
    pixel_angle_rad: f32,
    // The local north-west (xy) and south-east (zw) corners of the cutaway; all 0 without one.
    cutaway: vec4f,
    // The world x and z of the local origin: multiples of 64 m beside the eye.
    local_origin: vec2i,
    // Where the target lies in the whole picture, if it is one tile of it.
    tile_offset_px: vec2f,
    // How far the scene is shifted in this frame, in samples.
    jitter: vec2f,
    // Samples along a pixel of the picture, and along one of the history.
    samples_per_px: f32,
    samples_per_history_px: f32,
    // `pixel_angle_rad` over the angle between samples.
    detail_per_sample: f32,
    // Added to screen noise, so that it differs from frame to frame.
    noise_phase: f32,
    // How little has changed since the last frame: `Rest` in src/engine/render/history.rs.
    rest: u32,
    // What `time_s` and `counterpart_share` have gained since then.
    time_step_s: f32,
    counterpart_step: f32,
    // Where the land ends.
    far_m: f32,
    // How deep under water the eye is; 0 in the air.
    eye_depth_m: f32,
    // 0 in the open, 1 well inside a cave.
    underground: f32,
    // Multiplies the light before tone mapping, as far as the picture is not metered.
    exposure: f32,
    // A plant is a full model within this many times its height plus 4 m.
    model_range: f32,
    tree_range_m: f32,
    // Added to the length of skirts.
    skirt_depth_m: f32,
    // While new land grows: the sea in the world of the chunks that are drawn, and in that of their counterparts.
    sea_levels_m: vec2f,
    // The weight of those counterparts; 0 at other times.
    counterpart_share: f32,
    // The depth buffer's value at the focus, and the horizon's circle of confusion in samples.
    focus_depth: f32,
    blur_radius: f32,
    // The ranges of the three LODs that have plants, finest first. Only the first has undergrowth.
    plant_lod_ranges_m: vec3f,
    // Land at a distance d on the map is drawn lower by this times d².
    curvature_per_m: f32,
    // The corner (xy) and the size (zw) of the target in the picture that was metered, as shares of it.
    metered_area: vec4f,
    // This frame's share in the exposure, and how far the exposure follows what is metered.
    adaptation: f32,
    adaptation_strength: f32,
    // 1 with bloom and local exposure, and 0 without.
    surround_strength: f32,
    // The eye's height above the mean of the land around, and the slope at which it looks down on the horizon.
    altitude_m: f32,
    horizon_dip: f32,
    // True heights, which follow the land around.
    cloud_base_m: f32,
    valley_floor_m: f32,
    // 1 under a closed sky, and 0 under an open one or above the clouds.
    overcast: f32,
    // That of the whole picture.
    picture_height_px: f32,
    // A bit for each model of a plant that a game draws itself, within this distance.
    replaced_models: u32,
    replaced_within_m: f32,
    // Added to a local position, it gives that of Bevy's meshes and lights.
    bevy_from_local: vec3f,
    // Bevy's luminance for a radiance of 1.
    unit_light_nits: f32,
}

// What all cameras share: `SceneUniform` in src/engine/render/uniforms.rs.
struct Scene {
    // Towards the sun by day and the moon by night.
    light_direction: vec3f,
    sea_level_m: f32,
    // The radiance of white ground that faces that light.
    light: vec3f,
    // 0 by day, 1 when all the stars are out.
    night: f32,
    // The radiance of level white ground under the sky alone.
    ambient: vec3f,
    // Extinction by haze at sea level.
    haze_per_m: f32,
    sun_direction: vec3f,
    // 0 to 1.
    cloud_cover: f32,
    // `light` at the height of the cumulus.
    cumulus_light: vec3f,
    cloud_depth_m: f32,
    // `light` at the height of the cirrus.
    cirrus_light: vec3f,
    // 0 to 1.
    wave_strength: f32,
    rock_albedo: vec3f,
    water_clarity_m: f32,
    snow_albedo: vec3f,
    // 0 to 1.
    forest_density: f32,
    // 1 / the chunk atlas's size in texels.
    atlas_texel: vec2f,
    cutaway_depth_m: f32,
    // 1 in a world whose dunes are real, and 0 where they are painted on.
    has_landforms: f32,
    // The mean radiance of white land under that light alone.
    sunlit_ground: vec3f,
    // No ground is higher.
    summit_m: f32,
    // 0 to 1.
    mist: f32,
    shafts: f32,
    // `sky.exposure`, which all light here is already multiplied by.
    compensation_stops: f32,
    // 0 to 1.
    breeze: f32,
    // The way from summer's leaves to bare trees, 0 to 1 (x); 1 if they are falling and 0 if they are coming (y); how
    // fresh their green is (z); and how much warmer than the snow line ground may be that has snow now (w).
    season: vec4f,
    // The temperatures above the snow line's at which the cool, the mild and the hot biomes begin.
    bands_c: vec3f,
    // 0 to 1.
    ground_cover: f32,
    // The radius of each model, whose height is 1. Packed in fours, as uniforms require.
    model_radii: array<vec4f, 8>,
    // The heights of hard terraces, rising. Those after the last are out of reach.
    terrace_levels_m: array<vec4f, 14>,
}

// With BEVY_VIEW, group 0 is Bevy's own.
#ifdef BEVY_VIEW
const COMMON_GROUP: u32 = 1u;
#else
const COMMON_GROUP: u32 = 0u;
#endif
const SHADOW_GROUP: u32 = COMMON_GROUP + 1u;
const INPUT_GROUP: u32 = COMMON_GROUP + 2u;

// This group is bound in every pass.
@group(COMMON_GROUP) @binding(0) var<uniform> view: View;
@group(COMMON_GROUP) @binding(1) var<uniform> scene: Scene;
@group(COMMON_GROUP) @binding(2) var bilinear_clamp: sampler;
@group(COMMON_GROUP) @binding(3) var trilinear_repeat: sampler;
@group(COMMON_GROUP) @binding(4) var nearest_clamp: sampler;
@group(COMMON_GROUP) @binding(5) var trilinear_clamp: sampler;
@group(COMMON_GROUP) @binding(6) var page_table: texture_2d<f32>;
@group(COMMON_GROUP) @binding(7) var height_atlas: texture_2d<f32>;
@group(COMMON_GROUP) @binding(8) var shape_atlas: texture_2d<f32>;
@group(COMMON_GROUP) @binding(9) var colour_atlas: texture_2d<f32>;
@group(COMMON_GROUP) @binding(10) var cover_atlas: texture_2d<f32>;
@group(COMMON_GROUP) @binding(11) var sky_lut: texture_2d<f32>;
@group(COMMON_GROUP) @binding(12) var pattern_textures: texture_2d_array<f32>;
@group(COMMON_GROUP) @binding(13) var cloud_noise: texture_3d<f32>;
@group(COMMON_GROUP) @binding(14) var plant_textures: texture_2d_array<f32>;
@group(COMMON_GROUP) @binding(15) var impostor_textures: texture_2d_array<f32>;
@group(COMMON_GROUP) @binding(16) var climate_atlas: texture_2d<f32>;

// This one holds what the horizon and shadow passes draw, so only later passes bind it.
@group(SHADOW_GROUP) @binding(0) var horizon_atlas: texture_2d<f32>;
@group(SHADOW_GROUP) @binding(1) var shadow_maps: texture_depth_2d_array;
@group(SHADOW_GROUP) @binding(2) var shadow_sampler: sampler_comparison;
