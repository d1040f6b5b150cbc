//! An endless flight along valleys and coasts, which is planned a little ahead of the camera.
//!
//! The path is a uniform cubic B-spline. Each control point is above the floor of all the path that it bears on,
//! and a B-spline is a weighted mean of its control points, so the path is clear of the ground too.

use glam::{DVec2, DVec3, FloatExt, Vec3Swizzles};

use super::bearing::{heading_of, turn};
use super::{floor::floor_m, route::continue_route};
use crate::noise::math::ease;
use crate::terrain::{Cancel, Cancelled, Terrain};
use crate::world::{MAX_COORDINATE_M, View};

/// A step is this share of `noise.scale`, within limits, and takes this long.
const STEP_SCALES: f64 = 0.01;
const STEP_LIMITS_M: [f64; 2] = [30.0, 400.0];
const STEP_S: f64 = 1.5;
/// In steps: the radius within which the floor is found around each place, and the height above that.
const FLOOR_RADIUS: f64 = 0.6;
const CLEARANCE: f64 = 0.3;
const MIN_CLEARANCE_M: f64 = 40.0;
/// The steepest climb or descent over a ridge, and the places before and after it that make one.
const MAX_GRADE: f64 = 0.25;
const RAMP_STEPS: usize = 20;
/// A control point bears on the path this many steps each way.
const SUPPORT_STEPS: usize = 2;
/// The camera looks at the path this many steps ahead, follows this share of its slope, and looks down by this.
const LOOK_AHEAD_STEPS: f64 = 3.5;
const PITCH_BY_SLOPE: f64 = 0.5;
const PITCH_DEG: f64 = -7.0;
/// The steps over which it turns from the first view to that, and climbs from a low one.
const SETTLING_STEPS: f64 = 3.0;
/// The time constant with which a camera at rest gathers speed.
const TAKE_OFF_S: f64 = 1.2;
/// The places that are needed beyond the camera's.
const PLANNED_STEPS: usize = RAMP_STEPS + 3 * SUPPORT_STEPS + LOOK_AHEAD_STEPS as usize + 2;

#[derive(Clone)]
pub(crate) struct Cruise {
    terrain: Terrain,
    start: View,
    starts_at_rest: bool,
    step_m: f64,
    /// Places one step apart, from the start.
    route: Vec<DVec2>,
    /// At the first places of the route.
    floors_m: Vec<f64>,
}

impl Cruise {
    /// It is at full speed from the start, and at a safe height. Nothing is planned yet.
    pub(crate) fn in_flight(terrain: Terrain, start: View) -> Self {
        let step_m = (STEP_SCALES * terrain.world().noise.scale).clamp(STEP_LIMITS_M[0], STEP_LIMITS_M[1]);
        let (place, heading) = (DVec2::new(start.x, start.z), heading_of(start.yaw));
        Self {
            terrain,
            start,
            starts_at_rest: false,
            step_m,
            route: vec![place, place + heading * step_m],
            floors_m: Vec::new(),
        }
    }

    /// It starts exactly at `start`, and gathers speed.
    #[cfg(any(feature = "explorer", test))]
    pub(crate) fn from_rest(terrain: Terrain, start: View) -> Self {
        Self { starts_at_rest: true, ..Self::in_flight(terrain, start) }
    }

    #[cfg(feature = "explorer")]
    pub(crate) fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// Keeps the route until a little after `seconds`, and forgets all that it knew of the land.
    #[cfg(feature = "explorer")]
    pub(crate) fn change_terrain(&mut self, terrain: Terrain, seconds: f64) {
        let step = self.steps_at(seconds) as usize;
        self.terrain = terrain;
        self.route.truncate(step + RAMP_STEPS / 2);
        self.floors_m.truncate(step.saturating_sub(RAMP_STEPS + 3 * SUPPORT_STEPS));
    }

    fn steps_at(&self, seconds: f64) -> f64 {
        let lag_s =
            if self.starts_at_rest { TAKE_OFF_S * (1.0 - (-seconds / TAKE_OFF_S).exp()) } else { 0.0 };
        (seconds - lag_s).max(0.0) / STEP_S
    }

    pub(crate) fn is_planned_until(&self, seconds: f64) -> bool {
        self.floors_m.len() > self.steps_at(seconds) as usize + PLANNED_STEPS
    }

    pub(crate) fn plan_until(&mut self, seconds: f64, cancel: &Cancel) -> Result<(), Cancelled> {
        while !self.is_planned_until(seconds) {
            if self.floors_m.len() == self.route.len() {
                self.route.extend(continue_route(&self.terrain, &self.route, self.step_m, cancel)?);
            }
            let place = self.route[self.floors_m.len()];
            self.floors_m.push(floor_m(&self.terrain, place, FLOOR_RADIUS * self.step_m, cancel)?);
        }
        Ok(())
    }

    /// It must be planned that far.
    pub(crate) fn view_at(&self, seconds: f64) -> View {
        let steps = self.steps_at(seconds);
        let (eye, start) = (self.position(steps), self.start);
        let ahead = self.position(steps + LOOK_AHEAD_STEPS) - eye;
        let first_ahead = self.position(LOOK_AHEAD_STEPS) - self.position(0.0);
        let yaw_of = |way: DVec3| way.x.atan2(-way.z).to_degrees();
        let first_turn = turn(yaw_of(first_ahead), start.yaw);
        let pitch = PITCH_DEG + PITCH_BY_SLOPE * ahead.y.atan2(ahead.xz().length()).to_degrees();
        let unsettled = 1.0 - f64::from(ease((steps / SETTLING_STEPS) as f32));
        let eye = eye.clamp(DVec3::splat(-2.0 * MAX_COORDINATE_M), DVec3::splat(2.0 * MAX_COORDINATE_M));
        start.moved_to(
            eye.into(),
            (yaw_of(ahead) + first_turn * unsettled).rem_euclid(360.0),
            pitch.lerp(start.pitch, unsettled),
        )
    }

    fn position(&self, steps: f64) -> DVec3 {
        let (index, t) = (steps as usize, steps.fract());
        let [b, c, d] = [0, 1, 2].map(|offset| self.control_point(index + offset));
        // A mirrored point before the first makes the path start exactly there.
        let a = index.checked_sub(1).map_or(2.0 * b - c, |before| self.control_point(before));
        let (rise, fall) = (t.powi(3) / 6.0, (1.0 - t).powi(3) / 6.0);
        let second = (3.0 * t.powi(3) - 6.0 * t * t + 4.0) / 6.0;
        b + (a - b) * fall + (c - b) * (1.0 - rise - fall - second) + (d - b) * rise
    }

    fn control_point(&self, index: usize) -> DVec3 {
        let (mut y, steps) = (self.safe_height_m(index), index as f64);
        if self.starts_at_rest {
            y = self.start.y.min(y).lerp(y, (steps / SETTLING_STEPS).min(1.0));
            y = if index == 0 { self.start.y } else { y.max(self.floors_m[index]) };
        }
        DVec3::new(self.route[index].x, y, self.route[index].y)
    }

    /// The mean of the ramps around a place, each of which clears that place's own support. A high start is one
    /// more ramp.
    fn safe_height_m(&self, index: usize) -> f64 {
        let around = |index: usize, reach: usize| index.saturating_sub(reach)..=index + reach;
        let ramp_m = |middle: usize| {
            let over = |other: usize| {
                let beyond = other.abs_diff(middle).saturating_sub(2 * SUPPORT_STEPS);
                self.floors_m[other] - MAX_GRADE * self.step_m * beyond as f64
            };
            let floor_m = around(middle, RAMP_STEPS).map(over).fold(f64::MIN, f64::max);
            let descent_m =
                self.start.y - MAX_GRADE * self.step_m * middle.saturating_sub(SUPPORT_STEPS) as f64;
            descent_m.max(floor_m + (CLEARANCE * self.step_m).max(MIN_CLEARANCE_M))
        };
        let places = around(index, SUPPORT_STEPS);
        places.clone().map(ramp_m).sum::<f64>() / places.count() as f64
    }
}
