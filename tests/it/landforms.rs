//! Each great landform has the shape that makes it one.

use farhills::{
    Cancel, Grid, Terrain, World,
    ecology::Biome,
    terrain::{PlaceKind, Surface},
    world::settings,
};

use crate::{land::*, rasters::*};

fn landform_keys() -> impl Iterator<Item = &'static str> {
    settings().iter().map(|setting| setting.key).filter(|key| key.starts_with("landforms."))
}

fn degrees(land: &Surface, i: usize) -> f32 {
    land.normal[i][1].acos().to_degrees()
}

fn share(land: &Surface, counts: impl Fn(usize) -> bool) -> f32 {
    mean((0..land.biome.len()).map(|i| f32::from(counts(i))))
}

fn sea(terrain: &Terrain) -> f32 {
    terrain.world().sea_level_m() as f32
}

#[test]
fn they_are_off_in_old_files_and_do_nothing_on_the_carved_model() {
    let old = World::from_toml("version = 1").unwrap();
    let all: String = landform_keys().chain(["wind.rain"]).map(|key| format!("{key}=1 ")).collect();
    assert_eq!((&old.landforms, old.wind.rain), (&Default::default(), 0.0));
    assert!(landform_keys().all(|key| farhills::world::setting(key).unwrap().to_toml(&old) == "0.0"));
    let [plain, asked] = ["", &all].map(|changes| surface(&carved("desert", changes), &square(64.0, 40)));
    assert!(
        (0..1600).all(|i| layers_at(&plain, i) == layers_at(&asked, i) && plain.cover[i] == asked.cover[i])
    );
}

#[test]
fn each_control_makes_its_landform_more_common() {
    let none: String = landform_keys().map(|key| format!("{key}=0 ")).collect();
    for key in landform_keys() {
        // The small ones show only on finer grids, which are laid over a steep coast.
        let (base, grid) = match key {
            "landforms.waterfalls" | "landforms.sea_cliffs" | "landforms.beaches" => {
                ("continents.strength=0 island.shape=archipelago island.radius=30000", square(200.0, 400))
            }
            _ => ("", square(2000.0, 400)),
        };
        let land = |amount: f32| {
            surface(&terrain("default", &format!("seed=1 {base} {none} {key}={amount}")), &grid)
        };
        let [off, some, many] = [0.0, 0.45, 1.0].map(land);
        let changed = |land: &Surface| {
            share(land, |i| {
                (land.relief.height[i] - off.relief.height[i]).abs() > 1.0 || land.biome[i] != off.biome[i]
            })
        };
        assert!(
            changed(&some) > 0.0 && changed(&many) > 1.1 * changed(&some),
            "{key}: {} {}",
            changed(&some),
            changed(&many)
        );
    }
}

#[test]
fn requests_agree_on_every_landform() {
    let terrain = terrain("default", "seed=1");
    for &kind in PlaceKind::ALL.iter().filter(|&&kind| kind != PlaceKind::Cave) {
        let (place, fresh) = (nearest(&terrain, kind), Terrain::new(terrain.world().clone()).unwrap());
        for cell in [3.0, 90.0] {
            let grid = around(&place, cell, 200);
            let whole = surface(&terrain, &grid);
            for (column, row, side) in [(100, 100, 1), (91, 60, 50), (0, 170, 30)] {
                let part = surface(&fresh, &grid.window(column as i64, row as i64, side, side));
                for i in 0..side * side {
                    assert_eq!(
                        layers_at(&part, i),
                        layers_at(&whole, (row + i / side) * 200 + column + i % side),
                        "{kind:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_wrapped_world_repeats_with_its_landforms() {
    const PERIOD: f64 = 524_288.0;
    let terrain = terrain(
        "default",
        &format!("seed=1 wrap.mode=both wrap.period={PERIOD} landforms.volcanoes=1 landforms.dunes=0.8"),
    );
    for kind in [PlaceKind::Volcano, PlaceKind::Dunes, PlaceKind::Waterfall, PlaceKind::SeaCliff] {
        let origin = around(&nearest(&terrain, kind), 16.0, 60).origin().map(f64::round);
        let [here, there] = [[0.0, 0.0], [-PERIOD, 2.0 * PERIOD]].map(|shift| {
            heights(&terrain, &Grid::new([origin[0] + shift[0], origin[1] + shift[1]], 16.0, 60, 60))
        });
        assert!(mean_difference(&here, &there) < 0.001, "{kind:?}");
    }
}

#[test]
fn a_volcano_has_a_closed_crater_and_valleys_that_run_down_its_cone() {
    for terrain in [terrain("lone-island", ""), terrain("default", "seed=2")] {
        let (volcano, unit) = (nearest(&terrain, PlaceKind::Volcano), terrain.world().noise.scale / 16_000.0);
        let grid = around(&volcano, 40.0 * unit, 301);
        let land = heights(&terrain, &grid);
        let at = |degrees: usize, cells: f64| {
            let (sin, cos) = (degrees as f64).to_radians().sin_cos();
            land[(150.5 + cells * sin) as usize * 301 + (150.5 + cells * cos) as usize]
        };
        let rim = |degrees: usize| (1..35).map(|cells| at(degrees, cells.into())).fold(0.0, f32::max);
        assert!((0..360).all(
            |degrees| rim(degrees) > volcano.height_m + 40.0 && rim(degrees) > at(degrees, 140.0) + 500.0
        ));
        // Ridges and valleys keep their bearings from one ring to the next.
        let ripples = |cells: f64| -> Vec<f32> {
            (20..380)
                .map(|degrees| {
                    at(degrees, cells) - mean((degrees - 15..=degrees + 15).map(|near| at(near, cells)))
                })
                .collect()
        };
        let (inner, outer) = (ripples(85.0), ripples(100.0));
        let correlation =
            mean(inner.iter().zip(&outer).map(|(a, b)| a * b)) / (deviation(&inner) * deviation(&outer));
        assert!(deviation(&inner) > 10.0 && correlation > 0.4, "{} {correlation}", deviation(&inner));
    }
}

#[test]
fn slip_faces_lie_downwind_near_the_angle_of_repose() {
    for (from, [east, south]) in [(270, [1.0, 0.0]), (0, [0.0, 1.0]), (135, [-0.707, -0.707])] {
        let terrain = terrain("desert", &format!("wind.direction={from}"));
        let land = surface(&terrain, &around(&nearest(&terrain, PlaceKind::Dunes), 4.0, 600));
        let mut steep: Vec<usize> = (0..land.biome.len()).filter(|&i| degrees(&land, i) > 24.0).collect();
        steep.sort_by(|&a, &b| degrees(&land, a).total_cmp(&degrees(&land, b)));
        let downwind = mean(
            steep.iter().map(|&i| f32::from(land.normal[i][0] * east + land.normal[i][2] * south > 0.0)),
        );
        let median = degrees(&land, steep[steep.len() / 2]);
        assert!(
            steep.len() > 10_000 && downwind > 0.85 && (28.0..37.0).contains(&median),
            "{downwind} {median}"
        );
        assert!(share(&land, |i| degrees(&land, i) > 48.0) < 0.005);
    }
}

#[test]
fn a_canyon_has_cliffs_and_benches_at_the_same_heights_all_round() {
    let terrain = terrain("canyon-mesas", "");
    let land = surface(&terrain, &around(&nearest(&terrain, PlaceKind::Canyon), 16.0, 600));
    let mut bands = [(0, 0); 200];
    for i in 0..land.biome.len() {
        let (cliffs, all) = &mut bands[(land.relief.height[i] / 25.0) as usize];
        (*cliffs, *all) = (*cliffs + usize::from(degrees(&land, i) > 50.0), *all + 1);
    }
    let count = |is_so: fn(f32) -> bool| {
        bands.iter().filter(|&&(cliffs, all)| all > 200 && is_so(cliffs as f32 / all as f32)).count()
    };
    assert!(count(|cliffs| cliffs > 0.8) >= 6 && count(|cliffs| cliffs < 0.1) >= 4, "{bands:?}");
    assert!(share(&land, |i| degrees(&land, i) < 8.0) > 0.3);
}

#[test]
fn glaciers_fill_wide_floors_below_the_snow_and_melt_in_a_warmer_world() {
    let terrain = terrain("alps", "");
    let grid = around(&nearest(&terrain, PlaceKind::Glacier), 40.0, 400);
    let (land, unglaciated) =
        (surface(&terrain, &grid), surface(&crate::land::terrain("alps", "landforms.glaciers=0"), &grid));
    let floors = |land: &Surface| share(land, |i| degrees(land, i) < 15.0);
    assert!(floors(&land) > 1.5 * floors(&unglaciated), "{} {}", floors(&land), floors(&unglaciated));
    let snow_below = terrain.world().biomes.snow_below as f32;
    assert!(
        share(&land, |i| land.biome[i] == Biome::Glacier && land.temperature[i] > snow_below + 2.0) > 0.005
    );
    assert!((0..grid.len()).all(|i| land.cover[i].ice < 0.99 || land.relief.water_depth(i) == 0.0));

    let mut warmer = terrain.world().clone();
    warmer.climate.lapse = 2.0;
    assert!(warmer.changes_since(terrain.world()).heights);
    let melted = terrain.with_world(warmer).unwrap();
    assert_eq!(melted.cached_bytes(), terrain.cached_bytes());
    assert!(!surface(&melted, &grid).biome.contains(&Biome::Glacier));
}

#[test]
fn a_glaciated_coast_has_fjords() {
    // Sea that has high land on both sides, within 2 km.
    let inlets = |changes: &str| {
        let terrain = terrain("arctic", changes);
        let (land, sea) = (heights(&terrain, &square(500.0, 700)), sea(&terrain));
        let is_walled = |i: usize, step: usize| {
            (1..5).any(|k| land[i + k * step] > sea + 200.0)
                && (1..5).any(|k| land[i - k * step] > sea + 200.0)
        };
        (3500..land.len() - 3500).filter(|&i| land[i] < sea && (is_walled(i, 1) || is_walled(i, 700))).count()
    };
    assert!(inlets("") > 1000 && inlets("") > 5 * inlets("landforms.glaciers=0"));
}

#[test]
fn a_waterfall_drops_at_once_and_its_stream_is_unbroken() {
    let terrain = terrain("default", "seed=3");
    for fall in terrain.find_places(PlaceKind::Waterfall, [0.0; 2], 4, &Cancel::new()).unwrap() {
        let land = surface(&terrain, &around(&fall, 1.0, 121)).relief;
        let levels: Vec<f32> =
            take_body(&mut wet(&land), 60 * 122, 121).iter().map(|&i| land.water_level[i]).collect();
        let drop_m =
            levels.iter().copied().fold(0.0, f32::max) - levels.iter().copied().fold(f32::MAX, f32::min);
        assert!(drop_m > 25.0, "{fall:?} drops {drop_m}");
    }
}

#[test]
fn a_salt_flat_is_level_dry_and_bare() {
    let terrain = terrain("desert", "");
    let grid = square(500.0, 500);
    let map = surface(&terrain, &grid);
    let flat = bodies(map.biome.iter().map(|&biome| biome == Biome::SaltFlat).collect(), 500)
        .into_iter()
        .max_by_key(Vec::len)
        .unwrap();
    assert!(
        flat.len() > 40 && deviation(&flat.iter().map(|&i| map.relief.height[i]).collect::<Vec<_>>()) < 0.3
    );
    let middle = *flat
        .iter()
        .max_by_key(|&&i| {
            neighbours(i, 500).flat_map(|i| neighbours(i, 500)).filter(|i| flat.contains(i)).count()
        })
        .unwrap();
    let corner = [grid.x(middle % 500), grid.z(middle / 500)];
    let close = surface(&terrain, &Grid::new(corner, 4.0, 50, 50));
    assert!(
        share(&close, |i| close.biome[i] == Biome::SaltFlat && close.relief.water_depth(i) == 0.0) == 1.0
    );
    assert!(terrain.plants(corner, corner.map(|at| at + 200.0), &Cancel::new()).unwrap().is_empty());
}

#[test]
fn waves_cut_cliffs_into_headlands_and_lay_sand_in_bays() {
    let [bare, worked] = [0, 1].map(|amount| {
        terrain("archipelago", &format!("landforms.sea_cliffs={amount} landforms.beaches={amount}"))
    });
    let [before, after] = [&bare, &worked].map(|terrain| surface(terrain, &square(20.0, 900)));
    let cliffs = |land: &Surface| {
        share(land, |i| {
            (0.0..30.0).contains(&(land.relief.height[i] - sea(&bare))) && degrees(land, i) > 60.0
        })
    };
    assert!(
        cliffs(&after) > 0.0001 && cliffs(&after) > 5.0 * cliffs(&before),
        "{} {}",
        cliffs(&after),
        cliffs(&before)
    );
    let new_sand = share(&after, |i| before.biome[i] == Biome::Ocean && after.biome[i] == Biome::Beach);
    assert!(new_sand > 0.0002, "{new_sand}");
    assert!(
        (0..900 * 900).all(|i| before.relief.height[i] < sea(&bare) + 400.0
            || after.relief.height[i] == before.relief.height[i])
    );
}

#[test]
fn large_rivers_end_in_deltas_or_estuaries() {
    let [plain, shaped] =
        [0.0, 0.6].map(|amount| terrain("default", &format!("seed=1 landforms.deltas={amount}")));
    let (grid, sea) = (square(1000.0, 500), sea(&plain));
    let [before, after] = [&plain, &shaped].map(|terrain| heights(terrain, &grid));
    let largest = |turned: &dyn Fn(usize) -> bool| {
        bodies((0..grid.len()).map(turned).collect(), 500).into_iter().max_by_key(Vec::len).unwrap()
    };
    assert!(largest(&|i| before[i] >= sea && after[i] < sea).len() >= 8);
    let delta = largest(&|i| before[i] < sea && after[i] >= sea);
    let centre = [
        mean(delta.iter().map(|i| grid.x(i % 500) as f32)),
        mean(delta.iter().map(|i| grid.z(i / 500) as f32)),
    ];
    // Some line across it meets several channels of a large river.
    let land = surface(&shaped, &Grid::new(centre.map(|at| f64::from(at) - 7000.0), 20.0, 700, 700)).relief;
    let is_river = |i: usize| land.flow[i] > 2.0e8 && land.water_depth(i) > 0.0 && land.height[i] > sea - 4.0;
    let crossings = |line: &dyn Fn(usize) -> usize| {
        (1..700).filter(|&k| is_river(line(k)) && !is_river(line(k - 1))).count()
    };
    let mut counts: Vec<usize> =
        (0..700).flat_map(|at| [crossings(&|k| at * 700 + k), crossings(&|k| k * 700 + at)]).collect();
    counts.sort_unstable();
    assert!(delta.len() >= 20 && counts[1200] >= 3, "{} {}", delta.len(), counts[1200]);
}
