//! A histogram of terrain heights.

use bevy_egui::egui::{Align2, Painter, Rect, lerp, pos2, vec2};

use super::plot::{label, min_max};
use crate::explorer::ui::theme::{LAND, MUTED, WATER};

const BINS: usize = 48;

pub(super) struct Histogram {
    counts: [u32; BINS],
    /// The heights at the two ends, in metres.
    range: [f32; 2],
    /// Of the heights, those at or above sea level.
    pub(super) land_fraction: f32,
}

impl Histogram {
    pub(super) fn count(heights: &[f32], sea_m: f32) -> Self {
        let range @ [lowest, highest] = min_max(heights.iter());
        let mut counts = [0; BINS];
        for height in heights {
            counts[(((height - lowest) / (highest - lowest) * BINS as f32) as usize).min(BINS - 1)] += 1;
        }
        let land = heights.iter().filter(|&&height| height >= sea_m).count();
        Self { counts, range, land_fraction: land as f32 / heights.len() as f32 }
    }

    pub(super) fn paint(&self, painter: &Painter, plot: Rect, sea_m: f32) {
        let bars = Rect::from_min_max(plot.min + vec2(5.0, 6.0), plot.max - vec2(5.0, 18.0));
        let tallest = self.counts.into_iter().max().unwrap_or(1) as f32;
        for (bin, &count) in self.counts.iter().enumerate() {
            let [left, right] = [bin, bin + 1].map(|edge| edge as f32 / BINS as f32);
            let top =
                pos2(lerp(bars.x_range(), left), bars.bottom() - bars.height() * count as f32 / tallest);
            let is_land = lerp(self.range[0]..=self.range[1], left.midpoint(right)) >= sea_m;
            painter.rect_filled(
                Rect::from_min_max(top, pos2(lerp(bars.x_range(), right) - 1.0, bars.bottom())),
                0,
                if is_land { LAND } else { WATER },
            );
        }
        label(
            painter,
            bars.left_bottom() + vec2(0.0, 2.0),
            Align2::LEFT_TOP,
            format!("{:.0} m", self.range[0]),
            MUTED,
        );
        label(
            painter,
            bars.right_bottom() + vec2(0.0, 2.0),
            Align2::RIGHT_TOP,
            format!("{:.0} m", self.range[1]),
            MUTED,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_histogram_counts_every_height_even_on_flat_land() {
        let varied = Histogram::count(&[0.0, 10.0, 20.0, 30.0], 5.0);
        assert_eq!((varied.counts[0], varied.counts[BINS - 1], varied.land_fraction), (1, 1, 0.75));
        assert_eq!(Histogram::count(&[7.0; 9], 8.0).counts[0], 9);
    }
}
