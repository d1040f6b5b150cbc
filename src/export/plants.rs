//! Trees and rocks as a CSV list.

use std::io::{self, Write};

use glam::DVec2;
use rayon::prelude::*;

use super::atomic::Staged;
use super::error::ExportError;
use super::output::{Finished, Output};
use super::plan::Plan;
use super::progress::{Progress, SAMPLING_WORK};
use crate::terrain::{Cancelled, Grid};

/// Plants are found in squares of this side, in metres, a row of squares at a time.
const SQUARE_M: f64 = 1024.0;

/// x and z count from the region's north-west sample, as in meshes. The east and south borders
/// belong to the next tile, so no plant is listed twice.
pub(super) fn write(
    plan: &Plan,
    grid: &Grid,
    output: &Output,
    progress: &Progress,
) -> Result<Finished, ExportError> {
    let origin = DVec2::from(grid.origin());
    let end = DVec2::new(grid.x(grid.width() - 1), grid.z(grid.height() - 1));
    let squares = ((end - origin) / SQUARE_M).ceil().as_uvec2();
    let lines_of = |column: u32, row: u32| -> Result<String, Cancelled> {
        let [from, to] = [0, 1].map(|step| {
            (origin + DVec2::new((column + step).into(), (row + step).into()) * SQUARE_M).min(end)
        });
        let plants = plan.terrain.plants(from.into(), to.into(), &progress.cancel)?;
        progress.advance(grid.len() * (SAMPLING_WORK + 1) / squares.element_product() as usize);
        let lines = plants.iter().map(|plant| {
            let (kind, x, z) = (plant.kind.name(), plant.x - origin.x, plant.z - origin.y);
            format!(
                "{kind},{x:.3},{:.3},{z:.3},{:.2},{:.1},{:.2}\n",
                plant.y, plant.height_m, plant.turn_deg, plant.tint
            )
        });
        Ok(lines.collect())
    };
    let file = Staged::written_by(&output.path, |out| {
        writeln!(out, "kind,x,y,z,height_m,turn_deg,tint")?;
        for row in 0..squares.y {
            let lines: Result<Vec<_>, _> =
                (0..squares.x).into_par_iter().map(|column| lines_of(column, row)).collect();
            lines.map_err(io::Error::other)?.iter().try_for_each(|lines| out.write_all(lines.as_bytes()))?;
        }
        Ok(())
    });
    progress.cancel.check()?;
    Ok(Finished {
        file: file.map_err(ExportError::writing(&output.path))?,
        output: output.clone(),
        range: output.layer.world_range(&plan.terrain, output.format),
    })
}
