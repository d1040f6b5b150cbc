//! The limits and failures of a picture.

use crate::{engine::device::DeviceFault, terrain::Cancelled, world::WorldError};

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
    #[error("no graphics adapter was found. {}", driver_advice(std::env::consts::OS))]
    NoAdapter,
    /// The adapter refused the work.
    #[error("the graphics adapter failed: {0}")]
    Adapter(String),
    /// The picture needs more graphics memory than there is.
    #[error(
        "graphics memory ran out; close other programs that use it, or ask for a smaller picture or a lower quality"
    )]
    OutOfMemory,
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

impl From<DeviceFault> for PictureError {
    fn from(fault: DeviceFault) -> Self {
        if fault == DeviceFault::OutOfMemory { Self::OutOfMemory } else { Self::adapter(fault) }
    }
}

pub(super) fn driver_advice(system: &str) -> &'static str {
    match system {
        "windows" => {
            "Farhills needs Direct3D 12 or Vulkan: install the latest driver from the maker of your graphics card"
        }
        "macos" => "Farhills needs Metal, which a virtual machine may lack",
        _ => {
            "Install a Vulkan driver. Mesa has one that needs no graphics card: mesa-vulkan-drivers on Debian, Ubuntu \
              and Fedora, and vulkan-swrast on Arch"
        }
    }
}

pub(crate) fn check_size(size: [u32; 2]) -> Result<(), PictureError> {
    let fits = (0..2).all(|axis| (1..=MAX_PICTURE_SIZE[axis]).contains(&size[axis]));
    if fits { Ok(()) } else { Err(PictureError::Size(size)) }
}
