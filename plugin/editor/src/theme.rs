//! The palette and the type scale.

use std::sync::Arc;

use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow, Stroke,
    TextStyle, Theme, Visuals, vec2,
};
use figure_four_dsp::Circuit;

pub(crate) const BACKGROUND: Color32 = Color32::from_rgb(0x0d, 0x10, 0x16);
pub(crate) const PANEL: Color32 = Color32::from_rgb(0x18, 0x1d, 0x27);
/// The ground of plots and switches.
pub(crate) const WELL: Color32 = Color32::from_rgb(0x0e, 0x12, 0x19);
pub(crate) const RAISED: Color32 = Color32::from_rgb(0x27, 0x2f, 0x3d);
pub(crate) const EDGE: Color32 = Color32::from_rgb(0x36, 0x40, 0x52);
pub(crate) const GRID: Color32 = Color32::from_rgb(0x20, 0x27, 0x33);
pub(crate) const TEXT: Color32 = Color32::from_rgb(0xe9, 0xee, 0xf5);
pub(crate) const MUTED: Color32 = Color32::from_rgb(0x98, 0xa4, 0xb7);
/// This red marks faults, clipping and errors, and nothing else.
pub(crate) const FAULT: Color32 = Color32::from_rgb(0xff, 0x6b, 0x76);

/// What the ceiling has turned down.
pub(crate) const REDUCED: Color32 = Color32::from_rgb(0xff, 0xe2, 0x9a);

/// The space between panels, in layout units.
pub(crate) const GAP: f32 = 8.0;

/// The opacity of a control that has no effect.
pub(crate) const DIMMED: f32 = 0.48;

/// The window takes the colour of the circuit in use.
pub(crate) fn accent(circuit: Circuit) -> Color32 {
    match circuit {
        Circuit::Fig2 => Color32::from_rgb(0xff, 0xbb, 0x4d),
        Circuit::Fig3 => Color32::from_rgb(0xbb, 0xa2, 0xff),
        Circuit::Fig4 => Color32::from_rgb(0x3f, 0xdd, 0xbe),
        Circuit::Fig5 => Color32::from_rgb(0x62, 0xb6, 0xff),
    }
}

/// The type scale.
#[derive(Clone, Copy)]
pub(crate) enum Type {
    /// Axes and part numbers.
    Small,
    /// The titles of panels, in spaced capitals.
    Title,
    Body,
    Strong,
    /// The main controls.
    Large,
    /// Drive, Ceiling and the readouts in the Work arrangement.
    Huge,
}

impl Type {
    pub const fn colored(self, color: Color32) -> Style {
        Style { kind: self, color }
    }

    pub fn font(self, scale: f32) -> FontId {
        let (size, family) = match self {
            Self::Small => (10.5, FontFamily::Proportional),
            Self::Title => (10.5, strong()),
            Self::Body => (12.0, FontFamily::Proportional),
            Self::Strong => (12.0, strong()),
            Self::Large => (16.0, strong()),
            Self::Huge => (24.0, strong()),
        };
        FontId::new(size * scale, family)
    }
}

/// How a piece of text looks.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub kind: Type,
    pub color: Color32,
}

/// Axes, keys and units.
pub(crate) const NOTE: Style = Type::Small.colored(MUTED);
/// What a control or a number is.
pub(crate) const CAPTION: Style = Type::Body.colored(MUTED);
/// Values and sentences.
pub(crate) const PLAIN: Style = Type::Body.colored(TEXT);
/// Names that stand out, as on a diagram's parts.
pub(crate) const LABEL: Style = Type::Strong.colored(TEXT);
/// The same on a coloured ground.
pub(crate) const BADGE: Style = Type::Strong.colored(WELL);
/// A panel's title.
pub(crate) const TITLE: Style = Type::Title.colored(MUTED);

fn strong() -> FontFamily {
    FontFamily::Name("strong".into())
}

/// Call once, before the first repaint.
pub fn install(egui: &Context) {
    let mut fonts = FontDefinitions::default();
    // egui's own fonts stay behind ours, for preset names in other scripts.
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let faces: [(_, _, &[u8]); 2] = [
        ("Inter Medium", FontFamily::Proportional, include_bytes!("../fonts/Inter-Medium.otf")),
        ("Inter SemiBold", strong(), include_bytes!("../fonts/Inter-SemiBold.otf")),
    ];
    for (name, family, bytes) in faces {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family, [&[name.to_owned()], &fallbacks[..]].concat());
    }
    egui.set_fonts(fonts);
    egui.set_theme(Theme::Dark);
    // The layout follows the window's size; a zoom on top of it would only resize the window.
    egui.options_mut(|options| options.zoom_with_keyboard = false);
}

/// Styles egui's own widgets, which make the dialogs, menus and tooltips.
pub(crate) fn apply(egui: &Context, scale: f32, accent: Color32) {
    let radius = (5.0 * scale).into();
    let shadow =
        Shadow { offset: [0, 4], blur: 18, spread: 0, color: Color32::from_black_alpha(140) };
    let mut visuals = Visuals {
        window_fill: PANEL,
        window_stroke: Stroke::new(1.0, EDGE),
        window_corner_radius: radius,
        menu_corner_radius: radius,
        window_shadow: shadow,
        popup_shadow: shadow,
        extreme_bg_color: WELL,
        weak_text_color: Some(MUTED),
        error_fg_color: FAULT,
        ..Visuals::dark()
    };
    visuals.selection.bg_fill = PANEL.lerp_to_gamma(accent, 0.25);
    visuals.selection.stroke = Stroke::new(1.0, accent);
    visuals.text_cursor.stroke.color = accent;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = EDGE;
    for (widget, fill) in [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, RAISED),
        (&mut widgets.hovered, EDGE),
        (&mut widgets.active, EDGE),
        (&mut widgets.open, EDGE),
    ] {
        (widget.bg_fill, widget.weak_bg_fill, widget.fg_stroke.color) = (fill, fill, TEXT);
        (widget.corner_radius, widget.expansion) = (radius, 0.0);
    }
    widgets.hovered.bg_stroke.color = EDGE;

    egui.style_mut_of(Theme::Dark, |style| {
        style.visuals = visuals;
        for (text_style, kind) in [
            (TextStyle::Small, Type::Small),
            (TextStyle::Body, Type::Body),
            (TextStyle::Button, Type::Body),
            (TextStyle::Heading, Type::Large),
        ] {
            style.text_styles.insert(text_style, kind.font(scale));
        }
        style.spacing.item_spacing = vec2(8.0, 6.0) * scale;
        style.spacing.button_padding = vec2(10.0, 4.0) * scale;
        style.spacing.interact_size = vec2(24.0, 18.0) * scale;
        style.spacing.menu_margin = Margin::from(8.0 * scale);
        style.spacing.tooltip_width = 280.0 * scale;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.7;
    });
}
