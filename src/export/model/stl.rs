//! Binary STL of a closed solid: the land, four walls and a flat base.

use std::io::{self, Write};

use glam::Vec3;

use super::part::Part;
use crate::export::print::PrintScale;

/// `ground` is a height field whose only open edges lie on its rectangular border.
/// The base lies under `lowest_m`, which tiles share so that their pieces meet.
/// Printers want z up, so the solid has x east, y north, and its south-west corner at zero.
pub(super) fn write(ground: &Part, lowest_m: f32, scale: PrintScale, out: &mut dyn Write) -> io::Result<()> {
    let [min, max] = ground.bounds();
    let mm_per_m = Vec3::splat(scale.across_mm_per_m).with_z(scale.up_mm_per_m);
    let place =
        |[x, y, z]: [f32; 3]| Vec3::new(x, max[2] - z, y - lowest_m) * mm_per_m + Vec3::Z * scale.base_mm;
    let tops = || ground.triangles().map(|triangle| triangle.map(|index| ground.positions[index]));
    let on_border = |[a, b]: &[[f32; 3]; 2]| {
        [0, 2].into_iter().any(|axis| a[axis] == b[axis] && (a[axis] == min[axis] || a[axis] == max[axis]))
    };
    let border: Vec<_> = tops().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).filter(on_border).collect();

    let middle = Vec3::new(max[0] / 2.0, max[2] / 2.0, 0.0) * mm_per_m;
    let walls_and_base = border.iter().flat_map(|edge| {
        let [a, b] = edge.map(place);
        let (under_a, under_b) = (a.with_z(0.0), b.with_z(0.0));
        [[b, a, under_a], [b, under_a, under_b], [under_b, under_a, middle]]
    });

    write!(out, "{:<80}", "Farhills terrain")?;
    out.write_all(&((ground.indices.len() / 3 + 3 * border.len()) as u32).to_le_bytes())?;
    for [a, b, c] in tops().map(|corners| corners.map(place)).chain(walls_and_base) {
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let facet = [normal, a, b, c].map(|vector| vector.to_array().map(f32::to_le_bytes));
        out.write_all(facet.as_flattened().as_flattened())?;
        out.write_all(&[0, 0])?;
    }
    Ok(())
}
