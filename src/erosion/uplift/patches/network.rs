//! Drains the rest of a region toward its courses, and erodes its new rock.
//!
//! Water is routed by a least-cost flood from the lowest ground up. Streams then cut by the stream power law, solved
//! implicitly from their mouths (Braun and Willett), which leaves the ridges as high as they were drawn:
//!
//! ```text
//! z = (z + F z_receiver) / (1 + F)        F = erodibility * (√area - 1) / distance, in cells
//! ```

use super::{
    courses::{Courses, Role, SEA_M},
    land::Before,
    lattice::{NONE, Queue},
    targets::Target,
};
use crate::noise::math::{max, min, power};

const ROUNDS: usize = 4;
const ERODIBILITY: f32 = 0.55;
/// Water leaves by dry ground on the rim only if that saves it this much climbing, in cells. A raster's rivers are
/// larger, and go farther out of their way.
const RIM_CELLS: f32 = 0.12;
pub(super) const IMPORTED_RIM_M: f32 = 250.0;
/// The slope to each neighbour is multiplied by up to 2 to this power, or divided.
const SCATTER_DOUBLINGS: f32 = 0.35;
/// Ground within this of its neighbour is flat. The flood crosses it in rings, about this far apart in height.
const FLAT_M: f32 = 0.05;
const FLAT_STEP_M: f32 = 0.002;
/// A hillside stands at this slope, or this many times that of the rock as it was drawn.
const HILLSIDE: f32 = 0.7;
const STEEPENING: f32 = 1.35;
/// Ground sinks by at most this many cells for each cell in from the rim.
const RIM_SLOPE: f32 = 1.3;

/// Where every node drains to.
pub(super) struct Network {
    /// All nodes, each after its receiver.
    pub(super) order: Vec<u32>,
    /// The area that each drains, and its water, in km².
    pub(super) area_km2: Vec<f32>,
    pub(super) water_km2: Vec<f32>,
}

impl Network {
    /// Also gives the free nodes of `courses` their receivers and their ground.
    pub(super) fn solve(before: &Before, target: &Target, courses: &mut Courses, is_imported: bool) -> Self {
        let rim_m = if is_imported { IMPORTED_RIM_M } else { RIM_CELLS * before.cell_m };
        let is_erodible = target.gain_m.iter().any(|&gain_m| gain_m > 0.0);
        let mut network = Self::route(before, courses, rim_m);
        let rounds = if is_erodible { ROUNDS } else { usize::from(!is_imported) };
        for _ in 0..rounds {
            network.erode(before, target, courses);
            network.ease_hillsides(before, target, courses);
            network = Self::route(before, courses, rim_m);
        }
        network
    }

    pub(super) fn route(before: &Before, courses: &mut Courses, rim_m: f32) -> Self {
        let Courses { ground_m, roles, receivers, sources, .. } = courses;
        let (lattice, mut order, mut queue) = (&before.lattice, courses.order.clone(), Queue::default());
        // The node that each was reached from, and its key.
        let (mut parents, mut keys_m) = (vec![NONE; lattice.len()], ground_m.clone());
        let mut is_done = vec![false; lattice.len()];
        for node in 0..lattice.len() {
            if roles[node] != Role::Free && lattice.around(node).any(|next| roles[next] == Role::Free) {
                queue.push(ground_m[node], node);
            } else if roles[node] == Role::Free && lattice.inset[node] == 0 {
                queue.push(ground_m[node] + rim_m, node);
            }
        }
        while let Some(node) = queue.pop() {
            if std::mem::replace(&mut is_done[node], true) {
                continue;
            }
            let (mut steepest, mut receiver) =
                (0.0, if parents[node] == NONE { node as u32 } else { parents[node] });
            for next in lattice.around(node) {
                if is_done[next] {
                    let weight = 1.0 + SCATTER_DOUBLINGS * before.scatter[next] * before.scatter[node];
                    let slope =
                        weight * (ground_m[node] - max(ground_m[next], SEA_M)) / before.distance(node, next);
                    (steepest, receiver) =
                        if slope > steepest { (slope, next as u32) } else { (steepest, receiver) };
                } else if parents[next] == NONE && roles[next] == Role::Free {
                    if (ground_m[next] - ground_m[node]).abs() < FLAT_M {
                        let step_m =
                            FLAT_STEP_M * before.distance(node, next) * power(2.0, before.scatter[next]);
                        keys_m[next] = max(ground_m[next], keys_m[node] + step_m);
                    }
                    parents[next] = node as u32;
                    queue.push(keys_m[next], next);
                }
            }
            if roles[node] == Role::Free {
                receivers[node] = receiver;
                order.push(node as u32);
            }
        }
        let mut area_km2 = vec![before.cell_km2(); lattice.len()];
        let mut water_km2: Vec<f32> = before.runoff.iter().map(|runoff| runoff * before.cell_km2()).collect();
        for &(node, [area, water]) in sources.iter() {
            area_km2[node] += area;
            water_km2[node] += water;
        }
        for node in
            order.iter().rev().map(|&node| node as usize).filter(|&node| receivers[node] as usize != node)
        {
            area_km2[receivers[node] as usize] += area_km2[node];
            water_km2[receivers[node] as usize] += water_km2[node];
        }
        Self { order, area_km2, water_km2 }
    }

    fn erode(&self, before: &Before, target: &Target, courses: &mut Courses) {
        let Courses { ground_m, roles, receivers, .. } = courses;
        for node in self.order.iter().map(|&node| node as usize).filter(|&node| roles[node] == Role::Free) {
            let receiver = receivers[node] as usize;
            let base_m = max(ground_m[receiver], SEA_M);
            if ground_m[node] > base_m {
                let cells = self.area_km2[node] / before.cell_km2();
                let power = ERODIBILITY * max(cells.sqrt() - 1.0, 0.0) / before.distance(node, receiver);
                let lowest_m = min(target.ground_m[node] - target.erodible_m(node), ground_m[node]);
                ground_m[node] = max((ground_m[node] + power * base_m) / (1.0 + power), lowest_m);
            }
        }
    }

    /// Lays back the sides of new valleys.
    pub(super) fn ease_hillsides(&self, before: &Before, target: &Target, courses: &mut Courses) {
        let (lattice, Courses { ground_m, roles, .. }) = (&before.lattice, courses);
        let is_loose = |node: &usize| roles[*node] == Role::Free && !target.is_fixed[*node];
        for node in self.order.iter().map(|&node| node as usize).filter(is_loose) {
            let drawn_m = lattice
                .around(node)
                .map(|next| (target.ground_m[node] - target.ground_m[next]) / before.distance(node, next));
            let rise_m = max(HILLSIDE * before.cell_m, STEEPENING * drawn_m.fold(0.0, max));
            let from_below =
                lattice.around(node).map(|next| ground_m[next] + rise_m * before.distance(node, next));
            let lowest_m = target.ground_m[node] - RIM_SLOPE * before.cell_m * f32::from(lattice.inset[node]);
            ground_m[node] = min(ground_m[node], max(from_below.fold(f32::MAX, min), lowest_m));
        }
    }
}
