//! Paints strokes, their handles and the brush's ring.

use bevy::math::DVec2;
use bevy_egui::egui::{Color32, Painter, Pos2, Shape};

use super::canvas::Canvas;
use super::tool_style::style_of;
use super::tracing::Trace;
use crate::explorer::ui::theme::DARK_BG;
use crate::world::{Stroke, Tool};

/// Under every line, so that it shows on snow as on forest.
const SHADOW: Color32 = Color32::from_black_alpha(150);
const ARROW_SPACING_PT: f32 = 70.0;
const ARROW_PT: f32 = 5.0;
const HANDLE_RADIUS_PT: f32 = 4.0;
/// A brush that looks smaller than this gets a ring of this size.
const LEAST_RING_PT: f32 = 3.0;

pub(super) fn line(painter: &Painter, trace: &Trace, width_pt: f32, colour: Color32) {
    for (width_pt, colour) in [(width_pt + 2.0, SHADOW), (width_pt, colour)] {
        painter.extend(trace.runs.iter().map(|run| match run[..] {
            [first, ..] if run.iter().all(|point| point.distance(first) < width_pt) => {
                Shape::circle_filled(first, 0.5 * width_pt + 1.5, colour)
            }
            _ => Shape::line(run.clone(), (width_pt, colour)),
        }));
    }
}

pub(super) fn stroke(painter: &Painter, stroke: &Stroke, trace: &Trace, is_lit: bool) {
    let (width_pt, colour) = (if is_lit { 2.8 } else { 1.6 }, style_of(stroke.tool).colour);
    line(painter, trace, width_pt, colour);
    if stroke.tool == Tool::River {
        let arrows = Trace::of_runs(trace.runs.iter().flat_map(|run| arrows(run)).collect());
        line(painter, &arrows, width_pt, colour);
    }
}

/// Arrowheads that point along a run, from its end backwards.
fn arrows(run: &[Pos2]) -> Vec<Vec<Pos2>> {
    let mut since_arrow_pt = ARROW_SPACING_PT;
    let arrow = |leg: &[Pos2]| {
        let (tip, back) = (leg[1], (leg[0] - leg[1]).normalized() * ARROW_PT);
        let is_due = since_arrow_pt >= ARROW_SPACING_PT;
        since_arrow_pt = leg[0].distance(tip) + if is_due { 0.0 } else { since_arrow_pt };
        is_due.then(|| vec![tip + 1.4 * back + back.rot90(), tip, tip + 1.4 * back - back.rot90()])
    };
    run.windows(2).rev().filter_map(arrow).collect()
}

pub(super) fn ring(painter: &Painter, canvas: &dyn Canvas, centre: DVec2, radius_m: f64, colour: Color32) {
    if radius_m > f64::from(LEAST_RING_PT) * canvas.metres_per_point(centre) {
        line(painter, &Trace::of_ring(canvas, centre, radius_m), 1.5, colour);
    } else if let Some(at) = canvas.to_screen(centre) {
        painter.circle_stroke(at, LEAST_RING_PT, (3.5, SHADOW));
        painter.circle_stroke(at, LEAST_RING_PT, (1.5, colour));
    }
}

pub(super) fn handle(painter: &Painter, at: Pos2, is_lit: bool) {
    painter.circle(at, HANDLE_RADIUS_PT + if is_lit { 2.0 } else { 0.0 }, Color32::WHITE, (1.5, DARK_BG));
}
