//! Shortcuts on the keyboards of several countries.

use std::process::Command;

use super::*;

/// A position of Mix that no preset has.
const OWN_MIX: f32 = 0.123;

/// Sets the display's keyboard for as long as it lives.
struct Layout;

impl Layout {
    fn set(name: &str) -> Self {
        assert!(Command::new("setxkbmap").arg(name).status().unwrap().success());
        Self
    }
}

impl Drop for Layout {
    fn drop(&mut self) {
        Command::new("setxkbmap").arg("us").status().ok();
    }
}

pub fn wait_until_undone(window: &mut Window, is_undone: bool) -> Result<()> {
    window.wait_for(if is_undone { "the undoing" } else { "the change" }, |window| {
        Ok((window.instance.position(Control::Mix)? == OWN_MIX) == is_undone)
    })
}

/// A window that has the keyboard, and one change to undo.
pub fn open_with_a_change(instance: &mut Instance) -> Result<Window<'_>> {
    instance.set_position(Control::Mix, OWN_MIX)?;
    let mut window = Window::open(instance, None)?;
    click(&window, NEXT_PRESET)?;
    wait_until_undone(&mut window, false)?;
    window.wait(0.3)?;
    Ok(window)
}

#[test]
#[ignore = "needs an X display with OpenGL, xdotool and setxkbmap"]
fn shortcuts_follow_the_letters_on_the_keys_and_none_closes_the_window() -> Result<()> {
    let _display = DISPLAY.lock();
    // The X server forgets the keyboard whenever it has no client.
    drop(SystemDpi::set(96)?);
    for (layout, format) in ["de", "fr", "us(dvorak)", "us"].iter().zip(Format::ALL.repeat(2)) {
        println!("{layout}, {format:?}");
        let _layout = Layout::set(layout);
        let mut instance = Instance::load(bundle()?.path(format))?;
        let mut window = open_with_a_change(&mut instance)?;
        for redo in ["ctrl+shift+z", "ctrl+y"] {
            window.operate("key ctrl+z")?;
            wait_until_undone(&mut window, true)?;
            window.operate(&format!("key {redo}"))?;
            wait_until_undone(&mut window, false)?;
        }
        // One of these lies where a US keyboard has Q, and on a French one W lies in Z's place.
        window.operate("key --delay 100 ctrl+a ctrl+apostrophe ctrl+w ctrl+q")?;
        window.wait_for("Ctrl+Q", |window| Ok(window.keys.contains(&('q'.into(), false))))?;
        window.wait(0.3)?;
        let pressed = window.keys.iter().filter(|(_, is_down)| *is_down);
        let letters = pressed.filter_map(|&(symbol, _)| char::from_u32(symbol));
        assert_eq!(letters.filter(char::is_ascii_lowercase).collect::<String>(), "awq");
        assert_ne!(window.instance.position(Control::Mix)?, OWN_MIX);
        window.operate("key ctrl+z")?;
        wait_until_undone(&mut window, true)?;
    }
    Ok(())
}
