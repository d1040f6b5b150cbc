//! The streams that a region must have: those that enter it, those that leave its lakes, and drawn rivers.
//!
//! Each finds its way by least-cost breaching (Dijkstra's algorithm). A step costs its length times the rock that the
//! stream must cut there, so it goes round a short range and through the lowest pass of a long one.

use foldhash::HashMap;
use glam::Vec2;

use super::{
    hollows::Lake,
    land::Before,
    lattice::{NONE, Queue},
};
use crate::{
    erosion::uplift::{layout::DATUM_M, reach::Node},
    noise::math::{lerp, max, min, power},
};

/// Ground this far under the datum is sea, in which streams end.
pub(super) const SEA_M: f32 = DATUM_M - 6.0;
/// A step that cuts nothing costs as much as a cut of this share of a cell, times up to 2 to this power either way.
const STEP_SHARE: f32 = 0.02;
const STEP_DOUBLINGS: f32 = 0.8;
/// Ground that is lower than the way out costs this many times as much as a cut.
const FILL_COST: f32 = 3.0;
/// To leave by another stream's way out costs this many steps for each cell that it drains; more by a smaller one's.
const CAPTURE_STEPS: [f32; 2] = [0.5, 4.0];
/// A search gives up after this many nodes, or this many on the way round a survey.
const MAX_SEARCHED: usize = 60_000;
const MAX_SEARCHED_ROUND: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// Its drainage is still to be found.
    Free,
    /// On a course, which ends at this node.
    Course(u32),
    /// On a course whose end is not known yet.
    Open,
    Outlet,
    Sea,
    Lake,
    /// The end of a stream that has no way out.
    Pit,
}

/// A drawn river's point in one cell.
#[derive(Clone, Copy)]
pub(super) struct Station {
    /// The index of its line, and the world's metres along that.
    pub(super) line: usize,
    pub(super) along_m: f64,
    pub(super) place: Vec2,
    pub(super) heading: Vec2,
    pub(super) water_km2: f32,
}

pub(super) struct Courses<'a> {
    before: &'a Before,
    /// The ground, which on a course is its water's level.
    pub(super) ground_m: Vec<f32>,
    pub(super) roles: Vec<Role>,
    /// A node that drains nowhere is its own.
    pub(super) receivers: Vec<u32>,
    /// The nodes that are not free, each after its receiver.
    pub(super) order: Vec<u32>,
    /// The nodes at which older streams end or begin, which may not move.
    pub(super) pins: HashMap<usize, Node>,
    pub(super) stations: HashMap<usize, Station>,
    /// The area and the water that come in at a node, in km².
    pub(super) sources: Vec<(usize, [f32; 2])>,
    /// Ends of older streams whose cell was taken, each with the node that it runs on to.
    pub(super) links: Vec<(Node, usize)>,
    /// For each node that a search has reached: its number, the cost, the stream's level and the node before.
    labels: Vec<(u32, f32, f32, u32)>,
    searches: u32,
}

impl<'a> Courses<'a> {
    pub(super) fn new(before: &'a Before, ground_m: &[f32], lakes: &[Lake]) -> Self {
        let mut courses = Self {
            before,
            ground_m: ground_m.to_vec(),
            roles: ground_m
                .iter()
                .map(|&height| if height < SEA_M { Role::Sea } else { Role::Free })
                .collect(),
            receivers: (0..ground_m.len() as u32).collect(),
            order: Vec::new(),
            pins: HashMap::default(),
            stations: HashMap::default(),
            sources: Vec::new(),
            links: Vec::new(),
            labels: Vec::new(),
            searches: 0,
        };
        lakes.iter().flat_map(|lake| &lake.nodes).for_each(|(node, _)| courses.roles[*node] = Role::Lake);
        for &(node, start) in &before.outlets {
            (courses.roles[node], courses.ground_m[node]) = (Role::Outlet, start.level_m);
            courses.pins.insert(node, start);
        }
        courses.order =
            (0..ground_m.len() as u32).filter(|&node| courses.roles[node as usize] != Role::Free).collect();
        lakes.iter().for_each(|lake| courses.spill(lake));
        courses
    }

    fn root(&self, node: usize) -> usize {
        if let Role::Course(root) = self.roles[node] { root as usize } else { node }
    }

    /// Lays a lake's outflow, if it spills into an older stream.
    fn spill(&mut self, lake: &Lake) {
        let Some(end) = lake.spillway.iter().skip(1).position(|&node| self.roles[node] != Role::Free) else {
            return;
        };
        let path = &lake.spillway[..end + 2];
        if let Some(outlet) =
            self.pins.get(&self.root(path[end + 1])).filter(|outlet| outlet.level_m <= lake.level_m)
        {
            self.sources.push((path[0], [outlet.area_km2, outlet.water_km2]));
            self.order.retain(|&node| node as usize != path[0]);
            self.lay(path, lake.level_m);
        }
    }

    /// Lays a course whose last node is not free. It falls evenly from `level_m`, or sooner with the ground.
    fn lay(&mut self, path: &[usize], level_m: f32) {
        let (end, steps) = (path[path.len() - 1], path.len() - 1);
        let root = self.root(end);
        let lowest_m = if self.roles[root] == Role::Sea { SEA_M } else { self.ground_m[root] };
        let (end_m, mut running_m) = (max(min(self.ground_m[end], level_m), lowest_m), level_m);
        for (step, pair) in path.windows(2).enumerate() {
            if step > 0 {
                running_m = min(
                    min(running_m, self.ground_m[pair[0]]),
                    lerp(level_m, end_m, step as f32 / steps as f32),
                );
            }
            self.ground_m[pair[0]] = max(running_m, min(lowest_m, level_m));
            (self.receivers[pair[0]], self.roles[pair[0]]) = (pair[1] as u32, Role::Course(root as u32));
        }
        self.order.extend(path[..steps].iter().rev().map(|&node| node as u32));
    }

    /// Takes in the streams that enter. With `reroutes` each is led out again, if it can be.
    pub(super) fn admit_inflows(&mut self, reroutes: bool) {
        let before = self.before;
        for inflow in before.inflows.iter().filter(|inflow| inflow.end.level_m > SEA_M) {
            let (node, end) = (inflow.node, inflow.end);
            if self.roles[node] != Role::Free || self.pins.contains_key(&node) {
                let onward = [self.receivers[node] as usize, node].into_iter();
                let lower = onward.chain(before.lattice.around(node)).find(|&next| {
                    self.roles[next] != Role::Free && self.ground_m[self.root(next)] <= end.level_m
                });
                self.links.extend(lower.map(|next| (end, next)));
                self.sources.extend(lower.map(|next| (next, [end.area_km2, end.water_km2])));
                continue;
            }
            self.pins.insert(node, end);
            self.sources.push((node, [end.area_km2, end.water_km2]));
            self.ground_m[node] = end.level_m;
            if reroutes {
                self.lead_out(node, inflow.exit, end.area_km2);
            }
        }
    }

    /// Lays a drawn river through the nodes of its stations, and leads it on from the last.
    pub(super) fn draw(&mut self, stations: &[(usize, Station)], sink_m: f32) {
        let mut path: Vec<usize> = Vec::new();
        for &(node, station) in stations {
            match self.roles[node] {
                Role::Open => continue,
                Role::Free => {
                    let level_m = path.last().map_or(f32::MAX, |&last| self.ground_m[last]);
                    (self.ground_m[node], self.roles[node]) =
                        (min(self.ground_m[node] - sink_m, level_m), Role::Open);
                    self.stations.insert(node, station);
                    path.push(node);
                }
                // It joins other water, and begins anew on the far side.
                _ => self.close(&std::mem::take(&mut path), node),
            }
        }
        if let Some(last) = path.pop() {
            self.lead_out(last, None, 0.0);
            self.close(&path, last);
        }
    }

    /// Ends a path of drawn nodes, which have their levels, at a node that is not free.
    fn close(&mut self, path: &[usize], end: usize) {
        let root = self.root(end) as u32;
        let mut receiver = end;
        for &node in path.iter().rev() {
            (self.receivers[node], self.roles[node]) = (receiver as u32, Role::Course(root));
            self.order.push(node as u32);
            receiver = node;
        }
        for &node in path {
            self.sources.push((node, [0.0; 2]));
        }
    }

    fn lead_out(&mut self, start: usize, exit: Option<usize>, area_km2: f32) {
        let path = self.search(start, (exit, area_km2), &[], MAX_SEARCHED);
        self.follow(start, path);
    }

    /// Leads a stream to lower water. `weights` multiply the cost of each node, and an infinite one bars it.
    pub(super) fn lead_round(&mut self, start: usize, weights: &[f32]) {
        let is_way_out = |&node: &u32| {
            matches!(self.roles[node as usize], Role::Outlet | Role::Sea)
                && self.ground_m[node as usize] <= self.ground_m[start]
        };
        let has_way_out = self.order.iter().any(is_way_out);
        let path = has_way_out.then(|| self.search(start, (None, 0.0), weights, MAX_SEARCHED_ROUND));
        self.follow(start, path.flatten());
    }

    fn follow(&mut self, start: usize, path: Option<Vec<usize>>) {
        match path {
            Some(path) => self.lay(&path, self.ground_m[start]),
            None => self.end_at(start),
        }
    }

    pub(super) fn end_at(&mut self, pit: usize) {
        (self.roles[pit], self.receivers[pit]) = (Role::Pit, pit as u32);
        self.order.push(pit as u32);
    }

    /// The cheapest path from `start` to water that is no higher.
    fn search(
        &mut self,
        start: usize,
        (exit, area_km2): (Option<usize>, f32),
        weights: &[f32],
        most: usize,
    ) -> Option<Vec<usize>> {
        let (before, mut queue) = (self.before, Queue::default());
        let (step_m, start_m) = (STEP_SHARE * before.cell_m, self.ground_m[start]);
        let floor_m = exit.map_or(f32::MIN, |exit| min(self.ground_m[exit], start_m));
        self.searches += 1;
        self.labels.resize(self.roles.len(), (0, 0.0, 0.0, NONE));
        self.labels[start] = (self.searches, 0.0, start_m, NONE);
        queue.push(0.0, start);
        let mut is_done = foldhash::HashSet::default();
        while let Some(node) = queue.pop().filter(|_| is_done.len() < most) {
            if node != start && self.roles[node] != Role::Free {
                let back = |&node: &usize| {
                    Some(self.labels[node].3).filter(|&last| last != NONE).map(|last| last as usize)
                };
                let mut path: Vec<usize> = std::iter::successors(Some(node), back).collect();
                path.reverse();
                return Some(path);
            }
            if !is_done.insert(node) {
                continue;
            }
            let (_, cost, level_m, _) = self.labels[node];
            for next in before.lattice.around(node).filter(|next| {
                !is_done.contains(next) && weights.get(*next).is_none_or(|weight| weight.is_finite())
            }) {
                let (ground_m, root) = (self.ground_m[next], self.root(next));
                let toll = match self.roles[root] {
                    Role::Free => max(ground_m - level_m, 0.0) + FILL_COST * max(floor_m - ground_m, 0.0),
                    Role::Open => continue,
                    _ if self.ground_m[root] > level_m => continue,
                    Role::Lake => 0.0,
                    _ if exit.is_none_or(|exit| exit == root || floor_m < SEA_M) => {
                        max(ground_m - level_m, 0.0)
                    }
                    _ => {
                        let is_smaller =
                            self.pins.get(&root).is_some_and(|outlet| outlet.area_km2 < area_km2);
                        step_m * CAPTURE_STEPS[usize::from(is_smaller)] * area_km2 / before.cell_km2()
                    }
                };
                let plain = step_m * power(2.0, STEP_DOUBLINGS * before.scatter[next]);
                let cost = match weights.get(next) {
                    Some(weight) => cost + weight * before.distance(node, next) * (plain + toll),
                    None => cost + before.distance(node, next) * plain + toll,
                };
                if self.labels[next].0 != self.searches || cost < self.labels[next].1 {
                    self.labels[next] =
                        (self.searches, cost, max(min(level_m, ground_m), floor_m), node as u32);
                    queue.push(cost, next);
                }
            }
        }
        None
    }
}
