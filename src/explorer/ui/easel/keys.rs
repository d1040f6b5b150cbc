//! The keys of the Draw tab.

use bevy::prelude::Res;
use bevy_egui::egui::{Event, Key, Modifiers, Popup};

use super::pointer::Easel;
use crate::explorer::drawing::resized;
use crate::explorer::state::UiFocus;
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::side_panel::Tab;

/// `focus` is still that of the last frame, so the Esc that leaves a text field does nothing else.
pub(super) fn read(layout: Res<WindowLayout>, focus: Res<UiFocus>, mut easel: Easel) {
    let context = layout.context();
    easel.editor.follow(&easel.document.world.strokes);
    if *easel.tab != Tab::Draw {
        easel.editor.tool = None;
    }
    let is_covered =
        Popup::is_any_open(context) || context.memory(|memory| memory.top_modal_layer().is_some());
    if !easel.is_open() || focus.is_typing || is_covered {
        return;
    }
    for event in context.input(|input| input.events.clone()) {
        let Event::Key { key, physical_key, pressed: true, repeat, .. } = event else { continue };
        // Many layouts have no keys of their own for brackets.
        let is = |wanted: Key| key == wanted || physical_key == Some(wanted);
        match key {
            Key::Escape if !repeat && step_back(&mut easel) => {
                // Otherwise it would close the big map too.
                context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
            }
            Key::Delete | Key::Backspace => easel.editor.delete_selected(&mut easel.document),
            _ if context.input(|input| input.modifiers.command && !input.modifiers.alt) => {}
            _ if is(Key::OpenBracket) => resize(&mut easel, -1),
            _ if is(Key::CloseBracket) => resize(&mut easel, 1),
            _ => {}
        }
    }
}

/// Cancels the drag, or else puts the brush away, or else ends the selection. False if there was none of them.
fn step_back(easel: &mut Easel) -> bool {
    if easel.editor.cancel_drag(&mut easel.document) || easel.editor.tool.take().is_some() {
        return true;
    }
    let had_selection = easel.editor.selected().is_some();
    easel.editor.select(&[], None);
    had_selection
}

fn resize(easel: &mut Easel, steps: i32) {
    if let Some(tool) = easel.editor.tool {
        let brush = easel.editor.brush_mut(tool);
        brush.radius_m = resized(tool, brush.radius_m, steps);
    } else if let Some((_, stroke)) = easel.editor.selected() {
        let mut stroke = stroke.clone();
        stroke.radius = resized(stroke.tool, stroke.radius, steps);
        let outcome = easel.editor.change_selected(&mut easel.document, stroke);
        easel.report(outcome);
    }
}
