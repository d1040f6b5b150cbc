//! The cross-section along the view, and the histogram of heights around the camera.

use bevy::math::DVec2;
use bevy_egui::egui::{
    Align, Align2, Color32, Layout, Mesh, Painter, Pos2, Rect, Sense, Shape, Ui, Vec2, lerp, pos2, remap,
    vec2,
};

use super::theme::{self, ACCENT, LAND, MUTED, ROUNDING, TEXT, WATER, WELL};
use super::widgets::{self, distance};
use super::{Desk, maps};
use crate::explorer::job::BackgroundValue;
use crate::terrain::{Cancel, Cancelled, Grid, Terrain};

const SECTION_SAMPLES: usize = 512;
const LENGTHS_M: [(u32, &str); 4] = [(512, "0.5"), (2048, "2"), (8192, "8"), (32_768, "33 km")];
const HISTOGRAM_SIDE: usize = 128;
const HISTOGRAM_CELL_M: f64 = 256.0;
const BINS: usize = 48;

pub(super) struct Profile {
    length_m: u32,
    shows_octaves: bool,
    section: BackgroundValue<(maps::Shape, [DVec2; 2]), Section>,
    histogram: BackgroundValue<(maps::Shape, Grid), Histogram>,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            length_m: 8192,
            shows_octaves: false,
            section: BackgroundValue::default(),
            histogram: BackgroundValue::default(),
        }
    }
}

#[derive(Default)]
struct Section {
    length_m: f64,
    ground: Vec<f32>,
    /// The ground's own height where it is dry.
    water: Vec<f32>,
    /// Each octave's part of the noise, about zero.
    octaves: Vec<Vec<f32>>,
    noise: Vec<f32>,
}

impl Section {
    fn cut(terrain: &Terrain, [from, to]: [DVec2; 2], cancel: &Cancel) -> Result<Self, Cancelled> {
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

    fn paint_land(&self, painter: &Painter, plot: Rect, sea: f32, eye: f32) {
        let [lowest, highest] = extremes(self.ground.iter().chain(&self.water).chain([&sea]));
        let margin = 0.12 * (highest - lowest).max(1.0);
        let y_of =
            |height: f32| remap(height, lowest - margin..=highest + 2.0 * margin, plot.bottom()..=plot.top());
        let (ground, water) = (curve(plot, &self.ground, y_of), curve(plot, &self.water, y_of));
        painter.add(band(&water, |index| ground[index].y, WATER.gamma_multiply(0.55)));
        painter.add(band(&ground, |_| plot.bottom(), LAND.gamma_multiply(0.28)));
        painter.extend(Shape::dashed_line(
            &[pos2(plot.left(), y_of(sea)), pos2(plot.right(), y_of(sea))],
            (1.0, WATER),
            4.0,
            4.0,
        ));
        painter.add(Shape::line(ground, (1.5, LAND)));
        painter.circle_filled(
            pos2(plot.left() + 4.0, y_of(eye).clamp(plot.top() + 5.0, plot.bottom())),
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
            pos2(plot.right() - 5.0, y_of(sea) - 2.0),
            Align2::RIGHT_BOTTOM,
            format!("sea {sea:.0} m"),
            WATER,
        );
    }

    /// The sum above, and the octaves below it at the same scale.
    fn paint_octaves(&self, painter: &Painter, plot: Rect) {
        let spans = |values: &[f32]| extremes(values.iter());
        let widest = self
            .octaves
            .iter()
            .chain([&self.noise])
            .map(|values| spans(values))
            .map(|[low, high]| high - low)
            .fold(1.0e-3, f32::max);
        let trace = |values: &[f32], at: f32| {
            let [low, high] = spans(values);
            curve(plot, values, |value| {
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

struct Histogram {
    counts: [u32; BINS],
    /// The heights at the two ends, in metres.
    range: [f32; 2],
    land_share: f32,
}

impl Histogram {
    fn count(heights: &[f32], sea: f32) -> Self {
        let range @ [lowest, highest] = extremes(heights.iter());
        let mut counts = [0; BINS];
        for height in heights {
            counts[(((height - lowest) / (highest - lowest) * BINS as f32) as usize).min(BINS - 1)] += 1;
        }
        let land = heights.iter().filter(|&&height| height >= sea).count();
        Self { counts, range, land_share: land as f32 / heights.len() as f32 }
    }

    fn paint(&self, painter: &Painter, plot: Rect, sea: f32) {
        let bars = Rect::from_min_max(plot.min + vec2(5.0, 6.0), plot.max - vec2(5.0, 18.0));
        let tallest = self.counts.into_iter().max().unwrap_or(1) as f32;
        for (bin, &count) in self.counts.iter().enumerate() {
            let [left, right] = [bin, bin + 1].map(|edge| edge as f32 / BINS as f32);
            let top =
                pos2(lerp(bars.x_range(), left), bars.bottom() - bars.height() * count as f32 / tallest);
            let is_land = lerp(self.range[0]..=self.range[1], left.midpoint(right)) >= sea;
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

impl Profile {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &Desk) {
        self.refresh(desk);
        let (sea, eye) = (desk.terrain.0.world().sea_level_m() as f32, desk.pose.view.y as f32);
        let size = ui.available_size();
        let side_width = (0.28 * size.x).min(240.0);
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(
                vec2((size.x - side_width - 14.0).max(0.0), size.y),
                Layout::top_down(Align::Min),
                |ui| {
                    widgets::row(ui, "Ahead", |ui| {
                        self.length_m = widgets::segments(ui, vec2(180.0, 22.0), self.length_m, &LENGTHS_M)
                            .unwrap_or(self.length_m);
                        let pages = [(false, "Land"), (true, "Octaves")];
                        self.shows_octaves =
                            widgets::segments(ui, vec2(130.0, 22.0), self.shows_octaves, &pages)
                                .unwrap_or(self.shows_octaves);
                    });
                    let (painter, plot) = well(ui);
                    let Some(section) = self.section.value() else { return };
                    if self.shows_octaves {
                        section.paint_octaves(&painter, plot)
                    } else {
                        section.paint_land(&painter, plot, sea, eye)
                    }
                    label(
                        &painter,
                        plot.center_top() + vec2(0.0, 3.0),
                        Align2::CENTER_TOP,
                        format!("{} across", distance(section.length_m)),
                        MUTED,
                    );
                },
            );
            ui.add_space(8.0);
            ui.vertical(|ui| {
                let Some(histogram) = self.histogram.value() else { return };
                let (title, _) = widgets::row(ui, "Heights", |ui| {
                    ui.label(format!("{:.0}% land", 100.0 * histogram.land_share))
                });
                title.on_hover_text(format!(
                    "In a square of {} around the camera",
                    distance(HISTOGRAM_SIDE as f64 * HISTOGRAM_CELL_M)
                ));
                let (painter, plot) = well(ui);
                histogram.paint(&painter, plot, sea);
            });
        });
    }

    fn refresh(&mut self, desk: &Desk) {
        let (view, shown) = (desk.pose.view, &desk.terrain.0);
        let camera = DVec2::new(view.x, view.z);
        let line = [
            camera,
            camera + DVec2::from_angle(view.yaw.to_radians()).rotate(DVec2::NEG_Y) * f64::from(self.length_m),
        ];
        let terrain = shown.clone();
        self.section
            .request((maps::Shape::of(shown), line), move |cancel| Section::cut(&terrain, line, cancel));

        let stride = 8.0 * HISTOGRAM_CELL_M;
        let origin = (camera / stride).round() * stride - HISTOGRAM_SIDE as f64 / 2.0 * HISTOGRAM_CELL_M;
        let (terrain, grid) =
            (shown.clone(), Grid::new(origin.to_array(), HISTOGRAM_CELL_M, HISTOGRAM_SIDE, HISTOGRAM_SIDE));
        self.histogram.request((maps::Shape::of(shown), grid), move |cancel| {
            Ok(Histogram::count(&terrain.heights(&grid, cancel)?, terrain.world().sea_level_m() as f32))
        });
    }
}

/// Takes the rest of the space for a plot.
fn well(ui: &mut Ui) -> (Painter, Rect) {
    let (response, painter) = ui.allocate_painter(ui.available_size().max(Vec2::ZERO), Sense::hover());
    painter.rect_filled(response.rect, ROUNDING, WELL);
    (painter, response.rect)
}

fn label(painter: &Painter, at: Pos2, align: Align2, text: String, colour: Color32) {
    let galley = painter.layout_no_wrap(text, theme::small_font(), colour);
    let rect = align.anchor_size(at, galley.size());
    // A curve may run behind it.
    painter.rect_filled(rect.expand2(vec2(2.0, 0.0)), 2, theme::WELL);
    painter.galley(rect.min, galley, colour);
}

fn extremes<'a>(values: impl Iterator<Item = &'a f32>) -> [f32; 2] {
    values.fold([f32::MAX, f32::MIN], |[low, high], &value| [low.min(value), high.max(value)])
}

fn curve(plot: Rect, values: &[f32], y_of: impl Fn(f32) -> f32) -> Vec<Pos2> {
    let x_of = |index: usize| lerp(plot.x_range(), index as f32 / (values.len() - 1) as f32);
    values.iter().enumerate().map(|(index, &value)| pos2(x_of(index), y_of(value))).collect()
}

/// Fills from each point of `top` down to `bottom(index)`.
fn band(top: &[Pos2], bottom: impl Fn(usize) -> f32, colour: Color32) -> Mesh {
    widgets::strip(
        top.iter().enumerate().map(|(index, &point)| ([point, pos2(point.x, bottom(index))], colour)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_octaves_of_a_section_add_up_to_its_noise() {
        let terrain = Terrain::new(crate::World::preset("classic").unwrap()).unwrap();
        let section = Section::cut(&terrain, [DVec2::ZERO, DVec2::new(4096.0, 0.0)], &Cancel::new()).unwrap();
        assert_eq!(section.ground[0], terrain.sample(0.0, 0.0, 8.0).height_m);
        for (index, noise) in section.noise.iter().enumerate() {
            assert!(
                (0.5 + section.octaves.iter().map(|octave| octave[index]).sum::<f32>() - noise).abs()
                    < 1.0e-5
            );
        }
    }

    #[test]
    fn a_histogram_counts_every_height_even_on_flat_land() {
        let varied = Histogram::count(&[0.0, 10.0, 20.0, 30.0], 5.0);
        assert_eq!((varied.counts[0], varied.counts[BINS - 1], varied.land_share), (1, 1, 0.75));
        assert_eq!(Histogram::count(&[7.0; 9], 8.0).counts[0], 9);
    }
}
