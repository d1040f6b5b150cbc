//! Sets up a Bevy app that draws without a window, on a device of its own.

use std::sync::Arc;

use bevy::{
    camera::CameraPlugin,
    core_pipeline::CorePipelinePlugin,
    diagnostic::FrameCountPlugin,
    ecs::schedule::SingleThreadedExecutor,
    mesh::MeshPlugin,
    prelude::*,
    render::{
        RenderApp, RenderPlugin,
        error_handler::{RenderError, RenderErrorHandler, RenderErrorPolicy},
        renderer::{RenderAdapter, RenderAdapterInfo, RenderInstance, RenderQueue, WgpuWrapper},
        settings::RenderCreation,
    },
    tasks::block_on,
    time::TimePlugin,
    window::ExitCondition,
};

use super::error::PictureError;
use crate::engine::{plugin::TerrainPlugin, task_pools::task_pools_with};

/// Checks that there is a graphics adapter, before Bevy would panic for the lack of one.
pub fn check_adapter() -> Result<(), PictureError> {
    find_adapter().map(drop)
}

fn find_adapter() -> Result<(wgpu::Instance, wgpu::Adapter), PictureError> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let options =
        wgpu::RequestAdapterOptions { power_preference: wgpu::PowerPreference::HighPerformance, ..default() };
    let adapter = block_on(instance.request_adapter(&options)).map_err(|_| PictureError::NoAdapter)?;
    Ok((instance, adapter))
}

/// The device is opened here, so that a failure is an error and not Bevy's panic.
fn open_device() -> Result<RenderCreation, PictureError> {
    let (instance, adapter) = find_adapter()?;
    let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..default() };
    let (device, queue) = block_on(adapter.request_device(&descriptor)).map_err(PictureError::adapter)?;
    Ok(RenderCreation::manual(
        device.into(),
        RenderQueue(Arc::new(WgpuWrapper::new(queue))),
        RenderAdapterInfo(WgpuWrapper::new(adapter.get_info())),
        RenderAdapter(Arc::new(WgpuWrapper::new(adapter))),
        RenderInstance(Arc::new(WgpuWrapper::new(instance))),
    ))
}

/// Present once the device has reported an error. Bevy finds that at the start of the next frame.
#[derive(Resource)]
pub(super) struct DeviceFailure(pub String);

fn record_failure(
    error: &RenderError,
    main_world: &mut World,
    _render_world: &mut World,
) -> RenderErrorPolicy {
    main_world
        .insert_resource(DeviceFailure(format!("{:?} {}", error.ty, error.description).trim_end().into()));
    RenderErrorPolicy::StopRendering
}

/// The app is ready for `update`, and has no camera.
pub(super) fn headless_app(world: crate::World) -> Result<App, PictureError> {
    let render_creation = open_device()?;
    let mut app = App::new();
    app.add_plugins((
        // Where an app has made the pools already, they stay as they are.
        task_pools_with(rayon::current_num_threads()),
        FrameCountPlugin,
        TimePlugin,
        TransformPlugin,
        WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() },
        AssetPlugin { watch_for_changes_override: Some(false), ..default() },
        RenderPlugin { render_creation, synchronous_pipeline_compilation: true, ..default() },
        ImagePlugin::default(),
        MeshPlugin,
        CameraPlugin,
        CorePipelinePlugin,
        TerrainPlugin::new(world),
    ))
    .insert_resource(RenderErrorHandler(record_failure));
    app.finish();
    app.cleanup();
    run_on_this_thread(app.world_mut());
    run_on_this_thread(app.sub_app_mut(RenderApp).world_mut());
    Ok(app)
}

/// Bevy's task pools are global, so a long system here could otherwise hold up a window's frames.
fn run_on_this_thread(world: &mut World) {
    for (_, schedule) in world.resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(SingleThreadedExecutor::new());
    }
}
