//! The loader's questions: what a raster leaves unsaid, and where a lost one is.

use std::ops::RangeInclusive;

use bevy_egui::egui::emath::Numeric;
use bevy_egui::egui::{Align, Key, Label, Layout, RichText, Ui};

use super::{theme, widgets};
use crate::explorer::files::{ImportForm, Loader, Question};
use crate::explorer::state::Action;
use crate::import::{Fact, HeightUnit};
use crate::world::SourceEncoding;

const WIDTH_PT: f32 = 400.0;
const CHOICE_SIZE_PT: [f32; 2] = [190.0, 24.0];
/// Two fields and the word between them are as wide as a choice.
const FIELD_SIZE_PT: [f32; 2] = [80.0, 22.0];
const BETWEEN_PT: f32 = 18.0;
/// The limits of the fields. The import has the last word.
const CELLS_M: RangeInclusive<f64> = 0.01..=100_000.0;
const HEIGHTS_M: RangeInclusive<f64> = -20_000.0..=40_000.0;
const SIDES: RangeInclusive<u32> = 2..=65_537;

/// Shows the loader's question, and returns any action that the answer needs.
pub(super) fn ask(ui: &mut Ui, loader: &mut Loader) -> Option<Action> {
    ui.set_width(WIDTH_PT);
    match loader.question.as_mut()? {
        Question::Facts(form) => {
            if let Some(form) = ask_for_facts(ui, form).then(|| form.clone()) {
                loader.import(form);
            }
            None
        }
        Question::LostRaster { arrival, is_missing } => {
            let is_missing = *is_missing;
            describe_loss(ui, &arrival.world.source.file, is_missing);
            let buttons = ui.horizontal(|ui| {
                let locates = ui.add(widgets::primary_button("Locate…")).clicked();
                let help = "Make other land from this file, with the world's settings and strokes";
                if !is_missing && ui.button("Use it as it is").on_hover_text(help).clicked() {
                    loader.accept_changed_raster();
                }
                cancel_button(ui);
                locates
            });
            buttons.inner.then_some(Action::ShowLocateDialog)
        }
    }
}

fn describe_loss(ui: &mut Ui, file: &str, is_missing: bool) {
    let (title, cause) = if is_missing {
        ("The raster is missing", "This world's land comes from a file that is not here:")
    } else {
        ("The raster has changed", "This is not the file that the world's land was imported from:")
    };
    ui.heading(title);
    ui.label(cause);
    widgets::caption(ui, file);
}

fn cancel_button(ui: &mut Ui) {
    if ui.button("Cancel").clicked() {
        ui.close();
    }
}

/// Returns whether the form was submitted.
fn ask_for_facts(ui: &mut Ui, form: &mut ImportForm) -> bool {
    // An Enter that ends the typing of a number does no more than that.
    let is_entered =
        ui.memory(|memory| memory.focused().is_none()) && ui.input(|input| input.key_pressed(Key::Enter));
    ui.heading(format!("Import {}", form.path.file_name().unwrap_or_default().to_string_lossy()));
    widgets::labelled_row(ui, "Use it as", |ui| {
        choice(ui, &mut form.is_sketch, [(false, "Survey"), (true, "Sketch")])
    });
    widgets::caption(
        ui,
        if form.is_sketch {
            "A rough map of land and height, from which ranges and rivers are made."
        } else {
            "The ground itself, with detail added between its samples."
        },
    );
    for fact in form.open_facts() {
        ui.separator();
        fact_row(ui, form, fact);
        widgets::caption(ui, format!("The file does not say {}.", fact.description()));
    }
    if let Some(refusal) = &form.refusal {
        ui.label(RichText::new(refusal).color(theme::ERROR));
    }
    ui.add_space(4.0);
    let buttons = ui.horizontal(|ui| {
        let is_clicked = ui.add(widgets::primary_button("Import")).clicked();
        cancel_button(ui);
        is_clicked
    });
    buttons.inner || is_entered
}

fn fact_row(ui: &mut Ui, form: &mut ImportForm, fact: Fact) {
    let name = match fact {
        Fact::Size => "Size",
        Fact::Encoding => "Encoding",
        Fact::Cell => "Cell size",
        Fact::Range => "Height range",
        Fact::Units => "Units",
    };
    let encodings = [(SourceEncoding::Terrarium, "Terrarium"), (SourceEncoding::Mapbox, "Mapbox")];
    widgets::labelled_row(ui, name, |ui| match fact {
        Fact::Size => pair(ui, &mut form.size, SIDES, "×", ""),
        Fact::Encoding => choice(ui, &mut form.encoding, encodings),
        Fact::Cell => _ = ui.add(widgets::drag_value(&mut form.cell_m, CELLS_M, "m").speed(0.1)),
        Fact::Range => pair(ui, &mut form.range_m, HEIGHTS_M, "to", "m"),
        Fact::Units => {
            choice(ui, &mut form.units, [(HeightUnit::Metres, "Metres"), (HeightUnit::Feet, "Feet")])
        }
    });
}

fn choice<T: PartialEq + Copy>(ui: &mut Ui, chosen: &mut T, options: [(T, &str); 2]) {
    *chosen = widgets::segmented_control(ui, CHOICE_SIZE_PT.into(), *chosen, &options).unwrap_or(*chosen);
}

/// Laid from the left, so that Tab goes from the first to the second.
fn pair<N: Numeric>(
    ui: &mut Ui,
    [first, second]: &mut [N; 2],
    limits: RangeInclusive<N>,
    between: &str,
    unit: &str,
) {
    ui.allocate_ui_with_layout(CHOICE_SIZE_PT.into(), Layout::left_to_right(Align::Center), |ui| {
        ui.add_sized(FIELD_SIZE_PT, widgets::drag_value(first, limits.clone(), unit));
        ui.add_sized([BETWEEN_PT, FIELD_SIZE_PT[1]], Label::new(between));
        ui.add_sized(FIELD_SIZE_PT, widgets::drag_value(second, limits, unit));
    });
}
