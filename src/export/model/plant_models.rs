//! The models of plants as GLB files. Each stands on the origin, is 1 m tall, and is in its summer leaves.

use std::collections::{BTreeMap, HashMap};
use std::io;

use glam::{Vec3, Vec4, Vec4Swizzles, vec3};
use rayon::prelude::*;

use super::glb;
use super::part::{Material, Object, Part, Picture};
use crate::ecology::PlantKind;
use crate::flora::catalogue::models_of;
use crate::flora::impostors::{ALPHA_CUTOFF, IMPOSTOR_CENTRE, IMPOSTOR_HALF_HEIGHT, IMPOSTOR_VIEWS};
use crate::flora::model::{Model, ModelVertex};
use crate::flora::{FloraBitmaps, MODELS};
use crate::textures::{Bitmap, patterns};
use crate::world::{Colour, World};

/// What the renderer multiplies the leaves of an average plant by.
const LEAF_TINT: Vec3 = vec3(1.2, 1.02, 1.05);
/// A boulder's dark grey model is multiplied by the colour of bare rock, and by this.
const BOULDER_BRIGHTNESS: f32 = 2.0;
/// The middle of a crown keeps this share of its colour. An engine's shadows do the rest.
const DEEPEST_SHADE: f32 = 0.55;
/// Trees have a far model of three cards. The level one lies at this share of their height.
const TOP_CARD_HEIGHT: f32 = 0.55;

/// Such as `conifer_2`.
pub(in crate::export) fn plant_model_name(kind: PlantKind, variant: u8) -> String {
    format!("{}_{}", kind.name(), variant % models_of(kind).len() as u8)
}

/// Each file's name and contents.
pub(in crate::export) fn plant_models(world: &World) -> io::Result<Vec<(String, Vec<u8>)>> {
    let bitmaps = FloraBitmaps::new(&patterns());
    let pictures: Vec<_> = bitmaps.textures.par_iter().map(detail_png).collect::<io::Result<_>>()?;
    let stone_tint = Vec3::from(world.palette.bare_rock.to_linear()) * BOULDER_BRIGHTNESS;
    let mut files = Vec::new();
    for &kind in PlantKind::ALL {
        let tint = if kind == PlantKind::Boulder { stone_tint } else { LEAF_TINT };
        for (variant, number) in (0..).zip(models_of(kind).map(usize::from)) {
            let (name, model) = (plant_model_name(kind, variant), &MODELS[number]);
            files.push((format!("{name}.glb"), whole(&name, model, tint, &pictures)?));
            if !matches!(kind, PlantKind::Shrub | PlantKind::Boulder) {
                let (name, views) =
                    (format!("{name}_far"), &bitmaps.impostors[2 * IMPOSTOR_VIEWS * number..]);
                files.push((format!("{name}.glb"), cards(&name, model.radius, views)?));
            }
        }
    }
    Ok(files)
}

fn shade(occlusion: f32) -> f32 {
    DEEPEST_SHADE + (1.0 - DEEPEST_SHADE) * occlusion
}

/// A part for each texture. The material holds the colour and the vertices only darken it, since some importers drop theirs.
fn whole(name: &str, model: &Model, tint: Vec3, pictures: &[DetailPicture]) -> io::Result<Vec<u8>> {
    let mut by_texture: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
    for triangle in model.indices.chunks_exact(3) {
        by_texture.entry(model.vertices[triangle[0] as usize].layer as usize).or_default().extend(triangle);
    }
    let colour = |vertex: &ModelVertex| {
        // A texture's brightness is stored halved.
        2.0 * Vec3::from(vertex.colour) * Vec3::ONE.lerp(tint, vertex.leafiness) * shade(vertex.occlusion)
    };
    let mut parts = Vec::new();
    for (texture, corners) in by_texture {
        let brightest =
            corners.iter().map(|&k| colour(&model.vertices[k as usize])).fold(Vec3::ZERO, Vec3::max);
        let (mut part, mut numbers) = (Part::default(), HashMap::new());
        for corner in corners {
            let (vertex, count) = (&model.vertices[corner as usize], numbers.len() as u32);
            if *numbers.entry(corner).or_insert(count) == count {
                part.add_vertex(vertex.position, vertex.normal, (colour(vertex) / brightest).into());
                part.uvs.push(vertex.uv);
            }
            part.indices.push(numbers[&corner]);
        }
        face_normals(&mut part);
        parts.push((part, brightest.min(Vec3::ONE).extend(1.0), &pictures[texture]));
    }
    let parts = parts.iter().map(|(part, colour, DetailPicture { png, is_cut_out })| {
        let picture = Picture { png, repeats: true, alpha_cutoff: is_cut_out.then_some(ALPHA_CUTOFF) };
        let name = if *is_cut_out { "Leaves" } else { "Solid" };
        (part, Material { base_colour: colour.to_array(), ..Material::matte(name, Some(picture)) })
    });
    encoded(Object { name, parts: parts.collect() })
}

/// Winds each triangle to face the way of its normals. The renderer draws both sides alike, so the models do not care.
fn face_normals(part: &mut Part) {
    for triangle in part.indices.as_chunks_mut::<3>().0 {
        let [a, b, c] = triangle.map(|index| Vec3::from(part.positions[index as usize]));
        let normal: Vec3 = triangle.iter().map(|&index| Vec3::from(part.normals[index as usize])).sum();
        if (b - a).cross(c - a).dot(normal) < 0.0 {
            triangle.swap(1, 2);
        }
    }
}

/// Two upright cards that cross and a level one, with the model's impostors from the side and from above.
fn cards(name: &str, radius: f32, views: &[Bitmap]) -> io::Result<Vec<u8>> {
    let (side, mut part) = (views[0].side, Part::default());
    let (middle, down) = (Vec3::Y * IMPOSTOR_CENTRE, Vec3::NEG_Y * IMPOSTOR_HALF_HEIGHT);
    for (picture, middle, right, down) in [
        (0.0, middle, Vec3::X * radius, down),
        (0.0, middle, Vec3::Z * radius, down),
        (1.0, Vec3::Y * TOP_CARD_HEIGHT, Vec3::X * radius, Vec3::Z * radius),
    ] {
        let [a, b, c, d] = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(|[u, v]: [f32; 2]| {
            part.uvs.push([(picture + u) / 2.0, v]);
            let position = middle + right * (2.0 * u - 1.0) + down * (2.0 * v - 1.0);
            part.add_vertex(
                position.into(),
                (position.with_y(0.0) / radius + Vec3::Y).normalize().into(),
                [1.0; 3],
            )
        });
        part.indices.extend([a, b, c, c, b, d]);
    }
    let texels = (0..2 * side * side).map(|k| {
        let (view, index) = (k / side % 2 * (IMPOSTOR_VIEWS - 1), k / (2 * side) * side + k % side);
        let (albedo, occlusion) = (views[2 * view].values[index], views[2 * view + 1].values[index].w);
        let (root, occlusion) = (albedo.xyz() / albedo.w, occlusion / albedo.w);
        (root * root * LEAF_TINT * shade(occlusion * occlusion)).extend(albedo.w)
    });
    let png = png_of(texels.collect(), 2 * side)?;
    let picture = Picture { png: &png, repeats: false, alpha_cutoff: Some(ALPHA_CUTOFF) };
    encoded(Object { name, parts: vec![(&part, Material::matte("Leaves", Some(picture)))] })
}

fn encoded(object: Object) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    glb::write(&[object], &mut bytes).map(|()| bytes)
}

/// The brightness of one of the plants' textures.
struct DetailPicture {
    png: Vec<u8>,
    is_cut_out: bool,
}

fn detail_png(texture: &Bitmap) -> io::Result<DetailPicture> {
    let texels = texture.values.iter().map(|texel| Vec3::splat(texel.x / texel.w).extend(texel.w));
    let is_cut_out = texture.values.iter().any(|texel| texel.w < ALPHA_CUTOFF);
    Ok(DetailPicture { png: png_of(texels.collect(), texture.side)?, is_cut_out })
}

/// From linear colours with a straight alpha. Clear texels get the mean colour, so that filtering leaves no dark fringe.
fn png_of(texels: Vec<Vec4>, width: usize) -> io::Result<Vec<u8>> {
    let covered = texels.iter().filter(|texel| texel.w > 0.0);
    let sum: Vec4 = covered.map(|texel| (texel.xyz() * texel.w).extend(texel.w)).sum();
    let codes = texels.iter().flat_map(|texel| {
        let colour = if texel.w > 0.0 { texel.xyz() } else { sum.xyz() / sum.w };
        let [red, green, blue] = Colour::from_linear(colour.into()).0;
        [red, green, blue, (texel.w * 255.0).round() as u8]
    });
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (texels.len() / width) as u32);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&codes.collect::<Vec<_>>())?;
    writer.finish()?;
    Ok(bytes)
}
