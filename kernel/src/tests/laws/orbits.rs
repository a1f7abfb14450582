//! Rules `orbit` and `enclose`.

use super::Precision;
use super::disks::Operand;
use crate::bound::Bound;
use crate::disk::Rounding;
use crate::long::Long;
use crate::orbit::{Orbit, Term};
use crate::tests::exact::{Complex, Exact, from_steps, power};
use crate::tests::tape::Tape;
use crate::{Failure, Point};
use rug::Rational;

/// Any term that the induction may meet, with its centre and its slope.
fn any_term<L: Long<Short: Exact> + Exact>(
    term: &mut Term<L>,
    at: Precision,
    tape: &mut Tape,
) -> (Complex<Rational>, Operand<L::Short>) {
    let scale = power(tape.pick(&[-8, 0, 1]));
    term.re = L::near(&(tape.fraction() * &scale), at.long);
    term.im = L::near(&(tape.fraction() * scale * tape.pick(&[0, 1])), at.long);
    for radius in [&mut term.error, &mut term.spread] {
        *radius = Bound::constant(at.short, tape.pick(&[0, 1, 3]), tape.pick(&[-1, -6, -60]));
    }
    term.value.set_long(&term.re, &term.im, &mut Rounding::new(at.short));
    term.value.upper(&mut term.size);
    term.value.radius.add(&term.spread);
    let slope = Operand::read(tape, at.short);
    term.slope = slope.disk.clone();
    (Complex::of(&term.re, &term.im), slope)
}

/// Either a whole orbit from p_0 = 0, or one step from any term.
pub fn orbit<L: Long<Short: Exact> + Exact>(at: Precision, tape: &mut Tape) {
    let mut orbit = Orbit::<L>::new(at.long, at.short);
    let z = Point { re: tape.steps(), im: tape.steps() >> tape.pick(&[0, 2, 4]) };
    let (basin, direction) = (tape.steps() >> 2, tape.direction());
    let (zero, c) = (Complex::integer(0), Complex::at(z));
    let moved = c.plus(&direction.scaled(&from_steps(basin)));

    // p_k(z), p_k(moved) and p_k'(moved).
    let (mut at_z, mut value, mut slope, mut order) = (zero.clone(), zero.clone(), zero, 1);
    let whole = tape.byte().is_multiple_of(2);
    if whole {
        order = tape.between(1, 6) as usize;
    } else {
        let first = &mut orbit.terms[0];
        let (w, first_slope) = any_term(first, at, tape);
        at_z = w.plus(&w.heading().scaled(&first.error.get().finite()));
        value = w.plus(&w.heading().scaled(&first.spread.get().finite()));
        slope = first_slope.edge(&first_slope.centre.heading());
    }
    let outcome = orbit.follow(z, basin, order as u32);

    let tight = whole && at.fair && at.short >= 53;
    let (epsilon, mut least_spread) = (power(-(orbit.accuracy() as i32)), Rational::new());
    for (k, term) in orbit.terms[1..=order].iter().enumerate() {
        least_spread *= at_z.modulus() * 2 + &least_spread;
        least_spread += from_steps(basin) + epsilon.clone() * 8;
        slope = value.chain(&slope);
        (at_z, value) = (at_z.times(&at_z).plus(&c), value.times(&value).plus(&moved));

        let w = Complex::of(&term.re, &term.im);
        assert!(w.within(&term.size), "size {k}");
        assert!(at_z.minus(&w).within(&term.error), "error {k}");
        assert!(value.minus(&w).within(&term.spread), "spread {k}");
        assert!(value.lies_in(&term.value), "value {k}");
        assert!(slope.lies_in(&term.slope), "slope {k}");
        if tight {
            assert!(term.error.get().finite() <= epsilon.clone() << (3 * k + 4), "loose error");
            assert!(term.spread.get().finite() <= least_spread.clone() * 1025 / 1024, "loose");
        }
        if term.size.get().finite() > 4 {
            assert_eq!(outcome, Err(Failure::Escapes));
            return assert!(!tight || w.norm() > 15.99);
        }
        if outcome.is_err() && term.size.get().finite() > if at.fair { 3.99 } else { 1.99 } {
            return; // The limit of 4 is itself rounded down.
        }
    }
    assert_eq!(outcome, Ok(()));
}

pub fn enclose<L: Long<Short: Exact> + Exact>(at: Precision, tape: &mut Tape) {
    let mut orbit = Orbit::<L>::new(at.long, at.short);
    let (a, slope_a) = any_term(&mut orbit.terms[5], at, tape);
    let (b, slope_b) = any_term(&mut orbit.terms[2], at, tape);
    let (mut value, mut slope) = (Operand::used(at.short), Operand::used(at.short));
    orbit.enclose((5, 2), &mut value, &mut slope);

    let (direction, centre) = (tape.direction(), a.minus(&b));
    let errors = orbit.terms[5].error.get().finite() + orbit.terms[2].error.get().finite();
    assert!(centre.plus(&direction.scaled(&errors)).lies_in(&value));
    let opposite = direction.scaled(&(-1).into());
    assert!(slope_a.edge(&direction).minus(&slope_b.edge(&opposite)).lies_in(&slope));
    if at.fair {
        let rounding = (centre.modulus() + &errors) * power(5 - at.short as i32);
        let long_errors = power(4 - orbit.accuracy() as i32);
        assert!(value.radius.get().finite() <= errors + rounding + long_errors);
    }
}
