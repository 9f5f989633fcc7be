//! The two neighbouring numbers between which the exact result of an operation lies.
//!
//! Each operation's rounding error is itself computed exactly (Knuth's two-sum, and a fused
//! multiply-add), so an exact result is not widened and the processor's rounding mode is left alone.

/// Below this size, the rounding error of a product may itself be rounded.
pub const UNDERFLOW: f64 = 1e-290;

/// A finite sum and its rounding error.
#[inline]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// The enclosure of a result that is too low by `error`. An error of NaN is one of unknown sign.
#[inline]
fn enclose(result: f64, error: f64) -> [f64; 2] {
    [
        if error >= 0.0 { result } else { result.next_down() },
        if error <= 0.0 { result } else { result.next_up() },
    ]
}

#[inline]
pub fn sum(a: f64, b: f64) -> [f64; 2] {
    let (sum, error) = two_sum(a, b);
    enclose(sum, if a.is_finite() && b.is_finite() { error } else { 0.0 })
}

/// An infinite factor stands for an end that is never reached, so zero times it is zero.
#[inline]
pub fn product(a: f64, b: f64) -> [f64; 2] {
    let product = a * b;
    if a == 0.0 || b == 0.0 {
        [0.0; 2]
    } else if a.is_infinite() || b.is_infinite() {
        [product; 2]
    } else if product.abs() < UNDERFLOW {
        tiny(product)
    } else {
        enclose(product, a.mul_add(b, -product))
    }
}

/// A zero divisor stands for the numbers beside zero that have its sign.
#[inline]
pub fn quotient(a: f64, b: f64) -> [f64; 2] {
    let quotient = a / b;
    if a == 0.0 || b.is_infinite() {
        [0.0; 2]
    } else if a.is_infinite() || b == 0.0 {
        [quotient; 2]
    } else if quotient.abs().min(a.abs()) < UNDERFLOW {
        tiny(quotient)
    } else {
        enclose(quotient, -quotient.mul_add(b, -a) * b.signum())
    }
}

/// The enclosure of a result whose error is unknown. Its sign is right even if it was rounded to zero.
fn tiny(result: f64) -> [f64; 2] {
    let [lower, upper] = enclose(result, f64::NAN);
    if result.is_sign_positive() { [lower.max(0.0), upper] } else { [lower, upper.min(0.0)] }
}
