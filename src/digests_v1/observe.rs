//! Digests of what the library gives at one place, and the features that the place holds.

use std::collections::HashMap;

use serde::Deserialize;

use super::digest::Digest;
use crate::{
    Cancel, Grid, Terrain,
    mesh::cave::{CaveMesh, Outside},
    terrain::Surface,
};

/// A lake has at least this many wet samples at one level.
const LAKE_SAMPLES: usize = 100;
/// A river has wet samples at this many levels or more.
const RIVER_LEVELS: usize = 30;
/// The plant density for a world that has no plants of its own.
const PLANT_DENSITY: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Subject {
    Surface,
    Plants,
    /// The density field. It pins the caves' shape apart from any mesher.
    CaveField,
    CaveMesh,
}

#[derive(Default)]
pub(super) struct Observed {
    pub(super) layers: Vec<(String, Digest)>,
    pub(super) features: Vec<&'static str>,
}

impl Observed {
    pub(super) fn at(terrain: &Terrain, subject: Subject, grid: &Grid) -> Self {
        let mut observed = Self::default();
        match subject {
            Subject::Surface => observed.surface(terrain, grid),
            Subject::Plants => observed.plants(&with_plants(terrain), grid),
            Subject::CaveField => observed.cave_field(&with_caves(terrain), grid),
            Subject::CaveMesh => observed.cave_mesh(&with_caves(terrain), grid),
        }
        observed
    }

    fn layer<T: Into<f64>>(&mut self, name: &str, values: impl IntoIterator<Item = T>) {
        self.layers.push((name.to_owned(), Digest::of(values)));
    }

    fn feature(&mut self, name: &'static str, is_present: bool) {
        self.features.extend(is_present.then_some(name));
    }

    fn surface(&mut self, terrain: &Terrain, grid: &Grid) {
        let Surface { relief, normal, moisture, temperature, biome, colour, cover } =
            terrain.surface(grid, &Cancel::new()).unwrap();
        let sea_level = terrain.world().sea_level_m() as f32;
        let mut fresh_levels = HashMap::<u32, usize>::new();
        for i in (0..grid.len()).filter(|&i| relief.water_depth(i) > 0.0 && relief.height[i] > sea_level) {
            *fresh_levels.entry(relief.water_level[i].to_bits()).or_default() += 1;
        }
        self.feature("land", relief.height.iter().any(|&height| height > sea_level));
        self.feature("sea", relief.height.iter().any(|&height| height < sea_level));
        self.feature("river", fresh_levels.len() >= RIVER_LEVELS);
        self.feature("lake", fresh_levels.values().any(|&samples| samples >= LAKE_SAMPLES));
        self.layer("heights_alone", terrain.heights(grid, &Cancel::new()).unwrap());
        self.layer("height", relief.height);
        self.layer("unterraced", relief.unterraced);
        self.layer("water_level", relief.water_level);
        self.layer("flow", relief.flow);
        self.layer("sediment", relief.sediment);
        self.layer("wetness", relief.wetness);
        self.layer("normal", normal.into_flattened());
        self.layer("moisture", moisture);
        self.layer("temperature", temperature);
        self.layer("biome", biome.iter().map(|&biome| biome as u8));
        self.layer("colour", colour.into_flattened());
        self.layer(
            "cover",
            cover.iter().flat_map(|cover| [cover.snow, cover.rock, cover.sand, cover.forest]),
        );
    }

    fn plants(&mut self, terrain: &Terrain, grid: &Grid) {
        let south_east = [grid.x(grid.width()), grid.z(grid.height())];
        let plants = terrain.plants(grid.origin(), south_east, &Cancel::new()).unwrap();
        self.feature("plants", plants.len() >= 50);
        self.layer("kind", plants.iter().flat_map(|plant| plant.kind.name().bytes()));
        self.layer("position", plants.iter().flat_map(|plant| [plant.x, plant.y.into(), plant.z]));
        self.layer("height", plants.iter().map(|plant| plant.height_m));
        self.layer(
            "look",
            plants.iter().flat_map(|plant| [plant.turn_deg, plant.tint, plant.variant.into()]),
        );
    }

    fn cave_field(&mut self, terrain: &Terrain, grid: &Grid) {
        let patch = terrain.cave_patch(grid, &Cancel::new()).unwrap().unwrap();
        let openings = terrain.cave_openings(grid, &Cancel::new()).unwrap();
        let ground = terrain.heights(grid, &Cancel::new()).unwrap();
        let lowest = f64::from(ground.iter().copied().fold(f32::MAX, f32::min)) - terrain.world().caves.depth;
        let highest = f64::from(ground.iter().copied().fold(f32::MIN, f32::max));
        let planes = (lowest / grid.cell()) as i32 - 2..(highest / grid.cell()) as i32 + 3;
        let (mut slicer, mut plane) = (patch.slicer(), vec![0.0; grid.len()]);
        let (mut distances, mut clearances, mut hollow_samples) = (Vec::new(), Vec::new(), 0);
        for y in planes.map(|plane| f64::from(plane) * grid.cell()) {
            slicer.cave_distances(y, &mut plane);
            hollow_samples += (0..grid.len()).filter(|&i| plane[i] < 0.0 && y < ground[i].into()).count();
            distances.extend_from_slice(&plane);
            // A vertical section along the grid's diagonal, between the samples.
            let point = |i: usize| [grid.x(i) + 0.5, y + 0.25, grid.z(i) + 0.75];
            clearances.extend((0..grid.width() - 1).map(|i| patch.clearance(point(i)).unwrap()));
        }
        self.feature("cave", hollow_samples >= 500);
        self.feature("cave mouth", openings.iter().any(|&distance| distance < 0.0));
        self.layer("distance", distances);
        self.layer("clearance", clearances);
        self.layer("openings", openings);
    }

    fn cave_mesh(&mut self, terrain: &Terrain, grid: &Grid) {
        for (name, outside) in [("collars", Outside::Collars), ("whole", Outside::Whole)] {
            let mesh = CaveMesh::build(terrain, grid, outside, &Cancel::new()).unwrap().unwrap();
            self.feature("cave walls", outside == Outside::Collars && mesh.indices.len() >= 3000);
            let vertices = || mesh.vertices.iter();
            self.layer(&format!("{name}.indices"), mesh.indices.iter().copied());
            self.layer(&format!("{name}.position"), vertices().flat_map(|vertex| vertex.position.to_array()));
            self.layer(&format!("{name}.normal"), vertices().flat_map(|vertex| vertex.normal.to_array()));
            let look = vertices().flat_map(|vertex| {
                let (colour, cover) = (vertex.colour, vertex.cover);
                [
                    colour.x,
                    colour.y,
                    colour.z,
                    cover.snow,
                    cover.rock,
                    cover.sand,
                    cover.forest,
                    vertex.daylight,
                ]
            });
            self.layer(&format!("{name}.look"), look);
        }
    }
}

/// Plants are turned on where they are off, so that every world pins some.
fn with_plants(terrain: &Terrain) -> Terrain {
    let mut world = terrain.world().clone();
    if world.plants.density == 0.0 {
        world.plants.density = PLANT_DENSITY;
    }
    terrain.with_world(world).unwrap()
}

/// Caves are turned on where they are off, so that every world pins some.
fn with_caves(terrain: &Terrain) -> Terrain {
    let mut world = terrain.world().clone();
    world.caves.enabled = true;
    terrain.with_world(world).unwrap()
}
