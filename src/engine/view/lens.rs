//! A camera's orientation and projection. Its position is kept apart, in `f64`.

use bevy::{camera::SubCameraView, prelude::*, render::camera::TemporalJitter};

use crate::engine::{depth_of_field::DepthOfField, streaming::orthographic::eye_distance_m};

/// The size that is assumed for a camera that has no target.
const FALLBACK_SIZE_PX: UVec2 = UVec2::new(1280, 720);

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Lens {
    rotation: Quat,
    /// From the camera to the eye that stands in for it. Only an orthographic one has any.
    eye_offset: Vec3,
    clip_from_view: Mat4,
    /// The whole picture's projection, if this camera draws only a part of it.
    whole_clip_from_view: Option<Mat4>,
    /// What is drawn of the target, in its pixels. It is never empty.
    pub area: URect,
    /// Where a tile lies in the whole picture, in the target's pixels.
    pub tile_offset_px: Vec2,
    pub depth_of_field: DepthOfField,
}

impl Lens {
    pub fn new(
        camera: &Camera,
        projection: &Projection,
        transform: &GlobalTransform,
        depth_of_field: DepthOfField,
    ) -> Self {
        let tile = camera.sub_camera_view;
        let whole = tile.map(|tile| SubCameraView { offset: Vec2::ZERO, size: tile.full_size, ..tile });
        let [of_tile, of_whole] =
            [tile, whole].map(|part| Some(projection.get_clip_from_view_for_sub(&part?)));
        let area = camera.physical_viewport_rect().filter(|area| !area.is_empty());
        let area = area.unwrap_or(URect { min: UVec2::ZERO, max: FALLBACK_SIZE_PX });
        let scale = |tile: SubCameraView| area.height() as f32 / tile.size.y.max(1) as f32;
        Self {
            rotation: transform.rotation(),
            eye_offset: Vec3::ZERO,
            clip_from_view: of_tile.unwrap_or_else(|| projection.get_clip_from_view()),
            whole_clip_from_view: of_whole,
            area,
            depth_of_field,
            tile_offset_px: tile.map_or(Vec2::ZERO, |tile| tile.offset * scale(tile)),
        }
    }

    /// Takes offsets from an eye that is `offset` from an orthographic camera. Any other camera is its own eye.
    pub fn with_eye_at(self, offset: Vec3) -> Self {
        Self { eye_offset: if self.is_orthographic() { offset } else { Vec3::ZERO }, ..self }
    }

    /// With the jitter of Bevy's own temporal anti-aliasing.
    pub fn jittered(mut self, jitter: &TemporalJitter, size_px: UVec2) -> Self {
        jitter.jitter_projection(&mut self.clip_from_view, size_px.as_vec2());
        self
    }

    pub fn is_orthographic(&self) -> bool {
        self.clip_from_view.z_axis.w == 0.0
    }

    fn view_from_eye(&self) -> Mat4 {
        Mat4::from_quat(self.rotation.inverse()) * Mat4::from_translation(self.eye_offset)
    }

    /// Draws only a part of the area, which looks as it did.
    pub fn cropped(self, part: URect) -> Self {
        let area = self.area.intersect(part);
        if area.is_empty() || area == self.area {
            return self;
        }
        let (whole, part) = (self.area.as_rect(), area.as_rect());
        let shift = (whole.center() - part.center()) / part.half_size() * Vec2::new(1.0, -1.0);
        let crop = Mat4::from_translation(shift.extend(0.0))
            * Mat4::from_scale((whole.size() / part.size()).extend(1.0));
        let whole_clip_from_view = self.whole_clip_from_view.or(Some(self.clip_from_view));
        Self { clip_from_view: crop * self.clip_from_view, whole_clip_from_view, area, ..self }
    }

    pub fn forward(&self) -> Vec3 {
        self.rotation * Vec3::NEG_Z
    }

    /// Takes offsets from the eye along the world's axes.
    pub fn clip_from_eye(&self) -> Mat4 {
        self.clip_from_view * self.view_from_eye()
    }

    /// The same for the whole picture, if this camera draws only a part of it.
    pub fn whole_clip_from_eye(&self) -> Option<Mat4> {
        Some(self.whole_clip_from_view? * self.view_from_eye())
    }

    /// Takes a clip-space x and y to a ray along the world's axes, which ends one metre ahead.
    pub fn ray_from_clip(&self) -> Mat4 {
        if self.is_orthographic() {
            return Mat4::from_cols(Vec4::ZERO, Vec4::ZERO, Vec4::ZERO, self.forward().extend(1.0));
        }
        let Mat4 { x_axis, y_axis, z_axis, .. } = self.clip_from_view;
        let view_from_clip = Mat4::from_cols(
            Vec4::X / x_axis.x,
            Vec4::Y / y_axis.y,
            Vec4::ZERO,
            Vec4::new(z_axis.x / x_axis.x, z_axis.y / y_axis.y, -1.0, 1.0),
        );
        Mat4::from_quat(self.rotation) * view_from_clip
    }

    /// The depth buffer's value at the focus. It is proportional to 1 / distance.
    pub fn focus_depth(&self) -> f32 {
        self.clip_from_view.w_axis.z / self.depth_of_field.focus_m.max(1.0)
    }

    /// That of the whole picture, if this camera draws only a part of it.
    pub fn whole_height_px(&self) -> f32 {
        self.area.height() as f32
            * self.whole_clip_from_view.map_or(1.0, |whole| self.clip_from_view.y_axis.y / whole.y_axis.y)
    }

    pub fn pixel_angle_rad(&self) -> f32 {
        let height = 2.0 / self.clip_from_view.y_axis.y;
        let distance = if self.is_orthographic() { eye_distance_m(height) as f32 } else { 1.0 };
        height / distance / self.area.height() as f32
    }
}
