//! Loading the world that the arguments name.

use std::path::Path;

use super::arguments::{Common, Source};
use super::outcome::Failure;
use crate::import::is_raster;
use crate::world::{Value, World, absolute_text};

impl Source {
    /// Merges the options before the command's name with those after it, which win.
    pub(super) fn followed_by(&self, inner: &Self) -> Result<Self, Failure> {
        if let Some(world) = &self.world {
            return Err(Failure::BadInput(format!(
                "put the world after the command, as in `farhills show {}`",
                world.display()
            )));
        }
        let mut merged = inner.clone();
        let (outer, common) = (&self.common, &mut merged.common);
        common.seed = common.seed.take().or_else(|| outer.seed.clone());
        common.threads = common.threads.or(outer.threads);
        common.set.splice(..0, outer.set.iter().cloned());
        Ok(merged)
    }

    /// Also sizes the thread pool, which every command that loads a world may use.
    pub(super) fn load(&self) -> Result<World, Failure> {
        let mut world = self.world.as_deref().map_or_else(|| Ok(World::default_preset()), open)?;
        self.common.apply(&mut world)?;
        if let Some(threads) = self.common.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global()
                .map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}")))?;
        }
        Ok(world)
    }
}

fn open(path: &Path) -> Result<World, Failure> {
    World::open(path).map_err(|error| {
        // A PNG may also be a screenshot that has lost its world, and its own error says both.
        let is_png = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
        if is_png || !is_raster(path) {
            return error.into();
        }
        let path = path.display();
        Failure::BadInput(format!(
            "{path} is a raster, not a world; make one with `farhills import {path} -o WORLD.toml`"
        ))
    })
}

impl Common {
    /// Applies `--seed` and `--set`.
    pub(super) fn apply(&self, world: &mut World) -> Result<(), Failure> {
        if let Some(seed) = &self.seed {
            // Quoted, so that quotes and backslashes in it stay as typed.
            world.set("seed", &Value::Text(seed.clone()).to_string())?;
        }
        for (key, text) in &self.set {
            world.set(key, text)?;
        }
        // A raster that was named here is found from the working directory, wherever the world is saved later.
        if !world.source.file.is_empty()
            && let Some(path) = absolute_text(Path::new(&world.source.file))
        {
            world.source.file = path;
        }
        Ok(())
    }
}
