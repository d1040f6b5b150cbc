//! Samples one tier at a grid, and adds the finest detail, the lakes and the streams.
//! Heights stay in model space.

use super::{
    channels::{Banks, Channels},
    detail::{Detail, Ground},
    field::{Field, Layer, ground},
    finish::Finishes,
    hypsometry::Hypsometry,
    lakes::Lakes,
    provinces::Province,
    pyramid::{Pyramid, Wanted},
    sites::{Sites, catmull_rom},
    survey::Sampled,
    tributaries::STREAM_CELLS,
};
use crate::{
    erosion::{
        cancel::{Cancel, Cancelled},
        overlays::{Overlay, PLANT_CELL_M},
        relief::Relief,
    },
    noise::{
        Grid, Wrap,
        math::{b_spline, max, min, smoothstep, smoothstep_over},
        vectorised,
    },
};

/// A grid whose cell is under this many of the tier's is *fine*: it would show the tier's lattice.
const FINE_CELLS: f32 = 0.6;
/// The wetness of a valley floor, which fades between these distances from its edge.
const FLOOR_WETNESS: f32 = 0.45;
const FLOOR_WETNESS_M: [f32; 2] = [10.0, -40.0];
/// Ground is wet for this far from fresh water.
const WET_M: f32 = 28.0;
/// The depth of a floor's sediment grows at this slope from its edge, toward this depth.
const SEDIMENT_SLOPE: f32 = 0.15;
const MAX_SEDIMENT_M: f32 = 40.0;

pub(super) struct Sampler<'a> {
    pub(super) pyramid: &'a Pyramid,
    pub(super) finishes: &'a Finishes,
    pub(super) hypsometry: &'a Hypsometry,
    pub(super) wrap: Wrap,
    /// The world's metres for each metre across model space.
    pub(super) stretch: f64,
    pub(super) tier: u32,
    pub(super) cancel: &'a Cancel,
}

impl Sampler<'_> {
    fn cell_m(&self) -> f64 {
        self.pyramid.parameters.layout.cell_m(self.tier)
    }

    fn sites(&self, grid: &Grid) -> Sites {
        Sites::new(grid, self.wrap, &self.pyramid.parameters.layout, self.tier, self.cell_m() * self.stretch)
    }

    /// The ground alone, with no creases, and the landforms that a cell of `detail_m` shows.
    pub(super) fn smooth_heights(&self, grid: &Grid, detail_m: f64) -> Result<Vec<f32>, Cancelled> {
        let sites = self.sites(grid);
        let mut field = self.pyramid.gather(
            self.tier,
            sites.window(),
            Wanted::Inherited { within_cells: 0 },
            self.cancel,
            &mut |_, _| (),
        )?;
        field[Layer::Rock] = field.ground(self.cell_m() as f32);
        let smooth = sites.interpolator(b_spline);
        let mut relief = Relief::dry(smooth.values(&field, Layer::Rock));
        let (mut finish, patches) =
            (self.finishes.over(self.pyramid, grid, detail_m, self.cancel)?, vec![0.5; grid.len()]);
        finish.locale.shares.fade(&Province::OF_LOWLANDS, &smooth.values(&field, Layer::Raised));
        finish.before_water(&mut relief, &patches);
        finish.after_water(&mut relief, &patches);
        Ok(relief.height)
    }

    /// `flow` is in km² of model space.
    pub(super) fn relief(&self, grid: &Grid, detail: &Detail) -> Result<Relief, Cancelled> {
        let (sites, cell_m, sample_m) =
            (self.sites(grid), self.cell_m() as f32, (grid.cell() / self.stretch) as f32);
        let is_fine = sample_m < FINE_CELLS * cell_m;
        let patches = detail.patches(grid);
        let mut channels =
            Channels::new(&self.pyramid.parameters, &sites, &patches, cell_m, sample_m, is_fine);
        if grid.cell() == PLANT_CELL_M {
            channels.unresolved_m.resize(grid.len(), 0.0);
        }
        let mut field = self.pyramid.gather(
            self.tier,
            sites.window(),
            Wanted::Inherited { within_cells: channels.margin_cells() },
            self.cancel,
            &mut |corner, reaches| channels.add(corner, reaches),
        )?;
        let smooth = sites.interpolator(b_spline);
        let sharp = sites.interpolator(if is_fine { b_spline } else { catmull_rom });
        let mut height = sharp.values(&field, Layer::Rock);
        let [mut floor, edge, ruggedness] =
            [Layer::Floor, Layer::Edge, Layer::Ruggedness].map(|layer| smooth.values(&field, layer));
        let mut finish = self.finishes.over(self.pyramid, grid, grid.cell(), self.cancel)?;
        finish.locale.shares.fade(&Province::OF_LOWLANDS, &smooth.values(&field, Layer::Raised));
        let (survey, in_world) = (self.pyramid.survey(self.tier), grid.relative_to([0.0; 2]));
        let sampled = survey.and_then(|(source, patch_tier)| {
            Sampled::add_to(&mut height, source, (&in_world, &field, &sharp), [self.tier, patch_tier])
        });
        let surveyed_m = sampled.as_ref().map(|_| height.clone());
        let glaciated = &finish.locale.shares[Province::Glaciated];
        let ice_floor = if glaciated.is_empty() { Vec::new() } else { floor.clone() };
        let coarse =
            Ground { ruggedness: &ruggedness, patches: &patches, glaciated, gullies_m: &channels.gullies_m };
        let mut unresolved_m = std::mem::take(&mut channels.unresolved_m);
        detail.add(self.tier, grid, &coarse, [&mut height, &mut floor, &mut unresolved_m]);
        sampled.as_ref().zip(surveyed_m).inspect(|(sampled, before)| sampled.temper(&mut height, before));
        let mut relief = Relief::dry(height);
        vectorised!(lay_floors(&mut relief, &floor, &edge, cell_m));
        relief.overlays[Overlay::Unresolved] = unresolved_m;
        finish.heap_dunes(&mut relief);
        Sampled::shield(sampled.as_ref(), &mut relief, |relief| finish.before_water(relief, &patches));
        let lakes = Lakes::new(&field, &sites, &smooth, &finish.locale.shares[Province::Playa], cell_m);
        if let Some(banks) = &channels.banks {
            mark_banks(&mut relief, banks, &ruggedness, sample_m);
        }
        vectorised!(add_water(&mut relief, &channels, lakes.as_ref()));
        relief.overlays[Overlay::Lake] = lakes.as_ref().map(Lakes::extent).unwrap_or_default();
        relief.overlays[Overlay::Salt] = lakes.map(|lakes| lakes.salt(&patches)).unwrap_or_default();
        finish.lay_ice(&mut relief, [&ice_floor, &edge, &patches], self.hypsometry);
        Sampled::shield(sampled.as_ref(), &mut relief, |relief| finish.after_water(relief, &patches));
        sampled
            .zip(survey)
            .inspect(|(sampled, (source, _))| sampled.make_exact(&mut relief, *source, &in_world));
        relief.flow = if is_fine {
            mark_trickles(&mut relief, &channels.is_stream);
            drop_streams(&mut field, cell_m);
            smooth.values(&field, Layer::Area)
        } else {
            sites.nearest(&field, Layer::Area)
        };
        relief.flow.iter_mut().zip(&channels.area_km2).for_each(|(flow, &area)| *flow = max(*flow, area));
        Ok(relief)
    }
}

/// Puts water just under the ground along streams that are too narrow to draw, so that no tree stands in one.
fn mark_trickles(relief: &mut Relief, is_stream: &[bool]) {
    for ((water, &height), &is_stream) in relief.water_level.iter_mut().zip(&relief.height).zip(is_stream) {
        *water = if is_stream { water.max(height) } else { *water };
    }
}

/// A small stream is widened to suit the grid, and drawn in fewer pieces. On a finer grid its banks may lie
/// a sample away, which on a slope is also higher or lower.
fn mark_banks(relief: &mut Relief, banks: &Banks, ruggedness: &[f32], sample_m: f32) {
    for (i, unresolved) in relief.overlays[Overlay::Unresolved].iter_mut().enumerate() {
        let height = relief.height[i];
        let moved_m = max(height - banks.ceiling_m[i], banks.support_m[i] - height);
        *unresolved = max(*unresolved, moved_m + sample_m * ruggedness[i]);
    }
}

/// Leaves only the hillsides' areas, for a grid on which streams are traced from their curves.
fn drop_streams(field: &mut Field, cell_m: f32) {
    let most_km2 = 2.0 * f32::from(STREAM_CELLS) * cell_m * cell_m / 1.0e6;
    field[Layer::Area].iter_mut().for_each(|area| *area = min(*area, most_km2));
}

#[inline(always)]
fn lay_floors(relief: &mut Relief, floor: &[f32], edge: &[f32], cell_m: f32) {
    let samples = relief.height.iter_mut().zip(&mut relief.sediment).zip(&mut relief.wetness);
    for (((height, sediment), wetness), (&floor, &edge)) in samples.zip(floor.iter().zip(edge)) {
        let buried_m = SEDIMENT_SLOPE * max(-edge, 0.0);
        *height = ground(*height, floor, edge, cell_m);
        *sediment = buried_m / (1.0 + buried_m / MAX_SEDIMENT_M);
        *wetness = FLOOR_WETNESS * smoothstep_over(FLOOR_WETNESS_M, edge);
    }
}

#[inline(always)]
fn add_water(relief: &mut Relief, channels: &Channels, lakes: Option<&Lakes>) {
    let Relief { height, water_level, wetness, .. } = relief;
    let wet_m = min(WET_M, channels.range_m());
    if let Some(banks) = &channels.banks {
        height
            .iter_mut()
            .zip(&banks.support_m)
            .for_each(|(height, &support)| *height = max(*height, support));
        for (wetness, &distance_m) in wetness.iter_mut().zip(&banks.distance_m) {
            *wetness = max(*wetness, smoothstep(wet_m, 0.0, distance_m));
        }
    }
    if let Some(lakes) = lakes {
        lakes.dig(height);
        for (i, (wetness, &shore_m)) in wetness.iter_mut().zip(&lakes.shore_m).enumerate() {
            *wetness = max(*wetness, lakes.wetness(i) * smoothstep(wet_m, 0.0, shore_m));
        }
    }
    if let Some(banks) = &channels.banks {
        let streams = banks.ceiling_m.iter().zip(&banks.distance_m).zip(&banks.level_m);
        for ((height, water), ((&ceiling, &distance), &level)) in
            height.iter_mut().zip(&mut *water_level).zip(streams)
        {
            *height = min(*height, ceiling);
            *water = if distance < 0.0 { level } else { min(*height, level) };
        }
    }
    if let Some(lakes) = lakes {
        lakes.fill(height, water_level);
    }
}
