//! An open raster file, and its digest.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Seek};
use std::path::Path;

use sha2::{Digest, Sha256};

const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct RasterFile {
    reader: BufReader<File>,
    pub(crate) bytes: u64,
}

impl RasterFile {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        // Checked first, because opening a pipe would wait and a device may never end.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        Ok(Self { reader: BufReader::with_capacity(BUFFER_BYTES, File::open(path)?), bytes: metadata.len() })
    }

    pub(super) fn rewound(&mut self) -> io::Result<&mut BufReader<File>> {
        self.reader.rewind()?;
        Ok(&mut self.reader)
    }

    /// SHA-256, in lower-case hexadecimal.
    pub(crate) fn digest(&mut self) -> io::Result<String> {
        let (reader, mut hasher) = (self.rewound()?, Sha256::new());
        while let bytes @ [_, ..] = reader.fill_buf()? {
            hasher.update(bytes);
            let count = bytes.len();
            reader.consume(count);
        }
        Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
    }
}
