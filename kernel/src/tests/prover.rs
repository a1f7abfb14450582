//! Which attempts a `Prover` makes. This is a child of the module `root`, to reach its fields.

use super::*;
use crate::tests::arithmetics::prove_all;
use crate::tests::exact::{Exact, power};

/// A verdict without a proof, for testing the steps that follow.
pub fn forged(set: Set, point: Point, radii: Radii) -> Root {
    Root { set, point, radii }
}

/// The attempts that -1 takes, as a root of Hyp(2) with this location radius.
fn falls_back(arithmetic: Arithmetic, location: u128, hint: u32) -> bool {
    let (set, mut prover) = (Set::hyp(2).unwrap(), Prover::new(arithmetic));
    let claim = (Point { re: 1 << GRID_BITS, im: 0 }, Radii { location, basin: 1 << 60 });
    prover.prove(set, claim.0, claim.1, hint).unwrap();
    let alone = prover.fallbacks();
    // Only the claim at one index gets the hint.
    let hint = |index| if index == LANES + 2 { hint } else { 0 };
    prove_all(&mut prover, set, &[claim; LANES + 3], &hint, &mut Vec::new()).unwrap();
    assert_eq!(prover.fallbacks(), 2 * alone);
    alone == 1
}

#[test]
fn a_hint_skips_the_attempts_in_mpfr_that_are_too_short() {
    assert!(!falls_back(Arithmetic::Mpfr, 1, 0) && !falls_back(Arithmetic::Mpfr, 1 << 30, 123));
    assert!(!falls_back(Arithmetic::Mpfr, 1, 187) && falls_back(Arithmetic::Mpfr, 1, 188));
    assert!(!falls_back(Arithmetic::Fixed, 1, u32::MAX));
}

#[test]
fn each_attempt_has_the_errors_specified() {
    let errors = Prover::new(Arithmetic::Mpfr).ladder.map(|(_, at)| (at.bits, at.epsilon.finite()));
    assert_eq!(errors, [(63, power(-120)), (63, power(-184)), (255, power(-568))]);
}
