//! Caves, as a user of the library sees them.

use std::collections::{HashSet, VecDeque};

use farhills::{Cancel, Grid, Terrain};
use glam::{DVec3, IVec3};

use crate::land::*;

/// Nearly 10⁹ m, and a whole number of the preset's plates, so that it is on a continent.
const FAR_INLAND_M: f64 = 4464.0 * 224_000.0;

/// How far from `mouth` one can get without rising above the ground, up to 100 m.
fn reach_underground(terrain: &Terrain, mouth: DVec3) -> f64 {
    let grid = Grid::new([mouth.x - 120.0, mouth.z - 120.0], 2.0, 121, 121);
    let (patch, ground) =
        (terrain.cave_patch(&grid, &Cancel::new()).unwrap().unwrap(), heights(terrain, &grid));
    let (mut seen, mut frontier, mut farthest) = (HashSet::new(), VecDeque::from([IVec3::ZERO]), 0.0_f64);
    while let Some(cell) = frontier.pop_back().filter(|_| farthest < 100.0) {
        farthest = farthest.max(2.0 * cell.as_dvec3().length());
        for next in IVec3::AXES
            .into_iter()
            .flat_map(|step| [cell + step, cell - step])
            .filter(|&next| seen.insert(next))
        {
            let point = mouth + 2.0 * next.as_dvec3();
            let is_under = point.y <= ground[((next.z + 60) * 121 + next.x + 60) as usize].into();
            if is_under && patch.clearance(point.into()).unwrap() > 0.0 {
                frontier.push_back(next);
            }
        }
    }
    farthest
}

#[test]
fn an_entrance_leads_to_a_long_passage_on_any_seed_and_far_out() {
    for (seed, near) in [(1, 0.0), (2, 0.0), (3, 0.0), (4, -FAR_INLAND_M)] {
        let terrain = terrain("caverns", &format!("seed={seed}"));
        let entrance = terrain.nearest_cave_entrance(near, near, &Cancel::new()).unwrap().unwrap();
        assert!(reach_underground(&terrain, entrance.mouth.into()) >= 100.0, "seed {seed}");
        let (outside, inside) = (entrance.outside, entrance.inside);
        assert!(outside.y > terrain.sample(outside.x, outside.z, 2.0).height_m.into());
        assert!(inside.y < terrain.sample(inside.x, inside.z, 2.0).height_m.into());
        assert!(!terrain.is_solid(inside.x, inside.y, inside.z), "seed {seed}");
    }
}

#[test]
fn the_caverns_preset_opens_facing_a_mouth() {
    let terrain = terrain("caverns", "");
    let view = terrain.opening_view();
    let [x, _, z] = terrain.nearest_cave_entrance(view.x, view.z, &Cancel::new()).unwrap().unwrap().mouth;
    let (sin, cos) = view.yaw.to_radians().sin_cos();
    let distance = (x - view.x).hypot(z - view.z);
    assert!(distance < 120.0 && ((x - view.x) * sin - (z - view.z) * cos) / distance > 0.85);
}

#[test]
fn caves_change_no_height_and_without_them_the_ground_is_solid() {
    let (with, without, grid) =
        (terrain("caverns", ""), terrain("caverns", "caves.enabled=false"), square(8.0, 32));
    let ground = heights(&without, &grid);
    assert_eq!(heights(&with, &grid), ground);
    assert!(without.cave_patch(&grid, &Cancel::new()).unwrap().is_none());
    for i in (0..grid.len()).step_by(41) {
        let is_solid =
            |above: f64| without.is_solid(grid.x(i % 32), f64::from(ground[i]) + above, grid.z(i / 32));
        assert!(is_solid(-30.0) && !is_solid(5.0));
    }
}

/// The share of the rock that is hollow, in a range of depths.
fn hollow_share(changes: &str, depths: std::ops::Range<u32>, origin: f64) -> f32 {
    let (terrain, grid) =
        (terrain("caverns", &format!("erosion.strength=0 {changes}")), Grid::new([origin; 2], 30.0, 41, 41));
    let (patch, ground) =
        (terrain.cave_patch(&grid, &Cancel::new()).unwrap().unwrap(), heights(&terrain, &grid));
    let points =
        (0..40 * 40).flat_map(|i| depths.clone().step_by(11).map(move |depth| (i % 40, i / 40, depth)));
    mean(points.map(|(i, j, depth)| {
        let y = f64::from(ground[j * 41 + i]) - f64::from(depth);
        f32::from(patch.clearance([grid.x(i), y, grid.z(j)]).unwrap() > 0.0)
    }))
}

#[test]
fn each_control_does_what_it_says_and_caves_are_the_same_far_out() {
    let share = |changes: &str| hollow_share(changes, 5..80, 0.0);
    let usual = share("");
    assert!((0.03..0.3).contains(&usual), "{usual}");
    assert!(share("caves.threshold=0.1") > 1.5 * usual && share("caves.tunnel_width=30") > 1.5 * usual);
    assert!(share("caves.scale=500 caves.threshold=1") < 0.6 * share("caves.threshold=1"));
    assert!(hollow_share("", 81..140, 0.0) == 0.0 && hollow_share("caves.depth=150", 81..140, 0.0) > 0.01);
    assert!((hollow_share("", 5..80, 1.0e9 - 2000.0) / usual - 1.0).abs() < 0.3);
    let open = |entrances: f32| {
        let openings = terrain("caverns", &format!("caves.entrances={entrances}"))
            .cave_openings(&square(8.0, 256), &Cancel::new());
        openings.unwrap().iter().filter(|&&metres| metres < 0.0).count()
    };
    assert!(open(0.0) == 0 && 0 < open(0.4) && open(0.4) < open(1.0));
}

#[test]
fn cliffs_overhang_and_nothing_opens_under_water() {
    let terrain = terrain("caverns", "caves.entrances=1");
    // Hills with cliffs and streams.
    let grid = Grid::new([2048.0; 2], 8.0, 512, 512);
    let (openings, land) = (terrain.cave_openings(&grid, &Cancel::new()).unwrap(), surface(&terrain, &grid));
    let open_share = |chosen: &dyn Fn(usize) -> bool| {
        mean((0..grid.len()).filter(|&i| chosen(i)).map(|i| f32::from(openings[i] < 0.0)))
    };
    assert_eq!(open_share(&|i| land.relief.water_depth(i) > 0.0), 0.0);
    assert!(open_share(&|i| land.normal[i][1] < 0.7) > open_share(&|i| land.normal[i][1] > 0.97));
}
