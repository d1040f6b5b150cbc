//! The two uniforms of every shader. bindings.wgsl explains their fields.

use bevy::{
    prelude::*,
    render::{camera::TemporalJitter, render_resource::ShaderType},
};

use super::history::History;
use crate::{
    engine::{
        atmosphere::{Daylight, UNIT_LIGHT_LUX, season::season, weather},
        streaming::chunk_plants::PLANT_LOD,
        temporal::{Metering, Sampling},
        view::{cascades::CASCADES, state::ViewState},
    },
    flora::MODELS,
    noise::math::{lerp, smoothstep_over},
};

/// From this high above the ground or lower, the eye may see into a cave.
const CAVE_SIGHT_HEIGHT_M: f32 = 30.0;
/// The eye's heights above the ground over which the headlamp comes on.
const UNDERGROUND_HEIGHT_M: [f32; 2] = [-2.0, -10.0];
/// How far the exposure adapts there. A cave stays dim.
const UNDERGROUND_ADAPTATION: f32 = 0.5;
/// Added to the light's sine of elevation for what the land bounces, since slopes still catch a low sun.
const BOUNCE_SINE_BIAS: f32 = 0.05;
/// Follows the last level of a terrace, and is above any ground.
const NO_LEVEL_M: f32 = 1e6;
/// Forests close their canopy before `plants.density` reaches 1.
const FOREST_DENSITY_GAIN: f32 = 1.5;
/// The history averages many samples, so it can take detail down to these shares of a pixel and of a sample.
const TEMPORAL_DETAIL_PX: f32 = 0.5;
const TEMPORAL_DETAIL_SAMPLES: f32 = 0.4;

#[derive(ShaderType, Debug, Default)]
pub(super) struct ViewUniform {
    clip_from_eye: Mat4,
    ray_from_clip: Mat4,
    steady_clip_from_eye: Mat4,
    last_clip_from_eye: Mat4,
    shadow_from_local: [Mat4; CASCADES],
    eye: Vec3,
    time_s: f32,
    forward: Vec3,
    pixel_angle_rad: f32,
    cutaway: Vec4,
    local_origin: IVec2,
    tile_offset_px: Vec2,
    jitter: Vec2,
    samples_per_px: f32,
    samples_per_history_px: f32,
    detail_per_sample: f32,
    noise_phase: f32,
    rest: u32,
    time_step_s: f32,
    counterpart_step: f32,
    far_m: f32,
    eye_depth_m: f32,
    underground: f32,
    exposure: f32,
    model_range: f32,
    tree_range_m: f32,
    skirt_depth_m: f32,
    sea_levels_m: Vec2,
    counterpart_share: f32,
    focus_depth: f32,
    blur_radius: f32,
    plant_lod_ranges_m: Vec3,
    curvature_per_m: f32,
    metered_area: Vec4,
    adaptation: f32,
    adaptation_strength: f32,
    surround_strength: f32,
    altitude_m: f32,
    horizon_dip: f32,
    cloud_base_m: f32,
    valley_floor_m: f32,
    overcast: f32,
    picture_height_px: f32,
    replaced_models: u32,
    replaced_within_m: f32,
    bevy_from_local: Vec3,
    unit_light_nits: f32,
}

/// What a game's camera has set for itself.
#[derive(Clone, Copy)]
pub(super) struct CameraEffects<'a> {
    /// With the size that it draws at, in pixels.
    pub jitter: Option<(&'a TemporalJitter, UVec2)>,
    pub has_own_exposure: bool,
}

impl ViewUniform {
    pub fn new(view: &ViewState, history: &History, daylight: &Daylight, camera: CameraEffects) -> Self {
        let lens = camera.jitter.map_or(view.lens, |(jitter, size_px)| view.lens.jittered(jitter, size_px));
        let camera_phase = camera.jitter.map_or(0.0, |(jitter, _)| jitter.offset.x + 0.5);
        let (world, settings, focus) = (view.world(), view.quality.settings(), view.selection.focus);
        let (local_origin, forward) = (view.local_origin(), view.lens.forward());
        let eye = (focus.eye - local_origin).as_vec3();
        let sees_caves =
            world.caves.enabled && (view.eye_height_m < CAVE_SIGHT_HEIGHT_M || view.cutaway.is_some());
        let (sampling, last) = (view.sampling.as_ref(), history.last_view.as_deref().unwrap_or(view));
        let jittered_from_steady = sampling.map_or(Mat4::IDENTITY, Sampling::jittered_from_steady);
        let samples_per_px =
            sampling.map_or(1.0, |sampling| sampling.scene_size.y as f32 / view.lens.area.height() as f32);
        let detail_per_sample =
            sampling.map_or(1.0, |_| (TEMPORAL_DETAIL_PX * samples_per_px).max(TEMPORAL_DETAIL_SAMPLES));
        let grown = view
            .growth_share()
            .map_or(0.0, |share| share - last.growth_share().filter(|&last| last <= share).unwrap_or(0.0));
        let metered = match sampling.map(|sampling| sampling.metering) {
            Some(Metering::Keeps(part)) => part,
            _ => Rect::new(0.0, 0.0, 1.0, 1.0),
        };
        let underground =
            f32::from(view.has_headlamp) * smoothstep_over(UNDERGROUND_HEIGHT_M, view.eye_height_m);
        let auto_exposure = sampling.map_or(0.0, |_| world.sky.auto_exposure as f32);
        let altitude_m = (eye.y - view.region.mean_m).max(0.0);
        let cloud_layer_m = [world.sky.cloud_depth as f32, 0.0].map(|above| view.cloud_base_m() + above);
        Self {
            curvature_per_m: view.curvature_per_m as f32,
            metered_area: Vec4::new(metered.min.x, metered.min.y, metered.width(), metered.height()),
            adaptation: history.adaptation.unwrap_or(0.0),
            adaptation_strength: auto_exposure
                * lerp(daylight.adaptation, UNDERGROUND_ADAPTATION, underground),
            surround_strength: auto_exposure * f32::from(view.has_surround),
            altitude_m,
            replaced_models: view.replaced.models(),
            replaced_within_m: view.replaced.within_m,
            bevy_from_local: view.origin.to_local(local_origin),
            unit_light_nits: UNIT_LIGHT_LUX / std::f32::consts::PI,
            picture_height_px: view.lens.whole_height_px(),
            horizon_dip: 2.0 * (altitude_m * view.curvature_per_m as f32).sqrt(),
            cloud_base_m: view.cloud_base_m(),
            valley_floor_m: view.region.valley_floor_m,
            overcast: weather::overcast(&world.sky) * smoothstep_over(cloud_layer_m, eye.y),
            clip_from_eye: jittered_from_steady * lens.clip_from_eye(),
            ray_from_clip: lens.ray_from_clip() * jittered_from_steady.inverse(),
            steady_clip_from_eye: view.lens.clip_from_eye(),
            last_clip_from_eye: last.lens.clip_from_eye()
                * Mat4::from_translation((view.eye() - last.eye()).as_vec3()),
            jitter: sampling.map_or(Vec2::ZERO, |sampling| sampling.jitter),
            samples_per_px,
            samples_per_history_px: sampling
                .map_or(1.0, |sampling| sampling.scene_size.y as f32 / sampling.history_size.y as f32),
            detail_per_sample,
            noise_phase: sampling.map_or(camera_phase, |sampling| sampling.noise_phase),
            rest: history.rest as u32,
            time_step_s: view.time_s - last.time_s,
            counterpart_step: view
                .blend
                .as_ref()
                .map_or(0.0, |blend| if blend.counterparts_are_new { grown } else { -grown }),
            shadow_from_local: view.shadow_from_eye.map(|from_eye| from_eye * Mat4::from_translation(-eye)),
            eye,
            time_s: view.time_s,
            forward,
            pixel_angle_rad: view.lens.pixel_angle_rad() / samples_per_px * detail_per_sample,
            cutaway: view.cutaway.map_or(Vec4::ZERO, |cutaway| {
                let [min, max] = [cutaway.min, cutaway.max].map(|corner| (corner - local_origin).as_vec3());
                Vec4::new(min.x, min.z, max.x, max.z)
            }),
            local_origin: local_origin.xz().as_ivec2(),
            tile_offset_px: view.lens.tile_offset_px,
            far_m: focus.far_m as f32,
            eye_depth_m: view.eye_depth_m,
            underground,
            exposure: if view.has_surround && !camera.has_own_exposure {
                lerp(daylight.view_exposure(forward), 1.0, auto_exposure)
            } else {
                1.0
            },
            model_range: settings.model_range,
            tree_range_m: focus.range(settings.tree_lod) as f32,
            // While chunks are missing, neighbours may be many LODs apart and need long skirts.
            // Those would hang through tunnels, so they are left off near caves.
            skirt_depth_m: if (view.selection.is_settled && view.blend.is_none()) || sees_caves {
                0.0
            } else {
                view.gradual(|world| world.shape.height) as f32
            },
            sea_levels_m: view.blend.as_ref().map_or(Vec2::ZERO, |blend| blend.sea_levels_m.into()),
            counterpart_share: view.blend.as_ref().map_or(0.0, |blend| blend.share),
            plant_lod_ranges_m: [0, 1, 2].map(|coarser| focus.range(PLANT_LOD + coarser) as f32).into(),
            focus_depth: view.lens.focus_depth(),
            blur_radius: view.lens.depth_of_field.horizon_radius_px * samples_per_px,
        }
    }
}

#[derive(ShaderType, Debug, Default)]
pub(super) struct SceneUniform {
    light_direction: Vec3,
    sea_level_m: f32,
    light: Vec3,
    night: f32,
    ambient: Vec3,
    haze_per_m: f32,
    sun_direction: Vec3,
    cloud_cover: f32,
    cumulus_light: Vec3,
    cloud_depth_m: f32,
    cirrus_light: Vec3,
    wave_strength: f32,
    rock_albedo: Vec3,
    water_clarity_m: f32,
    snow_albedo: Vec3,
    forest_density: f32,
    atlas_texel: Vec2,
    cutaway_depth_m: f32,
    has_landforms: f32,
    sunlit_ground: Vec3,
    summit_m: f32,
    mist: f32,
    shafts: f32,
    compensation_stops: f32,
    breeze: f32,
    season: Vec4,
    bands_c: Vec3,
    ground_cover: f32,
    pub model_radii: [Vec4; 8],
    pub terrace_levels_m: [Vec4; 14],
}

impl SceneUniform {
    /// Any view will do, since only what they share is read.
    pub fn new(view: &ViewState, daylight: &Daylight, atlas_size: UVec2) -> Self {
        let world = view.world();
        let (biomes, levels) = (&world.biomes, view.terrain.terrace_levels().unwrap_or_default());
        Self {
            light_direction: daylight.light_direction,
            sea_level_m: view.gradual(crate::World::sea_level_m) as f32,
            light: daylight.light,
            night: daylight.night,
            ambient: daylight.ambient,
            haze_per_m: daylight.haze_per_m,
            sun_direction: daylight.sun_direction,
            cloud_cover: world.sky.clouds as f32,
            cumulus_light: daylight.cumulus_light,
            cloud_depth_m: world.sky.cloud_depth as f32,
            sunlit_ground: daylight.light
                * daylight.open_share
                * (daylight.light_direction.y + BOUNCE_SINE_BIAS),
            summit_m: view.gradual(|world| world.shape.height) as f32,
            breeze: world.sky.breeze as f32,
            season: season(world, view.eye().z),
            bands_c: [biomes.cold_below, biomes.cool_below, biomes.hot_above]
                .map(|border| (border - biomes.snow_below) as f32)
                .into(),
            ground_cover: world.plants.ground_cover as f32,
            terrace_levels_m: in_fours(|level| levels.get(level).copied().unwrap_or(NO_LEVEL_M)),
            mist: weather::mist(&world.sky),
            shafts: weather::shafts(&world.sky, view.quality),
            compensation_stops: world.sky.exposure as f32,
            cirrus_light: daylight.cirrus_light,
            wave_strength: world.sky.waves as f32,
            rock_albedo: world.palette.bare_rock.to_linear().into(),
            water_clarity_m: world.sky.water_clarity as f32,
            snow_albedo: world.palette.snow.to_linear().into(),
            forest_density: (world.plants.density as f32 * FOREST_DENSITY_GAIN).min(1.0),
            atlas_texel: atlas_size.as_vec2().recip(),
            cutaway_depth_m: view.cutaway_depth_m() as f32,
            has_landforms: f32::from(world.has_landforms()),
            model_radii: in_fours(|model| MODELS.get(model).map_or(0.0, |model| model.radius)),
        }
    }
}

/// An array of a uniform must be of vectors.
fn in_fours<const N: usize>(value: impl Fn(usize) -> f32) -> [Vec4; N] {
    std::array::from_fn(|four| [0, 1, 2, 3].map(|index| value(4 * four + index)).into())
}
