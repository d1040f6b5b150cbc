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
    GeoJson,
    /// `R16` with the south row first. Only the Unity bundle writes it.
    UnityRaw,
    /// `Png` with an alpha of a half, which Terrain3D reads as no change of roughness.
    Terrain3dColour,
}

impl Format {
    /// The formats that an extension can pick.
    pub(crate) const ALL: [Self; 10] = [
        Self::Png,
        Self::R16,
        Self::R32,
        Self::Exr,
        Self::Tiff,
        Self::Glb,
        Self::Obj,
        Self::Stl,
        Self::Csv,
        Self::GeoJson,
    ];

    pub(super) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "tiff" => Some(Self::Tiff),
            "raw" => Some(Self::R16),
            extension => Self::ALL.into_iter().find(|format| format.extension() == extension),
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Png | Self::Terrain3dColour => "png",
            Self::R16 => "r16",
            Self::R32 => "r32",
            Self::Exr => "exr",
            Self::Tiff => "tif",
            Self::Glb => "glb",
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Csv => "csv",
            Self::GeoJson => "geojson",
            Self::UnityRaw => "raw",
        }
    }

    pub(crate) fn is_mesh(self) -> bool {
        matches!(self, Self::Glb | Self::Obj | Self::Stl)
    }

    pub(crate) fn is_raster(self) -> bool {
        !self.is_mesh() && !matches!(self, Self::Csv | Self::GeoJson)
    }

    /// Whether it stores integer codes, which clip values beyond their range.
    pub(super) fn has_codes(self) -> bool {
        matches!(self, Self::Png | Self::R16 | Self::UnityRaw | Self::Terrain3dColour)
    }
}
