//! The `farhills` command.
fn main() {}
