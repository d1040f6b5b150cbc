//! What the process holds at one moment, and whether that levels off.

use bevy::{
    prelude::*,
    render::{RenderApp, render_resource::PipelineCache, renderer::RenderDevice},
};

use crate::{
    common::budgets::Budgets,
    rig::{self, Rig},
};

const MAX_GROWTH_PERCENT: f64 = 10.0;
const MB: f64 = 1024.0 * 1024.0;

/// On a software driver, the device's memory is part of the process's.
const COLUMNS: [&str; 8] =
    ["process MB", "device used", "reserved", "erosion MB", "chunks", "entities", "assets", "pipelines"];

/// These have limits of their own, and move within them: the atlas may be twice the size that it
/// needs, the erosion cache has a cap, and there is a pipeline for each kind of land that was met.
const BOUNDED: [&str; 3] = ["device used", "erosion MB", "pipelines"];

/// A value for each of the `COLUMNS`; 0 where there is no renderer, or the system does not tell.
pub struct Usage([f64; COLUMNS.len()]);

impl Usage {
    pub fn measure(rig: &Rig) -> Self {
        let world = rig.app.world();
        let device = world
            .get_resource::<RenderDevice>()
            .and_then(|device| device.wgpu_device().generate_allocator_report());
        let [used, reserved] =
            device.map_or([0; 2], |report| [report.total_allocated_bytes, report.total_reserved_bytes]);
        let meshes = world.get_resource::<Assets<Mesh>>().map_or(0, Assets::len);
        let images = world.get_resource::<Assets<Image>>().map_or(0, Assets::len);
        let pipelines = rig
            .app
            .get_sub_app(RenderApp)
            .map_or(0, |app| app.world().resource::<PipelineCache>().pipelines().count());
        Self([
            rig::memory_mb().map_or(0.0, |[resident, _]| resident),
            used as f64 / MB,
            reserved as f64 / MB,
            rig.terrain().cached_bytes() as f64 / MB,
            rig.status().chunks as f64,
            world.entities().count_spawned().into(),
            (meshes + images) as f64,
            pipelines as f64,
        ])
    }

    pub fn print_heading() {
        println!("round{}", COLUMNS.map(|name| format!("{name:>13}")).concat());
    }

    pub fn print(&self, round: u32) {
        println!("{round:>5}{}", self.0.map(|value| format!("{value:>13.0}")).concat());
    }

    /// Compares the most of the last third of the rounds with the most of the first third, so
    /// growth has to have ended early.
    pub fn check_growth(rounds: &[Self], budgets: &mut Budgets) {
        let third = rounds.len() / 3;
        for (column, name) in COLUMNS.iter().enumerate().filter(|(_, name)| !BOUNDED.contains(name)) {
            let most = |rounds: &[Self]| rounds.iter().map(|usage| usage.0[column]).fold(0.0, f64::max);
            let (early, late) = (most(&rounds[..third]), most(&rounds[rounds.len() - third..]));
            if late > 0.0 {
                budgets.at_most(
                    &format!("growth of {name}"),
                    (late / early - 1.0) * 100.0,
                    "%",
                    MAX_GROWTH_PERCENT,
                );
            }
        }
    }
}
