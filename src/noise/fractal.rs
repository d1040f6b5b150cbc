//! Fractal noise: fractional Brownian motion (fBm), with billow and ridged multifractal variants, and
//! domain warping.
//!
//! ```text
//! fBm(p)    = Σ amplitude[k] * noise(p * lacunarity^k / scale) / Σ amplitude[k]
//! warped(p) = fBm(p + reach * (another fBm for x, another for z))
//! ```
//!
//! The sum is band-limited: an octave too fine for the cell fades to its mean, so that it cannot alias.

use super::{
    grid::Grid,
    lattice::{Wrap, derive_seed, unit_interval},
    math::{lerp, saturate},
    octave::{Axes, LANES, Lanes, Octave, Shifts},
    simd::vectorised,
};
use crate::world::{Basis, NoiseSettings, OctaveStyle, Weighting, World};

/// Finer octaves count toward the amplitudes' sum but are never drawn. In metres.
const FINEST_WAVELENGTH_M: f64 = 0.5;
/// In radians. It is no simple fraction of a right angle, so the octaves' lattices do not line up.
const TURN_PER_OCTAVE: f64 = 0.6;
/// An octave is gone at this many samples a wavelength, and whole at twice as many.
const MIN_SAMPLES_PER_WAVELENGTH: f64 = 1.25;

/// How an octave's signed noise `n` is shaped: as it is, as `|n|`, or as `1 - |n|`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fold {
    None,
    Billow,
    Ridge,
}

#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub(super) octave: Octave,
    /// Its share of the sum of all amplitudes.
    pub(super) amplitude: f32,
    fold: Fold,
}

/// Fractal noise from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) struct Fractal {
    pub(super) layers: Vec<Layer>,
    basis: Basis,
    wrap: Wrap,
}

/// The share of an octave that shows at a cell, from 0 where it would alias to 1. Both are in metres.
pub(super) fn visibility(wavelength: f64, cell: f64) -> f32 {
    if wavelength < FINEST_WAVELENGTH_M {
        0.0
    } else {
        saturate((wavelength / cell / MIN_SAMPLES_PER_WAVELENGTH - 1.0) as f32)
    }
}

/// The cell at which an octave is gone. Both are in metres.
pub(crate) fn coarsest_cell_for(wavelength: f64) -> f64 {
    wavelength / MIN_SAMPLES_PER_WAVELENGTH
}

impl Fractal {
    pub(crate) fn new(settings: &NoiseSettings, seed: u64, wrap: Wrap) -> Self {
        let amplitudes: Vec<f64> = match settings.weighting {
            Weighting::Amplitudes => settings.amplitudes.clone(),
            Weighting::Persistence => {
                let falling = std::iter::successors(Some(1.0), |last| Some(last * settings.persistence));
                falling.take(settings.octaves as usize).collect()
            }
        };
        let total: f64 = amplitudes.iter().sum();
        let first_angle = unit_interval(derive_seed(seed, u64::MAX - 1)) * std::f64::consts::TAU;
        let wavelengths =
            std::iter::successors(Some(settings.scale), |last| Some(last / settings.lacunarity));
        let layer = |(index, (amplitude, wavelength)): (u32, (&f64, f64))| {
            let angle = first_angle + f64::from(index) * TURN_PER_OCTAVE;
            let wavelength = wavelength.max(FINEST_WAVELENGTH_M / 2.0);
            let fold = match settings.style {
                OctaveStyle::Billow => Fold::Billow,
                OctaveStyle::Ridged => Fold::Ridge,
                OctaveStyle::Mixed if index < settings.ridged_octaves => Fold::Ridge,
                OctaveStyle::Mixed | OctaveStyle::Plain => Fold::None,
            };
            let octave =
                Octave::new(settings.basis, derive_seed(seed, index.into()), wavelength, angle, wrap);
            Layer { octave, amplitude: (amplitude / total) as f32, fold }
        };
        let layers = (0..).zip(amplitudes.iter().zip(wavelengths)).map(layer).collect();
        Self { layers, basis: settings.basis, wrap }
    }

    /// Plain fBm of Perlin noise whose first octave has `wavelength` metres.
    pub(crate) fn plain(wavelength: f64, octaves: u32, seed: u64, wrap: Wrap) -> Self {
        Self::new(&NoiseSettings { scale: wavelength, octaves, ..NoiseSettings::default() }, seed, wrap)
    }

    /// This noise, moved by `[x, z]` metres.
    pub(crate) fn translated(mut self, by: [f64; 2]) -> Self {
        self.layers.iter_mut().for_each(|layer| layer.octave.translate(by, self.wrap));
        self
    }

    /// This noise with each octave shifted as the world's are. `scale_m` is `noise.scale` in this noise's metres.
    pub(crate) fn with_shifts_of(mut self, world: &World, scale_m: f64) -> Self {
        for (index, layer) in self.layers.iter_mut().enumerate() {
            let offset = world.origin.octave_offset(index, world.noise.lacunarity);
            layer.octave.translate(offset.map(|scales| scales * scale_m), self.wrap);
        }
        self
    }

    /// This noise with only its first octave shown, then its first two, and so on.
    pub(crate) fn partial_sums(&self) -> impl Iterator<Item = Self> {
        (1..=self.layers.len()).map(|shown| {
            let mut partial = self.clone();
            partial.layers[shown..].iter_mut().for_each(|layer| layer.octave.wavelength = 0.0);
            partial
        })
    }

    /// The noise at each sample, with the detail that the grid's cell can hold.
    pub(crate) fn fill(&self, grid: &Grid) -> Vec<f32> {
        self.fill_warped(grid, grid.cell(), None)
    }

    /// The noise with the detail that a cell of `detail` metres can hold, at places moved by `warp`.
    pub(crate) fn fill_warped(&self, grid: &Grid, detail: f64, warp: Option<&DomainWarp>) -> Vec<f32> {
        let axes = Axes::new(grid, self.wrap);
        let shifts = warp.map(|warp| warp.shifts(&axes, detail));
        unpad(self.finish(0, Sum::new(&axes), &axes, detail, shifts.as_ref()), grid)
    }

    /// The same at a fine and a coarse detail, adding the octaves that they share only once.
    pub(crate) fn fill_pair(
        &self,
        grid: &Grid,
        details: [f64; 2],
        warp: Option<&DomainWarp>,
    ) -> [Vec<f32>; 2] {
        let [fine, coarse] = details;
        let is_whole = |layer: &Layer| visibility(layer.octave.wavelength, coarse) == 1.0;
        if warp.is_some_and(|warp| !warp.fields[0].layers.iter().all(is_whole)) {
            return details.map(|detail| self.fill_warped(grid, detail, warp));
        }
        let axes = Axes::new(grid, self.wrap);
        let shifts = warp.map(|warp| warp.shifts(&axes, fine));
        let (shared, mut sum) = (self.layers.partition_point(is_whole), Sum::new(&axes));
        self.add(&self.layers[..shared], &mut sum, &axes, fine, shifts.as_ref());
        [(fine, sum.clone()), (coarse, sum)]
            .map(|(detail, sum)| unpad(self.finish(shared, sum, &axes, detail, shifts.as_ref()), grid))
    }

    /// Adds the layers from `first` on, and brings the sum into 0 to 1.
    fn finish(&self, first: usize, mut sum: Sum, axes: &Axes, detail: f64, shifts: Shifts) -> Vec<Lanes> {
        self.add(&self.layers[first..], &mut sum, axes, detail, shifts);
        let Sum { mut values, plain_mean, .. } = sum;
        vectorised!(
            values.as_flattened_mut().iter_mut().for_each(|value| *value = saturate(*value + plain_mean))
        );
        values
    }

    fn add(&self, layers: &[Layer], sum: &mut Sum, axes: &Axes, detail: f64, shifts: Shifts) {
        let mut raw: Vec<Lanes> = Vec::new();
        for layer in layers.iter().filter(|layer| layer.amplitude > 0.0) {
            let shown = visibility(layer.octave.wavelength, detail);
            if layer.fold == Fold::None {
                sum.plain_mean += 0.5 * layer.amplitude;
                if shown > 0.0 {
                    layer.octave.add(axes, shifts, 0.5 * layer.amplitude * shown, &mut sum.values);
                }
                continue;
            }
            raw.clear();
            raw.resize(sum.values.len(), [0.0; LANES]);
            if shown > 0.0 {
                layer.octave.add(axes, shifts, 1.0, &mut raw);
            }
            let mean = self.basis.mean_magnitude();
            vectorised!(layer.add_folded(
                raw.as_flattened(),
                shown,
                mean,
                sum.folded_amplitude,
                sum.values.as_flattened_mut()
            ));
            sum.folded_amplitude += layer.amplitude;
        }
    }
}

/// The octaves added so far.
#[derive(Clone)]
struct Sum {
    values: Vec<Lanes>,
    /// The sum of the amplitudes of the billow and ridged octaves.
    folded_amplitude: f32,
    /// Plain octaves are added with a mean of zero. This is added at the end to move them into 0 to 1.
    plain_mean: f32,
}

impl Sum {
    fn new(axes: &Axes) -> Self {
        Self { values: vec![[0.0; LANES]; axes.blocks()], folded_amplitude: 0.0, plain_mean: 0.0 }
    }
}

/// Removes the rows' padding in place. The page faults of a second buffer would cost more than an octave.
fn unpad(blocks: Vec<Lanes>, grid: &Grid) -> Vec<f32> {
    let (mut values, width, padded) =
        (blocks.into_flattened(), grid.width(), grid.width().next_multiple_of(LANES));
    for row in (1..grid.height()).filter(|_| padded > width) {
        values.copy_within(row * padded..row * padded + width, row * width);
    }
    values.truncate(grid.len());
    values
}

impl Layer {
    /// A ridged octave is weighted by the mean of those before it, so valleys stay smooth.
    /// A faded octave is replaced by its mean, so distant land is neither raised nor lowered.
    #[inline(always)]
    fn add_folded(&self, raw: &[f32], shown: f32, mean: f32, amplitude_before: f32, sums: &mut [f32]) {
        let is_ridge = self.fold == Fold::Ridge;
        let is_weighted = is_ridge && amplitude_before > 1.0e-20;
        for (sum, noise) in sums.iter_mut().zip(raw) {
            let magnitude = lerp(mean, noise.abs(), shown);
            let folded = if is_ridge { 1.0 - magnitude } else { magnitude };
            let weight = if is_weighted { *sum / amplitude_before } else { 1.0 };
            *sum += self.amplitude * folded * weight;
        }
    }
}

/// Two noises that move the place where other noise is read, east and south.
#[derive(Clone, Debug)]
pub(crate) struct DomainWarp {
    fields: [Fractal; 2],
    /// The greatest displacement, in metres.
    reach: f32,
}

impl DomainWarp {
    pub(crate) fn new(reach: f64, wavelength: f64, octaves: u32, seed: u64, wrap: Wrap) -> Self {
        let fields = [0, 1].map(|axis| Fractal::plain(wavelength, octaves, derive_seed(seed, axis), wrap));
        Self { fields, reach: reach as f32 }
    }

    pub(crate) fn translated(self, by: [f64; 2]) -> Self {
        Self { fields: self.fields.map(|field| field.translated(by)), ..self }
    }

    /// How far the place at which noise is read lies from `[x, z]`, in metres.
    pub(crate) fn displacement_at(&self, place: [f64; 2]) -> [f64; 2] {
        let axes = Axes::new(&Grid::new(place, 1.0, 1, 1), self.fields[0].wrap);
        self.shifts(&axes, 1.0).map(|shifts| shifts[0][0].into())
    }

    fn shifts(&self, axes: &Axes, detail: f64) -> [Vec<Lanes>; 2] {
        self.fields.each_ref().map(|field| {
            let mut shifts = field.finish(0, Sum::new(axes), axes, detail, None);
            shifts.as_flattened_mut().iter_mut().for_each(|shift| *shift = (*shift - 0.5) * 2.0 * self.reach);
            shifts
        })
    }
}
