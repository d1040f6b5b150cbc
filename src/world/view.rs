//! Where the camera stands.

use super::{
    declare::section,
    kind::{Kind, SHARE, number, ratio},
};

/// How far the world reaches from zero along x and z, in metres. A view or an export may overhang it.
pub const MAX_COORDINATE_M: f64 = 1.0e9;

/// Shaders count seconds in `f32`, which is too coarse for waves after this.
pub(crate) const MAX_MOMENT_S: f64 = 1.0e5;

pub(super) const COORDINATE: Kind = number(-2.0 * MAX_COORDINATE_M, 2.0 * MAX_COORDINATE_M);

section! {
    /// A camera's place and direction.
    #[derive(Copy)]
    View in view {
        auto: bool = true, "Find a view", "", Kind::Switch, "Open on a good view found for this seed, instead of the one given here.";
        x: f64 = 0.0, "East", "m", COORDINATE, "The camera's position to the east.";
        y: f64 = 2000.0, "Altitude", "m", number(-1.0e5, 1.0e6), "The camera's height above the lowest possible ground.";
        z: f64 = 0.0, "South", "m", COORDINATE, "The camera's position to the south.";
        yaw: f64 = 0.0, "Heading", "°", number(-360.0, 360.0), "The way the camera faces: 0 is north, 90 is east.";
        pitch: f64 = -10.0, "Pitch", "°", number(-90.0, 90.0), "The camera's tilt: negative looks down.";
        fov: f64 = 50.0, "Field of view", "°", number(10.0, 120.0), "The angle from the bottom of the picture to the top.";
        roll: f64 = 0.0, "Roll", "°", number(-180.0, 180.0), "The camera's turn about its line of sight: positive dips its right side.";
        focus: f64 = 1000.0, "Focus", "m", ratio(1.0, 1.0e5), "How far ahead the picture is sharp, if it has any blur.";
        blur: f64 = 0.0, "Blur", "", SHARE, "How soft the picture is away from the focus. 0 is sharp everywhere.";
        moment: f64 = 0.0, "Moment", "s", number(0.0, MAX_MOMENT_S), "How long clouds, waves and leaves have been moving.";
    }
}

impl View {
    /// A view from `[x, y, z]` in metres, with angles in degrees.
    pub fn new([x, y, z]: [f64; 3], yaw: f64, pitch: f64) -> Self {
        Self { auto: false, x, y, z, yaw, pitch, ..Self::default() }
    }

    /// The same camera at another `[x, y, z]`, heading and pitch.
    pub(crate) fn moved_to(self, [x, y, z]: [f64; 3], yaw: f64, pitch: f64) -> Self {
        Self { auto: false, x, y, z, yaw, pitch, ..self }
    }

    /// Whether setting this key places the camera, which turns `auto` off.
    pub(super) fn is_placed_by(key: &str) -> bool {
        matches!(key, "view.x" | "view.y" | "view.z" | "view.yaw" | "view.pitch")
    }
}

/// A named view.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub struct Bookmark {
    /// Any text of at most 200 characters.
    pub name: String,
    /// Where it leads.
    pub view: View,
}

impl Bookmark {
    /// A bookmark of `view`.
    pub fn new(name: impl Into<String>, view: View) -> Self {
        Self { name: name.into(), view }
    }
}
