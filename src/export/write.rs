//! Carries out a plan, tile by tile. A tile's files take their names only when all of them are complete.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::atomic::{Existing, Staged, check_replaceable, folder_of};
use super::error::ExportError;
use super::output::{Finished, Output};
use super::plan::{Plan, Tile};
use super::progress::{Progress, SAMPLING_WORK};
use super::{instructions, model, plants, raster, sidecar};

impl Plan {
    /// Returns the files written, without their sidecars.
    pub(crate) fn run(&self, progress: &Progress) -> Result<Vec<PathBuf>, ExportError> {
        let mut tiles = self.tiles();
        let resuming = self.request.resume;
        tiles.retain(|tile| !(resuming && self.is_finished(tile)));
        self.check_names_are_free(&tiles)?;
        progress.set_total(tiles.iter().map(|tile| self.work(tile)).sum());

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

    /// The tile's part of the progress bar's total. Rasters share one pass of sampling.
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

    /// Gives a tile's files and their sidecars their names.
    fn publish(&self, tile: &Tile, finished: Vec<Finished>) -> Result<Vec<PathBuf>, ExportError> {
        let names = finished.iter().map(|finished| finished.output.path.clone()).collect();
        let mut staged = Vec::new();
        for Finished { output, file, range } in finished {
            let path = sidecar::path_for(&output.path);
            let description = sidecar::describe(self, &output, &tile.grid, tile.number, range);
            let sidecar = Staged::holding(&path, &description).map_err(ExportError::writing(&path))?;
            if tile.number.is_some() {
                // `--resume` takes a named tile as complete, so its bytes must be on disk first.
                file.file().sync_data().map_err(ExportError::writing(&output.path))?;
            }
            // If the process is killed between two renames, `--resume` must see the tile as ours and as
            // unfinished. So a new file is named after its sidecar, and a replacement before it.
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
            has_contents(
                &sidecar::path_for(&output.path),
                &sidecar::describe(self, output, &tile.grid, tile.number, range),
            )
        })
    }

    fn is_finished(&self, tile: &Tile) -> bool {
        tile.outputs.iter().all(|output| output.path.is_file() && self.made_before(tile, output))
    }

    /// `--resume` may redo a tile that lost some of its files, but not replace files from another request.
    fn may_replace(&self, tile: &Tile) -> bool {
        let is_ours = |output: &Output| {
            self.made_before(tile, output) || !names(output).iter().any(|path| is_taken(path))
        };
        self.request.force || (self.request.resume && tile.outputs.iter().all(is_ours))
    }

    /// Runs before any work, so that no set of files is left half replaced.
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
            let may_replace = self.request.force || has_contents(&path, &bytes);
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

fn has_contents(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|file| file.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|held| held == bytes)
}
