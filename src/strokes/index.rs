//! Finds the strokes that lie near a grid, by an R-tree, and their copies in a world that repeats.

use std::ops::Range;

use glam::DVec2;
use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::course::{Course, Places};
use crate::{
    noise::{Grid, Wrap},
    world::{Stroke, Tool, World},
};

/// A stroke is left out of a grid whose cell is over this many of its radii.
const MAX_CELL_RADII: f64 = 64.0;
/// In a world that repeats, a line stays within this many periods of its start, and its radius within this many.
const MAX_EXTENT_PERIODS: f64 = 2.0;
const MAX_RADIUS_PERIODS: f64 = 0.5;
/// A road or a river cuts a corner by at most this many radii, so its points still lie on it.
const CORNER_RADII: f64 = 0.6;
/// A river swings aside by at most this many, for the same reason.
const MEANDER_RADII: f64 = 0.8;
const MEANDER_WAVELENGTH_RADII: f64 = 19.0;

/// A range ends within this many radii.
pub(super) const RANGE_RADII: f64 = 1.75;
/// A flattened site meets the land within its own radius, or this.
const MIN_APRON_M: f64 = 8.0;
/// Cuttings and banks end this far from a road's bed, and a valley this far from a river's water.
const ROAD_BANKS_M: f64 = 48.0;
const RIVER_BANKS_M: f64 = 240.0;
/// The ragged edge of a wood ends within this many radii.
const WOOD_RADII: f64 = 1.3;

/// A stroke, ready to be measured against.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub(crate) tool: Tool,
    pub(crate) course: Course,
    pub(crate) radius_m: f64,
    pub(crate) height_m: f64,
}

impl Line {
    pub(crate) fn new(stroke: &Stroke, wrap: Wrap) -> Self {
        let mut points: Vec<DVec2> = stroke.points.iter().map(|&point| point.into()).collect();
        let mut radius_m = stroke.radius;
        for (axis, period_m) in [0, 1].into_iter().filter_map(|axis| Some((axis, wrap.period(axis)?))) {
            let (first, extent_m) = (points[0][axis], MAX_EXTENT_PERIODS * period_m);
            for point in &mut points {
                point[axis] = wrap.reduce(axis, first) + (point[axis] - first).clamp(-extent_m, extent_m);
            }
            radius_m = radius_m.min(MAX_RADIUS_PERIODS * period_m);
        }
        let mut course = Course::new(points);
        if matches!(stroke.tool, Tool::Road | Tool::River) {
            course = course.rounded(CORNER_RADII * radius_m);
        }
        if stroke.tool == Tool::River {
            course = course.meandering(MEANDER_RADII * radius_m, MEANDER_WAVELENGTH_RADII * radius_m);
        }
        Self { tool: stroke.tool, course, radius_m, height_m: stroke.height }
    }

    /// Beyond this distance it changes no sample, unless it does so through erosion.
    pub(crate) fn reach_m(&self) -> f64 {
        match self.tool {
            Tool::Mountain | Tool::Valley => RANGE_RADII * self.radius_m,
            Tool::Flatten => self.radius_m + self.radius_m.max(MIN_APRON_M),
            Tool::Smooth => self.radius_m,
            Tool::River => self.radius_m + RIVER_BANKS_M,
            Tool::Road => self.radius_m + ROAD_BANKS_M,
            Tool::Forest | Tool::Clear => WOOD_RADII * self.radius_m,
        }
    }

    pub(crate) fn bounds(&self) -> [DVec2; 2] {
        self.course.bounds(self.reach_m())
    }

    /// The samples of a grid that the line may reach when it is moved by `shift`. None if there are none.
    pub(crate) fn footprint(&self, grid: &Grid, shift: DVec2) -> Option<Footprint> {
        let [low, high] = self.bounds();
        let place = |axis: usize, index: usize| if axis == 0 { grid.x(index) } else { grid.z(index) };
        let [columns, rows] = [(0, grid.width()), (1, grid.height())].map(|(axis, count)| {
            let index = |metres: f64| (metres + shift[axis] - place(axis, 0)) / grid.cell();
            (index(low[axis]) as usize).min(count)..((index(high[axis]) + 1.0) as usize).min(count)
        });
        let places = [(0, &columns), (1, &rows)]
            .map(|(axis, span)| span.clone().map(|index| place(axis, index) - shift[axis]).collect());
        (!columns.is_empty() && !rows.is_empty()).then(|| Footprint {
            grid: grid.window(columns.start as i64, rows.start as i64, columns.len(), rows.len()),
            places: Places(places),
            stride: grid.width(),
            columns,
            rows,
        })
    }
}

/// The part of a grid that one line may reach.
pub(crate) struct Footprint {
    pub(crate) grid: Grid,
    /// The same samples, beside the line's first copy.
    pub(crate) places: Places,
    columns: Range<usize>,
    rows: Range<usize>,
    /// The width of the whole grid.
    stride: usize,
}

impl Footprint {
    /// Each sample's index in the whole grid, by rows.
    pub(crate) fn samples(&self) -> impl Iterator<Item = usize> {
        self.rows.clone().flat_map(move |j| self.columns.clone().map(move |i| j * self.stride + i))
    }
}

/// Some of a world's strokes, in their order.
#[derive(Debug)]
pub(crate) struct Lines {
    all: Vec<Line>,
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    max_radius_m: f64,
    wrap: Wrap,
}

impl Lines {
    pub(crate) fn new(world: &World, is_wanted: impl Fn(&Stroke) -> bool) -> Self {
        let wrap = Wrap::new(&world.wrap);
        let wanted = world.strokes.iter().filter(|stroke| is_wanted(stroke));
        let all: Vec<Line> = wanted.map(|stroke| Line::new(stroke, wrap)).collect();
        let entry = |(index, line): (usize, &Line)| {
            let [low, high] = line.bounds();
            GeomWithData::new(Rectangle::from_corners(low.into(), high.into()), index)
        };
        Self {
            tree: RTree::bulk_load(all.iter().enumerate().map(entry).collect()),
            max_radius_m: all.iter().map(|line| line.radius_m).fold(0.0, f64::max),
            all,
            wrap,
        }
    }

    pub(crate) fn all(&self) -> &[Line] {
        &self.all
    }

    /// The index and the shift of each copy of a line that may reach into a box, in order.
    pub(crate) fn touching(&self, [low, high]: [DVec2; 2]) -> Vec<(usize, DVec2)> {
        if self.all.is_empty() {
            return Vec::new();
        }
        let whole = self.tree.root().envelope();
        let [across, down] = [0, 1].map(|axis| {
            self.wrap.period(axis).map_or(vec![0.0], |period_m| {
                let first = ((low[axis] - whole.upper()[axis]) / period_m).ceil() as i64;
                let last = ((high[axis] - whole.lower()[axis]) / period_m).floor() as i64;
                (first..=last).map(|copy| copy as f64 * period_m).collect()
            })
        });
        let mut found = Vec::new();
        for shift in Places([across, down]).iter() {
            let envelope = AABB::from_corners((low - shift).into(), (high - shift).into());
            found
                .extend(self.tree.locate_in_envelope_intersecting(envelope).map(|entry| (entry.data, shift)));
        }
        found.sort_by_key(|(index, _)| *index);
        found
    }

    /// The lines that may change a grid with the detail of a cell of `detail_m`, in order, by index.
    pub(crate) fn over(&self, grid: &Grid, detail_m: f64) -> impl Iterator<Item = (usize, Footprint)> {
        let shows = move |radius_m: f64| detail_m <= MAX_CELL_RADII * radius_m;
        let copies = if grid.is_empty() || !shows(self.max_radius_m) {
            Vec::new()
        } else {
            self.touching(grid.bounds())
        };
        let shown = copies.into_iter().filter(move |(index, _)| shows(self.all[*index].radius_m));
        shown.filter_map(move |(index, shift)| Some((index, self.all[index].footprint(grid, shift)?)))
    }
}
