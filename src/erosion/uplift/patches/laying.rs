//! Turns a region's network into reaches, and gives the ground their levels.

use glam::Vec2;

use super::{
    courses::{Courses, Role, SEA_M, Station},
    land::Before,
    network::Network,
    targets::Target,
};
use crate::{
    erosion::uplift::{
        reach::{Node, Reach},
        streams::{Outlet, StreamCell, floor_m, main_donors, smoothed_nodes},
        survey::Thalwegs,
        traced,
        tributaries::STREAM_CELLS,
    },
    noise::math::{lerp, max, min},
};

/// Upstream of an older stream or a dry end, a river grows at most this many times in each cell, and so tapers to it.
const MAX_GROWTH: f32 = 1.7;
/// One that feeds a larger stream keeps at least this share of it from each cell to the next upstream.
const MIN_KEPT_SHARE: f32 = 0.62;
/// A stream with no way out is left out unless it drains this many cells.
const MIN_DEAD_END_CELLS: f32 = 40.0;
/// A stream breaches this much rock at most, plus this share of a cell. Otherwise it ends in its hollow.
const MAX_BREACH_M: f32 = 45.0;
const MAX_BREACH_CELLS: f32 = 0.5;
/// How wide its flood plains are, from 0 to 1.
const ALLUVIUM: f32 = 0.68;
/// Filled ground falls at this grade.
const FILL_GRADE: f32 = 1.0e-3;
/// A drawn river that has no way out ends in a pond with this half width, in cells.
const POND_CELLS: f32 = 0.8;

pub(super) fn max_breach_m(cell_m: f32) -> f32 {
    MAX_BREACH_M + MAX_BREACH_CELLS * cell_m
}

pub(super) struct Laying<'a> {
    pub(super) before: &'a Before,
    pub(super) target: &'a Target,
    pub(super) network: &'a Network,
    pub(super) thalwegs: Option<Thalwegs<'a>>,
    /// The stations of a drawn river between two of its own.
    pub(super) between: &'a dyn Fn(&Station, &Station) -> Vec<Station>,
}

impl Laying<'_> {
    /// Their places count from the lattice's corner.
    pub(super) fn reaches(&self, courses: &mut Courses) -> Vec<Reach> {
        let mut cells = self.cells(courses);
        let mut nodes = smoothed_nodes(&cells, &main_donors(&cells));
        for (cell, node) in cells.iter().zip(&mut nodes) {
            if let Some(pin) = courses.pins.get(&cell.index) {
                (node.place, node.heading) = (pin.place, pin.heading);
            } else if let Some(station) = courses.stations.get(&cell.index) {
                (node.place, node.heading) = (station.place, station.heading);
            } else if let Some(thalwegs) = self.thalwegs.as_ref().filter(|_| self.target.is_fixed[cell.index])
            {
                thalwegs.settle(node);
            }
        }
        if self.thalwegs.is_some() {
            let is_free = |cell: &StreamCell| courses.roles[cell.index] == Role::Free;
            traced::sever(&mut cells, &nodes, max_breach_m(self.before.cell_m), is_free);
        }
        traced::descend(&cells, &mut nodes, self.before.cell_m);
        self.match_sizes(&cells, &mut nodes, courses);
        self.level_ground(&cells, &nodes, courses);
        let half_width_m = |cell: &StreamCell, area_km2: f32, grade: f32| {
            if self.target.is_fixed[cell.index] { 0.0 } else { floor_m(ALLUVIUM, area_km2, grade) }
        };
        let mut reaches = Vec::new();
        for (index, reach) in
            traced::reaches(&cells, &mut nodes, half_width_m, self.before.cell_m, self.before.seed)
        {
            self.push(reach, cells[index].index, courses, &mut reaches);
        }
        for (end, node) in &courses.links {
            let to = cells.iter().position(|cell| cell.index == *node).map(|index| nodes[index]);
            if let Some(to) =
                to.filter(|to| to.level_m <= end.level_m && to.place.distance(end.place) > 1.0e-2)
            {
                let heading = (to.place - end.place).normalize();
                let ends = [*end, Node { place: to.place, level_m: to.level_m, heading, ..*end }];
                Reach::plain(ends, *node as u32).push_onto(&mut reaches, self.before.cell_m);
            }
        }
        reaches
    }

    /// The nodes that are streams, from the mouths up.
    fn cells(&self, courses: &Courses) -> Vec<StreamCell> {
        let (Network { order, area_km2, water_km2 }, cell_km2) = (self.network, self.before.cell_km2());
        let (mut cells, mut listed) = (Vec::new(), vec![None; order.len()]);
        let mut is_linked = vec![false; order.len()];
        courses.sources.iter().for_each(|(node, _)| is_linked[*node] = true);
        for &node in order.iter().rev() {
            is_linked[courses.receivers[node as usize] as usize] |= is_linked[node as usize];
        }
        for index in order.iter().map(|&node| node as usize) {
            let (receiver, role) = (courses.receivers[index] as usize, courses.roles[index]);
            let least_cells = if receiver == index && role == Role::Free {
                MIN_DEAD_END_CELLS
            } else {
                STREAM_CELLS.into()
            };
            if !is_linked[index]
                && (area_km2[index] < least_cells * cell_km2
                    || (receiver != index && listed[receiver].is_none()))
            {
                continue;
            }
            listed[index] = Some(cells.len());
            cells.push(StreamCell {
                index,
                place: self.before.places[index],
                height_m: if role == Role::Sea { SEA_M } else { courses.ground_m[index] },
                basement_m: 0.0,
                area_km2: area_km2[index],
                water_km2: water_km2[index],
                outlet: listed[receiver].filter(|_| receiver != index).map_or(Outlet::None, Outlet::Cell),
            });
        }
        cells
    }

    /// The land outside keeps its areas, so each stream grows or shrinks to the one that it runs on as.
    fn match_sizes(&self, cells: &[StreamCell], nodes: &mut [Node], courses: &Courses) {
        let dry = [f32::from(STREAM_CELLS) * self.before.cell_km2(), 0.01];
        // The least and the greatest area and water of each.
        let mut limits: Vec<[[f32; 2]; 2]> = Vec::with_capacity(cells.len());
        let main_donors = main_donors(cells);
        for (index, (cell, node)) in cells.iter().zip(nodes).enumerate() {
            let [least, most] = match (cell.outlet, courses.roles[cell.index]) {
                (Outlet::Cell(next), _) => {
                    let kept = if main_donors[next] == Some(index) { MIN_KEPT_SHARE } else { 0.0 };
                    [limits[next][0].map(|km2| kept * km2), limits[next][1].map(|km2| MAX_GROWTH * km2)]
                }
                (_, Role::Outlet) => {
                    [[courses.pins[&cell.index].area_km2, courses.pins[&cell.index].water_km2]; 2]
                }
                (_, Role::Sea | Role::Lake) => [[0.0; 2], [f32::INFINITY; 2]],
                _ => [[0.0; 2], dry],
            };
            limits.push([least, most]);
            node.area_km2 = min(max(node.area_km2, least[0]), most[0]);
            node.water_km2 = min(max(node.water_km2, least[1]), most[1]);
            if let Some(station) = courses.stations.get(&cell.index) {
                (node.area_km2, node.water_km2) =
                    (max(cell.area_km2, station.water_km2), max(cell.water_km2, station.water_km2));
            }
        }
    }

    /// Puts the streams' cells at their levels, and fills what is left of the hollows between them.
    fn level_ground(&self, cells: &[StreamCell], nodes: &[Node], courses: &mut Courses) {
        let Courses { ground_m, roles, receivers, .. } = courses;
        let mut is_stream = vec![false; ground_m.len()];
        for (cell, node) in cells.iter().zip(nodes).filter(|(cell, _)| roles[cell.index] != Role::Sea) {
            (ground_m[cell.index], is_stream[cell.index]) = (node.level_m, true);
        }
        for node in self.network.order.iter().map(|&node| node as usize) {
            let receiver = receivers[node] as usize;
            if self.target.is_fixed[node] {
                ground_m[node] = self.target.ground_m[node];
            } else if !is_stream[node] && receiver != node && self.target.gain_m[node] != 0.0 {
                ground_m[node] = max(ground_m[node], ground_m[receiver] + FILL_GRADE * self.before.cell_m);
            }
        }
    }

    /// A drawn river's reach is cut into pieces that follow its line.
    fn push(&self, mut reach: Reach, node: usize, courses: &Courses, reaches: &mut Vec<Reach>) {
        let (receiver, cell_m) = (courses.receivers[node] as usize, self.before.cell_m);
        let stations = courses.stations.get(&node).zip(courses.stations.get(&receiver));
        let Some((from, to)) =
            stations.filter(|(from, to)| from.line == to.line && from.along_m < to.along_m)
        else {
            return reach.push_onto(reaches, cell_m);
        };
        (reach.is_held, reach.ends[1].heading) = (true, to.heading);
        let mut last = reach.ends[0];
        for (piece, station) in (1..).zip((self.between)(from, to)) {
            let share = ((station.along_m - from.along_m) / (to.along_m - from.along_m)) as f32;
            let next = Node {
                place: station.place,
                heading: station.heading,
                level_m: lerp(reach.ends[0].level_m, reach.ends[1].level_m, share),
                ..reach.at(share)
            };
            reaches.push(Reach { ends: [last, next], id: reach.id.wrapping_add(piece), ..reach });
            last = next;
        }
        reaches.push(Reach { ends: [last, reach.ends[1]], ..reach });
        if courses.roles[receiver] == Role::Pit {
            let pond = Node { floor_m: POND_CELLS * cell_m, ..reach.ends[1] };
            let far = Node { place: pond.place + 0.5 * pond.heading.normalize_or(Vec2::X), ..pond };
            reaches.push(Reach { is_lake: true, ..Reach::plain([pond, far], !reach.id) });
        }
    }
}
