//! The one path of the explorer's window, screenshots and films: a linear HDR scene of jittered samples, which are
//! averaged over frames into a history, which is tone mapped. A game's camera is drawn straight into its own target.

use bevy::{core_pipeline::tonemapping::Tonemapping, prelude::*};

use super::quality::Quality;

/// A still picture has this many samples along a pixel in each of its passes.
pub(crate) const STILL_SCALE: u32 = 2;
/// A picture in which nothing moves is finished after this many frames, and is not drawn again.
pub(crate) const CONVERGED_FRAMES: u32 = 24;
/// The history has at most this many pixels along a sample. More would not fill up in time.
const MAX_UPSAMPLING: f32 = 2.0;
/// The jitter repeats after this many frames.
const JITTER_PERIOD: u32 = 64;
/// The steps of the R2 sequence (Roberts, 2018), and the golden ratio's, which spread any run of frames evenly.
const JITTER_STEP: Vec2 = Vec2::new(0.754_877_7, 0.569_840_3);
const NOISE_STEP: f32 = 0.618_034;

#[derive(Component, Clone, Copy, Default)]
pub(crate) struct Temporal {
    /// Samples along a pixel of the target. `None` for as many as the quality has.
    pub scale: Option<f32>,
    /// The part of the target that no panel covers, in pixels. `None` for all of it.
    pub uncovered: Option<URect>,
    /// For a still picture: which of how many passes this frame is.
    pub still_pass: Option<[u32; 2]>,
    /// Whether pipelines that it may need later are compiled while the land is at rest.
    pub compiles_ahead: bool,
    pub metering: Metering,
}

/// A temporal camera has anti-aliasing and tone mapping of its own.
pub(super) fn turn_off_bevys_passes(mut commands: Commands, cameras: Query<Entity, Added<Temporal>>) {
    for camera in cameras {
        commands.entity(camera).insert((Msaa::Off, Tonemapping::None));
    }
}

/// Where a frame's exposure and bloom come from.
#[derive(Clone, Copy, Default)]
pub(crate) enum Metering {
    /// They follow the picture, as an eye does.
    #[default]
    Adapts,
    /// The picture is measured, and has this share in the exposure.
    Measures(f32),
    /// They are those of the picture that was last measured. The frame shows this part of it, in shares of its size.
    Keeps(Rect),
}

/// Where one frame's samples lie.
#[derive(Clone, Copy)]
pub(crate) struct Sampling {
    /// In samples, and in pixels of the history.
    pub scene_size: UVec2,
    pub history_size: UVec2,
    /// How far the scene is shifted, in samples.
    pub jitter: Vec2,
    pub noise_phase: f32,
    pub still_pass: Option<u32>,
    pub compiles_ahead: bool,
    pub metering: Metering,
}

impl Temporal {
    pub fn scale_at(&self, quality: Quality) -> f32 {
        self.scale.unwrap_or(quality.settings().render_scale)
    }

    /// `frame` counts up.
    pub fn sampling(&self, size_px: UVec2, quality: Quality, frame: u32) -> Sampling {
        let scaled = |scale: f32| (size_px.as_vec2() * scale).round().as_uvec2().max(UVec2::ONE);
        let index = self.still_pass.map_or(frame % JITTER_PERIOD, |[pass, _]| pass) as f32;
        let jitter = match self.still_pass {
            Some([_, passes]) => Vec2::splat((index + 0.5) / passes as f32),
            None => (0.5 + JITTER_STEP * index).fract(),
        };
        Sampling {
            scene_size: scaled(self.scale_at(quality)),
            history_size: scaled((self.scale_at(quality) * MAX_UPSAMPLING).min(1.0)),
            jitter: jitter - 0.5,
            noise_phase: (NOISE_STEP * index).fract(),
            still_pass: self.still_pass.map(|[pass, _]| pass),
            compiles_ahead: self.compiles_ahead,
            metering: self.metering,
        }
    }
}

impl Sampling {
    /// Shifts clip space by the jitter.
    pub fn jittered_from_steady(&self) -> Mat4 {
        Mat4::from_translation((self.jitter * Vec2::new(2.0, -2.0) / self.scene_size.as_vec2()).extend(0.0))
    }
}
