//! Runs the real binary in a folder of its own.

use std::fs;
use std::io::Cursor;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_farhills"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    fn expect(&self, code: i32, line: &str) -> Output {
        let output = self.command(line).output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(code),
            "farhills {line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
    }

    /// Expects success, and returns standard output.
    pub fn run(&self, line: &str) -> String {
        String::from_utf8(self.expect(0, line).stdout).unwrap()
    }

    /// Expects success, and returns standard error.
    pub fn warnings(&self, line: &str) -> String {
        String::from_utf8(self.expect(0, line).stderr).unwrap()
    }

    /// Expects this exit code and a message that holds `cause`.
    pub fn fails(&self, code: i32, line: &str, cause: &str) {
        let output = self.expect(code, line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains(cause) && !message.contains("panicked"), "farhills {line}: {message}");
        assert!(output.stdout.is_empty());
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The sorted names in a folder, hidden ones too.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn sidecar(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{name}.json"))).unwrap()
    }

    pub fn floats(&self, name: &str) -> Vec<f32> {
        self.bytes(name).as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect()
    }

    pub fn words(&self, name: &str) -> Vec<u16> {
        self.bytes(name).as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes)).collect()
    }

    /// A PNG's description and its samples, whatever their depth.
    pub fn png(&self, name: &str) -> (png::OutputInfo, Vec<u16>) {
        Self::decoded_png(&self.bytes(name))
    }

    pub fn decoded_png(file: &[u8]) -> (png::OutputInfo, Vec<u16>) {
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        let samples = match info.bit_depth {
            png::BitDepth::Sixteen => {
                bytes.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect()
            }
            _ => bytes.into_iter().map(u16::from).collect(),
        };
        (info, samples)
    }

    /// The mean difference between the samples of two PNGs.
    #[cfg(feature = "renderer")]
    pub fn mean_difference(&self, one: &str, other: &str) -> f64 {
        let (one, other) = (self.png(one).1, self.png(other).1);
        assert_eq!(one.len(), other.len());
        one.iter().zip(&other).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / one.len() as f64
    }

    /// An EXR's channel names and its first channel.
    pub fn exr(&self, name: &str) -> (String, Vec<f32>) {
        let image = exr::prelude::read_first_flat_layer_from_file(self.path(name)).unwrap();
        let channels = &image.layer_data.channel_data.list;
        let names = channels.iter().map(|channel| channel.name.to_string()).collect();
        (names, channels[0].sample_data.values_as_f32().collect())
    }

    /// Checks that 16-bit codes, read as the file's sidecar says, are `heights` to within half a code.
    pub fn assert_codes_mean(&self, name: &str, codes: &[u16], heights: &[f32]) {
        let sidecar = self.sidecar(name);
        let [min, max] = ["min_m", "max_m"].map(|key| sidecar[key].as_f64().unwrap());
        let step = (max - min) / 65535.0;
        assert_eq!(codes.len(), heights.len());
        for (&code, &height) in codes.iter().zip(heights) {
            assert!((min + f64::from(code) * step - f64::from(height)).abs() <= 0.501 * step, "{name}");
        }
    }
}
