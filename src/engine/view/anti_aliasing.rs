//! Sets each camera's MSAA and FXAA from the quality.

use bevy::{anti_alias::fxaa::Fxaa, prelude::*, render::renderer::RenderAdapterInfo};

use crate::engine::{
    camera::{Still, TerrainCamera},
    quality::Quality,
};

pub(super) fn match_quality(
    mut commands: Commands,
    quality: Res<Quality>,
    adapter: Option<Res<RenderAdapterInfo>>,
    cameras: Query<(Entity, Ref<TerrainCamera>), Without<Still>>,
) {
    // Under MSAA a software driver shades hidden pixels too, so it gets the next cheaper method.
    let is_software = adapter.is_some_and(|adapter| adapter.device_type == wgpu::DeviceType::Cpu);
    for (camera, _) in cameras.iter().filter(|(_, marker)| quality.is_changed() || marker.is_added()) {
        let (msaa, enabled) = match (*quality, is_software) {
            (Quality::Low, true) => (Msaa::Off, false),
            (Quality::Low, false) | (_, true) => (Msaa::Off, true),
            (_, false) => (Msaa::Sample4, false),
        };
        commands.entity(camera).insert((msaa, Fxaa { enabled, ..default() }));
    }
}
