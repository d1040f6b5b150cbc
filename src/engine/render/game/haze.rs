//! Lays the land's haze over a game's opaque meshes, whatever their materials.

use bevy::{
    core_pipeline::Core3d,
    pbr::MeshPipelineKey,
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
    },
};

use super::{
    GamePass,
    bevy_view::{GameCamera, ViewKey, add_bevy_view},
};
use crate::engine::{
    quality::Quality,
    render::{
        pipeline::{Compiler, Program, Variant, add_pipelines, add_target},
        recorder::{Geometry, Recorder},
        schedule::{Prepare, add_view_state},
        screen::MULTIPLY_COLOUR,
        shaders::Shaders,
    },
    view::TerrainView,
};

const ADD_COLOUR: BlendState = BlendState {
    color: BlendComponent {
        src_factor: BlendFactor::One,
        dst_factor: BlendFactor::One,
        operation: BlendOperation::Add,
    },
    ..MULTIPLY_COLOUR
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipelines::<HazePipeline>(render_app);
    add_view_state::<HazeWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, haze_pass.in_set(GamePass::Haze));
}

/// A blend has one factor for what is there, and haze needs one for each channel. So there are two draws.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct HazePipeline {
    key: MeshPipelineKey,
    is_underwater: bool,
    adds_light: bool,
}

impl HazePipeline {
    /// In the order in which they are drawn.
    pub fn pair(key: MeshPipelineKey, is_underwater: bool) -> [Self; 2] {
        [false, true].map(|adds_light| Self { key, is_underwater, adds_light })
    }
}

impl Variant for HazePipeline {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let (fragment, blend) = if self.adds_light {
            ("inscattering_fragment", ADD_COLOUR)
        } else {
            ("transmittance_fragment", MULTIPLY_COLOUR)
        };
        let defs = if self.is_underwater { vec!["UNDERWATER".into()] } else { vec![] };
        let mut descriptor = Program { file: "haze", vertex: "haze_vertex", fragment }.descriptor(
            shaders,
            quality,
            defs,
            vec![],
        );
        add_target(&mut descriptor, self.key.target_format(), Some(blend), ColorWrites::ALL);
        add_bevy_view(&mut descriptor, shaders, self.key);
        descriptor
    }
}

#[derive(Component, Default)]
struct HazeWork(Option<[CachedRenderPipelineId; 2]>);

fn prepare(mut compiler: Compiler<HazePipeline>, mut views: Query<(&TerrainView, &ViewKey, &mut HazeWork)>) {
    for (TerrainView { state, .. }, key, mut work) in &mut views {
        let has_air = !state.lens.is_orthographic() && !state.style.shows_data();
        work.0 = key.0.filter(|_| has_air).and_then(|key| {
            let [dim, add] =
                HazePipeline::pair(key, state.eye_depth_m > 0.0).map(|step| compiler.id(state, step));
            Some([dim?, add?])
        });
    }
}

fn haze_pass(
    view: ViewQuery<(GameCamera, &HazeWork)>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (camera, HazeWork(Some(pipelines))) = view.into_inner() else { return };
    let target = [Some(camera.colour.get_color_attachment())];
    let mut pass = recorder.begin(context.command_encoder(), "haze on meshes", &target, None);
    if camera.bind(&mut pass).is_some() {
        pipelines.iter().for_each(|&pipeline| pass.issue(pipeline, Geometry::FULLSCREEN, 0..1));
    }
}
