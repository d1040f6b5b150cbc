//! The values of each raster layer.

use crate::export::{layer::Layer, shading};
use crate::terrain::{
    Cancel, Cancelled, Grid, Relief, Surface, Terrain, current::MAX_FLOW_M_PER_S, slope_degrees,
};

/// The flow mask is black where this area drains, and white where that one does.
const FLOW_MASK_M2: [f32; 2] = [1.0e2, 1.0e8];

/// The values of each layer, from one evaluation of the terrain. They are row-major, with the channels of a
/// sample side by side.
pub(super) fn sample(
    terrain: &Terrain,
    grid: &Grid,
    layers: &[Layer],
    cancel: &Cancel,
) -> Result<Vec<Vec<f32>>, Cancelled> {
    if layers == [Layer::Height] {
        return Ok(vec![terrain.heights(grid, cancel)?]);
    }
    let with_apron = terrain.relief(&grid.padded(1), cancel)?;
    let has_holes = layers.iter().any(|layer| matches!(layer, Layer::Holes | Layer::Control));
    let cave_openings = if has_holes { terrain.cave_openings(grid, cancel)? } else { Vec::new() };
    let land =
        Land { terrain, grid, surface: terrain.surface_of(grid, &with_apron), with_apron, cave_openings };
    Ok(layers.iter().map(|&layer| land.values(layer)).collect())
}

struct Land<'a> {
    terrain: &'a Terrain,
    grid: &'a Grid,
    surface: Surface,
    /// With one more sample on every side.
    with_apron: Relief,
    /// Empty unless a layer shows them.
    cave_openings: Vec<f32>,
}

impl Land<'_> {
    fn values(&self, layer: Layer) -> Vec<f32> {
        let (surface, relief) = (&self.surface, &self.surface.relief);
        let normals = |green_is_south: f32| {
            let encode = |&[x, y, z]: &[f32; 3]| [x, z * green_is_south, y].map(|part| 0.5 + 0.5 * part);
            surface.normal.iter().flat_map(encode).collect()
        };
        let weights =
            || surface.cover.iter().map(|cover| splat([cover.rock, cover.sand, cover.snow + cover.ice]));
        let holes = || self.cave_openings.iter().map(|&distance| distance < 0.0);
        match layer {
            Layer::Height | Layer::Plants | Layer::Roads | Layer::Features => relief.height.clone(),
            Layer::Colour => surface.colour.as_flattened().to_vec(),
            Layer::Shaded => shading::shaded_map(surface).into_flattened(),
            Layer::Normal => normals(-1.0),
            Layer::NormalDx => normals(1.0),
            Layer::Slope => surface.normal.iter().map(|&normal| slope_degrees(normal)).collect(),
            Layer::Biome => surface.biome.iter().map(|&biome| f32::from(biome as u8)).collect(),
            Layer::Moisture => surface.moisture.clone(),
            Layer::Temperature => surface.temperature.clone(),
            Layer::Flow => relief.flow.clone(),
            Layer::FlowMask => relief.flow.iter().map(|&area_m2| flow_mask(area_m2)).collect(),
            Layer::Sediment => relief.sediment.clone(),
            Layer::Water => (0..relief.height.len()).map(|index| relief.water_depth(index)).collect(),
            Layer::WaterFlow => (0..relief.height.len()).flat_map(|index| self.water_flow(index)).collect(),
            Layer::Splat => weights().flatten().collect(),
            Layer::Grass => weights().map(|weights| weights[0]).collect(),
            Layer::Rock => weights().map(|weights| weights[1]).collect(),
            Layer::Sand => weights().map(|weights| weights[2]).collect(),
            Layer::Snow => weights().map(|weights| weights[3]).collect(),
            Layer::Holes => holes().map(f32::from).collect(),
            Layer::Control => {
                weights().zip(holes()).map(|(weights, is_hole)| control(weights, is_hole)).collect()
            }
            Layer::Forest => surface.cover.iter().map(|cover| cover.forest).collect(),
        }
    }

    /// Still water is exactly the 8-bit code 128.
    fn water_flow(&self, index: usize) -> [f32; 3] {
        let (padded, width) = (self.grid.padded(1), self.grid.width());
        let is_wet = f32::from(self.surface.relief.water_depth(index) > 0.0);
        let in_apron = (index / width + 1) * padded.width() + index % width + 1;
        let share = self.terrain.current(&self.with_apron, &padded, in_apron) / MAX_FLOW_M_PER_S;
        let [east, north] = [share.x, -share.y].map(|share| (128.0 + 127.0 * share) / 255.0);
        [east, north, is_wet]
    }
}

fn flow_mask(area_m2: f32) -> f32 {
    let [black, white] = FLOW_MASK_M2;
    libm::logf(area_m2.clamp(black, white) / black) / libm::logf(white / black)
}

/// Terrain3D's bit field, which it keeps in a float: the two strongest textures, the second's share, and a hole.
fn control(weights: [f32; 4], is_hole: bool) -> f32 {
    let mut textures = [0, 1, 2, 3];
    textures.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let [base, overlay, ..] = textures;
    let blend = (255.0 * weights[overlay] / (weights[base] + weights[overlay])).round() as usize;
    f32::from_bits((base << 27 | overlay << 22 | blend << 14 | usize::from(is_hole) << 2) as u32)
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
