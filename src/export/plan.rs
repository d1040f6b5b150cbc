//! Checks a request against the limits, and works out its tiles and file names.

use std::path::{Path, PathBuf};

use super::{Engine, ExportError, Format, Layer, Placement, Request, bundle};
use crate::terrain::{Grid, Terrain};
use crate::world::World;

pub(crate) const MIN_CELL_M: f64 = 0.01;
pub(crate) const MAX_CELL_M: f64 = 100_000.0;
/// Room for a large region around a view at the edge of the world, 10⁹ m out.
pub(crate) const MAX_POSITION_M: f64 = 1.01e9;
const MAX_RASTER_SIDE: u32 = 32_769;
const MAX_MESH_SIDE: u32 = 4097;
const MAX_CAVE_MESH_SIDE: u32 = 2049;
const MIN_CAVE_MESH_CELL_M: f64 = 0.25;
const MAX_TILES_A_SIDE: u32 = 256;
const MAX_PLANT_EXTENT_M: f64 = 32_768.0;

/// A request that is known to be within the limits.
pub(crate) struct Plan {
    pub(super) terrain: Terrain,
    pub(super) request: Request,
    /// The samples of all tiles together.
    pub(super) region: Grid,
    /// The files of one tile, before the tile's number is added to their names.
    pub(super) outputs: Vec<Output>,
}

#[derive(Clone)]
pub(super) struct Output {
    pub(super) path: PathBuf,
    pub(super) layer: Layer,
    pub(super) format: Format,
}

pub(super) struct Tile {
    /// Column and row, when the export is tiled.
    pub(super) number: Option<[u32; 2]>,
    pub(super) grid: Grid,
    pub(super) outputs: Vec<Output>,
}

impl Request {
    /// Samples from one tile's corner to the next one's.
    fn tile_step(&self) -> [u32; 2] {
        let overlap = u32::from(self.engine.is_none_or(Engine::tiles_share_an_edge));
        self.size.map(|side| side.saturating_sub(overlap))
    }

    /// Samples across and down all tiles together.
    fn region_size(&self) -> [u64; 2] {
        let (tiles, step) = (self.tiles.unwrap_or([1, 1]), self.tile_step());
        [0, 1].map(|axis| {
            u64::from(tiles[axis].saturating_sub(1)) * u64::from(step[axis]) + u64::from(self.size[axis])
        })
    }

    /// The north-west and south-east samples, as x and z in metres.
    pub(crate) fn corners(&self) -> [[f64; 2]; 2] {
        let cells = self.region_size().map(|side| side.saturating_sub(1) as f64);
        let origin = match self.placement {
            Placement::Origin(origin) => origin,
            // Adding zero turns -0 into 0.
            Placement::Centre(centre) => [0, 1]
                .map(|axis| (centre[axis] / self.cell_m - cells[axis] / 2.0).round() * self.cell_m + 0.0),
        };
        [origin, [0, 1].map(|axis| origin[axis] + cells[axis] * self.cell_m)]
    }

    fn outputs(&self, world: &World) -> Result<Vec<Output>, String> {
        if let Some(engine) = self.engine {
            ensure(self.layer.is_none(), || {
                "an engine bundle chooses its own layers; leave out --layer".into()
            })?;
            engine.check_size(self.size)?;
            let output = |(name, layer, format): (&str, Layer, Format)| Output {
                path: self.path.join(name).with_extension(format.extension()),
                layer,
                format,
            };
            let holes = (world.caves.enabled && engine != Engine::Blender).then_some((
                "holes",
                Layer::Holes,
                Format::Png,
            ));
            return Ok(engine.files().into_iter().chain(holes).map(output).collect());
        }
        let extensions = |wanted: &dyn Fn(Format) -> bool| {
            let names = Format::ALL.into_iter().filter(|&format| wanted(format));
            names.map(|format| format!(".{}", format.extension())).collect::<Vec<_>>().join(", ")
        };
        let format = Format::of(&self.path).ok_or_else(|| {
            format!(
                "cannot tell the format of {}: end the name with one of {}",
                self.path.display(),
                extensions(&|_| true)
            )
        })?;
        let layer = self.layer.unwrap_or(if format == Format::Csv { Layer::Plants } else { Layer::Height });
        ensure(layer.fits(format), || {
            let fitting = extensions(&|format| layer.fits(format));
            format!("the {} layer cannot be written as .{}; use {fitting}", layer.name(), format.extension())
        })?;
        Ok(vec![Output { path: self.path.clone(), layer, format }])
    }

    fn check_region(&self, outputs: &[Output]) -> Result<(), String> {
        let Self { cell_m, size: [width, height], .. } = *self;
        check_cell(cell_m)?;
        let has_mesh = outputs.iter().any(|output| output.format.is_mesh());
        let (kind, most) = if has_mesh { ("mesh", MAX_MESH_SIDE) } else { ("raster", MAX_RASTER_SIDE) };
        let least = if self.tiles.is_some() || outputs.iter().any(|output| !output.format.is_raster()) {
            2
        } else {
            1
        };
        ensure(self.size.iter().all(|side| (least..=most).contains(side)), || {
            format!(
                "the size of a {kind} must be from {least} to {most} a side, not {width}x{height}; tiles can cover more"
            )
        })?;
        let extent_m = f64::from(width.max(height) - 1) * cell_m;
        ensure(outputs[0].format != Format::Csv || extent_m <= MAX_PLANT_EXTENT_M, || {
            format!(
                "a plant list covers at most {MAX_PLANT_EXTENT_M} m a side, not {extent_m}; tiles can cover more"
            )
        })?;
        let [columns, rows] = self.tiles.unwrap_or([1, 1]);
        ensure([columns, rows].iter().all(|count| (1..=MAX_TILES_A_SIDE).contains(count)), || {
            format!("there can be from 1 to {MAX_TILES_A_SIDE} tiles a side, not {columns}x{rows}")
        })?;
        if let Some([column, row]) = self.only_tile {
            ensure(self.tiles.is_some(), || "--tile picks one of --tiles, which is missing".into())?;
            ensure(column < columns && row < rows, || {
                format!("there is no tile {column},{row}: they run from 0,0 to {},{}", columns - 1, rows - 1)
            })?;
        }
        ensure(self.corners().as_flattened().iter().all(|metres| metres.abs() <= MAX_POSITION_M), || {
            format!("the region must lie within {MAX_POSITION_M} m of the middle of the world")
        })
    }

    fn check_options(&self, outputs: &[Output]) -> Result<(), String> {
        if let Some([low, high]) = self.range {
            ensure(low < high && (high - low).is_finite(), || {
                format!("the range must run from low to high, not {low},{high}")
            })?;
            ensure(outputs[0].format.is_raster() && outputs[0].layer.is_measure(), || {
                "--range is for rasters of height, slope, temperature, flow, sediment and water".into()
            })?;
        }
        if let Some(error) = self.simplify_m {
            ensure(error.is_finite() && error >= 0.0, || {
                format!("the simplification error must be 0 m or more, not {error}")
            })?;
            ensure(outputs.iter().any(|output| output.format.is_mesh()), || {
                "--simplify is for .glb, .obj and .stl meshes".into()
            })?;
        }
        Ok(())
    }
}

pub(crate) fn check_cell(cell_m: f64) -> Result<(), String> {
    ensure((MIN_CELL_M..=MAX_CELL_M).contains(&cell_m), || {
        format!("the cell must be from {MIN_CELL_M} to {MAX_CELL_M} m, not {cell_m}")
    })
}

fn ensure(holds: bool, problem: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem()) }
}

impl Plan {
    /// Touches no file.
    pub(crate) fn new(terrain: Terrain, request: Request) -> Result<Self, ExportError> {
        let outputs = request.outputs(terrain.world()).map_err(ExportError::BadRequest)?;
        request
            .check_region(&outputs)
            .and_then(|()| request.check_options(&outputs))
            .map_err(ExportError::BadRequest)?;
        let [width, height] = request.region_size().map(|side| side as usize);
        let region = Grid::new(request.corners()[0], request.cell_m, width, height);
        let plan = Self { terrain, request, region, outputs };
        plan.check_caves().map_err(ExportError::BadRequest)?;
        Ok(plan)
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

    /// A cell wider than the tunnels would only make the ground lumpy.
    pub(super) fn meshes_caves(&self, format: Format) -> bool {
        let caves = &self.terrain.world().caves;
        matches!(format, Format::Glb | Format::Obj)
            && caves.enabled
            && self.request.cell_m <= caves.tunnel_width
    }

    /// Ways in which the result will not be what the request suggests.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let (world, mut warnings) = (self.terrain.world(), Vec::new());
        let writes = |formats: &[Format]| self.outputs.iter().any(|output| formats.contains(&output.format));
        if writes(&[Format::Csv]) && world.plants.density == 0.0 {
            warnings.push("plants.density is 0, so the list is empty".into());
        }
        if writes(&[Format::Glb, Format::Obj]) {
            let (has_caves, finest) = (self.meshes_caves(Format::Glb), world.caves.tunnel_width / 3.0);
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
            warnings.extend(bundle::godot_tile_trouble(self.request.size, &self.region));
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
