//! Where the pointer's ray meets the land or its water. The engine's own rays pass through water.

use bevy::math::{DVec2, DVec3, Vec3Swizzles};

/// A ray reaches this many times the camera's altitude, within limits.
const REACH_ALTITUDES: f64 = 30.0;
const REACH_LIMITS_M: [f64; 2] = [60_000.0, 500_000.0];
/// A step is this share of the ray's height over the surface, and at least this share of the way so far.
const STEP_CLEARANCES: f64 = 0.4;
const LEAST_STEP_SHARE: f64 = 0.004;
const LEAST_STEP_M: f64 = 0.25;
const BISECTIONS: usize = 16;

/// How far from the camera a brush can draw.
pub(crate) fn reach_m(altitude_m: f64) -> f64 {
    (REACH_ALTITUDES * altitude_m).clamp(REACH_LIMITS_M[0], REACH_LIMITS_M[1])
}

/// The x and z of the first hit. `surface_m` is the height at which a place is drawn, if it is.
pub(crate) fn first_hit(
    eye: DVec3,
    direction: DVec3,
    reach_m: f64,
    surface_m: impl Fn(DVec2) -> Option<f64>,
) -> Option<DVec2> {
    let at = |along_m: f64| eye + direction * along_m;
    let clearance_m = |along_m: f64| Some(at(along_m).y - surface_m(at(along_m).xz())?);
    // From under water, everything would be hit at once.
    let mut above_m = clearance_m(0.0).filter(|metres| *metres > 0.0)?;
    let (mut near_m, mut far_m) = (0.0, 0.0);
    while above_m > 0.0 {
        near_m = Some(far_m).filter(|metres| *metres < reach_m)?;
        far_m += (STEP_CLEARANCES * above_m).max(LEAST_STEP_M + LEAST_STEP_SHARE * far_m);
        above_m = clearance_m(far_m)?;
    }
    for _ in 0..BISECTIONS {
        let middle_m = near_m.midpoint(far_m);
        if clearance_m(middle_m)? > 0.0 { near_m = middle_m } else { far_m = middle_m }
    }
    Some(at(far_m).xz())
}
