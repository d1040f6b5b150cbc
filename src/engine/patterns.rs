//! The seamless patterns that the shaders add detail with.
//!
//! Each holds a slope (x and y), a height and an unrelated value, all centred on a half.

use std::f32::consts::TAU;

use glam::{IVec2, IVec3, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::texels::{Dice, Texels};

const SIDE: usize = 512;
pub(super) const BILLOW_SIDE: usize = 64;

/// In the order of the layer names in frame.wgsl.
pub(super) fn patterns() -> Vec<Texels> {
    let makers: [fn() -> Texels; 4] = [fractal, cells, waves, crags];
    makers.par_iter().map(|make| make()).collect()
}

/// Round heaps within heaps, in three dimensions, for the edges of clouds.
pub(super) fn billows() -> Vec<u8> {
    let mut dice = Dice::new(9);
    let mut sum = vec![0.0; BILLOW_SIDE.pow(3)];
    for (count, weight) in [(4, 0.55), (9, 0.3), (18, 0.15)] {
        let radius = BILLOW_SIDE as f32 / count as f32;
        let mut heaps = vec![0.0_f32; sum.len()];
        for _ in 0..count * count * count {
            let centre = Vec3::from_array([(); 3].map(|()| dice.between(0.0, BILLOW_SIDE as f32)));
            let span = || -(radius as i32)..=radius as i32 + 1;
            for offset in
                span().flat_map(|z| span().flat_map(move |y| span().map(move |x| IVec3::new(x, y, z))))
            {
                let texel = centre.as_ivec3() + offset;
                let [x, y, z] = (texel & (BILLOW_SIDE as i32 - 1)).to_array().map(|index| index as usize);
                let heap = &mut heaps[(z * BILLOW_SIDE + y) * BILLOW_SIDE + x];
                *heap = heap.max(1.0 - texel.as_vec3().distance_squared(centre) / (radius * radius));
            }
        }
        sum.iter_mut().zip(heaps).for_each(|(sum, heap)| *sum += heap * weight);
    }
    sum.into_iter().map(|value| (value * 255.0) as u8).collect()
}

/// One value for each texel of a pattern.
type Field = Vec<f32>;

fn field(value: impl Fn(Vec2) -> f32) -> Field {
    (0..SIDE * SIDE)
        .map(|index| value(Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) / SIDE as f32))
        .collect()
}

/// Random values on a square lattice that wraps.
struct Lattice {
    counts: IVec2,
    values: Vec<Vec4>,
}

impl Lattice {
    fn new(counts: IVec2, dice: &mut Dice) -> Self {
        let values =
            (0..counts.element_product()).map(|_| Vec4::from_array([(); 4].map(|()| dice.about(1.0))));
        Self { counts, values: values.collect() }
    }

    /// `cell` is at most one lattice outside this one.
    fn at(&self, cell: IVec2) -> Vec4 {
        let wrap =
            |index: i32, count: i32| index + count * (i32::from(index < 0) - i32::from(index >= count));
        self.values[(wrap(cell.y, self.counts.y) * self.counts.x + wrap(cell.x, self.counts.x)) as usize]
    }

    fn gradient_noise(&self, uv: Vec2) -> f32 {
        let point = uv * self.counts.as_vec2();
        let cell = point.as_ivec2();
        let share = point - cell.as_vec2();
        let corner = |offset: IVec2| {
            self.at(cell + offset)
                .truncate()
                .extend(0.0)
                .dot((share - offset.as_vec2()).extend(0.25).extend(0.0))
        };
        let ease = share * share * share * (share * (share * 6.0 - 15.0) + 10.0);
        let row = |y: i32| corner(IVec2::new(0, y)) * (1.0 - ease.x) + corner(IVec2::new(1, y)) * ease.x;
        row(0) * (1.0 - ease.y) + row(1) * ease.y
    }

    /// The way from the nearest scattered point, how much further the next is, and its values.
    fn nearest(&self, uv: Vec2) -> (Vec2, f32, Vec4) {
        let point = (uv + 1.0) * self.counts.as_vec2();
        let cell = point.as_ivec2();
        let (mut best, mut second) = ((f32::MAX, Vec2::ZERO, Vec4::ZERO), f32::MAX);
        for offset in (0..9).map(|index| IVec2::new(index % 3 - 1, index / 3 - 1)) {
            let values = self.at(cell + offset - self.counts);
            let away = point - (cell + offset).as_vec2() - 0.5 - Vec2::new(values.x, values.y) * 0.48;
            let distance = away.length_squared();
            second = second.min(distance.max(best.0));
            if distance < best.0 {
                best = (distance, away, values);
            }
        }
        (best.1, second.sqrt() - best.0.sqrt(), best.2)
    }
}

fn octaves(seed: u64, counts: &[i32], gain: f32) -> Field {
    let mut dice = Dice::new(seed);
    let lattices: Vec<_> = counts.iter().map(|&count| Lattice::new(IVec2::splat(count), &mut dice)).collect();
    field(|uv| lattices.iter().rev().fold(0.0, |finer, lattice| finer * gain + lattice.gradient_noise(uv)))
}

/// Scales a field to a mean of 0 and a standard deviation of `spread`.
fn standardised(values: &[f32], spread: f32) -> Field {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / values.len() as f32;
    values.iter().map(|value| (value - mean) * spread / variance.sqrt()).collect()
}

fn pack(height: &[f32], other: &[f32]) -> Texels {
    let at = |x: usize, y: usize| height[y % SIDE * SIDE + x % SIDE];
    let slopes = |index: usize| {
        let (x, y) = (index % SIDE + SIDE, index / SIDE + SIDE);
        [at(x + 1, y) - at(x - 1, y), at(x, y + 1) - at(x, y - 1)]
    };
    let slopes = standardised(&(0..height.len()).flat_map(slopes).collect::<Field>(), 0.35);
    let (height, other) = (standardised(height, 0.33), standardised(other, 0.33));
    let texel =
        |index: usize| Vec4::new(slopes[2 * index], slopes[2 * index + 1], height[index], other[index]);
    Texels {
        side: SIDE,
        values: (0..height.len())
            .map(|index| (texel(index) * 0.5 + 0.5).clamp(Vec4::ZERO, Vec4::ONE))
            .collect(),
    }
}

fn fractal() -> Texels {
    pack(&octaves(1, &[7, 15, 31, 61, 127, 211], 0.56), &octaves(2, &[5, 11, 23, 47, 97], 0.58))
}

/// Domes of two sizes, each with a shade of its own: crowns, pebbles and heaps of cloud.
fn cells() -> Texels {
    let mut dice = Dice::new(3);
    let [large, small] = [17, 48].map(|count| Lattice::new(IVec2::splat(count), &mut dice));
    let domes =
        field(|uv| -large.nearest(uv).0.length_squared() - 0.55 * small.nearest(uv).0.length_squared());
    pack(&domes, &field(|uv| small.nearest(uv).2.z))
}

/// Tilted facets with cracks between them, wider than they are tall.
fn crags() -> Texels {
    let mut dice = Dice::new(4);
    let layers = [(IVec2::new(9, 7), 1.0), (IVec2::new(19, 25), 0.42), (IVec2::new(47, 67), 0.16)];
    let layers = layers.map(|(counts, weight)| (Lattice::new(counts, &mut dice), weight));
    let (rough, bend) = (octaves(5, &[13, 29, 59, 119, 223], 0.52), octaves(6, &[11, 27, 53], 0.55));
    let grain = octaves(7, &[17, 37, 79, 163, 251], 0.9);
    let (mut height, mut shade) = (Field::new(), Field::new());
    for index in 0..SIDE * SIDE {
        let uv = Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) / SIDE as f32;
        let bent = (uv + Vec2::new(rough[index], bend[index]) * 0.016 + 1.0).fract();
        let (mut rise, mut light) = (rough[index] * 0.3, bend[index] * 0.4 + grain[index] * 0.55);
        for (order, (lattice, weight)) in layers.iter().enumerate() {
            let (away, margin, values) = lattice.nearest(bent);
            let slant = Vec2::new(values.z, values.w);
            rise += weight * (margin * 4.0).min(1.0) * (0.12 + 0.8 * away.dot(slant) + 0.1 * values.x);
            // Only some joints have opened into cracks.
            let opened = (bend[(index + order * 77_777) % bend.len()] * 5.0 + 0.2).clamp(0.0, 1.0);
            let crack = (1.0 - margin * weight.sqrt() * 14.0).max(0.0) * opened;
            light += weight.powf(0.3) * (values.w * 0.22 + away.y * values.z.abs() * 0.5 - crack * 0.9);
        }
        height.push(rise);
        shade.push(light);
    }
    pack(&height, &shade)
}

/// Waves that run roughly along x, and a net of froth.
fn waves() -> Texels {
    let mut dice = Dice::new(7);
    let circle: Vec<f32> = (0..SIDE).map(|step| (step as f32 / SIDE as f32 * TAU).sin()).collect();
    let mut height = vec![0.0; SIDE * SIDE];
    for _ in 0..140 {
        let count = 7.0 * dice.between(0.0, 3.3).exp2();
        let turns = (Vec2::from_angle(dice.about(0.7) + dice.about(0.7)) * count).round().as_ivec2();
        let (phase, size) = (dice.between(0.0, SIDE as f32) as i32, count.powf(-1.15));
        for (y, row) in (0..).zip(height.chunks_exact_mut(SIDE)) {
            for (x, value) in (0..).zip(row) {
                *value += size * circle[(phase + turns.x * x + turns.y * y) as usize % SIDE];
            }
        }
    }
    let net = Lattice::new(IVec2::splat(37), &mut dice);
    let bend = octaves(8, &[9, 21, 45, 101], 0.7);
    let lace = field(|uv| (-net.nearest(uv).1 * 4.0).exp());
    pack(&height, &lace.iter().zip(bend).map(|(lace, bend)| lace + bend * 0.8).collect::<Field>())
}
