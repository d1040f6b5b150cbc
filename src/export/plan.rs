//! A checked request: its region, its tiles and their file names.

use std::path::{Path, PathBuf};

use super::bundle::{self, Engine};
use super::error::ExportError;
use super::format::Format;
use super::output::Output;
use super::request::{CELLS_PER_TUNNEL, Request, ensure};
use crate::terrain::{Grid, Terrain};

/// In samples, for each tile.
const MAX_CAVE_MESH_SIDE: u32 = 2049;
const MIN_CAVE_MESH_CELL_M: f64 = 0.25;

/// An export that is known to be within the limits.
#[derive(Debug)]
pub struct Plan {
    pub(super) terrain: Terrain,
    pub(super) request: Request,
    /// The samples of all tiles together.
    pub(super) region: Grid,
    /// The files of one tile, before the tile's number is added to their names.
    pub(super) outputs: Vec<Output>,
}

pub(super) struct Tile {
    /// Column and row, when the export is tiled.
    pub(super) number: Option<[u32; 2]>,
    pub(super) grid: Grid,
    pub(super) outputs: Vec<Output>,
}

impl Plan {
    /// Checks the request. No file is touched.
    pub(crate) fn new(terrain: Terrain, request: Request) -> Result<Self, ExportError> {
        let outputs = request.outputs(terrain.world()).map_err(ExportError::BadRequest)?;
        request
            .check_region(&outputs)
            .and_then(|()| request.check_options(&outputs))
            .map_err(ExportError::BadRequest)?;
        let [width, height] = request.region_size().map(|side| side as usize);
        let region = Grid::new(request.corners()[0], request.cell_m, width, height);
        let plan = Self { terrain, request, region, outputs };
        plan.check_caves().and_then(|()| plan.spare_raster()).map_err(ExportError::BadRequest)?;
        Ok(plan)
    }

    fn spare_raster(&self) -> Result<(), String> {
        let world = self.terrain.world();
        if world.source.file.is_empty() {
            return Ok(());
        }
        let tiles = self.tiles();
        tiles.iter().flat_map(|tile| &tile.outputs).try_for_each(|output| world.spare_raster(&output.path))
    }

    fn check_caves(&self) -> Result<(), String> {
        let Request { cell_m, size, .. } = self.request;
        let is_too_much = cell_m < MIN_CAVE_MESH_CELL_M || size.iter().any(|&side| side > MAX_CAVE_MESH_SIDE);
        ensure(!(is_too_much && self.outputs.iter().any(|output| self.meshes_caves(output.format))), || {
            format!(
                "a mesh with caves has at most {MAX_CAVE_MESH_SIDE} samples a side and a cell of at least {MIN_CAVE_MESH_CELL_M} m"
            )
        })
    }

    /// Whether a mesh includes the caves. At a cell wider than the tunnels they would only make it lumpy.
    pub(super) fn meshes_caves(&self, format: Format) -> bool {
        let caves = &self.terrain.world().caves;
        matches!(format, Format::Glb | Format::Obj)
            && caves.enabled
            && self.request.cell_m <= caves.tunnel_width
    }

    /// Ways in which the result will not be what the request suggests.
    pub fn warnings(&self) -> Vec<String> {
        let (world, mut warnings) = (self.terrain.world(), Vec::new());
        let writes = |formats: &[Format]| self.outputs.iter().any(|output| formats.contains(&output.format));
        if writes(&[Format::Csv]) && !world.has_plants() {
            warnings.push("plants.density is 0, so the list is empty".into());
        }
        if writes(&[Format::Glb, Format::Obj]) {
            let (has_caves, finest) =
                (self.meshes_caves(Format::Glb), world.caves.tunnel_width / CELLS_PER_TUNNEL);
            if world.caves.enabled && self.request.cell_m > finest {
                let harm = if has_caves { "are rough" } else { "are left out" };
                warnings.push(format!("caves {harm} at this cell; use {finest:.1} m or less"));
            }
            let has_steps = self.terrain.terrace_levels().is_some();
            if has_caves && has_steps {
                warnings.push("in a mesh with caves, the walls of terraces are rounded".into());
            }
            if self.request.simplify_m.is_some() && (has_caves || has_steps) {
                warnings.push("meshes with caves or hard terraces are not simplified".into());
            }
        }
        if self.request.engine == Some(Engine::Godot) && self.request.tiles.is_some() {
            warnings.extend(bundle::godot_tile_warning(self.request.size, &self.region));
        }
        warnings
    }

    /// The tiles that this run makes.
    pub(super) fn tiles(&self) -> Vec<Tile> {
        match (self.request.tiles, self.request.only_tile) {
            (Some([columns, rows]), None) => {
                (0..columns * rows).map(|k| self.tile(Some([k % columns, k / columns]))).collect()
            }
            (_, number) => vec![self.tile(number)],
        }
    }

    fn tile(&self, number: Option<[u32; 2]>) -> Tile {
        let ([column, row], [across, down]) = (number.unwrap_or_default(), self.request.tile_step());
        let [width, height] = self.request.size.map(|side| side as usize);
        let grid = self.region.window(i64::from(column * across), i64::from(row * down), width, height);
        let mut outputs = self.outputs.clone();
        if number.is_some() {
            for output in &mut outputs {
                output.path = numbered(&output.path, column, row);
            }
        }
        Tile { number, grid, outputs }
    }

    /// What the file's integer codes mean, unless that depends on the values in the region.
    pub(super) fn fixed_range(&self, &Output { layer, format, .. }: &Output) -> Option<[f64; 2]> {
        let asked = self.request.range.filter(|_| layer.is_measure());
        asked.or_else(|| {
            (self.request.tiles.is_some() || !layer.is_measure())
                .then(|| layer.world_range(&self.terrain, format))
        })
    }
}

/// `land.png` becomes `land_x2_y0.png`.
fn numbered(path: &Path, column: u32, row: u32) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_x{column}_y{row}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
