//! File formats and their extensions.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Png,
    R16,
    R32,
    Exr,
    Tiff,
    Glb,
    Obj,
    Stl,
    Csv,
    /// `R16` with the south row first. Only the Unity bundle writes it.
    UnityRaw,
}

impl Format {
    /// The formats that an extension can pick.
    pub(crate) const ALL: [Self; 9] =
        [Self::Png, Self::R16, Self::R32, Self::Exr, Self::Tiff, Self::Glb, Self::Obj, Self::Stl, Self::Csv];

    pub(super) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "tiff" => Some(Self::Tiff),
            "raw" => Some(Self::R16),
            extension => Self::ALL.into_iter().find(|format| format.extension() == extension),
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::R16 => "r16",
            Self::R32 => "r32",
            Self::Exr => "exr",
            Self::Tiff => "tif",
            Self::Glb => "glb",
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Csv => "csv",
            Self::UnityRaw => "raw",
        }
    }

    pub(crate) fn is_mesh(self) -> bool {
        matches!(self, Self::Glb | Self::Obj | Self::Stl)
    }

    pub(crate) fn is_raster(self) -> bool {
        !self.is_mesh() && self != Self::Csv
    }
}
