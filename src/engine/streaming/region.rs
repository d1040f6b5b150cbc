//! The lie of the land around a point. Clouds, mist and the curve of the horizon are set by it.

use glam::{DVec2, FloatExt, IVec2};

use super::{
    chunk::Chunk,
    lod::{CHUNK_CELLS, CHUNK_SAMPLES, ChunkKey, ROOT_LOD},
};

/// The radius of each mean, and the cells of a root chunk between its samples.
const WIDE: (f64, i32) = (24_000.0, 8);
const NEAR: (f64, i32) = (10_000.0, 3);
/// Valley floors lie this many standard deviations below the mean.
const FLOOR_DEVIATIONS: f64 = 1.1;
const EARTH_RADIUS_M: f64 = 6.371e6;
/// The horizon lies within this share of the way to the land's edge, which it hides.
const HORIZON_SHARE: f64 = 0.88;

/// Heights of the ground, or of the water on it. They change smoothly from place to place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub mean_m: f32,
    pub valley_floor_m: f32,
}

impl Region {
    /// None if `root` has no chunk near the point.
    pub fn around<'a>(point: DVec2, root: impl Fn(ChunkKey) -> Option<&'a Chunk>) -> Option<Self> {
        let ([wide_m, _], [near_m, deviation_m]) =
            (moments(point, WIDE, &root)?, moments(point, NEAR, &root)?);
        Some(Self { mean_m: wide_m as f32, valley_floor_m: (near_m - FLOOR_DEVIATIONS * deviation_m) as f32 })
    }

    pub fn lerp(self, other: Self, share: f32) -> Self {
        Self {
            mean_m: self.mean_m.lerp(other.mean_m, share),
            valley_floor_m: self.valley_floor_m.lerp(other.valley_floor_m, share),
        }
    }

    /// Land at a distance d on the map is drawn lower by this times d². That is the Earth's curve, until the Earth's
    /// horizon would lie beyond `far_m`.
    pub fn curvature_per_m(self, eye_m: f64, far_m: f64) -> f64 {
        (0.5 / EARTH_RADIUS_M).max((eye_m - f64::from(self.mean_m)) / (HORIZON_SHARE * far_m).powi(2))
    }
}

/// The mean and the standard deviation, with weights that fall to 0 at the radius.
fn moments<'a>(
    point: DVec2,
    (radius_m, stride): (f64, i32),
    root: &impl Fn(ChunkKey) -> Option<&'a Chunk>,
) -> Option<[f64; 2]> {
    let step_m = f64::from(stride << ROOT_LOD);
    let [first, last] = [-radius_m, radius_m].map(|offset| ((point + offset) / step_m).round().as_ivec2());
    let (mut weights, mut sum, mut squares) = (0.0, 0.0, 0.0);
    let mut found = (None, None);
    for node in (first.y..=last.y).flat_map(|z| (first.x..=last.x).map(move |x| IVec2::new(x, z))) {
        let place = node.as_dvec2() * step_m;
        let weight = 1.0 - place.distance_squared(point) / (radius_m * radius_m);
        let key = ChunkKey::containing(ROOT_LOD, place);
        if found.0 != Some(key) {
            found = (Some(key), root(key));
        }
        if let Some(chunk) = found.1.filter(|_| weight > 0.0) {
            let cell = (node * stride).rem_euclid(IVec2::splat(CHUNK_CELLS as i32));
            let [ground, water] = chunk.heights[cell.y as usize * CHUNK_SAMPLES + cell.x as usize];
            let (height, weight) = (f64::from(ground.max(water)), weight * weight);
            (weights, sum, squares) =
                (weights + weight, sum + weight * height, squares + weight * height * height);
        }
    }
    let mean = sum / weights;
    (weights > 0.0).then(|| [mean, (squares / weights - mean * mean).max(0.0).sqrt()])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cancel, Terrain, World};

    #[test]
    fn a_region_changes_slowly_across_the_borders_of_chunks_and_its_valleys_lie_below_its_mean() {
        let terrain = Terrain::new(World::preset("classic").unwrap()).unwrap();
        let keys = [[-1, -1], [0, -1], [-1, 0], [0, 0]].map(|[x, z]| ChunkKey { lod: ROOT_LOD, x, z });
        let roots = keys.map(|key| Chunk::build(&terrain, key, &Cancel::new()).unwrap());
        let at = |step: i32| {
            let point = DVec2::new(f64::from(step) * 20.0, 700.0);
            Region::around(point, |key| roots.iter().find(|root| root.key == key)).unwrap()
        };
        for (here, next) in (-200..200).map(|step| (at(step), at(step + 1))) {
            assert!(
                (here.mean_m - next.mean_m).abs() < 0.5
                    && (here.valley_floor_m - next.valley_floor_m).abs() < 1.5
            );
            assert!(here.valley_floor_m < here.mean_m);
        }
    }

    #[test]
    fn the_curve_is_the_earths_near_the_ground_and_hides_the_lands_edge_from_high_up() {
        let region = Region { mean_m: 500.0, valley_floor_m: 0.0 };
        assert_eq!(region.curvature_per_m(600.0, 60e3), 0.5 / EARTH_RADIUS_M);
        let horizon_m = (100e3 / region.curvature_per_m(100.5e3, 400e3)).sqrt();
        assert!((300e3..400e3).contains(&horizon_m), "{horizon_m}");
    }
}
