//! Counts the pixels that each pipeline shades, by occlusion queries, for the benchmark of a frame's cost.
//!
//! A query misses the pixels that a shader discards. So a pipeline may have a twin that writes and discards nothing,
//! which is drawn just before it and counted with it.

use std::ops::Range;
use std::sync::mpsc;

use bevy::{
    ecs::system::RunSystemOnce,
    platform::collections::HashMap,
    prelude::*,
    render::{RenderApp, render_resource::*, renderer::RenderDevice},
};
use wgpu::{QuerySet, QuerySetDescriptor, QueryType, RenderPass};

use super::{gpu::Gpu, queries::read_queries};

/// A GPU has about this many instances in flight, which cannot yet hide one another.
const INSTANCES_IN_FLIGHT: u32 = 32;

#[derive(Resource)]
pub(super) struct PixelCounter {
    pub queries: QuerySet,
    /// The pipeline of each query.
    counted: Vec<CachedRenderPipelineId>,
    twins: HashMap<CachedRenderPipelineId, CachedRenderPipelineId>,
}

impl PixelCounter {
    pub fn count(
        &mut self,
        pass: &mut RenderPass,
        id: CachedRenderPipelineId,
        instances: Range<u32>,
        draw: impl Fn(&mut RenderPass, CachedRenderPipelineId, Range<u32>),
    ) {
        pass.begin_occlusion_query(self.counted.len() as u32);
        self.counted.push(id);
        for first in instances.clone().step_by(INSTANCES_IN_FLIGHT as usize) {
            for &id in self.twins.get(&id).into_iter().chain([&id]) {
                draw(pass, id, first..instances.end.min(first + INSTANCES_IN_FLIGHT));
            }
        }
        pass.end_occlusion_query();
    }
}

/// Draws a frame, and returns the pixels that each pipeline and its twin have kept.
pub fn count_pixels(
    app: &mut App,
    twins: HashMap<CachedRenderPipelineId, CachedRenderPipelineId>,
) -> HashMap<CachedRenderPipelineId, u64> {
    let descriptor =
        QuerySetDescriptor { label: None, ty: QueryType::Occlusion, count: wgpu::QUERY_SET_MAX_QUERIES };
    let queries = app.world().resource::<RenderDevice>().wgpu_device().create_query_set(&descriptor);
    app.sub_app_mut(RenderApp).insert_resource(PixelCounter { queries, counted: Vec::new(), twins });
    app.update();
    let read = |gpu: Gpu, counter: Res<PixelCounter>, mut commands: Commands| {
        let (sender, results) = mpsc::channel();
        read_queries(&gpu, &counter.queries, counter.counted.len() as u32, move |pixels| {
            _ = sender.send(pixels.to_vec())
        });
        _ = gpu.device.poll(PollType::wait_indefinitely());
        commands.remove_resource::<PixelCounter>();
        let mut sums = HashMap::new();
        for (&id, pixels) in counter.counted.iter().zip(results.recv().unwrap_or_default()) {
            *sums.entry(id).or_default() += pixels;
        }
        sums
    };
    app.sub_app_mut(RenderApp).world_mut().run_system_once(read).unwrap_or_default()
}
