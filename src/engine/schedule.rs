//! The order of the plugin's systems in a frame.

use bevy::{camera::CameraUpdateSystems, prelude::*};

/// The systems in `PostUpdate`, before transforms are propagated, that move the origin and stream
/// the land. Move the camera before them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TerrainSystems;

/// The parts of [`TerrainSystems`], in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TerrainStep {
    PlaceCameras,
    MoveOrigin,
    Stream,
    /// Whatever follows the land that is now on screen.
    AfterStream,
}

pub(super) fn plugin(app: &mut App) {
    app.configure_sets(
        PostUpdate,
        (
            TerrainSystems.before(TransformSystems::Propagate).before(CameraUpdateSystems),
            (
                TerrainStep::PlaceCameras,
                TerrainStep::MoveOrigin,
                TerrainStep::Stream,
                TerrainStep::AfterStream,
            )
                .chain()
                .in_set(TerrainSystems),
        ),
    );
}
