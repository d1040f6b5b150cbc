//! The shores of lakes and of the sea, by marching squares. Water lies to the left of each line on the map.

use std::collections::BTreeMap;

use glam::{DVec3, Vec3Swizzles};

use super::signed_area_m2;
use crate::export::blocks::{self, Block};
use crate::terrain::{Cancel, Cancelled, Grid, Relief, Terrain};

/// A shore stays this share of a cell from the samples, so that no two touch.
const MARGIN_CELLS: f32 = 0.05;

/// Where a shore passes between two samples: the column and row of the wet one, then those of the other.
type Crossing = [usize; 4];
/// A cell's piece of a shore. Points are x, y and z in the world's metres.
type Piece = (Crossing, (Crossing, [DVec3; 2]));

/// Closed rings: the outer shore, then those of its islands.
pub(super) struct Lake {
    pub(super) rings: Vec<Vec<DVec3>>,
}

pub(super) struct Shores {
    /// They are closed along the region's border.
    pub(super) lakes: Vec<Lake>,
    /// They end there.
    pub(super) coasts: Vec<Vec<DVec3>>,
}

impl Shores {
    pub(super) fn trace(terrain: &Terrain, area: &Grid, cancel: &Cancel) -> Result<Self, Cancelled> {
        let (padded, sea_m) = (area.padded(1), terrain.world().sea_level_m() as f32);
        let pieces = blocks::map_cells(terrain, &padded, |block| {
            let relief = terrain.relief(&block.grid, cancel)?;
            let marcher = Marcher { block, relief: &relief, last: [area.width(), area.height()] };
            let lakes = marcher.pieces(true, |k| {
                Some(relief.water_level[k]).filter(|&level_m| relief.is_lake(k) && level_m > sea_m)
            });
            Ok((lakes, marcher.pieces(false, |k| (relief.height[k] < sea_m).then_some(sea_m))))
        })?;
        let (lakes, coasts): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        Ok(Self { lakes: with_islands(chained(lakes)), coasts: chained(coasts) })
    }
}

struct Marcher<'a> {
    /// Of the area with a ring of samples around it.
    block: &'a Block,
    relief: &'a Relief,
    /// The last column and row inside that ring.
    last: [usize; 2],
}

/// A sample of a block.
#[derive(Clone, Copy)]
struct Corner {
    column: usize,
    row: usize,
    index: usize,
    is_beyond: bool,
}

impl Marcher<'_> {
    /// `level_m` is that of the water at a sample, if it has this kind.
    /// With `closes`, the ring around the area counts as dry. Without, it is left out.
    fn pieces(&self, closes: bool, level_m: impl Fn(usize) -> Option<f32>) -> Vec<Piece> {
        let (grid, mut pieces) = (&self.block.grid, Vec::new());
        let levels_m: Vec<_> = (0..grid.len()).map(level_m).collect();
        if levels_m.iter().all(Option::is_none) {
            return pieces;
        }
        for (i, j) in (0..grid.height() - 1).flat_map(|j| (0..grid.width() - 1).map(move |i| (i, j))) {
            // Anticlockwise on the map.
            let corners = [(i, j + 1), (i + 1, j + 1), (i + 1, j), (i, j)].map(|(i, j)| self.corner(i, j));
            if !closes && corners.iter().any(|corner| corner.is_beyond) {
                continue;
            }
            let is_wet = |k: usize| levels_m[corners[k % 4].index].is_some() && !corners[k % 4].is_beyond;
            for leaves in (0..4).filter(|&k| is_wet(k) && !is_wet(k + 1)) {
                let returns = (leaves + 2..=leaves + 4).find(|&k| is_wet(k)).unwrap_or(leaves + 4);
                let [from, to] = [(leaves, leaves + 1), (returns, returns - 1)]
                    .map(|(wet, dry)| (corners[wet % 4], corners[dry % 4]))
                    .map(|(wet, dry)| self.crossing(wet, dry, levels_m[wet.index].unwrap_or_default()));
                pieces.push((from.0, (to.0, [from.1, to.1])));
            }
        }
        pieces
    }

    fn corner(&self, i: usize, j: usize) -> Corner {
        let (column, row) = (self.block.column + i, self.block.row + j);
        let is_beyond = column == 0 || row == 0 || column > self.last[0] || row > self.last[1];
        Corner { column, row, index: j * self.block.grid.width() + i, is_beyond }
    }

    /// Where the wet sample's water meets the ground. Across a river's mouth that is halfway.
    fn crossing(&self, wet: Corner, dry: Corner, level_m: f32) -> (Crossing, DVec3) {
        let [bed_m, bank_m] = [wet, dry].map(|corner| self.relief.height[corner.index]);
        let share = match dry.is_beyond {
            true => 0.0,
            false if bank_m < level_m => 0.5,
            false => ((level_m - bed_m) / (bank_m - bed_m)).clamp(MARGIN_CELLS, 1.0 - MARGIN_CELLS),
        };
        let [from, to] = [wet, dry].map(|Corner { column, row, .. }| {
            let grid = &self.block.grid;
            DVec3::new(grid.x(column - self.block.column), level_m.into(), grid.z(row - self.block.row))
        });
        ([wet.column, wet.row, dry.column, dry.row], from + (to - from) * f64::from(share))
    }
}

/// Joins pieces end to start. A ring ends with its first point.
fn chained(blocks: Vec<Vec<Piece>>) -> Vec<Vec<DVec3>> {
    let mut pieces: BTreeMap<_, _> = blocks.into_iter().flatten().collect();
    let mut starts: BTreeMap<Crossing, bool> = pieces.keys().map(|&start| (start, false)).collect();
    starts.extend(pieces.values().map(|&(end, _)| (end, true)));
    // Open lines go first, from their starts, so that what is left are rings.
    let (inner, open): (Vec<_>, Vec<_>) = starts.into_iter().partition(|&(_, is_an_end)| is_an_end);
    let line = |(mut crossing, _): (Crossing, bool)| {
        let mut line = vec![pieces.get(&crossing)?.1[0]];
        while let Some((next, [_, point])) = pieces.remove(&crossing) {
            line.push(point);
            crossing = next;
        }
        line.dedup();
        (line.len() > 1).then_some(line)
    };
    open.into_iter().chain(inner).filter_map(line).collect()
}

/// Gives each clockwise ring to the smallest lake around it.
fn with_islands(rings: Vec<Vec<DVec3>>) -> Vec<Lake> {
    let (mut shores, islands): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| signed_area_m2(ring) > 0.0);
    shores.sort_by_cached_key(|ring| signed_area_m2(ring).to_bits());
    let mut lakes: Vec<_> = shores.into_iter().map(|shore| Lake { rings: vec![shore] }).collect();
    for island in islands.into_iter().filter(|ring| signed_area_m2(ring) < 0.0) {
        if let Some(lake) = lakes.iter_mut().find(|lake| encloses(&lake.rings[0], island[0])) {
            lake.rings.push(island);
        }
    }
    lakes
}

/// By the even-odd rule.
fn encloses(ring: &[DVec3], point: DVec3) -> bool {
    let crosses_ray = |side: &&[DVec3]| {
        let [a, b] = [side[0], side[1]].map(|end| (end - point).xz());
        (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(b) > 0.0) == (b.y > a.y)
    };
    ring.windows(2).filter(crosses_ray).count() % 2 == 1
}
