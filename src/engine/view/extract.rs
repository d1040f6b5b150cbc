//! Builds a view for each active camera, and hands it to that camera's entity in Bevy's render world.

use std::sync::Arc;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{Extract, camera::ExtractedCamera, sync_world::MainEntity},
};

use super::{
    cull,
    draw_list::DrawList,
    lens::Lens,
    state::{AppSettings, ViewState},
};
use crate::engine::{
    camera::{MarksHoles, Moment, NoHeadlamp, Still},
    depth_of_field::DepthOfField,
    origin::FloatingOrigin,
    quality::Quality,
    replaced_plants::ReplacedPlants,
    streaming::{StreamedCameras, Streamer, StreamingStatus, chunk::Chunk},
    temporal::Temporal,
};

/// All that the renderer needs to draw one camera's frame.
#[derive(Component, Clone)]
pub(crate) struct TerrainView {
    pub state: Arc<ViewState>,
    pub list: Arc<DrawList>,
}

impl TerrainView {
    /// The chunks of another world that those in view are blended with. One may come several times.
    pub fn counterparts(&self) -> impl Iterator<Item = &Chunk> {
        let counterparts = self.state.blend.iter().flat_map(|blend| &blend.counterparts);
        counterparts
            .zip(&self.list.needs_horizon)
            .filter_map(|(chunk, &is_in_view)| chunk.as_deref().filter(|_| is_in_view))
    }
}

/// By camera. Views are built in the main world, so that an app without a renderer gets counts too.
#[derive(Resource, Default)]
pub(super) struct TerrainViews(EntityHashMap<TerrainView>);

type Markers = (
    Option<&'static Moment>,
    Option<&'static DepthOfField>,
    Option<&'static Temporal>,
    (Option<&'static Still>, Has<MarksHoles>, Has<NoHeadlamp>),
);

pub(super) fn build_views(
    cameras: Query<(&Camera, &Projection, &GlobalTransform, Markers)>,
    (streamer, streamed): (Res<Streamer>, Res<StreamedCameras>),
    (quality, origin, replaced, time): (Res<Quality>, Res<FloatingOrigin>, Res<ReplacedPlants>, Res<Time>),
    mut views: ResMut<TerrainViews>,
    mut status: ResMut<StreamingStatus>,
    mut frame: Local<u32>,
) {
    // The jitter is even only if no step of it is skipped.
    *frame = frame.wrapping_add((!views.0.is_empty()).into());
    views.0.clear();
    (status.triangles, status.draw_calls, status.plants) = (0, 0, 0);
    let settings = AppSettings { quality: *quality, origin: *origin, replaced: &replaced };
    for (&entity, selection) in streamed.iter().zip(streamer.selections()) {
        let Ok((camera, projection, transform, (moment, blur, temporal, markers))) = cameras.get(entity)
        else {
            continue;
        };
        if !camera.is_active {
            continue;
        }
        let time_s = moment.map_or(time.elapsed_secs(), |moment| moment.0 as f32);
        let lens = Lens::new(camera, projection, transform, blur.copied().unwrap_or_default())
            .with_eye_at((selection.focus.eye - origin.to_world(transform.translation())).as_vec3());
        let lens = temporal.and_then(|temporal| temporal.uncovered).map_or(lens, |part| lens.cropped(part));
        let sampling = temporal.map(|temporal| temporal.sampling(lens.area.size(), *quality, *frame));
        let state = ViewState::new(&streamer, selection, (lens, sampling), settings, time_s, markers);
        let list = cull::draw_list(&state);
        status.triangles += list.triangles(&state.selection);
        status.draw_calls += list.draw_calls();
        status.plants += list.plants();
        views.0.insert(entity, TerrainView { state: Arc::new(state), list: Arc::new(list) });
    }
}

pub(super) fn extract_views(views: Extract<Res<TerrainViews>>, mut extracted: ResMut<TerrainViews>) {
    extracted.0.clone_from(&views.0);
}

type IsOrWasCamera = Or<(With<ExtractedCamera>, With<TerrainView>)>;

/// Gives each camera in the render world this frame's view, and takes away any older one.
pub(super) fn attach_views(
    mut commands: Commands,
    views: Res<TerrainViews>,
    cameras: Query<(Entity, &MainEntity), IsOrWasCamera>,
) {
    for (entity, main_entity) in &cameras {
        match views.0.get(&main_entity.id()) {
            Some(view) => commands.entity(entity).insert(view.clone()),
            None => commands.entity(entity).remove::<TerrainView>(),
        };
    }
}
