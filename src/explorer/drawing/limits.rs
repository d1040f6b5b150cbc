//! The limits of a world's strokes, checked before an edit so that the document is never refused.

use crate::world::{MAX_COORDINATE_M, MAX_STROKE_LENGTH_M, MAX_STROKE_POINTS, MAX_STROKES, Stroke};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Limit {
    #[error("A world holds at most {MAX_STROKES} strokes. Delete some to draw more.")]
    Strokes,
    #[error("A world's strokes hold at most {MAX_STROKE_POINTS} points in all. Delete some to draw more.")]
    Points,
    #[error("A stroke is at most {} km long. Go on with another.", MAX_STROKE_LENGTH_M / 1000.0)]
    Length,
    #[error("A stroke cannot go beyond the edge of the world.")]
    Edge,
}

/// Whether `stroke` may take the place of the one at `index`, or follow the last.
pub(super) fn check(strokes: &[Stroke], index: usize, stroke: &Stroke) -> Result<(), Limit> {
    let others = strokes.iter().enumerate().filter(|(other, _)| *other != index);
    let other_points: usize = others.map(|(_, other)| other.points.len()).sum();
    if index >= MAX_STROKES {
        Err(Limit::Strokes)
    } else if other_points + stroke.points.len() > MAX_STROKE_POINTS {
        Err(Limit::Points)
    } else if !stroke.points.as_flattened().iter().all(|metres| metres.abs() <= 2.0 * MAX_COORDINATE_M) {
        Err(Limit::Edge)
    } else if stroke.length() > MAX_STROKE_LENGTH_M {
        Err(Limit::Length)
    } else {
        Ok(())
    }
}
