//! A rational angle, and its orbit under doubling.

use crate::row::Kind;
use rug::{Integer, Rational};
use std::fmt;

/// The highest order of a root whose rays are followed. The work grows as its square.
pub(super) const MAX_ORDER: u32 = 4000;
/// A ray's period may be a multiple of its root's, which at most doubles the order.
const MAX_DIGITS: usize = 2 * MAX_ORDER as usize;

/// A fraction of a turn, in [0, 1).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Angle {
    fraction: Rational,
    /// The binary digits, to the end of the first period.
    digits: Vec<bool>,
    preperiod: usize,
}

impl Angle {
    /// An error completes "the angle ...".
    pub fn new(fraction: &Rational) -> Result<Angle, String> {
        if *fraction < 0 || *fraction > 1 {
            return Err("is not between 0 and 1, as a fraction of a turn is".into());
        }
        let (fraction, mut digits) = (fraction.clone().rem_floor(), Vec::new());
        let whole = fraction.denom();
        let preperiod = whole.find_one(0).unwrap_or(0) as usize;
        let (mut rest, mut start) = (fraction.numer().clone(), None);
        while digits.len() < MAX_DIGITS {
            if digits.len() == preperiod {
                start = Some(rest.clone());
            }
            rest <<= 1u32;
            digits.push(rest >= *whole);
            if rest >= *whole {
                rest -= whole;
            }
            if start.as_ref() == Some(&rest) {
                return Ok(Angle { fraction, digits, preperiod });
            }
        }
        Err(beyond_the_limit())
    }

    /// The angle whose binary digits are `start`, and then `cycle` for ever.
    pub(super) fn of_digits(start: &[bool], cycle: &[bool]) -> Option<Angle> {
        Angle::new(&fraction_of(start, cycle)).ok()
    }

    /// Reads `9/56`, or binary digits with the period in brackets: `0.001(010)`.
    pub fn fraction(text: &str) -> Result<Rational, String> {
        let whole = |text: &str| {
            let is_plain = text.trim().bytes().all(|byte| byte.is_ascii_digit());
            text.trim().parse::<Integer>().ok().filter(|_| is_plain)
        };
        let binary = |text: &str| -> Option<Vec<bool>> {
            text.chars().map(|digit| Some(digit.to_digit(2)? == 1)).collect()
        };
        let in_binary = || {
            let digits = text.strip_prefix('0').unwrap_or(text).strip_prefix('.')?;
            let (start, cycle) = digits.strip_suffix(')')?.split_once('(')?;
            Some(fraction_of(&binary(start)?, &binary(cycle).filter(|cycle| !cycle.is_empty())?))
        };
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        match whole(above).zip(whole(below)) {
            Some((_, below)) if below == 0 => Err("the denominator is 0".into()),
            Some((above, below)) if above > below => Err("an angle is at most 1, a turn".into()),
            Some(parts) => Ok(parts.into()),
            None => in_binary().ok_or_else(|| {
                "expected a fraction of a turn from 0 to 1, as 9/56 or in binary 0.001(010)".into()
            }),
        }
    }

    /// Whether the denominator of an angle of any order allows a root of this kind.
    pub fn may_lead_to(fraction: &Rational, kind: Kind) -> bool {
        let whole = fraction.denom();
        let is_periodic = || {
            let power = Integer::from(2).pow_mod(&kind.period.into(), whole);
            *whole == 1 || power.is_ok_and(|power| power == 1)
        };
        whole.find_one(0) == Some(kind.preperiod.saturating_sub(1))
            && (!kind.is_centre() || is_periodic())
    }

    pub(super) fn preperiod(&self) -> usize {
        self.preperiod
    }

    pub(super) fn period(&self) -> usize {
        self.digits.len() - self.preperiod
    }

    pub(super) fn as_fraction(&self) -> &Rational {
        &self.fraction
    }

    /// The angle after this many doublings, to 24 bits.
    pub(super) fn doubled(&self, times: usize) -> f64 {
        let digit = |at: usize| match at.checked_sub(self.preperiod) {
            Some(past) => self.digits[self.preperiod + past % self.period()],
            None => self.digits[at],
        };
        (times..times + 24).rev().fold(0.0, |rest, at| (rest + f64::from(digit(at))) / 2.0)
    }

    /// The numerators of the angle and of its doubles, each once, over its denominator.
    pub(super) fn orbit(&self) -> Vec<Integer> {
        let double = |rest: &Integer| Some(Integer::from(rest << 1u32) % self.fraction.denom());
        let doubles = std::iter::successors(Some(self.fraction.numer().clone()), double);
        doubles.take(self.digits.len()).collect()
    }
}

/// Completes "the angle ..." or "the root ...".
pub(super) fn beyond_the_limit() -> String {
    format!("is beyond the limit for rays, order {}", mandelcert_cli::grouped(MAX_ORDER))
}

fn fraction_of(start: &[bool], cycle: &[bool]) -> Rational {
    let number = |digits: &[bool]| {
        digits.iter().fold(Integer::new(), |number, &digit| (number << 1u32) + u32::from(digit))
    };
    let repeated = Rational::from((number(cycle), (Integer::from(1) << cycle.len()) - 1u32));
    (repeated + number(start)) >> start.len()
}

impl fmt::Display for Angle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.fraction.numer(), self.fraction.denom())
    }
}
