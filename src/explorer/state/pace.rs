//! How often the window is drawn.

use bevy::prelude::Resource;

#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Pace {
    /// At the display's rate.
    #[default]
    Full,
    /// Something moves in a window that is not focused.
    Unfocused,
    /// Nothing has happened for a while. Clouds and waves stand still, and the picture converges at full scale.
    Finishing,
    /// That picture is shown now and then.
    Resting,
    /// Nothing is drawn.
    Hidden,
}

impl Pace {
    pub(crate) fn is_idle(self) -> bool {
        matches!(self, Self::Finishing | Self::Resting | Self::Hidden)
    }
}
