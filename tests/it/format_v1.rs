//! Files saved in format version 1 open whole and give the same land, in every later release.
//!
//! Never write these fixtures again: a change that breaks them needs a new option or version.

use std::path::{Path, PathBuf};

use farhills::{Terrain, World, world::setting};
use serde_json::{Value, json};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1").join(name)
}

/// What is recorded for a place. Numbers are kept as the shortest text that gives the same bits.
fn observe(terrain: &Terrain, [x, z, cell]: [f64; 3]) -> Value {
    let sample = terrain.sample(x, z, cell);
    let mut seen = json!({
        "at": [x, z, cell],
        "height_m": sample.height_m.to_string(),
        "water_m": sample.water_m.to_string(),
        "moisture": sample.moisture.to_string(),
        "biome": sample.biome.name(),
    });
    if terrain.world().caves.enabled {
        let mark = |depth: u8| {
            if terrain.is_solid(x, f64::from(sample.height_m) - f64::from(depth) - 0.5, z) {
                '#'
            } else {
                '.'
            }
        };
        seen["solid_by_depth"] = (0..80).step_by(2).map(mark).collect::<String>().into();
    }
    seen
}

fn expected() -> serde_json::Map<String, Value> {
    serde_json::from_slice(&std::fs::read(fixture("expected.json")).unwrap()).unwrap()
}

#[test]
fn saved_worlds_and_a_screenshot_give_the_same_land_bit_for_bit() {
    assert!(expected().len() >= 8);
    for (file, places) in expected() {
        let terrain = Terrain::new(World::open(fixture(&file)).unwrap()).unwrap();
        for place in places.as_array().unwrap() {
            assert_eq!(
                observe(&terrain, serde_json::from_value(place["at"].clone()).unwrap()),
                *place,
                "{file}"
            );
        }
    }
}

#[test]
fn every_saved_key_keeps_its_value() {
    for file in expected().keys().filter(|file| file.ends_with(".toml")) {
        let world = World::open(fixture(file)).unwrap();
        let saved: toml::Table = std::fs::read_to_string(fixture(file)).unwrap().parse().unwrap();
        for (table, keys) in saved.iter().filter_map(|(table, keys)| Some((table, keys.as_table()?))) {
            for (name, value) in keys {
                let now: toml::Value =
                    setting(&format!("{table}.{name}")).unwrap().to_toml(&world).parse().unwrap();
                assert_eq!(now, *value, "{file}: {table}.{name}");
            }
        }
        assert_eq!(
            world.bookmarks.len(),
            saved.get("bookmarks").map_or(0, |list| list.as_array().unwrap().len())
        );
    }
    let view = World::open(fixture("screenshot.png")).unwrap().view;
    assert_eq!([view.x, view.y, view.z, view.yaw, view.pitch], [10_700.0, 900.0, -31_200.0, 108.0, -2.0]);
}
