//! Answers a request: picks a tier, samples it block by block, and maps the result from model space onto
//! the world.

use std::{any::Any, hash::Hasher, sync::Arc};

use glam::{DVec2, Vec2};

use super::{
    centre_lines::centre_lines, channels::MAX_SAMPLE_HALF_WIDTHS, detail::Detail, digest::hasher,
    finish::Finishes, frame::Frame, geology::MIN_RIVER_STRENGTH, hypsometry::Hypsometry,
    layout::SAMPLED_CELLS, parameters::Parameters, patches::Plan, pyramid::Pyramid, reach::half_width_m,
    sampler::Sampler, sites::Sites, uneroded::Uneroded,
};
use crate::{
    erosion::{
        cancel::{Cancel, Cancelled},
        model::{CentrePoint, ErosionModel, Landmark},
        overlays::Overlay,
        relief::Relief,
        window::Window,
    },
    noise::{
        Grid, derive_seed,
        math::{lerp, min, saturate},
    },
    shape::Imported,
    world::World,
};

/// Valleys fade out between a cell of this many of tier 0's and twice that. A coarser grid could not show
/// them, and would need too many continents.
const FADE_START_CELLS: f64 = 2.5;
/// The finest cell that is quick to make anywhere, in model space.
const COARSE_CELL_M: f64 = 500.0;
/// What a large river drains, in model space.
const LARGE_RIVER_KM2: f32 = 1000.0;
/// A request is worked out in squares of this many samples, which stay in the processor's cache.
const BLOCK_SAMPLES: usize = 136;
/// A dry sample's water level is held this far under its ground.
const DRY_MARGIN_M: f32 = 0.02;

#[derive(Debug)]
pub(in crate::erosion) struct Uplift {
    /// Shared by every world that has the same land in model space.
    pub(super) pyramid: Arc<Pyramid>,
    detail: Detail,
    finishes: Finishes,
    uneroded: Uneroded,
    hypsometry: Hypsometry,
    /// The pyramid's may be an earlier one with the same patches.
    plan: Arc<Plan>,
    frame: Frame,
    strength: f64,
}

impl Uplift {
    pub(in crate::erosion) fn new(world: &World, cache_bytes: usize) -> Self {
        let plan = Self::plan(world);
        Self::over(Pyramid::new(world, &plan, cache_bytes), plan, world)
    }

    fn plan(world: &World) -> Arc<Plan> {
        Arc::new(Plan::new(world, Imported::of(world).as_ref()))
    }

    fn over(pyramid: Arc<Pyramid>, plan: Arc<Plan>, world: &World) -> Self {
        let (Parameters { layout, seed, .. }, frame) = (&*pyramid.parameters, plan.frame);
        Self {
            detail: Detail::new(world, layout, frame.stretch, derive_seed(*seed, 3)),
            finishes: Finishes::new(world, frame.stretch, derive_seed(*seed, 4)),
            uneroded: Uneroded::new(world, *layout, frame.stretch),
            hypsometry: Hypsometry::new(world),
            strength: world.erosion.strength,
            frame,
            plan,
            pyramid,
        }
    }

    /// The weight of the eroded land against the uneroded at this cell, from 0 to 1.
    fn eroded_share(&self, cell_m: f64) -> f32 {
        let fade_start_m = FADE_START_CELLS * self.pyramid.parameters.layout.cell_m(0) * self.frame.stretch;
        saturate((2.0 - cell_m / fade_start_m) as f32) * saturate((self.strength / MIN_RIVER_STRENGTH) as f32)
    }

    /// The land with the detail of a cell of `detail_m`, where `sample` gives the eroded land of a block.
    fn land(
        &self,
        grid: &Grid,
        detail_m: f64,
        cancel: &Cancel,
        sample: impl Fn(&Sampler, &Grid) -> Result<Relief, Cancelled>,
    ) -> Result<Relief, Cancelled> {
        let tier = self.pyramid.parameters.layout.tier_for(detail_m / self.frame.stretch);
        let sampler = Sampler {
            pyramid: &self.pyramid,
            finishes: &self.finishes,
            hypsometry: &self.hypsometry,
            wrap: self.frame.wrap,
            stretch: self.frame.stretch,
            tier,
            cancel,
        };
        let share = self.eroded_share(detail_m);
        in_blocks(&grid.relative_to(self.frame.origin.into()), |block| {
            cancel.check()?;
            let uneroded = || self.uneroded_heights(block, detail_m);
            let mut relief = if share > 0.0 { sample(&sampler, block)? } else { Relief::dry(uneroded()) };
            let in_world = block.relative_to([0.0; 2]);
            if share > 0.0 {
                self.preview_imported(&mut relief, &in_world, detail_m, tier);
            }
            if share > 0.0 && share < 1.0 {
                relief
                    .height
                    .iter_mut()
                    .zip(uneroded())
                    .for_each(|(height, plain)| *height = lerp(plain, *height, share));
                relief.water_level.fill(f32::NAN);
                relief.sediment.iter_mut().chain(&mut relief.wetness).for_each(|value| *value *= share);
                relief.overlays =
                    relief.overlays.map(|values| values.iter().map(|value| value * share).collect());
            }
            self.leave_model_space(&mut relief);
            self.preview_ranges(&mut relief, &in_world, detail_m, (tier, share));
            Ok(relief)
        })
    }

    /// The cells of a tier that lie under a grid.
    fn window(&self, tier: u32, grid: &Grid) -> Window {
        let layout = &self.pyramid.parameters.layout;
        Sites::new(
            &grid.relative_to(self.frame.origin.into()),
            self.frame.wrap,
            layout,
            tier,
            layout.cell_m(tier) * self.frame.stretch,
        )
        .window()
    }

    /// In model space. `block` counts from its origin.
    fn uneroded_heights(&self, block: &Grid, detail_m: f64) -> Vec<f32> {
        let (parameters, in_world) = (&self.pyramid.parameters, block.relative_to([0.0; 2]));
        let mut heights = self.uneroded.heights(block, detail_m, |crust| {
            // A raster's steering is slow, and only grids that see whole continents would miss it.
            if parameters.imported.is_none() || detail_m >= self.frame.cell_m(0) {
                parameters.steer(&self.frame, &in_world, crust);
            }
        });
        if let Some(imported) = &parameters.imported {
            imported.blend_into(&mut heights, &in_world, detail_m, self.frame.lift);
        }
        heights
    }

    /// Shows an imported raster on a tier that is too coarse for its patch.
    fn preview_imported(&self, relief: &mut Relief, grid: &Grid, detail_m: f64, tier: u32) {
        let is_coarse = |_: &&Imported| self.plan.imported_tier().is_some_and(|own| tier < own);
        if let Some(imported) = self.pyramid.parameters.imported.as_ref().filter(is_coarse) {
            let weights = imported.blend_into(&mut relief.height, grid, detail_m, self.frame.lift);
            for (i, weight) in weights.into_iter().enumerate().filter(|(_, weight)| *weight > 0.0) {
                relief.water_level[i] = f32::NAN;
                [&mut relief.wetness, &mut relief.flow]
                    .into_iter()
                    .for_each(|layer| layer[i] *= 1.0 - weight);
            }
        }
    }

    /// Adds the drawn ranges that a tier does not hold, to land in the world's heights of which a `share` is eroded.
    fn preview_ranges(&self, relief: &mut Relief, grid: &Grid, detail_m: f64, (tier, share): (u32, f32)) {
        for (is_solved, weight) in [(false, 1.0), (true, 1.0 - share)] {
            let counts = |line: usize| self.plan.is_solved(line, tier) == is_solved;
            let Some(raised) =
                (weight > 0.0).then(|| self.plan.ranges.over(grid, detail_m, counts)).flatten()
            else {
                continue;
            };
            for i in 0..grid.len() {
                let (old_m, new_m) = (relief.height[i], raised(i, relief.height[i]));
                if new_m != old_m {
                    relief.regrade(i, lerp(old_m, new_m, weight));
                }
            }
        }
    }

    fn leave_model_space(&self, relief: &mut Relief) {
        let Relief { height, water_level, flow, sediment, overlays, .. } = relief;
        let is_wet: Vec<bool> =
            water_level.iter().zip(&*height).map(|(water, ground)| water > ground).collect();
        self.hypsometry.apply(height);
        if water_level.iter().any(|level| !level.is_nan()) {
            self.hypsometry.apply(water_level);
            for ((level, &ground), is_wet) in water_level.iter_mut().zip(&*height).zip(is_wet) {
                *level = if is_wet { *level } else { min(ground - DRY_MARGIN_M, *level) };
            }
        }
        let m2_per_km2 = (1.0e6 * self.frame.stretch * self.frame.stretch) as f32;
        flow.iter_mut().for_each(|flow| *flow *= m2_per_km2);
        sediment
            .iter_mut()
            .chain(&mut overlays[Overlay::Unresolved])
            .for_each(|depth| *depth *= self.hypsometry.stretch());
    }
}

/// Joins the reliefs of a grid's blocks.
fn in_blocks(grid: &Grid, make: impl Fn(&Grid) -> Result<Relief, Cancelled>) -> Result<Relief, Cancelled> {
    let (width, height) = (grid.width(), grid.height());
    if !grid.is_empty() && width.max(height) <= BLOCK_SAMPLES {
        return make(grid);
    }
    let mut whole = Relief::dry(vec![0.0; grid.len()]);
    for row in (0..height).step_by(BLOCK_SAMPLES) {
        for column in (0..width).step_by(BLOCK_SAMPLES) {
            let size = [width - column, height - row].map(|left| left.min(BLOCK_SAMPLES));
            let mut block = make(&grid.window(column as i64, row as i64, size[0], size[1]))?;
            let copy = |to: &mut [f32], from: &[f32]| {
                for (j, values) in from.chunks_exact(size[0]).enumerate() {
                    to[(row + j) * width + column..][..size[0]].copy_from_slice(values);
                }
            };
            whole
                .eroded_layers()
                .into_iter()
                .zip(block.eroded_layers())
                .for_each(|(to, from)| copy(to, from));
            for overlay in Overlay::ALL.into_iter().filter(|&overlay| !block.overlays[overlay].is_empty()) {
                copy(whole.overlays.filled(overlay, grid.len()), &block.overlays[overlay]);
            }
        }
    }
    Ok(whole)
}

impl ErosionModel for Uplift {
    fn relief(&self, grid: &Grid, cancel: &Cancel) -> Result<Relief, Cancelled> {
        self.land(grid, grid.cell(), cancel, |sampler, block| sampler.relief(block, &self.detail))
    }

    fn smooth_heights(&self, grid: &Grid, detail_m: f64, cancel: &Cancel) -> Result<Vec<f32>, Cancelled> {
        let detail_m = detail_m.max(grid.cell());
        let sample =
            |sampler: &Sampler, block: &Grid| sampler.smooth_heights(block, detail_m).map(Relief::dry);
        Ok(self.land(grid, detail_m, cancel, sample)?.height)
    }

    /// Valleys decide where a view can stand, so these are the real ones, from a coarse tier.
    fn preview_heights(&self, grid: &Grid) -> Vec<f32> {
        self.smooth_heights(grid, grid.cell(), &Cancel::new()).expect("nothing can cancel this request")
    }

    fn volcanoes(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<Landmark>, Cancelled> {
        let volcanoes = self.pyramid.provinces(self.window(0, grid), cancel)?.volcanoes.into_iter();
        Ok(volcanoes
            .map(|volcano| Landmark {
                place: self.frame.place(0, volcano.cell, Vec2::ZERO),
                rise_m: volcano.rise_m * self.hypsometry.stretch(),
                width_m: 2.0 * volcano.crater_radius_m * self.frame.stretch as f32,
                heading: None,
            })
            .collect())
    }

    fn waterfalls(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<Landmark>, Cancelled> {
        let Parameters { layout, river_width, .. } = &*self.pyramid.parameters;
        let tier = layout.landmark_tier();
        let falls = self.pyramid.waterfalls(self.window(tier, grid), cancel)?.into_iter();
        Ok(falls
            .filter(|(_, fall)| fall.is_sheer())
            .map(|(corner, fall)| Landmark {
                place: self.frame.place(tier, corner, fall.place),
                rise_m: fall.drop_m * self.hypsometry.stretch(),
                width_m: 2.0 * river_width * half_width_m(fall.water_km2) * self.frame.stretch as f32,
                heading: Some(fall.heading),
            })
            .collect())
    }

    fn streams(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<Vec<CentrePoint>>, Cancelled> {
        if self.eroded_share(grid.cell()) < 1.0 {
            return Ok(Vec::new());
        }
        centre_lines(&self.pyramid, &self.frame, grid, cancel)
    }

    fn river_cell(&self) -> Option<f64> {
        let Parameters { river_width, spring_km2, .. } = *self.pyramid.parameters;
        let sample_m = MAX_SAMPLE_HALF_WIDTHS * river_width * half_width_m(LARGE_RIVER_KM2);
        (self.strength >= MIN_RIVER_STRENGTH && spring_km2.is_finite())
            .then_some(f64::from(sample_m) * self.frame.stretch)
    }

    fn coarse_cell(&self) -> f64 {
        COARSE_CELL_M * self.frame.stretch
    }

    fn cached_bytes(&self) -> usize {
        self.pyramid.cached_bytes()
    }

    fn reuse(self: Arc<Self>, _: &World, new: &World) -> Option<Arc<dyn ErosionModel>> {
        let plan = Self::plan(new);
        Some(Arc::new(Self::over(self.pyramid.reuse(new, &plan)?, plan, new)))
    }

    fn digest(&self, grid: &Grid, cancel: &Cancel) -> Result<u64, Cancelled> {
        let (layout, mut hasher) = (&self.pyramid.parameters.layout, hasher());
        let own = layout.tier_for(grid.cell() / self.frame.stretch);
        for tier in [own, own.min(layout.landmark_tier())]
            .into_iter()
            .filter(|_| self.eroded_share(grid.cell()) > 0.0)
        {
            self.pyramid.add_digests(
                tier,
                self.window(tier, grid).padded(SAMPLED_CELLS),
                &mut hasher,
                cancel,
            )?;
        }
        Ok(hasher.finish())
    }

    fn spread_of_strokes(&self, old: &dyn ErosionModel) -> Option<Vec<(f64, [DVec2; 2])>> {
        let old: &Self = (old as &dyn Any).downcast_ref()?;
        let coarsest_m =
            |tier: u32| tier.checked_sub(1).map_or(f64::INFINITY, |coarser| self.frame.cell_m(coarser));
        Some(
            self.plan
                .differences(&old.plan)
                .into_iter()
                .map(|(tier, bounds)| (coarsest_m(tier), bounds))
                .collect(),
        )
    }
}
