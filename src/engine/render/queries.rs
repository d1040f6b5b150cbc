//! Reads the results of the adapter's queries back.

use bevy::render::render_resource::*;
use wgpu::QuerySet;

use super::gpu::Gpu;

/// Calls `receive` with the first `count` results once the work that was submitted is done, unless the device fails.
pub(super) fn read_queries(
    gpu: &Gpu,
    queries: &QuerySet,
    count: u32,
    receive: impl FnOnce(&[u64]) + Send + 'static,
) {
    let size = u64::from(count * wgpu::QUERY_SIZE);
    let [resolved, readable] = [
        BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
        BufferUsages::COPY_DST | BufferUsages::MAP_READ,
    ]
    .map(|usage| {
        gpu.device.create_buffer(&BufferDescriptor {
            label: Some("farhills queries"),
            size,
            usage,
            mapped_at_creation: false,
        })
    });
    gpu.submit(|encoder| {
        encoder.resolve_query_set(queries, 0..count, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, &readable, 0, size);
    });
    readable.clone().map_async(MapMode::Read, .., move |mapped| {
        if mapped.is_ok() {
            receive(bytemuck::cast_slice(&readable.get_mapped_range(..)));
        }
    });
}
