//! The choices of the photo mode that are not part of the view.

use bevy::prelude::{Resource, Vec2};

#[derive(Resource, Default)]
pub(crate) struct PhotoSettings {
    /// The frame's width and height, in any unit. `None` for the whole window.
    pub(crate) aspect: Option<[u16; 2]>,
    pub(crate) shows_thirds: bool,
    /// Clouds, waves and leaves stand still.
    pub(crate) is_paused: bool,
}

impl PhotoSettings {
    /// The size of the largest frame that fits in the window.
    pub(crate) fn frame_in(&self, window: Vec2) -> Vec2 {
        let Some(shape) = self.aspect.map(|sides| Vec2::from(sides.map(f32::from))) else { return window };
        shape * (window / shape).min_element()
    }
}
