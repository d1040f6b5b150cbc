//! The triangle meshes and materials that the mesh formats write.

use crate::terrain::Grid;

/// A named mesh, with a part for each of its materials.
pub(super) struct Object<'a> {
    pub(super) name: &'a str,
    pub(super) parts: Vec<(&'a Part, Material<'a>)>,
}

/// Its factors run from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Material<'a> {
    pub(super) name: &'a str,
    /// Linear RGB, and opacity. It multiplies the picture and the vertex colours.
    pub(super) base_colour: [f32; 4],
    pub(super) roughness: f32,
    pub(super) picture: Option<Picture<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Picture<'a> {
    pub(super) png: &'a [u8],
    pub(super) repeats: bool,
    /// Where its alpha is less, the surface is cut away. Such a surface has two sides.
    pub(super) alpha_cutoff: Option<f32>,
}

impl<'a> Material<'a> {
    pub(super) fn matte(name: &'a str, picture: Option<Picture<'a>>) -> Self {
        Self { name, base_colour: [1.0; 4], roughness: 0.95, picture }
    }
}

impl<'a> Object<'a> {
    /// With one material, whose name it takes. None if it has no triangles.
    pub(super) fn of(part: &'a Part, material: Material<'a>) -> Option<Self> {
        (!part.indices.is_empty()).then(|| Self { name: material.name, parts: vec![(part, material)] })
    }
}

/// Triangles, counter-clockwise from outside. x and z count from the region's north-west sample.
#[derive(Default)]
pub(in crate::export) struct Part {
    pub(in crate::export) positions: Vec<[f32; 3]>,
    pub(super) normals: Vec<[f32; 3]>,
    /// Linear RGB.
    pub(super) colours: Vec<[f32; 3]>,
    /// The true colours, where a texture has made those white. This list and the next two may be empty.
    pub(super) spare_colours: Vec<[f32; 3]>,
    /// From the top left of the picture.
    pub(super) uvs: Vec<[f32; 2]>,
    /// Of water: to the east and the south, in m/s.
    pub(super) velocities: Vec<[f32; 2]>,
    pub(in crate::export) indices: Vec<u32>,
}

impl Part {
    pub(super) fn add_vertex(&mut self, position: [f32; 3], normal: [f32; 3], colour: [f32; 3]) -> u32 {
        self.positions.push(position);
        self.normals.push(normal);
        self.colours.push(colour.map(|part| part.clamp(0.0, 1.0)));
        self.positions.len() as u32 - 1
    }

    /// Lays a picture over it from above. The middle of the first pixel is at the north-west sample.
    pub(super) fn drape(&mut self, pixels: &Grid) {
        let along =
            |metres: f32, count: usize| ((f64::from(metres) / pixels.cell() + 0.5) / count as f64) as f32;
        let uv = |&[x, _, z]: &[f32; 3]| [along(x, pixels.width()), along(z, pixels.height())];
        self.uvs = self.positions.iter().map(uv).collect();
    }

    pub(super) fn append(&mut self, other: Self) {
        let first = self.positions.len() as u32;
        self.indices.extend(other.indices.iter().map(|index| first + index));
        self.positions.extend(other.positions);
        self.normals.extend(other.normals);
        self.colours.extend(other.colours);
        self.spare_colours.extend(other.spare_colours);
        self.uvs.extend(other.uvs);
        self.velocities.extend(other.velocities);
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
