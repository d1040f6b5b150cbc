//! Files of every format go in, and their heights must come back from the saved world.

mod files;

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use png::{BitDepth, ColorType};
use tiff::encoder::{Compression, DeflateLevel};

use super::*;
use crate::export::{Engine, Placement, Plan, Progress, Request};
use crate::noise::Wrap;
use crate::shape::Latitudes;
use crate::terrain::{Cancel, Grid, Terrain};
use crate::world::{SourceEncoding, SourceMode, embed_in_png};
use files::{GeoTiff, HEIGHT, WIDTH, ground};

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    fn import(&self, name: &str, bytes: &[u8], options: &ImportOptions) -> Result<Imported, ImportError> {
        import(&self.write(name, bytes), options, World::default_preset())
    }

    /// Saves the world, and lets go of its raster.
    fn save(&self, name: &str, imported: Imported) -> PathBuf {
        let folder = self.path(name).parent().unwrap().to_owned();
        self.write(name, imported.world.relative_to(folder).to_toml())
    }

    /// The samples of the world's raster, after it has been saved and opened again.
    fn reopened(&self, imported: Imported) -> Vec<f32> {
        let [width, height] = imported.size;
        let source = World::open(self.save("world.toml", imported)).unwrap().source;
        let dem = Dem::of(&source).unwrap().unwrap();
        let place = |index: usize| {
            [
                source.x + (index % width) as f64 * source.cell_east,
                source.z + (index / width) as f64 * source.cell_south,
            ]
        };
        (0..width * height)
            .map(|index| dem.exact_heights(&Grid::new(place(index), 1.0, 1, 1), 0.0)[0])
            .collect()
    }
}

fn none() -> ImportOptions {
    ImportOptions::default()
}

fn with_cell() -> ImportOptions {
    ImportOptions { cell_m: Some(10.0), ..none() }
}

fn with_range(range: [f64; 2]) -> ImportOptions {
    ImportOptions { range: Some(range), ..with_cell() }
}

#[track_caller]
fn assert_near<T: Copy + Into<f64>>(found: &[T], wanted: impl IntoIterator<Item = T>, tolerance: f64) {
    let wanted: Vec<T> = wanted.into_iter().collect();
    assert_eq!(found.len(), wanted.len());
    for (&found, wanted) in found.iter().zip(wanted) {
        let (found, wanted): (f64, f64) = (found.into(), wanted.into());
        assert!((found - wanted).abs() <= tolerance, "{found} is not {wanted}");
    }
}

fn cell_and_latitude(imported: &Imported) -> [f64; 3] {
    let World { source, climate, .. } = &imported.world;
    [source.cell_east, source.cell_south, climate.latitude]
}

fn terrarium() -> Vec<u8> {
    files::png(ColorType::Rgb, BitDepth::Eight, |metres| vec![128, metres as u8, 0])
}

/// Files that all hold `ground`, each with the options that it needs.
fn every_format() -> Vec<(&'static str, Vec<u8>, ImportOptions)> {
    let (bytes, sized) = (with_range([0.0, 255.0]), Some([WIDTH as u32, HEIGHT as u32]));
    let (words, floats) = (
        ground().iter().flat_map(|&metres| (metres as u16).to_le_bytes()).collect::<Vec<_>>(),
        ground().iter().flat_map(|metres| metres.to_le_bytes()).collect::<Vec<_>>(),
    );
    let png =
        |colour, pixel: fn(u8) -> Vec<u8>| files::png(colour, BitDepth::Eight, |metres| pixel(metres as u8));
    let encoded = |encoding| ImportOptions { encoding: Some(encoding), ..with_cell() };
    let mapbox = |metres: u8| ((100_000 + 10 * u32::from(metres)) << 8 | 255).to_be_bytes().to_vec();
    let asc = files::asc("xllcenter 500\nyllcenter 700\ncellsize 10");
    let tiled = GeoTiff { tile: Some(16), compression: Compression::Lzw, ..GeoTiff::default() };
    vec![
        ("grey.png", files::grey_png(), bytes.clone()),
        ("alpha.png", png(ColorType::GrayscaleAlpha, |grey| vec![grey, 200]), bytes.clone()),
        ("rgb.png", png(ColorType::Rgb, |grey| vec![grey; 3]), bytes.clone()),
        ("palette.png", png(ColorType::Indexed, |grey| vec![255 - grey]), bytes),
        (
            "deep.png",
            files::png(ColorType::Grayscale, BitDepth::Sixteen, |metres| vec![1, metres as u8]),
            with_range([-256.0, 65_279.0]),
        ),
        ("terrarium.png", terrarium(), encoded(SourceEncoding::Terrarium)),
        ("mapbox.png", png(ColorType::Rgba, mapbox), encoded(SourceEncoding::Mapbox)),
        ("words.r16", words, ImportOptions { size: sized, units: Some(HeightUnit::Metres), ..with_cell() }),
        ("floats.r32", floats.clone(), ImportOptions { size: sized, ..with_cell() }),
        ("floats.raw", floats, ImportOptions { size: sized, ..with_cell() }),
        ("half.exr", files::exr(), with_cell()),
        ("grid.zip", files::zip(&[("a/grid.asc", &asc), ("__MACOSX/._grid.asc", b"")]), none()),
        ("grid.txt", asc, none()),
        ("strip.tif", GeoTiff::default().bytes(), none()),
        ("tiled.tif", tiled.bytes(), none()),
    ]
}

#[test]
fn every_format_gives_its_heights_centred_on_zero() {
    let folder = Folder::new();
    for (name, bytes, options) in every_format() {
        let imported = folder.import(name, &bytes, &options).unwrap();
        assert!(is_raster(&folder.path(name)) && imported.warnings.is_empty(), "{name}");
        assert_eq!([imported.world.source.x, imported.world.source.z], [-100.0, -85.0], "{name}");
        assert_eq!(folder.reopened(imported), ground(), "{name}");
    }
}

#[test]
fn a_tiff_gives_its_first_band_however_it_is_stored() {
    let folder = Folder::new();
    for compression in [Compression::Uncompressed, Compression::Lzw, Compression::Deflate(DeflateLevel::Fast)]
    {
        for (bands, is_planar) in [(1, false), (2, false), (5, false), (3, true)] {
            for (is_float, tile) in [(false, None), (true, None), (false, Some(16)), (true, Some(32))] {
                let file = GeoTiff { is_float, tile, bands, is_planar, compression, ..GeoTiff::default() };
                assert_eq!(
                    folder.reopened(folder.import("a.tif", &file.bytes(), &none()).unwrap()),
                    ground()
                );
            }
        }
    }
}

#[test]
fn the_cell_and_the_latitude_come_from_the_map() {
    let folder = Folder::new();
    let tiff = |keys: &[[u16; 2]], cell: f64, north: f64| {
        let transform = [[cell, 0.0], [0.0, -cell], [20.0, north]];
        GeoTiff { transform, keys: keys.to_vec(), ..GeoTiff::default() }.bytes()
    };
    let grid = files::asc("xllcorner 20\nyllcorner 100\ncellsize 10");
    let prj = br#"PROJCS["A",GEOGCS["B",UNIT["Degree",0.017]],PARAMETER["False_Northing",-364073.0],
        PARAMETER["Latitude_Of_Origin",40.0],UNIT["Foot_US",0.3048006]],VERTCS["C",UNIT["Meter",1.0]]"#;
    folder.write("beside.prj", prj);
    let cases = [
        ("utm.tif", tiff(&[[1024, 1], [3072, 32_733]], 5.0, 6.0e6), [5.0, 5.0, -36.1]),
        ("degrees.tif", tiff(&[[1024, 2]], 1.0 / 3600.0, 60.0), [15.5, 30.95, 60.0]),
        ("mercator.tif", tiff(&[[1024, 1], [3072, 3857]], 10.0, 8_399_738.0), [5.0, 5.0, 60.0]),
        (
            "degrees.asc",
            files::asc("xllcorner 20\nyllcorner -60\ncellsize 0.000277778"),
            [15.5, 30.95, -60.0],
        ),
        ("local.asc", files::asc("xllcorner 0\nyllcorner 0\ndx 0.5\ndy 0.25"), [0.5, 0.25, 45.0]),
        ("inside.zip", files::zip(&[("a.asc", &grid), ("a.prj", prj)]), [3.048, 3.048, 41.0]),
        ("beside.asc", grid, [3.048, 3.048, 41.0]),
    ];
    for (name, bytes, wanted) in cases {
        assert_near(&cell_and_latitude(&folder.import(name, &bytes, &none()).unwrap()), wanted, 0.08);
    }
    let options = ImportOptions { encoding: Some(SourceEncoding::Terrarium), ..none() };
    let tile = folder.import("11/385/803.png", &terrarium(), &options).unwrap();
    assert_near(&cell_and_latitude(&tile), [15_822.0 / 21.0, 15_822.0 / 18.0, 36.1], 1.0);
}

#[test]
fn a_survey_has_the_earths_snow_line_and_a_sketch_keeps_the_presets_climate() {
    let folder = Folder::new();
    let grid =
        |latitude: f64| files::asc(&format!("xllcorner 20\nyllcorner {latitude}\ncellsize 0.000277778"));
    // Roughly those of the Andes at the equator, the Alps and southern Norway.
    for (latitude, real_m) in [(0.0, 4900.0), (46.0, 2900.0), (61.0, 1200.0)] {
        let world = folder.import("a.asc", &grid(latitude), &none()).unwrap().world;
        let at_sea_c = Latitudes::new(&world.climate, Wrap::new(&world.wrap)).mean_temperature(0.0);
        assert_near(&[1000.0 * (at_sea_c - world.biomes.snow_below) / world.climate.lapse], [real_m], 500.0);
    }
    let sketch = folder.import("a.asc", &grid(46.0), &ImportOptions { is_sketch: true, ..none() }).unwrap();
    assert_eq!(sketch.world.climate.lapse, World::default_preset().climate.lapse);
}

#[test]
fn a_raster_that_runs_north_or_west_is_turned_to_face_the_right_way() {
    let folder = Folder::new();
    let placed = |column: [f64; 2], row: [f64; 2]| {
        let file = GeoTiff { transform: [column, row, [5.0e5, 5.0e6]], ..GeoTiff::default() };
        folder.import("a.tif", &file.bytes(), &none()).unwrap()
    };
    let south_up: Vec<f32> = ground().chunks(WIDTH).rev().flatten().copied().collect();
    assert_eq!(folder.reopened(placed([10.0, 0.0], [0.0, 10.0])), south_up);
    assert_eq!(
        folder.reopened(placed([-10.0, 0.0], [0.0, -10.0])),
        south_up.into_iter().rev().collect::<Vec<_>>()
    );
    let rotated = placed([8.0, 6.0], [6.0, -8.0]);
    assert!(rotated.warnings[0].contains("36.9°") && rotated.world.source.cell_south == 10.0);
    assert_eq!(folder.reopened(rotated), ground());
}

#[test]
fn a_geotiff_gives_its_scale_offset_unit_and_voids() {
    let folder = Folder::new();
    let metadata = r#"<GDALMetadata><Item name="SCALE" sample="1" role="scale">9</Item>
        <Item name="SCALE" sample="0" role="scale">2</Item><Item name="OFFSET" sample="0" role="offset">-300</Item>"#;
    let mut file = GeoTiff { texts: vec![(42_112, metadata)], ..GeoTiff::default() };
    file.keys.push([4099, 9002]);
    let heights = folder.reopened(folder.import("a.tif", &file.bytes(), &none()).unwrap());
    assert_near(&heights, ground().iter().map(|value| (2.0 * value - 300.0) * 0.3048), 1.0e-4);

    let file = GeoTiff { texts: vec![(42_113, "18")], ..GeoTiff::default() };
    let imported = folder.import("a.tif", &file.bytes(), &none()).unwrap();
    let voids = ground().iter().filter(|&&value| value == 18.0).count();
    assert!(voids > 0 && imported.warnings[0].starts_with(&format!("{voids} void samples")));
}

#[test]
fn an_srtm_tile_is_placed_by_its_name_and_keeps_ground_below_the_sea() {
    let folder = Folder::new();
    let metres: Vec<i16> =
        (0..121).map(|index| if index == 60 { i16::MIN } else { 7 * index - 420 }).collect();
    let tile: Vec<u8> = metres.iter().flat_map(|metres| metres.to_be_bytes()).collect();
    for (name, bytes) in
        [("S61W070.SRTMGL1.hgt", tile.clone()), ("tile.hgt.zip", files::zip(&[("s61w070.HGT", &tile)]))]
    {
        let imported = folder.import(name, &bytes, &none()).unwrap();
        assert_near(&cell_and_latitude(&imported), [5495.0, 11_142.0, -60.5], 2.0);
        assert_eq!((imported.void_count, imported.range_m), (1, [-420.0, 420.0]));
        assert_near(&folder.reopened(imported), (0..121_i16).map(|index| f32::from(7 * index - 420)), 0.01);
    }
}

#[test]
fn only_the_facts_that_cannot_be_known_are_asked_for() {
    let folder = Folder::new();
    let in_feet = GeoTiff { keys: vec![[1024, 1], [3076, 9003]], ..GeoTiff::default() };
    let cases: [(_, _, _, &[Fact]); 9] = [
        ("a.png", files::grey_png(), none(), &[Fact::Cell, Fact::Range]),
        ("a.png", files::grey_png(), with_cell(), &[Fact::Range]),
        ("a.png", terrarium(), with_cell(), &[Fact::Encoding]),
        ("a.exr", files::exr(), none(), &[Fact::Cell]),
        ("a.r16", vec![0; 2 * 12], with_range([0.0, 1.0]), &[Fact::Size]),
        ("a.raw", vec![0; 2 * 16], with_cell(), &[Fact::Range]),
        ("a.hgt", vec![0; 2 * 16], none(), &[Fact::Cell]),
        ("a.asc", files::asc("xllcorner 5\nyllcorner 40\ncellsize 0.25"), none(), &[Fact::Cell]),
        ("a.tif", in_feet.bytes(), none(), &[Fact::Units]),
    ];
    for (name, bytes, options, wanted) in cases {
        let error = folder.import(name, &bytes, &options).unwrap_err();
        assert!(matches!(&error, ImportError::Missing { facts, .. } if facts == wanted), "{error}");
    }
}

#[test]
fn our_own_exports_come_back_and_then_need_no_sidecar() {
    let (folder, grid) = (Folder::new(), Grid::new([-700.0, 1250.5], 24.0, 33, 33));
    let terrain = || Terrain::new(World::preset("classic").unwrap()).unwrap();
    let sea_level_m = terrain().world().sea_level_m() as f32;
    let heights = terrain().heights(&grid, &Cancel::new()).unwrap();
    for name in ["a.png", "a.r16", "a.r32", "a.exr", "a.tif", "unity"] {
        let request = Request {
            path: folder.path(name),
            placement: Placement::Origin(grid.origin()),
            cell_m: grid.cell(),
            size: [33; 2],
            layer: None,
            engine: (name == "unity").then_some(Engine::Unity),
            tiles: None,
            only_tile: None,
            range: None,
            simplify_m: None,
            texture_side: None,
            print: Default::default(),
            force: false,
            resume: false,
        };
        let written = Plan::new(terrain(), request).unwrap().run(&Progress::default()).unwrap();
        let imported = import(&written[0], &none(), World::default_preset()).unwrap();
        assert_eq!(imported._dem.bounds(), [grid.origin(), [grid.x(32), grid.z(32)]]);
        fs::remove_file(crate::export::sidecar::path_for(&written[0])).unwrap();
        assert_near(&folder.reopened(imported), heights.iter().map(|height| height - sea_level_m), 0.02);
    }
}

#[test]
fn a_painted_sketch_needs_no_facts() {
    let folder = Folder::new();
    let [blue, black, green, brown, white] = [[40, 90, 200], [0; 3], [50, 160, 40], [140, 90, 40], [255; 3]];
    let colour = |metres: f32| [blue, black, green, brown, white][metres as usize / 7 % 5].to_vec();
    let options = ImportOptions { is_sketch: true, ..none() };
    let imported =
        folder.import("a.png", &files::png(ColorType::Rgb, BitDepth::Eight, colour), &options).unwrap();
    assert_eq!(imported.world.source.mode, SourceMode::Sketch);
    let heights = folder.reopened(imported);
    assert!(
        heights[..5].is_sorted() && heights[1] < 0.0 && heights[2] > 0.0 && heights[4] == 3000.0,
        "{heights:?}"
    );
}

#[test]
fn the_world_has_room_for_the_ground_and_its_camera_is_over_it() {
    let folder = Folder::new();
    for (range, height_m) in [([0.0, 900.0], 6000.0), ([0.0, 7790.0], 10_000.0), ([-2390.0, 10.0], 12_000.0)]
    {
        let options = ImportOptions { cell_m: Some(900.0), ..with_range(range) };
        let Imported { world, _dem: dem, .. } = folder.import("a.png", &files::grey_png(), &options).unwrap();
        assert_eq!((world.shape.height, world.noise.scale), (height_m, f64::round(height_m * 16.0 / 6.0)));
        let (view, [north_west, south_east]) = (world.view, dem.bounds());
        assert!(
            !view.auto && (north_west[0]..south_east[0]).contains(&view.x) && view.z.abs() < south_east[1]
        );
        assert!(
            view.y > world.sea_level_m() + f64::from(dem.height_at([view.x, view.z], 0.0).max(0.0)) + 50.0
        );
    }
    let too_high = folder.import("a.png", &files::grey_png(), &with_range([0.0, 21_000.0])).unwrap();
    assert!(too_high.warnings[0].contains("15600 m") && too_high.world.shape.height == 20_000.0);
}

#[test]
fn a_moved_or_changed_raster_is_refused_until_it_is_found() {
    let folder = Folder::new();
    // A range of its own, so that no other test holds this raster in the cache.
    let imported = folder.import("maps/a.png", &files::grey_png(), &with_range([1.0, 77.0])).unwrap();
    let world = folder.save("worlds/a.toml", imported);
    assert!(fs::read_to_string(&world).unwrap().contains("file = \"../maps/a.png\""));
    let open = || Dem::of(&World::open(&world).unwrap().source).map(Option::unwrap);

    let held = open().unwrap();
    assert!(Arc::ptr_eq(&held, &open().unwrap()));
    drop(held);
    folder.write("maps/a.png", terrarium());
    assert!(open().is_err_and(|error| error.is_raster_lost() && error.to_string().contains("has changed")));
    fs::remove_file(folder.path("maps/a.png")).unwrap();
    assert!(
        open().is_err_and(|error| error.is_raster_lost() && error.to_string().contains("--set source.file"))
    );
    folder.write("worlds/a.png", files::grey_png());
    assert!(open().is_ok());
}

#[cfg(unix)]
#[test]
fn a_world_in_a_linked_folder_finds_its_raster() {
    let folder = Folder::new();
    folder.write("deep/down/note", "");
    std::os::unix::fs::symlink(folder.path("deep/down"), folder.path("link")).unwrap();
    let imported = folder.import("a.png", &files::grey_png(), &with_range([2.0, 78.0])).unwrap();
    let source = World::open(folder.save("link/a.toml", imported)).unwrap().source;
    assert_eq!(fs::canonicalize(source.file).unwrap(), fs::canonicalize(folder.path("a.png")).unwrap());
}

#[test]
fn worlds_and_screenshots_are_not_rasters() {
    let (folder, world) = (Folder::new(), World::default_preset());
    assert!(!is_raster(&folder.write("shot.png", embed_in_png(&files::grey_png(), &world).unwrap())));
    assert!(!is_raster(&folder.write("a.toml", world.to_toml())));
    assert!(!is_raster(&folder.path("absent.tif")) && !is_raster(folder.0.path()));
}

#[test]
fn a_header_that_claims_too_much_is_refused() {
    let folder = Folder::new();
    for (side, cause) in [(16_386, "the limit is 16385 x 16385"), (16_000, "cannot hold")] {
        let mut png = files::grey_png();
        png[16..24].copy_from_slice([u32::to_be_bytes(side); 2].as_flattened());
        let checksum = crc32fast::hash(&png[12..29]);
        png[29..33].copy_from_slice(&checksum.to_be_bytes());
        let asc = format!("ncols {side} nrows {side} cellsize 1 7 7 7").into_bytes();
        for (name, bytes) in [("a.png", png), ("a.asc", asc)] {
            let message = folder.import(name, &bytes, &with_range([0.0, 1.0])).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}

#[test]
fn damaged_files_never_panic_and_short_ones_are_refused() {
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(4));
    for (name, sound, options) in every_format() {
        assert!(folder.import(name, &sound[..sound.len() * 2 / 3], &options).is_err(), "{name}");
        for _ in 0..60 {
            let mut bytes = sound.clone();
            for _ in 0..rng.usize(1..4) {
                // Headers and directories lie near the ends.
                let depth = rng.usize(..bytes.len().min(400));
                let index = if rng.bool() { depth } else { bytes.len() - 1 - depth };
                bytes[index] = [0, 255, rng.u8(..)][rng.usize(..3)];
            }
            if let Ok(read) = facts::read(&folder.write(name, bytes), &options) {
                assert!(read.range_m[0] <= read.range_m[1], "{name}");
            }
        }
    }
}

#[test]
fn a_geotiff_whose_tags_lie_beyond_its_end_is_refused() {
    const NODATA_AS_TEXT: [u16; 2] = [42_113, 2];
    let mut bytes = GeoTiff { texts: vec![(42_113, "18.0000000000")], ..GeoTiff::default() }.bytes();
    let entry = bytes.windows(4).rposition(|start| start == bytemuck::bytes_of(&NODATA_AS_TEXT)).unwrap();
    let end = bytes.len() as u64;
    // In BigTIFF, the place of a tag's value follows its number, its type and its count.
    bytes[entry + 12..][..8].copy_from_slice(&end.to_ne_bytes());
    let message = Folder::new().import("a.tif", &bytes, &none()).unwrap_err().to_string();
    assert!(message.ends_with("is damaged: it ends too soon"), "{message}");
}

#[test]
fn damage_is_told_in_plain_words() {
    let (folder, mut png) = (Folder::new(), files::grey_png());
    png[30] ^= 1;
    for (name, bytes, cause) in
        [("a.png", png, "is damaged: a checksum is wrong"), ("a.tif", Vec::new(), "is empty")]
    {
        let message = folder.import(name, &bytes, &with_range([0.0, 1.0])).unwrap_err().to_string();
        assert!(message.ends_with(cause), "{message}");
    }
}

#[test]
fn the_camera_is_over_the_ground_and_the_sea_at_any_water_level() {
    let folder = Folder::new();
    let path = folder.write("a.png", files::grey_png());
    for level in [0.0, 0.9] {
        let mut base = World::preset("classic").unwrap();
        (base.water.level, base.shape.height) = (level, 6000.0);
        let Imported { world, warnings, .. } = import(&path, &with_range([100.0, 300.0]), base).unwrap();
        assert_eq!((world.shape.height, warnings.len()), (6000.0, 0));
        let (view, sea_m) = (world.view, world.sea_level_m());
        let ground_m = Terrain::new(world).unwrap().sample(view.x, view.z, 1.0).height_m;
        let clearance_m = view.y - f64::from(ground_m).max(sea_m);
        assert!((50.0..300.0).contains(&clearance_m), "{level}: {clearance_m}");
    }
}
