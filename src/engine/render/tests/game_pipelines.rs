//! The pipelines of a game's camera compose with Bevy's own modules, which only a running app has.

use bevy::{
    pbr::MeshPipelineKey as Key,
    prelude::*,
    render::{
        RenderApp, pipelined_rendering::PipelinedRenderingPlugin, render_resource::*, renderer::RenderDevice,
    },
    shader::{ShaderDefVal, ShaderImport},
    window::ExitCondition,
};
use wgpu::naga::{Expression, Literal};

use super::{composer::Composer, pipelines::check_pipelines};
use crate::engine::{
    Quality, TerrainPlugin,
    render::{
        game::{
            casters::{CLOUD_QUADS, Caster, CasterPipeline},
            haze::HazePipeline,
            land_pipeline::{LandPipeline, Layer},
        },
        passes::main_pipeline::{DrawKind, MainPipeline, Target},
        pipeline::{Variant, add_defs},
        shaders::Shaders,
    },
    view::{draw_list::PlantStage, state::Style},
};

/// With the definitions that Bevy's pipeline cache adds to every shader.
fn composer() -> (Composer, Vec<ShaderDefVal>) {
    let plugins = DefaultPlugins
        .set(crate::engine::task_pools())
        .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
        .disable::<bevy::log::LogPlugin>()
        .disable::<bevy::app::TerminalCtrlCHandlerPlugin>()
        .disable::<PipelinedRenderingPlugin>();
    #[cfg(feature = "explorer")]
    let plugins = plugins.disable::<bevy::winit::WinitPlugin>();
    let mut app = App::new();
    app.add_plugins((plugins, TerrainPlugin::new(default())));
    app.finish();
    app.cleanup();
    let is_loaded = |shaders: &Assets<Shader>| {
        let is_there =
            |import: &ShaderImport| shaders.iter().any(|(_, shader)| shader.import_path == *import);
        let mut wanted: Vec<(_, &Shader)> =
            shaders.iter().filter(|(_, shader)| shader.path.ends_with("bevy_view.wgsl")).collect();
        while let Some((_, shader)) = wanted.pop() {
            if !shader.imports.iter().all(is_there) {
                return false;
            }
            wanted.extend(shaders.iter().filter(|(_, other)| shader.imports.contains(&other.import_path)));
        }
        true
    };
    app.update();
    while !is_loaded(app.world().resource()) {
        app.update();
    }
    let (shaders, device) =
        (app.sub_app(RenderApp).world().resource::<Shaders>(), app.world().resource::<RenderDevice>());
    let storage = device.limits().max_storage_buffers_per_shader_stage;
    let defs = vec![ShaderDefVal::UInt("AVAILABLE_STORAGE_BUFFER_BINDINGS".into(), storage)];
    (Composer::with(shaders.clone(), app.world().resource(), device.features()), defs)
}

#[test]
fn every_pipeline_has_valid_shaders_in_a_game() {
    let (mut composer, global_defs) = composer();
    let shaders = &composer.shaders;
    let plain = Key::from_msaa_samples(4)
        | Key::from_target_format(TextureFormat::Rgba8UnormSrgb)
        | Key::TONEMAP_IN_SHADER
        | Key::TONEMAP_METHOD_TONY_MC_MAPFACE
        | Key::DEBAND_DITHER
        | Key::SHADOW_FILTER_METHOD_GAUSSIAN;
    let with_effects = Key::from_msaa_samples(1)
        | Key::from_target_format(TextureFormat::Rgba16Float)
        | Key::DEPTH_PREPASS
        | Key::NORMAL_PREPASS
        | Key::MOTION_VECTOR_PREPASS
        | Key::SCREEN_SPACE_AMBIENT_OCCLUSION
        | Key::SHADOW_FILTER_METHOD_TEMPORAL;
    let mut descriptors = Vec::new();
    for (key, quality, is_special) in [(plain, Quality::Medium, false), (with_effects, Quality::High, true)] {
        let target = Target::Camera { format: key.target_format(), samples: key.msaa_samples() };
        // A game's camera draws each plant in one stage.
        for kind in DrawKind::all()
            .filter(|kind| !matches!(kind.plant_stage(), Some(PlantStage::Depth | PlantStage::Colour)))
        {
            let (is_underwater, is_orthographic) = (kind.is_only_under_water(), is_special);
            let main = MainPipeline { kind, style: Style::Natural, is_underwater, is_orthographic, target };
            let colours =
                Layer::of(kind).iter().map(|&layer| LandPipeline { main, key, layer, is_prepass: false });
            let all = colours.flat_map(|colour| colour.prepass().into_iter().chain([colour]));
            descriptors.extend(all.map(|pipeline| pipeline.descriptor(shaders, quality)));
        }
        descriptors.extend(HazePipeline::pair(key, is_special).map(|step| step.descriptor(shaders, quality)));
        let casters = [Caster::Ground, Caster::Solids, Caster::Trees, Caster::Clouds];
        descriptors.extend(casters.map(|caster| {
            CasterPipeline { caster, has_unclipped_depth: is_special }.descriptor(shaders, quality)
        }));
    }
    descriptors.iter_mut().for_each(|descriptor| add_defs(descriptor, global_defs.clone()));
    check_pipelines(&mut composer, descriptors);

    let casters = composer.file("casters");
    let (_, quads) = casters
        .constants
        .iter()
        .find(|(_, constant)| constant.name.as_deref() == Some("CLOUD_QUADS"))
        .unwrap();
    assert_eq!(casters.global_expressions[quads.init], Expression::Literal(Literal::U32(CLOUD_QUADS)));
}
