//! Questions about the ground, answered at once from the chunks that are loaded.

use bevy::ecs::system::SystemParam;
use bevy::math::{DVec2, DVec3};
use bevy::prelude::*;

use super::{loaded_chunk::LoadedChunk, messages::ChunkArea, streamer::Streamer};

/// The land on screen. Positions are world metres: see [`FloatingOrigin`](crate::engine::FloatingOrigin).
///
/// Answers are as fine as the land is drawn: 1 m cells near the camera, coarser far from it, and
/// `None` where nothing is loaded yet. While new land grows out of the old, they are of the new.
#[derive(SystemParam)]
pub struct Ground<'w> {
    streamer: Res<'w, Streamer>,
}

impl Ground<'_> {
    /// The height of the ground, under any water.
    pub fn height_at(&self, x: f64, z: f64) -> Option<f32> {
        self.streamer.quadtree().heights_at(DVec2::new(x, z)).map(|heights| heights.x)
    }

    /// The height of the water's surface, where the ground is under water.
    pub fn water_at(&self, x: f64, z: f64) -> Option<f32> {
        self.streamer
            .quadtree()
            .heights_at(DVec2::new(x, z))
            .filter(|heights| heights.y > heights.x)
            .map(|heights| heights.y)
    }

    /// Where a ray first meets the ground within `max_m` metres. It passes through water, and
    /// knows nothing of caves.
    pub fn raycast(&self, from: DVec3, direction: Vec3, max_m: f64) -> Option<DVec3> {
        self.streamer.quadtree().raycast(from, direction.as_dvec3().try_normalize()?, max_m)
    }

    /// About how many metres a point is from solid ground: negative inside it. Near the camera
    /// this knows the caves, where it is the distance to their walls; elsewhere it is the height
    /// above the ground.
    pub fn clearance_at(&self, point: DVec3) -> Option<f32> {
        self.streamer.quadtree().clearance(point).map(|metres| metres as f32)
    }

    /// The chunk that a [`ChunkLoaded`](super::ChunkLoaded) told of, unless it has gone since.
    pub fn chunk(&self, area: &ChunkArea) -> Option<LoadedChunk> {
        self.streamer.quadtree().get(area.key()).map(|chunk| LoadedChunk::new(chunk, self.streamer.terrain()))
    }

    /// Every loaded chunk, in no order.
    pub fn chunks(&self) -> impl Iterator<Item = LoadedChunk> {
        self.streamer.quadtree().chunks().map(|chunk| LoadedChunk::new(chunk, self.streamer.terrain()))
    }
}

#[cfg(feature = "explorer")]
impl Ground<'_> {
    /// How far the land in the next frame has grown towards the land that the other methods describe, from 0 to 1.
    pub(crate) fn grown_share(&self) -> f32 {
        self.streamer.growth().map_or(1.0, |growth| growth.share)
    }

    /// As `Region::curvature_per_m`, for the explorer's camera.
    pub(crate) fn curvature_per_m(&self, eye: DVec3) -> f64 {
        let far_m = super::lod::LodFocus::new(eye, self.streamer.terrain().world(), 0.0).far_m;
        self.streamer.region(eye.xz()).curvature_per_m(eye.y, far_m)
    }

    /// The ground that the explorer's camera shows in a direction, within `max_m` metres.
    pub(crate) fn seen_along(&self, eye: DVec3, direction: DVec3, max_m: f64) -> Option<DVec3> {
        self.streamer.quadtree().curved_raycast(eye, direction, max_m, self.curvature_per_m(eye))
    }

    /// The heights in that frame of the ground, and of the ground or the water on it.
    pub(crate) fn drawn_heights_at(&self, x: f64, z: f64) -> Option<[f64; 2]> {
        let heights = self.streamer.heights_at(DVec2::new(x, z), self.streamer.growth())?;
        Some([heights.x, heights.max_element()].map(f64::from))
    }

    /// The height of the tallest plant near a point, or of any that may stand there if they are not loaded.
    pub(crate) fn canopy_at(&self, x: f64, z: f64) -> f32 {
        use super::{chunk_plants::PLANT_LOD, lod::ChunkKey};
        let chunk = self.streamer.quadtree().get(ChunkKey::containing(PLANT_LOD, DVec2::new(x, z)));
        chunk.map_or_else(
            || crate::ecology::tallest_plant_m(self.streamer.terrain().world()),
            |chunk| chunk.plants.tallest_m,
        )
    }
}
