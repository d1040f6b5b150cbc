//! Finding the way into a cave.

use std::collections::VecDeque;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{CAVE_CELL_M, CavePatch};
use crate::{
    terrain::{Cancel, Cancelled, Grid, Terrain},
    world::View,
};

/// A hole counts as an entrance if a roofed passage leads this far from it, in metres.
const LEAST_PASSAGE_M: f64 = 100.0;
const SEARCH_CELL_M: f64 = 4.0;
const SEARCH_SQUARE: usize = 96;
const SEARCH_RINGS: i64 = 8;
/// Each try explores a volume, so their number is what bounds the time.
const MOST_TRIES: usize = 60;
/// How far the passage is followed above and below the mouth, in cells.
const EXPLORED_PLANES: i64 = 60;

/// A cave mouth with at least 100 m of passage behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entrance {
    /// A point in the mouth, as `[x, y, z]` in metres.
    pub mouth: [f64; 3],
    /// From outside, facing the mouth.
    pub outside: View,
    /// From within the passage, facing deeper.
    pub inside: View,
}

impl Terrain {
    /// The entrance nearest to a place, if there is one within about 3 km. It can take seconds.
    pub fn nearest_cave_entrance(
        &self,
        x: f64,
        z: f64,
        cancel: &Cancel,
    ) -> Result<Option<Entrance>, Cancelled> {
        if self.0.caves.is_none() || self.world().caves.entrances == 0.0 {
            return Ok(None);
        }
        let (from, side) = (DVec2::new(x, z), SEARCH_SQUARE as i64);
        let corner = (from / SEARCH_CELL_M).round() * SEARCH_CELL_M - (side / 2) as f64 * SEARCH_CELL_M;
        let middle = Grid::new(corner.into(), SEARCH_CELL_M, SEARCH_SQUARE, SEARCH_SQUARE);
        let (mut holes, mut tries) = (Vec::<DVec3>::new(), 0);
        for ring in 0..=SEARCH_RINGS {
            let squares = (-ring..=ring).flat_map(|j| (-ring..=ring).map(move |i| (i, j)));
            for (i, j) in squares.filter(|(i, j)| i.abs().max(j.abs()) == ring) {
                holes.extend(
                    self.holes(&middle.window(i * side, j * side, SEARCH_SQUARE, SEARCH_SQUARE), cancel)?,
                );
            }
            // A hole farther than this might yet be beaten by one in the next ring.
            let searched_m = (ring as f64 + 0.5) * side as f64 * SEARCH_CELL_M;
            holes.sort_by(|a, b| b.xz().distance(from).total_cmp(&a.xz().distance(from)));
            while let Some(hole) = holes.pop_if(|hole| hole.xz().distance(from) <= searched_m) {
                tries += 1;
                let entrance = self.explore(hole, cancel)?;
                if entrance.is_some() || tries == MOST_TRIES {
                    return Ok(entrance);
                }
                holes.retain(|other| other.distance(hole) > 30.0);
            }
        }
        Ok(None)
    }

    /// The points of the surface that tunnels have taken away.
    fn holes(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<DVec3>, Cancelled> {
        let Some(patch) = self.cave_patch(grid, cancel)? else { return Ok(Vec::new()) };
        let well_inside = -0.15 * self.world().caves.tunnel_width as f32;
        let openings = patch.openings();
        let open = (0..grid.len()).filter(|&i| openings[i] < well_inside && patch.mouths()[i] > 0.9);
        Ok(open
            .map(|i| DVec3::new(grid.x(i % grid.width()), patch.ground()[i].into(), grid.z(i / grid.width())))
            .collect())
    }

    fn explore(&self, hole: DVec3, cancel: &Cancel) -> Result<Option<Entrance>, Cancelled> {
        let reach = (1.4 * LEAST_PASSAGE_M / CAVE_CELL_M) as usize;
        let grid = Grid::new(hole.xz().into(), CAVE_CELL_M, 1, 1).padded(reach);
        let Some(patch) = self.cave_patch(&grid, cancel)? else { return Ok(None) };
        let width = self.world().caves.tunnel_width;
        let Some(way) = Hollows::new(&patch, grid, hole).passage(0.1 * width as f32) else { return Ok(None) };
        let (mouth, step) = (way[0], |cells: usize| way[cells.min(way.len() - 1)]);
        let outward = (mouth - step(12)).xz().normalize_or(DVec2::X);
        let is_outdoors =
            |eye: &DVec3| eye.y > f64::from(self.sample(eye.x, eye.z, CAVE_CELL_M).height_m) + 2.0;
        let eye = clear_lines(&patch, step(2), outward, 2.5 * width.clamp(8.0, 20.0)).find(is_outdoors);
        let Some(eye) = eye else { return Ok(None) };
        let (outside, inside) = (looking(eye, step(2)), looking(step(24), step(36)));
        Ok(Some(Entrance { mouth: mouth.into(), outside, inside }))
    }
}

/// The far ends of lines from `target` that meet no rock: the most level and most `outward` first.
fn clear_lines(patch: &CavePatch, target: DVec3, outward: DVec2, length: f64) -> impl Iterator<Item = DVec3> {
    let turns = [0.0, 15.0, -15.0, 30.0, -30.0, 50.0, -50.0];
    let mut angles: Vec<(f64, f64)> =
        (0..9).flat_map(|rise| turns.map(|turn| (f64::from(rise) * 10.0 - 2.0, turn))).collect();
    angles.sort_by_key(|(rise, turn)| (rise + 0.4 * turn.abs()) as i32);
    let end = move |(rise, turn): (f64, f64)| {
        let ((up, level), (sin, cos)) = (libm::sincos(rise.to_radians()), libm::sincos(turn.to_radians()));
        let heading = outward.rotate(DVec2::new(cos, sin)) * level;
        target + DVec3::new(heading.x, up, heading.y) * length
    };
    // The room needed grows toward the eye, so that the whole mouth shows.
    let is_clear = move |end: &DVec3| {
        (1..=20).map(|step| f64::from(step) / 20.0).all(|share| {
            patch.clearance(target.lerp(*end, share).into()).is_none_or(|room| f64::from(room) > 4.0 * share)
        })
    };
    angles.into_iter().map(end).filter(is_clear)
}

fn looking(eye: DVec3, target: DVec3) -> View {
    let ahead = target - eye;
    View::new(
        eye.into(),
        libm::atan2(ahead.x, -ahead.z).to_degrees(),
        libm::atan2(ahead.y, ahead.xz().length()).to_degrees(),
    )
}

/// The cave air around a hole, as planes of the grid from the bottom up.
struct Hollows {
    grid: Grid,
    lowest_plane: i64,
    /// Metres to the nearest wall; 0 in rock and above the ground.
    room: Vec<f32>,
    is_roofed: Vec<bool>,
}

impl Hollows {
    fn new(patch: &CavePatch, grid: Grid, hole: DVec3) -> Self {
        let lowest_plane = (hole.y / CAVE_CELL_M).floor() as i64 - EXPLORED_PLANES;
        let (mut room, mut is_roofed) = (Vec::new(), Vec::new());
        let (mut slicer, mut distances) = (patch.slicer(), vec![0.0; grid.len()]);
        let mut under_rock = vec![false; grid.len()];
        for y in (0..=2 * EXPLORED_PLANES).map(|plane| (lowest_plane + plane) as f64 * CAVE_CELL_M) {
            slicer.cave_distances(y, &mut distances);
            let samples = distances.iter().zip(patch.ground());
            room.extend(
                samples
                    .map(|(distance, &ground)| if y as f32 <= ground { (-distance).max(0.0) } else { 0.0 }),
            );
        }
        // From the top down, a column is roofed once it has passed through rock.
        is_roofed.resize(room.len(), false);
        for index in (0..room.len()).rev() {
            let (column, y) =
                (index % grid.len(), (lowest_plane + (index / grid.len()) as i64) as f64 * CAVE_CELL_M);
            under_rock[column] |= room[index] == 0.0 && y as f32 <= patch.ground()[column];
            is_roofed[index] = under_rock[column];
        }
        Self { grid, lowest_plane, room, is_roofed }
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
            && is_inner(index / plane, self.room.len() / plane);
        [1, width, plane]
            .into_iter()
            .filter(move |_| inner)
            .flat_map(move |step| [index - step, index + step])
    }

    /// A roofed way from the hole's edge to a point the least passage away, along the tunnel's middle.
    fn passage(&self, least_room: f32) -> Option<Vec<DVec3>> {
        let start = EXPLORED_PLANES as usize * self.grid.len() + self.grid.len() / 2;
        let mut came_from = vec![u32::MAX; self.room.len()];
        came_from[start] = start as u32;
        // Each step carries the last place that was open to the sky.
        let mut frontier = VecDeque::from([(start, start)]);
        while let Some((index, mouth)) = frontier.pop_front() {
            if self.place(index).distance(self.place(mouth)) > LEAST_PASSAGE_M + 10.0 {
                let back =
                    std::iter::successors(Some(index), |&at| (at != mouth).then(|| came_from[at] as usize));
                let mut way: Vec<DVec3> = back.map(|at| self.place(self.roomiest_near(at))).collect();
                way.reverse();
                return Some(way);
            }
            for next in self.neighbours(index).filter(|&next| self.room[next] > least_room) {
                if came_from[next] == u32::MAX {
                    came_from[next] = index as u32;
                    frontier.push_back((next, if self.is_roofed[next] { mouth } else { next }));
                }
            }
        }
        None
    }

    /// The shortest way hugs the walls, so each point is moved a few cells toward open space.
    fn roomiest_near(&self, index: usize) -> usize {
        (0..3).fold(index, |at, _| {
            self.neighbours(at)
                .fold(at, |best, next| if self.room[next] > self.room[best] { next } else { best })
        })
    }
}
