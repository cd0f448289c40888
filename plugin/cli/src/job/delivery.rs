//! The flags with which `render` finishes a file.

#[derive(Default, clap::Args)]
pub struct Delivery {
    /// Add triangular dither at 16 and 24 bits; two renders still match
    #[arg(long)]
    pub dither: bool,
    /// Find the gain ahead of the effect that gives the output this integrated loudness
    #[arg(long, value_name = "LUFS", value_parser = loudness, allow_hyphen_values = true)]
    pub loudness: Option<f64>,
    /// Treat the file as a loop that the effect has already played, so that its seam does not click
    #[arg(long = "loop")]
    pub is_loop: bool,
    /// Print loudness and true peak in and out, and the most that was clipped and reduced
    #[arg(long)]
    report: bool,
    /// Print that report as JSON, one line for each file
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

fn loudness(text: &str) -> Result<f64, &'static str> {
    let text = text.to_lowercase().replace('−', "-").replace(',', ".");
    let number = text.trim().trim_end_matches("lufs").trim_end_matches("lkfs").trim();
    // The standard counts nothing under −70.
    let lufs = number.parse().ok().filter(|lufs| (-69.0..=0.0).contains(lufs));
    lufs.ok_or("expected -69 to 0 LUFS, such as -14")
}
