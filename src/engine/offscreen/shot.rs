//! What one picture shows, and the camera and the detail that it needs.

use bevy::prelude::*;
use glam::{DVec2, DVec3};

use super::panorama;
use crate::{
    engine::{
        camera::{Moment, Still, TerrainCamera},
        origin::rotation_of,
        quality::Quality,
        streaming::{DetailOverride, lod::Sector},
        temporal::Temporal,
    },
    export::picture::Notes,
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
    /// It has the chunks that a window would, whatever its size and lens.
    pub has_window_detail: bool,
    /// It shows every direction, with the view's heading in the middle.
    pub is_panorama: bool,
    pub is_in_film: bool,
}

/// A camera for shots. It is active only in the frames that are read back.
pub(super) fn still_camera() -> impl Bundle {
    (TerrainCamera, Temporal::default(), Camera { is_active: false, ..default() })
}

impl Shot {
    pub fn new(view: View, size: [u32; 2], quality: Quality) -> Self {
        Self { view, size, quality, has_window_detail: false, is_panorama: false, is_in_film: false }
    }

    /// What a PNG records of it, beside its view.
    pub fn notes(&self) -> Notes {
        Notes {
            size: self.size,
            quality: Some(self.quality.to_string()),
            has_window_detail: self.has_window_detail,
            is_panorama: self.is_panorama,
        }
    }

    /// The frames that each tile takes.
    pub(super) fn passes(&self) -> u32 {
        self.quality.settings().still_passes
    }

    /// The pictures through a plain lens that it is made of.
    pub(super) fn faces(&self) -> Vec<Face> {
        if !self.is_panorama {
            return vec![Face { view: self.view, size: self.size.into() }];
        }
        let size = UVec2::splat(panorama::face_side_px(self.size.into()));
        panorama::face_views(&self.view).map(|view| Face { view, size }).to_vec()
    }

    /// The picture, from those of its faces. All are RGB bytes.
    pub(super) fn join(&self, mut faces: Vec<Vec<u8>>) -> Vec<u8> {
        if self.is_panorama { panorama::stitch(&faces, self.size.into()) } else { faces.remove(0) }
    }

    /// The components that aim a [`still_camera`] at one of its faces.
    pub(super) fn aim(&self, face: &Face) -> impl Bundle + use<> {
        let (view, aspect_ratio) = (face.view, face.size.x as f32 / face.size.y as f32);
        let lens = PerspectiveProjection { fov: view.fov.to_radians() as f32, aspect_ratio, ..default() };
        let still = Still {
            eye: DVec3::new(view.x, view.y, view.z),
            is_panorama: self.is_panorama,
            is_in_film: self.is_in_film,
        };
        (
            Transform::from_rotation(rotation_of(&view)),
            Projection::from(lens),
            self.detail(face),
            still,
            Moment(view.moment),
        )
    }

    /// A camera that will not turn needs full detail only in the sector that it faces.
    fn detail(&self, Face { view, size }: &Face) -> DetailOverride {
        if self.has_window_detail {
            return DetailOverride { range_scale: 1.0, sector: None };
        }
        let tangents =
            DVec2::new(f64::from(size.x) / f64::from(size.y), 1.0) * (view.fov / 2.0).to_radians().tan();
        let sharpness = f64::from(size.y) / tangents.y / REFERENCE_SHARPNESS_PX;
        DetailOverride {
            range_scale: sharpness.clamp(RANGE_SCALE_LIMITS[0], RANGE_SCALE_LIMITS[1]),
            sector: Sector::seen_by(rotation_of(view).as_dquat(), tangents).filter(|_| !self.is_panorama),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub view: View,
    /// In pixels.
    pub size: UVec2,
}
