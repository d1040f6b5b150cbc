//! The cross-profiles of valleys. Soft uplands are cut by steep inner valleys, so their hillsides are convex.
//! In high ranges scree lies below crags, so theirs are concave.
//!
//! Both come from one field: how deep in the valley of a sizeable stream a cell lies. Each tier draws the
//! valleys that are a few cells wide, and inherits the wider ones.

use super::{geology::Rock, reach::Reach, segment::Segment};
use crate::noise::{
    math::{lerp, max, min, power, smoothstep_over},
    vectorised,
};

/// An inner valley reaches `HALF_WIDTH_M * area_km2 ^ 0.25` beyond its floor.
const HALF_WIDTH_M: f32 = 480.0;
/// It deepens between these areas.
const AREAS_KM2: [f32; 2] = [0.2, 3.0];
/// A tier draws those between these half widths, in cells.
const DRAWN_CELLS: [f32; 2] = [0.7, 3.5];
/// With its floor, none is drawn wider than this.
const MAX_RADIUS_CELLS: f32 = 5.25;
/// The share of its half width over which it deepens.
const SIDE_SHARE: f32 = 0.7;
/// The doublings of slope on an upland and in an inner valley, where the profile is most convex.
const DOUBLINGS: [f32; 2] = [-0.2, 0.7];
/// The share of that which the grade of a gully gets.
const GRADE_SHARE: f32 = 0.25;
/// The doublings of coarseness for each doubling of slope, between these slopes: only a steep side is gullied.
const GULLYING: [f32; 2] = [-1.4, 0.5];
const GULLYING_SLOPES: [f32; 2] = [0.35, 0.8];
/// The share of its bumps that a soft valley's side loses, for each unit of convexity.
const SMOOTHING: f32 = 0.6;

/// Adds this tier's valleys to `depth`, which runs from 0 on an upland to 1.
pub(super) fn draw(depth: &mut [f32], reaches: &[Reach], size: [usize; 2], cell_m: f32) {
    for reach in reaches.iter().filter(|reach| reach.ends[0].area_km2 > AREAS_KM2[0]) {
        let [from, to] = reach.ends;
        let (floor, side) = (from.floor_m / cell_m, HALF_WIDTH_M * from.area_km2.sqrt().sqrt() / cell_m);
        if side + floor > DRAWN_CELLS[0] && side < DRAWN_CELLS[1] {
            let (radius, strength) =
                (min(floor + side, MAX_RADIUS_CELLS), smoothstep_over(AREAS_KM2, from.area_km2).sqrt());
            let bottom = radius - SIDE_SHARE * side;
            let segment = Segment::new(from.place, to.place);
            vectorised!(simd => segment.stamp_runs(simd, size, radius, #[inline(always)] |run| {
                run.raise(depth, radius, run.nearness(radius, bottom) * strength);
            }));
        }
    }
}

/// Makes the rock steeper or gentler by its place in a valley.
pub(super) fn shape(rock: &mut Rock, depth: &[f32]) {
    let slopes = rock.hillside.iter_mut().zip(&mut rock.uplift);
    let cells = slopes.zip(rock.coarseness.iter_mut().zip(&mut rock.bumpiness));
    vectorised!(for (((hillside, grade), (coarseness, bumpiness)), (&convexity, &depth)) in
        cells.zip(rock.convexity.iter().zip(depth))
    {
        let doublings = convexity * lerp(DOUBLINGS[0], DOUBLINGS[1], depth);
        *hillside *= power(2.0, doublings);
        *grade *= power(2.0, GRADE_SHARE * doublings);
        let gullying = lerp(GULLYING[0], GULLYING[1], smoothstep_over(GULLYING_SLOPES, *hillside));
        *coarseness *= power(2.0, gullying * max(doublings, 0.0));
        *bumpiness *= 1.0 - SMOOTHING * max(convexity, 0.0) * depth;
    });
}
