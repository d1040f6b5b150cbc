//! Makes edits of scale and lacunarity stretch the land about the place that is looked at.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::camera::looked_at;
use super::state::CameraPose;
use crate::engine::Ground;
use crate::world::{OriginSettings, View, World};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<LastStretch>();
}

/// While the camera is left alone, each stretch starts again from the same world and place. So a slider that
/// returns to its value gives the very same land, although the camera has risen or sunk meanwhile.
#[derive(Resource, Default)]
struct LastStretch(Option<Stretch>);

struct Stretch {
    pivot: [f64; 2],
    camera: View,
    from: World,
    to: Placement,
}

/// Scale, lacunarity and origin.
type Placement = (f64, f64, OriginSettings);

fn placement(world: &World) -> Placement {
    (world.noise.scale, world.noise.lacunarity, world.origin.clone())
}

#[derive(SystemParam)]
pub(super) struct Stretcher<'w> {
    last: ResMut<'w, LastStretch>,
    ground: Ground<'w>,
    pose: Res<'w, CameraPose>,
}

impl Stretcher<'_> {
    /// Sets the origin of `new`, which is an edit of `old`.
    pub(super) fn keep_in_place(&mut self, old: &World, new: &mut World) {
        if (new.noise.scale, new.noise.lacunarity) == (old.noise.scale, old.noise.lacunarity) {
            new.origin = old.origin.clone();
            return;
        }
        let camera = self.pose.view;
        let is_unmoved = |then: &View| {
            [then.x - camera.x, then.z - camera.z, then.yaw - camera.yaw, then.pitch - camera.pitch]
                .iter()
                .all(|gap| gap.abs() < 0.01)
        };
        let (pivot, from) = match self.last.0.take() {
            Some(last) if is_unmoved(&last.camera) && last.to == placement(old) => (last.pivot, last.from),
            _ => (looked_at(&camera, &self.ground), old.clone()),
        };
        new.stretch_about(pivot, &from);
        self.last.0 = Some(Stretch { pivot, camera, from, to: placement(new) });
    }
}
