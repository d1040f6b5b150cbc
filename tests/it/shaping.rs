//! The property that defines each way of shaping the land.

use std::collections::BTreeSet;

use farhills::{Grid, Terrain, World, world::ShapeSettings};

use crate::land::*;

/// Classic land whose height in metres is its noise, from 0 to 1.
fn unit(changes: &str, grid: &Grid) -> Vec<f32> {
    heights(&terrain("classic", &format!("shape.height=1 shape.exponent=1 {changes}")), grid)
}

#[test]
fn height_is_the_gained_noise_to_the_exponent_and_peaks_keep_rising() {
    let grid = square(300.0, 120);
    let mut pairs: Vec<(f32, f32)> =
        unit("", &grid).into_iter().zip(unit("shape.gain=1.8 shape.exponent=2.5", &grid)).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (low, high): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|&(_, height)| height < 0.7);
    assert!(
        low.len() > 1000
            && low.iter().all(|(noise, height)| ((noise * 1.8).powf(2.5) - height).abs() < 1.0e-4)
    );
    let peaks: Vec<f32> = high.iter().step_by(100).map(|pair| pair.1).collect();
    assert!(peaks.len() > 20 && peaks.is_sorted_by(|a, b| a < b) && peaks[peaks.len() - 1] < 1.0);
}

#[test]
fn the_plateau_curve_follows_its_polynomial() {
    let (grid, mut world) = (
        square(300.0, 120),
        terrain("classic", "shape.height=1 shape.exponent=1 noise.contrast=4").world().clone(),
    );
    world.shape.curve = ShapeSettings::plateau_curve();
    for (x, y) in
        unit("noise.contrast=4", &grid).into_iter().zip(heights(&Terrain::new(world).unwrap(), &grid))
    {
        let expected = 0.7 * x + 16.2 * x.powi(2) - 69.76 * x.powi(3) + 94.76 * x.powi(4) - 41.07 * x.powi(5);
        assert!((y - expected.clamp(0.0, 1.0)).abs() < 0.02, "{x} gives {y}, not {expected}");
    }
}

#[test]
fn hard_terraces_lie_only_on_their_steps_and_soft_ones_lean_toward_them() {
    let grid = square(200.0, 200);
    let levels = |changes: &str| {
        unit(changes, &grid).iter().map(|height| (height * 1000.0).round() as u32).collect::<BTreeSet<_>>()
    };
    assert!(
        levels("terraces.mode=even terraces.steps=10 terraces.hardness=1")
            .is_superset(&[300, 400, 500, 600].into())
    );
    assert!(
        levels("terraces.mode=even terraces.steps=10 terraces.hardness=1")
            .iter()
            .all(|level| level % 100 == 0)
    );
    assert_eq!(
        levels("terraces.mode=custom terraces.heights=[0.45,0.52] terraces.hardness=1"),
        [0, 450, 520].into()
    );
    let off_step = |changes: &str| {
        mean(unit(changes, &grid).iter().map(|height| (height * 10.0 - (height * 10.0).round()).abs()))
    };
    let soft = |hardness: f32| {
        off_step(&format!("terraces.mode=even terraces.steps=10 terraces.hardness={hardness}"))
    };
    assert!(off_step("") > soft(0.0) && soft(0.0) > soft(0.5) && soft(0.5) > soft(0.9));
}

#[test]
fn islands_follow_their_formulas_and_end_in_open_sea() {
    type Distance = fn(f32, f32) -> f32;
    let shapes: [(&str, Distance); 3] = [
        ("square", |x, z| 1.0 - (1.0 - x * x) * (1.0 - z * z)),
        ("round", |x, z| ((x * x + z * z) / 2f32.sqrt()).min(1.0)),
        ("mountain", |x, z| 1.0 - (1.0 - x.hypot(z).min(1.0)).powi(2)),
    ];
    for (shape, distance) in shapes {
        let (grid, island) =
            (square(100.0, 100), format!("island.shape={shape} island.radius=5000 island.mix=0.4"));
        for (i, (noise, height)) in unit("", &grid).into_iter().zip(unit(&island, &grid)).enumerate() {
            let d = distance(grid.x(i % 100) as f32 / 5000.0, grid.z(i / 100) as f32 / 5000.0);
            assert!(d > 0.7 || (height - (noise + (1.0 - d - noise) * 0.4)).abs() < 1.0e-4, "{shape}");
        }
        for far in [[6000.0, -50_000.0], [-1.0e9, 1.0e9]] {
            assert!(
                unit(&format!("{island} island.mix=0.05"), &Grid::new(far, 500.0, 200, 200))
                    .iter()
                    .all(|&height| height < 0.2)
            );
        }
    }
}

#[test]
fn an_archipelago_has_islands_everywhere_and_no_cliff_between_its_squares() {
    for origin in [0.0, -1.0e9] {
        let land =
            unit("island.shape=archipelago island.radius=2000", &Grid::new([origin; 2], 1.0, 400_000, 1));
        let coasts = land
            .iter()
            .step_by(20)
            .collect::<Vec<_>>()
            .windows(2)
            .filter(|pair| *pair[0] < 0.2 && *pair[1] >= 0.2)
            .count();
        assert!(coasts > 25 && land.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.01));
    }
}

#[test]
fn continents_make_distant_regions_differ() {
    let regional_spread = |changes: &str| {
        let regions = (0..40)
            .map(|region| unit(changes, &Grid::new([f64::from(region) * 37_000.0, 0.0], 600.0, 32, 32)));
        let (heights, reliefs): (Vec<f32>, Vec<f32>) =
            regions.map(|land| (mean(land.iter().copied()), deviation(&land))).unzip();
        (deviation(&heights), deviation(&reliefs))
    };
    let (even, varied) = (regional_spread(""), regional_spread("continents.strength=1"));
    assert!(varied.0 > 3.0 * even.0 && varied.1 > 1.5 * even.1, "{even:?} {varied:?}");
}

#[test]
fn a_wrapping_world_repeats_exactly_in_every_layer() {
    let everything = "warp.strength=0.3 caves.enabled=true wrap.period=50000 climate.pole_distance=9000";
    for (preset, changes, cell) in
        [("default", everything, 8.0), ("archipelago", everything, 40.0), ("tileable", "", 16.0)]
    {
        for (mode, south) in [("both", -2.0), ("east-west", 0.0)] {
            let terrain = terrain(preset, &format!("{changes} wrap.mode={mode}"));
            let period = terrain.world().wrap.period;
            let [here, there] = [[0.0, 0.0], [3.0, south]]
                .map(|[x, z]| Grid::new([x * period - 300.0, z * period - 500.0], cell, 64, 64));
            let (a, b) = (surface(&terrain, &here), surface(&terrain, &there));
            assert!((0..here.len()).all(|i| layers_at(&a, i) == layers_at(&b, i)), "{preset} {mode}");
            assert_eq!(
                terrain.cave_openings(&here, &Default::default()),
                terrain.cave_openings(&there, &Default::default())
            );
        }
    }
    let cylinder = terrain("classic", "wrap.mode=east-west");
    assert_ne!(cylinder.sample(0.0, 0.0, 8.0).height_m, cylinder.sample(0.0, 32768.0, 8.0).height_m);
}

#[test]
fn wrapping_leaves_no_seam_and_takes_no_contrast() {
    for basis in ["perlin", "simplex", "value-quintic", "worley"] {
        for period in [3000.0, 100_001.0] {
            let changes = format!(
                "noise.basis={basis} noise.scale=4000 warp.strength=0.1 wrap.period={period} wrap.mode=both"
            );
            // Positions fold over at half a period, and lattice points anywhere.
            for (width, height) in [(40_000, 1), (1, 40_000)] {
                let line = unit(&changes, &Grid::new([-7.0, 9.0], period / 39_000.0, width, height));
                let steps: Vec<f32> = line.windows(2).map(|pair| (pair[0] - pair[1]).abs()).collect();
                assert!(
                    steps.iter().all(|&step| step < 12.0 * mean(steps.iter().copied().step_by(400))),
                    "{basis} {period}"
                );
            }
        }
        let contrast = |mode: &str| {
            deviation(&unit(
                &format!("noise.basis={basis} noise.scale=2000 wrap.period=64000 wrap.mode={mode}"),
                &square(250.0, 256),
            ))
        };
        assert!((contrast("both") / contrast("none") - 1.0).abs() < 0.06, "{basis}");
    }
}

#[test]
fn seeds_give_unrelated_land() {
    let land = |seed: &str| {
        let mut world = World::default();
        world.set("seed", seed).unwrap();
        heights(&Terrain::new(world).unwrap(), &square(2000.0, 40))
    };
    let lands = ["0", "1", "-1", "4294967296", "9223372036854775808", "fjord", ""].map(land);
    for (index, first) in lands.iter().enumerate() {
        assert!(lands[..index].iter().all(|second| mean_difference(first, second) > 100.0));
    }
}
