//! What the user asked for, and the limits that it is checked against.

use std::path::PathBuf;

use super::{engines::Engine, format::Format, layer::Layer, output::Output, print::Print};
use crate::{terrain::Grid, world::World};

pub(crate) const MIN_CELL_M: f64 = 0.01;
pub(crate) const MAX_CELL_M: f64 = 100_000.0;
/// Room for a large region around a view at the edge of the world, 10⁹ m out.
pub(crate) const MAX_POSITION_M: f64 = 1.01e9;
/// In samples, for each tile.
const MAX_RASTER_SIDE: u32 = 32_769;
const MAX_MESH_SIDE: u32 = 4097;
/// In pixels. Few graphics cards take more.
const MAX_TEXTURE_SIDE: u32 = 16_384;
const MAX_TILES_A_SIDE: u32 = 256;
const MAX_PLANT_EXTENT_M: f64 = 32_768.0;

/// Samples along a side when the user names no size.
pub(crate) const DEFAULT_SIDE: u32 = 1025;
const DEFAULT_CELL_M: f64 = 8.0;
/// A tunnel needs this many cells across to keep its shape in a mesh.
pub(super) const CELLS_PER_TUNNEL: f64 = 3.0;

/// Metres between samples when the user names no cell: fine enough for the world's caves.
pub(crate) fn default_cell_m(world: &World) -> f64 {
    if world.caves.enabled {
        (world.caves.tunnel_width / CELLS_PER_TUNNEL).log2().floor().exp2()
    } else {
        DEFAULT_CELL_M
    }
}

/// What the user asked for, not yet checked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Request {
    /// A file, or a folder when `engine` is set.
    pub(crate) path: PathBuf,
    pub(crate) placement: Placement,
    pub(crate) cell_m: f64,
    /// Samples across and down each tile.
    pub(crate) size: [u32; 2],
    pub(crate) layer: Option<Layer>,
    pub(crate) engine: Option<Engine>,
    /// Columns and rows.
    pub(crate) tiles: Option<[u32; 2]>,
    /// The column and row of the one tile to write.
    pub(crate) only_tile: Option<[u32; 2]>,
    /// What the lowest and highest integer codes mean.
    pub(crate) range: Option<[f64; 2]>,
    /// The greatest height error of a simplified mesh.
    pub(crate) simplify_m: Option<f64>,
    /// Pixels along the longer side of a bundle's or a mesh's pictures. With 0, a mesh has vertex colours.
    pub(crate) texture_side: Option<u32>,
    pub(crate) print: Print,
    /// Replace files that exist.
    pub(crate) force: bool,
    /// Keep the tiles that an earlier run of the same request finished.
    pub(crate) resume: bool,
}

/// Where the region lies, as x and z in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Placement {
    /// The north-west sample.
    Origin([f64; 2]),
    /// The middle; the origin then snaps to a multiple of the cell.
    Centre([f64; 2]),
}

impl Request {
    /// Samples from one tile's corner to the next one's.
    pub(super) fn tile_step(&self) -> [u32; 2] {
        let overlap = u32::from(self.engine.is_none_or(Engine::tiles_share_an_edge));
        self.size.map(|side| side.saturating_sub(overlap))
    }

    /// Metres from west to east and from north to south, for one tile. Tiles reach up to their neighbours.
    pub(super) fn tile_extent_m(&self) -> [f64; 2] {
        let cells = if self.tiles.is_some() {
            self.tile_step()
        } else {
            self.size.map(|side| side.saturating_sub(1))
        };
        cells.map(|cells| f64::from(cells) * self.cell_m)
    }

    /// The longer of those.
    pub(super) fn tile_side_m(&self) -> f64 {
        self.tile_extent_m().into_iter().fold(0.0, f64::max)
    }

    /// The size of pictures, unless they have a pixel for each sample.
    pub(super) fn picture_side(&self) -> Option<u32> {
        self.texture_side.filter(|&side| side > 0)
    }

    /// Samples across and down all tiles together.
    pub(super) fn region_size(&self) -> [u64; 2] {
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

    /// The files of one tile.
    pub(super) fn outputs(&self, world: &World) -> Result<Vec<Output>, String> {
        if let Some(engine) = self.engine {
            ensure(self.layer.is_none(), || {
                "an engine bundle chooses its own layers; leave out --layer".into()
            })?;
            engine.check_size(self)?;
            return Ok(engine.outputs(self, world));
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
        let layer = self.layer.unwrap_or(Layer::default_for(format));
        ensure(layer.fits(format), || {
            let fitting = extensions(&|format| layer.fits(format));
            format!("the {} layer cannot be written as .{}; use {fitting}", layer.name(), format.extension())
        })?;
        let picture_side = self.picture_side().filter(|_| format.is_mesh());
        Ok(vec![Output { picture_side, ..Output::new(self.path.clone(), layer, format) }])
    }

    pub(super) fn check_region(&self, outputs: &[Output]) -> Result<(), String> {
        let Self { cell_m, size: [width, height], .. } = *self;
        check_cell(cell_m)?;
        let has_mesh = outputs.iter().any(Output::is_land_mesh);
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

    pub(super) fn check_options(&self, outputs: &[Output]) -> Result<(), String> {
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
            ensure(outputs.iter().any(Output::is_land_mesh), || {
                "--simplify is for .glb, .obj and .stl meshes of the land".into()
            })?;
        }
        if let Some(side) = self.texture_side {
            ensure(side != 1 && side <= MAX_TEXTURE_SIDE, || {
                format!("the texture size must be from 2 to {MAX_TEXTURE_SIDE}, or 0 for none, not {side}")
            })?;
            let is_textured = |output: &Output| output.is_land_mesh() && output.format != Format::Stl;
            ensure(self.engine.is_some() || is_textured(&outputs[0]), || {
                "--texture-size is for bundles, and .glb and .obj meshes of the land; a raster has --size"
                    .into()
            })?;
            ensure(self.tile_side_m() >= f64::from(side.saturating_sub(1)) * Grid::MIN_CELL_M, || {
                format!("{side} pixels across {} m would be under a millimetre each", self.tile_side_m())
            })?;
        }
        ensure(!self.print.is_asked() || outputs[0].format == Format::Stl, || {
            "--print-size, --exaggeration and --base-thickness are for .stl solids".into()
        })?;
        self.print.check()
    }
}

pub(crate) fn check_cell(cell_m: f64) -> Result<(), String> {
    ensure((MIN_CELL_M..=MAX_CELL_M).contains(&cell_m), || {
        format!("the cell must be from {MIN_CELL_M} to {MAX_CELL_M} m, not {cell_m}")
    })
}

pub(super) fn ensure(holds: bool, problem: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem()) }
}
