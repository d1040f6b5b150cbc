//! Fills the hollows that a valley stroke leaves, by priority flood: shallow ones with silt, and deep ones with a lake.

use super::{
    land::Before,
    lattice::{NONE, Queue},
    targets::Target,
};
use crate::{
    erosion::uplift::layout::DATUM_M,
    noise::math::{max, min},
};

/// A hollow is a lake if it is this deep, and this share of the deepest that the rock was sunk in it.
const MIN_LAKE_DEPTH_M: f32 = 12.0;
const MIN_LAKE_SHARE: f32 = 0.3;
/// One whose sill is no higher over the datum than this is left to the sea.
const MIN_SILL_M: f32 = 8.0;

pub(super) struct Lake {
    pub(super) level_m: f32,
    /// Each with the depth of its water.
    pub(super) nodes: Vec<(usize, f32)>,
    /// From the lake to the rim.
    pub(super) spillway: Vec<usize>,
}

/// Raises the target to the top of every such hollow.
pub(super) fn fill(before: &Before, target: &mut Target) -> Vec<Lake> {
    if target.gain_m.iter().all(|&gain_m| gain_m >= 0.0) {
        return Vec::new();
    }
    let (lattice, ground_m) = (&before.lattice, &mut target.ground_m);
    let (mut filled_m, mut parents, mut queue) =
        (ground_m.clone(), vec![NONE; lattice.len()], Queue::default());
    for node in (0..lattice.len()).filter(|&node| lattice.inset[node] == 0) {
        parents[node] = node as u32;
        queue.push(filled_m[node], node);
    }
    while let Some(node) = queue.pop() {
        for next in lattice.around(node) {
            if parents[next] == NONE {
                (parents[next], filled_m[next]) = (node as u32, max(ground_m[next], filled_m[node]));
                queue.push(filled_m[next], next);
            }
        }
    }
    let mut lakes = Vec::new();
    for first in 0..lattice.len() {
        let level_m = filled_m[first];
        if level_m <= ground_m[first] || level_m < DATUM_M + MIN_SILL_M || target.gain_m[first] >= 0.0 {
            continue;
        }
        let (mut nodes, mut searched) = (vec![(first, level_m - ground_m[first])], 0);
        ground_m[first] = level_m;
        while let Some(&(node, _)) = nodes.get(searched) {
            for next in lattice.around(node) {
                if filled_m[next] == level_m && ground_m[next] < level_m {
                    nodes.push((next, level_m - std::mem::replace(&mut ground_m[next], level_m)));
                }
            }
            searched += 1;
        }
        let deepest_m = nodes.iter().map(|(_, depth_m)| *depth_m).fold(0.0, max);
        let sunk_m = -nodes.iter().map(|(node, _)| target.gain_m[*node]).fold(0.0, min);
        if deepest_m > max(MIN_LAKE_DEPTH_M, MIN_LAKE_SHARE * sunk_m) {
            let onward = |&node: &usize| Some(parents[node] as usize).filter(|&next| next != node);
            let mut spillway: Vec<usize> = std::iter::successors(Some(first), onward).collect();
            let last_wet = spillway.iter().rposition(|node| nodes.iter().any(|(wet, _)| wet == node));
            spillway.drain(..last_wet.unwrap_or(0));
            lakes.push(Lake { level_m, nodes, spillway });
        }
    }
    lakes
}
