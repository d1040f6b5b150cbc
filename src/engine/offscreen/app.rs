//! Sets up a Bevy app that draws without a window, on a device of its own.

use std::sync::{Arc, Once, OnceLock};

use bevy::{
    camera::CameraPlugin,
    core_pipeline::CorePipelinePlugin,
    diagnostic::FrameCountPlugin,
    ecs::schedule::SingleThreadedExecutor,
    mesh::MeshPlugin,
    prelude::*,
    render::{
        Render, RenderApp, RenderPlugin, RenderSystems,
        renderer::{RenderAdapter, RenderAdapterInfo, RenderInstance, RenderQueue, WgpuWrapper},
        settings::RenderCreation,
    },
    tasks::block_on,
    time::TimePlugin,
    window::ExitCondition,
};

use super::error::PictureError;
use crate::engine::{
    device::{DeviceFault, watch_device},
    plugin::TerrainPlugin,
    render::pass_timer,
    task_pools::task_pools_with,
};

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
    let descriptor = wgpu::DeviceDescriptor {
        required_limits: adapter.limits(),
        required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
        // It may share a small card with a window.
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..default()
    };
    let (device, queue) = block_on(adapter.request_device(&descriptor)).map_err(PictureError::adapter)?;
    Ok(RenderCreation::manual(
        device.into(),
        RenderQueue(Arc::new(WgpuWrapper::new(queue))),
        RenderAdapterInfo(WgpuWrapper::new(adapter.get_info())),
        RenderAdapter(Arc::new(WgpuWrapper::new(adapter))),
        RenderInstance(Arc::new(WgpuWrapper::new(instance))),
    ))
}

/// Set once the device has failed.
pub(super) type Fault = Arc<OnceLock<DeviceFault>>;

/// wgpu and Bevy panic at some uses of a failed device. Those panics are caught and reported as the fault, so from
/// the first fault on they are not printed.
fn hush_graphics_panics() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual_hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let file = panic.location().map_or("", |place| place.file());
            if !["wgpu", "bevy_render"].iter().any(|name| file.contains(name)) {
                usual_hook(panic);
            }
        }));
    });
}

/// The app is ready for `update`, and has no camera.
pub(super) fn headless_app(world: crate::World, is_timed: bool) -> Result<(App, Fault), PictureError> {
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
    ));
    if is_timed {
        app.add_plugins(pass_timer::plugin);
    }
    app.finish();
    app.cleanup();
    let fault = Fault::default();
    let (heard, asked) = (Arc::clone(&fault), Arc::clone(&fault));
    watch_device(app.world().resource(), move |fault| {
        if heard.set(fault).is_ok() && !std::thread::panicking() {
            hush_graphics_panics();
        }
    });
    // The rest of a frame is not worth its panics.
    for set in [RenderSystems::PrepareResources, RenderSystems::PrepareBindGroups, RenderSystems::Render] {
        let fault = Arc::clone(&asked);
        app.sub_app_mut(RenderApp).configure_sets(Render, set.run_if(move || fault.get().is_none()));
    }
    run_on_this_thread(app.world_mut());
    run_on_this_thread(app.sub_app_mut(RenderApp).world_mut());
    Ok((app, fault))
}

/// Bevy's task pools are global, so a long system here could otherwise hold up a window's frames.
fn run_on_this_thread(world: &mut World) {
    for (_, schedule) in world.resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(SingleThreadedExecutor::new());
    }
}
