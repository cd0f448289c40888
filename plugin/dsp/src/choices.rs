//! The settings that are a choice from a list.

/// One of the patent's four circuits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Circuit {
    /// The open-loop accumulator, which keeps every error.
    Fig2,
    /// Two multipliers and no memory.
    Fig3,
    /// The feedback accumulator, which heals.
    #[default]
    Fig4,
    /// Fig. 4 tapped at the adder, one clock earlier.
    Fig5,
}

impl Circuit {
    /// Every circuit, in the patent's order.
    pub const ALL: [Self; 4] = [Self::Fig2, Self::Fig3, Self::Fig4, Self::Fig5];

    /// The figure's number in the patent.
    pub fn figure(self) -> u8 {
        self as u8 + 2
    }

    /// Whether the subtractor reads the output.
    pub fn has_feedback(self) -> bool {
        matches!(self, Self::Fig4 | Self::Fig5)
    }
}

/// The front end, which sets the circuit's input rate f0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// The host rate, or a lower clock. The circuit's droop stays in the sound.
    Raw,
    /// Four times the host rate, equalised.
    #[default]
    Clean,
    /// Eight times the host rate, equalised.
    Ultra,
}

impl Mode {
    /// Every mode, from the lowest f0 to the highest.
    pub const ALL: [Self; 3] = [Self::Raw, Self::Clean, Self::Ultra];

    /// How many times the host's rate f0 is, unless a clock lowers it.
    pub const fn ratio(self) -> usize {
        match self {
            Self::Raw => 1,
            Self::Clean => 4,
            Self::Ultra => 8,
        }
    }
}

/// What successive faults of size ε do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// Adds any amount within ±ε. If the sizes were all equal, two faults could cancel to zero.
    #[default]
    Random,
    /// Adds ε each time.
    Positive,
    /// Adds and subtracts ε in turn.
    Alternate,
    /// Inverts the bit whose weight is nearest ε.
    BitFlip,
}

impl Pattern {
    /// Every pattern.
    pub const ALL: [Self; 4] = [Self::Random, Self::Positive, Self::Alternate, Self::BitFlip];
}

/// When faults arrive by themselves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Timing {
    /// Only when one is injected.
    Manual,
    /// So many a second, up to 2000.
    Hz(f64),
    /// One every so many quarter notes, on the host's grid.
    Beats(f64),
}

/// What the wet path carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Listen {
    /// The effect.
    #[default]
    Output,
    /// The effect minus the same with a faultless circuit at Full.
    Error,
    /// The effect minus the dry signal.
    Delta,
}

impl Listen {
    /// Every listening mode.
    pub const ALL: [Self; 3] = [Self::Output, Self::Error, Self::Delta];
}

/// The kind of filters that raise and lower the rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Phase {
    /// Every frequency is delayed alike, by 82 frames.
    #[default]
    Linear,
    /// The latency is a few frames, and the top octave lags a little more.
    Minimum,
}
