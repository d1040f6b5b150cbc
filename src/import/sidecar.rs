//! The files beside a raster that describe it: our own exports' `.json`, and a `.prj`.

use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::error::ImportError;
use crate::export::sidecar::path_for;
use crate::raster::MAX_PRJ_BYTES;

/// A sidecar holds its world twice, and a world may have 1 MB.
const MAX_SIDECAR_BYTES: u64 = 16 << 20;

/// The fields of an export's sidecar that say how to read it.
#[derive(Deserialize)]
pub(super) struct Sidecar {
    layer: String,
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) cell_m: f64,
    pub(super) origin: [f64; 2],
    /// What the lowest and highest code mean, counted as the sea's level is.
    pub(super) min_m: f64,
    pub(super) max_m: f64,
    pub(super) sea_level_m: f64,
    first_row: String,
    #[serde(default)]
    world: serde_json::Value,
}

impl Sidecar {
    /// The sidecar beside `raster`, if Farhills wrote one.
    pub(super) fn of(raster: &Path) -> Result<Option<Self>, ImportError> {
        let path = path_for(raster);
        let json = read_text(&path, MAX_SIDECAR_BYTES).and_then(|text| serde_json::from_str(&text).ok());
        let Some(json) = json.filter(|json: &serde_json::Value| json["generator"] == "Farhills") else {
            return Ok(None);
        };
        let sidecar = Self::deserialize(json)
            .map_err(|error| ImportError::refused(&path, format!("is damaged: {error}")))?;
        if sidecar.layer != "height" {
            return Err(ImportError::refused(
                raster,
                format!("is an export of {:.40}, not of heights", sidecar.layer),
            ));
        }
        Ok(Some(sidecar))
    }

    pub(super) fn is_south_first(&self) -> bool {
        self.first_row == "south"
    }

    /// At z = 0 of the world that was exported.
    pub(super) fn latitude_deg(&self) -> Option<f64> {
        self.world["climate"]["latitude"].as_f64()
    }
}

/// The text of the `.prj` beside `raster`.
pub(super) fn prj_of(raster: &Path) -> Option<String> {
    ["prj", "PRJ"].iter().find_map(|extension| read_text(&raster.with_extension(extension), MAX_PRJ_BYTES))
}

fn read_text(path: &Path, most_bytes: u64) -> Option<String> {
    let mut bytes = Vec::new();
    path.is_file().then(|| std::fs::File::open(path))?.ok()?.take(most_bytes).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
