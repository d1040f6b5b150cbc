// The quality that a pipeline is specialised for. The compiler removes branches on it.
#define_import_path farhills::quality

// `Quality` in src/engine/quality.rs.
const LOW: i32 = 0;
const MEDIUM: i32 = 1;
const HIGH: i32 = 2;

const QUALITY: i32 = #{FARHILLS_QUALITY};

// DISTANT pipelines draw beyond the shadow cascades, and the middle distance's detail.
#ifdef DISTANT
const IS_DISTANT: bool = true;
#else
const IS_DISTANT: bool = false;
#endif
