//! A plot's key, written from the right of its title row.

use egui::{Align2, Color32, Pos2, Rect, pos2, vec2};

use crate::pen::Pen;
use crate::theme;

pub(super) struct Key<'a> {
    pen: &'a Pen,
    cursor: Pos2,
}

impl<'a> Key<'a> {
    pub fn new(pen: &'a Pen, title: Rect) -> Self {
        let cursor = title.right_center() - vec2(3.0, 0.0);
        Self { pen, cursor }
    }

    /// Writes an entry's name. Returns the ends of the line for the caller to draw before it.
    pub fn entry(&mut self, name: &str) -> [Pos2; 2] {
        let (anchor, y) = (Align2::RIGHT_CENTER, self.cursor.y);
        let text = self.pen.text(self.cursor, anchor, name, theme::NOTE);
        let right = text.left() - 5.0;
        self.cursor.x = right - 26.0;
        [pos2(right - 16.0, y), pos2(right, y)]
    }

    /// An entry for a filled area.
    pub fn swatch(&mut self, name: &str, color: Color32) {
        let rect = Rect::from_points(&self.entry(name)).expand2(vec2(0.0, 4.0));
        self.pen.fill(rect, 1.0, color);
    }
}
