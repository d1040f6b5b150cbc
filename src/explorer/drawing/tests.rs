//! Editing strokes, without a window.

use bevy::math::{DVec2, DVec3};

use super::line::{distance_to_line, simplified};
use super::*;
use crate::explorer::document::Document;
use crate::world::{MAX_COORDINATE_M, MAX_STROKE_POINTS, MAX_STROKES, Stroke, Tool, View, World};

/// The ground rises to the east, from a coast at x = 0.
const GRADE: f64 = 0.1;

struct Desk {
    editor: StrokeEditor,
    document: Document,
}

fn spot(place: [f64; 2]) -> Spot {
    Spot { place: place.into(), metres_per_point: 0.1 }
}

fn ground_m(place: DVec2) -> f64 {
    World::default().sea_level_m() + GRADE * place.x
}

fn dab(x: f64) -> Stroke {
    Stroke::new(Tool::Clear, vec![[x, 0.0]], 10.0, 0.0)
}

impl Desk {
    fn new(tool: Tool, strokes: Vec<Stroke>) -> Self {
        let mut editor = StrokeEditor::default();
        editor.tool = Some(tool);
        let view = View::new([0.0, 5000.0, 0.0], 0.0, 0.0);
        Self { editor, document: Document::new(World { strokes, view, ..World::default() }, None) }
    }

    fn press(&mut self, place: [f64; 2], adds_leg: bool) -> Result<(), Limit> {
        self.editor.begin_stroke(&mut self.document, spot(place), adds_leg, ground_m)
    }

    fn drag(&mut self, place: [f64; 2]) -> Result<(), Limit> {
        self.editor.drag_to(&mut self.document, spot(place), ground_m)
    }

    fn release(&mut self) {
        self.editor.end_drag(&mut self.document, ground_m).unwrap();
        self.document.world.validate().unwrap();
    }

    fn draw(&mut self, places: &[[f64; 2]]) -> Stroke {
        self.press(places[0], false).unwrap();
        places[1..].iter().for_each(|&place| self.drag(place).unwrap());
        self.release();
        self.strokes().last().unwrap().clone()
    }

    fn strokes(&self) -> &[Stroke] {
        &self.document.world.strokes
    }

    fn undo(&mut self) {
        self.document.undo(View::default());
        self.editor.follow(&self.document.world.strokes);
    }

    fn selected(&self) -> Option<usize> {
        self.editor.selected().map(|(index, _)| index)
    }
}

#[test]
fn a_stroke_is_in_the_document_while_it_is_drawn_and_is_one_step_of_undo() {
    let mut desk = Desk::new(Tool::Forest, Vec::new());
    desk.press([0.0, 0.0], false).unwrap();
    (1..=1000).for_each(|x| desk.drag([f64::from(x) + 0.123, 0.0]).unwrap());
    assert_eq!(desk.strokes()[0].points.len(), 17, "a point for each 60 m");
    desk.release();
    assert_eq!(desk.strokes()[0].points, [[0.0, 0.0], [1000.1, 0.0]]);
    assert_eq!(desk.draw(&[[5.0, 5.0], [5.1, 5.0]]).points, [[5.0, 5.0]], "a shaky click is a dab");
    desk.undo();
    assert_eq!(desk.strokes().len(), 1);
    desk.undo();
    assert!(desk.strokes().is_empty() && !desk.document.can_undo());
    desk.document.redo(View::default());
    assert_eq!(desk.strokes()[0].points.len(), 2);
}

#[test]
fn a_cancelled_drag_leaves_no_step_and_undo_ends_a_drag() {
    let mut desk = Desk::new(Tool::Road, vec![dab(0.0)]);
    desk.press([0.0, 0.0], false).unwrap();
    desk.drag([50.0, 0.0]).unwrap();
    assert!(desk.editor.cancel_drag(&mut desk.document));
    desk.drag([90.0, 0.0]).unwrap();
    desk.release();
    assert!(desk.strokes() == [dab(0.0)] && !desk.document.can_undo() && desk.selected().is_none());

    desk.press([0.0, 0.0], false).unwrap();
    desk.document.undo(View::default());
    desk.drag([90.0, 0.0]).unwrap();
    assert!(!desk.editor.cancel_drag(&mut desk.document));
    assert_eq!(desk.strokes(), [dab(0.0)]);
}

#[test]
fn heights_come_from_the_radius_the_sea_and_the_ground_unless_they_are_fixed() {
    let mut desk = Desk::new(Tool::Mountain, Vec::new());
    desk.editor.brush_mut(Tool::Mountain).radius_m = 2000.0;
    assert_eq!(desk.draw(&[[100.0, 0.0]]).height, 900.0);
    assert_eq!(desk.draw(&[[-3000.0, 0.0]]).height, 1200.0, "in 300 m of water");
    assert_eq!(desk.draw(&[[-1.0e6, 0.0]]).height, Tool::Mountain.heights().unwrap()[1]);
    desk.editor.tool = Some(Tool::Valley);
    assert_eq!(desk.draw(&[[-3000.0, 0.0]]).height, 400.0);
    desk.editor.tool = Some(Tool::Flatten);
    assert_eq!(desk.draw(&[[500.0, 0.0], [900.0, 0.0]]).height, ground_m(DVec2::new(500.0, 0.0)));
    desk.editor.brush_mut(Tool::Flatten).fixed_height_m = Some(-12.0);
    assert_eq!(desk.draw(&[[500.0, 0.0]]).height, -12.0);
}

#[test]
fn a_brush_first_fits_the_view_and_then_keeps_its_own_size() {
    let mut editor = StrokeEditor::default();
    for (tool, distance_m, radius_m) in
        [(Tool::Mountain, 4000.0, 1200.0), (Tool::Valley, 1.0e6, 2000.0), (Tool::Mountain, 1.0e6, 1200.0)]
    {
        editor.pick(Some(tool), distance_m);
        assert_eq!(editor.brush(tool).radius_m, radius_m);
    }
    assert_eq!([1, -1, 100].map(|steps| resized(Tool::Road, 4.0, steps)), [5.0, 3.2, 30.0]);
}

#[test]
fn a_river_drawn_uphill_is_reversed_and_a_leg_goes_on_from_where_the_pointer_left_it() {
    let mut desk = Desk::new(Tool::River, Vec::new());
    assert_eq!(desk.draw(&[[900.0, 0.0], [0.0, 0.0]]).points, [[900.0, 0.0], [0.0, 0.0]]);
    assert_eq!(desk.draw(&[[0.0, 50.0], [900.0, 50.0]]).points, [[900.0, 50.0], [0.0, 50.0]]);
    assert_eq!(desk.editor.leg_start(desk.strokes()), Some(DVec2::new(900.0, 50.0)));
    desk.press([1000.0, 300.0], true).unwrap();
    desk.drag([1200.0, 400.0]).unwrap();
    desk.release();
    assert_eq!(desk.strokes()[1].points, [[1200.0, 400.0], [900.0, 50.0], [0.0, 50.0]]);
    desk.undo();
    assert_eq!(desk.strokes()[1].points.len(), 2);

    desk.editor.tool = Some(Tool::Road);
    desk.press([0.0, 0.0], true).unwrap();
    assert_eq!(desk.strokes().len(), 3, "a road does not continue a river");
}

#[test]
fn moving_changing_and_deleting_are_each_one_step() {
    let mut desk = Desk::new(Tool::Road, Vec::new());
    let mut states = vec![desk.draw(&[[0.0, 0.0], [100.0, 0.0]])];
    for (grip, points) in [
        (Grip::Line(DVec2::new(50.0, 0.0)), [[10.0, 20.0], [110.0, 20.0]]),
        (Grip::Point(1), [[10.0, 20.0], [60.0, 20.0]]),
    ] {
        desk.editor.begin_move(&mut desk.document, 0, grip).unwrap();
        [[70.0, 90.0], [60.01, 20.02]].into_iter().for_each(|place| desk.drag(place).unwrap());
        desk.release();
        assert_eq!(desk.strokes()[0].points, points);
        states.push(desk.strokes()[0].clone());
    }
    let mountain = with_tool(&desk.strokes()[0], Tool::Mountain, ground_m, 0.0);
    assert_eq!((mountain.radius, mountain.height), (3000.0, 1350.0));
    desk.editor.change_selected(&mut desk.document, mountain.clone()).unwrap();
    desk.document.commit();
    states.push(mountain);
    desk.editor.delete_selected(&mut desk.document);
    assert!(desk.strokes().is_empty());
    for state in states.into_iter().rev() {
        desk.undo();
        assert_eq!(desk.strokes(), [state]);
    }
}

#[test]
fn the_selection_stays_on_its_stroke_when_undo_changes_the_list() {
    let mut desk = Desk::new(Tool::Road, vec![dab(0.0), dab(100.0), dab(200.0)]);
    desk.editor.select(&desk.document.world.strokes, Some(0));
    desk.editor.delete_selected(&mut desk.document);
    desk.editor.select(&desk.document.world.strokes, Some(1));
    desk.undo();
    assert_eq!(desk.editor.selected(), Some((2, &dab(200.0))));
    desk.draw(&[[0.0, 0.0]]);
    desk.undo();
    assert_eq!(desk.selected(), None);
}

#[test]
fn a_click_picks_the_narrowest_stroke_that_covers_it() {
    let line = |tool: Tool| Stroke::new(tool, vec![[0.0, 0.0], [1000.0, 0.0]], tool.usual_radius(), 0.0);
    let strokes = [line(Tool::Road), line(Tool::Mountain)];
    let found = [3.0, 500.0, 3001.0].map(|z| stroke_over(&strokes, DVec2::new(400.0, z)));
    assert_eq!(found, [Some(0), Some(1), None]);
}

#[test]
fn every_limit_ends_the_drag_and_leaves_a_valid_world() {
    let mut full = Desk::new(Tool::Road, vec![dab(0.0); MAX_STROKES]);
    assert_eq!(full.press([0.0, 0.0], false), Err(Limit::Strokes));
    full.release();

    let dense = Stroke::new(Tool::Clear, vec![[0.0, 0.0]; MAX_STROKE_POINTS - 2], 10.0, 0.0);
    for (strokes, beyond, limit) in [
        (vec![dense], [200.0, 50.0], Limit::Points),
        (Vec::new(), [3.0e6, 0.0], Limit::Length),
        (Vec::new(), [3.0 * MAX_COORDINATE_M, 0.0], Limit::Edge),
        (Vec::new(), [f64::INFINITY, 0.0], Limit::Edge),
    ] {
        let mut desk = Desk::new(Tool::Road, strokes);
        desk.press([0.0, 0.0], false).unwrap();
        desk.drag([100.0, 0.0]).unwrap();
        assert_eq!(desk.drag(beyond), Err(limit));
        desk.drag([0.0, 70.0]).unwrap();
        desk.release();
        assert_eq!(desk.strokes().last().unwrap().points, [[0.0, 0.0], [100.0, 0.0]]);
    }
}

#[test]
fn a_simplified_loop_stays_within_its_tolerance_with_few_points() {
    let circle: Vec<[f64; 2]> = (0..=720)
        .map(|step| (DVec2::from_angle(f64::from(step).to_radians() / 2.0) * 1000.0).into())
        .collect();
    let kept = simplified(&circle, 5.0);
    assert!((16..=64).contains(&kept.len()), "{}", kept.len());
    assert!(circle.iter().all(|&point| distance_to_line(point.into(), &kept) <= 5.0));
    assert_eq!((kept.first(), kept.last()), (circle.first(), circle.last()));
}

#[test]
fn a_ray_meets_frozen_land_where_it_met_the_land_and_stops_at_water() {
    let eye = DVec3::new(1.0e8, 1000.0, 0.0);
    let heights_at = |place: DVec2| {
        let ground_m = GRADE * (place.x - eye.x);
        (place.y < 20_000.0).then_some([ground_m, ground_m.max(0.0)])
    };
    let frozen = FrozenLand::new(DVec2::new(eye.x, 0.0), eye.y, heights_at);
    let hit = |direction: DVec3| {
        first_hit(eye, direction.normalize(), reach_m(eye.y), |place| Some(frozen.heights_at(place)?[1]))
    };
    for (direction, east_m) in
        [(DVec3::new(1.0, -0.1, 0.0), 5000.0), (DVec3::new(-1.0, -0.1, 0.0), -10_000.0)]
    {
        assert!(hit(direction).unwrap().distance(DVec2::new(eye.x + east_m, 0.0)) < 0.1);
    }
    assert_eq!([hit(DVec3::Y), hit(DVec3::new(0.0, -0.01, 1.0))], [None; 2], "the sky, and land not loaded");
}

#[test]
fn the_land_before_a_stroke_lacks_only_that_stroke() {
    let mut desk = Desk::new(Tool::Clear, vec![dab(0.0)]);
    desk.draw(&[[70.0, 0.0]]);
    desk.document.world.name = "Renamed".into();
    desk.document.commit();
    assert_eq!(desk.document.before().strokes, [dab(0.0)]);
    desk.document.world.water.level = 0.9;
    desk.document.commit();
    assert_eq!(desk.document.before().strokes, desk.strokes());
}
