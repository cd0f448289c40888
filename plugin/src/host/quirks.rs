//! Every case in which a host gets a behaviour of its own, with the evidence for it.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::SeqCst;

use super::pace::Live;

#[derive(Clone, Copy)]
pub(super) enum Quirk {
    /// A new latency is announced from a thread of our own. VST3 wants the UI thread for that, so
    /// no other host gets it this way.
    AnnounceLatencyOffThread,
    /// Once the window is open it poses as one of a fixed size, to ask for its least size.
    DeclareLeastSize,
    /// A new latency is readable at once, and is never announced. CLAP wants a restart for it.
    NeverRestart,
    /// Text that is refused is answered as if it named the present value.
    HideRefusedText,
    /// The host is told that a loaded state has changed the values. VST3 has it read them unasked.
    AnnounceLoadedValues,
    /// The host's word on whether it renders offline counts for nothing. Blocks that come faster than
    /// real time are an export.
    TimeScript,
    /// Blocks are an export unless they come in real time.
    TimeSoundCard,
}

/// Each row has the start of a host's name, in lower case.
const TABLE: &[(&str, Quirk)] = &[
    // Ardour 7.3 froze on loading a preset: it holds its process lock around `setState`, and takes
    // the same lock in `restartComponent`. With our window closed it gives us no later turn on its
    // UI thread. It gives no version by which to tell 7.4, which mends this.
    ("ardour", Quirk::AnnounceLatencyOffThread),
    // In Ardour 7.3 the window could never be smaller than it had opened. Only a request from a window
    // that cannot resize moves that limit, and such a request leaves the frame as it is.
    ("ardour", Quirk::DeclareLeastSize),
    // Mixbus is built from Ardour's source. It has not been tried.
    ("mixbus", Quirk::AnnounceLatencyOffThread),
    // Qtractor 0.9.31 deleted a song's automation as it opened: it answers `request_restart` and
    // `latency.changed` by making the plugin anew. It calls `latency.get` whenever it needs to know.
    ("qtractor", Quirk::NeverRestart),
    // Qtractor 0.9.31 put the test tone into an export, which it announces in neither format. It
    // exports only from a stop, with the transport rolling and JACK running free.
    ("qtractor", Quirk::TimeSoundCard),
    // In pedalboard 0.9.26 a word set the minimum, and most numbers the maximum: JUCE answers a
    // refusal by taking the text's digits for a position.
    (JUCE, Quirk::HideRefusedText),
    // In pedalboard 0.9.26 the parameters kept their old values after a `.vstpreset` was loaded.
    (JUCE, Quirk::AnnounceLoadedValues),
    // pedalboard 0.9.26 marks every block offline, also while it plays live under our window. It
    // goes by the name of its interpreter.
    ("python", Quirk::TimeScript),
];

/// Stands for the name of any host that is built on JUCE.
pub(super) const JUCE: &str = "juce";

/// Those of one instance's host. Any thread may ask.
#[derive(Default)]
pub(super) struct Quirks(AtomicU8);

impl Quirks {
    pub fn recognise(&self, host_name: &str) {
        let host_name = host_name.to_lowercase();
        for &(_, quirk) in TABLE.iter().filter(|(name, _)| host_name.starts_with(name)) {
            self.0.fetch_or(1 << quirk as u8, SeqCst);
        }
    }

    /// How live play looks, in a host whose exports must be found by the clock.
    pub fn live_pace(&self) -> Option<Live> {
        let script = self.has(Quirk::TimeScript).then_some(Live::NoFasterThanRealTime);
        script.or(self.has(Quirk::TimeSoundCard).then_some(Live::AtRealTime))
    }

    pub fn has(&self, quirk: Quirk) -> bool {
        self.0.load(SeqCst) & 1 << quirk as u8 != 0
    }
}
