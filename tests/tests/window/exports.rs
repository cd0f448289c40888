//! Exports from hosts that do not announce them.

use figure_four_tests::{Audio, Persona, Transport};

use super::*;

/// Plays silence in real time until the test tone sounds.
fn wait_for_tone(audio: &mut Audio, window: &mut Window) -> Result<()> {
    let is_heard = AtomicBool::new(false);
    let listen = |block: &[f32]| is_heard.store(block.iter().any(|&x| x > 0.2), SeqCst);
    audio.play_during(
        |_| 0.0,
        listen,
        || window.wait_for("the tone", |_| Ok(is_heard.load(SeqCst))),
    )
}

fn assert_exports_silence(audio: &mut Audio) -> Result<()> {
    let mut channels = vec![vec![0.0; 240_000]; 2];
    audio.process(&mut channels, &[])?;
    assert_eq!(channels[0].iter().position(|&x| x != 0.0), None);
    Ok(())
}

in_both_formats! {
    qtractor_plays_the_tone_and_exports_not_one_sample_of_it,
}

fn qtractor_plays_the_tone_and_exports_not_one_sample_of_it(format: Format) -> Result<()> {
    let instance = Instance::load_as(bundle()?.path(format), Persona::Qtractor)?;
    let Plugin { audio, instance } = &mut instance.activate(SETUP)?;
    let mut window = Window::open(instance, None)?;
    click(&window, TEST_TONE)?;
    // A monitored track gets blocks while the transport stands.
    wait_for_tone(audio, &mut window)?;
    audio.set_transport(Some(Transport::playing(120.0, 0.0)));
    assert_exports_silence(audio)?;
    // Any other track gets none between the end of playback and the export.
    window.wait(0.5)?;
    wait_for_tone(audio, &mut window)?;
    window.wait(0.5)?;
    assert_exports_silence(audio)
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn a_python_script_plays_the_tone_and_renders_not_one_sample_of_it() -> Result<()> {
    let _display = DISPLAY.lock();
    let instance = Instance::load_as(&bundle()?.vst3, Persona::Python)?;
    let Plugin { audio, instance } = &mut instance.activate(SETUP)?;
    instance.set_offline(true)?;
    let mut window = Window::open(instance, None)?;
    click(&window, TEST_TONE)?;
    wait_for_tone(audio, &mut window)?;
    audio.reset()?;
    assert_exports_silence(audio)
}
