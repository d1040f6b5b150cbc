//! Opens the hollows that would turn a survey's rivers round, as where made hills stand before one of its valleys.

use std::cell::LazyCell;

use super::{
    courses::{Courses, Role},
    land::Before,
    laying::max_breach_m,
    network::{IMPORTED_RIM_M, Network},
    targets::Target,
};
use crate::noise::{Fractal, Grid, Wrap, derive_seed, math::power};

/// Water from beyond a survey's edge cuts at most this much of its ground.
const MAX_BACKFLOW_M: f32 = 10.0;
/// A way out is sought for this many hollows at once, the largest first.
const MAX_OUTFLOWS: usize = 16;
/// Hollows that lie within others come to light in later rounds.
const ROUNDS: usize = 3;
/// The wavelength of the noise that bends a way out, and the doublings of cost between its two ends.
const BEND_CELLS: f64 = 22.0;
const BEND_DOUBLINGS: f32 = 7.0;
const SEED_PURPOSE: u64 = 4;

pub(super) fn drain(
    before: &Before,
    target: &Target,
    mut network: Network,
    courses: &mut Courses,
) -> Network {
    let weights = LazyCell::new(|| weights(before, target));
    for _ in 0..ROUNDS {
        if !open(before, target, &network, courses, &weights) {
            break;
        }
        network = Network::route(before, courses, IMPORTED_RIM_M);
        network.ease_hillsides(before, target, courses);
    }
    network
}

/// What it costs a stream to cross each node. The noise makes it wind, and it keeps off the survey.
fn weights(before: &Before, target: &Target) -> Vec<f32> {
    let noise = Fractal::plain(BEND_CELLS, 3, derive_seed(before.seed, SEED_PURPOSE), Wrap::default());
    let noise = before.lattice.fill(|window| {
        noise.fill(&Grid::new(window.corner.map(|cell| cell as f64), 1.0, window.size[0], window.size[1]))
    });
    let weight = |(noise, &is_fixed): (f32, &bool)| {
        if is_fixed { f32::INFINITY } else { power(2.0, BEND_DOUBLINGS * (noise - 0.5)) }
    };
    noise.into_iter().zip(&target.is_fixed).map(weight).collect()
}

/// Makes the bottom of each deep hollow the end of its streams, or leads them on if it lies off the survey.
/// Returns whether there were any, so that the region must be routed again.
fn open(
    before: &Before,
    target: &Target,
    network: &Network,
    courses: &mut Courses,
    weights: &LazyCell<Vec<f32>, impl FnOnce() -> Vec<f32>>,
) -> bool {
    let is_inland = |node: usize| before.lattice.around(node).all(|next| target.is_fixed[next]);
    let mut pits = deep_pits(before, target, network, courses, is_inland);
    pits.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    let mut searches = 0;
    for &(pit, _) in &pits {
        if courses.roles[pit] != Role::Free {
            continue;
        }
        if is_inland(pit) {
            courses.end_at(pit);
        } else if searches < MAX_OUTFLOWS {
            courses.lead_round(pit, weights);
            searches += 1;
        }
    }
    !pits.is_empty()
}

/// Each with the area that it drains where it is found to be too deep.
fn deep_pits(
    before: &Before,
    target: &Target,
    network: &Network,
    Courses { ground_m, roles, receivers, .. }: &Courses,
    is_inland: impl Fn(usize) -> bool,
) -> Vec<(usize, f32)> {
    let (mut pits, mut is_listed) = (Vec::new(), vec![false; ground_m.len()]);
    // For each node, the lowest one upstream.
    let mut lowest: Vec<usize> = (0..ground_m.len()).collect();
    for node in network.order.iter().rev().map(|&node| node as usize) {
        let (next, pit) = (receivers[node] as usize, lowest[node]);
        let cut_m = ground_m[next] - ground_m[pit];
        if ground_m[pit] < ground_m[lowest[next]] {
            lowest[next] = pit;
        }
        if cut_m > MAX_BACKFLOW_M
            && !is_listed[pit]
            && roles[pit] == Role::Free
            && (cut_m > max_breach_m(before.cell_m) || (target.is_fixed[next] && !is_inland(pit)))
        {
            is_listed[pit] = true;
            pits.push((pit, network.area_km2[node]));
        }
    }
    pits
}
