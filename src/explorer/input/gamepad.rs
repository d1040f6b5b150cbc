//! A gamepad: the left stick moves, the right one looks, and the buttons send actions.

use bevy::prelude::*;
use bevy::window::PrimaryWindow;

use crate::explorer::state::{Action, MovementSticks, PointerGesture, UiElement};

/// A full tilt turns the camera as fast as a drag of this many egui points a second.
const LOOK_POINTS_PER_S: f32 = 450.0;
const MAX_LOOK_STEP_S: f32 = 0.25;
/// A worn stick rests this far from its middle.
const DEAD_ZONE: f32 = 0.15;

const BUTTONS: [(GamepadButton, Action); 6] = [
    (GamepadButton::South, Action::ToggleCruise),
    (GamepadButton::North, Action::Wander),
    (GamepadButton::West, Action::Screenshot),
    (GamepadButton::East, Action::ToggleWalking),
    (GamepadButton::Start, Action::SwitchCamera),
    (GamepadButton::Select, Action::Toggle(UiElement::All)),
];

/// Squared beyond the dead zone, which gives fine control near the middle.
fn response(stick: Vec2) -> Vec2 {
    stick.normalize_or_zero() * ((stick.length() - DEAD_ZONE) / (1.0 - DEAD_ZONE)).clamp(0.0, 1.0).powi(2)
}

pub(super) fn read(
    gamepads: Query<&Gamepad>,
    (window, time): (Single<&Window, With<PrimaryWindow>>, Res<Time<Real>>),
    mut sticks: ResMut<MovementSticks>,
    mut gesture: ResMut<PointerGesture>,
    mut actions: MessageWriter<Action>,
) {
    *sticks = default();
    // Every program hears a gamepad, whichever has the focus.
    for gamepad in gamepads.iter().filter(|_| window.focused) {
        let pulled = |trigger: GamepadButton| gamepad.get(trigger).unwrap_or(0.0);
        let rise =
            response(Vec2::Y * (pulled(GamepadButton::RightTrigger2) - pulled(GamepadButton::LeftTrigger2)))
                .y;
        let level = response(gamepad.left_stick());
        sticks.tilt += Vec3::new(level.x, rise, level.y);
        sticks.is_boosted |= gamepad.any_pressed([GamepadButton::RightTrigger, GamepadButton::LeftThumb]);
        let look = response(gamepad.right_stick()) * Vec2::new(1.0, -1.0);
        gesture.primary_drag += look * LOOK_POINTS_PER_S * time.delta_secs().min(MAX_LOOK_STEP_S);
        actions.write_batch(
            BUTTONS.into_iter().filter(|(button, _)| gamepad.just_pressed(*button)).map(|(_, action)| action),
        );
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn sticks_move_and_look_beyond_their_dead_zone_and_only_in_a_focused_window() {
        let mut app = App::new();
        app.add_plugins(crate::explorer::state::plugin)
            .init_resource::<Time<Real>>()
            .add_systems(Update, read);
        (0..2).for_each(|_| {
            app.world_mut().resource_mut::<Time<Real>>().update_with_duration(Duration::from_millis(100))
        });
        let window = app.world_mut().spawn((Window::default(), PrimaryWindow)).id();
        let mut gamepad = Gamepad::default();
        gamepad.analog_mut().set(GamepadAxis::LeftStickY, 1.0);
        gamepad.analog_mut().set(GamepadAxis::RightStickY, 1.0);
        gamepad.analog_mut().set(GamepadButton::LeftTrigger2, 0.1);
        gamepad.digital_mut().press(GamepadButton::South);
        app.world_mut().spawn(gamepad);
        app.update();
        assert_eq!(app.world().resource::<MovementSticks>().tilt, Vec3::Z);
        assert!(
            app.world().resource::<PointerGesture>().primary_drag.abs_diff_eq(Vec2::new(0.0, -45.0), 0.01)
        );
        assert!(app.world_mut().resource_mut::<Messages<Action>>().drain().eq([Action::ToggleCruise]));

        app.world_mut().get_mut::<Window>(window).unwrap().focused = false;
        app.update();
        assert_eq!(app.world().resource::<MovementSticks>().tilt, Vec3::ZERO);
    }
}
