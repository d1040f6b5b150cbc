//! Orographic rain: the prevailing wind takes up moisture over the sea, and drops it where the land rises.
//!
//! The air is followed across a continent by semi-Lagrangian advection. With `q` its humidity:
//!
//! ```text
//! over sea     dq/dx = (1 - q) / FETCH
//! over land    dq/dx = -q * (1 / REACH + climb / BARRIER)
//! rain               = q * (1 + LIFT * climb) / (1 + descent / FOEHN)
//! ```

use glam::Vec2;

use super::layout::DATUM_M;
use crate::noise::math::{blurred, lerp, max, min, soft_limit};

/// The distances over which the sea moistens air, and level land dries it.
const FETCH_M: f32 = 45_000.0;
const REACH_M: f32 = 330_000.0;
/// The climb that takes as much from it.
const BARRIER_M: f32 = 2300.0;
/// A climb of this grade doubles the rain, and a descent of this height halves it.
const LIFT_GRADE: f32 = 0.03;
const FOEHN_M: f32 = 700.0;
/// Behind a range, the air sinks back to the ground over this distance.
const SHADOW_M: f32 = 60_000.0;
/// The share of the air that mixes with that on either side, for each cell.
const MIXING: f32 = 0.2;
/// The wind's directions, in degrees from the prevailing one, and their shares of the year.
const WINDS: [(f64, f32); 3] = [(0.0, 0.6), (-45.0, 0.2), (45.0, 0.2)];
/// The air feels the land through this many passes of a blur.
const SMOOTHING_PASSES: usize = 2;
/// This much rain leaves the moisture at its mean. Each unit more adds this, eased under the limit.
const USUAL_RAIN: f32 = 0.52;
const MOISTURE_GAIN: f32 = 1.3;
const MAX_MOISTURE_CHANGE: [f32; 2] = [0.8, 0.45];

/// A stream's water is its area times the runoff. That is `(1 + change / DRIEST) ^ 2`, up to a limit.
const DRIEST_CHANGE: f32 = 0.36;
const MAX_RUNOFF: f32 = 1.8;

/// The unit vector that a wind from this bearing blows along.
pub(super) fn downwind(from_degrees: f64) -> Vec2 {
    let (east, north) = libm::sincos(from_degrees.to_radians());
    Vec2::new(-east as f32, north as f32)
}

/// What the rain adds to the moisture in each cell of a raster whose edge is ocean.
pub(super) fn moisture_changes(
    height_m: &[f32],
    size: [usize; 2],
    cell_m: f32,
    from_degrees: f64,
) -> Vec<f32> {
    let over_sea: Vec<f32> = height_m.iter().map(|height| max(height - DATUM_M, 0.0)).collect();
    let land = Land { height_m, smooth_m: &blurred(&over_sea, size[0], SMOOTHING_PASSES), size, cell_m };
    let mut rain = vec![0.0; height_m.len()];
    for (aside, share) in WINDS {
        land.add_rain(&mut rain, downwind(from_degrees + aside), share);
    }
    let change = |rain: f32| {
        soft_limit(MOISTURE_GAIN * (rain - USUAL_RAIN), MAX_MOISTURE_CHANGE[usize::from(rain > USUAL_RAIN)])
    };
    blurred(&rain, size[0], 1).into_iter().map(change).collect()
}

/// The share of the usual water that runs off ground whose moisture has changed by this much.
pub(super) fn runoff(moisture_change: f32) -> f32 {
    let wetness = max(1.0 + moisture_change / DRIEST_CHANGE, 0.0);
    min(wetness * wetness, MAX_RUNOFF)
}

struct Land<'a> {
    height_m: &'a [f32],
    /// Over the sea.
    smooth_m: &'a [f32],
    size: [usize; 2],
    cell_m: f32,
}

impl Land<'_> {
    /// Sweeps the rows or the columns, whichever lie more across the wind.
    fn add_rain(&self, rain: &mut [f32], wind: Vec2, share: f32) {
        let along = usize::from(wind.y.abs() > wind.x.abs());
        let (strides, lines, count) = ([1, self.size[0]], self.size[along], self.size[1 - along]);
        let (drift, step_m) = (wind[1 - along] / wind[along].abs(), self.cell_m / wind[along].abs());
        // The humidity and the height of the air, with ocean air beyond both ends.
        let mut air = vec![Vec2::X; count + 4];
        let mut upwind = air.clone();
        for line in (0..lines).map(|line| if wind[along] > 0.0 { line } else { lines - 1 - line }) {
            std::mem::swap(&mut air, &mut upwind);
            for (k, around) in upwind.windows(5).enumerate() {
                let mixed =
                    |at: usize| around[at].lerp(0.5 * (around[at - 1] + around[at + 1]), 2.0 * MIXING);
                let Vec2 { x: humidity, y: air_m } =
                    mixed(2).lerp(mixed(if drift > 0.0 { 1 } else { 3 }), drift.abs());
                let i = line * strides[along] + k * strides[1 - along];
                let (climb_m, descent_m) =
                    (max(self.smooth_m[i] - air_m, 0.0), max(air_m - self.smooth_m[i], 0.0));
                rain[i] +=
                    share * humidity * (1.0 + climb_m / step_m / LIFT_GRADE) / (1.0 + descent_m / FOEHN_M);
                let left = if self.height_m[i] < DATUM_M {
                    lerp(humidity, 1.0, step_m / (step_m + FETCH_M))
                } else {
                    humidity / (1.0 + step_m / REACH_M + climb_m / BARRIER_M)
                };
                air[k + 2] = Vec2::new(left, self.smooth_m[i] + descent_m * SHADOW_M / (SHADOW_M + step_m));
            }
        }
    }
}
