//! Flies a [`Cruise`], which is planned ahead in the background. The user may look around and set its speed.

use bevy::prelude::*;

use super::fly::{LOOK_FOV_PER_POINT, set_speed};
use super::movement::Movement;
use super::rig::CameraRig;
use crate::engine::{Ground, ShownTerrain};
use crate::explorer::document::Document;
use crate::explorer::job::Job;
use crate::explorer::state::{Action, CameraPose, ExplorerSystems, PointerGesture, UiElement};
use crate::flight::Cruise;
use crate::flight::bearing::heading_of;
use crate::terrain::{Cancel, Cancelled};
use crate::world::View;

/// More is planned once less than the first of these remains, up to the second.
const PLANNED_S: [f64; 2] = [10.0, 20.0];
/// Over the ground or water that is drawn, whatever the path says.
const MIN_CLEARANCE_M: f64 = 1.0;
const MAX_TIME_STEP_S: f64 = 0.5;
/// The time constant with which the camera joins the path for a changed land.
const JOINING_S: f64 = 1.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Cruising>().add_systems(Update, start_or_end.in_set(ExplorerSystems::ApplyActions));
}

#[derive(Resource, Default)]
pub(crate) struct Cruising(Option<Pilot>);

impl Cruising {
    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// The camera glides to a stop, as it does after a key, which gives about the same speed at that height.
    fn end(&mut self, rig: &mut CameraRig) {
        if let Some(pilot) = self.0.take().filter(|pilot| pilot.seconds > 0.0) {
            let heading = heading_of(pilot.view.yaw).as_vec2();
            rig.velocity = Vec3::new(heading.x, 0.0, heading.y);
        }
    }
}

struct Pilot {
    cruise: Cruise,
    planning: Option<Job<Result<Cruise, Cancelled>>>,
    seconds: f64,
    /// The view on the path in the last frame, and how far the camera is above it.
    view: View,
    lift_m: f64,
    /// The yaw and pitch that the user has added, in degrees.
    glance: Vec2,
}

fn start_or_end(
    mut actions: MessageReader<Action>,
    (mut cruising, mut rig): (ResMut<Cruising>, ResMut<CameraRig>),
    (pose, terrain): (Res<CameraPose>, Res<ShownTerrain>),
) {
    for action in actions.read() {
        let ends_it = matches!(
            action,
            Action::ToggleCruise
                | Action::ToggleWalking
                | Action::SwitchCamera
                | Action::SetCameraMode(_)
                | Action::Toggle(UiElement::Photo)
        );
        if *action == Action::ToggleCruise && !cruising.is_on() {
            let cruise = Cruise::from_rest(terrain.0.clone(), pose.view);
            cruising.0 = Some(Pilot {
                cruise,
                planning: None,
                seconds: 0.0,
                view: pose.view,
                lift_m: 0.0,
                glance: Vec2::ZERO,
            });
        } else if ends_it || action.is_journey() {
            cruising.end(&mut rig);
        }
    }
}

impl Pilot {
    fn plan(&mut self, shown: &ShownTerrain) {
        if let Some(Ok(Ok(cruise))) = Job::take_if_done(&mut self.planning) {
            if cruise.is_planned_until(self.seconds) {
                self.lift_m += self.view.y - cruise.view_at(self.seconds).y;
            }
            self.cruise = cruise;
        }
        let is_stale = || {
            self.cruise.terrain().world() != shown.world()
                && shown.world().changes_since(self.cruise.terrain().world()).plants
        };
        if self.planning.is_none()
            && (is_stale() || !self.cruise.is_planned_until(self.seconds + PLANNED_S[0]))
        {
            let (mut cruise, until_s) = (self.cruise.clone(), self.seconds + PLANNED_S[1]);
            if is_stale() {
                cruise.change_terrain(shown.0.clone(), self.seconds);
            }
            self.planning =
                Some(Job::start(move |cancel: &Cancel| cruise.plan_until(until_s, cancel).map(|()| cruise)));
        }
    }
}

pub(super) fn update(
    mut cruising: ResMut<Cruising>,
    mut document: ResMut<Document>,
    (mut rig, mut gesture, movement): (ResMut<CameraRig>, ResMut<PointerGesture>, Movement),
    (shown, ground, time): (Res<ShownTerrain>, Ground, Res<Time<Real>>),
) {
    if movement.is_wanted() || document.pending_view.is_some() {
        cruising.end(&mut rig);
    }
    let Some(pilot) = &mut cruising.0 else { return };
    let gesture = std::mem::take(&mut *gesture);
    set_speed(&mut rig, &gesture);
    pilot.glance +=
        (gesture.primary_drag + gesture.secondary_drag) * LOOK_FOV_PER_POINT * pilot.view.fov as f32;
    pilot.glance.y = pilot.glance.y.clamp(-80.0, 80.0);
    pilot.plan(&shown);

    let seconds = time.delta_secs_f64().min(MAX_TIME_STEP_S);
    let next_s = pilot.seconds + seconds * f64::from(rig.speed_factor);
    if pilot.cruise.is_planned_until(next_s) {
        (pilot.seconds, pilot.view) = (next_s, pilot.cruise.view_at(next_s));
    }
    let View { x, y, z, yaw, pitch, .. } = pilot.view;
    pilot.lift_m *= (-seconds / JOINING_S).exp();
    // Until the path is planned for land that has changed, and that has grown, the camera rides over it.
    let is_changing = ground.grown_share() < 1.0 || pilot.cruise.terrain().world() != shown.world();
    if let Some([_, surface_m]) = ground.drawn_heights_at(x, z) {
        let canopy_m = if is_changing { ground.canopy_at(x, z).into() } else { 0.0 };
        pilot.lift_m = pilot.lift_m.max(surface_m + MIN_CLEARANCE_M + canopy_m - y);
    }
    let [right, down] = pilot.glance.to_array().map(f64::from);
    document.pending_view = Some(View::new(
        [x, y + pilot.lift_m, z],
        (yaw + right).rem_euclid(360.0),
        (pitch - down).clamp(-89.0, 89.0),
    ));
}
