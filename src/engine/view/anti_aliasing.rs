//! Sets the MSAA and FXAA of a game's cameras from the quality. A temporal camera needs neither.

use bevy::{anti_alias::fxaa::Fxaa, core_pipeline::tonemapping::Tonemapping, prelude::*};

use crate::engine::{camera::TerrainCamera, quality::Quality, temporal::Temporal};

pub(super) fn match_quality(
    mut commands: Commands,
    quality: Res<Quality>,
    cameras: Query<(Entity, Ref<TerrainCamera>), Without<Temporal>>,
    temporal: Query<Entity, Added<Temporal>>,
) {
    for camera in temporal {
        commands.entity(camera).insert((Msaa::Off, Tonemapping::None));
    }
    for (camera, _) in cameras.iter().filter(|(_, marker)| quality.is_changed() || marker.is_added()) {
        let (msaa, enabled) =
            if *quality == Quality::Low { (Msaa::Off, true) } else { (Msaa::Sample4, false) };
        commands.entity(camera).insert((msaa, Fxaa { enabled, ..default() }));
    }
}
