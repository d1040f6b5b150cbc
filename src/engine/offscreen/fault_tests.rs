//! Pictures on a device that fails.

use bevy::render::{render_resource::*, renderer::RenderDevice};

use super::{
    error::{PictureError, driver_advice},
    fixture::{Picture, above, classic, shot},
    renderer::Offscreen,
    shot::Shot,
};
use crate::engine::quality::Quality;

fn set_up(quality: Quality) -> (Offscreen, RenderDevice, Shot) {
    let terrain = classic(&[]);
    let offscreen = Offscreen::new(terrain.world().clone()).unwrap();
    let device = offscreen.app.world().resource::<RenderDevice>().clone();
    (offscreen, device, Shot { quality, ..shot(above(&terrain, [0.0; 2], 300.0, -20.0)) })
}

/// Asks for terabytes.
fn exhaust(device: &RenderDevice) {
    let limits = device.limits();
    let side = limits.max_texture_dimension_2d;
    device.create_texture(&TextureDescriptor {
        label: None,
        size: Extent3d { width: side, height: side, depth_or_array_layers: limits.max_texture_array_layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format: TextureFormat::Rgba32Float,
        usage: TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    });
}

#[test]
fn a_picture_whose_device_is_lost_is_drawn_again_on_a_new_one() {
    let (mut offscreen, device, shot) = set_up(Quality::Low);
    let wanted = Picture(offscreen.render(&shot, |_| Ok(())).unwrap());
    device.wgpu_device().destroy();
    _ = device.poll(PollType::wait_indefinitely());
    let again = Picture(offscreen.render(&shot, |_| Ok(())).unwrap());
    assert_eq!(again.difference(&wanted), 0.0);
}

#[test]
fn when_memory_runs_out_the_quality_is_lowered_and_at_the_lowest_it_is_an_error() {
    let (mut offscreen, device, mut shot) = set_up(Quality::Medium);
    let pixels = offscreen.render_within_memory(&mut shot, |_| {
        exhaust(&device);
        Ok(())
    });
    assert!(pixels.is_ok() && shot.quality == Quality::Low, "{:?} at {}", pixels.err(), shot.quality);

    let device = offscreen.app.world().resource::<RenderDevice>().clone();
    shot.view.x += 9000.0;
    let outcome = offscreen.render_within_memory(&mut shot, |_| {
        exhaust(&device);
        Ok(())
    });
    assert!(matches!(outcome, Err(PictureError::OutOfMemory)));
}

#[test]
fn only_linux_is_told_of_packages() {
    assert_eq!(
        ["linux", "windows", "macos"].map(|system| driver_advice(system).contains("mesa")),
        [true, false, false]
    );
}
