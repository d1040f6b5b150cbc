//! Copies of a camera's depth before and after its opaque meshes, and of its colour. game_meshes.wgsl reads them.

use std::sync::Arc;

use bevy::{
    core_pipeline::Core3d,
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderApp, RenderSystems,
        camera::ExtractedCamera,
        render_resource::{binding_types::*, *},
        renderer::{RenderContext, ViewQuery},
        view::{ViewDepthTexture, ViewTarget},
    },
};

use super::{GamePass, bevy_view::ViewKey};
use crate::engine::{
    render::{
        gpu::{Gpu, GpuTexture},
        history::DEPTH_FORMAT,
        recorder::Pass,
        schedule::{Prepare, add_view_state},
    },
    view::TerrainView,
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<Copies>(render_app);
    render_app
        .add_systems(
            Render,
            (allow_depth_copies.in_set(RenderSystems::PrepareViews), prepare.in_set(Prepare::Passes)),
        )
        .add_systems(Core3d, copy_meshes.in_set(GamePass::MeshCopies));
}

/// Only the render world's copy of the component is changed.
fn allow_depth_copies(mut cameras: Query<(&TerrainView, &mut Camera3d)>) {
    for (_, mut camera) in cameras.iter_mut().filter(|(view, _)| view.state.sampling.is_none()) {
        camera.depth_texture_usages =
            (TextureUsages::from(camera.depth_texture_usages) | TextureUsages::COPY_SRC).into();
    }
}

/// Cameras are drawn one after another, so those with like targets share them.
#[derive(Component, Default)]
pub(super) struct Copies(Option<Arc<Textures>>);

struct Textures {
    colour: GpuTexture,
    land_depth: GpuTexture,
    mesh_depth: GpuTexture,
}

/// The size in pixels, the colour's format and the samples.
type Shape = (UVec2, TextureFormat, u32);

impl Textures {
    fn new(gpu: &Gpu, (size, format, samples): Shape) -> Self {
        let depth = |label| gpu.copied_samples(label, size, DEPTH_FORMAT, samples);
        Self {
            colour: gpu.data_texture("farhills mesh colours", size.into(), format),
            land_depth: depth("farhills land depths"),
            mesh_depth: depth("farhills mesh depths"),
        }
    }

    fn shape(&self) -> Shape {
        (self.colour.size(), self.colour.texture.format(), self.land_depth.texture.sample_count())
    }
}

fn prepare(gpu: Gpu, mut views: Query<(Option<&ExtractedCamera>, &ViewKey, &mut Copies)>) {
    let kept = views.iter_mut().filter_map(|(.., mut copies)| copies.0.take());
    let mut shared: HashMap<_, _> = kept.map(|textures| (textures.shape(), textures)).collect();
    for (camera, key, mut copies) in &mut views {
        let size = camera.and_then(|camera| camera.physical_target_size);
        copies.0 = key.0.zip(size).map(|(key, size)| {
            let shape = (size, key.target_format(), key.msaa_samples());
            Arc::clone(shared.entry(shape).or_insert_with(|| Arc::new(Textures::new(&gpu, shape))))
        });
    }
}

/// The mirror's picture, and then the copies.
pub(super) fn layout(samples: u32) -> BindGroupLayoutDescriptor {
    let colour = |filterable| texture_2d(TextureSampleType::Float { filterable });
    let depth = if samples > 1 { texture_depth_2d_multisampled() } else { texture_depth_2d() };
    let entries = BindGroupLayoutEntries::sequential(
        ShaderStages::FRAGMENT,
        (colour(true), colour(false), depth, depth),
    );
    BindGroupLayoutDescriptor::new("farhills copies", &entries)
}

impl Copies {
    pub fn bind_group(&self, pass: &Pass, mirrored: &GpuTexture) -> Option<BindGroup> {
        let textures = self.0.as_deref()?;
        let views =
            (&mirrored.view, &textures.colour.view, &textures.land_depth.view, &textures.mesh_depth.view);
        let layout = pass.cache.get_bind_group_layout(&layout(textures.shape().2));
        Some(pass.device.create_bind_group("farhills copies", &layout, &BindGroupEntries::sequential(views)))
    }

    /// Call it while the depth holds the land and nothing else.
    pub fn keep_land_depth(&self, encoder: &mut CommandEncoder, depth: &ViewDepthTexture) {
        self.0.iter().for_each(|textures| copy(encoder, &depth.texture, &textures.land_depth.texture));
    }
}

/// Does nothing if the game has made a texture that cannot be copied.
pub(super) fn copy(encoder: &mut CommandEncoder, from: &Texture, to: &Texture) {
    let shape =
        |texture: &Texture| (texture.size(), texture.format().remove_srgb_suffix(), texture.sample_count());
    if from.usage().contains(TextureUsages::COPY_SRC) && shape(from) == shape(to) {
        encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), to.size());
    }
}

fn copy_meshes(view: ViewQuery<(&Copies, &ViewTarget, &ViewDepthTexture)>, mut context: RenderContext) {
    if let (Copies(Some(textures)), colour, depth) = view.into_inner() {
        copy(context.command_encoder(), colour.main_texture(), &textures.colour.texture);
        copy(context.command_encoder(), &depth.texture, &textures.mesh_depth.texture);
    }
}
