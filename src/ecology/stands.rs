//! A forest's stands: Voronoi cells of trees that are of one age, and mostly of one kind and shape.

use super::plant::{PlantKind, byte};
use crate::noise::{hash_cell, math::lerp};

/// A stand's mean width, and how far a tree may stray into the next, in squares of the grid of candidates.
const WIDTH_SQUARES: f32 = 30.0;
const STRAY_SQUARES: f32 = 5.0;
/// Factors on the height of the youngest stand and of the oldest.
const AGE_SIZES: [f32; 2] = [0.5, 1.0];
/// The share of a stand's trees that are of its own kind and shape.
const PURITY: f32 = 0.75;
/// Where a climate has few of the other kind, at least this share of the stands are of it.
const MIN_OTHER_KIND: f32 = 0.13;

#[derive(Clone, Copy)]
pub(super) struct Stand {
    bits: u64,
    /// `plants.stands`.
    strength: f32,
}

impl Stand {
    /// That of the tree in a square, whose own random bits are `own`.
    pub(super) fn at(seed: u64, square: [i64; 2], own: u64, strength: f32) -> Self {
        let [(column, x), (row, z)] = [0, 1].map(|axis| {
            let within = square[axis].rem_euclid(WIDTH_SQUARES as i64) as f32
                + STRAY_SQUARES * (byte(own, axis as u32) - 0.5);
            (square[axis].div_euclid(WIDTH_SQUARES as i64), within / WIDTH_SQUARES)
        });
        let mut nearest = (f32::MAX, 0);
        for (east, south) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let bits = hash_cell(seed, column + east, row + south);
            let (dx, dz) = (
                east as f32 + 0.7 * (byte(bits, 0) - 0.5) - x,
                south as f32 + 0.7 * (byte(bits, 1) - 0.5) - z,
            );
            nearest = if dx * dx + dz * dz < nearest.0 { (dx * dx + dz * dz, bits) } else { nearest };
        }
        Self { bits: nearest.1, strength }
    }

    /// Whether a tree with this random number, from 0 to 1, is like its stand.
    pub(super) fn claims(self, random: f32) -> bool {
        random < PURITY * self.strength
    }

    /// Stands in for a tree's own random number, which chooses its kind.
    pub(super) fn kind_random(self) -> f32 {
        byte(self.bits, 2)
    }

    /// The share of the stands that are conifers, where that of single trees would be `share`.
    pub(super) fn conifer_share(share: f32) -> f32 {
        share.clamp(MIN_OTHER_KIND, 1.0 - MIN_OTHER_KIND)
    }

    pub(super) fn variant(self) -> u8 {
        (self.bits >> 24) as u8
    }

    /// Multiplies a tree's height. Most stands are near their full age.
    pub(super) fn size(self, kind: PlantKind) -> f32 {
        let youth = byte(self.bits, 4) * f32::from(matches!(kind, PlantKind::Conifer | PlantKind::Broadleaf));
        lerp(AGE_SIZES[1], AGE_SIZES[0], youth * youth * youth * self.strength)
    }
}
