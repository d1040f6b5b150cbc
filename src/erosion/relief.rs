//! The land and its water over a grid.

use super::overlays::{Overlay, Overlays};
use crate::noise::math::{max, min, saturate};

/// Height and water at each sample of a grid, by rows from north to south.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Relief {
    /// The ground, in metres.
    pub height: Vec<f32>,
    /// The ground before terraces, in metres. The walls of hard terraces follow its contours.
    pub unterraced: Vec<f32>,
    /// The surface of the sea, a lake or a river, in metres; NaN where none is near.
    /// It runs on a little under the banks, so that a mesh can be cut at the true shore.
    pub water_level: Vec<f32>,
    /// The area that drains through the sample, in m². 0 without erosion.
    pub flow: Vec<f32>,
    /// The depth of scree, silt and fans, in metres. 0 without erosion.
    pub sediment: Vec<f32>,
    /// Nearness to fresh water, from 0 to 1.
    pub wetness: Vec<f32>,
    pub(crate) overlays: Overlays,
}

impl Relief {
    /// Land with no water on it.
    pub(crate) fn dry(height: Vec<f32>) -> Self {
        let filled = |value: f32| vec![value; height.len()];
        Self {
            water_level: filled(f32::NAN),
            flow: filled(0.0),
            sediment: filled(0.0),
            wetness: filled(0.0),
            unterraced: Vec::new(),
            overlays: Overlays::default(),
            height,
        }
    }

    /// The depth of water at a sample, in metres: 0 on dry land.
    pub fn water_depth(&self, index: usize) -> f32 {
        (self.water_level[index] - self.height[index]).max(0.0)
    }

    /// Whether a sample is under the water of a lake, or of a sea that has drowned one.
    pub(crate) fn is_lake(&self, index: usize) -> bool {
        self.overlays.at(Overlay::Lake, index) > 0.0 && self.water_depth(index) > 0.0
    }

    /// Maps a sample's heights by a rising function. Water keeps its depth, and dry ground stays dry.
    pub(crate) fn remap(&mut self, index: usize, map: impl Fn(f32) -> f32) {
        let (height, level) = (self.height[index], self.water_level[index]);
        if !level.is_nan() {
            self.water_level[index] = map(level);
        }
        if level > height {
            self.height[index] = height + (self.water_level[index] - level);
        } else {
            self.height[index] = map(height);
            self.water_level[index] = min(self.height[index], self.water_level[index]);
        }
    }

    /// Gives a sample another height. Raised ground buries its water. A stream that is undercut runs dry, as into a culvert.
    pub(crate) fn regrade(&mut self, index: usize, height_m: f32) {
        /// The cut at which it is dry.
        const DRYING_M: f32 = 1.0;
        let (cut_m, depth_m) = (self.height[index] - height_m, self.water_level[index] - self.height[index]);
        if cut_m.abs() > DRYING_M + max(depth_m, 0.0) {
            (self.water_level[index], self.wetness[index]) =
                (f32::NAN, self.wetness[index] * DRYING_M / cut_m.abs());
        } else if cut_m > 0.0 {
            self.water_level[index] = height_m + depth_m - max(depth_m, 0.0) * saturate(cut_m / DRYING_M);
        }
        self.height[index] = height_m;
    }

    /// The layers that an erosion model fills in.
    pub(super) fn eroded_layers(&mut self) -> [&mut Vec<f32>; 5] {
        [&mut self.height, &mut self.water_level, &mut self.flow, &mut self.sediment, &mut self.wetness]
    }

    pub(crate) fn map(&self, layer: impl Fn(&[f32]) -> Vec<f32>) -> Self {
        Self {
            height: layer(&self.height),
            unterraced: layer(&self.unterraced),
            water_level: layer(&self.water_level),
            flow: layer(&self.flow),
            sediment: layer(&self.sediment),
            wetness: layer(&self.wetness),
            overlays: self.overlays.map(&layer),
        }
    }
}
