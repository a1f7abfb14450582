//! Rules `radii`, `location`, `basin`, `exact type` and `real`.

use crate::tests::arithmetics::{Numbers, Precision, prove_all};
use crate::tests::exact::{Complex, Real, from_steps};
use crate::tests::newton::{root_at_tip, root_from};
use crate::tests::tape::Tape;
use crate::{Arithmetic, Claim, GRID_BITS, Point, Prover, Radii, Set};
use rug::{Float, Integer};

fn any_set(tape: &mut Tape, order: u32) -> Set {
    let preperiod = tape.pick(&[0, 1]) * tape.between(0, order as i32 - 1) as u32;
    Set::mis(preperiod, order - preperiod).or(Set::hyp(order)).unwrap()
}

/// A claim near the edge of truth: a point close to a root of any type, with a location radius
/// close to their distance.
fn any_claim(tape: &mut Tape) -> (Set, Point, Radii) {
    let deep = tape.byte() % 8 == 7;
    let order = if deep { tape.between(9, 64) } else { tape.between(1, 8) };
    let set = any_set(tape, order as u32);
    let mut part = |width: f64| f64::from(tape.between(0, 4095)) * width / 4096.0;
    let start = Complex(part(2.5) - 2.0, part(1.2));
    let root = if deep { root_at_tip(start.1 * 1e3, set) } else { root_from(start, set) };
    let Some(root) = root.and_then(|root| root.nearest_point()) else {
        let radii = Radii { location: tape.steps(), basin: tape.steps() };
        return (set, Point { re: tape.steps(), im: tape.steps() }, radii);
    };

    // The roots of order m are about 4^-m apart, or more.
    let closer = tape.pick(&[8, 8, 30, 126]);
    let unit = (1u128 << 124) >> (order + tape.between(0, order + closer)).min(124);
    let (x, y) = tape.pick(&[(0, 0), (5, 0), (-5, 0), (0, 5), (3, 4), (-4, 3), (4, -3)]);
    let moved = |steps: u128, by: i128| steps.saturating_add_signed(by * (unit / 5) as i128);
    let point = Point { re: moved(root.re, x), im: moved(root.im, y) };
    let change = unit >> tape.pick(&[0, 1, 2, 4, 8, 20, 50, 127]);
    let location = tape.pick(&[unit + change, unit + change, unit - change]);
    let basin = (location * 3).saturating_mul(1 << tape.pick(&[0, 0, 0, 1, 2, 4, 30]));
    (set, point, Radii { location, basin: basin.saturating_add(tape.pick(&[1, 1, 1, 0])) })
}

/// Checks all that a `Root` says, and returns whether the root is real.
fn check_verdict(set: Set, point: Point, radii: Radii, tape: &mut Tape) -> bool {
    let exact = Complex::at(point);
    let z = Complex::precise(&exact);
    let root = z.clone().root(set, 40).expect("Newton's method converges");
    assert!(root.minus(&z).norm() < from_steps(radii.location).square(), "location");
    assert_eq!(root.exact_type(set.order()), Some((set.preperiod(), set.period())));

    let (e, direction) = (from_steps(radii.basin), tape.direction());
    let ends =
        [e.clone(), -e.clone()].map(|t| Complex::precise(&exact.plus(&direction.scaled(&t))));
    for (c, other) in [(&ends[0], &ends[1]), (&ends[1], &ends[0])] {
        let next = c.newton_step(set);
        assert!(next.minus(&z).norm() < e.clone().square(), "Newton's method leaves the basin");
        assert!(next.minus(&root).norm() * 4 <= c.minus(&root).norm(), "Newton's method is slow");
        let slope = c.evaluate(set).1;
        assert!(slope.minus(&other.evaluate(set).1).norm() * 4 < slope.norm(), "P' varies");
    }
    Complex(Float::integer(0), root.1).vanishes()
}

/// One attempt, at any precision.
pub fn attempt<L: Numbers>(at: Precision, tape: &mut Tape) -> bool {
    let (set, point, radii) = any_claim(tape);
    let nested = radii.basin > radii.location.saturating_mul(3);
    let accepted = nested && L::attempt(at, set, point, radii).is_ok();
    if accepted {
        check_verdict(set, point, radii, tape);
    }
    accepted
}

/// The public interface, on a prover that has just worked on something else.
pub fn prove(tape: &mut Tape) -> bool {
    let mut prover = Prover::new(tape.pick(&[Arithmetic::Fixed, Arithmetic::Mpfr]));
    let (set, point, radii) = any_claim(tape);
    let other = Point { re: tape.steps(), im: tape.steps() };
    let _ = prover.prove(any_set(tape, 12), other, radii, 0);
    let Ok(root) = prover.prove(set, point, radii, tape.pick(&[0, 150, 180, u32::MAX])) else {
        return false;
    };
    assert_eq!((root.set(), root.point(), root.radii()), (set, point, radii));
    assert_eq!(root.is_real(), check_verdict(set, point, radii, tape));
    true
}

/// The same claim on a finer grid, and perhaps mirrored in the real axis.
pub fn single(tape: &mut Tape) -> bool {
    let (set, point, radii) = any_claim(tape);
    let (finer, side) = (tape.pick(&[0, 1, 300]), tape.pick(&[1, -1]));
    let claim = Claim {
        preperiod: set.preperiod(),
        period: set.period(),
        grid_bits: GRID_BITS + finer,
        re: Integer::from(point.signed_re()) << finer,
        im: (Integer::from(point.im) << finer) * side,
        location: Integer::from(radii.location) << finer,
        basin: Integer::from(radii.basin) << finer,
    };
    let Ok(root) = claim.clone().prove(tape.pick(&[0, 160, 600]), |_| ()) else { return false };
    assert_eq!(*root.claim(), claim);
    assert_eq!(root.is_real(), check_verdict(set, point, radii, tape));
    true
}

/// Rule `lanes`: claims side by side get the verdicts that they get alone, up to the first failure.
pub fn batch(tape: &mut Tape) {
    let (set, point, radii) = any_claim(tape);
    let mut claims = vec![(point, radii); tape.between(0, 35) as usize];
    for _ in 0..tape.byte() % 3 {
        let Some((point, radii)) = claims.get_mut(tape.between(0, 17) as usize) else { continue };
        let fields = [&mut point.re, &mut point.im, &mut radii.location, &mut radii.basin];
        *fields[usize::from(tape.byte() % 4)] ^= 1 << tape.between(0, 127);
    }
    let mut prover = Prover::new(Arithmetic::Fixed);
    let mut roots = Vec::new();
    let outcome = prove_all(&mut prover, set, &claims, &|_| 0, &mut roots);
    let mut alone = |&(point, radii): &(Point, Radii)| prover.prove(set, point, radii, 0).map(drop);
    assert_eq!(outcome, claims.get(roots.len()).map_or(Ok(()), &mut alone));
    assert_eq!(outcome.is_ok(), roots.len() == claims.len());
    let mut proved = Vec::from_iter(roots.iter().map(|root| (root.point(), root.radii())));
    assert_eq!(proved, claims[..roots.len()]);
    proved.dedup();
    assert_eq!(proved.iter().try_for_each(alone), Ok(()));
}
