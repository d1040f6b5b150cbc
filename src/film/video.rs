//! Pipes a film's frames to ffmpeg, which encodes them as an MP4.

use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use super::error::FilmError;
use crate::export::atomic::{self, Existing, Staged};

/// H.264 in the form that every player takes, with its colours marked as sRGB.
const ENCODING: &str = "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709 -color_primaries bt709 \
                        -color_trc iec61966-2-1 -c:v libx264 -crf 18 -movflags +faststart -f mp4 -y";

/// Dropped before [`Video::finish`], it stops ffmpeg and leaves no file.
pub(super) struct Video {
    ffmpeg: Ffmpeg,
    /// What ffmpeg prints. A pipe could fill up and stall it.
    messages: File,
    staged: Staged,
    path: PathBuf,
}

struct Ffmpeg(Child);

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Video {
    pub(super) fn create(
        path: &Path,
        [width, height]: [u32; 2],
        frames_per_second: f64,
    ) -> Result<Self, FilmError> {
        if path.symlink_metadata().is_ok() {
            return Err(FilmError::Exists(path.to_owned()));
        }
        let unwritable = |source| FilmError::Write { path: path.to_owned(), source };
        let staged = fs::create_dir_all(atomic::folder_of(path))
            .and_then(|()| Staged::new(path))
            .map_err(unwritable)?;
        let messages = tempfile::tempfile_in(atomic::folder_of(path)).map_err(unwritable)?;
        let input =
            format!("-v error -f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {frames_per_second} -i -");
        // The prefix keeps a name with a colon from being read as a protocol.
        let mut output = std::ffi::OsString::from("file:");
        output.push(staged.path());
        let mut command = Command::new("ffmpeg");
        command.args(input.split(' ')).args(ENCODING.split_whitespace()).arg(output);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(messages.try_clone().map_err(unwritable)?);
        let ffmpeg = Ffmpeg(command.spawn().map_err(FilmError::NoFfmpeg)?);
        Ok(Self { ffmpeg, messages, staged, path: path.to_owned() })
    }

    pub(super) fn write(&mut self, pixels: &[u8]) -> Result<(), FilmError> {
        match self.ffmpeg.0.stdin.as_mut().map(|input| input.write_all(pixels)) {
            Some(Ok(())) => Ok(()),
            _ => self.wait().and(Err(FilmError::Ffmpeg("it stopped reading frames".into()))),
        }
    }

    pub(super) fn finish(mut self) -> Result<(), FilmError> {
        self.wait()?;
        self.staged.commit(Existing::Refuse).map_err(FilmError::writing(&self.path))
    }

    /// Closes ffmpeg's input and waits for it to end.
    fn wait(&mut self) -> Result<(), FilmError> {
        let status = self.ffmpeg.0.wait().map_err(|error| FilmError::Ffmpeg(error.to_string()))?;
        if status.success() {
            return Ok(());
        }
        let mut printed = Vec::new();
        _ = self.messages.rewind().and_then(|()| self.messages.read_to_end(&mut printed));
        let printed = String::from_utf8_lossy(&printed);
        Err(FilmError::Ffmpeg(printed.lines().next().map_or_else(|| status.to_string(), str::to_owned)))
    }
}
