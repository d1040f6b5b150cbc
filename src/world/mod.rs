//! What describes a world: its settings, their limits, the file format and the presets.

// Values, and the means to declare a setting.
mod changes;
mod colour;
mod declare;
mod error;
mod kind;
mod seed;
mod value;

// The settings, and the world that they make up.
mod biome_settings;
mod edit;
mod land;
mod landforms;
mod look;
mod noise_source;
mod origin;
mod setting;
mod source;
mod stroke;
pub(crate) mod sun;
mod tables;
mod upgrade;
mod view;

// Files and text.
mod decode;
mod open;
mod parse;
mod picture;
mod presets;
mod raster_path;
mod read;
mod write;

pub use biome_settings::*;
pub use changes::Changes;
pub use colour::Colour;
pub use error::WorldError;
pub(crate) use error::printable;
pub use kind::Kind;
pub use land::*;
pub use landforms::*;
pub use look::*;
pub use noise_source::NoiseSource;
pub use origin::OriginSettings;
pub(crate) use picture::carries_world;
pub use picture::embed_in_png;
pub use presets::{Preset, presets};
pub(crate) use raster_path::absolute_text;
pub use seed::Seed;
pub use setting::{Setting, setting, settings};
pub use source::*;
#[cfg(feature = "explorer")]
pub(crate) use stroke::MAX_STROKE_LENGTH_M;
pub use stroke::{MAX_STROKE_POINTS, MAX_STROKES, Stroke, Tool};
pub use tables::{FORMAT_VERSION, World};
pub use value::Value;
#[cfg(feature = "renderer")]
pub(crate) use view::MAX_MOMENT_S;
pub use view::{Bookmark, MAX_COORDINATE_M, View};
