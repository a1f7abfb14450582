//! Rules `short`, `long`, `fixed` and `bound`.

use super::Precision;
use crate::Point;
use crate::bound::Bound;
use crate::long::Long;
use crate::short::Short;
use crate::tests::exact::{Complex, Exact, from_steps, power};
use crate::tests::tape::Tape;
use rug::Rational;
use rug::float::Round::{self, Down, Nearest, Up};

/// The result y of an operation whose exact result is x.
#[track_caller]
fn check_rounded<S: Short + Exact>(y: &S, x: Rational, round: Round, at: Precision) {
    let overflows = x.clone().abs() > f64::MAX;
    let Some(y) = y.exact() else {
        let (zero, positive) = (S::zero(at.short), x > 0);
        assert!(if positive { *y > zero && round != Down } else { *y < zero && round != Up });
        return assert!(x.abs() > power(1023), "an infinity without an overflow");
    };
    let error = (y.clone() - &x).abs();
    let allowed = x.clone().abs().min(y.clone().abs()) * power(-(at.short as i32)) + power(-1074);
    match round {
        Up => assert!(y >= x, "{y} is under {x}"),
        Down => assert!(y <= x, "{y} is over {x}"),
        _ => assert!(error <= allowed, "{y} is far from {x}"),
    }
    assert!(!at.fair || overflows || error <= allowed * 4, "{y} is loose for {x}");
}

pub fn short<L: Long<Short: Exact>>(at: Precision, tape: &mut Tape) {
    let x = tape.number();
    let y = if tape.byte() % 4 == 3 { &x * (tape.fraction() >> 50u32) - &x } else { tape.number() };
    let (a, b) = (L::Short::near(&x, at.short), L::Short::near(&y, at.short));
    let (x, y) = (a.finite(), b.finite());
    let (n, exponent) = (tape.steps(), tape.between(-1000, 800));
    let after = |operation: &dyn Fn(&mut L::Short)| {
        let mut out = a.clone();
        operation(&mut out);
        out
    };
    assert_eq!((a.bits(), L::Short::zero(at.short).finite()), (at.short, 0.into()));
    assert_eq!(after(&|out| out.set_scaled(1, 0, Nearest)).finite(), 1);
    match after(&|out| out.double()).exact() {
        Some(twice) => assert_eq!(twice, x.clone() * 2),
        None => assert!(x.clone().abs() >= power(1023)),
    }
    for round in [Up, Down, Nearest] {
        let check = |operation: &dyn Fn(&mut L::Short), exact| {
            check_rounded(&after(operation), exact, round, at);
        };
        check(&|out| out.set_scaled(n, exponent, round), power(exponent) * n);
        check(&|out| out.set_sum(&b, &a, round), y.clone() + &x);
        check(&|out| out.set_difference(&b, &a, round), y.clone() - &x);
        check(&|out| out.set_product(&b, &a, round), y.clone() * &x);
        check(&|out| out.add(&b, round), x.clone() + &y);
        check(&|out| out.sub(&b, round), x.clone() - &y);
        check(&|out| out.mul(&b, round), x.clone() * &y);
        if x >= 0 {
            // A root that is not exact is far from every number of 256 bits, so 600 bits decide.
            let root = rug::Float::with_val(600, &x).sqrt();
            check(&|out| out.sqrt(round), root.finite());
        }
    }
}

pub fn long<L: Long<Short: Exact> + Exact>(at: Precision, tape: &mut Tape) {
    let zero = L::zero(at.long);
    assert_eq!(zero.finite(), 0);
    let epsilon = power(zero.error_exponent());
    let check = |y: &L, x: Rational| assert!((y.finite() - &x).abs() <= epsilon, "far from {x}");

    let (point, mut re, mut im) =
        (Point { re: tape.steps(), im: tape.steps() }, zero.clone(), zero);
    L::set_point(&mut re, &mut im, point);
    check(&re, Complex::at(point).0);
    check(&im, Complex::at(point).1);

    let mut operand = || {
        let bits = tape.pick(&[0, 2, 3, 4]);
        L::near(&tape.digits(bits), at.long)
    };
    let (a, b) = (operand(), operand());
    let (x, y) = (a.finite(), b.finite());
    let check_after = |operation: &dyn Fn(&mut L), exact: Rational| {
        if exact.clone().abs() < 32 {
            let mut out = a.clone();
            operation(&mut out);
            check(&out, exact);
        }
    };
    check_after(&|out| out.set_difference(&b, &a), y.clone() - &x);
    check_after(&|out| out.set_product(&b, &a), y.clone() * &x);
    check_after(&|out| out.add(&b), x.clone() + &y);
    check_after(&|out| out.sub(&b), x.clone() - &y);

    let (mut twice, mut short) = (a.clone(), L::Short::zero(at.short));
    twice.double();
    assert_eq!(twice.finite(), x.clone() * 2);
    a.shorten(&mut short);
    assert!((short.finite() - x).abs() <= short.finite().abs() * power(3 - at.short as i32));
}

pub fn bound<L: Long<Short: Exact>>(at: Precision, tape: &mut Tape) {
    let at_least = |bound: &Bound<L::Short>, x: Rational| check_rounded(bound.get(), x, Up, at);
    let mut operand = || {
        let (n, exponent) = (tape.steps(), tape.between(-200, 0));
        let bound = Bound::constant(at.short, n, exponent);
        at_least(&bound, power(exponent) * n);
        bound
    };
    let (a, b, steps) = (operand(), operand(), tape.steps());
    let (x, y) = (a.get().finite(), b.get().finite());
    at_least(a.clone().set_steps(steps), from_steps(steps));
    at_least(a.clone().set_sum(&b, &a), y.clone() + &x);
    at_least(a.clone().set_product(&b, &a), y.clone() * &x);
    at_least(a.clone().add(&b), x.clone() + &y);
    at_least(a.clone().mul(&b), x.clone() * &y);
    at_least(a.clone().double(), x * 2);

    let z = tape.complex();
    let (re, im) = (L::Short::near(&z.0, at.short), L::Short::near(&z.1, at.short));
    assert!(Complex::of(&re, &im).within(a.clone().set_modulus(&re, &im, &mut b.clone())));
}
