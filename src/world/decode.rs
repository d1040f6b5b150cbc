//! Decodes the bytes of a world file to clean TOML text. Line numbers are kept, for error messages.

use super::error::WorldError;

pub(super) const MAX_WORLD_BYTES: usize = 16 << 20;
/// Only strokes can take more than this.
const MAX_SETTINGS_BYTES: usize = 1 << 20;

pub(super) fn too_large() -> WorldError {
    WorldError::new("the world is larger than the limit of 1 MB, or 16 MB with strokes")
}

pub(super) fn check_size(text: &str) -> Result<(), WorldError> {
    let limit = if text.contains("strokes") { MAX_WORLD_BYTES } else { MAX_SETTINGS_BYTES };
    if text.len() > limit { Err(too_large()) } else { Ok(()) }
}

/// Reads UTF-8 or UTF-16.
pub(super) fn text(bytes: &[u8]) -> Result<String, WorldError> {
    if bytes.len() > MAX_WORLD_BYTES {
        return Err(too_large());
    }
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(WorldError::new("the file is in UTF-32; save it as UTF-8"))
        }
        // Without a byte-order mark, UTF-16 shows in the zero half of its first ASCII letter.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let offset = error.utf8_error().valid_up_to();
            let cause = "the text is not UTF-8, and may be in a legacy code page; save it as UTF-8";
            locate(WorldError::new(cause), &String::from_utf8_lossy(bytes), offset)
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, WorldError> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
    let text = String::from_utf16(&units).ok().filter(|_| rest.is_empty());
    text.ok_or_else(|| WorldError::new("the file starts as UTF-16 but is damaged; save it as UTF-8"))
}

/// The line that holds byte `offset`.
pub(super) fn line_at(text: &str, offset: usize) -> &str {
    let start = text[..text.floor_char_boundary(offset)].rfind('\n').map_or(0, |end| end + 1);
    text[start..].lines().next().unwrap_or("")
}

/// Adds the line and key at `offset` to an error in text that does not parse.
pub(super) fn locate(error: WorldError, text: &str, offset: usize) -> WorldError {
    let error = error.at(text.as_bytes(), offset);
    let Some((name, _)) = line_at(text, offset).split_once('=') else {
        return error;
    };
    let mut before = text[..text.floor_char_boundary(offset)].lines().rev();
    let header = before.find_map(|line| line.trim().strip_prefix('[')?.split(']').next());
    match header {
        Some(table) => error.for_key(&format!("{}.{}", table.trim_matches('['), name.trim())),
        None => error.for_key(name.trim()),
    }
}

/// Whitespace, zero-width spaces and the byte-order mark.
pub(super) fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// Normalises line ends and spaces, and removes a Markdown code fence around the whole.
/// Quoted text is left alone.
pub(super) fn tidy(text: &str) -> String {
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    plain_spaces(&without_fence(&text))
}

fn without_fence(text: &str) -> String {
    let mut lines: Vec<&str> = text.split('\n').collect();
    let is_filled = |line: &&str| !line.chars().all(is_blank);
    let ends = [lines.iter().position(is_filled), lines.iter().rposition(is_filled)];
    for end in ends.into_iter().flatten() {
        let line = lines[end].trim_matches(is_blank);
        if line.starts_with("```") || line.starts_with("~~~") {
            lines[end] = "";
        }
    }
    lines.join("\n")
}

/// Replaces each blank outside strings and comments with an ASCII space.
fn plain_spaces(text: &str) -> String {
    /// What opens and closes each kind of string, and a comment.
    const SPANS: [(&str, &str); 5] =
        [("\"\"\"", "\"\"\""), ("'''", "'''"), ("\"", "\""), ("'", "'"), ("#", "\n")];
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    // What ends the string or comment that `rest` starts in.
    let mut closer: Option<&str> = None;
    while let Some(letter) = rest.chars().next() {
        let mut length = letter.len_utf8();
        match closer {
            Some(end) if rest.starts_with(end) => (closer, length) = (None, end.len()),
            Some(end) if end.starts_with('"') && letter == '\\' => {
                length += rest[1..].chars().next().map_or(0, char::len_utf8);
            }
            Some(_) => {}
            None => {
                if let Some(&(start, end)) = SPANS.iter().find(|(start, _)| rest.starts_with(start)) {
                    (closer, length) = (Some(end), start.len());
                }
            }
        }
        let is_odd_space = closer.is_none() && letter != '\n' && is_blank(letter);
        plain.push_str(if is_odd_space { " " } else { &rest[..length] });
        rest = &rest[length..];
    }
    plain
}
