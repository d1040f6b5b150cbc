//! One tree, shrub or boulder.

/// What stands on the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum PlantKind {
    /// Spruce, fir or pine.
    Conifer,
    /// A tree with a round crown.
    Broadleaf,
    /// A palm.
    Palm,
    /// A tall cactus.
    Cactus,
    /// A bush.
    Shrub,
    /// A loose rock.
    Boulder,
}

impl PlantKind {
    /// Every kind.
    pub const ALL: &'static [Self] =
        &[Self::Conifer, Self::Broadleaf, Self::Palm, Self::Cactus, Self::Shrub, Self::Boulder];

    /// Its name in files, such as `conifer`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Conifer => "conifer",
            Self::Broadleaf => "broadleaf",
            Self::Palm => "palm",
            Self::Cactus => "cactus",
            Self::Shrub => "shrub",
            Self::Boulder => "boulder",
        }
    }

    /// The least and the greatest height, in metres.
    pub(super) fn heights(self) -> [f32; 2] {
        match self {
            Self::Conifer => [13.0, 31.0],
            Self::Broadleaf => [11.0, 23.0],
            Self::Palm => [9.0, 18.0],
            Self::Cactus => [2.5, 7.5],
            Self::Shrub => [0.9, 2.8],
            Self::Boulder => [0.4, 3.4],
        }
    }
}

/// One tree, shrub or boulder.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plant {
    /// What it is.
    pub kind: PlantKind,
    /// Metres east.
    pub x: f64,
    /// The ground's height under it, in metres.
    pub y: f32,
    /// Metres south.
    pub z: f64,
    /// How tall it is, in metres.
    pub height_m: f32,
    /// Its turn about the vertical, in degrees.
    pub turn_deg: f32,
    /// From 0 for the darkest and coolest of its kind to 1 for the lightest and warmest.
    pub tint: f32,
    /// A random number that picks among the shapes of its kind.
    pub variant: u8,
}

/// One byte of a hash, from 0 to 1.
pub(super) fn byte(bits: u64, index: u32) -> f32 {
    f32::from((bits >> (8 * index)) as u8) / 255.0
}
