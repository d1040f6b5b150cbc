//! The camera and the sun of a ready-made scene.

use glam::{DVec2, DVec3};

use crate::export::{plan::Plan, request::Placement};
use crate::world::{View, sun::light_angles_deg};

/// A camera stands at least this far over the exported ground.
const EYE_HEIGHT_M: f64 = 2.0;
/// The view of the whole land is from this share of its longer side to the south of its middle, and this high.
const OVERVIEW_SHARES: [f64; 2] = [0.95, 0.5];
/// The scene has no twilight, so its light stands at least this high.
const MIN_ELEVATION_DEG: f32 = 4.0;
/// The camera sees this many times as far as the land is wide.
const FAR_SIDES: f64 = 4.0;

pub(super) struct Stage {
    /// In metres east, up and south of the land's north-west corner.
    pub(super) eye: DVec3,
    /// For its angles.
    pub(super) view: View,
    pub(super) far_m: f64,
    /// The bearing and the elevation of the light.
    pub(super) sun_deg: [f32; 2],
}

impl Stage {
    /// The world's own view if the land was chosen around it or holds it, and otherwise one of the whole land.
    pub(super) fn new(plan: &Plan) -> Self {
        let (world, [low, high]) = (plan.terrain.world(), plan.region.bounds());
        let ground_m = |place: DVec2| {
            let sample = plan.terrain.sample(place.x, place.y, plan.region.cell());
            f64::from(sample.height_m + sample.water_m)
        };
        let saved = DVec2::new(world.view.x, world.view.z);
        let is_inside = !world.view.auto && saved.clamp(low, high) == saved;
        let side_m = (high - low).max_element();
        let view = if is_inside || matches!(plan.request.placement, Placement::Centre(_)) {
            let view = plan.terrain.opening_view();
            // A camera in a cave stays there.
            let floor_m = if world.caves.enabled {
                view.y
            } else {
                ground_m(DVec2::new(view.x, view.z)) + EYE_HEIGHT_M
            };
            view.moved_to([view.x, view.y.max(floor_m), view.z], view.yaw, view.pitch)
        } else {
            let (middle, [south_m, up_m]) = (low.midpoint(high), OVERVIEW_SHARES.map(|share| share * side_m));
            View::new(
                [middle.x, ground_m(middle) + up_m, middle.y + south_m],
                0.0,
                -(up_m / south_m).atan().to_degrees(),
            )
        };
        let (bearing, elevation) = light_angles_deg(&world.sky);
        let eye = DVec3::new(view.x - low.x, view.y, view.z - low.y);
        Self {
            eye,
            view,
            far_m: FAR_SIDES * side_m + eye.length(),
            sun_deg: [bearing, elevation.max(MIN_ELEVATION_DEG)],
        }
    }
}
