//! The three quality levels and what each one sets.

use std::fmt;
use std::str::FromStr;

use bevy::prelude::{Reflect, ReflectResource, Resource};

/// How much work goes into each frame. Change the resource at any time.
#[derive(Resource, Reflect, Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[reflect(Resource)]
#[non_exhaustive]
pub enum Quality {
    /// For software drivers and old laptops: flat clouds, plain ground.
    Low,
    /// For integrated graphics: everything, at shorter ranges.
    Medium,
    /// For a graphics card, and for screenshots.
    High,
}

pub(crate) const MEDIUM_RENDER_SCALE: f32 = 0.77;

/// What a quality sets on the CPU. The shaders are specialised by the quality itself.
pub(crate) struct QualitySettings {
    /// Samples along a pixel of the explorer's window.
    pub render_scale: f32,
    /// The range of a distant LOD, in widths of its chunks.
    pub lod_range: f64,
    /// The screen-space error that a decimated patch may have.
    pub mesh_error_px: f32,
    /// A plant is a full model within this many times its height plus 4 m.
    pub model_range: f32,
    /// The coarsest LOD whose trees are drawn.
    pub tree_lod: u8,
    /// Texels along each shadow cascade; 0 for none.
    pub shadow_texels: u32,
    /// The nearest plants cast their shadows as models.
    pub has_model_shadows: bool,
    /// Crevices are darkened by screen-space ambient occlusion.
    pub has_screen_occlusion: bool,
    /// Rings of tufts and stones around the camera, each twice as wide and as sparse as the last.
    pub cover_rings: u32,
    /// It has the ground's finest patterns, clutter and spray, and water mirrors trees.
    pub has_close_detail: bool,
    /// Its distant ground keeps the detail of the middle distance, which only a long lens shows.
    pub has_distant_detail: bool,
    /// Chunks whose out-of-date horizon maps may be baked again in one frame.
    pub horizon_rebakes: usize,
    /// Clouds and mist are marched at half the scene's size.
    pub has_small_weather: bool,
    /// The depth of near plants is drawn before their colour.
    pub has_plant_prepass: bool,
    /// Frames that a still picture is the mean of.
    pub still_passes: u32,
}

impl Quality {
    /// Every level, lowest first.
    pub const ALL: [Self; 3] = [Self::Low, Self::Medium, Self::High];

    pub(crate) fn lower(self) -> Option<Self> {
        Self::ALL.into_iter().rfind(|&other| other < self)
    }

    /// What to tell the user if this is what a picture had to be drawn at.
    pub(crate) fn shortfall(self, wanted: Self) -> Option<String> {
        (self < wanted)
            .then(|| format!("graphics memory ran out at {wanted} quality, so it was lowered to {self}"))
    }

    pub(crate) fn for_adapter(kind: wgpu::DeviceType) -> Self {
        match kind {
            wgpu::DeviceType::DiscreteGpu => Self::High,
            wgpu::DeviceType::Cpu => Self::Low,
            _ => Self::Medium,
        }
    }

    pub(crate) fn settings(self) -> QualitySettings {
        match self {
            Self::Low => QualitySettings {
                render_scale: 1.0,
                lod_range: 3.0,
                mesh_error_px: 5.0,
                model_range: 1.25,
                tree_lod: 3,
                shadow_texels: 0,
                has_model_shadows: false,
                has_screen_occlusion: false,
                cover_rings: 0,
                has_close_detail: false,
                has_distant_detail: false,
                horizon_rebakes: 24,
                has_small_weather: false,
                has_plant_prepass: false,
                still_passes: 1,
            },
            Self::Medium => QualitySettings {
                render_scale: MEDIUM_RENDER_SCALE,
                lod_range: 4.5,
                mesh_error_px: 1.4,
                model_range: 5.0,
                tree_lod: 4,
                shadow_texels: 1024,
                has_model_shadows: false,
                has_screen_occlusion: false,
                cover_rings: 3,
                has_close_detail: true,
                has_distant_detail: false,
                horizon_rebakes: 24,
                has_small_weather: true,
                has_plant_prepass: true,
                still_passes: 2,
            },
            Self::High => QualitySettings {
                render_scale: 1.0,
                lod_range: 6.0,
                mesh_error_px: 1.0,
                model_range: 9.0,
                tree_lod: 4,
                shadow_texels: 2048,
                has_model_shadows: true,
                has_screen_occlusion: true,
                cover_rings: 4,
                has_close_detail: true,
                has_distant_detail: true,
                horizon_rebakes: 48,
                has_small_weather: false,
                has_plant_prepass: true,
                still_passes: 2,
            },
        }
    }
}

impl fmt::Display for Quality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Low => "low",
            Self::Medium => "medium",
            Self::High => "high",
        })
    }
}

impl FromStr for Quality {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|level| level.to_string().eq_ignore_ascii_case(text));
        found.ok_or_else(|| format!("{text:?} is not a quality level: use low, medium or high"))
    }
}
