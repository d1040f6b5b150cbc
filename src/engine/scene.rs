//! Everything that one frame shows, seen from one place.

use std::sync::Arc;

use glam::{DVec3, Mat4, Quat, Vec3, Vec3Swizzles};

use super::{
    Quality,
    daylight::light_direction,
    draw_list::DrawList,
    stream::{Layout, Streamer},
};
use crate::{
    mesh::lod::{Bounds, Focus},
    terrain::Terrain,
    world::ColourMode,
};

/// The radii of the near and the far map of plants' shadows, in metres.
const SHADOW_RADII: [f64; 2] = [64.0, 640.0];
/// How far outside a shadow map's sphere a plant may stand and still cast into it, in metres.
const SHADOW_THROW: f64 = 300.0;

/// A camera, without its position.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    pub rotation: Quat,
    pub clip_from_view: Mat4,
    /// The height of the picture, in pixels.
    pub rows: u32,
}

impl Lens {
    /// Takes offsets from the eye along the world's axes.
    pub fn clip_from_eye(&self) -> Mat4 {
        self.clip_from_view * Mat4::from_quat(self.rotation.inverse())
    }

    /// Radians across one pixel.
    pub fn pixel_angle(&self) -> f32 {
        2.0 / (self.clip_from_view.y_axis.y * self.rows.max(1) as f32)
    }
}

/// How the ground is painted. The numbers are the `STYLE_` constants in frame.wgsl.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// With rock, snow and plants.
    Natural,
    /// The vertex colours as they are, in daylight, with water.
    Flat,
    /// The vertex colours with a hill shade, and nothing over them.
    Data,
    /// As `Data`, with each chunk outlined.
    Levels,
}

impl Style {
    fn of(mode: ColourMode) -> Self {
        match mode {
            ColourMode::Blended => Self::Natural,
            ColourMode::Flat | ColourMode::Bands | ColourMode::Gradient | ColourMode::Steps => Self::Flat,
            ColourMode::Height | ColourMode::Slope | ColourMode::Moisture | ColourMode::Temperature => {
                Self::Data
            }
            ColourMode::Levels => Self::Levels,
        }
    }

    pub fn shows_data(self) -> bool {
        matches!(self, Self::Data | Self::Levels)
    }
}

pub(super) struct Scene {
    pub terrain: Terrain,
    pub layout: Arc<Layout>,
    pub focus: Focus,
    pub lens: Lens,
    pub quality: Quality,
    pub style: Style,
    /// Moves waves, clouds and leaves.
    pub seconds: f32,
    /// Metres of water above the eye.
    pub submerged: f32,
    /// Metres between the eye and the ground under it.
    pub clearance: f32,
    /// The square that the cutaway has dug out.
    pub pit: Option<Bounds>,
    /// A still picture: nothing is put off to a later frame.
    pub is_still: bool,
    /// Leaves the background magenta.
    pub finds_holes: bool,
    pub list: DrawList,
}

impl Scene {
    pub fn new(streamer: &Streamer, focus: Focus, lens: Lens, quality: Quality, seconds: f32) -> Self {
        let style = Style::of(streamer.terrain().world().colour.mode);
        let levels = streamer.land().levels_at(focus.eye.xz());
        let [ground, water] = levels.map_or([f32::MIN; 2], |levels| levels.to_array());
        let eye = focus.eye.y as f32;
        let world = streamer.terrain().world();
        let is_in_cave = world.caves.enabled && eye < ground - 1.0;
        let is_in_water = eye < water && water > ground && !is_in_cave && !style.shows_data();
        let mut scene = Self {
            terrain: streamer.terrain().clone(),
            layout: Arc::clone(streamer.layout()),
            focus,
            lens,
            quality,
            style,
            seconds,
            submerged: if is_in_water { water - eye } else { 0.0 },
            clearance: eye - ground,
            pit: (world.caves.enabled && world.cutaway.enabled).then(|| pit(streamer, focus.eye, lens)),
            is_still: !streamer.animated,
            finds_holes: false,
            list: DrawList::default(),
        };
        scene.list = DrawList::new(&scene);
        scene
    }

    /// The point that the shaders count x and z from. Whole multiples of 64 m keep the corners of
    /// chunks exact in `f32`.
    pub fn anchor(&self) -> DVec3 {
        (self.focus.eye / 64.0).floor().with_y(0.0) * 64.0
    }

    /// For each map of plants' shadows, its projection of offsets from the eye.
    pub fn shadow_from_eye(&self) -> [Mat4; 2] {
        let towards_light = light_direction(&self.terrain.world().sky).as_dvec3();
        let right = DVec3::Y.cross(towards_light).normalize();
        let axes = glam::DMat3::from_cols(right, towards_light.cross(right), towards_light).transpose();
        let forward = (self.lens.rotation * Vec3::NEG_Z).as_dvec3();
        SHADOW_RADII.map(|radius| {
            // Moved by whole texels only, so that the edges of shadows do not crawl.
            let texel = 2.0 * radius / f64::from(self.quality.budget().shadow_texels.max(1));
            let centre = (axes * (self.focus.eye + forward * radius * 0.7) / texel).round() * texel;
            let scale = DVec3::new(1.0 / radius, 1.0 / radius, -0.5 / (radius + SHADOW_THROW));
            let shift = (axes * self.focus.eye - centre) * scale + DVec3::Z * 0.5;
            Mat4::from_translation(shift.as_vec3())
                * Mat4::from_scale(scale.as_vec3())
                * Mat4::from_mat3(axes.as_mat3())
        })
    }
}

/// A square around where the camera looks. Its sides lie on the borders of the cave chunks.
fn pit(streamer: &Streamer, eye: DVec3, lens: Lens) -> Bounds {
    const SIDE_M: f64 = 640.0;
    const FARTHEST_M: f64 = 640.0;
    let forward = (lens.rotation * Vec3::NEG_Z).as_dvec3();
    let aim = streamer.land().raycast(eye, forward, FARTHEST_M).unwrap_or(eye + forward * FARTHEST_M);
    Bounds::over(((aim.xz() - SIDE_M / 2.0) / 128.0).round() * 128.0, SIDE_M, f32::MIN, f32::MAX)
}
