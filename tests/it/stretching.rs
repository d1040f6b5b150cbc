//! Scale and lacunarity stretch the land about a chosen place.

use farhills::{Cancel, Grid, Terrain, World};

/// About one pixel of each slider.
const SCALE_STEP: f64 = 1.02;
const LACUNARITY_STEP: f64 = 0.004;
/// In `classic`, the octave that most of the fine relief comes from. Lacunarity stretches each by its own amount.
const FINE_OCTAVE: i32 = 7;
const SIDE: usize = 129;

fn correlation(a: &[f32], b: &[f32]) -> f64 {
    let centred = |values: &[f32]| {
        let mean = values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len() as f64;
        values.iter().map(|&value| f64::from(value) - mean).collect::<Vec<_>>()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (a, b) = (centred(a), centred(b));
    dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt()
}

/// The heights of 2 km around a place, and what is left of them without forms wider than 150 m.
fn heights_and_fine_relief(terrain: &Terrain, pivot: [f64; 2], stretch: f64) -> [Vec<f32>; 2] {
    let grid = Grid::new(pivot, 16.0 * stretch, 1, 1).window(-64, -64, SIDE, SIDE);
    let heights = terrain.heights(&grid, &Cancel::new()).unwrap();
    let fine = |(i, j): (usize, usize)| {
        let around = (0..81).map(|k| heights[(j + k / 9 - 4) * SIDE + i + k % 9 - 4]);
        heights[j * SIDE + i] - around.sum::<f32>() / 81.0
    };
    let relief = (4..SIDE - 4).flat_map(|j| (4..SIDE - 4).map(move |i| (i, j))).map(fine).collect();
    [heights, relief]
}

/// Moves the scale, then the lacunarity, and returns the last terrain.
fn assert_both_stretch_about(mut terrain: Terrain, pivot: [f64; 2]) -> Terrain {
    for (stretch, step) in [(SCALE_STEP, 0.0), (1.0, LACUNARITY_STEP)] {
        let mut world = terrain.world().clone();
        world.noise.scale *= stretch;
        world.noise.lacunarity += step;
        world.stretch_about(pivot, terrain.world());
        let before = heights_and_fine_relief(&terrain, pivot, 1.0);
        terrain = terrain.with_world(world).unwrap();
        let mut after = heights_and_fine_relief(&terrain, pivot, stretch);
        if terrain.world().erosion.strength == 0.0 {
            let lacunarity = terrain.world().noise.lacunarity;
            [_, after[1]] = heights_and_fine_relief(
                &terrain,
                pivot,
                stretch * (1.0 - step / lacunarity).powi(FINE_OCTAVE),
            );
        }
        let found = [0, 1].map(|measure| correlation(&before[measure], &after[measure]));
        println!(
            "{} at {pivot:?}, scale x {stretch}, lacunarity + {step}: {found:.3?}",
            terrain.world().name
        );
        assert!(found.iter().all(|&found| found >= 0.9), "{found:?}");
    }
    terrain
}

#[test]
fn the_default_world_stays_in_place_at_its_opening_view_and_then_300_km_away() {
    let terrain = Terrain::new(World::default_preset()).unwrap();
    let view = terrain.opening_view();
    let terrain = assert_both_stretch_about(terrain, [view.x + 1500.0, view.z + 1500.0]);
    let sea = terrain.world().sea_level_m() as f32;
    let around = (0..60)
        .map(|step| f64::from(step) * 0.1)
        .map(|angle| [view.x + 3.0e5 * angle.cos(), view.z + 3.0e5 * angle.sin()]);
    let hills = around.into_iter().find(|&[x, z]| terrain.sample(x, z, 4096.0).height_m > sea + 300.0);
    assert_both_stretch_about(terrain, hills.unwrap());
}

#[test]
fn plain_noise_stays_in_place_wherever_it_is_stretched_next() {
    let mut world = World::preset("classic").unwrap();
    (world.warp.strength, world.continents.strength, world.noise.octaves) = (0.3, 0.5, 10);
    let pivots = [[4000.0, -9000.0], [3.0e5, 1.0e5], [-1.0e9, 1.0e9], [0.0, 0.0]];
    pivots.into_iter().fold(Terrain::new(world).unwrap(), assert_both_stretch_about);
}

#[test]
fn a_stretched_world_is_the_same_from_its_file_and_keeps_its_erosion() {
    let old = Terrain::new(World::default_preset()).unwrap();
    let pivot = [old.world().view.x, old.world().view.z];
    let mut world = old.world().clone();
    world.noise.scale = 70_000.0;
    world.stretch_about(pivot, old.world());
    let before = old.sample(pivot[0], pivot[1], 256.0).height_m;
    let kept = old.with_world(world.clone()).unwrap();
    assert_eq!(kept.cached_bytes(), old.cached_bytes());
    let reopened = Terrain::new(World::from_toml(&world.to_toml()).unwrap()).unwrap();
    let [kept, reopened] =
        [kept, reopened].map(|terrain| terrain.sample(pivot[0], pivot[1], 256.0 * 70.0 / 16.0));
    assert_eq!(kept, reopened);
    assert!((kept.height_m - before).abs() < 1.0, "{before} {kept:?}");
}

#[test]
fn a_stretched_world_that_wraps_has_no_seam() {
    let mut old = World::preset("classic").unwrap();
    old.set("wrap.mode", "both").unwrap();
    let mut world = old.clone();
    (world.noise.scale, world.noise.lacunarity) = (5000.0, 2.3);
    world.stretch_about([7.0e8, -12_345.0], &old);
    let half = world.wrap.period / 2.0;
    let terrain = Terrain::new(world).unwrap();
    let height = |x: f64, z: f64| terrain.sample(x, z, 1.0).height_m;
    assert!((height(half - 0.01, 77.0) - height(half + 0.01, 77.0)).abs() < 0.1);
    assert!((height(77.0, half - 0.01) - height(77.0, half + 0.01)).abs() < 0.1);
}
