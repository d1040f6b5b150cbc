//! The line of the main keys at the bottom of the viewport.

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{Align2, LayerId, TextFormat, vec2};

use super::anchor::MARGIN_PT;
use crate::explorer::camera::{CameraRig, Cruising};
use crate::explorer::drawing::StrokeEditor;
use crate::explorer::input::{COMMAND_KEY, shortcut_text};
use crate::explorer::state::{Action, CameraMode, MouseLook, UiElement};
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::side_panel::Tab;
use crate::explorer::ui::theme::{self, MUTED, TEXT};

/// The line is only painted, and is not a widget, so that drags pass through it.
pub(super) fn show(
    mut layout: ResMut<WindowLayout>,
    rig: Res<CameraRig>,
    cruising: Res<Cruising>,
    mouse_look: Res<MouseLook>,
    (tab, editor): (Res<Tab>, Res<StrokeEditor>),
) {
    let hints = drawing_hints(&editor, rig.mode).filter(|_| *tab == Tab::Draw && !mouse_look.0);
    paint(&mut layout, hints.unwrap_or_else(|| camera_hints(&rig, &cruising, &mouse_look)));
}

/// Keys, and what they do.
type Hints = Vec<(String, String)>;

fn owned<'a>(hints: impl IntoIterator<Item = (&'a str, &'a str)>) -> Hints {
    hints.into_iter().map(|(keys, what)| (keys.into(), what.into())).collect()
}

/// `None` without a brush or a selection.
fn drawing_hints(editor: &StrokeEditor, mode: CameraMode) -> Option<Hints> {
    if editor.tool.is_none() {
        let hints = [
            ("Drag the line", "move"),
            ("Drag a handle", "bend"),
            ("[ ]", "size"),
            ("Delete", "remove"),
            ("Esc", "deselect"),
        ];
        return editor.selected().map(|_| owned(hints));
    }
    let turn = format!("{COMMAND_KEY}+drag");
    let camera = match mode {
        CameraMode::Orbit => vec![(turn.as_str(), "turn"), ("Right-drag", "pan"), ("Wheel", "zoom")],
        CameraMode::Fly | CameraMode::Walk => vec![("Right-drag", "look")],
    };
    let brush = [("Drag", "draw"), ("Shift+click", "straight on"), ("[ ]", "size"), ("Esc", "put away")];
    Some(owned(brush.into_iter().chain(camera).chain([("WASD", "move")])))
}

fn camera_hints(rig: &CameraRig, cruising: &Cruising, mouse_look: &MouseLook) -> Hints {
    let speed = format!("speed ×{:.1}", rig.speed_factor);
    let look = if mouse_look.0 { ("Esc", "free the pointer") } else { ("Drag or L", "look") };
    let camera_controls = match rig.mode {
        _ if cruising.is_on() => vec![look, ("Wheel", speed.as_str())],
        CameraMode::Orbit => {
            vec![("Drag", "turn"), ("Right-drag", "pan"), ("Wheel", "zoom"), ("WASD", "move")]
        }
        CameraMode::Fly => {
            vec![("WASD", "fly"), look, ("E/Q", "up, down"), ("Shift", "boost"), ("Wheel", speed.as_str())]
        }
        CameraMode::Walk => vec![("WASD", "walk"), look, ("Shift", "run")],
    };
    let other_camera = if rig.mode == CameraMode::Orbit { "fly" } else { "orbit" };
    let shortcuts = [
        (Action::SwitchCamera, other_camera),
        (Action::ToggleCruise, if cruising.is_on() { "stop" } else { "cruise" }),
        (Action::Wander, "somewhere new"),
        (Action::Screenshot, "screenshot"),
        (Action::Toggle(UiElement::KeyList), "all keys"),
    ];
    let mut hints = owned(camera_controls);
    hints.extend(shortcuts.map(|(action, what)| (shortcut_text(&action), what.into())));
    hints
}

fn paint(layout: &mut WindowLayout, hints: Hints) {
    let area = layout.viewport();
    let mut line = LayoutJob::default();
    line.wrap.max_width = area.width() - 4.0 * MARGIN_PT;
    for (index, (keys, what)) in hints.into_iter().enumerate() {
        line.append(
            &keys,
            if index == 0 { 0.0 } else { 10.0 },
            TextFormat::simple(theme::small_font(), TEXT),
        );
        line.append(
            &format!("\u{a0}{} ", what.replace(' ', "\u{a0}")),
            0.0,
            TextFormat::simple(theme::small_font(), MUTED),
        );
    }
    let painter = layout.context().layer_painter(LayerId::background());
    let galley = painter.layout_job(line);
    let text =
        Align2::CENTER_BOTTOM.anchor_size(area.center_bottom() - vec2(0.0, MARGIN_PT + 4.0), galley.size());
    painter.rect_filled(text.expand2(vec2(10.0, 5.0)), 8, theme::card().fill);
    painter.galley(text.min, galley, TEXT);
    layout.key_hints_height = text.height() + MARGIN_PT + 5.0;
}
