//! The land on and around an imported raster.

use std::fs;

use farhills::{
    Cancel, Grid, Terrain, World,
    world::{Stroke, Tool},
};

use crate::{land::*, rasters::*, shell::Shell};

const SIDE: usize = 201;
const CELL_M: f64 = 30.0;
const CORNER_M: f64 = -3000.0;

/// Where the floor of the valley lies.
fn thalweg_x(z: f64) -> f64 {
    500.0 * (z / 900.0).sin()
}

/// A winding valley that falls to the south, with spurs on its sides.
fn valley(x: f64, z: f64) -> f64 {
    let aside = (x - thalweg_x(z)).abs();
    400.0 - 0.03 * z + aside * (0.3 + 0.04 * (z / 170.0).sin())
}

/// The samples of the file.
fn samples() -> Grid {
    Grid::new([CORNER_M; 2], CELL_M, SIDE, SIDE)
}

fn values(height: fn(f64, f64) -> f64) -> Vec<f32> {
    let grid = samples();
    (0..grid.len()).map(|i| height(grid.x(i % SIDE), grid.z(i / SIDE)).round() as f32).collect()
}

/// The folder holds the raster, so it must outlive the terrain's first use.
fn imported(height: fn(f64, f64) -> f64, flags: &str) -> (Terrain, Shell) {
    let shell = Shell::new();
    let text: Vec<String> = values(height).iter().map(f32::to_string).collect();
    let header = format!("ncols {SIDE}\nnrows {SIDE}\nxllcorner 5000\nyllcorner 5000\ncellsize {CELL_M}\n");
    fs::write(shell.path("land.asc"), header + &text.join(" ")).unwrap();
    shell.run(&format!("import land.asc -o land.toml --set climate.moisture=0.8 {flags}"));
    (Terrain::new(World::open(shell.path("land.toml")).unwrap()).unwrap(), shell)
}

fn over_sea(terrain: &Terrain, grid: &Grid) -> Vec<f32> {
    heights(terrain, grid).into_iter().map(|height| height - terrain.world().sea_level_m() as f32).collect()
}

fn changed(terrain: &Terrain, change: impl FnOnce(&mut World)) -> Terrain {
    let mut world = terrain.world().clone();
    change(&mut world);
    terrain.with_world(world).unwrap()
}

#[test]
fn a_survey_is_exact_without_detail_and_true_at_its_own_cell_with_it() {
    let (land, _folder) = imported(valley, "");
    let (bare, file) = (changed(&land, |world| world.source.detail = 0.0), values(valley));
    assert!(over_sea(&bare, &samples()).iter().zip(&file).all(|(made, own)| (made - own).abs() < 0.01));
    let error = mean_difference(&over_sea(&land, &samples()), &file);
    assert!(error < 1.5, "{error}");

    let fine = Grid::new([1200.0, 300.0], 1.0, 300, 300);
    let added: Vec<f32> =
        heights(&land, &fine).iter().zip(heights(&bare, &fine)).map(|(a, b)| a - b).collect();
    assert!((0.2..4.0).contains(&deviation(&added)), "{}", deviation(&added));
}

#[test]
fn the_river_of_a_survey_lies_in_its_valley_and_falls() {
    let (land, _folder) = imported(valley, "");
    let mut above = f32::MAX;
    for z in (0..=2500).step_by(250).map(f64::from) {
        let section = land.relief(&Grid::new([thalweg_x(z) - 60.0, z], 1.0, 121, 1), &Cancel::new()).unwrap();
        let deepest = (0..121).min_by(|&a, &b| section.height[a].total_cmp(&section.height[b])).unwrap();
        assert!(section.water_depth(deepest) > 0.0 && section.water_level[deepest] < above, "at {z}");
        above = section.water_level[deepest];
    }
}

#[test]
fn a_survey_runs_on_into_made_land_without_a_step() {
    let (land, _folder) = imported(valley, "");
    for z in [-2000.0, 0.0, 2000.0] {
        let line = heights(&land, &Grid::new([2000.0, z], 10.0, 3000, 1));
        assert!(line.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 25.0), "at {z}");
    }
    let around = land.relief(&Grid::new([-7500.0; 2], CELL_M, 500, 500), &Cancel::new()).unwrap();
    let share = ponded(&around, 500, land.world().sea_level_m() as f32);
    assert!(share < 0.03, "{share}");
    assert!(deviation(&heights(&land, &Grid::new([30_000.0, 0.0], 100.0, 80, 80))) > 10.0);
}

#[test]
fn strokes_are_drawn_on_a_survey_and_requests_agree() {
    let (land, _folder) = imported(valley, "");
    let stroke = Stroke::new(Tool::Mountain, vec![[1500.0, -1000.0]], 800.0, 500.0);
    let drawn = changed(&land, |world| world.strokes.push(stroke));
    let grid = Grid::new([1000.0, -1500.0], 10.0, 250, 100);
    let whole = surface(&drawn, &grid);
    assert!(whole.relief.height.iter().zip(heights(&land, &grid)).any(|(new, old)| new - old > 350.0));
    let part = surface(&Terrain::new(drawn.world().clone()).unwrap(), &grid.window(170, 0, 80, 100));
    (0..8000).for_each(|i| assert_eq!(layers_at(&part, i), layers_at(&whole, i / 80 * 250 + 170 + i % 80)));
}

#[test]
fn a_survey_above_the_worlds_top_is_kept_by_uplift_and_cut_flat_by_the_carved_model() {
    let (terrain, _shell) = imported(valley, "--set source.detail=0");
    let height_m = |model: &str| {
        let low = changed(&terrain, |world| {
            world.shape.height = 200.0;
            world.set("erosion.model", model).unwrap();
        });
        heights(&low, &Grid::new([0.0; 2], CELL_M, 1, 1))[0]
    };
    // The file says 400 m there, and its zero lies at 40 m.
    assert!((height_m("uplift") - 440.0).abs() < 0.01, "{}", height_m("uplift"));
    assert_eq!(height_m("carved"), 200.0);
}

#[test]
fn random_worlds_on_a_raster_give_sound_land() {
    let (terrain, _shell) = imported(valley, "");
    let (real, mut rng) = (&terrain.world().source, fastrand::Rng::with_seed(5));
    for _ in 0..12 {
        let mut world = crate::random_worlds::world(&mut rng);
        let source = &mut world.source;
        (source.file, source.digest) = (real.file.clone(), real.digest.clone());
        (source.format, source.encoding, source.columns) = (real.format, real.encoding, real.columns);
        // Heights beyond 100 km are refused.
        (source.scale, source.offset) = (source.scale / 2.0e4, source.offset / 1.0e5);
        let grid = Grid::new([source.x, source.z], 2f64.powf(rng.f64() * 12.0 - 2.0), 17, 17);
        crate::purity::assert_sound(&Terrain::new(world).unwrap(), &grid);
    }
}

#[test]
fn a_sketch_steers_the_land_and_is_eroded() {
    let cone = |x: f64, z: f64| 700.0 - 0.35 * x.hypot(z);
    let (land, _folder) = imported(cone, "--sketch");
    let ring = |radius: f64| {
        let at = |turn: f64| land.sample(radius * turn.cos(), radius * turn.sin(), 16.0).height_m;
        (0..63).map(|step| at(f64::from(step) / 10.0) - land.world().sea_level_m() as f32).collect::<Vec<_>>()
    };
    assert!(mean(ring(300.0)) > 350.0 && mean(ring(2900.0)) < 0.0);
    assert!(deviation(&ring(1000.0)) > 20.0);
}
