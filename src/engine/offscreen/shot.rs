//! What one picture shows, and the detail that it needs.

use glam::{DVec2, DVec3};

use crate::{
    engine::{
        camera::Still,
        quality::Quality,
        streaming::{DetailOverride, lod::Sector},
    },
    world::View,
};

/// LOD ranges are scaled by `rows / tan(fov / 2) / REFERENCE_SHARPNESS_PX`, within these limits.
/// So more pixels and longer lenses get more detail.
const REFERENCE_SHARPNESS_PX: f64 = 1100.0;
const RANGE_SCALE_LIMITS: [f64; 2] = [0.7, 2.0];

#[derive(Clone, Copy)]
pub(crate) struct Shot {
    pub view: View,
    /// In pixels.
    pub size: [u32; 2],
    pub quality: Quality,
    pub still: Still,
}

impl Shot {
    pub fn new(view: View, size: [u32; 2], quality: Quality) -> Self {
        Self { view, size, quality, still: Still { time_s: 0.0 } }
    }

    /// The tangents of half the horizontal and the vertical field of view.
    pub(super) fn half_fov_tangents(&self) -> DVec2 {
        DVec2::new(f64::from(self.size[0]) / f64::from(self.size[1]), 1.0)
            * (self.view.fov / 2.0).to_radians().tan()
    }

    /// The camera will not turn, so only the sector that it faces needs full detail.
    pub(super) fn detail(&self) -> DetailOverride {
        let tangents = self.half_fov_tangents();
        let sharpness = f64::from(self.size[1]) / tangents.y / REFERENCE_SHARPNESS_PX;
        let (sine, cosine) = self.view.pitch.to_radians().sin_cos();
        let heading = DVec2::from_angle(self.view.yaw.to_radians()).rotate(DVec2::NEG_Y) * cosine;
        DetailOverride {
            range_scale: sharpness.clamp(RANGE_SCALE_LIMITS[0], RANGE_SCALE_LIMITS[1]),
            sector: Sector::seen_by(DVec3::new(heading.x, sine, heading.y), tangents),
        }
    }
}
