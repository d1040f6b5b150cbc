//! Moves the floating origin with the first camera, and keeps everything else at its exact place.

use bevy::{ecs::entity::EntityHashSet, math::DVec3, prelude::*};

use super::{
    camera::{FindingOpeningView, TerrainCamera},
    origin::{FloatingOrigin, ORIGIN_STEP_M},
    schedule::TerrainStep,
};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<FloatingOrigin>()
        .init_resource::<LastOrigin>()
        .add_message::<OriginMoved>()
        .add_systems(
            PostUpdate,
            (release, follow_camera, keep_places).chain().in_set(TerrainStep::MoveOrigin),
        );
}

/// Keeps an entity without a parent at its place in the world when the origin moves. From the end of its first
/// frame it has a [`WorldPosition`].
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct Anchored;

/// The exact place of an [`Anchored`] entity, in world metres. Far from the origin its translation is only near that.
///
/// Move the entity by either. The other follows in [`TerrainSystems`](super::TerrainSystems), and this one wins if
/// both have changed.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq, Deref, DerefMut)]
#[reflect(Component)]
#[require(Anchored, Transform)]
pub struct WorldPosition(pub DVec3);

/// Sent when the origin has moved. Every [`TerrainCamera`] and [`Anchored`] entity has moved already.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OriginMoved {
    /// Add this to any other translation that you keep.
    pub shift: Vec3,
    /// The move came from [`FloatingOrigin::go_to`], which placed the first camera itself, or from that camera's
    /// [`WorldPosition`].
    pub teleport: bool,
}

/// An entity's two places when they last agreed. They tell which one the app has changed since.
#[derive(Component, Clone, Copy, PartialEq)]
struct Agreed {
    position: DVec3,
    translation: Vec3,
}

#[derive(Resource, Default)]
struct LastOrigin {
    /// What the translations of this frame count from, except that of the leader.
    origin: FloatingOrigin,
    /// The root of the camera that the origin follows.
    leader: Option<Entity>,
    is_teleport: bool,
}

/// The position that the app has set since the last frame.
fn new_position(position: Option<&WorldPosition>, agreed: Option<&Agreed>) -> Option<DVec3> {
    position
        .map(|position| position.0)
        .filter(|&position| agreed.is_none_or(|agreed| agreed.position != position))
}

type IsLoose = (With<Agreed>, Or<(With<ChildOf>, Without<Anchored>)>);

fn release(mut commands: Commands, loose: Query<Entity, IsLoose>) {
    for entity in loose {
        commands.entity(entity).remove::<(WorldPosition, Agreed)>();
    }
}

fn follow_camera(
    (mut origin, mut last): (ResMut<FloatingOrigin>, ResMut<LastOrigin>),
    mut followed: Local<Option<Entity>>,
    cameras: Query<(Entity, Has<FindingOpeningView>), With<TerrainCamera>>,
    parents: Query<&ChildOf>,
    mut roots: Query<(&mut Transform, Option<&WorldPosition>, Option<&Agreed>)>,
) {
    // The origin follows the first camera that had a place, for as long as that one exists.
    // A child is spawned after the entities that follow its parent, so its root says which came first.
    let rank = |&(camera, is_unplaced): &(Entity, bool)| {
        (is_unplaced, Some(camera) != *followed, parents.root_ancestor(camera).index(), camera.index())
    };
    *followed = cameras.iter().min_by_key(rank).map(|(camera, _)| camera);
    // If a camera has a parent, the root of its hierarchy is what moves.
    last.leader = followed.map(|camera| parents.root_ancestor(camera));
    last.is_teleport = *origin != last.origin;
    let Some((mut transform, position, agreed)) = last.leader.and_then(|root| roots.get_mut(root).ok())
    else {
        return;
    };
    let is_far = |local: Vec3| local.xz().is_finite() && local.xz().abs().max_element() > ORIGIN_STEP_M;
    if let Some(position) = new_position(position, agreed) {
        if is_far(origin.to_local(position)) {
            origin.move_near(position);
            last.is_teleport = true;
        }
    } else if is_far(transform.translation) {
        let step = (transform.translation.with_y(0.0) / ORIGIN_STEP_M).round() * ORIGIN_STEP_M;
        transform.translation -= step;
        origin.offset += step.as_dvec3();
    }
}

type IsAnchoredRoot = (With<Anchored>, Without<ChildOf>);
type Places<'a> = (&'a mut Transform, Option<&'a mut WorldPosition>, Option<&'a mut Agreed>);

fn keep_places(
    mut commands: Commands,
    (origin, mut last): (Res<FloatingOrigin>, ResMut<LastOrigin>),
    cameras: Query<Entity, (With<TerrainCamera>, Without<FindingOpeningView>)>,
    (parents, anchored): (Query<&ChildOf>, Query<Entity, IsAnchoredRoot>),
    mut places: Query<Places>,
    mut moves: MessageWriter<OriginMoved>,
) {
    let old = std::mem::replace(&mut last.origin, *origin);
    let has_moved = old != *origin;
    // The other cameras are anchored from the first move on.
    let others: EntityHashSet = (cameras.iter().map(|camera| parents.root_ancestor(camera)))
        .filter(|&root| has_moved && Some(root) != last.leader && !anchored.contains(root))
        .collect();
    for entity in anchored.iter().chain(others) {
        let Ok((mut transform, position, agreed)) = places.get_mut(entity) else { continue };
        let is_leader = Some(entity) == last.leader;
        let moved_to = if is_leader { *origin } else { old }.to_world(transform.translation);
        // An axis that the app has left alone keeps its digits.
        let kept = agreed.as_deref().filter(|_| !(is_leader && has_moved)).map_or(moved_to, |agreed| {
            DVec3::select(transform.translation.cmpeq(agreed.translation), agreed.position, moved_to)
        });
        let exact = new_position(position.as_deref(), agreed.as_deref()).unwrap_or(kept);
        let now = Agreed { position: exact, translation: origin.to_local(exact) };
        transform
            .reborrow()
            .map_unchanged(|transform| &mut transform.translation)
            .set_if_neq(now.translation);
        if let (Some(mut position), Some(mut agreed)) = (position, agreed) {
            position.set_if_neq(WorldPosition(exact));
            *agreed = now;
        } else {
            commands.entity(entity).try_insert((WorldPosition(exact), now));
        }
    }
    if has_moved {
        moves.write(OriginMoved { shift: origin.to_local(old.offset), teleport: last.is_teleport });
    }
}
