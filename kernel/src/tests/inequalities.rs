//! Each test of steps 1 to 4, just inside and just outside.

use super::arithmetics::{Numbers, Precision};
use super::exact::{Complex, Exact};
use super::hostile::HostileLong;
use super::laws::disks::Operand;
use crate::disk::Disk;
use crate::lanes::Lanes;
use crate::limbs::{self, Pair};
use crate::proof::{basin, excluded, location};
use crate::root::tests::forged;
use crate::{Arithmetic, Failure, GRID_BITS, Point, Prover, Radii, Set};
use rug::{Float, Rational};

const ONE: u128 = 1 << GRID_BITS;

/// v, s and r in 1/1024, where the value is D(3 + 4i, v) and the slope is D(-12 + 16i, s).
type Case = [u32; 3];

/// The outcomes of the tests `basin`, `location` and `excluded`.
fn outcomes<L: Numbers>(at: Precision, case: Case) -> [bool; 3] {
    let ([v, s, r], with) = (case.map(|n| Rational::from((n, 1024))), &L::rounding(at));
    let disk = |re: i32, im: i32, t| Operand::new(&Complex(re.into(), im.into()), t, with).disk;
    let (disks, r) = ((disk(3, 4, &v), disk(-12, 16, &s)), L::Short::near(&r, at.short));
    [basin(&disks, with), location(&disks, &r, with), excluded(&disks, &r, with)]
}

/// The test, a case of equality, and changes of it that each make the inequality true.
const EDGES: [(usize, Case, &[Case]); 3] = [
    // 20 = 5 × 4.
    (0, [0, 4096, 0], &[[0, 4095, 0]]),
    // (1/2) (20 - 4) = 5 + 3.
    (1, [3072, 4096, 512], &[[3071, 4096, 512], [3072, 4095, 512], [3072, 4096, 513]]),
    // 5 - 2 = (1/8) (20 + 4).
    (2, [2048, 4096, 128], &[[2047, 4096, 128], [2048, 4095, 128], [2048, 4096, 127]]),
];

#[test]
fn each_inequality_is_strict_and_sharp() {
    let mpfr = Precision { long: 127, short: 63 };
    for (test, equality, inside) in EDGES {
        let both = |case| {
            [outcomes::<(Float, Float)>(mpfr, case), outcomes::<Pair<1>>(Precision::LANES, case)]
        };
        assert!(both(equality).iter().all(|outcomes| !outcomes[test]));
        assert!(inside.iter().flat_map(|&case| both(case)).all(|outcomes| outcomes[test]));
    }
}

#[test]
fn no_rounding_turns_an_equality_into_a_pass() {
    for (test, equality, _) in EDGES {
        for seed in 0..50 {
            assert!(!outcomes::<HostileLong>(Precision::hostile(seed, 140, 40), equality)[test]);
        }
    }
}

#[test]
fn no_rounding_of_r_passes_a_false_claim() {
    let radii = Radii { location: 1 << 100, basin: 1 << 102 };
    for seed in 0..50 {
        let attempt = |n, steps| {
            let (at, z) = (Precision::hostile(seed, 140, 40), Point { re: 2 * ONE + steps, im: 0 });
            HostileLong::attempt(at, Set::hyp(n).unwrap(), z, radii)
        };
        // 0 is not less than r away; and it has period 1.
        assert_eq!(attempt(1, radii.location), Err(Failure::Location));
        assert_eq!(attempt(2, radii.location / 4 * 3), Err(Failure::ExactType(1, 0)));
        assert_eq!(attempt(1, radii.location / 4 * 3), Ok(()));
    }
}

#[test]
fn infinities_and_nan_pass_no_test() {
    let (with, r) = (&limbs::rounding::<1>(), Lanes([0.25]));
    let disk = |re| Disk::around((Lanes([re]), Lanes([0.0])), Lanes([0.0]), with);
    assert!(
        location(&(disk(0.0), disk(1.0)), &r, with) && excluded(&(disk(1.0), disk(1.0)), &r, with)
    );
    for bad in [f64::INFINITY, f64::NEG_INFINITY, f64::NAN, f64::MAX] {
        let slope = disk(bad).chain(&disk(1.0), with);
        assert!(!basin(&(disk(0.0), slope.clone()), with));
        assert!(!location(&(disk(0.0), slope.clone()), &r, with));
        assert!(!excluded(&(disk(1.0), slope), &r, with));
        let disks = (disk(bad).difference(&disk(1.0), with), disk(1.0));
        assert!(!location(&disks, &r, with) && !excluded(&disks, &r, with));
    }
}

/// The outcome of a claim on Hyp(n), which is the same in both arithmetics.
fn outcome(n: u32, (re, im): (u128, u128), location: u128, basin: u128) -> Result<bool, Failure> {
    let [fixed, mpfr] = [Arithmetic::Fixed, Arithmetic::Mpfr].map(|arithmetic| {
        let (set, radii) = (Set::hyp(n).unwrap(), Radii { location, basin });
        Prover::new(arithmetic).prove(set, Point { re, im }, radii, 0).map(|root| root.is_real())
    });
    assert_eq!(fixed, mpfr);
    fixed
}

#[test]
fn the_basin_exceeds_three_locations() {
    let zero = (2 * ONE, 0);
    assert_eq!(outcome(1, zero, 1000, 3001), Ok(true));
    assert_eq!(outcome(1, zero, 1000, 3000), Err(Failure::Radii));
    assert_eq!(outcome(1, zero, u128::MAX / 3 + 1, u128::MAX), Err(Failure::Radii));
    assert_eq!(outcome(1, zero, 0, 4), Err(Failure::Location));
}

/// One step in 2^120 is beyond the quick attempts, so these two also show the retry at work.
#[test]
fn the_location_is_sharp_to_one_step() {
    let (k, basin) = (1 << 118, ONE);
    assert_eq!(outcome(1, (2 * ONE - 3 * k, 4 * k), 5 * k + 1, basin), Ok(true));
    assert_eq!(outcome(1, (2 * ONE - 3 * k, 4 * k), 5 * k, basin), Err(Failure::Location));
}

#[test]
fn the_basin_is_sharp_to_one_step() {
    // On D(-1, e), (c^2 + c)' fills D(-1, 2e).
    assert_eq!(outcome(2, (ONE, 0), 1, ONE / 10), Ok(true));
    assert_eq!(outcome(2, (ONE, 0), 1, ONE / 10 + 1), Err(Failure::Basin));
}

#[test]
fn a_root_is_real_up_to_its_location_radius() {
    let root =
        |im| forged(Set::hyp(1).unwrap(), Point { re: 0, im }, Radii { location: 100, basin: 301 });
    assert!(root(0).is_real() && root(100).is_real() && !root(101).is_real());
}

#[test]
fn far_points_fail_without_overflow() {
    for point in [(0, u128::MAX), (u128::MAX, u128::MAX), (u128::MAX, 0), (2 * ONE, u128::MAX)] {
        assert_eq!(outcome(64, point, 1, 4), Err(Failure::Escapes));
    }
    // The orbit of -1 stays, but its disk blows up, past the range of binary64 and of MPFR.
    assert_eq!(outcome(64, (ONE, 0), 1, u128::MAX), Err(Failure::Basin));
}

#[test]
fn an_orbit_escapes_at_four() {
    assert_eq!(outcome(1, (2 * ONE, u128::MAX), 1, 4), Err(Failure::Location));
    assert_eq!(outcome(1, (2 * ONE + (1 << 100), u128::MAX), 1, 4), Err(Failure::Escapes));
}
