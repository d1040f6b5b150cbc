//! Joins the pieces of streams into rivers, which run downhill from a spring to a larger river, a lake or the sea.

use rstar::{RTree, primitives::GeomWithData};

use super::lines::{self, Line};
use super::{DRAWN_SPACING_CELLS, Levelled};
use crate::erosion::CentrePoint;
use crate::export::blocks;
use crate::export::ground::{Footing, Ground};
use crate::terrain::{Cancel, Cancelled};
use crate::world::Tool;

/// Ends this near are one place. Pieces from different tiles of the erosion differ by the rounding of an `f32`.
const JOINT_M: f64 = 0.05;
const JOINT_CELLS: f64 = 1.0e-3;

pub(super) fn trace(ground: &Ground, cancel: &Cancel) -> Result<Vec<Levelled>, Cancelled> {
    let pieces = blocks::map_cells(ground.terrain, &ground.area, |block| {
        let streams = ground.terrain.streams(&block.grid, cancel)?;
        Ok(streams.iter().flat_map(|piece| lines::clipped(piece, block.grid.bounds())).collect::<Vec<_>>())
    })?;
    let mut rivers = joined(&pieces.concat(), JOINT_M.max(JOINT_CELLS * ground.area.cell()));
    if !ground.terrain.world().routes_rivers() {
        rivers.extend(lines::drawn(ground, Tool::River, DRAWN_SPACING_CELLS));
    }
    Ok(lines::with_footings(ground, rivers, cancel)?.iter().flat_map(|river| open_stretches(river)).collect())
}

/// At a junction the larger stream goes on, and the smaller one ends.
fn joined(pieces: &[Line], joint_m: f64) -> Vec<Line> {
    let starts =
        pieces.iter().enumerate().map(|(index, piece)| GeomWithData::new(piece[0].place.to_array(), index));
    let starts = RTree::bulk_load(starts.collect());
    let mut by_width: Vec<usize> = (0..pieces.len()).collect();
    let end = |index: usize| pieces[index][pieces[index].len() - 1];
    by_width.sort_by(|&a, &b| end(b).width_m.total_cmp(&end(a).width_m));
    let (mut next, mut is_fed) = (vec![None; pieces.len()], vec![false; pieces.len()]);
    for &index in &by_width {
        let near = starts.locate_within_distance(end(index).place.to_array(), joint_m * joint_m);
        let gap_m = |other: &usize| pieces[*other][0].place.distance(end(index).place);
        let free = near.map(|start| start.data).filter(|&other| other != index && !is_fed[other]);
        next[index] = free.min_by(|a, b| gap_m(a).total_cmp(&gap_m(b)).then(a.cmp(b)));
        next[index].inspect(|&other| is_fed[other] = true);
    }
    let river = |spring: usize| {
        let course = std::iter::successors(Some(spring), |&index| next[index]);
        [pieces[spring][0]].into_iter().chain(course.flat_map(|index| pieces[index][1..].to_vec())).collect()
    };
    (0..pieces.len()).filter(|&index| !is_fed[index]).map(river).collect()
}

/// The parts that lie in no lake, sea or glacier, each with a point beyond its ends so that it meets them.
fn open_stretches(river: &[(CentrePoint, Footing)]) -> Vec<Levelled> {
    let (mut stretches, mut first) = (Vec::new(), 0usize);
    for run in river.chunk_by(|a, b| a.1.is_open_land == b.1.is_open_land) {
        if run[0].1.is_open_land {
            let stretch = &river[first.saturating_sub(1)..river.len().min(first + run.len() + 1)];
            // A stream that is too narrow for the grid has no bed there, and would climb over the ground's bumps.
            let downhill = stretch.iter().scan(f32::MAX, |lowest_m, (point, footing)| {
                *lowest_m = lowest_m.min(footing.surface_m);
                Some((*point, *lowest_m))
            });
            stretches.push(downhill.collect());
        }
        first += run.len();
    }
    stretches
}
