//! The path of a world's raster: absolute in memory, and relative to the world's own folder in a file.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::tables::World;

impl World {
    /// This world as a file in `folder` should hold it: `source.file` leads from there, with forward slashes.
    ///
    /// The path stays absolute if none leads from the folder, as on another drive.
    #[must_use]
    pub fn relative_to(&self, folder: impl AsRef<Path>) -> Self {
        let mut world = self.clone();
        if !self.source.file.is_empty() {
            let raster = absolute(Path::new(&self.source.file));
            let text =
                route(&absolute(folder.as_ref()), &raster).or_else(|| raster.to_str().map(str::to_owned));
            world.source.file = text.unwrap_or(world.source.file);
        }
        world
    }

    /// Refuses to write to `path` if that is the raster, without which this world would not open again.
    pub(crate) fn spare_raster(&self, path: &Path) -> Result<(), String> {
        let is_at_path = |raster: PathBuf| fs::canonicalize(path).is_ok_and(|path| path == raster);
        if !self.source.file.is_empty() && fs::canonicalize(&self.source.file).is_ok_and(is_at_path) {
            return Err(format!("{} is this world's raster; write to another name", path.display()));
        }
        Ok(())
    }

    /// Makes `source.file` absolute, for a world that was read from `folder`.
    /// If the raster is not there, one of the same name in the folder is taken.
    pub(crate) fn find_raster_from(&mut self, folder: &Path) {
        if self.source.file.is_empty() {
            return;
        }
        let named = folder.join(&self.source.file);
        // The world may come from a system with the other kind of slash.
        let beside = folder.join(self.source.file.rsplit(['/', '\\']).next().unwrap_or_default());
        let found = if !named.exists() && beside.is_file() { beside } else { named };
        if let Some(text) = absolute_text(&found) {
            self.source.file = text;
        }
    }
}

/// A path as `source.file` holds it in memory, if it is Unicode.
pub(crate) fn absolute_text(path: &Path) -> Option<String> {
    absolute(path).to_str().or(path.to_str()).map(str::to_owned)
}

/// An absolute path with no `..`. Symbolic links stay, unless a `..` leads out of one.
fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let mut tidy = PathBuf::new();
    for component in std::path::absolute(&path).unwrap_or(path).components() {
        if component != Component::ParentDir {
            tidy.push(component);
            continue;
        }
        if tidy.is_symlink() {
            tidy = fs::canonicalize(&tidy).unwrap_or(tidy);
        }
        tidy.pop();
    }
    tidy
}

/// A relative path from `folder` to `raster`, both of which are absolute.
fn route(folder: &Path, raster: &Path) -> Option<String> {
    let direct = by_names(folder, raster).filter(|route| absolute(&folder.join(route)) == raster);
    direct.or_else(|| by_names(&without_links(folder), &without_links(raster)))
}

fn by_names(folder: &Path, raster: &Path) -> Option<String> {
    let shared = folder.components().zip(raster.components()).take_while(|(one, other)| one == other).count();
    let ups = folder.components().skip(shared).map(|_| Some(".."));
    let downs = raster.components().skip(shared).map(|name| name.as_os_str().to_str());
    let names: Vec<_> = ups.chain(downs).collect::<Option<_>>()?;
    (shared > 0 && !names.is_empty()).then(|| names.join("/"))
}

/// Resolves the links in as much of a path as exists.
fn without_links(path: &Path) -> PathBuf {
    let resolved = path
        .ancestors()
        .find_map(|start| Some(fs::canonicalize(start).ok()?.join(path.strip_prefix(start).ok()?)));
    resolved.unwrap_or_else(|| path.to_owned())
}
