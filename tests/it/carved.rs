//! The carved model's erosion, rivers and lakes, as a user of the library sees them.

use std::sync::LazyLock;

use farhills::{Cancel, Grid, terrain::Relief};

use crate::{land::*, rasters::*};

/// The land of version 1's `alps`, as changes to its `default`.
const ALPS: &str = "seed=7 noise.scale=15000 noise.persistence=0.52 noise.contrast=1 warp.strength=0.12 \
    continents.strength=0 shape.exponent=1.9 shape.height=9000 water.level=0.06 erosion.lakes=0.8";

fn relief(changes: &str, grid: &Grid) -> Relief {
    carved("default", changes).relief(grid, &Cancel::new()).unwrap()
}

fn sea() -> f32 {
    static LEVEL: LazyLock<f32> = LazyLock::new(|| carved("default", "").world().sea_level_m() as f32);
    *LEVEL
}

#[test]
fn eroded_land_drains_where_plain_noise_ponds() {
    for seed in 1..=3 {
        for grid in [square(64.0, 500), square(8.0, 500), Grid::new([-15_021.0, -14_990.0], 64.0, 500, 500)] {
            let share = ponded(&relief(&format!("seed={seed}"), &grid), 500, sea());
            assert!(share < 0.005, "seed {seed}, {grid:?}: {share}");
        }
    }
    assert!(ponded(&relief("seed=1 erosion.strength=0", &square(64.0, 500)), 500, sea()) > 0.03);
}

#[test]
fn no_strength_is_the_plain_land_and_a_little_changes_little() {
    let grid = square(64.0, 128);
    let at = |strength: f32| relief(&format!("erosion.strength={strength}"), &grid).height;
    let plain = at(0.0);
    assert_eq!(plain, relief("erosion.strength=0 erosion.rivers=1 erosion.talus=20", &grid).height);
    let [slight, some, full] = [0.005, 0.1, 0.5].map(|strength| mean_difference(&plain, &at(strength)));
    assert!(0.0 < slight && slight < 0.03 * full && slight < some && some < full);
    assert!(mean_difference(&at(0.199), &at(0.201)) < 0.02 * full);
}

#[test]
fn all_fresh_water_joins_the_sea_or_a_level_lake() {
    const SIDE: usize = 900;
    for seed in 1..=3 {
        let land = relief(&format!("seed={seed}"), &square(16.0, SIDE));
        let mut fresh = 0;
        for body in bodies(wet(&land), SIDE) {
            let lowest = body.iter().map(|&i| land.water_level[i]).fold(f32::MAX, f32::min);
            let level_samples = body.iter().filter(|&&i| land.water_level[i] == lowest).count();
            let leaves = body.iter().any(|&i| is_on_rim(i, SIDE));
            assert!(
                leaves || lowest <= sea() || level_samples > 200 || level_samples == body.len(),
                "seed {seed}: {}",
                body[0]
            );
            fresh += body.iter().filter(|&&i| land.water_level[i] > sea()).count();
        }
        assert!(fresh > 1000, "seed {seed}");
    }
}

#[test]
fn a_river_stays_in_place_as_detail_grows() {
    let (coarse, fine) = (relief("seed=1", &square(64.0, 128)), relief("seed=1", &square(8.0, 1024)));
    let rivers: Vec<usize> = (0..128 * 128)
        .filter(|&i| coarse.water_depth(i) > 0.0 && coarse.water_level[i] > sea() && !is_on_rim(i, 128))
        .collect();
    let is_wet_nearby = |&&i: &&usize| {
        let near = |along: usize| 8 * along - 7..=8 * along + 7;
        near(i / 128).any(|row| near(i % 128).any(|column| fine.water_depth(row * 1024 + column) > 0.0))
    };
    assert!(rivers.len() > 50 && rivers.iter().filter(is_wet_nearby).count() * 100 >= rivers.len() * 98);
}

#[test]
fn tile_borders_have_the_same_character_as_the_rest() {
    let land = relief("seed=1 water.level=0", &Grid::new([0.0; 2], 64.0, 1025, 768)).height;
    let mut bumpiness = [0.0; 128];
    for row in land.chunks_exact(1025) {
        for (i, three) in row.windows(3).enumerate() {
            bumpiness[(i + 1) % 128] += (three[0] - 2.0 * three[1] + three[2]).abs();
        }
    }
    let usual = mean(bumpiness);
    assert!(
        bumpiness.chunks(4).all(|four| (mean(four.iter().copied()) / usual - 1.0).abs() < 0.12),
        "{bumpiness:?}"
    );
}

#[test]
fn land_beside_fresh_water_is_wetter_and_flatter_and_holds_more_sediment() {
    let land = surface(&carved("default", "seed=1 climate.moisture_variation=0"), &square(32.0, 512));
    let is_fresh = |i: usize| land.relief.water_depth(i) > 0.0 && land.relief.water_level[i] > sea();
    let dry = (0..512 * 512).filter(|&i| land.relief.water_depth(i) == 0.0);
    let (banks, rest): (Vec<usize>, Vec<usize>) = dry.partition(|&i| neighbours(i, 512).any(is_fresh));
    let more_on_banks = |value: &dyn Fn(usize) -> f32| {
        mean(banks.iter().map(|&i| value(i))) - mean(rest.iter().map(|&i| value(i)))
    };
    assert!(more_on_banks(&|i| land.moisture[i]) > 0.08);
    assert!(more_on_banks(&|i| land.normal[i][1]) > 0.0 && more_on_banks(&|i| land.relief.sediment[i]) > 0.0);
}

#[test]
fn each_control_does_what_it_says() {
    let fresh_samples = |changes: &str, cell: f64| {
        let land = relief(&format!("seed=1 {changes}"), &square(cell, 400));
        (0..400 * 400).filter(|&i| land.water_depth(i) > 0.0 && land.water_level[i] > sea()).count()
    };
    let rivers = |changes: &str| fresh_samples(&format!("erosion.lakes=0 {changes}"), 32.0);
    assert!(
        rivers("erosion.rivers=0") < rivers("erosion.rivers=0.3")
            && rivers("erosion.rivers=0.3") < rivers("erosion.rivers=1")
    );
    assert!(rivers("erosion.river_width=4") > rivers("") * 3 / 2);
    assert!(
        fresh_samples("erosion.rivers=0 erosion.lakes=1", 256.0)
            > 5 * fresh_samples("erosion.rivers=0 erosion.lakes=0", 256.0)
    );
    let steepest = |talus: u32| {
        let mut normal_y: Vec<f32> =
            surface(&carved("default", &format!("{ALPS} erosion.talus={talus}")), &square(32.0, 256))
                .normal
                .iter()
                .map(|normal| normal[1])
                .collect();
        normal_y.sort_by(f32::total_cmp);
        normal_y[normal_y.len() / 50].acos().to_degrees()
    };
    assert!(steepest(25) + 10.0 < steepest(70));
    let gullied = |amount: u32| relief(&format!("seed=1 erosion.gullies={amount}"), &square(4.0, 128)).height;
    assert!(mean_difference(&gullied(0), &gullied(1)) > 0.02);
}

#[test]
fn erosion_follows_the_scale() {
    let land = |factor: f64| {
        let changes = format!("seed=1 noise.scale={} shape.height={}", 14_000.0 * factor, 6500.0 * factor);
        let relief = relief(&changes, &square(64.0 * factor, 300));
        let sea = sea() * factor as f32;
        let fresh = (0..90_000)
            .filter(|&i| relief.water_depth(i) > 0.0 && relief.water_level[i] > sea + 0.01)
            .count();
        (relief.height.iter().map(|height| height / factor as f32).collect::<Vec<_>>(), fresh)
    };
    let (usual, small, large) = (land(1.0), land(1.0 / 32.0), land(2.0));
    for other in [small, large] {
        assert!(mean_difference(&usual.0, &other.0) < 0.2 * deviation(&usual.0) && other.1 > usual.1 / 3);
    }
}
