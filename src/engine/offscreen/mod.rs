//! Pictures that no window shows. They come from the same plugin and passes as a window's: in a Bevy
//! app of their own that is stepped by hand, or captured in the window's app, which has their land already.

mod app;
#[cfg(feature = "explorer")]
pub(crate) mod capture;
mod error;
#[cfg(test)]
mod fault_tests;
#[cfg(test)]
mod fixture;
#[cfg(test)]
mod look_tests;
mod panorama;
mod picture;
mod readback;
mod renderer;
mod shot;
#[cfg(test)]
mod tests;
mod tile;
mod window;
#[cfg(test)]
mod window_tests;

pub use app::check_adapter;
pub use error::{MAX_PICTURE_SIZE, PictureError};
pub use picture::render_picture;
#[cfg(test)]
pub(crate) use tile::{MAX_RIPPLE_SHIFT, OCCLUSION_REACH};
pub(crate) use {error::check_size, renderer::Offscreen, shot::Shot, window::FrameTime};
