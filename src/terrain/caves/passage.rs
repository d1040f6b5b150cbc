//! Follows a cave in from a hole, by a breadth-first search through voxels of air.

use std::collections::VecDeque;

use glam::DVec3;

use super::patch::{CAVE_CELL_M, CavePatch};
use crate::noise::Grid;

/// A hole counts as an entrance if a roofed passage leads this far from it, in metres.
pub(super) const LEAST_PASSAGE_M: f64 = 100.0;
/// How far the passage is followed above and below the mouth, in cells.
const EXPLORED_PLANES: i64 = 60;
/// The search goes this much farther than the least passage, because centring moves its points.
const PASSAGE_MARGIN_M: f64 = 10.0;
/// How many cells each point may move toward the tunnel's middle.
const CENTRING_STEPS: usize = 3;

/// The cave air around a hole, as planes of the grid from the bottom up.
pub(super) struct AirVoxels {
    grid: Grid,
    /// In cells from y = 0.
    lowest_plane: i64,
    /// Metres to the nearest wall; 0 in rock and above the ground.
    clearance: Vec<f32>,
    is_roofed: Vec<bool>,
}

impl AirVoxels {
    pub(super) fn new(patch: &CavePatch, grid: Grid, hole: DVec3) -> Self {
        let lowest_plane = (hole.y / CAVE_CELL_M).floor() as i64 - EXPLORED_PLANES;
        let (mut clearance, mut is_roofed) = (Vec::new(), Vec::new());
        let (mut slicer, mut distances) = (patch.slicer(), vec![0.0; grid.len()]);
        let mut under_rock = vec![false; grid.len()];
        for y in (0..=2 * EXPLORED_PLANES).map(|plane| (lowest_plane + plane) as f64 * CAVE_CELL_M) {
            slicer.cave_distances(y, &mut distances);
            let samples = distances.iter().zip(patch.ground());
            clearance.extend(
                samples
                    .map(|(distance, &ground)| if y as f32 <= ground { (-distance).max(0.0) } else { 0.0 }),
            );
        }
        // From the top down, a column is roofed once it has passed through rock.
        is_roofed.resize(clearance.len(), false);
        for index in (0..clearance.len()).rev() {
            let (column, y) =
                (index % grid.len(), (lowest_plane + (index / grid.len()) as i64) as f64 * CAVE_CELL_M);
            under_rock[column] |= clearance[index] == 0.0 && y as f32 <= patch.ground()[column];
            is_roofed[index] = under_rock[column];
        }
        Self { grid, lowest_plane, clearance, is_roofed }
    }

    fn place(&self, index: usize) -> DVec3 {
        let (plane, column) = (index / self.grid.len(), index % self.grid.len());
        let y = (self.lowest_plane + plane as i64) as f64 * CAVE_CELL_M;
        DVec3::new(self.grid.x(column % self.grid.width()), y, self.grid.z(column / self.grid.width()))
    }

    fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> {
        let (width, plane) = (self.grid.width(), self.grid.len());
        let is_inner = |along: usize, count: usize| (1..count - 1).contains(&along);
        let inner = is_inner(index % width, width)
            && is_inner(index % plane / width, width)
            && is_inner(index / plane, self.clearance.len() / plane);
        [1, width, plane]
            .into_iter()
            .filter(move |_| inner)
            .flat_map(move |step| [index - step, index + step])
    }

    /// A roofed path along the tunnel's middle, from the hole's edge to [`LEAST_PASSAGE_M`] away.
    /// It keeps `least_clearance` metres from the walls.
    pub(super) fn passage(&self, least_clearance: f32) -> Option<Vec<DVec3>> {
        let start = EXPLORED_PLANES as usize * self.grid.len() + self.grid.len() / 2;
        let mut came_from = vec![u32::MAX; self.clearance.len()];
        came_from[start] = start as u32;
        // Each step carries the last place that was open to the sky.
        let mut frontier = VecDeque::from([(start, start)]);
        while let Some((index, mouth)) = frontier.pop_front() {
            if self.place(index).distance(self.place(mouth)) > LEAST_PASSAGE_M + PASSAGE_MARGIN_M {
                let back =
                    std::iter::successors(Some(index), |&at| (at != mouth).then(|| came_from[at] as usize));
                let mut path: Vec<DVec3> = back.map(|at| self.place(self.clearest_near(at))).collect();
                path.reverse();
                return Some(path);
            }
            for next in self.neighbours(index).filter(|&next| self.clearance[next] > least_clearance) {
                if came_from[next] == u32::MAX {
                    came_from[next] = index as u32;
                    frontier.push_back((next, if self.is_roofed[next] { mouth } else { next }));
                }
            }
        }
        None
    }

    /// The shortest path hugs the walls, so each point is moved a few cells toward open space.
    fn clearest_near(&self, index: usize) -> usize {
        (0..CENTRING_STEPS).fold(index, |at, _| {
            self.neighbours(at)
                .fold(at, |best, next| if self.clearance[next] > self.clearance[best] { next } else { best })
        })
    }
}
