//! Questions about the ground, answered at once from the chunks that are loaded.

use bevy::ecs::system::SystemParam;
use bevy::math::{DVec2, DVec3, Vec3Swizzles};
use bevy::prelude::*;

use super::stream::Streamer;

/// The land on screen. Positions are world metres: see [`FloatingOrigin`](super::FloatingOrigin).
///
/// Answers are as fine as the land is drawn: 1 m cells near the camera, coarser far from it, and
/// `None` where nothing is loaded yet.
#[derive(SystemParam)]
pub struct Ground<'w> {
    streamer: Res<'w, Streamer>,
}

impl Ground<'_> {
    /// The height of the ground, under any water.
    pub fn height_at(&self, x: f64, z: f64) -> Option<f32> {
        self.levels(DVec2::new(x, z)).map(|levels| levels.x)
    }

    /// The height of the water's surface, where the ground is under water.
    pub fn water_at(&self, x: f64, z: f64) -> Option<f32> {
        self.levels(DVec2::new(x, z)).filter(|levels| levels.y > levels.x).map(|levels| levels.y)
    }

    /// Where a ray first meets the ground within `max_m` metres. It passes through water.
    pub fn raycast(&self, from: DVec3, direction: Vec3, max_m: f64) -> Option<DVec3> {
        let direction = direction.as_dvec3().try_normalize()?;
        let clearance = |along: f64| {
            let point = from + direction * along;
            Some(point.y - f64::from(self.levels(point.xz())?.x))
        };
        let (mut near, mut far) = (0.0, 0.0);
        loop {
            let above = clearance(far)?;
            if above <= 0.0 {
                break;
            }
            if far >= max_m || !far.is_finite() {
                return None;
            }
            near = far;
            far = (far + (above * 0.3).max(0.25 + far * 0.002)).min(max_m);
        }
        for _ in 0..24 {
            let middle = (near + far) / 2.0;
            if clearance(middle)? > 0.0 {
                near = middle;
            } else {
                far = middle;
            }
        }
        Some(from + direction * far)
    }

    fn levels(&self, point: DVec2) -> Option<Vec2> {
        let chunk = self.streamer.land().chunk_at(point).filter(|_| point.is_finite())?;
        Some(chunk.levels_at(point))
    }
}
