//! A checked request: its region, its tiles and their file names.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::engines::{self, Engine};
use super::error::ExportError;
use super::format::Format;
use super::layer::Layer;
use super::output::Output;
use super::request::{Request, ensure};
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
    /// The lowest and highest ground of all tiles of a print, once a run has found them.
    pub(super) printed_range: OnceLock<[f64; 2]>,
    /// A bundle's scripts, scenes and models, once a run has made them.
    pub(super) assets: OnceLock<Vec<(PathBuf, Vec<u8>)>>,
}

pub(super) struct Tile {
    /// Column and row, when the export is tiled.
    pub(super) number: Option<[u32; 2]>,
    pub(super) grid: Grid,
    /// The grid, and the next tiles' first samples where tiles share none. Meshes, lines and plants cover this.
    pub(super) area: Grid,
    pub(super) outputs: Vec<Output>,
}

impl Tile {
    /// The name, without its folder, of the file that shows a layer in a format.
    pub(super) fn file_name(&self, layer: Layer, format: Format) -> Option<String> {
        let output = self.outputs.iter().find(|output| (output.layer, output.format) == (layer, format))?;
        Some(output.path.file_name()?.to_string_lossy().into_owned())
    }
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
        let plan = Self {
            terrain,
            request,
            region,
            outputs,
            printed_range: OnceLock::new(),
            assets: OnceLock::new(),
        };
        plan.check_caves().and_then(|()| plan.spare_raster()).map_err(ExportError::BadRequest)?;
        Ok(plan)
    }

    fn spare_raster(&self) -> Result<(), String> {
        let world = self.terrain.world();
        if world.source.file.is_empty() {
            return Ok(());
        }
        let tiles = self.tiles();
        let mut names = tiles.iter().flat_map(|tile| &tile.outputs).flat_map(|output| self.names(output));
        names.try_for_each(|path| world.spare_raster(&path))
    }

    fn check_caves(&self) -> Result<(), String> {
        ensure(self.caves_fit() || !self.outputs.iter().any(|output| self.meshes_caves(output)), || {
            format!(
                "a mesh with caves has at most {MAX_CAVE_MESH_SIDE} samples a side and a cell of at least {MIN_CAVE_MESH_CELL_M} m"
            )
        })
    }

    fn caves_fit(&self) -> bool {
        let Request { cell_m, size, .. } = self.request;
        cell_m >= MIN_CAVE_MESH_CELL_M && size.iter().all(|&side| side <= MAX_CAVE_MESH_SIDE)
    }

    /// Whether a mesh goes without caves that are too much for it. Godot's is only a part of its bundle.
    pub(super) fn may_leave_caves_out(&self) -> bool {
        self.request.engine == Some(Engine::Godot)
    }

    /// Whether a file is a mesh with the caves. At a cell wider than the tunnels they would only make it lumpy.
    pub(super) fn meshes_caves(&self, output: &Output) -> bool {
        let caves = &self.terrain.world().caves;
        output.is_land_mesh()
            && output.format != Format::Stl
            && caves.enabled
            && self.request.cell_m <= caves.tunnel_width
            && (self.caves_fit() || !self.may_leave_caves_out())
    }

    /// Whether a mesh of the land has walls or roofs. It is then neither simplified nor coloured by a picture from above.
    pub(super) fn has_walls(&self, output: &Output) -> bool {
        self.meshes_caves(output) || (output.format != Format::Stl && self.terrain.terrace_levels().is_some())
    }

    /// Whether a mesh of the land has a vertex at each sample, and no others.
    pub(super) fn is_plain_grid(&self, output: &Output) -> bool {
        self.request.simplify_m.is_none() && !self.has_walls(output)
    }

    pub(super) fn is_textured(&self, output: &Output) -> bool {
        output.format != Format::Stl && self.request.texture_side != Some(0) && !self.has_walls(output)
    }

    /// The first file that shows a layer.
    pub(super) fn output(&self, layer: Layer) -> Option<&Output> {
        self.outputs.iter().find(|output| output.layer == layer)
    }

    /// The tiles that this run makes.
    pub(super) fn tiles(&self) -> Vec<Tile> {
        self.request
            .only_tile
            .map_or_else(|| self.all_tiles().collect(), |number| vec![self.tile(Some(number))])
    }

    pub(super) fn all_tiles(&self) -> impl Iterator<Item = Tile> {
        let [columns, rows] = self.request.tiles.unwrap_or([1, 1]);
        (0..columns * rows).map(move |k| self.tile(self.request.tiles.map(|_| [k % columns, k / columns])))
    }

    pub(super) fn tile(&self, number: Option<[u32; 2]>) -> Tile {
        let ([column, row], [across, down]) = (number.unwrap_or_default(), self.request.tile_step());
        let [width, height] = self.request.size.map(|side| side as usize);
        let grid = self.region.window(i64::from(column * across), i64::from(row * down), width, height);
        let mut outputs = self.outputs.clone();
        for output in &mut outputs {
            output.path = numbered(&output.path, number);
        }
        let reach = |first: u32, step: u32, side: usize, whole: usize| {
            side.max(step as usize + 1).min(whole - first as usize)
        };
        let area = grid.window(
            0,
            0,
            reach(column * across, across, width, self.region.width()),
            reach(row * down, down, height, self.region.height()),
        );
        Tile { number, grid, area, outputs }
    }

    /// A file's pixels, or those of the picture that a mesh's texture coordinates are for. Like samples, the outer
    /// ones lie on the tile's edges.
    pub(super) fn pixels(&self, tile: &Tile, output: &Output) -> Grid {
        let Some(side) = output.picture_side else {
            return if output.is_land_mesh() { tile.area } else { tile.grid };
        };
        let side_m = self.request.tile_side_m();
        let [width, height] = self
            .request
            .tile_extent_m()
            .map(|metres| (f64::from(side - 1) * (metres / side_m)).ceil() as usize + 1);
        Grid::new(tile.grid.origin(), side_m / f64::from(side - 1), width, height)
    }

    /// A file's name, and those of the files that come with it.
    pub(super) fn names(&self, output: &Output) -> Vec<PathBuf> {
        let mut names = vec![output.path.clone(), super::sidecar::path_for(&output.path)];
        if output.format == Format::Obj {
            names.push(output.beside_obj("mtl"));
            names.extend(self.is_textured(output).then(|| output.beside_obj("png")));
        }
        names.extend(engines::import_file(self, output).map(|(path, _)| path));
        names
    }

    /// What the file's integer codes mean, unless that depends on the values in the region.
    pub(super) fn fixed_range(&self, &Output { layer, format, .. }: &Output) -> Option<[f64; 2]> {
        let is_scaled = layer.is_measure() && (format.is_raster() || layer == Layer::Height);
        let asked = self.request.range.filter(|_| is_scaled);
        asked.or(self.printed_range.get().copied()).or_else(|| {
            (self.request.tiles.is_some() || !is_scaled).then(|| layer.world_range(&self.terrain, format))
        })
    }
}

/// `land.png` becomes `land_x2_y0.png`.
fn numbered(path: &Path, number: Option<[u32; 2]>) -> PathBuf {
    let Some([column, row]) = number else { return path.to_owned() };
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_x{column}_y{row}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
