//! Rain from the wind, and what the climate does with the slope of the land.

use std::collections::HashMap;

use farhills::{Grid, ecology::Biome, terrain::Surface};

use crate::land::*;

fn dry_land(land: &Surface) -> impl Iterator<Item = usize> + Clone {
    (0..land.biome.len()).filter(|&i| land.biome[i] != Biome::Ocean)
}

#[test]
fn one_world_has_deserts_rain_forests_and_many_biomes() {
    const REGION: usize = 12;
    for seed in 1..=3 {
        let grid = Grid::new([-1_024_000.0, -258_000.0], 2048.0, 83 * REGION, 21 * REGION);
        let land = surface(&terrain("default", &format!("seed={seed}")), &grid);
        let (mut moistures, mut leaders) = (Vec::new(), HashMap::<Biome, usize>::new());
        for corner in (0..21).flat_map(|j| (0..83).map(move |i| (j * grid.width() + i) * REGION)) {
            let cells: Vec<usize> =
                (0..REGION * REGION).map(|k| corner + k / REGION * grid.width() + k % REGION).collect();
            let count = |biome: Biome| cells.iter().filter(|&&i| land.biome[i] == biome).count();
            if 5 * count(Biome::Ocean) < cells.len() {
                moistures.push(mean(cells.iter().map(|&i| land.moisture[i])));
                *leaders
                    .entry(*Biome::ALL.iter().max_by_key(|&&biome| count(biome)).unwrap())
                    .or_default() += 1;
            }
        }
        let percent = |count: usize| 100 * count / moistures.len();
        assert!(percent(moistures.iter().filter(|&&moisture| moisture < 0.25).count()) >= 10, "seed {seed}");
        assert!(percent(moistures.iter().filter(|&&moisture| moisture > 0.7).count()) >= 10, "seed {seed}");
        assert!(leaders.values().filter(|&&count| percent(count) >= 3).count() >= 6, "{leaders:?}");
        assert!(leaders.values().all(|&count| percent(count) < 35), "{leaders:?}");
    }
}

#[test]
fn a_mountain_is_wet_to_windward_with_more_streams_and_dry_in_its_lee() {
    const SIDE: usize = 900;
    for (from, [east, south]) in [(270, [-1.0, 0.0]), (90, [1.0, 0.0]), (0, [0.0, -1.0]), (135, [0.7, 0.7])] {
        let changes =
            format!("wind.rain=1 wind.direction={from} climate.moisture_variation=0 erosion.rivers=0.9");
        let grid = square(20.0, SIDE);
        let land = surface(&terrain("lone-island", &changes), &grid);
        let [windward, lee] = [1.0, -1.0].map(|side| {
            let half = dry_land(&land)
                .filter(|i| side * (grid.x(i % SIDE) * east + grid.z(i / SIDE) * south) > 2000.0);
            let streams = mean(half.clone().map(|i| f32::from(land.relief.water_depth(i) > 0.0)));
            (mean(half.map(|i| land.moisture[i])), streams)
        });
        assert!(windward.0 > lee.0 + 0.3 && windward.1 > 1.5 * lee.1, "from {from}: {windward:?} {lee:?}");
    }
}

#[test]
fn level_land_dries_out_away_from_the_windward_coast() {
    let changes = "seed=3 continents.mountains=0 landforms.plateaus=0 landforms.volcanoes=0 climate.moisture_variation=0";
    let land = surface(&terrain("default", changes), &square(4000.0, 250));
    let moisture = |cells_from_sea: std::ops::Range<usize>| {
        let upwind = |i: usize| (0..i % 250).find(|&cells| land.biome[i - cells] == Biome::Ocean);
        mean(
            dry_land(&land)
                .filter(|&i| upwind(i).is_some_and(|cells| cells_from_sea.contains(&cells)))
                .map(|i| land.moisture[i]),
        )
    };
    let [coast, middle, interior] = [1..8, 20..30, 60..80].map(moisture);
    assert!(coast > middle + 0.08 && middle > interior + 0.08, "{coast} {middle} {interior}");
}

#[test]
fn slopes_that_face_the_equator_are_warmer_and_lose_their_snow_first() {
    for (latitude, toward_equator) in [(45, 1.0), (-45, -1.0)] {
        let changes = format!("climate.latitude={latitude} climate.lapse=30 climate.pole_distance=1e7");
        let [even, tilted] = [0, 4].map(|aspect| {
            surface(&terrain("classic", &format!("{changes} biomes.aspect={aspect}")), &square(60.0, 300))
        });
        let snow = |land: &Surface, side: f32| {
            mean(
                dry_land(land)
                    .filter(|&i| side * toward_equator * land.normal[i][2] > 0.2)
                    .map(|i| land.cover[i].snow),
            )
        };
        assert_eq!(even.relief.height, tilted.relief.height);
        assert!(
            snow(&tilted, 1.0) < snow(&even, 1.0) - 0.05 && snow(&tilted, -1.0) > snow(&even, -1.0) + 0.05,
            "{:?}",
            [snow(&even, 1.0), snow(&tilted, 1.0), snow(&even, -1.0), snow(&tilted, -1.0)]
        );
    }
}

#[test]
fn clearings_open_a_forest_at_any_cell() {
    for cell in [16.0, 128.0] {
        let open = |clearings: f32| {
            let changes = format!(
                "climate.moisture=0.7 climate.moisture_variation=0 climate.lapse=0 water.level=0 biomes.clearings={clearings}"
            );
            let land = surface(&terrain("classic", &changes), &square(cell, 500));
            mean(land.biome.iter().map(|&biome| f32::from(biome == Biome::Grassland)))
        };
        assert!(open(0.0) == 0.0 && open(0.5) > 0.03 && open(1.0) > 2.0 * open(0.5) && open(1.0) < 0.9);
    }
}

#[test]
fn in_a_desert_trees_follow_the_rivers() {
    let terrain = terrain("canyon-mesas", "");
    let canyon = nearest(&terrain, farhills::terrain::PlaceKind::Canyon);
    let land = surface(&terrain, &around(&canyon, 8.0, 500));
    let forest = |is_bank: bool| {
        mean(
            dry_land(&land)
                .filter(|&i| (land.relief.wetness[i] > 0.7) == is_bank)
                .map(|i| land.cover[i].forest),
        )
    };
    assert!(forest(true) > 0.5 && forest(false) < 0.05, "{} {}", forest(true), forest(false));
}
