//! Arithmetic that keeps rules `short` and `long` to the letter, and no more.
//!
//! Real arithmetic errs far less than it may, and one bound's slack hides another's absence. Here
//! rounding to nearest errs by all that is allowed, with a random sign, and a directed rounding is
//! either all but exact or off by half. So a missing term or a wrong direction has nowhere to hide.

use super::exact::{Complex, Exact};
use crate::Point;
use crate::long::Long;
use crate::short::Short;
use rug::float::Round;
use rug::{Float, Rational};
use std::cell::Cell;

/// The precision that stands for exactness.
const WIDE: u32 = 256;

thread_local! {
    static STATE: Cell<u64> = const { Cell::new(0) };
    static RARITY: Cell<u64> = const { Cell::new(u64::MAX) };
    /// Directed roundings to go before one is off by half for certain.
    static COUNTDOWN: Cell<i64> = const { Cell::new(-1) };
}

/// Fixes the errors to come. One directed rounding in `rarity` is off by half.
pub fn seed(seed: u64, rarity: u64) {
    STATE.set(seed);
    RARITY.set(rarity);
}

/// Runs a test once for each of its directed roundings, with that one alone off by half, and then
/// with none.
#[cfg(test)]
pub fn with_each_rounding_off(mut test: impl FnMut()) {
    for k in 0.. {
        seed(0, u64::MAX);
        COUNTDOWN.set(k);
        test();
        if COUNTDOWN.replace(-1) >= 0 {
            break;
        }
    }
}

fn random() -> u64 {
    STATE.set(STATE.get().wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407));
    (STATE.get() >> 32) + 1
}

fn is_due() -> bool {
    COUNTDOWN.replace(COUNTDOWN.get() - 1) == 0
}

/// Just under 2^exponent, with a random sign.
fn nearly(exponent: i32) -> Float {
    Float::with_val(WIDE, if random() >> 16 & 1 == 0 { 0.999999 } else { -0.999999 }) << exponent
}

/// A short number that claims the given precision.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Hostile(Float, u32);

impl Hostile {
    /// Spoils a result that was rounded as asked to `WIDE` bits.
    fn spoil(&mut self, round: Round) {
        let bits = self.1 as i32;
        if round == Round::Nearest {
            // y = x / (1 + t) or x (1 + t), so that the error is t times the smaller of the two.
            let t = nearly(-bits);
            self.0 *= if t < 0 { 1 / (1 - t) } else { 1 + t };
            self.0 += nearly(-1075);
        } else if random().is_multiple_of(RARITY.get()) | is_due() {
            let half = self.0.clone().abs() >> 1u32;
            self.0 += if round == Round::Up { half } else { -half };
        }
    }
}

impl Short for Hostile {
    fn zero(bits: u32) -> Self {
        Hostile(Float::new(WIDE), bits)
    }
    fn bits(&self) -> u32 {
        self.1
    }
    fn set_scaled(&mut self, n: u128, exponent: i32, round: Round) {
        self.0 = Float::with_val(WIDE, n) << exponent;
        if (n, round) != (1, Round::Nearest) {
            self.spoil(round);
        }
    }
    fn set_sum(&mut self, a: &Self, b: &Self, round: Round) {
        self.0 = Float::with_val_round(WIDE, &a.0 + &b.0, round).0;
        self.spoil(round);
    }
    fn set_difference(&mut self, a: &Self, b: &Self, round: Round) {
        self.0 = Float::with_val_round(WIDE, &a.0 - &b.0, round).0;
        self.spoil(round);
    }
    fn set_product(&mut self, a: &Self, b: &Self, round: Round) {
        self.0 = Float::with_val_round(WIDE, &a.0 * &b.0, round).0;
        self.spoil(round);
    }
    fn add(&mut self, a: &Self, round: Round) {
        self.set_sum(&self.clone(), a, round);
    }
    fn sub(&mut self, a: &Self, round: Round) {
        self.set_difference(&self.clone(), a, round);
    }
    fn mul(&mut self, a: &Self, round: Round) {
        self.set_product(&self.clone(), a, round);
    }
    fn sqrt(&mut self, round: Round) {
        self.0.sqrt_round(round);
        self.spoil(round);
    }
    fn double(&mut self) {
        self.0 <<= 1u32;
    }
}

impl Exact for Hostile {
    fn exact(&self) -> Option<Rational> {
        self.0.exact()
    }
    fn near(x: &Rational, bits: u32) -> Self {
        Hostile(Float::near(x, WIDE), bits)
    }
}

/// A long number whose every operation errs by 2^-bits.
#[derive(Clone, Debug)]
pub struct HostileLong(Float, u32);

impl HostileLong {
    fn set(&mut self, exact: Float) {
        assert!(exact.clone().abs() < 32, "rule `long` does not cover {exact}");
        self.0 = exact + nearly(self.error_exponent());
    }
}

impl Long for HostileLong {
    type Short = Hostile;

    fn zero(bits: u32) -> Self {
        HostileLong(Float::new(WIDE), bits)
    }
    fn error_exponent(&self) -> i32 {
        -(self.1 as i32)
    }
    fn set_point(re: &mut Self, im: &mut Self, point: Point) {
        let z = Complex::at(point);
        re.set(Float::near(&z.0, WIDE));
        im.set(Float::near(&z.1, WIDE));
    }
    fn set_difference(&mut self, a: &Self, b: &Self) {
        self.set(a.0.clone() - &b.0);
    }
    fn set_product(&mut self, a: &Self, b: &Self) {
        self.set(a.0.clone() * &b.0);
    }
    fn add(&mut self, a: &Self) {
        self.set(self.0.clone() + &a.0);
    }
    fn sub(&mut self, a: &Self) {
        self.set(self.0.clone() - &a.0);
    }
    fn double(&mut self) {
        self.0 <<= 1u32;
    }
    fn shorten(&self, out: &mut Hostile) {
        out.0 = self.0.clone() / (1 + nearly(3 - out.1 as i32));
    }
}

impl Exact for HostileLong {
    fn exact(&self) -> Option<Rational> {
        self.0.exact()
    }
    fn near(x: &Rational, bits: u32) -> Self {
        HostileLong(Float::near(x, WIDE), bits)
    }
}
