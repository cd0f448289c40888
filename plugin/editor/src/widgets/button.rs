//! Buttons.

use egui::{Align2, Color32, Id, PointerButton, Pos2, Rect, Role, Sense, Vec2, WidgetInfo, vec2};

use crate::canvas::Canvas;
use crate::pen::{Pen, bearing};
use crate::theme::{self, Type};
use figure_four_params::Control;

#[derive(Clone, Copy)]
pub(crate) enum Icon {
    Previous,
    Next,
    Undo,
    Redo,
    Close,
}

#[derive(Clone, Copy)]
pub(crate) enum Face<'a> {
    Text(&'a str),
    Icon(Icon),
    /// The look of Inject and Clear, with this caption under the name.
    Pad(&'a str),
}

pub(crate) struct Button<'a> {
    name: &'a str,
    tip: &'a str,
    face: Face<'a>,
    enabled: bool,
    /// `Some` for a button that stays down.
    on: Option<bool>,
    inviting: bool,
}

impl<'a> Button<'a> {
    /// `name` is its accessible label, and unique in the window.
    pub fn new(name: &'a str, tip: &'a str) -> Self {
        Self { name, tip, face: Face::Text(name), enabled: true, on: None, inviting: false }
    }

    pub fn face(self, face: Face<'a>) -> Self {
        Self { face, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn on(self, on: bool) -> Self {
        Self { on: Some(on), ..self }
    }

    /// Makes it stand out as the thing to press.
    pub fn inviting(self) -> Self {
        Self { inviting: true, ..self }
    }

    /// Returns whether it was clicked.
    pub fn show(self, canvas: &Canvas, rect: Rect) -> bool {
        let pen = canvas.pen.dimmed(!self.enabled);
        let sense = if self.enabled { Sense::click() } else { Sense::hover() };
        let response = pen.interact(canvas.ui, rect, Id::unique(("button", self.name)), sense);
        response.widget_info(|| WidgetInfo {
            selected: self.on,
            current_text_value: match self.face {
                Face::Text(text) if text != self.name => Some(text.to_owned()),
                _ => None,
            },
            ..WidgetInfo::labeled(Role::Button, self.enabled, self.name)
        });
        let (fill, color) = match (self.on, response.hovered() && self.enabled) {
            (Some(true), _) => (pen.accent, theme::WELL),
            (_, true) if self.inviting => {
                (theme::PANEL.lerp_to_gamma(pen.accent, 0.4), theme::TEXT)
            }
            _ if self.inviting => (theme::PANEL.lerp_to_gamma(pen.accent, 0.24), theme::TEXT),
            (_, true) => (theme::EDGE, theme::TEXT),
            (_, false) => (theme::RAISED, theme::TEXT),
        };
        if !matches!(self.face, Face::Pad(_)) {
            pen.fill(rect, 5.0, fill);
        }
        if self.inviting {
            pen.outline(rect, 5.0, 1.0, pen.accent.gamma_multiply(0.8));
        }
        match self.face {
            Face::Text(text) => {
                let kind = if rect.height() < 22.0 { Type::Small } else { Type::Strong };
                pen.text_in(
                    Rect::from_center_size(rect.center(), vec2(rect.width() - 6.0, 1.0)),
                    Align2::CENTER_CENTER,
                    text,
                    kind.colored(color),
                );
            }
            Face::Icon(icon) => icon.draw(&pen, rect.center(), color),
            Face::Pad(caption) => {
                let [lit, is_hovered] = [response.is_pointer_button_down_on(), response.hovered()]
                    .map(|state| state && self.enabled);
                draw_pad(&pen, rect, [self.name, caption], lit, is_hovered);
            }
        }
        canvas.ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(self.tip));
        response.on_hover_text(self.tip).clicked()
    }
}

impl Icon {
    fn draw(self, pen: &Pen, centre: Pos2, color: Color32) {
        let side = if matches!(self, Self::Next | Self::Redo) { 1.0 } else { -1.0 };
        let line = |points: &[Vec2]| {
            pen.line(points.iter().map(|point| centre + vec2(point.x * side, point.y)), 1.6, color)
        };
        match self {
            Self::Previous | Self::Next => {
                line(&[vec2(-2.0, -4.5), vec2(2.5, 0.0), vec2(-2.0, 4.5)])
            }
            Self::Undo | Self::Redo => {
                let bend = (0..=12).map(|step| {
                    vec2(-1.5, 1.5) + 4.0 * bearing(-std::f32::consts::PI * step as f32 / 12.0)
                });
                line(
                    &[vec2(5.0, -2.5)]
                        .into_iter()
                        .chain(bend)
                        .chain([vec2(2.0, 5.5)])
                        .collect::<Vec<_>>(),
                );
                line(&[vec2(2.0, -6.0), vec2(5.5, -2.5), vec2(2.0, 1.0)]);
            }
            Self::Close => {
                [4.0, -4.0].into_iter().for_each(|x| line(&[vec2(x, -4.0), vec2(-x, 4.0)]))
            }
        }
    }
}

/// Inject or Clear. It fires as it goes down, like a drum pad.
pub(crate) fn pad(canvas: &mut Canvas, rect: Rect, control: Control, caption: &str) {
    let pen = canvas.pen_for(control, rect);
    let response = pen.interact(canvas.ui, rect, Id::unique(control), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, control.name()));
    canvas.explain(control, &response, "");
    let pressed = (response.is_pointer_button_down_on() || response.clicked())
        && canvas.ui.input(|input| input.pointer.primary_pressed());
    if pressed || (response.clicked() && !response.clicked_by(PointerButton::Primary)) {
        canvas.edits.press(control);
    }

    let lit = response.is_pointer_button_down_on() || canvas.sound.value(control) == 1.0;
    draw_pad(&pen, rect, [control.name(), caption], lit, response.hovered());
}

fn draw_pad(pen: &Pen, rect: Rect, [name, caption]: [&str; 2], lit: bool, is_hovered: bool) {
    let tint = if lit {
        1.0
    } else if is_hovered {
        0.28
    } else {
        0.16
    };
    pen.fill(rect, 6.0, theme::PANEL.lerp_to_gamma(pen.accent, tint));
    pen.outline(rect, 6.0, 1.0, pen.accent.gamma_multiply(0.8));
    let [name_color, caption_color] =
        if lit { [theme::WELL; 2] } else { [theme::TEXT, pen.accent] };
    pen.text(
        rect.center() + vec2(0.0, 3.0),
        Align2::CENTER_BOTTOM,
        name,
        Type::Large.colored(name_color),
    );
    pen.text(
        rect.center() + vec2(0.0, 4.0),
        Align2::CENTER_TOP,
        caption,
        Type::Small.colored(caption_color),
    );
}
