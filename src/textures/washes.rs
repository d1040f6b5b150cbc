//! The pattern of washes: branching dry streams that are too small for the land itself, with the low ridges between them.
//!
//! A priority flood over noise gives each texel its receiver. Heights then follow the steady state of the stream power
//! law, slope = area^-θ, up from the outlets.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::IVec2;

use super::{
    bitmap::Bitmap,
    field::{Field, PATTERN_TEXELS, blurred, fbm, pack, weighted_sum},
    rng::Rng,
};

const TEXELS: usize = PATTERN_TEXELS * PATTERN_TEXELS;
const OUTLETS: usize = 9;
/// The spread of the cost of a step, in natural logarithms. It makes streams wander.
const WANDER: f32 = 3.2;
/// θ.
const CONCAVITY: f32 = 0.6;
/// A wash shows from this area in texels, and is this much stronger for each doubling.
const MIN_WASH_TEXELS: f32 = 24.0;
const TONE_PER_DOUBLING: f32 = 0.15;

/// Its last channel is highest on the beds of the washes.
pub(super) fn washes() -> Bitmap {
    let (order, receivers) = drainage();
    let mut areas = vec![1.0_f32; TEXELS];
    for &texel in order.iter().rev().filter(|&&texel| receivers[texel] != texel) {
        areas[receivers[texel]] += areas[texel];
    }
    let mut heights = vec![0.0; TEXELS];
    for &texel in &order {
        heights[texel] = heights[receivers[texel]] + areas[texel].powf(-CONCAVITY);
    }
    let beds: Field =
        areas.iter().map(|area| (area / MIN_WASH_TEXELS).log2().max(0.0) * TONE_PER_DOUBLING).collect();
    let (narrow, wide) = (blurred(&beds, 1), blurred(&blurred(&beds, 2), 2));
    pack(&blurred(&blurred(&heights, 1), 1), &weighted_sum(&[(&beds, 0.3), (&narrow, 1.0), (&wide, 1.5)]))
}

/// The texels from the outlets upwards, and the one that each drains into.
fn drainage() -> (Vec<usize>, Vec<usize>) {
    let (mut rng, ease) = (Rng::new(26), fbm(27, &[13, 31, 71, 163], 0.9));
    let mut queue: BinaryHeap<_> = (0..OUTLETS)
        .map(|_| rng.between(0.0, (TEXELS - 1) as f32) as usize)
        .map(|outlet| Reverse((0, outlet, outlet)))
        .collect();
    let (mut order, mut receivers) = (Vec::with_capacity(TEXELS), vec![usize::MAX; TEXELS]);
    while let Some(Reverse((cost, texel, receiver))) = queue.pop() {
        if receivers[texel] != usize::MAX {
            continue;
        }
        receivers[texel] = receiver;
        order.push(texel);
        let (here, effort) = (
            IVec2::new((texel % PATTERN_TEXELS) as i32, (texel / PATTERN_TEXELS) as i32),
            (WANDER * ease[texel]).exp(),
        );
        for step in (0..9).map(|index| IVec2::new(index % 3 - 1, index / 3 - 1)) {
            let next = (here + step) & (PATTERN_TEXELS as i32 - 1);
            let next = next.y as usize * PATTERN_TEXELS + next.x as usize;
            if receivers[next] == usize::MAX {
                let added = step.as_vec2().length() * effort * rng.between(30.0, 170.0);
                queue.push(Reverse((cost + added as u32, next, texel)));
            }
        }
    }
    (order, receivers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_texel_drains_to_an_outlet_through_its_neighbours_across_the_seam_too() {
        let (order, receivers) = drainage();
        let (mut is_drained, mut crossings) = (vec![false; TEXELS], 0);
        for texel in order {
            let receiver = receivers[texel];
            assert!(receiver == texel || is_drained[receiver]);
            is_drained[texel] = true;
            let place = |texel: usize| [texel % PATTERN_TEXELS, texel / PATTERN_TEXELS];
            for (from, to) in place(texel).into_iter().zip(place(receiver)) {
                assert!([0, 1, PATTERN_TEXELS - 1].contains(&from.abs_diff(to)));
                crossings += usize::from(from.abs_diff(to) > 1);
            }
        }
        assert!(is_drained.iter().all(|&is_drained| is_drained) && crossings > 0);
        assert_eq!((0..TEXELS).filter(|&texel| receivers[texel] == texel).count(), OUTLETS);
    }
}
