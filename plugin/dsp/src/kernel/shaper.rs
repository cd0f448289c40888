//! How the shaper is set for each period of a block.

use crate::Shape;
use crate::buffer::Buffer;

pub(crate) struct Shaper {
    pub shape: Shape,
    /// The gain before the curve.
    pub drive: Buffer,
    /// The gain after it.
    pub makeup: Buffer,
}

/// A shaper that changes nothing.
impl Default for Shaper {
    fn default() -> Self {
        let mut unity = Buffer::default();
        unity.fill(1.0);
        Self {
            shape: Shape::Off,
            drive: unity.clone(),
            makeup: unity,
        }
    }
}

impl Shaper {
    /// Sets period `to` as period `from` of another block is set.
    #[inline(always)]
    pub fn copy_period(&mut self, to: usize, other: &Self, from: usize) {
        (self.drive[to], self.makeup[to]) = (other.drive[from], other.makeup[from]);
    }

    /// Makes period `from` the first of the next block.
    #[inline(always)]
    pub fn carry_over(&mut self, from: usize) {
        (self.drive[0], self.makeup[0]) = (self.drive[from], self.makeup[from]);
    }
}
