//! The world that a screenshot carries, as a PNG text chunk.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use super::{decode, error::WorldError, tables::World};

pub(super) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const KEYWORD: &str = "Farhills world";
/// The signature and the header chunk, which has a fixed size and must come first.
const HEADER_BYTES: usize = 33;

/// A copy of an encoded PNG that also carries `world`, for [`World::open`] to read.
/// It is `None` if the bytes do not start as a PNG does.
pub fn embed_in_png(png: &[u8], world: &World) -> Option<Vec<u8>> {
    let (header, rest) = png.split_at_checked(HEADER_BYTES).filter(|_| png.starts_with(SIGNATURE))?;
    // After the keyword: its end, no compression (two bytes), no language, no translated keyword.
    let body = [b"iTXt", KEYWORD.as_bytes(), &[0; 5], world.to_toml().as_bytes()].concat();
    let length = (body.len() as u32 - 4).to_be_bytes();
    Some([header, &length, &body, &crc32fast::hash(&body).to_be_bytes(), rest].concat())
}

/// Whether a PNG has our text chunk. It steps over the pixels, so it is quick on a file of any size.
pub(crate) fn carries_world(png: &Path) -> bool {
    const CHECKSUM_BYTES: i64 = 4;
    let search = || -> io::Result<bool> {
        let mut file = BufReader::new(File::open(png)?);
        file.seek_relative(SIGNATURE.len() as i64)?;
        loop {
            let (mut length, mut kind, mut keyword) = ([0; 4], [0; 4], [0; KEYWORD.len() + 1]);
            for field in [&mut length[..], &mut kind, &mut keyword] {
                file.read_exact(field)?;
            }
            if matches!(&kind, b"iTXt" | b"zTXt" | b"tEXt")
                && keyword.strip_suffix(&[0]) == Some(KEYWORD.as_bytes())
            {
                return Ok(true);
            }
            file.seek_relative(
                i64::from(u32::from_be_bytes(length)) - keyword.len() as i64 + CHECKSUM_BYTES,
            )?;
        }
    };
    search().unwrap_or(false)
}

/// The world file inside a PNG.
pub(super) fn world_text(file: impl BufRead + Seek) -> Result<String, WorldError> {
    let damaged = |error: png::DecodingError| match error {
        png::DecodingError::LimitsExceeded => decode::too_large(),
        other => WorldError::new(format!("the PNG is damaged: {other}")),
    };
    let mut reader = png::Decoder::new(file).read_info().map_err(damaged)?;
    if let Some(text) = find_text(reader.info()) {
        return text;
    }
    // Other tools may move text behind the pixels.
    reader.finish().map_err(damaged)?;
    find_text(reader.info()).unwrap_or_else(|| {
        Err(WorldError::new(
            "this PNG has no world in it: Farhills did not take it, or an editor removed its text. \
             A height map needs `farhills import`",
        ))
    })
}

fn find_text(info: &png::Info) -> Option<Result<String, WorldError>> {
    let limit = decode::MAX_WORLD_BYTES;
    let text = if let Some(chunk) = info.utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD) {
        let mut chunk = chunk.clone();
        chunk.decompress_text_with_limit(limit).and_then(|()| chunk.get_text())
    } else if let Some(chunk) = info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == KEYWORD) {
        let mut chunk = chunk.clone();
        chunk.decompress_text_with_limit(limit).and_then(|()| chunk.get_text()).map(restore_utf8)
    } else {
        let chunk = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == KEYWORD)?;
        Ok(restore_utf8(chunk.text.clone()))
    };
    let cause =
        "the world in this PNG is damaged, or unpacks to more than the limit of 1 MB, or 16 MB with strokes";
    Some(text.map_err(|_| WorldError::new(cause)))
}

/// Some editors copy our UTF-8 bytes into a chunk that is declared Latin-1.
fn restore_utf8(latin1: String) -> String {
    String::from_utf8(latin1.chars().map(|letter| letter as u8).collect()).unwrap_or(latin1)
}
