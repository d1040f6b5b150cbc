//! Font fallback: loads system fonts for letters that the built-in ones lack, as in a Japanese file name.
//!
//! They are looked for only when such a letter is drawn, so most runs never read a font.

use std::collections::HashSet;

use bevy_egui::egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use bevy_egui::egui::{FontData, FontFamily, FontId, FullOutput, Plugin, Shape, Ui};
use fontdb::{Database, FaceInfo, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

use crate::explorer::job::Job;

#[derive(Default)]
pub(super) struct FallbackFonts {
    seen: HashSet<char>,
    /// Seen, and not yet looked up.
    new: Vec<char>,
    search: Option<Job<Vec<FontInsert>>>,
}

impl Plugin for FallbackFonts {
    fn debug_name(&self) -> &'static str {
        "fallback fonts"
    }

    fn output_hook(&mut self, output: &mut FullOutput) {
        for clipped in &output.shapes {
            if let Shape::Text(text) = &clipped.shape {
                let letters = text.galley.text().chars().filter(|letter| !letter.is_ascii());
                self.new.extend(letters.filter(|&letter| self.seen.insert(letter)));
            }
        }
    }

    fn on_begin_pass(&mut self, ui: &mut Ui) {
        if let Some(found) = Job::take_if_done(&mut self.search) {
            // Added fonts take effect in the next pass, so the next search waits for that.
            return found.into_iter().flatten().for_each(|font| ui.ctx().add_font(font));
        }
        if self.search.is_none() {
            let mut missing = std::mem::take(&mut self.new);
            missing.retain(|&letter| !ui.fonts_mut(|fonts| fonts.has_glyph(&FontId::default(), letter)));
            self.search = (!missing.is_empty()).then(|| {
                Job::start(move |_| {
                    let mut system = Database::new();
                    system.load_system_fonts();
                    fonts_for(missing, &system)
                })
            });
        }
    }
}

/// The plainest fonts that between them draw these letters.
fn fonts_for(mut missing: Vec<char>, database: &Database) -> Vec<FontInsert> {
    let mut faces: Vec<_> = database.faces().collect();
    faces.sort_by_key(|face| {
        let is_sans = face.post_script_name.contains("Sans");
        (face.style != Style::Normal, face.weight.0.abs_diff(Weight::NORMAL.0), face.monospaced, !is_sans)
    });
    let load_if_needed = |face: &FaceInfo| {
        let count = missing.len();
        let data = database.with_face_data(face.id, |bytes, index| {
            let font = FontRef::from_index(bytes, index).ok()?;
            let (charmap, outlines) = (font.charmap(), font.outline_glyphs());
            missing.retain(|&letter| charmap.map(letter).and_then(|glyph| outlines.get(glyph)).is_none());
            (missing.len() < count).then(|| FontData { index, ..FontData::from_owned(bytes.to_vec()) })
        })??;
        let families = [FontFamily::Proportional, FontFamily::Monospace]
            .map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
        Some(FontInsert::new(&face.post_script_name, data, families.into()))
    };
    faces.into_iter().filter_map(load_if_needed).collect()
}

#[cfg(test)]
mod tests {
    use bevy_egui::egui::FontDefinitions;

    use super::*;

    #[test]
    fn only_a_font_that_has_a_missing_letter_is_loaded() {
        let mut database = Database::new();
        for data in FontDefinitions::default().font_data.values() {
            database.load_font_data(data.font.to_vec());
        }
        let chosen = |letters: &str| -> Vec<String> {
            fonts_for(letters.chars().collect(), &database).into_iter().map(|font| font.name).collect()
        };
        assert!(chosen("峡").is_empty());
        let for_a_volcano = chosen("峡🌋");
        assert!(
            for_a_volcano.len() == 1 && for_a_volcano[0].to_lowercase().contains("emoji"),
            "{for_a_volcano:?}"
        );
    }
}
