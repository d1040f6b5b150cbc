//! Begins render passes and issues their draws, with the timer and the pixel counter if the app has them.

use std::ops::Range;

use bevy::{
    ecs::system::SystemParam,
    prelude::*,
    render::{render_resource::*, renderer::RenderDevice},
};
use wgpu::RenderPass;

use super::{pass_timer::PassTimer, pixel_counter::PixelCounter};

#[derive(SystemParam)]
pub(super) struct Recorder<'w> {
    device: Res<'w, RenderDevice>,
    cache: Res<'w, PipelineCache>,
    timer: Option<ResMut<'w, PassTimer>>,
    counter: Option<ResMut<'w, PixelCounter>>,
}

impl Recorder<'_> {
    /// Passes of one `name` add up in the times that are reported.
    pub fn begin<'a>(
        &'a mut self,
        encoder: &'a mut CommandEncoder,
        name: &'static str,
        color_attachments: &[Option<RenderPassColorAttachment>],
        depth_stencil_attachment: Option<RenderPassDepthStencilAttachment>,
    ) -> Pass<'a> {
        let raw = encoder.begin_render_pass(&RenderPassDescriptor {
            label: Some(name),
            color_attachments,
            depth_stencil_attachment,
            timestamp_writes: self.timer.as_mut().and_then(|timer| timer.time(name)),
            occlusion_query_set: self.counter.as_ref().map(|counter| &counter.queries),
            multiview_mask: None,
        });
        Pass { raw, device: &self.device, cache: &self.cache, counter: self.counter.as_deref_mut() }
    }
}

#[derive(Deref, DerefMut)]
pub(super) struct Pass<'a> {
    #[deref]
    raw: RenderPass<'a>,
    pub device: &'a RenderDevice,
    pub cache: &'a PipelineCache,
    counter: Option<&'a mut PixelCounter>,
}

/// What one instance of a draw is made of.
#[derive(Clone)]
pub(super) enum Geometry {
    Vertices(Range<u32>),
    Indices(Range<u32>),
}

impl Geometry {
    /// One triangle that covers the target.
    pub const FULLSCREEN: Self = Self::Vertices(0..3);
}

impl Pass<'_> {
    pub fn bind(&mut self, groups: &[&BindGroup]) {
        (0..).zip(groups).for_each(|(index, group)| self.raw.set_bind_group(index, &***group, &[]));
    }

    /// Does nothing if the pipeline is not ready.
    pub fn issue(&mut self, id: CachedRenderPipelineId, geometry: Geometry, instances: Range<u32>) {
        let draw = |pass: &mut RenderPass, id, instances| {
            let Some(pipeline) = self.cache.get_render_pipeline(id) else { return };
            pass.set_pipeline(pipeline);
            match geometry.clone() {
                Geometry::Vertices(vertices) => pass.draw(vertices, instances),
                Geometry::Indices(indices) => pass.draw_indexed(indices, 0, instances),
            }
        };
        match &mut self.counter {
            Some(counter) => counter.count(&mut self.raw, id, instances, draw),
            None => draw(&mut self.raw, id, instances),
        }
    }
}

pub(super) fn attachment(
    view: &TextureView,
    load: LoadOp<wgpu::Color>,
) -> Option<RenderPassColorAttachment<'_>> {
    let ops = Operations { load, store: StoreOp::Store };
    Some(RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })
}

pub(super) fn depth_attachment(
    view: &TextureView,
    load: LoadOp<f32>,
) -> Option<RenderPassDepthStencilAttachment<'_>> {
    let depth_ops = Some(Operations { load, store: StoreOp::Store });
    Some(RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None })
}

/// It is only tested against, so a shader may read it too.
pub(super) fn fixed_depth(view: &TextureView) -> Option<RenderPassDepthStencilAttachment<'_>> {
    Some(RenderPassDepthStencilAttachment { view, depth_ops: None, stencil_ops: None })
}
