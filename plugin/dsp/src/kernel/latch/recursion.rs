//! The circuits' recursion, one period at a time. It runs at a fault and just after one.

use super::Latch;
use crate::fault::PlannedFault;
use crate::kernel::periods::{LandedFault, Periods};
use crate::{Circuit, Interpolator, WordLength};

impl Latch {
    /// One period of equation 2, 3 or 4.
    #[inline(always)]
    pub(super) fn period(&mut self, plan: PlannedFault, latched: &mut Periods) {
        let Interpolator { circuit, factor, word, .. } = self.interpolator;
        let n = factor.get() as f64;
        let at = latched.inputs.spot(plan.period);
        let (last_input, input) = latched.inputs.ends(at);
        let [last, next] = [word.convert(f64::from(last_input)), word.convert(f64::from(input))];
        let offset = if plan.clear { 0.0 } else { self.offset };
        let accumulator = word.wrap(last + offset);
        let mut difference = next - if circuit.has_feedback() { accumulator } else { last };
        // How far so many clocks move the accumulator.
        let keeps_remainder = self.interpolator.keeps_remainder();
        let rise = |difference: f64, clocks: f64| match word {
            _ if keeps_remainder => word.divide(clocks * difference, factor),
            _ => clocks * word.divide(difference, factor),
        };

        let (mut fault, mut unseen) = (0.0, 0.0);
        if let Some((clock, damage)) = plan.damage {
            let value = accumulator + rise(difference, clock as f64);
            let offset = match circuit.has_feedback() {
                true => offset * (1.0 - clock as f64 / n),
                false => offset,
            };
            fault = damage.amount(value, offset, word);
            latched.faults.push(LandedFault { at, clock, amount: fault as f32 });
            if circuit == Circuit::Fig4 && clock == 0 {
                // Register 402 latches after register 405, so it sees this fault at once.
                difference = next - word.wrap(accumulator + fault);
            } else {
                unseen = fault;
            }
        }

        let (lead, step) = (self.lead(), word.divide(difference, factor));
        let (start, step) = if word == WordLength::FULL {
            // Rounded as in the closed form, so that a fault changes no bit before its own clock.
            let fed_back = if circuit.has_feedback() { offset + (fault - unseen) } else { 0.0 };
            let step = (input - last_input - fed_back as f32) * (n as f32).recip();
            (last_input + offset as f32 + lead * step, step)
        } else {
            (word.wrap(accumulator + f64::from(lead) * step) as f32, step as f32)
        };
        latched.start.set(at, start);
        latched.step.set(at, step);
        if latched.has_remainder() {
            latched.remainder.set(at, word.remainder(difference, factor) as f32);
        }

        self.offset = match (circuit, word) {
            (Circuit::Fig3, _) => 0.0,
            (Circuit::Fig2, WordLength::FULL) => offset + fault,
            (_, WordLength::FULL) => unseen,
            _ => word.wrap(accumulator + rise(difference, n) + fault - next),
        };
        self.unseen = unseen;
    }
}
