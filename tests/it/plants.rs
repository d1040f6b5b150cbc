//! Where trees and rocks stand.

use std::collections::HashSet;

use farhills::{
    Cancel, Terrain, World,
    ecology::{Plant, PlantKind},
};

fn planted(preset: &str, changes: &[(&str, &str)]) -> Terrain {
    let mut world = World::preset(preset).unwrap();
    world.plants.density = 1.0;
    changes.iter().for_each(|(key, value)| world.set(key, value).unwrap());
    Terrain::new(world).unwrap()
}

fn square(terrain: &Terrain, [x, z]: [f64; 2], side: f64) -> Vec<Plant> {
    let mut plants = terrain.plants([x, z], [x + side, z + side], &Cancel::new()).unwrap();
    plants.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.z.total_cmp(&b.z)));
    plants
}

/// Dry land of one climate.
fn uniform(celsius: &str, moisture: &str) -> Terrain {
    let still =
        ["water.level", "climate.lapse", "climate.moisture_variation", "climate.temperature_variation"]
            .map(|key| (key, "0"));
    planted(
        "classic",
        &[
            &still[..],
            &[("climate.equator", celsius), ("climate.pole", celsius), ("climate.moisture", moisture)],
        ]
        .concat(),
    )
}

fn is_tree(plant: &&Plant) -> bool {
    !matches!(plant.kind, PlantKind::Shrub | PlantKind::Boulder)
}

#[test]
fn a_plant_is_the_same_whichever_region_asks() {
    let terrain = uniform("12", "0.7");
    for corner in [-150.0, 1e9 - 300.0] {
        let inner = corner + 71.3..corner + 171.3;
        let mut from_large = square(&terrain, [corner; 2], 300.0);
        from_large.retain(|plant| inner.contains(&plant.x) && inner.contains(&plant.z));
        assert!(from_large.len() > 50);
        assert_eq!(square(&terrain, [inner.start; 2], 100.0), from_large);
    }
}

#[test]
fn trees_keep_their_distance_and_are_spaced_by_biome() {
    let count = |terrain: &Terrain| square(terrain, [0.0; 2], 400.0).iter().filter(is_tree).count();
    let [taiga, deciduous, grassland] =
        [("5", "0.8"), ("14", "0.65"), ("14", "0.3")].map(|(celsius, moisture)| uniform(celsius, moisture));
    assert!(count(&taiga) > count(&deciduous) && count(&deciduous) > 20 * count(&grassland));
    let plants = square(&taiga, [0.0; 2], 200.0);
    let trees: Vec<_> = plants.iter().filter(is_tree).collect();
    for (index, a) in trees.iter().enumerate() {
        assert!(trees[..index].iter().all(|b| (a.x - b.x).hypot(a.z - b.z) > 1.5));
    }
}

#[test]
fn every_kind_grows_in_some_climate() {
    let climates = [("5", "0.8"), ("28", "0.9"), ("28", "0.1")];
    let plants = climates
        .into_iter()
        .flat_map(|(celsius, moisture)| square(&uniform(celsius, moisture), [0.0; 2], 400.0));
    assert_eq!(plants.map(|plant| plant.kind).collect::<HashSet<_>>().len(), 6);
}

#[test]
fn none_stands_in_water_on_a_cliff_or_in_the_air() {
    let terrain = planted("default", &[]);
    let coarse = |&[x, z]: &[f64; 2]| terrain.sample(x, z, terrain.coarse_cell());
    let places = || (0..3000).map(|step| [f64::from(step % 60) * 500.0, f64::from(step / 60) * 500.0]);
    let river = places()
        .filter(|place| coarse(place).water_m == 0.0)
        .max_by(|a, b| coarse(a).flow_m2.total_cmp(&coarse(b).flow_m2));
    let cliff = places().max_by(|a, b| coarse(a).slope_deg.total_cmp(&coarse(b).slope_deg));
    for [x, z] in [river.unwrap(), cliff.unwrap()] {
        let plants = square(&terrain, [x - 400.0, z - 400.0], 800.0);
        assert!(!plants.is_empty());
        for plant in plants.iter().step_by(7) {
            let underfoot = terrain.sample(plant.x, plant.z, 1.0);
            assert_eq!(underfoot.water_m, 0.0, "{plant:?}");
            assert!(terrain.sample(plant.x, plant.z, 4.0).slope_deg < 46.0, "{plant:?}");
            assert!((plant.y - underfoot.height_m).abs() < 1.0, "{plant:?} over {underfoot:?}");
        }
    }
}

#[test]
fn less_density_only_takes_plants_away() {
    let full = uniform("5", "0.8");
    let at = |density: f64| {
        let mut world = full.world().clone();
        world.plants.density = density;
        square(&full.with_world(world).unwrap(), [0.0; 2], 300.0)
    };
    let (all, half) = (at(1.0), at(0.5));
    assert!(at(0.0).is_empty() && half.iter().all(|plant| all.contains(plant)));
    assert!((half.len() as f64 / all.len() as f64 - 0.5).abs() < 0.05);
}

#[test]
fn stands_differ_in_age_and_kind_and_move_no_tree() {
    let even = uniform("12", "0.7");
    let mut world = even.world().clone();
    world.plants.stands = 1.0;
    let [even, mixed] =
        [even, Terrain::new(world).unwrap()].map(|terrain| square(&terrain, [-600.0; 2], 1200.0));
    assert!(even.iter().map(|plant| [plant.x, plant.z]).eq(mixed.iter().map(|plant| [plant.x, plant.z])));
    // Over squares of 100 m, from the least mean of a quantity to the greatest.
    let spread = |plants: &[Plant], quantity: fn(&Plant) -> f32| {
        let mut sums = [[0.0; 2]; 144];
        for tree in plants.iter().filter(is_tree) {
            let sum =
                &mut sums[((tree.x + 600.0) / 100.0) as usize * 12 + ((tree.z + 600.0) / 100.0) as usize];
            *sum = [sum[0] + quantity(tree), sum[1] + 1.0];
        }
        let means = sums.iter().filter(|[_, count]| *count > 50.0).map(|[sum, count]| sum / count);
        means.clone().fold(0.0, f32::max) - means.fold(f32::MAX, f32::min)
    };
    for quantity in
        [(|tree| tree.height_m) as fn(&Plant) -> f32, |tree| f32::from(tree.kind == PlantKind::Conifer)]
    {
        assert!(spread(&mixed, quantity) > 2.5 * spread(&even, quantity));
    }
}
