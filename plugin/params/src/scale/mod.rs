//! A parameter's value, its position from 0 to 1 (what hosts store), and its text.

mod typed;

use std::ops::RangeInclusive;

use typed::Reading;
pub(crate) use typed::fold;

/// The share of a continuous knob's travel that a named end, such as Host, takes.
const END_TRAVEL: f64 = 0.02;

/// The values that a parameter can take.
///
/// A value is a choice's index or a number in the span's unit. A named end is an infinity. Every
/// value that [`Scale::value`] gives survives a round trip through its position and its text, so a
/// preset, a flag and a host's automation all mean exactly the same sound.
#[derive(Clone, Copy, Debug)]
pub enum Scale {
    /// One of these labels.
    Choice(&'static [&'static str]),
    /// A number.
    Span(Span),
}

/// A range of numbers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Span {
    /// The least number.
    pub min: f64,
    /// The greatest number.
    pub max: f64,
    /// The unit's symbol, or nothing.
    pub unit: &'static str,
    /// How numbers spread over the travel.
    pub taper: Taper,
    /// The name of a position below `min`.
    pub below: Option<&'static str>,
    /// The name of a position above `max`.
    pub above: Option<&'static str>,
}

/// How numbers spread over a knob's travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Taper {
    /// Evenly, in whole numbers.
    Whole,
    /// Evenly, in hundredths.
    Linear,
    /// Fine near the bottom, to four digits.
    Cubic,
    /// In equal ratios, to four digits or the whole hertz.
    Log,
}

/// A text that names none of a parameter's values.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct ParseError {
    message: String,
    /// The nearest value, if the text is a number out of range.
    pub nearest: Option<f64>,
}

impl Scale {
    /// The number of steps from the first value to the last, or `None` if it is continuous.
    pub fn steps(&self) -> Option<usize> {
        match self {
            Self::Choice(labels) => Some(labels.len() - 1),
            Self::Span(span) if span.taper == Taper::Whole => {
                Some((span.max - span.min) as usize + usize::from(span.above.is_some()))
            }
            Self::Span(_) => None,
        }
    }

    /// The value at a position.
    pub fn value(&self, position: f32) -> f64 {
        let position = f64::from(position).clamp(0.0, 1.0);
        let step = |steps: usize| (position * steps as f64).round();
        match (self, self.steps()) {
            (Self::Choice(labels), _) => step(labels.len() - 1),
            (Self::Span(span), Some(steps)) => match span.min + step(steps) {
                value if value > span.max => f64::INFINITY,
                value => value,
            },
            (Self::Span(span), None) => span.value(position),
        }
    }

    /// The position of a value, clamped to the travel.
    pub fn position(&self, value: f64) -> f32 {
        let position = match (self, self.steps()) {
            (Self::Choice(labels), _) => value / (labels.len() - 1) as f64,
            (Self::Span(span), Some(steps)) => (value - span.min) / steps as f64,
            (Self::Span(span), None) => span.position(value),
        };
        position.clamp(0.0, 1.0) as f32
    }

    /// A value's text, with its unit.
    pub fn format(&self, value: f64) -> String {
        match self {
            Self::Choice(labels) => labels[(value as usize).min(labels.len() - 1)].to_owned(),
            Self::Span(span) => match (span.below, span.above) {
                (Some(name), _) if value == f64::NEG_INFINITY => name.to_owned(),
                (_, Some(name)) if value == f64::INFINITY => name.to_owned(),
                _ => format!("{value} {}", span.unit).trim_end().to_owned(),
            },
        }
    }

    /// The value that a text names, in any letter case, with or without its unit.
    ///
    /// A comma may mark decimals or thousands. Where it could be either, as in `8,000`, the reading
    /// that is in range counts, and it is an error if both are.
    pub fn parse(&self, text: &str) -> Result<f64, ParseError> {
        let quoted = format!("\"{}\"", text.trim().escape_debug());
        let unexpected = |nearest: Option<f64>| ParseError {
            message: format!("expected {}, found {quoted}", self.describe()),
            nearest,
        };
        let span = match self {
            Self::Span(span) => span,
            Self::Choice(labels) => {
                let index = typed::choose(labels, text).ok_or_else(|| unexpected(None))?;
                return Ok(index as f64);
            }
        };
        if let Some(end) = span.end_named(text) {
            return Ok(end);
        }
        let nearest = |number: f64| self.value(self.position(number));
        match typed::number(text, span.unit).ok_or_else(|| unexpected(None))? {
            Reading::Sure(number) if span.holds(number) => Ok(nearest(number)),
            Reading::Sure(number) => Err(unexpected(Some(nearest(number)))),
            Reading::Either(small, large) => match (span.holds(small), span.holds(large)) {
                (true, false) => Ok(nearest(small)),
                (false, true) => Ok(nearest(large)),
                (true, true) => Err(ParseError {
                    message: format!(
                        "{quoted} is ambiguous: write {} or {}",
                        self.format(nearest(small)),
                        self.format(nearest(large))
                    ),
                    nearest: None,
                }),
                (false, false) => {
                    let agreed = nearest(small) == nearest(large);
                    Err(unexpected(agreed.then(|| nearest(small))))
                }
            },
        }
    }

    /// The values in words, such as `100 to 48000 Hz or Host`.
    pub fn describe(&self) -> String {
        match self {
            Self::Choice(labels) => {
                let last = labels.len() - 1;
                format!("{} or {}", labels[..last].join(", "), labels[last])
            }
            Self::Span(span) => {
                let whole = if span.unit.is_empty() { "a whole number from " } else { "" };
                let end = span.below.or(span.above).map(|name| format!(" or {name}"));
                format!(
                    "{whole}{} to {}{}",
                    span.min,
                    self.format(span.max),
                    end.unwrap_or_default()
                )
            }
        }
    }
}

impl Span {
    pub(crate) const fn new(range: RangeInclusive<f64>, unit: &'static str, taper: Taper) -> Self {
        Self { min: *range.start(), max: *range.end(), unit, taper, below: None, above: None }
    }

    /// The same span with a named position below its numbers.
    pub(crate) const fn or_below(mut self, name: &'static str) -> Self {
        self.below = Some(name);
        self
    }

    /// The same span with a named position above its numbers.
    pub(crate) const fn or_above(mut self, name: &'static str) -> Self {
        self.above = Some(name);
        self
    }

    /// The positions of `min` and `max`.
    fn travel(&self) -> (f64, f64) {
        let end = |name: Option<&str>| name.map_or(0.0, |_| END_TRAVEL);
        (end(self.below), 1.0 - end(self.above))
    }

    fn value(&self, position: f64) -> f64 {
        let (low, high) = self.travel();
        if position < low - END_TRAVEL / 2.0 {
            return f64::NEG_INFINITY;
        } else if position > high + END_TRAVEL / 2.0 {
            return f64::INFINITY;
        }
        let share = ((position - low) / (high - low)).clamp(0.0, 1.0);
        let value = match self.taper {
            Taper::Whole | Taper::Linear => self.min + (self.max - self.min) * share,
            Taper::Cubic => self.min + (self.max - self.min) * share.powi(3),
            Taper::Log => self.min * (self.max / self.min).powf(share),
        };
        let decimals = match self.taper {
            Taper::Whole | Taper::Linear => 2.0,
            Taper::Cubic | Taper::Log => (3.0 - value.log10().floor()).clamp(0.0, 6.0),
        };
        let scale = 10f64.powi(decimals as i32);
        // Adding zero turns −0 into 0, which prints without a sign.
        (value * scale).round() / scale + 0.0
    }

    fn position(&self, value: f64) -> f64 {
        if value < self.min {
            return if value <= 0.0 { 0.0 } else { self.travel().0 };
        } else if value > self.max {
            // Host is a faster clock still, but a ceiling that is set too high must not turn Off.
            let passes_the_end = value.is_infinite() || self.taper == Taper::Log;
            return if passes_the_end { 1.0 } else { self.travel().1 };
        }
        let share = match self.taper {
            Taper::Whole | Taper::Linear => (value - self.min) / (self.max - self.min),
            Taper::Cubic => ((value - self.min) / (self.max - self.min)).cbrt(),
            Taper::Log => (value / self.min).ln() / (self.max / self.min).ln(),
        };
        let (low, high) = self.travel();
        low + (high - low) * share
    }

    /// Whether a number is one of this span's.
    fn holds(&self, number: f64) -> bool {
        (self.min..=self.max).contains(&number)
            && (self.taper != Taper::Whole || number.fract() == 0.0)
    }

    /// The infinity for a text that names an end.
    fn end_named(&self, text: &str) -> Option<f64> {
        let ends = [(self.below, f64::NEG_INFINITY), (self.above, f64::INFINITY)];
        ends.into_iter()
            .find_map(|(name, end)| name?.eq_ignore_ascii_case(text.trim()).then_some(end))
    }
}
