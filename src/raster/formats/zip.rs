//! The contents of a file that may be zipped.

use std::io::{BufRead, BufReader, Read};

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive};

use super::MAX_DEFLATE_RATIO;
use crate::raster::{error::RasterError, file::RasterFile};
use crate::world::SourceFormat;

pub(super) const SIGNATURE: &[u8] = b"PK\x03\x04";

impl From<rawzip::Error> for RasterError {
    fn from(error: rawzip::Error) -> Self {
        Self::damaged(error)
    }
}

pub(super) struct Contents<'a> {
    /// An archive's checksum is tested when this reaches its end.
    pub(super) reader: &'a mut dyn BufRead,
    pub(super) bytes: u64,
    /// The name inside the archive, if there is one.
    pub(super) name: Option<String>,
}

pub(super) fn format_inside(file: &mut RasterFile) -> Result<Option<SourceFormat>, RasterError> {
    for (extension, format) in [(".hgt", SourceFormat::Hgt), (".asc", SourceFormat::Asc)] {
        if read_entry(file, extension, |_| Ok(()))?.is_some() {
            return Ok(Some(format));
        }
    }
    Err(RasterError::Refused("holds no .hgt or .asc file; unpack it, and import what is inside".into()))
}

/// Reads the file itself or, if it is an archive, its one entry with this extension.
pub(super) fn read_contents<T>(
    file: &mut RasterFile,
    extension: &str,
    read: impl FnOnce(Contents) -> Result<T, RasterError>,
) -> Result<T, RasterError> {
    if !is_archive(file)? {
        return read(Contents { bytes: file.bytes, reader: file.rewound()?, name: None });
    }
    read_entry(file, extension, read)?
        .ok_or_else(|| RasterError::Refused(format!("holds no {extension} file")))
}

pub(super) fn is_archive(file: &mut RasterFile) -> Result<bool, RasterError> {
    Ok(file.rewound()?.fill_buf()?.starts_with(SIGNATURE))
}

/// Reads the archive's one entry with this extension, if it has one.
pub(super) fn read_entry<T>(
    file: &mut RasterFile,
    extension: &str,
    read: impl FnOnce(Contents) -> Result<T, RasterError>,
) -> Result<Option<T>, RasterError> {
    let most_bytes = file.bytes.saturating_mul(MAX_DEFLATE_RATIO);
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_seekable(file.rewound()?, &mut buffer)?;
    let (mut entries, mut found) = (archive.entries(&mut buffer), None);
    while let Some(entry) = entries.next_entry()? {
        let path = String::from_utf8_lossy(entry.file_path().as_ref()).to_ascii_lowercase();
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        // macOS adds a hidden twin of each file.
        if !name.ends_with(extension) || name.starts_with('.') {
            continue;
        }
        if found.is_some() {
            return Err(RasterError::Refused(format!(
                "holds several {extension} files; unpack it, and import one"
            )));
        }
        found = Some((name.to_owned(), entry.wayfinder(), entry.compression_method()));
    }
    let Some((name, wayfinder, method)) = found else { return Ok(None) };
    let bytes = wayfinder.uncompressed_size_hint();
    if bytes > most_bytes {
        return Err(RasterError::damaged(format!(
            "it claims to unpack to {bytes} bytes, which it cannot hold"
        )));
    }
    let entry = archive.get_entry(wayfinder)?;
    let unpacked: Box<dyn Read> = match method {
        CompressionMethod::STORE => Box::new(entry.reader()),
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.reader())),
        _ => {
            return Err(RasterError::Refused(
                "is packed by a method other than Deflate; unpack it first".into(),
            ));
        }
    };
    let reader = &mut BufReader::new(entry.verifying_reader(unpacked));
    read(Contents { reader, bytes, name: Some(name) }).map(Some)
}
