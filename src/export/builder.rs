//! The options of an export, and their defaults.

use std::path::PathBuf;

use super::{
    engines::Engine,
    error::ExportError,
    layer::Layer,
    plan::Plan,
    print::Print,
    request::{DEFAULT_SIDE, Placement, Request, default_cell_m},
};
use crate::terrain::Terrain;

/// What to export. Each method is the flag of `farhills export` with the same name, and has its default.
#[derive(Clone, Debug)]
#[must_use]
pub struct Export {
    pub(crate) path: PathBuf,
    pub(crate) engine: Option<Engine>,
    pub(crate) layer: Option<Layer>,
    pub(crate) origin_m: Option<[f64; 2]>,
    pub(crate) cell_m: Option<f64>,
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) tiles: Option<[u32; 2]>,
    pub(crate) only_tile: Option<[u32; 2]>,
    pub(crate) range: Option<[f64; 2]>,
    pub(crate) simplify_m: Option<f64>,
    pub(crate) texture_side: Option<u32>,
    pub(crate) print: Print,
    pub(crate) force: bool,
    pub(crate) resume: bool,
}

impl Export {
    /// One raster, mesh or list, in the format that the name ends with.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            engine: None,
            layer: None,
            origin_m: None,
            cell_m: None,
            size: None,
            tiles: None,
            only_tile: None,
            range: None,
            simplify_m: None,
            texture_side: None,
            print: Print::default(),
            force: false,
            resume: false,
        }
    }

    /// A folder with all that an engine needs.
    pub fn bundle(folder: impl Into<PathBuf>, engine: Engine) -> Self {
        Self { engine: Some(engine), ..Self::file(folder) }
    }

    /// What a raster shows. The default is the height.
    pub fn layer(self, layer: Layer) -> Self {
        Self { layer: Some(layer), ..self }
    }

    /// The north-west sample's `[x, z]`, in metres. By default the region lies around the world's opening view.
    pub fn origin(self, metres: [f64; 2]) -> Self {
        Self { origin_m: Some(metres), ..self }
    }

    /// Metres between samples. The default is 8, or as fine as the world's caves need.
    pub fn cell(self, metres: f64) -> Self {
        Self { cell_m: Some(metres), ..self }
    }

    /// Samples across and down each tile. The default is 1,025, or the nearest that the engine takes.
    pub fn size(self, samples: [u32; 2]) -> Self {
        Self { size: Some(samples), ..self }
    }

    /// Writes this many columns and rows of tiles.
    pub fn tiles(self, counts: [u32; 2]) -> Self {
        Self { tiles: Some(counts), ..self }
    }

    /// Writes only the tile in this column and row.
    pub fn tile(self, number: [u32; 2]) -> Self {
        Self { only_tile: Some(number), ..self }
    }

    /// What the lowest and the highest integer codes mean.
    pub fn range(self, values: [f64; 2]) -> Self {
        Self { range: Some(values), ..self }
    }

    /// Simplifies a mesh, whose heights may then be this many metres off.
    pub fn simplify(self, metres: f64) -> Self {
        Self { simplify_m: Some(metres), ..self }
    }

    /// Pixels along the longer side of a bundle's pictures, or of a mesh's texture. The default is one for each
    /// sample. With 0, a mesh has vertex colours and no texture.
    pub fn texture_size(self, pixels: u32) -> Self {
        Self { texture_side: Some(pixels), ..self }
    }

    /// The longer side of an STL, or of each of its tiles. By default a metre is a millimetre.
    pub fn print_size(self, millimetres: f64) -> Self {
        Self { print: Print { size_mm: Some(millimetres), ..self.print }, ..self }
    }

    /// Multiplies the heights of an STL.
    pub fn exaggeration(self, factor: f64) -> Self {
        Self { print: Print { exaggeration: Some(factor), ..self.print }, ..self }
    }

    /// An STL's thickness under its lowest ground. The default is 2% of its longer side.
    pub fn base_thickness(self, millimetres: f64) -> Self {
        Self { print: Print { base_mm: Some(millimetres), ..self.print }, ..self }
    }

    /// Whether files that exist are replaced.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Whether the tiles that an earlier run finished are kept.
    pub fn resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }

    /// Checks the options against their limits. No file is touched.
    pub fn plan(self, terrain: &Terrain) -> Result<Plan, ExportError> {
        let around_the_view = || {
            let view = terrain.opening_view();
            Placement::Centre([view.x, view.z])
        };
        let default_size = || {
            let tiles = self.tiles.unwrap_or([1, 1]);
            self.engine.map_or([DEFAULT_SIDE; 2], |engine| engine.tile_size(DEFAULT_SIDE, tiles))
        };
        let request = Request {
            path: self.path,
            placement: self.origin_m.map_or_else(around_the_view, Placement::Origin),
            cell_m: self.cell_m.unwrap_or_else(|| default_cell_m(terrain.world())),
            size: self.size.unwrap_or_else(default_size),
            layer: self.layer,
            engine: self.engine,
            tiles: self.tiles,
            only_tile: self.only_tile,
            range: self.range,
            simplify_m: self.simplify_m,
            texture_side: self.texture_side,
            print: self.print,
            force: self.force,
            resume: self.resume,
        };
        Plan::new(terrain.clone(), request)
    }
}
