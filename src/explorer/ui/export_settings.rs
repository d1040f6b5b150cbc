//! What the export form is set to, and the request and the region that follow from it.

use std::path::PathBuf;

use bevy::math::DVec2;
use bevy::prelude::{App, Resource};

use crate::explorer::files::{expand_home, file_stem};
use crate::export::{DEFAULT_SIDE, Engine, Format, Layer, Placement, Print, Request};

/// It fits the bed of most printers.
const DEFAULT_PRINT_SIZE_MM: f64 = 150.0;
const DEFAULT_BASE_MM: f64 = 3.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<ExportSettings>();
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    File(Format),
    Bundle(Engine),
}

#[derive(Resource)]
pub(super) struct ExportSettings {
    pub(super) target: Target,
    pub(super) layer: Layer,
    /// In samples.
    pub(super) size: [u32; 2],
    pub(super) cell_m: f64,
    /// Columns and rows.
    pub(super) tiles: [u32; 2],
    /// x and z in metres; `None` while the region follows the camera.
    pub(super) centre: Option<[f64; 2]>,
    /// The greatest height error of a simplified mesh; 0 keeps every vertex.
    pub(super) simplify_m: f64,
    /// Pixels along the longer side of pictures; `None` for one at each sample.
    pub(super) texture_side: Option<u32>,
    pub(super) print_size_mm: f64,
    pub(super) exaggeration: f64,
    pub(super) base_mm: f64,
    pub(super) folder: String,
    /// Empty for the world's name.
    pub(super) name: String,
    pub(super) replaces: bool,
}

impl Default for ExportSettings {
    fn default() -> Self {
        Self {
            target: Target::File(Format::Png),
            layer: Layer::Height,
            size: [DEFAULT_SIDE; 2],
            cell_m: 8.0,
            tiles: [1, 1],
            centre: None,
            simplify_m: 0.0,
            texture_side: None,
            print_size_mm: DEFAULT_PRINT_SIZE_MM,
            exaggeration: 1.0,
            base_mm: DEFAULT_BASE_MM,
            folder: std::env::current_dir().unwrap_or_default().display().to_string(),
            name: String::new(),
            replaces: false,
        }
    }
}

/// The rectangle that an export covers, as x and z in metres.
pub(super) struct ExportRegion {
    north_west: DVec2,
    south_east: DVec2,
    tiles: [u32; 2],
}

impl ExportRegion {
    /// From west to east and from north to south, in metres.
    pub(super) fn size(&self) -> DVec2 {
        self.south_east - self.north_west
    }

    /// Clockwise from the north-west.
    pub(super) fn corners(&self) -> [DVec2; 4] {
        let Self { north_west, south_east, .. } = *self;
        [north_west, north_west.with_x(south_east.x), south_east, south_east.with_x(north_west.x)]
    }

    /// Each tile's north-west and south-east corner.
    pub(super) fn tiles(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let [columns, rows] = self.tiles;
        let size = self.size() / DVec2::new(columns.into(), rows.into());
        let corner = move |number: u32| {
            self.north_west + size * DVec2::new((number % columns).into(), (number / columns).into())
        };
        (0..columns * rows).map(corner).map(move |corner| [corner, corner + size])
    }
}

impl Target {
    pub(super) fn title(self) -> String {
        match self {
            Self::Bundle(engine) => engine.title().into(),
            Self::File(Format::Png) => "PNG image".into(),
            Self::File(Format::R16) => "16-bit raw (.r16)".into(),
            Self::File(Format::R32) => "32-bit raw (.r32)".into(),
            Self::File(Format::Csv) => "Trees and rocks (CSV)".into(),
            Self::File(Format::GeoJson) => "Rivers, lakes, roads (GeoJSON)".into(),
            Self::File(format) => {
                format!(
                    "{} {}",
                    format.extension().to_uppercase(),
                    if format.is_mesh() { "mesh" } else { "image, 32-bit" }
                )
            }
        }
    }
}

impl ExportSettings {
    pub(super) fn has_land_mesh(&self) -> bool {
        match self.target {
            Target::File(format) => format.is_mesh() && self.layer == Layer::Height,
            Target::Bundle(engine) => engine.has_land_mesh(self.size),
        }
    }

    pub(super) fn is_print(&self) -> bool {
        self.target == Target::File(Format::Stl)
    }

    pub(super) fn has_pictures(&self) -> bool {
        matches!(self.target, Target::Bundle(_)) || (self.has_land_mesh() && !self.is_print())
    }

    /// The size of each tile when the form is set to `size`. Unreal 5 needs another one for tiles.
    pub(super) fn tile_size(&self, size: [u32; 2]) -> [u32; 2] {
        match self.target {
            Target::Bundle(engine) if !engine.sizes().is_empty() => engine.tile_size(size[0], self.tiles),
            _ => size,
        }
    }

    pub(super) fn region(&self, world_name: &str, looked_at: [f64; 2]) -> ExportRegion {
        let [north_west, south_east] = self.request(world_name, looked_at).corners().map(DVec2::from);
        ExportRegion { north_west, south_east, tiles: self.tiles }
    }

    /// `looked_at` is the centre to use while the region follows the camera.
    pub(super) fn request(&self, world_name: &str, looked_at: [f64; 2]) -> Request {
        let name =
            if self.name.trim().is_empty() { file_stem(world_name) } else { self.name.trim().to_owned() };
        let path = std::path::absolute(expand_home(&self.folder).join(&name))
            .unwrap_or_else(|_| PathBuf::from(name));
        let (path, layer, engine) = match self.target {
            Target::Bundle(engine) => (path, None, Some(engine)),
            Target::File(format) if path.extension().is_some_and(|typed| typed == format.extension()) => {
                (path, Some(self.layer), None)
            }
            Target::File(format) => (path.with_added_extension(format.extension()), Some(self.layer), None),
        };
        let print = Print {
            size_mm: Some(self.print_size_mm),
            exaggeration: Some(self.exaggeration),
            base_mm: Some(self.base_mm),
        };
        Request {
            path,
            placement: Placement::Centre(self.centre.unwrap_or(looked_at)),
            cell_m: self.cell_m,
            size: self.tile_size(self.size),
            layer,
            engine,
            tiles: Some(self.tiles).filter(|&tiles| tiles != [1, 1]),
            only_tile: None,
            range: None,
            simplify_m: Some(self.simplify_m).filter(|&error| error > 0.0 && self.has_land_mesh()),
            texture_side: self.texture_side.filter(|_| self.has_pictures()),
            print: if self.is_print() { print } else { Print::default() },
            force: self.replaces,
            resume: false,
        }
    }
}
