//! Every integration test, in one binary so that Bevy is linked once.

mod carved;
mod caves;
mod climate;
mod commands;
#[cfg(all(feature = "explorer", target_os = "linux"))]
mod desktop;
mod export_bundles;
mod export_library;
mod export_meshes;
mod export_plants;
mod export_rasters;
mod export_safety;
mod export_water;
#[cfg(feature = "renderer")]
mod films;
mod format_v1;
#[cfg(feature = "engine")]
mod game;
mod glb;
mod import;
mod land;
mod landforms;
mod noise_source;
mod places;
mod plants;
#[cfg(feature = "renderer")]
mod plugin;
#[cfg(feature = "renderer")]
mod plugin_chunks;
#[cfg(feature = "engine")]
mod plugin_light;
#[cfg(feature = "engine")]
mod plugin_picking;
#[cfg(feature = "engine")]
mod plugin_pixels;
#[cfg(feature = "renderer")]
mod plugin_places;
#[cfg(feature = "renderer")]
mod plugin_settings;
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
