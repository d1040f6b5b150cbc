//! What the passes' pipelines have in common. Bevy's pipeline cache specialises and keeps them.

use bevy::{
    ecs::system::SystemParam,
    mesh::VertexBufferLayout,
    prelude::*,
    render::{RenderStartup, render_resource::*},
    shader::ShaderDefVal,
};

use super::{bindings, shaders::Shaders};
use crate::engine::quality::Quality;

/// A file in assets/shaders/passes, and two entry points in it.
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

pub(super) fn set_colour_target(
    descriptor: &mut RenderPipelineDescriptor,
    format: TextureFormat,
    blend: Option<BlendState>,
) {
    if let Some(fragment) = &mut descriptor.fragment {
        fragment.set_target(0, ColorTargetState { format, blend, write_mask: ColorWrites::ALL });
    }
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

/// The pipelines of one pass.
pub(super) trait PassPipeline: SpecializedRenderPipeline<Key: Send + Sync> + Resource {}

impl<P: SpecializedRenderPipeline<Key: Send + Sync> + Resource> PassPipeline for P {}

pub(super) fn add_pipeline<P: PassPipeline>(render_app: &mut SubApp, new: fn(Shaders) -> P) {
    render_app.add_systems(RenderStartup, move |mut commands: Commands, shaders: Res<Shaders>| {
        commands.insert_resource(new(shaders.clone()));
        commands.insert_resource(SpecializedRenderPipelines::<P>::default());
    });
}

#[derive(SystemParam)]
pub(super) struct Specializer<'w, P: PassPipeline> {
    pass: Res<'w, P>,
    specialized: ResMut<'w, SpecializedRenderPipelines<P>>,
    cache: ResMut<'w, PipelineCache>,
}

impl<P: PassPipeline> Specializer<'_, P> {
    /// The pipeline for each key. New ones are compiled side by side, and waited for, so that no
    /// frame has a hole.
    pub fn compile(&mut self, keys: impl IntoIterator<Item = P::Key>) -> Vec<CachedRenderPipelineId> {
        let ids: Vec<_> =
            keys.into_iter().map(|key| self.specialized.specialize(&self.cache, &self.pass, key)).collect();
        ids.iter().for_each(|&id| self.cache.block_on_render_pipeline(id));
        ids
    }
}
