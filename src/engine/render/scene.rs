//! The GPU data that all views share and that follows the world's settings: a uniform and the sky LUT.

use bevy::{
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup,
        render_resource::{TextureFormat, UniformBuffer},
    },
};
use half::f16;

use super::{
    atlas::ChunkAtlas,
    gpu::{Gpu, GpuTexture},
    schedule::Prepare,
    uniforms::SceneUniform,
};
use crate::{
    engine::{
        atmosphere::{Daylight, SKY_LUT_SIZE},
        view::TerrainView,
    },
    world::SkySettings,
};

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp)
        .add_systems(RenderStartup, create_scene)
        .add_systems(Render, update_scene.in_set(Prepare::Scene));
}

#[derive(Resource)]
pub(super) struct SceneResources {
    pub uniform: UniformBuffer<SceneUniform>,
    pub sky_lut: GpuTexture,
    /// With the settings that it was worked out from.
    daylight: Option<(SkySettings, Daylight)>,
}

impl SceneResources {
    /// There is none until there has been a view.
    pub fn daylight(&self) -> Option<&Daylight> {
        self.daylight.as_ref().map(|(_, daylight)| daylight)
    }
}

fn sky_lut_size() -> [u32; 2] {
    SKY_LUT_SIZE.map(|texels| texels as u32)
}

fn create_scene(mut commands: Commands, gpu: Gpu) {
    let sky_lut = gpu.data_texture("farhills sky LUT", sky_lut_size(), TextureFormat::Rgba16Float);
    commands.insert_resource(SceneResources { uniform: default(), sky_lut, daylight: None });
}

fn update_scene(gpu: Gpu, views: Query<&TerrainView>, atlas: Res<ChunkAtlas>, scene: ResMut<SceneResources>) {
    let Some(view) = views.iter().next() else { return };
    let (scene, settings) = (scene.into_inner(), &view.state.world().sky);
    scene.daylight.take_if(|(shown, _)| shown != settings);
    let (_, daylight) = scene.daylight.get_or_insert_with(|| {
        let daylight = Daylight::new(settings);
        let texels = daylight.sky_lut.iter().map(|colour| colour.extend(1.0).to_array().map(f16::from_f32));
        gpu.write(&scene.sky_lut, [0, 0], sky_lut_size(), &texels.collect::<Vec<_>>());
        (settings.clone(), daylight)
    });
    scene.uniform.set(SceneUniform::new(&view.state, daylight, atlas.size()));
    scene.uniform.write_buffer(&gpu.device, &gpu.queue);
}
