//! Straight pieces of streams, and the cells of a raster that lie near them.

use fearless_simd::{f32x8, prelude::*};
use glam::Vec2;

use crate::noise::math::{max, min};

/// The cells in a [`Run`]. Most stamps are narrower than this.
const LANES: usize = 8;

/// Some cells of a row that lie near a segment, one in each lane of a vector.
/// The compiler does not vectorise loops this short by itself.
#[derive(Clone, Copy)]
pub(super) struct Run<S: Simd> {
    start: usize,
    /// The share of the way along at the nearest point, and the distance to it.
    share: f32x8<S>,
    pub(super) distance: f32x8<S>,
}

impl<S: Simd> Run<S> {
    #[inline(always)]
    pub(super) fn read<V: SimdBase<S>>(&self, raster: &[V::Element]) -> V {
        V::from_slice(self.share.simd, &raster[self.start..self.start + LANES])
    }

    #[inline(always)]
    pub(super) fn write<V: SimdBase<S>>(&self, raster: &mut [V::Element], values: V) {
        values.store_slice(&mut raster[self.start..self.start + LANES]);
    }

    #[inline(always)]
    pub(super) fn add(&self, raster: &mut [f32], values: f32x8<S>) {
        self.write(raster, self.read::<f32x8<S>>(raster) + values);
    }

    /// Lowers the cells within `radius` to `values`.
    #[inline(always)]
    pub(super) fn lower(&self, raster: &mut [f32], radius: f32, values: f32x8<S>) {
        self.write(raster, self.read::<f32x8<S>>(raster).min(self.within(radius, values, f32::MAX)));
    }

    /// Raises the cells within `radius` to `values`.
    #[inline(always)]
    pub(super) fn raise(&self, raster: &mut [f32], radius: f32, values: f32x8<S>) {
        self.write(raster, self.read::<f32x8<S>>(raster).max(self.within(radius, values, f32::MIN)));
    }

    /// `values` within `radius`, and `beyond` elsewhere. Selecting a cell's old value instead would compile
    /// to a masked store, which is slow on AMD's processors.
    #[inline(always)]
    fn within(&self, radius: f32, values: f32x8<S>, beyond: f32) -> f32x8<S> {
        self.distance.simd_lt(radius).select(values, f32x8::splat(self.share.simd, beyond))
    }

    /// A quantity at the nearest point, from its values at the segment's ends.
    #[inline(always)]
    pub(super) fn along(&self, from: f32, to: f32) -> f32x8<S> {
        self.share * (to - from) + from
    }

    /// A smoothstep from 0 at the distance `outer` to 1 at `inner`.
    #[inline(always)]
    pub(super) fn nearness(&self, outer: f32, inner: f32) -> f32x8<S> {
        let t = ((self.distance - outer) * (1.0 / (inner - outer))).max(0.0).min(1.0);
        t * t * (3.0 - t * 2.0)
    }
}

/// A straight line between two places, for finding the nearest point on it.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    start: Vec2,
    along: Vec2,
    /// `along` over its length squared.
    projector: Vec2,
}

impl Segment {
    #[inline(always)]
    pub(super) fn new(start: Vec2, end: Vec2) -> Self {
        let along = end - start;
        Self { start, along, projector: along / max(along.length_squared(), 1.0e-12) }
    }

    /// The least and the greatest corner of the box that holds everything within `margin`.
    #[inline(always)]
    pub(super) fn bounds(&self, margin: f32) -> [Vec2; 2] {
        let end = self.start + self.along;
        [self.start.min(end) - margin, self.start.max(end) + margin]
    }

    /// The share of the way along at the nearest point, and the distance to it.
    #[inline(always)]
    pub(super) fn nearest(&self, x: f32, z: f32) -> (f32, f32) {
        let (x, z) = (x - self.start.x, z - self.start.y);
        let share = min(max(x * self.projector.x + z * self.projector.y, 0.0), 1.0);
        let (x, z) = (x - share * self.along.x, z - share * self.along.y);
        (share, (x * x + z * z).sqrt())
    }

    /// Calls `visit` with runs that cover each cell of a raster within `radius` cells once, and some beyond.
    #[inline(always)]
    pub(super) fn stamp_runs<S: Simd>(
        &self,
        simd: S,
        size: [usize; 2],
        radius: f32,
        mut visit: impl FnMut(Run<S>),
    ) {
        let [low, high] = self.cells_within(size, radius);
        let runs = high[0].saturating_sub(low[0]).div_ceil(LANES);
        let west = low[0].min(size[0] - runs * LANES);
        for first in (0..runs).map(|run| west + run * LANES) {
            let x = f32x8::from_fn(simd, |lane| lane as f32) + (first as f32 - self.start.x);
            for j in low[1]..high[1] {
                let z = j as f32 - self.start.y;
                let share = (x * self.projector.x + z * self.projector.y).max(0.0).min(1.0);
                let (x, z) = (x - share * self.along.x, z - share * self.along.y);
                visit(Run { start: j * size[0] + first, share, distance: (x * x + z * z).sqrt() });
            }
        }
    }

    /// Calls `visit` with the index, share and distance of each cell of a raster within `radius` cells.
    #[inline(always)]
    pub(super) fn stamp(&self, size: [usize; 2], radius: f32, mut visit: impl FnMut(usize, f32, f32)) {
        let [low, high] = self.cells_within(size, radius);
        for j in low[1]..high[1] {
            for i in low[0]..high[0] {
                let (share, distance) = self.nearest(i as f32, j as f32);
                if distance < radius {
                    visit(j * size[0] + i, share, distance);
                }
            }
        }
    }

    /// The first column and row of [`Self::bounds`] in a raster, and those after the last.
    #[inline(always)]
    fn cells_within(&self, size: [usize; 2], radius: f32) -> [[usize; 2]; 2] {
        let cell = |at: Vec2| {
            [((at.x + 1.0) as u32 as usize).min(size[0]), ((at.y + 1.0) as u32 as usize).min(size[1])]
        };
        let [low, high] = self.bounds(radius);
        [cell(low), cell(high)]
    }
}
