//! Hears of a graphics device's failure the moment it happens. Bevy hears of it a frame later, and by then wgpu may
//! have panicked.

use std::sync::Arc;

use bevy::render::renderer::RenderDevice;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DeviceFault {
    #[error("the graphics device was lost, as after a reset or an update of its driver")]
    Lost,
    #[error("graphics memory ran out")]
    OutOfMemory,
    #[error("the graphics device refused its work: {0}")]
    Refused(String),
}

/// Takes the place of Bevy's own handlers, so call it once the app's plugins are finished. `report` runs on whichever
/// thread used the device. One fault brings on others, and only the first says anything.
pub(crate) fn watch_device(device: &RenderDevice, report: impl Fn(DeviceFault) + Send + Sync + 'static) {
    let (device, report) = (device.wgpu_device(), Arc::new(report));
    let report_loss = Arc::clone(&report);
    device.set_device_lost_callback(move |_, cause| {
        // wgpu gives up on a device that lacks memory for its own use.
        report_loss(if cause.to_lowercase().contains("memory") {
            DeviceFault::OutOfMemory
        } else {
            DeviceFault::Lost
        });
    });
    device.on_uncaptured_error(Arc::new(move |error| {
        report(match error {
            wgpu::Error::OutOfMemory { .. } => DeviceFault::OutOfMemory,
            other => DeviceFault::Refused(other.to_string().split_whitespace().collect::<Vec<_>>().join(" ")),
        });
    }));
}
