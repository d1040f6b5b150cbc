//! Marches a ray to the ground.

use glam::DVec3;

/// A ray advances by this share of its clearance, and at least by a fixed step and
/// a share of the way so far. The hit is then refined by bisection.
const STEP_SHARE: f64 = 0.3;
const MIN_STEP_M: f64 = 0.25;
const MIN_STEP_GROWTH: f64 = 0.002;
const BISECTIONS: u32 = 24;

/// The first point within `max_m` metres that has no clearance. `at` gives the point at a distance along the ray.
/// None if it leaves the loaded land first.
pub(super) fn first_hit(
    at: impl Fn(f64) -> DVec3,
    clearance_m: impl Fn(DVec3) -> Option<f64>,
    max_m: f64,
) -> Option<DVec3> {
    let (mut near, mut far) = (0.0, 0.0);
    loop {
        let above = clearance_m(at(far))?;
        if above <= 0.0 {
            break;
        }
        if far >= max_m || !far.is_finite() {
            return None;
        }
        near = far;
        far = (far + (above * STEP_SHARE).max(MIN_STEP_M + far * MIN_STEP_GROWTH)).min(max_m);
    }
    for _ in 0..BISECTIONS {
        let middle = (near + far) / 2.0;
        if clearance_m(at(middle))? > 0.0 {
            near = middle;
        } else {
            far = middle;
        }
    }
    Some(at(far))
}
