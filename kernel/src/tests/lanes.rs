//! What only lanes can get wrong: one bad lane among good ones, in every position.

use super::arithmetics::prove_all;
use super::newton::root_at_tip;
use crate::lanes::Lanes;
use crate::limbs::{self, Pair};
use crate::numbers::Short;
use crate::proof::{Prospect, attempt};
use crate::{Arithmetic, Failure, GRID_BITS, Point, Prover, Radii, Set};
use std::sync::LazyLock;

const ONE: u128 = 1 << GRID_BITS;

fn set() -> Set {
    Set::hyp(12).unwrap()
}

/// Different true claims, each with a location radius of one step.
static TRUE: LazyLock<[(Point, Radii); 19]> = LazyLock::new(|| {
    std::array::from_fn(|k| {
        let root = root_at_tip(14.8 * ((2 * k + 1) as f64).powi(2), set()).unwrap();
        (root.nearest_point().unwrap(), Radii { location: 1, basin: 1 << 80 })
    })
});

/// Claims that are false in one way each, and the failure that names it.
fn false_claims((point, radii): (Point, Radii)) -> [((Point, Radii), Failure); 6] {
    [
        ((Point { re: point.re + 2, ..point }, radii), Failure::Location),
        ((point, Radii { basin: 3, ..radii }), Failure::Radii),
        // The disks overflow.
        ((point, Radii { basin: u128::MAX, ..radii }), Failure::Basin),
        ((Point { re: ONE, im: 0 }, radii), Failure::ExactType(2, 0)),
        ((Point { re: 3 * ONE, im: 0 }, radii), Failure::Escapes),
        ((Point { re: u128::MAX, im: u128::MAX }, radii), Failure::Escapes),
    ]
}

#[test]
fn true_claims_stay_on_the_lanes() {
    let (mut prover, mut roots) = (Prover::new(Arithmetic::Fixed), Vec::new());
    for count in 0..=TRUE.len() {
        roots.clear();
        assert_eq!(prove_all(&mut prover, set(), &TRUE[..count], &|_| 0, &mut roots), Ok(()));
        let proved = roots.iter().map(|root| (root.point(), root.radii()));
        assert!(proved.eq(TRUE[..count].iter().copied()));
    }
    assert_eq!(prover.fallbacks(), 0);
}

#[test]
fn a_false_claim_is_named_in_every_lane_and_in_a_short_batch() {
    let mut prover = Prover::new(Arithmetic::Fixed);
    for lane in 0..TRUE.len() {
        for (claim, failure) in false_claims(TRUE[lane]) {
            let (mut claims, mut roots) = (*TRUE, Vec::new());
            claims[lane] = claim;
            let outcome = prove_all(&mut prover, set(), &claims, &|_| 0, &mut roots);
            assert_eq!((outcome, roots.len()), (Err(failure), lane));
        }
    }
}

#[test]
fn a_true_claim_beyond_the_lanes_falls_back_alone() {
    // 0 is the root of Hyp(1), and binary64 cannot tell its distance from r.
    let (set, radii) = (Set::hyp(1).unwrap(), Radii { location: 1 << 100, basin: ONE });
    let mut claims = [(Point { re: 2 * ONE, im: 0 }, radii); 20];
    claims[5].0.im = radii.location - 1;
    let (mut prover, mut roots) = (Prover::new(Arithmetic::Fixed), Vec::new());
    assert_eq!(prove_all(&mut prover, set, &claims, &|_| 0, &mut roots), Ok(()));
    assert_eq!((roots.len(), prover.fallbacks()), (20, 1));
}

/// Compiled once, as `prove_all` is.
#[inline(never)]
fn on_lanes(period: u32, claim: &Prospect<Pair<16>>) -> Result<(), Failure> {
    attempt((0, period), claim, &limbs::rounding(), |_| ())
}

fn outcome(change: impl FnOnce(&mut Prospect<Pair<16>>)) -> Result<(), Failure> {
    let mut claim = limbs::prospect(TRUE.first_chunk().unwrap());
    change(&mut claim);
    on_lanes(set().period(), &claim)
}

#[test]
fn an_infinity_or_nan_in_any_lane_fails_the_batch() {
    assert_eq!(outcome(|_| ()), Ok(()));
    for lane in 0..16 {
        for bad in [f64::INFINITY, f64::NEG_INFINITY, f64::NAN] {
            assert!(outcome(|claim| claim.z.0.high.0[lane] = bad).is_err());
            assert!(outcome(|claim| claim.z.1.low.0[lane] = bad).is_err());
            assert!(outcome(|claim| claim.location.0[lane] = bad).is_err());
            assert!(outcome(|claim| claim.basin.0[lane] = bad).is_err());

            let (mut a, b) = (Lanes([1.0; 16]), Lanes([0.0; 16]));
            a.0[lane] = bad;
            assert!(!a.exceeds(&b) && !Lanes([2.0; 16]).exceeds(&a));
        }
    }
}

#[test]
fn a_lane_is_given_up_before_its_splitting_could_be_inexact() {
    let radii = Radii { location: 1, basin: 4 };
    for lane in 0..16 {
        let outcome = |im| {
            let mut claims = [(Point { re: 2 * ONE, im: 0 }, radii); 16];
            claims[lane].0.im = im;
            on_lanes(1, &limbs::prospect(&claims))
        };
        assert_eq!(outcome(3 * ONE), Err(Failure::Escapes));
        assert_eq!(outcome(3 * ONE - (ONE >> 40)), Err(Failure::Location));
    }
}

#[test]
fn a_mask_has_one_bit_for_each_of_the_first_32_lanes() {
    let (ones, zeros) = (Lanes([1.0; 34]), Lanes([0.0; 34]));
    assert_eq!((ones.above(&zeros), Lanes([1.0; 5]).above(&Lanes([0.0; 5]))), (!0, 0b11111));
    for lane in 0..34 {
        let others = !1u32.checked_shl(lane as u32).unwrap_or(0);
        for bad in [f64::INFINITY, f64::NEG_INFINITY, f64::NAN] {
            let (mut a, mut b) = (ones, zeros);
            (a.0[lane], b.0[lane]) = (bad, bad);
            assert_eq!((a.above(&zeros), ones.above(&b)), (others, others));
        }
        let mut one = zeros;
        one.0[lane] = 1.0;
        assert_eq!((one.above(&zeros), ones.above(&one)), (!others, others));
    }
}
