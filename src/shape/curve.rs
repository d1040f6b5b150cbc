//! A monotone cubic Hermite spline through the user's points, which never overshoots them.
//!
//! The slope at each point is the harmonic mean of the chords on either side, `2ab / (a + b)`, or 0 where
//! they differ in sign.

use crate::noise::math::saturate;

/// It maps 0 to 1 onto 0 to 1, and is constant beyond its first and last points.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    /// x, y and slope.
    knots: Vec<[f32; 3]>,
}

impl Curve {
    /// `points` are at least two, in order of rising x.
    pub(crate) fn new(points: &[[f64; 2]]) -> Self {
        let chord = |from: usize| {
            let ([x0, y0], [x1, y1]) = (points[from], points[from + 1]);
            (y1 - y0) / (x1 - x0).max(1.0e-9)
        };
        let knot = |(index, &[x, y]): (usize, &[f64; 2])| {
            let (before, after) = (chord(index.saturating_sub(1)), chord(index.min(points.len() - 2)));
            // The harmonic mean is at most twice either chord, which rules out overshoot.
            let slope = if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 };
            [x as f32, y as f32, slope as f32]
        };
        Self { knots: points.iter().enumerate().map(knot).collect() }
    }

    /// None if the points are the diagonal, which changes nothing.
    pub(crate) fn unless_identity(points: &[[f64; 2]]) -> Option<Self> {
        (points != [[0.0, 0.0], [1.0, 1.0]]).then(|| Self::new(points))
    }

    pub(crate) fn at(&self, x: f32) -> f32 {
        let next = self.knots.partition_point(|knot| knot[0] <= x).clamp(1, self.knots.len() - 1);
        let ([x0, y0, slope0], [x1, y1, slope1]) = (self.knots[next - 1], self.knots[next]);
        let (span, rise) = (x1 - x0, y1 - y0);
        let t = saturate((x - x0) / span);
        let bulge = (1.0 - t) * (slope0 * span - rise) - t * (slope1 * span - rise);
        saturate(y0 + t * rise + t * (1.0 - t) * bulge)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drawn_curve_meets_its_points_and_never_overshoots() {
        let curve = Curve::new(&[[0.0, 0.1], [0.4, 0.1], [0.5, 0.9], [1.0, 1.0]]);
        let outline: Vec<_> = (0..=100_u8).map(|step| curve.at(f32::from(step) / 100.0)).collect();
        assert_eq!([outline[0], outline[40], outline[50], outline[100]], [0.1, 0.1, 0.9, 1.0]);
        assert!(outline.is_sorted());
    }
}
