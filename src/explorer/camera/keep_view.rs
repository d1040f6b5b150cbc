//! Moves the camera up or down with land that changes, so that it keeps its view, and back when the land returns.

use bevy::math::{DVec2, DVec3};
use bevy::prelude::*;
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraSystemSet};

use super::clearance::{Floors, Margins};
use super::ground_clamp::clamp_to_ground;
use super::orbit;
use super::pose::surface_height;
use super::rig::CameraRig;
use crate::engine::{ActiveWorld, FloatingOrigin, Ground, ShownTerrain};
use crate::explorer::state::{CameraMode, CameraPose, MainCamera};
use crate::flight::bearing::heading_of;
use crate::world::World;

/// The time constant with which the camera follows land that is still gaining its detail.
const EASING_S: f64 = 0.2;
/// For this long after a change, steering does not end the move.
const SETTLING_S: f64 = 1.5;
/// A smaller move is rounding, and not steering.
const STEERED_M: f64 = 0.01;
/// However fast the land moves, the camera stays this far above its water.
const MIN_DRY_MARGIN_M: f64 = 1.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, keep_view.after(PanOrbitCameraSystemSet).before(clamp_to_ground));
}

#[derive(Default)]
struct Keeper {
    /// The world and the camera's place in the last frame. None after a teleport, until its world is shown: that
    /// view was made for it.
    last: Option<(World, DVec3)>,
    last_margins: Option<Margins>,
    hold: Option<Hold>,
}

/// The view that the user last steered to, which is kept through any number of changes.
struct Hold {
    world: World,
    y: f64,
    heading: DVec2,
    margins: Margins,
    /// The land is that of `world` again.
    is_back: bool,
    /// The camera's height when the land began to grow, and how far that had grown in the last frame.
    first_y: f64,
    grown_share: f64,
    seconds_since_change: f64,
}

fn floors(ground: &Ground, place: DVec2, heading: DVec2) -> Option<Floors> {
    let heights_at =
        |at: DVec2| Some([ground.height_at(at.x, at.y)?, surface_height(ground, at.x, at.y)?].map(f64::from));
    Floors::measure(place, heading, ground.canopy_at(place.x, place.y).into(), heights_at)
}

impl Hold {
    /// The camera's height in this frame. It rises in step with the land, so that neither overtakes the other.
    fn next_y(&mut self, position: DVec3, ground: &Ground, seconds: f64) -> f64 {
        let Some(floors) = floors(ground, position.xz(), self.heading) else { return position.y };
        let goal = if self.is_back { self.y } else { self.margins.height_over(&floors, self.y) };
        let share = f64::from(ground.grown_share());
        if share < self.grown_share && share < 1.0 && self.seconds_since_change == 0.0 {
            (self.first_y, self.grown_share) = (position.y, 0.0);
        }
        self.seconds_since_change += seconds;
        let in_step =
            position.y + (share - std::mem::replace(&mut self.grown_share, share)) * (goal - self.first_y);
        let wanted = self.first_y.lerp(goal, share);
        let lag = (in_step - wanted) * (-seconds / EASING_S).exp();
        let y = wanted + if lag.abs() < STEERED_M { 0.0 } else { lag };
        let dry_m = self.margins.over_surface_m().min(MIN_DRY_MARGIN_M);
        let drawn = ground
            .drawn_heights_at(position.x, position.z)
            .filter(|_| dry_m > 0.0 && !(self.is_back && share == 1.0));
        drawn.map_or(y, |[_, surface]| y.max(surface + dry_m))
    }
}

impl Keeper {
    /// The camera's height in this frame.
    fn update(
        &mut self,
        position: DVec3,
        heading: DVec2,
        shown: &World,
        ground: &Ground,
        seconds: f64,
    ) -> f64 {
        let Some((last_world, last_position)) = &mut self.last else { return position.y };
        let steered = position - *last_position;
        if let Some(hold) = self.hold.as_mut().filter(|_| steered.length() > STEERED_M) {
            (hold.y, hold.first_y) = (hold.y + steered.y, hold.first_y + steered.y);
            hold.margins.raise(steered.y);
            self.hold.take_if(|hold| hold.seconds_since_change > SETTLING_S && hold.grown_share == 1.0);
        }
        if last_world != shown {
            let (changes, old_world) =
                (shown.changes_of_settings_since(last_world), std::mem::replace(last_world, shown.clone()));
            // A stroke is to be seen from where it was drawn, so only the ground clamp answers it.
            if !changes.plants && old_world.strokes != shown.strokes {
                self.hold = None;
            }
            let is_in_cave = self.last_margins.is_some_and(|margins| margins.over_ground_m() < 0.0);
            let known = self.last_margins.filter(|_| !is_in_cave);
            if self.hold.is_none() && (changes.heights || (changes.plants && !is_in_cave)) {
                self.hold = Some(Hold {
                    world: old_world,
                    y: position.y,
                    heading,
                    margins: known.unwrap_or(Margins::USEFUL),
                    is_back: false,
                    first_y: position.y,
                    grown_share: 1.0,
                    seconds_since_change: 0.0,
                });
            }
            if let Some(hold) = &mut self.hold {
                (hold.is_back, hold.seconds_since_change) = (!shown.changes_since(&hold.world).plants, 0.0);
            }
        }
        let y = self.hold.as_mut().map_or(position.y, |hold| hold.next_y(position, ground, seconds));
        *last_position = position.with_y(y);
        self.last_margins = floors(ground, position.xz(), heading).map(|floors| floors.margins_at(y));
        y
    }
}

fn keep_view(
    camera: Single<(&mut Transform, Option<&mut PanOrbitCamera>), With<MainCamera>>,
    (mut rig, pose, origin): (ResMut<CameraRig>, Res<CameraPose>, Res<FloatingOrigin>),
    (active, shown, ground): (Res<ActiveWorld>, Res<ShownTerrain>, Ground),
    time: Res<Time<Real>>,
    mut keeper: Local<Keeper>,
) {
    let (mut transform, orbit) = camera.into_inner();
    let position = origin.to_world(transform.translation) - DVec3::Y * rig.ground_lift_m;
    if rig.last_position.is_none() || rig.mode == CameraMode::Walk {
        *keeper = Keeper::default();
        return;
    }
    if keeper.last.is_none() && *shown.world() == active.0 {
        keeper.last = Some((active.0.clone(), position));
    }
    let y = keeper.update(position, heading_of(pose.view.yaw), shown.world(), &ground, time.delta_secs_f64());
    let rise = Vec3::Y * (y - position.y) as f32;
    if rise != Vec3::ZERO {
        transform.translation += rise;
        // This move passes through rock, so that it can lead back into a cave.
        rig.last_position = Some(position.with_y(y));
        orbit.into_iter().for_each(|mut orbit| orbit::shift(&mut orbit, rise));
    }
}
