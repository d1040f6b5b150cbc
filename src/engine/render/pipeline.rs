//! What the passes' pipelines have in common. Bevy's pipeline cache compiles and keeps them.

use std::hash::Hash;

use bevy::{
    ecs::system::SystemParam,
    mesh::VertexBufferLayout,
    platform::collections::HashMap,
    prelude::*,
    render::{RenderStartup, render_resource::*},
    shader::ShaderDefVal,
};

use super::{
    bindings,
    history::{COLOUR_FORMAT, MOTION_FORMAT},
    shaders::Shaders,
};
use crate::engine::{quality::Quality, view::state::ViewState};

/// A file in assets/shaders, and two entry points in it.
#[derive(Clone, Copy)]
pub(super) struct Program {
    pub file: &'static str,
    pub vertex: &'static str,
    pub fragment: &'static str,
}

impl Program {
    /// A pipeline that binds group 0, and has no targets yet.
    pub fn descriptor(
        self,
        shaders: &Shaders,
        quality: Quality,
        mut shader_defs: Vec<ShaderDefVal>,
        buffers: Vec<VertexBufferLayout>,
    ) -> RenderPipelineDescriptor {
        let shader = shaders.get(self.file);
        shader_defs.push(ShaderDefVal::Int("FARHILLS_QUALITY".into(), quality as i32));
        RenderPipelineDescriptor {
            label: Some(format!("farhills {}", self.fragment).into()),
            layout: vec![bindings::layout(&bindings::groups()[0])],
            vertex: VertexState {
                shader: shader.clone(),
                shader_defs: shader_defs.clone(),
                entry_point: Some(self.vertex.into()),
                buffers,
            },
            fragment: Some(FragmentState {
                shader,
                shader_defs,
                entry_point: Some(self.fragment.into()),
                targets: Vec::new(),
            }),
            ..default()
        }
    }
}

#[cfg(feature = "engine")]
pub(super) fn add_defs(
    descriptor: &mut RenderPipelineDescriptor,
    defs: impl IntoIterator<Item = ShaderDefVal>,
) {
    descriptor.vertex.shader_defs.extend(defs);
    if let Some(fragment) = &mut descriptor.fragment {
        fragment.shader_defs.clone_from(&descriptor.vertex.shader_defs);
    }
}

pub(super) fn add_target(
    descriptor: &mut RenderPipelineDescriptor,
    format: TextureFormat,
    blend: Option<BlendState>,
    write_mask: ColorWrites,
) {
    if let Some(fragment) = &mut descriptor.fragment {
        fragment.targets.push(Some(ColorTargetState { format, blend, write_mask }));
    }
}

/// Premultiplied. The scene's alpha loses the cloud's opacity, as `Fragment` in output.wgsl says.
pub(super) const CLOUD_BLEND: BlendState = BlendState {
    color: BlendComponent::OVER,
    alpha: BlendComponent {
        src_factor: BlendFactor::One,
        dst_factor: BlendFactor::OneMinusSrcAlpha,
        operation: BlendOperation::ReverseSubtract,
    },
};

/// The colour and the motion of a temporal view.
pub(super) fn add_scene_targets(
    descriptor: &mut RenderPipelineDescriptor,
    blend: Option<BlendState>,
    write_mask: ColorWrites,
) {
    [COLOUR_FORMAT, MOTION_FORMAT]
        .into_iter()
        .for_each(|format| add_target(descriptor, format, blend, write_mask));
}

pub(super) fn depth_test(
    format: TextureFormat,
    compare: CompareFunction,
    writes: bool,
) -> Option<DepthStencilState> {
    Some(DepthStencilState {
        format,
        depth_write_enabled: Some(writes),
        depth_compare: Some(compare),
        stencil: default(),
        bias: default(),
    })
}

/// One of a pass's pipelines, at any quality.
pub(super) trait Variant: Copy + Eq + Hash + Send + Sync + 'static {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor;
}

#[derive(Resource)]
struct Pipelines<V: Variant> {
    queued: HashMap<(V, Quality), CachedRenderPipelineId>,
    /// The one of each variant that was last asked for and ready.
    stand_ins: HashMap<V, Pipeline>,
}

#[derive(Clone, Copy)]
pub(super) struct Pipeline {
    pub id: CachedRenderPipelineId,
    pub quality: Quality,
}

pub(super) fn add_pipelines<V: Variant>(render_app: &mut SubApp) {
    render_app.add_systems(RenderStartup, |mut commands: Commands| {
        commands.insert_resource(Pipelines::<V> { queued: default(), stand_ins: default() });
    });
}

/// Compiles pipelines in the background, unless the app has asked Bevy not to.
#[derive(SystemParam)]
pub(super) struct Compiler<'w, V: Variant> {
    shaders: Res<'w, Shaders>,
    pipelines: ResMut<'w, Pipelines<V>>,
    cache: ResMut<'w, PipelineCache>,
}

impl<V: Variant> Compiler<'_, V> {
    /// The pipeline for a view. Until that is ready, the same at another quality stands in, if there is one.
    pub fn get(&mut self, view: &ViewState, variant: V) -> Option<Pipeline> {
        let id = self.queue(view, variant);
        if view.must_be_whole() {
            self.cache.block_on_render_pipeline(id);
        }
        if self.cache.get_render_pipeline(id).is_some() {
            self.pipelines.stand_ins.insert(variant, Pipeline { id, quality: view.quality });
        }
        self.pipelines.stand_ins.get(&variant).copied()
    }

    pub fn id(&mut self, view: &ViewState, variant: V) -> Option<CachedRenderPipelineId> {
        self.get(view, variant).map(|pipeline| pipeline.id)
    }

    /// Compiles those that a window or a game has no pipeline for, one at a time, while its land is at rest.
    pub fn compile_ahead(&mut self, view: &ViewState, variants: impl IntoIterator<Item = V>) {
        if view.selection.is_settled && view.sampling.is_none_or(|sampling| sampling.compiles_ahead) {
            _ = variants.into_iter().all(|variant| {
                let was_ready = self.pipelines.stand_ins.contains_key(&variant);
                if !was_ready {
                    self.get(view, variant);
                }
                was_ready
            });
        }
    }

    fn queue(&mut self, view: &ViewState, variant: V) -> CachedRenderPipelineId {
        *self.pipelines.queued.entry((variant, view.quality)).or_insert_with(|| {
            let id = self.cache.queue_render_pipeline(variant.descriptor(&self.shaders, view.quality));
            self.cache.process_queue();
            id
        })
    }
}
