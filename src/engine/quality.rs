//! The three quality levels and what each one buys.

use std::fmt;
use std::str::FromStr;

use bevy::prelude::Resource;

/// How much work goes into each frame. Change the resource at any time.
#[derive(Resource, Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Quality {
    /// For software drivers and old laptops: flat clouds, plain ground, FXAA.
    Low,
    /// For integrated graphics: everything, at shorter ranges, with 4x MSAA.
    Medium,
    /// For a graphics card, and for screenshots.
    High,
}

/// What a quality level sets on the processor's side. The shaders read the level itself.
pub(crate) struct Budget {
    /// How far distant levels reach, in widths of their chunks.
    pub detail: f64,
    /// Pixels by which a thinned patch may differ from the full one.
    pub mesh_error: f32,
    /// A plant is a full model within this many times its height.
    pub model_reach: f32,
    /// The coarsest chunks whose trees are drawn.
    pub tree_level: u8,
    /// Texels along each plant shadow map; 0 for none.
    pub shadow_texels: u32,
    /// Rings of grass around the camera, each twice as wide and as sparse as the last.
    pub grass_rings: u32,
    /// Chunks whose shadows may be refreshed in one frame.
    pub relights: usize,
}

impl Quality {
    /// Every level, lowest first.
    pub const ALL: [Self; 3] = [Self::Low, Self::Medium, Self::High];

    pub(crate) fn for_adapter(kind: wgpu::DeviceType) -> Self {
        match kind {
            wgpu::DeviceType::DiscreteGpu => Self::High,
            wgpu::DeviceType::Cpu => Self::Low,
            _ => Self::Medium,
        }
    }

    pub(crate) fn budget(self) -> Budget {
        match self {
            Self::Low => Budget {
                detail: 3.0,
                mesh_error: 5.0,
                model_reach: 1.25,
                tree_level: 3,
                shadow_texels: 0,
                grass_rings: 0,
                relights: 24,
            },
            Self::Medium => Budget {
                detail: 4.5,
                mesh_error: 1.4,
                model_reach: 5.0,
                tree_level: 4,
                shadow_texels: 1024,
                grass_rings: 2,
                relights: 24,
            },
            Self::High => Budget {
                detail: 6.0,
                mesh_error: 0.8,
                model_reach: 9.0,
                tree_level: 4,
                shadow_texels: 2048,
                grass_rings: 4,
                relights: 48,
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
