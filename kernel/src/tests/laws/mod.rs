//! Each law checks one rule against the oracle, and panics if the kernel breaks it.

pub(crate) mod disks;
pub(crate) mod labels;
mod numbers;
mod orbits;
mod points;

use super::arithmetics::Precision;
use super::hostile::HostileLong;
use super::tape::Tape;
use crate::limbs::Pair;
use rug::Float;

/// Applies a law in the arithmetic that the tape's first bytes choose.
macro_rules! in_some_arithmetic {
    ($law:ident, $tape:ident) => {
        match $tape.byte() % 3 {
            0 => $law::<Pair<1>>(Precision::LANES, $tape),
            1 => $law::<(Float, Float)>(Precision::mpfr($tape), $tape),
            _ => $law::<HostileLong>(Precision::any_hostile($tape), $tape),
        }
    };
}

/// Rules `short` to `enclose`, `against` and `label`, against exact rationals.
pub fn arithmetic(bytes: &[u8]) {
    use {disks::*, labels::label, numbers::*, orbits::*};
    let tape = &mut Tape(bytes);
    match tape.byte() % 12 {
        0 => in_some_arithmetic!(short, tape),
        1 => in_some_arithmetic!(long, tape),
        2 => in_some_arithmetic!(bound, tape),
        3 => in_some_arithmetic!(around, tape),
        4 => in_some_arithmetic!(difference, tape),
        5 => in_some_arithmetic!(chain, tape),
        6 => in_some_arithmetic!(compare, tape),
        7 => in_some_arithmetic!(orbit, tape),
        8 => in_some_arithmetic!(enclose, tape),
        9 => in_some_arithmetic!(reading, tape),
        10 => in_some_arithmetic!(against, tape),
        _ => in_some_arithmetic!(label, tape),
    }
}

/// Steps 1 to 4: whatever they accept holds at 960 bits. Returns whether they accepted.
pub fn point(bytes: &[u8]) -> bool {
    use points::{attempt, prove, single};
    let tape = &mut Tape(bytes);
    match tape.byte() % 4 {
        0 => prove(tape),
        1 => single(tape),
        _ => in_some_arithmetic!(attempt, tape),
    }
}

/// Rule `lanes`: no lane's verdict depends on another's.
pub fn batch(bytes: &[u8]) {
    points::batch(&mut Tape(bytes));
}

/// Rules `labels` and `escape`, against exact rationals. Returns whether the disk passed.
pub fn labels(bytes: &[u8]) -> bool {
    use labels::labels;
    let tape = &mut Tape(bytes);
    in_some_arithmetic!(labels, tape)
}

/// Rule `labels`: no lane's labels depend on another's.
pub fn neighbours(bytes: &[u8]) {
    labels::neighbours(&mut Tape(bytes));
}
