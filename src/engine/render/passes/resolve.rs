//! Two passes of a temporal view. One takes the scene into the history, and one tone maps that into the
//! camera's target.
//!
//! Bevy's own temporal anti-aliasing cannot upsample, and always clips its history, so a still view would not converge.

use bevy::{
    core_pipeline::Core3d,
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        view::{ExtractedView, ViewTarget},
    },
};

use super::metering::Meter;
use crate::engine::{
    render::{
        bindings::ViewBindGroups,
        history::{History, Targets},
        pipeline::Compiler,
        recorder::{Recorder, attachment},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        screen::ScreenDraw,
    },
    view::TerrainView,
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<ResolveWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, (resolve_pass.in_set(Record::Resolve), present_pass.in_set(Record::Present)));
}

#[derive(Component, Default)]
struct ResolveWork {
    resolve: Option<CachedRenderPipelineId>,
    present: Option<(ScreenDraw, CachedRenderPipelineId)>,
}

fn prepare(
    mut compiler: Compiler<ScreenDraw>,
    mut views: Query<(&TerrainView, &ExtractedView, &mut ResolveWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, .. }, camera, mut work, mut status) in &mut views {
        if state.sampling.is_some() {
            let present = |tone_maps| ScreenDraw::Present { format: camera.target_format, tone_maps };
            // A data view must match its legend, so its shaders tone map only the sky.
            let wanted = present(!state.style.shows_data());
            *work = ResolveWork {
                resolve: compiler.id(state, ScreenDraw::Resolve),
                present: compiler.id(state, wanted).map(|id| (wanted, id)),
            };
            status.is_skipped |= work.resolve.is_none() || work.present.is_none();
            compiler.compile_ahead(state, [true, false].map(present));
        }
    }
}

fn resolve_pass(
    view: ViewQuery<(&ResolveWork, &FrameStatus, &ViewBindGroups, &Targets, &History)>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (
        ResolveWork { resolve: Some(pipeline), .. },
        FrameStatus { is_skipped: false, .. },
        ViewBindGroups(Some(groups)),
        targets,
        history,
    ) = view.into_inner()
    else {
        return;
    };
    let Targets { colour: Some(colour), motion: Some(motion), depth: Some(depth), blurred, .. } = targets
    else {
        return;
    };
    let History { last_picture: Some(last), picture: Some(picture), .. } = history else { return };
    let mut pass = recorder.begin(
        context.command_encoder(),
        "anti-aliasing",
        &[attachment(&picture.view, LoadOp::Clear(default()))],
        None,
    );
    ScreenDraw::Resolve.issue(
        &mut pass,
        (*pipeline, groups),
        &[blurred.as_ref().unwrap_or(colour), depth, motion, last],
    );
}

fn present_pass(
    view: ViewQuery<(&TerrainView, &ResolveWork, &ViewBindGroups, &History, &Meter, &ViewTarget)>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (
        view,
        ResolveWork { present: Some((draw, pipeline)), .. },
        ViewBindGroups(Some(groups)),
        History { picture: Some(picture), .. },
        Meter { readings: Some(readings), .. },
        target,
    ) = view.into_inner()
    else {
        return;
    };
    let mut pass = recorder.begin(
        context.command_encoder(),
        "tone mapping",
        &[Some(target.get_color_attachment())],
        None,
    );
    let size = target.main_texture().size();
    // A window may have shrunk since its view was built.
    let area = view.state.lens.area.intersect(URect::new(0, 0, size.width, size.height)).as_rect();
    if !area.is_empty() {
        pass.set_viewport(area.min.x, area.min.y, area.width(), area.height(), 0.0, 1.0);
        draw.issue(&mut pass, (*pipeline, groups), &[picture, &readings.bloom, &readings.surround]);
    }
}
