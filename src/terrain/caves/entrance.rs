//! Finding the way into a cave.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{
    passage::{AirVoxels, LEAST_PASSAGE_M},
    patch::{CAVE_CELL_M, CavePatch},
};
use crate::{
    erosion::{Cancel, Cancelled},
    noise::Grid,
    terrain::stages::Terrain,
    world::View,
};

const SEARCH_CELL_M: f64 = 4.0;
/// The surface is searched in rings of squares of this many samples a side.
const SEARCH_SQUARE: usize = 96;
const SEARCH_RINGS: i64 = 8;
/// Each try explores a volume, so their number is what bounds the time.
const MOST_TRIES: usize = 60;
/// Holes this near to one that led nowhere are not tried.
const SAME_HOLE_M: f64 = 30.0;
/// A hole is at least this far inside a cave, in tunnel widths, and this much of a mouth.
const HOLE_DEPTH_WIDTHS: f32 = 0.15;
const HOLE_MIN_MOUTH: f32 = 0.9;
/// The half width of the volume that is explored, in least passages.
const EXPLORED_PASSAGES: f64 = 1.4;
/// The room that a passage needs around its path, in tunnel widths.
const PASSAGE_CLEARANCE_WIDTHS: f32 = 0.1;

// Places along the passage, in cells from the mouth.
const OUTSIDE_TARGET_STEP: usize = 2;
const DIRECTION_STEP: usize = 12;
const INSIDE_EYE_STEP: usize = 24;
const INSIDE_TARGET_STEP: usize = 36;

/// The outside eye stands this many tunnel widths from the mouth, with the width held within the limits.
const EYE_DISTANCE_WIDTHS: f64 = 2.5;
const EYE_WIDTH_LIMITS_M: [f64; 2] = [8.0, 20.0];
const MIN_EYE_HEIGHT_M: f64 = 2.0;
/// The room that a line of sight needs at the eye. It shrinks to nothing at the mouth.
const EYE_CLEARANCE_M: f64 = 4.0;
/// The lines of sight that are tried, in degrees: every rise with every turn.
const SIGHT_RISES: [f64; 9] = [-2.0, 8.0, 18.0, 28.0, 38.0, 48.0, 58.0, 68.0, 78.0];
const SIGHT_TURNS: [f64; 7] = [0.0, 15.0, -15.0, 30.0, -30.0, 50.0, -50.0];
/// A degree of turn is as bad as this many degrees of rise.
const TURN_COST: f64 = 0.4;
/// The points that are tested along each line.
const SIGHT_STEPS: u32 = 20;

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
                holes.retain(|other| other.distance(hole) > SAME_HOLE_M);
            }
        }
        Ok(None)
    }

    /// The points of the surface that tunnels have taken away.
    fn holes(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<DVec3>, Cancelled> {
        let Some(patch) = self.cave_patch(grid, cancel)? else { return Ok(Vec::new()) };
        let well_inside = -HOLE_DEPTH_WIDTHS * self.world().caves.tunnel_width as f32;
        let openings = patch.openings();
        let open =
            (0..grid.len()).filter(|&i| openings[i] < well_inside && patch.mouths()[i] > HOLE_MIN_MOUTH);
        Ok(open
            .map(|i| DVec3::new(grid.x(i % grid.width()), patch.ground()[i].into(), grid.z(i / grid.width())))
            .collect())
    }

    /// The entrance at a hole, if a passage leads from it and it can be seen from outside.
    fn explore(&self, hole: DVec3, cancel: &Cancel) -> Result<Option<Entrance>, Cancelled> {
        let reach = (EXPLORED_PASSAGES * LEAST_PASSAGE_M / CAVE_CELL_M) as usize;
        let grid = Grid::new(hole.xz().into(), CAVE_CELL_M, 1, 1).padded(reach);
        let Some(patch) = self.cave_patch(&grid, cancel)? else { return Ok(None) };
        let width = self.world().caves.tunnel_width;
        let Some(path) = AirVoxels::new(&patch, grid, hole).passage(PASSAGE_CLEARANCE_WIDTHS * width as f32)
        else {
            return Ok(None);
        };
        let (mouth, step) = (path[0], |cells: usize| path[cells.min(path.len() - 1)]);
        let outward = (mouth - step(DIRECTION_STEP)).xz().normalize_or(DVec2::X);
        let is_outdoors = |eye: &DVec3| {
            eye.y > f64::from(self.sample(eye.x, eye.z, CAVE_CELL_M).height_m) + MIN_EYE_HEIGHT_M
        };
        let distance = EYE_DISTANCE_WIDTHS * width.clamp(EYE_WIDTH_LIMITS_M[0], EYE_WIDTH_LIMITS_M[1]);
        let eye =
            clear_lines_of_sight(&patch, step(OUTSIDE_TARGET_STEP), outward, distance).find(is_outdoors);
        let Some(eye) = eye else { return Ok(None) };
        let (outside, inside) = (
            look_at(eye, step(OUTSIDE_TARGET_STEP)),
            look_at(step(INSIDE_EYE_STEP), step(INSIDE_TARGET_STEP)),
        );
        Ok(Some(Entrance { mouth: mouth.into(), outside, inside }))
    }
}

/// The far ends of lines from `target` that meet no rock: the most horizontal and most `outward` first.
fn clear_lines_of_sight(
    patch: &CavePatch,
    target: DVec3,
    outward: DVec2,
    length: f64,
) -> impl Iterator<Item = DVec3> {
    let mut angles: Vec<(f64, f64)> =
        SIGHT_RISES.into_iter().flat_map(|rise| SIGHT_TURNS.map(|turn| (rise, turn))).collect();
    angles.sort_by_key(|(rise, turn)| (rise + TURN_COST * turn.abs()) as i32);
    let end = move |(rise, turn): (f64, f64)| {
        let ((up, horizontal), (sin, cos)) =
            (libm::sincos(rise.to_radians()), libm::sincos(turn.to_radians()));
        let heading = outward.rotate(DVec2::new(cos, sin)) * horizontal;
        target + DVec3::new(heading.x, up, heading.y) * length
    };
    // The room needed grows toward the eye, so that the whole mouth shows.
    let is_clear = move |end: &DVec3| {
        (1..=SIGHT_STEPS).map(|step| f64::from(step) / f64::from(SIGHT_STEPS)).all(|share| {
            patch
                .clearance(target.lerp(*end, share).into())
                .is_none_or(|room| f64::from(room) > EYE_CLEARANCE_M * share)
        })
    };
    angles.into_iter().map(end).filter(is_clear)
}

fn look_at(eye: DVec3, target: DVec3) -> View {
    let ahead = target - eye;
    View::new(
        eye.into(),
        libm::atan2(ahead.x, -ahead.z).to_degrees(),
        libm::atan2(ahead.y, ahead.xz().length()).to_degrees(),
    )
}
