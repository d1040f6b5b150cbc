//! The centre lines of rivers and roads.

use super::stages::Terrain;
use crate::{
    erosion::{Cancel, Cancelled, CentrePoint},
    noise::Grid,
    strokes::Lines,
    world::Tool,
};

impl Terrain {
    /// The streams that erosion routes in or near a grid, in short pieces that run downstream.
    pub(crate) fn streams(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<Vec<CentrePoint>>, Cancelled> {
        self.0.erosion.as_ref().map_or(Ok(Vec::new()), |erosion| erosion.streams(grid, cancel))
    }

    /// The coarsest cell, in metres, that shows a large river. None if erosion makes no rivers.
    pub(crate) fn river_cell(&self) -> Option<f64> {
        self.0.erosion.as_ref()?.river_cell()
    }

    /// The whole lines of a tool's strokes that may cross a grid.
    pub(crate) fn drawn_lines(&self, tool: Tool, grid: &Grid) -> Vec<Vec<CentrePoint>> {
        let lines = Lines::new(self.world(), |stroke| stroke.tool == tool);
        let centre_line = |(index, shift): (usize, glam::DVec2)| {
            let line = &lines.all()[index];
            let width_m = 2.0 * line.radius_m as f32;
            let points = line.course.points().iter();
            points.map(|place| CentrePoint { place: place + shift, width_m, area_m2: 0.0 }).collect()
        };
        lines.touching(grid.bounds()).into_iter().map(centre_line).collect()
    }
}
