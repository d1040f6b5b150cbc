//! Frustum culling, with the planes taken from the rows of a projection (Gribb and Hartmann).

use glam::{DVec3, Mat4, Vec4};

use crate::engine::streaming::lod::Bounds;

pub(crate) struct Frustum {
    eye: DVec3,
    /// For offsets from the eye. Their normals point inwards.
    planes: [Vec4; 6],
}

impl Frustum {
    pub fn new(clip_from_eye: Mat4, eye: DVec3) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_eye.row(row));
        Self { eye, planes: [w + x, w - x, w + y, w - y, z, w - z] }
    }

    /// Open towards the light, for a shadow map with reversed depth.
    #[cfg(feature = "engine")]
    pub fn without_near_plane(mut self) -> Self {
        self.planes[5] = Vec4::W;
        self
    }

    /// Conservative: it may accept a box that lies just outside a corner.
    pub fn intersects(&self, bounds: &Bounds) -> bool {
        let centre = ((bounds.min + bounds.max) / 2.0 - self.eye).as_vec3().extend(1.0);
        let half = ((bounds.max - bounds.min) / 2.0).as_vec3();
        self.planes.iter().all(|plane| plane.dot(centre) + plane.truncate().abs().dot(half) >= 0.0)
    }
}
