//! The menu that a right-click on a control opens.

use egui::{Popup, Response, Ui};

use crate::canvas::Canvas;
use figure_four_params::{Control, Scale, Sound};

/// Offers to reset a control, and to type a number into it. Returns whether typing was chosen.
pub(super) fn context_menu(canvas: &mut Canvas, control: Control, response: &Response) -> bool {
    let items = |ui: &mut Ui| {
        let default = Sound::default().text(control).replace('-', "−");
        if ui.button(format!("Reset to {default}")).clicked() {
            canvas.edits.reset(control);
        }
        matches!(control.scale(), Scale::Span(_)) && ui.button("Type a value…").clicked()
    };
    // A value's list of choices has the ID that the menu would take by default.
    let menu = Popup::context_menu(response).id(response.id.with("menu"));
    menu.show(items).is_some_and(|menu| menu.inner)
}
