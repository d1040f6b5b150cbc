//! The patterns of the ground seen from close by. The last channel of each is its tone.
//!
//! The numbers inside each function are its shapes, in texels, and the weights of its parts.

use std::f32::consts::{PI, TAU};

use glam::{IVec2, Vec2};

use super::{
    bitmap::Bitmap,
    field::{Field, PATTERN_TEXELS, cavity, fbm, field, pack, texel_uv, weighted_sum},
    lattice::Lattice,
    rng::Rng,
};

const SIDE: f32 = PATTERN_TEXELS as f32;

/// Things dropped on one another. Each texel keeps the height and the tone of the highest.
struct Heap {
    heights: Field,
    tones: Field,
    rng: Rng,
}

impl Heap {
    fn new(seed: u64, tone: f32) -> Self {
        Self { heights: field(|_| 0.0), tones: field(|_| tone), rng: Rng::new(seed) }
    }

    fn anywhere(&mut self) -> Vec2 {
        Vec2::new(self.rng.between(0.0, SIDE), self.rng.between(0.0, SIDE))
    }

    /// Lays it at any angle. `height` takes a place in the unit disc, and is negative outside the thing.
    fn drop(&mut self, centre: Vec2, radii: Vec2, tone: f32, height: impl Fn(Vec2) -> f32) {
        let turn = Vec2::from_angle(self.rng.signed(PI));
        let reach = (turn.abs() * radii.x + turn.perp().abs() * radii.y).ceil().as_ivec2();
        for offset in (-reach.y..=reach.y).flat_map(|y| (-reach.x..=reach.x).map(move |x| IVec2::new(x, y))) {
            let from_centre = offset.as_vec2() + 0.5 - centre.fract();
            let place = Vec2::new(from_centre.dot(turn), from_centre.dot(turn.perp())) / radii;
            let texel = (centre.as_ivec2() + offset) & (PATTERN_TEXELS as i32 - 1);
            let index = texel.y as usize * PATTERN_TEXELS + texel.x as usize;
            if place.length_squared() < 1.0 && height(place) > self.heights[index] {
                (self.heights[index], self.tones[index]) = (height(place), tone);
            }
        }
    }

    /// A blade, a leaf or a twig, with a ridge along it. Later ones lie higher, by `level` from 0 to 1.
    fn drop_flat(&mut self, radii: Vec2, level: f32, tone: f32) {
        let (centre, tilt) =
            (self.anywhere(), Vec2::new(self.rng.signed(1.5), self.rng.signed(0.4)) * radii.y.sqrt());
        self.drop(centre, radii, tone, |at| {
            if at.y.abs() > 1.0 - at.x * at.x { -1.0 } else { 3.0 + 4.0 * level + at.dot(tilt) - at.y.abs() }
        });
    }

    fn into_pattern(self, cavity_texels: usize, cavity_weight: f32) -> Bitmap {
        let hollows = cavity(&self.heights, cavity_texels);
        pack(&self.heights, &weighted_sum(&[(&self.tones, 1.0), (&hollows, cavity_weight)]))
    }
}

/// Angular stones, a few large and many small.
pub(super) fn gravel() -> Bitmap {
    let mut heap = Heap::new(11, -0.3);
    for _ in 0..11_000 {
        let (centre, rng) = (heap.anywhere(), &mut heap.rng);
        let radius = 2.0 * rng.between(0.008, 1.0).powf(-0.46);
        let faces = [0.0, 1.0, 2.0, 3.0, 4.0]
            .map(|side| Vec2::from_angle(side * TAU / 5.0 + rng.signed(0.5)) * rng.between(1.05, 1.6));
        let top = Vec2::new(rng.signed(0.3), rng.signed(0.3));
        let (radii, tone) = (Vec2::new(1.25, rng.between(0.7, 1.1)) * radius, rng.signed(1.0));
        heap.drop(centre, radii, tone, |at| {
            // Under a low sun a flat top would show only its rim.
            let dome = 0.8 + top.dot(at) - 0.9 * at.length_squared();
            radius * faces.iter().map(|face| 1.3 * (1.0 - face.dot(at))).fold(dome, f32::min)
        });
    }
    // Without a grain, the large ones are flat blotches in the shade.
    heap.tones = weighted_sum(&[(&heap.tones, 1.0), (&fbm(28, &[61, 127, 241], 1.1), 0.55)]);
    heap.into_pattern(5, 0.55)
}

/// Short blades and thatch, from above.
pub(super) fn turf() -> Bitmap {
    const BLADES: u32 = 14_000;
    let mut heap = Heap::new(12, -1.2);
    for level in (0..BLADES).map(|blade| blade as f32 / BLADES as f32) {
        let (length, tone) = (heap.rng.between(5.0, 15.0), heap.rng.signed(0.7) + level);
        heap.drop_flat(Vec2::new(length, 1.1), level, tone);
    }
    heap.into_pattern(4, 0.3)
}

/// Fallen needles, leaves and twigs.
pub(super) fn litter() -> Bitmap {
    const PIECES: u32 = 9000;
    let mut heap = Heap::new(13, -1.0);
    for piece in 0..PIECES {
        let (size, tone) = (heap.rng.between(0.6, 1.3), heap.rng.signed(0.9));
        let radii = match piece % 200 {
            0 => Vec2::new(60.0, 2.0),
            1..60 => Vec2::new(9.0, 5.0),
            _ => Vec2::new(9.0, 0.9),
        };
        heap.drop_flat(radii * size, piece as f32 / PIECES as f32, tone);
    }
    heap.into_pattern(4, 0.4)
}

/// Low bushes and tussocks from the air, which gather in drifts.
pub(super) fn scrub() -> Bitmap {
    let (mut heap, drifts) = (Heap::new(14, 0.0), fbm(15, &[7, 17], 0.8));
    for _ in 0..7000 {
        let (centre, radius) = (heap.anywhere(), 1.2 + 3.0 * heap.rng.between(0.0, 1.0).powi(4));
        let tone = heap.rng.between(0.5, 1.0);
        if drifts[centre.y as usize % PATTERN_TEXELS * PATTERN_TEXELS + centre.x as usize % PATTERN_TEXELS]
            > heap.rng.signed(0.5)
        {
            heap.drop(centre, Vec2::splat(radius), -tone, |at| radius * (1.0 - at.length_squared()));
        }
    }
    heap.into_pattern(3, 0.0)
}

/// Jointed rock: tilted plates at three scales, each a step above or below its neighbours, with grain and lichen.
pub(super) fn crag() -> Bitmap {
    /// The cells across and down, and the weight in the height and in the tone.
    const SCALES: [(IVec2, f32, f32); 3] =
        [(IVec2::new(5, 9), 1.0, 0.35), (IVec2::new(13, 23), 0.4, 0.3), (IVec2::new(41, 53), 0.1, 0.2)];
    let mut rng = Rng::new(16);
    let lattices = SCALES.map(|(counts, ..)| Lattice::new(counts, &mut rng));
    let (bend, opening) = (fbm(17, &[9, 23, 59, 131], 0.5), fbm(18, &[7, 19, 47, 113], 0.5));
    let (grain, lichen) = (fbm(19, &[31, 67, 139, 251], 0.85), fbm(20, &[13, 37, 89, 181], 0.8));
    let (mut heights, mut tones) = (Field::new(), Field::new());
    for index in 0..PATTERN_TEXELS * PATTERN_TEXELS {
        let mut place = texel_uv(index) + Vec2::new(bend[index], opening[index]) * 0.012;
        let (mut height, mut tone) =
            (0.018 * grain[index], 0.75 * grain[index] + ((lichen[index] - 0.42) * 8.0).clamp(0.0, 0.8));
        for (lattice, (_, height_weight, tone_weight)) in lattices.iter().zip(SCALES) {
            let plate = lattice.worley((place + 1.0).fract());
            let edge = (plate.border_distance * height_weight.sqrt() * 11.0).min(1.0);
            let crack = (1.0 - edge).powi(2) * (opening[index] * 4.0 + plate.values.x + 0.3).clamp(0.0, 1.0);
            let level =
                0.55 * plate.offset.dot(Vec2::new(plate.values.z, plate.values.w)) + 0.12 * plate.values.y;
            height += height_weight * (level * edge - 0.06 * crack);
            tone += tone_weight * (0.7 * plate.values.w - 5.0 * crack);
            // Smaller joints end at the larger ones.
            place += Vec2::new(plate.values.z, plate.values.x) * 0.3;
        }
        heights.push(height);
        tones.push(tone);
    }
    pack(&heights, &weighted_sum(&[(&tones, 1.0), (&cavity(&heights, 9), 0.22)]))
}

/// Wind ripples that run across x. They follow the phase of a narrow band of waves, so they are even and they fork.
pub(super) fn ripples() -> Bitmap {
    let mut rng = Rng::new(21);
    let turns: Vec<_> = (0..PATTERN_TEXELS).map(|step| Vec2::from_angle(step as f32 / SIDE * TAU)).collect();
    let waves = [(); 14].map(|()| {
        [28.0 + rng.signed(3.5), rng.signed(6.0), rng.between(0.0, SIDE)].map(|part| part.round() as i32)
    });
    let heights = field(|uv| {
        let IVec2 { x, y } = (uv * SIDE).as_ivec2();
        let sum: Vec2 = waves
            .iter()
            .map(|[across, down, phase]| turns[(across * x + down * y + phase) as usize % PATTERN_TEXELS])
            .sum();
        let phase = sum / (sum.length() + 0.7);
        // The second harmonic steepens the lee side.
        phase.y + 0.4 * phase.x * phase.y
    });
    let grain = fbm(22, &[127, 251], 1.5);
    pack(&weighted_sum(&[(&heights, 1.0), (&grain, 0.05)]), &weighted_sum(&[(&heights, 0.4), (&grain, 1.0)]))
}

/// The polygons of dried mud. Upside down, they are the rims of a salt pan.
pub(super) fn cracks() -> Bitmap {
    let cells = Lattice::new(IVec2::splat(13), &mut Rng::new(23));
    let (bend, grain) = (fbm(24, &[17, 41, 97], 0.5), fbm(25, &[23, 61, 149, 251], 0.8));
    let plates: Field = (0..PATTERN_TEXELS * PATTERN_TEXELS)
        .map(|index| {
            let place = texel_uv(index) + Vec2::new(bend[index], bend[(index + 99_999) % bend.len()]) * 0.012;
            1.0 - (-cells.worley((place + 1.0).fract()).border_distance
                * (22.0 + 20.0 * grain[index]).max(8.0))
            .exp()
        })
        .collect();
    pack(&weighted_sum(&[(&plates, 1.0), (&grain, 0.15)]), &weighted_sum(&[(&plates, 1.0), (&grain, 0.25)]))
}
