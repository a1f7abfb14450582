//! Each test of steps 1 to 4, just inside and just outside. This is a child of the module `root`,
//! so that it can hand the tests chosen disks.

use super::*;
use crate::tests::exact::{Complex, Exact};
use crate::tests::hostile::{self, HostileLong};
use crate::tests::laws::disks::Operand;

const ONE: u128 = 1 << GRID_BITS;

/// A verdict without a proof, for testing the steps that follow.
pub fn forged(set: Set, point: Point, radii: Radii) -> Root {
    Root { set, point, radii }
}

/// v, s and r in 1/1024, where the value is D(3 + 4i, v) and the slope is D(-12 + 16i, s).
type Case = [u128; 3];

/// The outcomes of the tests `basin`, `location` and `excluded`.
fn outcomes<L: Long<Short: Exact>>(bits: u32, [v, s, r]: Case) -> [bool; 3] {
    let disk = |re: i32, im: i32, radius| {
        Operand::new(&Complex(re.into(), im.into()), Bound::constant(bits, radius, -10), bits).disk
    };
    let mut proof = Proof::<L>::new(127, bits);
    (proof.value, proof.slope) = (disk(3, 4, v), disk(-12, 16, s));
    proof.r_upper = Bound::constant(bits, r, -10);
    proof.r_lower.set_scaled(r, -10, Down);
    [proof.basin(), proof.location(), proof.excluded()]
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
    for (test, equality, inside) in EDGES {
        assert!(!outcomes::<Float>(63, equality)[test] && !outcomes::<Fixed>(53, equality)[test]);
        for &case in inside {
            assert!(outcomes::<Float>(63, case)[test] && outcomes::<Fixed>(53, case)[test]);
        }
    }
}

#[test]
fn no_rounding_turns_an_equality_into_a_pass() {
    for (test, equality, _) in EDGES {
        hostile::with_each_rounding_off(|| assert!(!outcomes::<HostileLong>(40, equality)[test]));
    }
}

#[test]
fn no_rounding_of_r_passes_a_false_claim() {
    let radii = Radii { location: 1 << 100, basin: 1 << 102 };
    let attempt = |n, steps| {
        let beside_zero = Point { re: 2 * ONE + steps, im: 0 };
        Proof::<HostileLong>::new(140, 40).attempt(Set::hyp(n).unwrap(), beside_zero, radii)
    };
    // 0 is not less than r away; and it has period 1.
    hostile::with_each_rounding_off(|| assert!(attempt(1, radii.location).is_err()));
    hostile::with_each_rounding_off(|| assert!(attempt(2, radii.location / 4 * 3).is_err()));
    for seed in 0..50 {
        hostile::seed(seed, u64::MAX);
        assert!(attempt(1, radii.location).is_err());
    }
    assert_eq!(attempt(1, radii.location / 4 * 3), Ok(()));
}

#[test]
fn infinities_and_nan_pass_no_test() {
    for bad in [f64::INFINITY, f64::NEG_INFINITY, f64::NAN] {
        let mut proof = Proof::<Fixed>::new(0, 0);
        let (mut huge, one) = (Disk::zero(53), Operand::<f64>::used(53));
        huge.re = bad;
        huge.size.set_modulus(&bad, &0.0, &mut Bound::zero(53));
        proof.r_lower = 1.0;
        proof.slope.set_chain(&huge, &one, &mut proof.orbit.rounding);
        assert!(!proof.basin() && !proof.location() && !proof.excluded());
        proof.slope = one.clone();
        proof.value.set_difference(&huge, &one, &mut proof.orbit.rounding);
        assert!(!proof.location() && !proof.excluded());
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

/// An attempt of the given accuracy that passes anything.
struct Credulous(u32);

impl Attempt for Credulous {
    fn accuracy(&self) -> u32 {
        self.0
    }
    fn attempt(&mut self, _: Set, _: Point, _: Radii) -> Result<(), Failure> {
        Ok(())
    }
}

#[test]
fn a_hint_skips_the_attempts_that_are_too_short() {
    let accuracies = |arithmetic| -> Vec<_> {
        let Prover { quick, last } = Prover::new(arithmetic);
        quick.iter().map(|proof| proof.accuracy()).chain([last.accuracy()]).collect()
    };
    assert_eq!(accuracies(Arithmetic::Fixed), [167, 507]);
    assert_eq!(accuracies(Arithmetic::Mpfr), [123, 187, 507]);

    let mut prover = Prover { quick: vec![Box::new(Credulous(100))], last: Proof::new(511, 191) };
    let set = Set::hyp(1).unwrap();
    let mut tried = |hint| prover.prove(set, Point::default(), set.default_radii(), hint).is_ok();
    assert!(tried(0) && tried(100) && !tried(101));
}
