//! Exact decimal weights, and the whole numbers that the searches use in their place.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The most digits of a weight, and of the total of all weights in their common unit. The rest of an `i128` is room for sums.
const MAX_DIGITS: u32 = 30;
const MAX_EXPONENT: i32 = 300;

/// A decimal number, held exactly: the weight of a vertex or of a set.
///
/// It comes from a whole number, from text such as `"0.25"` or `"1e20"`, or from the shortest decimal that gives an `f64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Weight {
    /// It does not end in 0, unless it is 0.
    digits: i128,
    exponent: i32,
}

impl Weight {
    fn new(mut digits: i128, mut exponent: i32) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// The number, if it is whole and fits.
    pub fn to_i128(self) -> Option<i128> {
        self.in_units_of(0)
    }

    /// The number of times that it holds `10^exponent`, if that is whole and fits.
    fn in_units_of(self, exponent: i32) -> Option<i128> {
        10_i128.checked_pow((self.exponent - exponent).try_into().ok()?)?.checked_mul(self.digits)
    }

    /// The exact sum, unless it has too many digits.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        if self.digits == 0 || other.digits == 0 {
            return Some(if self.digits == 0 { other } else { self });
        }
        let exponent = self.exponent.min(other.exponent);
        let sum = self.in_units_of(exponent)?.checked_add(other.in_units_of(exponent)?)?;
        Some(Self::new(sum, exponent))
    }
}

impl Ord for Weight {
    fn cmp(&self, other: &Self) -> Ordering {
        // A number that does not fit in the other's unit is the further from zero.
        let exponent = self.exponent.min(other.exponent);
        let units = |it: &Self| it.in_units_of(exponent).unwrap_or(it.digits.signum() * i128::MAX);
        units(self).cmp(&units(other))
    }
}

impl PartialOrd for Weight {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! from_whole {
    ($($whole:ty)*) => {$(
        impl From<$whole> for Weight {
            fn from(number: $whole) -> Self {
                Self::new(number as i128, 0)
            }
        }
    )*};
}

from_whole!(i32 i64 u32 u64 usize);

impl TryFrom<f64> for Weight {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        format!("{number:e}").parse().map_err(|cause| format!("{number} {cause}"))
    }
}

impl FromStr for Weight {
    /// What is wrong with the text, as a predicate such as "is not a number".
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (sign, number) = match number.strip_prefix(['-', '\u{2212}']) {
            Some(rest) => (-1, rest),
            None => (1, number.strip_prefix('+').unwrap_or(number)),
        };
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let all = [whole, fraction].concat();
        let is_number = !all.is_empty() && all.bytes().all(|byte| byte.is_ascii_digit());
        let exponent =
            exponent.parse::<i32>().ok().filter(|_| is_number).ok_or("is not a number")?;
        let (kept, significant) = (all.trim_end_matches('0'), all.trim_matches('0'));
        if significant.len() > MAX_DIGITS as usize {
            return Err(format!("has more than {MAX_DIGITS} digits"));
        }
        let Ok(digits) = significant.parse::<i128>() else { return Ok(Self::default()) };
        let exponent = i64::from(exponent) + whole.len() as i64 - kept.len() as i64;
        if (exponent + significant.len() as i64).abs() > MAX_EXPONENT.into() {
            return Err(format!("is outside 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT} in size"));
        }
        Ok(Self::new(sign * digits, exponent as i32))
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, digits) =
            (if self.digits < 0 { "-" } else { "" }, self.digits.abs().to_string());
        let places = self.exponent.unsigned_abs() as usize;
        if self.exponent >= 0 {
            return f.pad(&format!("{sign}{digits}{:0<places$}", ""));
        }
        let padded = format!("{digits:0>width$}", width = places + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places);
        f.pad(&format!("{sign}{whole}.{fraction}"))
    }
}

/// The greatest number of which each of some positive weights is a multiple.
#[derive(Clone, Copy, Debug)]
pub struct Unit(Weight);

impl Unit {
    /// The unit of some positive weights, and each of them in it.
    pub fn of(weights: &[Weight]) -> Result<(Self, Vec<i128>), Error> {
        let exponent = weights.iter().map(|it| it.exponent).min().unwrap_or(0);
        let mut total = 0_i128;
        let fitted = |weight: &Weight| {
            let units = weight.in_units_of(exponent)?;
            total = total.checked_add(units).filter(|&it| it < 10_i128.pow(MAX_DIGITS))?;
            Some(units)
        };
        let Some(mut all) = weights.iter().map(fitted).collect::<Option<Vec<_>>>() else {
            let most = weights.iter().max().copied().unwrap_or_default().to_f64();
            return Err(Error::TooLarge(format!(
                "the weights run from a last digit of 1e{exponent} up to {most:e}, and their exact total would have over \
                 {MAX_DIGITS} digits; round them"
            )));
        };
        let divisor =
            all.iter().fold(0, |a, &b| if a == 1 { 1 } else { common_divisor(a, b) }).max(1);
        all.iter_mut().for_each(|units| *units /= divisor);
        Ok((Self(Weight::new(divisor, exponent)), all))
    }

    /// So many units, which are no more than the total.
    pub fn times(self, count: i128) -> Weight {
        Weight::new(self.0.digits * count, self.0.exponent)
    }
}

fn common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weight(text: &str) -> Weight {
        text.parse().unwrap()
    }

    #[test]
    fn text_is_read_and_written_exactly() {
        let same = ["0", "7", "-0.025", "1200", "9223372036854775807", "0.30000000000000004"];
        let other = [
            ("+1.50", "1.5"),
            (".5", "0.5"),
            ("5.", "5"),
            ("1e+3", "1000"),
            ("-0.0", "0"),
            ("012.5E-3", "0.0125"),
        ];
        for (text, written) in same.map(|it| (it, it)).into_iter().chain(other) {
            assert_eq!(weight(text).to_string(), written);
            assert_eq!(weight(text).to_f64(), text.parse::<f64>().unwrap());
        }
        for bad in [
            "",
            ".",
            "-",
            "1e",
            "e5",
            "1,5",
            "1.2.3",
            "inf",
            "NaN",
            "0x10",
            "1e999",
            "1e-2147483648",
            "--1",
        ] {
            assert!(bad.parse::<Weight>().is_err(), "{bad}");
        }
        assert_eq!(Weight::try_from(0.1), Ok(weight("0.1")));
        assert!(Weight::try_from(f64::NAN).is_err());
    }

    #[test]
    fn sums_and_order_are_exact() {
        assert_eq!(weight("0.1").checked_add(weight("0.2")), Some(weight("0.3")));
        let rising = ["-1e90", "-2", "-1e-90", "0", "1e-90", "0.3", "0.30000000000000004", "1e90"];
        assert!(rising.map(weight).is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn a_unit_divides_every_weight() {
        let (unit, counts) = Unit::of(&["0.075", "0.1", "20"].map(weight)).unwrap();
        assert_eq!((unit.times(1), counts), (weight("0.025"), vec![3, 4, 800]));
        assert!(Unit::of(&["1e20", "1e-20"].map(weight)).is_err());
    }
}
