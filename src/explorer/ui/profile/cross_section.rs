//! The terrain's height along a line, and the noise octaves that make it up.

use bevy::math::DVec2;
use bevy_egui::egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, lerp, pos2, remap, vec2};

use super::plot::{label, min_max};
use crate::explorer::ui::theme::{ACCENT, LAND, MUTED, TEXT, WATER};
use crate::explorer::ui::widgets;
use crate::terrain::{Cancel, Cancelled, Grid, Terrain};

const SECTION_SAMPLES: usize = 512;

#[derive(Default)]
pub(super) struct CrossSection {
    pub(super) length_m: f64,
    /// Heights in metres.
    ground: Vec<f32>,
    /// Heights of the water's surface in metres; the ground's where it is dry.
    water: Vec<f32>,
    /// Each octave's contribution to the noise, centred on zero.
    octaves: Vec<Vec<f32>>,
    /// The sum of the octaves, centred on 0.5.
    noise: Vec<f32>,
}

impl CrossSection {
    pub(super) fn sample(
        terrain: &Terrain,
        [from, to]: [DVec2; 2],
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let mut section = Self { length_m: from.distance(to), ..Self::default() };
        let cell = (section.length_m / SECTION_SAMPLES as f64).log2().round().exp2();
        for step in 0..SECTION_SAMPLES {
            let grid =
                Grid::new(from.lerp(to, step as f64 / (SECTION_SAMPLES - 1) as f64).to_array(), cell, 1, 1);
            let relief = terrain.relief(&grid, cancel)?;
            section.ground.push(relief.height[0]);
            section.water.push(relief.height[0] + relief.water_depth(0));
            let sums = terrain.octave_sums(&grid);
            section.octaves.resize(sums.len(), Vec::new());
            let mut before = 0.5;
            for (octave, sum) in section.octaves.iter_mut().zip(sums) {
                octave.push(sum[0] - std::mem::replace(&mut before, sum[0]));
            }
            section.noise.push(before);
        }
        Ok(section)
    }

    pub(super) fn paint_heights(&self, painter: &Painter, plot: Rect, sea_m: f32, eye_m: f32) {
        let [lowest, highest] = min_max(self.ground.iter().chain(&self.water).chain([&sea_m]));
        let margin = 0.12 * (highest - lowest).max(1.0);
        let y_of =
            |height: f32| remap(height, lowest - margin..=highest + 2.0 * margin, plot.bottom()..=plot.top());
        let (ground, water) = (polyline(plot, &self.ground, y_of), polyline(plot, &self.water, y_of));
        painter.add(fill_below(&water, |index| ground[index].y, WATER.gamma_multiply(0.55)));
        painter.add(fill_below(&ground, |_| plot.bottom(), LAND.gamma_multiply(0.28)));
        painter.extend(Shape::dashed_line(
            &[pos2(plot.left(), y_of(sea_m)), pos2(plot.right(), y_of(sea_m))],
            (1.0, WATER),
            4.0,
            4.0,
        ));
        painter.add(Shape::line(ground, (1.5, LAND)));
        painter.circle_filled(
            pos2(plot.left() + 4.0, y_of(eye_m).clamp(plot.top() + 5.0, plot.bottom())),
            3.0,
            TEXT,
        );
        label(
            painter,
            plot.left_top() + vec2(12.0, 3.0),
            Align2::LEFT_TOP,
            format!("{lowest:.0} to {highest:.0} m"),
            MUTED,
        );
        label(
            painter,
            pos2(plot.right() - 5.0, y_of(sea_m) - 2.0),
            Align2::RIGHT_BOTTOM,
            format!("sea {sea_m:.0} m"),
            WATER,
        );
    }

    /// The sum above, and the octaves below it at the same scale.
    pub(super) fn paint_octaves(&self, painter: &Painter, plot: Rect) {
        let spans = |values: &[f32]| min_max(values.iter());
        let widest = self
            .octaves
            .iter()
            .chain([&self.noise])
            .map(|values| spans(values))
            .map(|[low, high]| high - low)
            .fold(1.0e-3, f32::max);
        let trace = |values: &[f32], at: f32| {
            let [low, high] = spans(values);
            polyline(plot, values, |value| {
                lerp(plot.y_range(), at) - (value - low.midpoint(high)) / widest * 0.44 * plot.height()
            })
        };
        for (index, octave) in self.octaves.iter().enumerate() {
            let colour = WATER.lerp_to_gamma(TEXT, index as f32 / self.octaves.len() as f32);
            painter.add(Shape::line(trace(octave, 0.74), (1.0, colour)));
        }
        painter.add(Shape::line(trace(&self.noise, 0.26), (1.5, ACCENT)));
        label(painter, plot.left_top() + vec2(5.0, 3.0), Align2::LEFT_TOP, "sum".into(), ACCENT);
        label(
            painter,
            plot.left_bottom() + vec2(5.0, -3.0),
            Align2::LEFT_BOTTOM,
            format!("{} octaves", self.octaves.len()),
            WATER,
        );
    }
}

/// Spreads the values evenly across the plot.
fn polyline(plot: Rect, values: &[f32], y_of: impl Fn(f32) -> f32) -> Vec<Pos2> {
    let x_of = |index: usize| lerp(plot.x_range(), index as f32 / (values.len() - 1) as f32);
    values.iter().enumerate().map(|(index, &value)| pos2(x_of(index), y_of(value))).collect()
}

/// Fills from each point of `top` down to `bottom(index)`.
fn fill_below(top: &[Pos2], bottom: impl Fn(usize) -> f32, colour: Color32) -> Mesh {
    widgets::triangle_strip(
        top.iter().enumerate().map(|(index, &point)| ([point, pos2(point.x, bottom(index))], colour)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_octaves_of_a_section_add_up_to_its_noise() {
        let terrain = Terrain::new(crate::World::preset("classic").unwrap()).unwrap();
        let section =
            CrossSection::sample(&terrain, [DVec2::ZERO, DVec2::new(4096.0, 0.0)], &Cancel::new()).unwrap();
        assert_eq!(section.ground[0], terrain.sample(0.0, 0.0, 8.0).height_m);
        for (index, noise) in section.noise.iter().enumerate() {
            assert!(
                (0.5 + section.octaves.iter().map(|octave| octave[index]).sum::<f32>() - noise).abs()
                    < 1.0e-5
            );
        }
    }
}
