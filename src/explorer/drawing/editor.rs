//! The brush in hand, the selected stroke, and the drag that is changing the document.
//!
//! A drag writes to the document as it goes, so that the land answers, and is committed as one step at its end.

use std::collections::HashMap;

use bevy::math::DVec2;
use bevy::prelude::Resource;

use super::brush::Brush;
use super::limits::{self, Limit};
use super::line::stored;
use super::trail::{Spot, Trail};
use crate::explorer::document::Document;
use crate::world::{Stroke, Tool};

#[derive(Resource, Default)]
pub(crate) struct StrokeEditor {
    /// `None` while strokes are selected instead.
    pub(crate) tool: Option<Tool>,
    brushes: HashMap<Tool, Brush>,
    selection: Option<Selection>,
    drag: Option<Drag>,
    last_trail: Option<Trail>,
}

/// Undo and reloads change the list of strokes, so an index alone could come to mean another stroke.
struct Selection {
    index: usize,
    stroke: Stroke,
    list_length: usize,
}

/// What a stroke is held by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Grip {
    /// Its line, at this place. It moves whole.
    Line(DVec2),
    /// The point with this index.
    Point(usize),
}

enum Motion {
    Draw(Trail),
    Move(Grip),
}

struct Drag {
    motion: Motion,
    index: usize,
    /// `None` for a new stroke.
    original: Option<Stroke>,
    /// What the document holds at `index`, unless something else has changed it.
    written: Stroke,
    /// The index that cancelling selects again.
    selected_before: Option<usize>,
}

impl StrokeEditor {
    /// `distance_m` is that of the land in view, which sizes a brush that has not been used yet.
    pub(crate) fn pick(&mut self, tool: Option<Tool>, distance_m: f64) {
        self.tool = tool;
        if let Some(tool) = tool {
            self.brushes.entry(tool).or_insert_with(|| Brush::for_view(tool, distance_m));
        }
    }

    pub(crate) fn brush(&self, tool: Tool) -> Brush {
        self.brushes.get(&tool).copied().unwrap_or_else(|| Brush::new(tool))
    }

    pub(crate) fn brush_mut(&mut self, tool: Tool) -> &mut Brush {
        self.brushes.entry(tool).or_insert_with(|| Brush::new(tool))
    }

    pub(crate) fn selected(&self) -> Option<(usize, &Stroke)> {
        self.selection.as_ref().map(|selection| (selection.index, &selection.stroke))
    }

    pub(crate) fn select(&mut self, strokes: &[Stroke], index: Option<usize>) {
        self.selection = index.and_then(|index| {
            Some(Selection { index, stroke: strokes.get(index)?.clone(), list_length: strokes.len() })
        });
    }

    /// Keeps up with changes from elsewhere, such as undo. They end a drag where it is.
    pub(crate) fn follow(&mut self, strokes: &[Stroke]) {
        self.drag.take_if(|drag| strokes.get(drag.index) != Some(&drag.written));
        let Some(Selection { index, stroke, list_length }) = &self.selection else { return };
        if strokes.get(*index) != Some(stroke) || strokes.len() != *list_length {
            let is_in_place = strokes.get(*index) == Some(stroke) || strokes.len() == *list_length;
            let found =
                if is_in_place { Some(*index) } else { strokes.iter().position(|other| other == stroke) };
            self.select(strokes, found);
        }
    }

    /// The stroke that a straight leg would continue: the selected one or the last, if it is of the tool in hand.
    fn continued<'a>(&self, strokes: &'a [Stroke]) -> Option<(usize, &'a Stroke)> {
        let index = self.selected().map(|(index, _)| index).or(strokes.len().checked_sub(1))?;
        strokes.get(index).filter(|stroke| Some(stroke.tool) == self.tool).map(|stroke| (index, stroke))
    }

    fn trail_of(&self, stroke: &Stroke) -> Option<&Trail> {
        self.last_trail.as_ref().filter(|trail| trail.stroke() == *stroke)
    }

    /// Where that leg would begin.
    pub(crate) fn leg_start(&self, strokes: &[Stroke]) -> Option<DVec2> {
        let (_, stroke) = self.continued(strokes)?;
        self.trail_of(stroke).map_or(stroke.points.last(), Trail::last_drawn).copied().map(DVec2::from)
    }

    /// Puts the brush down. `ground_m` gives the height of the ground as it is before the drag.
    pub(crate) fn begin_stroke(
        &mut self,
        document: &mut Document,
        spot: Spot,
        adds_leg: bool,
        ground_m: impl Fn(DVec2) -> f64,
    ) -> Result<(), Limit> {
        let Some(brush) = self.tool.map(|tool| self.brush(tool)) else { return Ok(()) };
        let world = &document.world;
        let (index, mut trail) = match self.continued(&world.strokes).filter(|_| adds_leg) {
            Some((index, stroke)) => (index, Trail::continuing(stroke, self.trail_of(stroke), spot)),
            None => {
                let height_m = brush.height_m(|| ground_m(spot.place), world.sea_level_m());
                let dab = Stroke::new(brush.tool, vec![stored(spot.place)], brush.radius_m, height_m);
                (world.strokes.len(), Trail::new(dab, spot))
            }
        };
        trail.point_downhill(ground_m);
        self.begin(document, index, trail.stroke(), Motion::Draw(trail))
    }

    /// Selects a stroke and takes hold of it.
    pub(crate) fn begin_move(
        &mut self,
        document: &mut Document,
        index: usize,
        grip: Grip,
    ) -> Result<(), Limit> {
        let Some(stroke) = document.world.strokes.get(index).cloned() else { return Ok(()) };
        self.begin(document, index, stroke, Motion::Move(grip))
    }

    fn begin(
        &mut self,
        document: &mut Document,
        index: usize,
        written: Stroke,
        motion: Motion,
    ) -> Result<(), Limit> {
        document.commit();
        let original = document.world.strokes.get(index).cloned();
        let selected_before = self.selected().map(|(index, _)| index);
        self.write(document, index, written.clone())?;
        self.drag = Some(Drag { motion, index, original, written, selected_before });
        Ok(())
    }

    /// At a limit the drag ends, and what it has done stays.
    pub(crate) fn drag_to(
        &mut self,
        document: &mut Document,
        spot: Spot,
        ground_m: impl Fn(DVec2) -> f64,
    ) -> Result<(), Limit> {
        self.follow(&document.world.strokes);
        let Some(drag) = &mut self.drag else { return Ok(()) };
        let stroke = match &mut drag.motion {
            Motion::Draw(trail) => {
                if !trail.follow(spot) {
                    return Ok(());
                }
                trail.point_downhill(ground_m);
                trail.stroke()
            }
            Motion::Move(grip) => moved(drag.original.as_ref().unwrap_or(&drag.written), *grip, spot.place),
        };
        drag.written = stroke.clone();
        let index = drag.index;
        self.write(document, index, stroke).inspect_err(|_| {
            self.drag = None;
            document.commit();
        })
    }

    pub(crate) fn end_drag(
        &mut self,
        document: &mut Document,
        ground_m: impl Fn(DVec2) -> f64,
    ) -> Result<(), Limit> {
        self.follow(&document.world.strokes);
        let Some(Drag { motion, index, .. }) = self.drag.take() else { return Ok(()) };
        let mut outcome = Ok(());
        if let Motion::Draw(mut trail) = motion {
            trail.finish();
            trail.point_downhill(ground_m);
            outcome = self.write(document, index, trail.stroke());
            self.last_trail = Some(trail);
        }
        document.commit();
        outcome
    }

    /// Ends a drag where it is, when the land or the map under it has gone.
    pub(crate) fn drop_drag(&mut self) {
        self.drag = None;
    }

    /// Takes back what the drag has done. Returns whether there was one.
    pub(crate) fn cancel_drag(&mut self, document: &mut Document) -> bool {
        let strokes = &mut document.world.strokes;
        self.follow(strokes);
        let Some(Drag { index, original, selected_before, .. }) = self.drag.take() else { return false };
        strokes.splice(index..=index, original);
        self.select(strokes, selected_before);
        true
    }

    /// Replaces the selected stroke. A slider that does so in many frames still makes one step of undo.
    pub(crate) fn change_selected(&mut self, document: &mut Document, stroke: Stroke) -> Result<(), Limit> {
        self.follow(&document.world.strokes);
        match self.selected() {
            Some((index, old)) if *old != stroke => self.write(document, index, stroke),
            _ => Ok(()),
        }
    }

    pub(crate) fn delete_selected(&mut self, document: &mut Document) {
        self.follow(&document.world.strokes);
        if let Some(Selection { index, .. }) = self.selection.take() {
            self.drag = None;
            document.world.strokes.remove(index);
            document.commit();
        }
    }

    /// Replaces the stroke at `index` or adds one after the last, and selects it.
    fn write(&mut self, document: &mut Document, index: usize, stroke: Stroke) -> Result<(), Limit> {
        let strokes = &mut document.world.strokes;
        limits::check(strokes, index, &stroke)?;
        match strokes.get_mut(index) {
            Some(old) => *old = stroke,
            None => strokes.push(stroke),
        }
        self.select(strokes, Some(index));
        Ok(())
    }
}

fn moved(original: &Stroke, grip: Grip, to: DVec2) -> Stroke {
    let mut stroke = original.clone();
    for (index, point) in stroke.points.iter_mut().enumerate() {
        match grip {
            Grip::Line(from) => *point = stored(DVec2::from(*point) + DVec2::from(stored(to - from))),
            Grip::Point(held) if held == index => *point = stored(to),
            Grip::Point(_) => {}
        }
    }
    stroke
}
