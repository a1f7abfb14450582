//! Rules `orbit` and `enclose`.

use super::disks::{Operand, check_tight};
use super::numbers::squarable;
use crate::disk::Disk;
use crate::numbers::Short;
use crate::orbit::{Orbit, Term};
use crate::tests::arithmetics::{Numbers, Precision};
use crate::tests::exact::{Complex, Exact, from_steps};
use crate::tests::tape::Tape;
use crate::{Point, Radii};
use rug::Rational;

/// Any term that the induction may meet, and its slope.
fn any_term<L: Numbers>(
    orbit: &Orbit<L>,
    at: Precision,
    tape: &mut Tape,
) -> (Term<L>, Operand<L::Short>) {
    let (centre, with) = (squarable::<L>(at, tape), orbit.with);
    let gain =
        with.bound(L::Short::constant(at.short, tape.pick(&[0, 1, 3]), tape.pick(&[0, 9, 90])));
    let spread = L::Short::clone(&gain).times(&orbit.reach);
    let value = Disk::around(centre.minus(orbit.zero, at.short), spread, with);
    let slope = Operand::read(tape, with);
    (Term { centre, gain, value, slope: slope.disk.clone() }, slope)
}

/// Either a whole orbit from p_0 = 0, or one step from any term.
pub fn orbit<L: Numbers>(at: Precision, tape: &mut Tape) {
    let z = Point { re: tape.steps(), im: tape.steps() >> tape.pick(&[0, 2, 4]) };
    let (radii, with) = (Radii { location: 0, basin: tape.steps() >> 2 }, &L::rounding(at));
    let claim = L::prospect(at, z, radii);
    let orbit = Orbit::new(&claim.zero, &claim.z, &claim.basin, with);
    let (e, epsilon) = (from_steps(radii.basin), with.epsilon.finite());
    assert!(orbit.reach.finite() >= e.clone() + &epsilon);
    let (zero, z) = (Complex::integer(0), Complex::at(z));
    let c = z.plus(&tape.direction().scaled(&e));

    // p_k(z), p_k(c) and p_k'(c).
    let (mut term, mut at_z, mut at_c, mut slope) =
        (orbit.first(), zero.clone(), zero.clone(), zero);
    assert!(at_c.lies_in(&term.value) && slope.lies_in(&term.slope));
    let whole = tape.byte().is_multiple_of(2);
    if !whole {
        let (any, any_slope) = any_term(&orbit, at, tape);
        let (w, gain) = (any.centre.value(), any.gain.finite());
        at_z = w.plus(&w.heading().scaled(&(gain.clone() * &epsilon)));
        at_c = w.plus(&w.heading().scaled(&(gain * (e.clone() + &epsilon))));
        (term, slope) = (any, any_slope.edge(&any_slope.centre.heading()));
    }

    let mut least_gain = Rational::new();
    for k in 0..if whole { tape.between(1, 6) } else { 1 } {
        least_gain *= at_z.modulus() * 2 + (e.clone() + epsilon.clone() * 2) * &least_gain;
        least_gain += 1;
        term.step(&orbit);
        slope = at_c.chain(&slope);
        (at_z, at_c) = (at_z.times(&at_z).plus(&z), at_c.times(&at_c).plus(&c));

        let (w, gain) = (term.centre.value(), term.gain.finite());
        assert!(w.within(&term.value.size), "size {k}");
        assert!(at_z.minus(&w).norm() <= (gain.clone() * &epsilon).square(), "error {k}");
        let spread = gain.clone() * (e.clone() + &epsilon);
        assert!(at_c.minus(&w).norm() <= spread.clone().square(), "spread {k}");
        assert!(w.plus(&w.heading().scaled(&spread)).lies_in(&term.value), "value {k}");
        assert!(at_c.lies_in(&term.value) && slope.lies_in(&term.slope), "slope {k}");
        if whole && at.short >= 40 && at.long != 40 {
            assert!(gain <= least_gain.clone() * 1025 / 1024, "the gain is loose");
            let least = gain * orbit.reach.finite();
            check_tight(&term.value, least.clone(), least + w.modulus(), with);
        }
        if term.value.size.finite() >= L::LIMIT {
            return;
        }
    }
}

pub fn enclose<L: Numbers>(at: Precision, tape: &mut Tape) {
    let with = &L::rounding(at);
    let claim = L::prospect(at, Point::default(), Radii { location: 0, basin: tape.steps() });
    let orbit = Orbit::new(&claim.zero, &claim.z, &claim.basin, with);
    let (a, slope_a) = any_term(&orbit, at, tape);
    let (mut b, slope_b) = any_term(&orbit, at, tape);
    if tape.byte().is_multiple_of(2) {
        b.centre = a.centre.clone();
    }
    let (value, slope) = orbit.enclose(&a, &b);

    let (direction, centre) = (tape.direction(), a.centre.value().minus(&b.centre.value()));
    let errors = (a.gain.finite() + b.gain.finite()) * with.epsilon.finite();
    assert!(centre.plus(&direction.scaled(&errors)).lies_in(&value));
    let opposite = direction.scaled(&(-1).into());
    assert!(slope_a.edge(&direction).minus(&slope_b.edge(&opposite)).lies_in(&slope));
    check_tight(&value, errors.clone(), errors + centre.modulus(), with);
}
