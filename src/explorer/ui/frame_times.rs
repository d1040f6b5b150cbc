//! Recent frame times, for the status bar and the performance overlay.

use std::collections::VecDeque;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::layout::{UiSystems, WindowLayout};
use crate::explorer::state::Pace;

const FRAMES_KEPT: usize = 120;
/// The frame rate is averaged over about this long.
const AVERAGING_TIME_S: f32 = 1.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<FrameTimes>()
        .add_systems(EguiPrimaryContextPass, record.in_set(UiSystems::FrameTimes));
}

/// In seconds, the latest last.
#[derive(Resource, Default)]
pub(super) struct FrameTimes(pub(super) VecDeque<f32>);

impl FrameTimes {
    pub(super) fn frames_per_second(&self) -> f32 {
        let (mut frames, mut seconds) = (0.0, 0.0);
        for time in self.0.iter().rev() {
            (frames, seconds) = (frames + 1.0, seconds + time);
            if seconds > AVERAGING_TIME_S {
                break;
            }
        }
        frames / f32::max(seconds, 1.0e-6)
    }
}

fn record(layout: Res<WindowLayout>, pace: Res<Pace>, mut frame_times: ResMut<FrameTimes>) {
    // egui may run several passes in one frame.
    if layout.context().current_pass_index() == 0 && !pace.is_idle() {
        let times = &mut frame_times.0;
        times.push_back(layout.root.input(|input| input.unstable_dt));
        times.drain(..times.len().saturating_sub(FRAMES_KEPT));
    }
}
