//! Each law checks one rule against the oracle, and panics if the kernel breaks it.

pub(crate) mod disks;
mod numbers;
mod orbits;
mod points;

use super::hostile::{self, HostileLong};
use super::tape::Tape;
use crate::fixed::Fixed;
use rug::Float;

/// The precisions of a long type and of its short type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    pub long: u32,
    pub short: u32,
    /// Whether the arithmetic does its best, so that results must be tight as well as true.
    pub fair: bool,
}

impl Precision {
    pub const FIXED: Precision = Precision { long: 168, short: 53, fair: true };

    pub fn mpfr(tape: &mut Tape) -> Precision {
        let (long, short) =
            tape.pick(&[(8, 8), (12, 8), (24, 12), (127, 63), (191, 63), (511, 191)]);
        Precision { long, short, fair: true }
    }

    /// Also seeds the hostile arithmetic.
    pub fn hostile(tape: &mut Tape) -> Precision {
        hostile::seed(tape.word(), tape.pick(&[u64::MAX, u64::MAX, 4, 16, 64]));
        Precision { long: tape.pick(&[5, 12, 40, 140]), short: tape.pick(&[8, 40]), fair: false }
    }
}

/// Applies a law in the arithmetic that the tape's first bytes choose.
macro_rules! in_some_arithmetic {
    ($law:ident, $tape:ident) => {
        match $tape.byte() % 3 {
            0 => $law::<Fixed>(Precision::FIXED, $tape),
            1 => $law::<Float>(Precision::mpfr($tape), $tape),
            _ => $law::<HostileLong>(Precision::hostile($tape), $tape),
        }
    };
}

/// Rules `short` to `enclose`, against exact rationals.
pub fn arithmetic(bytes: &[u8]) {
    use {disks::*, numbers::*, orbits::*};
    let tape = &mut Tape(bytes);
    match tape.byte() % 9 {
        0 => in_some_arithmetic!(short, tape),
        1 => in_some_arithmetic!(long, tape),
        2 => in_some_arithmetic!(bound, tape),
        3 => in_some_arithmetic!(shorten, tape),
        4 => in_some_arithmetic!(difference, tape),
        5 => in_some_arithmetic!(chain, tape),
        6 => in_some_arithmetic!(extent, tape),
        7 => in_some_arithmetic!(orbit, tape),
        _ => in_some_arithmetic!(enclose, tape),
    }
}

/// Steps 1 to 4: whatever they accept holds at 960 bits. Returns whether they accepted.
pub fn point(bytes: &[u8]) -> bool {
    use points::{attempt, prove};
    let tape = &mut Tape(bytes);
    if tape.byte().is_multiple_of(2) { prove(tape) } else { in_some_arithmetic!(attempt, tape) }
}
