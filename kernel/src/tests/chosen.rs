//! The arithmetic on operands chosen so that a bound is all but attained.

use super::exact::{Complex, Exact, power};
use super::hostile::{self, Hostile, HostileLong};
use super::laws::disks::{Operand, check_chain};
use crate::bound::Bound;
use crate::disk::{Disk, Rounding};
use crate::fixed::Fixed;
use crate::long::Long;
use crate::orbit::Orbit;
use crate::short::Short;
use crate::{Point, Radii, gmp_version, mpfr_version};
use rug::float::Round::{Down, Up};
use rug::{Float, Rational};

/// Runs a test under enough patterns of signs that the worst comes up.
fn under_all_signs(test: impl Fn()) {
    for seed in 0..200 {
        hostile::seed(seed, u64::MAX);
        test();
    }
}

fn point(re: i32, im: i32) -> Operand<Hostile> {
    Operand::new(&Complex(re.into(), im.into()), Bound::zero(8), 8)
}

#[test]
fn chain_covers_the_roundings_of_a_product() {
    // The four real products are equal in size, and the result is real.
    under_all_signs(|| drop(check_chain(&point(64, 64), &point(64, -64), 8)));
}

#[test]
fn chain_covers_the_rounding_of_its_sum() {
    under_all_signs(|| drop(check_chain(&point(0, 0), &point(0, 0), 8)));
}

#[test]
fn chain_rounds_its_centre_to_nearest() {
    hostile::with_each_rounding_off(|| drop(check_chain(&point(3, 4), &point(5, 7), 8)));
}

#[test]
fn disks_cover_underflow() {
    under_all_signs(|| {
        let mut disk = Disk::zero(8);
        disk.set_difference(&point(1, 1).disk, &point(1, 1).disk, &mut Rounding::new(8));
        assert!(Complex::integer(0).lies_in(&disk));
    });
}

#[test]
fn a_step_covers_its_nine_long_errors() {
    under_all_signs(|| {
        let (mut orbit, z) = (Orbit::<HostileLong>::new(20, 40), Point { re: 1 << 126, im: 0 });
        orbit.follow(z, 0, 1).unwrap();
        let term = &orbit.terms[1];
        let error = Complex::at(z).minus(&Complex::of(&term.re, &term.im));
        assert!(error.within(&term.error) && error.within(&term.spread));
    });
}

#[test]
fn a_fixed_product_can_lose_more_than_one_unit() {
    let (a, b) =
        (Fixed([0, (1 << 55) - 1, (1 << 55) - 1]), Fixed([1, (1 << 55) - 2, (1 << 55) - 1]));
    let losses = (0..4).map(|d0| {
        let (a, mut product) = (Fixed([d0, a.0[1], a.0[2]]), Fixed::zero(0));
        product.set_product(&a, &b);
        (a.finite() * b.finite() - product.finite()).abs()
    });
    let worst = losses.max().unwrap();
    assert!(power(-168) < worst && worst < power(a.error_exponent()));
}

#[test]
fn mpfr_overflow_leaves_no_finite_radius() {
    let mut huge = Disk::<Float>::zero(8);
    huge.re = Float::with_val(8, 1) << (rug::float::exp_max() / 2 + 2);
    huge.size.set_modulus(&huge.re, &huge.im, &mut Bound::zero(8));
    let (mut disk, with) = (Disk::zero(8), &mut Rounding::new(8));
    disk.set_chain(&huge, &huge, with);
    assert!(disk.re.is_infinite() && !disk.radius.get().is_finite());
    assert!(!disk.lower(&mut Float::new(8), with).is_finite());
}

#[test]
fn mpfr_underflow_rounds_as_asked() {
    let least = Float::with_val(8, 1) << (rug::float::exp_min() - 1);
    let (mut up, mut down) = (least.clone(), least.clone());
    Short::mul(&mut up, &least, Up);
    Short::mul(&mut down, &least, Down);
    assert!(least > 0 && up == least && down == 0);
}

#[test]
#[should_panic(expected = "bits >= 8")]
fn a_precision_under_eight_bits_is_refused() {
    <Float as Short>::zero(7);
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
