//! Splits the reaches of one tier for the next, by midpoint displacement.
//!
//! Nodes never move and their levels never change, so a stream stays joined and keeps falling at every tier.
//! Where a reach is about one meander long and has a flood plain, its midpoint swings far out. It never
//! goes half way to another stream, so streams do not cross, and it is lowered if it would stand over one.

use glam::Vec2;

use super::{
    parameters::Parameters,
    raster::nearest_cell,
    reach::{Reach, fan_grade, half_width_m, signed_random},
    segment::Segment,
    survey::Surveyed,
};
use crate::noise::math::{lerp, max, min, smoothstep_over};

/// The least and the most that a midpoint moves sideways, as a share of the reach's length.
const WANDER: [f32; 2] = [0.01, 0.16];
/// The length of a meander, in half widths of its river.
const MEANDER_HALF_WIDTHS: f32 = 36.0;
/// Reaches wander from this many meanders of length; shorter ones are smooth bends.
const WANDER_LENGTHS: [f32; 2] = [0.15, 0.7];
/// They swing out between these lengths, in meanders.
const SWING_FROM: [f32; 2] = [0.4, 0.8];
const SWING_UNTIL: [f32; 2] = [2.4, 1.2];
/// The least and the greatest swing, as a share of the length.
const SWING: [f32; 2] = [0.1, 0.55];
/// Meanders grow between these grades.
const SWING_GRADES: [f32; 2] = [0.04, 0.008];
/// A meander stays within this share of its flood plain.
const FLOOR_SHARE: f32 = 0.7;
/// A midpoint goes at most this share of the way to another stream.
const CLEARANCE_SHARE: f32 = 0.4;
/// It stands over another stream's floor by at most this share of what a hillside would.
const HILLSIDE_SHARE: f32 = 0.6;
/// Or by this many times that stream's own grade.
const OWN_GRADES: f32 = 1.3;
/// It keeps at least this share of the reach's fall below it.
const MIN_FALL_SHARE: f32 = 0.12;
/// The side of the squares that reaches are sorted into, in cells. It is more than any swing needs.
const BIN_CELLS: f32 = 4.0;

pub(super) struct Splitter<'a> {
    pub(super) parameters: &'a Parameters,
    /// The slope of hillsides in each cell of a raster of `size`.
    pub(super) hillside: &'a [f32],
    pub(super) size: [usize; 2],
    pub(super) cell_m: f32,
    pub(super) surveyed: Option<&'a Surveyed<'a>>,
}

impl Splitter<'_> {
    /// The halves of all the reaches, and of those that are owned. They lie in the raster, or a little outside.
    pub(super) fn split(&self, reaches: &[Reach], is_owned: &[bool]) -> [Vec<Reach>; 2] {
        let is_wet = |reach: &Reach| reach.ends[0].water_km2 >= self.parameters.spring_km2;
        let bins = Bins::new(reaches.iter().filter(|reach| is_wet(reach)), self.size);
        let [mut all, mut owned] = [(); 2].map(|()| Vec::with_capacity(5 * reaches.len() / 2));
        let mut near = Vec::new();
        for (reach, &is_owned) in reaches.iter().zip(is_owned) {
            let middle = reach.at(0.5);
            let aside = middle.heading.perp() * (self.wanted_swing_m(reach) / self.cell_m);
            near.clear();
            if is_wet(reach) {
                near.extend(bins.around(middle.place).filter(|other| !is_same_stream(reach, other)));
            }
            let aside = kept_clear(middle.place, aside, &near);
            let first = all.len();
            let is_surveyed = |surveyed: &&Surveyed| {
                !reach.is_held && surveyed.holds(nearest_cell(middle.place, self.size))
            };
            let halves = match self.surveyed.filter(is_surveyed) {
                Some(surveyed) => surveyed.halves(reach, &middle, aside, self.cell_m),
                None => reach.halves(aside, self.highest_m(reach, middle.place + aside, &near), self.cell_m),
            };
            for half in halves {
                half.push_onto(&mut all, self.cell_m);
            }
            owned.extend(all[first..].iter().filter(|_| is_owned));
        }
        [all, owned]
    }

    /// How far the midpoint would move to one side if nothing were in the way.
    fn wanted_swing_m(&self, reach: &Reach) -> f32 {
        if reach.is_held {
            return 0.0;
        }
        let [from, to] = reach.ends;
        let (length_m, side) = (reach.chord().length() * self.cell_m, signed_random(reach.id.into(), 0));
        let meanders =
            length_m / (MEANDER_HALF_WIDTHS * self.parameters.river_width * half_width_m(from.area_km2));
        let wander = lerp(WANDER[0], WANDER[1], side.abs()) * smoothstep_over(WANDER_LENGTHS, meanders);
        let swing = smoothstep_over(SWING_FROM, meanders)
            * smoothstep_over(SWING_UNTIL, meanders)
            * smoothstep_over(SWING_GRADES, reach.grade(self.cell_m))
            * lerp(SWING[0], SWING[1], side.abs());
        let room_m = if reach.is_lake { 0.0 } else { FLOOR_SHARE * min(from.floor_m, to.floor_m) };
        max(wander * length_m, min(swing * length_m, room_m)).copysign(side)
    }

    /// The highest that a midpoint can be and still lie in a valley, given the streams around it.
    fn highest_m(&self, reach: &Reach, place: Vec2, near: &[&Reach]) -> f32 {
        if near.is_empty() {
            return f32::MAX;
        }
        let (hillside, fan) = (
            HILLSIDE_SHARE * self.hillside[nearest_cell(place, self.size)],
            fan_grade(reach.ends[0].area_km2),
        );
        let over = |other: &&Reach| {
            // A steep stream must not be lowered for its own lower course, or it would fall in steps.
            let grade = OWN_GRADES * other.grade(self.cell_m);
            let (hillside, fan) = (max(hillside, grade), max(fan, grade));
            let [from, to] = other.ends;
            let (share, distance) = Segment::new(from.place, to.place).nearest(place.x, place.y);
            let (distance_m, floor_m) = (distance * self.cell_m, lerp(from.floor_m, to.floor_m, share));
            lerp(from.level_m, to.level_m, share)
                + min(fan, hillside) * min(distance_m, floor_m)
                + hillside * max(distance_m - floor_m, 0.0)
        };
        max(
            near.iter().map(over).fold(f32::MAX, min),
            reach.ends[1].level_m + MIN_FALL_SHARE * reach.fall_m(),
        )
    }
}

/// Whether two reaches are one, or follow each other along a main stem.
fn is_same_stream(reach: &Reach, other: &Reach) -> bool {
    let follows = |above: &Reach, below: &Reach| above.ends[1].heading == below.ends[0].heading;
    other.id == reach.id || follows(reach, other) || follows(other, reach)
}

/// Shortens a move from `place`, or turns it round, so that it keeps clear of other streams.
fn kept_clear(place: Vec2, aside: Vec2, near: &[&Reach]) -> Vec2 {
    /// A stream is in the way if the cosine of the angle to it is over this.
    const IN_THE_WAY: f32 = 0.3;
    let (way, mut room) = (aside.normalize_or_zero(), [aside.length(); 2]);
    for other in near {
        let (share, distance) =
            Segment::new(other.ends[0].place, other.ends[1].place).nearest(place.x, place.y);
        let ahead = (other.ends[0].place + share * other.chord() - place).dot(way);
        if ahead.abs() > IN_THE_WAY * distance {
            let side = usize::from(ahead < 0.0);
            room[side] = min(room[side], CLEARANCE_SHARE * distance);
        }
    }
    way * if room[1] > 2.0 * room[0] { -room[1] } else { room[0] }
}

/// Reaches sorted by the square that their middle lies in.
struct Bins<'a> {
    size: [usize; 2],
    reaches: Vec<&'a Reach>,
    /// Where each square begins among them.
    starts: Vec<usize>,
}

impl<'a> Bins<'a> {
    fn new(reaches: impl Iterator<Item = &'a Reach>, cells: [usize; 2]) -> Self {
        let size = cells.map(|cells| (cells as f32 / BIN_CELLS) as usize + 3);
        let mut bins = Self { size, reaches: Vec::new(), starts: vec![0; size[0] * size[1] + 1] };
        let binned: Vec<_> =
            reaches.map(|reach| (bins.bin(reach.ends[0].place + 0.5 * reach.chord()), reach)).collect();
        // A counting sort.
        binned.iter().for_each(|(bin, _)| bins.starts[*bin] += 1);
        (1..bins.starts.len()).for_each(|bin| bins.starts[bin] += bins.starts[bin - 1]);
        bins.reaches = binned.iter().map(|(_, reach)| *reach).collect();
        for (bin, reach) in binned {
            bins.starts[bin] -= 1;
            bins.reaches[bins.starts[bin]] = reach;
        }
        bins
    }

    /// Never a square on the border, so that it has eight neighbours.
    fn bin(&self, place: Vec2) -> usize {
        let [i, j] = [0, 1].map(|axis| ((place[axis] / BIN_CELLS) as usize + 1).min(self.size[axis] - 2));
        j * self.size[0] + i
    }

    fn around(&self, place: Vec2) -> impl Iterator<Item = &'a Reach> {
        let bin = self.bin(place);
        let rows = [bin - self.size[0], bin, bin + self.size[0]].into_iter();
        rows.flat_map(|middle| &self.reaches[self.starts[middle - 1]..self.starts[middle + 2]]).copied()
    }
}
