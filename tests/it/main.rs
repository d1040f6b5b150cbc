//! Every integration test, in one binary so that Bevy is linked once.

mod carved;
mod caves;
mod climate;
mod commands;
#[cfg(all(feature = "explorer", target_os = "linux"))]
mod desktop;
mod export_bundles;
mod export_meshes;
mod export_rasters;
mod export_safety;
#[cfg(feature = "renderer")]
mod films;
mod format_v1;
mod import;
mod land;
mod landforms;
mod noise_source;
mod places;
mod plants;
#[cfg(feature = "renderer")]
mod plugin;
#[cfg(feature = "engine")]
mod plugin_pixels;
mod purity;
mod rain;
mod random_worlds;
mod rasters;
#[cfg(feature = "renderer")]
mod screenshots;
mod shaping;
mod shell;
mod stretching;
mod strokes;
mod surveys;
mod uplift;
mod uplift_rivers;
#[cfg(all(feature = "explorer", target_os = "linux"))]
mod window;
mod world_files;
