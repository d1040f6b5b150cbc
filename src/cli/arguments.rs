//! The commands and their options. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};

use super::values;
use crate::export::{Engine, Layer};
use crate::import::HeightUnit;
use crate::terrain::PlaceKind;
use crate::world::SourceEncoding;

const QUALITIES: [&str; 4] = ["auto", "low", "medium", "high"];

const EXAMPLES: &str = "Examples:
  farhills                                    explore the default world
  farhills alps --seed 7                      explore a preset with another seed
  farhills shot.png                           return to where a screenshot was taken
  farhills screenshot -o view.png --size 3840x2160
  farhills film -o flight.mp4 --seconds 20
  farhills import N45E006.hgt -o alps.toml
  farhills find volcano --count 3
  farhills export -o land --for unreal --size 2017 --cell 4
  farhills show --set water.level=0.3 > mine.toml

Exit status: 0 on success, 2 for bad input, 1 for any other failure.";

const SCREENSHOT_EXAMPLES: &str = "Examples:
  farhills screenshot alps -o alps.png --size 1920x1080
  farhills screenshot -o east.png --camera 0,4000,-2000,90,-10
  farhills screenshot shot.png -o large.png --size 7680x4320";

const FILM_EXAMPLES: &str = "Nothing is ever replaced. Ctrl-C stops it, and keeps the PNGs that are finished.

Examples:
  farhills film -o cruise.mp4 --seconds 30
  farhills film mine.toml -o frames --fps 24 --size 1920x1080 --day";

const EXPORT_EXAMPLES: &str = "Formats:
  .png .r16 .raw   16-bit heights     .glb .obj   meshes with colours and water
  .r32 .exr .tif   32-bit metres      .stl        a closed solid for printing
  .csv             trees and rocks

Examples:
  farhills export -o height.png --size 2049 --cell 4
  farhills export -o map.png --layer shaded --origin -8192,-8192 --cell 16
  farhills export -o land.glb --size 1025 --simplify 0.5
  farhills export -o land --for unity --size 1025 --tiles 4x4";

const IMPORT_EXAMPLES: &str = "Formats: GeoTIFF, PNG, EXR, .r16, .raw, .r32, and .hgt or .asc, also zipped.
Give only what the file does not say: the command asks for anything that is missing.

Examples:
  farhills import survey.tif -o survey.toml
  farhills import height.png -o land.toml --cell 30 --range 450,4810
  farhills import 11/385/803.png -o canyon.toml --encoding terrarium
  farhills import painted.png -o island.toml --sketch";

const SAMPLE_EXAMPLES: &str = "Examples:
  farhills sample --at 1200,-300
  farhills sample classic --at 0,0 --cell 16 | jq .height_m";

const FIND_EXAMPLES: &str =
    "The search reaches 40 times noise.scale. With nothing in reach, the list is empty.

Examples:
  farhills find waterfall alps --near 12000,-3500 --count 5
  farhills screenshot -o canyon.png --camera \"$(farhills find canyon | jq -r '.[0].camera | join(\",\")')\"";

/// Explore endless eroded terrain, take screenshots and export it to game engines.
///
/// Without a command, opens the explorer. Lengths are metres: x is east, y is up, z is south.
#[derive(Parser)]
#[command(name = "farhills", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    pub(super) source: Source,
    /// How much detail the explorer draws; auto holds the display's rate [default: the last one chosen, or auto]
    #[arg(long, value_parser = QUALITIES, ignore_case = true)]
    pub(super) quality: Option<String>,
    #[command(subcommand)]
    pub(super) command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Render a picture, with no window or display
    #[command(after_help = SCREENSHOT_EXAMPLES)]
    Screenshot(Screenshot),
    /// Render a flight through the bookmarks, or a cruise along valleys and coasts if there are none
    #[command(after_help = FILM_EXAMPLES)]
    Film(Film),
    /// Write heightmaps, other layers, meshes or a folder for a game engine
    #[command(after_help = EXPORT_EXAMPLES)]
    Export(Export),
    /// Make a world from a height map or a survey, and print where it lies as JSON
    #[command(after_help = IMPORT_EXAMPLES)]
    Import(Import),
    /// Print the height, biome, climate and water at one point, as JSON
    #[command(after_help = SAMPLE_EXAMPLES)]
    Sample(Sample),
    /// List the nearest peaks, waterfalls or other places, each with a camera, as JSON
    #[command(after_help = FIND_EXAMPLES)]
    Find(Find),
    /// Fly a fixed route without a window, and print the adapter and its frame times
    #[command(after_help = "Example:\n  farhills bench --size 1920x1080 --quality high")]
    Bench(Bench),
    /// Print the whole resolved world, as TOML
    #[command(after_help = "Example:\n  farhills show alps --seed 7 > mine.toml")]
    Show(Source),
    /// List the ready-made worlds
    Presets(Common),
    /// Print a script that completes commands and options in a shell
    #[command(after_help = "Example:\n  source <(farhills completions bash)")]
    Completions {
        shell: clap_complete::Shell,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Args, Clone)]
pub(super) struct Source {
    /// A preset's name, a .toml file, or a PNG that Farhills took [default: the first preset]
    #[arg(value_hint = ValueHint::FilePath)]
    pub(super) world: Option<PathBuf>,
    #[command(flatten)]
    pub(super) common: Common,
}

#[derive(Args, Clone)]
pub(super) struct Common {
    /// Use this seed: a whole number or any text
    #[arg(long, value_name = "S", allow_negative_numbers = true, display_order = 100)]
    pub(super) seed: Option<String>,
    /// Change a setting, such as noise.scale=4000; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = values::assignment, display_order = 101)]
    pub(super) set: Vec<(String, String)>,
    /// Work on this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), allow_negative_numbers = true, display_order = 102)]
    pub(super) threads: Option<u16>,
}

#[derive(Args)]
pub(super) struct Screenshot {
    #[command(flatten)]
    pub(super) source: Source,
    /// The PNG to write; it carries the world and the camera
    #[arg(short, long, value_name = "F.png", value_hint = ValueHint::FilePath)]
    pub(super) output: PathBuf,
    /// Pixels, up to 7680x4320 [default: 1280x720, or the size of a PNG given as the world]
    #[arg(long, value_name = "WxH", value_parser = values::size, allow_hyphen_values = true)]
    pub(super) size: Option<[u32; 2]>,
    /// Metres and degrees; yaw 0 faces north and 90 east [default: the world's view]
    #[arg(long, value_name = "X,Y,Z,YAW,PITCH", value_parser = values::numbers::<5>, allow_hyphen_values = true)]
    pub(super) camera: Option<[f64; 5]>,
    /// How much detail to draw; auto is high [default: high, or that of a PNG given as the world]
    #[arg(long, value_parser = QUALITIES, ignore_case = true)]
    pub(super) quality: Option<String>,
    /// Show every direction, as an equirectangular 360° picture [default size: 4096x2048]
    #[arg(long)]
    pub(super) panorama: bool,
    /// Replace the file if it exists
    #[arg(long)]
    pub(super) force: bool,
}

#[derive(Args)]
pub(super) struct Film {
    #[command(flatten)]
    pub(super) source: Source,
    /// A folder for numbered PNGs, or a video that ends in .mp4, which needs ffmpeg
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(super) output: PathBuf,
    /// The film's length, up to an hour
    #[arg(long, value_name = "S", default_value = "10", value_parser = values::number, allow_hyphen_values = true)]
    pub(super) seconds: f64,
    /// Frames a second, up to 240
    #[arg(long, value_name = "N", default_value = "30", value_parser = values::number, allow_hyphen_values = true)]
    pub(super) fps: f64,
    /// Pixels, up to 7680x4320; both even for a video
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = values::size, allow_hyphen_values = true)]
    pub(super) size: [u32; 2],
    /// How much detail to draw; auto is high
    #[arg(long, default_value = "high", value_parser = QUALITIES, ignore_case = true)]
    pub(super) quality: String,
    /// Let the day pass, from before sunrise to after sunset
    #[arg(long)]
    pub(super) day: bool,
}

#[derive(Args)]
pub(super) struct Bench {
    #[command(flatten)]
    pub(super) source: Source,
    /// Pixels, up to 7680x4320
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = values::size, allow_hyphen_values = true)]
    pub(super) size: [u32; 2],
    /// How much detail to draw; auto goes by the kind of adapter
    #[arg(long, default_value = "auto", value_parser = QUALITIES, ignore_case = true)]
    pub(super) quality: String,
    /// Frames along the route
    #[arg(long, value_name = "N", default_value = "200", value_parser = clap::value_parser!(u32).range(1..=100_000), allow_negative_numbers = true)]
    pub(super) frames: u32,
}

#[derive(Args)]
pub(super) struct Export {
    #[command(flatten)]
    pub(super) source: Source,
    /// The file to write, whose extension picks the format; with --for, a folder
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(super) output: PathBuf,
    /// The north-west sample [default: centred on the world's view]
    #[arg(long, value_name = "X,Z", value_parser = values::numbers::<2>, allow_hyphen_values = true)]
    pub(super) origin: Option<[f64; 2]>,
    /// Metres between samples [default: 8, or less in a world with caves]
    #[arg(long, value_name = "M", value_parser = values::cell, allow_hyphen_values = true)]
    pub(super) cell: Option<f64>,
    /// Samples across and down [default: 1025, or the engine's nearest size]
    #[arg(long, value_name = "N|WxH", value_parser = values::size, allow_hyphen_values = true)]
    pub(super) size: Option<[u32; 2]>,
    /// What the file shows [default: height, or the one layer that the format holds]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub(super) layer: Option<Layer>,
    /// Write the files that an engine wants, and the numbers to type into it
    #[arg(long = "for", value_name = "ENGINE", ignore_case = true)]
    pub(super) engine: Option<Engine>,
    /// Write columns x rows of tiles, each of --size
    #[arg(long, value_name = "CxR", value_parser = values::size, allow_hyphen_values = true)]
    pub(super) tiles: Option<[u32; 2]>,
    /// Write only this one of the tiles, counted from 0,0 in the north-west
    #[arg(long, value_name = "C,R", value_parser = values::tile, allow_hyphen_values = true)]
    pub(super) tile: Option<[u32; 2]>,
    /// Skip the tiles that an earlier run of the same command finished
    #[arg(long, requires = "tiles")]
    pub(super) resume: bool,
    /// What the lowest and highest 16-bit codes mean [default: the region's own range; for tiles, the world's]
    #[arg(long, value_name = "MIN,MAX", value_parser = values::numbers::<2>, allow_hyphen_values = true)]
    pub(super) range: Option<[f64; 2]>,
    /// Drop mesh vertices while the height stays within this many metres of every sample
    #[arg(long, value_name = "M", value_parser = values::number, allow_hyphen_values = true)]
    pub(super) simplify: Option<f64>,
    /// Pixels along the longer side of a bundle's pictures or a mesh's texture; 0 gives a mesh vertex colours
    /// [default: one for each sample]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub(super) texture_size: Option<u32>,
    /// The longer side of an STL, or of each tile [default: a millimetre for each metre]
    #[arg(long, value_name = "MM", value_parser = values::number, allow_hyphen_values = true)]
    pub(super) print_size: Option<f64>,
    /// Multiply the heights of an STL [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = values::number, allow_hyphen_values = true)]
    pub(super) exaggeration: Option<f64>,
    /// An STL's thickness under its lowest ground [default: 2% of its longer side]
    #[arg(long, value_name = "MM", value_parser = values::number, allow_hyphen_values = true)]
    pub(super) base_thickness: Option<f64>,
    /// Replace files that exist
    #[arg(long)]
    pub(super) force: bool,
}

#[derive(Args)]
pub(super) struct Import {
    /// The raster, which the world goes on needing
    #[arg(value_hint = ValueHint::FilePath)]
    pub(super) file: PathBuf,
    /// The world to write
    #[arg(short, long, value_name = "WORLD.toml", value_hint = ValueHint::FilePath)]
    pub(super) output: PathBuf,
    /// Metres between samples, on the ground
    #[arg(long, value_name = "M", value_parser = values::cell, allow_hyphen_values = true)]
    pub(super) cell: Option<f64>,
    /// The heights above the sea that black and white mean, or 0 and 1 in a file of floats
    #[arg(long, value_name = "MIN,MAX", value_parser = values::numbers::<2>, allow_hyphen_values = true)]
    pub(super) range: Option<[f64; 2]>,
    /// Samples across and down, in a raw file that is not square
    #[arg(long, value_name = "WxH", value_parser = values::size, allow_hyphen_values = true)]
    pub(super) size: Option<[u32; 2]>,
    /// How a map tile's colours give heights
    #[arg(long, value_parser = values::encoding(), ignore_case = true)]
    pub(super) encoding: Option<SourceEncoding>,
    /// The unit of the file's heights, and of --range
    #[arg(long, ignore_case = true)]
    pub(super) units: Option<HeightUnit>,
    /// Take the raster as a rough map that steers the uplift; black or blue is sea
    #[arg(long)]
    pub(super) sketch: bool,
    /// Replace the world if it exists
    #[arg(long)]
    pub(super) force: bool,
    #[command(flatten)]
    pub(super) common: Common,
}

#[derive(Args)]
pub(super) struct Sample {
    #[command(flatten)]
    pub(super) source: Source,
    /// The point; with a height, the answer also says whether it is inside solid ground
    #[arg(long, value_name = "X,Z|X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    pub(super) at: values::Point,
    /// Leave out detail finer than this many metres, as an export with that cell does
    #[arg(long, value_name = "M", default_value = "1", value_parser = values::cell, allow_hyphen_values = true)]
    pub(super) cell: f64,
}

#[derive(Args)]
pub(super) struct Find {
    /// What to look for
    #[arg(value_parser = values::place_kind(), ignore_case = true)]
    pub(super) kind: PlaceKind,
    #[command(flatten)]
    pub(super) source: Source,
    /// Where to search from
    #[arg(long, value_name = "X,Z", default_value = "0,0", value_parser = values::map_point, allow_hyphen_values = true)]
    pub(super) near: [f64; 2],
    /// The most places to list
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u16).range(1..=1000), allow_negative_numbers = true)]
    pub(super) count: u16,
}
