//! What the page's scripts call. It stands where a DAW would: it holds the parameters, and passes
//! them to the audio thread.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use eframe::web_sys::HtmlCanvasElement;
use figure_four_dsp::Divider;
use wasm_bindgen::prelude::*;

use super::worklet::{Order, Report};
use figure_four_editor::Embedded;
use figure_four_params::preset::{self, Preset, PresetError, factory};
use figure_four_params::{Control, Idle, Scale};
use figure_four_player::HostParams;
use figure_four_player::feed::relay::FORMAT;
use figure_four_player::feed::{self, Repaint, Sender};
use figure_four_player::phrase;

/// With this sound Inject is heard at once.
const FIRST_PRESET: &str = "Fig. 2 Keeps It";

#[wasm_bindgen]
extern "C" {
    /// Hands the user a text file.
    #[wasm_bindgen(js_namespace = figureFour)]
    fn download(file_name: &str, text: &str);
}

#[wasm_bindgen]
pub struct Page {
    params: Arc<HostParams>,
    editor: Rc<RefCell<Embedded>>,
    egui: Arc<OnceLock<egui::Context>>,
    repaint: Repaint,
    feed: Sender,
    order: Order,
    report: Box<Report>,
}

#[wasm_bindgen]
impl Page {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        let (params, egui) = (HostParams::new(), Arc::<OnceLock<egui::Context>>::default());
        let repaint: Repaint = Arc::new({
            let egui = egui.clone();
            move || egui.get().map_or((), egui::Context::request_repaint)
        });
        let (feed, receiver) = feed::channel(repaint.clone());
        let save =
            |preset: &Preset| download(&format!("{}.preset", preset.name), &preset.to_text());
        Self {
            editor: Rc::new(RefCell::new(Embedded::new(params.clone(), receiver, save))),
            order: Order::NONE,
            report: Box::new(Report::EMPTY),
            params,
            egui,
            repaint,
            feed,
        }
    }

    /// Shows the editor. The promise fails if the browser has no WebGL.
    pub fn open_window(&self, canvas: HtmlCanvasElement) -> wasm_bindgen_futures::js_sys::Promise {
        let (editor, egui) = (self.editor.clone(), self.egui.clone());
        let create: eframe::AppCreator = Box::new(move |context| {
            figure_four_editor::install(egui.get_or_init(|| context.egui_ctx.clone()));
            Ok(Box::new(Window(editor)))
        });
        wasm_bindgen_futures::future_to_promise(async move {
            let (runner, options) = (eframe::WebRunner::new(), eframe::WebOptions::default());
            runner.start(canvas, options, create).await?;
            Ok(JsValue::UNDEFINED)
        })
    }

    /// The built-in phrase's left channel, and then its right.
    pub fn phrase() -> Vec<f32> {
        phrase::synthesise(FORMAT.rate_hz as f32).concat()
    }

    /// Loads the sound that a visitor starts with.
    pub fn load_first_sound(&self) {
        let first = factory().iter().find(|preset| preset.name == FIRST_PRESET);
        self.edit(|editor| editor.load(first.unwrap_or(&factory()[0])));
    }

    /// Loads a preset's file, or says what is wrong on which line.
    pub fn load_file(&self, name: &str, bytes: &[u8]) -> Result<(), String> {
        let preset =
            Preset::from_file_bytes(Path::new(name), bytes).map_err(|it| it.to_string())?;
        self.edit(|editor| editor.load(&preset));
        Ok(())
    }

    /// Loads a link's settings, written as a preset's text, or says what is wrong with them.
    pub fn load_link(&self, text: &str) -> Result<(), String> {
        let preset = Preset::from_bytes(text.as_bytes()).map_err(|error| match error {
            PresetError::Invalid { reason, .. } => reason,
            other => other.to_string(),
        })?;
        self.edit(|editor| editor.load(&preset));
        Ok(())
    }

    /// Leaves nothing to undo.
    pub fn forget_changes(&self) {
        self.edit(Embedded::forget_changes);
    }

    /// The IDs of the parameters that are not at their defaults in the visitor's own sound, which
    /// is never the tour's.
    pub fn changed_ids(&self) -> Vec<String> {
        let sound = self.editor.borrow().own_sound();
        let is_changed = |it: &&Control| it.is_sound() && sound.value(**it) != it.default_value();
        let changed = Control::ALL.iter().filter(is_changed);
        changed.map(|control| control.id().to_owned()).collect()
    }

    /// A parameter's text in the visitor's own sound.
    pub fn own_text(&self, id: &str) -> Result<String, String> {
        Ok(self.editor.borrow().own_sound().text(control(id)?))
    }

    /// The number of the format in which links are written.
    pub fn link_format() -> u32 {
        preset::FORMAT
    }

    /// Whether a parameter has this ID.
    pub fn has_parameter(id: &str) -> bool {
        control(id).is_ok()
    }

    /// The entries of a parameter that is a list.
    pub fn choices(id: &str) -> Result<Vec<String>, String> {
        match control(id)?.scale() {
            Scale::Choice(labels) => Ok(labels.iter().map(ToString::to_string).collect()),
            _ => Err(format!("{id} is no list")),
        }
    }

    /// A parameter's text, with its unit.
    pub fn text(&self, id: &str) -> Result<String, String> {
        Ok(self.params.sound().text(control(id)?))
    }

    /// Sets a parameter from text, as a step that undo takes back.
    pub fn set(&self, id: &str, text: &str) -> Result<(), String> {
        let (control, mut sound) = (control(id)?, self.params.sound());
        (sound.set_text(control, text)).map_err(|error| format!("{}: {error}", control.name()))?;
        self.edit(|editor| editor.nudge(control, sound.position(control)));
        Ok(())
    }

    /// Presses Inject or Clear.
    pub fn press(&self, id: &str) -> Result<(), String> {
        let control = control(id)?;
        self.edit(|editor| editor.press(control));
        Ok(())
    }

    /// Whether the wheel turns a control at this point of the window, in CSS pixels.
    pub fn takes_wheel(&self, x: f32, y: f32) -> bool {
        self.egui.get().is_some_and(|egui| Embedded::takes_wheel(egui, egui::pos2(x, y)))
    }

    /// Call several times a second while the window is not shown, with the page's time.
    pub fn follow(&self, seconds: f64) {
        self.editor.borrow_mut().follow(seconds);
    }

    /// The preset's name, with a `*` if the sound has been changed.
    pub fn preset_title(&self) -> String {
        self.editor.borrow().preset_title()
    }

    /// The window's warning and then the names of its cures, or nothing.
    pub fn warning(&self) -> Vec<String> {
        self.editor.borrow().warning().into_iter().map(str::to_owned).collect()
    }

    /// Applies one of the warning's cures.
    pub fn cure(&self, name: &str) {
        self.edit(|editor| editor.cure(name));
    }

    /// Call whenever the sound starts or stops.
    pub fn set_paused(&self, is_paused: bool) {
        self.edit(|editor| editor.set_paused(is_paused));
    }

    /// Starts the measurements again.
    pub fn change_song(&self) {
        self.edit(Embedded::change_song);
    }

    /// The standing offset in full scales.
    pub fn offset(&self) -> f64 {
        self.editor.borrow().offset()
    }

    /// Whether the offset moves only when the visitor does something.
    pub fn is_calm(&self) -> bool {
        let settings = self.params.sound().settings();
        let is_idle = |control: Control| Idle::of(control, &settings, false).is_some();
        is_idle(Control::ErrorPattern)
            && (is_idle(Control::Divider) || settings.divider == Divider::Exact)
    }

    /// Call as the audio starts.
    pub fn activate(&mut self) {
        self.feed.activate(FORMAT);
    }

    /// Gathers what has changed into an order for the audio thread, and returns its address.
    pub fn write_order(&mut self) -> usize {
        self.order = Order::take(&self.params, &self.feed);
        (&raw const self.order).expose_provenance()
    }

    /// The size of an order.
    pub fn order_bytes() -> usize {
        size_of::<Order>()
    }

    /// The size of a report at its fullest.
    pub fn report_bytes() -> usize {
        size_of::<Report>()
    }

    /// Where the audio thread's report is to be copied to.
    pub fn report_address(&mut self) -> usize {
        (&raw mut *self.report).expose_provenance()
    }

    /// Passes the report to the editor, and returns the decibels that the last limiter took off.
    pub fn read_report(&mut self) -> f32 {
        self.feed.forward(&self.report.batch);
        self.report.reduction_db
    }

    fn edit(&self, change: impl FnOnce(&mut Embedded)) {
        change(&mut self.editor.borrow_mut());
        (self.repaint)();
    }
}

fn control(id: &str) -> Result<Control, String> {
    Control::named(id).ok_or_else(|| format!("no parameter is named {id}"))
}

struct Window(Rc<RefCell<Embedded>>);

impl eframe::App for Window {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.0.borrow_mut().show(ui);
    }
}
