//! Rasters of any size in bounded memory: blocks are sampled in parallel into a file of floats,
//! which is then encoded row by row. For `.r32` that file is already the result.

mod encode;
mod values;

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::atomic::{Staged, folder_of};
use super::blocks::{self, Block};
use super::error::ExportError;
use super::format::Format;
use super::output::{Finished, Output, code_range, widest};
use super::plan::Plan;
use super::progress::{Progress, SAMPLING_WORK};
use crate::terrain::Grid;

// Raw rasters and GLB arrays are written straight from memory.
const _: () = assert!(cfg!(target_endian = "little"), "exports assume a little-endian machine");

pub(super) fn write(
    plan: &Plan,
    grid: &Grid,
    outputs: &[&Output],
    progress: &Progress,
) -> Result<Vec<Finished>, ExportError> {
    if outputs.is_empty() {
        return Ok(Vec::new());
    }
    let float_files =
        outputs.iter().map(|output| FloatFile::new(output).map_err(ExportError::writing(&output.path)));
    let float_files = float_files.collect::<Result<Vec<_>, _>>()?;
    let layers: Vec<_> = outputs.iter().map(|output| output.layer).collect();
    blocks::cut(&plan.terrain, grid).try_for_each(|block| {
        progress.cancel.check()?;
        let values = values::sample(&plan.terrain, &block.grid, &layers, &progress.cancel)?;
        for (floats, values) in float_files.iter().zip(values) {
            floats.store(&block, grid.width(), &values).map_err(ExportError::writing(&floats.output.path))?;
        }
        progress.advance(block.grid.len() * SAMPLING_WORK);
        Ok::<_, ExportError>(())
    })?;
    float_files.into_par_iter().map(|floats| floats.finish(plan, grid, progress)).collect()
}

/// One layer's floats, row-major, on disk.
struct FloatFile<'a> {
    output: &'a Output,
    floats: File,
    /// Present if the floats are the result. Otherwise they are in an unnamed temporary file.
    result: Option<Staged>,
    /// The lowest and highest value so far. Its lock also guards the file's position.
    extremes: Mutex<[f32; 2]>,
}

impl<'a> FloatFile<'a> {
    fn new(output: &'a Output) -> io::Result<Self> {
        let result = (output.format == Format::R32).then(|| Staged::new(&output.path)).transpose()?;
        let floats = match &result {
            Some(staged) => staged.file().try_clone()?,
            None => tempfile::tempfile_in(folder_of(&output.path))?,
        };
        Ok(Self { output, floats, result, extremes: Mutex::new([f32::INFINITY, f32::NEG_INFINITY]) })
    }

    fn store(&self, block: &Block, raster_width: usize, values: &[f32]) -> io::Result<()> {
        let measured = extremes(values);
        let mut known = self.extremes.lock().unwrap_or_else(PoisonError::into_inner);
        *known = widest(*known, measured);

        let channels = self.output.layer.channels();
        let run =
            if block.grid.width() == raster_width { values.len() } else { block.grid.width() * channels };
        let mut file = &self.floats;
        for (row, values) in (block.row..).zip(values.chunks(run)) {
            let sample = row as u64 * raster_width as u64 + block.column as u64;
            file.seek(SeekFrom::Start(sample * (channels * size_of::<f32>()) as u64))?;
            file.write_all(bytemuck::cast_slice(values))?;
        }
        Ok(())
    }

    fn finish(self, plan: &Plan, grid: &Grid, progress: &Progress) -> Result<Finished, ExportError> {
        let output = self.output.clone();
        let measured = self.extremes.into_inner().unwrap_or_else(PoisonError::into_inner);
        let range = plan.fixed_range(&output).unwrap_or_else(|| code_range(measured));
        let finished = |file| Finished { values: Some(measured), ..Finished::new(&output, file, range) };
        if let Some(file) = self.result {
            progress.advance(grid.len());
            return Ok(finished(file));
        }
        let source = encode::Source { floats: &self.floats, grid, layer: output.layer, range, progress };
        let encoded =
            Staged::written_by(&output.path, |out| source.encode(output.format, plan.terrain.world(), out));
        progress.cancel.check()?;
        encoded.map(finished).map_err(ExportError::writing(&output.path))
    }
}

/// The lowest and highest value. Independent lanes let the compiler use SIMD.
pub(super) fn extremes(values: &[f32]) -> [f32; 2] {
    const LANES: usize = 16;
    let (mut lows, mut highs) = ([f32::INFINITY; LANES], [f32::NEG_INFINITY; LANES]);
    let mut include = |chunk: &[f32]| {
        for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(chunk) {
            *low = if value < *low { value } else { *low };
            *high = if value > *high { value } else { *high };
        }
    };
    let (whole, rest) = values.as_chunks::<LANES>();
    whole.iter().for_each(|chunk| include(chunk));
    include(rest);
    [lows.into_iter().fold(f32::INFINITY, f32::min), highs.into_iter().fold(f32::NEG_INFINITY, f32::max)]
}
