//! Paths for a camera that flies by itself, in the window and in films.

pub(crate) mod bearing;
mod cruise;
mod floor;
mod route;
#[cfg(test)]
mod tests;
mod tour;

pub(crate) use cruise::Cruise;
pub(crate) use tour::Tour;
