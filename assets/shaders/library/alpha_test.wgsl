// Cuts leaves and blades out of their quads.
#define_import_path farhills::alpha_test

const ALPHA_CUTOFF: f32 = 0.42;
// Under MSAA, a fragment that covers less than this is discarded.
const MIN_COVERAGE = 0.05;

// Discards the fragment, or returns its alpha. Under MSAA that is for alpha-to-coverage, and is
// sharpened to an edge one pixel wide.
fn alpha_coverage(alpha: f32, is_shown: bool) -> f32 {
    let coverage = saturate((alpha - ALPHA_CUTOFF) / max(fwidth(alpha), 1e-3) + 0.5);
#ifdef MULTISAMPLED
    if !is_shown || coverage < MIN_COVERAGE {
        discard;
    }
    return coverage;
#else
    if !is_shown || coverage < 0.5 {
        discard;
    }
    return 1.0;
#endif
}
