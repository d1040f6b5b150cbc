//! The keys and distance ranges of a CDLOD quadtree: continuous distance-dependent level of
//! detail (Strugar, 2010).
//!
//! LOD 0 is the finest, and the cells of LOD n are 2ⁿ m wide. A chunk of LOD n is selected within
//! `range(n)` of the eye, and geomorphs into its parent over the last part of that range.

use glam::{DQuat, DVec2, DVec3, EulerRot, Vec2Swizzles, Vec3Swizzles};

use crate::world::World;

/// Along the side of a chunk.
pub(crate) const CHUNK_CELLS: usize = 64;
pub(crate) const CHUNK_SAMPLES: usize = CHUNK_CELLS + 1;
/// A patch is a quadrant of a chunk, and the unit that is culled and drawn.
pub(crate) const PATCH_CELLS: usize = CHUNK_CELLS / 2;
/// The coarsest LOD, with 512 m cells.
pub(crate) const ROOT_LOD: u8 = 9;
/// The share of its range at which a chunk starts to geomorph.
pub(crate) const MORPH_START: f64 = 0.78;
/// The shortest range, in chunk widths, at which one LOD has finished morphing before the
/// next begins. Anything shorter leaves steps between LODs for the skirts to cover.
const SEAMLESS_RANGE: f64 = 2.8;
/// Ranges grow from `SEAMLESS_RANGE` at LOD 0 to their full length at this LOD. Finer chunks add
/// little to what the ground's shader draws.
const FULL_RANGE_LOD: f64 = 4.0;
/// The least range in chunk widths, so that caves load to 512 m, or to 1 km for the cutaway.
const CAVE_RANGE: f64 = 4.0;
const CUTAWAY_RANGE: f64 = 8.0;

/// How far the land reaches from sea level, and how much each metre of height adds.
const SEA_LEVEL_FAR_M: f64 = 56_000.0;
const FAR_BY_HEIGHT: f64 = 8.0;
/// From high up it grows as the horizon's distance does, with the root of the height, up to what the page table holds.
const FAR_BY_ROOT_OF_HEIGHT: f64 = 1200.0;
const MAX_FAR_M: f64 = 440_000.0;
/// Roots are loaded this long before they come into view, so that the edge never has a gap.
const ROOT_PRELOAD_M: f64 = 4000.0;
/// A lens's sector reaches this far past each side of its picture.
const SECTOR_MARGIN_RAD: f64 = 0.03;
/// Within a disc, no LOD reaches further than this many widths of its chunks.
const MAX_DISC_RANGE: f64 = 16.0;
/// A root has no parent, so its morph is put beyond any distance.
const NEVER_M: f64 = 1e12;

/// Names one square of the quadtree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ChunkKey {
    pub lod: u8,
    pub x: i32,
    pub z: i32,
}

impl ChunkKey {
    pub fn containing(lod: u8, point: DVec2) -> Self {
        let index = (point / chunk_size(lod)).floor().as_ivec2();
        Self { lod, x: index.x, z: index.y }
    }

    /// Metres between samples.
    pub fn cell(self) -> f64 {
        f64::from(1u32 << self.lod)
    }

    /// Metres along a side.
    pub fn size(self) -> f64 {
        chunk_size(self.lod)
    }

    /// The north-west corner.
    pub fn corner(self) -> DVec2 {
        DVec2::new(self.x.into(), self.z.into()) * self.size()
    }

    /// The quadrant that holds a point, or is nearest to it.
    pub fn quadrant_at(self, point: DVec2) -> usize {
        (point - self.corner()).cmpge(DVec2::splat(self.size() / 2.0)).bitmask() as usize
    }

    /// The chunk that refines a quadrant; there is none below LOD 0.
    pub fn child(self, quadrant: usize) -> Option<Self> {
        Some(Self {
            lod: self.lod.checked_sub(1)?,
            x: self.x * 2 + (quadrant % 2) as i32,
            z: self.z * 2 + (quadrant / 2) as i32,
        })
    }

    /// The box of the whole chunk between two heights.
    pub fn bounds(self, low: f32, high: f32) -> Bounds {
        Bounds::over(self.corner(), self.size(), low, high)
    }
}

/// A quadrant's north-west cell. Quadrants run north-west, north-east, south-west, south-east.
pub(crate) fn first_cell(quadrant: usize) -> [usize; 2] {
    [quadrant % 2 * PATCH_CELLS, quadrant / 2 * PATCH_CELLS]
}

fn chunk_size(lod: u8) -> f64 {
    f64::from((CHUNK_CELLS as u32) << lod)
}

/// An axis-aligned bounding box, in world metres.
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

    pub fn contains_centre_of(&self, other: &Self) -> bool {
        self.distance((other.min + other.max) / 2.0) == 0.0
    }

    /// To the furthest corner.
    pub fn greatest_distance(&self, point: DVec3) -> f64 {
        (point - self.min).abs().max((point - self.max).abs()).length()
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        point.distance(point.max(self.min).min(self.max))
    }
}

/// A cone of directions on the map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sector {
    pub heading: DVec2,
    /// To either side.
    pub half_angle_rad: f64,
}

impl Sector {
    /// What a lens sees that has this rotation, given the tangents of half its horizontal
    /// and vertical field of view. None if it sees all round.
    pub fn seen_by(rotation: DQuat, half_fov_tangents: DVec2) -> Option<Self> {
        // A rolled picture is taken as the level one around it.
        let (sine, cosine) = rotation.to_euler(EulerRot::YXZ).2.sin_cos();
        let half_fov_tangents = half_fov_tangents * cosine.abs() + half_fov_tangents.yx() * sine.abs();
        let forward = rotation * DVec3::NEG_Z;
        // How far ahead the picture's steepest edge reaches.
        let ahead = forward.xz().length() - half_fov_tangents.y * forward.y.abs();
        (ahead > 0.0).then(|| Self {
            heading: forward.xz().normalize(),
            half_angle_rad: half_fov_tangents.x.atan2(ahead) + SECTOR_MARGIN_RAD,
        })
    }

    fn intersects(&self, eye: DVec3, bounds: &Bounds) -> bool {
        let centre = (bounds.min + bounds.max).xz() / 2.0 - eye.xz();
        let radius = (bounds.max - bounds.min).xz().length() / 2.0;
        let distance = centre.length();
        distance <= radius
            || self.heading.angle_to(centre).abs() <= self.half_angle_rad + (radius / distance).asin()
    }
}

/// The land that is loaded around a point which no camera looks from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Disc {
    pub radius_m: f64,
    pub finest_lod: u8,
}

/// The point that LODs are selected around, and their ranges. Without a sector the heading does
/// not matter, so turning round loads nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LodFocus {
    pub eye: DVec3,
    /// Where the land ends.
    pub far_m: f64,
    /// The range of a distant LOD, in widths of its own chunks.
    lod_range: f64,
    /// The least range of any LOD but 0, in the same unit.
    min_lod_range: f64,
    /// Outside it, a still picture needs little detail.
    pub sector: Option<Sector>,
    /// What the camera faces is built first. It changes only the order.
    pub faced: Option<Sector>,
    /// Selection stops at this many chunks, and leaves out the finest.
    pub max_chunks: usize,
    /// Takes the place of the ranges. Such a selection is never drawn.
    pub disc: Option<Disc>,
}

impl LodFocus {
    pub fn new(eye: DVec3, world: &World, lod_range: f64) -> Self {
        let height_m = (eye.y - world.sea_level_m()).max(0.0);
        let far_m = (SEA_LEVEL_FAR_M
            + (FAR_BY_HEIGHT * height_m).min(FAR_BY_ROOT_OF_HEIGHT * height_m.sqrt()))
        .min(MAX_FAR_M);
        let min_lod_range = match (world.caves.enabled, world.cutaway.enabled) {
            (false, _) => SEAMLESS_RANGE,
            (true, false) => CAVE_RANGE,
            (true, true) => CUTAWAY_RANGE,
        };
        Self {
            eye,
            far_m,
            lod_range,
            min_lod_range,
            sector: None,
            faced: None,
            max_chunks: usize::MAX,
            disc: None,
        }
    }

    /// The same point in another world, whose sea and caves give other ranges.
    pub fn in_world(&self, world: &World) -> Self {
        Self {
            sector: self.sector,
            faced: self.faced,
            max_chunks: self.max_chunks,
            disc: self.disc,
            ..Self::new(self.eye, world, self.lod_range)
        }
    }

    /// Metres within which chunks of this LOD are selected.
    pub fn range(&self, lod: u8) -> f64 {
        let share = (f64::from(lod) / FULL_RANGE_LOD).min(1.0);
        let least = if lod == 0 { SEAMLESS_RANGE } else { self.min_lod_range };
        (SEAMLESS_RANGE + (self.lod_range - SEAMLESS_RANGE) * share).max(least) * chunk_size(lod)
    }

    /// The distances over which a LOD geomorphs into the next coarser one.
    pub fn morph_range(&self, lod: u8) -> [f64; 2] {
        let end = if lod == ROOT_LOD { NEVER_M } else { self.range(lod) };
        [end * MORPH_START, end]
    }

    /// Whether a chunk of `lod` is wanted in `bounds`. `slack` above 1 stretches the ranges.
    pub fn wants(&self, lod: u8, bounds: &Bounds, slack: f64) -> bool {
        let beside = self.eye.with_y(bounds.min.y);
        if let Some(disc) = self.disc {
            let range = disc.radius_m.min(MAX_DISC_RANGE * chunk_size(lod));
            return lod >= disc.finest_lod && bounds.distance(beside) <= range * slack;
        }
        if lod == ROOT_LOD {
            return bounds.distance(beside) < (self.far_m + ROOT_PRELOAD_M) * slack;
        }
        let unseen = self.sector.is_some_and(|sector| !sector.intersects(self.eye, bounds));
        let range = if unseen { SEAMLESS_RANGE * chunk_size(lod) } else { self.range(lod) };
        bounds.distance(self.eye) < range * slack
    }

    pub fn faces(&self, bounds: &Bounds) -> bool {
        self.faced.is_none_or(|sector| sector.intersects(self.eye, bounds))
    }

    /// The coarsest chunks, which together cover the view.
    pub fn roots(&self) -> impl Iterator<Item = ChunkKey> + use<> {
        let focus = *self;
        let centre = ChunkKey::containing(ROOT_LOD, self.eye.xz());
        let far_m = self.disc.map_or(self.far_m, |disc| disc.radius_m.min(MAX_FAR_M));
        let reach = (far_m / centre.size()) as i32 + 2;
        (-reach..=reach)
            .flat_map(move |z| {
                (-reach..=reach).map(move |x| ChunkKey { x: centre.x + x, z: centre.z + z, ..centre })
            })
            .filter(move |key| focus.wants(ROOT_LOD, &key.bounds(0.0, 0.0), 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lod_finishes_morphing_before_the_next_begins() {
        for lod_range in [0.0, 3.0, 6.0, 12.0] {
            let focus = LodFocus::new(DVec3::ZERO, &World::default(), lod_range);
            for lod in 0..ROOT_LOD {
                let farthest_vertex = focus.range(lod) + chunk_size(lod) * 2f64.sqrt();
                assert!(farthest_vertex < focus.morph_range(lod + 1)[0], "{lod_range} {lod}");
            }
        }
    }

    #[test]
    fn the_roots_cover_the_view_at_negative_and_huge_coordinates() {
        for eye in [DVec3::new(-5.0, 10.0, -70_000.0), DVec3::new(1e9, 9000.0, -1e9)] {
            let focus = LodFocus::new(eye, &World::default(), 4.0);
            let roots: Vec<_> = focus.roots().collect();
            assert!(focus.far_m >= 30_000.0);
            for degrees in 0..360 {
                let edge = eye.xz() + DVec2::from_angle(f64::from(degrees).to_radians()) * focus.far_m;
                assert!(roots.contains(&ChunkKey::containing(ROOT_LOD, edge)));
            }
        }
    }
}
