//! A hard clipper, plain or with [`adaa2`], or tanh with [`adaa1`], in a cascade of `halfband`'s IIR
//! stages. It is a program of its own, so that it can be compiled for the native processor.
//! `src/subject.rs` in the benchmark defines the protocol.
//!
//! Usage: `halfband-peer [adaa1 | adaa2] STAGES`

mod adaa1;
mod adaa2;

use std::error::Error;
use std::io::{Read, Write};
use std::time::Instant;

use adaa1::Adaa1;
use adaa2::Adaa2;
use halfband::iir::design::coefs_transition;
use halfband::iir::{
    Downsampler2, Downsampler3, Downsampler4, Downsampler8, Upsampler2, Upsampler3, Upsampler4,
    Upsampler8,
};

const BLOCK: usize = 256;
/// A block at the highest rate.
const LONGEST: usize = 16 * BLOCK;
/// 12 dB.
const DRIVE: f32 = 3.981_072;

/// One channel.
struct Cascade {
    up: (Upsampler8, Upsampler4, Upsampler3, Upsampler2),
    down: (Downsampler8, Downsampler4, Downsampler3, Downsampler2),
}

impl Cascade {
    fn new() -> Self {
        // The first stage passes 20 kHz at 44.1 kHz; each later one has half the rest to spare.
        let mut transition = 0.0465;
        let [a, b, c, d] = [8, 4, 3, 2].map(|count| {
            let coefficients = coefs_transition(count, transition);
            transition = (transition + 0.5) / 2.0;
            coefficients
        });
        Self {
            up: (
                Upsampler8::new(&a),
                Upsampler4::new(&b),
                Upsampler3::new(&c),
                Upsampler2::new(&d),
            ),
            down: (
                Downsampler8::new(&a),
                Downsampler4::new(&b),
                Downsampler3::new(&c),
                Downsampler2::new(&d),
            ),
        }
    }

    /// Stage by stage over a block.
    fn blockwise(
        &mut self,
        stages: usize,
        block: &mut [f32],
        [a, b]: &mut [[f32; LONGEST]; 2],
        mut shape: impl FnMut(&mut [f32]),
    ) {
        let len = block.len();
        macro_rules! nest {
            ($low:expr, $high:expr, $stage:tt, $inner:expr) => {{
                self.up
                    .$stage
                    .process_block(&$low[..len << $stage], &mut $high[..(2 * len) << $stage]);
                if stages > $stage + 1 {
                    $inner
                } else {
                    shape(&mut $high[..(2 * len) << $stage]);
                }
                self.down
                    .$stage
                    .process_block(&$high[..(2 * len) << $stage], &mut $low[..len << $stage]);
            }};
        }
        nest!(block, a, 0, nest!(a, b, 1, nest!(b, a, 2, nest!(a, b, 3, {}))));
    }

    /// All four stages on one sample.
    #[inline(always)]
    fn fused(&mut self, x: f32) -> f32 {
        macro_rules! nest {
            ($x:expr, $stage:tt, |$y:ident| $inner:expr) => {{
                let [first, second] = self.up.$stage.process($x);
                let $y = first;
                let first = $inner;
                let $y = second;
                let second = $inner;
                self.down.$stage.process(first, second)
            }};
        }
        nest!(x, 0, |x| nest!(x, 1, |x| nest!(x, 2, |x| nest!(x, 3, |x| clip(x)))))
    }
}

#[inline(always)]
fn clip(x: f32) -> f32 {
    (x * DRIVE).clamp(-1.0, 1.0)
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let stages: usize =
        args.last().ok_or("usage: halfband-peer [adaa1 | adaa2] STAGES")?.parse()?;
    let mut adaas: [(Adaa1, Adaa2); 2] = Default::default();
    let (mut adaa1_scratch, mut adaa2_scratch) = ([0.0; _], [[0.0; _]; _]);
    let mut cascades = [Cascade::new(), Cascade::new()];
    let mut scratch = [[0.0; LONGEST]; 2];
    let (mut requests, mut replies) = (std::io::stdin().lock(), std::io::stdout().lock());

    let mut header = [0; 4];
    while requests.read_exact(&mut header).is_ok() {
        let frames = u32::from_ne_bytes(header) as usize;
        let mut bytes = vec![0; 8 * frames];
        requests.read_exact(&mut bytes)?;
        let input: Vec<f32> =
            bytes.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect();

        let mut run = |cascades: &mut [Cascade; 2], fused: bool| {
            let mut audio = input.clone();
            let (left, right) = audio.split_at_mut(frames);
            let start = Instant::now();
            for blocks in left.chunks_mut(BLOCK).zip(right.chunks_mut(BLOCK)) {
                for ((cascade, adaa), block) in
                    cascades.iter_mut().zip(&mut adaas).zip([blocks.0, blocks.1])
                {
                    match fused {
                        true => block.iter_mut().for_each(|x| *x = cascade.fused(*x)),
                        false => {
                            cascade.blockwise(stages, block, &mut scratch, |block| {
                                match &*args[0] {
                                    "adaa1" => adaa.0.process(block, &mut adaa1_scratch),
                                    "adaa2" => adaa.1.process(block, &mut adaa2_scratch),
                                    _ => block.iter_mut().for_each(|x| *x = clip(*x)),
                                }
                            })
                        }
                    }
                }
            }
            (start.elapsed().as_secs_f64(), audio)
        };
        // Which loop order is faster depends on the processor, so the peer gets the better one.
        let (mut seconds, audio) = run(&mut cascades, false);
        if stages == 4 && args.len() == 1 {
            seconds = seconds.min(run(&mut [Cascade::new(), Cascade::new()], true).0);
        }

        replies.write_all(&seconds.to_ne_bytes())?;
        replies.write_all(&audio.iter().flat_map(|x| x.to_ne_bytes()).collect::<Vec<u8>>())?;
        replies.flush()?;
    }
    Ok(())
}
