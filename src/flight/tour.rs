//! A smooth flight through given views, which climbs over whatever lies between them.
//!
//! Each quantity follows a cubic Hermite spline that starts and ends at rest. All but x and z have the monotone
//! slopes of Fritsch and Butland, so they never overshoot.

use glam::DVec2;

use super::bearing::turn;
use super::floor::floor_m;
use crate::terrain::{Cancel, Cancelled, Terrain};
use crate::world::{MAX_COORDINATE_M, View};

/// A leg's time is the square root of its length, as in a centripetal spline. A turn counts as this length.
const METRES_PER_DEGREE: f64 = 10.0;
const MIN_LEG_M: f64 = 1.0;
/// The floor is found at places this far apart, on average, and at most this many on a leg.
const FLOOR_SPACING_M: f64 = 30.0;
const FLOOR_COUNT: [f64; 2] = [8.0, 600.0];
/// Near a view the path may be as low as that view. The allowance shrinks by this much for each metre from it.
const APPROACH_GRADE: f64 = 0.25;
/// The least height above the floor, and what is added to that where the path has to be lifted.
const CLEARANCE_M: f64 = 15.0;
const LIFT_MARGIN_M: f64 = 25.0;

/// Values at rising times.
struct Spline {
    keys: Vec<[f64; 2]>,
    is_monotone: bool,
}

impl Spline {
    fn slope(&self, index: usize) -> f64 {
        let Some(&[[t0, a], [t1, b], [t2, c]]) =
            index.checked_sub(1).and_then(|first| self.keys.get(first..first + 3))
        else {
            return 0.0;
        };
        let (before, after) = ((b - a) / (t1 - t0), (c - b) / (t2 - t1));
        if !self.is_monotone {
            (before * (t2 - t1) + after * (t1 - t0)) / (t2 - t0)
        } else if before * after > 0.0 {
            2.0 * before * after / (before + after)
        } else {
            0.0
        }
    }

    fn at(&self, time: f64) -> f64 {
        let index = self.keys.partition_point(|key| key[0] <= time).clamp(1, self.keys.len() - 1) - 1;
        let ([start, from], [end, to]) = (self.keys[index], self.keys[index + 1]);
        let t = ((time - start) / (end - start)).clamp(0.0, 1.0);
        let bend =
            (end - start) * t * (1.0 - t) * ((1.0 - t) * self.slope(index) - t * self.slope(index + 1));
        from + (to - from) * t * t * (3.0 - 2.0 * t) + bend
    }
}

pub(crate) struct Tour {
    x: Spline,
    y: Spline,
    z: Spline,
    /// Yaw, pitch, roll, field of view, focus and blur.
    lens: [Spline; 6],
}

impl Tour {
    /// There are at least two views.
    pub(crate) fn new(terrain: &Terrain, views: &[View], cancel: &Cancel) -> Result<Self, Cancelled> {
        let (mut views, mut times) = (views.to_vec(), vec![0.0]);
        // The land may have risen since a view was saved.
        for view in views.iter_mut().filter(|view| terrain.is_solid(view.x, view.y, view.z)) {
            view.y = floor_m(terrain, DVec2::new(view.x, view.z), FLOOR_SPACING_M, cancel)?
                + CLEARANCE_M
                + LIFT_MARGIN_M;
        }
        for index in 1..views.len() {
            let (from, to) = (views[index - 1], &mut views[index]);
            (to.yaw, to.roll) = (from.yaw + turn(from.yaw, to.yaw), from.roll + turn(from.roll, to.roll));
            let turn_m = METRES_PER_DEGREE * (to.yaw - from.yaw).hypot(to.pitch - from.pitch);
            let length_m = (to.x - from.x).hypot(to.z - from.z).hypot(to.y - from.y);
            times.push(times[index - 1] + (length_m + turn_m).max(MIN_LEG_M).sqrt());
        }
        let total = times[times.len() - 1];
        times.iter_mut().for_each(|time| *time /= total);
        let spline = |value: fn(&View) -> f64, is_monotone: bool| Spline {
            keys: times.iter().zip(&views).map(|(&time, view)| [time, value(view)]).collect(),
            is_monotone,
        };
        let lens: [fn(&View) -> f64; 6] = [
            |view| view.yaw,
            |view| view.pitch,
            |view| view.roll,
            |view| view.fov,
            |view| view.focus,
            |view| view.blur,
        ];
        let mut tour = Self {
            x: spline(|view| view.x, false),
            y: spline(|view| view.y, true),
            z: spline(|view| view.z, false),
            lens: lens.map(|value| spline(value, true)),
        };
        let mut least_heights = Vec::new();
        for (leg, span) in views.windows(2).zip(times.windows(2)) {
            // A leg within a cave or under water is flown as it is.
            if !leg.iter().all(|view| is_below_the_surface(terrain, view)) {
                least_heights.extend(tour.least_heights(terrain, [span[0], span[1]], cancel)?);
            }
        }
        tour.lift_over(&least_heights);
        Ok(tour)
    }

    fn place(&self, time: f64) -> DVec2 {
        DVec2::new(self.x.at(time), self.z.at(time))
            .clamp(DVec2::splat(-2.0 * MAX_COORDINATE_M), DVec2::splat(2.0 * MAX_COORDINATE_M))
    }

    /// Times within a leg, each with the least height that the path may have then.
    fn least_heights(
        &self,
        terrain: &Terrain,
        span @ [start, end]: [f64; 2],
        cancel: &Cancel,
    ) -> Result<Vec<[f64; 2]>, Cancelled> {
        let ends = span.map(|time| self.place(time));
        let count =
            (ends[0].distance(ends[1]) / FLOOR_SPACING_M).ceil().clamp(FLOOR_COUNT[0], FLOOR_COUNT[1]);
        let interval = (end - start) / count;
        let wanted_m = |time: f64| {
            let radius_m = self.place(time - interval).distance(self.place(time + interval)) / 2.0;
            Ok(floor_m(terrain, self.place(time), radius_m.max(1.0), cancel)? + CLEARANCE_M)
        };
        let allowances_m = [wanted_m(start)? - self.y.at(start), wanted_m(end)? - self.y.at(end)];
        let least = |time: f64| {
            let allowance_m =
                |side: usize| allowances_m[side] - APPROACH_GRADE * self.place(time).distance(ends[side]);
            Ok([time, wanted_m(time)? - allowance_m(0).max(allowance_m(1)).max(0.0)])
        };
        (1..count as u32).map(|step| least(start + interval * f64::from(step))).collect()
    }

    /// Adds a key wherever the path is furthest too low, until it is nowhere so.
    fn lift_over(&mut self, least_heights: &[[f64; 2]]) {
        loop {
            let shortfall_m = |&[time, least_m]: &[f64; 2]| least_m - self.y.at(time);
            let worst = least_heights.iter().max_by(|a, b| shortfall_m(a).total_cmp(&shortfall_m(b)));
            let Some(key @ &[time, least_m]) =
                worst.filter(|worst| shortfall_m(worst) > LIFT_MARGIN_M / 10.0)
            else {
                return;
            };
            let lifted = [time, least_m + LIFT_MARGIN_M.min(shortfall_m(key))];
            self.y.keys.insert(self.y.keys.partition_point(|key| key[0] < time), lifted);
        }
    }

    /// `share` runs from 0 at the first view to 1 at the last.
    pub(crate) fn view_at(&self, share: f64) -> View {
        let ([yaw, pitch, roll, fov, focus, blur], place) =
            (self.lens.each_ref().map(|spline| spline.at(share)), self.place(share));
        View {
            roll: turn(0.0, roll),
            fov,
            focus,
            blur,
            ..View::new([place.x, self.y.at(share), place.y], yaw.rem_euclid(360.0), pitch)
        }
    }
}

fn is_below_the_surface(terrain: &Terrain, view: &View) -> bool {
    let sample = terrain.sample(view.x, view.z, 1.0);
    view.y < f64::from(sample.height_m + sample.water_m)
}
