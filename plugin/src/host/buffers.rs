//! A host's audio buffers, as the slices that the engine works on in place.

use std::{ptr, slice};

use arrayvec::ArrayVec;
use figure_four_dsp::range;

const MAX_CHANNELS: usize = *range::CHANNELS.end();
const PIECE_FRAMES: usize = 128;

pub(super) type Channels<'a> = ArrayVec<&'a mut [f32], MAX_CHANNELS>;

/// A bus's list of channels, which hosts leave null while the bus is off.
///
/// # Safety
/// `list` must be null, or hold `count` pointers for as long as the result is used.
pub(super) unsafe fn bus<'a>(list: *const *mut f32, count: usize) -> &'a [*mut f32] {
    match list.is_null() {
        true => &[],
        // SAFETY: the caller's promise.
        false => unsafe { slice::from_raw_parts(list, count) },
    }
}

/// The outputs, each filled from its input or with silence if it has none. An output that is null,
/// or that an earlier channel has taken, is left out.
///
/// # Safety
/// Each pointer must be null or hold `frames` samples, which nothing else uses while the result
/// lives. Two buffers are either the same or apart.
pub(super) unsafe fn in_place<'a>(
    inputs: &[*mut f32],
    outputs: &[*mut f32],
    frames: usize,
) -> Channels<'a> {
    let is_usable = |&index: &usize| {
        frames > 0 && !outputs[index].is_null() && !outputs[..index].contains(&outputs[index])
    };
    let usable = (0..outputs.len()).filter(is_usable).take(MAX_CHANNELS);
    let input = |index: usize| inputs.get(index).copied().unwrap_or(ptr::null_mut());
    let copies: ArrayVec<_, MAX_CHANNELS> = (usable.clone())
        .map(|index| (input(index), outputs[index]))
        .filter(|(input, output)| input != output)
        .collect();
    // One channel's output may be another's input, so each piece is read whole before it is written.
    let mut pieces = [[0.0; PIECE_FRAMES]; MAX_CHANNELS];
    for start in (0..frames).step_by(PIECE_FRAMES) {
        let len = PIECE_FRAMES.min(frames - start);
        for (&(input, _), piece) in copies.iter().zip(&mut pieces) {
            if !input.is_null() {
                // SAFETY: the caller's promise.
                unsafe { ptr::copy_nonoverlapping(input.add(start), piece.as_mut_ptr(), len) };
            }
        }
        for (&(_, output), piece) in copies.iter().zip(&pieces) {
            // SAFETY: the caller's promise.
            unsafe { ptr::copy_nonoverlapping(piece.as_ptr(), output.add(start), len) };
        }
    }
    usable
        // SAFETY: the caller's promise, and each output comes once.
        .map(|index| unsafe { slice::from_raw_parts_mut(outputs[index], frames) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What `in_place` yields from three buffers that hold 1, 2 and 3. `None` is a null pointer.
    fn first_samples(inputs: &[Option<usize>], outputs: &[Option<usize>]) -> Vec<f32> {
        let mut buffers = [[1.0; 300], [2.0; 300], [3.0; 300]];
        let pointers = buffers.each_mut().map(|buffer| buffer.as_mut_ptr());
        let [inputs, outputs] = [inputs, outputs].map(|bus| {
            let pointer = |index: &Option<usize>| index.map_or(ptr::null_mut(), |at| pointers[at]);
            bus.iter().map(pointer).collect::<Vec<_>>()
        });
        // SAFETY: each buffer holds 300 samples.
        let channels = unsafe { in_place(&inputs, &outputs, 300) };
        assert!(channels.iter().all(|channel| **channel == [channel[0]; 300]));
        channels.iter().map(|channel| channel[0]).collect()
    }

    #[test]
    fn an_output_starts_as_its_input_whether_or_not_they_share_a_buffer() {
        let outputs = [Some(0), Some(2)];
        assert_eq!(first_samples(&[Some(0), Some(1)], &outputs), [1.0, 2.0]);
        assert_eq!(first_samples(&[Some(0), Some(0)], &outputs), [1.0, 1.0]);
    }

    #[test]
    fn an_output_that_is_another_channels_input_does_not_spoil_it() {
        let inputs = [Some(0), Some(1), Some(2)];
        for outputs in [[1, 2, 0], [1, 0, 2], [2, 0, 1]] {
            assert_eq!(first_samples(&inputs, &outputs.map(Some)), [1.0, 2.0, 3.0]);
        }
        assert_eq!(first_samples(&[None, Some(0)], &inputs[..2]), [0.0, 1.0]);
    }

    #[test]
    fn an_output_with_no_input_starts_silent() {
        let outputs = [Some(1), Some(2)];
        assert_eq!(first_samples(&[], &outputs), [0.0, 0.0]);
        assert_eq!(first_samples(&[Some(0)], &outputs), [1.0, 0.0]);
        assert_eq!(first_samples(&[None, Some(0)], &outputs), [0.0, 1.0]);
    }

    #[test]
    fn a_null_or_repeated_output_is_left_out() {
        let inputs = [Some(0), Some(1)];
        assert_eq!(first_samples(&inputs, &[Some(2), None]), [1.0]);
        assert_eq!(first_samples(&inputs, &[Some(2), Some(2)]), [1.0]);
    }
}
