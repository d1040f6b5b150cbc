//! The GPU data that each view has to itself: a uniform, a page table and shadow maps.

use bevy::{
    camera::MainPassResolutionOverride,
    prelude::*,
    render::{
        Render, RenderApp,
        camera::TemporalJitter,
        render_resource::{TextureFormat, UniformBuffer},
    },
};

use super::{
    atlas::ChunkAtlas,
    gpu::{Gpu, GpuTexture},
    history::History,
    page_table::{PAGE_TABLE_SIZE, pages},
    scene::SceneResources,
    schedule::{FrameStatus, Prepare, add_view_state},
    uniforms::{CameraEffects, ViewUniform},
};
use crate::engine::view::{TerrainView, cascades::CASCADES};

pub(super) const SHADOW_FORMAT: TextureFormat = TextureFormat::Depth32Float;

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<ViewResources>(render_app);
    render_app.add_systems(Render, update_views.in_set(Prepare::Views));
}

/// The textures are made in the view's first frame.
#[derive(Component, Default)]
pub(super) struct ViewResources {
    pub uniform: UniformBuffer<ViewUniform>,
    pub page_table: Option<GpuTexture>,
    /// A layer for each cascade.
    pub shadow_maps: Option<GpuTexture>,
}

type Jitter<'a> = (Option<&'a TemporalJitter>, Option<&'a MainPassResolutionOverride>);

fn update_views(
    gpu: Gpu,
    (atlas, scene): (Res<ChunkAtlas>, Res<SceneResources>),
    mut views: Query<(&TerrainView, &History, &FrameStatus, Jitter, &mut ViewResources)>,
) {
    let Some(daylight) = scene.daylight() else { return };
    for (view @ TerrainView { state, .. }, history, status, (jitter, resolution), mut resources) in &mut views
    {
        let size_px = resolution.map_or(state.lens.area.size(), |resolution| resolution.0);
        let camera = CameraEffects {
            jitter: jitter.map(|jitter| (jitter, size_px)),
            has_own_exposure: status.is_in_game,
        };
        resources.uniform.set(ViewUniform::new(state, history, daylight, camera));
        resources.uniform.write_buffer(&gpu.device, &gpu.queue);

        let page_table = resources.page_table.get_or_insert_with(|| {
            gpu.data_texture("farhills page table", PAGE_TABLE_SIZE, TextureFormat::Rgba32Float)
        });
        let (pages, width) = (pages(view, &atlas), PAGE_TABLE_SIZE[0]);
        gpu.write(page_table, [0, 0], [width, pages.len() as u32 / width], &pages);

        // A quality without shadows still has to bind a texture.
        let texels = state.quality.settings().shadow_texels.max(1);
        if resources.shadow_maps.as_ref().is_none_or(|maps| maps.texture.width() != texels) {
            let size = [texels, texels, CASCADES as u32];
            resources.shadow_maps = Some(gpu.render_target("farhills shadow maps", size, SHADOW_FORMAT));
        }
    }
}
