//! The editor of the height curve.

use bevy_egui::egui::emath::RectTransform;
use bevy_egui::egui::{Pos2, Rect, Sense, Shape, Ui, lerp, pos2, vec2};

use super::theme::{ACCENT, CONTROL, LINE, ROUNDING, TEXT, WELL};
use super::widgets;
use crate::shape::Curve;
use crate::world::ShapeSettings;

const MOST_POINTS: usize = 64;
/// The least distance between points along x.
const GAP: f64 = 0.005;
/// A press this near a point takes it, in screen points.
const REACH: f32 = 10.0;

pub(super) fn edit(ui: &mut Ui, points: &mut Vec<[f64; 2]>) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 170.0), Sense::click_and_drag());
    let plot = rect.shrink(8.0);
    let to_screen = RectTransform::from_to(Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0)), plot);
    let place = |[x, y]: [f64; 2]| to_screen * pos2(x as f32, y as f32);
    let value = |pointer: Pos2| {
        let unit = to_screen.inverse() * pointer;
        [unit.x, unit.y].map(|share| (f64::from(share).clamp(0.0, 1.0) * 1000.0).round() / 1000.0)
    };
    let near = |points: &[[f64; 2]], pointer: Pos2| {
        let distances = points.iter().map(|&point| place(point).distance(pointer)).enumerate();
        distances
            .filter(|&(_, distance)| distance < REACH)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index)
    };

    let mut held: Option<usize> =
        ui.data(|data| data.get_temp(response.id)).flatten().filter(|_| response.dragged());
    if let Some(pointer) = response.interact_pointer_pos() {
        if response.secondary_clicked() || response.double_clicked() {
            if let Some(index) = near(points, pointer).filter(|_| points.len() > 2) {
                points.remove(index);
            }
        } else if response.drag_started() || response.clicked() {
            let start = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
            held = near(points, start).or_else(|| insert(points, value(start)));
        }
        if let Some(index) = held.filter(|&index| response.dragged() && index < points.len()) {
            move_point(points, index, value(pointer));
        }
    }
    ui.data_mut(|data| data.insert_temp(response.id, held));

    let painter = ui.painter();
    painter.rect_filled(rect, ROUNDING, WELL);
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        painter.vline(lerp(plot.x_range(), share), plot.y_range(), (1.0, CONTROL));
        painter.hline(plot.x_range(), lerp(plot.y_range(), share), (1.0, CONTROL));
    }
    painter.line_segment([plot.left_bottom(), plot.right_top()], (1.0, LINE));
    let curve = Curve::new(points);
    let outline = (0..=128_u8).map(|step| f32::from(step) / 128.0).map(|x| to_screen * pos2(x, curve.at(x)));
    painter.add(Shape::line(outline.collect(), (2.0, ACCENT)));
    let lit = held.or_else(|| near(points, response.hover_pos()?));
    for (index, &point) in points.iter().enumerate() {
        painter.circle(place(point), if lit == Some(index) { 6.0 } else { 4.0 }, TEXT, (1.5, WELL));
    }

    ui.add_space(3.0);
    widgets::caption(ui, "Drag to add or move a point; right-click removes it.");
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        let shapes = [
            ("Straight", vec![[0.0, 0.0], [1.0, 1.0]]),
            ("Plateau", ShapeSettings::plateau_curve()),
            ("Cliffs", vec![[0.0, 0.0], [0.3, 0.22], [0.36, 0.5], [1.0, 0.75]]),
        ];
        for (name, shape) in shapes {
            if ui.button(name).clicked() {
                *points = shape;
            }
        }
    });
}

/// The new point's index, if there is room for it.
fn insert(points: &mut Vec<[f64; 2]>, point: [f64; 2]) -> Option<usize> {
    let has_room =
        points.len() < MOST_POINTS && points.iter().all(|other| (other[0] - point[0]).abs() >= GAP);
    let index = points.partition_point(|other| other[0] < point[0]);
    has_room.then(|| points.insert(index, point)).map(|()| index)
}

/// Moves a point as far as its neighbours allow.
fn move_point(points: &mut [[f64; 2]], index: usize, [x, y]: [f64; 2]) {
    let least = index.checked_sub(1).map_or(0.0, |before| points[before][0] + GAP);
    let most = points.get(index + 1).map_or(1.0, |next| next[0] - GAP);
    points[index] = [if least <= most { x.clamp(least, most) } else { points[index][0] }, y];
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_run_of_edits_makes_a_curve_that_the_world_refuses() {
        let (mut random, mut world) = (fastrand::Rng::with_seed(1), crate::World::default());
        for _ in 0..2000 {
            let (point, points) = ([random.f64(), random.f64()], &mut world.shape.curve);
            let index = insert(points, point).unwrap_or_else(|| random.usize(..points.len()));
            move_point(points, index, [random.f64(), random.f64()]);
            world.validate().unwrap();
        }
    }
}
