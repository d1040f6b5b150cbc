//! The values that every shader is given.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3, Vec4};

use crate::{
    engine::{daylight::Daylight, draw_list::PIT_MARGIN_M, flora::MODELS, scene::Scene},
    mesh::stand::PLANT_LEVEL,
    noise::math::smoothstep,
};

/// Clouds stay this far above the sea at least, in metres.
const LOWEST_CLOUDS_M: f64 = 1500.0;

/// `Frame` in frame.wgsl, which explains the fields.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FrameUniform {
    clip_from_eye: Mat4,
    ray_from_clip: Mat4,
    shadow_from_local: [Mat4; 2],
    eye: Vec3,
    time: f32,
    anchor: [i32; 2],
    atlas_texel: [f32; 2],
    light_direction: Vec3,
    pixel_angle: f32,
    light: Vec3,
    sea_level: f32,
    ambient: Vec3,
    view_distance: f32,
    sun_direction: Vec3,
    night: f32,
    cloud_light: Vec3,
    cloud_cover: f32,
    cloud_base: f32,
    haze: f32,
    waves: f32,
    water_clarity: f32,
    submerged: f32,
    style: u32,
    underground: f32,
    exposure: f32,
    model_reach: f32,
    tree_reach: f32,
    undergrowth_reach: f32,
    skirt_depth: f32,
    forward: Vec3,
    pit_depth: f32,
    rock: Vec3,
    wooded: f32,
    snow: Vec3,
    find_holes: f32,
    high_light: Vec4,
    pit: Vec4,
    model_radii: [f32; 20],
}

impl FrameUniform {
    pub fn new(scene: &Scene, daylight: &Daylight, atlas_size: [u32; 2]) -> Self {
        let (world, budget, anchor) = (scene.terrain.world(), scene.quality.budget(), scene.anchor());
        let eye = (scene.focus.eye - anchor).as_vec3();
        let forward = scene.lens.rotation * Vec3::NEG_Z;
        let sees_caves = world.caves.enabled && (scene.clearance < 30.0 || scene.pit.is_some());
        let lens = scene.lens.clip_from_view;
        // Undoes the projection of a point one metre ahead, whose depth does not matter.
        let view_from_clip = Mat4::from_cols(
            Vec4::X / lens.x_axis.x,
            Vec4::Y / lens.y_axis.y,
            Vec4::ZERO,
            Vec4::new(lens.z_axis.x / lens.x_axis.x, lens.z_axis.y / lens.y_axis.y, -1.0, 1.0),
        );
        Self {
            clip_from_eye: scene.lens.clip_from_eye(),
            ray_from_clip: Mat4::from_quat(scene.lens.rotation) * view_from_clip,
            shadow_from_local: scene
                .shadow_from_eye()
                .map(|from_eye| from_eye * Mat4::from_translation(-eye)),
            eye,
            time: scene.seconds,
            anchor: [anchor.x as i32, anchor.z as i32],
            atlas_texel: atlas_size.map(|texels| 1.0 / texels as f32),
            light_direction: daylight.light_direction,
            pixel_angle: scene.lens.pixel_angle(),
            light: daylight.light,
            sea_level: world.sea_level_m() as f32,
            ambient: daylight.ambient,
            view_distance: scene.focus.view_distance as f32,
            sun_direction: daylight.sun_direction,
            night: daylight.night,
            cloud_light: daylight.cloud_light,
            cloud_cover: world.sky.clouds as f32,
            cloud_base: world.shape.height.max(world.sea_level_m() + LOWEST_CLOUDS_M) as f32,
            haze: daylight.haze,
            waves: world.sky.waves as f32,
            water_clarity: world.sky.water_clarity as f32,
            submerged: scene.submerged,
            style: scene.style as u32,
            underground: if world.caves.enabled { smoothstep(-2.0, -10.0, scene.clearance) } else { 0.0 },
            exposure: daylight.metering(forward),
            model_reach: budget.model_reach,
            tree_reach: scene.focus.range(budget.tree_level) as f32,
            undergrowth_reach: scene.focus.range(PLANT_LEVEL) as f32,
            // While chunks are missing, neighbours may be many levels apart. But long skirts
            // would hang through tunnels.
            skirt_depth: if scene.layout.settled || sees_caves { 0.0 } else { world.shape.height as f32 },
            forward,
            pit_depth: (world.caves.depth + PIT_MARGIN_M) as f32,
            pit: scene.pit.map_or(Vec4::ZERO, |pit| {
                let [min, max] = [pit.min, pit.max].map(|corner| (corner - anchor).as_vec3());
                Vec4::new(min.x, min.z, max.x, max.z)
            }),
            rock: world.palette.bare_rock.to_linear().into(),
            wooded: (world.plants.density as f32 * 1.5).min(1.0),
            snow: world.palette.snow.to_linear().into(),
            find_holes: f32::from(scene.finds_holes),
            high_light: daylight.high_light.extend(0.0),
            model_radii: std::array::from_fn(|model| MODELS.get(model).map_or(0.0, |model| model.radius)),
        }
    }
}
