//! Short ways to ask for land.

use farhills::{
    Cancel, Grid, Terrain, World,
    terrain::{Place, PlaceKind, Surface},
};

/// A preset with `key=value` changes, separated by spaces.
pub fn terrain(preset: &str, changes: &str) -> Terrain {
    changed(World::preset(preset).unwrap(), changes)
}

/// The same for a preset as format version 1 released it, with the carved erosion model.
pub fn carved(preset: &str, changes: &str) -> Terrain {
    changed(
        World::open(format!("{}/tests/fixtures/v1/{preset}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap(),
        changes,
    )
}

fn changed(mut world: World, changes: &str) -> Terrain {
    for (key, value) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
        world.set(key, value).unwrap();
    }
    Terrain::new(world).unwrap()
}

/// A square grid centred on zero.
pub fn square(cell: f64, side: usize) -> Grid {
    Grid::new([-cell * (side / 2) as f64; 2], cell, side, side)
}

/// A square grid with a place at its middle sample.
pub fn around(place: &Place, cell: f64, side: usize) -> Grid {
    Grid::new([place.x, place.z].map(|at| at - cell * (side / 2) as f64), cell, side, side)
}

/// The place of a kind that is nearest to zero.
pub fn nearest(terrain: &Terrain, kind: PlaceKind) -> Place {
    *terrain
        .find_places(kind, [0.0; 2], 1, &Cancel::new())
        .unwrap()
        .first()
        .unwrap_or_else(|| panic!("no {}", kind.name()))
}

pub fn heights(terrain: &Terrain, grid: &Grid) -> Vec<f32> {
    terrain.heights(grid, &Cancel::new()).unwrap()
}

pub fn surface(terrain: &Terrain, grid: &Grid) -> Surface {
    terrain.surface(grid, &Cancel::new()).unwrap()
}

/// Every layer of one sample, as text that is equal only if the bits are.
pub fn layers_at(surface: &Surface, i: usize) -> String {
    let relief = &surface.relief;
    let water = (relief.water_level[i], relief.flow[i], relief.sediment[i], relief.wetness[i]);
    format!(
        "{:?}",
        (
            relief.height[i],
            water,
            surface.normal[i],
            surface.moisture[i],
            surface.temperature[i],
            surface.colour[i],
            surface.biome[i]
        )
    )
}

pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    (sum / count) as f32
}

pub fn deviation(values: &[f32]) -> f32 {
    let middle = mean(values.iter().copied());
    mean(values.iter().map(|value| (value - middle).powi(2))).sqrt()
}

pub fn mean_difference(a: &[f32], b: &[f32]) -> f32 {
    mean(a.iter().zip(b).map(|(a, b)| (a - b).abs()))
}
