//! The exported ground and water between their samples, which plants, roads and rivers must lie on.

use glam::{DVec2, I64Vec2, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::{
    engines::Engine,
    model::{Part, cell_levels},
    plan::Plan,
};
use crate::erosion::Overlay;
use crate::terrain::{Cancel, Cancelled, Grid, Relief, Terrain};

/// Places are looked up in squares of this many cells, and only squares that hold one are sampled.
const SQUARE_CELLS: i64 = 128;
/// A mesh's triangles are sorted into squares of this many.
const BUCKET_CELLS: f32 = 3.0;

/// How a cell is filled between its four samples.
#[derive(Clone, Copy)]
pub(super) enum Facets {
    /// For an unknown reader. It lies halfway between the other two, at worst.
    Bilinear,
    /// Two triangles, which meet from the north-east to the south-west, as in our meshes.
    FromNorthEast,
    FromNorthWest,
}

impl Facets {
    /// `corners` are the north-west, south-west, north-east and south-east one. `at` is in cells from the first.
    fn interpolate(self, corners: [f32; 4], at: Vec2) -> f32 {
        let [north_west, south_west, north_east, south_east] = corners;
        let twist_share = match self {
            Self::Bilinear => at.x * at.y,
            Self::FromNorthEast => (at.x + at.y - 1.0).max(0.0),
            Self::FromNorthWest => at.min_element(),
        };
        let twist = (south_east - south_west) - (north_east - north_west);
        north_west
            + ((north_east - north_west) * at.x + (south_west - north_west) * at.y + twist * twist_share)
    }
}

/// What there is at one place.
#[derive(Clone, Copy, Default)]
pub(super) struct Footing {
    pub(super) ground_m: f32,
    /// The water's surface, or the ground where it is dry.
    pub(super) surface_m: f32,
    /// Whether a stream would show here: it is no lake, sea or glacier.
    pub(super) is_open_land: bool,
}

pub(super) struct Ground<'a> {
    pub(super) terrain: &'a Terrain,
    pub(super) area: Grid,
    facets: Facets,
    /// A mesh that is no plain grid of the samples.
    mesh: Option<MeshTop>,
}

impl<'a> Ground<'a> {
    /// `mesh` is the tile's own, if it is simplified or has walls.
    pub(super) fn new(plan: &'a Plan, area: Grid, mesh: Option<Part>) -> Self {
        let mesh = mesh.map(|mesh| MeshTop::new(mesh, &area));
        Self {
            terrain: &plan.terrain,
            area,
            facets: plan.request.engine.map_or(Facets::Bilinear, Engine::facets),
            mesh,
        }
    }

    /// The ground's triangles meet where a place in cells, dotted with one of these, is a whole number.
    pub(super) fn crease_normals(&self) -> [DVec2; 3] {
        let south = if matches!(self.facets, Facets::FromNorthWest) { -1.0 } else { 1.0 };
        [DVec2::X, DVec2::Y, DVec2::new(1.0, south)]
    }

    /// One for each of the places, which are in the world's metres.
    pub(super) fn footings(&self, places: &[DVec2], cancel: &Cancel) -> Result<Vec<Footing>, Cancelled> {
        let origin = DVec2::from(self.area.origin());
        let in_cells = |index: usize| (places[index] - origin) / self.area.cell();
        let cell_of = |index: usize| in_cells(index).floor().as_i64vec2();
        let square_of = |index: &usize| cell_of(*index).div_euclid(I64Vec2::splat(SQUARE_CELLS)).to_array();
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by_cached_key(square_of);
        let squares = order.par_chunk_by(|a, b| square_of(a) == square_of(b)).map(|square| {
            let cells = || square.iter().map(|&index| cell_of(index));
            let first = cells().fold(I64Vec2::MAX, I64Vec2::min);
            let size = (cells().fold(first, I64Vec2::max) - first + 2).as_usizevec2();
            let relief = self.terrain.relief(&self.area.window(first.x, first.y, size.x, size.y), cancel)?;
            let footing = |&index: &usize| {
                let cell = (cell_of(index) - first).as_usizevec2();
                let corners = [0, size.x, 1, size.x + 1].map(|step| cell.y * size.x + cell.x + step);
                let on_mesh =
                    self.mesh.as_ref().and_then(|mesh| mesh.height((places[index] - origin).as_vec2()));
                self.footing(&relief, corners, in_cells(index).fract_gl().as_vec2(), on_mesh)
            };
            Ok(square.iter().map(footing).collect())
        });
        let squares: Vec<Vec<Footing>> = squares.collect::<Result<_, _>>()?;
        let mut footings = vec![Footing::default(); places.len()];
        order
            .iter()
            .zip(squares.into_iter().flatten())
            .for_each(|(&index, footing)| footings[index] = footing);
        Ok(footings)
    }

    fn footing(&self, relief: &Relief, corners: [usize; 4], at: Vec2, on_mesh: Option<f32>) -> Footing {
        let ground_m =
            on_mesh.unwrap_or_else(|| self.facets.interpolate(corners.map(|k| relief.height[k]), at));
        let water_m =
            cell_levels(relief, corners).map(|levels| Facets::FromNorthEast.interpolate(levels, at));
        let nearest = corners[2 * usize::from(at.x > 0.5) + usize::from(at.y > 0.5)];
        let is_sea = relief.water_depth(nearest) > 0.0
            && relief.water_level[nearest] <= self.terrain.world().sea_level_m() as f32;
        Footing {
            ground_m,
            surface_m: water_m.map_or(ground_m, |water_m| water_m.max(ground_m)),
            is_open_land: !is_sea
                && !relief.is_lake(nearest)
                && relief.overlays.at(Overlay::Ice, nearest) < 0.5,
        }
    }
}

/// Finds the highest surface of a mesh over a place.
struct MeshTop {
    mesh: Part,
    bucket_m: f32,
    /// Columns and rows.
    size: [usize; 2],
    /// The numbers of the triangles that face up and may lie over each.
    buckets: Vec<Vec<u32>>,
}

impl MeshTop {
    fn new(mesh: Part, area: &Grid) -> Self {
        let size = [area.width(), area.height()].map(|samples| (samples as f32 / BUCKET_CELLS) as usize + 1);
        let bucket_m = BUCKET_CELLS * area.cell() as f32;
        let mut top = Self { mesh, bucket_m, size, buckets: vec![Vec::new(); size[0] * size[1]] };
        for triangle in 0..(top.mesh.indices.len() / 3) as u32 {
            let [a, b, c] = top.corners(triangle).map(Vec3::xz);
            if (c - a).perp_dot(b - a) > 0.0 {
                let [[west, north], [east, south]] =
                    [a.min(b).min(c), a.max(b).max(c)].map(|at| top.bucket(at));
                for row in north..=south {
                    (west..=east).for_each(|column| top.buckets[row * size[0] + column].push(triangle));
                }
            }
        }
        top
    }

    fn corners(&self, triangle: u32) -> [Vec3; 3] {
        [0, 1, 2].map(|k| self.mesh.positions[self.mesh.indices[3 * triangle as usize + k] as usize].into())
    }

    fn bucket(&self, place: Vec2) -> [usize; 2] {
        [0, 1].map(|axis| ((place[axis] / self.bucket_m) as usize).min(self.size[axis] - 1))
    }

    /// None beside the mesh.
    fn height(&self, place: Vec2) -> Option<f32> {
        let height = |&triangle: &u32| {
            let corners = self.corners(triangle);
            let [a, b, c] = corners.map(|corner| corner.xz() - place);
            let weights = Vec3::new(c.perp_dot(b), a.perp_dot(c), b.perp_dot(a));
            let heights = Vec3::from(corners.map(|corner| corner.y));
            (weights.min_element() >= 0.0).then(|| (weights / weights.element_sum()).dot(heights))
        };
        let [column, row] = self.bucket(place);
        self.buckets[row * self.size[0] + column]
            .iter()
            .filter_map(height)
            .filter(|metres| metres.is_finite())
            .reduce(f32::max)
    }
}
