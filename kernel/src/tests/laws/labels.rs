//! Rules `label`, `labels` and `escape`.

use super::disks::Operand;
use crate::label::{self, Labels};
use crate::limbs::{self, Pair};
use crate::proof::Prospect;
use crate::tests::arithmetics::{Numbers, Precision};
use crate::tests::exact::{Complex, Exact, from_steps};
use crate::tests::tape::Tape;
use crate::{GRID_BITS, Point, Radii};
use rug::Rational;

const ONE: u128 = 1 << GRID_BITS;

/// The label of one lane.
fn in_lane(masks: (u32, u32), lane: usize) -> u32 {
    (masks.0 >> lane & 1) + 2 * (masks.1 >> lane & 1)
}

/// How far x lies in the direction of i^`label`. It has that label if this is positive.
fn toward(label: u32, x: &Complex<Rational>) -> Rational {
    [&x.0, &x.1][label as usize % 2].clone() * if label < 2 { 1 } else { -1 }
}

/// A disk that often touches an axis, or all but does.
pub fn label<L: Numbers>(at: Precision, tape: &mut Tape) {
    let with = &L::rounding(at);
    let Operand { mut disk, radius, .. } = Operand::read(tape, with);
    for part in [&mut disk.re, &mut disk.im] {
        let share = 1 + at.u() * tape.pick(&[0, 0, -1, 1, 48]);
        let touching: Rational = share * &radius * tape.pick(&[1, -1]);
        *part = match tape.byte() % 4 {
            0 | 1 => Exact::near(&touching, at.short),
            2 => Exact::near(&(tape.fraction() * &radius), at.short),
            _ => part.clone(),
        };
    }
    let centre = Complex::of(&disk.re, &disk.im);
    assert_eq!(label::label(&disk, 0, with), (0, (0, 0)));
    match label::label(&disk, !0, with) {
        (1, masks) => {
            assert!(masks.0 | masks.1 <= 1 && toward(in_lane(masks, 0), &centre) > radius)
        }
        failed => {
            assert_eq!(failed, (0, (0, 0)));
            let clear = radius * (1 + at.u() * 40) + with.epsilon.finite() * 2;
            assert!((0..4).all(|j| toward(j, &centre) <= clear), "the margin is loose");
        }
    }
}

/// [`label::labels`], compiled once for each arithmetic.
#[inline(never)]
pub fn labels_on<L: Numbers>(at: Precision, kind: (u32, u32), z: Point, basin: u128) -> Labels {
    label::labels(kind, &L::prospect(at, z, Radii { location: 0, basin }), &L::rounding(at))
}

fn any_kind(tape: &mut Tape, most: i32) -> (u32, u32) {
    let (l, n) = (tape.pick(&[0, 0, 2, 2, 3, 4]), tape.between(1, most));
    (l, n as u32)
}

/// Mostly near the set or a root on the grid, with a radius at which some label is about to fail.
fn any_disk(tape: &mut Tape) -> (Point, u128) {
    let mut part = |most| tape.between(0, most) as u128 * (ONE >> 10);
    let (near, far) = ((part(2400), part(1200)), (part(4095), part(4095)));
    let roots = [(0, 0), (ONE, 0), (2 * ONE, 0), (2 * ONE, ONE)];
    let (scale, (re, im)) = match tape.byte() % 4 {
        0 => (ONE >> tape.pick(&[2, 4, 8, 30, 100]), tape.pick(&roots)),
        1 => (ONE, far),
        _ => (ONE >> 3, near),
    };
    let mut moved = |x: u128| x.saturating_add_signed((scale >> 3) as i128 * tape.pick(&SHIFTS));
    let z = Point { re: moved(re), im: moved(im) };
    (z, ((scale >> 6) * tape.between(64, 127) as u128) >> tape.between(0, 7))
}

const SHIFTS: [i128; 6] = [0, 8, -8, 3, -5, 1];

/// The ratios G_k and the sums S_d at c.
fn quotients((l, n): (u32, u32), c: &Complex<Rational>) -> [Vec<Complex<Rational>>; 2] {
    let (m, n) = (l.saturating_sub(1) as usize, n as usize);
    let p = std::iter::successors(Some(Complex::integer(0)), |p| Some(p.times(p).plus(c)));
    let p = Vec::from_iter(p.take(m + n + 1));
    let ratio = |k: usize| if k == 1 { c.clone() } else { p[k].against(&p[k].minus(c)) };
    let sum = |d: usize| p[m + d].plus(&p[m]).against(&p[m + d]);
    [(1..=m + n).map(ratio).collect(), (1..=n).filter(|_| l > 0).map(sum).collect()]
}

/// Each label holds at the centre of a disk that passes, inside it and on its edge. So do the
/// labels that are left off. Returns whether it passed.
pub fn labels<L: Numbers>(at: Precision, tape: &mut Tape) -> bool {
    let (kind, (z, e)) = (any_kind(tape, 4), any_disk(tape));
    let found = labels_on::<L>(at, kind, z, e);
    if found.passed == 0 {
        return false;
    }
    assert_eq!(found.passed, 1);
    // Fractions over powers of two are quick to reduce.
    let dyadic = |x: Rational| (x << 24u32).trunc() >> 24u32;
    let turned = (0..8).map(|k| Complex::unit(f64::from(k) * std::f64::consts::FRAC_PI_4));
    let inner = tape.direction().scaled(&tape.fraction());
    for way in turned.chain([tape.direction(), inner, Complex::integer(0)]) {
        let c = Complex::at(z).plus(&Complex(dyadic(way.0), dyadic(way.1)).scaled(&from_steps(e)));
        for (values, labels) in quotients(kind, &c).iter().zip([&found.ratios, &found.sums]) {
            assert!(labels.len() <= values.len());
            for (index, value) in values.iter().enumerate() {
                let label = labels.get(index).map_or(0, |&masks| in_lane(masks, 0));
                assert!(toward(label, value) > 0, "label {index} of {kind:?} at {c:?}");
            }
        }
    }
    true
}

/// The labels of a lane that passed, without the zeros at their end.
fn of_lane(found: &Labels, lane: usize) -> Option<[Vec<u32>; 2]> {
    let trimmed = |all: &Vec<(u32, u32)>| {
        let last = all.iter().rposition(|&masks| in_lane(masks, lane) != 0);
        all[..last.map_or(0, |last| last + 1)].iter().map(|&masks| in_lane(masks, lane)).collect()
    };
    (found.passed >> lane & 1 == 1).then(|| [&found.ratios, &found.sums].map(trimmed))
}

/// A lane gets the labels that it gets alone, wherever it is, and beside lanes that fail, hold no
/// number, or escape and go on to overflow.
pub fn neighbours(tape: &mut Tape) {
    let kind = any_kind(tape, 16);
    let disks: [_; 8] = std::array::from_fn(|_| {
        let (z, e) = any_disk(tape);
        (z, Radii { location: 0, basin: e >> tape.pick(&[0, 8, 20]) })
    });
    let mut claim: Prospect<Pair<8>> = limbs::prospect(&disks);
    let (spoilt, bad) = (tape.between(0, 15) as usize, tape.pick(&[f64::NAN, f64::INFINITY]));
    let fields = [&mut claim.z.0.high, &mut claim.z.1.low, &mut claim.basin];
    if let Some(x) = fields[usize::from(tape.byte() % 3)].0.get_mut(spoilt) {
        *x = bad;
    }
    let together = label::labels(kind, &claim, &limbs::rounding());
    assert_eq!(together.passed >> disks.len(), 0);
    for (lane, (z, radii)) in disks.into_iter().enumerate() {
        let alone = labels_on::<Pair<1>>(Precision::LANES, kind, z, radii.basin);
        assert_eq!(of_lane(&together, lane), of_lane(&alone, 0).filter(|_| lane != spoilt));
    }
}
