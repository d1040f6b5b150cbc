//! Terrain is a pure and total function of the world, the place and the cell.

use farhills::{Cancel, Cancelled, Grid, Terrain, world::presets};
use fastrand::Rng;

use crate::{land::*, random_worlds};

#[test]
fn overlapping_requests_agree_at_negative_and_huge_coordinates() {
    let presets = ["classic", "desert", "terraced-model", "archipelago", "tileable", "default"];
    let old = ["archipelago", "default"].map(|preset| (preset, carved(preset, "")));
    for (preset, terrain) in presets.map(|preset| (preset, terrain(preset, ""))).into_iter().chain(old) {
        for (origin, cell) in
            [([-1000.5, -77.25], 3.0), ([1.0e9 - 900.0, -1.0e9], 1.0), ([-64_000.0, 0.0], 100.0)]
        {
            let whole = surface(&terrain, &Grid::new(origin, cell, 70, 50));
            let part = surface(
                &terrain,
                &Grid::new([origin[0] + 37.0 * cell, origin[1] + 11.0 * cell], cell, 21, 60),
            );
            for (i, j) in (0..39).flat_map(|j| (0..21).map(move |i| (i, j))) {
                assert_eq!(
                    layers_at(&whole, (j + 11) * 70 + i + 37),
                    layers_at(&part, j * 21 + i),
                    "{preset} {origin:?}"
                );
            }
        }
    }
}

#[test]
fn threads_and_the_order_of_requests_change_no_bit() {
    assert_strips_agree(|| terrain("default", "seed=2"));
    assert_strips_agree(|| carved("default", ""));
}

fn assert_strips_agree(terrain: fn() -> Terrain) {
    let grid = Grid::new([1.0e9 - 9000.0, -3000.0], 16.0, 512, 256);
    let whole = surface(&terrain(), &grid);
    assert!(deviation(&whole.relief.height) > 5.0);
    let shared = terrain();
    std::thread::scope(|scope| {
        for strip in (0..8).rev() {
            let (shared, whole) = (&shared, &whole);
            scope.spawn(move || {
                let part = surface(shared, &grid.window(64 * strip as i64, 0, 64, 256));
                for i in (0..64 * 256).step_by(7) {
                    assert_eq!(layers_at(&part, i), layers_at(whole, i / 64 * 512 + 64 * strip + i % 64));
                }
            });
        }
    });
}

#[test]
fn the_land_is_as_detailed_a_million_kilometres_out() {
    let terrain = terrain("classic", "noise.scale=200 noise.octaves=7 shape.height=50");
    let bumpiness = |x: f64| {
        let line = heights(&terrain, &Grid::new([x, x], 0.5, 40_000, 1));
        mean(line.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()))
    };
    assert!((bumpiness(-1.0e9) / bumpiness(0.0) - 1.0).abs() < 0.15);
}

#[test]
fn heights_are_finite_at_every_combination_of_the_basic_sliders_limits() {
    let limits = [
        ("noise.scale", ["10", "200000"]),
        ("noise.octaves", ["1", "16"]),
        ("noise.persistence", ["0", "1"]),
        ("noise.lacunarity", ["1", "4"]),
        ("shape.exponent", ["0.1", "8"]),
        ("shape.height", ["1", "20000"]),
        ("water.level", ["0", "1"]),
    ];
    let mut uplift = terrain("default", "");
    for corner in 0..1 << limits.len() {
        let changes: String = limits
            .iter()
            .enumerate()
            .map(|(bit, (key, ends))| format!("{key}={} ", ends[corner >> bit & 1]))
            .collect();
        for origin in [[0.0, 0.0], [-1.0e9, 1.0e9]] {
            assert_sound(&terrain("classic", &changes), &Grid::new(origin, 0.3, 9, 9));
        }
        // Each world keeps what it can of the erosion of the one before.
        uplift = uplift.with_world(terrain("default", &changes).world().clone()).unwrap();
        assert_sound(&uplift, &square(0.3, 9));
    }
}

#[test]
fn random_worlds_give_sound_land_within_the_cache_cap() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let terrain = Terrain::with_cache_limit(random_worlds::generated(&mut rng), 40_000_000).unwrap();
        let view = terrain.opening_view();
        let grid = Grid::new([view.x, view.z], 2f64.powf(rng.f64() * 12.0 - 2.0), 33, 33);
        assert_sound(&terrain, &grid);
        assert!(terrain.cave_openings(&grid, &Cancel::new()).unwrap().iter().all(|metres| !metres.is_nan()));
        assert!(terrain.cached_bytes() <= 40_000_000 && !terrain.legend().entries.is_empty());
    }
}

pub fn assert_sound(terrain: &Terrain, grid: &Grid) {
    let (land, world) = (surface(terrain, grid), terrain.world());
    let relief = &land.relief;
    assert!(
        relief.height.iter().all(|&height| (0.0..=world.shape.height as f32).contains(&height)),
        "{}",
        world.to_toml()
    );
    let layers = [
        &relief.flow,
        &relief.sediment,
        &relief.wetness,
        &land.moisture,
        &land.temperature,
        land.colour.as_flattened(),
    ];
    assert!(layers.iter().all(|layer| layer.iter().all(|value| value.is_finite())), "{}", world.to_toml());
    assert!(
        land.normal.iter().all(|&normal| glam::Vec3::from(normal).is_normalized()),
        "{}",
        world.to_toml()
    );
}

#[test]
fn strange_grids_are_harmless() {
    for preset in presets() {
        let terrain = Terrain::new(preset.world()).unwrap();
        for (width, height) in [(0, 0), (0, 3), (3, 0)] {
            assert!(surface(&terrain, &Grid::new([0.0; 2], 900.0, width, height)).colour.is_empty());
        }
        assert!(terrain.sample(f64::NAN, f64::INFINITY, 1.0e300).height_m.is_finite());
    }
    assert!(terrain("default", "").sample(f64::NAN, f64::INFINITY, 0.0).height_m.is_finite());
}

#[test]
fn a_cancelled_request_stops() {
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(terrain("default", "").heights(&square(4.0, 64), &cancel), Err(Cancelled));
}

#[test]
fn only_a_change_of_heights_drops_the_carved_erosion() {
    let terrain = carved("default", "");
    heights(&terrain, &square(512.0, 8));
    let kept_after = |key: &str, value: &str| {
        let mut world = terrain.world().clone();
        world.set(key, value).unwrap();
        terrain.with_world(world).unwrap().cached_bytes() > 0
    };
    assert!(
        kept_after("climate.season", "1")
            && kept_after("caves.enabled", "true")
            && !kept_after("water.level", "0.3")
    );
}

#[test]
fn the_first_view_of_any_seed_without_uplift_is_above_ground_and_has_land_and_water() {
    for (preset, seed) in ["classic", "default", "archipelago"]
        .into_iter()
        .flat_map(|preset| (100..106).map(move |seed| (preset, seed)))
    {
        let terrain = carved(preset, &format!("seed={seed}"));
        let (view, sea) = (terrain.opening_view(), terrain.world().sea_level_m() as f32);
        let ground = |x: f64, z: f64| terrain.sample(x, z, terrain.coarse_cell().max(64.0)).height_m;
        assert!(f64::from(ground(view.x, view.z).max(sea)) < view.y, "{preset} {seed}");
        let mut ahead = Vec::new();
        for (aside, step) in
            [-25.0, 0.0, 25.0].into_iter().flat_map(|aside| (1..40).map(move |step| (aside, step)))
        {
            let ((sin, cos), metres) = (f64::to_radians(view.yaw + aside).sin_cos(), f64::from(step) * 300.0);
            ahead.push(ground(view.x + sin * metres, view.z - cos * metres));
        }
        assert!(
            ahead.iter().any(|&height| height < sea) && ahead.iter().any(|&height| height > sea + 150.0),
            "{preset} {seed}"
        );
    }
}
