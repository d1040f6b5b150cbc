//! Bevy's view of a camera, with its lights and its tone mapping: which cameras have one, and how pipelines bind it.

use std::sync::Arc;

use bevy::{
    camera::{MainPassResolutionOverride, Viewport},
    ecs::query::QueryData,
    mesh::{MeshVertexBufferLayout, MeshVertexBufferLayoutRef},
    pbr::{MeshPipeline, MeshPipelineKey, MeshPipelineSystems, MeshViewBindGroup, ViewKeyCache},
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        camera::ExtractedCamera,
        render_resource::*,
        renderer::RenderDevice,
        view::{ExtractedView, ViewDepthTexture, ViewTarget},
    },
    shader::ShaderDefVal,
};

use super::copies::{self, Copies};
use crate::engine::{
    render::{
        bindings::{self, ViewBindGroups},
        passes::mirror::Mirror,
        pipeline::add_defs,
        recorder::Pass,
        schedule::{FrameStatus, Prepare, add_view_state},
        shaders::Shaders,
    },
    view::TerrainView,
};

/// Bevy's textures and ours together. With fewer, a camera gets the plain main pass.
const MIN_TEXTURE_BINDINGS: u32 = 31;

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<ViewKey>(render_app);
    render_app.add_systems(RenderStartup, keep_mesh_pipeline.after(MeshPipelineSystems)).add_systems(
        Render,
        find_keys.in_set(RenderSystems::PrepareResources).after(Prepare::Scene).before(Prepare::Passes),
    );
}

fn keep_mesh_pipeline(pipeline: Res<MeshPipeline>, mut shaders: ResMut<Shaders>) {
    shaders.mesh_pipeline = Some(pipeline.clone());
}

/// What Bevy specialises its own meshes by for this camera. None for a camera that these passes leave alone.
#[derive(Component, Default)]
pub(super) struct ViewKey(pub Option<MeshPipelineKey>);

fn find_keys(
    (keys, device): (Res<ViewKeyCache>, Res<RenderDevice>),
    mut views: Query<(Option<&TerrainView>, &ExtractedView, &mut ViewKey, &mut FrameStatus)>,
) {
    let has_room = device.limits().max_sampled_textures_per_shader_stage >= MIN_TEXTURE_BINDINGS;
    for (view, camera, mut key, mut status) in &mut views {
        let is_game = view.is_some_and(|view| view.state.sampling.is_none());
        if is_game && !has_room {
            warn_once!("the graphics adapter binds too few textures for meshes and land to light each other");
        }
        key.0 = keys.get(&camera.retained_view_entity).copied().filter(|_| is_game && has_room);
        status.is_in_game = key.0.is_some();
    }
}

/// Gives a pipeline the groups that [`GameCameraItem::bind`] binds, and the definitions of Bevy's modules.
pub(super) fn add_bevy_view(
    descriptor: &mut RenderPipelineDescriptor,
    shaders: &Shaders,
    key: MeshPipelineKey,
) {
    let no_vertices = MeshVertexBufferLayoutRef(Arc::new(MeshVertexBufferLayout::new(Vec::new(), default())));
    let pipeline = shaders.mesh_pipeline.as_ref().expect("it is kept before any view has a key");
    let of_meshes = pipeline.specialize(key, &no_vertices).expect("a mesh without attributes lacks none");
    let [common, shadows] = bindings::groups().map(|group| bindings::layout(&group));
    descriptor.layout =
        vec![of_meshes.layout[0].clone(), common, shadows, copies::layout(key.msaa_samples())];
    descriptor.multisample.count = key.msaa_samples();
    add_defs(descriptor, of_meshes.vertex.shader_defs);
    add_defs(
        descriptor,
        ["BEVY_VIEW".into(), ShaderDefVal::UInt("FARHILLS_SAMPLES".into(), key.msaa_samples())],
    );
}

/// What the passes need of a camera.
#[derive(QueryData)]
pub(super) struct GameCamera {
    pub view: &'static TerrainView,
    pub key: &'static ViewKey,
    pub colour: &'static ViewTarget,
    pub depth: &'static ViewDepthTexture,
    pub copies: &'static Copies,
    pub groups: &'static ViewBindGroups,
    pub mirror: &'static Mirror,
    bevy_group: &'static MeshViewBindGroup,
    camera: &'static ExtractedCamera,
    resolution: Option<&'static MainPassResolutionOverride>,
}

impl GameCameraItem<'_, '_> {
    pub fn set_viewport(&self, pass: &mut Pass) {
        if let Some(viewport) =
            Viewport::from_viewport_and_override(self.camera.viewport.as_ref(), self.resolution)
        {
            let (corner, size) = (viewport.physical_position.as_vec2(), viewport.physical_size.as_vec2());
            pass.set_viewport(corner.x, corner.y, size.x, size.y, viewport.depth.start, viewport.depth.end);
        }
    }

    /// Sets the viewport too. None if the camera's resources are not all there yet.
    pub fn bind(&self, pass: &mut Pass) -> Option<()> {
        let [common, shadows] = self.groups.0.as_ref()?;
        let inputs = self.copies.bind_group(pass, self.mirror.picture.as_ref()?)?;
        pass.set_bind_group(0, &*self.bevy_group.main, &self.bevy_group.main_offsets);
        (1..)
            .zip([common, shadows, &inputs])
            .for_each(|(index, group)| pass.set_bind_group(index, &**group, &[]));
        self.set_viewport(pass);
        Some(())
    }
}
