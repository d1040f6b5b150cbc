//! A picture is drawn in tiles, to bound memory and each frame's time.
//!
//! They must all have one exposure and one bloom. So a preview of each face is drawn first, and only measured.

use bevy::{
    camera::{ManualTextureViewHandle, RenderTarget, SubCameraView},
    prelude::*,
};

use super::{
    readback::{PIXEL_BYTES, TileTarget},
    shot::{Face, Shot},
};
use crate::engine::{
    depth_of_field::{DepthOfField, MAX_RADIUS_GAIN},
    temporal::{Metering, STILL_SCALE, Temporal},
};

pub(super) const MAX_TILE_PX: UVec2 = UVec2::new(1280, 720);
const MAX_PREVIEW_PX: Vec2 = Vec2::new(320.0, 180.0);
/// A pixel takes samples from its neighbours, whose clouds are enlarged from theirs.
const FILTER_APRON_PX: u32 = 2;
/// Waves shift a mirrored tree by up to this share of the picture's height.
pub(crate) const MAX_RIPPLE_SHIFT: f32 = 0.012;
/// Ambient occlusion reads this share of it around a pixel.
pub(crate) const OCCLUSION_REACH: f32 = 0.035;
const TARGET: ManualTextureViewHandle = ManualTextureViewHandle(0);

#[derive(Clone, Copy)]
pub(super) struct Tile {
    /// An index into the shot's faces.
    face_index: usize,
    face: Face,
    /// That of the face, or less for a preview.
    whole_size: UVec2,
    metering: Metering,
    /// Empty for a preview.
    kept: URect,
    /// With an apron, from which filters and blur spread into the tile.
    drawn: URect,
}

pub(super) fn tiles_of(shot: &Shot, max_size: UVec2) -> Vec<Tile> {
    let faces = || shot.faces().into_iter().enumerate();
    let has_occlusion = shot.quality.settings().has_screen_occlusion;
    let reach = MAX_RIPPLE_SHIFT.max(OCCLUSION_REACH * f32::from(has_occlusion));
    let mut tiles: Vec<_> =
        faces().flat_map(|(index, face)| Tile::all_of(index, face, max_size, reach)).collect();
    if let [only] = &mut tiles[..] {
        only.metering = Metering::Measures(1.0);
        return tiles;
    }
    faces().map(|(index, face)| Tile::preview_of(index, face)).chain(tiles).collect()
}

/// Black RGB pixels for each of a shot's faces.
pub(super) fn blank_faces(shot: &Shot) -> Vec<Vec<u8>> {
    shot.faces().iter().map(|face| vec![0; face.size.element_product() as usize * PIXEL_BYTES]).collect()
}

impl Tile {
    /// `reach` is the share of the face's height around a pixel that the scene's passes read.
    fn all_of(face_index: usize, face: Face, max_size: UVec2, reach: f32) -> impl Iterator<Item = Self> {
        let blur = DepthOfField::of(&face.view, face.size.y as f32);
        let apron = UVec2::splat(
            (MAX_RADIUS_GAIN * blur.horizon_radius_px + reach * face.size.y as f32).ceil() as u32
                + FILTER_APRON_PX,
        );
        let starts = move |axis: usize| (0..face.size[axis]).step_by(max_size[axis] as usize);
        starts(1).flat_map(move |top| starts(0).map(move |left| UVec2::new(left, top))).map(move |min| {
            let kept = URect { min, max: (min + max_size).min(face.size) };
            let drawn = URect { min: min.saturating_sub(apron), max: (kept.max + apron).min(face.size) };
            let [min, max] = [drawn.min, drawn.max].map(|corner| corner.as_vec2() / face.size.as_vec2());
            let metering = Metering::Keeps(Rect { min, max });
            Self { face_index, face, whole_size: face.size, metering, kept, drawn }
        })
    }

    /// The exposure becomes the mean of this face's and of those before it.
    fn preview_of(face_index: usize, face: Face) -> Self {
        let scale = (MAX_PREVIEW_PX / face.size.as_vec2()).min_element().min(1.0);
        let whole_size = (face.size.as_vec2() * scale).round().as_uvec2().max(UVec2::ONE);
        let metering = Metering::Measures(1.0 / (face_index + 1) as f32);
        let drawn = URect { min: UVec2::ZERO, max: whole_size };
        Self { face_index, face, whole_size, metering, kept: URect::default(), drawn }
    }

    /// Makes a camera draw one of the passes that the tile is the mean of.
    pub fn pass(&self, shot: &Shot, pass: u32) -> Temporal {
        let is_last = pass + 1 == shot.passes();
        Temporal {
            scale: Some(STILL_SCALE as f32),
            still_pass: Some([pass, shot.passes()]),
            metering: if is_last { self.metering } else { Metering::Keeps(Rect::default()) },
            ..default()
        }
    }

    /// Makes a camera draw the first pass of this tile in the coming frames.
    pub fn expose(&self, shot: &Shot, world: &mut World, camera: Entity) -> TileTarget {
        let target = TileTarget::new(world.resource(), self.drawn.size());
        let blur = DepthOfField::of(&self.face.view, self.whole_size.y as f32);
        world.entity_mut(camera).insert((shot.aim(&self.face), blur, self.pass(shot, 0)));
        let part = SubCameraView {
            full_size: self.whole_size,
            offset: self.drawn.min.as_vec2(),
            size: self.drawn.size(),
        };
        open_shutter(world, camera, &target, Some(part));
        target
    }

    /// Copies what was drawn, less its apron, into its face.
    pub fn paste(&self, drawn: &[u8], faces: &mut [Vec<u8>]) {
        let start = |at: UVec2, width: u32| (at.y as usize * width as usize + at.x as usize) * PIXEL_BYTES;
        let row_bytes = self.kept.width() as usize * PIXEL_BYTES;
        for row in self.kept.min.y..self.kept.max.y {
            let at = self.kept.min.with_y(row);
            faces[self.face_index][start(at, self.face.size.x)..][..row_bytes]
                .copy_from_slice(&drawn[start(at - self.drawn.min, self.drawn.width())..][..row_bytes]);
        }
    }
}

/// Makes a camera draw its picture, or a part of it, into `target`.
pub(super) fn open_shutter(
    world: &mut World,
    camera: Entity,
    target: &TileTarget,
    part: Option<SubCameraView>,
) {
    world.resource_mut::<ManualTextureViews>().insert(TARGET, target.view());
    let mut camera = world.entity_mut(camera);
    camera.insert(RenderTarget::TextureView(TARGET));
    if let Some(mut camera) = camera.get_mut::<Camera>() {
        (camera.is_active, camera.sub_camera_view) = (true, part);
    }
}

/// Stops a camera from drawing.
pub(super) fn close_shutter(world: &mut World, camera: Entity) {
    if let Some(mut camera) = world.get_mut::<Camera>(camera) {
        camera.is_active = false;
    }
}
