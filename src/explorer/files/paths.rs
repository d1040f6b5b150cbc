//! The platform's folders for Farhills, and paths made from what the user types.

use std::env;
use std::path::{Path, PathBuf};

use crate::export::atomic::{self, Existing};

const MAX_STEM_CHARS: usize = 40;

pub(crate) fn project_folders() -> Option<directories::ProjectDirs> {
    directories::ProjectDirs::from("", "", "Farhills")
}

/// Where this platform keeps a program's state between runs.
pub(crate) fn state_folder() -> PathBuf {
    let of_project = |folders: directories::ProjectDirs| {
        folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned()
    };
    project_folders().map_or_else(|| ".farhills".into(), of_project)
}

/// Writes a JSON file there. Such state is a convenience, so a failure is not reported.
pub(crate) fn store_state(file_name: &str, state: &impl serde::Serialize) {
    let folder = state_folder();
    if let (Ok(json), Ok(())) = (serde_json::to_vec_pretty(state), std::fs::create_dir_all(&folder)) {
        _ = atomic::write(&folder.join(file_name), &json, Existing::Replace);
    }
}

/// `Farhills` in the user's pictures folder or, if there is none, the current folder.
pub(crate) fn pictures_folder() -> String {
    let pictures =
        directories::UserDirs::new().and_then(|folders| Some(folders.picture_dir()?.join("Farhills")));
    pictures.or_else(|| env::current_dir().ok()).unwrap_or_default().display().to_string()
}

/// `STEM-001SUFFIX` and each later number, as far as their names are free.
pub(crate) fn free_numbered_paths(folder: &Path, stem: &str, suffix: &str) -> impl Iterator<Item = PathBuf> {
    let names = (1_u32..).map(move |number| folder.join(format!("{stem}-{number:03}{suffix}")));
    names.filter(|path| path.symlink_metadata().is_err())
}

/// A world's name made safe as a file name on every platform.
pub(crate) fn file_stem(name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem: String =
        words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(MAX_STEM_CHARS).collect();
    // Windows keeps short names such as `con` and `lpt1` for devices.
    match stem.trim_end_matches(|letter: char| letter.is_numeric()) {
        "" | "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("world{stem}"),
        _ => stem,
    }
}

/// A typed or pasted path, which may be in quotes or start with `~`.
pub(crate) fn expand_home(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches('"'));
    match (path.strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_never_becomes_a_path_or_a_device() {
        assert_eq!(file_stem("../../Fjord coast: v2\0"), "fjord-coast-v2");
        assert_eq!(file_stem("峡湾"), "峡湾");
        assert_eq!([file_stem("/.."), file_stem("COM1")], ["world", "worldcom1"]);
    }
}
