//! ESRI ASCII grids: lines of a key and a number, and then the values from north to south.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};

use super::{check_room, zip};
use crate::raster::georeference::Georeference;
use crate::raster::samples::{Raster, checked_size};
use crate::raster::{
    error::RasterError,
    file::RasterFile,
    header::{Header, MAX_PRJ_BYTES},
};

const EXTENSION: &str = ".asc";
const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// The largest `f64` has 309 digits, and some tools write it out as the mark of a void.
const MAX_WORD_BYTES: usize = 400;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

fn key_named(word: &[u8]) -> Option<&'static str> {
    let word = word.strip_prefix(BYTE_ORDER_MARK).unwrap_or(word);
    KEYS.into_iter().find(|key| word.eq_ignore_ascii_case(key.as_bytes()))
}

/// Whether a file that starts with these bytes is a grid.
pub(super) fn is_start(start: &[u8]) -> bool {
    start.trim_ascii_start().split(u8::is_ascii_whitespace).next().and_then(key_named).is_some()
}

/// Splits a stream at white space.
struct Words<'a> {
    reader: &'a mut dyn BufRead,
    /// Empty at the end of the stream.
    current: Vec<u8>,
}

impl Words<'_> {
    fn advance(&mut self) -> Result<(), RasterError> {
        // DOS tools end a file with Ctrl-Z.
        let is_space = |byte: &u8| byte.is_ascii_whitespace() || *byte == 0x1a;
        self.current.clear();
        loop {
            let bytes = self.reader.fill_buf()?;
            let start = if self.current.is_empty() {
                bytes.iter().take_while(|byte| is_space(byte)).count()
            } else {
                0
            };
            let end = start + bytes[start..].iter().take_while(|byte| !is_space(byte)).count();
            self.current.extend_from_slice(&bytes[start..end]);
            let is_whole = end < bytes.len() || bytes.is_empty();
            self.reader.consume(end);
            if self.current.len() > MAX_WORD_BYTES {
                return Err(RasterError::damaged("it holds something other than numbers"));
            } else if is_whole {
                return Ok(());
            }
        }
    }

    /// The current word as a number, which may have a decimal comma. Moves on to the next word.
    fn take_number(&mut self) -> Result<f64, RasterError> {
        self.current.iter_mut().filter(|byte| **byte == b',').for_each(|comma| *comma = b'.');
        let number = match &*String::from_utf8_lossy(&self.current) {
            "" => return Err(RasterError::truncated()),
            "null" | "NULL" | "*" => f64::NAN,
            word => {
                word.parse().map_err(|_| RasterError::damaged(format!("`{word:.40}` is not a number")))?
            }
        };
        self.advance().map(|()| number)
    }
}

/// A grid that has been read as far as its first value.
struct Grid<'a> {
    keys: BTreeMap<&'static str, f64>,
    size: [usize; 2],
    values: Words<'a>,
}

fn open(contents: zip::Contents) -> Result<Grid, RasterError> {
    let (mut words, mut keys) = (Words { reader: contents.reader, current: Vec::new() }, BTreeMap::new());
    words.advance()?;
    while let Some(key) = key_named(&words.current) {
        words.advance()?;
        keys.insert(key, words.take_number()?);
    }
    let count = |key: &str| {
        let whole = keys.get(key).filter(|count| count.fract() == 0.0);
        whole
            .map(|&count| count as u64)
            .ok_or_else(|| RasterError::damaged(format!("it has no whole `{key}`")))
    };
    let size = checked_size(count("ncols")?, count("nrows")?)?;
    // A value takes at least a digit and a space.
    check_room(size, 2 * (size[0] * size[1]) as u64, contents.bytes)?;
    Ok(Grid { keys, size, values: words })
}

pub(super) fn header(file: &mut RasterFile) -> Result<Header, RasterError> {
    let (keys, size) =
        zip::read_contents(file, EXTENSION, |contents| open(contents).map(|grid| (grid.keys, grid.size)))?;
    let either = |one: &str, other: &str| keys.get(one).or(keys.get(other)).copied();
    let georeference = either("dx", "cellsize").zip(either("dy", "cellsize")).map(|(east, south)| {
        let corner = |corner: &str, centre: &str, cell: f64| {
            keys.get(corner).copied().or(keys.get(centre).map(|centre| centre - cell / 2.0)).unwrap_or(0.0)
        };
        let north = corner("yllcorner", "yllcenter", south) + size[1] as f64 * south;
        Georeference::north_up([corner("xllcorner", "xllcenter", east), north], [east, south], None)
    });
    let mut header = Header { georeference, ..Header::new(size) };
    if zip::is_archive(file)? {
        let mut prj = Vec::new();
        zip::read_entry(file, ".prj", |entry| Ok(entry.reader.take(MAX_PRJ_BYTES).read_to_end(&mut prj)?))?;
        header.add_prj(&String::from_utf8_lossy(&prj));
    }
    Ok(header)
}

pub(super) fn decode(file: &mut RasterFile) -> Result<Raster, RasterError> {
    zip::read_contents(file, EXTENSION, |contents| {
        let Grid { keys, size, mut values } = open(contents)?;
        let void = keys.get("nodata_value").map(|&void| void as f32);
        let mut raster = Raster::zeroed(size);
        for out in &mut raster.values {
            let value = values.take_number()? as f32;
            *out = if Some(value) == void { f32::NAN } else { value };
        }
        if !values.current.is_empty() {
            return Err(RasterError::damaged(format!(
                "it has more than its {} x {} values",
                size[0], size[1]
            )));
        }
        Ok(raster)
    })
}
