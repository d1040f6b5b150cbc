//! The size and the height that each tool gives its next stroke.

use bevy::math::DVec2;

use super::line::to_decimetres;
use crate::explorer::rounding::three_digits;
use crate::world::{Stroke, Tool};

/// A key press makes a brush this many times larger or smaller.
const SIZE_STEP: f64 = 1.25;
/// A height that follows the radius stops growing at this radius, where a mountain is as high as the Alps.
const TALLEST_RADIUS_M: f64 = 10_000.0;
/// A brush starts no larger than this share of the distance to the land in view, and no smaller than this share
/// of its usual radius.
const FIRST_RADIUS_SHARES: [f64; 2] = [0.3, 0.25];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Brush {
    pub(crate) tool: Tool,
    pub(crate) radius_m: f64,
    /// Without one, a mountain's or a valley's height follows the radius, and a level is that of the ground.
    pub(crate) fixed_height_m: Option<f64>,
}

impl Brush {
    pub(super) fn new(tool: Tool) -> Self {
        Self { tool, radius_m: tool.usual_radius(), fixed_height_m: None }
    }

    /// From close by, a mountain of the usual size would bury the camera.
    pub(super) fn for_view(tool: Tool, distance_m: f64) -> Self {
        let ([of_distance, of_usual], usual_m) = (FIRST_RADIUS_SHARES, tool.usual_radius());
        let radius_m = (of_distance * distance_m).max(of_usual * usual_m).min(usual_m);
        Self { radius_m: three_digits(radius_m), ..Self::new(tool) }
    }

    /// A mountain's gain or a valley's depth.
    pub(crate) fn relief_m(&self) -> f64 {
        let per_radius = if self.tool == Tool::Mountain { 0.45 } else { 0.2 };
        self.fixed_height_m.unwrap_or_else(|| three_digits(per_radius * self.radius_m.min(TALLEST_RADIUS_M)))
    }

    /// The height of a stroke that begins on this ground. A mountain rises from the sea's surface, not its bed.
    pub(super) fn height_m(&self, ground_m: impl FnOnce() -> f64, sea_level_m: f64) -> f64 {
        let Some([least, most]) = self.tool.heights() else { return 0.0 };
        let height_m = match self.tool {
            Tool::Flatten => self.fixed_height_m.unwrap_or_else(|| to_decimetres(ground_m())),
            Tool::Mountain => self.relief_m() + (sea_level_m - ground_m()).max(0.0).round(),
            _ => self.relief_m(),
        };
        height_m.max(least).min(most)
    }
}

/// The radii on a tool's slider, in metres. Any of [`Stroke::RADII`] can be typed.
pub(crate) fn slider_radii(tool: Tool) -> [f64; 2] {
    match tool {
        Tool::Mountain => [300.0, 30_000.0],
        Tool::Valley => [200.0, 20_000.0],
        Tool::Flatten | Tool::Smooth => [3.0, 2000.0],
        Tool::River => [1.0, 200.0],
        Tool::Road => [1.0, 30.0],
        Tool::Forest | Tool::Clear => [5.0, 5000.0],
    }
}

/// A radius after some presses of the keys for size. It goes no further beyond the slider than it is.
pub(crate) fn resized(tool: Tool, radius_m: f64, steps: i32) -> f64 {
    let [least, most] = slider_radii(tool);
    three_digits(radius_m * SIZE_STEP.powi(steps)).clamp(least.min(radius_m), most.max(radius_m))
}

/// The same line for another tool, with a radius and a height that suit it.
pub(crate) fn with_tool(
    stroke: &Stroke,
    tool: Tool,
    ground_m: impl FnOnce(DVec2) -> f64,
    sea_level_m: f64,
) -> Stroke {
    let [least, most] = slider_radii(tool);
    let radius_m = if (least..=most).contains(&stroke.radius) { stroke.radius } else { tool.usual_radius() };
    let start = stroke.points.first().copied().unwrap_or_default().into();
    let height_m = Brush { radius_m, ..Brush::new(tool) }.height_m(|| ground_m(start), sea_level_m);
    Stroke::new(tool, stroke.points.clone(), radius_m, height_m)
}
