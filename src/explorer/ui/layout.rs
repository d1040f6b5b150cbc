//! Begins and ends each egui pass, and orders the systems that draw in it.

use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::prelude::*;
use bevy_egui::egui::{self, LayerId, Ui, UiBuilder};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass};

use super::fonts::FallbackFonts;
use super::theme;
use crate::explorer::input::allow_slow_clicks;
use crate::explorer::state::{Action, UiFocus};

pub(super) fn plugin(app: &mut App) {
    use UiSystems::{Dialogs, Easel, FrameTimes, Overlays, Profile, SidePanel, StatusBar, Viewport};
    app.add_systems(EguiPrimaryContextPass, (begin_pass.before(FrameTimes), end_pass.after(Dialogs)))
        .configure_sets(
            EguiPrimaryContextPass,
            (FrameTimes, SidePanel, StatusBar, Profile, Easel, Viewport, Overlays, Dialogs)
                .chain()
                .run_if(resource_exists::<WindowLayout>),
        )
        // The systems form one chain, so more threads would only add hand-overs.
        .edit_schedule(EguiPrimaryContextPass, |schedule| {
            schedule.set_executor(SingleThreadedExecutor::new());
        });
}

/// The stages of an egui pass, in order. Each panel takes its space from what the earlier ones left.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum UiSystems {
    FrameTimes,
    SidePanel,
    StatusBar,
    Profile,
    Easel,
    Viewport,
    Overlays,
    Dialogs,
}

/// How the window has been divided so far. It exists only during an egui pass.
///
/// The sizes are in egui points, with margins, and are zero for an overlay that has not been drawn.
#[derive(Resource)]
pub(super) struct WindowLayout {
    /// Covers the whole window. The panels dock inside it.
    pub(super) root: Ui,
    pub(super) minimap_height: f32,
    pub(super) legend_width: f32,
    pub(super) key_hints_height: f32,
}

impl WindowLayout {
    pub(super) fn context(&self) -> &egui::Context {
        self.root.ctx()
    }

    /// The part of the window that the panels leave for the 3D view.
    pub(super) fn viewport(&self) -> egui::Rect {
        self.root.available_rect_before_wrap()
    }
}

fn begin_pass(
    mut commands: Commands,
    mut contexts: EguiContexts,
    mut is_set_up: Local<bool>,
    mut focus: ResMut<UiFocus>,
    mut actions: MessageWriter<Action>,
) {
    let Ok(context) = contexts.ctx_mut() else { return };
    if !std::mem::replace(&mut *is_set_up, true) {
        theme::install(context);
        allow_slow_clicks(context);
        context.add_plugin(FallbackFonts::default());
    }
    for action in focus.deferred_actions.drain(..) {
        // The field commits its text in this pass, and the action runs in the next frame.
        context.memory_mut(egui::Memory::stop_text_input);
        actions.write(action);
    }
    let whole_window = UiBuilder::new().layer_id(LayerId::background()).max_rect(context.viewport_rect());
    commands.insert_resource(WindowLayout {
        root: Ui::new(context.clone(), "window".into(), whole_window),
        minimap_height: 0.0,
        legend_width: 0.0,
        key_hints_height: 0.0,
    });
}

/// A `Ui` reports its size to egui when it is dropped, so it must not outlive its pass.
fn end_pass(mut commands: Commands) {
    commands.remove_resource::<WindowLayout>();
}
