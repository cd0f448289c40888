//! The size and the arithmetic of a circuit. Invalid values cannot be built.

use crate::Circuit;

/// One circuit as it would be built: its figure, its N and its arithmetic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interpolator {
    /// The figure in the patent.
    pub circuit: Circuit,
    /// How many outputs it makes of each input.
    pub factor: Factor,
    /// The width of its registers.
    pub word: WordLength,
    /// What it does with the remainder on a finite word. Fig. 3 is exact either way.
    pub divider: Divider,
}

impl Interpolator {
    /// The circuit as the patent has it, with a divider that truncates.
    pub(crate) fn patented(circuit: Circuit, factor: Factor, word: WordLength) -> Self {
        Self { circuit, factor, word, divider: Divider::Truncate }
    }

    /// Whether nothing is lost to the division by N, so that each period ends where it aimed.
    pub(crate) fn keeps_remainder(self) -> bool {
        self.circuit == Circuit::Fig3 || self.divider == Divider::Exact
    }
}

/// N: how many outputs a circuit makes of each input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Factor(u8);

impl Factor {
    /// The largest N.
    pub const MAX: usize = 64;

    /// The factor `n`, or `None` outside 1 to 64.
    pub const fn new(n: usize) -> Option<Self> {
        match n {
            1..=Self::MAX => Some(Self(n as u8)),
            _ => None,
        }
    }

    /// N as a plain number.
    pub const fn get(self) -> usize {
        self.0 as usize
    }

    /// Every N in ascending order.
    pub fn all() -> impl Iterator<Item = Self> {
        (1..=Self::MAX as u8).map(Self)
    }
}

/// The patent's own example: four.
impl Default for Factor {
    fn default() -> Self {
        Self(4)
    }
}

/// What an accumulator on a finite word does with the remainder of its division by N.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Divider {
    /// Drops it, as the patent does. Each period falls short by up to N − 1 LSB.
    Truncate,
    /// Adds it up in Nths of an LSB and carries, so that only the output is rounded down, as in
    /// Fig. 3. Nothing drifts.
    #[default]
    Exact,
}

/// The width of a circuit's registers, and the arithmetic that follows from it.
///
/// All values are in units of full scale. An `f64` holds every finite word exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct WordLength(Option<u8>);

impl WordLength {
    /// Floating point: nothing is rounded, clipped or wrapped.
    pub const FULL: Self = Self(None);
    /// The shortest finite word.
    pub const MIN_BITS: u32 = 8;
    /// The longest finite word.
    pub const MAX_BITS: u32 = 24;

    /// A finite word of so many bits, or `None` outside 8 to 24.
    pub const fn new(bits: u32) -> Option<Self> {
        match bits {
            Self::MIN_BITS..=Self::MAX_BITS => Some(Self(Some(bits as u8))),
            _ => None,
        }
    }

    /// The number of bits, or `None` at Full.
    pub fn bits(self) -> Option<u32> {
        self.0.map(u32::from)
    }

    /// The weight of the last bit, 2^(1−W). `None` at Full.
    pub fn lsb(self) -> Option<f64> {
        self.0.map(|bits| f64::from_bits((1024 - u64::from(bits)) << 52))
    }

    /// The input converter: rounds and clips to the word.
    pub fn convert(self, input: f64) -> f64 {
        self.clip(self.round(input))
    }

    /// The nearest whole number of LSBs.
    pub fn round(self, value: f64) -> f64 {
        self.lsb().map_or(value, |lsb| (value / lsb).round_ties_even() * lsb)
    }

    /// The divider, which rounds down: a shift where N is a power of two (claim 3), else an
    /// integer division (claim 5).
    pub fn divide(self, value: f64, factor: Factor) -> f64 {
        let n = factor.get() as i64;
        let Some(lsb) = self.lsb() else {
            return value / n as f64;
        };
        let code = (value / lsb) as i64;
        let quotient = if n.count_ones() == 1 { code >> n.ilog2() } else { code.div_euclid(n) };
        quotient as f64 * lsb
    }

    /// The LSBs that [`Self::divide`] leaves over, from 0 to N − 1.
    pub(crate) fn remainder(self, value: f64, factor: Factor) -> usize {
        let of_code = |lsb: f64| ((value / lsb) as i64).rem_euclid(factor.get() as i64);
        self.lsb().map_or(0, of_code) as usize
    }

    /// An adder's overflow: two's complement with one guard bit, so the range is ±2.
    pub fn wrap(self, sum: f64) -> f64 {
        if self == Self::FULL || (-2.0..2.0).contains(&sum) {
            sum
        } else {
            (sum + 2.0).rem_euclid(4.0) - 2.0
        }
    }

    /// The output stage: clips to what a finite word can hold, from −1 to one LSB below +1.
    pub fn clip(self, value: f64) -> f64 {
        self.lsb().map_or(value, |lsb| value.clamp(-1.0, 1.0 - lsb))
    }
}
