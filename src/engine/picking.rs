//! A backend for Bevy's picking, which casts each pointer's ray at the loaded land.

use bevy::{
    math::DVec3,
    picking::{
        PickingSystems,
        backend::{HitData, PointerHits, ray::RayMap},
    },
    prelude::*,
};

use super::{
    camera::TerrainCamera,
    origin::FloatingOrigin,
    streaming::{Streamer, quadtree::Quadtree},
};

/// Further than any land is loaded.
const MAX_DISTANCE_M: f64 = 2.0e6;
/// The normal is measured over twice this.
const NORMAL_STEP_M: f64 = 0.1;

/// Marks the one entity that stands for the land in Bevy's picking. Observe it for `Pointer` events, or give it
/// `Pickable::IGNORE`. A hit passes through water and plants, and enters caves.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct TerrainSurface;

pub(super) fn plugin(app: &mut App) {
    app.world_mut().spawn((TerrainSurface, Name::new("Terrain")));
    app.register_type::<TerrainSurface>().add_systems(
        PreUpdate,
        report_hits.in_set(PickingSystems::Backend).run_if(resource_exists::<RayMap>),
    );
}

fn report_hits(
    rays: Res<RayMap>,
    (streamer, origin): (Res<Streamer>, Res<FloatingOrigin>),
    surface: Single<Entity, With<TerrainSurface>>,
    cameras: Query<&Camera, With<TerrainCamera>>,
    mut hits: MessageWriter<PointerHits>,
) {
    let land = streamer.quadtree();
    hits.write_batch(rays.iter().filter_map(|(id, ray)| {
        let (camera, from) = (cameras.get(id.camera).ok()?, origin.to_world(ray.origin));
        let point = land.solid_raycast(from, ray.direction.as_dvec3(), MAX_DISTANCE_M)?;
        let depth = point.distance(from) as f32;
        let hit = HitData::new(id.camera, depth, Some(origin.to_local(point)), normal_at(land, point));
        // A camera inside the ground sees through it, and so should its pointer.
        (depth > 0.0).then(|| PointerHits::new(id.pointer, vec![(*surface, hit)], camera.order as f32))
    }));
}

fn normal_at(land: &Quadtree, point: DVec3) -> Option<Vec3> {
    let rise = |axis: DVec3| {
        Some(land.clearance(point + axis * NORMAL_STEP_M)? - land.clearance(point - axis * NORMAL_STEP_M)?)
    };
    DVec3::new(rise(DVec3::X)?, rise(DVec3::Y)?, rise(DVec3::Z)?).as_vec3().try_normalize()
}
