//! Bisection on whole numbers.

/// The largest number up to `most` for which a test holds that fails from some number on.
pub fn most_that(mut most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut least = 0;
    while least < most {
        let middle = (least + most).div_ceil(2);
        if holds(middle) { least = middle } else { most = middle - 1 }
    }
    least
}
