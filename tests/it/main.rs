//! Every integration test, in one binary so that Bevy is linked once.

mod caves;
mod climate;
mod commands;
mod erosion;
mod export_bundles;
mod export_meshes;
mod export_rasters;
mod export_safety;
mod land;
mod plants;
#[cfg(feature = "engine")]
mod plugin;
mod purity;
mod random_worlds;
mod shaping;
mod shell;
mod world_files;
