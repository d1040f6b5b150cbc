//! What the pointer does on a canvas while the Draw tab is open.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Res, ResMut, Resource};
use bevy_egui::egui::{Color32, CursorIcon, Event, Painter, PointerButton, Popup, Pos2, Ui};

use super::canvas::{Canvas, CanvasKind};
use super::marks;
use super::tool_style::style_of;
use super::tracing::{Trace, handles, trace_strokes};
use crate::explorer::document::Document;
use crate::explorer::drawing::{Grip, Limit, StrokeEditor, stroke_over};
use crate::explorer::state::UiVisibility;
use crate::explorer::toasts::Toasts;
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::side_panel::Tab;
use crate::world::Tool;

/// A line or a handle is gripped from this near.
const GRIP_PT: f32 = 7.0;
/// A press that stays this near is a click.
const CLICK_PT: f32 = 4.0;

/// The left button, from its press on a canvas to its release.
#[derive(Resource, Default)]
pub(crate) struct Pen(Option<Press>);

#[derive(Clone, Copy)]
struct Press {
    canvas: CanvasKind,
    at: Pos2,
    has_moved: bool,
    /// It draws or grips. Otherwise a drag is left to the camera or the map, and only a click selects.
    is_taken: bool,
}

impl Pen {
    /// Whether the drag on this canvas is the easel's, even if Esc has cancelled it.
    pub(crate) fn is_on(&self, canvas: CanvasKind) -> bool {
        self.0.is_some_and(|press| press.is_taken && press.canvas == canvas)
    }
}

/// A stroke under the pointer, and the index of its point if that is on a handle.
#[derive(Clone, Copy)]
struct Target {
    stroke: usize,
    point: Option<usize>,
}

#[derive(SystemParam)]
pub(crate) struct Easel<'w> {
    pub(crate) document: ResMut<'w, Document>,
    pub(crate) editor: ResMut<'w, StrokeEditor>,
    pub(crate) pen: ResMut<'w, Pen>,
    pub(super) tab: Res<'w, Tab>,
    pub(super) visibility: Res<'w, UiVisibility>,
    toasts: ResMut<'w, Toasts>,
}

impl Easel<'_> {
    pub(crate) fn is_open(&self) -> bool {
        *self.tab == Tab::Draw && self.visibility.shows_panels()
    }

    /// Follows the pointer and paints the strokes. Returns whether a click in this frame was used.
    pub(crate) fn work_on(&mut self, ui: &Ui, canvas: &dyn Canvas) -> bool {
        if !self.is_open() {
            return false;
        }
        let is_hovered = ui.rect_contains_pointer(canvas.rect()) && !Popup::is_any_open(ui.ctx());
        let mut is_click_used = false;
        // Every move counts, so that a line keeps its shape when frames are slow.
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::PointerButton { button: PointerButton::Primary, pressed, pos, modifiers } => {
                    if !pressed {
                        is_click_used |= self.release(canvas);
                    } else if is_hovered && !modifiers.command {
                        self.press(canvas, pos, modifiers.shift);
                    }
                }
                Event::PointerMoved(to) => self.move_to(canvas, to),
                _ => {}
            }
        }
        let is_free = is_hovered && ui.input(|input| !input.pointer.any_down() && !input.modifiers.command);
        let pointer = ui.ctx().pointer_latest_pos().filter(|_| is_free || self.pen.is_on(canvas.kind()));
        self.paint(ui, canvas, pointer);
        is_click_used
    }

    pub(super) fn report(&mut self, outcome: Result<(), Limit>) {
        if let Err(limit) = outcome {
            self.toasts.error(limit.to_string());
        }
    }

    fn press(&mut self, canvas: &dyn Canvas, at: Pos2, adds_leg: bool) {
        let (spot, has_brush) = (canvas.spot_at(at), self.editor.tool.is_some());
        let target = if has_brush { None } else { self.target(canvas, &self.traces(canvas), at) };
        let outcome = match (target, spot) {
            (Some(Target { stroke, point }), _) => {
                self.editor.select(&self.document.world.strokes, Some(stroke));
                let grip = point.map(Grip::Point).or(spot.map(|spot| Grip::Line(spot.place)));
                grip.map_or(Ok(()), |grip| self.editor.begin_move(&mut self.document, stroke, grip))
            }
            (None, Some(spot)) => {
                self.editor.begin_stroke(&mut self.document, spot, adds_leg, |place| canvas.ground_m(place))
            }
            (None, None) => Ok(()),
        };
        self.report(outcome);
        // A brush that is put down in the sky turns the camera.
        let is_taken = target.is_some() || (has_brush && spot.is_some());
        self.pen.0 = Some(Press { canvas: canvas.kind(), at, has_moved: false, is_taken });
    }

    fn move_to(&mut self, canvas: &dyn Canvas, to: Pos2) {
        let Some(press) = self.pen.0.as_mut().filter(|press| press.canvas == canvas.kind()) else { return };
        press.has_moved |= press.at.distance(to) > CLICK_PT;
        if press.has_moved
            && press.is_taken
            && let Some(spot) = canvas.spot_at(to)
        {
            let outcome = self.editor.drag_to(&mut self.document, spot, |place| canvas.ground_m(place));
            self.report(outcome);
        }
    }

    /// Returns whether the press drew, gripped or changed the selection.
    fn release(&mut self, canvas: &dyn Canvas) -> bool {
        let Some(press) = self.pen.0.take_if(|press| press.canvas == canvas.kind()) else { return false };
        if press.is_taken {
            let outcome = self.editor.end_drag(&mut self.document, |place| canvas.ground_m(place));
            self.report(outcome);
            return true;
        }
        if press.has_moved {
            return false;
        }
        let (strokes, had_selection) = (&self.document.world.strokes, self.editor.selected().is_some());
        let found = canvas.place_at(press.at).and_then(|place| stroke_over(strokes, place));
        self.editor.select(strokes, found);
        had_selection || found.is_some()
    }

    fn traces(&self, canvas: &dyn Canvas) -> Vec<(usize, Trace)> {
        trace_strokes(canvas, &self.document.world.strokes, self.editor.selected().map(|(index, _)| index))
    }

    /// A handle of the selected stroke, or else the nearest line.
    fn target(&self, canvas: &dyn Canvas, traces: &[(usize, Trace)], pointer: Pos2) -> Option<Target> {
        let on_handle = self.editor.selected().and_then(|(stroke, selected)| {
            let gaps = handles(canvas, selected).into_iter().map(|(point, at)| (point, at.distance(pointer)));
            Some(Target { stroke, point: Some(nearest_in_reach(gaps)?) })
        });
        on_handle.or_else(|| {
            let gaps = traces.iter().map(|(stroke, trace)| (*stroke, trace.distance_to(pointer)));
            Some(Target { stroke: nearest_in_reach(gaps)?, point: None })
        })
    }

    fn paint(&self, ui: &Ui, canvas: &dyn Canvas, pointer: Option<Pos2>) {
        let (painter, traces) = (ui.painter().with_clip_rect(canvas.rect()), self.traces(canvas));
        let is_held = self.pen.is_on(canvas.kind());
        let target = pointer
            .filter(|_| self.editor.tool.is_none() && !is_held)
            .and_then(|pointer| self.target(canvas, &traces, pointer));
        let lit = [self.editor.selected().map(|(index, _)| index), target.map(|target| target.stroke)];
        for (index, trace) in traces.iter().rev() {
            marks::stroke(&painter, &self.document.world.strokes[*index], trace, lit.contains(&Some(*index)));
        }
        match (self.editor.tool, pointer) {
            (Some(tool), Some(pointer)) => self.paint_brush(ui, &painter, canvas, tool, pointer),
            (Some(_), None) => {}
            (None, _) => {
                self.paint_selection(&painter, canvas, target.and_then(|target| target.point));
                if is_held || target.is_some() {
                    ui.ctx().set_cursor_icon(if is_held { CursorIcon::Grabbing } else { CursorIcon::Grab });
                }
            }
        }
    }

    fn paint_brush(&self, ui: &Ui, painter: &Painter, canvas: &dyn Canvas, tool: Tool, pointer: Pos2) {
        let Some(spot) = canvas.spot_at(pointer) else { return };
        let (colour, is_held) = (style_of(tool).colour, self.pen.is_on(canvas.kind()));
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        marks::ring(painter, canvas, spot.place, self.editor.brush(tool).radius_m, colour);
        if !is_held
            && ui.input(|input| input.modifiers.shift)
            && let Some(start) = self.editor.leg_start(&self.document.world.strokes)
        {
            marks::line(painter, &Trace::of_line(canvas, &[start.into(), spot.place.into()]), 1.2, colour);
        }
    }

    /// Rings at its ends show its width.
    fn paint_selection(&self, painter: &Painter, canvas: &dyn Canvas, lit_point: Option<usize>) {
        let Some((_, stroke)) = self.editor.selected() else { return };
        for &end in stroke.points.first().into_iter().chain(stroke.points.iter().skip(1).next_back()) {
            marks::ring(painter, canvas, end.into(), stroke.radius, Color32::from_white_alpha(170));
        }
        for (point, at) in handles(canvas, stroke) {
            marks::handle(painter, at, Some(point) == lit_point);
        }
    }
}

/// Each is an index and its distance from the pointer.
fn nearest_in_reach(gaps: impl Iterator<Item = (usize, f32)>) -> Option<usize> {
    gaps.filter(|(_, gap_pt)| *gap_pt <= GRIP_PT).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

/// Ends a press whose canvas was hidden before it saw the release.
pub(super) fn let_go(layout: Res<WindowLayout>, mut easel: Easel) {
    if easel.pen.0.is_some() && !(easel.is_open() && layout.root.input(|input| input.pointer.primary_down()))
    {
        easel.pen.0 = None;
        easel.editor.drop_drag();
    }
}
