//! Wavefront OBJ, with the widely read extension that puts a colour after each position.

use std::io::{self, Write};

use super::part::Model;
use crate::world::Colour;

pub(super) fn write(model: &Model, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "# Farhills terrain. Metres; x east, y up, z south.")?;
    let mut first_vertex = 1;
    for (name, part) in model.parts() {
        writeln!(out, "o {name}")?;
        for ([x, y, z], colour) in part.positions.iter().zip(&part.colours) {
            let [red, green, blue] = Colour::from_linear(*colour).0.map(|code| f32::from(code) / 255.0);
            writeln!(out, "v {x} {y} {z} {red:.3} {green:.3} {blue:.3}")?;
        }
        for [x, y, z] in &part.normals {
            writeln!(out, "vn {x:.4} {y:.4} {z:.4}")?;
        }
        for triangle in part.triangles() {
            let [a, b, c] = triangle.map(|index| first_vertex + index);
            writeln!(out, "f {a}//{a} {b}//{b} {c}//{c}")?;
        }
        first_vertex += part.positions.len();
    }
    Ok(())
}
