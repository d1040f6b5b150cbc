//! Films: a flight drawn frame by frame from one set-up, as numbered PNGs or a video.

mod error;
mod frames;
mod request;
mod video;

pub(crate) use error::FilmError;
pub(crate) use request::Film;
#[cfg(feature = "explorer")]
pub(crate) use request::MAX_SECONDS;
