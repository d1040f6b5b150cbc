//! Moves a new camera that nobody has placed to the world's opening view.

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, futures::check_ready},
};

use crate::engine::{
    anchor::WorldPosition,
    camera::{FindingOpeningView, Still, TerrainCamera},
    origin::FloatingOrigin,
    streaming::ShownTerrain,
};

type IsNew = (Added<TerrainCamera>, Without<ChildOf>, Without<Still>, Without<FindingOpeningView>);

pub(super) fn place_at_opening_view(
    mut commands: Commands,
    terrain: Res<ShownTerrain>,
    mut origin: ResMut<FloatingOrigin>,
    new_cameras: Query<(Entity, &Transform, Option<&WorldPosition>), IsNew>,
    placed: Query<&Transform, (With<TerrainCamera>, Without<FindingOpeningView>)>,
    mut waiting: Query<(Entity, &mut FindingOpeningView, &mut Transform, &mut Projection)>,
) {
    for (camera, transform, position) in new_cameras {
        if *transform != Transform::IDENTITY || position.is_some_and(|position| position.0 != default()) {
            continue;
        }
        let terrain = terrain.0.clone();
        let search = AsyncComputeTaskPool::get().spawn(async move { terrain.opening_view() });
        commands.entity(camera).insert(FindingOpeningView(search));
    }
    for (camera, mut search, mut transform, mut projection) in &mut waiting {
        // If the app has placed the camera in the meantime, the search is dropped.
        if *transform == Transform::IDENTITY {
            let Some(view) = check_ready(&mut search.0) else { continue };
            // Only the first camera moves the origin.
            let is_first = placed.iter().all(|other| *other == Transform::IDENTITY);
            *transform = if is_first { origin.go_to(&view) } else { origin.transform_of(&view) };
            if let Projection::Perspective(perspective) = &mut *projection {
                perspective.fov = view.fov.to_radians() as f32;
            }
        }
        commands.entity(camera).remove::<FindingOpeningView>();
        // The next camera waits a frame, until the origin has settled.
        break;
    }
}
