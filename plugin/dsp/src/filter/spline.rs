//! B-splines: the kernels that move a signal between rates with no whole ratio.
//!
//! Their response is a power of sinc, with all its zeros on the images, and their delay does not
//! depend on N.

/// The cubic's weights on samples −1 to 2, for a point `u` past sample 0.
pub(crate) fn cubic(u: f64) -> [f64; 4] {
    let outer = |x: f64| x * x * x / 6.0;
    let inner = |x: f64| 2.0 / 3.0 + x * x * (x / 2.0 - 1.0);
    [outer(1.0 - u), inner(u), inner(1.0 - u), outer(u)]
}

/// The quintic's weights on samples −2 to 3, for a point `u` past sample 0.
#[inline(always)]
pub(crate) fn quintic(u: f64) -> [f64; 6] {
    let side = |x: f64| {
        let [a, b, c] = [x, x + 1.0, x + 2.0].map(|t| t * t * t * t * t * (1.0 / 120.0));
        [a, b - 6.0 * a, c - 6.0 * b + 15.0 * a]
    };
    let (before, after) = (side(1.0 - u), side(u));
    [before[0], before[1], before[2], after[2], after[1], after[0]]
}
