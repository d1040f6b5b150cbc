//! Neighbours, flood fills and drainage on square rasters.

use std::{cmp::Reverse, collections::BinaryHeap};

use farhills::terrain::Relief;

pub fn neighbours(i: usize, side: usize) -> impl Iterator<Item = usize> {
    let near = move |along: usize| along.saturating_sub(1)..=(along + 1).min(side - 1);
    near(i / side).flat_map(move |row| near(i % side).map(move |column| row * side + column))
}

pub fn is_on_rim(i: usize, side: usize) -> bool {
    neighbours(i, side).count() < 9
}

/// Takes the samples that are joined to `start` out of `unseen`, and lists them.
pub fn take_body(unseen: &mut [bool], start: usize, side: usize) -> Vec<usize> {
    let mut body: Vec<usize> = std::mem::take(&mut unseen[start]).then_some(start).into_iter().collect();
    let mut next = 0;
    while let Some(&i) = body.get(next) {
        body.extend(neighbours(i, side).filter(|&near| std::mem::take(&mut unseen[near])));
        next += 1;
    }
    body
}

/// Every set of joined samples.
pub fn bodies(mut unseen: Vec<bool>, side: usize) -> Vec<Vec<usize>> {
    (0..unseen.len())
        .map(|start| take_body(&mut unseen, start, side))
        .filter(|body| !body.is_empty())
        .collect()
}

pub fn wet(relief: &Relief) -> Vec<bool> {
    (0..relief.height.len()).map(|i| relief.water_depth(i) > 0.0).collect()
}

/// A priority flood from the sea and the rim. `visit` is given each other sample from the lowest up, with the
/// one that it drains to, and the depth of the closed hollow that it lies in.
pub fn flood(relief: &Relief, side: usize, sea: f32, mut visit: impl FnMut(usize, usize, f32)) {
    let top: Vec<f32> = (0..side * side).map(|i| relief.height[i] + relief.water_depth(i)).collect();
    let mut seen: Vec<bool> = (0..top.len()).map(|i| top[i] <= sea + 0.01 || is_on_rim(i, side)).collect();
    let mut shore: BinaryHeap<_> =
        (0..top.len()).filter(|&i| seen[i]).map(|i| Reverse((top[i].to_bits(), i))).collect();
    while let Some(Reverse((level, i))) = shore.pop() {
        for next in neighbours(i, side).filter(|&next| !std::mem::replace(&mut seen[next], true)) {
            visit(next, i, f32::from_bits(level) - top[next]);
            shore.push(Reverse((level.max(top[next].to_bits()), next)));
        }
    }
}

/// The share of land that lies over 1 m deep in a closed hollow.
pub fn ponded(relief: &Relief, side: usize, sea: f32) -> f32 {
    let mut hollow = 0;
    flood(relief, side, sea, |_, _, depth| hollow += usize::from(depth > 1.0));
    let land = (0..side * side).filter(|&i| relief.height[i] + relief.water_depth(i) > sea + 0.01);
    hollow as f32 / land.count().max(1) as f32
}
