//! A hard clipper, plain or with [`adaa2`], or tanh with [`adaa1`], inside a [`cascade`] of IIR
//! half-bands. It is a program of its own, so that it can be compiled for the native processor.
//! `src/subject.rs` in the benchmark defines the protocol.
//!
//! Usage: `halfband-peer [adaa1 | adaa2] STAGES`

mod adaa1;
mod adaa2;
mod cascade;

use std::error::Error;
use std::io::{Read, Write};
use std::time::Instant;

use adaa1::Adaa1;
use adaa2::Adaa2;
use cascade::Cascade;
use fearless_simd::{Level, Simd, dispatch};

/// The frames that are worked on at once. A whole block would not fit the first-level cache.
const CHUNK: usize = 64;
/// A chunk of both channels at the highest rate.
const LONGEST: usize = 2 * 16 * CHUNK;
/// 12 dB.
const DRIVE: f32 = 3.981_072;

/// Keeps vector loads and stores within one cache line.
#[repr(align(64))]
struct Aligned<T>(T);

/// A curve that works in place on two interleaved channels.
trait Shaper {
    fn process(&mut self, samples: &mut [f32]);
}

struct Clip;

impl Shaper for Clip {
    fn process(&mut self, samples: &mut [f32]) {
        samples.iter_mut().for_each(|x| *x = (*x * DRIVE).clamp(-1.0, 1.0));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    const USAGE: &str = "usage: halfband-peer [adaa1 | adaa2] STAGES";
    let args: Vec<String> = std::env::args().skip(1).collect();
    let shaper: &mut dyn Shaper = match args.first().map(String::as_str) {
        Some("adaa1") => &mut Adaa1::default(),
        Some("adaa2") => &mut Adaa2::default(),
        _ => &mut Clip,
    };
    dispatch!(Level::new(), simd => match args.last().map(String::as_str) {
        Some("1") => serve::<_, 2>(simd, shaper),
        Some("2") => serve::<_, 4>(simd, shaper),
        Some("3") => serve::<_, 8>(simd, shaper),
        Some("4") => serve::<_, 16>(simd, shaper),
        _ => Err(USAGE.into()),
    })
}

/// Answers the benchmark's requests until it closes the pipe.
#[inline(never)]
fn serve<S: Simd, const RATIO: usize>(
    simd: S,
    shaper: &mut dyn Shaper,
) -> Result<(), Box<dyn Error>> {
    let (mut up, mut down) = (Cascade::new(simd), Cascade::new(simd));
    let mut high = Aligned([0.0; LONGEST]);
    let (mut requests, mut replies) = (std::io::stdin().lock(), std::io::stdout().lock());

    let mut header = [0; 4];
    while requests.read_exact(&mut header).is_ok() {
        let frames = u32::from_ne_bytes(header) as usize;
        let mut bytes = vec![0; 8 * frames];
        requests.read_exact(&mut bytes)?;
        let mut audio: Vec<f32> =
            bytes.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect();

        let (left, right) = audio.split_at_mut(frames);
        let start = Instant::now();
        for (left, right) in left.chunks_mut(CHUNK).zip(right.chunks_mut(CHUNK)) {
            let high = &mut high.0[..2 * RATIO * left.len()];
            up.raise::<RATIO>(simd, [left, right], high);
            shaper.process(high);
            down.lower::<RATIO>(simd, high, [left, right]);
        }
        let seconds = start.elapsed().as_secs_f64();

        replies.write_all(&seconds.to_ne_bytes())?;
        replies.write_all(&audio.iter().flat_map(|x| x.to_ne_bytes()).collect::<Vec<u8>>())?;
        replies.flush()?;
    }
    Ok(())
}
