//! The commands that keys, menus and buttons send.

use std::path::PathBuf;

use bevy::prelude::Message;

use super::camera::CameraMode;
use super::visibility::UiElement;
use crate::world::View;

#[derive(Message, Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Undo,
    Redo,
    ShowOpenDialog,
    /// Opens a preset by its name, a world file or a screenshot, or imports a raster.
    Open(PathBuf),
    Save,
    ShowSaveDialog,
    SaveAs(PathBuf),
    /// Asks for the path of a raster that has been lost.
    ShowLocateDialog,
    LocateRaster(PathBuf),
    /// Tries again to read the document's raster.
    ReadRasterAgain,
    /// Opens an autosave file.
    Restore(PathBuf),
    /// Puts the world on the uplift erosion model.
    MoveToUplift,
    /// Moves the main sliders a little, at random.
    Vary,
    /// Puts the keyboard in the search box of the settings.
    SearchSettings,
    Screenshot,
    /// Takes a screenshot for the clipboard.
    CopyScreenshot,
    Panorama,
    /// Switches between orbiting and flying.
    SwitchCamera,
    ToggleWalking,
    SetCameraMode(CameraMode),
    /// Teleports to exactly this view.
    GoTo(View),
    /// Teleports to x and z in metres, keeping the heading and the height above the ground.
    Travel([f64; 2]),
    /// Flies to exactly this view.
    FlyTo(View),
    /// Flies to a striking place that has not been visited.
    Wander,
    FindCave,
    /// Starts or ends a flight along valleys and coasts.
    ToggleCruise,
    /// Captures the pointer for mouse look, or lets it go.
    ToggleMouseLook,
    /// Shows or hides a part of the interface.
    Toggle(UiElement),
}

impl Action {
    /// Whether it takes the camera to another place.
    pub(crate) fn is_journey(&self) -> bool {
        matches!(self, Self::GoTo(_) | Self::Travel(_) | Self::FlyTo(_) | Self::FindCave)
    }
}
