//! Gives samples the landforms that must be crisp at any cell. Heights stay in model space.

use super::{
    hypsometry::Hypsometry,
    landforms::{
        coasts::{self, Coast},
        dunes::Dunes,
        ice::{Ice, Troughs},
        strata::{self, Strata},
        volcanoes,
        waterfalls::{self, Waterfall},
    },
    provinces::{Locale, Province},
    pyramid::{Pyramid, Wanted},
    sites::{Offsets, Sites},
};
use crate::{
    erosion::{
        cancel::{Cancel, Cancelled},
        overlays::Overlay,
        relief::Relief,
    },
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{smoothstep, smoothstep_over},
    },
    world::{NoiseSettings, World},
};

/// The noise of coves and stacks: its wavelength in model space, its octaves and its persistence.
const COVE_WAVELENGTH_M: f64 = 620.0;
const COVE_OCTAVES: u32 = 7;
const COVE_PERSISTENCE: f64 = 0.44;
/// Noise moves the strata by up to this much, which flutes their cliffs and roughens their benches.
const FLUTING_M: f32 = 18.0;
const BENCH_GRIT_M: f32 = 2.0;
/// It begins between these shares of the province, beyond the plain around it.
const FLUTED_SHARES: [f32; 2] = [0.36, 0.52];
/// The land takes the strata's colours between these.
const SANDSTONE_SHARES: [f32; 2] = [0.13, 0.45];

/// What the finish needs of a world, whatever the request.
#[derive(Debug)]
pub(super) struct Finishes {
    dunes: Dunes,
    ice: Ice,
    coves: Fractal,
    wrap: Wrap,
    stretch: f64,
}

/// The landforms over one grid.
pub(super) struct Finish<'a> {
    finishes: &'a Finishes,
    grid: &'a Grid,
    pub(super) locale: Locale,
    coast: Option<Coast>,
    /// Each with the samples' places from the corner that its own counts from, in cells of `fall_cell_m`.
    falls: Vec<(Waterfall, Offsets)>,
    fall_cell_m: f32,
    /// The finest detail that is wanted, in model space.
    sample_m: f32,
}

impl Finishes {
    /// `stretch` is the world's metres for each metre across model space.
    pub(super) fn new(world: &World, stretch: f64, seed: u64) -> Self {
        let wrap = Wrap::new(&world.wrap);
        let coves = NoiseSettings {
            scale: COVE_WAVELENGTH_M * stretch,
            octaves: COVE_OCTAVES,
            persistence: COVE_PERSISTENCE,
            ..NoiseSettings::default()
        };
        Self {
            dunes: Dunes::new(world, stretch, derive_seed(seed, 0)),
            ice: Ice::new(world),
            coves: Fractal::new(&coves, derive_seed(seed, 1), wrap),
            wrap,
            stretch,
        }
    }

    /// For a grid with the detail of a cell of `detail_m`.
    pub(super) fn over<'a>(
        &'a self,
        pyramid: &Pyramid,
        grid: &'a Grid,
        detail_m: f64,
        cancel: &Cancel,
    ) -> Result<Finish<'a>, Cancelled> {
        let (layout, settings) = (&pyramid.parameters.layout, &pyramid.parameters.landforms);
        let sites = |tier: u32| Sites::new(grid, self.wrap, layout, tier, layout.cell_m(tier) * self.stretch);
        let (tier, sample_m) = (layout.landmark_tier(), detail_m / self.stretch);
        let cell_m = layout.cell_m(tier) as f32;
        let mut finish = Finish {
            finishes: self,
            grid,
            locale: pyramid.locale(&sites(0), cancel)?,
            coast: None,
            falls: Vec::new(),
            fall_cell_m: cell_m,
            sample_m: sample_m as f32,
        };
        if layout.tier_for(sample_m) <= tier || !settings.has_any() {
            return Ok(finish);
        }
        let sites = sites(tier);
        if settings.sea_cliffs > 0.0 || settings.beaches > 0.0 {
            let (window, wanted) =
                (sites.window().padded(coasts::BLUR_CELLS), Wanted::Inherited { within_cells: 0 });
            let field = pyramid.gather(tier, window, wanted, cancel, &mut |_, _| ())?;
            finish.coast = Coast::new(settings, &field.ground(cell_m), &sites, cell_m);
        }
        let near = sites.window().padded((waterfalls::MAX_RADIUS_M / cell_m) as usize + 1);
        let falls = pyramid.waterfalls(near, cancel)?;
        finish.falls = falls.into_iter().map(|(corner, fall)| (fall, sites.offsets_from(corner))).collect();
        Ok(finish)
    }
}

impl Finish<'_> {
    /// What streams then cut through. `patches` is a noise from 0 to 1.
    pub(super) fn before_water(&self, relief: &mut Relief, patches: &[f32]) {
        volcanoes::cut_craters(relief, &self.locale, patches);
        if let Some(coast) = &self.coast {
            coast.lay_beaches(relief, patches);
        }
    }

    /// Dunes are too fine for smooth heights, so they are a step of their own.
    pub(super) fn heap_dunes(&self, relief: &mut Relief) {
        self.finishes.dunes.heap(relief, self.grid, &self.locale.shares[Province::Erg], self.sample_m);
    }

    /// `floor_m` and `edge_m` are the valley floors and the distances to their edges.
    pub(super) fn lay_ice(
        &self,
        relief: &mut Relief,
        [floor_m, edge_m, patches]: [&[f32]; 3],
        hypsometry: &Hypsometry,
    ) {
        let shares = &self.locale.shares[Province::Glaciated];
        let troughs = Troughs {
            shares,
            summits_m: &self.locale.shares[Province::Summits],
            floor_m,
            edge_m,
            patches,
            sample_m: self.sample_m,
        };
        self.finishes.ice.lay(relief, self.grid, &troughs, hypsometry);
    }

    /// What moves the water together with the ground.
    pub(super) fn after_water(self, relief: &mut Relief, patches: &[f32]) {
        for (fall, offsets) in &self.falls {
            fall.cut(relief, offsets, self.fall_cell_m, patches, self.sample_m);
        }
        self.step_strata(relief, patches);
        if let Some(coast) = &self.coast {
            let detail_m = f64::from(self.sample_m) * self.finishes.stretch;
            coast.cut_cliffs(relief, || self.finishes.coves.fill_warped(self.grid, detail_m, None));
        }
        let mut shares = self.locale.shares;
        relief.overlays[Overlay::Rain] = std::mem::take(&mut shares[Province::Rain]);
    }

    fn step_strata(&self, relief: &mut Relief, patches: &[f32]) {
        let shares = &self.locale.shares[Province::Plateau];
        if shares.iter().all(|&share| strata::weight(share) == 0.0) {
            return;
        }
        let (strata, Relief { height, water_level, wetness, overlays, .. }) =
            (Strata::at_cell(self.sample_m), relief);
        overlays[Overlay::Sandstone] =
            shares.iter().map(|&share| smoothstep_over(SANDSTONE_SHARES, share)).collect();
        // Noise keeps away from water, which it would turn uphill.
        let noise = |i: usize| {
            (patches[i] - 0.5) * smoothstep_over(FLUTED_SHARES, shares[i]) * smoothstep(0.6, 0.0, wetness[i])
        };
        let noise: Vec<f32> = (0..height.len()).map(noise).collect();
        let (solved_m, solved_level_m) = (height.clone(), water_level.clone());
        height.iter_mut().zip(&noise).for_each(|(height, noise)| *height += FLUTING_M * noise);
        strata.add_tones(overlays.filled(Overlay::Tone, height.len()), height, shares);
        strata.step(height, shares);
        if water_level.iter().any(|level| !level.is_nan()) {
            strata.step(water_level, shares);
        }
        for i in 0..height.len() {
            let (dry_m, wet_m) =
                (height[i] + BENCH_GRIT_M * noise[i], solved_m[i] + (water_level[i] - solved_level_m[i]));
            height[i] = if solved_level_m[i] > solved_m[i] { wet_m } else { dry_m };
            water_level[i] =
                if solved_level_m[i] <= solved_m[i] { water_level[i].min(dry_m) } else { water_level[i] };
        }
    }
}
