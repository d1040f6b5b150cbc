//! Turns a tree of cells that drain to one another into reaches, with their flood plains and lakes.

use glam::Vec2;

use super::{
    geology::{Rock, slope},
    landforms::{glaciers, salt_flats::Playas},
    layout::DATUM_M,
    parameters::Parameters,
    provinces::{Locale, Province},
    reach::{Mouth, Node, Reach, fan_grade, signed_random},
};
use crate::noise::{
    derive_seed,
    math::{lerp, max, min, power, saturate, smoothstep_over},
    unit_interval,
};

/// A flood plain's half width is `FLOOR_M * area_km2 ^ FLOOR_EXPONENT`, times the two factors below.
const FLOOR_M: f32 = 17.0;
const FLOOR_EXPONENT: f32 = 0.37;
/// Between regions with the least and the most alluvium.
const FLOOR_BY_ALLUVIUM: [f32; 2] = [0.35, 4.5];
const LEAST_ALLUVIUM: f32 = 0.3;
/// From 1 to 0 between these grades of the stream: a steep one has no flood plain.
const FLOOR_GRADES: [f32; 2] = [0.01, 0.11];
/// From one node to the next upstream, a floor widens at most this many times.
const MAX_WIDENING: f32 = 1.8;
/// A stream falls by at least this share of its bedrock grade. On a flood plain, that builds a fan.
const FAN_GRADE_SHARE: f32 = 0.75;

/// A stream is a tributary of one that drains this many times its area. It bends toward it by this much.
const TRIBUTARY_AREAS: f32 = 2.0;
const JUNCTION_BEND: f32 = 0.4;
/// The embayment at its mouth is `BAY_M * √area_km2` to either side. It fades out between these grades, and
/// is at most this share of the floor that it opens on, or this many cells.
const BAY_M: f32 = 150.0;
const BAY_GRADES: [f32; 2] = [0.4, 0.08];
const BAY_FLOOR_SHARE: f32 = 0.7;
const MAX_BAY_CELLS: f32 = 0.55;

/// A gully that ends on a floor lays a fan of this radius for each `√area_km2`, and at most this many cells.
const FAN_M: f32 = 600.0;
const MAX_FAN_CELLS: f32 = 2.5;
/// This share of a lake's tributaries build a delta, at this share of a fan's grade. The rest are drowned,
/// for this many times the half width of their embayment.
const DELTA_CHANCE: f32 = 0.25;
const DELTA_GRADE_SHARE: f32 = 0.15;
const INLET_BAYS: f32 = 2.5;

/// Lakes for each km of river at `erosion.lakes` = 1, on rivers of these areas and no steeper than this.
const LAKES_PER_KM: f32 = 0.02;
const LAKE_AREAS_KM2: [f32; 2] = [0.8, 3000.0];
const MAX_LAKE_GRADE: f32 = 0.12;
/// With less than this share of the usual runoff, a lake would dry up.
const MIN_LAKE_RUNOFF: f32 = 0.2;
/// A lake's length in reaches, and its half width as a share of that length.
const LAKE_REACHES: [f32; 2] = [2.0, 5.5];
const LAKE_WIDTH_SHARE: [f32; 2] = [0.07, 0.17];
const MAX_LAKE_HALF_WIDTH_M: f32 = 1500.0;
/// Its width goes with this power of the area, up its side valleys.
const LAKE_WIDTH_EXPONENT: f32 = 0.2;
/// The reaches between a lake and the next one upstream.
const LAKE_GAP_REACHES: f32 = 3.0;
/// Lakes lie at least this far above the datum.
const MIN_LAKE_HEIGHT_M: f32 = 8.0;
/// Above a lake, a stream is this many times as steep until it has regained its height.
const STEEPENING: f32 = 1.6;
/// No stream is steeper than this share of the hillsides, so that each has a valley.
const MAX_GRADE_SHARE: f32 = 0.7;

/// Where a cell of a stream drains to.
#[derive(Clone, Copy)]
pub(super) enum Outlet {
    /// An earlier cell of the list.
    Cell(usize),
    /// A node of an older stream, which may be in a lake.
    Stream { node: Node, is_lake: bool },
    /// Nowhere: this cell is the last. It lies in the ocean, or on a valley floor.
    None,
}

/// One cell of a stream.
#[derive(Clone, Copy)]
pub(super) struct StreamCell {
    /// Its index in the raster.
    pub(super) index: usize,
    /// In cells.
    pub(super) place: Vec2,
    pub(super) height_m: f32,
    /// The stream cuts no lower than this.
    pub(super) basement_m: f32,
    pub(super) area_km2: f32,
    pub(super) water_km2: f32,
    pub(super) outlet: Outlet,
}

/// A lake that reaches up a stream.
#[derive(Clone, Copy)]
struct Lake {
    /// Reaches from its outlet.
    distance: f32,
    length: f32,
    half_width_m: f32,
    outlet_km2: f32,
}

pub(super) struct Streams<'a> {
    pub(super) parameters: &'a Parameters,
    pub(super) rock: &'a Rock,
    pub(super) locale: &'a Locale,
    pub(super) cell_m: f32,
    pub(super) seed: u64,
}

/// What is known of a cell once the stream below it has been laid out.
#[derive(Clone, Copy)]
struct Laid {
    node: Node,
    /// The height that the solve gave it.
    solved_m: f32,
    lake: Option<Lake>,
    mouth: Mouth,
}

/// How a cell lies on its stream.
#[derive(Clone, Copy)]
struct Course {
    /// It is the main source of the cell below, and no tributary.
    is_main: bool,
    /// No cell drains to it.
    is_head: bool,
    joins_lake: bool,
    /// A dry lake that starts here.
    playa: Option<Lake>,
}

impl Lake {
    fn holds_water(&self) -> bool {
        self.distance <= self.length
    }

    /// A lake tapers to its outlet and its inlet, and is narrower up its side valleys.
    fn half_width_m(&self, distance: f32, area_km2: f32) -> f32 {
        let along = distance / (self.length + 0.5);
        self.half_width_m
            * power(area_km2 / self.outlet_km2, LAKE_WIDTH_EXPONENT)
            * 2.0
            * max(along * (1.0 - along), 0.0).sqrt()
    }
}

impl Streams<'_> {
    /// `cells` run from the mouths upstream.
    pub(super) fn reaches(&self, cells: &[StreamCell], playas: &Playas) -> Vec<Reach> {
        let main_donors = main_donors(cells);
        let mut laid: Vec<Laid> = Vec::with_capacity(cells.len());
        let mut reaches = Vec::with_capacity(cells.len());
        for (i, (cell, node)) in cells.iter().zip(smoothed_nodes(cells, &main_donors)).enumerate() {
            let bare =
                |node: Node| Laid { node, solved_m: node.level_m, lake: None, mouth: Mouth::default() };
            let (below, is_main, is_lake) = match cell.outlet {
                Outlet::Cell(next) => (
                    laid[next],
                    main_donors[next] == Some(i),
                    laid[next].lake.is_some_and(|lake| lake.holds_water()),
                ),
                Outlet::Stream { node, is_lake } => (bare(node), false, is_lake),
                Outlet::None => {
                    laid.push(self.last(cell, node));
                    continue;
                }
            };
            let playa = playas.starting_in(cell.index).map(|playa| Lake {
                distance: 1.0,
                length: playa.length,
                half_width_m: playa.half_width * self.cell_m,
                outlet_km2: below.node.area_km2,
            });
            let course = Course { is_main, is_head: main_donors[i].is_none(), joins_lake: is_lake, playa };
            let (here, reach) = self.lay(cell, node, below, course);
            laid.push(here);
            reach.push_onto(&mut reaches, self.cell_m);
        }
        reaches
    }

    /// A cell that drains nowhere. On a valley floor, it is the apex of a fan.
    fn last(&self, cell: &StreamCell, mut node: Node) -> Laid {
        let mut mouth = Mouth::default();
        if cell.height_m > DATUM_M {
            let grade = slope(self.rock.hillside[cell.index], self.rock.uplift[cell.index], node.area_km2);
            mouth.grade = min(FAN_GRADE_SHARE * grade, fan_grade(node.area_km2));
            mouth.bay_m = self.bay_m(cell.index, node.area_km2, MAX_BAY_CELLS * self.cell_m);
            node.level_m += mouth.grade * min(FAN_M * node.area_km2.sqrt(), MAX_FAN_CELLS * self.cell_m);
            node.floor_m = mouth.bay_m;
        }
        Laid { node, solved_m: cell.height_m, lake: None, mouth }
    }

    /// The reach from a cell down to `below`.
    fn lay(
        &self,
        cell: &StreamCell,
        mut node: Node,
        below: Laid,
        Course { is_main, is_head, joins_lake, playa }: Course,
    ) -> (Laid, Reach) {
        let (seed, mut end, mut mouth) = (derive_seed(self.seed, cell.index as u64), below.node, below.mouth);
        node.area_km2 = min(node.area_km2, end.area_km2);
        let grade = slope(self.rock.hillside[cell.index], self.rock.uplift[cell.index], node.area_km2);
        let glaciated = self.locale.shares.at(Province::Glaciated, cell.index);
        let trough_m = glaciers::trough_m(glaciated, node.area_km2, is_head);
        node.floor_m = max(self.floor_m(cell.index, node.area_km2, grade), trough_m);
        let (chord, fan_grade) =
            (end.place - node.place, min(FAN_GRADE_SHARE * grade, fan_grade(node.area_km2)));
        if !is_main {
            // A tributary keeps its own size and direction up to the junction.
            let is_small = end.area_km2 > TRIBUTARY_AREAS * node.area_km2;
            let heading = (chord.normalize_or_zero() + JUNCTION_BEND * end.heading).normalize_or(end.heading);
            if is_small {
                let distance_m =
                    max(max(end.floor_m, mouth.distance_m), (chord.length() - 2.0) * self.cell_m);
                let bay_m = self.bay_m(cell.index, node.area_km2, BAY_FLOOR_SHARE * distance_m);
                let (distance_m, grade) = match joins_lake {
                    true if signed_random(seed, 13) > DELTA_CHANCE * 2.0 - 1.0 => {
                        (distance_m + INLET_BAYS * bay_m, 0.0)
                    }
                    true => (distance_m, DELTA_GRADE_SHARE * fan_grade),
                    false => (distance_m + bay_m, fan_grade),
                };
                mouth = Mouth { distance_m, grade, bay_m };
                (end.area_km2, end.floor_m) = (node.area_km2, node.floor_m);
            }
            (end.heading, end.water_km2) = (heading, node.water_km2);
        }
        let length_m = max(chord.length() * self.cell_m, f32::EPSILON);
        let own_share = saturate(1.0 - mouth.distance_m / length_m);
        let regained_m = own_share
            * min(
                STEEPENING * (cell.height_m - below.solved_m),
                MAX_GRADE_SHARE * self.rock.hillside[cell.index] * length_m,
            );
        let least_fall_m = lerp(mouth.grade, fan_grade, own_share) * length_m;
        node.level_m = end.level_m + max(min(cell.height_m - end.level_m, regained_m), least_fall_m);
        node.level_m = max(node.level_m, cell.basement_m);
        let laid_grade = (node.level_m - end.level_m) / length_m;
        node.floor_m = min(node.floor_m, self.floor_m(cell.index, node.area_km2, laid_grade));
        node.floor_m = min(node.floor_m, MAX_WIDENING * end.floor_m + FLOOR_M * node.area_km2.sqrt());
        node.floor_m = max(max(node.floor_m, trough_m), mouth.moved_upstream(length_m).floor_m());

        let lake = match below.lake {
            _ if playa.is_some() => playa,
            Some(lake) if lake.distance < lake.length + LAKE_GAP_REACHES => {
                Some(Lake { distance: lake.distance + if is_main { 1.0 } else { 2.0 }, ..lake })
            }
            _ => self.new_lake(seed, &end, grade).filter(|_| is_main && mouth.distance_m < -length_m),
        };
        let water = lake.filter(Lake::holds_water);
        if let Some(lake) = water {
            (node.level_m, mouth) = (end.level_m, Mouth::default());
            [node.floor_m, end.floor_m] =
                [0.0, 1.0].map(|down| lake.half_width_m(lake.distance - down, node.area_km2));
        }
        let reach = Reach {
            ends: [node, end],
            mouth,
            id: seed as u32,
            is_lake: water.is_some() || mouth.is_drowned(&[node, end]),
            is_held: false,
        };
        (Laid { node, solved_m: cell.height_m, lake, mouth: mouth.moved_upstream(length_m) }, reach)
    }

    /// The half width of the embayment at the mouth of a stream, up to `most_m`.
    fn bay_m(&self, index: usize, area_km2: f32, most_m: f32) -> f32 {
        let grade = slope(self.rock.hillside[index], self.rock.uplift[index], area_km2);
        min(BAY_M * area_km2.sqrt() * smoothstep_over(BAY_GRADES, grade), most_m)
    }

    fn floor_m(&self, index: usize, area_km2: f32, grade: f32) -> f32 {
        floor_m(self.rock.alluvium[index], area_km2, grade)
    }

    /// Perhaps a lake whose outlet is this node.
    fn new_lake(&self, seed: u64, outlet: &Node, grade: f32) -> Option<Lake> {
        let chance = self.parameters.lakes * self.parameters.lakes * LAKES_PER_KM * self.cell_m / 1000.0;
        let is_fit = (LAKE_AREAS_KM2[0]..LAKE_AREAS_KM2[1]).contains(&outlet.area_km2)
            && outlet.water_km2 >= max(MIN_LAKE_RUNOFF * outlet.area_km2, LAKE_AREAS_KM2[0])
            && grade < MAX_LAKE_GRADE
            && outlet.level_m > DATUM_M + MIN_LAKE_HEIGHT_M;
        (is_fit && (unit_interval(derive_seed(seed, 10)) as f32) < chance).then(|| {
            let between = |[low, high]: [f32; 2], purpose: u64| {
                lerp(low, high, 0.5 + 0.5 * signed_random(seed, purpose))
            };
            let length = between(LAKE_REACHES, 11);
            let half_width_m =
                min(between(LAKE_WIDTH_SHARE, 12) * length * self.cell_m, MAX_LAKE_HALF_WIDTH_M);
            Lake { distance: 1.0, length, half_width_m, outlet_km2: outlet.area_km2 }
        })
    }
}

/// The half width of a stream's flood plain. `alluvium` runs from 0 to 1.
pub(super) fn floor_m(alluvium: f32, area_km2: f32, grade: f32) -> f32 {
    let [least, most] = FLOOR_BY_ALLUVIUM;
    let by_alluvium =
        least * power(most / least, saturate((alluvium - LEAST_ALLUVIUM) / (1.0 - LEAST_ALLUVIUM)));
    let by_grade = 1.0 - smoothstep_over(FLOOR_GRADES, grade);
    FLOOR_M * power(area_km2, FLOOR_EXPONENT) * by_alluvium * by_grade
}

/// For each cell, the one that brings it the most water.
pub(super) fn main_donors(cells: &[StreamCell]) -> Vec<Option<usize>> {
    let mut donors: Vec<Option<usize>> = vec![None; cells.len()];
    for (i, cell) in cells.iter().enumerate() {
        if let Outlet::Cell(next) = cell.outlet
            && donors[next].is_none_or(|other| cells[other].area_km2 < cell.area_km2)
        {
            donors[next] = Some(i);
        }
    }
    donors
}

/// Draws each place toward its neighbours along the stream, which takes out the lattice's steps.
pub(super) fn smoothed_nodes(cells: &[StreamCell], main_donors: &[Option<usize>]) -> Vec<Node> {
    let neighbours = |places: &[Vec2], i: usize| {
        let below = match cells[i].outlet {
            Outlet::Cell(next) => places[next],
            Outlet::Stream { node, .. } => node.place,
            Outlet::None => places[i],
        };
        (main_donors[i].map(|donor| places[donor]), below)
    };
    let rough: Vec<Vec2> = cells.iter().map(|cell| cell.place).collect();
    let smooth = |i: usize| match neighbours(&rough, i) {
        (Some(above), below) => 0.5 * rough[i] + 0.25 * (above + below),
        (None, _) => rough[i],
    };
    let places: Vec<Vec2> = (0..cells.len()).map(smooth).collect();
    let node = |(i, cell): (usize, &StreamCell)| {
        let (above, below) = neighbours(&places, i);
        let heading = (below - above.unwrap_or(places[i])).normalize_or(Vec2::X);
        Node {
            place: places[i],
            heading,
            level_m: cell.height_m,
            area_km2: cell.area_km2,
            water_km2: cell.water_km2,
            floor_m: 0.0,
            girth: 1.0,
        }
    };
    cells.iter().enumerate().map(node).collect()
}
