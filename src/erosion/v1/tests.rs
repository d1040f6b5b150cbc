use std::collections::HashSet;

use super::{
    layout::Stage,
    model::ErosionV1,
    network::{NETWORK_TILE_NODES, Nodes},
    reach::reaches,
};
use crate::{
    erosion::{Cancel, ErosionModel, cache::CacheStage, window::Window},
    noise::Grid,
    world::World,
};

fn erosion(seed: u64, cache_bytes: usize) -> ErosionV1 {
    let mut world = World::from_toml(include_str!("../../../tests/fixtures/v1/default.toml")).unwrap();
    world.seed = seed.into();
    ErosionV1::new(&world, cache_bytes)
}

/// The nodes from one to where its water ends, unless that is outside the window.
fn course(nodes: &Nodes, source: [i64; 2]) -> Option<Vec<[i64; 2]>> {
    let mut course = vec![source];
    while let Some(next) = nodes.downstream(course[course.len() - 1]) {
        let inner = Window {
            corner: nodes.window.corner.map(|edge| edge + 3),
            size: nodes.window.size.map(|cells| cells - 6),
        };
        if !(0..2).all(|axis| inner.span(axis).contains(&next[axis])) {
            return None;
        }
        assert!(course.len() < 5000, "water runs in a circle near {next:?}");
        course.push(next);
    }
    Some(course)
}

fn sources(model: &ErosionV1, nodes: &Nodes, window: Window) -> Vec<[i64; 2]> {
    let is_river = |place: [i64; 2]| nodes.at(place).area >= model.parameters.river_threshold();
    window.cells().filter(|&place| is_river(place) && !nodes.upstream(place).any(is_river)).collect()
}

#[test]
fn every_river_runs_down_to_the_sea_or_a_lake_over_any_tile_border() {
    let mut outlets = HashSet::new();
    for (seed, centre) in [(1, 0), (2, 0), (3, 1_953_000)] {
        let model = erosion(seed, usize::MAX);
        let window = Window { corner: [centre - 100; 2], size: [200; 2] };
        let nodes = model.pyramid().nodes(window.padded(90), &Cancel::new()).unwrap();
        let (mut crossings, mut widenings, mut narrowings) = (0, 0, 0);
        for course in sources(&model, &nodes, window).into_iter().filter_map(|source| course(&nodes, source))
        {
            let end = nodes.at(course[course.len() - 1]);
            assert!(
                end.is_lake || end.level_m <= model.parameters.sea_m,
                "seed {seed}: a river ends on dry land"
            );
            for pair in course.windows(2) {
                let (upper, lower) = (nodes.at(pair[0]), nodes.at(pair[1]));
                assert!(lower.level_m <= upper.level_m, "seed {seed}: uphill at {pair:?}");
                assert!(
                    lower.area >= model.parameters.river_threshold()
                        || lower.level_m <= model.parameters.sea_m,
                    "seed {seed}: dry at {pair:?}"
                );
                crossings += usize::from(
                    pair[0].map(|along| along.div_euclid(NETWORK_TILE_NODES))
                        != pair[1].map(|along| along.div_euclid(NETWORK_TILE_NODES)),
                );
                *(if lower.area >= 0.9 * upper.area { &mut widenings } else { &mut narrowings }) += 1;
                if upper.is_lake && !lower.is_lake {
                    outlets.insert(pair[1]);
                }
            }
        }
        assert!(crossings > 100, "seed {seed}: {crossings} crossings");
        assert!(narrowings * 200 < widenings, "seed {seed}: {narrowings} of {widenings}");
    }
    assert!(outlets.len() > 10, "{} lake outlets", outlets.len());
}

#[test]
fn the_drawn_water_is_unbroken_and_never_rises_downstream_at_any_detail() {
    for seed in [1, 2, 3] {
        let model = erosion(seed, usize::MAX);
        let window = Window { corner: [-60; 2], size: [120; 2] };
        let nodes = model.pyramid().nodes(window.padded(60), &Cancel::new()).unwrap();
        let courses = sources(&model, &nodes, window).into_iter().filter_map(|source| course(&nodes, source));
        let on_land = |course: &Vec<[i64; 2]>| {
            course.iter().filter(|&&place| nodes.at(place).level_m > model.parameters.sea_m).count()
        };
        let longest = courses.filter(|course| on_land(course) < 60).max_by_key(on_land).unwrap();
        assert!(on_land(&longest) > 20, "seed {seed}");
        for cell in [8.0, 32.0] {
            let mut last = f32::INFINITY;
            for link in longest.windows(2).skip(2) {
                let (place, start) = (link[1], reaches(&model.parameters, &nodes, link[0])[0].point(1.0).at);
                let seen_from_here =
                    start + glam::Vec2::new((link[0][0] - place[0]) as f32, (link[0][1] - place[1]) as f32);
                let reaches = reaches(&model.parameters, &nodes, place);
                let joined = reaches
                    .iter()
                    .position(|reach| reach.point(0.0).at.distance(seen_from_here) < 1.0e-4)
                    .expect("curves meet");
                // A tributary hands over to the second half of the main stream.
                let points = (0..8).map(|step| step as f32 / 8.0).map(|t| reaches[joined].point(t));
                for point in points
                    .chain((4..8).filter(|_| joined > 0).map(|step| reaches[0].point(step as f32 / 8.0)))
                {
                    let [x, z] = [0, 1]
                        .map(|axis| (place[axis] as f64 + f64::from(point.at[axis])) * model.coarse_cell());
                    let relief = model.relief(&Grid::new([x, z], cell, 1, 1), &Cancel::new()).unwrap();
                    let surface = relief.water_level[0].max(model.parameters.sea_m);
                    assert!(surface > relief.height[0], "seed {seed}: dry at {x}, {z} with {cell} m cells");
                    assert!(surface <= last + 1.0e-3, "seed {seed}: {last} rises to {surface} at {x}, {z}");
                    last = surface;
                }
            }
        }
    }
}

#[test]
fn a_small_cache_keeps_its_cap_and_gives_the_same_land() {
    let (small, large) = (erosion(1, 12_000_000), erosion(1, usize::MAX));
    let grid = Grid::new([-3000.0, 500.0], 16.0, 200, 200);
    let [a, b] = [&small, &large].map(|model| model.relief(&grid, &Cancel::new()).unwrap().height);
    assert_eq!(a, b);
    assert!(small.cached_bytes() <= 12_000_000 && large.cached_bytes() > 20_000_000);
}

#[test]
fn the_cache_ages_each_finer_tier_twice_as_fast() {
    let stages = [Stage::Routing, Stage::Network, Stage::Tier(0), Stage::Tier(1), Stage::Tier(7)];
    assert_eq!(stages.map(Stage::age_shift), [0, 0, 0, 1, 7]);
}
