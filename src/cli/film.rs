//! The `film` command.

use super::arguments;
use super::outcome::{Failure, note, print};
use super::progress::Bar;
use crate::engine::Quality;
use crate::film::{Film, FilmError};
use crate::terrain::{Cancel, Terrain};

impl From<FilmError> for Failure {
    fn from(error: FilmError) -> Self {
        match error {
            FilmError::Picture(error) => error.into(),
            FilmError::BadRequest(_) | FilmError::Exists(_) => Self::BadInput(error.to_string()),
            _ => Self::Other(error.to_string()),
        }
    }
}

pub(super) fn run(terrain: Terrain, options: arguments::Film) -> Result<(), Failure> {
    let film = Film {
        path: options.output,
        seconds: options.seconds,
        frames_per_second: options.fps,
        size: options.size,
        quality: options.quality.parse().unwrap_or(Quality::High),
        passes_the_day: options.day,
    };
    let cancel = Cancel::new();
    let flag = cancel.clone();
    // If this fails, Ctrl-C still leaves no partial file under a final name, but a hidden one stays.
    _ = ctrlc::set_handler(move || flag.cancel());
    let bar = Bar::new("Filming");
    let drawn = film.make(&terrain, &cancel, |share| bar.show(share))?;
    drop(bar);
    drawn.shortfall(film.quality).into_iter().for_each(note);
    print(format!("{}\n", film.path.display()))
}
