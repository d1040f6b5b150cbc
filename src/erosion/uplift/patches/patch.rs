//! A solved region, and how it replaces its part of a tier.

use foldhash::HashMap;
use glam::{DVec2, Vec2};

use super::{
    courses::{Courses, Station},
    hollows::{self, Lake},
    land::{Before, SourceOfLand, Visit},
    lattice::{BLOCK_CELLS, Blocks, NONE, block_window, cell_at},
    laying::Laying,
    network::Network,
    outflows,
    plan::{Plan, Region},
    targets::Target,
};
use crate::{
    erosion::{
        cancel::Cancelled,
        uplift::{
            field::{FAR_CELLS, Field, Layer, ground},
            parameters::Parameters,
            reach::{Reach, depth_m, sort_by_water, water_km2_for},
            survey::Thalwegs,
        },
        window::Window,
    },
    noise::{
        derive_seed,
        math::{max, min, saturate, smoothstep_over},
    },
    shape::Imported,
    strokes::Line,
    world::Tool,
};

/// Tells the patches' random numbers from the model's others.
const SEED_PURPOSE: u64 = 300;
/// Old floors are kept where the ground moved by less than this.
const KEPT_M: f32 = 2.0;
/// Ground counts as wholly reshaped once it has moved by this share of a cell.
const RESHAPED_CELLS: f32 = 0.25;
/// A range sheds the landforms that were there between these gains.
const RAISED_M: [f32; 2] = [0.0, 450.0];
/// A drawn river is looked for in steps of this many cells, and follows its line in pieces of this many radii.
const TRACING_CELLS: f64 = 0.1;
const PIECE_RADII: f64 = 2.0;
const MAX_PIECES: f64 = 8.0;
/// It starts with this share of its width, and has it all after this many radii, or this share of its length.
const SPRING_SHARE: f32 = 0.35;
const SPRING_RADII: f64 = 25.0;
const SPRING_LENGTH_SHARE: f64 = 0.15;
/// It has at least this many times the water of a spring.
const MIN_SPRINGS: f32 = 3.0;
/// The flat around a lake stands this far over it, and the rock runs under that at this slope.
const STRAND_M: f32 = 0.6;
const BURIED_SLOPE: f32 = 0.3;

/// What a patch gives one cell.
#[derive(Clone, Copy)]
struct Cell {
    ground_m: f32,
    uplift: f32,
    area_km2: f32,
    slope: f32,
    raised: f32,
    /// Whether the ground is the raster's, or else how far strokes have reshaped it, from 0 to 1.
    reshaped: f32,
}

/// A cell in or beside a lake.
#[derive(Clone, Copy)]
struct Shore {
    level_m: f32,
    /// Negative in the lake.
    distance_m: f32,
    depth_m: f32,
}

pub(in crate::erosion::uplift) struct Patch {
    blocks: Blocks,
    cells: Vec<Cell>,
    shores: HashMap<usize, Shore>,
    /// By the block in which they begin, from whose corner their places count. Each list is sorted by water.
    reaches: HashMap<[i64; 2], Vec<Reach>>,
    cell_m: f32,
    is_imported: bool,
}

impl Patch {
    pub(in crate::erosion::uplift) fn bytes(&self) -> usize {
        let reaches: usize = self.reaches.values().map(Vec::len).sum();
        self.blocks.bytes() + size_of_val(self.cells.as_slice()) + reaches * size_of::<Reach>()
    }

    pub(in crate::erosion::uplift) fn new(
        parameters: &Parameters,
        plan: &Plan,
        region: &Region,
        source: &impl SourceOfLand,
    ) -> Result<Self, Cancelled> {
        let (tier, imported) = (region.tier, parameters.imported.as_ref());
        let lattice = plan.lattice(region, imported);
        let own = imported.filter(|_| region.lines.is_empty());
        let is_replaced = |window: Window| plan.is_replaced(region, imported, window);
        let (cell_m, seed) =
            (parameters.layout.cell_m(tier) as f32, derive_seed(parameters.seed, SEED_PURPOSE));
        let before = Before::read(lattice, source, is_replaced, (cell_m, seed))?;
        let mut target = match own {
            Some(imported) => plan.imported_target(region, imported, &before),
            None => plan.drawn_target(region, &before),
        };
        let lakes = hollows::fill(&before, &mut target);
        let mut courses = Courses::new(&before, &target.ground_m, &lakes);
        let river = River { parameters, plan, tier, before: &before };
        for &line in region.lines.iter().filter(|&&line| river.line(line).tool == Tool::River) {
            let sink_m = 2.0 * depth_m((river.line(line).radius_m / plan.frame.stretch) as f32);
            courses.draw(&river.stations(line), sink_m);
        }
        courses.admit_inflows(own.is_none());
        let mut network = Network::solve(&before, &target, &mut courses, own.is_some());
        if own.is_some_and(Imported::is_survey) {
            network = outflows::drain(&before, &target, network, &mut courses);
        }
        let laying = Laying {
            before: &before,
            target: &target,
            network: &network,
            thalwegs: own.filter(|own| own.is_survey()).map(|imported| Thalwegs {
                imported,
                frame: &plan.frame,
                tier,
                corner: before.lattice.corner,
            }),
            between: &|from, to| river.between(from, to),
        };
        let reaches = by_block(laying.reaches(&mut courses), before.lattice.corner);
        let cells = cells(&before, &target, &network, &courses.ground_m);
        let shores = shores(&before, &lakes, &courses.ground_m);
        Ok(Self { blocks: before.lattice.blocks, cells, shores, reaches, cell_m, is_imported: own.is_some() })
    }

    fn replace(&self, field: &mut Field, to: usize, node: usize) {
        let (cell, far_m) = (self.cells[node], FAR_CELLS * self.cell_m);
        let [rock_m, floor_m, edge_m] =
            [Layer::Rock, Layer::Floor, Layer::Edge].map(|layer| field[layer][to]);
        let moved_m = (ground(rock_m, floor_m, edge_m, self.cell_m) - cell.ground_m).abs();
        let uplift = field[Layer::Uplift].get(to).map_or(0.0, |&old| max(old, cell.uplift));
        let mut set = |layer: Layer, value: f32| field.set(layer, to, value);
        set(Layer::Uplift, uplift);
        set(Layer::Area, cell.area_km2);
        set(Layer::Raised, cell.raised);
        set(Layer::Reshaped, if self.is_imported { 0.0 } else { cell.reshaped });
        if self.is_imported || cell.reshaped > 0.0 && moved_m > KEPT_M {
            set(Layer::Rock, cell.ground_m);
            set(Layer::Floor, cell.ground_m);
            set(Layer::Edge, far_m);
            set(Layer::Valley, 0.0);
            set(Layer::Ruggedness, cell.slope);
        }
        let Some(Shore { level_m, distance_m, depth_m }) = self.shores.get(&node).copied() else {
            set(Layer::Shore, 0.0);
            return set(Layer::Depth, 0.0);
        };
        set(Layer::Shore, distance_m - far_m);
        set(Layer::LakeLevel, level_m);
        set(Layer::Depth, depth_m);
        set(Layer::Edge, distance_m);
        set(Layer::Floor, level_m + STRAND_M);
        set(Layer::Rock, if distance_m < 0.0 { level_m + BURIED_SLOPE * distance_m } else { cell.ground_m });
    }
}

/// One copy of a patch, moved by some cells.
pub(in crate::erosion::uplift) struct Placed {
    pub(in crate::erosion::uplift) patch: std::sync::Arc<Patch>,
    pub(in crate::erosion::uplift) shift: [i64; 2],
    /// Holds its cells, before the shift.
    pub(in crate::erosion::uplift) window: Window,
}

impl Placed {
    fn unshifted(&self, cell: [i64; 2]) -> [i64; 2] {
        [0, 1].map(|axis| cell[axis] - self.shift[axis])
    }

    fn blocks(&self, window: Window) -> Vec<[i64; 2]> {
        Window { corner: self.unshifted(window.corner), ..window }.squares(BLOCK_CELLS as i64)
    }

    fn block_place(&self, block: [i64; 2]) -> Window {
        let window = block_window(block);
        Window { corner: [0, 1].map(|axis| window.corner[axis] + self.shift[axis]), ..window }
    }

    pub(in crate::erosion::uplift) fn draw(&self, field: &mut Field) {
        for block in self.blocks(field.window) {
            let (Some(nodes), place) = (self.patch.blocks.get(block), self.block_place(block)) else {
                continue;
            };
            for cell in
                field.window.intersection(place).cells().filter(|&cell| nodes[place.index(cell)] != NONE)
            {
                self.patch.replace(field, field.window.index(cell), nodes[place.index(cell)] as usize);
            }
        }
    }

    /// Whether it has taken the place of an older reach, whose places count from `corner`.
    pub(in crate::erosion::uplift) fn replaces(&self, corner: [i64; 2], reach: &Reach) -> bool {
        let holds = |cell: [i64; 2]| self.window.contains(cell) && self.patch.blocks.node(cell).is_some();
        reach.ends.iter().all(|end| holds(self.unshifted(cell_at(corner, end.place))))
    }

    /// Its reaches that begin in a window, and some more.
    pub(in crate::erosion::uplift) fn visit_reaches(&self, window: Window, visit: Visit) {
        for block in self.blocks(window) {
            if let Some(reaches) = self.patch.reaches.get(&block) {
                visit(self.block_place(block).corner, reaches);
            }
        }
    }
}

/// `corner` is the cell that their places count from.
fn by_block(reaches: Vec<Reach>, corner: [i64; 2]) -> HashMap<[i64; 2], Vec<Reach>> {
    let mut lists = HashMap::<_, Vec<Reach>>::default();
    for reach in reaches {
        let block = cell_at(corner, reach.ends[0].place).map(|cell| cell.div_euclid(BLOCK_CELLS as i64));
        let shift = [0, 1].map(|axis| (corner[axis] - block_window(block).corner[axis]) as f32);
        lists.entry(block).or_default().push(reach.moved(1.0, shift.into()));
    }
    lists.values_mut().for_each(|list| sort_by_water(list));
    lists
}

fn cells(before: &Before, target: &Target, network: &Network, ground_m: &[f32]) -> Vec<Cell> {
    let cell = |node: usize| {
        let moved_m = max((ground_m[node] - before.thalweg_m[node]).abs(), target.gain_m[node].abs());
        Cell {
            ground_m: ground_m[node],
            uplift: target.uplift[node],
            area_km2: network.area_km2[node],
            slope: before.lattice.gradient(ground_m, node) / before.cell_m,
            raised: smoothstep_over(RAISED_M, target.gain_m[node]),
            reshaped: saturate(moved_m / (RESHAPED_CELLS * before.cell_m)),
        }
    };
    (0..ground_m.len()).map(cell).collect()
}

/// The signed distance to each lake's shore, which crosses a link where the ground does the water.
fn shores(before: &Before, lakes: &[Lake], ground_m: &[f32]) -> HashMap<usize, Shore> {
    let (lattice, mut shores) = (&before.lattice, HashMap::<usize, Shore>::default());
    for Lake { level_m, nodes, .. } in lakes {
        let depths_m: HashMap<usize, f32> = nodes.iter().copied().collect();
        let mut distances: HashMap<usize, f32> = nodes.iter().map(|(node, _)| (*node, FAR_CELLS)).collect();
        let mut front = Vec::new();
        for &(node, depth_m) in nodes {
            for dry in lattice.around(node).filter(|next| !depths_m.contains_key(next)) {
                let share = (depth_m / (depth_m + max(ground_m[dry] - level_m, 0.0))).clamp(0.1, 0.85);
                let length = (lattice.cells[dry] - lattice.cells[node]).as_vec2().length();
                front.extend([(node, share * length), (dry, (1.0 - share) * length)]);
            }
        }
        while let Some((node, cells)) = front.pop() {
            if cells < distances.get(&node).copied().unwrap_or(FAR_CELLS) {
                distances.insert(node, cells);
                let length = |next: usize| (lattice.cells[next] - lattice.cells[node]).as_vec2().length();
                front.extend(lattice.around(node).map(|next| (next, cells + length(next))));
            }
        }
        for (node, cells) in distances {
            let depth_m = depths_m.get(&node).copied();
            let distance_m = before.cell_m * if depth_m.is_some() { -cells } else { cells };
            if shores.get(&node).is_none_or(|other| distance_m < other.distance_m) {
                shores.insert(node, Shore { level_m: *level_m, distance_m, depth_m: depth_m.unwrap_or(0.0) });
            }
        }
    }
    shores
}

/// Finds the cells that drawn rivers cross.
struct River<'a> {
    parameters: &'a Parameters,
    plan: &'a Plan,
    tier: u32,
    before: &'a Before,
}

impl River<'_> {
    fn line(&self, index: usize) -> &Line {
        &self.plan.ranges.lines.all()[index]
    }

    fn station(&self, index: usize, along_m: f64) -> Station {
        let (line, frame) = (self.line(index), &self.plan.frame);
        let step_m = 0.5 * min(line.radius_m as f32, self.before.cell_m) as f64;
        let heading = line.course.at(along_m + step_m) - line.course.at(along_m - step_m);
        let spring_m = (SPRING_RADII * line.radius_m).min(SPRING_LENGTH_SHARE * line.course.length_m());
        let share = SPRING_SHARE + (1.0 - SPRING_SHARE) * saturate((along_m / spring_m) as f32);
        let half_width_m = share * (line.radius_m / frame.stretch) as f32 / self.parameters.river_width;
        Station {
            line: index,
            along_m,
            place: frame.offset(self.tier, self.before.lattice.corner, line.course.at(along_m)),
            heading: heading.normalize_or(DVec2::X).as_vec2(),
            water_km2: max(water_km2_for(half_width_m), MIN_SPRINGS * self.parameters.spring_km2),
        }
    }

    /// The nodes along a river, each with the station nearest to it. The first and the last are its ends.
    fn stations(&self, index: usize) -> Vec<(usize, Station)> {
        let (lattice, mut found) = (&self.before.lattice, Vec::<(usize, Station)>::new());
        let (course, mut last) = (&self.line(index).course, None);
        for along_m in course.stations(TRACING_CELLS * self.plan.frame.cell_m(self.tier)) {
            let station = self.station(index, along_m);
            let Some(node) = lattice.node_at(station.place) else { continue };
            let miss = |place: Vec2| place.distance(lattice.cells[node].as_vec2());
            match &mut found[..] {
                [.., (known, _)] if *known != node => found.push((node, station)),
                [_, .., (_, nearest)] if miss(station.place) < miss(nearest.place) => *nearest = station,
                [] => found.push((node, station)),
                _ => {}
            }
            last = Some(station);
        }
        if let ([_, .., (_, end)], Some(last)) = (&mut found[..], last) {
            *end = last;
        }
        found
    }

    fn between(&self, from: &Station, to: &Station) -> Vec<Station> {
        let length_m = to.along_m - from.along_m;
        let cells = (length_m / self.plan.frame.cell_m(self.tier)).ceil();
        let pieces = (length_m / (PIECE_RADII * self.line(from.line).radius_m))
            .clamp(cells, MAX_PIECES * cells)
            .floor();
        (1..pieces as usize)
            .map(|piece| self.station(from.line, from.along_m + length_m * piece as f64 / pieces))
            .collect()
    }
}
