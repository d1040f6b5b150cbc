//! The imported raster that a world's land comes from, and how it is read.

use super::{
    declare::{choice, section},
    kind::{Kind, number, ratio, whole},
    view::COORDINATE,
};

const CELL: Kind = ratio(0.01, 100_000.0);

choice! {
    /// What an imported raster is taken for.
    SourceMode {
        /// The ground itself.
        Survey = "survey",
        /// A rough map of land and height, which steers the uplift.
        Sketch = "sketch",
    }
}

choice! {
    /// The file format of an imported raster.
    SourceFormat {
        /// TIFF or GeoTIFF.
        Tiff = "tiff",
        /// PNG.
        Png = "png",
        /// OpenEXR.
        Exr = "exr",
        /// An SRTM tile, which may be zipped.
        Hgt = "hgt",
        /// An ESRI ASCII grid, which may be zipped.
        Asc = "asc",
        /// Little-endian unsigned 16-bit integers, with no header.
        R16 = "r16",
        /// Little-endian 32-bit floats, with no header.
        R32 = "r32",
    }
}

choice! {
    /// How the colour of a pixel gives its value.
    SourceEncoding {
        /// The grey level, or the first band.
        Plain = "plain",
        /// `red * 256 + green + blue / 256 - 32768`.
        Terrarium = "terrarium",
        /// `(red * 65536 + green * 256 + blue) / 10 - 10000`.
        Mapbox = "mapbox",
        /// Blue is lowest, and land rises from green through brown to white.
        Painted = "painted",
    }
}

section! {
    /// An imported raster of heights. `farhills import` fills this in.
    SourceSettings in source {
        file: String = String::new(), "File", "", Kind::Text, "The raster's path, from the folder of the world file. Empty is none.";
        digest: String = String::new(), "Digest", "", Kind::Text, "The file's SHA-256, in hexadecimal. A file with another digest is refused.";
        mode: SourceMode = SourceMode::Survey, "Use", "", SourceMode::KIND, "A survey is the ground itself. A sketch only steers the uplift.";
        detail: f64 = 1.0, "Detail", "×", number(0.0, 2.0), "How much is added below the raster's cell. 0 is none, and gives the file's own values.";
        x: f64 = 0.0, "East", "m", COORDINATE, "The place of the north-west sample, to the east.";
        z: f64 = 0.0, "South", "m", COORDINATE, "The same, to the south.";
        cell_east: f64 = 30.0, "Cell to the east", "m", CELL, "The distance between columns.";
        cell_south: f64 = 30.0, "Cell to the south", "m", CELL, "The distance between rows.";
        scale: f64 = 1.0, "Value scale", "m", number(-1.0e6, 1.0e6), "The height of one unit of the file's values.";
        offset: f64 = 0.0, "Value offset", "m", number(-1.0e9, 1.0e9), "The height above the sea that a value of 0 means.";
        format: SourceFormat = SourceFormat::Tiff, "Format", "", SourceFormat::KIND, "The file's format, whatever its name.";
        encoding: SourceEncoding = SourceEncoding::Plain, "Encoding", "", SourceEncoding::KIND, "How the colour of a pixel gives its value.";
        columns: u32 = 0, "Columns", "samples", whole(0, 65_537), "The length of a row in r16 and r32 files, which have no header.";
        south_first: bool = false, "South row first", "", Kind::Switch, "The file's rows run from south to north.";
        east_first: bool = false, "East column first", "", Kind::Switch, "The file's columns run from east to west.";
    }
}
