//! What a raster can show, and its values.

use clap::ValueEnum;

use super::{format::Format, shading};
use crate::terrain::{Cancel, Cancelled, Grid, Surface, Terrain, slope_degrees};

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
}

impl Layer {
    pub(super) const WEIGHTS: [Self; 4] = [Self::Grass, Self::Rock, Self::Sand, Self::Snow];

    pub(crate) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub(super) fn channels(self) -> usize {
        match self {
            Self::Colour | Self::Shaded | Self::Normal | Self::NormalDx => 3,
            Self::Splat => 4,
            _ => 1,
        }
    }

    pub(crate) fn fits(self, format: Format) -> bool {
        match format {
            Format::Csv => self == Self::Plants,
            Format::Glb | Format::Obj | Format::Stl => self == Self::Height,
            Format::R16 | Format::R32 | Format::UnityRaw => self != Self::Plants && self.channels() == 1,
            Format::Png | Format::Exr | Format::Tiff => self != Self::Plants,
        }
    }

    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Height | Self::Sediment | Self::Water | Self::Plants => "m",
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
            Self::Moisture | Self::Normal | Self::NormalDx => 16,
            _ if self.is_measure() => 16,
            _ => 8,
        }
    }

    /// A range that suits the whole world, so that tiles made separately have the same one.
    pub(super) fn world_range(self, terrain: &Terrain, format: Format) -> [f64; 2] {
        match self {
            Self::Height | Self::Plants | Self::Water | Self::Sediment => [0.0, terrain.world().shape.height],
            Self::Slope => [0.0, 90.0],
            Self::Temperature => [-100.0, 100.0],
            Self::Flow => [0.0, 1e9],
            // The stored code is the biome's number.
            Self::Biome if format == Format::Png => [0.0, u8::MAX.into()],
            Self::Biome => [0.0, u16::MAX.into()],
            _ => [0.0, 1.0],
        }
    }

    /// Row-major, with the channels of a sample side by side.
    fn values(self, surface: &Surface, cave_openings: &[f32]) -> Vec<f32> {
        let relief = &surface.relief;
        let normals = |green_is_south: f32| {
            let encode = |&[x, y, z]: &[f32; 3]| [x, z * green_is_south, y].map(|part| 0.5 + 0.5 * part);
            surface.normal.iter().flat_map(encode).collect()
        };
        let weights =
            || surface.cover.iter().map(|cover| splat([cover.rock, cover.sand, cover.snow + cover.ice]));
        match self {
            Self::Height | Self::Plants => relief.height.clone(),
            Self::Colour => surface.colour.as_flattened().to_vec(),
            Self::Shaded => shading::shaded_map(surface).into_flattened(),
            Self::Normal => normals(-1.0),
            Self::NormalDx => normals(1.0),
            Self::Slope => surface.normal.iter().map(|&normal| slope_degrees(normal)).collect(),
            Self::Biome => surface.biome.iter().map(|&biome| f32::from(biome as u8)).collect(),
            Self::Moisture => surface.moisture.clone(),
            Self::Temperature => surface.temperature.clone(),
            Self::Flow => relief.flow.clone(),
            Self::Sediment => relief.sediment.clone(),
            Self::Water => (0..relief.height.len()).map(|index| relief.water_depth(index)).collect(),
            Self::Splat => weights().flatten().collect(),
            Self::Grass => weights().map(|weights| weights[0]).collect(),
            Self::Rock => weights().map(|weights| weights[1]).collect(),
            Self::Sand => weights().map(|weights| weights[2]).collect(),
            Self::Snow => weights().map(|weights| weights[3]).collect(),
            Self::Holes => cave_openings.iter().map(|&distance| f32::from(distance < 0.0)).collect(),
            Self::Forest => surface.cover.iter().map(|cover| cover.forest).collect(),
        }
    }
}

/// The values of each layer, from one evaluation of the terrain.
pub(super) fn sample(
    terrain: &Terrain,
    grid: &Grid,
    layers: &[Layer],
    cancel: &Cancel,
) -> Result<Vec<Vec<f32>>, Cancelled> {
    if layers == [Layer::Height] {
        return Ok(vec![terrain.heights(grid, cancel)?]);
    }
    let surface = terrain.surface(grid, cancel)?;
    let openings =
        if layers.contains(&Layer::Holes) { terrain.cave_openings(grid, cancel)? } else { Vec::new() };
    Ok(layers.iter().map(|layer| layer.values(&surface, &openings)).collect())
}

/// Splat-map weights from the shares of rock, sand and snow.
///
/// Grass takes what the others leave. Rounding the running total to 255ths, rather than each
/// weight, makes the 8-bit codes sum to exactly 255.
fn splat(others: [f32; 3]) -> [f32; 4] {
    let total = others.iter().sum::<f32>().max(1.0);
    let [rock, sand, snow] = others.map(|share| share / total);
    let [a, b, c] = [rock, rock + sand, rock + sand + snow].map(|sum| (sum * 255.0).round().min(255.0));
    [255.0 - c, a, b - a, c - b].map(|code| code / 255.0)
}
