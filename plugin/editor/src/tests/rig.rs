//! The player, a host that plays a block for every repaint, and the window.

use std::f64::consts::TAU;
use std::sync::{Arc, Mutex};

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Role, Vec2, vec2};
use egui_kittest::kittest::{NodeT, Queryable, by};
use egui_kittest::{Harness, Node};
use tempfile::TempDir;

use crate::app::App;
use crate::layout::{patent, work};
use crate::memory::DEFAULT_SIZE;
use crate::state::lock;
use crate::{EditorState, theme};
use figure_four_params::Control;
use figure_four_params::preset::Library;
use figure_four_player::{Action, Block, Edit, Format, HostParams, Player, feed};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

pub const RATE_HZ: f64 = 48_000.0;
pub const TONE_HZ: f64 = 1000.0;
/// One block for each repaint of the window.
pub const BLOCK: usize = 960;

/// What the editor has told the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Told {
    Begin(Control),
    Set(Control, f32),
    End(Control),
}

/// Like the most awkward VST3 hosts, it passes on only the last value of each block.
#[derive(Default)]
struct Host {
    told: Vec<Told>,
    queued: [Option<f32>; Control::COUNT],
}

impl Host {
    fn take(&mut self, control: Control, edit: Edit) {
        self.told.push(match edit {
            Edit::Begin => Told::Begin(control),
            Edit::Move(position) => {
                self.queued[control as usize] = Some(position);
                Told::Set(control, position)
            }
            Edit::End => Told::End(control),
        });
    }
}

#[derive(Default)]
pub struct Screen {
    pub app: Option<App>,
    /// Whether the last repaint asked for another.
    pub moving: bool,
}

pub struct Rig {
    pub window: Harness<'static, Screen>,
    pub state: Arc<EditorState>,
    pub params: Arc<HostParams>,
    pub folder: TempDir,
    /// The amplitude of the tone that is played.
    pub level: f32,
    /// Unless it is empty, a loop for each channel that is played in place of the tone.
    pub source: Vec<Vec<f32>>,
    /// Each channel's samples so far.
    pub input: Vec<Vec<f32>>,
    pub output: Vec<Vec<f32>>,
    player: Player,
    block: Block,
    host: Arc<Mutex<Host>>,
    pub frame: usize,
    /// Whether the host holds the window's edits back.
    pub is_deaf: bool,
}

impl Rig {
    /// With the window open, silence playing, and these settings made by the host.
    pub fn new(settings: &[(Control, &str)]) -> Self {
        let mut rig = Self::closed(settings);
        rig.open();
        rig
    }

    /// With the window open in the Work arrangement, and no audio played yet.
    pub fn at_work(channels: usize, settings: &[(Control, &str)]) -> Self {
        let mut rig = Self::with_channels(channels, settings);
        rig.params.set_editor_memory(r#"{"arrangement":"work"}"#.to_owned());
        rig.open();
        rig
    }

    pub fn closed(settings: &[(Control, &str)]) -> Self {
        Self::with_channels(2, settings)
    }

    fn with_channels(channels: usize, settings: &[(Control, &str)]) -> Self {
        let (params, (sender, receiver)) = (HostParams::new(), feed::channel(Arc::new(|| {})));
        let mut player = Player::new(params.clone(), sender);
        player.activate(Format::new(RATE_HZ, channels)).unwrap();
        let show = |ui: &mut egui::Ui, screen: &mut Screen| {
            // The harness puts a margin round its contents.
            ui.set_clip_rect(ui.ctx().content_rect());
            screen.moving = screen.app.as_mut().is_some_and(|app| app.show(ui));
        };
        let window = Harness::builder()
            .with_size(DEFAULT_SIZE)
            .with_step_dt(BLOCK as f32 / RATE_HZ as f32)
            .with_context_setup(theme::install)
            .build_ui_state(show, Screen::default());
        let rig = Self {
            window,
            state: Arc::new(EditorState::new(params.clone(), receiver)),
            params,
            folder: TempDir::new().unwrap(),
            level: 0.0,
            source: Vec::new(),
            input: vec![Vec::new(); channels],
            output: vec![Vec::new(); channels],
            player,
            block: Block::default(),
            host: Arc::default(),
            frame: 0,
            is_deaf: false,
        };
        settings.iter().for_each(|&(control, text)| rig.automate(control, text));
        rig
    }

    pub fn library(&self) -> Library {
        Library::at(self.folder.path().join("Presets"))
    }

    pub fn open(&mut self) {
        let host = self.host.clone();
        let app = App::new(
            self.state.clone(),
            Arc::new(move |control, edit| lock(&host).take(control, edit)),
            Ok(self.library()).into(),
        );
        self.window.state_mut().app = Some(app);
        self.window.step();
    }

    pub fn close(&mut self) {
        self.window.state_mut().app = None;
        self.window.step();
    }

    pub fn app(&mut self) -> &mut App {
        self.window.state_mut().app.as_mut().unwrap()
    }

    /// A change that comes from the host.
    pub fn automate(&self, control: Control, text: &str) {
        self.params
            .move_to(control, control.scale().position(control.scale().parse(text).unwrap()));
    }

    /// The host says that what follows is rendered offline.
    pub fn start_export(&mut self) {
        self.block.is_offline = true;
    }

    /// Plays one block, and fails if the plugin allocates.
    pub fn play(&mut self) -> Vec<Vec<f32>> {
        let queued = match self.is_deaf {
            true => Default::default(),
            false => std::mem::take(&mut lock(&self.host).queued),
        };
        let events = Control::ALL.iter().zip(queued).filter_map(|(&control, position)| {
            let action = Action::Move(control, position?);
            Some(figure_four_player::Event { frame: 0, action })
        });
        let tone =
            |frame: usize| self.level * (TAU * TONE_HZ * frame as f64 / RATE_HZ).sin() as f32;
        let sample = |channel: usize, frame: usize| match self.source.get(channel) {
            Some(samples) => samples[frame % samples.len()],
            None => tone(frame) / (1 + channel) as f32,
        };
        let block = |channel| {
            (self.frame..self.frame + BLOCK).map(|frame| sample(channel, frame)).collect()
        };
        let mut channels: Vec<Vec<f32>> = (0..self.input.len()).map(block).collect();
        for (log, block) in self.input.iter_mut().zip(&channels) {
            log.extend(block);
        }
        self.frame += BLOCK;
        let mut audio: Vec<_> = channels.iter_mut().map(Vec::as_mut_slice).collect();
        assert_no_alloc(|| self.player.play(&mut audio, self.block, events));
        assert_eq!(violation_count(), 0, "the audio thread allocated");
        for (log, block) in self.output.iter_mut().zip(&channels) {
            log.extend(block);
        }
        channels
    }

    /// Plays with a slow window, which is quicker to test than [`Self::run`].
    pub fn listen(&mut self, seconds: f64) {
        for block in 0..(seconds * RATE_HZ / BLOCK as f64).round() as usize {
            self.play();
            if block % 20 == 19 {
                self.window.step();
            }
        }
        self.window.step();
    }

    /// Runs the window and the audio side by side.
    pub fn run(&mut self, seconds: f64) {
        for _ in 0..(seconds * RATE_HZ / BLOCK as f64).round() as usize {
            self.window.step();
            self.play();
        }
        self.window.step();
    }

    /// Long enough for the host to apply a change and the window to show it.
    pub fn settle(&mut self) {
        self.run(0.06);
    }

    /// A parameter as the plugin has it.
    pub fn text(&self, control: Control) -> String {
        self.params.sound().text(control)
    }

    /// What the host has been told since the last call.
    pub fn told(&self) -> Vec<Told> {
        std::mem::take(&mut lock(&self.host).told)
    }

    /// The widget with this accessible label. Of two, the one that is drawn on top.
    pub fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        self.window
            .get_all(by().label(label).predicate(|node| node.role() != Role::Label))
            .next_back()
            .unwrap()
    }

    /// A widget's accessible value.
    pub fn shown(&self, label: &str) -> String {
        self.node(label).value().unwrap()
    }

    /// The number that a widget's value starts with.
    pub fn number(&self, label: &str) -> f32 {
        let text = self.shown(label).replace('−', "-");
        let number = text.split(' ').next().unwrap().parse();
        number.unwrap_or_else(|_| panic!("{label} shows {text}"))
    }

    /// A widget's accessible description.
    pub fn tip(&self, label: &str) -> String {
        self.node(label).accesskit_node().description().unwrap().to_owned()
    }

    /// Goes to the arrangement that has this control, if the one on show does not.
    pub fn reveal(&mut self, control: Control) {
        for (name, own) in [("Patent", patent::OWN_CONTROLS), ("Work", work::OWN_CONTROLS)] {
            if own.contains(&control) {
                self.click(name);
            }
        }
    }

    pub fn says(&self, words: &str) -> bool {
        self.window.query_all_by_label_contains(words).next().is_some()
    }

    pub fn click(&mut self, label: &str) {
        self.node(label).click();
        self.settle();
    }

    pub fn press(&mut self, key: Key) {
        self.window.key_press(key);
        self.settle();
    }

    /// Types into the field that has the focus.
    pub fn write(&mut self, text: &str) {
        self.window.event(Event::Text(text.to_owned()));
        self.settle();
    }

    pub fn enter(&mut self, control: Control, text: &str) {
        self.click(&format!("{} value", control.name()));
        self.write(text);
        self.press(Key::Enter);
    }

    pub fn button(&self, pos: Pos2, pressed: bool) {
        self.window.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }

    /// Drags from a widget and keeps the button down. Returns where the pointer is.
    pub fn grab(&mut self, label: &str, by: Vec2) -> Pos2 {
        let from = self.node(label).rect().center();
        self.window.hover_at(from);
        self.button(from, true);
        for step in 1..=4 {
            self.window.hover_at(from + by * step as f32 / 4.0);
        }
        self.settle();
        from + by
    }

    pub fn drag(&mut self, label: &str, by: Vec2) {
        let to = self.grab(label, by);
        self.button(to, false);
        self.settle();
    }

    pub fn scroll(&mut self, label: &str, notches: f32) {
        self.node(label).hover();
        let (phase, source) = (egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
        self.window.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, notches),
            phase,
            source,
            modifiers: Modifiers::NONE,
        });
        self.settle();
    }
}
