//! The weather pass of a temporal view: marches clouds, mist and shafts of light up to the scene's depth, and lays them
//! over it. They may be marched at half the scene's size.

use bevy::{
    core_pipeline::Core3d,
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
    },
};

use crate::engine::{
    render::{
        bindings::ViewBindGroups,
        history::{History, Rest, Targets},
        pipeline::Compiler,
        recorder::{Recorder, attachment, depth_attachment, fixed_depth},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        screen::ScreenDraw,
    },
    view::{TerrainView, draw_list::WeatherLayer},
};

const NAME: &str = "clouds and mist";

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<WeatherWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, weather_pass.in_set(Record::Weather));
}

/// This frame's draws that have their pipelines, in order.
#[derive(Component, Default)]
struct WeatherWork(Vec<(ScreenDraw, CachedRenderPipelineId)>);

fn draws(layers: &[WeatherLayer], is_small: bool) -> Vec<ScreenDraw> {
    let mut draws: Vec<_> = layers.iter().map(|&layer| ScreenDraw::Weather { layer, is_small }).collect();
    if is_small && !layers.is_empty() {
        draws.insert(0, ScreenDraw::SmallDepths);
        draws.push(ScreenDraw::Enlarged { has_only_clouds: layers == [WeatherLayer::Clouds] });
    }
    draws
}

fn prepare(
    mut compiler: Compiler<ScreenDraw>,
    mut views: Query<(&TerrainView, &History, &mut WeatherWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, list }, history, mut work, mut status) in &mut views {
        let is_small = state.quality.settings().has_small_weather;
        let mut ready = |wanted: &[ScreenDraw]| -> Vec<_> {
            wanted.iter().filter_map(|&draw| Some((draw, compiler.id(state, draw)?))).collect()
        };
        // A paused view is drawn only a few more times, so it can afford the full size. A still picture has
        // no last view, and samples enough.
        let is_paused = history.rest == Rest::Frozen && history.last_view.is_some();
        let sharp = is_paused.then(|| ready(&draws(&list.weather, false)));
        work.0 = sharp.filter(|sharp| sharp.len() == list.weather.len()).unwrap_or_else(|| {
            let wanted = draws(&list.weather, is_small);
            let found = ready(&wanted);
            status.is_provisional |= found.len() < wanted.len();
            found
        });
        compiler.compile_ahead(
            state,
            [draws(&[WeatherLayer::Clouds], is_small), draws(&WeatherLayer::ALL, is_small)].concat(),
        );
    }
}

fn weather_pass(
    view: ViewQuery<(&WeatherWork, &FrameStatus, &ViewBindGroups, &Targets)>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (
        WeatherWork(draws),
        FrameStatus { is_skipped: false, .. },
        ViewBindGroups(Some(groups)),
        Targets {
            colour: Some(colour),
            motion: Some(motion),
            depth: Some(depth),
            small_weather,
            small_depth,
            ..
        },
    ) = view.into_inner()
    else {
        return;
    };
    let encoder = context.command_encoder();
    let (over_scene, inputs) = match (small_weather, small_depth, &draws[..]) {
        (.., [(ScreenDraw::Weather { is_small: false, .. }, _), ..]) => (&draws[..], vec![depth]),
        (
            Some(small),
            Some(small_depth),
            [(first @ ScreenDraw::SmallDepths, id), layers @ .., last @ (ScreenDraw::Enlarged { .. }, _)],
        ) => {
            let mut pass =
                recorder.begin(encoder, NAME, &[], depth_attachment(&small_depth.view, LoadOp::Clear(0.0)));
            first.issue(&mut pass, (*id, groups), &[depth]);
            drop(pass);
            let target = [attachment(&small.view, LoadOp::Clear(default()))];
            let mut pass = recorder.begin(encoder, NAME, &target, fixed_depth(&small_depth.view));
            layers.iter().for_each(|&(draw, id)| draw.issue(&mut pass, (id, groups), &[small_depth]));
            (std::slice::from_ref(last), vec![small, depth, small_depth])
        }
        _ => return,
    };
    let scene = [colour, motion].map(|target| attachment(&target.view, LoadOp::Load));
    let mut pass = recorder.begin(encoder, NAME, &scene, fixed_depth(&depth.view));
    over_scene.iter().for_each(|&(draw, id)| draw.issue(&mut pass, (id, groups), &inputs));
}
