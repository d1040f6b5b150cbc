// Cuts leaves and blades out of their quads.
#define_import_path farhills::alpha_test

#import farhills::bindings::view

const ALPHA_CUTOFF: f32 = 0.42;
// Under MSAA, a fragment that covers less than this is discarded.
const MIN_COVERAGE = 0.05;

// Sharpens the textures.
const MIP_BIAS = -0.5;

fn mip_bias() -> f32 {
    return MIP_BIAS + log2(view.detail_per_sample);
}

// Discards the fragment, or returns its alpha. Under MSAA that is for alpha-to-coverage, and is
// sharpened to an edge one pixel wide. OVER_DEPTH draws only where an earlier draw has passed this test.
fn alpha_coverage(alpha: f32, is_shown: bool) -> f32 {
#ifdef ALPHA_TO_COVERAGE
    let coverage = saturate((alpha - ALPHA_CUTOFF) / max(fwidth(alpha), 1e-3) + 0.5);
    if !is_shown || coverage < MIN_COVERAGE {
        discard;
    }
    return coverage;
#else ifdef OVER_DEPTH
    return 1.0;
#else
    if !is_shown || alpha < ALPHA_CUTOFF {
        discard;
    }
    return 1.0;
#endif
}
