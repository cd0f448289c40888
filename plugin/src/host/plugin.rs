//! The plugin as the framework sees it: its description, and the way to its player.

use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::*;
use nice_plug_egui::RepaintNotifier;

use super::framework::FrameworkParams;
use super::player_lock::PlayerLock;
use super::shared::{ENDLESS, Shared};
use super::system;
use crate::panics;
use crate::window::Opener;
use figure_four_params::Control;
use figure_four_player::feed;
use figure_four_player::{Action, Event};
use figure_four_player::{Edit, HostParams};

/// The plugin, for the CLAP, VST3 and standalone wrappers.
pub struct FigureFour {
    pub(super) shared: Arc<Shared>,
    pub(super) player: Arc<PlayerLock>,
    params: Arc<FrameworkParams>,
    /// Until the wrapper takes it.
    editor: Option<Opener>,
}

thread_local! {
    /// The plugin that the next call of `default` is to return.
    static PREPARED: Cell<Option<FigureFour>> = const { Cell::new(None) };
}

impl FigureFour {
    /// A plugin that offers the wrapper no window, and what opens its window.
    pub(super) fn parts() -> (Self, Opener) {
        let (params, notifier) = (HostParams::new(), RepaintNotifier::new());
        let repaint: feed::Repaint = Arc::new({
            let notifier = notifier.clone();
            move || notifier.request_repaint()
        });
        let (feed, receiver) = feed::channel(repaint);
        let shared = Arc::new(Shared::new(params.clone(), feed.repaint()));
        let plugin = Self {
            player: Arc::new(PlayerLock::new(shared.clone(), feed)),
            shared,
            params: FrameworkParams::new(params.clone()),
            editor: None,
        };
        let framework = plugin.params.clone();
        let report = move |context: &GuiContext, control: Control, edit: Edit| {
            framework.edit(&context.param_setter(), control, edit);
        };
        (plugin, Opener::new(params, receiver, notifier, Arc::new(report)))
    }

    pub(super) fn offer_window(&mut self, opener: Opener) {
        self.editor = Some(opener);
    }

    /// Has `wrap` build its wrapper around this plugin. A wrapper makes its own plugin by `default`
    /// and never shows it again, which would leave the adapter no way to reach it.
    pub(super) fn hand_to<W>(self, wrap: impl FnOnce() -> W) -> W {
        // On Windows a wrapper names a window class after the time, and aborts the host if another
        // thread has just taken that name. So wrappers are built one at a time.
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        PREPARED.set(Some(self));
        wrap()
    }
}

impl Default for FigureFour {
    fn default() -> Self {
        PREPARED.take().unwrap_or_else(|| {
            let (mut plugin, opener) = Self::parts();
            if system::can_open_window() {
                plugin.offer_window(opener);
            }
            plugin
        })
    }
}

const fn layout(channels: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for FigureFour {
    const NAME: &'static str = "Figure Four";
    const VENDOR: &'static str = "Figure Four";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        layout(2, "Stereo"),
        layout(1, "Mono"),
        layout(3, "3 channels"),
        layout(4, "4 channels"),
        layout(5, "5 channels"),
        layout(6, "6 channels"),
        layout(7, "7 channels"),
        layout(8, "8 channels"),
    ];
    const MIDI_INPUT: MidiConfig = MidiConfig::Basic;

    type Editor = Opener;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Opener> {
        self.editor.take()
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = layout.main_output_channels.map_or(0, NonZeroU32::get);
        panics::catch(false, || {
            self.player
                .activate(f64::from(config.sample_rate), channels as usize)
                .inspect_err(|error| nice_error!("Cannot activate: {error}"))
                .is_ok()
        })
    }

    fn reset(&mut self) {
        self.player.reset();
    }

    /// Only the standalone program comes this way.
    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let transport = transport(context.transport());
        let notes = std::iter::from_fn(|| context.next_event()).filter_map(note);
        self.player.play(buffer.as_slice(), transport, notes);
        match self.shared.tail() {
            ENDLESS => ProcessStatus::KeepAlive,
            frames => ProcessStatus::Tail(frames),
        }
    }
}

fn note(event: PluginNoteEvent<FigureFour>) -> Option<Event> {
    match event {
        NoteEvent::NoteOn { timing, velocity, .. } => {
            Some(Event { frame: timing as usize, action: Action::Note(velocity) })
        }
        _ => None,
    }
}

fn transport(host: &Transport) -> figure_four_dsp::Transport {
    figure_four_dsp::Transport {
        tempo_bpm: host.tempo,
        position_beats: host.pos_beats().filter(|_| host.playing),
        loop_beats: host.loop_range_beats(),
    }
}

/// The pages of a hardware controller's eight knobs.
const REMOTE_PAGES: [(&str, &[Control]); 7] = {
    use Control::*;
    [
        ("Main", &[Circuit, N, Error, Inject, Clear, Drive, Mix, Output]),
        ("Circuit", &[Circuit, N, Mode, Clock, WordLength]),
        ("Faults", &[Error, ErrorRate, ErrorSync, ErrorPattern, Inject, Clear]),
        ("Tone", &[Shape, Drive, AutoGain, DcGuard, Listen, Mix, Output, UnityGain]),
        ("Clipper", &[Shape, Drive, Knee, Ceiling, TruePeak, Phase, Mix, Output]),
        ("Colour", &[Bias, Emphasis, Knee, Drive, WordLength, Divider, Mix, Output]),
        ("Limiter", &[Drive, Knee, Output, Ceiling, Release, TruePeak]),
    ]
};

impl ClapPlugin for FigureFour {
    const CLAP_ID: &'static str = figure_four_params::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Distortion,
        ClapFeature::Mono,
        ClapFeature::Stereo,
        ClapFeature::Surround,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section(Self::NAME, |section| {
            for (name, controls) in REMOTE_PAGES {
                section.add_page(name, |page| {
                    for &control in controls {
                        self.params.add_to_page(page, control);
                    }
                });
            }
        });
    }
}

impl Vst3Plugin for FigureFour {
    const VST3_CLASS_ID: [u8; 16] = figure_four_params::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Distortion];
}
