//! The editor of the height curve.

use bevy_egui::egui::emath::RectTransform;
use bevy_egui::egui::{Pos2, Rect, Sense, Shape, Ui, lerp, pos2, vec2};

use super::controls::caption;
use crate::explorer::ui::theme::{ACCENT, CONTROL, DARK_BG, LINE, ROUNDING, TEXT};
use crate::shape::Curve;
use crate::world::ShapeSettings;

const MAX_POINTS: usize = 64;
/// The least distance between points along x, which runs from 0 to 1.
const MIN_GAP: f64 = 0.005;
/// A press within this many egui points of a control point grabs it.
const GRAB_RADIUS_PT: f32 = 10.0;

pub(crate) fn curve_editor(ui: &mut Ui, points: &mut Vec<[f64; 2]>) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 170.0), Sense::click_and_drag());
    let plot = rect.shrink(8.0);
    let to_screen = RectTransform::from_to(Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0)), plot);
    let screen_position = |[x, y]: [f64; 2]| to_screen * pos2(x as f32, y as f32);
    let curve_position = |pointer: Pos2| {
        let unit = to_screen.inverse() * pointer;
        [unit.x, unit.y].map(|fraction| (f64::from(fraction).clamp(0.0, 1.0) * 1000.0).round() / 1000.0)
    };
    let nearest = |points: &[[f64; 2]], pointer: Pos2| {
        let distances = points.iter().map(|&point| screen_position(point).distance(pointer)).enumerate();
        distances
            .filter(|&(_, distance)| distance < GRAB_RADIUS_PT)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index)
    };

    let mut dragged: Option<usize> =
        ui.data(|data| data.get_temp(response.id)).flatten().filter(|_| response.dragged());
    if let Some(pointer) = response.interact_pointer_pos() {
        if response.secondary_clicked() || response.double_clicked() {
            if let Some(index) = nearest(points, pointer).filter(|_| points.len() > 2) {
                points.remove(index);
            }
        } else if response.drag_started() || response.clicked() {
            let start = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
            dragged = nearest(points, start).or_else(|| insert(points, curve_position(start)));
        }
        if let Some(index) = dragged.filter(|&index| response.dragged() && index < points.len()) {
            move_point(points, index, curve_position(pointer));
        }
    }
    ui.data_mut(|data| data.insert_temp(response.id, dragged));

    let painter = ui.painter();
    painter.rect_filled(rect, ROUNDING, DARK_BG);
    for fraction in [0.0, 0.25, 0.5, 0.75, 1.0] {
        painter.vline(lerp(plot.x_range(), fraction), plot.y_range(), (1.0, CONTROL));
        painter.hline(plot.x_range(), lerp(plot.y_range(), fraction), (1.0, CONTROL));
    }
    painter.line_segment([plot.left_bottom(), plot.right_top()], (1.0, LINE));
    let curve = Curve::new(points);
    let outline = (0..=128_u8).map(|step| f32::from(step) / 128.0).map(|x| to_screen * pos2(x, curve.at(x)));
    painter.add(Shape::line(outline.collect(), (2.0, ACCENT)));
    let highlighted = dragged.or_else(|| nearest(points, response.hover_pos()?));
    for (index, &point) in points.iter().enumerate() {
        painter.circle(
            screen_position(point),
            if highlighted == Some(index) { 6.0 } else { 4.0 },
            TEXT,
            (1.5, DARK_BG),
        );
    }

    ui.add_space(3.0);
    caption(ui, "Drag to add or move a point; right-click removes it.");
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
        points.len() < MAX_POINTS && points.iter().all(|other| (other[0] - point[0]).abs() >= MIN_GAP);
    let index = points.partition_point(|other| other[0] < point[0]);
    has_room.then(|| points.insert(index, point)).map(|()| index)
}

/// Moves a point as far as its neighbours allow.
fn move_point(points: &mut [[f64; 2]], index: usize, [x, y]: [f64; 2]) {
    let min = index.checked_sub(1).map_or(0.0, |before| points[before][0] + MIN_GAP);
    let max = points.get(index + 1).map_or(1.0, |next| next[0] - MIN_GAP);
    points[index] = [if min <= max { x.clamp(min, max) } else { points[index][0] }, y];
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
