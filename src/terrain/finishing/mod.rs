//! The strokes that act on the finished ground, in their order: `flatten`, `smooth`, `road`, `forest` and `clear`,
//! and `river` on land whose erosion cannot route one.
//!
//! Some of them follow the ground that they are drawn on. Each of those surveys it once, with the earlier strokes in it.

mod earthworks;
mod profile;
mod sheet;
mod woods;

use std::sync::OnceLock;

pub(super) use self::sheet::surveyed_bounds;
use self::{profile::Profile, sheet::Sheet};
use crate::{
    erosion::{Cancelled, Relief},
    noise::{Fractal, Grid},
    strokes::{Line, Lines, Ranges},
    world::{Tool, World},
};

/// A road or a river is left out of a grid whose cell is over this many of its radii.
const MAX_CELL_RADII: f64 = 8.0;

/// Makes the land before any of these strokes.
type Unfinished<'a> = &'a dyn Fn(&Grid) -> Result<Relief, Cancelled>;

/// Whether a tool needs a survey.
pub(super) fn follows_ground(tool: Tool) -> bool {
    matches!(tool, Tool::Smooth | Tool::Road | Tool::River)
}

#[derive(Debug)]
enum Survey {
    Sheet(Sheet),
    Profile(Profile),
}

#[derive(Debug)]
pub(super) struct Finishing {
    lines: Lines,
    /// One for each line.
    surveys: Vec<OnceLock<Survey>>,
    edge_noise: Fractal,
    sea_level_m: f32,
}

impl Finishing {
    /// None if the world has no such strokes.
    pub(super) fn new(world: &World, cuts_rivers: bool) -> Option<Self> {
        let lines = Lines::new(world, |stroke| {
            !Ranges::is_range(stroke) && (cuts_rivers || stroke.tool != Tool::River)
        });
        (!lines.all().is_empty()).then(|| Self {
            surveys: lines.all().iter().map(|_| OnceLock::new()).collect(),
            lines,
            edge_noise: woods::edge_noise(world),
            sea_level_m: world.sea_level_m() as f32,
        })
    }

    pub(super) fn apply(&self, grid: &Grid, relief: &mut Relief, land: Unfinished) -> Result<(), Cancelled> {
        self.apply_first(self.surveys.len(), grid, relief, land)
    }

    fn apply_first(
        &self,
        count: usize,
        grid: &Grid,
        relief: &mut Relief,
        land: Unfinished,
    ) -> Result<(), Cancelled> {
        for (index, footprint) in self.lines.over(grid, grid.cell()).take_while(|(index, _)| *index < count) {
            let line = &self.lines.all()[index];
            match line.tool {
                Tool::Flatten => earthworks::flatten(line, &footprint, relief),
                Tool::Forest | Tool::Clear => woods::mark(line, &footprint, &self.edge_noise, relief),
                _ if !Self::shows(line, grid.cell()) => {}
                _ => {
                    let distances_m = line.course.distances(&footprint.places, line.reach_m());
                    if distances_m.iter().any(|&metres| metres < line.reach_m() as f32) {
                        match self.survey(index, land)? {
                            Survey::Sheet(sheet) => {
                                earthworks::smooth(line, &footprint, &distances_m, sheet, relief)
                            }
                            Survey::Profile(profile) => {
                                earthworks::grade(line, &footprint, profile, self.sea_level_m, relief)
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether a line that needs a survey shows at a cell.
    fn shows(line: &Line, cell_m: f64) -> bool {
        let radii =
            if line.tool == Tool::Smooth { earthworks::SMOOTH_CELL_RADII[0].into() } else { MAX_CELL_RADII };
        follows_ground(line.tool) && cell_m <= radii * line.radius_m
    }

    /// Earlier surveys are made first, from a list: recursion through thousands of them would overflow the stack.
    fn survey(&self, index: usize, land: Unfinished) -> Result<&Survey, Cancelled> {
        let mut waiting = vec![index];
        loop {
            if let Some(survey) = self.surveys[index].get() {
                return Ok(survey);
            }
            let next = waiting.pop().unwrap_or(index);
            if self.surveys[next].get().is_some() {
                continue;
            }
            let line = &self.lines.all()[next];
            let plan = sheet::Plan::new(line);
            let is_lacking = |other: &usize| {
                *other < next
                    && Self::shows(&self.lines.all()[*other], plan.cell_m)
                    && self.surveys[*other].get().is_none()
            };
            let near = plan.bounds().flat_map(|bounds| self.lines.touching(bounds));
            let mut lacking: Vec<usize> = near.map(|(other, _)| other).filter(is_lacking).collect();
            if !lacking.is_empty() {
                lacking.sort_unstable();
                lacking.dedup();
                waiting.push(next);
                waiting.extend(lacking.into_iter().rev());
                continue;
            }
            let sheet = Sheet::new(&plan, |grid| {
                let mut relief = land(grid)?;
                self.apply_first(next, grid, &mut relief, land).map(|()| relief)
            })?;
            // Another thread may have made the same one meanwhile.
            _ = self.surveys[next].set(match line.tool {
                Tool::Smooth => Survey::Sheet(sheet.blurred()),
                Tool::Road => Survey::Profile(Profile::of_road(line, &sheet, self.sea_level_m)),
                _ => Survey::Profile(Profile::of_river(line, &sheet, self.sea_level_m)),
            });
        }
    }
}
