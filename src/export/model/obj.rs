//! Wavefront OBJ, with the widely read extension that puts a colour after each position, and its materials.

use std::io::{self, Write};
use std::path::Path;

use super::part::Object;
use crate::world::Colour;

fn name_of(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// Each object has one part.
pub(super) fn write(objects: &[Object], materials: &Path, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Farhills terrain. Metres; x east, y up, z south.\nmtllib {}", name_of(materials))?;
    let mut first_vertex = 1;
    for (part, material) in objects.iter().flat_map(|object| &object.parts) {
        writeln!(out, "o {0}\nusemtl {0}", material.name)?;
        for ([x, y, z], colour) in part.positions.iter().zip(&part.colours) {
            let [red, green, blue] = Colour::from_linear(*colour).0.map(|code| f32::from(code) / 255.0);
            writeln!(out, "v {x} {y} {z} {red:.3} {green:.3} {blue:.3}")?;
        }
        for [u, v] in &part.uvs {
            // OBJ counts from the bottom of the picture.
            writeln!(out, "vt {u:.6} {:.6}", 1.0 - v)?;
        }
        for [x, y, z] in &part.normals {
            writeln!(out, "vn {x:.4} {y:.4} {z:.4}")?;
        }
        for triangle in part.triangles() {
            let [a, b, c] = triangle.map(|index| first_vertex + index);
            writeln!(out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}")?;
        }
        first_vertex += part.positions.len();
    }
    Ok(())
}

/// The MTL file. A material without a picture gets the mean of its vertex colours, for readers that ignore those.
pub(super) fn write_materials(objects: &[Object], picture: &Path, out: &mut dyn Write) -> io::Result<()> {
    for (part, material) in objects.iter().flat_map(|object| &object.parts) {
        writeln!(out, "newmtl {}\nKs 0 0 0\nd {}", material.name, material.base_colour[3])?;
        if material.picture.is_some() {
            writeln!(out, "Kd 1 1 1\nmap_Kd {}", name_of(picture))?;
        } else {
            let sum =
                |channel: usize| part.colours.iter().map(|colour| f64::from(colour[channel])).sum::<f64>();
            let [red, green, blue] = [0, 1, 2].map(|channel| sum(channel) / part.colours.len() as f64);
            writeln!(out, "Kd {red:.4} {green:.4} {blue:.4}")?;
        }
    }
    Ok(())
}
