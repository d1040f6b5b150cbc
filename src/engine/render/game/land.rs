//! Issues a game camera's draw list in two layers, one on each side of its opaque meshes, and into its prepass.

use bevy::{
    core_pipeline::{Core3d, prepass::ViewPrepassTextures},
    ecs::query::QueryItem,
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
    bevy_view::{GameCamera, GameCameraItem, ViewKey},
    copies::copy,
    land_pipeline::{LandPipeline, Layer, has_prepass, prepass_targets},
};
use crate::engine::{
    render::{
        draws::{DrawBuffers, DrawInstances},
        passes::main_pipeline::{DrawKind, MainPipeline, Target},
        pipeline::{Compiler, add_pipelines},
        plant_batches::{ModelInstances, SharedBuffers},
        recorder::{Pass, Recorder},
        schedule::{Prepare, add_view_state},
        screen::{ScreenInput, bind_inputs},
    },
    view::{
        TerrainView,
        draw_list::{Detail, Draw, PatchKind, PlantStage},
        state::ViewState,
    },
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipelines::<LandPipeline>(render_app);
    add_view_state::<LandWork>(render_app);
    render_app.add_systems(Render, prepare.in_set(Prepare::Passes)).add_systems(
        Core3d,
        (
            prepass.in_set(GamePass::Prepass),
            under_meshes.in_set(GamePass::Land),
            over_meshes.in_set(GamePass::Water),
        ),
    );
}

struct ReadyDraw {
    /// An index into the main list.
    draw: usize,
    layer: Layer,
    colour: CachedRenderPipelineId,
    prepass: Option<CachedRenderPipelineId>,
}

/// A draw is left out until all its pipelines are ready.
#[derive(Component, Default)]
struct LandWork {
    draws: Vec<ReadyDraw>,
    /// The key that all of the land has been ready for. Until then none is drawn, since it would be mostly holes.
    whole_for: Option<MeshPipelineKey>,
}

fn prepare(mut compiler: Compiler<LandPipeline>, mut views: Query<(&TerrainView, &ViewKey, &mut LandWork)>) {
    for (TerrainView { state, list }, key, mut work) in &mut views {
        work.draws.clear();
        let Some(key) = key.0 else { continue };
        let target = Target::Camera { format: key.target_format(), samples: key.msaa_samples() };
        let pipelines_of = |kind| {
            let main = MainPipeline::new(kind, state, target);
            Layer::of(kind).iter().map(move |&layer| LandPipeline { main, key, layer, is_prepass: false })
        };
        let kinds: Vec<_> = list.main.iter().map(DrawKind::of).enumerate().collect();
        let mut is_whole = true;
        for run in kinds.chunk_by(|a, b| a.1 == b.1) {
            for pipeline in pipelines_of(run[0].1) {
                let prepass = pipeline.prepass().map(|prepass| compiler.id(state, prepass));
                if let (Some(colour), None | Some(Some(_))) = (compiler.id(state, pipeline), prepass) {
                    let (layer, prepass) = (pipeline.layer, prepass.flatten());
                    work.draws.extend(run.iter().map(|&(draw, _)| ReadyDraw {
                        draw,
                        layer,
                        colour,
                        prepass,
                    }));
                } else {
                    is_whole &= !matches!(pipeline.main.kind, DrawKind::Patches(..));
                }
            }
        }
        if is_whole && !list.patches.is_empty() {
            work.whole_for = Some(key);
        } else if work.whole_for != Some(key) {
            work.draws.retain(|ready| matches!(list.main[ready.draw], Draw::Background(_) | Draw::Clouds));
        }
        let ahead = DrawKind::all().filter(|&kind| may_come_into_view(kind, state)).flat_map(pipelines_of);
        compiler.compile_ahead(
            state,
            ahead.flat_map(|pipeline| pipeline.prepass().into_iter().chain([pipeline])),
        );
    }
}

/// Whether a step or a turn of the camera could need this kind, which would then be a hole while it compiled.
fn may_come_into_view(kind: DrawKind, view: &ViewState) -> bool {
    let (settings, has_plants) = (view.quality.settings(), view.shows_plants() && view.world().has_plants());
    let is_in_air = view.eye_depth_m == 0.0 && !view.style.shows_data();
    match kind {
        DrawKind::Patches(PatchKind::Ground | PatchKind::Shore | PatchKind::OpenWater, detail) => {
            let is_used = match detail {
                Detail::Close => settings.has_close_detail,
                Detail::Middle => true,
                Detail::Distant => !settings.has_distant_detail,
            };
            is_in_air && is_used && view.terrain.terrace_levels().is_none()
        }
        DrawKind::Patches(PatchKind::TerraceWater, _) => is_in_air && view.terrain.terrace_levels().is_some(),
        DrawKind::Patches(PatchKind::Caves | PatchKind::CaveMouth, _) => {
            is_in_air && view.world().caves.enabled
        }
        DrawKind::Models(PlantStage::Whole) | DrawKind::Impostors(PlantStage::Distant) | DrawKind::Rocks => {
            has_plants
        }
        _ => false,
    }
}

type ViewData = (
    GameCamera,
    (&'static LandWork, &'static DrawInstances, &'static ModelInstances),
    Option<&'static ViewPrepassTextures>,
);
type View<'w, 's> = ViewQuery<'w, 's, ViewData>;

/// One layer of one camera.
struct LayerDraws<'a, 'w, 's> {
    camera: GameCameraItem<'w, 's>,
    prepass_textures: Option<&'a ViewPrepassTextures>,
    buffers: DrawBuffers<'a>,
    work: &'a LandWork,
    layer: Layer,
}

impl<'a, 'w: 'a, 's> LayerDraws<'a, 'w, 's> {
    /// None for a camera that is not a game's.
    fn new(
        (camera, (work, instances, models), prepass): QueryItem<'w, 's, ViewData>,
        shared: &'a SharedBuffers<'a>,
        layer: Layer,
    ) -> Option<Self> {
        let buffers = DrawBuffers { view: &camera.view.state, instances, models, shared };
        let prepass_textures = prepass.filter(|_| camera.key.0.is_some_and(has_prepass));
        camera.key.0.map(|_| Self { camera, prepass_textures, buffers, work, layer })
    }

    fn issue(&self, pass: &mut Pass, pipeline_of: fn(&ReadyDraw) -> Option<CachedRenderPipelineId>) {
        for ready in self.work.draws.iter().filter(|ready| ready.layer == self.layer) {
            if let Some(pipeline) = pipeline_of(ready) {
                self.buffers.issue(pass, pipeline, &self.camera.view.list.main[ready.draw]);
            }
        }
    }

    fn draw_colour(&self, name: &'static str, encoder: &mut CommandEncoder, recorder: &mut Recorder) {
        let (colour, depth) =
            (self.camera.colour.get_color_attachment(), self.camera.depth.get_attachment(StoreOp::Store));
        let mut pass = recorder.begin(encoder, name, &[Some(colour)], Some(depth));
        if self.camera.bind(&mut pass).is_some() {
            self.issue(&mut pass, |ready| Some(ready.colour));
        }
    }

    /// None if the camera has no prepass.
    fn draw_prepass(&self, encoder: &mut CommandEncoder, recorder: &mut Recorder) -> Option<()> {
        let (textures, camera) = (self.prepass_textures?, &self.camera);
        let (groups, mirrored) = (camera.groups.0.as_ref()?, camera.mirror.picture.as_ref()?);
        let [has_normals, has_motion] = prepass_targets(camera.key.0?);
        let targets = [(&textures.normal, has_normals), (&textures.motion_vectors, has_motion)].map(
            |(target, is_used)| target.as_ref().filter(|_| is_used).map(|target| target.get_attachment()),
        );
        let count = targets.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let depth = camera.depth.get_attachment(StoreOp::Store);
        let mut pass = recorder.begin(encoder, "prepass", &targets[..count], Some(depth));
        // Bevy's view cannot be bound, since it holds these targets.
        bind_inputs(&mut pass, groups, &[ScreenInput::Colours], &[mirrored]);
        camera.set_viewport(&mut pass);
        self.issue(&mut pass, |ready| ready.prepass);
        Some(())
    }
}

fn prepass(view: View, shared: SharedBuffers, (mut context, mut recorder): (RenderContext, Recorder)) {
    let Some(draws) = LayerDraws::new(view.into_inner(), &shared, Layer::UnderMeshes) else { return };
    if draws.draw_prepass(context.command_encoder(), &mut recorder).is_some() {
        draws.camera.copies.keep_land_depth(context.command_encoder(), draws.camera.depth);
    }
}

fn under_meshes(view: View, shared: SharedBuffers, (mut context, mut recorder): (RenderContext, Recorder)) {
    let Some(draws) = LayerDraws::new(view.into_inner(), &shared, Layer::UnderMeshes) else { return };
    draws.draw_colour("land, plants and sky", context.command_encoder(), &mut recorder);
    if draws.prepass_textures.is_none() {
        draws.camera.copies.keep_land_depth(context.command_encoder(), draws.camera.depth);
    }
}

fn over_meshes(view: View, shared: SharedBuffers, (mut context, mut recorder): (RenderContext, Recorder)) {
    let Some(draws) = LayerDraws::new(view.into_inner(), &shared, Layer::OverMeshes) else { return };
    draws.draw_colour("water and clouds", context.command_encoder(), &mut recorder);
    // Transparent meshes and temporal anti-aliasing come later, and should find the water in the prepass.
    if draws.draw_prepass(context.command_encoder(), &mut recorder).is_some()
        && let Some(depth) = draws.prepass_textures.and_then(|textures| textures.depth.as_ref())
    {
        copy(context.command_encoder(), &draws.camera.depth.texture, &depth.texture.texture);
    }
}
