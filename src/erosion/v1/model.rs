//! Answers a request: samples the right tier, then adds the finest noise, the lakes and the river beds.

use std::sync::Arc;

use glam::DVec2;

use super::{
    channels::{MAX_CELL_HALF_WIDTHS, carve_channels},
    field::{
        FLOW, HEIGHT, INTERPOLATION_MARGIN, ROUGHNESS, SEDIMENT, WETNESS, cubic_weights, linear_weights,
    },
    lakes::LakeMap,
    layout::Stage,
    parameters::{MIN_SIMULATED_STRENGTH, Parameters},
    pyramid::Pyramid,
    reach::{RiverPoint, UNIT_HALF_WIDTH_NODES, reaches},
    river_distance::{SEARCH_NODES, piece_count},
};
use crate::{
    erosion::{
        cache::TileCache,
        cancel::{Cancel, Cancelled},
        model::{CentrePoint, ErosionModel},
        relief::Relief,
    },
    noise::{
        Grid,
        math::{lerp, saturate},
    },
    strokes::Ranges,
    world::World,
};

/// Erosion fades out between a cell of this many nodes and twice that. A coarser grid could not show
/// valleys, and would need too many tiles.
const FADE_START_NODES: f64 = 2.0;
/// What a large river drains.
const LARGE_RIVER_NODES: f32 = 400.0;

#[derive(Debug)]
pub(in crate::erosion) struct ErosionV1 {
    pub(super) parameters: Parameters,
    cache: TileCache<Stage>,
}

impl ErosionV1 {
    pub(in crate::erosion) fn new(world: &World, cache_bytes: usize) -> Self {
        Self { parameters: Parameters::new(world), cache: TileCache::new(cache_bytes) }
    }

    pub(super) fn pyramid(&self) -> Pyramid<'_> {
        Pyramid { parameters: &self.parameters, cache: &self.cache }
    }

    /// The weight of the eroded land against the uneroded at this cell, from 0 to 1.
    fn eroded_share(&self, cell_m: f64) -> f32 {
        let visible = saturate((2.0 - cell_m / (FADE_START_NODES * self.coarse_cell())) as f32);
        visible * saturate((self.parameters.settings.strength / MIN_SIMULATED_STRENGTH) as f32)
    }

    /// One tier at the grid's samples, with no water. A finer grid also gets the noise that the tier lacks.
    fn resample(&self, tier: u32, grid: &Grid, cancel: &Cancel) -> Result<Relief, Cancelled> {
        let Parameters { layout, landform, .. } = &self.parameters;
        let sites = layout.sites(tier, grid);
        let field = self.pyramid().field(tier, sites.window().padded(INTERPOLATION_MARGIN), cancel)?;
        let linear = |layer: usize| field.interpolate(layer, &sites, linear_weights);
        let mut height = field.interpolate(HEIGHT, &sites, cubic_weights);
        let tier_cell = layout.cell(tier);
        if grid.cell() <= tier_cell / 2.0 {
            let band = landform.band(grid, tier_cell);
            for ((height, band), roughness) in height.iter_mut().zip(band).zip(linear(ROUGHNESS)) {
                *height += band * roughness;
            }
        }
        Ok(Relief {
            water_level: vec![f32::NAN; height.len()],
            unterraced: Vec::new(),
            flow: linear(FLOW),
            sediment: linear(SEDIMENT),
            wetness: linear(WETNESS),
            overlays: Default::default(),
            height,
        })
    }
}

impl ErosionModel for ErosionV1 {
    fn relief(&self, grid: &Grid, cancel: &Cancel) -> Result<Relief, Cancelled> {
        let (parameters, share) = (&self.parameters, self.eroded_share(grid.cell()));
        let uneroded = || parameters.landform.heights(grid, grid.cell());
        if share == 0.0 || grid.is_empty() {
            return Ok(Relief::dry(uneroded()));
        }
        let tier = parameters.layout.tier_for(grid.cell());
        let mut relief = self.resample(tier, grid, cancel)?;
        if tier > 0 {
            let sites = parameters.layout.sites(0, grid);
            let nodes = self.pyramid().nodes_around(&sites, cancel)?;
            let lakes = LakeMap::new(parameters, &nodes, &sites, grid);
            lakes.shape_basins(parameters, &mut relief.height);
            carve_channels(parameters, &nodes, &sites, grid, &lakes, &mut relief);
            lakes.set_water_levels(&mut relief);
        }
        if share < 1.0 {
            for (height, plain) in relief.height.iter_mut().zip(uneroded()) {
                *height = lerp(plain, *height, share);
            }
            relief.water_level.fill(f32::NAN);
            relief.sediment.iter_mut().chain(&mut relief.wetness).for_each(|value| *value *= share);
        }
        relief.height.iter_mut().for_each(|height| *height = height.clamp(0.0, parameters.height_m));
        Ok(relief)
    }

    fn smooth_heights(&self, grid: &Grid, detail_m: f64, cancel: &Cancel) -> Result<Vec<f32>, Cancelled> {
        let Parameters { layout, landform, .. } = &self.parameters;
        let (mut heights, share) = (landform.heights(grid, detail_m), self.eroded_share(detail_m));
        if share > 0.0 && self.eroded_share(grid.cell()) > 0.0 {
            let tier = layout.tier_for(detail_m.max(grid.cell()));
            let sites = layout.sites(tier, grid);
            let field = self.pyramid().field(tier, sites.window().padded(INTERPOLATION_MARGIN), cancel)?;
            for (height, eroded) in heights.iter_mut().zip(field.interpolate(HEIGHT, &sites, cubic_weights)) {
                *height = lerp(*height, eroded, share);
            }
        }
        Ok(heights)
    }

    /// The uneroded land, which has the same coasts and ranges.
    fn preview_heights(&self, grid: &Grid) -> Vec<f32> {
        self.parameters.landform.heights(grid, grid.cell())
    }

    fn streams(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<Vec<CentrePoint>>, Cancelled> {
        let (parameters, node_m) = (&self.parameters, self.parameters.node_m());
        if self.eroded_share(grid.cell()) < 1.0 || parameters.layout.tier_for(grid.cell()) == 0 {
            return Ok(Vec::new());
        }
        let (sites, pieces) = (parameters.layout.sites(0, grid), piece_count((grid.cell() / node_m) as f32));
        let nodes = self.pyramid().nodes_around(&sites, cancel)?;
        let mut lines = Vec::new();
        for node in sites.window().padded(SEARCH_NODES as usize).cells() {
            let in_world = |point: RiverPoint| CentrePoint {
                place: (DVec2::from(node.map(|along| along as f64)) + point.at.as_dvec2()) * node_m,
                width_m: 2.0 * point.half_width * node_m as f32,
                area_m2: point.area * (node_m * node_m) as f32,
            };
            for reach in reaches(parameters, &nodes, node) {
                let points = (0..=pieces).map(|piece| reach.point(piece as f32 / pieces as f32));
                lines.push(points.map(in_world).collect());
            }
        }
        Ok(lines)
    }

    fn river_cell(&self) -> Option<f64> {
        let Parameters { settings, layout, .. } = &self.parameters;
        let half_width = UNIT_HALF_WIDTH_NODES * settings.river_width as f32 * LARGE_RIVER_NODES.sqrt();
        let cell_m = f64::from(MAX_CELL_HALF_WIDTHS * half_width) * self.parameters.node_m();
        // Tier 0 has no channels.
        (settings.strength >= MIN_SIMULATED_STRENGTH && settings.rivers > 0.0)
            .then_some(cell_m.min(layout.cell(1)))
    }

    fn coarse_cell(&self) -> f64 {
        self.parameters.node_m()
    }

    fn cached_bytes(&self) -> usize {
        self.cache.bytes()
    }

    /// Tier 0 starts from the finished heights, so any change to them makes every tile out of date.
    fn reuse(self: Arc<Self>, old: &World, new: &World) -> Option<Arc<dyn ErosionModel>> {
        let is_same =
            !new.changes_of_settings_since(old).heights && Ranges::drawn_in(new).eq(Ranges::drawn_in(old));
        is_same.then_some(self as _)
    }
}
