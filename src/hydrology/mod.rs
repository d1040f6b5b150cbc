//! Erosion, rivers and lakes.

mod cancel;
mod relief;

pub use cancel::{Cancel, Cancelled};
pub use relief::Relief;
