//! The uplift model's continents, and what the settings do to them.

use farhills::{
    Grid, Terrain, World,
    world::{ErosionKind, presets},
};
use fastrand::Rng;

use crate::{land::*, random_worlds, rasters::*};

fn sea(terrain: &Terrain) -> f32 {
    terrain.world().sea_level_m() as f32
}

/// The mean size of the second differences along the rows.
fn bumpiness(heights: &[f32], width: usize) -> f32 {
    mean(
        heights
            .chunks(width)
            .flat_map(|row| row.windows(3))
            .map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()),
    )
}

#[test]
fn zero_is_on_land_for_every_seed_and_island() {
    let mut rng = Rng::with_seed(1);
    for shape in ["none", "none", "none", "round", "square", "mountain", "archipelago"].repeat(5) {
        let changes = format!("seed={} island.shape={shape}", rng.u64(..));
        let terrain = terrain("default", &changes);
        assert!(terrain.sample(0.0, 0.0, 4.0).height_m > sea(&terrain), "{changes}");
    }
}

#[test]
fn continents_with_plains_and_high_ranges_lie_in_one_ocean() {
    const SIDE: usize = 750;
    const REGION: usize = 12;
    for seed in 1..=2 {
        let terrain = terrain("default", &format!("seed={seed}"));
        let (land, sea) = (heights(&terrain, &square(2048.0, SIDE)), sea(&terrain));
        let seas = bodies(land.iter().map(|&height| height < sea).collect(), SIDE);
        let (all, ocean) =
            (seas.iter().map(Vec::len).sum::<usize>(), seas.iter().map(Vec::len).max().unwrap());
        assert!((25..55).contains(&(100 * all / land.len())) && ocean * 100 > all * 95, "{ocean} of {all}");
        let masses = bodies(land.iter().map(|&height| height >= sea).collect(), SIDE);
        assert!(masses.iter().filter(|mass| mass.len() < 100).count() > 100);
        assert!(masses.iter().filter(|mass| mass.len() > 10_000).count() >= 4);

        let corners =
            (0..SIDE / REGION).flat_map(|j| (0..SIDE / REGION).map(move |i| (j * SIDE + i) * REGION));
        let relief = |corner: usize| {
            let cells = (0..REGION).flat_map(|j| &land[corner + j * SIDE..][..REGION]).copied();
            let low = cells.clone().fold(f32::MAX, f32::min);
            (low > sea).then(|| cells.fold(0.0, f32::max) - low)
        };
        let reliefs: Vec<f32> = corners.filter_map(relief).collect();
        let share = |counts: fn(f32) -> bool| mean(reliefs.iter().map(|&metres| f32::from(counts(metres))));
        assert!(
            share(|metres| metres < 300.0) > 0.12 && share(|metres| metres > 2000.0) > 0.05,
            "seed {seed}"
        );
    }
}

#[test]
fn tile_borders_and_lattice_lines_have_the_same_character_as_the_rest() {
    // A tile is 128 cells of 125 m, which the samples halve, or meet.
    let terrain = terrain("default", "seed=1 continents.strength=0 erosion.rivers=0 erosion.lakes=0");
    for (cell, period) in [(125.0, 128), (3.906_25, 4)] {
        let land = heights(&terrain, &Grid::new([-512.0 * cell; 2], cell, 1026, 1024));
        let mut sums = vec![0.0; period];
        for (i, three) in land.chunks(1026).flat_map(|row| row.windows(3).enumerate()) {
            sums[i % period] += (three[0] - 2.0 * three[1] + three[2]).abs();
        }
        let usual = mean(sums.iter().copied());
        let mut parts = sums.chunks((period / 32).max(1)).map(|part| mean(part.iter().copied()) / usual);
        assert!(parts.all(|part| (part - 1.0).abs() < 0.15), "{sums:?}");
    }
}

#[test]
fn the_basic_sliders_keep_their_meaning() {
    let land = |changes: &str, cell: f64| {
        heights(&terrain("default", &format!("seed=1 continents.strength=0 {changes}")), &square(cell, 200))
    };
    let usual = land("", 32.0);
    for (key, less, more) in [("octaves", 4.0, 14.0), ("persistence", 0.3, 0.7), ("lacunarity", 1.5, 3.0)] {
        let both = |cell: f64| [less, more].map(|value| land(&format!("noise.{key}={value}"), cell));
        let ([smooth, rough], [before, after]) = (both(32.0), both(1000.0));
        assert!(1.5 * bumpiness(&smooth, 200) < bumpiness(&rough, 200), "{key}");
        assert!(mean_difference(&before, &after) < 0.1 * deviation(&before), "{key} moved the valleys");
    }
    assert!(mean_difference(&usual, &land("noise.scale=64000", 128.0)) < 0.05);
    let doubled: Vec<f32> = usual.iter().map(|height| 2.0 * height).collect();
    assert!(mean_difference(&doubled, &land("shape.height=12000", 32.0)) < 0.01);
    assert!(land("shape.exponent=3", 32.0).iter().zip(&usual).all(|(flatter, usual)| flatter < usual));
    assert_eq!(usual, land("water.level=0.3", 32.0));
    assert!(
        1.5 * bumpiness(&land("erosion.gullies=0", 32.0), 200)
            < bumpiness(&land("erosion.gullies=1", 32.0), 200)
    );
    assert!(
        bumpiness(&land("erosion.talus=20", 32.0), 200) < bumpiness(&land("erosion.talus=70", 32.0), 200)
    );
    assert!(mean(land("erosion.strength=1", 32.0)) < mean(usual.iter().copied()));
}

#[test]
fn a_change_keeps_what_erosion_it_can_and_gives_the_same_bits_as_a_fresh_start() {
    let (old, grid) = (terrain("default", ""), square(64.0, 40));
    heights(&old, &grid);
    let all = old.cached_bytes();
    for (change, kept) in [
        ("water.level=0.3", all..all + 1),
        ("shape.height=900", all..all + 1),
        ("shape.exponent=1.2", all..all + 1),
        ("noise.scale=17000", all..all + 1),
        ("terraces.mode=even", all..all + 1),
        ("noise.persistence=0.6", 1..all),
        ("noise.lacunarity=2.5", 1..all),
        ("noise.octaves=5", 1..all),
        ("erosion.gullies=0.9", 1..all),
        ("erosion.strength=0.6", 0..1),
        ("noise.contrast=2", 0..1),
        ("warp.strength=0.3", 0..1),
        ("seed=5", 0..1),
    ] {
        let fresh = terrain("default", change);
        let changed = old.with_world(fresh.world().clone()).unwrap();
        assert!(kept.contains(&changed.cached_bytes()), "{change}");
        assert_eq!(heights(&changed, &grid), heights(&fresh, &grid), "{change}");
    }
    let other_model = carved("default", "");
    assert_eq!(
        heights(&old.with_world(other_model.world().clone()).unwrap(), &grid),
        heights(&other_model, &grid)
    );
}

#[test]
fn an_island_of_any_size_fills_its_outline_and_has_open_sea_around_it() {
    for (shape, radius) in [("round", 500.0), ("round", 8000.0), ("square", 30_000.0), ("mountain", 17_000.0)]
    {
        let terrain =
            terrain("default", &format!("island.shape={shape} island.radius={radius} island.mix=0.9"));
        let (land, sea) = (heights(&terrain, &square(radius / 20.0, 120)), sea(&terrain));
        let radii =
            |i: usize| [i % 120, i / 120].map(|at| at.abs_diff(60)).into_iter().max().unwrap() as f32 / 20.0;
        let dry = |within: std::ops::Range<f32>| {
            mean((0..land.len()).filter(|&i| within.contains(&radii(i))).map(|i| f32::from(land[i] > sea)))
        };
        assert!(dry(0.0..0.4) > 0.97 && dry(1.2..9.0) == 0.0, "{shape} {radius}");
    }
}

#[test]
fn a_wrapped_world_repeats_with_its_rivers() {
    let terrain = terrain("default", "wrap.mode=both wrap.period=65536 warp.strength=0.3");
    for (corner, cell) in [(-2048.0, 16.0), (-40_960.0, 512.0)] {
        let [here, there] = [[0.0, 0.0], [65_536.0, -3.0 * 65_536.0]]
            .map(|shift| surface(&terrain, &Grid::new(shift.map(|by| corner + by), cell, 160, 160)).relief);
        assert!(deviation(&here.height) > 1.0 && mean_difference(&here.height, &there.height) < 0.001);
        assert!(wet(&here).contains(&true) && wet(&here) == wet(&there));
    }
}

#[test]
fn every_eroded_preset_is_on_the_uplift_model() {
    assert!(presets().iter().all(|preset| !preset.world().erosion.is_carving()));
    assert_eq!(World::default_preset().erosion.model, ErosionKind::Uplift);
    assert_eq!(World::from_toml("version = 1").unwrap().erosion.model, ErosionKind::Carved);
}

#[test]
fn a_carved_world_moves_to_uplift_with_its_look_and_its_height_over_the_sea() {
    let old = carved("canyon-mesas", "").world().clone();
    let new = old.with_uplift();
    let over_sea = |world: &World, share: f64| share * world.shape.height - world.sea_level_m();
    assert!((over_sea(&old, 1.0) - over_sea(&new, 1.0)).abs() < 1.0);
    assert!((over_sea(&old, old.terraces.heights[2]) - over_sea(&new, new.terraces.heights[2])).abs() < 1.0);
    assert_eq!((new.erosion.model, new.view.auto), (ErosionKind::Uplift, true));
    assert_eq!((&new.seed, &new.palette, &new.noise), (&old.seed, &old.palette, &old.noise));
    assert_eq!(new.with_uplift(), new);
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        random_worlds::world(&mut rng).with_uplift().validate().unwrap();
    }
}
