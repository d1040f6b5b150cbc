//! Meshes of a region: the land, its water, and the formats they are written in.

mod caves;
mod glb;
mod ground;
mod obj;
mod part;
mod samples;
mod simplify;
mod stl;
mod water;

use std::io::{self, Write};

use super::atomic::Staged;
use super::error::ExportError;
use super::format::Format;
use super::output::{Finished, Output, code_range};
use super::plan::Plan;
use super::progress::Progress;
use crate::terrain::{Cancel, Grid};
use part::{Model, Part};
use samples::Samples;

pub(super) fn write(
    plan: &Plan,
    grid: &Grid,
    output: &Output,
    progress: &Progress,
) -> Result<Finished, ExportError> {
    let samples = Samples::take(&plan.terrain, grid, progress)?;
    let is_solid = output.format == Format::Stl;
    let ground = match plan.terrain.terrace_levels().filter(|_| !is_solid) {
        _ if plan.meshes_caves(output.format) => caves::surface(&plan.terrain, &samples, progress)?,
        Some(levels) => ground::terraces(&samples, levels),
        None => ground::height_field(&samples, plan.request.simplify_m, &progress.cancel)?,
    };
    let model = Model { water: if is_solid { Part::default() } else { water::surface(&samples) }, ground };
    drop(samples);
    let [min, max] = model.ground.bounds();
    let range = plan.fixed_range(output).unwrap_or(code_range([min[1], max[1]]));
    let file = Staged::written_by(&output.path, |out| {
        let out = &mut UntilCancelled { out, cancel: &progress.cancel };
        match output.format {
            Format::Stl => stl::write(&model.ground, range[0] as f32, out),
            Format::Obj => obj::write(&model, out),
            _ => glb::write(&model, out),
        }
    });
    progress.cancel.check()?;
    progress.advance(grid.len());
    Ok(Finished { file: file.map_err(ExportError::writing(&output.path))?, output: output.clone(), range })
}

/// A writer that fails once cancelled, because a large mesh takes many seconds to write as text.
struct UntilCancelled<'a, Out> {
    out: Out,
    cancel: &'a Cancel,
}

impl<Out: Write> Write for UntilCancelled<'_, Out> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.cancel.check().map_err(io::Error::other)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
