//! The `noise` crate as the source of the land, and the land as one of its functions.

use farhills::{Cancel, Grid, Terrain, World, world::NoiseSource};
use noise::{Abs, Constant, NoiseFn, Perlin, Worley};

use crate::{land::*, rasters::*};

/// Rises from the west to the east.
struct Ramp;

impl NoiseFn<f64, 2> for Ramp {
    fn get(&self, [x, _]: [f64; 2]) -> f64 {
        x
    }
}

fn sourced(plain: &Terrain, source: NoiseSource) -> Terrain {
    let mut world = plain.world().clone();
    world.noise_source = Some(source);
    plain.with_world(world).unwrap()
}

#[test]
fn without_erosion_the_land_is_the_function() {
    let land =
        sourced(&terrain("classic", "shape.exponent=1 shape.height=1000"), NoiseSource::new(Ramp, 500.0));
    let line = heights(&land, &Grid::new([-750.0, 33.0], 250.0, 7, 1));
    assert!(mean_difference(&line, &[0.0, 0.0, 250.0, 500.0, 750.0, 1000.0, 1000.0]) < 0.01, "{line:?}");
}

#[test]
fn the_uplift_model_gives_it_a_coast_valleys_rivers_and_biomes() {
    let plain = terrain("default", "wind.rain=0 climate.moisture=0.75");
    heights(&plain, &square(500.0, 8));
    let (land, sea) =
        (sourced(&plain, NoiseSource::new(Ramp, 100_000.0)), plain.world().sea_level_m() as f32);
    let strip = |x: f64| heights(&land, &Grid::new([x, -20_000.0], 500.0, 20, 80));
    assert!(strip(-50_000.0).iter().all(|&height| height < sea));
    assert!(mean(strip(60_000.0)) > mean(strip(15_000.0)) + 300.0 && mean(strip(15_000.0)) > sea);
    let hills = surface(&land, &Grid::new([25_000.0, 0.0], 12.0, 500, 500));
    assert!(wet(&hills.relief).iter().filter(|&&is_wet| is_wet).count() > 300);
    assert!(ponded(&hills.relief, 500, sea) < 0.02);
    assert!(hills.biome.iter().any(|&biome| biome != hills.biome[0]));
}

#[test]
fn the_carved_model_erodes_it() {
    let source = NoiseSource::new(Perlin::new(3), 30_000.0);
    let [eroded, plain] =
        ["", "erosion.strength=0"].map(|changes| sourced(&carved("default", changes), source.clone()));
    let grid = square(200.0, 200);
    let [new, old] = [&eroded, &plain].map(|land| heights(land, &grid));
    let difference = mean_difference(&new, &old);
    assert!(difference > 0.5 && difference < 0.5 * deviation(&old), "{difference}");
}

#[test]
fn a_function_that_threads_cannot_share_is_made_for_each_block() {
    let land = sourced(&terrain("classic", ""), NoiseSource::made_by(|| Worley::new(1), 300.0));
    let whole = heights(&land, &square(50.0, 40));
    let row = std::thread::spawn(move || heights(&land, &square(50.0, 40).window(0, 7, 40, 1)));
    assert!(row.join().unwrap() == whole[7 * 40..8 * 40] && deviation(&whole) > 10.0);
}

#[test]
fn values_that_are_no_numbers_give_sound_land() {
    for plain in [terrain("classic", ""), terrain("default", ""), terrain("tileable", "")] {
        for (value, unit_m) in [(f64::NAN, 1000.0), (f64::INFINITY, 0.0), (-1.0e300, f64::NAN)] {
            let land = sourced(&plain, NoiseSource::new(Constant::new(value), unit_m));
            assert!(heights(&land, &square(300.0, 9)).iter().all(|height| height.is_finite()));
        }
    }
}

#[test]
fn a_terrain_is_a_function_from_minus_one_to_one() {
    let land = Terrain::new(World::preset("classic").unwrap()).unwrap();
    let height = land.heights(&Grid::new([120.5, -77.0], 1.0, 1, 1), &Cancel::new()).unwrap()[0];
    let value = 2.0 * f64::from(height) / land.world().shape.height - 1.0;
    assert_eq!([land.get([120.5, -77.0]), land.get([120.5, -77.0, 9.0])], [value; 2]);
    assert_eq!(Abs::new(&land).get([120.5, -77.0]), value.abs());
    assert!(land.get([f64::NAN, f64::INFINITY]).is_finite());
}
