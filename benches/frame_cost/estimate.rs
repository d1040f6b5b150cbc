//! Draws each view, counts its pixels and adds up their costs.

use std::collections::BTreeSet;
use std::process::{Command, ExitCode};

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::{RenderApp, render_resource::*},
    shader::{ShaderCache, ShaderCacheSource},
};
use farhills::{bench, engine::Quality, terrain::PlaceKind, world::View};
use wgpu::naga::{self, ShaderStage, back::spv, valid};

use crate::{
    common::budgets::Budgets,
    radv::{FORCED_FAMILY, Radv},
    rig::{self, Rig},
};

const SIZE_PX: [u32; 2] = [1280, 720];
const EYE_HEIGHT_M: f64 = 1.7;
/// In cycles for each pixel of the picture, at medium: half of what commit 6dd0a3f costs with Mesa 22.3.
/// The views after the third are held to the greatest of those.
const BUDGETS: [f64; 5] = [2518.0, 2483.0, 2958.0, 2958.0, 2958.0];
/// The first word of SPIR-V's `OpKill`.
const DISCARD: u32 = 0x0001_00fc;

pub fn run() -> ExitCode {
    if std::env::var_os(FORCED_FAMILY.0).is_none() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        again
            .args(rig::arguments())
            .env(FORCED_FAMILY.0, FORCED_FAMILY.1)
            .env("WGPU_ADAPTER_NAME", "llvmpipe");
        return ExitCode::from(u8::from(!again.status().unwrap().success()));
    }
    let Some(radv) = Radv::open() else {
        eprintln!("This needs Mesa's RADV driver, but no AMD card.");
        return ExitCode::FAILURE;
    };
    let quality = rig::arguments().first().map_or(Quality::Medium, |name| name.parse().unwrap());
    let mut rig = Rig::with_renderer(farhills::World::default_preset(), quality, SIZE_PX);
    let opening = rig.terrain().opening_view();
    let mouths =
        rig.terrain().find_places(PlaceKind::RiverMouth, [opening.x, opening.z], 1, &farhills::Cancel::new());
    let forest = rig::over_forest(rig.terrain());
    let on_foot = f64::from(rig.terrain().sample(forest.x, forest.z, 1.0).height_m) + EYE_HEIGHT_M;
    let views = [
        ("the opening view", opening, 0.0),
        ("a forest", forest, 0.0),
        ("a coast", mouths.unwrap()[0].view, 0.0),
        ("that forest on foot", View::new([forest.x, on_foot, forest.z], forest.yaw, -5.0), 0.0),
        ("the opening view in mist", opening, 0.7),
    ];
    let mut budgets = Budgets::default();
    for ((name, view, mist), budget) in views.into_iter().zip(BUDGETS) {
        println!("{name}, from {:.0},{:.0},{:.0},{:.0},{:.0}", view.x, view.y, view.z, view.yaw, view.pitch);
        rig.world_mut().0.sky.mist = mist;
        rig.go_to(&view);
        rig.settle_undrawn();
        let mut total = 0.0;
        for (shader, cycles, pixels) in shaded(&mut rig, &radv) {
            let share = pixels as f64 / f64::from(SIZE_PX[0] * SIZE_PX[1]);
            println!(
                "  {shader:<36}{cycles:>6} cycles x {share:>6.3} of the pixels = {:>6.0}",
                cycles as f64 * share
            );
            total += cycles as f64 * share;
        }
        let budget = if quality == Quality::Medium { budget } else { f64::INFINITY };
        budgets.at_most(&format!("{name}, for each pixel"), total, "cycles", budget);
    }
    budgets.exit_code()
}

/// The cycles and the pixels of each pipeline, by its shader's name.
fn shaded(rig: &mut Rig, radv: &Radv) -> BTreeSet<(String, u64, u64)> {
    rig.frame();
    let kept = bench::count_pixels(&mut rig.app, default());
    assert!(!kept.is_empty(), "nothing was drawn");
    let empty = rig
        .app
        .world_mut()
        .resource_mut::<Assets<Shader>>()
        .add(Shader::from_wgsl("@fragment fn main() {}", "twin"));
    let cache = rig.app.sub_app(RenderApp).world().resource::<PipelineCache>();
    let (mut twins, mut costs) = (HashMap::new(), Vec::new());
    for &id in kept.keys() {
        let descriptor = cache.get_render_pipeline_descriptor(id);
        let spirv = to_spirv(descriptor, rig.app.world().resource());
        costs.push((
            id,
            descriptor.label.as_deref().unwrap().replace("farhills ", ""),
            radv.fragment_cycles(descriptor, &spirv),
        ));
        if spirv[1].contains(&DISCARD) {
            twins.insert(id, cache.queue_render_pipeline(twin_of(descriptor.clone(), empty.clone())));
        }
    }
    let with_twins = bench::count_pixels(&mut rig.app, twins.clone());
    let pixels = |id| if twins.contains_key(&id) { with_twins[&id] - kept[&id] } else { kept[&id] };
    // Horizon maps are baked once, and not in each frame.
    let of_each_frame = costs.into_iter().filter(|(_, name, _)| name != "horizon_fragment");
    of_each_frame.map(|(id, name, cycles)| (name, cycles, pixels(id))).collect()
}

fn twin_of(mut descriptor: RenderPipelineDescriptor, empty: Handle<Shader>) -> RenderPipelineDescriptor {
    let fragment = descriptor.fragment.as_mut().unwrap();
    (fragment.shader, fragment.entry_point) = (empty, None);
    for target in fragment.targets.iter_mut().flatten() {
        (target.write_mask, target.blend) = (ColorWrites::empty(), None);
    }
    descriptor.depth_stencil.iter_mut().for_each(|depth| depth.depth_write_enabled = Some(false));
    descriptor
}

/// The vertex stage and the fragment stage.
fn to_spirv(descriptor: &RenderPipelineDescriptor, shaders: &Assets<Shader>) -> [Vec<u32>; 2] {
    let mut composer =
        ShaderCache::new((), default(), DownlevelFlags::compliant(), |(), source, _| match source {
            ShaderCacheSource::Naga(module) => Ok(module),
            other => panic!("{other:?}"),
        });
    shaders.iter().for_each(|(id, shader)| _ = composer.set_shader(id, shader.clone()));
    let module = composer.get(0, descriptor.vertex.shader.id(), &descriptor.vertex.shader_defs).unwrap();
    let validate = |module: &naga::Module| {
        valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::all())
            .validate(module)
            .unwrap()
    };
    let stages = [
        (ShaderStage::Vertex, &descriptor.vertex.entry_point),
        (ShaderStage::Fragment, &descriptor.fragment.as_ref().unwrap().entry_point),
    ];
    stages.map(|(shader_stage, name)| {
        let entry_point = name.as_deref().unwrap().to_owned();
        // Without the other entry points, a `discard` is this one's.
        let mut module = naga::Module::clone(&module);
        module.entry_points.retain(|entry| entry.name == entry_point);
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        spv::write_vec(
            &module,
            &validate(&module),
            &default(),
            Some(&spv::PipelineOptions { shader_stage, entry_point }),
        )
        .unwrap()
    })
}
