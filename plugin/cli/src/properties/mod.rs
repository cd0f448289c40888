//! Seeded property tests of the readers. Each `on_demand` test fuzzes one of them for ten minutes
//! from new seeds, and a failure prints its seed.

mod audio;
#[allow(dead_code, reason = "the command's tests use the rest")]
#[path = "../../tests/command/files.rs"]
mod files;
mod tables;

use std::io::Cursor;
use std::panic;
use std::time::{Duration, Instant};

use fastrand::Rng;
use symphonia::core::io::ReadOnlySource;

use crate::input::{self, Source};

const FUZZ_TIME: Duration = Duration::from_secs(600);

fn check(seeds: impl IntoIterator<Item = u64>, property: fn(&mut Rng)) {
    for seed in seeds {
        let result = panic::catch_unwind(|| property(&mut Rng::with_seed(seed)));
        assert!(result.is_ok(), "seed {seed}");
    }
}

fn fuzz(property: fn(&mut Rng)) {
    let (start, mut cases) = (Instant::now(), 0);
    while start.elapsed() < FUZZ_TIME {
        check([fastrand::u64(..)], property);
        cases += 1;
    }
    println!("{cases} cases");
}

fn source(bytes: &[u8], is_pipe: bool) -> Source {
    match is_pipe {
        true => input::source(ReadOnlySource::new(Cursor::new(bytes.to_vec()))),
        false => input::source(Cursor::new(bytes.to_vec())),
    }
}

fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    random.choice(choices).unwrap().clone()
}

/// Damages a file in a few places, most of them near its start, where the headers are.
fn mutate(random: &mut Rng, file: &mut Vec<u8>, words: &[&[u8]]) {
    for _ in 0..random.usize(1..=4) {
        let reach = pick(random, &[64, 256, usize::MAX]).min(file.len());
        let start = random.usize(..=reach);
        let end = file.len().min(start + pick(random, &[1, 2, 4, 8, 200]));
        let patch = match random.u8(..8) {
            0 => Vec::new(),
            1 => file[start..end].repeat(2),
            2 => vec![pick(random, &[0, 0x7F, 0x80, 0xFF]); end - start],
            3 => pick(random, words).to_vec(),
            4 => (start..end).map(|_| random.u8(..)).collect(),
            5 if random.u8(..4) == 0 => return file.truncate(random.usize(..=file.len())),
            _ => {
                if let Some(byte) = file.get_mut(start) {
                    *byte ^= 1 << random.u8(..8);
                }
                continue;
            }
        };
        file.splice(start..end, patch);
    }
}
