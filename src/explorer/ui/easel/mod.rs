//! Brushes and strokes on the screen. The land and the map are each a [`Canvas`], and share the rest.

mod canvas;
mod keys;
mod land_canvas;
mod marks;
mod pointer;
mod tool_style;
mod tracing;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

pub(super) use canvas::{Canvas, CanvasKind};
pub(super) use pointer::{Easel, Pen};
pub(super) use tool_style::{ToolStyle, style_of};

use super::layout::UiSystems;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Pen>().add_systems(
        EguiPrimaryContextPass,
        (
            (keys::read, land_canvas::show).chain().in_set(UiSystems::Easel),
            pointer::let_go.in_set(UiSystems::Dialogs),
        ),
    );
}
