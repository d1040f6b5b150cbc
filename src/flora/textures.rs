//! The textures of leaves, bark and stone.
//!
//! They are drawn on the unit square, and their numbers are shapes in that unit or in radians.
//! Red is half the brightness, green and blue tilt the normal about a half, and all three are
//! multiplied by the coverage in alpha. The colour itself comes from the model.

use std::f32::consts::PI;

use glam::{Vec4, vec2, vec3};

use super::{
    canvas::{Canvas, SIDE},
    sprays::{leaves, needle_tufts, needles, paint, twigs},
    tufts,
};
use crate::textures::{Bitmap, Pattern, Rng};

/// The layers of the texture array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlantTexture {
    Needles,
    NeedleTufts,
    /// The last of the sprays that have leaves.
    Leaves,
    Frond,
    Bark,
    Ribs,
    Stone,
    /// The layers of the tufts follow this.
    Twigs,
}

impl PlantTexture {
    pub fn is_leafy(self) -> bool {
        matches!(self, Self::Needles | Self::Leaves | Self::Frond | Self::NeedleTufts)
    }
}

pub(super) fn plant_textures(patterns: &[Bitmap]) -> Vec<Bitmap> {
    let rng = &mut Rng::new(6);
    let (fbm, rock) = (&patterns[Pattern::Fbm as usize], &patterns[Pattern::Rock as usize]);
    let opaque = |brightness: f32, relief: Vec4| Vec4::new(brightness * 0.5, relief.x, relief.y, 1.0);
    let bark = Bitmap::from_fn(SIDE, |x, y| {
        let (plates, grain) = (patterns[Pattern::Crag as usize].at(y, x * 2), fbm.at(x * 2, y));
        let stains = fbm.at(y, x).w - 0.5;
        opaque(
            (4.2 * (plates.w - 0.5) + 1.6 * (grain.z - 0.5) + 2.0 * stains).exp2().min(2.0) * 0.9,
            plates.lerp(grain, 0.3),
        )
    });
    let ribs = Bitmap::from_fn(SIDE, |x, y| {
        let rib = (x as f32 / SIDE as f32 * PI * 14.0).sin().abs();
        opaque(0.35 + 0.7 * rib + 0.4 * fbm.at(x, y).z, Vec4::splat(0.5))
    });
    let stone = Bitmap::from_fn(SIDE, |x, y| {
        let (cracks, grain) = (rock.at(x, y), fbm.at(x, y));
        opaque(0.1 + cracks.w * 0.6 + grain.z * 0.9 + cracks.z * 0.3, grain.lerp(cracks, 0.5))
    });
    let mut textures =
        vec![needles(rng), needle_tufts(rng), leaves(rng), frond(rng), bark, ribs, stone, twigs(rng)];
    textures.extend(
        [tufts::grass, tufts::tussock, tufts::fern, tufts::heather, tufts::reeds, tufts::herbs, tufts::sage]
            .map(|tuft| tuft(rng)),
    );
    textures
}

fn frond(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for index in 0..84 {
        let (along, side) = (0.1 + index as f32 / 100.0, if index % 2 == 0 { 1.0 } else { -1.0 });
        let reach = 0.48 * (along * 2.7).sin().sqrt() * rng.between(0.88, 1.0);
        let foot = vec2(0.5, 1.0 - along);
        canvas.leaf(foot, foot + vec2(side * reach, -0.06 + rng.signed(0.012)), 0.009, paint(rng, 1.0, 0.2));
    }
    canvas.stroke(vec2(0.5, 1.0), vec2(0.5, 0.03), vec3(0.75, 0.5, 0.5), |share| 0.018 - 0.013 * share);
    canvas.0
}
