//! The floating origin, which keeps `Transform`s small however far the camera goes.

use bevy::ecs::entity::EntityHashSet;
use bevy::math::{DVec3, EulerRot};
use bevy::prelude::*;

use super::{
    camera::{FindingOpeningView, TerrainCamera},
    schedule::TerrainStep,
};
use crate::world::View;

/// The origin moves in multiples of this, when the first camera is further from it than that.
const ORIGIN_STEP_M: f32 = 2048.0;
/// A level camera's roll is rounded to exactly 0.
const ROLL_STEPS_PER_DEGREE: f64 = 100.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<FloatingOrigin>()
        .add_message::<OriginMoved>()
        .add_systems(PostUpdate, follow_camera.in_set(TerrainStep::MoveOrigin));
}

/// Where in the world the origin of Bevy's `Transform`s lies.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FloatingOrigin {
    /// World metres. Only x and z move, so heights are the same in both spaces.
    pub offset: DVec3,
}

impl FloatingOrigin {
    /// The world position of a translation.
    pub fn to_world(&self, local: Vec3) -> DVec3 {
        self.offset + local.as_dvec3()
    }

    /// The translation of a world position.
    pub fn to_local(&self, world: DVec3) -> Vec3 {
        (world - self.offset).as_vec3()
    }

    /// Moves the origin to a view, however far off, and returns the camera's transform there.
    pub fn go_to(&mut self, view: &View) -> Transform {
        let position = DVec3::new(view.x, view.y, view.z);
        self.offset = (position / f64::from(ORIGIN_STEP_M)).round().with_y(0.0) * f64::from(ORIGIN_STEP_M);
        self.transform_of(view)
    }

    pub(crate) fn transform_of(&self, view: &View) -> Transform {
        Transform::from_translation(self.to_local(DVec3::new(view.x, view.y, view.z)))
            .with_rotation(rotation_of(view))
    }

    /// The view from a camera's transform, with a vertical field of view in degrees.
    pub fn view_of(&self, camera: &Transform, fov: f64) -> View {
        let position = self.to_world(camera.translation);
        let (turn, pitch, tilt) = camera.rotation.to_euler(EulerRot::YXZ);
        View {
            x: position.x,
            y: position.y,
            z: position.z,
            yaw: f64::from(-turn).to_degrees().rem_euclid(360.0),
            pitch: f64::from(pitch).to_degrees().clamp(-90.0, 90.0),
            fov,
            roll: (f64::from(-tilt).to_degrees() * ROLL_STEPS_PER_DEGREE).round() / ROLL_STEPS_PER_DEGREE
                + 0.0,
            auto: false,
            ..View::default()
        }
    }
}

pub(super) fn rotation_of(view: &View) -> Quat {
    Quat::from_euler(
        EulerRot::YXZ,
        -view.yaw.to_radians() as f32,
        view.pitch.to_radians() as f32,
        -view.roll.to_radians() as f32,
    )
}

/// Keeps an entity without a parent at its place in the world when the origin moves.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Anchored;

/// Sent when the origin has moved. Every [`TerrainCamera`] and [`Anchored`] entity has moved already.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OriginMoved {
    /// Add this to any other translation that you keep.
    pub shift: Vec3,
    /// The move came from [`FloatingOrigin::go_to`], which placed the first camera itself.
    pub teleport: bool,
}

fn follow_camera(
    mut origin: ResMut<FloatingOrigin>,
    (mut announced, mut leader): (Local<DVec3>, Local<Option<Entity>>),
    cameras: Query<(Entity, Has<FindingOpeningView>), With<TerrainCamera>>,
    parents: Query<&ChildOf>,
    anchored: Query<Entity, (With<Anchored>, Without<ChildOf>)>,
    mut transforms: Query<&mut Transform>,
    mut moves: MessageWriter<OriginMoved>,
) {
    // The origin follows the first camera that had a place, for as long as that one exists.
    let rank =
        |&(camera, is_unplaced): &(Entity, bool)| (is_unplaced, Some(camera) != *leader, camera.index());
    *leader = cameras.iter().min_by_key(rank).map(|(camera, _)| camera);
    // If a camera has a parent, the root of its hierarchy is what moves.
    let Some(root) = leader.map(|camera| parents.root_ancestor(camera)) else { return };
    let teleport = origin.offset != *announced;
    if let Ok(mut transform) = transforms.get_mut(root) {
        let offset = transform.translation.with_y(0.0);
        if offset.is_finite() && offset.abs().max_element() > ORIGIN_STEP_M {
            let step = (offset / ORIGIN_STEP_M).round() * ORIGIN_STEP_M;
            transform.translation -= step;
            origin.offset += step.as_dvec3();
        }
    }
    if origin.offset == *announced {
        return;
    }
    let shift = (*announced - origin.offset).as_vec3();
    *announced = origin.offset;
    let placed_cameras = cameras.iter().filter(|(_, is_unplaced)| !is_unplaced);
    let shifted: EntityHashSet =
        placed_cameras.map(|(camera, _)| parents.root_ancestor(camera)).chain(&anchored).collect();
    for entity in shifted.into_iter().filter(|&entity| entity != root) {
        if let Ok(mut transform) = transforms.get_mut(entity) {
            transform.translation += shift;
        }
    }
    moves.write(OriginMoved { shift, teleport });
}
