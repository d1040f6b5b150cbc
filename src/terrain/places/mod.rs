//! Finds peaks, waterfalls and other places worth a visit, each with a view of it.
//!
//! The world is cut into *blocks*, and each has at most one place of a kind:
//!
//! 1. A coarse survey tells which blocks promise one (`promise.rs`).
//! 2. Ever finer maps of such a block locate it, or rule it out (`locate.rs`).
//! 3. Lines of sight choose where to stand (`viewpoint.rs`).

mod kind;
mod locate;
mod map;
mod promise;
mod search;
mod viewpoint;

pub use kind::{Place, PlaceKind};
