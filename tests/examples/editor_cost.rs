//! What the editor costs the audio thread and the process. Linux only:
//!
//! ```text
//! xvfb-run -a -s '-screen 0 1280x800x24' cargo run --example editor_cost
//! ```

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("This measurement needs Linux and an X display.");
}

#[cfg(target_os = "linux")]
fn main() -> anyhow::Result<()> {
    use std::thread::sleep;
    use std::time::{Duration, Instant};

    use figure_four_tests::{Build, Plugin, Setup, Window};

    const SETUP: Setup = Setup { rate_hz: 48_000.0, max_block: 512, channels: 2 };
    /// Far less than the feed's queues hold, so that none of it is dropped.
    const BURST: usize = 8192;
    const SECONDS: f64 = 10.0;

    /// The process's user and system time, which the kernel counts in hundredths of a second.
    fn cpu_seconds() -> anyhow::Result<f64> {
        let stat = std::fs::read_to_string("/proc/self/stat")?;
        let ticks = stat.split(' ').skip(13).take(2).map(str::parse::<f64>);
        Ok(ticks.sum::<Result<f64, _>>()? / 100.0)
    }

    let tone = |frame: usize| 0.3 * (frame as f64 * 0.1).sin() as f32;
    let Plugin { audio, instance } =
        &mut Plugin::open(&Build::default().given_or_built()?.clap, SETUP)?;
    println!("window  ns a frame  % of a core: silence  sound");
    for name in ["closed", "open"] {
        let _window = (name == "open").then(|| Window::open(instance, None)).transpose()?;

        // The fastest burst is the one that nothing else disturbed.
        let mut fastest = Duration::MAX;
        for _ in 0..200 {
            let mut channels = vec![(0..BURST).map(tone).collect(); SETUP.channels];
            let start = Instant::now();
            audio.process(&mut channels, &[])?;
            fastest = fastest.min(start.elapsed());
            sleep(Duration::from_millis(80));
        }

        let mut share = |level: f32| {
            audio.play_during(
                |frame| level * tone(frame),
                |_| {},
                || {
                    sleep(Duration::from_secs(5)); // for the meters to fall
                    let before = cpu_seconds()?;
                    sleep(Duration::from_secs_f64(SECONDS));
                    Ok((cpu_seconds()? - before) / SECONDS * 100.0)
                },
            )
        };
        let nanoseconds = fastest.as_secs_f64() * 1e9 / BURST as f64;
        println!("{name:6} {nanoseconds:11.1} {:21.1} {:6.1}", share(0.0)?, share(1.0)?);
    }
    Ok(())
}
