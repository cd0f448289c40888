//! Drawing in layout units, which are points at the default window size.
//!
//! Shapes and text are scaled before they are rasterised, so they are sharp at every size.

use std::sync::Arc;

use egui::emath::{GuiRounding, TSTransform};
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, Galley, Id, Mesh, Painter, Pos2, Rect, Response, Sense, Shape, Stroke,
    StrokeKind, Ui, Vec2, pos2, vec2,
};

use crate::theme::{self, Style, Type};

#[derive(Clone)]
pub(crate) struct Pen {
    painter: Painter,
    to_points: TSTransform,
    /// The colour of the circuit in use.
    pub accent: Color32,
}

impl Pen {
    pub fn new(painter: Painter, scale: f32, accent: Color32) -> Self {
        Self { painter, to_points: TSTransform::from_scaling(scale), accent }
    }

    /// The number of points in a layout unit.
    pub fn scale(&self) -> f32 {
        self.to_points.scaling
    }

    pub fn points(&self, rect: Rect) -> Rect {
        self.to_points * rect
    }

    pub fn dimmed(&self, dimmed: bool) -> Self {
        let mut pen = self.clone();
        pen.painter.multiply_opacity(if dimmed { theme::DIMMED } else { 1.0 });
        pen
    }

    pub fn clipped(&self, rect: Rect) -> Self {
        Self { painter: self.painter.with_clip_rect(self.points(rect)), ..*self }
    }

    /// A pen for a drawing of this size, as large as fits in the middle of `rect`.
    pub fn fitted(&self, size: Vec2, rect: Rect) -> Self {
        let scale = quantise((rect.size() / size).min_elem());
        let inner = TSTransform::new(rect.center().to_vec2() - size * scale / 2.0, scale);
        Self { to_points: self.to_points * inner, ..self.clone() }
    }

    pub fn interact(&self, ui: &Ui, rect: Rect, id: Id, sense: Sense) -> Response {
        let response = ui.interact(self.points(rect), id, sense);
        if response.has_focus() {
            let ring = Stroke::new(1.5, theme::TEXT);
            // The ring has a layer of its own, to lie above whatever the widget goes on to draw.
            let painter =
                ui.painter().clone().with_layer_id(egui::LayerId::new(egui::Order::Middle, id));
            painter.rect_stroke(response.rect, 5.0 * self.scale(), ring, StrokeKind::Outside);
        }
        response
    }

    fn stroke(&self, width: f32, color: Color32) -> Stroke {
        Stroke::new(width * self.scale(), color)
    }

    fn path(&self, points: impl IntoIterator<Item = Pos2>) -> Vec<Pos2> {
        points.into_iter().map(|point| self.to_points * point).collect()
    }

    pub fn fill(&self, rect: Rect, radius: f32, color: Color32) {
        self.painter.rect_filled(self.points(rect), radius * self.scale(), color);
    }

    pub fn outline(&self, rect: Rect, radius: f32, width: f32, color: Color32) {
        self.painter.rect_stroke(
            self.points(rect),
            radius * self.scale(),
            self.crisp(width, color),
            StrokeKind::Inside,
        );
    }

    pub fn disc(&self, centre: Pos2, radius: f32, color: Color32) {
        self.painter.circle_filled(self.to_points * centre, radius * self.scale(), color);
    }

    pub fn ring(&self, centre: Pos2, radius: f32, width: f32, color: Color32) {
        self.painter.circle_stroke(
            self.to_points * centre,
            radius * self.scale(),
            self.stroke(width, color),
        );
    }

    pub fn line(&self, points: impl IntoIterator<Item = Pos2>, width: f32, color: Color32) {
        self.painter.line(self.path(points), self.stroke(width, color));
    }

    /// A stroke that is a whole number of pixels wide.
    fn crisp(&self, width: f32, color: Color32) -> Stroke {
        let pixels = self.painter.pixels_per_point();
        Stroke::new((width * self.scale() * pixels).round().max(1.0) / pixels, color)
    }

    /// Level and upright lines, on whole pixels.
    pub fn rule(&self, points: &[Pos2], width: f32, color: Color32) {
        let (half, pixels) =
            (self.crisp(width, color).width / 2.0, self.painter.pixels_per_point());
        for pair in points.windows(2) {
            // Each piece is a rectangle, since a line shorter than a pixel would vanish and leave a gap.
            let span = self.points(Rect::from_points(pair));
            let [min, max] = [span.min, span.max]
                .map(|corner| (corner - Vec2::splat(half)).round_to_pixels(pixels));
            self.painter.rect_filled(
                Rect::from_min_max(min, max + Vec2::splat(2.0 * half)),
                0.0,
                color,
            );
        }
    }

    /// A line of dashes and gaps of these lengths.
    pub fn dashes(
        &self,
        points: impl IntoIterator<Item = Pos2>,
        [dash, gap]: [f32; 2],
        width: f32,
        color: Color32,
    ) {
        let scale = self.scale();
        self.painter.extend(Shape::dashed_line(
            &self.path(points),
            self.stroke(width, color),
            dash * scale,
            gap * scale,
        ));
    }

    /// Angles are in radians, clockwise from the top.
    pub fn arc(&self, centre: Pos2, radius: f32, [from, to]: [f32; 2], width: f32, color: Color32) {
        let steps = ((to - from).abs() * 10.0).ceil().max(1.0);
        let point =
            |step: usize| centre + radius * bearing(from + (to - from) * step as f32 / steps);
        self.line((0..=steps as usize).map(point), width, color);
    }

    pub fn triangle(&self, corners: [Pos2; 3], color: Color32) {
        self.painter.add(Shape::convex_polygon(self.path(corners), color, Stroke::NONE));
    }

    pub fn arrow_head(&self, tip: Pos2, direction: Vec2, length: f32, color: Color32) {
        let (base, side) = (tip - direction * length, direction.rot90() * length * 0.5);
        self.triangle([tip, base - side, base + side], color);
    }

    /// The sign of a fault.
    pub fn bolt(&self, centre: Pos2, height: f32, color: Color32) {
        for turn in [height, -height] {
            self.triangle(
                [vec2(0.14, -0.5), vec2(0.02, 0.1), vec2(-0.3, 0.1)]
                    .map(|corner| centre + corner * turn),
                color,
            );
        }
    }

    /// Shades from a curve to the level `base`, fading over the last `depth` of the way.
    pub fn shade(&self, points: &[Pos2], base: f32, depth: f32, color: Color32) {
        let faded =
            |y: f32| color.gamma_multiply(0.25 + 0.75 * ((y - base).abs() / depth).min(1.0));
        let mut mesh = Mesh::default();
        for (index, &point) in (0..).zip(points) {
            mesh.colored_vertex(self.to_points * point, faded(point.y));
            mesh.colored_vertex(self.to_points * pos2(point.x, base), faded(base));
            if index > 0 {
                mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
            }
        }
        self.painter.add(mesh);
    }

    /// Many rectangles without soft edges, so that neighbours join with no seam.
    pub fn blocks(&self, rects: &[Rect], color: Color32) {
        let mut mesh = Mesh::default();
        for &rect in rects {
            mesh.add_colored_rect(self.points(rect), color);
        }
        self.painter.add(mesh);
    }

    /// The width of one line of text.
    pub fn width(&self, text: &str, kind: Type) -> f32 {
        let galley = self.layout(text, kind.colored(theme::TEXT), TextWrapping::no_max_width());
        galley.size().x / self.scale()
    }

    fn layout(&self, text: &str, style: Style, wrap: TextWrapping) -> Arc<Galley> {
        let Style { kind, color } = style;
        let mut job = LayoutJob::simple_singleline(text.to_owned(), kind.font(self.scale()), color);
        job.wrap = TextWrapping { max_width: wrap.max_width * self.scale(), ..wrap };
        if let (Type::Title, Some(section)) = (kind, job.sections.first_mut()) {
            section.format.extra_letter_spacing = 0.8 * self.scale();
        }
        self.painter.layout_job(job)
    }

    fn place(&self, at: Pos2, anchor: Align2, galley: Arc<Galley>) -> Rect {
        let rect = anchor.anchor_size(self.to_points * at, galley.size());
        self.painter.galley(
            rect.min.round_to_pixels(self.painter.pixels_per_point()),
            galley,
            theme::TEXT,
        );
        self.to_points.inverse() * rect
    }

    /// One line of text. Returns where it went.
    pub fn text(&self, at: Pos2, anchor: Align2, text: &str, style: Style) -> Rect {
        self.place(at, anchor, self.layout(text, style, TextWrapping::no_max_width()))
    }

    /// Text wrapped in `rect`, and cut with an ellipsis where it would overflow.
    pub fn text_in(&self, rect: Rect, anchor: Align2, text: &str, style: Style) -> Rect {
        let max_rows = (rect.height() / (style.kind.font(1.0).size * 1.25)).max(1.0) as usize;
        let wrap = TextWrapping {
            max_width: rect.width(),
            max_rows,
            break_anywhere: max_rows == 1,
            ..TextWrapping::default()
        };
        self.place(anchor.pos_in_rect(&rect), anchor, self.layout(text, style, wrap))
    }

    /// Draws a panel. Returns the rest of its title row, and its body.
    pub fn panel(&self, rect: Rect, title: &str) -> (Rect, Rect) {
        self.fill(rect, 8.0, theme::PANEL);
        self.outline(rect, 8.0, 1.0, theme::GRID);
        let mut body = rect.shrink2(vec2(8.0, 6.0));
        let mut row = body.cut_top(20.0, 3.0);
        body.max.y -= 2.0;
        row.min.x = self
            .text(
                row.left_center() + vec2(3.0, 0.0),
                Align2::LEFT_CENTER,
                &title.to_uppercase(),
                theme::TITLE,
            )
            .right()
            + 8.0;
        (row, body)
    }
}

/// Rounds a scale down, so that resizing asks for few sizes of type.
pub(crate) fn quantise(scale: f32) -> f32 {
    (scale * 32.0).floor().max(8.0) / 32.0
}

/// The direction at an angle clockwise from the top.
pub(crate) fn bearing(angle: f32) -> Vec2 {
    vec2(angle.sin(), -angle.cos())
}

/// Layout by cutting strips off a rectangle, each followed by a gap.
pub(crate) trait Cut {
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect;
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect;
    fn cut_right(&mut self, width: f32, gap: f32) -> Rect;
    /// Columns that share the width in these proportions.
    fn columns<const N: usize>(self, shares: [f32; N], gap: f32) -> [Rect; N];
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect {
        let strip = self.with_max_y(self.min.y + height);
        self.min.y += height + gap;
        strip
    }

    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect {
        let strip = self.with_min_y(self.max.y - height);
        self.max.y -= height + gap;
        strip
    }

    fn cut_left(&mut self, width: f32, gap: f32) -> Rect {
        let strip = self.with_max_x(self.min.x + width);
        self.min.x += width + gap;
        strip
    }

    fn cut_right(&mut self, width: f32, gap: f32) -> Rect {
        let strip = self.with_min_x(self.max.x - width);
        self.max.x -= width + gap;
        strip
    }

    fn columns<const N: usize>(mut self, shares: [f32; N], gap: f32) -> [Rect; N] {
        let unit = (self.width() - gap * (N - 1) as f32) / shares.iter().sum::<f32>();
        shares.map(|share| self.cut_left(share * unit, gap))
    }
}
