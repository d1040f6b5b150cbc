//! Flies the camera to a view along an arc. Any input, or any other move of the camera, ends the flight.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::movement::Movement;
use crate::engine::Ground;
use crate::explorer::document::Document;
use crate::explorer::state::{Action, CameraPose, ExplorerSystems, PointerGesture};
use crate::flight::bearing::turn;
use crate::world::View;

/// A flight takes this long, and this much longer for each tenfold of its length over the shortest.
const MIN_SECONDS: f64 = 1.0;
const SECONDS_PER_TENFOLD: f64 = 0.9;
const SHORTEST_M: f64 = 100.0;
/// The arc rises by this share of its length, up to a limit, and the camera looks down this far at its top.
const ARC_SHARE: f64 = 0.2;
const MAX_ARC_M: f64 = 14_000.0;
const ARC_PITCH_DEGREES: f64 = 18.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<CurrentFlight>().add_systems(Update, take_off.in_set(ExplorerSystems::ApplyActions));
}

#[derive(Resource, Default)]
pub(super) struct CurrentFlight(Option<Flight>);

struct Flight {
    from: View,
    to: View,
    /// From 0 to 1.
    progress: f64,
}

impl Flight {
    fn ends(&self) -> [DVec3; 2] {
        [self.from, self.to].map(|view| DVec3::new(view.x, view.y, view.z))
    }

    fn seconds(&self) -> f64 {
        let [from, to] = self.ends();
        MIN_SECONDS + SECONDS_PER_TENFOLD * (from.distance(to) / SHORTEST_M).max(1.0).log10()
    }

    fn view(&self) -> View {
        if self.progress >= 1.0 {
            return self.to;
        }
        // The camera climbs before it gathers speed, and so clears the ground near both ends.
        let (t, [from, to]) = (self.progress, self.ends());
        let (along, up) = (t * t * t * (t * (6.0 * t - 15.0) + 10.0), (4.0 * t * (1.0 - t)).powi(2));
        let DVec3 { x, y, z } =
            from.lerp(to, along) + DVec3::Y * up * (ARC_SHARE * from.distance(to)).min(MAX_ARC_M);
        let turn = turn(self.from.yaw, self.to.yaw);
        let pitch = self.from.pitch + (self.to.pitch - self.from.pitch) * along - ARC_PITCH_DEGREES * up;
        View {
            x,
            y,
            z,
            yaw: (self.from.yaw + turn * along).rem_euclid(360.0),
            pitch: pitch.max(-90.0),
            ..self.to
        }
    }
}

fn take_off(mut actions: MessageReader<Action>, mut flight: ResMut<CurrentFlight>, pose: Res<CameraPose>) {
    for action in actions.read() {
        if let Action::FlyTo(to) = *action {
            flight.0 = Some(Flight { from: pose.view, to, progress: 0.0 });
        }
    }
}

pub(super) fn update(
    mut current: ResMut<CurrentFlight>,
    mut document: ResMut<Document>,
    gesture: Res<PointerGesture>,
    movement: Movement,
    ground: Ground,
    time: Res<Time<Real>>,
) {
    let is_steered = gesture.is_dragging || gesture.wheel_notches != 0.0 || movement.is_wanted();
    let Some(mut flight) = current.0.take().filter(|_| !is_steered && document.pending_view.is_none()) else {
        return;
    };
    flight.progress += time.delta_secs_f64() / flight.seconds();
    let mut view = flight.view();
    if let Some([_, surface_m]) = ground.drawn_heights_at(view.x, view.z).filter(|_| flight.progress < 1.0) {
        // The ends may lie lower, even in a cave.
        let from_ends = 4.0 * flight.progress * (1.0 - flight.progress);
        let clear_m = surface_m + f64::from(ground.canopy_at(view.x, view.z));
        view.y += (clear_m - view.y).max(0.0) * (2.0 * from_ends).min(1.0);
    }
    document.pending_view = Some(view);
    current.0 = (flight.progress < 1.0).then_some(flight);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flight_climbs_turns_the_short_way_and_ends_exactly_on_its_view() {
        let (from, to) =
            (View::new([0.0, 100.0, 0.0], 350.0, 0.0), View::new([9000.0, 300.0, 0.0], 20.0, -5.0));
        let at = |progress: f64| Flight { from, to, progress }.view();
        assert_eq!((at(0.0), at(1.0), at(1.5)), (from, to, to));
        assert!(at(0.5).y > 1500.0 && (at(0.5).yaw - 5.0).abs() < 1.0e-9);
        assert!((0..100).all(|step| at(f64::from(step) / 100.0).x <= at(f64::from(step + 1) / 100.0).x));
    }
}
