//! The arithmetic on operands chosen so that a bound is all but attained.

use super::arithmetics::{Numbers, Precision};
use super::exact::{Complex, Exact, power};
use super::hostile::HostileLong;
use super::laws::disks::{Operand, check_chain};
use crate::disk::Disk;
use crate::lanes::{Lanes, two_to};
use crate::limbs::{self, Limbs, Pair};
use crate::mpfr::{self, Real};
use crate::numbers::{Long, Short};
use crate::{Point, Radii, gmp_version, mpfr_version};
use rug::{Float, Rational};

/// Checks rule `chain` on two points, under enough patterns of signs that the worst comes up.
fn chain_under_all_signs(a: (f64, f64), b: (f64, f64)) {
    for seed in 0..200 {
        let with = &HostileLong::rounding(Precision::hostile(seed, 40, 12));
        let [a, b] = [a, b].map(|(x, y)| Operand::new(&Complex::of(&x, &y), &0.into(), with));
        check_chain(&a, &b, with);
    }
}

#[test]
fn chain_covers_the_roundings_of_a_product() {
    // The four real products are equal in size, and 2ab + 1 is 0.
    chain_under_all_signs((1.0, 1.0), (-0.25, 0.25));
}

#[test]
fn chain_covers_the_rounding_of_its_sum() {
    chain_under_all_signs((0.0, 0.0), (0.0, 0.0));
}

/// A part whose lower limbs are these shares of the most that they may be.
fn limbs(high: f64, middle: f64, low: f64) -> Limbs<1> {
    let (middle, low) = (Lanes([middle * two_to(-47)]), Lanes([low * 1.5 * two_to(-94)]));
    Limbs { high: Lanes([high]), middle, low }
}

#[test]
fn a_square_in_limbs_can_lose_a_quarter_of_epsilon() {
    let (x, zero) = (limbs(0.0, 1.0, 1.0), limbs(0.0, 0.0, 0.0));
    let w = Pair(x, x);
    let loss = w.square_plus(&Pair(zero, zero)).value().minus(&w.value().times(&w.value()));
    let epsilon = limbs::rounding::<1>().epsilon.finite();
    assert!(loss.modulus() > epsilon.clone() / 4 && loss.modulus() < epsilon);
}

#[test]
fn limbs_split_exactly_up_to_their_limit() {
    // With no low limbs and middle ones that are powers of two, nothing is dropped or rounded.
    let (limit, z) = (f64::from(Pair::<1>::LIMIT) - two_to(-20), limbs(-2.0, 1.0, 0.0));
    for k in 0..64 {
        let (sin, cos) = (f64::from(k) * std::f64::consts::PI / 32.0).sin_cos();
        let high = |x: f64| (x * limit * two_to(47)).trunc() * two_to(-47);
        for (s, t) in [(1.0, 0.0), (0.0, -1.0), (1.0, 1.0), (-1.0, 1.0)] {
            let w = Pair(limbs(high(cos), s, 0.0), limbs(high(sin), t, 0.0));
            let exact = w.value().times(&w.value()).plus(&Pair(z, z).value());
            assert_eq!(w.square_plus(&Pair(z, z)).value().minus(&exact).norm(), 0);
        }
    }
}

#[test]
fn a_square_in_mpfr_can_lose_an_eighth_of_epsilon() {
    let epsilon = mpfr::rounding(19, 12).epsilon.finite();
    let losses = (0..400).map(|k| {
        let w = Complex(Rational::from((2800 + k % 20, 1001)), Rational::from((2800 - k, 1003)));
        let z = Complex(Rational::from((1990 - k, 997)), Rational::from((3990 - k, 999)));
        let [w, read] = [&w, &z].map(|x| (Float::near(&x.0, 19), Float::near(&x.1, 19)));
        let exact = w.value().times(&w.value()).plus(&z);
        w.square_plus(&read).value().minus(&exact).modulus()
    });
    let worst = losses.max().unwrap();
    assert!(worst > epsilon.clone() / 8 && worst < epsilon);
}

#[test]
fn mpfr_overflow_leaves_no_finite_radius() {
    let with = &mpfr::rounding(127, 63);
    let huge = Real::constant(63, 1, rug::float::exp_max() / 2 + 2);
    let disk = Disk::around((huge, with.one.clone()), with.one.clone(), with);
    assert!(!disk.radius.get().is_finite());
    assert!(!disk.radius.exceeds(&with.one) && !with.one.exceeds(&disk.radius));
    assert!(!with.one.exceeds(&with.one.clone().minus(&disk.radius)));
    assert_eq!(disk.radius.above(&with.one), 0);
}

#[test]
fn a_number_that_is_used_again_has_the_precision_asked_for() {
    for bits in [63, 63, 255, 12] {
        assert_eq!(Real::new(bits, 3).clone().get().prec(), bits);
    }
}

#[test]
fn points_count_from_minus_two() {
    for re in [0, 1, 1 << 127, u128::MAX] {
        assert_eq!(Rational::from(Point { re, im: 0 }.signed_re()), re - power(127));
    }
}

#[test]
fn a_smaller_location_and_a_wider_basin_claim_more() {
    let radii = |location, basin| Radii { location, basin };
    assert_eq!(radii(1, 10).strongest(radii(2, 20)), radii(1, 20));
    assert_eq!(radii(1, 10).weakest(radii(2, 20)), radii(2, 10));
    assert!(radii(2, 10).implies(radii(2, 10)) && radii(1, 11).implies(radii(2, 10)));
    assert!(!radii(3, 11).implies(radii(2, 10)) && !radii(1, 9).implies(radii(2, 10)));
}

#[test]
fn versions_are_three_numbers() {
    for version in [gmp_version(), mpfr_version()] {
        let numbers: Result<Vec<u32>, _> = version.split('.').map(str::parse).collect();
        assert_eq!(numbers.unwrap().len(), 3);
    }
}
