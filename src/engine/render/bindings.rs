//! The two bind groups that bindings.wgsl declares. One table gives their layouts and their contents.

use bevy::{
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        render_resource::{binding_types::*, *},
        renderer::RenderDevice,
    },
};

use super::{
    atlas::ChunkAtlas,
    gpu::GpuTexture,
    scene::SceneResources,
    schedule::add_view_state,
    textures::StaticTextures,
    uniforms::{SceneUniform, ViewUniform},
    view_resources::ViewResources,
};
use crate::engine::view::TerrainView;

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<ViewBindGroups>(render_app);
    render_app.add_systems(Render, create_bind_groups.in_set(RenderSystems::PrepareBindGroups));
}

/// Everything that a view binds.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    view_uniform: &'a Buffer,
    scene_uniform: &'a Buffer,
    page_table: &'a GpuTexture,
    shadow_maps: &'a GpuTexture,
    sky_lut: &'a GpuTexture,
    atlas: &'a ChunkAtlas,
    fixed: &'a StaticTextures,
}

/// A binding's name in WGSL, its type, and where its resource comes from.
pub(super) type Binding = (&'static str, BindGroupLayoutEntryBuilder, fn(Sources<'_>) -> BindingResource<'_>);

/// The first is bound in every pass. The second holds what the horizon and shadow passes draw, so only
/// later passes bind it.
pub(super) fn groups() -> [Vec<Binding>; 2] {
    let filterable = TextureSampleType::Float { filterable: true };
    let unfilterable = TextureSampleType::Float { filterable: false };
    let filtering = sampler(SamplerBindingType::Filtering);
    let common: Vec<Binding> = vec![
        ("view", uniform_buffer::<ViewUniform>(false), |s| s.view_uniform.as_entire_binding()),
        ("scene", uniform_buffer::<SceneUniform>(false), |s| s.scene_uniform.as_entire_binding()),
        ("bilinear_clamp", filtering, |s| s.fixed.bilinear_clamp.into_binding()),
        ("trilinear_repeat", filtering, |s| s.fixed.trilinear_repeat.into_binding()),
        ("nearest_clamp", sampler(SamplerBindingType::NonFiltering), |s| {
            s.fixed.nearest_clamp.into_binding()
        }),
        ("trilinear_clamp", filtering, |s| s.fixed.trilinear_clamp.into_binding()),
        ("page_table", texture_2d(unfilterable), |s| s.page_table.view.into_binding()),
        ("height_atlas", texture_2d(unfilterable), |s| s.atlas.heights.view.into_binding()),
        ("shape_atlas", texture_2d(filterable), |s| s.atlas.shape.view.into_binding()),
        ("colour_atlas", texture_2d(filterable), |s| s.atlas.colour.view.into_binding()),
        ("cover_atlas", texture_2d(filterable), |s| s.atlas.cover.view.into_binding()),
        ("sky_lut", texture_2d(filterable), |s| s.sky_lut.view.into_binding()),
        ("pattern_textures", texture_2d_array(filterable), |s| s.fixed.patterns.view.into_binding()),
        ("cloud_noise", texture_3d(filterable), |s| s.fixed.cloud_noise.view.into_binding()),
        ("plant_textures", texture_2d_array(filterable), |s| s.fixed.plants.view.into_binding()),
        ("impostor_textures", texture_2d_array(filterable), |s| s.fixed.impostors.view.into_binding()),
        ("climate_atlas", texture_2d(filterable), |s| s.atlas.climate.view.into_binding()),
    ];
    let shadows: Vec<Binding> = vec![
        ("horizon_atlas", texture_2d(filterable), |s| s.atlas.horizon.view.into_binding()),
        ("shadow_maps", texture_2d_array(TextureSampleType::Depth), |s| s.shadow_maps.view.into_binding()),
        ("shadow_sampler", sampler(SamplerBindingType::Comparison), |s| {
            s.fixed.shadow_sampler.into_binding()
        }),
    ];
    [common, shadows]
}

pub(super) fn layout(group: &[Binding]) -> BindGroupLayoutDescriptor {
    let entries =
        (0..).zip(group).map(|(index, (_, kind, _))| kind.build(index, ShaderStages::VERTEX_FRAGMENT));
    BindGroupLayoutDescriptor::new("farhills", &entries.collect::<Vec<_>>())
}

/// They are made in each frame, since the atlas and the shadow maps may have been replaced.
#[derive(Component, Default)]
pub(super) struct ViewBindGroups(pub Option<[BindGroup; 2]>);

fn create_bind_groups(
    (device, cache): (Res<RenderDevice>, Res<PipelineCache>),
    (atlas, scene, fixed): (Res<ChunkAtlas>, Res<SceneResources>, Res<StaticTextures>),
    mut views: Query<(&ViewResources, &mut ViewBindGroups, Has<TerrainView>)>,
) {
    for (resources, mut bind_groups, is_drawn) in &mut views {
        let sources = || {
            Some(Sources {
                view_uniform: resources.uniform.buffer()?,
                scene_uniform: scene.uniform.buffer()?,
                page_table: resources.page_table.as_ref()?,
                shadow_maps: resources.shadow_maps.as_ref()?,
                sky_lut: &scene.sky_lut,
                atlas: &atlas,
                fixed: &fixed,
            })
        };
        let bind = |sources, group: Vec<Binding>| {
            let entries = (0..)
                .zip(&group)
                .map(|(binding, (_, _, get))| BindGroupEntry { binding, resource: get(sources) });
            let layout = cache.get_bind_group_layout(&layout(&group));
            device.create_bind_group("farhills", &layout, &entries.collect::<Vec<_>>())
        };
        // An idle view lets go of its groups, or they would keep a replaced atlas alive.
        bind_groups.0 =
            sources().filter(|_| is_drawn).map(|sources| groups().map(|group| bind(sources, group)));
    }
}
