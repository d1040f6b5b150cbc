//! Every integration test, in one binary so that Bevy is linked once.

mod commands;
mod export_bundles;
mod export_meshes;
mod export_rasters;
mod export_safety;
mod shell;
