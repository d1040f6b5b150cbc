//! Lays reaches along streams whose levels come from ground that is already known: a patch's, or a survey's.

use super::{
    reach::{Node, Reach},
    streams::{Outlet, StreamCell, main_donors},
};
use crate::noise::{
    derive_seed,
    math::{max, min},
};

/// A stream that cuts through a rise falls at this grade.
const MIN_GRADE: f32 = 1.0e-4;
/// A tributary bends toward the stream that it joins by this much.
const JUNCTION_BEND: f32 = 0.4;

/// Ends each stream in its hollow where it would have to cut more than `most_m` to leave.
/// Only cells that `is_free` can be ends. `cells` run from the mouths upstream, and `nodes` have their ground.
pub(super) fn sever(
    cells: &mut [StreamCell],
    nodes: &[Node],
    most_m: f32,
    is_free: impl Fn(&StreamCell) -> bool,
) {
    // For each cell, the lowest one upstream that is still joined to it.
    let mut lowest: Vec<usize> = (0..cells.len()).collect();
    for i in (0..cells.len()).rev() {
        let (Outlet::Cell(next), pit) = (cells[i].outlet, lowest[i]) else { continue };
        if nodes[next].level_m - nodes[pit].level_m > most_m && is_free(&cells[pit]) {
            cells[pit].outlet = Outlet::None;
            // The way from the pit up to here drains back into it, which is left to finer tiers.
            cells[i].outlet = Outlet::None;
        } else if nodes[pit].level_m < nodes[lowest[next]].level_m {
            lowest[next] = pit;
        }
    }
}

/// Makes every stream fall: it cuts through rises, and is held up by its mouth.
pub(super) fn descend(cells: &[StreamCell], nodes: &mut [Node], cell_m: f32) {
    for (i, cell) in cells.iter().enumerate().rev() {
        if let Outlet::Cell(next) = cell.outlet
            && !matches!(cells[next].outlet, Outlet::None)
        {
            nodes[next].level_m = min(nodes[next].level_m, nodes[i].level_m - MIN_GRADE * cell_m);
        }
    }
    for (i, cell) in cells.iter().enumerate() {
        nodes[i].level_m = max(nodes[i].level_m, below(cell, nodes).map_or(f32::MIN, |below| below.level_m));
    }
}

fn below(cell: &StreamCell, nodes: &[Node]) -> Option<Node> {
    match cell.outlet {
        Outlet::Cell(next) => Some(nodes[next]),
        Outlet::Stream { node, .. } => Some(node),
        Outlet::None => None,
    }
}

/// The reach from each cell that drains anywhere, with that cell's index in the list.
/// `floor_m` gives a flood plain's half width from the area and the grade.
pub(super) fn reaches(
    cells: &[StreamCell],
    nodes: &mut [Node],
    floor_m: impl Fn(&StreamCell, f32, f32) -> f32,
    cell_m: f32,
    seed: u64,
) -> Vec<(usize, Reach)> {
    let (main_donors, mut reaches) = (main_donors(cells), Vec::with_capacity(cells.len()));
    for (i, cell) in cells.iter().enumerate() {
        let Some(end) = below(cell, nodes) else { continue };
        let mut reach = Reach::plain([nodes[i], end], derive_seed(seed, cell.index as u64) as u32);
        nodes[i].floor_m = floor_m(cell, nodes[i].area_km2, reach.grade(cell_m));
        reach.ends[0] = nodes[i];
        if !matches!(cell.outlet, Outlet::Cell(next) if main_donors[next] == Some(i)) {
            let heading =
                (reach.chord().normalize_or_zero() + JUNCTION_BEND * end.heading).normalize_or(end.heading);
            reach.ends[1] = Node { place: end.place, level_m: end.level_m, heading, ..nodes[i] };
        }
        reaches.push((i, reach));
    }
    reaches
}
