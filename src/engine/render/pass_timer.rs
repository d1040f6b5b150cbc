//! Times each pass on the GPU. Bevy's own diagnostics cannot on Metal, which has timestamps only at a pass's ends.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bevy::{
    prelude::*,
    render::{
        RenderApp, RenderStartup,
        renderer::{RenderGraph, RenderGraphSystems},
    },
};
use wgpu::{Features, QuerySet, QuerySetDescriptor, QueryType, RenderPassTimestampWrites};

use super::{gpu::Gpu, queries::read_queries};

/// Later passes of a frame are not timed.
const MAX_PASSES: u32 = 128;

/// Gives the app [`GpuTimes`].
pub(crate) fn plugin(app: &mut App) {
    let times = GpuTimes::default();
    app.insert_resource(times.clone());
    app.sub_app_mut(RenderApp).insert_resource(times).add_systems(RenderStartup, create_timer).add_systems(
        RenderGraph,
        report.run_if(resource_exists::<PassTimer>).in_set(RenderGraphSystems::Finish),
    );
}

/// The latest frame that the GPU has finished. There never is one on an adapter without timestamps.
#[derive(Resource, Clone, Default)]
pub(crate) struct GpuTimes(Arc<Mutex<Option<PassTimes>>>);

impl GpuTimes {
    pub fn take(&self) -> Option<PassTimes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// By name, in the order in which the passes first ran.
#[derive(Default)]
pub(crate) struct PassTimes(pub Vec<(&'static str, Duration)>);

impl PassTimes {
    pub fn add(&mut self, name: &'static str, time: Duration) {
        match self.0.iter_mut().find(|(other, _)| *other == name) {
            Some((_, sum)) => *sum += time,
            None => self.0.push((name, time)),
        }
    }

    pub fn total(&self) -> Duration {
        self.0.iter().map(|(_, time)| *time).sum()
    }
}

#[derive(Resource)]
pub(super) struct PassTimer {
    queries: QuerySet,
    /// The passes of this frame. Each has two queries.
    names: Vec<&'static str>,
}

impl PassTimer {
    pub fn time(&mut self, name: &'static str) -> Option<RenderPassTimestampWrites<'_>> {
        let index = Some(self.names.len() as u32).filter(|&index| index < MAX_PASSES)?;
        self.names.push(name);
        Some(RenderPassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: Some(2 * index),
            end_of_pass_write_index: Some(2 * index + 1),
        })
    }
}

fn create_timer(mut commands: Commands, gpu: Gpu) {
    if gpu.device.features().contains(Features::TIMESTAMP_QUERY) {
        let descriptor = QuerySetDescriptor {
            label: Some("farhills timer"),
            ty: QueryType::Timestamp,
            count: 2 * MAX_PASSES,
        };
        commands.insert_resource(PassTimer {
            queries: gpu.device.wgpu_device().create_query_set(&descriptor),
            names: Vec::new(),
        });
    }
}

fn report(gpu: Gpu, mut timer: ResMut<PassTimer>, times: Res<GpuTimes>) {
    let (names, times) = (std::mem::take(&mut timer.names), times.clone());
    if names.is_empty() {
        return;
    }
    let tick_ns = f64::from(gpu.queue.get_timestamp_period());
    read_queries(&gpu, &timer.queries, 2 * names.len() as u32, move |ticks| {
        let (mut passes, mut last_end) = (PassTimes::default(), 0);
        for (name, ends) in names.into_iter().zip(ticks.chunks_exact(2)) {
            // Passes overlap on a GPU that draws in tiles, and that time counts once.
            let ticks = ends[1].saturating_sub(ends[0].max(last_end));
            passes.add(name, Duration::from_nanos((ticks as f64 * tick_ns) as u64));
            last_end = ends[1];
        }
        *times.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(passes);
    });
}
