//! Binary glTF 2.0.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::part::{Material, Object, Part, Picture};

// glTF's codes for component types, buffer targets and samplers.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;
const LINEAR: u32 = 9729;
const TRILINEAR: u32 = 9987;
const CLAMP_TO_EDGE: u32 = 33071;
const REPEAT: u32 = 10497;
const FILE_HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;
/// Chunks, and the arrays in them, start on multiples of this.
const ALIGNMENT_BYTES: usize = 4;

#[derive(Default)]
struct Document<'a> {
    /// glTF's top-level lists, by name. It allows no empty one.
    lists: BTreeMap<&'static str, Vec<Value>>,
    /// The arrays of the binary chunk, in order.
    arrays: Vec<&'a [u8]>,
    length: usize,
}

impl<'a> Document<'a> {
    /// Returns the item's index.
    fn add(&mut self, list: &'static str, item: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(item);
        list.len() - 1
    }

    fn add_view(&mut self, bytes: &'a [u8], mut view: Value) -> usize {
        (view["buffer"], view["byteOffset"], view["byteLength"]) =
            (0.into(), self.length.into(), bytes.len().into());
        self.arrays.push(bytes);
        self.length += bytes.len().next_multiple_of(ALIGNMENT_BYTES);
        self.add("bufferViews", view)
    }

    fn add_primitive(&mut self, part: &'a Part, material: Material<'a>) -> Value {
        let mut attributes = json!({});
        for (name, floats) in [
            ("POSITION", part.positions.as_flattened()),
            ("NORMAL", part.normals.as_flattened()),
            ("COLOR_0", part.colours.as_flattened()),
            ("COLOR_1", part.spare_colours.as_flattened()),
            ("TEXCOORD_0", part.uvs.as_flattened()),
            ("TEXCOORD_1", part.velocities.as_flattened()),
        ]
        .into_iter()
        .filter(|(_, floats)| !floats.is_empty())
        {
            let (view, count) = (
                self.add_view(bytemuck::cast_slice(floats), json!({"target": VERTEX_BUFFER})),
                part.positions.len(),
            );
            let kind = format!("VEC{}", floats.len() / count);
            let mut accessor =
                json!({"bufferView": view, "componentType": FLOAT, "count": count, "type": kind});
            if name == "POSITION" {
                [accessor["min"], accessor["max"]] = part.bounds().map(|corner| json!(corner));
            }
            attributes[name] = self.add("accessors", accessor).into();
        }
        let view = self.add_view(bytemuck::cast_slice(&part.indices), json!({"target": INDEX_BUFFER}));
        let indices = json!({"bufferView": view, "componentType": UNSIGNED_INT, "count": part.indices.len(), "type": "SCALAR"});
        json!({"attributes": attributes, "indices": self.add("accessors", indices), "material": self.add_material(material)})
    }

    fn add_material(&mut self, Material { name, base_colour, roughness, picture }: Material<'a>) -> usize {
        let mut material = json!({
            "name": name,
            "alphaMode": if base_colour[3] < 1.0 { "BLEND" } else { "OPAQUE" },
            "pbrMetallicRoughness": {"baseColorFactor": base_colour, "metallicFactor": 0, "roughnessFactor": roughness},
        });
        if let Some(Picture { png, repeats, alpha_cutoff }) = picture {
            let view = self.add_view(png, json!({}));
            let wrap = if repeats { REPEAT } else { CLAMP_TO_EDGE };
            let texture = json!({
                "source": self.add("images", json!({"name": name, "bufferView": view, "mimeType": "image/png"})),
                "sampler": self.add("samplers", json!({"magFilter": LINEAR, "minFilter": TRILINEAR, "wrapS": wrap, "wrapT": wrap})),
            });
            material["pbrMetallicRoughness"]["baseColorTexture"] =
                json!({"index": self.add("textures", texture)});
            if let Some(cutoff) = alpha_cutoff {
                (material["alphaMode"], material["alphaCutoff"], material["doubleSided"]) =
                    ("MASK".into(), cutoff.into(), true.into());
            }
        }
        self.add("materials", material)
    }
}

pub(super) fn write(objects: &[Object], out: &mut dyn Write) -> io::Result<()> {
    let mut document = Document::default();
    let mut nodes = Vec::new();
    for Object { name, parts } in objects {
        let primitives: Vec<_> =
            parts.iter().map(|&(part, material)| document.add_primitive(part, material)).collect();
        let mesh = document.add("meshes", json!({"name": name, "primitives": primitives}));
        nodes.push(document.add("nodes", json!({"name": name, "mesh": mesh})));
    }
    if nodes.is_empty() {
        // Some importers refuse a scene with no node.
        nodes.push(document.add("nodes", json!({"name": "Empty"})));
    } else {
        document.add("buffers", json!({"byteLength": document.length}));
    }
    document.add("scenes", json!({"nodes": nodes}));
    let mut header = json!(document.lists);
    (header["asset"], header["scene"]) = (json!({"version": "2.0", "generator": "Farhills"}), 0.into());
    let mut header = serde_json::to_vec(&header)?;
    header.resize(header.len().next_multiple_of(ALIGNMENT_BYTES), b' ');

    let length = |bytes: usize| {
        u32::try_from(bytes)
            .map(u32::to_le_bytes)
            .map_err(|_| io::Error::other("a GLB file holds at most 4 GB"))
    };
    let chunks = if document.length > 0 { 2 } else { 1 };
    let total = length(FILE_HEADER_BYTES + chunks * CHUNK_HEADER_BYTES + header.len() + document.length)?;
    out.write_all([*b"glTF", 2u32.to_le_bytes(), total, length(header.len())?, *b"JSON"].as_flattened())?;
    out.write_all(&header)?;
    if document.length > 0 {
        out.write_all([length(document.length)?, *b"BIN\0"].as_flattened())?;
    }
    document.arrays.iter().try_for_each(|bytes| {
        out.write_all(bytes)?;
        out.write_all(&[0; ALIGNMENT_BYTES][..bytes.len().next_multiple_of(ALIGNMENT_BYTES) - bytes.len()])
    })
}
