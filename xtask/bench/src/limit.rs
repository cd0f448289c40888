//! How far the engine is from the core's arithmetic peak.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use fearless_simd::{Level, dispatch, prelude::*};
use figure_four_dsp::Mode;

use crate::signal::{Stereo, music};
use crate::subject::{Ours, Subject, race};
use crate::workload::{FRAMES, clipper};

/// Multiply-adds per stereo frame that the signal path is made of. Additions and clamps are extra.
fn multiply_adds(mode: Mode, n: usize) -> usize {
    let halfbands = 2 * (72 + 2 * 16 + if mode == Mode::Ultra { 4 * 10 } else { 0 });
    let equalisers = 2 * 4 * 5;
    // A period has its step and three gains; two mirrored clocks share a ramp and four taps.
    let circuit = mode.ratio() * (4 + 5 * n / 2);
    let guard_and_mix = 9 + 3;
    2 * (halfbands + equalisers + circuit + guard_and_mix)
}

/// Nothing but independent multiply-adds on registers: [`Peak::PER_FRAME`] for each frame.
struct Peak;

impl Peak {
    const SUMS: usize = 12;
    const PER_FRAME: usize = 16 * Self::SUMS * 8;

    #[inline(always)]
    fn spin<S: Simd>(simd: S, frames: usize) {
        let (gain, bias) =
            (S::f32s::splat(simd, black_box(0.5)), S::f32s::splat(simd, black_box(1.0)));
        let mut sums = black_box([bias; Self::SUMS]);
        for _ in 0..frames * Self::PER_FRAME / Self::SUMS / S::f32s::LEN {
            for sum in &mut sums {
                *sum = sum.mul_add(gain, bias);
            }
        }
        black_box(sums);
    }
}

impl Subject for Peak {
    fn run(&mut self, audio: &mut Stereo) -> Result<f64> {
        let start = Instant::now();
        dispatch!(Level::new(), simd => Self::spin(simd, audio[0].len()));
        Ok(start.elapsed().as_secs_f64())
    }
}

pub fn distance() -> Result<()> {
    let signal = music(FRAMES, |_| 1.0);
    println!();
    // From N = 8 the work depends on the signal, and cannot be counted.
    for (mode, n) in [(Mode::Clean, 4), (Mode::Ultra, 4)] {
        let times =
            race(&mut [(&mut Peak, &signal), (&mut Ours::new(clipper(mode, n))?, &signal)], 301)?;
        let (peak, work) = (Peak::PER_FRAME as f64 / times[0], multiply_adds(mode, n));
        let floor_ns = work as f64 / peak;
        println!(
            "{mode:?}, N = {n}: {work} multiply-adds at a peak of {peak:.1} per ns need {floor_ns:.1} ns, {:.0} % of the time taken",
            100.0 * floor_ns / times[1]
        );
    }
    Ok(())
}
