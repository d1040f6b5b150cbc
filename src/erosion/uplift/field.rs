//! The rasters of one tier over a window, and how they are blended and refined.

use crate::{
    erosion::window::Window,
    noise::{
        math::{ease, max},
        vectorised,
    },
};

/// What a [`Field`] holds for each cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Layer {
    /// The hillsides, in metres. They run on under a valley floor, so that its edge is crisp between cells.
    Rock,
    /// Flood plains and fans, in metres. It means something only near one.
    Floor,
    /// The signed distance to the edge of a valley floor, in metres: negative on it.
    Edge,
    /// How fast the rock rises, as the grade of a stream that drains 1 km².
    Uplift,
    /// How deep in a valley a cell lies, from 0 on an upland to 1.
    Valley,
    /// The drainage area, in km².
    Area,
    /// The slope, made greater where the rock is hard. It sets how rough the ground is between cells.
    Ruggedness,
    /// How far a drawn range has replaced the landforms, and how far any stroke has replaced a survey, from 0 to 1.
    Raised,
    Reshaped,
    /// The depth of a lake in a drawn valley, in metres.
    Depth,
    /// The signed distance to a lake's shore, in metres, less [`FAR_CELLS`]: so it is 0 with no lake near.
    Shore,
    /// The level of the nearest lake, in metres. It is copied and never mixed, so that a lake is level.
    LakeLevel,
}

impl Layer {
    const ALL: [Self; 12] = [
        Self::Rock,
        Self::Floor,
        Self::Edge,
        Self::Uplift,
        Self::Valley,
        Self::Area,
        Self::Ruggedness,
        Self::Raised,
        Self::Reshaped,
        Self::Depth,
        Self::Shore,
        Self::LakeLevel,
    ];
    /// Only the next tier reads the first two, and only samples the second two.
    pub(super) const FOR_TIERS: [Self; 2] = [Self::Uplift, Self::Valley];
    pub(super) const FOR_SAMPLES: [Self; 2] = [Self::Area, Self::Ruggedness];
    /// Most fields leave these empty, which stands for zeros.
    const OF_STROKES: [Self; 3] = [Self::Raised, Self::Reshaped, Self::Depth];
}

/// `Edge` and `Shore` are held within this many cells.
pub(super) const FAR_CELLS: f32 = 3.0;
/// A floor counts up to this many cells beyond its edge, and then falls away at this slope.
const FLOOR_MARGIN_CELLS: f32 = 0.5;
const FLOOR_FALL: f32 = 50.0;

/// The ground: the higher of the rock and the valley floor, in metres.
#[inline(always)]
pub(super) fn ground(rock: f32, floor: f32, edge: f32, cell_m: f32) -> f32 {
    max(rock, floor - FLOOR_FALL * max(edge - FLOOR_MARGIN_CELLS * cell_m, 0.0))
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    pub(super) window: Window,
    pub(super) layers: [Vec<f32>; Layer::ALL.len()],
}

impl std::ops::Index<Layer> for Field {
    type Output = Vec<f32>;

    fn index(&self, layer: Layer) -> &Vec<f32> {
        &self.layers[layer as usize]
    }
}

impl std::ops::IndexMut<Layer> for Field {
    fn index_mut(&mut self, layer: Layer) -> &mut Vec<f32> {
        &mut self.layers[layer as usize]
    }
}

impl Field {
    /// A field with no lakes, and zeros in the other layers but those left out.
    pub(super) fn zeroed(window: Window, left_out: &[Layer]) -> Self {
        let layer = |layer: Layer| match layer {
            Layer::Raised | Layer::Reshaped | Layer::Depth | Layer::Shore | Layer::LakeLevel => Vec::new(),
            _ if left_out.contains(&layer) => Vec::new(),
            _ => vec![0.0; window.len()],
        };
        Self { window, layers: Layer::ALL.map(layer) }
    }

    /// Most fields have none, and then leave the lakes' layers empty.
    pub(super) fn has_lakes(&self) -> bool {
        !self[Layer::Shore].is_empty()
    }

    /// Fills the lakes' layers, if they are empty.
    pub(super) fn make_room_for_lakes(&mut self) {
        let count = self.window.len();
        self[Layer::Shore].resize(count, 0.0);
        self[Layer::LakeLevel].resize(count, 0.0);
    }

    /// Sets one cell, unless the field leaves that layer out.
    pub(super) fn set(&mut self, layer: Layer, index: usize, value: f32) {
        if value != 0.0 && matches!(layer, Layer::Shore | Layer::LakeLevel) {
            self.make_room_for_lakes();
        } else if value != 0.0 && Layer::OF_STROKES.contains(&layer) {
            let count = self.window.len();
            self[layer].resize(count, 0.0);
        }
        self[layer].get_mut(index).into_iter().for_each(|cell| *cell = value);
    }

    /// [`ground`] in each cell. `cell_m` is that of the tier that drew the floors.
    pub(super) fn ground(&self, cell_m: f32) -> Vec<f32> {
        let cells = self[Layer::Rock].iter().zip(&self[Layer::Floor]).zip(&self[Layer::Edge]);
        cells.map(|((&rock, &floor), &edge)| ground(rock, floor, edge, cell_m)).collect()
    }

    pub(super) fn bytes(&self) -> usize {
        self.layers.iter().map(|layer| size_of_val(layer.as_slice())).sum()
    }

    /// The part of this that lies in a smaller window.
    pub(super) fn cropped(&self, window: Window) -> Self {
        let crop = |layer: Layer| {
            let starts = window.span(1).map(|j| self.window.index([window.corner[0], j]));
            let rows = starts.filter_map(|start| self[layer].get(start..start + window.size[0]));
            rows.collect::<Vec<_>>().concat()
        };
        let mut field = Self { window, layers: Layer::ALL.map(crop) };
        if field[Layer::Shore].iter().all(|&nearness| nearness == 0.0) {
            (field[Layer::Shore], field[Layer::LakeLevel]) = (Vec::new(), Vec::new());
        }
        for layer in Layer::OF_STROKES {
            if field[layer].iter().all(|&value| value == 0.0) {
                field[layer] = Vec::new();
            }
        }
        field
    }

    /// Adds a tile that lies over `place`, weighted so that it fades out across `2 * overlap` cells.
    #[inline(always)]
    pub(super) fn blend_in(&mut self, tile: &Self, place: Window, overlap: usize) {
        let shared = self.window.intersection(place);
        if shared.len() == 0 {
            return;
        }
        if tile.has_lakes() {
            self.make_room_for_lakes();
        }
        for layer in Layer::OF_STROKES.into_iter().filter(|&layer| !tile[layer].is_empty()) {
            let count = self.window.len();
            self[layer].resize(count, 0.0);
        }
        let [columns, rows] = [0, 1].map(|axis| {
            let weight = |cell: i64| {
                let inward = (cell - place.corner[axis]).min(place.span(axis).end - 1 - cell);
                ease((inward as f32 + 0.5) / (2 * overlap) as f32)
            };
            shared.span(axis).map(weight).collect::<Vec<f32>>()
        });
        for layer in Layer::ALL {
            if tile[layer].is_empty() || self[layer].is_empty() {
                continue;
            }
            for (j, &row_weight) in shared.span(1).zip(&rows) {
                let [to, from] = [self.window, place].map(|window| window.index([shared.corner[0], j]));
                let cells = self[layer][to..].iter_mut().zip(&tile[layer][from..]).zip(&columns);
                if layer == Layer::LakeLevel {
                    let owned = cells.filter(|(_, weight)| **weight > 0.5 && row_weight > 0.5);
                    owned.for_each(|((level, tile), _)| *level = *tile);
                } else {
                    for ((sum, tile), weight) in cells {
                        *sum += tile * (weight * row_weight);
                    }
                }
            }
        }
    }

    /// The window of the tier before that [`Self::refined`] needs. `window` has even corners and sides.
    pub(super) fn parent_window(window: Window) -> Window {
        Window { corner: window.corner.map(|cell| cell / 2), size: window.size.map(|cells| cells / 2) }
            .padded(2)
    }

    /// The layers that the next tier inherits, at half the cell.
    pub(super) fn refined(&self, window: Window) -> Self {
        let refine = |layer: Layer| {
            let taps = match layer {
                Layer::Area | Layer::Ruggedness => return Vec::new(),
                _ if self[layer].is_empty() => return Vec::new(),
                Layer::Rock => CATMULL_ROM,
                Layer::LakeLevel => NEAREST,
                _ => B_SPLINE,
            };
            vectorised!(double(&self[layer], self.window.size[0], window.size, taps))
        };
        Self { window, layers: Layer::ALL.map(refine) }
    }
}

/// The weights of four coarse cells, for the fine cell on the second of them and for the one after.
type Taps = [[f32; 4]; 2];
const CATMULL_ROM: Taps = [[0.0, 1.0, 0.0, 0.0], [-0.0625, 0.5625, 0.5625, -0.0625]];
const B_SPLINE: Taps = [[0.125, 0.75, 0.125, 0.0], [0.0, 0.5, 0.5, 0.0]];
const NEAREST: Taps = [[0.0, 1.0, 0.0, 0.0]; 2];

/// Subdivides heights over a [`Field::parent_window`] as [`Field::refined`] does the rock.
pub(super) fn refined_heights(coarse: &[f32], window: Window) -> Vec<f32> {
    vectorised!(double(coarse, Field::parent_window(window).size[0], window.size, CATMULL_ROM))
}

/// Subdivides `coarse`, which has a border of two cells.
#[inline(always)]
fn double(coarse: &[f32], coarse_width: usize, [width, height]: [usize; 2], taps: Taps) -> Vec<f32> {
    let dot =
        |[a, b, c, d]: [f32; 4], taps: [f32; 4]| (a * taps[0] + d * taps[3]) + (b * taps[1] + c * taps[2]);
    let mut wide = vec![0.0; coarse.len() / coarse_width * width];
    for (wide, row) in wide.chunks_exact_mut(width).zip(coarse.chunks_exact(coarse_width)) {
        let [a, b, c, d] = [1, 2, 3, 4].map(|start| &row[start..start + width / 2]);
        for (i, pair) in wide.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            let cells = [a[i], b[i], c[i], d[i]];
            *pair = [dot(cells, taps[0]), dot(cells, taps[1])];
        }
    }
    let mut fine = vec![0.0; width * height];
    for (j, row) in fine.chunks_exact_mut(width).enumerate() {
        let [a, b, c, d] = [1, 2, 3, 4].map(|row| &wide[(j / 2 + row) * width..][..width]);
        for (i, value) in row.iter_mut().enumerate() {
            *value = dot([a[i], b[i], c[i], d[i]], taps[j % 2]);
        }
    }
    fine
}
