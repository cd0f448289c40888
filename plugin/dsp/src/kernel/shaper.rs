//! How the shaper is set for each frame of a chunk.

use fearless_simd::Simd;

use crate::Shape;
use crate::planes::Row;
use crate::simd::{load, splat};

pub(crate) struct Shaper {
    pub shape: Shape,
    /// The gain before the curve.
    pub drive: Row,
    /// The gain after it.
    pub makeup: Row,
    /// Added ahead of the drive.
    pub bias: Row,
    /// Zero unless the shape is Hard.
    pub knee: Row,
    /// Whether any frame may have a bias or a knee. If not, neither row is read.
    pub is_bent: bool,
}

/// A shaper that changes nothing.
impl Default for Shaper {
    fn default() -> Self {
        let mut unity = Row::default();
        unity.fill(1.0);
        Self {
            shape: Shape::Off,
            drive: unity.clone(),
            makeup: unity,
            bias: Row::default(),
            knee: Row::default(),
            is_bent: false,
        }
    }
}

impl Shaper {
    /// A frame's drive, make-up, bias and knee.
    #[inline(always)]
    pub fn frame(&self, index: usize) -> [f32; 4] {
        let [bias, knee] = match self.is_bent {
            true => [self.bias[index], self.knee[index]],
            false => [0.0; 2],
        };
        [self.drive[index], self.makeup[index], bias, knee]
    }

    /// Sets the frames of a chunk one by one, from the first.
    #[inline(always)]
    pub fn set_frame(&mut self, index: usize, [drive, makeup, bias, knee]: [f32; 4]) {
        (self.drive[index], self.makeup[index]) = (drive, makeup);
        (self.bias[index], self.knee[index]) = (bias, knee);
        self.is_bent = (self.is_bent && index > 0) || bias != 0.0 || knee != 0.0;
    }

    /// The bias and the knee of the vector of frames that starts at `at`.
    #[inline(always)]
    pub fn bend<S: Simd>(&self, simd: S, at: usize) -> (S::f32s, S::f32s) {
        match self.is_bent {
            true => (load(simd, &self.bias, at), load(simd, &self.knee, at)),
            false => (splat(simd, 0.0), splat(simd, 0.0)),
        }
    }
}
