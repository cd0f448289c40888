//! The flags with which `render` finishes a file.

use figure_four_dsp::range;

use super::typed_number;

#[derive(Default, clap::Args)]
pub struct Delivery {
    /// Play the inputs as one programme, in the order given. Gapless tracks stay gapless, and
    /// --loudness finds one gain for them all
    #[arg(long, conflicts_with = "is_loop")]
    pub album: bool,
    /// Apply this gain ahead of the effect, from -60 to 60 dB
    #[arg(long, value_name = "DB", value_parser = gain, allow_hyphen_values = true)]
    #[arg(conflicts_with = "loudness")]
    pub gain: Option<f64>,
    /// Find the gain ahead of the effect that gives the output this integrated loudness
    #[arg(long, value_name = "LUFS", value_parser = loudness, allow_hyphen_values = true)]
    pub loudness: Option<f64>,
    /// Convert to this sample rate ahead of the effect [default: the input's rate]
    #[arg(long, value_name = "HZ", value_parser = rate, allow_hyphen_values = true)]
    pub rate: Option<u32>,
    /// Add triangular dither at 16 and 24 bits. Each file gets its own noise, and the same noise
    /// every time
    #[arg(long)]
    pub dither: bool,
    /// Treat the file as a loop that the effect has already played, so that its seam does not click
    #[arg(long = "loop")]
    pub is_loop: bool,
    /// Print the loudness and true peak of the input and the output, and the most that the curve
    /// clipped and the ceiling reduced
    #[arg(long)]
    report: bool,
    /// Print that report as JSON, with one line for each file
    #[arg(long)]
    pub json: bool,
}

impl Delivery {
    pub fn reports(&self) -> bool {
        self.report || self.json
    }

    /// Whether the input is read more than once.
    pub fn rereads(&self) -> bool {
        self.is_loop || self.loudness.is_some()
    }
}

fn gain(text: &str) -> Result<f64, &'static str> {
    let db = typed_number(text, &["db"]).filter(|db| db.abs() <= 60.0);
    db.ok_or("expected -60 to 60 dB")
}

fn loudness(text: &str) -> Result<f64, &'static str> {
    // The standard counts nothing under −70.
    let lufs = typed_number(text, &["lufs", "lkfs"]).filter(|lufs| (-69.0..=0.0).contains(lufs));
    lufs.ok_or("expected -69 to 0 LUFS, such as -14")
}

fn rate(text: &str) -> Result<u32, String> {
    let kilohertz = || Some(1000.0 * typed_number(text, &["khz", "k"])?);
    let hz = match text.to_lowercase().contains('k') {
        true => kilohertz(),
        false => typed_number(text, &["hz"]),
    };
    let hz = hz.filter(|hz| range::RATE_HZ.contains(hz) && (hz - hz.round()).abs() < 1e-6);
    hz.map(|hz| hz.round() as u32).ok_or_else(|| {
        let (least, most) = range::RATE_HZ.into_inner();
        format!("expected a whole number from {least} to {most} Hz, such as 44100 or 44.1kHz")
    })
}
