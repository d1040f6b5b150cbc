//! Climate, biomes and colours.

use std::collections::HashSet;

use farhills::{
    Grid, Terrain,
    ecology::Biome,
    world::{Colour, Kind, presets, setting},
};

use crate::land::*;

#[test]
fn temperature_follows_altitude_latitude_and_season() {
    let still = "climate.temperature_variation=0 climate.latitude=0 climate.equator=30 climate.pole=-10 climate.pole_distance=50000";
    let at_sea = |z: f64, season: i32| {
        terrain("classic", &format!("{still} climate.lapse=0 climate.season={season}"))
            .sample(0.0, z, 64.0)
            .temperature_c
    };
    assert_eq!(
        [0.0, -25_000.0, -50_000.0, 50_000.0, 100_000.0].map(|z| at_sea(z, 0)),
        [30.0, 10.0, -10.0, -10.0, 30.0]
    );
    assert!(at_sea(-25_000.0, 1) > 20.0 && at_sea(25_000.0, 1) < 0.0 && at_sea(-25_000.0, -1) < 0.0);
    let equator = surface(
        &terrain("classic", &format!("{still} climate.lapse=10")),
        &Grid::new([0.0; 2], 200.0, 300, 1),
    );
    for (height, celsius) in equator.relief.height.iter().zip(&equator.temperature) {
        assert!((30.0 - (height - 400.0).max(0.0) / 100.0 - celsius).abs() < 1.0e-3);
    }
}

#[test]
fn moisture_and_temperature_have_their_own_seeds() {
    let [plain, wetter, warmer] = ["", "climate.moisture_seed=1", "climate.temperature_seed=1"]
        .map(|change| surface(&terrain("classic", change), &square(500.0, 32)));
    assert!(plain.relief.height == wetter.relief.height && plain.relief.height == warmer.relief.height);
    assert!(plain.moisture != wetter.moisture && plain.temperature == wetter.temperature);
    assert!(plain.moisture == warmer.moisture && plain.temperature != warmer.temperature);
}

#[test]
fn every_biome_covers_real_ground_in_some_preset() {
    let mut found: HashSet<Biome> = HashSet::new();
    for preset in presets() {
        let terrain = Terrain::new(preset.world()).unwrap();
        let biomes = surface(&terrain, &square(terrain.coarse_cell().max(128.0), 128)).biome;
        found.extend(
            Biome::ALL.iter().filter(|&biome| biomes.iter().filter(|&other| other == biome).count() > 40),
        );
    }
    assert_eq!(
        Biome::ALL.iter().filter(|biome| !found.contains(biome)).collect::<Vec<_>>(),
        Vec::<&Biome>::new()
    );
}

#[test]
fn ocean_and_beach_follow_the_water_level_and_steep_ground_is_rock() {
    for level in [0.15, 0.3] {
        let land = surface(
            &terrain("classic", &format!("water.level={level} biomes.rock_slope=25 biomes.blend=0")),
            &square(50.0, 400),
        );
        let (sea, mut seen) = (level * 2000.0, HashSet::new());
        for (i, &biome) in land.biome.iter().enumerate() {
            let (above, slope) = (land.relief.height[i] - sea, land.normal[i][1].acos().to_degrees());
            assert_eq!(biome == Biome::Ocean, above < 0.0);
            assert!(above < 0.01 || slope < 25.1 || biome == Biome::BareRock);
            assert!(!(0.01..3.99).contains(&above) || slope > 24.9 || biome == Biome::Beach);
            seen.insert(biome);
        }
        assert!([Biome::Ocean, Biome::Beach, Biome::BareRock].iter().all(|biome| seen.contains(biome)));
    }
}

#[test]
fn thresholds_and_colours_can_be_edited() {
    let biome = |changes: &str| Biome::of_climate(terrain("classic", changes).world(), 14.0, 0.6);
    assert_eq!(
        [biome(""), biome("biomes.mild=[0.1,0.7,0.9]"), biome("biomes.hot_above=11")],
        [Biome::DeciduousForest, Biome::Grassland, Biome::TropicalSeasonalForest]
    );
    let sea_bed = terrain("classic", "water.level=1 palette.ocean=#123456").sample(0.0, 0.0, 8.0).colour;
    assert_eq!(Colour::from_linear(sea_bed), Colour([0x12, 0x34, 0x56]));
}

#[test]
fn blended_borders_are_gradual_and_flat_ones_are_not() {
    let sharpest = |mode: &str| {
        let line = surface(
            &terrain("classic", &format!("colour.mode={mode}")),
            &Grid::new([0.0; 2], 0.25, 120_000, 1),
        )
        .colour;
        line.windows(2).map(|pair| (pair[0][1] - pair[1][1]).abs()).fold(0.0, f32::max)
    };
    assert!(sharpest("blended") < 0.25 * sharpest("flat"));
}

#[test]
fn each_colour_mode_is_different_and_its_legend_holds_its_colours() {
    let Kind::Choice(modes) = setting("colour.mode").unwrap().kind else { panic!() };
    let mut pictures = HashSet::new();
    for mode in modes {
        let terrain = terrain("classic", &format!("colour.mode={mode} terraces.mode=even terraces.steps=30"));
        let colours: Vec<[u8; 3]> = surface(&terrain, &square(256.0, 64))
            .colour
            .into_iter()
            .map(|colour| Colour::from_linear(colour).0)
            .collect();
        let legend: Vec<[u8; 3]> = terrain.legend().entries.iter().map(|(_, colour)| colour.0).collect();
        assert!(legend.len() >= 5);
        if ["flat", "bands", "steps", "levels"].contains(mode) {
            assert!(colours.iter().all(|colour| legend.contains(colour)), "{mode}");
        }
        assert!(pictures.insert(colours), "{mode}");
    }
}
