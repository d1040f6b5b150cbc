//! A program's own noise, as the source of the land.

use std::{fmt, panic::AssertUnwindSafe, sync::Arc};

use ::noise::NoiseFn;

type Fill = dyn Fn(&mut dyn Iterator<Item = [f64; 2]>) -> Vec<f64> + Send + Sync;

/// Any [`NoiseFn`] of the `noise` crate, for [`World::noise_source`](super::World::noise_source).
///
/// It is asked for `[x, z]` over its unit. Values run from -1 for the deepest sea to 1 for the highest land; others
/// are held within that, and NaN counts as -1. It must always give the same value for the same point.
///
/// ```
/// use farhills::{Terrain, World, world::NoiseSource};
/// use noise::{Fbm, Perlin};
///
/// let mut world = World::default_preset();
/// world.noise_source = Some(NoiseSource::new(Fbm::<Perlin>::new(7), 120_000.0));
/// let terrain = Terrain::new(world)?;
/// assert!(terrain.sample(0.0, 0.0, 4000.0).height_m > 0.0);
/// # Ok::<(), farhills::WorldError>(())
/// ```
#[derive(Clone)]
pub struct NoiseSource {
    fill: Arc<AssertUnwindSafe<Box<Fill>>>,
    unit_m: f64,
}

impl NoiseSource {
    /// `unit_m` is the metres in one unit of the function's coordinates, from 1 to 10⁹.
    pub fn new(function: impl NoiseFn<f64, 2> + Send + Sync + 'static, unit_m: f64) -> Self {
        Self::from_fill(Box::new(move |points| points.map(|point| function.get(point)).collect()), unit_m)
    }

    /// The same for a function that threads cannot share, such as one with a `Worley` or a `Cache` in it.
    /// `make` is called for each block of samples.
    pub fn made_by<Function: NoiseFn<f64, 2>>(
        make: impl Fn() -> Function + Send + Sync + 'static,
        unit_m: f64,
    ) -> Self {
        let fill = move |points: &mut dyn Iterator<Item = [f64; 2]>| {
            let function = make();
            points.map(|point| function.get(point)).collect()
        };
        Self::from_fill(Box::new(fill), unit_m)
    }

    fn from_fill(fill: Box<Fill>, unit_m: f64) -> Self {
        Self {
            fill: Arc::new(AssertUnwindSafe(fill)),
            unit_m: if unit_m >= 1.0 { unit_m.min(1.0e9) } else { 1.0 },
        }
    }

    /// From -1 to 1, at places in metres.
    pub(crate) fn values(&self, places: impl Iterator<Item = [f64; 2]>) -> Vec<f32> {
        let values = (self.fill.0)(&mut places.map(|place| place.map(|metres| metres / self.unit_m)));
        values.into_iter().map(|value| if value > -1.0 { value.min(1.0) as f32 } else { -1.0 }).collect()
    }
}

/// Only a clone is equal, because functions cannot be compared.
impl PartialEq for NoiseSource {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.fill, &other.fill)
    }
}

impl fmt::Debug for NoiseSource {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("NoiseSource").field("unit_m", &self.unit_m).finish_non_exhaustive()
    }
}
