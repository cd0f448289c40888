//! Injects one fault into each circuit, and prints what is left of it a tenth of a second later.

use figure_four_dsp::{Circuit, Engine, Pattern, Settings, SetupError, Shape, Timing};

fn main() -> Result<(), SetupError> {
    for circuit in Circuit::ALL {
        let settings = Settings {
            circuit,
            error: 0.25,
            pattern: Pattern::Positive,
            timing: Timing::Manual,
            // The shaper would bend the offset, and the DC guard would hide it.
            shape: Shape::Off,
            dc_guard: false,
            ..Settings::default()
        };
        let mut engine = Engine::new(48_000.0, 1, settings)?;
        let mut audio = [0.0; 4800];
        engine.inject(1.0);
        engine.process(&mut [&mut audio]);
        println!("Fig. {}: the output rests at {:.2}", circuit.figure(), audio[4799]);
    }
    Ok(())
}
