//! Hands each frame's scene to Bevy's render world, and draws it before the camera's own opaque
//! pass, into the same colour and depth.

use std::sync::Arc;

use bevy::{
    core_pipeline::{Core3dSystems, core_3d::main_opaque_pass_3d, schedule::Core3d},
    prelude::*,
    render::{
        Extract, RenderApp,
        renderer::{RenderContext, RenderQueue, ViewQuery},
        sync_world::MainEntity,
        view::{ExtractedView, ViewDepthTexture, ViewTarget},
    },
};

use super::{
    Quality, StreamingStatus, TerrainCamera,
    render::{Gpu, Renderer, Target},
    scene::{Lens, Scene},
    stream::Streamer,
    streaming::Progress,
};

/// The height that is assumed for a camera that has no target, in pixels.
const FALLBACK_ROWS: u32 = 720;

/// The scene and its camera, in both worlds.
#[derive(Resource, Clone, Default)]
pub(super) struct Staged(Option<(Entity, Arc<Scene>)>);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Staged>();
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .init_resource::<Staged>()
            .add_systems(ExtractSchedule, |staged: Extract<Res<Staged>>, mut copy: ResMut<Staged>| {
                *copy = staged.clone()
            })
            .add_systems(Core3d, draw.in_set(Core3dSystems::MainPass).before(main_opaque_pass_3d));
    }
}

pub(super) fn compose_scene(
    cameras: Query<(Entity, &Camera, &Projection, &GlobalTransform), With<TerrainCamera>>,
    (streamer, progress): (Res<Streamer>, Res<Progress>),
    (quality, time): (Res<Quality>, Res<Time>),
    mut staged: ResMut<Staged>,
    mut status: ResMut<StreamingStatus>,
) {
    staged.0 =
        cameras.iter().next().zip(progress.focus).map(|((entity, camera, projection, transform), focus)| {
            let rows = camera.physical_viewport_size().map_or(FALLBACK_ROWS, |size| size.y);
            let lens = Lens {
                rotation: transform.rotation(),
                clip_from_view: projection.get_clip_from_view(),
                rows,
            };
            let scene = Scene::new(&streamer, focus, lens, *quality, time.elapsed_secs());
            let counts = scene.list.counts;
            (status.triangles, status.draw_calls, status.plants) =
                (counts.triangles, counts.draw_calls, counts.plants);
            (entity, Arc::new(scene))
        });
}

fn draw(
    view: ViewQuery<(&MainEntity, &ExtractedView, &ViewTarget, &ViewDepthTexture, &Msaa)>,
    staged: Res<Staged>,
    queue: Res<RenderQueue>,
    mut renderer: Local<Option<Renderer>>,
    mut context: RenderContext,
) {
    let (entity, view, colour, depth, msaa) = view.into_inner();
    let Some((_, scene)) = staged.0.as_ref().filter(|(camera, _)| *camera == entity.id()) else { return };
    let renderer = renderer.get_or_insert_with(|| {
        let device = context.render_device().wgpu_device().clone();
        Renderer::new(Gpu { device, queue: wgpu::Queue::clone(&queue) })
    });
    let target = Target {
        colour: colour.get_color_attachment(),
        depth: depth.get_attachment(wgpu::StoreOp::Store),
        format: colour.main_texture_format(),
        samples: msaa.samples(),
        viewport: view.viewport.to_array(),
    };
    renderer.draw(scene, context.command_encoder(), target);
}
