//! Finds a cruise's way over the map, by a beam search over gentle turns.
//!
//! A step is cheap where the ground is low for its surroundings, beside a river or along a coast. It is dear
//! where it climbs, turns, crosses open sea or comes back to where the cruise has been.

use std::collections::HashSet;

use glam::{DVec2, IVec2};

use super::floor::surface_heights;
use crate::terrain::{Cancel, Cancelled, Grid, Terrain};

/// The search looks this many steps ahead, and keeps the first few of them.
const HORIZON_STEPS: usize = 44;
const KEPT_STEPS: usize = 10;
const BEAM_WIDTH: usize = 1500;
/// The turns that a step may make are the multiples of this, up to `MAX_TURNS` of it each way.
const TURN_RAD: f64 = 0.1;
const MAX_TURNS: i32 = 2;

/// The radii, in steps, within which ground is compared with its surroundings, and a coast and any land are felt.
const VALLEY_RADIUS: usize = 7;
const COAST_RADIUS: usize = 3;
const LAND_RADIUS: usize = 16;
const MAP_RADIUS: usize = HORIZON_STEPS + LAND_RADIUS;
const MAP_SIDE: usize = 2 * MAP_RADIUS + 1;
/// Ground that lies this many steps' lengths below its surroundings is a full valley.
const VALLEY_DEPTH_STEPS: f32 = 1.2;

/// The cost of one step.
const VALLEY_COST: f32 = -1.0;
const RIVER_COST: f32 = -0.5;
const COAST_COST: f32 = -1.2;
const OPEN_SEA_COST: f32 = 1.2;
const REVISIT_COST: f32 = 3.0;
/// For each unit of grade above the free one, and for the square of a turn and of its change, in `TURN_RAD`.
const CLIMB_COST: f32 = 2.0;
const FREE_GRADE: f32 = 0.12;
const TURN_COST: f32 = 0.04;
const SWERVE_COST: f32 = 0.06;
/// For each step's length further from where the cruise was `TRAIL_STEPS` ago, which keeps it from circling.
const PROGRESS_COST: f32 = -0.6;
const TRAIL_STEPS: usize = 30;
/// The places of this many steps before the last few are avoided, within this many steps.
const REMEMBERED_STEPS: usize = 2000;
const REVISIT_RADIUS: i32 = 4;

/// Samples one step apart, around the end of the route.
struct CostMap {
    costs: Vec<f32>,
    /// In steps.
    heights: Vec<f32>,
}

impl CostMap {
    fn new(terrain: &Terrain, route: &[DVec2], step_m: f64, cancel: &Cancel) -> Result<Self, Cancelled> {
        let centre = route[route.len() - 1];
        let grid = Grid::new((centre - MAP_RADIUS as f64 * step_m).to_array(), step_m, MAP_SIDE, MAP_SIDE);
        let relief = terrain.relief(&grid, cancel)?;
        let heights: Vec<f32> = surface_heights(&relief).map(|metres| metres / step_m as f32).collect();
        let sea_m = terrain.world().sea_level_m() as f32;
        let sea: Vec<f32> = relief.height.iter().map(|&ground| f32::from(ground < sea_m)).collect();
        let (around, near_sea, far_sea) =
            (box_blur(&heights, VALLEY_RADIUS), box_blur(&sea, COAST_RADIUS), box_blur(&sea, LAND_RADIUS));
        let cost = |i: usize| {
            VALLEY_COST * ((around[i] - heights[i]) / VALLEY_DEPTH_STEPS).min(1.0)
                + RIVER_COST * relief.wetness[i] * (1.0 - sea[i])
                + COAST_COST * 4.0 * near_sea[i] * (1.0 - near_sea[i])
                + OPEN_SEA_COST * near_sea[i] * far_sea[i] * far_sea[i]
        };
        let mut costs: Vec<f32> = (0..grid.len()).map(cost).collect();
        let offsets = || {
            (-REVISIT_RADIUS..=REVISIT_RADIUS)
                .flat_map(|j| (-REVISIT_RADIUS..=REVISIT_RADIUS).map(move |i| IVec2::new(i, j)))
        };
        let visited = route.iter().rev().skip(2 * REVISIT_RADIUS as usize).take(REMEMBERED_STEPS);
        let near_visited: HashSet<usize> = visited
            .flat_map(|&place| {
                offsets().filter_map(move |offset| index_of((place - centre) / step_m + offset.as_dvec2()))
            })
            .collect();
        near_visited.into_iter().for_each(|index| costs[index] += REVISIT_COST);
        Ok(Self { costs, heights })
    }
}

/// `place` is in steps from the middle of the map.
fn index_of(place: DVec2) -> Option<usize> {
    let cell = (place + MAP_RADIUS as f64).round();
    (cell.min_element() >= 0.0 && cell.max_element() < MAP_SIDE as f64)
        .then(|| cell.y as usize * MAP_SIDE + cell.x as usize)
}

fn box_blur(values: &[f32], radius: usize) -> Vec<f32> {
    let blur_rows_and_transpose = |values: &[f32]| -> Vec<f32> {
        let mean = |index: usize| {
            let (column, row) = (index / MAP_SIDE, &values[index % MAP_SIDE * MAP_SIDE..][..MAP_SIDE]);
            let window = &row[column.saturating_sub(radius)..(column + radius + 1).min(MAP_SIDE)];
            window.iter().sum::<f32>() / window.len() as f32
        };
        (0..values.len()).map(mean).collect()
    };
    blur_rows_and_transpose(&blur_rows_and_transpose(values))
}

#[derive(Clone, Copy)]
struct Candidate {
    /// In steps from the middle of the map.
    place: DVec2,
    index: usize,
    /// In `TURN_RAD`: from the first heading, and in the last step.
    heading: i32,
    turn: i32,
    cost: f32,
    first_places: [DVec2; KEPT_STEPS],
}

/// The next few places of a route, one step apart. It has at least two already.
pub(super) fn continue_route(
    terrain: &Terrain,
    route: &[DVec2],
    step_m: f64,
    cancel: &Cancel,
) -> Result<[DVec2; KEPT_STEPS], Cancelled> {
    let map = CostMap::new(terrain, route, step_m, cancel)?;
    let (end, first_heading_rad) =
        (route[route.len() - 1], (route[route.len() - 1] - route[route.len() - 2]).to_angle());
    let trail = (route[route.len().saturating_sub(TRAIL_STEPS)] - end) / step_m;
    let (place, first_places) = (DVec2::ZERO, [DVec2::ZERO; KEPT_STEPS]);
    let mut beam =
        vec![Candidate { place, index: map.costs.len() / 2, heading: 0, turn: 0, cost: 0.0, first_places }];
    for step in 0..HORIZON_STEPS {
        let after = |from: &Candidate, turn: i32| {
            let heading = from.heading + turn;
            let place = from.place + DVec2::from_angle(first_heading_rad + TURN_RAD * f64::from(heading));
            let index = index_of(place)?;
            let cost = from.cost
                + map.costs[index]
                + CLIMB_COST * (map.heights[index] - map.heights[from.index] - FREE_GRADE).max(0.0)
                + TURN_COST * (turn * turn) as f32
                + SWERVE_COST * (turn - from.turn).pow(2) as f32
                + PROGRESS_COST * (place.distance(trail) - from.place.distance(trail)) as f32;
            let mut first_places = from.first_places;
            first_places.iter_mut().skip(step).take(1).for_each(|kept| *kept = place);
            Some(Candidate { place, index, heading, turn, cost, first_places })
        };
        beam = beam
            .iter()
            .flat_map(|from| (-MAX_TURNS..=MAX_TURNS).filter_map(|turn| after(from, turn)))
            .collect();
        beam.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut states = HashSet::new();
        beam.retain(|candidate| {
            states.len() < BEAM_WIDTH && states.insert((candidate.index, candidate.heading))
        });
    }
    Ok(beam[0].first_places.map(|place| end + place * step_m))
}
