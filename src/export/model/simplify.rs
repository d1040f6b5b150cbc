//! Simplifies a height field to a triangulated irregular network (TIN) by greedy Delaunay insertion
//! (Garland and Heckbert, 1995).
//!
//! It starts from two triangles, and keeps adding the sample with the greatest vertical error,
//! `|height - mesh height|`, until none is over the tolerance. Edge flips keep the mesh Delaunay.
//!
//! A border sample's error is measured along the border alone, so tiles that share a row still meet.

use std::collections::BinaryHeap;

use crate::terrain::{Cancel, Cancelled};

/// Column and row.
type Point = [i64; 2];

/// The twin of a half-edge on the border.
const OUTSIDE: usize = usize::MAX;

/// Triangles of sample numbers, facing up, that pass within `tolerance` of every sample.
pub(super) fn triangulate(
    heights: &[f32],
    width: usize,
    tolerance: f64,
    cancel: &Cancel,
) -> Result<Vec<u32>, Cancelled> {
    let [east, south] = [width as i64 - 1, (heights.len() / width) as i64 - 1];
    let mut mesh = Triangulation {
        heights,
        far_corner: [east, south],
        starts: vec![[0, 0], [0, south], [east, 0], [east, south], [east, 0], [0, south]],
        twins: vec![OUTSIDE, 4, OUTSIDE, OUTSIDE, 1, OUTSIDE],
        revisions: vec![0; 2],
        changed: vec![0, 1],
    };
    let mut queue = BinaryHeap::new();
    loop {
        cancel.check()?;
        mesh.changed.sort_unstable();
        mesh.changed.dedup();
        for triangle in std::mem::take(&mut mesh.changed) {
            mesh.revisions[triangle] += 1;
            if let Some((error, point)) = mesh.worst_sample(triangle, tolerance) {
                // The bits of positive floats sort as the floats do.
                queue.push((error.to_bits(), triangle, mesh.revisions[triangle], point));
            }
        }
        let Some((_, triangle, revision, point)) = queue.pop() else {
            return Ok(mesh.starts.iter().map(|&point| mesh.index(point) as u32).collect());
        };
        if revision == mesh.revisions[triangle] {
            mesh.insert(triangle, point);
        }
    }
}

/// Triangle `t` owns the half-edges `3t`, `3t + 1` and `3t + 2`.
struct Triangulation<'a> {
    heights: &'a [f32],
    far_corner: Point,
    /// Where each half-edge starts.
    starts: Vec<Point>,
    /// The half-edge that runs the other way, or [`OUTSIDE`].
    twins: Vec<usize>,
    /// Counts each triangle's rewrites, so that stale queue entries can be recognised.
    revisions: Vec<u32>,
    /// Triangles whose worst sample must be found again.
    changed: Vec<usize>,
}

/// A half-edge with its ends.
struct Side {
    from: Point,
    to: Point,
    twin: usize,
}

fn next(edge: usize) -> usize {
    edge - edge % 3 + (edge + 1) % 3
}

/// Twice the area; positive when the triangle faces up.
fn area(a: Point, b: Point, c: Point) -> i64 {
    (b[1] - a[1]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[1] - a[1])
}

fn in_circumcircle([a, b, c]: [Point; 3], point: Point) -> bool {
    let lift = |p: Point| (p[0] - point[0]).pow(2) + (p[1] - point[1]).pow(2);
    lift(a) * area(point, b, c) + lift(b) * area(point, c, a) + lift(c) * area(point, a, b) > 0
}

impl Triangulation<'_> {
    fn index(&self, point: Point) -> usize {
        (point[1] * (self.far_corner[0] + 1) + point[0]) as usize
    }

    fn height(&self, point: Point) -> f64 {
        f64::from(self.heights[self.index(point)])
    }

    fn side(&self, edge: usize) -> Side {
        Side { from: self.starts[edge], to: self.starts[next(edge)], twin: self.twins[edge] }
    }

    /// The error and place of the triangle's worst sample, if it is over the tolerance.
    fn worst_sample(&self, triangle: usize, tolerance: f64) -> Option<(f64, Point)> {
        let mut worst = None;
        let mut limit = tolerance;
        let mut consider = |point: Point, mesh_height: f64| {
            let error = (self.height(point) - mesh_height).abs();
            if error > limit {
                (limit, worst) = (error, Some((error, point)));
            }
        };
        for side in (0..3).map(|k| self.side(3 * triangle + k)).filter(|side| side.twin == OUTSIDE) {
            // Both tiles on a border walk it in the same direction.
            let (from, to) = (side.from.min(side.to), side.from.max(side.to));
            let length = to[0] - from[0] + to[1] - from[1];
            let rise = (self.height(to) - self.height(from)) / length as f64;
            for step in 1..length {
                let point = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]).signum() * step);
                consider(point, self.height(from) + rise * step as f64);
            }
        }
        let corners @ [a, b, c] = [0, 1, 2].map(|k| self.starts[3 * triangle + k]);
        let whole = area(a, b, c) as f64;
        let [height_a, height_b, height_c] = corners.map(|corner| self.height(corner) / whole);
        let [columns, rows] = [0, 1].map(|axis| {
            let [a, b, c] = corners.map(|corner| corner[axis]);
            a.min(b).min(c).max(1)..=a.max(b).max(c).min(self.far_corner[axis] - 1)
        });
        for row in rows {
            for point in columns.clone().map(|column| [column, row]) {
                let weights = [area(point, b, c), area(point, c, a), area(point, a, b)];
                if weights.iter().all(|&weight| weight >= 0) && !corners.contains(&point) {
                    let [u, v, w] = weights.map(|weight| weight as f64);
                    consider(point, u * height_a + v * height_b + w * height_c);
                }
            }
        }
        worst
    }

    /// Removes the triangle, and its neighbour if the point lies on their shared edge, and joins the point
    /// to every side of the hole.
    fn insert(&mut self, triangle: usize, point: Point) {
        let mut free = vec![triangle];
        let mut hole = Vec::with_capacity(4);
        for side in (0..3).map(|k| self.side(3 * triangle + k)) {
            if area(side.from, side.to, point) > 0 {
                hole.push(side);
            } else if side.twin != OUTSIDE {
                free.push(side.twin / 3);
                hole.extend([self.side(next(side.twin)), self.side(next(next(side.twin)))]);
            }
        }
        while free.len() < hole.len() {
            free.push(self.revisions.len());
            self.revisions.push(0);
            self.starts.extend([point; 3]);
            self.twins.extend([OUTSIDE; 3]);
        }
        for (side, &slot) in hole.iter().zip(&free) {
            let following = hole.iter().position(|other| other.from == side.to);
            let preceding = hole.iter().position(|other| other.to == side.from);
            let twins = [
                side.twin,
                following.map_or(OUTSIDE, |k| 3 * free[k] + 2),
                preceding.map_or(OUTSIDE, |k| 3 * free[k] + 1),
            ];
            self.rewrite(slot, [side.from, side.to, point], twins);
        }
        while let Some(slot) = free.pop() {
            if let Some(other) = self.flip_if_needed(slot) {
                free.extend([slot, other]);
            }
        }
    }

    /// Flips the triangle's first edge if it fails the in-circle test, and returns the other triangle.
    /// The third corner is the new point.
    fn flip_if_needed(&mut self, slot: usize) -> Option<usize> {
        let across = self.twins[3 * slot];
        if across == OUTSIDE {
            return None;
        }
        let corners @ [a, b, point] = [0, 1, 2].map(|k| self.starts[3 * slot + k]);
        let (first, second) = (self.side(next(across)), self.side(next(next(across))));
        if !in_circumcircle(corners, first.to) {
            return None;
        }
        let other = across / 3;
        let (after_b, before_a) = (self.twins[3 * slot + 1], self.twins[3 * slot + 2]);
        self.rewrite(slot, [a, first.to, point], [first.twin, 3 * other + 2, before_a]);
        self.rewrite(other, [first.to, b, point], [second.twin, after_b, 3 * slot + 1]);
        Some(other)
    }

    fn rewrite(&mut self, slot: usize, corners: [Point; 3], twins: [usize; 3]) {
        for (edge, (corner, twin)) in (3 * slot..).zip(corners.into_iter().zip(twins)) {
            self.starts[edge] = corner;
            self.twins[edge] = twin;
            if twin != OUTSIDE {
                self.twins[twin] = edge;
            }
        }
        self.changed.push(slot);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hills(first_column: usize, width: usize, rows: usize) -> Vec<f32> {
        let height = |x: f32, z: f32| 20.0 * (x * 0.11).sin() * (z * 0.07).cos() + (x * z * 0.01).sin();
        (0..width * rows).map(|k| height((first_column + k % width) as f32, (k / width) as f32)).collect()
    }

    #[test]
    fn the_mesh_covers_the_grid_once_and_stays_within_the_tolerance() {
        for (width, rows, tolerance) in [(2, 2, 1.0), (2, 40, 0.1), (61, 47, 0.5), (20, 20, 0.0)] {
            let heights = hills(0, width, rows);
            let indices = triangulate(&heights, width, tolerance, &Cancel::default()).unwrap();
            let point = |k: usize| [(k % width) as i64, (k / width) as i64];
            let mut covered = 0;
            for triangle in indices.chunks(3) {
                let [a, b, c] = [0, 1, 2].map(|k| point(triangle[k] as usize));
                assert!(area(a, b, c) > 0);
                covered += area(a, b, c);
                for (k, &height) in heights.iter().enumerate() {
                    let weights = [area(point(k), b, c), area(point(k), c, a), area(point(k), a, b)];
                    if weights.iter().all(|&weight| weight >= 0) {
                        let sum: f64 = (0..3)
                            .map(|n| weights[n] as f64 * f64::from(heights[triangle[n] as usize]))
                            .sum();
                        assert!((sum / area(a, b, c) as f64 - f64::from(height)).abs() <= tolerance + 1e-9);
                    }
                }
            }
            assert_eq!(covered as usize, 2 * (width - 1) * (rows - 1));
        }
    }

    #[test]
    fn neighbouring_tiles_keep_the_same_samples_of_their_shared_border() {
        let kept_rows = |first_column, column| {
            let indices = triangulate(&hills(first_column, 33, 65), 33, 0.4, &Cancel::default()).unwrap();
            indices
                .iter()
                .filter(|&&k| k % 33 == column)
                .map(|k| k / 33)
                .collect::<std::collections::BTreeSet<_>>()
        };
        let shared = kept_rows(0, 32);
        assert_eq!(shared, kept_rows(32, 0));
        assert!((3..40).contains(&shared.len()));
    }
}
