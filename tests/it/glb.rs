//! Reads exported GLB files with the `gltf` crate.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::shell::Shell;

pub struct Primitive {
    pub positions: Vec<Vec3>,
    pub indices: Vec<usize>,
    /// The first and the second set of each. One that is absent is empty.
    pub uvs: [Vec<Vec2>; 2],
    pub colours: [Vec<Vec3>; 2],
    pub png: Option<Vec<u8>>,
}

/// Those of one named mesh.
pub fn primitives(shell: &Shell, file: &str, name: &str) -> Vec<Primitive> {
    let glb = gltf::Gltf::from_slice(&shell.bytes(file)).unwrap();
    let blob = glb.blob.as_deref().unwrap();
    let read = |primitive: gltf::Primitive| {
        let reader = primitive.reader(|_| Some(blob));
        assert!(reader.read_normals().unwrap().all(|normal| Vec3::from(normal).is_normalized()));
        let texture = primitive.material().pbr_metallic_roughness().base_color_texture();
        Primitive {
            positions: reader.read_positions().unwrap().map(Vec3::from).collect(),
            indices: reader.read_indices().unwrap().into_u32().map(|index| index as usize).collect(),
            uvs: [0, 1].map(|set| {
                reader.read_tex_coords(set).map_or(vec![], |uvs| uvs.into_f32().map(Vec2::from).collect())
            }),
            colours: [0, 1].map(|set| {
                reader
                    .read_colors(set)
                    .map_or(vec![], |colours| colours.into_rgb_f32().map(Vec3::from).collect())
            }),
            png: texture.map(|texture| match texture.texture().source().source() {
                gltf::image::Source::View { view, .. } => blob[view.offset()..][..view.length()].to_vec(),
                gltf::image::Source::Uri { uri, .. } => panic!("{file} needs {uri}"),
            }),
        }
    };
    glb.meshes().find(|mesh| mesh.name() == Some(name)).unwrap().primitives().map(read).collect()
}

pub fn mesh(shell: &Shell, file: &str, name: &str) -> Primitive {
    primitives(shell, file, name).remove(0)
}

impl Primitive {
    pub fn triangles(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.indices.as_chunks().0.iter().map(|corners| corners.map(|index| self.positions[index]))
    }

    /// Its highest surface over a place.
    pub fn top(&self, place: Vec2) -> Option<f32> {
        let height = |[a, b, c]: [Vec3; 3]| {
            let shares = glam::Mat2::from_cols((b - a).xz(), (c - a).xz()).inverse() * (place - a.xz());
            let is_over = shares.min_element() > -1e-4 && shares.element_sum() < 1.0001;
            is_over.then_some(a.y + shares.x * (b.y - a.y) + shares.y * (c.y - a.y))
        };
        self.triangles().filter_map(height).reduce(f32::max)
    }
}
