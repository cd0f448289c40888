//! The limiters, and how each is run.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use figure_four_dsp::Engine;
use figure_four_params::preset::Preset;

use crate::signal::{RATE_HZ, Stereo};

pub const CEILING_DB: f64 = -1.0;

pub struct Contender {
    pub name: &'static str,
    setup: Setup,
}

enum Setup {
    /// The text of a preset.
    Ours(&'static str),
    /// A filter of FFmpeg's, which also hosts the plugins.
    Filter(&'static str),
}

/// The peers keep their defaults, but for the ceiling, no make-up gain or level regulator, and their mode for true peaks
/// where they have one.
pub const CONTENDERS: &[Contender] = &[
    ours("Master Clipper", include_str!("../../../../assets/presets/master-clipper.preset")),
    ours("Clip and Limit", include_str!("../../../../assets/presets/clip-and-limit.preset")),
    ours(
        "Ceiling alone, Release at 50 ms",
        "shape = Off\nceiling = -1\ntrue-peak = On\nrelease = 50",
    ),
    peer(
        "LSP Limiter, 4× oversampling",
        r"lv2=p=http\\://lsp-plug.in/plugins/lv2/limiter_stereo:c=th=0.891|boost=0|alr=0|ovs=16",
    ),
    peer(
        "x42 dpl, True Peak",
        r"lv2=p=http\\://gareus.org/oss/lv2/dpl#stereo:c=threshold=-1|truepeak=1",
    ),
    peer(
        "Calf Limiter, 4× oversampling",
        r"lv2=p=http\\://calf.sourceforge.net/plugins/Limiter:c=limit=0.891|auto_level=0|oversampling=4",
    ),
    peer("ZaMaximX2", "ladspa=f=ZaMaximX2-ladspa:p=ZaMaximX2:c=c1=-1|c2=-1"),
    peer("FFmpeg `alimiter`", "alimiter=limit=0.891:level=0"),
    peer("FFmpeg `apsyclip`", "apsyclip=clip=0.891"),
];

const fn ours(name: &'static str, preset: &'static str) -> Contender {
    Contender { name, setup: Setup::Ours(preset) }
}

const fn peer(name: &'static str, filter: &'static str) -> Contender {
    Contender { name, setup: Setup::Filter(filter) }
}

impl Contender {
    /// The output, with the latency in it.
    pub fn run(&self, input: &Stereo) -> Result<Stereo> {
        match self.setup {
            Setup::Ours(preset) => {
                let mut settings = Preset::from_bytes(preset.as_bytes())?.sound.settings();
                // The guard shifts the phase of the bass, which the measure would take for distortion.
                settings.dc_guard = false;
                let mut audio = input.clone();
                Engine::new(RATE_HZ, 2, settings)?
                    .process(&mut audio.each_mut().map(Vec::as_mut_slice));
                Ok(audio)
            }
            Setup::Filter(filter) => {
                let file = tempfile::NamedTempFile::new()?;
                let frames = input[0].iter().zip(&input[1]);
                let bytes =
                    frames.flat_map(|(left, right)| [left.to_le_bytes(), right.to_le_bytes()]);
                std::fs::write(&file, bytes.flatten().collect::<Vec<_>>())?;
                let path = file.path().to_string_lossy();
                ffmpeg(&[&RAW[..], &["-i", &path, "-af", filter]].concat())
            }
        }
    }
}

const RAW: [&str; 6] = ["-f", "f32le", "-ar", "48000", "-ac", "2"];

/// What FFmpeg makes of an input and its filters.
pub fn ffmpeg(arguments: &[&str]) -> Result<Stereo> {
    let mut command = Command::new("ffmpeg");
    command.args(["-v", "error"]).args(arguments).args(RAW).arg("-");
    let done = command.output().context("cannot run ffmpeg")?;
    ensure!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr).trim());
    let frames = done.stdout.as_chunks().0.as_chunks::<2>().0;
    Ok([0, 1]
        .map(|channel| frames.iter().map(|frame| f32::from_le_bytes(frame[channel])).collect()))
}
