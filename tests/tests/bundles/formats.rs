use figure_four::Control;
use figure_four_tests::{Event, Format, Plugin, Setup, Transport, bundle};

#[test]
fn both_formats_give_the_same_samples() -> anyhow::Result<()> {
    let mut outputs = Vec::new();
    for format in Format::ALL {
        let mut plugin = Plugin::open(bundle()?.path(format), Setup::default())?;
        plugin.set(Control::Circuit, "Fig. 2")?;
        plugin.set(Control::Error, "25 %")?;
        let state = plugin.instance.save_state()?;
        let mut plugin = plugin.reactivate(Setup::default())?;
        plugin.instance.load_state(&state)?;
        assert_eq!(plugin.instance.text(Control::Error)?, "25 %");
        plugin
            .audio
            .set_transport(Some(Transport::playing(120.0, 0.0)));
        let mut channels = vec![vec![0.0; 4800]; 2];
        let events = [
            Event::set(100, Control::Inject, "On")?,
            Event::note(900, 0.5),
        ];
        plugin.audio.process(&mut channels, &events)?;
        assert!(channels[0].iter().any(|sample| sample.abs() > 0.01));
        outputs.push(channels);
    }
    assert!(outputs[0] == outputs[1]);
    Ok(())
}
