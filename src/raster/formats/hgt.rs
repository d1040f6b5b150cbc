//! SRTM tiles: one degree of big-endian 16-bit metres, named after the south-west corner.

use std::path::Path;

use super::{raw, zip};
use crate::raster::georeference::{Crs, Georeference};
use crate::raster::samples::{Raster, checked_size};
use crate::raster::{error::RasterError, file::RasterFile, header::Header};

const EXTENSION: &str = ".hgt";
/// Some tiles beyond 50° have half as many columns as rows.
const NARROW_TILE: [u64; 2] = [1801, 3601];

fn size(bytes: u64) -> Result<[usize; 2], RasterError> {
    let square = [(bytes / 2).isqrt(); 2];
    let fitting = [square, NARROW_TILE].into_iter().find(|[width, height]| 2 * width * height == bytes);
    let [width, height] = fitting.ok_or_else(|| {
        RasterError::damaged(format!("its {bytes} bytes are not a square of 16-bit samples"))
    })?;
    checked_size(width, height)
}

/// The `[longitude, latitude]` in a name that holds something like `N48W125`.
fn south_west_corner(name: &str) -> Option<[f64; 2]> {
    let degrees = |text: &[u8], [positive, negative]: [u8; 2], most: u8| {
        let whole = str::from_utf8(&text[1..]).ok()?.parse::<u8>().ok().filter(|&whole| whole <= most)?;
        let sign = [(positive, 1.0), (negative, -1.0)].into_iter().find(|(letter, _)| *letter == text[0])?.1;
        Some(sign * f64::from(whole))
    };
    let corner = |text: &[u8]| Some([degrees(&text[3..], *b"ew", 180)?, degrees(&text[..3], *b"ns", 90)?]);
    name.to_ascii_lowercase().as_bytes().windows("n48w125".len()).find_map(corner)
}

pub(super) fn header(file: &mut RasterFile, path: &Path) -> Result<Header, RasterError> {
    let (size, inner_name) = zip::read_contents(file, EXTENSION, |tile| Ok((size(tile.bytes)?, tile.name)))?;
    let outer_name = path.file_name().map(|name| name.to_string_lossy().into_owned());
    let corner = [inner_name, outer_name].iter().flatten().find_map(|name| south_west_corner(name));
    // The outermost samples lie on the whole degrees.
    let cell = size.map(|side| 1.0 / (side - 1) as f64);
    let georeference = corner.map(|[west, south]| {
        Georeference::north_up(
            [west - cell[0] / 2.0, south + 1.0 + cell[1] / 2.0],
            cell,
            Some(Crs::Geographic),
        )
    });
    Ok(Header { georeference, height_unit_m: Some(1.0), ..Header::new(size) })
}

pub(super) fn decode(file: &mut RasterFile) -> Result<Raster, RasterError> {
    zip::read_contents(file, EXTENSION, |tile| {
        let raster =
            raw::read_rows(&mut *tile.reader, size(tile.bytes)?, |bytes| i16::from_be_bytes(bytes).into())?;
        if tile.reader.fill_buf()?.is_empty() {
            Ok(raster)
        } else {
            Err(RasterError::damaged("it is too long"))
        }
    })
}
