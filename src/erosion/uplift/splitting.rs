//! Splits the reaches of one tier for the next, by midpoint displacement.
//!
//! Nodes never move and levels never change, so a stream stays joined and keeps falling at every tier.
//! Where a reach is about one meander long and has a flood plain, its midpoint swings far out. It never
//! goes half way to another stream, so streams do not cross.

use glam::Vec2;

use super::reach::{Reach, Segment, half_width_m, signed_random};
use crate::noise::math::{lerp, max, min, smoothstep, smoothstep_over};

/// The most that a midpoint moves sideways, as a share of the reach's length.
const WANDER: f32 = 0.19;
/// The length of a meander, in half widths of its river.
const MEANDER_HALF_WIDTHS: f32 = 36.0;
/// Reaches wander from this many meanders of length; shorter ones are smooth bends.
const WANDER_LENGTHS: [f32; 2] = [0.15, 0.7];
/// They swing out between these lengths, in meanders.
const SWING_FROM: [f32; 2] = [0.4, 0.8];
const SWING_UNTIL: [f32; 2] = [2.4, 1.2];
/// The least and the greatest swing, as a share of the length.
const SWING: [f32; 2] = [0.08, 0.55];
/// A meander stays within this share of its flood plain.
const FLOOR_SHARE: f32 = 0.7;
/// A midpoint goes at most this share of the way to another stream.
const CLEARANCE_SHARE: f32 = 0.4;
/// The side of the squares that reaches are sorted into, in cells. It is more than any swing needs.
const BIN_CELLS: f32 = 4.0;

/// The halves of each reach, in order. Places lie within `size` cells, or a little outside.
pub(super) fn split_all(
    reaches: &[Reach],
    size: [usize; 2],
    cell_m: f32,
    river_width: f32,
    wet_km2: f32,
) -> Vec<Reach> {
    let is_wet = |reach: &Reach| reach.ends[0].area_km2 >= wet_km2;
    let bins = Bins::new(reaches.iter().filter(|reach| is_wet(reach)), size);
    let halves = |reach: &Reach| {
        let middle = reach.at(0.5);
        let mut aside = middle.heading.perp() * (wanted_swing_m(reach, cell_m, river_width) / cell_m);
        if is_wet(reach) {
            let room = |aside: Vec2| {
                min(CLEARANCE_SHARE * bins.clearance(reach, middle.place, aside), aside.length())
            };
            let [here, opposite] = [room(aside), room(-aside)];
            aside = aside.normalize_or_zero() * if opposite > 2.0 * here { -opposite } else { here };
        }
        reach.halves(aside, cell_m)
    };
    reaches.iter().flat_map(halves).collect()
}

/// How far the midpoint would move to one side if nothing were in the way.
fn wanted_swing_m(reach: &Reach, cell_m: f32, river_width: f32) -> f32 {
    let [from, to] = reach.ends;
    let (length_m, side) = (reach.chord().length() * cell_m, signed_random(reach.id.into(), 0));
    let meanders = length_m / (MEANDER_HALF_WIDTHS * river_width * half_width_m(from.area_km2));
    let wander = WANDER * side.abs() * smoothstep_over(WANDER_LENGTHS, meanders);
    let swing = smoothstep_over(SWING_FROM, meanders)
        * smoothstep(SWING_UNTIL[0], SWING_UNTIL[1], meanders)
        * lerp(SWING[0], SWING[1], side.abs());
    let room_m = if reach.is_lake { 0.0 } else { FLOOR_SHARE * min(from.floor_m, to.floor_m) };
    max(wander * length_m, min(swing * length_m, room_m)).copysign(side)
}

/// Reaches sorted by the square that their middle lies in.
struct Bins<'a> {
    columns: usize,
    reaches: Vec<(usize, &'a Reach)>,
    /// Where each square begins among them.
    starts: Vec<usize>,
}

impl<'a> Bins<'a> {
    /// The squares that lie outside the raster on each side.
    const BORDER: f32 = 4.0;

    fn new(reaches: impl Iterator<Item = &'a Reach>, size: [usize; 2]) -> Self {
        let [columns, rows] = size.map(|cells| (cells as f32 / BIN_CELLS + 2.0 * Self::BORDER) as usize + 1);
        let mut bins = Self { columns, reaches: Vec::new(), starts: Vec::new() };
        bins.reaches =
            reaches.map(|reach| (bins.bin(reach.ends[0].place + 0.5 * reach.chord()), reach)).collect();
        bins.reaches.sort_unstable_by_key(|(bin, _)| *bin);
        bins.starts =
            (0..=columns * rows).map(|bin| bins.reaches.partition_point(|(at, _)| *at < bin)).collect();
        bins
    }

    fn bin(&self, place: Vec2) -> usize {
        let square = place / BIN_CELLS + Self::BORDER;
        square.y as usize * self.columns + square.x as usize
    }

    /// The distance from `place` to the nearest other stream on one side of a reach, in cells.
    fn clearance(&self, reach: &Reach, place: Vec2, side: Vec2) -> f32 {
        /// Nodes closer than this are one node, in cells.
        const SAME_CELLS: f32 = 1.0e-3;
        let follows = |above: &Reach, below: &Reach| {
            let (end, start) = (above.ends[1], below.ends[0]);
            end.place.abs_diff_eq(start.place, SAME_CELLS) && end.heading == start.heading
        };
        let (bin, mut least) = (self.bin(place), BIN_CELLS);
        for middle in [bin - self.columns, bin, bin + self.columns] {
            for (_, other) in &self.reaches[self.starts[middle - 1]..self.starts[middle + 2]] {
                let (share, distance) =
                    Segment::new(other.ends[0].place, other.ends[1].place).nearest(place.x, place.y);
                let toward = other.ends[0].place + share * other.chord() - place;
                let is_in_the_way = toward.dot(side) > 0.3 * distance * side.length();
                if is_in_the_way && other.id != reach.id && !follows(reach, other) && !follows(other, reach) {
                    least = min(least, distance);
                }
            }
        }
        least
    }
}
