//! Binary glTF 2.0.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::part::{Model, Part};

// glTF's codes for component types and buffer targets.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const FILE_HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;

// PBR material factors, from 0 to 1.
const GROUND_ROUGHNESS: f32 = 0.95;
const WATER_ROUGHNESS: f32 = 0.08;
const WATER_OPACITY: f32 = 0.8;

/// The arrays of the binary chunk, in order, with their descriptions.
#[derive(Default)]
struct Arrays<'a> {
    bytes: Vec<&'a [u8]>,
    length: usize,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl<'a> Arrays<'a> {
    fn add(&mut self, bytes: &'a [u8], target: u32, mut accessor: Value) -> usize {
        accessor["bufferView"] = self.views.len().into();
        self.views.push(
            json!({"buffer": 0, "byteOffset": self.length, "byteLength": bytes.len(), "target": target}),
        );
        self.accessors.push(accessor);
        self.bytes.push(bytes);
        self.length += bytes.len();
        self.accessors.len() - 1
    }

    fn add_vectors(&mut self, vectors: &'a [[f32; 3]]) -> usize {
        let accessor = json!({"componentType": FLOAT, "count": vectors.len(), "type": "VEC3"});
        self.add(bytemuck::cast_slice(vectors), VERTEX_BUFFER, accessor)
    }

    fn add_primitive(&mut self, part: &'a Part, material: usize) -> Value {
        let positions = self.add_vectors(&part.positions);
        let [min, max] = part.bounds();
        self.accessors[positions]["min"] = json!(min);
        self.accessors[positions]["max"] = json!(max);
        let indices = json!({"componentType": UNSIGNED_INT, "count": part.indices.len(), "type": "SCALAR"});
        json!({
            "attributes": {
                "POSITION": positions,
                "NORMAL": self.add_vectors(&part.normals),
                "COLOR_0": self.add_vectors(&part.colours),
            },
            "indices": self.add(bytemuck::cast_slice(&part.indices), INDEX_BUFFER, indices),
            "material": material,
        })
    }
}

fn material(name: &str, roughness: f32, opacity: f32) -> Value {
    json!({
        "name": name,
        "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
        "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, opacity], "metallicFactor": 0, "roughnessFactor": roughness},
    })
}

pub(super) fn write(model: &Model, out: &mut impl Write) -> io::Result<()> {
    let mut arrays = Arrays::default();
    let (mut nodes, mut meshes, mut materials) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (name, part)) in model.parts().enumerate() {
        nodes.push(json!({"name": name, "mesh": index}));
        meshes.push(json!({"name": name, "primitives": [arrays.add_primitive(part, index)]}));
        materials.push(if name == Model::WATER {
            material(name, WATER_ROUGHNESS, WATER_OPACITY)
        } else {
            material(name, GROUND_ROUGHNESS, 1.0)
        });
    }
    let mut header = serde_json::to_vec(&json!({
        "asset": {"version": "2.0", "generator": "Farhills"},
        "scene": 0,
        "scenes": [{"nodes": (0..nodes.len()).collect::<Vec<_>>()}],
        "nodes": nodes,
        "meshes": meshes,
        "materials": materials,
        "accessors": arrays.accessors,
        "bufferViews": arrays.views,
        "buffers": [{"byteLength": arrays.length}],
    }))?;
    header.resize(header.len().next_multiple_of(4), b' ');

    let length = |bytes: usize| {
        u32::try_from(bytes)
            .map(u32::to_le_bytes)
            .map_err(|_| io::Error::other("a GLB file holds at most 4 GB"))
    };
    let total = length(FILE_HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + header.len() + arrays.length)?;
    out.write_all([*b"glTF", 2u32.to_le_bytes(), total, length(header.len())?, *b"JSON"].as_flattened())?;
    out.write_all(&header)?;
    out.write_all([length(arrays.length)?, *b"BIN\0"].as_flattened())?;
    arrays.bytes.iter().try_for_each(|bytes| out.write_all(bytes))
}
