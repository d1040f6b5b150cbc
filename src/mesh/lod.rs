//! The quadtree of chunks, and the distances at which each level is wanted.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::world::World;

/// Cells along the side of a chunk. It has one more sample than that.
pub(crate) const CHUNK_CELLS: usize = 64;
/// The coarsest level: 512 m cells. Level 0 has 1 m cells.
pub(crate) const ROOT_LEVEL: u8 = 9;
/// The share of its range at which a chunk starts to turn into its parent.
const MORPH_START: f64 = 0.78;
/// The shortest range, in chunk widths, at which one level has finished morphing before the
/// next begins. Anything shorter leaves steps between levels for the skirts to cover.
const SEAMLESS_RANGE: f64 = 2.8;

/// Names one square of the quadtree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ChunkKey {
    pub level: u8,
    pub x: i32,
    pub z: i32,
}

impl ChunkKey {
    pub fn containing(level: u8, point: DVec2) -> Self {
        let index = (point / chunk_size(level)).floor().as_ivec2();
        Self { level, x: index.x, z: index.y }
    }

    /// Metres between samples.
    pub fn cell(self) -> f64 {
        f64::from(1u32 << self.level)
    }

    /// Metres along a side.
    pub fn size(self) -> f64 {
        chunk_size(self.level)
    }

    /// The north-west corner.
    pub fn corner(self) -> DVec2 {
        DVec2::new(self.x.into(), self.z.into()) * self.size()
    }

    /// The chunk that refines a quadrant; there is none below level 0.
    pub fn child(self, quadrant: usize) -> Option<Self> {
        Some(Self {
            level: self.level.checked_sub(1)?,
            x: self.x * 2 + (quadrant % 2) as i32,
            z: self.z * 2 + (quadrant / 2) as i32,
        })
    }

    /// The box of the whole chunk between two heights.
    pub fn bounds(self, low: f32, high: f32) -> Bounds {
        Bounds::over(self.corner(), self.size(), low, high)
    }
}

fn chunk_size(level: u8) -> f64 {
    f64::from((CHUNK_CELLS as u32) << level)
}

/// A box in world metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub fn over(corner: DVec2, size: f64, low: f32, high: f32) -> Self {
        Self {
            min: DVec3::new(corner.x, low.into(), corner.y),
            max: DVec3::new(corner.x + size, high.into(), corner.y + size),
        }
    }

    /// Whether the other's middle lies in this box.
    pub fn holds(&self, other: &Self) -> bool {
        self.distance((other.min + other.max) / 2.0) == 0.0
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        point.distance(point.max(self.min).min(self.max))
    }
}

/// A cone of directions on the map, outside which a still picture needs little detail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sector {
    pub heading: DVec2,
    /// Radians to either side.
    pub half_angle: f64,
}

impl Sector {
    fn touches(&self, eye: DVec3, bounds: &Bounds) -> bool {
        let centre = (bounds.min + bounds.max).xz() / 2.0 - eye.xz();
        let radius = (bounds.max - bounds.min).xz().length() / 2.0;
        let distance = centre.length();
        distance <= radius
            || self.heading.angle_to(centre).abs() <= self.half_angle + (radius / distance).asin()
    }
}

/// Where detail is wanted. It does not depend on the heading, so turning round changes nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Focus {
    pub eye: DVec3,
    /// How far the land reaches, in metres.
    pub view_distance: f64,
    /// How far a distant level reaches, in widths of its own chunks.
    pub detail: f64,
    /// The least that any level but the finest reaches, likewise.
    least_detail: f64,
    pub sector: Option<Sector>,
}

impl Focus {
    pub fn new(eye: DVec3, world: &World, detail: f64) -> Self {
        let view_distance = (56_000.0 + 8.0 * (eye.y - world.sea_level_m()).max(0.0)).min(200_000.0);
        // Caves come with the chunks of 128 m: to 512 m, or to 1 km for a cutaway.
        let least_detail = match (world.caves.enabled, world.cutaway.enabled) {
            (false, _) => SEAMLESS_RANGE,
            (true, false) => 4.0,
            (true, true) => 8.0,
        };
        Self { eye, view_distance, detail, least_detail, sector: None }
    }

    /// Metres within which chunks of this level are drawn. The finest levels hold little that
    /// the ground's shader does not supply, so they reach less far.
    pub fn range(&self, level: u8) -> f64 {
        let share = (f64::from(level) / 4.0).min(1.0);
        let least = if level == 0 { SEAMLESS_RANGE } else { self.least_detail };
        (SEAMLESS_RANGE + (self.detail - SEAMLESS_RANGE) * share).max(least) * chunk_size(level)
    }

    /// The distances over which a level turns into the one above it.
    pub fn morph_range(&self, level: u8) -> [f64; 2] {
        let end = if level == ROOT_LEVEL { 1e12 } else { self.range(level) };
        [end * MORPH_START, end]
    }

    /// Whether a chunk of `level` is wanted in `bounds`. `slack` above 1 stretches the ranges.
    pub fn wants(&self, level: u8, bounds: &Bounds, slack: f64) -> bool {
        if level == ROOT_LEVEL {
            let beside = self.eye.with_y(bounds.min.y);
            // Loaded before they come into view, so that the edge never has a gap.
            return bounds.distance(beside) < (self.view_distance + 4000.0) * slack;
        }
        let unseen = self.sector.is_some_and(|sector| !sector.touches(self.eye, bounds));
        let range = if unseen { SEAMLESS_RANGE * chunk_size(level) } else { self.range(level) };
        bounds.distance(self.eye) < range * slack
    }

    /// The coarsest chunks, which together cover the view.
    pub fn roots(&self) -> impl Iterator<Item = ChunkKey> + use<> {
        let focus = *self;
        let centre = ChunkKey::containing(ROOT_LEVEL, self.eye.xz());
        let reach = (self.view_distance / centre.size()) as i32 + 2;
        (-reach..=reach)
            .flat_map(move |z| {
                (-reach..=reach).map(move |x| ChunkKey { x: centre.x + x, z: centre.z + z, ..centre })
            })
            .filter(move |key| focus.wants(ROOT_LEVEL, &key.bounds(0.0, 0.0), 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_finishes_morphing_before_the_next_begins() {
        for detail in [0.0, 3.0, 6.0, 12.0] {
            let focus = Focus::new(DVec3::ZERO, &World::default(), detail);
            for level in 0..ROOT_LEVEL {
                let farthest_vertex = focus.range(level) + chunk_size(level) * 2f64.sqrt();
                assert!(farthest_vertex < focus.morph_range(level + 1)[0], "{detail} {level}");
            }
        }
    }

    #[test]
    fn the_roots_cover_the_view_at_negative_and_huge_coordinates() {
        for eye in [DVec3::new(-5.0, 10.0, -70_000.0), DVec3::new(1e9, 9000.0, -1e9)] {
            let focus = Focus::new(eye, &World::default(), 4.0);
            let roots: Vec<_> = focus.roots().collect();
            assert!(focus.view_distance >= 30_000.0);
            for degrees in 0..360 {
                let edge =
                    eye.xz() + DVec2::from_angle(f64::from(degrees).to_radians()) * focus.view_distance;
                assert!(roots.contains(&ChunkKey::containing(ROOT_LEVEL, edge)));
            }
        }
    }
}
