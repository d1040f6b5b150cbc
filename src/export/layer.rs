//! What a file can show, and how its values are stored.

use clap::ValueEnum;

use super::format::Format;
use crate::terrain::Terrain;

/// What an exported file shows.
// The comments below are the help text of `--layer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Layer {
    /// Height of the ground in metres
    Height,
    /// Unlit colour of the ground
    #[value(alias = "color")]
    Colour,
    /// A map with hill shading and water
    #[value(alias = "map", alias = "shaded-map")]
    Shaded,
    /// Normal map for OpenGL, Godot, Unity and Blender (green is north)
    #[value(alias = "normal-gl", alias = "normal-opengl")]
    Normal,
    /// Normal map for DirectX and Unreal (green is south)
    #[value(alias = "normal-directx")]
    NormalDx,
    /// Slope in degrees
    Slope,
    /// Biome numbers; the legend is in the sidecar
    Biome,
    /// Moisture from 0 to 1
    Moisture,
    /// Temperature in degrees Celsius
    Temperature,
    /// Area that drains through each point
    Flow,
    /// Depth of loose deposits in metres
    Sediment,
    /// Depth of water in metres, 0 on dry land
    Water,
    /// Weights of grass, rock, sand and snow as RGBA; they sum to one
    Splat,
    /// The first splat weight alone
    Grass,
    /// The second splat weight alone
    Rock,
    /// The third splat weight alone
    Sand,
    /// The fourth splat weight alone
    Snow,
    /// Share of the ground under forest
    Forest,
    /// 1 where a cave opens the ground, 0 elsewhere
    Holes,
    /// Trees and rocks, as a .csv list
    Plants,
    /// Flow on a logarithmic scale from 0 to 1, as a mask for painting
    #[value(alias = "flow-log", alias = "log-flow")]
    FlowMask,
    /// A flow map: the water's velocity to the east and north in red and green, and water in blue
    WaterFlow,
    /// Terrain3D's control map of textures and holes, as an .exr
    Control,
    /// The drawn roads, as a .glb mesh
    Roads,
    /// Rivers, lakes, coasts and roads, as .geojson
    Features,
}

impl Layer {
    pub(super) const WEIGHTS: [Self; 4] = [Self::Grass, Self::Rock, Self::Sand, Self::Snow];

    pub(crate) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub(super) fn channels(self) -> usize {
        match self {
            Self::Colour | Self::Shaded | Self::Normal | Self::NormalDx | Self::WaterFlow => 3,
            Self::Splat => 4,
            _ => 1,
        }
    }

    pub(crate) fn fits(self, format: Format) -> bool {
        match (self, format) {
            (Self::Plants, _) | (_, Format::Csv) => (self, format) == (Self::Plants, Format::Csv),
            (Self::Features, _) | (_, Format::GeoJson) => (self, format) == (Self::Features, Format::GeoJson),
            (Self::Roads, _) => format == Format::Glb,
            (Self::Control, _) => format == Format::Exr,
            (Self::Water, Format::Glb) => true,
            (_, Format::Glb | Format::Obj | Format::Stl) => self == Self::Height,
            (_, Format::R16 | Format::R32 | Format::UnityRaw) => self.channels() == 1,
            (_, Format::Png | Format::Exr | Format::Tiff | Format::Terrain3dColour) => true,
        }
    }

    /// What a format shows when the user names no layer.
    pub(super) fn default_for(format: Format) -> Self {
        match format {
            Format::Csv => Self::Plants,
            Format::GeoJson => Self::Features,
            _ => Self::Height,
        }
    }

    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Height | Self::Sediment | Self::Water | Self::Plants | Self::Roads | Self::Features => "m",
            Self::Slope => "degrees",
            Self::Temperature => "°C",
            Self::Flow => "m²",
            _ => "",
        }
    }

    /// Whether values are linear light, which integer formats store as sRGB.
    pub(super) fn is_colour(self) -> bool {
        matches!(self, Self::Colour | Self::Shaded)
    }

    /// Whether the layer measures a quantity, so that its integer codes need a range.
    pub(super) fn is_measure(self) -> bool {
        !self.unit().is_empty()
    }

    pub(super) fn png_bits(self) -> u8 {
        match self {
            Self::Moisture | Self::FlowMask | Self::Normal | Self::NormalDx => 16,
            _ if self.is_measure() => 16,
            _ => 8,
        }
    }

    /// A range that suits the whole world, so that tiles made separately have the same one.
    pub(super) fn world_range(self, terrain: &Terrain, format: Format) -> [f64; 2] {
        match self {
            _ if self.unit() == "m" => [0.0, terrain.world().shape.height],
            Self::Slope => [0.0, 90.0],
            Self::Temperature => [-100.0, 100.0],
            Self::Flow => [0.0, 1e9],
            // The stored code is the biome's number.
            Self::Biome if format == Format::Png => [0.0, u8::MAX.into()],
            Self::Biome => [0.0, u16::MAX.into()],
            _ => [0.0, 1.0],
        }
    }
}
