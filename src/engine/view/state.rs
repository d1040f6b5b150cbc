//! One camera's situation in one frame: what it looks at, and whether it is in air, water or rock.

use std::sync::Arc;

use glam::{DVec3, Mat4, Vec2, Vec3, Vec3Swizzles};

use super::{
    cascades::{self, CASCADES},
    lens::Lens,
};
use crate::{
    engine::{
        camera::Still,
        origin::FloatingOrigin,
        quality::Quality,
        replaced_plants::ReplacedPlants,
        streaming::{
            Streamer,
            chunk::Chunk,
            growth::{Blend, Growth},
            lod::{Bounds, ChunkKey},
            quadtree::Quadtree,
            region::Region,
            selection::Selection,
        },
        temporal::Sampling,
    },
    terrain::Terrain,
    world::{ColourMode, World, sun::light_direction},
};

/// The local origin lies on multiples of this, which keeps the corners of chunks exact in `f32`.
const LOCAL_ORIGIN_STEP_M: f64 = 64.0;
/// In a world with caves, an eye this far under the ground is in one, and so not in water.
const IN_CAVE_DEPTH_M: f32 = 1.0;

const CUTAWAY_SIDE_M: f64 = 640.0;
/// The cutaway is centred where the camera looks, and no further off than this.
const CUTAWAY_MAX_DISTANCE_M: f64 = 640.0;
/// Its sides lie on the borders of the chunks that hold caves.
const CUTAWAY_STEP_M: f64 = 128.0;
/// Its floor lies this far below the deepest caves.
const CUTAWAY_FLOOR_MARGIN_M: f64 = 6.0;

/// How the ground is shaded. The numbers are the `STYLE_` constants in style.wgsl.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    /// With rock, snow and plants.
    Natural,
    /// The vertex colours as they are, in daylight, with water.
    Flat,
    /// The vertex colours with a hill shade, and nothing over them.
    Data,
    /// As `Data`, with each chunk outlined.
    Lod,
}

impl Style {
    fn of(mode: ColourMode) -> Self {
        match mode {
            ColourMode::Blended => Self::Natural,
            ColourMode::Flat | ColourMode::Bands | ColourMode::Gradient | ColourMode::Steps => Self::Flat,
            ColourMode::Height | ColourMode::Slope | ColourMode::Moisture | ColourMode::Temperature => {
                Self::Data
            }
            ColourMode::Levels => Self::Lod,
        }
    }

    pub fn shows_data(self) -> bool {
        matches!(self, Self::Data | Self::Lod)
    }
}

/// What the app has set for every view.
#[derive(Clone, Copy)]
pub(crate) struct AppSettings<'a> {
    pub quality: Quality,
    pub origin: FloatingOrigin,
    pub replaced: &'a ReplacedPlants,
}

pub(crate) struct ViewState {
    /// The terrain, the quality and the style are the same in every view.
    pub terrain: Terrain,
    pub quality: Quality,
    pub style: Style,
    pub origin: FloatingOrigin,
    pub replaced: ReplacedPlants,
    pub selection: Arc<Selection>,
    /// Present while new land grows out of the old.
    pub blend: Option<Blend>,
    growth: Option<Growth>,
    pub lens: Lens,
    /// Absent for a game's camera.
    pub sampling: Option<Sampling>,
    /// For each shadow cascade, its projection of offsets from the eye.
    pub shadow_from_eye: [Mat4; CASCADES],
    /// Moves waves, clouds and leaves.
    pub time_s: f32,
    pub region: Region,
    /// 0 for a game's camera, since its own meshes would not follow the curve.
    pub curvature_per_m: f64,
    /// Whether it has bloom and local exposure. They would not meet between the faces of a panorama.
    pub has_surround: bool,
    /// How deep under water the eye is; 0 in the air.
    pub eye_depth_m: f32,
    /// How far the eye is above the ground; negative in a cave.
    pub eye_height_m: f32,
    /// The square that the cutaway has dug out.
    pub cutaway: Option<Bounds>,
    /// The angle by which a decimated patch may be off.
    pub mesh_error_rad: f32,
    /// Nothing may be put off to a later frame.
    pub is_still: bool,
    pub marks_holes: bool,
    pub has_headlamp: bool,
}

impl ViewState {
    pub fn new(
        streamer: &Streamer,
        selection: &Arc<Selection>,
        (lens, sampling): (Lens, Option<Sampling>),
        AppSettings { quality, origin, replaced }: AppSettings,
        time_s: f32,
        (still, marks_holes, lacks_headlamp): (Option<&Still>, bool, bool),
    ) -> Self {
        let (world, eye) = (streamer.terrain().world(), selection.focus.eye);
        let style = Style::of(world.colour.mode);
        let (selection, blend) = streamer.drawn(selection);
        let growth = streamer.drawn_growth().cloned();
        let heights = streamer.heights_at(eye.xz(), growth.as_ref());
        let [ground_m, water_m] = heights.map_or([f32::MIN; 2], |heights| heights.to_array());
        // An orthographic camera's eye only stands in, so it is never in rock or in water.
        let eye_m = (eye.y as f32).max(if lens.is_orthographic() { ground_m.max(water_m) } else { f32::MIN });
        let is_in_cave = world.caves.enabled && eye_m < ground_m - IN_CAVE_DEPTH_M;
        let is_in_water = eye_m < water_m && water_m > ground_m && !is_in_cave && !style.shows_data();
        let (is_panorama, region) = (still.is_some_and(|still| still.is_panorama), streamer.region(eye.xz()));
        let shadow_texels = quality.settings().shadow_texels;
        // Any more would be seen to pop in a film.
        let mesh_quality = if still.is_some_and(|still| still.is_in_film) { Quality::High } else { quality };
        let shown_px =
            sampling.map_or(1.0, |sampling| lens.area.height() as f32 / sampling.history_size.y as f32);
        Self {
            terrain: streamer.terrain().clone(),
            quality,
            style,
            origin,
            replaced: replaced.clone(),
            curvature_per_m: sampling.map_or(0.0, |_| region.curvature_per_m(eye.y, selection.focus.far_m)),
            selection,
            blend,
            growth,
            lens,
            sampling,
            shadow_from_eye: cascades::shadow_from_eye(
                eye,
                // The faces of a panorama share their cascades, so that shadows meet at the seams.
                if is_panorama { Vec3::ZERO } else { lens.forward() },
                light_direction(&world.sky),
                shadow_texels,
            ),
            time_s,
            region,
            has_surround: !is_panorama && !marks_holes,
            eye_depth_m: if is_in_water { water_m - eye_m } else { 0.0 },
            eye_height_m: eye_m - ground_m,
            cutaway: (world.caves.enabled && world.cutaway.enabled)
                .then(|| cutaway(streamer.quadtree(), eye, lens)),
            mesh_error_rad: mesh_quality.settings().mesh_error_px * shown_px * lens.pixel_angle_rad(),
            is_still: still.is_some_and(|still| !still.is_in_film),
            marks_holes,
            has_headlamp: world.caves.enabled && !lacks_headlamp,
        }
    }

    pub fn world(&self) -> &World {
        self.terrain.world()
    }

    /// A quantity of the world, which changes as gradually as the land does.
    pub fn gradual(&self, quantity: fn(&World) -> f64) -> f64 {
        self.growth.as_ref().map_or(quantity(self.world()), |growth| growth.between(self.world(), quantity))
    }

    pub fn cloud_base_m(&self) -> f32 {
        self.region.mean_m + self.world().sky.cloud_height as f32
    }

    pub fn shows_plants(&self) -> bool {
        self.style == Style::Natural && self.eye_depth_m == 0.0
    }

    /// The new world's share while it grows.
    pub fn growth_share(&self) -> Option<f32> {
        self.growth.as_ref().map(|growth| growth.share)
    }

    /// A still picture waits for all that it needs, and a window's frame does without.
    pub fn must_be_whole(&self) -> bool {
        self.sampling.is_some_and(|sampling| sampling.still_pass.is_some())
    }

    /// The chunk that one of the selection's is blended with, and its weight.
    pub fn counterpart(&self, index: usize) -> Option<(&Chunk, f32)> {
        let blend = self.blend.as_ref()?;
        Some((blend.counterparts[index].as_deref()?, blend.share))
    }

    pub fn eye(&self) -> DVec3 {
        self.selection.focus.eye
    }

    /// The world point that the shaders count x and z from. Its y is 0.
    pub fn local_origin(&self) -> DVec3 {
        (self.eye() / LOCAL_ORIGIN_STEP_M).floor().with_y(0.0) * LOCAL_ORIGIN_STEP_M
    }

    /// A chunk's north-west corner, counted from the local origin.
    pub fn local_corner(&self, key: ChunkKey) -> Vec2 {
        (key.corner() - self.local_origin().xz()).as_vec2()
    }

    /// How far the cutaway's floor lies below the ground. Nothing is drawn deeper.
    pub fn cutaway_depth_m(&self) -> f64 {
        self.world().caves.depth + CUTAWAY_FLOOR_MARGIN_M
    }
}

fn cutaway(quadtree: &Quadtree, eye: DVec3, lens: Lens) -> Bounds {
    let forward = lens.forward().as_dvec3();
    let centre = quadtree
        .raycast(eye, forward, CUTAWAY_MAX_DISTANCE_M)
        .unwrap_or(eye + forward * CUTAWAY_MAX_DISTANCE_M);
    let corner = ((centre.xz() - CUTAWAY_SIDE_M / 2.0) / CUTAWAY_STEP_M).round() * CUTAWAY_STEP_M;
    Bounds::over(corner, CUTAWAY_SIDE_M, f32::MIN, f32::MAX)
}
