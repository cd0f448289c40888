//! Prints Fig. 4's registers on each clock: it climbs to a step, meets a fault, and heals.

use figure_four_dsp::model::Model;
use figure_four_dsp::{Circuit, Factor, WordLength};

const FAULTY_CLOCK: usize = 6;

fn main() {
    let factor = Factor::default();
    let mut fig4 = Model::new(Circuit::Fig4, factor, WordLength::FULL);

    print!("clock  fault");
    for part in fig4.parts() {
        print!("{:>17}", format!("{} {}", part.name, part.number));
    }
    println!();

    for clock in 0..4 * factor.get() {
        let fault = if clock == FAULTY_CLOCK { 0.25 } else { 0.0 };
        fig4.tick(0.5, fault);
        print!("{clock:5}{fault:7}");
        for part in fig4.parts() {
            print!("{:17.4}", part.value);
        }
        println!();
    }
}
