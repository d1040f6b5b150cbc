//! Makes the files of one tile.

use super::error::ExportError;
use super::format::Format;
use super::ground::Ground;
use super::layer::Layer;
use super::output::{Finished, Output};
use super::plan::{Plan, Tile};
use super::progress::{Progress, SAMPLING_WORK};
use super::{features, model, plants, raster};
use crate::terrain::Grid;

impl Plan {
    /// The tile's part of the progress bar's total.
    pub(super) fn work(&self, tile: &Tile) -> u64 {
        let rasters = self.rasters_by_grid(tile).into_iter();
        let of_rasters = rasters.map(|(grid, outputs)| grid.len() * (SAMPLING_WORK + outputs.len()));
        let of_others = tile.outputs.iter().filter(|output| !output.format.is_raster()).map(|output| {
            let has_texture = output.is_land_mesh() && self.is_textured(output);
            let pixels = if has_texture { self.pixels(tile, output).len() } else { 0 };
            let passes = 1 + usize::from(self.meshes_caves(output));
            (passes * tile.area.len() + pixels) * (SAMPLING_WORK + 1)
        });
        of_rasters.chain(of_others).map(|work| work as u64).sum()
    }

    /// Rasters of one size share a pass of sampling.
    fn rasters_by_grid<'a>(&self, tile: &'a Tile) -> Vec<(Grid, Vec<&'a Output>)> {
        let mut groups: Vec<(Grid, Vec<_>)> = Vec::new();
        for output in tile.outputs.iter().filter(|output| output.format.is_raster()) {
            let pixels = self.pixels(tile, output);
            match groups.iter_mut().find(|(grid, _)| *grid == pixels) {
                Some((_, outputs)) => outputs.push(output),
                None => groups.push((pixels, vec![output])),
            }
        }
        groups
    }

    /// The first output comes first.
    pub(super) fn make(&self, tile: &Tile, progress: &Progress) -> Result<Vec<Finished>, ExportError> {
        let mut finished = Vec::new();
        for (grid, outputs) in self.rasters_by_grid(tile) {
            finished.extend(raster::write(self, &grid, &outputs, progress)?);
        }
        let mut mesh = None;
        if let Some(output) = tile.outputs.iter().find(|output| output.is_land_mesh()) {
            let (file, land) = model::write_land(self, tile, output, progress)?;
            finished.push(file);
            mesh = Some(land).filter(|_| self.request.engine.is_some() && !self.is_plain_grid(output));
        }
        let ground = Ground::new(self, tile.area, mesh);
        for output in
            tile.outputs.iter().filter(|output| !output.format.is_raster() && !output.is_land_mesh())
        {
            let file = match (output.format, output.layer) {
                (Format::Csv, _) => plants::write(self, &ground, output, progress),
                (Format::GeoJson, _) => features::write(&ground, output, progress),
                (_, Layer::Roads) => model::write_roads(&ground, output, progress),
                _ => model::write_water(self, tile, output, progress),
            };
            finished.push(Finished::new(
                output,
                file?,
                output.layer.world_range(&self.terrain, output.format),
            ));
        }
        progress.cancel.check()?;
        Ok(finished)
    }
}
