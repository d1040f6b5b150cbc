//! Draws nothing while the window is hidden, and little while it is unfocused or left alone.

use std::time::{Duration, Instant};

use bevy::ecs::system::NonSendMarker;
use bevy::input::gamepad::GamepadEvent;
use bevy::prelude::*;
use bevy::window::{PrimaryWindow, RequestRedraw, WindowEvent};
use bevy::winit::{UpdateMode, WINIT_WINDOWS, WinitSettings};

use super::state::{CameraPose, MainCamera, Pace};
use crate::engine::{ActiveWorld, CONVERGED_FRAMES, StreamingStatus, capture::Capture};
use crate::world::View;

/// The quiet after which it rests, with the focus and without.
const PATIENCE: [Duration; 2] = [Duration::from_secs(20), Duration::from_secs(1)];
/// A slow window is also quiet for this many frames.
const MIN_QUIET_FRAMES: u32 = 8;
const UNFOCUSED_INTERVAL: Duration = Duration::from_millis(33);
/// Files, jobs and the gamepad are still looked at this often.
const IDLE_INTERVAL: Duration = Duration::from_millis(1000);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Activity>().add_systems(PreUpdate, hear_input).add_systems(Last, set_pace);
}

#[derive(Resource)]
struct Activity {
    /// Of the user, the camera or the land.
    last: Instant,
    quiet_frames: u32,
    finishing_frames: u32,
    view: View,
    is_occluded: bool,
}

impl Default for Activity {
    fn default() -> Self {
        Self {
            last: Instant::now(),
            quiet_frames: 0,
            finishing_frames: 0,
            view: default(),
            is_occluded: false,
        }
    }
}

impl Activity {
    fn note(&mut self) {
        (self.last, self.quiet_frames, self.finishing_frames) = (Instant::now(), 0, 0);
    }

    /// Counts a frame that ends at `now`.
    fn next_pace(&mut self, now: Instant, is_focused: bool, is_minimised: bool) -> Pace {
        self.quiet_frames = self.quiet_frames.saturating_add(1);
        if self.is_occluded || is_minimised {
            Pace::Hidden
        } else if now - self.last < PATIENCE[usize::from(!is_focused)] || self.quiet_frames < MIN_QUIET_FRAMES
        {
            if is_focused { Pace::Full } else { Pace::Unfocused }
        } else if self.finishing_frames < CONVERGED_FRAMES {
            self.finishing_frames += 1;
            Pace::Finishing
        } else {
            Pace::Resting
        }
    }
}

fn hear_input(
    (mut events, mut gamepad): (MessageReader<WindowEvent>, MessageReader<GamepadEvent>),
    (mut activity, pace): (ResMut<Activity>, Res<Pace>),
    mut time: ResMut<Time<Real>>,
) {
    let mut has_input = gamepad.read().count() > 0;
    for event in events.read() {
        if let WindowEvent::WindowOccluded(occlusion) = event {
            activity.is_occluded = occlusion.occluded;
        }
        // The mouse's own motion comes wherever the pointer is.
        has_input |= !matches!(event, WindowEvent::MouseMotion(_) | WindowEvent::RequestRedraw(_));
    }
    if has_input {
        activity.note();
        // A key that ends a rest has not been down for all of it.
        if pace.is_idle() {
            time.update_with_duration(Duration::ZERO);
        }
    }
}

fn set_pace(
    window: Single<(Entity, &Window), With<PrimaryWindow>>,
    mut camera: Single<&mut Camera, With<MainCamera>>,
    (pose, streaming, capturing): (Res<CameraPose>, Res<StreamingStatus>, Option<Res<Capture>>),
    (active, mut activity): (Res<ActiveWorld>, ResMut<Activity>),
    (mut pace, mut settings, mut redraws): (
        ResMut<Pace>,
        ResMut<WinitSettings>,
        ResMut<Messages<RequestRedraw>>,
    ),
    _main_thread: NonSendMarker,
) {
    let (entity, window) = *window;
    let is_loading = !streaming.complete && streaming.failure.is_none();
    if std::mem::replace(&mut activity.view, pose.view) != pose.view
        || is_loading
        || active.is_changed()
        || capturing.is_some()
    {
        activity.note();
    }
    // Asking may wait for the window system, and a window that has the focus is not minimised.
    let is_minimised = !window.focused
        && WINIT_WINDOWS.with_borrow(|all| all.get_window(entity)?.is_minimized()) == Some(true);
    let wanted = activity.next_pace(
        Instant::now(),
        window.focused,
        is_minimised || window.physical_size().min_element() == 0,
    );
    *pace = if capturing.is_some() { Pace::Full } else { wanted };
    camera.is_active = *pace != Pace::Hidden;
    let mode = match *pace {
        Pace::Full => UpdateMode::Continuous,
        Pace::Unfocused | Pace::Finishing => UpdateMode::reactive_low_power(UNFOCUSED_INTERVAL),
        Pace::Resting | Pace::Hidden => UpdateMode::reactive_low_power(IDLE_INTERVAL),
    };
    *settings = WinitSettings { focused_mode: mode, unfocused_mode: mode };
    // egui asks for every frame while a cursor blinks or a bar moves.
    if *pace != Pace::Full {
        redraws.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The paces of a minute without input, each with the second in which it began.
    fn paces(mut activity: Activity, is_focused: bool, is_minimised: bool) -> Vec<(Pace, u32)> {
        let start = activity.last;
        let pace_in = |frame: u32| {
            (
                activity.next_pace(start + Duration::from_millis(10) * frame, is_focused, is_minimised),
                frame / 100,
            )
        };
        let mut paces: Vec<_> = (0..6000).map(pace_in).collect();
        paces.dedup_by_key(|(pace, _)| *pace);
        paces
    }

    #[test]
    fn a_window_that_is_left_alone_finishes_its_picture_and_rests_and_a_hidden_one_is_not_drawn() {
        use Pace::*;
        assert_eq!(paces(default(), true, false), [(Full, 0), (Finishing, 20), (Resting, 20)]);
        assert_eq!(paces(default(), false, false), [(Unfocused, 0), (Finishing, 1), (Resting, 1)]);
        assert_eq!(paces(default(), false, true), [(Hidden, 0)]);
        assert_eq!(paces(Activity { is_occluded: true, ..default() }, true, false), [(Hidden, 0)]);
    }
}
