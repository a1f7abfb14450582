//! Rules `short`, `long`, `limbs`, `mpfr`, `bound` and `compare`.

use crate::numbers::Short;
use crate::tests::arithmetics::{Numbers, Precision};
use crate::tests::exact::{Complex, Exact, from_steps, power};
use crate::tests::tape::Tape;
use crate::{Point, Radii};
use rug::{Float, Rational};

pub fn short<L: Numbers>(at: Precision, tape: &mut Tape) {
    let x = tape.number();
    let y = if tape.byte() % 4 == 3 { &x * (tape.fraction() >> 50u32) - &x } else { tape.number() };
    let [a, b, c] = [x, y, tape.number()].map(|x| L::Short::near(&x, at.short));
    let (x, y, z) = (a.finite(), b.finite(), c.finite());
    let floor = L::rounding(at).epsilon.finite().square().square();
    let allowed = |x: &Rational| x.clone().abs().max(floor.clone()) * at.u();
    let check = |result: L::Short, x: Rational, earlier: Rational| match result.exact() {
        Some(y) => assert!((y - &x).abs() <= allowed(&(x.abs() + &earlier)) + earlier),
        None => assert!(x.abs() > power(1023), "an infinity without an overflow"),
    };
    check(a.clone().plus(&b), x.clone() + &y, 0.into());
    check(a.clone().minus(&b), x.clone() - &y, 0.into());
    check(a.clone().times(&b), x.clone() * &y, 0.into());
    check(a.clone().times_plus(&b, &c), x.clone() * &y + z, allowed(&(x.clone() * &y)));
    if x >= 0 {
        check(a.clone().sqrt(), Float::with_val(1200, &x).sqrt().finite(), 0.into());
    }
    assert_eq!((a.exceeds(&b), a.exceeds(&a)), (x > y, false));
    assert_eq!((a.above(&b), a.above(&a)), (u32::from(x > y), 0));
    let (n, exponent) = (tape.byte(), tape.between(-600, 8));
    assert_eq!(L::Short::constant(at.short, n, exponent).finite(), power(exponent) * n);
}

/// A long number that may be squared, often barely.
pub fn squarable<L: Numbers>(at: Precision, tape: &mut Tape) -> L {
    let size = tape.extreme() * (L::LIMIT - power(-10)) * power(tape.pick(&[0, 0, 0, -1, -50]));
    L::about(&tape.direction().scaled(&size), at, tape)
}

pub fn long<L: Numbers>(at: Precision, tape: &mut Tape) {
    let (w, epsilon) = (squarable::<L>(at, tape), L::rounding(at).epsilon.finite());
    let point = Point { re: tape.steps(), im: tape.steps() };
    let z = L::prospect(at, point, Radii { location: 0, basin: 0 }).z;
    let next = w.clone().square_plus(&z);
    let exact = w.value().times(&w.value()).plus(&Complex::at(point));
    assert!(next.value().minus(&exact).norm() <= epsilon.clone().square());

    let close = L::about(&w.value(), at, tape);
    let opposite = L::about(&w.value().scaled(&(-1).into()), at, tape);
    let check = |(re, im): (L::Short, L::Short), x: Complex<Rational>| {
        let y = Complex::of(&re, &im);
        let allowed: Rational = y.modulus() * at.u() * 8 + epsilon.clone() / 2;
        assert!(x.minus(&y).norm() <= allowed.square());
    };
    for other in [next, close, opposite] {
        check(w.minus(&other, at.short), w.value().minus(&other.value()));
        check(w.plus(&other, at.short), w.value().plus(&other.value()));
    }
}

/// A claim arrives in the numbers as `Prospect` says.
pub fn reading<L: Numbers>(at: Precision, tape: &mut Tape) {
    let point = Point { re: tape.steps(), im: tape.steps() };
    let radii = Radii { location: tape.steps(), basin: tape.steps() };
    let claim = L::prospect(at, point, radii);
    assert_eq!(claim.zero.value().norm(), 0);
    let error = claim.z.value().minus(&Complex::at(point)).norm();
    assert!(error <= if at.long == 0 { 0.into() } else { power(4 - 2 * at.long as i32) });
    for (read, steps) in [(claim.location, radii.location), (claim.basin, radii.basin)] {
        assert!((read.finite() - from_steps(steps)).abs() <= from_steps(steps) * at.u() * 3);
    }
}

/// A number y, and the greatest x that it may stand for in `Rounding::bound`.
fn formula<L: Numbers>(at: Precision, tape: &mut Tape) -> (L::Short, Rational) {
    let epsilon = L::rounding(at).epsilon.finite();
    let scale = if tape.byte().is_multiple_of(2) { epsilon.clone() } else { 1.into() };
    let y = L::Short::near(&(tape.number().abs() * scale), at.short);
    let x = (y.finite() + epsilon / 4) / (1 - at.u() * 16);
    (y, x)
}

pub fn bound<L: Numbers>(at: Precision, tape: &mut Tape) {
    let ((y, x), with) = (formula::<L>(at, tape), L::rounding(at));
    let Some(bound) = with.bound(y).exact() else { return assert!(x > power(1023)) };
    assert!(bound >= x.clone() * (1 + at.u() * 8) + with.epsilon.finite() / 2);
    assert!(bound <= x * (1 + at.u() * 21) + with.epsilon.finite(), "the bound is loose");
}

pub fn compare<L: Numbers>(at: Precision, tape: &mut Tape) {
    let ((b, x), with) = (formula::<L>(at, tape), L::rounding(at));
    if x < power(1000) {
        // The two are equal, and each has erred in favour of a pass.
        let a = x.clone() * (1 + at.u() * 7) + with.epsilon.finite() * 63 / 128;
        assert!(!with.greater(L::Short::near(&a, at.short), b.clone()));
        let a = x * (1 + at.u() * 24) + with.epsilon.finite();
        assert!(with.greater(L::Short::near(&a, at.short), b));
    }
}
