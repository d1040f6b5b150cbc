//! Worlds saved in format version 1 give the same whole grids, plants and caves in every later release.
//!
//! In each folder of `tests/fixtures/`, `digests.json` lists the places and their digests. Never write it again: a
//! change that breaks it needs a new option or version. These are unit tests because cave meshes are private.

mod digest;
mod observe;

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use rayon::prelude::*;
use serde::Deserialize;

use crate::{Grid, Terrain, World};
use observe::{Observed, Subject};

/// Surface layers that are rightly constant in some places, such as the water level on dry land.
const MAY_BE_CONSTANT: [&str; 5] = ["water_level", "flow", "sediment", "wetness", "biome"];
/// Eroded worlds whose land is finite and has no lake to pin.
const WITHOUT_LAKES: [&str; 2] = ["lone-island.toml", "tileable.toml"];

#[derive(Deserialize)]
struct Fixture {
    /// By the name of the world's file.
    worlds: BTreeMap<String, Vec<Place>>,
}

#[derive(Deserialize)]
struct Place {
    name: String,
    subject: Subject,
    /// The north-west sample's x and z, and the cell, in metres.
    at: [f64; 3],
    /// Samples along each edge.
    side: usize,
    /// The features that the place was chosen for.
    holds: Vec<String>,
    digests: BTreeMap<String, String>,
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn fixture(folder: &Path) -> Fixture {
    serde_json::from_slice(&std::fs::read(folder.join("digests.json")).unwrap()).unwrap()
}

impl Place {
    /// One line for each way in which the place differs from its record.
    fn faults(&self, terrain: &Terrain) -> Vec<String> {
        let [x, z, cell] = self.at;
        let observed = Observed::at(terrain, self.subject, &Grid::new([x, z], cell, self.side, self.side));
        let mut faults = Vec::new();
        if observed.features != self.holds {
            faults.push(format!("holds {:?}, not {:?}", observed.features, self.holds));
        }
        if observed.layers.len() != self.digests.len() {
            faults.push(format!("has {} layers, not {}", observed.layers.len(), self.digests.len()));
        }
        let has_river = observed.features.contains(&"river");
        for (layer, digest) in &observed.layers {
            if self.digests.get(layer) != Some(&digest.hex()) {
                faults.push(format!("layer {layer} has changed"));
            }
            if !digest.varies && (has_river || !MAY_BE_CONSTANT.contains(&layer.as_str())) {
                faults.push(format!("layer {layer} is empty or constant"));
            }
        }
        faults
    }
}

#[test]
fn saved_worlds_give_the_same_grids_plants_and_caves_bit_for_bit() {
    assert_unchanged(&folder("v1"));
}

#[test]
fn so_do_worlds_with_uplift_strokes_and_rasters() {
    assert_unchanged(&folder("v1-uplift"));
}

fn assert_unchanged(folder: &Path) {
    let faults_of = |(file, places): (String, Vec<Place>)| {
        let terrain = Terrain::new(World::open(folder.join(&file)).unwrap()).unwrap();
        let mut lines = Vec::new();
        for place in places {
            let heading = format!("{file}, {:?} \"{}\" at {:?}", place.subject, place.name, place.at);
            lines.extend(place.faults(&terrain).iter().map(|fault| format!("{heading}: {fault}")));
        }
        lines
    };
    let faults: Vec<String> = fixture(folder).worlds.into_par_iter().flat_map_iter(faults_of).collect();
    assert!(faults.is_empty(), "{} differences from version 1:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn the_digests_cover_every_fixture_world_basis_and_feature() {
    let (worlds, mut bases) = (fixture(&folder("v1")).worlds, BTreeSet::new());
    for path in std::fs::read_dir(folder("v1")).unwrap().map(|entry| entry.unwrap().path()) {
        if !path.extension().is_some_and(|extension| extension == "toml" || extension == "png") {
            continue;
        }
        let (file, world) = (path.file_name().unwrap().to_str().unwrap(), World::open(&path).unwrap());
        let places = worlds.get(file).unwrap_or_else(|| panic!("{file} has no digests"));
        let fresh_water: &[&str] = match world.erosion.strength {
            ..0.2 => &[],
            _ if WITHOUT_LAKES.contains(&file) => &["river"],
            _ => &["river", "lake"],
        };
        for feature in ["land", "plants", "cave", "cave walls"].iter().chain(fresh_water) {
            let is_held = places.iter().any(|place| place.holds.iter().any(|held| held == feature));
            assert!(is_held, "{file} has no place with {feature}");
        }
        assert!(places.iter().any(|place| place.at[0].abs() > 9.0e8), "{file} has no far place");
        assert!(places.iter().any(|place| place.at[2] < 1.0), "{file} has no fine grid");
        assert!(places.iter().any(|place| place.at[2] > 500.0), "{file} has no coarse grid");
        bases.insert(format!("{:?}", world.noise.basis));
    }
    assert_eq!(bases.len(), 6, "version 1 has six bases, and the fixtures hold {bases:?}");
}
