//! Carries out a plan: tile by tile, and all of a tile's files or none.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use super::atomic::{Existing, Staged, check_replaceable, folder_of};
use super::plan::{Output, Plan, Tile};
use super::{ExportError, Progress, instructions, model, plants, raster, sidecar};

/// A complete file that does not have its name yet.
pub(super) struct Finished {
    pub(super) output: Output,
    pub(super) file: Staged,
    /// What the lowest and highest codes mean.
    pub(super) range: [f64; 2],
}

/// Sampling a point counts as this much work, and encoding it in one file as 1.
pub(super) const SAMPLING_WORK: usize = 8;

impl Plan {
    /// Returns the files written, sidecars aside.
    pub(crate) fn run(&self, progress: &Progress) -> Result<Vec<PathBuf>, ExportError> {
        let mut tiles = self.tiles();
        let resuming = self.request.resume;
        tiles.retain(|tile| !(resuming && self.is_finished(tile)));
        self.check_names_are_free(&tiles)?;
        progress.total.store(tiles.iter().map(|tile| self.work(tile)).sum(), Ordering::Relaxed);

        let folder = folder_of(&self.outputs[0].path);
        fs::create_dir_all(folder).map_err(ExportError::writing(folder))?;
        let mut written = Vec::new();
        let mut range = self.fixed_range(&self.outputs[0]);
        for tile in &tiles {
            let finished = self.make(tile, progress)?;
            range = range.or(finished.first().map(|first| first.range));
            written.extend(self.publish(tile, finished)?);
        }
        for (path, bytes) in self.shared_files(range.unwrap_or_default()) {
            // Runs that make other tiles of the same set write the same bytes.
            Staged::holding(&path, &bytes)
                .and_then(|file| file.commit(Existing::Replace))
                .map_err(ExportError::writing(&path))?;
        }
        Ok(written)
    }

    fn work(&self, tile: &Tile) -> u64 {
        let rasters = tile.outputs.iter().filter(|output| output.format.is_raster()).count();
        let caves = tile.outputs.iter().filter(|output| self.meshes_caves(output.format)).count();
        let passes = caves + rasters.min(1) + tile.outputs.len() - rasters;
        tile.grid.len() as u64 * (passes * SAMPLING_WORK + tile.outputs.len()) as u64
    }

    fn make(&self, tile: &Tile, progress: &Progress) -> Result<Vec<Finished>, ExportError> {
        let (rasters, others): (Vec<_>, Vec<_>) =
            tile.outputs.iter().partition(|output| output.format.is_raster());
        let mut finished = raster::write(self, &tile.grid, &rasters, progress)?;
        for output in others {
            let write = if output.format.is_mesh() { model::write } else { plants::write };
            finished.push(write(self, &tile.grid, output, progress)?);
        }
        progress.cancel.check()?;
        Ok(finished)
    }

    fn publish(&self, tile: &Tile, finished: Vec<Finished>) -> Result<Vec<PathBuf>, ExportError> {
        let names = finished.iter().map(|finished| finished.output.path.clone()).collect();
        let mut staged = Vec::new();
        for Finished { output, file, range } in finished {
            let path = sidecar::path_for(&output.path);
            let description = sidecar::describe(self, &output, &tile.grid, tile.number, range);
            let sidecar = Staged::holding(&path, &description).map_err(ExportError::writing(&path))?;
            if tile.number.is_some() {
                // Resuming trusts a tile's name, so its bytes must outlast a power cut.
                file.file().sync_data().map_err(ExportError::writing(&output.path))?;
            }
            // Wherever a kill falls, resuming must know the tile as ours and as unfinished. So a new
            // file follows its sidecar, and a replaced one goes before it.
            let is_new = !is_taken(&output.path);
            let mut pair = [(file, output.path), (sidecar, path)];
            if is_new {
                pair.reverse();
            }
            staged.extend(pair);
        }
        let existing = if self.may_replace(tile) { Existing::Replace } else { Existing::Refuse };
        for (file, path) in staged {
            file.commit(existing).map_err(|error| match error.kind() {
                ErrorKind::AlreadyExists => ExportError::Exists(path),
                _ => ExportError::writing(&path)(error),
            })?;
        }
        Ok(names)
    }

    /// Files that describe a whole bundle or set of tiles.
    fn shared_files(&self, range: [f64; 2]) -> Vec<(PathBuf, Vec<u8>)> {
        let request = &self.request;
        let mut files = Vec::new();
        if request.engine.is_some() || request.tiles.is_some() {
            let description = sidecar::describe(self, &self.outputs[0], &self.region, None, range);
            files.push((sidecar::path_for(&request.path), description));
        }
        if let Some(engine) = request.engine {
            files.push((
                request.path.join("IMPORT.txt"),
                instructions::text(engine, self, range).into_bytes(),
            ));
        }
        files
    }

    /// Whether the file's sidecar says that this very request made it.
    fn made_before(&self, tile: &Tile, output: &Output) -> bool {
        self.fixed_range(output).is_some_and(|range| {
            holds(
                &sidecar::path_for(&output.path),
                &sidecar::describe(self, output, &tile.grid, tile.number, range),
            )
        })
    }

    fn is_finished(&self, tile: &Tile) -> bool {
        tile.outputs.iter().all(|output| output.path.is_file() && self.made_before(tile, output))
    }

    /// Resuming redoes a tile that lost some of its files, but replaces nobody else's.
    fn may_replace(&self, tile: &Tile) -> bool {
        let is_ours = |output: &Output| {
            self.made_before(tile, output) || !names(output).iter().any(|path| is_taken(path))
        };
        self.request.force || (self.request.resume && tile.outputs.iter().all(is_ours))
    }

    /// Before any work, so that no set of files is left half replaced.
    fn check_names_are_free(&self, tiles: &[Tile]) -> Result<(), ExportError> {
        let check = |path: PathBuf, may_replace: bool| {
            if !may_replace && is_taken(&path) {
                return Err(ExportError::Exists(path));
            }
            check_replaceable(&path).map_err(ExportError::writing(&path))
        };
        for tile in tiles {
            let may_replace = self.may_replace(tile);
            tile.outputs.iter().flat_map(names).try_for_each(|path| check(path, may_replace))?;
        }
        for (path, bytes) in self.shared_files(self.fixed_range(&self.outputs[0]).unwrap_or_default()) {
            let may_replace = self.request.force || holds(&path, &bytes);
            check(path, may_replace)?;
        }
        Ok(())
    }
}

fn names(output: &Output) -> [PathBuf; 2] {
    [output.path.clone(), sidecar::path_for(&output.path)]
}

fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|file| file.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|held| held == bytes)
}
