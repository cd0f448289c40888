//! Host glue: maps parameters, notes and transport to the engine.

use std::sync::Arc;

use figure_four_dsp::{Engine, LATENCY_FRAMES};
use nice_plug::prelude::*;

use crate::editor::Opener;
use crate::params::HostParams;
use crate::{Control, feed, state};

/// The plugin, for the CLAP, VST3 and standalone wrappers.
pub struct FigureFour {
    params: Arc<HostParams>,
    /// Built on activation, when the rate and the channels are known.
    engine: Option<Engine>,
    feed: feed::Sender,
    /// Until the wrapper takes it.
    editor: Option<Opener>,
}

impl Default for FigureFour {
    fn default() -> Self {
        let params = HostParams::new();
        let (feed, receiver) = feed::channel();
        Self {
            editor: Some(Opener::new(params.clone(), receiver)),
            params,
            engine: None,
            feed,
        }
    }
}

const fn layout(channels: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        names: PortNames {
            layout: Some(name),
            ..PortNames::const_default()
        },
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
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Opener;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Opener> {
        self.editor.take()
    }

    fn filter_state(state: &mut PluginState) {
        state::filter(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = layout.main_output_channels.map_or(0, NonZeroU32::get);
        context.set_latency_samples(LATENCY_FRAMES as u32);
        super::worker::keep_alive(context.plugin_api());
        let settings = self.params.sound().settings();
        self.engine = Engine::new(f64::from(config.sample_rate), channels as usize, settings)
            .inspect_err(|error| nice_error!("Cannot activate: {error}"))
            .ok();
        self.feed.activate(f64::from(config.sample_rate));
        self.engine.is_some()
    }

    fn reset(&mut self) {
        // Presses from before the reset are over.
        self.params.take_news();
        if let Some(engine) = &mut self.engine {
            engine.set(self.params.sound().settings());
            engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(engine) = &mut self.engine else {
            return ProcessStatus::Normal;
        };

        let news = self.params.take_news();
        if news.loaded {
            engine.load(self.params.sound().settings());
        } else if news.changed {
            engine.set(self.params.sound().settings());
        }
        if news.preset {
            engine.fade_out_offset();
        }
        if news.clear {
            engine.clear();
        }
        if news.inject {
            engine.inject(1.0);
        }
        engine.follow(transport(context.transport()));
        self.feed.before(engine, buffer.as_slice(), news.changed);

        let (frames, mut done) = (buffer.samples(), 0);
        while let Some(event) = context.next_event() {
            if let NoteEvent::NoteOn {
                timing, velocity, ..
            } = event
            {
                let frame = (timing as usize).clamp(done, frames);
                engine.process_range(buffer.as_slice(), done..frame);
                engine.inject(f64::from(velocity));
                done = frame;
            }
        }
        engine.process_range(buffer.as_slice(), done..frames);
        self.feed.after(engine, buffer.as_slice());

        engine
            .tail_frames()
            .map_or(ProcessStatus::KeepAlive, ProcessStatus::Tail)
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
const REMOTE_PAGES: [(&str, &[Control]); 4] = {
    use Control::*;
    [
        (
            "Main",
            &[Circuit, N, Error, Inject, Clear, Drive, Mix, Output],
        ),
        ("Circuit", &[Circuit, N, Mode, Clock, WordLength]),
        (
            "Faults",
            &[Error, ErrorRate, ErrorSync, ErrorPattern, Inject, Clear],
        ),
        (
            "Tone",
            &[Shape, Drive, AutoGain, DcGuard, Listen, Mix, Output],
        ),
    ]
};

impl ClapPlugin for FigureFour {
    const CLAP_ID: &'static str = "audio.figure-four.figure-four";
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
    const VST3_CLASS_ID: [u8; 16] = *b"FigureFourInterp";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Distortion];
}
