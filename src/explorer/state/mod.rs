//! Messages, resources and system sets that several parts of the explorer share.
//!
//! Nothing here imports the rest of the explorer, so any module can use it without an import cycle.

mod action;
mod camera;
mod input;
mod pace;
mod photo;
mod visibility;

use bevy::prelude::*;

pub(super) use action::Action;
pub(super) use camera::{CameraMode, CameraPose, MainCamera};
pub(super) use input::{MouseLook, MovementKeys, MovementSticks, PointerGesture, ShowsBefore, UiFocus};
pub(super) use pace::Pace;
pub(super) use photo::PhotoSettings;
pub(super) use visibility::{UiElement, UiVisibility};

pub(super) fn plugin(app: &mut App) {
    use ExplorerSystems::{ApplyActions, FollowDocument, SendActions};
    app.add_message::<Action>()
        .init_resource::<CameraPose>()
        .init_resource::<MouseLook>()
        .init_resource::<MovementKeys>()
        .init_resource::<MovementSticks>()
        .init_resource::<Pace>()
        .init_resource::<PhotoSettings>()
        .init_resource::<ShowsBefore>()
        .init_resource::<PointerGesture>()
        .init_resource::<UiFocus>()
        .init_resource::<UiVisibility>()
        .configure_sets(Update, (SendActions, ApplyActions, FollowDocument).chain());
}

/// The stages of `Update`, in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ExplorerSystems {
    /// Dropped files and answered dialogs become actions.
    SendActions,
    /// Actions are carried out, and may change the document.
    ApplyActions,
    /// The terrain and the camera are brought up to date with the document, and the camera moves.
    FollowDocument,
}
