//! The input that egui has not consumed, which is left for the camera and the shortcuts.

use bevy::prelude::{Resource, Vec2, Vec3};
use bevy_egui::egui::Key;

use super::action::Action;

/// Drags and scrolling in the 3D viewport. They add up until the camera has used them.
#[derive(Resource, Default)]
pub(crate) struct PointerGesture {
    /// With the left button, in egui points. A drag counts only if it began in the viewport. A captured pointer
    /// and a gamepad's right stick add to it.
    pub(crate) primary_drag: Vec2,
    /// With the right or middle button, in egui points.
    pub(crate) secondary_drag: Vec2,
    /// True for as long as the button is down, even if the pointer is still.
    pub(crate) is_dragging: bool,
    /// Positive away from the user.
    pub(crate) wheel_notches: f32,
    /// The angle that one egui point covers in the middle of the screen.
    pub(crate) radians_per_point: f32,
}

/// The keys that can move the camera, by physical position so that WASD works on any layout.
#[derive(Resource, Default)]
pub(crate) struct MovementKeys {
    /// Down at any time in this frame, however briefly.
    pub(crate) pressed: Vec<Key>,
    /// Shift is down.
    pub(crate) is_boosted: bool,
}

/// How a gamepad moves the camera in this frame.
#[derive(Resource, Default)]
pub(crate) struct MovementSticks {
    /// To the right, up and ahead, each from -1 to 1.
    pub(crate) tilt: Vec3,
    pub(crate) is_boosted: bool,
}

/// Whether the pointer is hidden and held in the window, so that the mouse turns the camera.
#[derive(Resource, Default)]
pub(crate) struct MouseLook(pub(crate) bool);

/// Whether the key is down that shows the land before the last change.
#[derive(Resource, Default)]
pub(crate) struct ShowsBefore(pub(crate) bool);

/// What the interface is doing with the keyboard and the pointer.
#[derive(Resource, Default)]
pub(crate) struct UiFocus {
    /// A text field or a dialog with fields has the keyboard.
    pub(crate) is_typing: bool,
    /// A control is held, so its edit is not yet an undo step.
    pub(crate) is_editing: bool,
    /// Shortcuts pressed while typing. They are sent once the field has committed its text.
    pub(crate) deferred_actions: Vec<Action>,
}
