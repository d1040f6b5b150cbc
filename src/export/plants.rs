//! Trees and rocks as a CSV list.

use std::io::{self, Write};

use glam::DVec2;
use rayon::prelude::*;

use super::atomic::Staged;
use super::error::ExportError;
use super::ground::{Footing, Ground};
use super::model::plant_model_name;
use super::output::Output;
use super::plan::Plan;
use super::progress::{Progress, SAMPLING_WORK};
use crate::ecology::Plant;
use crate::terrain::Cancelled;

/// Plants are found in squares of this side, in metres, a row of squares at a time.
const SQUARE_M: f64 = 1024.0;

/// x and z count from the region's north-west sample, as in meshes. The east and south borders
/// belong to the next tile, so no plant is listed twice.
pub(super) fn write(
    plan: &Plan,
    ground: &Ground,
    output: &Output,
    progress: &Progress,
) -> Result<Staged, ExportError> {
    let ([origin, end], has_models) = (ground.area.bounds(), plan.request.engine.is_some());
    let squares = ((end - origin) / SQUARE_M).ceil().as_uvec2();
    let line = |(plant, footing): (&Plant, Footing)| {
        let (kind, x, z) = (plant.kind.name(), plant.x - origin.x, plant.z - origin.y);
        let model = if has_models {
            format!(",{}", plant_model_name(plant.kind, plant.variant))
        } else {
            String::new()
        };
        format!(
            "{kind},{x:.3},{:.3},{z:.3},{:.2},{:.1},{:.2}{model}\n",
            footing.ground_m, plant.height_m, plant.turn_deg, plant.tint
        )
    };
    let lines_of = |column: u32, row: u32| -> Result<String, Cancelled> {
        let [from, to] = [0, 1].map(|step| {
            (origin + DVec2::new((column + step).into(), (row + step).into()) * SQUARE_M).min(end)
        });
        let plants = plan.terrain.plants(from.into(), to.into(), &progress.cancel)?;
        let places: Vec<_> = plants.iter().map(|plant| DVec2::new(plant.x, plant.z)).collect();
        let standing = plants.iter().zip(ground.footings(&places, &progress.cancel)?);
        progress.advance(ground.area.len() * (SAMPLING_WORK + 1) / squares.element_product() as usize);
        // A coarse grid widens its rivers, and moves its shores.
        Ok(standing.filter(|(_, footing)| footing.surface_m == footing.ground_m).map(line).collect())
    };
    let file = Staged::written_by(&output.path, |out| {
        writeln!(out, "kind,x,y,z,height_m,turn_deg,tint{}", if has_models { ",model" } else { "" })?;
        for row in 0..squares.y {
            let lines: Result<Vec<_>, _> =
                (0..squares.x).into_par_iter().map(|column| lines_of(column, row)).collect();
            lines.map_err(io::Error::other)?.iter().try_for_each(|lines| out.write_all(lines.as_bytes()))?;
        }
        Ok(())
    });
    progress.cancel.check()?;
    file.map_err(ExportError::writing(&output.path))
}
