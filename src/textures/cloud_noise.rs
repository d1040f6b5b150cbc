//! The tiling 3D texture that erodes clouds: three octaves of inverted Worley noise, 1 - F1².

use glam::{IVec3, Vec3};

use super::rng::Rng;

pub(crate) const CLOUD_NOISE_TEXELS: usize = 64;
/// For each octave, the mean number of feature points along a side, and its weight.
const OCTAVES: [(i32, f32); 3] = [(4, 0.55), (9, 0.3), (18, 0.15)];

pub(crate) fn cloud_noise() -> Vec<u8> {
    let mut rng = Rng::new(9);
    let mut sum = vec![0.0; CLOUD_NOISE_TEXELS.pow(3)];
    for (count, weight) in OCTAVES {
        let radius = CLOUD_NOISE_TEXELS as f32 / count as f32;
        let mut octave = vec![0.0_f32; sum.len()];
        for _ in 0..count * count * count {
            let centre = Vec3::from_array([(); 3].map(|()| rng.between(0.0, CLOUD_NOISE_TEXELS as f32)));
            let span = || -(radius as i32)..=radius as i32 + 1;
            for offset in
                span().flat_map(|z| span().flat_map(move |y| span().map(move |x| IVec3::new(x, y, z))))
            {
                let texel = centre.as_ivec3() + offset;
                let [x, y, z] =
                    (texel & (CLOUD_NOISE_TEXELS as i32 - 1)).to_array().map(|index| index as usize);
                let value = &mut octave[(z * CLOUD_NOISE_TEXELS + y) * CLOUD_NOISE_TEXELS + x];
                *value = value.max(1.0 - texel.as_vec3().distance_squared(centre) / (radius * radius));
            }
        }
        sum.iter_mut().zip(octave).for_each(|(sum, value)| *sum += value * weight);
    }
    sum.into_iter().map(|value| (value * 255.0) as u8).collect()
}
