//! Line icons, drawn as shapes and not as glyphs, so that they share one weight and stay sharp.

use bevy_egui::egui::{Color32, Painter, Pos2, Response, Sense, Shape, Ui, Vec2, Widget, vec2};

use crate::explorer::ui::theme::{ACCENT, CONTROL, ROUNDING, TEXT};

/// A button that shows only an icon.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Icon {
    Undo,
    Redo,
    Reset,
    Save,
    Camera,
    Dice,
    Plus,
    Minus,
    Previous,
    Next,
    Close,
    Expand,
    Pointer,
    Mountain,
    Valley,
    Flatten,
    Smooth,
    River,
    Road,
    Tree,
    Stump,
}

/// A polyline in egui points from the icon's centre. Icons reach about 7 each way.
type Line = Vec<Vec2>;

fn line(points: &[(f32, f32)]) -> Line {
    points.iter().map(|&point| point.into()).collect()
}

/// Angles are degrees, clockwise from the right.
fn arc(centre: Vec2, radius: f32, from: f32, to: f32) -> Line {
    (0..=16_u8)
        .map(|step| {
            centre + radius * Vec2::angled((from + (to - from) * f32::from(step) / 16.0).to_radians())
        })
        .collect()
}

fn ring(x: f32, y: f32, radius: f32) -> Line {
    arc(vec2(x, y), radius, 0.0, 360.0)
}

/// One and a half waves across the icon.
fn wave(y: f32, height: f32) -> Line {
    (-7..=7_i8).map(f32::from).map(|x| vec2(x, y + height * (0.67 * x).sin())).collect()
}

impl Icon {
    pub(crate) fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let centre = centre.floor() + Vec2::splat(0.5);
        let shape =
            |line: Line| Shape::line(line.into_iter().map(|point| centre + point).collect(), (1.2, colour));
        painter.extend(self.lines().into_iter().map(shape));
    }

    fn lines(self) -> Vec<Line> {
        let mirrored = |icon: Self| {
            icon.lines()
                .into_iter()
                .map(|line| line.into_iter().map(|point| point * vec2(-1.0, 1.0)).collect())
        };
        match self {
            Self::Undo => vec![
                [line(&[(-6.0, -2.5)]), arc(vec2(2.0, 1.5), 4.0, -90.0, 90.0), line(&[(-2.0, 5.5)])].concat(),
                line(&[(-2.5, -6.0), (-6.0, -2.5), (-2.5, 1.0)]),
            ],
            Self::Redo => mirrored(Self::Undo).collect(),
            Self::Reset => {
                vec![arc(Vec2::ZERO, 4.8, -155.0, 155.0), line(&[(-4.8, -5.8), (-4.6, -1.8), (-0.8, -1.8)])]
            }
            Self::Save => vec![
                line(&[(-6.0, -6.0), (3.0, -6.0), (6.0, -3.0), (6.0, 6.0), (-6.0, 6.0), (-6.0, -6.0)]),
                line(&[(-3.0, 6.0), (-3.0, 1.0), (3.0, 1.0), (3.0, 6.0)]),
                line(&[(-3.0, -6.0), (-3.0, -3.0), (1.0, -3.0)]),
            ],
            Self::Camera => vec![
                line(&[
                    (-7.0, -4.0),
                    (-3.5, -4.0),
                    (-2.0, -6.0),
                    (2.0, -6.0),
                    (3.5, -4.0),
                    (7.0, -4.0),
                    (7.0, 6.0),
                    (-7.0, 6.0),
                    (-7.0, -4.0),
                ]),
                ring(0.0, 0.8, 2.7),
            ],
            Self::Dice => {
                let face = line(&[(-6.0, -6.0), (6.0, -6.0), (6.0, 6.0), (-6.0, 6.0), (-6.0, -6.0)]);
                vec![face, ring(-2.8, -2.8, 0.6), ring(0.0, 0.0, 0.6), ring(2.8, 2.8, 0.6)]
            }
            Self::Plus => vec![line(&[(-5.0, 0.0), (5.0, 0.0)]), line(&[(0.0, -5.0), (0.0, 5.0)])],
            Self::Minus => vec![line(&[(-5.0, 0.0), (5.0, 0.0)])],
            Self::Previous => vec![line(&[(2.0, -5.0), (-3.0, 0.0), (2.0, 5.0)])],
            Self::Next => mirrored(Self::Previous).collect(),
            Self::Expand => vec![
                line(&[(1.0, -5.0), (5.0, -5.0), (5.0, -1.0)]),
                line(&[(-1.0, 5.0), (-5.0, 5.0), (-5.0, 1.0)]),
                line(&[(-5.0, 5.0), (5.0, -5.0)]),
            ],
            Self::Close => vec![line(&[(-4.0, -4.0), (4.0, 4.0)]), line(&[(4.0, -4.0), (-4.0, 4.0)])],
            Self::Pointer => vec![line(&[(-4.0, -6.0), (5.0, 2.0), (0.0, 2.5), (-4.0, 6.0), (-4.0, -6.0)])],
            Self::Mountain => {
                vec![line(&[(-7.0, 5.0), (-2.0, -6.0), (1.5, 1.0), (3.5, -2.0), (7.0, 5.0), (-7.0, 5.0)])]
            }
            Self::Valley => {
                vec![line(&[(-7.0, -4.0), (-4.5, -4.0), (-1.0, 5.0), (1.0, 5.0), (4.5, -4.0), (7.0, -4.0)])]
            }
            Self::Flatten => vec![line(&[(-7.0, 5.0), (-4.0, 0.0), (4.0, 0.0), (7.0, -5.0)])],
            Self::Smooth => vec![arc(vec2(0.0, 5.0), 8.0, -160.0, -20.0)],
            Self::River => vec![wave(-2.5, 1.5), wave(2.5, 1.5)],
            Self::Road => vec![
                line(&[(-6.0, 6.0), (-3.0, -6.0)]),
                line(&[(6.0, 6.0), (3.0, -6.0)]),
                line(&[(0.0, -5.0), (0.0, -2.0)]),
                line(&[(0.0, 1.0), (0.0, 5.0)]),
            ],
            Self::Tree => vec![
                line(&[(0.0, 3.0), (-5.0, 3.0), (0.0, -7.0), (5.0, 3.0), (0.0, 3.0)]),
                line(&[(0.0, 3.0), (0.0, 7.0)]),
            ],
            Self::Stump => {
                vec![line(&[(-7.0, 5.0), (-3.0, 3.0), (-3.0, -3.0), (3.0, -1.0), (3.0, 3.0), (7.0, 5.0)])]
            }
        }
    }
}

impl Widget for Icon {
    fn ui(self, ui: &mut Ui) -> Response {
        let (rect, response) = ui.allocate_exact_size(vec2(24.0, 22.0), Sense::click());
        if response.hovered() || response.has_focus() {
            ui.painter().rect_filled(rect, ROUNDING, CONTROL);
        }
        self.paint(ui.painter(), rect.center(), if self == Self::Reset { ACCENT } else { TEXT });
        response
    }
}
