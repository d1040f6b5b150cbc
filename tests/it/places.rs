//! Finding places, in the library and with `farhills find`.

use farhills::{
    Cancel, Cancelled, Terrain, World,
    terrain::{Place, PlaceKind},
    world::presets,
};
use fastrand::Rng;
use serde_json::Value;

use crate::{land::*, random_worlds, shell::Shell};

fn top(terrain: &Terrain, x: f64, z: f64, cell: f64) -> f64 {
    let sample = terrain.sample(x, z, cell);
    f64::from(sample.height_m + sample.water_m)
}

/// The camera is in the air and has the place in its picture, and no ground hides it.
fn assert_shown(terrain: &Terrain, place: &Place) {
    let (view, east, south) = (place.view, place.x - place.view.x, place.z - place.view.z);
    let (distance, rise) = (east.hypot(south), f64::from(place.height_m) - view.y);
    assert!(view.y > top(terrain, view.x, view.z, 1.0) + 10.0, "{place:?}");
    assert!(
        ((east.atan2(-south).to_degrees() - view.yaw + 180.0).rem_euclid(360.0) - 180.0).abs() < 2.0,
        "{place:?}"
    );
    assert!((rise.atan2(distance).to_degrees() - view.pitch).abs() < 0.45 * view.fov, "{place:?}");
    for share in (0..15).map(|step| f64::from(step) / 20.0) {
        let ground = top(terrain, view.x + share * east, view.z + share * south, distance / 30.0);
        assert!(ground < view.y + share * rise, "{place:?} is hidden {share} of the way there");
    }
}

#[test]
fn the_default_world_has_every_kind_within_500_km_with_a_camera_that_shows_it() {
    for seed in [0, 4, 5] {
        let terrain = terrain("default", &format!("seed={seed}"));
        for &kind in PlaceKind::ALL.iter().filter(|&&kind| kind != PlaceKind::Cave) {
            let place = nearest(&terrain, kind);
            assert!(place.kind == kind && place.x.hypot(place.z) < 500_000.0, "{place:?}");
            assert_shown(&terrain, &place);
        }
    }
}

#[test]
fn the_first_view_of_any_uplift_seed_shows_a_striking_place() {
    for (preset, seed) in
        ["default", "archipelago"].into_iter().flat_map(|preset| (100..106).map(move |seed| (preset, seed)))
    {
        let terrain =
            terrain(preset, &format!("seed={seed} sky.sun_direction={}", World::default().sky.sun_direction));
        let place = terrain.striking_place([0.0; 2], 0, &[], &Cancel::new()).unwrap().unwrap();
        assert_eq!(terrain.opening_view(), place.view, "{preset} {seed}");
        assert_shown(&terrain, &place);
    }
}

#[test]
fn every_preset_opens_above_the_ground_and_the_water() {
    for world in presets().iter().map(|preset| preset.world()) {
        let view = world.view;
        assert!(view.y > top(&Terrain::new(world).unwrap(), view.x, view.z, 1.0) + 2.0, "{view:?}");
    }
}

#[test]
fn a_cave_is_found_once_caves_are_on() {
    let terrain = terrain("default", "caves.enabled=true");
    let Place { x, z, height_m, view, .. } = nearest(&terrain, PlaceKind::Cave);
    assert!(!terrain.is_solid(view.x, view.y, view.z) && (view.x - x).hypot(view.z - z) < 100.0);
    assert!(
        !terrain.is_solid(x, height_m.into(), z)
            && terrain.nearest_cave_entrance(x, z, &Cancel::new()).unwrap().is_some()
    );
}

#[test]
fn places_come_nearest_first_and_do_not_depend_on_the_count_or_the_start() {
    for terrain in [terrain("alps", ""), terrain("classic", ""), carved("default", "")] {
        let near = [-9.99e8, 4.0e8];
        let find = |near: [f64; 2], count: usize| {
            terrain.find_places(PlaceKind::Peak, near, count, &Cancel::new()).unwrap()
        };
        let peaks = find(near, 5);
        let distances: Vec<f64> =
            peaks.iter().map(|peak| (peak.x - near[0]).hypot(peak.z - near[1])).collect();
        assert!(peaks.len() == 5 && distances.is_sorted_by(|a, b| a < b));
        assert_eq!((find(near, 1)[0], find([peaks[3].x, peaks[3].z], 1)[0]), (peaks[0], peaks[3]));
        assert_eq!(find(near, 0), []);
    }
}

#[test]
fn wandering_visits_new_places_of_several_kinds() {
    let (terrain, mut visited) = (terrain("default", "seed=2"), Vec::<Place>::new());
    for draw in 0..6 {
        let near = visited.last().map_or([0.0; 2], |place| [place.x, place.z]);
        let place = terrain.striking_place(near, draw, &visited, &Cancel::new()).unwrap().unwrap();
        assert!(!visited.contains(&place) && visited.last().is_none_or(|last| last.kind != place.kind));
        assert_shown(&terrain, &place);
        visited.push(place);
    }
}

#[test]
fn a_search_of_any_world_from_anywhere_ends_with_finite_views_and_can_be_cancelled() {
    let mut rng = Rng::with_seed(7);
    for near in [[0.0, 0.0], [f64::NAN, f64::INFINITY], [1.0e9, -1.0e9]].repeat(4) {
        let terrain = Terrain::new(random_worlds::generated(&mut rng)).unwrap();
        if let Some(place) = terrain.striking_place(near, 0, &[], &Cancel::new()).unwrap() {
            let mut world = terrain.world().clone();
            world.view = place.view;
            world.validate().unwrap();
        }
    }
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(terrain("default", "").find_places(PlaceKind::Lake, [0.0; 2], 1, &cancel), Err(Cancelled));
}

#[test]
fn find_prints_the_library_s_places_or_an_empty_list() {
    let shell = Shell::new();
    let listed: Value =
        serde_json::from_str(&shell.run("find sea-cliff archipelago --near -9000,-512.5 --count 2")).unwrap();
    let found = terrain("archipelago", "")
        .find_places(PlaceKind::SeaCliff, [-9000.0, -512.5], 2, &Cancel::new())
        .unwrap();
    let entry = |Place { x, z, height_m, view, .. }: &Place| serde_json::json!({"kind": "sea-cliff", "x": x, "z": z, "height_m": height_m, "camera": [view.x, view.y, view.z, view.yaw, view.pitch]});
    assert_eq!(listed, serde_json::json!([entry(&found[0]), entry(&found[1])]));
    assert_eq!(shell.run("find volcano classic").trim(), "[]");
    assert_eq!(shell.run("find volcano lone-island --near 5e6,0").trim(), "[]");
    shell.fails(2, "find castle", "river-mouth");
    shell.fails(2, "find peak --count 0", "--count");
    shell.fails(2, "find peak --near 1,2,3", "2 numbers");
    shell.fails(2, "find peak --near 1e12,0", "within");
}
