//! Terracing: heights are drawn toward flat steps, the treads, with a smoothstep riser between each two.

use crate::{
    noise::math::{ease, lerp, saturate},
    world::{TerraceMode, World},
};

/// The weight of the stepped shape against the plain slope is `BASE + GAIN * hardness`.
const STEP_WEIGHT_BASE: f32 = 0.7;
const STEP_WEIGHT_GAIN: f32 = 0.3;

#[derive(Clone, Debug)]
pub(crate) struct Terraces {
    /// The heights of the treads in metres, rising from 0 to the world's height.
    treads: Vec<f32>,
    /// From 0 to 1, where risers are vertical.
    hardness: f32,
}

impl Terraces {
    pub(crate) fn new(world: &World) -> Option<Self> {
        let settings = &world.terraces;
        let inner: Vec<f64> = match settings.mode {
            TerraceMode::None => return None,
            TerraceMode::Even => {
                (1..settings.steps).map(|step| f64::from(step) / f64::from(settings.steps)).collect()
            }
            TerraceMode::Custom => settings.heights.clone(),
        };
        let shares = [0.0].into_iter().chain(inner).chain([1.0]);
        let mut treads: Vec<f32> = shares.map(|share| (share * world.shape.height) as f32).collect();
        treads.dedup();
        Some(Self { treads, hardness: settings.hardness as f32 })
    }

    /// Every tread that land can lie on, in metres.
    pub(crate) fn treads(&self) -> &[f32] {
        &self.treads[..self.treads.len() - 1]
    }

    pub(crate) fn is_hard(&self) -> bool {
        self.hardness >= 1.0
    }

    /// The index of the highest tread at or below a height in metres.
    pub(crate) fn step(&self, height: f32) -> usize {
        self.treads().partition_point(|&tread| tread <= height).saturating_sub(1)
    }

    /// The terraced height, in metres. It is monotonic, so water that ran downhill still does.
    pub(crate) fn apply(&self, height: f32) -> f32 {
        let step = self.step(height);
        let (tread, next) = (self.treads[step], self.treads[step + 1]);
        if self.is_hard() {
            return tread;
        }
        let share = saturate((height - tread) / (next - tread));
        // The riser narrows toward the top of the step, where the hard wall will stand.
        let riser = ease((share - self.hardness) / (1.0 - self.hardness));
        lerp(tread, next, lerp(share, riser, STEP_WEIGHT_BASE + STEP_WEIGHT_GAIN * self.hardness))
    }
}
