// How the ground is shaded. A pipeline is specialised for it, so the compiler removes the other styles.
#define_import_path farhills::style

// `Style` in src/engine/view/state.rs.
const STYLE_NATURAL: u32 = 0u;
const STYLE_FLAT: u32 = 1u;
const STYLE_DATA: u32 = 2u;
const STYLE_LOD: u32 = 3u;

const STYLE: u32 = #{FARHILLS_STYLE}u;
