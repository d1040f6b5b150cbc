//! Run-time dispatch to the processor's widest SIMD instructions.
//!
//! The loops are plain arithmetic without fused multiply-adds. [`vectorised!`] compiles each once for
//! every instruction set and picks one at run time, so all of them give the same bits.

/// Runs an expression compiled for the best instruction set of this processor.
/// Only what is inlined into it benefits, so the functions it calls are `#[inline(always)]`.
/// The form `simd => work` names that instruction set, for code that uses its vectors itself.
macro_rules! vectorised {
    ($simd:ident => $work:expr) => {
        fearless_simd::dispatch!($crate::noise::simd::simd_level(), $simd => $work)
    };
    ($work:expr) => {
        fearless_simd::dispatch!($crate::noise::simd::simd_level(), _simd => $work)
    };
}
pub(crate) use vectorised;

#[cfg(test)]
thread_local! {
    pub(crate) static FORCED_LEVEL: std::cell::Cell<Option<fearless_simd::Level>> = const { std::cell::Cell::new(None) };
}

pub(crate) fn simd_level() -> fearless_simd::Level {
    #[cfg(test)]
    if let Some(level) = FORCED_LEVEL.get() {
        return level;
    }
    fearless_simd::Level::new()
}
