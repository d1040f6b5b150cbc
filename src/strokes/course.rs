//! The line of a stroke, and distances from it.

use std::ops::Range;

use glam::DVec2;

use crate::noise::Grid;

/// The pieces of a rounded corner.
const FILLET_PIECES: u8 = 6;
/// A corner that its fillet would miss by less than this is left sharp.
const MIN_FILLET_M: f64 = 0.02;
/// The pieces in a wavelength of meanders. A line that would need more than the second is left as it is.
const PIECES_PER_BEND: f64 = 12.0;
const MAX_MEANDER_PIECES: f64 = 4096.0;

/// The places of a raster's columns and rows, rising, in metres.
#[derive(Clone, Debug)]
pub(crate) struct Places(pub(crate) [Vec<f64>; 2]);

impl Places {
    pub(crate) fn of(grid: &Grid) -> Self {
        Self([
            (0..grid.width()).map(|i| grid.x(i)).collect(),
            (0..grid.height()).map(|j| grid.z(j)).collect(),
        ])
    }

    pub(crate) fn len(&self) -> usize {
        self.0[0].len() * self.0[1].len()
    }

    /// The columns and the rows that lie in a box.
    pub(crate) fn within(&self, [low, high]: [DVec2; 2]) -> [Range<usize>; 2] {
        [0, 1].map(|axis| {
            let along = &self.0[axis];
            along.partition_point(|&at| at < low[axis])..along.partition_point(|&at| at <= high[axis])
        })
    }

    /// By rows.
    pub(crate) fn iter(&self) -> impl Iterator<Item = DVec2> {
        self.0[1].iter().flat_map(|&z| self.0[0].iter().map(move |&x| DVec2::new(x, z)))
    }
}

/// A polyline of at least two points, which are the same in a dab.
#[derive(Clone, Debug)]
pub(crate) struct Course {
    points: Vec<DVec2>,
    /// From the first point to each.
    along_m: Vec<f64>,
}

impl Course {
    /// `points` is not empty.
    pub(crate) fn new(mut points: Vec<DVec2>) -> Self {
        points.dedup();
        if let [dab] = points[..] {
            points.push(dab);
        }
        let mut along_m = vec![0.0];
        for pair in points.windows(2) {
            along_m.push(along_m[along_m.len() - 1] + pair[0].distance(pair[1]));
        }
        Self { points, along_m }
    }

    /// With each corner replaced by a quadratic Bézier curve that misses it by at most `tolerance_m`.
    pub(crate) fn rounded(&self, tolerance_m: f64) -> Self {
        let mut points = vec![self.points[0]];
        for triple in self.points.windows(3) {
            let (corner, legs) = (triple[1], [triple[0] - triple[1], triple[2] - triple[1]]);
            let [back, ahead] = legs.map(DVec2::normalize_or_zero);
            let miss_per_m = (back + ahead).length() / 4.0;
            let setback_m = (tolerance_m / miss_per_m).min(0.5 * legs[0].length().min(legs[1].length()));
            if setback_m * miss_per_m < MIN_FILLET_M {
                points.push(corner);
                continue;
            }
            points.extend((0..=FILLET_PIECES).map(|step| {
                let t = f64::from(step) / f64::from(FILLET_PIECES);
                corner + setback_m * (back * (1.0 - t) * (1.0 - t) + ahead * t * t)
            }));
        }
        points.push(self.points[self.points.len() - 1]);
        Self::new(points)
    }

    /// Swinging by up to `amplitude_m` to either side, in uneven bends of about `wavelength_m`. Its ends stay.
    pub(crate) fn meandering(self, amplitude_m: f64, wavelength_m: f64) -> Self {
        let (length_m, step_m) = (self.length_m(), wavelength_m / PIECES_PER_BEND);
        if length_m < wavelength_m || length_m > MAX_MEANDER_PIECES * step_m {
            return self;
        }
        let swung = |along_m: f64| {
            let turn = std::f64::consts::TAU * along_m / wavelength_m;
            let swing =
                libm::sin(turn + 1.9 * libm::sin(0.31 * turn)) * (0.75 + 0.25 * libm::sin(0.17 * turn));
            let freedom = (along_m.min(length_m - along_m) / (0.5 * wavelength_m)).min(1.0);
            let heading = (self.at(along_m + step_m) - self.at(along_m - step_m)).normalize_or_zero();
            self.at(along_m) + heading.perp() * (amplitude_m * swing * freedom)
        };
        Self::new(self.stations(step_m).map(swung).collect())
    }

    pub(crate) fn points(&self) -> &[DVec2] {
        &self.points
    }

    pub(crate) fn length_m(&self) -> f64 {
        self.along_m[self.along_m.len() - 1]
    }

    /// The least and the greatest corner of the box that holds everything within `margin_m`.
    pub(crate) fn bounds(&self, margin_m: f64) -> [DVec2; 2] {
        let points = || self.points.iter().copied();
        [points().fold(DVec2::MAX, DVec2::min) - margin_m, points().fold(DVec2::MIN, DVec2::max) + margin_m]
    }

    /// The place `along_m` from the start, or the nearer end.
    pub(crate) fn at(&self, along_m: f64) -> DVec2 {
        let next = self.along_m.partition_point(|&metres| metres < along_m).clamp(1, self.points.len() - 1);
        let (from_m, to_m) = (self.along_m[next - 1], self.along_m[next]);
        let share = (along_m - from_m) / (to_m - from_m).max(f64::MIN_POSITIVE);
        self.points[next - 1].lerp(self.points[next], share.clamp(0.0, 1.0))
    }

    /// Even steps from the start to the end, at most `spacing_m` apart, as distances from the start.
    pub(crate) fn stations(&self, spacing_m: f64) -> impl Iterator<Item = f64> + use<> {
        let length_m = self.length_m();
        let steps = (length_m / spacing_m).ceil().max(1.0);
        (0..=steps as usize).map(move |step| length_m * step as f64 / steps)
    }

    /// The squares of `side_m` that may hold a place within `margin_m`, in order. Square 0 starts at `zero`.
    pub(crate) fn squares(&self, zero: DVec2, side_m: f64, margin_m: f64) -> Vec<[i64; 2]> {
        let spacing_m = 0.25 * side_m.max(margin_m);
        let mut squares = Vec::new();
        for place in self.stations(spacing_m).map(|along_m| self.at(along_m) - zero) {
            let reach_m = margin_m + 0.5 * spacing_m;
            let [low, high] = [place - reach_m, place + reach_m].map(|at| (at / side_m).floor().as_i64vec2());
            squares.extend((low.y..=high.y).flat_map(|j| (low.x..=high.x).map(move |i| [i, j])));
        }
        squares.sort_unstable();
        squares.dedup();
        squares
    }

    /// Calls `visit` for each straight piece with each place that may be within `reach_m` of it: with the place's
    /// index, its squared distance, and how far along the nearest point lies. `shift` moves a place first.
    #[inline(always)]
    pub(crate) fn stamp(
        &self,
        places: &Places,
        reach_m: f64,
        shift: impl Fn(usize) -> DVec2,
        mut visit: impl FnMut(usize, f64, f64),
    ) {
        let [xs, zs] = &places.0;
        for (ends, along_m) in self.points.windows(2).zip(self.along_m.windows(2)) {
            let (start, chord) = (ends[0], ends[1] - ends[0]);
            let projector = chord / chord.length_squared().max(f64::MIN_POSITIVE);
            let [columns, rows] = places.within([start.min(ends[1]) - reach_m, start.max(ends[1]) + reach_m]);
            for j in rows.filter(|_| !columns.is_empty()) {
                for i in columns.clone() {
                    let index = j * xs.len() + i;
                    let offset = DVec2::new(xs[i], zs[j]) - start + shift(index);
                    let share = offset.dot(projector).clamp(0.0, 1.0);
                    let along_m = along_m[0] + share * (along_m[1] - along_m[0]);
                    visit(index, (offset - chord * share).length_squared(), along_m);
                }
            }
        }
    }

    /// Each place's distance from the line, or `reach_m` if that is less.
    pub(crate) fn distances(&self, places: &Places, reach_m: f64) -> Vec<f32> {
        self.warped_distances(places, reach_m, 0.0, |_| DVec2::ZERO)
    }

    /// The same for places that `shift` moves by at most `max_shift_m`.
    pub(crate) fn warped_distances(
        &self,
        places: &Places,
        reach_m: f64,
        max_shift_m: f64,
        shift: impl Fn(usize) -> DVec2,
    ) -> Vec<f32> {
        let mut nearest = vec![reach_m * reach_m; places.len()];
        self.stamp(places, reach_m + max_shift_m, shift, |i, squared, _| {
            nearest[i] = if squared < nearest[i] { squared } else { nearest[i] };
        });
        nearest.into_iter().map(|squared| squared.sqrt() as f32).collect()
    }
}
