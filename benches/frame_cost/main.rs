//! Estimates a frame's cost on a GPU: each fragment shader's cost on AMD's compiler, times the pixels that it shades.
//!
//! `cargo bench --bench frame_cost -- high` takes another quality than medium.

#[path = "../common/mod.rs"]
mod common;
#[cfg(target_os = "linux")]
mod estimate;
#[cfg(target_os = "linux")]
mod radv;
#[path = "../rig/mod.rs"]
mod rig;

use std::process::ExitCode;

#[cfg(target_os = "linux")]
fn main() -> ExitCode {
    estimate::run()
}

#[cfg(not(target_os = "linux"))]
fn main() -> ExitCode {
    eprintln!("This needs Mesa's RADV driver, which runs only on Linux.");
    ExitCode::FAILURE
}
