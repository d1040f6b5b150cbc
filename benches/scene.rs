//! What a frame costs at each quality, with the renderer on, over a forest at 1280 x 720.

mod common;
mod rig;

use std::process::ExitCode;

use common::budgets::Budgets;
use farhills::{World, engine::Quality};
use rig::Rig;

fn main() -> ExitCode {
    let mut budgets = Budgets::default();
    let mut world = World::default_preset();
    world.plants.density = 1.0;
    let mut rig = Rig::with_renderer(world, Quality::Low, [1280, 720]);
    let adapter = rig.app.world().resource::<bevy::render::renderer::RenderAdapterInfo>();
    println!("{} ({:?})", adapter.name, adapter.backend);
    let is_software = adapter.device_type == wgpu::DeviceType::Cpu;
    let view = rig::over_forest(rig.terrain());
    rig.go_to(&view);
    let [_, medium, low] = [Quality::High, Quality::Medium, Quality::Low].map(|quality| {
        rig.app.insert_resource(quality);
        rig.settle_undrawn();
        // The first frame compiles shaders and works out the land's shadows.
        let frame = (0..3).map(|_| rig.frame()).min().unwrap_or_default().as_secs_f64();
        let status = rig.status();
        println!(
            "{quality:<7}{:>7.1} ms a frame, {} triangles, {} draw calls, {} plants",
            frame * 1e3,
            status.triangles,
            status.draw_calls,
            status.plants
        );
        if quality == Quality::High {
            budgets.at_least("plants in view", status.plants as f64, "", 50_000.0);
            budgets.at_most("triangles", status.triangles as f64, "", 4e6);
            budgets.at_most("draw calls", status.draw_calls as f64, "", 1500.0);
            rig::check_peak_memory(&mut budgets, 1500.0);
        }
        frame
    });
    if is_software {
        budgets.at_least("low's speed over medium's", medium / low, "times", 3.0);
    } else {
        println!("low is {:.1} times as fast as medium", medium / low);
    }
    budgets.exit_code()
}
