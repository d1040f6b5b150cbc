//! Pictures without a window. They come from the same plugin and passes as a window's, in a Bevy
//! app of their own that is stepped by hand.

mod app;
mod error;
#[cfg(test)]
mod fixture;
mod picture;
mod readback;
mod renderer;
mod shot;
#[cfg(test)]
mod tests;

pub use app::check_adapter;
pub use error::{MAX_PICTURE_SIZE, PictureError};
pub use picture::render_picture;
#[cfg(feature = "explorer")]
pub(crate) use {renderer::Offscreen, shot::Shot};
