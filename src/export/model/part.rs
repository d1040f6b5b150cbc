//! The triangle meshes that the mesh formats write.

pub(super) struct Model {
    pub(super) ground: Part,
    pub(super) water: Part,
}

impl Model {
    pub(super) const WATER: &str = "Water";

    /// The parts that have any triangles, with their names.
    pub(super) fn parts(&self) -> impl Iterator<Item = (&'static str, &Part)> {
        [("Terrain", &self.ground), (Self::WATER, &self.water)]
            .into_iter()
            .filter(|(_, part)| !part.indices.is_empty())
    }
}

/// Triangles, counter-clockwise from outside. x and z count from the region's north-west sample.
#[derive(Default)]
pub(super) struct Part {
    pub(super) positions: Vec<[f32; 3]>,
    pub(super) normals: Vec<[f32; 3]>,
    /// Linear RGB.
    pub(super) colours: Vec<[f32; 3]>,
    pub(super) indices: Vec<u32>,
}

impl Part {
    pub(super) fn add_vertex(&mut self, position: [f32; 3], normal: [f32; 3], colour: [f32; 3]) -> u32 {
        self.positions.push(position);
        self.normals.push(normal);
        self.colours.push(colour.map(|part| part.clamp(0.0, 1.0)));
        self.positions.len() as u32 - 1
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.indices.as_chunks().0.iter().map(|triangle| triangle.map(|index| index as usize))
    }

    /// The lowest and highest corner.
    pub(super) fn bounds(&self) -> [[f32; 3]; 2] {
        let widen = |[min, max]: [[f32; 3]; 2], point: &[f32; 3]| {
            [
                [0, 1, 2].map(|axis| min[axis].min(point[axis])),
                [0, 1, 2].map(|axis| max[axis].max(point[axis])),
            ]
        };
        self.positions.iter().fold([[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]], widen)
    }
}
