//! The `import` command.

use std::fs;
use std::path::Path;

use serde_json::json;

use super::arguments::{Import, Source};
use super::outcome::{Failure, print, warn};
use crate::export::ExportError;
use crate::export::atomic::{self, Existing};
use crate::import::{Fact, ImportError, ImportOptions, import};

impl From<ImportError> for Failure {
    fn from(error: ImportError) -> Self {
        let ImportError::Missing { facts, .. } = &error else { return Self::BadInput(error.to_string()) };
        let flag = |fact: &Fact| match fact {
            Fact::Size => "--size WxH",
            Fact::Encoding => "--encoding terrarium|mapbox (or --sketch, for a painted map)",
            Fact::Cell => "--cell M",
            Fact::Range => "--range MIN,MAX",
            Fact::Units => "--units m|feet",
        };
        Self::BadInput(format!("{error}; add {}", facts.iter().map(flag).collect::<Vec<_>>().join(" and ")))
    }
}

pub(super) fn run(base: &Source, arguments: &Import) -> Result<(), Failure> {
    let Import { file, output, force, .. } = arguments;
    check_destination(file, output, *force)?;
    let options = ImportOptions {
        cell_m: arguments.cell,
        range: arguments.range,
        size: arguments.size,
        encoding: arguments.encoding,
        units: arguments.units,
        is_sketch: arguments.sketch,
    };
    let mut imported = import(file, &options, base.load()?)?;
    // Again, so that the user's settings also win over those that the import chose.
    base.common.apply(&mut imported.world)?;
    imported.warnings.iter().for_each(|warning| warn(&format!("{}: {warning}", file.display())));

    let (folder, world) = (atomic::folder_of(output), &imported.world);
    let existing = if *force { Existing::Replace } else { Existing::Refuse };
    fs::create_dir_all(folder)
        .and_then(|()| atomic::write(output, world.relative_to(folder).to_toml().as_bytes(), existing))
        .map_err(ExportError::writing(output))?;
    let answer = json!({
        "origin": [world.source.x, world.source.z],
        "cell_m": [world.source.cell_east, world.source.cell_south],
        "width": imported.size[0],
        "height": imported.size[1],
        "first_row": if world.source.south_first { "south" } else { "north" },
        "first_column": if world.source.east_first { "east" } else { "west" },
        "min_m": imported.range_m[0],
        "max_m": imported.range_m[1],
        "voids": imported.void_count,
    });
    print(format!("{answer:#}\n"))
}

/// Checks before the slow reading.
fn check_destination(raster: &Path, output: &Path, force: bool) -> Result<(), ExportError> {
    if fs::canonicalize(output)
        .is_ok_and(|output| fs::canonicalize(raster).is_ok_and(|raster| raster == output))
    {
        return Err(ExportError::BadRequest(format!(
            "{} is the raster itself; give the world another name, such as land.toml",
            output.display()
        )));
    }
    if !force && output.symlink_metadata().is_ok() {
        return Err(ExportError::Exists(output.to_owned()));
    }
    Ok(())
}
