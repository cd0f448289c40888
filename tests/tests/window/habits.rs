//! The window under the habits of real hosts.

use figure_four_params::preset::factory_groups;
use figure_four_tests::Persona;

use super::*;

const COPY_SLOT: [u32; 2] = [760, 24];
const WORK: [u32; 2] = [244, 24];
const TRUE_PEAK: [u32; 2] = [967, 64];

in_both_formats! {
    an_unmapped_window_ends_its_tone_and_draws_again_once_it_is_back,
    an_offline_render_holds_nothing_of_the_tone,
    a_copy_of_a_slot_marks_the_state_dirty_and_opening_does_not,
    a_state_that_the_host_hands_back_leaves_the_undo_history,
}

/// The peak of what the plugin makes of some silence.
fn peak(audio: &mut figure_four_tests::Audio, frames: usize) -> Result<f32> {
    let mut channels = vec![vec![0.0; frames]; 2];
    audio.process(&mut channels, &[])?;
    Ok(channels[0].iter().fold(0.0, |peak, x| x.abs().max(peak)))
}

fn an_unmapped_window_ends_its_tone_and_draws_again_once_it_is_back(format: Format) -> Result<()> {
    let Plugin { audio, instance } = &mut Plugin::open(bundle()?.path(format), SETUP)?;
    let mut window = Window::open(instance, None)?;
    for _ in 0..2 {
        click(&window, TEST_TONE)?;
        window.wait_for("the tone", |_| Ok(peak(audio, 480)? > 0.1))?;
        window.set_mapped(false)?;
        window.wait_for("silence", |_| Ok(peak(audio, 480)? < 1e-3))?;
        window.set_mapped(true)?;
        window.wait_for("a repaint", Window::is_drawn)?;
        assert!(peak(audio, 9600)? < 1e-3, "the tone is back");
    }
    Ok(())
}

fn an_offline_render_holds_nothing_of_the_tone(format: Format) -> Result<()> {
    let Plugin { audio, instance } = &mut Plugin::open(bundle()?.path(format), SETUP)?;
    let mut window = Window::open(instance, None)?;
    click(&window, TEST_TONE)?;
    window.wait_for("the tone", |_| Ok(peak(audio, 480)? > 0.2))?;
    window.instance.set_offline(true)?;
    assert_eq!(peak(audio, 48_000)?, 0.0);
    window.instance.set_offline(false)?;
    assert!(peak(audio, 4800)? > 0.2);
    assert_eq!(window.instance.requests().restarts, 0);
    Ok(())
}

fn a_copy_of_a_slot_marks_the_state_dirty_and_opening_does_not(format: Format) -> Result<()> {
    let mut instance = Instance::load(bundle()?.path(format))?;
    let mut window = Window::open(&mut instance, None)?;
    window.wait(0.3)?;
    assert_eq!(window.instance.requests().dirty_marks, 0);
    let before = window.instance.save_state()?;
    click(&window, COPY_SLOT)?;
    window.wait_for("a dirty state", |window| Ok(window.instance.requests().dirty_marks == 1))?;
    assert_ne!(window.instance.save_state()?, before);
    window.instance.load_state(&before)?;
    window.operate("mousemove 500 630")?;
    window.wait(0.5)?;
    let requests = window.instance.requests();
    assert_eq!((requests.dirty_marks, requests.from_wrong_thread), (1, 0));
    Ok(())
}

/// Qtractor 1.5 answers each of a VST3's requests for a restart so.
fn a_state_that_the_host_hands_back_leaves_the_undo_history(format: Format) -> Result<()> {
    let mut instance = Instance::load(bundle()?.path(format))?;
    let mut window = keys::open_with_a_change(&mut instance)?;
    let state = window.instance.save_state()?;
    window.instance.load_state(&state)?;
    window.operate("key ctrl+z")?;
    keys::wait_until_undone(&mut window, true)
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn a_clap_host_survives_destroying_a_dead_window_inside_closed() -> Result<()> {
    let _display = DISPLAY.lock();
    for persona in [Persona::Plain, Persona::Qtractor] {
        let mut instance = Instance::load_as(&bundle()?.clap, persona)?;
        for closings in 1..=2 {
            let mut window = Window::open(&mut instance, None)?;
            window.end_editor()?;
            window
                .wait_for("closed", |window| Ok(window.instance.requests().closings == closings))?;
            let requests = window.instance.requests();
            assert_eq!((requests.run_loop_handlers, requests.from_wrong_thread), (0, 0));
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn in_qtractor_the_corner_resizes_and_true_peak_asks_for_no_restart() -> Result<()> {
    let _display = DISPLAY.lock();
    let mut plugin = Instance::load_as(&bundle()?.clap, Persona::Qtractor)?.activate(SETUP)?;
    let mut window = Window::open(&mut plugin.instance, None)?;
    click(&window, WORK)?;
    window.wait(0.5)?;
    click(&window, TRUE_PEAK)?;
    window.wait_for("the latency", |window| Ok(window.instance.latency() == 165))?;
    window.operate("mousemove 993 633 sleep 0.3 mousedown 1 sleep 0.3 mousemove 1193 693")?;
    let resized = wait_for_size(&mut window, [1200, 700]);
    window.operate("mouseup 1")?;
    drop(window);
    let requests = plugin.instance.requests();
    assert_eq!((requests.restarts, requests.run_loop_handlers), (0, 0));
    resized
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn ardour_learns_how_small_the_window_can_be_and_the_window_keeps_its_size() -> Result<()> {
    let _display = DISPLAY.lock();
    let mut instance = Instance::load_as(&bundle()?.vst3, Persona::Ardour)?;
    let mut window = Window::open(&mut instance, None)?;
    window.wait_for("the least size", |window| {
        Ok(window.instance.requests().least_size == Some([875, 560]))
    })?;
    window.wait(0.5)?;
    assert_eq!(window.size()?, Some([1000, 640]));
    Ok(())
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn a_preset_asks_for_one_restart_once_the_host_has_all_of_it() -> Result<()> {
    let _display = DISPLAY.lock();
    let mut plugin = Instance::load_as(&bundle()?.vst3, Persona::Plain)?.activate(SETUP)?;
    plugin.instance.refuse_timers()?;
    // The first preset then changes both switches, and parameters that come after them.
    for (control, text) in
        [(Control::TruePeak, "On"), (Control::Phase, "Minimum"), (Control::Emphasis, "6")]
    {
        plugin.set(control, text)?;
    }
    let mut window = Window::open(&mut plugin.instance, None)?;
    let before = window.instance.requests().restarts;
    click(&window, NEXT_PRESET)?;
    let sounds: Vec<_> = (factory_groups().iter().flat_map(|group| group.presets()))
        .map(|preset| preset.sound)
        .collect();
    window.wait_for("a preset", |window| Ok(sounds.contains(&window.instance.sound()?)))?;
    window.wait(0.5)?;
    let requests = window.instance.requests();
    assert_eq!(requests.restarts, before + 1);
    let later = &requests.edits[requests.edits_before_restart..];
    assert!(later.iter().all(|(_, edit)| *edit == Edit::End), "{later:?}");
    Ok(())
}

#[test]
#[ignore = "needs an X display with OpenGL, and xdotool"]
fn keys_that_a_vst3_host_offers_are_claimed_and_typed_only_while_text_is_edited() -> Result<()> {
    const BACKSPACE: i16 = 1;
    const ENTER: i16 = 4;
    const SPACE: i16 = 7;
    const LEFT: i16 = 11;
    const DRIVE_VALUE: [u32; 2] = [108, 257];
    let _display = DISPLAY.lock();
    let mut instance = Instance::load(&bundle()?.vst3)?;
    let mut window = Window::open(&mut instance, None)?;
    click(&window, WORK)?;
    window.wait(0.5)?;
    for key in [BACKSPACE, SPACE, LEFT] {
        assert!(!window.instance.offer_key(key)?, "{key}");
    }
    click(&window, DRIVE_VALUE)?;
    window.wait(0.5)?;
    window.operate("type --delay 200 197")?;
    window.wait(0.5)?;
    for key in [SPACE, LEFT, LEFT, BACKSPACE, ENTER] {
        assert!(window.instance.offer_key(key)?, "{key}");
        window.wait(0.3)?;
    }
    window.wait_for("17 dB", |window| Ok(window.instance.text(Control::Drive)? == "17 dB"))
}
