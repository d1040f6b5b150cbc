//! The limits and failures of a picture.

use crate::{terrain::Cancelled, world::WorldError};

/// The largest picture, in pixels.
pub const MAX_PICTURE_SIZE: [u32; 2] = [7680, 4320];

/// Why there is no picture.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PictureError {
    /// The world or the view has a value outside its limits.
    #[error(transparent)]
    World(#[from] WorldError),
    /// The size is zero or above [`MAX_PICTURE_SIZE`].
    #[error("a picture is from 1x1 to {}x{} pixels, not {}x{}", MAX_PICTURE_SIZE[0], MAX_PICTURE_SIZE[1], .0[0], .0[1])]
    Size([u32; 2]),
    /// There is nothing to draw with.
    #[error(
        "no graphics adapter was found. Install a Vulkan driver: on Debian and Ubuntu, the package \
         mesa-vulkan-drivers has one that needs no graphics card"
    )]
    NoAdapter,
    /// The adapter refused the work.
    #[error("the graphics adapter failed: {0}")]
    Adapter(String),
    /// A chunk could not be made.
    #[error("{0}")]
    Land(String),
    /// The picture is no longer wanted.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl PictureError {
    pub(super) fn adapter(cause: impl ToString) -> Self {
        Self::Adapter(cause.to_string())
    }
}

pub(crate) fn check_size(size: [u32; 2]) -> Result<(), PictureError> {
    let fits = (0..2).all(|axis| (1..=MAX_PICTURE_SIZE[axis]).contains(&size[axis]));
    if fits { Ok(()) } else { Err(PictureError::Size(size)) }
}
