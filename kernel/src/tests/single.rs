//! Rule `single`: points off the grid, beyond the grid's orders and digits.

use crate::{Claim, Failure};
use rug::{Float, Integer};

/// A claim in sixteenths, with r = 1/16 and e = 1/4.
fn coarse(preperiod: u32, period: u32, re: i32, im: i32) -> Claim {
    let (re, im, location, basin) = (re.into(), im.into(), 1.into(), 4.into());
    Claim { preperiod, period, grid_bits: 4, re, im, location, basin }
}

fn outcome(claim: Claim) -> Result<bool, Failure> {
    claim.prove(0, |_| ()).map(|root| root.is_real())
}

#[test]
fn a_centre_of_high_period_is_proved_to_hundreds_of_digits() {
    let (period, bits) = (300u32, 1400u32);
    let mut c: Float = (Float::with_val(bits + 64, 14.8) >> (2 * period)) - 2u32;
    for _ in 0..12 {
        let (mut p, mut slope) = (Float::new(bits + 64), Float::new(bits + 64));
        for _ in 0..period {
            slope = slope * &p * 2u32 + 1u32;
            p = p.square() + &c;
        }
        c -= p / slope;
    }
    let re = (c << bits).to_integer().unwrap();
    let claim =
        Claim { grid_bits: bits, re, basin: Integer::from(1) << 780, ..coarse(0, period, 0, 0) };
    let prove = |claim: &Claim, bits| claim.clone().prove(bits, |_| ()).map(|root| root.is_real());

    let mut steps = Vec::new();
    assert!(claim.clone().prove(bits + 20, |k| steps.push(k)).unwrap().is_real());
    assert!(steps.into_iter().eq(1..=period));
    assert_eq!(prove(&claim, bits), Err(Failure::Location));
    let moved = Claim { re: claim.re.clone() + 2, ..claim.clone() };
    assert_eq!(prove(&moved, bits + 20), Err(Failure::Location));
    let doubled = Claim { period: 2 * period, basin: 4.into(), ..claim };
    assert_eq!(prove(&doubled, 2 * bits), Err(Failure::ExactType(period, 0)));
}

#[test]
fn both_half_planes_are_taken() {
    for side in [1, -1] {
        assert_eq!(outcome(Claim { grid_bits: 20, ..coarse(2, 2, 0, side << 20) }), Ok(false));
        let near_zero = |im| Claim { location: 2.into(), basin: 7.into(), ..coarse(0, 1, 0, im) };
        assert_eq!(outcome(near_zero(side)), Ok(true));
        assert_eq!(outcome(near_zero(2 * side)), Err(Failure::Location));
    }
}

#[test]
fn a_claim_outside_the_proof_s_assumptions_is_refused() {
    let zero = || coarse(0, 1, 0, 0);
    assert_eq!(outcome(Claim { basin: 63.into(), ..zero() }), Ok(true));
    // Whatever is asked, there are 127 bits, so that ε <= u.
    assert_eq!(outcome(Claim { grid_bits: 110, ..zero() }), Ok(true));
    assert_eq!(outcome(Claim { grid_bits: 1 << 24, ..zero() }), Err(Failure::Location));
    for (claim, failure) in [
        (coarse(1, 1, 0, 0), Failure::Limits),
        (coarse(0, 0, 0, 0), Failure::Limits),
        (coarse(2, u32::MAX - 1, 0, 0), Failure::Limits),
        (Claim { grid_bits: (1 << 24) + 1, ..zero() }, Failure::Limits),
        (Claim { basin: 64.into(), ..zero() }, Failure::Basin),
        (Claim { basin: 3.into(), ..zero() }, Failure::Radii),
        (Claim { location: 2.into(), basin: 6.into(), ..zero() }, Failure::Radii),
        (Claim { location: (-1).into(), ..zero() }, Failure::Radii),
        (Claim { location: 0.into(), ..zero() }, Failure::Location),
    ] {
        assert_eq!(outcome(claim), Err(failure));
    }
    // A far point is refused before its radii are looked at, and before any orbit.
    for (re, im) in [(64, 0), (-64, 0), (0, 64), (0, -64)] {
        assert_eq!(
            outcome(Claim { basin: 0.into(), ..coarse(0, 1, re, im) }),
            Err(Failure::Escapes)
        );
    }
}
