//! Opening a world from a preset's name, a file or bytes.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

use super::{decode, error::WorldError, picture, presets::find as find_preset, tables::World};

impl World {
    /// Opens a preset by name, a world file, or a PNG that Farhills took.
    ///
    /// `source.file` is made absolute, from the file's folder. [`World::relative_to`] undoes that for saving.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self, WorldError> {
        let path = name_or_path.as_ref();
        let is_bare_word = path.components().count() == 1 && path.extension().is_none();
        match path.to_str() {
            Some(name) if find_preset(name).is_some() || (is_bare_word && !path.exists()) => {
                Self::preset(name)
            }
            _ => {
                let mut world = read_file(path).map_err(|error| error.in_file(path))?;
                world.find_raster_from(path.parent().unwrap_or(path));
                Ok(world)
            }
        }
    }

    /// Reads the contents of a world file, in UTF-8 or UTF-16, or of a PNG that Farhills took.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, WorldError> {
        if bytes.starts_with(picture::SIGNATURE) {
            Self::from_toml(&picture::world_text(std::io::Cursor::new(bytes))?)
        } else {
            Self::from_toml(&decode::text(bytes)?)
        }
    }
}

fn read_file(path: &Path) -> Result<World, WorldError> {
    let unreadable = |error: std::io::Error| WorldError::new(format!("cannot be read: {error}"));
    let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
    if file.fill_buf().map_err(unreadable)?.starts_with(picture::SIGNATURE) {
        return World::from_toml(&picture::world_text(file)?);
    }
    let mut bytes = Vec::new();
    file.take(decode::MAX_WORLD_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    World::from_bytes(&bytes)
}
