//! Drawn roads, as ribbons that lie on the exported ground. Like a decal, each is cut along the creases of the
//! ground's triangles, so that none comes through it.

use std::collections::HashMap;

use glam::{DVec2, DVec4, Vec3, Vec4Swizzles};

use super::part::Part;
use crate::ecology::gravel_colour;
use crate::erosion::CentrePoint;
use crate::export::{features::lines, ground::Ground};
use crate::terrain::{Cancel, Cancelled};
use crate::world::Tool;

const SPACING_CELLS: f64 = 2.0;
/// A finer grid shows the road's own level bed, so it is cut at no more than about this many creases each way.
const MAX_CUTS: f64 = 8.0;
/// A road lies this far over the ground, so that a depth buffer can tell them apart.
const LIFT_M: f32 = 0.06;
const LIFT_CELLS: f32 = 0.005;
/// Corners within this many steps of a metre, and of a road's width, are one vertex.
const WELD_STEPS: f64 = 1024.0;

/// x and z from the area's north-west sample, then u and v. Polygons of them are convex.
type Corner = DVec4;

/// Texture coordinates run from 0 to 1 across a road, and count its widths along it.
pub(super) fn ribbons(ground: &Ground, cancel: &Cancel) -> Result<Part, Cancelled> {
    let (origin, cell_m) = (DVec2::from(ground.area.origin()), ground.area.cell());
    let (mut part, mut places, mut numbers) = (Part::default(), Vec::new(), HashMap::new());
    for quad in lines::drawn(ground, Tool::Road, SPACING_CELLS).iter().flat_map(|road| quads(road, origin)) {
        cancel.check()?;
        let step_m = cell_m * (quad[0].xy().distance(quad[2].xy()) / cell_m / MAX_CUTS).ceil().max(1.0);
        let pieces = ground.crease_normals().into_iter().fold(vec![quad.to_vec()], |pieces, normal| {
            pieces.into_iter().flat_map(|piece| sliced(piece, normal / step_m)).collect()
        });
        for piece in pieces {
            let number = |corner: &Corner| {
                *numbers.entry((corner * WELD_STEPS).round().as_i64vec4()).or_insert_with(|| {
                    places.push(origin + corner.xy());
                    part.uvs.push(corner.zw().as_vec2().into());
                    places.len() as u32 - 1
                })
            };
            let corners: Vec<u32> = piece.iter().map(number).collect();
            let fan = corners.windows(2).skip(1).map(|side| [corners[0], side[0], side[1]]);
            part.indices.extend(fan.filter(|[a, b, c]| a != b && b != c && c != a).flatten());
        }
    }
    let (colour, lift_m) =
        (gravel_colour(&ground.terrain.world().palette), LIFT_M + LIFT_CELLS * cell_m as f32);
    for (place, footing) in places.iter().zip(ground.footings(&places, cancel)?) {
        let [x, z] = (place - origin).as_vec2().into();
        part.add_vertex([x, footing.surface_m + lift_m, z], [0.0; 3], colour.into());
    }
    part.normals = smooth_normals(&part);
    Ok(part)
}

/// One between each two points of a road, anticlockwise from above.
fn quads(road: &[CentrePoint], origin: DVec2) -> Vec<[Corner; 4]> {
    let mut along_m = 0.0;
    let section = |(k, point): (usize, &CentrePoint)| {
        let (before, after) = (road[k.saturating_sub(1)].place, road[(k + 1).min(road.len() - 1)].place);
        let heading = (point.place - before).normalize_or_zero() + (after - point.place).normalize_or_zero();
        let (right, width_m) = (heading.normalize_or(DVec2::X).perp(), f64::from(point.width_m));
        along_m += point.place.distance(before);
        [0.0, 1.0]
            .map(|u| (point.place - origin + right * (u - 0.5) * width_m).extend(u).extend(along_m / width_m))
    };
    let sections: Vec<_> = road.iter().enumerate().map(section).collect();
    sections.windows(2).map(|ends| [ends[0][0], ends[0][1], ends[1][1], ends[1][0]]).collect()
}

/// Cuts a polygon wherever its place, dotted with `per_m`, is a whole number.
fn sliced(mut rest: Vec<Corner>, per_m: DVec2) -> Vec<Vec<Corner>> {
    let level = |corner: &Corner| corner.xy().dot(per_m);
    let [low, high] =
        [f64::min, f64::max].map(|extreme| rest.iter().map(level).reduce(extreme).unwrap_or_default());
    let mut slices = Vec::new();
    for cut in (low.floor() as i64 + 1..high.ceil() as i64).map(|cut| cut as f64) {
        let mut sides = [Vec::new(), Vec::new()];
        for (from, to) in rest.iter().zip(rest.iter().cycle().skip(1)) {
            let [start, end] = [from, to].map(|corner| level(corner) - cut);
            sides[usize::from(start > 0.0)].push(*from);
            if (start > 0.0) != (end > 0.0) {
                sides.iter_mut().for_each(|side| side.push(from.lerp(*to, start / (start - end))));
            }
        }
        let [before, after] = sides;
        slices.push(before);
        rest = after;
    }
    slices.push(rest);
    slices
}

fn smooth_normals(part: &Part) -> Vec<[f32; 3]> {
    let mut sums = vec![Vec3::ZERO; part.positions.len()];
    for triangle in part.triangles() {
        let [a, b, c] = triangle.map(|index| Vec3::from(part.positions[index]));
        triangle.into_iter().for_each(|index| sums[index] += (b - a).cross(c - a));
    }
    sums.into_iter().map(|sum| sum.normalize_or(Vec3::Y).into()).collect()
}
