//! An imported raster as land: its heights in the world, and how far around it the made land gives way.

use std::sync::Arc;

use glam::DVec2;

use crate::{
    noise::{
        Grid, Wrap,
        math::{lerp, smoothstep, smoothstep_over},
    },
    raster::Dem,
    strokes::Places,
    world::{SourceMode, WaterSettings, World, WorldError},
};

/// It blends into the made land over this share of its longer side, within these limits.
const BLEND_SHARE: f64 = 0.3;
const BLEND_M: [f64; 2] = [3000.0, 24_000.0];
/// Many surveys give the sea's surface for its bed. So ground between these heights sinks by this much, unless it is
/// already as deep as these.
const SEA_SURFACE_M: [f32; 2] = [0.7, 0.1];
const SHORE_DEPTH_M: f32 = 3.0;
const TRUE_DEPTHS_M: [f32; 2] = [-9.0, 0.0];
/// It sinks this much more where the mean height over this far is between these.
const OFFSHORE_DEPTH_M: f32 = 30.0;
const OFFSHORE_M: f64 = 700.0;
const OFFSHORE_HEIGHTS_M: [f32; 2] = [6.0, 0.0];
/// Five probes along its edge, this share of the distance apart, count as sea between these shares of them.
const EDGE_PROBE_SHARE: f64 = 0.08;
const EDGE_SEA_SHARES: [f32; 2] = [0.1, 0.7];
/// Between these values of `source.detail`, the file's own values give way to those with rivers and a sea bed.
const EXACT_DETAILS: [f32; 2] = [0.1, 0.0];

#[derive(Clone, Debug)]
pub(crate) struct Imported {
    dem: Arc<Dem>,
    mode: SourceMode,
    detail: f32,
    /// The world's height of the file's zero: that of the sea at the usual water level.
    datum_m: f32,
    wrap: Wrap,
}

impl Imported {
    /// None if the world names no raster.
    pub(crate) fn open(world: &World) -> Result<Option<Self>, WorldError> {
        Ok(Dem::of(&world.source)?.map(|dem| Self {
            dem,
            mode: world.source.mode,
            detail: world.source.detail as f32,
            datum_m: (WaterSettings::default().level * world.shape.height) as f32,
            wrap: Wrap::new(&world.wrap),
        }))
    }

    /// The same where a `Terrain` has opened it already, so that it cannot fail.
    pub(crate) fn of(world: &World) -> Option<Self> {
        Self::open(world).ok().flatten()
    }

    pub(crate) fn is_survey(&self) -> bool {
        self.mode == SourceMode::Survey
    }

    pub(crate) fn detail(&self) -> f32 {
        self.detail
    }

    /// The geometric mean of its two cells.
    pub(crate) fn cell_m(&self) -> f64 {
        DVec2::from(self.dem.cell_m()).element_product().sqrt()
    }

    /// Its north-west and south-east samples.
    pub(crate) fn bounds(&self) -> [DVec2; 2] {
        self.dem.bounds().map(DVec2::from)
    }

    /// The distance outside it over which it gives way to the made land.
    pub(crate) fn blend_m(&self) -> f64 {
        let [low, high] = self.bounds();
        (BLEND_SHARE * (high - low).max_element()).clamp(BLEND_M[0], BLEND_M[1])
    }

    pub(crate) fn blended_bounds(&self) -> [DVec2; 2] {
        let [low, high] = self.bounds();
        [low - self.blend_m(), high + self.blend_m()]
    }

    /// In a world that repeats, the copy of a place that lies nearest to the raster.
    pub(crate) fn nearest_copy(&self, place: DVec2) -> DVec2 {
        let [low, high] = self.bounds();
        let middle = (0.5 * (low + high)).round();
        let copy = |axis: usize| middle[axis] + self.wrap.reduce(axis, place[axis] - middle[axis]);
        DVec2::from(
            [0, 1].map(|axis| if self.wrap.period(axis).is_some() { copy(axis) } else { place[axis] }),
        )
    }

    /// 0 inside it.
    pub(crate) fn outside_m(&self, place: DVec2) -> f64 {
        let [low, high] = self.bounds();
        place.distance(place.clamp(low, high))
    }

    /// Whether all of a grid lies on it.
    pub(crate) fn holds(&self, grid: &Grid) -> bool {
        grid.bounds().iter().all(|&corner| self.outside_m(corner) == 0.0)
    }

    /// Whether a box may touch it or its blend.
    pub(crate) fn is_near(&self, [low, high]: [DVec2; 2]) -> bool {
        let [near, far] = self.blended_bounds();
        [0, 1].into_iter().all(|axis| {
            self.wrap.period(axis).is_some() || (low[axis] <= far[axis] && high[axis] >= near[axis])
        })
    }

    /// For each sample: 1 on the raster, fading to 0 at `fade_m` outside it. Empty if the grid is far from it.
    pub(crate) fn weights(&self, grid: &Grid, fade_m: f64) -> Vec<f32> {
        if grid.is_empty() || !self.is_near(grid.bounds()) {
            return Vec::new();
        }
        let fade_m = fade_m.min(self.blend_m());
        let weight =
            |place: DVec2| smoothstep(1.0, 0.0, (self.outside_m(self.nearest_copy(place)) / fade_m) as f32);
        Places::of(grid).iter().map(weight).collect()
    }

    /// The world's height at a place, low-passed to a cell of `detail_m`.
    pub(crate) fn smooth_height_at(&self, place: DVec2, detail_m: f64) -> f32 {
        let place = self.nearest_copy(place);
        self.lifted(self.dem.height_at(place.into(), detail_m), place)
    }

    /// The same with all its detail.
    pub(crate) fn height_at(&self, place: DVec2) -> f32 {
        self.smooth_height_at(place, 0.0)
    }

    /// The same over a grid.
    pub(crate) fn heights(&self, grid: &Grid, detail_m: f64) -> Vec<f32> {
        let places = Places::of(grid);
        if self.wrap.period(0).is_some() {
            return places.iter().map(|place| self.smooth_height_at(place, detail_m)).collect();
        }
        let heights = self.dem.heights(grid, detail_m).into_iter().zip(places.iter());
        heights.map(|(height_m, place)| self.lifted(height_m, place)).collect()
    }

    /// From the file's height to the world's, with a bed under the sea.
    fn lifted(&self, height_m: f32, place: DVec2) -> f32 {
        let sea = smoothstep_over(SEA_SURFACE_M, height_m) * smoothstep_over(TRUE_DEPTHS_M, height_m);
        if sea == 0.0 {
            return self.datum_m + height_m;
        }
        let offshore =
            smoothstep_over(OFFSHORE_HEIGHTS_M, self.dem.height_at(place.into(), OFFSHORE_M).abs());
        self.datum_m + height_m - sea * (SHORE_DEPTH_M + OFFSHORE_DEPTH_M * offshore)
    }

    /// From 0 to 1: how much of the edge that is nearest to a place outside is sea. Farther out, more of it counts.
    pub(crate) fn sea_at_edge(&self, place: DVec2) -> f32 {
        if self.dem.lowest_m() >= SEA_SURFACE_M[0] {
            return 0.0;
        }
        let ([low, high], outside_m) = (self.bounds(), self.outside_m(place));
        let (edge, step_m) = (place.clamp(low, high), EDGE_PROBE_SHARE * outside_m);
        let step_m = step_m.min(EDGE_PROBE_SHARE * (high - low).min_element());
        let along = (place - edge).normalize_or_zero().perp() * step_m;
        let probe = |steps: i8| {
            let place = (edge + along * f64::from(steps)).clamp(low, high);
            smoothstep_over(SEA_SURFACE_M, self.dem.height_at(place.into(), 0.25 * step_m))
        };
        smoothstep_over(EDGE_SEA_SHARES, (-2..=2).map(probe).sum::<f32>() / 5.0)
    }

    /// The share of the ground that is the file's own values, with nothing added.
    pub(crate) fn exactness(&self) -> f32 {
        if self.is_survey() { smoothstep_over(EXACT_DETAILS, self.detail) } else { 0.0 }
    }

    /// The world's heights through those values.
    pub(crate) fn exact_heights(&self, grid: &Grid, detail_m: f64) -> Vec<f32> {
        let heights = if self.wrap.period(0).is_some() {
            let one = |place: DVec2| {
                self.dem.exact_heights(&Grid::new(self.nearest_copy(place).into(), 1.0, 1, 1), detail_m)[0]
            };
            Places::of(grid).iter().map(one).collect()
        } else {
            self.dem.exact_heights(grid, detail_m)
        };
        heights.into_iter().map(|height_m| self.datum_m + height_m).collect()
    }

    /// Puts the raster in the place of made heights, which are in units of `unit_m`, with a plain cross-fade.
    /// Returns its weights.
    pub(crate) fn blend_into(
        &self,
        heights: &mut [f32],
        grid: &Grid,
        detail_m: f64,
        unit_m: f32,
    ) -> Vec<f32> {
        let weights = self.weights(grid, self.blend_m());
        if weights.iter().any(|&weight| weight > 0.0) {
            let own = if self.exactness() > 0.5 {
                self.exact_heights(grid, detail_m)
            } else {
                self.heights(grid, detail_m)
            };
            for ((height, own), &weight) in heights.iter_mut().zip(own).zip(&weights) {
                *height = if weight == 1.0 { own / unit_m } else { lerp(*height, own / unit_m, weight) };
            }
        }
        weights
    }
}
