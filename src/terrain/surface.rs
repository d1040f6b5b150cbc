//! The ground with its normals, climate and colours.

use super::{
    normals::{normals, slope_degrees},
    stages::Terrain,
};
use crate::{
    ecology::{Biome, Conditions, Cover},
    erosion::{Cancel, Cancelled, Overlay, Relief},
    noise::Grid,
};

/// Everything about each sample of a grid, by rows from north to south.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// Height and water.
    pub relief: Relief,
    /// The unit normal as `[x, y, z]`, from the four neighbouring samples.
    pub normal: Vec<[f32; 3]>,
    /// From 0 to 1.
    pub moisture: Vec<f32>,
    /// In °C.
    pub temperature: Vec<f32>,
    /// The strongest biome.
    pub biome: Vec<Biome>,
    /// The colour in the world's colour mode, as linear RGB.
    pub colour: Vec<[f32; 3]>,
    /// What covers the ground.
    pub cover: Vec<Cover>,
}

/// Everything about one point of the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The ground's height, in metres.
    pub height_m: f32,
    /// The unit normal as `[x, y, z]`.
    pub normal: [f32; 3],
    /// The angle from the horizontal, in degrees.
    pub slope_deg: f32,
    /// The strongest biome.
    pub biome: Biome,
    /// From 0 to 1.
    pub moisture: f32,
    /// In °C.
    pub temperature_c: f32,
    /// The colour in the world's colour mode, as linear RGB.
    pub colour: [f32; 3],
    /// The area that drains through the point, in m².
    pub flow_m2: f32,
    /// The depth of scree, silt and fans, in metres.
    pub sediment_m: f32,
    /// The depth of sea, lake or river, in metres: 0 on dry land.
    pub water_m: f32,
}

impl Terrain {
    /// The ground with its normals, climate and colours. Grids that share a sample agree on it.
    pub fn surface(&self, grid: &Grid, cancel: &Cancel) -> Result<Surface, Cancelled> {
        Ok(self.surface_of(grid, &self.relief(&grid.padded(1), cancel)?))
    }

    /// The same, from a relief that has one more sample than the grid on every side.
    pub(crate) fn surface_of(&self, grid: &Grid, with_apron: &Relief) -> Surface {
        let stages = &self.0;
        let normal = normals(grid, &with_apron.height);
        let relief = with_apron.map(|layer| grid.crop(layer, 1));
        let normal_y: Vec<f32> = normal.iter().map(|normal| normal[1]).collect();
        let mut moisture = stages.climate.moisture(grid, &relief.wetness, &relief.overlays[Overlay::Rain]);
        let mut temperature = stages.climate.temperature(grid, &relief.height);
        stages.climate.add_aspect(grid, &normal, &mut moisture, &mut temperature);
        let conditions = Conditions {
            height: &relief.height,
            normal_y: &normal_y,
            moisture: &moisture,
            temperature: &temperature,
            clearings: &stages.climate.clearings(grid, &normal_y, &moisture),
        };
        let mut classified = stages.biomes.classify(&conditions);
        stages.landform_cover.apply(&relief.overlays, &conditions, &mut classified);
        stages.drawn_cover.apply(&relief.overlays, &conditions, &mut classified);
        stages.colouring.apply(&conditions, grid.cell(), &mut classified);
        Surface {
            relief,
            normal,
            moisture,
            temperature,
            biome: classified.biome,
            colour: classified.colour,
            cover: classified.cover,
        }
    }

    /// One point, with the detail of a grid whose spacing is `cell`. All three are in metres.
    pub fn sample(&self, x: f64, z: f64, cell: f64) -> Sample {
        let surface = self
            .surface(&Grid::new([x, z], cell, 1, 1), &Cancel::new())
            .expect("nothing can cancel this request");
        Sample {
            height_m: surface.relief.height[0],
            normal: surface.normal[0],
            slope_deg: slope_degrees(surface.normal[0]),
            biome: surface.biome[0],
            moisture: surface.moisture[0],
            temperature_c: surface.temperature[0],
            colour: surface.colour[0],
            flow_m2: surface.relief.flow[0],
            sediment_m: surface.relief.sediment[0],
            water_m: surface.relief.water_depth(0),
        }
    }
}
